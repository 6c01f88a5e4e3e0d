//! The `.bwt` file: a header, blocks with checksums, and an end marker. `docs/codecs.md` defines the format.

mod bits;
mod block;
mod huffman;
mod parallel;
mod ranks;
pub(crate) mod stages;
mod tables;
#[cfg(test)]
mod tests;
mod transform;

use std::io::{BufRead, Write};

use crc32fast::Hasher;

use super::{CodecError, read_up_to};
use crate::number::{counted, grouped};

/// No valid file of another codec starts with these bytes.
pub(crate) const MAGIC: &[u8] = b"\x89BWT";
const VERSION: u8 = 1;
const MAX_BLOCK_BYTES: usize = 2 << 20;

/// What is wrong inside a block.
type Flaw = &'static str;

pub(super) fn compress(input: impl BufRead, output: &mut impl Write) -> Result<(), CodecError> {
    compress_in_blocks(input, output, MAX_BLOCK_BYTES)
}

fn compress_in_blocks(mut input: impl BufRead, output: &mut impl Write, block_bytes: usize) -> Result<(), CodecError> {
    let mut write =
        |parts: &[&[u8]]| parts.iter().try_for_each(|part| output.write_all(part)).map_err(CodecError::Write);
    let (mut checksum, mut has_ended) = (Hasher::new(), false);
    write(&[MAGIC, &[VERSION]])?;
    parallel::map_in_order(
        || {
            let mut text = Vec::new();
            // A terminal would be asked for the end of its input a second time.
            has_ended = has_ended || read_up_to(&mut input, block_bytes, &mut text)? < block_bytes;
            Ok(Some(text).filter(|text| !text.is_empty()))
        },
        |text| Ok((block::encode(&text)?, text)),
        |(body, text)| {
            let fields = [text.len() as u32, body.len() as u32, extend_checksum(&mut checksum, &body, &text)];
            write(&[fields.map(u32::to_le_bytes).as_flattened(), &body])
        },
    )?;
    write(&[[0, checksum.finalize()].map(u32::to_le_bytes).as_flattened()])
}

pub(super) fn decompress(input: impl BufRead, output: &mut impl Write) -> Result<(), CodecError> {
    let mut reader = BlockReader::after_header(input)?;
    let (mut checksum, mut held_back) = (Hasher::new(), Vec::new());
    parallel::map_in_order(
        || reader.next_block(),
        |block| match block::decode(&block.body, block.text_bytes) {
            Ok(text) => Ok((block, text)),
            Err(flaw) => Err(CodecError::corrupt(block.offset, format!("the block {flaw}"))),
        },
        |(block, text)| {
            if extend_checksum(&mut checksum, &block.body, &text) != block.checksum {
                return Err(CodecError::corrupt(block.offset, "the block does not match its checksum"));
            }
            // A block waits until what follows it is sound, so that a damaged file of one block writes nothing.
            output.write_all(&std::mem::replace(&mut held_back, text)).map_err(CodecError::Write)
        },
    )?;
    output.write_all(&held_back).map_err(CodecError::Write)
}

/// The checksum runs on from block to block, which exposes one that is missing or out of place.
fn extend_checksum(checksum: &mut Hasher, body: &[u8], text: &[u8]) -> u32 {
    checksum.update(body);
    checksum.update(text);
    checksum.clone().finalize()
}

struct Block {
    offset: u64,
    text_bytes: usize,
    checksum: u32,
    body: Vec<u8>,
}

struct BlockReader<R> {
    input: R,
    offset: u64,
    last_checksum: u32,
}

impl<R: BufRead> BlockReader<R> {
    fn after_header(input: R) -> Result<Self, CodecError> {
        let mut reader = Self { input, offset: 0, last_checksum: 0 };
        let magic = reader.take(MAGIC.len())?;
        if !MAGIC.starts_with(&magic) {
            return Err(CodecError::corrupt(0, format!("a bwt file starts with \"{}\"", MAGIC.escape_ascii())));
        }
        match reader.take(1)?[..] {
            [VERSION] => Ok(reader),
            [version] => {
                let reason = format!("its format has version {version}, and this Tharsis reads only version {VERSION}");
                Err(CodecError::corrupt(MAGIC.len() as u64, reason))
            }
            _ => Err(CodecError::corrupt(0, "the input ends inside the header")),
        }
    }

    /// Fewer than `count` bytes only at the end of the input.
    fn take(&mut self, count: usize) -> Result<Vec<u8>, CodecError> {
        let mut bytes = Vec::new();
        self.offset += read_up_to(&mut self.input, count, &mut bytes)? as u64;
        Ok(bytes)
    }

    fn field(&mut self) -> Result<Option<u32>, CodecError> {
        Ok(self.take(size_of::<u32>())?.try_into().ok().map(u32::from_le_bytes))
    }

    /// `None` for a sound end marker.
    fn next_block(&mut self) -> Result<Option<Block>, CodecError> {
        let offset = self.offset;
        let corrupt = |reason: &str| CodecError::corrupt(offset, reason);
        let cut_short = || corrupt("the input ends inside a block");

        let text_bytes = self.field()?.ok_or_else(|| corrupt("the input ends without an end marker"))? as usize;
        if text_bytes == 0 {
            return self.check_end(offset).map(|()| None);
        }
        if text_bytes > MAX_BLOCK_BYTES {
            let (limit, claimed) = (grouped(MAX_BLOCK_BYTES as u64), grouped(text_bytes as u64));
            return Err(corrupt(&format!("a block holds at most {limit} bytes, not {claimed}")));
        }
        let body_bytes = self.field()?.ok_or_else(cut_short)? as usize;
        if body_bytes > text_bytes {
            let text_size = counted(text_bytes as u64, "byte");
            return Err(corrupt(&format!("the block's body is longer than its text of {text_size}")));
        }
        self.last_checksum = self.field()?.ok_or_else(cut_short)?;
        let body = self.take(body_bytes)?;
        if body.len() < body_bytes {
            return Err(cut_short());
        }
        Ok(Some(Block { offset, text_bytes, checksum: self.last_checksum, body }))
    }

    fn check_end(&mut self, marker_offset: u64) -> Result<(), CodecError> {
        let corrupt = |reason| CodecError::corrupt(marker_offset, reason);
        if self.field()?.ok_or_else(|| corrupt("the input ends inside the end marker"))? != self.last_checksum {
            return Err(corrupt("the end marker does not match the last block"));
        }
        let end = self.offset;
        if self.take(1)?.is_empty() { Ok(()) } else { Err(CodecError::corrupt(end, "bytes follow the end marker")) }
    }
}
