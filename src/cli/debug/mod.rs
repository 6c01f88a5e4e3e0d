//! `tharsis debug`: the debugger, on the whole screen or driven by lines of text.

mod interface;
mod panes;
mod script;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::Arc;

use tharsis_syscalls::MemoryHost;

use super::devices::DeviceArgs;
use super::failure::{CommandResult, Failure};
use super::pace::Pace;
use super::run::ProgramArgs;
use super::{screen, session};
use crate::debug::{Debugger, command};
use crate::machine::{Machine, Setup};
use crate::text::printable;

#[derive(clap::Args)]
#[command(after_long_help = format!("Commands, after `:` on the screen, or as lines when stdin is not a terminal:\n{}", command::help()))]
pub struct Args {
    #[command(flatten)]
    program: ProgramArgs,

    /// Take the program's input from this file [default: ask for it]
    #[arg(long, value_name = "FILE", help_heading = None)]
    input: Option<PathBuf>,

    #[command(flatten)]
    devices: DeviceArgs,
}

pub fn run(args: &Args) -> CommandResult {
    let program = Arc::new(args.program.load()?);
    let attached = args.devices.attach(&program)?;
    let setup =
        Setup { devices: attached.connections, slice: args.devices.speed.map(Pace::slice), ..args.program.setup() };
    let mut host = MemoryHost::over(session::real_host(args.program.sandbox())?);
    if let Some(path) = &args.input {
        host.add_input(&std::fs::read(path).map_err(|error| Failure::file("read", path, &error))?, false);
        host.end_input();
    }
    let mut debugger = Debugger::new(Machine::with_setup(program, &setup), host, args.program.max_steps);
    let mut files = Files { sandbox: args.program.sandbox().map(PathBuf::from), ..Files::default() };
    let result = if screen::is_available() {
        interface::run(&mut debugger, &mut files, attached.bitmap, args.devices.speed)
    } else {
        script::run(&mut debugger, &mut files)
    };
    // Stepping back from the end to have a look must not undo the program's results.
    if !files.were_saved {
        debugger.host().save_files().map_err(|(name, error)| Failure::file("write", name.as_ref(), &error))?;
    }
    args.devices.save_screenshot(attached.bitmap, debugger.machine())?;
    result
}

/// The guest's files, which are in memory until the program ends.
#[derive(Default)]
struct Files {
    sandbox: Option<PathBuf>,
    were_saved: bool,
    notices_told: usize,
}

impl Files {
    /// Saves them if the program has ended, and says what has gone wrong with them since the last call.
    fn news(&mut self, debugger: &Debugger) -> Vec<String> {
        let notices = debugger.host().notices();
        let fresh = notices.iter().skip(std::mem::replace(&mut self.notices_told, notices.len()));
        let mut news: Vec<String> = fresh.map(|notice| session::describe(notice, self.sandbox.as_deref())).collect();
        if debugger.exit_status().is_some() {
            let saved = debugger.host().save_files();
            self.were_saved = saved.is_ok();
            news.extend(saved.err().map(|(name, error)| format!("error: cannot write {}: {error}", printable(&name))));
        }
        news
    }
}
