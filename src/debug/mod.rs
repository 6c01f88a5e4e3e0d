//! The debugger, without its screen: commands go in as text, and replies come out.

pub mod command;
pub mod describe;
mod expression;
mod lines;
mod motion;
mod points;
#[cfg(test)]
pub mod tests;
mod timeline;
pub mod view;

use tharsis_syscalls::MemoryHost;

use describe::Naming;
pub use motion::{Halt, Motion};
use points::{Points, Trigger};
pub use timeline::Edit;
use timeline::Timeline;

use crate::machine::Machine;
use crate::program::source::FileId;

/// Whoever gave the command, asked every few milliseconds while the program runs.
pub trait Front {
    fn is_interrupted(&mut self) -> bool;

    /// Called only while the program runs forwards.
    fn attend(&mut self, _: &Debugger) -> Request {
        if self.is_interrupted() { Request::Halt } else { Request::None }
    }
}

pub enum Request {
    None,
    Halt,
    /// What has been typed. Even if that is nothing, someone is there to type.
    Edits(Vec<Edit>),
}

pub enum Reply {
    Text(String),
    Moved(Halt),
    Memory { address: u32, words: u32 },
    Quit,
}

pub struct Debugger {
    timeline: Timeline,
    points: Points,
    max_steps: u64,
    /// The instruction count at which the program is known to end, and its status.
    end: Option<(u64, i32)>,
    /// What the syscall that waits for input has printed.
    question: Vec<u8>,
}

impl Debugger {
    pub fn new(machine: Machine, host: MemoryHost, max_steps: Option<u64>) -> Self {
        let (timeline, max_steps) = (Timeline::new(machine, host), max_steps.unwrap_or(u64::MAX));
        Self { timeline, points: Points::default(), max_steps, end: None, question: Vec::new() }
    }

    pub fn machine(&self) -> &Machine {
        &self.timeline.machine
    }

    pub fn host(&self) -> &MemoryHost {
        &self.timeline.host
    }

    /// What the console shows, in two parts.
    pub fn console(&self) -> [&[u8]; 2] {
        [self.timeline.host.output(), &self.question]
    }

    /// The program's status, if it stands at its end.
    pub fn exit_status(&self) -> Option<i32> {
        self.end.filter(|&(time, _)| time == self.timeline.now()).map(|(_, status)| status)
    }

    /// The file that a bare line number refers to.
    fn file(&self) -> Option<FileId> {
        let program = &self.machine().program;
        let current = lines::line_at(program, self.machine().pc).map(|line| line.file);
        current.or(program.sources.files().next().map(|(file, _)| file))
    }

    /// The breakpoints and watchpoints, a line each.
    pub fn points(&self, naming: Naming) -> impl Iterator<Item = String> {
        self.points.list.iter().map(move |point| describe::point(point, self.machine(), naming))
    }

    /// Sets a breakpoint at `addresses`, or removes those that are there.
    pub fn toggle_breakpoint(&mut self, addresses: Vec<u32>) -> String {
        let machine = &mut self.timeline.machine;
        if addresses.is_empty() {
            return "there is no instruction here or further down".to_owned();
        }
        match self.points.remove(|point| point.addresses().iter().any(|address| addresses.contains(address)), machine) {
            0 => describe::point(self.points.add(Trigger::Break { addresses }, None, machine), machine, Naming::ByPath),
            _ => "breakpoint removed".to_owned(),
        }
    }

    pub fn travel(&mut self, motion: &Motion, backwards: bool, front: &mut dyn Front) -> Result<Reply, String> {
        self.question.clear();
        self.perform(motion, backwards, front).map(Reply::Moved)
    }

    fn edit(&mut self, edit: Edit) {
        self.end = None;
        self.timeline.edit(edit);
    }

    fn restart(&mut self) -> Reply {
        self.question.clear();
        self.timeline.restart();
        self.end = None;
        Reply::Moved(Halt::Start)
    }
}
