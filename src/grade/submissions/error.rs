//! Why a class cannot be found, or a hand-in cannot be read.

use std::io;
use std::path::PathBuf;

/// An argument that does not exist or cannot be listed.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {source}", path.display())]
pub struct DiscoverError {
    /// The argument.
    pub path: PathBuf,
    /// What the system reported.
    pub source: io::Error,
}

/// Why one student's files cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum IntakeError {
    /// Over the size limit, which is given in bytes.
    #[error("the submission unpacks to more than {0} bytes")]
    TooLarge(u64),
    /// Over the limit on files and folders, which is given.
    #[error("the submission holds more than {0} files and folders")]
    TooManyFiles(usize),
    /// The named zip has a directory too long to read.
    #[error("{0} lists too many files, or is a large zip that is damaged")]
    ZipDirectoryTooLarge(String),
    /// The named entry lies inside too many folders or zips.
    #[error("{0} is nested in too many folders or zips")]
    TooDeep(String),
    /// The only work is in the named archive, which is not a zip.
    #[error("{0} is a kind of archive that cannot be opened; hand in a .zip or the files themselves")]
    UnsupportedArchive(String),
    /// The named entry needs a password.
    #[error("{0} is encrypted; hand in a zip without a password")]
    Encrypted(String),
    /// A zip's name, and what is wrong with it.
    #[error("{0} is damaged or is not an ordinary zip ({1})")]
    DamagedZip(String, String),
    /// The named entry is a symbolic link.
    #[error("{0} is a symbolic link, and links are not followed; hand in the file itself")]
    Link(String),
    /// The named entry is a pipe, socket or device.
    #[error("{0} is not an ordinary file")]
    SpecialFile(String),
    /// The named zip entry is absolute or contains `..`.
    #[error("the zip entry {0} has a path that leads outside the submission")]
    UnsafePath(String),
    /// An entry's name, and what the system reported.
    #[error("{0} cannot be read ({1})")]
    Unreadable(String, String),
}

impl IntakeError {
    /// Whether a cap on size, count or depth was exceeded.
    pub fn is_limit(&self) -> bool {
        matches!(self, Self::TooLarge(_) | Self::TooManyFiles(_) | Self::ZipDirectoryTooLarge(_) | Self::TooDeep(_))
    }
}
