//! The full-screen debugger's keys, and what they do.

use std::io;
use std::num::NonZeroU64;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use ratatui::crossterm::event::{KeyCode, KeyEvent};

use super::Files;
use super::panes::{Entry, Panes};
use crate::cli::failure::{CommandResult, Failure, Status};
use crate::cli::pace::Pace;
use crate::cli::screen::{self, Canvas, Input, Keys};
use crate::cli::terminal;
use crate::debug::view::View;
use crate::debug::{Debugger, Edit, Front, Halt, Motion, Reply, Request, command, describe};
use crate::display::bitmap::Bitmap;

const FRAME: Duration = Duration::from_millis(40);
const PAGE: i64 = 15;

/// The keys that are not on the screen's last two lines.
const MORE_KEYS: &str = "\
up, down, PgUp, PgDn, Home    move the cursor; `.` puts it back
u                             run to the cursor; U goes back to it
Tab                           next file, or the instructions
f, [, ]                       floating-point registers; scroll memory
Enter                         repeat the last step";

/// What the keys work on, apart from the terminal.
pub struct Controls {
    pub panes: Panes,
    /// Enter repeats it, and so does the input that it was waiting for.
    last_command: String,
    history: Vec<String>,
    pub is_done: bool,
}

impl Controls {
    pub fn new(debugger: &Debugger, bitmap: Option<Bitmap>) -> Self {
        Self {
            panes: Panes::new(debugger, bitmap),
            last_command: "step".to_owned(),
            history: Vec::new(),
            is_done: false,
        }
    }

    /// Handles `key`, and gives the command that it stands for, if any.
    pub fn press(&mut self, key: KeyEvent, debugger: &mut Debugger) -> Option<String> {
        if self.panes.entry.is_some() {
            return self.type_into_entry(key, debugger);
        }
        let (panes, machine) = (&mut self.panes, debugger.machine());
        if !panes.page.is_empty() {
            panes.turn_page();
            return None;
        }
        let mut prefill = |text: &str| panes.entry = Some(Entry { is_input: false, text: text.to_owned() });
        match key.code {
            KeyCode::Char(':') => prefill(""),
            KeyCode::Char('w') => prefill("watch "),
            KeyCode::Char('e') => prefill("set "),
            KeyCode::Char('p') => prefill("print "),
            KeyCode::Char('m') => prefill("x "),
            KeyCode::Char('B') => {
                let address = panes.view.addresses(machine, panes.cursor).first().copied();
                let place = match panes.view {
                    View::Source(_) => Some(format!("{}:{}", panes.view.title(machine), panes.cursor + 1)),
                    View::Instructions(_) => address.map(|address| format!("{address:#x}")),
                };
                panes.entry = place.map(|place| Entry { is_input: false, text: format!("break {place} if ") });
            }
            KeyCode::Char('b') => {
                panes.message = debugger.toggle_breakpoint(panes.view.addresses(machine, panes.cursor))
            }
            KeyCode::Char('?' | 'h') | KeyCode::F(1) => panes.page = format!("{MORE_KEYS}\n\n{}", command::help()),
            KeyCode::Char('f') => panes.shows_floats ^= true,
            KeyCode::Char('.') => panes.follow(debugger),
            KeyCode::Char('[') => panes.scroll_memory(-1),
            KeyCode::Char(']') => panes.scroll_memory(1),
            KeyCode::Tab => panes.next_view(debugger),
            KeyCode::Up | KeyCode::Char('k') => panes.move_cursor(-1, debugger),
            KeyCode::Down | KeyCode::Char('j') => panes.move_cursor(1, debugger),
            KeyCode::PageUp => panes.move_cursor(-PAGE, debugger),
            KeyCode::PageDown => panes.move_cursor(PAGE, debugger),
            KeyCode::Home => panes.move_cursor(-i64::from(u32::MAX), debugger),
            KeyCode::End => panes.move_cursor(u32::MAX.into(), debugger),
            KeyCode::Enter => return Some(self.last_command.clone()),
            KeyCode::Char(letter) => {
                let command = match letter.to_ascii_lowercase() {
                    's' => "step",
                    'n' => "next",
                    'i' => "stepi",
                    'o' => "finish",
                    'c' => "continue",
                    'u' => UNTIL_CURSOR,
                    'q' => return Some("quit".to_owned()),
                    _ => return None,
                };
                return Some(if letter.is_uppercase() { format!("back {command}") } else { command.to_owned() });
            }
            _ => {}
        }
        None
    }

    fn type_into_entry(&mut self, key: KeyEvent, debugger: &mut Debugger) -> Option<String> {
        let mut entry = self.panes.entry.take()?;
        let edit = match key.code {
            KeyCode::Esc => return None,
            KeyCode::Enter if entry.is_input => {
                Some(Edit::Input { bytes: format!("{}\n", entry.text).into(), echo: true })
            }
            KeyCode::Enter => {
                self.history.push(entry.text.clone());
                return Some(entry.text).filter(|text| !text.trim().is_empty());
            }
            _ if screen::is_control(key, 'd') && entry.is_input => Some(Edit::EndInput),
            _ => None,
        };
        if let Some(edit) = edit {
            return debugger.change(edit).ok().map(|_| self.last_command.clone());
        }
        match (key.code, screen::character_of(key)) {
            (KeyCode::Up, _) if !entry.is_input => {
                let shown = self.history.iter().rposition(|line| *line == entry.text).unwrap_or(self.history.len());
                let earlier = self.history[..shown].iter().rfind(|line| **line != entry.text);
                entry.text = earlier.cloned().unwrap_or(entry.text);
            }
            (_, Some('\x08')) => drop(entry.text.pop()),
            (_, Some('\x15')) => entry.text.clear(),
            (_, typed) => entry.text.extend(typed.filter(|typed| !typed.is_control())),
        }
        self.panes.entry = Some(entry);
        None
    }

    /// Carries out `command`. `front` gets the panes, to draw them while the program runs.
    pub fn obey<F: Front>(
        &mut self,
        command: &str,
        debugger: &mut Debugger,
        files: &mut Files,
        front: impl FnOnce(Panes) -> F,
    ) {
        let before = debugger.machine().registers.clone();
        let mut front = front(self.panes.clone());
        let reply = if command.ends_with(UNTIL_CURSOR) {
            let addresses = self.panes.view.addresses(debugger.machine(), self.panes.cursor);
            debugger.travel(&Motion::Until(addresses), command != UNTIL_CURSOR, &mut front)
        } else {
            debugger.execute(command, &mut front)
        };
        let panes = &mut self.panes;
        panes.message = match reply {
            Err(problem) => format!("error: {problem}"),
            Ok(Reply::Quit) => return self.is_done = true,
            Ok(Reply::Text(text)) if text.lines().count() > 8 => return panes.page = text,
            Ok(Reply::Text(text)) => text,
            Ok(Reply::Memory { address, .. }) => return panes.memory = address,
            Ok(Reply::Moved(halt)) => {
                (self.last_command, panes.before) = (command.to_owned(), before);
                // The cursor stays on its line while `u` waits for input.
                if halt != Halt::NeedsLine || !command.ends_with(UNTIL_CURSOR) {
                    panes.follow(debugger);
                }
                panes.entry = (halt == Halt::NeedsLine).then(|| Entry { is_input: true, text: String::new() });
                let reason = describe::halt(&halt, debugger.machine());
                files.news(debugger).into_iter().chain(reason).collect::<Vec<_>>().join("\n")
            }
        };
    }
}

/// A command that only a key gives.
const UNTIL_CURSOR: &str = "\0until the cursor";

struct Terminal {
    canvas: Canvas,
    keys: Keys,
    /// A signal from outside, which ends the debugger. Ctrl-C is only a key here.
    interrupt: Arc<AtomicBool>,
}

impl Terminal {
    fn draw(&mut self, panes: &mut Panes, debugger: &Debugger) -> io::Result<()> {
        self.canvas.draw(|frame| panes.render(debugger, frame)).map(drop)
    }
}

/// The screen while the program runs.
struct Running<'a> {
    terminal: &'a mut Terminal,
    panes: Panes,
    drawn: Instant,
    /// With the host's time when the run started, and the real time then.
    pace: Option<(Pace, Duration)>,
}

impl Running<'_> {
    /// The characters typed within `patience`; `None` if the program is to pause.
    fn listen(&mut self, patience: Duration) -> Option<String> {
        let (mut typed, start) = (String::new(), Instant::now());
        loop {
            let left = patience.saturating_sub(start.elapsed());
            match self.terminal.keys.next(left.min(FRAME)).ok()? {
                _ if self.terminal.interrupt.load(Ordering::Relaxed) => return None,
                Some(Input::Interrupt) => return None,
                Some(Input::Key(key)) => typed.extend(screen::character_of(key)),
                None if left.is_zero() => return Some(typed),
                Some(Input::Resized) | None => {}
            }
        }
    }
}

impl Front for Running<'_> {
    fn is_interrupted(&mut self) -> bool {
        self.listen(Duration::ZERO).is_none()
    }

    fn attend(&mut self, debugger: &Debugger) -> Request {
        let machine = debugger.machine();
        let mut delay = if machine.waits_for_key() { FRAME } else { Duration::ZERO };
        if let Some((pace, slept)) = &mut self.pace {
            let new_sleep = debugger.host().slept().saturating_sub(std::mem::replace(slept, debugger.host().slept()));
            delay = delay.max(pace.delay(machine.instructions()) + new_sleep);
        }
        if self.drawn.elapsed() + delay >= FRAME {
            self.panes.message = "running; Ctrl-C pauses".to_owned();
            self.panes.follow(debugger);
            self.drawn = Instant::now();
            let _ = self.terminal.draw(&mut self.panes, debugger);
        }
        let Some(typed) = self.listen(delay) else { return Request::Halt };
        let held = machine.digital_lab().map(|(_, held)| held);
        let pad = held.and_then(|held| typed.chars().rev().find_map(|key| screen::displays::pad_key(key, held)));
        let keys =
            (machine.has_keyboard() && !typed.is_empty()).then(|| Edit::Input { bytes: typed.into(), echo: false });
        Request::Edits(keys.into_iter().chain(pad.map(Edit::Hold)).collect())
    }
}

pub fn run(
    debugger: &mut Debugger,
    files: &mut Files,
    bitmap: Option<Bitmap>,
    speed: Option<NonZeroU64>,
) -> CommandResult {
    let (interrupt, keys) = (terminal::interrupt_flag(), Keys::grab().map_err(screen::failure)?);
    let mut terminal = Terminal { canvas: keys.canvas().map_err(screen::failure)?, keys, interrupt };
    let mut controls = Controls::new(debugger, bitmap);
    controls.panes.true_colour = screen::displays::has_true_colour();
    while !controls.is_done {
        terminal.draw(&mut controls.panes, debugger).map_err(screen::failure)?;
        let input = loop {
            if terminal.interrupt.load(Ordering::Relaxed) {
                return Err(Failure::reported(Status::Interrupted));
            }
            if let Some(input) = terminal.keys.next(4 * FRAME).map_err(screen::failure)? {
                break input;
            }
        };
        match input {
            Input::Resized => {}
            Input::Interrupt => {
                controls.panes.entry = None;
                controls.panes.message = "the program is not running; q quits".to_owned();
            }
            Input::Key(key) => {
                let Some(command) = controls.press(key, debugger) else { continue };
                let pace =
                    speed.map(|speed| (Pace::new(speed, debugger.machine().instructions()), debugger.host().slept()));
                let terminal = &mut terminal;
                controls.obey(&command, debugger, files, |panes| Running {
                    terminal,
                    panes,
                    drawn: Instant::now(),
                    pace,
                });
            }
        }
    }
    Ok(0)
}
