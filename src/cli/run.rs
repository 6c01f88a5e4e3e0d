//! `tharsis run`: assemble and run. Stdout carries the guest's output and nothing else.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use super::dumps::DumpArgs;
use super::failure::{CommandResult, Failure, Status};
use super::reports::ReportArgs;
use super::session::{Session, default_engine};
use super::source::SourceArgs;
use super::terminal;
use super::tools::ToolArgs;
use crate::analysis::profile::Profile;
use crate::explain;
use crate::isa::register;
use crate::machine::fault::Stop;
use crate::machine::{Engine, Machine, Setup};
use crate::report::dump::{Radix, parse_range};

#[derive(clap::Args)]
pub struct Args {
    /// The program's files, the main one first; or one ELF executable
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Arguments for the program: $a0 holds their number, and $a1 points to them
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,

    /// Stop after this many instructions
    #[arg(long, value_name = "N", value_parser = parse_steps)]
    max_steps: Option<u64>,

    /// What runs the program; no result depends on it [default: auto, or THARSIS_ENGINE]
    #[arg(long)]
    engine: Option<Engine>,

    /// Afterwards, show registers or memory on stderr, as in t0,f12,0x10010000-0x1001001c
    #[arg(long, value_name = "WHAT", value_delimiter = ',', value_parser = parse_shown)]
    show: Vec<Shown>,

    /// How --show writes values
    #[arg(long, default_value = "hex")]
    radix: Radix,

    #[command(flatten)]
    dumps: DumpArgs,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    reports: ReportArgs,

    #[command(flatten)]
    tools: ToolArgs,
}

/// A number of steps, which may have separators, as in `50_000_000`.
pub fn parse_steps(text: &str) -> Result<u64, String> {
    text.replace(['_', ','], "").parse().map_err(|_| "expected a whole number, such as 1000000".to_owned())
}

#[derive(Clone)]
enum Shown {
    Register(u8),
    Memory(RangeInclusive<u32>),
}

fn parse_shown(text: &str) -> Result<Shown, String> {
    let register = register::parse(&format!("${}", text.trim_start_matches('$'))).map(Shown::Register);
    let shown = register.or_else(|| parse_range(text)?.map(Shown::Memory));
    shown.ok_or_else(|| "expected a register, or a range of addresses that are multiples of 4".to_owned())
}

pub fn run(args: &Args) -> CommandResult {
    let program = Arc::new(args.source.load(&args.files)?);
    let dump_requests = args.dumps.requests(&program)?;
    let options = args.reports.prepare(&program)?;
    let mut machine = Machine::with_setup(
        program.clone(),
        &Setup {
            arguments: args.arguments.clone(),
            engine: args.engine.unwrap_or_else(default_engine),
            ..Setup::default()
        },
    );
    let (mut tools, mut session) = (args.tools.start(&machine)?, Session::helpful(args.source.sandbox.as_deref())?);
    let stop = session.run(&mut machine, args.max_steps, &mut tools.observers());
    let traced = tools.finish_trace();

    let profile = (args.reports.are_asked_for() || tools.cache.is_some() || tools.predictor.is_some()).then(|| {
        let mut profile = Profile::of(&machine, &options);
        profile.cache = tools.cache.map(|cache| cache.report(&program));
        profile.branch_prediction = tools.predictor.map(|predictor| predictor.report(&program));
        profile
    });
    let mut diagnostics = tools.checker.map(|checker| checker.warnings).unwrap_or_default();
    diagnostics.extend(explain::silent_faults(&machine));
    diagnostics.extend(explain::diagnose(&machine, &stop).filter(|_| stop != Stop::OutputClosed));
    let mut parts: Vec<String> =
        diagnostics.iter().map(|diagnostic| diagnostic.render(&program.sources, terminal::style())).collect();
    parts.push(shown_values(args, &machine));
    parts.extend(profile.iter().map(|profile| args.reports.terminal_text(profile, &program)));
    let parts: Vec<&str> = parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty()).collect();
    if !parts.is_empty() {
        terminal::tell(format_args!("{}{}", if session.shares_open_line() { "\n" } else { "" }, parts.join("\n\n")));
    }
    profile.iter().try_for_each(|profile| args.reports.write_files(profile, &program))?;
    traced?;
    dump_requests.iter().try_for_each(|dump| dump.write(&machine))?;
    match stop {
        Stop::Exit(_) | Stop::RanOffEnd if session.lost_data() => Err(Failure::reported(Status::Usage)),
        Stop::Exit(status) => Ok(status as u8),
        Stop::RanOffEnd => Ok(0),
        Stop::Fault(_) => Err(Failure::reported(Status::RuntimeError)),
        Stop::StepLimit | Stop::OutputLimit => Err(Failure::reported(Status::Limit)),
        Stop::OutputClosed => Err(Failure::usage("cannot write the program's output: stdout is closed or full")),
        Stop::Interrupted => Err(Failure::reported(Status::Interrupted)),
    }
}

fn shown_values(args: &Args, machine: &Machine) -> String {
    let mut text = Vec::new();
    for shown in &args.show {
        match shown {
            Shown::Register(number) => {
                text.extend(format!("{}\t{}\n", register::name(*number), args.radix.register(machine, *number)).bytes())
            }
            Shown::Memory(range) => drop(args.radix.write_memory(&mut text, machine, range.clone(), true)),
        }
    }
    String::from_utf8_lossy(&text).into_owned()
}
