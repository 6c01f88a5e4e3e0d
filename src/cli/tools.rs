//! The options of `run` that watch every instruction.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::dumps::create_log;
use super::failure::Failure;
use crate::analysis::branches::{Predictor, TableShape};
use crate::analysis::cache::{Cache, CacheShape};
use crate::analysis::check::Checker;
use crate::analysis::trace::{TraceFormat, Tracer};
use crate::machine::Machine;
use crate::machine::observe::Observer;

#[derive(clap::Args)]
#[command(next_help_heading = "Tools that watch each instruction (slower)")]
pub struct ToolArgs {
    /// Warn of unset registers and stack words that are read, and of saved registers that are not restored
    #[arg(long)]
    check: bool,

    /// Simulate a data cache [default: block=16,blocks=8,ways=1,policy=lru; also ways=full, policy=random, seed=N]
    #[arg(long, value_name = "SETTINGS", num_args = 0..=1, default_missing_value = "", value_parser = CacheShape::parse)]
    cache: Option<CacheShape>,

    /// Simulate a branch history table [default: entries=16,bits=1,initial=not-taken; also scheme=counter]
    #[arg(long, value_name = "SETTINGS", num_args = 0..=1, default_missing_value = "", value_parser = TableShape::parse)]
    bht: Option<TableShape>,

    /// Write each instruction with its register and memory writes [default: to stderr]
    #[arg(long, value_name = "PATH")]
    trace: Option<Option<PathBuf>>,

    /// [default: jsonl if the path ends in .jsonl or .json, else text]
    #[arg(long, value_name = "FORMAT", requires = "trace")]
    trace_format: Option<TraceFormat>,
}

pub struct Tools {
    pub checker: Option<Checker>,
    pub cache: Option<Cache>,
    pub predictor: Option<Predictor>,
    tracer: Option<Tracer<BufWriter<Box<dyn Write>>>>,
}

impl ToolArgs {
    pub fn trace_path(&self) -> Option<&Path> {
        self.trace.as_ref().map(|path| path.as_deref().unwrap_or(Path::new("-")))
    }

    pub fn start(&self, machine: &Machine) -> Result<Tools, Failure> {
        let path = self.trace_path();
        let out = path.map(|path| create_log(path, &machine.program)).transpose()?;
        let is_json =
            path.and_then(Path::extension).is_some_and(|extension| extension == "jsonl" || extension == "json");
        let format = self.trace_format.unwrap_or(if is_json { TraceFormat::Jsonl } else { TraceFormat::Text });
        Ok(Tools {
            checker: self.check.then(|| Checker::new(machine)),
            cache: self.cache.map(Cache::new),
            predictor: self.bht.map(Predictor::new),
            tracer: out.map(|out| Tracer::new(out, format)),
        })
    }
}

impl Tools {
    pub fn observers(&mut self) -> Vec<&mut dyn Observer> {
        fn erased(tool: &mut Option<impl Observer>) -> Option<&mut dyn Observer> {
            tool.as_mut().map(|tool| tool as &mut dyn Observer)
        }
        [erased(&mut self.checker), erased(&mut self.cache), erased(&mut self.predictor), erased(&mut self.tracer)]
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn finish_trace(&mut self) -> Result<(), Failure> {
        self.tracer
            .take()
            .map_or(Ok(()), Tracer::finish)
            .map_err(|error| Failure::usage(format!("cannot write the trace: {error}")))
    }
}
