//! The handlers, and the loop that starts them.
//!
//! A [`Cursor`] always points into the slots of the running cache. It starts there. It advances only past an
//! instruction that was executed, and the guard slots hold none. A direct jump has a handler only if its target has a
//! slot, and the target of an indirect one is looked up. Nothing else uses the slots during a run.

#![allow(unsafe_code)]

use std::marker::PhantomData;

use super::select::{KINDS, delay_slot_handlers};
use super::{Exit, Reason, Run};
use crate::isa::register::{JUMP_TARGET, RA};
use crate::isa::{Kind, Op};
use crate::machine::code::{GUARD_SLOTS, Slot};
use crate::machine::execute::{Flow, execute};
use crate::machine::fault::Exception;
use crate::machine::memory::window::View;
use crate::machine::registers::Registers;

const SLOT: isize = size_of::<Slot>() as isize;
const _: () = assert!(size_of::<Slot>().is_power_of_two());
/// Handlers return to the loop after about this many instructions, so the stack stays small even where a call is
/// not turned into a jump.
const CHAIN: u64 = 4096;

/// The `usize` is the deadline: the address of the slot at which the budget would run out if nothing jumped. A jump
/// moves it along, so straight-line code counts nothing.
pub type Handler = fn(Cursor, &mut Registers, View, usize, &mut Chain);

// SAFETY: a slot is integers, an op whose kind 0 exists, and an optional function pointer, for which 0 is `None`.
unsafe impl bytemuck::Zeroable for Slot {}

#[derive(Clone, Copy)]
pub struct Cursor(*mut Slot);

impl Cursor {
    #[inline(always)]
    fn slot(&self) -> &Slot {
        // SAFETY: a cursor points into the slots; see the module's comment.
        unsafe { &*self.0 }
    }

    #[inline(always)]
    fn count_jump(self) {
        // SAFETY: a cursor points into the slots, and no reference to this one is in use.
        unsafe { (*self.0).taken += 1 };
    }

    #[inline(always)]
    fn offset(self, bytes: isize) -> Self {
        Self(self.0.wrapping_byte_offset(bytes))
    }

    /// The instructions that remain of the budget, before this one.
    #[inline(always)]
    fn budget_left(self, deadline: usize) -> i64 {
        (deadline.wrapping_sub(self.0.addr()) as isize >> SLOT.ilog2()) as i64
    }
}

/// What handlers share and seldom need.
pub struct Chain<'a, 'r> {
    run: &'a mut Run<'r>,
    first: Cursor,
    /// The instruction count at the deadline.
    due: u64,
    /// Where the chain ended, and why; with no reason it goes on.
    ended: (Cursor, usize, Option<Reason>),
}

impl Chain<'_, '_> {
    #[inline(always)]
    fn index(&self, at: Cursor) -> usize {
        (at.0.addr() - self.first.0.addr()) / SLOT as usize
    }

    #[inline(always)]
    fn address(&self, at: Cursor) -> u32 {
        self.run.cache.address(self.index(at))
    }
}

/// Runs from slot `index`.
pub fn run(run: &mut Run, index: usize, registers: &mut Registers, mut memory: View) -> Exit {
    assert!(index < run.cache.slots.len() - GUARD_SLOTS);
    run.cache.arrivals[index] += 1;
    let (first, start, end) = (Cursor(run.cache.slots.as_mut_ptr()), run.now, run.now + run.budget);
    let (mut at, mut now) = (first.offset(index as isize * SLOT), start);
    let mut chain = Chain { run, first, due: 0, ended: (at, 0, None) };
    let reason = loop {
        let Some(handler) = at.slot().handler else { break Reason::Unusual };
        chain.due = end.min(now + CHAIN);
        let deadline = at.0.addr().wrapping_add_signed((chain.due as i64 - now as i64) as isize * SLOT);
        handler(at, registers, memory.reborrow(), deadline, &mut chain);
        let (cursor, deadline, reason) = chain.ended;
        (at, now) = (cursor, chain.due.wrapping_add_signed(-cursor.budget_left(deadline)));
        match reason {
            Some(Reason::BudgetSpent) if now < end => {}
            Some(reason) => break reason,
            None => {}
        }
    };
    let pc = if let Reason::Left { .. } = reason {
        registers[JUMP_TARGET]
    } else {
        let index = chain.index(at);
        chain.run.cache.arrivals[index] -= 1;
        chain.address(at)
    };
    Exit { executed: now - start, pc, reason }
}

/// What is fixed for a whole program.
pub trait Mode {
    const DELAY: bool;
    const BIG_ENDIAN: bool = false;
    /// Slots between a jump and the instruction that would have followed it.
    const SPAN: isize = if Self::DELAY { 2 } else { 1 };
}

/// The kind that a handler is specialised for, if any.
pub trait Which {
    const KIND: Option<Kind>;
}

/// How a handler goes on to the next slot.
pub trait Next {
    fn go(at: Cursor, registers: &mut Registers, memory: View, deadline: usize, chain: &mut Chain);
}

/// Through that slot's handler.
pub struct Dispatch;

impl Next for Dispatch {
    #[inline(always)]
    fn go(at: Cursor, registers: &mut Registers, memory: View, deadline: usize, chain: &mut Chain) {
        // Without optimisation each call would take a large frame, so there the loop makes them all.
        match at.slot().handler.filter(|_| !cfg!(debug_assertions)) {
            Some(handler) => handler(at, registers, memory, deadline, chain),
            None => chain.ended = (at, deadline, None),
        }
    }
}

/// By executing it as `K`, and going on by `N`.
pub struct Execute<M, K, N>(PhantomData<(M, K, N)>);

#[inline(always)]
fn execute_at<M: Mode, K: Which>(
    at: Cursor,
    registers: &mut Registers,
    memory: &mut View,
    chain: &Chain,
) -> Result<Flow, Exception> {
    let op: &Op = &at.slot().op;
    execute(K::KIND.unwrap_or(op.kind), M::BIG_ENDIAN, op, registers, memory, || {
        chain.address(at).wrapping_add(4 * M::SPAN as u32)
    })
}

impl<M: Mode, K: Which, N: Next> Next for Execute<M, K, N> {
    #[inline(always)]
    fn go(at: Cursor, registers: &mut Registers, mut memory: View, deadline: usize, chain: &mut Chain) {
        match execute_at::<M, K>(at, registers, &mut memory, chain) {
            Ok(Flow::Next) => N::go(at.offset(SLOT), registers, memory, deadline, chain),
            Ok(Flow::System) | Err(_) => {
                std::hint::cold_path();
                chain.ended = (at, deadline, Some(Reason::Unusual));
            }
            Ok(_) if M::DELAY => {
                let handlers: &[Handler; KINDS] = &const { delay_slot_handlers::<M>() };
                handlers[at.offset(SLOT).slot().op.kind as usize](at, registers, memory, deadline, chain)
            }
            Ok(Flow::Jump) => jump::<M>(at, registers, memory, deadline, chain),
            Ok(Flow::Call | Flow::TailJump) => call::<M>(at, registers, memory, deadline, chain),
            Ok(Flow::JumpThrough | Flow::CallThrough) => jump_through::<M>(at, registers, memory, deadline, chain),
        }
    }
}

/// Executes the delay slot of the taken jump at `at` as `K`, then completes the jump.
pub fn delay_slot<M: Mode, K: Which>(
    at: Cursor,
    registers: &mut Registers,
    mut memory: View,
    deadline: usize,
    chain: &mut Chain,
) {
    let is_done = matches!(execute_at::<M, K>(at.offset(SLOT), registers, &mut memory, chain), Ok(Flow::Next));
    match Flow::when_taken(at.slot().op.kind) {
        flow if !is_done => chain.ended = (at.offset(SLOT), deadline, Some(Reason::InDelaySlot(flow))),
        Flow::Jump => jump::<M>(at, registers, memory, deadline, chain),
        Flow::Call | Flow::TailJump => call::<M>(at, registers, memory, deadline, chain),
        _ => jump_through::<M>(at, registers, memory, deadline, chain),
    }
}

#[inline(always)]
fn jump_to<M: Mode>(
    target: Cursor,
    at: Cursor,
    registers: &mut Registers,
    memory: View,
    deadline: usize,
    chain: &mut Chain,
) {
    at.count_jump();
    let skipped = target.0.addr().wrapping_sub(at.offset(M::SPAN * SLOT).0.addr());
    let (at, deadline) = (target, deadline.wrapping_add(skipped));
    if (deadline.wrapping_sub(at.0.addr()) as isize) < 0 {
        std::hint::cold_path();
        chain.ended = (at, deadline, Some(Reason::BudgetSpent));
    } else {
        Dispatch::go(at, registers, memory, deadline, chain);
    }
}

#[inline(always)]
fn jump<M: Mode>(at: Cursor, registers: &mut Registers, memory: View, deadline: usize, chain: &mut Chain) {
    jump_to::<M>(Cursor(at.0.with_addr(at.slot().target)), at, registers, memory, deadline, chain);
}

/// Tells the record of calls about the jump at `at`. Inlined, its locals would keep handlers from ending in a jump.
#[inline(never)]
fn follow<M: Mode>(at: Cursor, target: u32, deadline: usize, chain: &mut Chain) {
    let (op, link) = (at.slot().op, chain.address(at).wrapping_add(4 * M::SPAN as u32));
    let now = chain.due.wrapping_add_signed(M::SPAN as i64 - at.budget_left(deadline));
    match (&mut chain.run.calls, op.kind) {
        (None, _) => {}
        (Some(calls), Kind::Jr) => calls.jump_through(op.s == RA, target, now),
        (Some(calls), Kind::TailJump) => calls.tail_jump(target, now),
        (Some(calls), _) => calls.call(target, link, now),
    }
}

#[inline(never)]
fn call<M: Mode>(at: Cursor, registers: &mut Registers, memory: View, deadline: usize, chain: &mut Chain) {
    if chain.run.calls.is_some() {
        follow::<M>(at, chain.address(at).wrapping_add(at.slot().op.imm), deadline, chain);
    }
    jump::<M>(at, registers, memory, deadline, chain);
}

#[inline(never)]
fn jump_through<M: Mode>(at: Cursor, registers: &mut Registers, memory: View, deadline: usize, chain: &mut Chain) {
    let (from, target) = (chain.index(at), registers[JUMP_TARGET]);
    if chain.run.calls.is_some() {
        follow::<M>(at, target, deadline, chain);
    }
    // A jump to the instruction just fetched is one that MARS's tools miss.
    match chain.run.cache.index(target).filter(|&index| index != from + usize::from(M::DELAY)) {
        Some(index) => {
            chain.run.cache.arrivals[index] += 1;
            chain.run.cache.stepped[index].landings += 1;
            jump_to::<M>(chain.first.offset(index as isize * SLOT), at, registers, memory, deadline, chain);
        }
        None => {
            at.count_jump();
            chain.ended = (at.offset(M::SPAN * SLOT), deadline, Some(Reason::Left { from: chain.address(at) }));
        }
    }
}
