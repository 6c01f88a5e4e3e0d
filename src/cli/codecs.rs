//! `tharsis codecs`: compare every codec on some files.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde::Serialize;

use crate::codecs::{Codec, CodecError};
use crate::report::table::{Cell, Table};
use crate::text::printable;

use super::conversion::is_standard_stream;
use super::failure::{CommandResult, Failure, Status};
use super::terminal;

const JSON_VERSION: u32 = 1;

#[derive(clap::Args)]
pub struct Args {
    /// The files to compress, or - for stdin. Nothing is written to disk
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Comparison {
    version: u32,
    results: Vec<Trial>,
}

/// One codec on one file.
#[derive(Serialize)]
struct Trial {
    file: String,
    codec: &'static str,
    bytes: usize,
    compressed_bytes: usize,
    /// Compressed over original size, which an empty file does not have.
    ratio: Option<f64>,
    compress_seconds: f64,
    decompress_seconds: f64,
    round_trip: bool,
}

pub fn run(args: &Args) -> CommandResult {
    let mut results = Vec::new();
    for path in &args.files {
        let text = read(path).map_err(|error| Failure::file("read", path, &error))?;
        let file = path.to_string_lossy();
        for &codec in Codec::ALL {
            let too_large = |error| Failure::new(Status::Limit, format!("{} is {error}", printable(&file)));
            results.push(Trial::run(&file, &text, codec).map_err(too_large)?);
        }
    }
    let comparison = Comparison { version: JSON_VERSION, results };
    if args.json {
        terminal::print_with(|out| {
            serde_json::to_writer_pretty(&mut *out, &comparison)?;
            writeln!(out)
        })?;
    } else {
        terminal::print(comparison.table().to_text())?;
    }
    comparison.verdict()
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    if !is_standard_stream(path) {
        return fs::read(path);
    }
    let mut text = Vec::new();
    io::stdin().read_to_end(&mut text)?;
    Ok(text)
}

impl Trial {
    fn run(file: &str, text: &[u8], codec: Codec) -> Result<Self, CodecError> {
        let (mut packed, mut unpacked) = (Vec::new(), Vec::new());
        let start = Instant::now();
        codec.compress(text, &mut packed)?;
        let packed_at = Instant::now();
        let decoded = match codec.decompress(&packed[..], &mut unpacked) {
            Err(error @ (CodecError::TooLarge | CodecError::OverLimit(_))) => return Err(error),
            result => result.is_ok(),
        };
        Ok(Self {
            file: file.to_owned(),
            codec: codec.name(),
            bytes: text.len(),
            compressed_bytes: packed.len(),
            ratio: (!text.is_empty()).then(|| packed.len() as f64 / text.len() as f64),
            compress_seconds: (packed_at - start).as_secs_f64(),
            decompress_seconds: packed_at.elapsed().as_secs_f64(),
            round_trip: decoded && unpacked == text,
        })
    }
}

impl Comparison {
    fn table(&self) -> Table {
        let mut table =
            Table::new(["file", "bytes", "codec", "compressed", "ratio", "compress ms", "decompress ms", "round trip"]);
        for trial in &self.results {
            table.push([
                trial.file.as_str().into(),
                Cell::Count(trial.bytes as u64),
                trial.codec.into(),
                Cell::Count(trial.compressed_bytes as u64),
                trial.ratio.map_or(Cell::Empty, |ratio| Cell::Percent(100.0 * ratio)),
                Cell::Decimal(trial.compress_seconds * 1e3, 1),
                Cell::Decimal(trial.decompress_seconds * 1e3, 1),
                if trial.round_trip { "ok" } else { "FAILED" }.into(),
            ]);
        }
        table
    }

    fn verdict(&self) -> CommandResult {
        self.results.iter().find(|trial| !trial.round_trip).map_or(Ok(0), |trial| {
            Err(Failure::new(
                Status::CheckFailed,
                format!("{} does not restore {}", trial.codec, printable(&trial.file)),
            ))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_round_trip_is_shown_and_fails_the_command() {
        let sound = || Trial::run("a.txt", b"banana", Codec::Myz).unwrap();
        let comparison =
            Comparison { version: JSON_VERSION, results: vec![sound(), Trial { round_trip: false, ..sound() }] };
        assert!(comparison.table().to_text().ends_with("FAILED\n"));
        let failure = comparison.verdict().unwrap_err();
        assert_eq!((failure.status, &*failure.message), (Status::CheckFailed, "myz does not restore a.txt"));
    }
}
