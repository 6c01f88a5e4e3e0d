//! `tharsis decompress`: undo a native codec.

use std::io::Read;
use std::path::{Path, PathBuf};

use crate::codecs::{Codec, CodecError, bwt};

use super::conversion::{Conversion, codec_of_extension, codec_parser, is_standard_stream};
use super::failure::{CommandResult, Failure};

#[derive(clap::Args)]
pub struct Args {
    /// The file to decompress, or - for stdin
    file: PathBuf,

    /// The format to read [default: bwt by its first bytes, or else by the file's extension, lzw for stdin]
    #[arg(long, value_parser = codec_parser())]
    codec: Option<Codec>,

    /// Where to write, or - for stdout [default: NAME.txt for NAME.CODEC, stdout for stdin]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: Args) -> CommandResult {
    let conversion = Conversion::new(args.file.clone(), args.output, args.force, unpacked_name);
    let (mut input, mut start) = (conversion.open_input()?, Vec::new());
    // A pipe cannot be read twice, so these bytes are put back in front of the rest.
    let peeked = input.by_ref().take(bwt::MAGIC.len() as u64).read_to_end(&mut start);
    peeked.map_err(|error| conversion.explain(CodecError::Read(error)))?;
    let codec = args.codec.map_or_else(|| recognise(&args.file, &start), Ok)?;
    conversion.write_output(|output| codec.decompress(start.chain(input), output))
}

fn recognise(file: &Path, start: &[u8]) -> Result<Codec, Failure> {
    match codec_of_extension(file) {
        _ if start == bwt::MAGIC => Ok(Codec::Bwt),
        Some(codec) => Ok(codec),
        None if is_standard_stream(file) => Ok(Codec::Lzw),
        None => {
            let names: Vec<_> = Codec::ALL.iter().map(|codec| codec.name()).collect();
            Err(Failure::usage(format!(
                "cannot tell the format of {} from its extension; name it with --codec {}",
                file.display(),
                names.join("|")
            )))
        }
    }
}

/// `.txt` replaces the codec's extension, as in the lab, unless that uncovers another: `map.png.lzw`.
fn unpacked_name(file: &Path) -> PathBuf {
    if codec_of_extension(file).is_none() {
        return file.with_added_extension("txt");
    }
    let stem = file.with_extension("");
    // The `2` of `notes-v1.2` is no file type.
    let names_a_type = |extension: &std::ffi::OsStr| extension.to_string_lossy().starts_with(char::is_alphabetic);
    if stem.extension().is_some_and(names_a_type) { stem } else { file.with_extension("txt") }
}
