//! Compiles hot regions with Cranelift, and leaves everything unusual to the other engines.
//!
//! `policy` picks the instructions, `graph` makes blocks of them, `counting` and `pinning` plan the counters and the
//! host registers, `emit` writes the code with the help of the modules for each kind of instruction, and `native` runs it.

mod access;
mod cells;
mod counting;
mod cycles;
mod emit;
mod float;
mod following;
mod graph;
mod integer;
mod native;
mod pinning;
mod policy;
mod review;

use std::num::NonZeroU32;

use cells::Shared;
use counting::{Counting, Departure};
use emit::Exit;
use graph::{Action, Graph};
use native::Native;
use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::Calls;
use super::float::flushes_to_zero;
use super::memory::Memory;
use super::registers::Registers;
use super::{Engine, Machine, Tally};
use crate::isa::register::{JUMP_TARGET, SOFT_FLOAT};
use crate::program::Program;

/// What stays true for as long as compiled code lives.
pub struct Facts<'a> {
    program: &'a Program,
    memory: &'a Memory,
    calls: Option<&'a Calls>,
    float_mode: FloatMode,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum FloatMode {
    Host,
    HostFlushingToZero,
    Software,
}

impl FloatMode {
    fn of(registers: &Registers) -> Self {
        match registers[SOFT_FLOAT] {
            0 if flushes_to_zero(registers) => Self::HostFlushingToZero,
            0 => Self::Host,
            _ => Self::Software,
        }
    }
}

struct Region {
    native: Native,
    graph: Graph,
    counting: Counting,
    exits: Vec<Exit>,
    /// By edge, by block and by exit.
    counters: Vec<u64>,
    entered: Vec<u64>,
    left: Vec<u64>,
    /// The mode that it was compiled for, if that matters to it.
    float_mode: Option<FloatMode>,
    /// How far past its fuel a run can go.
    overrun: u64,
}

impl Region {
    fn tallies(&self) -> Vec<(u32, Tally)> {
        let departure = |(exit, &count): (&Exit, &u64)| {
            let taken = exit.edge.is_some_and(|edge| self.graph.edges[edge].taken);
            Departure { block: exit.block, executed: exit.executed, taken, count }
        };
        self.counting.tallies(
            &self.graph,
            &self.counters,
            &self.entered,
            self.exits.iter().zip(&self.left).map(departure),
        )
    }
}

/// A way into a region.
#[derive(Clone, Copy)]
struct Entry {
    region: usize,
    block: usize,
    number: u32,
}

#[derive(Default)]
pub struct Jit {
    engine: Engine,
    /// `None` once no entry leads there.
    regions: Vec<Option<Region>>,
    /// A slot's link is an index into these, plus one.
    entries: Vec<Entry>,
    compiled: FxHashSet<u32>,
    compiled_in_all: usize,
    /// The counts of regions that are gone.
    retired: FxHashMap<u32, Tally>,
    /// The counts at the last compilation: in all, and outside compiled code.
    earlier: FxHashMap<u32, (Tally, u64)>,
    /// Estimated nanoseconds since then that were not spent in compiled code, and the part spent between regions.
    lost: u64,
    chained: u64,
    next_review: u64,
}

impl Jit {
    pub fn new(engine: Engine) -> Self {
        let next_review = if engine == Engine::Auto { policy::FIRST_REVIEW } else { u64::MAX };
        Self { engine, next_review, ..Self::default() }
    }

    /// Compiles whatever has run, after every few instructions.
    #[cfg(test)]
    pub fn impatient() -> Self {
        Self { next_review: review::IMPATIENT_REVIEW, ..Self::new(Engine::Jit) }
    }

    /// How many instructions the interpreter may run before the next review.
    pub fn patience(&self) -> u64 {
        self.next_review.saturating_sub(self.lost) / policy::INTERPRETING + 1
    }

    pub fn note_interpreted(&mut self, instructions: u64) {
        self.lost += instructions * policy::INTERPRETING;
    }

    pub fn holds(&self, address: u32) -> bool {
        self.compiled.contains(&address)
    }

    /// What compiled code has executed, by address. An address may come more than once.
    pub fn tallies(&self) -> impl Iterator<Item = (u32, Tally)> {
        self.regions
            .iter()
            .flatten()
            .flat_map(Region::tallies)
            .chain(self.retired.iter().map(|(&address, &tally)| (address, tally)))
    }

    /// The entry for `link`, if its region may run now and stay within `room` instructions.
    fn usable(&self, link: Option<NonZeroU32>, room: u64, mode: FloatMode) -> Option<(Entry, u64)> {
        let entry = self.entries[link?.get() as usize - 1];
        let region =
            self.regions[entry.region].as_ref().filter(|region| region.float_mode.is_none_or(|own| own == mode))?;
        Some((entry, room.checked_sub(region.overrun)?))
    }
}

impl Machine {
    /// Runs compiled code from slot `index` of the user text, if there is any. Says whether the fast path may go on
    /// without a single step first.
    #[inline]
    pub(super) fn run_compiled(&mut self, index: usize, limit: u64, slice_end: u64) -> Option<bool> {
        self.review_if_due(index);
        let mode = FloatMode::of(&self.registers);
        let (mut entry, mut room) =
            self.jit.usable(self.caches[0].stepped[index].link, limit - self.instructions, mode)?;
        self.jit.lost += policy::CROSSING;
        loop {
            let region = self.jit.regions[entry.region].as_mut()?;
            let (start, fuel) = (self.instructions, room.min(slice_end - self.instructions) as i64);
            let due = start + fuel as u64;
            region.entered[entry.block] += 1;
            if let Some(calls) = &self.calls {
                self.registers.shared[Shared::Since as usize] = due - calls.since;
            }
            let (memory, held_fuel) = (&mut self.memory.view(), fuel + region.counting.excess[entry.block]);
            let number = region.native.call(
                &mut self.registers,
                memory,
                &mut region.counters,
                self.calls.as_mut(),
                entry.number,
                held_fuel,
            );
            region.left[number] += 1;

            let (exit, shared) = (region.exits[number], self.registers.shared);
            let (block, edge) = (&region.graph.blocks[exit.block], exit.edge.map(|edge| &region.graph.edges[edge]));
            let fuel = shared[Shared::Fuel as usize] as i64 - region.counting.excess[exit.block] - exit.executed as i64;
            self.instructions = due.wrapping_add_signed(-fuel);
            self.pc =
                edge.map_or(block.address_of(exit.executed), |edge| edge.target.unwrap_or(self.registers[JUMP_TARGET]));
            if let Some(calls) = &mut self.calls {
                calls.since = due.wrapping_sub(shared[Shared::Since as usize]);
                match edge.map_or(Action::None, |edge| edge.action) {
                    Action::None => {}
                    Action::Call { link } => calls.call(self.pc, link, self.instructions),
                    Action::TailJump => calls.tail_jump(self.pc, self.instructions),
                    Action::Through { ra } => calls.jump_through(ra, self.pc, self.instructions),
                }
            }
            if self.instructions > start {
                self.last_fetch = None;
            }
            let Some(edge) = edge else { return Some(false) };
            self.last_jump = block.jump.filter(|_| edge.taken).map(|jump| block.address_of(jump)).or(self.last_jump);
            self.last_fetch = Some(block.address_of(edge.executed - 1));
            let cache = &mut self.caches[0];
            let Some(index) = cache.index(self.pc).filter(|_| self.last_fetch != Some(self.pc)) else {
                return Some(false);
            };
            cache.stepped[index].landings += u64::from(edge.target.is_none());
            let next = self.jit.usable(cache.stepped[index].link, limit - self.instructions, mode);
            let Some(next) = next.filter(|_| self.instructions < slice_end && self.jit.lost < self.jit.next_review)
            else {
                return Some(true);
            };
            (entry, room) = next;
            self.jit.lost += policy::CHAINING;
            self.jit.chained += policy::CHAINING;
        }
    }
}
