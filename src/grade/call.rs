//! Calling one procedure of a program, and moving a test's values in and out of a machine.

use super::spec::Call;
use super::spec::value::{Datum, Element};
use super::verdict::{Failed, Verdict};
use crate::isa::register::{self, A0, F0, GP, HI, LO, PRESERVED, RA, SP, V0};
use crate::machine::Machine;
use crate::machine::registers::Registers;
use crate::text::{closest, quoted};

/// No memory configuration has anything here, so a return to it stops the machine.
pub const RETURN_ADDRESS: u32 = 0xc000_0000;
/// Words of the caller's frame, above the arguments, that a procedure must leave alone.
const GUARD_WORDS: u32 = 8;
const LONGEST_STRING: u32 = 1 << 20;

pub fn address_of(machine: &Machine, label: &str) -> Result<u32, Failed> {
    machine.program.address_of(label).ok_or_else(|| {
        let near = closest(label, machine.program.symbols.iter().map(|symbol| symbol.name.as_str()));
        let near = near.map_or(String::new(), |near| format!("; it has {}", quoted(near)));
        Failed::new(Verdict::MissingLabel, format!("the program has no label {}{near}", quoted(label)))
    })
}

fn to_bytes(machine: &Machine, datum: &Datum) -> Vec<u8> {
    let numbers = |element: Element, values: &[u64]| {
        values.iter().flat_map(|bits| machine.program.ordered(&bits.to_le_bytes()[..element.size()])).collect()
    };
    match datum {
        Datum::Number(element, bits) => numbers(*element, &[*bits]),
        Datum::Array(element, values) => numbers(*element, values),
        Datum::Text(text) => [machine.program.charset.settled_by(text).encode(text), vec![0]].concat(),
    }
}

pub fn store(machine: &mut Machine, address: u32, datum: &Datum) -> Result<(), Failed> {
    let bytes = to_bytes(machine, datum);
    let stored = machine.memory.store_bytes(address, &bytes);
    stored.map_err(|error| Failed::new(Verdict::MemoryLimit, format!("there is no room for the test's data: {error}")))
}

/// What lies at `address`, read as `like` is. `None` if that is out of range.
pub fn load(machine: &Machine, address: u32, like: &Datum) -> Option<Datum> {
    let byte = |offset: u32| machine.memory.peek_part(address.wrapping_add(offset), 1).map(|byte| byte as u8);
    let number = |element: Element, index: usize| {
        let bytes: Vec<u8> =
            (0..element.size()).map(|offset| byte((index * element.size() + offset) as u32)).collect::<Option<_>>()?;
        Some(machine.program.ordered(&bytes).iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)))
    };
    Some(match like {
        Datum::Number(element, _) => Datum::Number(*element, number(*element, 0)?),
        Datum::Array(element, values) => {
            Datum::Array(*element, (0..values.len()).map(|index| number(*element, index)).collect::<Option<_>>()?)
        }
        Datum::Text(text) => {
            let bytes: Vec<u8> =
                (0..LONGEST_STRING).map(byte).take_while(|&byte| byte != Some(0)).collect::<Option<_>>()?;
            Datum::Text(machine.program.charset.settled_by(text).decode(&bytes))
        }
    })
}

/// Places a string or an array on the stack, with some slack after it, and gives its address.
fn push(machine: &mut Machine, datum: &Datum) -> Result<u32, Failed> {
    let address = machine.registers[SP].saturating_sub(to_bytes(machine, datum).len() as u32 + 16) & !7;
    machine.registers[SP] = address;
    store(machine, address, datum).map(|()| address)
}

/// A string or an array is placed in memory, and the register takes its address.
pub fn set_register(machine: &mut Machine, register: u8, datum: &Datum) -> Result<(), Failed> {
    match *datum {
        Datum::Number(Element::Double, bits) => machine.registers.set_pair(register, bits),
        Datum::Number(_, bits) => machine.registers[register] = bits as u32,
        _ => machine.registers[register] = push(machine, datum)?,
    }
    Ok(())
}

/// What `register` holds or points to, read as `like` is.
pub fn register(machine: &Machine, register: u8, like: &Datum) -> Option<Datum> {
    match *like {
        Datum::Number(Element::Double, _) => Some(Datum::Number(Element::Double, machine.registers.pair(register))),
        Datum::Number(element, _) => Some(Datum::Number(element, machine.registers[register].into())),
        _ => load(machine, machine.registers[register], like),
    }
}

/// Fills the registers that a procedure may not rely on.
pub fn scramble(machine: &mut Machine, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    for register in (1..32).chain([HI, LO]).chain(F0..F0 + 32).filter(|register| !matches!(*register, GP | SP)) {
        machine.registers[register] = random.u32(..);
    }
}

/// A call in progress.
pub struct Frame {
    /// The address of each argument that lies in memory.
    pub addresses: Vec<u32>,
    registers: Registers,
    guard: (u32, Datum),
}

/// Integers and addresses take `$a0` to `$a3` in turn, and floats `$f12` and `$f14`. The rest start at `16($sp)`.
pub fn enter(machine: &mut Machine, call: &Call) -> Result<Frame, Failed> {
    let entry = address_of(machine, &call.label)?;
    let (mut integers, mut floats) = (A0..A0 + 4, [F0 + 12, F0 + 14].into_iter());
    let (mut addresses, mut on_stack, mut frame_size) = (Vec::new(), Vec::new(), 16u32);
    for argument in &call.arguments {
        let (element, bits) = match *argument {
            Datum::Number(element, bits) => (element, bits),
            _ => (Element::Word, push(machine, argument)?.into()),
        };
        addresses.push(bits as u32);
        let value = Datum::Number(element, bits);
        match if element.is_float() { floats.next() } else { integers.next() } {
            Some(register) => set_register(machine, register, &value)?,
            None => {
                frame_size = frame_size.next_multiple_of(element.size() as u32);
                on_stack.push((frame_size, value));
                frame_size += element.size() as u32;
            }
        }
    }
    let mut random = fastrand::Rng::with_seed(!call.seed);
    let guard = Datum::Array(Element::Word, (0..GUARD_WORDS).map(|_| random.u32(..).into()).collect());
    let guard = (push(machine, &guard)?, guard);
    let stack = machine.registers[SP].saturating_sub(frame_size) & !7;
    on_stack.iter().try_for_each(|(offset, value)| store(machine, stack + offset, value))?;
    (machine.registers[SP], machine.registers[RA]) = (stack, RETURN_ADDRESS);
    if machine.program.compiled.is_some() {
        // Position-independent code finds its data through this.
        machine.registers[register::T9] = entry;
    }
    machine.start_at(entry);
    Ok(Frame { addresses, registers: machine.registers.clone(), guard })
}

impl Frame {
    /// The result, in whichever result registers the procedure has changed.
    pub fn result(&self, machine: &Machine) -> Option<Datum> {
        let candidates = [(V0, V0, Element::Word), (F0 + 1, F0, Element::Double), (F0, F0, Element::Float)];
        let (_, number, element) =
            candidates.into_iter().find(|&(sign, ..)| machine.registers[sign] != self.registers[sign])?;
        register(machine, number, &Datum::Number(element, 0))
    }

    pub fn check_convention(&self, machine: &Machine, label: &str) -> Result<(), Failed> {
        let changed = PRESERVED.into_iter().filter(|&register| machine.registers[register] != self.registers[register]);
        let mut faults: Vec<String> = changed
            .map(|register| match register {
                SP => format!("$sp is off by {} bytes", machine.registers[SP].wrapping_sub(self.registers[SP]) as i32),
                _ => format!("{} is not restored", register::name(register)),
            })
            .collect();
        if load(machine, self.guard.0, &self.guard.1).as_ref() != Some(&self.guard.1) {
            faults.push("its caller's part of the stack is overwritten".to_owned());
        }
        if faults.is_empty() {
            return Ok(());
        }
        let message = format!("{} breaks the calling convention: {}", quoted(label), faults.join("; "));
        let at_return =
            machine.last_jump.and_then(|address| super::trial::show_line(machine, address, "it returns here"));
        Err(Failed::new(Verdict::Convention, message + &at_return.unwrap_or_default()))
    }
}
