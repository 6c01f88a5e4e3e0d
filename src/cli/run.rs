//! `tharsis run`: assemble and run. Stdout carries the guest's output and nothing else.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use super::dumps::{self, DumpArgs};
use super::failure::{CommandResult, Failure, Status};
use super::session::Session;
use super::source::SourceArgs;
use super::terminal;
use crate::analysis::statistics::{Statistics, filed_as_other};
use crate::explain;
use crate::isa::register;
use crate::machine::fault::Stop;
use crate::machine::{Machine, Setup};
use crate::report::classes;
use crate::report::dump::{Radix, parse_range};

#[derive(clap::Args)]
pub struct Args {
    /// The program's files, the main one first
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    /// Arguments for the program: $a0 holds their number, and $a1 points to them
    #[arg(last = true, value_name = "ARGS")]
    arguments: Vec<String>,

    /// Stop after this many instructions
    #[arg(long, value_name = "N", value_parser = parse_steps)]
    max_steps: Option<u64>,

    /// Show instruction statistics on stderr
    #[arg(long)]
    stats: bool,

    /// Write instruction statistics as JSON
    #[arg(long, value_name = "PATH")]
    stats_json: Option<PathBuf>,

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
    args.stats_json.iter().try_for_each(|path| dumps::check_destination(path, &program))?;
    let mut machine =
        Machine::with_setup(program.clone(), &Setup { arguments: args.arguments.clone(), ..Setup::default() });
    let mut session = Session::helpful();
    let stop = session.run(&mut machine, args.max_steps);

    let diagnostics =
        [explain::silent_division(&machine), explain::diagnose(&machine, &stop).filter(|_| stop != Stop::OutputClosed)];
    let mut parts: Vec<String> =
        diagnostics.iter().flatten().map(|diagnostic| diagnostic.render(&program.sources, terminal::style())).collect();
    parts.extend((!args.show.is_empty()).then(|| shown_values(args, &machine)));
    parts.extend(args.stats.then(|| statistics_text(&machine)));
    if !parts.is_empty() {
        let parts: Vec<&str> = parts.iter().map(|part| part.trim_end()).collect();
        terminal::tell(format_args!("{}{}", if session.shares_open_line() { "\n" } else { "" }, parts.join("\n\n")));
    }
    if let Some(path) = &args.stats_json {
        #[derive(serde::Serialize)]
        struct Versioned {
            version: u32,
            #[serde(flatten)]
            statistics: Statistics,
        }
        let json = serde_json::to_string_pretty(&Versioned { version: 1, statistics: machine.statistics() })
            .map_err(Failure::usage)?;
        dumps::save(path, (json + "\n").as_bytes())?;
    }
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

pub fn statistics_text(machine: &Machine) -> String {
    let executed = machine.executed();
    let (statistics, other) =
        (Statistics::of(&machine.program, &executed), filed_as_other(&machine.program, &executed));
    let other = if other.is_empty() { String::new() } else { format!("\n{}", classes::other_table(&other).to_text()) };
    format!("{}\n{}\n{other}", classes::table(&statistics).to_text(), classes::notes(&statistics).join("\n"))
}
