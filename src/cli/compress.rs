//! `tharsis compress`: run a native codec.

use std::path::{Path, PathBuf};

use crate::codecs::Codec;

use super::conversion::{Conversion, codec_of_extension, codec_parser};
use super::failure::CommandResult;

#[derive(clap::Args)]
pub struct Args {
    /// The file to compress, or - for stdin
    file: PathBuf,

    /// The format to write [default: by the output's extension, or else lzw]
    #[arg(long, value_parser = codec_parser())]
    codec: Option<Codec>,

    /// Where to write, or - for stdout [default: NAME.CODEC for NAME.txt, stdout for stdin]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,

    /// Replace the output if it exists
    #[arg(short, long)]
    force: bool,
}

pub fn run(args: Args) -> CommandResult {
    let codec = args.codec.or_else(|| codec_of_extension(args.output.as_ref()?)).unwrap_or(Codec::Lzw);
    let conversion = Conversion::new(args.file, args.output, args.force, |file| packed_name(file, codec));
    let input = conversion.open_input()?;
    conversion.write_output(|output| codec.compress(input, output))
}

/// The codec's extension replaces `.txt`, as in the lab, and follows any other.
fn packed_name(file: &Path, codec: Codec) -> PathBuf {
    if file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("txt")) {
        file.with_extension(codec.name())
    } else {
        file.with_added_extension(codec.name())
    }
}
