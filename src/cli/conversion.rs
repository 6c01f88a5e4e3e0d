//! What `compress` and `decompress` share: one input turned into one output.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use crate::codecs::{Codec, CodecError};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::failure::{CommandResult, Failure, Status};
use super::output_file::OutputFile;

/// Parses `--codec`, and lists the codecs in the help.
pub fn codec_parser() -> impl TypedValueParser<Value = Codec> {
    PossibleValuesParser::new(Codec::ALL.iter().map(|codec| codec.name()))
        .try_map(|name| Codec::from_name(&name).ok_or("no such codec"))
}

pub fn codec_of_extension(path: &Path) -> Option<Codec> {
    Codec::from_name(path.extension()?.to_str()?)
}

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// `None` stands for stdin or stdout.
pub struct Conversion {
    input: Option<PathBuf>,
    output: Option<PathBuf>,
    force: bool,
}

impl Conversion {
    pub fn new(
        input: PathBuf,
        output: Option<PathBuf>,
        force: bool,
        default_output: impl FnOnce(&Path) -> PathBuf,
    ) -> Self {
        let input = Some(input).filter(|path| !is_standard_stream(path));
        let output = match output {
            // When stdout is redirected, /dev/stdout looks like a file to replace.
            Some(path) if is_standard_stream(&path) || path == Path::new("/dev/stdout") => None,
            Some(path) => Some(path),
            None => input.as_deref().map(default_output),
        };
        Self { input, output, force }
    }

    pub fn open_input(&self) -> Result<Box<dyn Read>, Failure> {
        if self.would_replace_input() {
            return Err(Failure::usage(format!("{} is both the input and the output", self.input_name())));
        }
        let unreadable = |error| self.explain(CodecError::Read(error));
        Ok(match &self.input {
            Some(path) if path.is_dir() => return Err(unreadable(io::ErrorKind::IsADirectory.into())),
            Some(path) => Box::new(File::open(path).map_err(unreadable)?),
            None => Box::new(io::stdin().lock()),
        })
    }

    pub fn write_output(&self, convert: impl FnOnce(&mut dyn Write) -> Result<(), CodecError>) -> CommandResult {
        match self.create_and_convert(convert) {
            Ok(()) => Ok(0),
            // The reader has all that it wants, as `head` does.
            Err(CodecError::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(0),
            Err(error) => Err(self.explain(error)),
        }
    }

    fn create_and_convert(
        &self,
        convert: impl FnOnce(&mut dyn Write) -> Result<(), CodecError>,
    ) -> Result<(), CodecError> {
        let Some(path) = &self.output else { return convert(&mut io::stdout().lock()) };
        let mut output = OutputFile::create(path, self.force).map_err(CodecError::Write)?;
        convert(output.as_file_mut())?;
        output.commit().map_err(CodecError::Write)
    }

    fn would_replace_input(&self) -> bool {
        let resolve = |path: &Option<PathBuf>| fs::canonicalize(path.as_ref()?).ok();
        resolve(&self.input).is_some_and(|input| input.is_file() && Some(input) == resolve(&self.output))
    }

    pub fn explain(&self, error: CodecError) -> Failure {
        let (input, output) = (self.input_name(), self.output_name());
        match error {
            CodecError::Read(error) => Failure::usage(format!("cannot read {input}: {error}")),
            CodecError::Write(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                Failure::usage(format!("{output} already exists; replace it with --force, or name another with -o"))
            }
            CodecError::Write(error) => Failure::usage(format!("cannot write {output}: {error}")),
            CodecError::TooLarge | CodecError::OverLimit(_) => {
                Failure::new(Status::Limit, format!("{input} is {error}"))
            }
            _ => Failure::new(Status::CheckFailed, format!("{input} is {error}")),
        }
    }

    pub fn writes_to_stdout(&self) -> bool {
        self.output.is_none()
    }

    fn input_name(&self) -> String {
        self.input.as_ref().map_or("stdin".into(), |path| path.display().to_string())
    }

    fn output_name(&self) -> String {
        self.output.as_ref().map_or("stdout".into(), |path| path.display().to_string())
    }
}
