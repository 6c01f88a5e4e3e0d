//! Decoded instructions and their counters.
//!
//! The fast path counts only the jumps that end a block. What flows into an instruction must flow out again, so
//! [`CodeCache::counts`] derives every instruction's count from those afterwards.

use std::num::NonZeroU32;
use std::ops::AddAssign;

use bytemuck::Zeroable;

use super::calls::Calls;
use super::interpreter::{self, Handler, Variant};
use crate::isa::{Kind, Op};
use crate::program::{Code, Program};

/// What the fast path needs of an instruction.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct Slot {
    /// A stand-in where the fast path does something more or less than the instruction.
    pub op: Op,
    /// How often the fast path jumped from here.
    pub taken: u64,
    /// `None` sends execution to the single-stepping path.
    pub handler: Option<Handler>,
    /// For a direct jump, the host address of its target's slot. A loop waits for this load, and would for a sum too.
    pub target: usize,
}

/// Executions of one instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Zeroable)]
pub struct Tally {
    pub executed: u64,
    /// Those that jumped.
    pub taken: u64,
    /// Those that MARS's tools miss, because the fetch before was from the same address.
    pub repeated: u64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        self.executed += more.executed;
        self.taken += more.taken;
        self.repeated += more.repeated;
    }
}

/// What the single-stepping path needs of an instruction.
#[derive(Clone, Copy, Zeroable)]
pub struct Stepped {
    pub op: Op,
    pub tally: Tally,
    /// How often an indirect jump has come here, as a hint to the compiler.
    pub landings: u64,
    /// The way into compiled code, if there is one here.
    pub link: Option<NonZeroU32>,
}

pub struct CodeCache {
    pub start: u32,
    variant: Variant,
    /// One for each word, then two that are never anything but unusual. They never move.
    pub(super) slots: Box<[Slot]>,
    /// Fast-path arrivals that no direct jump explains, less departures that no jump explains.
    pub(super) arrivals: Vec<i64>,
    pub(super) stepped: Vec<Stepped>,
    /// The slots that are decoded. Nothing flows through the others.
    decoded: Vec<u32>,
    /// No more instructions than this can run between two jumps.
    pub longest_run: u64,
}

pub const GUARD_SLOTS: usize = 2;

impl CodeCache {
    pub fn new(code: &Code, program: &Program) -> Self {
        let always_jumps =
            |word: &Option<u32>| word.is_none_or(|word| matches!(word >> 26, 2 | 3) || word & 0xfc1f_ffff == 8);
        let length = code.words.len() + GUARD_SLOTS;
        Self {
            start: code.start,
            variant: match program.delayed_branching {
                _ if program.is_big_endian() => Variant::BigEndian,
                true => Variant::Delayed,
                false => Variant::Plain,
            },
            slots: bytemuck::zeroed_slice_box(length),
            arrivals: vec![0; length],
            stepped: bytemuck::zeroed_vec(length),
            decoded: Vec::new(),
            longest_run: code.words.split(always_jumps).map(<[_]>::len).max().unwrap_or(0) as u64 + 2,
        }
    }

    #[inline]
    pub fn index(&self, address: u32) -> Option<usize> {
        // Rotation turns an unaligned offset into one that is far too large.
        let index = address.wrapping_sub(self.start).rotate_right(2) as usize;
        (index < self.slots.len() - GUARD_SLOTS).then_some(index)
    }

    #[inline]
    pub fn address(&self, index: usize) -> u32 {
        self.start.wrapping_add(4 * index as u32)
    }

    /// Decodes from `index` through the next jump or branch and the instruction after it.
    pub fn decode_from(&mut self, mut index: usize, program: &Program, calls: Option<&Calls>) {
        let mut last = false;
        while self.slots.get(index).is_some_and(|slot| slot.op.kind == Kind::Undecoded) {
            let address = self.address(index);
            let op = program.op_at(address).filter(|_| self.index(address).is_some());
            self.stepped[index].op = op.unwrap_or(Op::bare(Kind::Unusual));
            self.install(index, self.fast_form(self.stepped[index].op, address, program, calls));
            self.decoded.push(index as u32);
            if last || op.is_none() {
                break;
            }
            last = self.stepped[index].op.kind.is_transfer();
            index += 1;
        }
    }

    /// Sets a slot's op, target and handler, and the handler of the slot before, which may cover both.
    fn install(&mut self, index: usize, op: Op) {
        self.slots[index].op = op;
        let target = self.stepped[index].op.target(self.address(index)).and_then(|target| self.index(target));
        self.slots[index].target = target.map_or(0, |target| self.slots.as_ptr().wrapping_add(target).addr());
        for index in index.saturating_sub(1)..=index {
            let next = self.slots.get(index + 1).map_or(Kind::Unusual, |next| next.op.kind);
            let handler = interpreter::handler(self.variant, self.slots[index].op.kind, next);
            self.slots[index].handler = handler.filter(|_| self.stepped[index].link.is_none());
        }
    }

    /// The interpreter stops at a slot that has a link, so that compiled code can take over.
    pub fn set_link(&mut self, index: usize, link: Option<NonZeroU32>) {
        if std::mem::replace(&mut self.stepped[index].link, link) != link {
            self.install(index, self.slots[index].op);
        }
    }

    /// The interpreter's safety rests on this: a jump keeps its kind only if its target has a slot.
    fn fast_form(&self, op: Op, address: u32, program: &Program, calls: Option<&Calls>) -> Op {
        let unusual = Op::bare(Kind::Unusual);
        let last_fetch = if program.delayed_branching { address.wrapping_add(4) } else { address };
        let jumps_in_delay_slot = || program.op_at(last_fetch).is_none_or(|next| next.kind.is_transfer());
        if op.kind.is_transfer()
            && program.delayed_branching
            && (jumps_in_delay_slot() || program.is_likely_branch(address))
        {
            return unusual;
        }
        match (op.kind, op.target(address)) {
            (_, Some(target)) if target == last_fetch || self.index(target).is_none() => unusual,
            (Kind::J, Some(target)) if is_tail_jump(address, target, calls) => Op { kind: Kind::TailJump, ..op },
            (kind, Some(target)) if !kind.is_call() && is_tail_jump(address, target, calls) => unusual,
            _ if calls.is_some_and(|calls| calls.is_entry(address.wrapping_add(4)))
                && falls_into_next(address, op, program) =>
            {
                unusual
            }
            (Kind::Sub | Kind::Subu, _) if op.may_lower_stack() => Op { kind: Kind::StackSub, ..op },
            _ if op.may_lower_stack() => Op { kind: Kind::StackAdd, ..op },
            _ => op,
        }
    }

    /// Takes a rewritten or trapped instruction off the fast path. Its counts so far stay with the old one.
    pub fn retire(&mut self, index: usize, program: &Program, calls: Option<&Calls>) {
        self.decode_from(index, program, calls);
        self.install(index, Op::bare(Kind::Unusual));
    }

    /// Undoes `retire` for an instruction that was not rewritten after all.
    pub fn reinstate(&mut self, index: usize, program: &Program, calls: Option<&Calls>) {
        self.install(index, self.fast_form(self.stepped[index].op, self.address(index), program, calls));
    }

    /// The tally of each instruction that has run, by index.
    pub fn counts(&self, delayed_branching: bool) -> impl Iterator<Item = (usize, Tally)> {
        let mut decoded = self.decoded.clone();
        decoded.sort_unstable();
        let mut changes: Vec<i64> = decoded.iter().map(|&index| self.arrivals[index as usize]).collect();
        let mut change = |index: usize, amount: i64| {
            decoded.binary_search(&(index as u32)).into_iter().for_each(|place| changes[place] += amount)
        };
        for index in decoded.iter().map(|&index| index as usize).filter(|&index| self.slots[index].taken > 0) {
            let (taken, target) = (self.slots[index].taken as i64, self.stepped[index].op.target(self.address(index)));
            change(index + 1 + usize::from(delayed_branching), -taken);
            target.and_then(|target| self.index(target)).into_iter().for_each(|target| change(target, taken));
        }
        let (mut flow, mut next) = (0, 0);
        decoded.into_iter().zip(changes).filter_map(move |(index, change)| {
            (flow, next) = (if index == next { flow + change } else { change }, index + 1);
            let (index, mut tally) = (index as usize, self.stepped[index as usize].tally);
            tally += Tally { executed: flow as u64, taken: self.slots[index].taken, repeated: 0 };
            (tally.executed > 0).then_some((index, tally))
        })
    }
}

/// Whether the instruction after `op` always comes next. If that one starts a procedure, it is entered without a call.
pub fn falls_into_next(address: u32, op: Op, program: &Program) -> bool {
    let in_delay_slot = || program.op_at(address.wrapping_sub(4)).is_some_and(|before| before.kind.is_transfer());
    !(op.kind.is_transfer() || program.delayed_branching && in_delay_slot())
}

/// A jump back to the start of its own procedure is a loop.
pub fn is_tail_jump(address: u32, target: u32, calls: Option<&Calls>) -> bool {
    const LONGEST_LOOP: u32 = 1 << 14;
    calls.is_some_and(|calls| {
        let passes_another = || (target..=address).step_by(4).skip(1).any(|between| calls.is_entry(between));
        calls.is_entry(target) && (address.wrapping_sub(target) > LONGEST_LOOP || passes_another())
    })
}
