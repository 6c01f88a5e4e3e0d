//! An output file that appears whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::failure::Status;

/// Dropping it without [`OutputFile::commit`] leaves the destination as it was.
pub enum OutputFile {
    /// Written beside the destination, then renamed over it.
    Staged { temporary: NamedTempFile, destination: PathBuf, replace: bool },
    /// A device or a pipe, which has no contents to protect and must not be renamed over.
    Direct(File),
}

impl OutputFile {
    /// Fails with [`io::ErrorKind::AlreadyExists`] if `path` is a file and `replace` is false.
    pub fn create(path: &Path, replace: bool) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(existing) if existing.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            Ok(existing) if !existing.is_file() => OpenOptions::new().write(true).open(path).map(Self::Direct),
            Ok(_) if !replace => Err(io::ErrorKind::AlreadyExists.into()),
            Ok(existing) => {
                // Replace what a symbolic link points to, not the link.
                let destination = fs::canonicalize(path)?;
                let temporary = temporary_beside(&destination)?;
                temporary.as_file().set_permissions(existing.permissions())?;
                Ok(Self::Staged { temporary, destination, replace })
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                Ok(Self::Staged { temporary: temporary_beside(path)?, destination: path.to_owned(), replace })
            }
            Err(error) => Err(error),
        }
    }

    pub fn as_file_mut(&mut self) -> &mut File {
        match self {
            Self::Staged { temporary, .. } => temporary.as_file_mut(),
            Self::Direct(file) => file,
        }
    }

    /// Gives the finished file its name.
    pub fn commit(self) -> io::Result<()> {
        let Self::Staged { temporary, destination, replace } = self else { return Ok(()) };
        if replace {
            // The old contents must not go before the new ones are on disk.
            temporary.as_file().sync_all()?;
            temporary.persist(destination)?;
        } else {
            temporary.persist_noclobber(destination)?;
        }
        Ok(())
    }
}

fn temporary_beside(destination: &Path) -> io::Result<NamedTempFile> {
    let folder = destination.parent().unwrap_or(Path::new("."));
    // `File::create_new` gives the usual permissions, where tempfile's own would be private.
    let temporary = tempfile::Builder::new().prefix(".tharsis-").make_in(folder, |path| File::create_new(path))?;
    remove_on_interrupt(temporary.path().to_owned());
    Ok(temporary)
}

/// Ctrl-C runs no destructors. This is best effort: at worst a hidden file stays behind.
fn remove_on_interrupt(path: PathBuf) {
    let _ = ctrlc::set_handler(move || {
        let _ = fs::remove_file(&path);
        std::process::exit(Status::Interrupted as i32);
    });
}
