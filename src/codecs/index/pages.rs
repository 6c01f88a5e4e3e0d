//! The body of an index, with a checksum for each page, so that a search checks what it reads and no more.

use std::cell::Cell;
use std::io::{self, Write};
use std::ops::Range;

use crc32fast::Hasher;

use super::IndexError;
use super::header::{HEADER_BYTES, Header, u32_at};

pub const PAGE_BYTES: usize = 4096;

/// Starts each page's checksum from the text's, so that a page of another index fails even with its own checksum.
fn page_hasher(text_checksum: u32) -> Hasher {
    Hasher::new_with_initial(text_checksum)
}

/// Writes the header, the parts of the body end to end, and the checksums.
pub fn write(header: &Header, body: [&[u8]; 2], output: &mut dyn Write) -> io::Result<()> {
    let mut pages = vec![page_hasher(header.text_checksum); header.body_bytes().div_ceil(PAGE_BYTES as u64) as usize];
    output.write_all(&header.to_bytes())?;
    let mut offset = 0;
    for part in body {
        output.write_all(part)?;
        let (rest_of_page, later) = part.split_at(part.len().min(PAGE_BYTES - offset % PAGE_BYTES));
        let pieces = [rest_of_page].into_iter().chain(later.chunks(PAGE_BYTES));
        pages[offset / PAGE_BYTES..].iter_mut().zip(pieces).for_each(|(page, piece)| page.update(piece));
        offset += part.len();
    }
    let checksums: Vec<u8> = pages.into_iter().flat_map(|page| page.finalize().to_le_bytes()).collect();
    output.write_all(&checksums)?;
    output.flush()
}

pub struct Pages<'a> {
    body: &'a [u8],
    checksums: &'a [u8],
    hasher: Hasher,
    checked: Vec<Cell<bool>>,
}

impl<'a> Pages<'a> {
    pub fn new(file: &'a [u8], header: &Header) -> Result<Self, IndexError> {
        let pages = header.body_bytes().div_ceil(PAGE_BYTES as u64);
        let (expected, actual) = (HEADER_BYTES as u64 + header.body_bytes() + 4 * pages, file.len() as u64);
        if actual != expected {
            let reason = format!("the file has {actual} bytes, and its header calls for {expected}");
            return Err(IndexError::corrupt(actual.min(expected) as usize, reason));
        }
        let (body, checksums) = file[HEADER_BYTES..].split_at(header.body_bytes() as usize);
        let checked = vec![Cell::new(false); pages as usize];
        Ok(Self { body, checksums, hasher: page_hasher(header.text_checksum), checked })
    }

    /// A range within the body, once every page that it touches has matched its checksum.
    pub fn read(&self, range: Range<usize>) -> Result<&'a [u8], IndexError> {
        for page in range.start / PAGE_BYTES..range.end.div_ceil(PAGE_BYTES) {
            if !self.checked[page].get() {
                self.check(page)?;
            }
        }
        Ok(&self.body[range])
    }

    pub fn read_all(&self) -> Result<&'a [u8], IndexError> {
        self.read(0..self.body.len())
    }

    fn check(&self, page: usize) -> Result<(), IndexError> {
        let start = page * PAGE_BYTES;
        let mut hasher = self.hasher.clone();
        hasher.update(&self.body[start..self.body.len().min(start + PAGE_BYTES)]);
        if hasher.finalize() != u32_at(self.checksums, 4 * page) {
            return Err(IndexError::corrupt(HEADER_BYTES + start, "the page there does not match its checksum"));
        }
        self.checked[page].set(true);
        Ok(())
    }
}
