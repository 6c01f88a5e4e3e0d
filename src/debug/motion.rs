//! Stepping and running, in both directions.

use std::collections::VecDeque;

use super::lines::starts_line;
use super::points::Hit;
use super::{Debugger, Front, Request};
use crate::machine::Machine;
use crate::machine::fault::{Cause, Stop};

/// How far back the first look goes, and the longest that one look may be.
const FIRST_WINDOW: u64 = 64;
const LONGEST_WINDOW: u64 = 1 << 26;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Motion {
    Instructions(u64),
    Lines(u64),
    /// Lines, running through any call.
    Over(u64),
    Out,
    Continue,
    Until(Vec<u32>),
}

/// Why a motion ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Halt {
    Arrived,
    Point(Hit),
    Start,
    Ended(i32),
    /// The explanation. The machine stands before the instruction to blame.
    Failed(String),
    NeedsLine,
    NeedsKey,
    Interrupted,
}

/// Where a motion is to end.
struct Goal<'a> {
    /// Only at these addresses; `None` for anywhere, which takes single steps.
    traps: Option<&'a [u32]>,
    holds: &'a dyn Fn(&Machine) -> bool,
    /// How many times it must hold.
    count: u64,
    /// The instruction count beyond which the motion does not go.
    bound: Option<u64>,
}

impl<'a> Goal<'a> {
    const NOWHERE: Self = Self { traps: Some(&[]), holds: &|_| false, count: 1, bound: None };

    fn lines(count: u64) -> Self {
        Self { traps: None, holds: &|machine| starts_line(&machine.program, machine.pc), count, bound: None }
    }

    fn holds_for(&self, machine: &Machine) -> bool {
        self.traps.is_none_or(|traps| traps.contains(&machine.pc)) && (self.holds)(machine)
    }
}

impl Debugger {
    pub(super) fn perform(&mut self, motion: &Motion, backwards: bool, front: &mut dyn Front) -> Result<Halt, String> {
        let now = self.timeline.now();
        Ok(match motion {
            Motion::Instructions(count) => {
                let bound = if backwards { now.checked_sub(*count) } else { Some(now.saturating_add(*count)) };
                self.seek(&Goal { bound, ..Goal::NOWHERE }, backwards, front)
            }
            Motion::Lines(count) => self.seek(&Goal::lines(*count), backwards, front),
            Motion::Over(count) => {
                let mut halts = (0..*count).map(|_| self.step_over(backwards, front));
                halts.find(|halt| *halt != Halt::Arrived).unwrap_or(Halt::Arrived)
            }
            Motion::Out if self.machine().depth() == 0 => {
                return Err("this code was not called by any other".to_owned());
            }
            Motion::Out => self.leave(self.machine().depth() - 1, backwards, front),
            Motion::Continue => self.seek(&Goal::NOWHERE, backwards, front),
            Motion::Until(addresses) => {
                self.seek(&Goal { traps: Some(addresses), holds: &|_| true, ..Goal::NOWHERE }, backwards, front)
            }
        })
    }

    fn step_over(&mut self, backwards: bool, front: &mut dyn Front) -> Halt {
        let depth = self.machine().depth();
        let mut halt = self.seek(&Goal::lines(1), backwards, front);
        while halt == Halt::Arrived && self.machine().depth() > depth {
            halt = self.leave(depth, backwards, front);
            if halt == Halt::Arrived && !starts_line(&self.machine().program, self.machine().pc) {
                halt = self.seek(&Goal::lines(1), backwards, front);
            }
        }
        halt
    }

    /// Runs to where only `depth` calls are open: forwards to the return, or backwards to the call.
    fn leave(&mut self, depth: usize, backwards: bool, front: &mut dyn Front) -> Halt {
        let machine = self.machine();
        let frames = machine.calls.iter().flat_map(|calls| &calls.frames()[..=depth]);
        let offset = if backwards { machine.return_address(0) } else { 0 };
        // A return may skip frames, as `longjmp` does.
        let traps: Vec<u32> = frames.rev().take(8).map(|frame| frame.return_address.wrapping_sub(offset)).collect();
        let holds = |machine: &Machine| machine.depth() <= depth;
        self.seek(&Goal { traps: Some(&traps), holds: &holds, ..Goal::NOWHERE }, backwards, front)
    }

    fn seek(&mut self, goal: &Goal, backwards: bool, front: &mut dyn Front) -> Halt {
        self.timeline.machine.set_traps(self.points.addresses().chain(goal.traps.unwrap_or_default().iter().copied()));
        let stepwise = goal.traps.is_none() || self.points.watch_a_register();
        if backwards { self.seek_backwards(goal, stepwise, front) } else { self.seek_forwards(goal, stepwise, front) }
    }

    fn seek_forwards(&mut self, goal: &Goal, stepwise: bool, front: &mut dyn Front) -> Halt {
        if let Some(status) = self.exit_status() {
            return Halt::Ended(status);
        }
        let (bound, mut remaining) = (goal.bound.unwrap_or(u64::MAX), goal.count);
        self.points.changed(&self.timeline.machine);
        loop {
            let (points, mut hit) = (&mut self.points, None);
            let advanced = self.timeline.advance(bound.min(self.max_steps), stepwise, &mut |machine| {
                hit = points.changed(machine).or_else(|| points.reached(machine));
                remaining -= u64::from(goal.holds_for(machine));
                hit.is_some() || remaining == 0
            });
            match advanced {
                Ok(true) => return hit.map_or(Halt::Arrived, Halt::Point),
                Ok(false) if self.timeline.now() >= bound => return Halt::Arrived,
                Ok(false) if self.timeline.now() >= self.max_steps => return self.stopped(&Stop::StepLimit),
                Ok(false) => {}
                Err(stop) => return self.stopped(&stop),
            }
            let waits_for_key = self.machine().waits_for_key();
            match front.attend(self) {
                Request::Halt => return Halt::Interrupted,
                Request::Edits(edits) => edits.into_iter().for_each(|edit| self.edit(edit)),
                Request::None if waits_for_key => return Halt::NeedsKey,
                Request::None => {}
            }
        }
    }

    /// Leaves the machine where the user can best see why it stopped.
    fn stopped(&mut self, stop: &Stop) -> Halt {
        let (now, explanation) = (self.timeline.now(), self.machine().explain(stop).unwrap_or_default());
        match stop {
            Stop::Exit(_) | Stop::RanOffEnd => {
                let status = if let Stop::Exit(status) = stop { *status } else { 0 };
                self.end = Some((now, status));
                Halt::Ended(status)
            }
            Stop::StepLimit => Halt::Failed(explanation),
            Stop::Interrupted => {
                // A dialog has printed its question, which going back would take off the screen.
                let asked = self.timeline.host.output().to_vec();
                self.timeline.go_to(now - 1);
                self.question = asked[self.timeline.host.output().len()..].to_vec();
                Halt::NeedsLine
            }
            _ => {
                let is_jump = matches!(stop, Stop::Fault(fault) if matches!(fault.cause, Cause::ProgramCounter { .. }));
                let has_delay_slot = is_jump && self.machine().program.delayed_branching;
                self.timeline.go_to(now.saturating_sub(1 + u64::from(has_delay_slot)));
                Halt::Failed(explanation)
            }
        }
    }

    /// Runs ever earlier and longer stretches again, and goes to the last place in them that would have stopped it.
    fn seek_backwards(&mut self, goal: &Goal, stepwise: bool, front: &mut dyn Front) -> Halt {
        let (floor, mut end, mut window, mut remaining) =
            (goal.bound.unwrap_or(0), self.timeline.now(), FIRST_WINDOW, goal.count);
        while end > floor {
            let start = end.saturating_sub(window).max(floor);
            self.timeline.go_to(start);
            self.points.changed(&self.timeline.machine);
            let (mut arrivals, mut hit) = (VecDeque::new(), None);
            let mut note = |points: &mut super::Points, machine: &Machine| {
                let now = machine.instructions();
                // Going backwards, a change is undone on reaching the instruction that made it.
                hit = points.changed(machine).map(|change| (now - 1, change)).or(hit);
                if now < end {
                    hit = points.reached(machine).map(|point| (now, point)).or(hit);
                    arrivals.extend(goal.holds_for(machine).then_some(now));
                    if arrivals.len() as u64 > remaining {
                        arrivals.pop_front();
                    }
                }
                false
            };
            note(&mut self.points, &self.timeline.machine);
            while self.timeline.now() < end {
                if self.timeline.advance(end, stepwise, &mut |machine| note(&mut self.points, machine)).is_err() {
                    break;
                }
                if front.is_interrupted() {
                    self.timeline.go_to(end);
                    return Halt::Interrupted;
                }
            }
            remaining -= arrivals.len() as u64;
            let arrival = arrivals.front().filter(|_| remaining == 0).map(|&time| (time, Halt::Arrived));
            let found = arrival.into_iter().chain(hit.map(|(time, hit)| (time, Halt::Point(hit))));
            if let Some((time, halt)) = found.max_by_key(|&(time, _)| time) {
                self.timeline.go_to(time);
                return halt;
            }
            (end, window) = (start, (16 * window).min(LONGEST_WINDOW));
        }
        self.timeline.go_to(floor);
        if goal.bound.is_some() { Halt::Arrived } else { Halt::Start }
    }
}
