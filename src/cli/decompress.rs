//! `tharsis decompress`: undo a native codec.

use std::path::{Path, PathBuf};

use crate::codecs::Codec;

use super::conversion::{Conversion, codec_of_extension, codec_parser, is_standard_stream};
use super::failure::{CommandResult, Failure};

#[derive(clap::Args)]
pub struct Args {
    /// The file to decompress, or - for stdin
    file: PathBuf,

    /// The format to read [default: by the file's extension, lzw for stdin]
    #[arg(long, value_parser = codec_parser())]
    codec: Option<Codec>,

    /// Where to write, or - for stdout [default: NAME.txt for NAME.lzw, stdout for stdin]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: Args) -> CommandResult {
    let codec = match args.codec.or_else(|| codec_of_extension(&args.file)) {
        Some(codec) => codec,
        None if is_standard_stream(&args.file) => Codec::Lzw,
        None => {
            let names: Vec<_> = Codec::ALL.iter().map(|codec| codec.name()).collect();
            return Err(Failure::usage(format!(
                "cannot tell the format of {} from its extension; name it with --codec {}",
                args.file.display(),
                names.join("|")
            )));
        }
    };
    let conversion = Conversion::new(args.file, args.output, args.force, unpacked_name);
    conversion.run(|input, output| codec.decompress(input, output))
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
