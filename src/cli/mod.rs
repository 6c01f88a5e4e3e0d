//! Arguments and rendering: one file a command.

mod compress;
mod conversion;
mod decompress;
mod failure;
mod output_file;

use std::process::ExitCode;

use clap::Parser;

#[derive(Parser)]
#[command(name = "tharsis", version, about)]
enum Command {
    /// Compress a file with a native codec
    Compress(compress::Args),
    /// Decompress a file with a native codec
    Decompress(decompress::Args),
}

pub fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Compress(args) => compress::run(args),
        Command::Decompress(args) => decompress::run(args),
    };
    ExitCode::from(result.unwrap_or_else(|failure| {
        eprintln!("error: {}", failure.message);
        failure.status as u8
    }))
}
