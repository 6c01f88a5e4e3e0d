//! `tharsis run`: assemble and run. Stdout carries the guest's output and nothing else.

use std::io::IsTerminal;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::conversion::is_standard_stream;
use super::devices::{Attached, DeviceArgs};
use super::dumps::{DumpArgs, create_log};
use super::failure::{CommandResult, Failure, STATUSES, Status};
use super::pace::Pace;
use super::reports::ReportArgs;
use super::session::{Session, default_engine};
use super::source::SourceArgs;
use super::tools::ToolArgs;
use super::{screen, terminal};
use crate::analysis::profile::Profile;
use crate::display::segments;
use crate::explain;
use crate::isa::register;
use crate::machine::fault::Stop;
use crate::machine::{Engine, Machine, Setup};
use crate::program::Program;
use crate::report::dump::{Radix, parse_range};

/// Instructions between looks at the keyboard: few enough that a program which only polls is mostly asleep.
const LIVE_SLICE: u64 = 1 << 19;

/// What to run, for `run` and `debug`.
#[derive(clap::Args)]
pub struct ProgramArgs {
    /// The program's files, the main one first; or one ELF executable
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Arguments for the program: $a0 holds their number, and $a1 points to them
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,

    /// Stop after this many instructions
    #[arg(long, value_name = "N", value_parser = parse_steps)]
    pub max_steps: Option<u64>,

    /// What runs the program; no result depends on it [default: auto, or THARSIS_ENGINE]
    #[arg(long)]
    engine: Option<Engine>,

    #[command(flatten)]
    source: SourceArgs,
}

impl ProgramArgs {
    pub fn load(&self) -> Result<Program, Failure> {
        self.source.load(&self.files)
    }

    pub fn setup(&self) -> Setup {
        Setup {
            arguments: self.arguments.clone(),
            engine: self.engine.unwrap_or_else(default_engine),
            ..Setup::default()
        }
    }

    pub fn sandbox(&self) -> Option<&Path> {
        self.source.sandbox.as_deref()
    }
}

#[derive(clap::Args)]
#[command(after_long_help = format!("Exit status: {STATUSES}"))]
pub struct Args {
    /// Afterwards, show registers or memory on stderr, as in t0,f12,0x10010000-0x1001001c
    #[arg(long, value_name = "WHAT", value_delimiter = ',', value_parser = parse_shown)]
    show: Vec<Shown>,

    /// How --show writes values
    #[arg(long, default_value = "hex")]
    radix: Radix,

    #[command(flatten)]
    dumps: DumpArgs,

    #[command(flatten)]
    program: ProgramArgs,

    #[command(flatten)]
    reports: ReportArgs,

    #[command(flatten)]
    tools: ToolArgs,

    #[command(flatten)]
    devices: DeviceArgs,

    /// Let the clock follow the instructions, so that sleeping is free and runs repeat; --keys, --pad and --run-for do so too
    #[arg(long)]
    virtual_clock: bool,

    /// Write each sleep, MIDI note and change of the Digital Lab's digits, with its time
    #[arg(long, value_name = "PATH")]
    log_events: Option<PathBuf>,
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
    let program = Arc::new(args.program.load()?);
    let dump_requests = args.dumps.requests(&program)?;
    let options = args.reports.prepare(&program)?;
    let Attached { mut connections, bitmap } = args.devices.attach(&program)?;
    connections.logs_events = args.log_events.is_some();
    let is_virtual = args.virtual_clock || args.devices.are_scripted();
    let is_live = (connections.has_registers() || bitmap.is_some()) && !is_virtual && screen::is_available();
    let logs = [args.tools.trace_path(), args.log_events.as_deref()];
    if is_live && logs.into_iter().flatten().any(is_standard_stream) && std::io::stderr().is_terminal() {
        return Err(Failure::usage(
            "the program's devices need the terminal, so name a file for --trace or --log-events",
        ));
    }
    let slice = args.devices.speed.map(Pace::slice).or(is_live.then_some(LIVE_SLICE));
    let mut machine =
        Machine::with_setup(program.clone(), &Setup { devices: connections, slice, ..args.program.setup() });
    let (mut tools, mut session) = (args.tools.start(&machine)?, Session::helpful(args.program.sandbox())?);
    session.pace = args.devices.speed.map(|speed| Pace::new(speed, 0));
    session.event_log = args.log_events.as_ref().map(|path| create_log(path, &program)).transpose()?;
    if is_virtual {
        session.host.use_virtual_clock();
    }
    if is_live {
        session.go_live(bitmap, &machine)?;
    }
    let stop = session.run(&mut machine, args.program.max_steps, &mut tools.observers());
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
    parts.extend(machine.digital_lab().map(|(digits, _)| segments::draw(digits).join("\n")));
    if bitmap.is_some() && !is_live && !args.devices.saves_screenshot() {
        parts.push("note: the bitmap display shows only on a terminal; --screenshot saves it as a PNG file".to_owned());
    }
    parts.push(shown_values(args, &machine));
    parts.extend(profile.iter().map(|profile| args.reports.terminal_text(profile, &program)));
    let parts: Vec<&str> = parts.iter().map(|part| part.trim_end()).filter(|part| !part.is_empty()).collect();
    if !parts.is_empty() {
        terminal::tell(format_args!("{}{}", if session.shares_open_line() { "\n" } else { "" }, parts.join("\n\n")));
    }
    profile.iter().try_for_each(|profile| args.reports.write_files(profile, &program))?;
    args.devices.save_screenshot(bitmap, &machine)?;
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
