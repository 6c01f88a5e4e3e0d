//! The fast interpreter. It runs ordinary instructions and leaves everything else to the single-stepping path.

#![allow(unsafe_code)]

use super::calls::Calls;
use super::code::{CodeCache, GUARD_SLOTS, Slot};
use super::execute::{Flow, execute};
use super::memory::window::View;
use super::registers::Registers;
use crate::isa::register::RA;

const SLOT: isize = size_of::<Slot>() as isize;

/// Where and why the fast path ended.
pub struct Exit {
    pub executed: u64,
    pub pc: u32,
    pub reason: Reason,
}

pub enum Reason {
    /// The instruction at `pc` needs the single-stepping path.
    Unusual,
    BudgetSpent,
    /// The jump at this address went to `pc`, which the single-stepping path must check.
    Left {
        from: u32,
    },
    /// The jump before `pc` is taken, and its delay slot needs the single-stepping path.
    InDelaySlot(Flow),
}

pub struct Run<'a> {
    pub cache: &'a mut CodeCache,
    pub calls: Option<&'a mut Calls>,
    /// The instruction count at the start.
    pub now: u64,
    /// The run ends at the first jump after this many instructions.
    pub budget: u32,
}

impl Run<'_> {
    #[inline(never)]
    fn follow(&mut self, flow: Flow, jump: usize, target: u32, link: u32, budget_left: isize) {
        let now = self.now.wrapping_add_signed(i64::from(self.budget) - budget_left as i64);
        match (&mut self.calls, flow) {
            (Some(calls), Flow::Call | Flow::CallTo(_)) => calls.call(target, link, now),
            (Some(calls), Flow::TailJump) => calls.tail_jump(target, now),
            (Some(calls), Flow::JumpTo(_)) => calls.jump_through(self.cache.stepped[jump].op.s == RA, target, now),
            _ => {}
        }
    }
}

/// Runs from slot `index`. `DELAY` says whether jumps have delay slots.
#[inline(never)]
pub fn run<const DELAY: bool>(run: &mut Run, index: usize, registers: &mut Registers, mut memory: View) -> Exit {
    assert!(index < run.cache.slots.len() - GUARD_SLOTS);
    // Slots between a jump and the instruction that would have followed it.
    let span: isize = if DELAY { 2 } else { 1 };
    let (first, start) = (run.cache.slots.as_mut_ptr(), run.cache.start);
    let index_of = |slot: *mut Slot| (slot.addr() - first.addr()) / SLOT as usize;
    let address_of = |slot: *mut Slot| start.wrapping_add(4 * index_of(slot) as u32);
    let mut slot = first.wrapping_add(index);
    // The slot at which the budget would run out if nothing jumped. A jump moves it along, so straight-line code
    // counts nothing.
    let mut deadline = slot.addr().wrapping_add_signed(run.budget as isize * SLOT);
    let budget_left = |deadline: usize, slot: *mut Slot| deadline.wrapping_sub(slot.addr()) as isize / SLOT;
    run.cache.arrivals[index] += 1;

    // `slot` always points into `slots`. It starts there. It advances only past an instruction that was executed,
    // and the guard slots hold none. A direct jump is decoded only if its target has a slot, and the target of an
    // indirect one is looked up. Nothing else uses `slots` while this runs.
    macro_rules! execute_at {
        ($slot:expr) => {{
            // SAFETY: the slot is in `slots`, as explained above.
            let op = unsafe { &(*$slot).op };
            execute(op, registers, &mut memory, || address_of($slot).wrapping_add(4 * span as u32))
        }};
    }
    macro_rules! complete_jump {
        ($flow:expr) => {
            if DELAY && execute_at!(slot.wrapping_add(1)) != Ok(Flow::Next) {
                slot = slot.wrapping_add(1);
                break Reason::InDelaySlot($flow);
            }
            // SAFETY: the slot is in `slots`, as explained above.
            unsafe { (*slot).taken += 1 };
        };
    }
    macro_rules! jump_by {
        ($bytes:expr) => {
            deadline = deadline.wrapping_add_signed($bytes - span * SLOT);
            slot = slot.wrapping_byte_offset($bytes);
            if (deadline.wrapping_sub(slot.addr()) as isize) < 0 {
                break Reason::BudgetSpent;
            }
        };
    }
    macro_rules! follow {
        ($flow:expr, $target:expr) => {
            if run.calls.is_some() {
                let link = address_of(slot).wrapping_add(4 * span as u32);
                run.follow($flow, index_of(slot), $target, link, budget_left(deadline, slot) - span);
            }
        };
    }

    let reason = loop {
        // SAFETY: the slot is in `slots`, as explained above.
        let distance = |slot: *mut Slot| unsafe { (*slot).op.imm } as i32;
        match execute_at!(slot) {
            Ok(Flow::Next) => slot = slot.wrapping_add(1),
            Ok(Flow::Jump) => {
                complete_jump!(Flow::Jump);
                let bytes = distance(slot) as isize * (SLOT / 4);
                jump_by!(bytes);
            }
            Ok(flow @ (Flow::Call | Flow::TailJump)) => {
                complete_jump!(flow);
                follow!(flow, address_of(slot).wrapping_add_signed(distance(slot)));
                let bytes = distance(slot) as isize * (SLOT / 4);
                jump_by!(bytes);
            }
            Ok(flow @ (Flow::JumpTo(target) | Flow::CallTo(target))) => {
                complete_jump!(flow);
                follow!(flow, target);
                let last_fetched = index_of(slot) + usize::from(DELAY);
                let Some(index) = run.cache.index(target).filter(|&index| index != last_fetched) else {
                    let executed = (run.budget as isize - budget_left(deadline, slot) + span) as u64;
                    return Exit { executed, pc: target, reason: Reason::Left { from: address_of(slot) } };
                };
                run.cache.arrivals[index] += 1;
                let bytes = (index as isize - index_of(slot) as isize) * SLOT;
                jump_by!(bytes);
            }
            Ok(Flow::System) | Err(_) => break Reason::Unusual,
        }
    };
    run.cache.arrivals[index_of(slot)] -= 1;
    Exit { executed: (run.budget as isize - budget_left(deadline, slot)) as u64, pc: address_of(slot), reason }
}
