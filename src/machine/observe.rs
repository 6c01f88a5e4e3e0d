//! Single-stepping with a record of what each instruction did.

use tharsis_syscalls::Host;

use super::fault::Stop;
use super::{Machine, STEP_COST};
use crate::isa::register::{self, V0};
use crate::isa::{Access, Kind, Op, RegisterSet};

/// What one instruction did.
#[derive(Clone, Debug, Default)]
pub struct Step {
    pub address: u32,
    pub word: u32,
    pub op: Op,
    pub jumped: bool,
    /// It raised an exception in place of doing its work.
    pub raised: bool,
    /// The number of the service that it asked for.
    pub service: Option<u32>,
    pub access: Option<Access>,
    pub written: RegisterSet,
    /// Its own store, or those of its service.
    pub stores: Vec<Access>,
}

/// What only the checked path sees of an instruction.
#[derive(Clone, Debug, Default)]
pub struct SideEffects {
    pub written: RegisterSet,
    pub stores: Vec<Access>,
    pub raised: bool,
}

/// A tool that looks at every instruction.
pub trait Observer {
    /// Called after `step`, with the machine as that left it.
    fn observe(&mut self, machine: &Machine, step: &Step);
}

impl Machine {
    /// Executes one instruction and describes it in `step`. The outer error says why there is none to execute.
    pub(crate) fn step_observed(
        &mut self,
        host: &mut dyn Host,
        limit: u64,
        step: &mut Step,
    ) -> Result<Option<Stop>, Stop> {
        let fetched = self.fetch()?;
        if self.instructions >= limit {
            return Err(Stop::StepLimit);
        }
        let (op, registers) = (fetched.op, &self.registers);
        let (access, service) = (
            op.access(registers[op.s], registers[op.t], self.program.is_big_endian()),
            (op.kind == Kind::Syscall).then(|| registers[V0]),
        );
        let declined = match op.kind {
            Kind::Movn | Kind::MovnD => registers[op.t] == 0,
            Kind::Movz | Kind::MovzD => registers[op.t] != 0,
            Kind::MoveIfFlag | Kind::MoveIfFlagD => !registers.flag(op.t),
            Kind::MoveUnlessFlag | Kind::MoveUnlessFlagD => registers.flag(op.t),
            Kind::Div | Kind::Divu => registers[op.t] == 0,
            _ => false,
        };
        let word = self.memory.peek(fetched.address).unwrap_or_default();
        let link_before = registers[register::RA];
        step.stores.clear();
        self.side_effects = Some(SideEffects { stores: std::mem::take(&mut step.stores), ..SideEffects::default() });
        let outcome = self.step(fetched, host);
        let SideEffects { written, mut stores, raised } = self.side_effects.take().unwrap_or_default();
        let jumped = outcome == Ok(true);
        let declined = declined || op.kind.is_branch() && !jumped && self.registers[register::RA] == link_before;
        let access = access.filter(|_| !raised);
        stores.extend(access.filter(|access| access.writing));
        let written = if raised || declined { written } else { written.union(op.writes()) };
        *step = Step { address: fetched.address, word, op, jumped, raised, service, access, written, stores };
        Ok(outcome.err())
    }

    pub(super) fn run_slice_observed(
        &mut self,
        host: &mut dyn Host,
        limit: u64,
        observers: &mut [&mut dyn Observer],
    ) -> Result<(), Stop> {
        let (mut step, start) = (Step::default(), self.instructions);
        self.traffic = 0;
        while self.traffic < self.slice {
            let is_before_wait = self.is_before_wait();
            if is_before_wait && self.instructions > start {
                break;
            }
            self.traffic += if is_before_wait { self.slice } else { STEP_COST };
            let stop = self.step_observed(host, limit, &mut step)?;
            observers.iter_mut().for_each(|observer| observer.observe(self, &step));
            stop.map_or(Ok(()), Err)?;
        }
        Ok(())
    }
}
