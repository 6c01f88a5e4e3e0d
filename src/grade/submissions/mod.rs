//! Finds the students in what a teacher was sent, and reads each one's files into memory.
//!
//! Hand-ins are untrusted: nothing is extracted to disk, and no link inside one is followed.

mod archive;
mod discover;
mod entry;
mod error;
mod file_kinds;
mod load;
mod naming;
mod one_program;
mod platforms;
#[cfg(test)]
mod tests;

use std::path::PathBuf;

pub use discover::{Split, discover};
pub use error::{DiscoverError, IntakeError};
pub use load::IntakeLimits;

/// One student's hand-in. It holds no file contents and no open files.
#[derive(Clone, Debug)]
pub struct Submission {
    /// Unique in its class, even ignoring case. The student may have chosen it, so it is not a safe file name.
    pub name: String,
    /// The file, folder or zip on disk where it was found. For a member of a zip, that zip.
    pub origin: PathBuf,
    /// Whether Canvas marked it late.
    pub late: bool,
    /// The number that Canvas or Moodle gave the student.
    pub student_id: Option<String>,
    parts: Vec<entry::Entry>,
    may_have_resubmission_suffixes: bool,
}
