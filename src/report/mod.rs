//! Results as text. Nothing here prints.

pub mod classes;
pub mod dump;
pub mod listing;
pub mod table;
