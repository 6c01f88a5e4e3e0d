//! The native reference codecs, against which compressors in MIPS assembly are checked.
//!
//! ```
//! use tharsis::codecs::Codec;
//!
//! let mut packed = Vec::new();
//! Codec::Lzw.compress(&b"banana"[..], &mut packed)?;
//! assert_eq!(packed, b"0b`0a`0n`2n`0a`");
//!
//! let mut text = Vec::new();
//! Codec::Lzw.decompress(&packed[..], &mut text)?;
//! assert_eq!(text, b"banana");
//! # Ok::<(), tharsis::codecs::CodecError>(())
//! ```

mod error;
pub(crate) mod lz78;
pub(crate) mod lzw;

use std::io::{BufReader, BufWriter, Read, Write};

pub use error::CodecError;

const BUFFER_BYTES: usize = 64 * 1024;

/// A compressed format. Each takes any bytes, and the empty input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Codec {
    /// LZ78, despite its name: each pair is a decimal index, a byte and a backtick.
    Lzw,
}

impl Codec {
    /// Every codec.
    pub const ALL: &'static [Self] = &[Self::Lzw];

    /// The codec's name, which is also the extension of its files, without the dot.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lzw => "lzw",
        }
    }

    /// The codec with this name or extension, in any letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|codec| codec.name().eq_ignore_ascii_case(name))
    }

    /// Compresses all of `input` into `output`. Neither needs to be buffered.
    ///
    /// # Errors
    ///
    /// If reading or writing fails, or the input is too large for the codec.
    pub fn compress(self, input: impl Read, output: impl Write) -> Result<(), CodecError> {
        let input = BufReader::with_capacity(BUFFER_BYTES, input);
        let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
        match self {
            Self::Lzw => lzw::compress(input, &mut output)?,
        }
        output.flush().map_err(CodecError::Write)
    }

    /// Decompresses all of `input` into `output`. Neither needs to be buffered.
    ///
    /// Memory use follows the size of the input, however large the output is.
    /// [`Codec::Lzw`] checks the whole input before it writes anything.
    ///
    /// # Errors
    ///
    /// If the input is corrupt or too large for the codec, or reading or writing fails.
    pub fn decompress(self, input: impl Read, output: impl Write) -> Result<(), CodecError> {
        let input = BufReader::with_capacity(BUFFER_BYTES, input);
        let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
        match self {
            Self::Lzw => lzw::decompress(input, &mut output)?,
        }
        output.flush().map_err(CodecError::Write)
    }
}
