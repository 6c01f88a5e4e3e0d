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

use std::path::{Path, PathBuf};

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

impl Submission {
    /// The download or class zip that holds it among others, if `origin` alone is not this submission.
    pub fn class(&self) -> Option<&Path> {
        let is_zipped = |part: &entry::Entry| {
            matches!(part.content, entry::Content::Zipped { .. } | entry::Content::ZippedFolder(_))
        };
        if self.parts.iter().any(is_zipped) {
            return Some(&self.origin);
        }
        let folder = self.origin.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        self.student_id.is_some().then_some(folder)
    }
}
