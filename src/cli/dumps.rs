//! `--dump`, and other results that go to a file the user names.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::conversion::is_standard_stream;
use super::failure::Failure;
use super::terminal;
use crate::assembler::files::is_assembly;
use crate::machine::Machine;
use crate::program::Program;
use crate::report::dump::{Dump, Format, parse_segment};
use crate::text::quoted;

#[derive(clap::Args)]
pub struct DumpArgs {
    /// Write .text, .data or a range such as 0x10010000-0x10010040 to a file, or to - for stdout.
    /// FORMAT is HexText, BinaryText, AsciiText, Binary, HEX or SegmentWindow
    #[arg(long, num_args = 3, value_names = ["SEGMENT", "FORMAT", "FILE"])]
    dump: Vec<String>,
}

pub struct Request<'a> {
    name: &'a str,
    segment: std::ops::RangeInclusive<u32>,
    format: Format,
    path: &'a Path,
}

impl DumpArgs {
    /// Checked before a run, so that a slip does not waste it.
    pub fn requests(&self, program: &Program) -> Result<Vec<Request<'_>>, Failure> {
        let request = |[name, format, path]: &'_ [String; 3]| -> Result<_, Failure> {
            let segment = parse_segment(program, name).ok_or_else(|| {
                Failure::usage(format!("{} is not .text, .data or a range of word addresses", quoted(name)))
            })?;
            let known = Format::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(&format.replace('-', "")));
            let names = || Format::NAMES.map(|(name, _)| name).join(", ");
            let &(_, format) = known
                .ok_or_else(|| Failure::usage(format!("{} is not a dump format: use {}", quoted(format), names())))?;
            check_destination(Path::new(path), program)?;
            Ok((segment, format))
        };
        let triples = self.dump.as_chunks::<3>().0.iter();
        triples
            .map(|words| {
                request(words).map(|(segment, format)| Request {
                    name: &words[0],
                    segment,
                    format,
                    path: Path::new(&words[2]),
                })
            })
            .collect()
    }
}

impl Request<'_> {
    pub fn write(&self, machine: &Machine) -> Result<(), Failure> {
        let dump = Dump::new(machine, self.segment.clone()).map_err(|address| {
            Failure::usage(format!("cannot dump {}: there is no memory at {address:#010x}", self.name))
        })?;
        if dump.is_empty() {
            terminal::tell(format_args!("warning: nothing has been written to {}, so its dump is empty", self.name));
        }
        save(self.path, &dump.to_bytes(self.format))
    }
}

/// Refuses a result's path if its folder is missing or it is one of the program's own sources.
pub fn check_destination(path: &Path, program: &Program) -> Result<(), Failure> {
    check_result_path(path, program.paths())
}

/// Somewhere to write as a run goes on: a file, or stderr for `-`.
pub fn create_log(path: &Path, program: &Program) -> Result<BufWriter<Box<dyn Write>>, Failure> {
    if is_standard_stream(path) {
        return Ok(BufWriter::new(Box::new(std::io::stderr())));
    }
    check_destination(path, program)?;
    let file = std::fs::File::create(path).map_err(|error| Failure::file("write", path, &error))?;
    Ok(BufWriter::new(Box::new(file)))
}

pub fn check_result_path<'a>(path: &Path, mut inputs: impl Iterator<Item = &'a PathBuf>) -> Result<(), Failure> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let same_file =
        |source: &Path| path.canonicalize().is_ok_and(|path| source.canonicalize().is_ok_and(|source| source == path));
    let problem = if !folder.is_dir() {
        "its folder does not exist"
    } else if path.is_dir() {
        "it is a folder"
    } else if is_assembly(path) {
        "that is a program's source"
    } else if inputs.any(|input| same_file(input)) {
        "it is one of the inputs"
    } else {
        return Ok(());
    };
    Err(Failure::file("write", path, &std::io::Error::other(problem)))
}

pub fn save_json(path: &Path, value: &impl serde::Serialize) -> Result<(), Failure> {
    save(path, (serde_json::to_string_pretty(value).map_err(Failure::usage)? + "\n").as_bytes())
}

/// Writes a result to `path`, or to stdout if that is `-`.
pub fn save(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return terminal::print_with(|out: &mut dyn Write| out.write_all(bytes));
    }
    std::fs::write(path, bytes).map_err(|error| Failure::file("write", path, &error))
}
