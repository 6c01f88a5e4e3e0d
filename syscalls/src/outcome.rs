//! How a service ends.

use crate::linux::describe_signal;
use crate::{BadAddress, HostError};

/// A service that did its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The guest goes on. `bytes` went to or came from the console or a file.
    Done {
        bytes: u32,
    },
    Exit(i32),
}

/// A service that could not do its work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ServiceError {
    #[error("there is no syscall {0}")]
    Unknown(i32),
    #[error("the syscall cannot use address {:#010x}", .0.address)]
    Address(BadAddress),
    #[error("expected {expected} as input, but the line is {line:?}")]
    BadInput { expected: &'static str, line: String },
    #[error("the program reads input, but the input has ended")]
    InputEnded,
    #[error("a line of input is longer than {0} bytes")]
    LineTooLong(usize),
    #[error("sbrk was asked for a negative amount, {0} bytes")]
    NegativeHeapRequest(i32),
    #[error("out of memory: sbrk was asked for {requested} bytes, and the heap has {available} left")]
    HeapExhausted { requested: u32, available: u32 },
    #[error("the length in $a2 is negative: {0}")]
    NegativeLength(i32),
    #[error("the upper bound of a random number must be positive, but $a1 is {0}")]
    BadRandomBound(i32),
    #[error("the program uses more than {0} random number generators")]
    TooManyGenerators(usize),
    #[error("the program sent itself {}", describe_signal(*.0))]
    Signal(u32),
    #[error(transparent)]
    Host(#[from] HostError),
}

impl From<BadAddress> for ServiceError {
    fn from(bad: BadAddress) -> Self {
        Self::Address(bad)
    }
}
