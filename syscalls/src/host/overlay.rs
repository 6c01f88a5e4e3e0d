//! Real files beneath a [`MemoryHost`](super::MemoryHost), which reads each once and writes it back when told to.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::sync::Arc;

use super::{FileKind, Host, OpenMode, RealHost};

const LARGEST_FILE: u64 = 1 << 30;

/// `None` where there is no file.
pub(super) type Bytes = Option<Arc<Vec<u8>>>;

pub(super) struct Disk {
    host: RealHost,
    /// Each file as the guest first found it, which a guest that is run again must find again.
    found: BTreeMap<String, Result<Bytes, ErrorKind>>,
    saved: BTreeMap<String, Bytes>,
}

impl std::fmt::Debug for Disk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_set().entries(self.found.keys()).finish()
    }
}

impl Disk {
    pub fn new(host: RealHost) -> Self {
        Self { host, found: BTreeMap::new(), saved: BTreeMap::new() }
    }

    /// An error says that the file can be neither read nor made.
    pub fn find(&mut self, name: &str) -> Result<Bytes, ErrorKind> {
        if !self.found.contains_key(name) {
            let found = self.read(name).map_err(|error| error.kind());
            self.found.insert(name.to_owned(), found);
        }
        self.found[name].clone()
    }

    fn read(&mut self, name: &str) -> io::Result<Bytes> {
        let info = match self.host.look_up(name) {
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let folder =
                    name.rsplit_once('/').map_or(".", |(folder, _)| if folder.is_empty() { "/" } else { folder });
                return self.host.look_up(folder).map(|_| None);
            }
            info => info?,
        };
        match info.kind {
            FileKind::Folder => return Err(ErrorKind::IsADirectory.into()),
            FileKind::Special => return Err(ErrorKind::Unsupported.into()),
            FileKind::Regular if info.length > LARGEST_FILE => return Err(ErrorKind::FileTooLarge.into()),
            FileKind::Regular => {}
        }
        let (file, mut bytes) =
            (self.host.open(name, OpenMode::READ).map_err(io::Error::other)??, vec![0; info.length as usize]);
        let length = self.host.read(file, &mut bytes);
        self.host.close(file);
        bytes.truncate(length?);
        Ok(Some(Arc::new(bytes)))
    }

    /// Makes the real file equal `bytes`, if it does not already.
    pub fn save(&mut self, name: &str, bytes: Bytes) -> io::Result<()> {
        let found = self.find(name)?;
        if *self.saved.get(name).unwrap_or(&found) == bytes {
            return Ok(());
        }
        match &bytes {
            None => self.host.remove(name)?,
            Some(bytes) => {
                let file = self.host.open(name, OpenMode::WRITE).map_err(io::Error::other)??;
                let written = self.host.write(file, bytes).map_err(io::Error::other);
                // Asking for the length stores what is buffered, and tells whether all of it arrived.
                let stored = self.host.file_info(file);
                self.host.close(file);
                written??;
                if stored?.length != bytes.len() as u64 {
                    return Err(ErrorKind::WriteZero.into());
                }
            }
        }
        self.saved.insert(name.to_owned(), bytes);
        Ok(())
    }
}
