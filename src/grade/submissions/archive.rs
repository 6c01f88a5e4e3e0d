//! Shows a zip as a tree of entries that share one parsed directory.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use unicode_normalization::UnicodeNormalization;
use zip::ZipArchive;

use super::IntakeError;
use super::entry::{Content, Entry, MAX_FOLDER_DEPTH};
use super::file_kinds::is_litter;

#[derive(Debug)]
pub enum ZipBytes {
    Disk(Arc<Path>, Option<BufReader<File>>),
    Memory(Cursor<Arc<[u8]>>),
}

/// A clone opens its own handle on first use, so threads share no position and idle submissions hold no descriptor.
impl Clone for ZipBytes {
    fn clone(&self) -> Self {
        match self {
            Self::Disk(path, _) => Self::Disk(path.clone(), None),
            Self::Memory(bytes) => Self::Memory(bytes.clone()),
        }
    }
}

trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}

impl ZipBytes {
    fn opened(&mut self) -> io::Result<&mut dyn ReadSeek> {
        Ok(match self {
            Self::Disk(_, Some(file)) => file,
            Self::Disk(path, closed) => closed.insert(BufReader::new(File::open(path)?)),
            Self::Memory(bytes) => bytes,
        })
    }
}

/// Fails once its allowance is spent, which stops the parsing of an enormous directory.
#[derive(Clone, Debug)]
pub struct Metered {
    bytes: ZipBytes,
    allowance: Arc<AtomicU64>,
}

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let allowance = self.allowance.load(Relaxed);
        if allowance == 0 {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        let count = self.bytes.opened()?.read(buffer)?;
        self.allowance.store(allowance.saturating_sub(count as u64), Relaxed);
        Ok(count)
    }
}

impl Seek for Metered {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.bytes.opened()?.seek(position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.bytes.opened()?.stream_position()
    }
}

pub type Archive = ZipArchive<Metered>;

pub fn list(name: &str, bytes: ZipBytes, directory_bytes: u64) -> Result<Vec<Entry>, IntakeError> {
    let damaged = |error: zip::result::ZipError| IntakeError::DamagedZip(name.into(), error.to_string());
    let allowance = Arc::new(AtomicU64::new(directory_bytes));
    let parsed = ZipArchive::new(Metered { bytes, allowance: allowance.clone() });
    if allowance.swap(u64::MAX, Relaxed) == 0 {
        return Err(IntakeError::ZipDirectoryTooLarge(name.into()));
    }
    let parsed = parsed.map_err(damaged)?;
    let archive = Arc::new(parsed.clone());
    let mut root = Folder::default();
    for index in 0..archive.len() {
        let member = archive.by_index_data(index).map_err(damaged)?;
        // Many tools write UTF-8 without setting the flag. The zip crate decodes the rest as CP437.
        let path = match std::str::from_utf8(member.name_raw()) {
            Ok(path) => path.replace('\\', "/"),
            Err(_) => member.name().map_err(damaged)?.replace('\\', "/"),
        };
        let path: String = path.nfc().collect();
        let mut steps: Vec<_> = path.split('/').filter(|step| !matches!(*step, "" | ".")).collect();
        if steps.iter().any(|step| is_litter(step)) {
            continue;
        }
        let escape = steps.iter().position(|step| *step == ".." || has_drive_prefix(step));
        let content = if let Some(escape) = escape.or(path.starts_with('/').then_some(0)) {
            // It stays under the folder it started in, so that only that student is told.
            let file = steps.last().copied().unwrap_or("/");
            steps.truncate(escape.min(MAX_FOLDER_DEPTH));
            steps.push(file);
            Some(Content::Refused(IntakeError::UnsafePath(path.clone())))
        } else if steps.len() > MAX_FOLDER_DEPTH {
            steps.truncate(MAX_FOLDER_DEPTH);
            Some(Content::Refused(IntakeError::TooDeep(steps.join("/"))))
        } else if path.ends_with('/') {
            None
        } else if member.is_symlink() {
            Some(Content::Refused(IntakeError::Link(path.clone())))
        } else if member.encrypted() {
            Some(Content::Refused(IntakeError::Encrypted(path.clone())))
        } else {
            Some(Content::Zipped { archive: archive.clone(), index, size: member.size() })
        };
        let file = content.and_then(|content| Some(Entry { name: steps.pop()?.into(), content }));
        let folder = steps.iter().fold(&mut root, |folder, step| folder.folders.entry((*step).into()).or_default());
        folder.files.extend(file);
    }
    Ok(root.into_entries())
}

fn has_drive_prefix(step: &str) -> bool {
    matches!(step.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

#[derive(Default)]
struct Folder {
    files: Vec<Entry>,
    folders: BTreeMap<String, Folder>,
}

impl Folder {
    fn into_entries(self) -> Vec<Entry> {
        let mut entries = self.files;
        for (name, folder) in self.folders {
            entries.push(Entry { name, content: Content::ZippedFolder(folder.into_entries().into()) });
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        entries
    }
}
