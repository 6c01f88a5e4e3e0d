//! The fast interpreter. It runs ordinary instructions and leaves everything else to the single-stepping path.
//!
//! Each slot holds a handler: [`execute`](super::execute::execute) specialised for its instruction, or for that one
//! and the next. A handler ends by calling the next slot's, which the optimiser turns into a jump.

mod handlers;
mod select;

pub use handlers::{Handler, run};
pub use select::{Variant, handler};

use super::calls::Calls;
use super::code::CodeCache;
use super::execute::Flow;

/// Where and why the fast path ended.
pub struct Exit {
    pub executed: u64,
    pub pc: u32,
    pub reason: Reason,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// The instruction at `pc` needs the single-stepping path, or has not been decoded.
    Unusual,
    BudgetSpent,
    /// The jump at this address went to `pc`, which the single-stepping path must check.
    Left {
        from: u32,
    },
    /// The jump before `pc` is taken, and its delay slot needs the single-stepping path.
    InDelaySlot(Flow),
}

pub struct Run<'a> {
    pub cache: &'a mut CodeCache,
    pub calls: Option<&'a mut Calls>,
    /// The instruction count at the start.
    pub now: u64,
    /// The run ends at the first jump after this many instructions.
    pub budget: u64,
}
