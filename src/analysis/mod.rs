//! What can be learned from a run.

pub mod statistics;
