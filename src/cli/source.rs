//! The files and settings of a program, for every command that takes one.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

use super::failure::{Failure, Status};
use super::terminal;
use crate::assembler::error::{AssembleError, Problem, render_all};
use crate::assembler::files::{Confined, Disk, SourceFiles};
use crate::diagnostic::{Audience, Severity};
use crate::isa::InstructionSet;
use crate::number::counted;
use crate::program::elf::{ElfSettings, Personality};
use crate::program::memory_map::{Layout, parse_memory_size};
use crate::{Assembler, Program};

#[derive(clap::Args)]
#[command(next_help_heading = "Assembling")]
pub struct SourceArgs {
    /// Also assemble every .asm and .s file beside the first
    #[arg(long)]
    project: bool,

    /// The size of data and heap together, and of the stack, from 1M to 1536M [default: 4M, as in MARS; for ELF, 1G and 8M]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory_size)]
    memory: Option<u32>,

    /// MARS's memory configuration
    #[arg(long, value_name = "NAME", default_value = "default", ignore_case = true)]
    memory_config: Layout,

    /// Run the instruction after a branch or jump before it takes effect
    #[arg(long)]
    delayed_branching: bool,

    /// Let the program read and write its text, and run its data
    #[arg(long)]
    self_modifying_code: bool,

    /// Start at the global label main, not at the first instruction
    #[arg(long)]
    start_at_main: bool,

    /// Accept the instructions of MIPS32 release 2 that MARS lacks
    #[arg(long)]
    release2: bool,

    /// Whose syscalls an ELF file makes
    #[arg(long, value_name = "SYSTEM", default_value = "linux")]
    syscalls: Personality,

    /// Refuse pseudo-instructions
    #[arg(long)]
    no_pseudo: bool,

    /// Refuse a program that has warnings
    #[arg(long)]
    warnings_as_errors: bool,

    /// Keep the program's files inside this folder, and its includes inside it or its sources' folders
    #[arg(long, value_name = "DIR")]
    pub sandbox: Option<PathBuf>,

    /// The sources' encoding, such as utf-8, windows-1252 or gbk [default: detected for each file]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<&'static Encoding>,
}

fn parse_encoding(name: &str) -> Result<&'static Encoding, String> {
    let label = name.to_ascii_lowercase().replace("latin-", "latin").replace("cp936", "gbk").replace("utf16", "utf-16");
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "not a known encoding; try utf-8, windows-1252 or gbk".to_owned())
}

impl SourceArgs {
    /// Assembles `files`, and reports warnings and errors on stderr.
    pub fn load(&self, files: &[PathBuf]) -> Result<Program, Failure> {
        if self.memory.is_some() && self.memory_config != Layout::Default {
            return Err(Failure::usage(
                "a compact memory configuration has a fixed size, so --memory cannot go with it",
            ));
        }
        let instruction_set = if self.release2 { InstructionSet::Release2 } else { InstructionSet::Mars };
        let elf = ElfSettings { personality: self.syscalls, ..ElfSettings::default() };
        let assembler = Assembler { encoding: self.encoding, instruction_set, elf, ..Assembler::new() }
            .layout(self.memory_config)
            .delayed_branching(self.delayed_branching)
            .self_modifying_code(self.self_modifying_code)
            .start_at_main(self.start_at_main)
            .pseudo_instructions(!self.no_pseudo);
        let assembler = self.memory.into_iter().fold(assembler, Assembler::memory);
        let beside = files.first().filter(|_| self.project).map(|first| Disk.beside(first)).unwrap_or_default();
        let confined = self.sandbox.as_deref().map(|folder| Confined::to(folder, files));
        let readable = confined.as_ref().map_or(&Disk as &dyn SourceFiles, |confined| confined);
        let program =
            assembler.assemble_from(readable, &without_repeats(files.iter().chain(&beside))).map_err(report)?;
        let shown = program.warnings.iter().filter(|warning| warning.audience != Audience::MarsOnly);
        if shown.clone().next().is_some() {
            terminal::tell(render_all(&program.warnings, &program.sources, terminal::style()) + "\n");
        }
        if self.warnings_as_errors && shown.clone().any(|warning| warning.severity == Severity::Warning) {
            return Err(Failure::new(
                Status::AssemblyError,
                "the program has warnings, and --warnings-as-errors is given",
            ));
        }
        Ok(program)
    }
}

/// The first mention of each file, so that `main.asm *.asm` works.
pub fn without_repeats<'a>(files: impl Iterator<Item = &'a PathBuf>) -> Vec<&'a Path> {
    let mut seen = std::collections::HashSet::new();
    files
        .filter(|path| seen.insert(path.canonicalize().unwrap_or_else(|_| (*path).clone())))
        .map(PathBuf::as_path)
        .collect()
}

/// Shows assembly errors, and gives the failure that ends the command.
pub fn report(error: AssembleError) -> Failure {
    let Problem::Rejected { diagnostics, .. } = &*error.0 else { return Failure::usage(error) };
    terminal::tell(error.render(terminal::style()) + "\n");
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count();
    Failure::new(Status::AssemblyError, format!("could not assemble the program: {}", counted(errors as u64, "error")))
}
