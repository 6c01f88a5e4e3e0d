//! A machine on this process's console: Ctrl-C, timely output, and live counts.

use std::collections::HashSet;
use std::io::{BufWriter, IsTerminal, Write};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tharsis_syscalls::{Host, Notice, RealHost};

use super::failure::Failure;
use super::live::Live;
use super::pace::Pace;
use super::terminal::{self, StatusLine};
use crate::display::bitmap::Bitmap;
use crate::isa::Class;
use crate::machine::fault::Stop;
use crate::machine::observe::Observer;
use crate::machine::{Engine, Machine};
use crate::number::grouped;
use crate::text::{printable, shortened};

const FLUSH_INTERVAL: Duration = Duration::from_millis(30);
const MAX_NOTICES: usize = 20;

pub struct Session {
    pub host: RealHost,
    interrupt: Arc<AtomicBool>,
    status: Option<StatusLine>,
    lost_data: Arc<AtomicBool>,
    pub pace: Option<Pace>,
    pub event_log: Option<BufWriter<Box<dyn Write>>>,
    live: Option<Live>,
    /// Messages that wait while a program's devices have the terminal.
    held: Arc<Mutex<Option<Vec<String>>>>,
}

pub fn real_host(sandbox: Option<&Path>) -> Result<RealHost, Failure> {
    let confine = |folder| RealHost::sandboxed(folder).map_err(|error| Failure::file("use the folder", folder, &error));
    sandbox.map_or_else(|| Ok(RealHost::new()), confine)
}

impl Session {
    /// A session that adds nothing to what the guest prints.
    pub fn silent(mut host: RealHost) -> Self {
        let interrupt = terminal::interrupt_flag();
        host.interrupt_on(interrupt.clone());
        Self {
            host,
            interrupt,
            status: None,
            lost_data: Arc::default(),
            pace: None,
            event_log: None,
            live: None,
            held: Arc::default(),
        }
    }

    /// A session that tells of failed file operations, and shows counts during a long run.
    pub fn helpful(sandbox: Option<&Path>) -> Result<Self, Failure> {
        let (host, sandbox) = (real_host(sandbox)?, sandbox.map(Path::to_owned));
        let (mut session, status, mut told) = (Self::silent(host), StatusLine::new(), HashSet::new());
        let (on_screen, lost_data, held) = (status.clone(), session.lost_data.clone(), session.held.clone());
        session.host.before_console(move || on_screen.clear());
        session.host.on_notice(move |notice| {
            lost_data.fetch_or(matches!(notice, Notice::WriteFailed { .. }), Ordering::Relaxed);
            let message = describe(&notice, sandbox.as_deref());
            if told.len() < MAX_NOTICES && told.insert(message.clone()) {
                match &mut *held.lock().unwrap_or_else(PoisonError::into_inner) {
                    Some(held) => held.push(message),
                    None => terminal::tell(message),
                }
            }
        });
        Ok(Self { status: Some(status), ..session })
    }

    /// Gives the terminal to the program's keyboard and displays, until the run ends.
    pub fn go_live(&mut self, bitmap: Option<Bitmap>, machine: &Machine) -> Result<(), Failure> {
        let live = Live::start(bitmap, machine, self.interrupt.clone()).map_err(super::screen::failure)?;
        self.host.use_console(live.clone());
        *self.held.lock().unwrap_or_else(PoisonError::into_inner) = Some(Vec::new());
        (self.live, self.status) = (Some(live), None);
        Ok(())
    }

    pub fn run(&mut self, machine: &mut Machine, max_steps: Option<u64>, observers: &mut [&mut dyn Observer]) -> Stop {
        let Self { host, interrupt, status, pace, event_log, live, .. } = self;
        let (mut flushed, mut logged) = (Instant::now(), Ok(()));
        let mut log_events = |machine: &mut Machine| {
            for event in machine.take_events() {
                if let (Some(log), Ok(())) = (event_log.as_mut(), &logged) {
                    logged = writeln!(log, "{event}");
                }
            }
        };
        let stop = machine.run_with_pauses(host, max_steps, observers, |machine, host: &mut dyn Host| {
            log_events(machine);
            if live.is_some() || flushed.elapsed() >= FLUSH_INTERVAL {
                flushed = Instant::now();
                if let Err(error) = host.flush() {
                    return Some(error.into());
                }
                status.iter_mut().for_each(|status| status.update(|| live_counts(machine)));
            }
            live.iter().for_each(|live| live.attend(machine));
            pace.iter_mut().for_each(|pace| std::thread::sleep(pace.delay(machine.instructions())));
            // With a step limit, that is left to end the run.
            let in_vain = machine.stop_if_waiting_in_vain(host).filter(|_| max_steps.is_none());
            in_vain.or(interrupt.load(Ordering::Relaxed).then_some(Stop::Interrupted))
        });
        log_events(machine);
        status.iter().for_each(StatusLine::clear);
        live.iter().for_each(|live| live.finish(machine));
        self.held.lock().unwrap_or_else(PoisonError::into_inner).take().into_iter().flatten().for_each(terminal::tell);
        if let Err(error) = logged.and_then(|()| event_log.iter_mut().try_for_each(Write::flush)) {
            terminal::tell(format_args!("error: cannot write the log of events: {error}"));
            self.lost_data.store(true, Ordering::Relaxed);
        }
        stop
    }

    /// Whether something that the guest wrote did not reach its file.
    pub fn lost_data(&self) -> bool {
        self.lost_data.load(Ordering::Relaxed)
    }

    /// Whether a message on stderr would land in the middle of the guest's last line.
    pub fn shares_open_line(&self) -> bool {
        self.host.output_line_is_open() && std::io::stdout().is_terminal() == std::io::stderr().is_terminal()
    }
}

/// The engine that `THARSIS_ENGINE` names, for commands that have no room for a flag.
pub fn default_engine() -> Engine {
    std::env::var("THARSIS_ENGINE")
        .ok()
        .and_then(|name| clap::ValueEnum::from_str(&name, true).ok())
        .unwrap_or_default()
}

fn live_counts(machine: &Machine) -> String {
    let mars = machine.statistics().mars;
    let shares = Class::ALL.map(|class| format!("{} {:.0}%", class.label(), mars.share(class)));
    format!("{} instructions: {}", grouped(machine.instructions()), shares.join(", "))
}

pub fn describe(notice: &Notice, sandbox: Option<&Path>) -> String {
    let shown = |name: &str| format!("\"{}\"", printable(&shortened(name, 300)));
    match notice {
        Notice::OpenFailed { name, reason } => {
            let help = if name.ends_with(['\n', '\r']) {
                "\n  help: the name ends in a newline, which read_string keeps: store a zero over it".to_owned()
            } else if let Some(folder) = sandbox {
                format!(
                    "\n  note: names are relative to the sandbox {}, and cannot leave it",
                    printable(&folder.to_string_lossy())
                )
            } else if let (true, Ok(folder)) = (Path::new(name).is_relative(), std::env::current_dir()) {
                format!("\n  note: the name is relative to {}", printable(&folder.to_string_lossy()))
            } else {
                String::new()
            };
            format!("warning: the program could not open {}: {reason}{help}", shown(name))
        }
        Notice::WriteFailed { name, reason } => {
            format!("error: what the program wrote to {} is lost: {reason}", shown(name))
        }
        Notice::SwitchedToUtf8 => {
            "note: the input holds characters above U+00FF, so it is stored as UTF-8; MARS would garble it".to_owned()
        }
        Notice::CharacterLost(character) => {
            format!("warning: as in MARS, only the low byte of U+{:04X} in the input is kept", *character as u32)
        }
    }
}
