//! The state in which a program starts.

use rustc_hash::FxHashSet;
use tharsis_syscalls::mars::Charset;

use super::memory::Memory;
use super::registers::Registers;
use crate::isa::register::{A0, A1, GP, LOWEST_SP, SP, STATUS};
use crate::program::{Code, Program};

/// All interrupts unmasked and enabled, in user mode.
const INITIAL_STATUS: u32 = 0xff11;

pub fn registers(program: &Program) -> Registers {
    let mut registers = Registers::default();
    registers[GP] = program.map.global_pointer;
    registers[SP] = program.map.stack_pointer;
    registers[LOWEST_SP] = u32::MAX;
    registers[STATUS] = INITIAL_STATUS;
    registers
}

/// Lays out arguments as MARS does: strings from the top of the stack down, then `argv`, then `argc` at `$sp`.
/// Arguments that outgrow the stack are cut off.
pub fn push_arguments(
    program: &Program,
    arguments: &[String],
    charset: Charset,
    registers: &mut Registers,
    memory: &mut Memory,
) {
    if arguments.is_empty() {
        return;
    }
    let (mut lowest, mut table) = (program.map.stack_top() + 1, vec![arguments.len() as u32]);
    for argument in arguments {
        let string = [charset.encode(argument), vec![0]].concat();
        lowest = lowest.saturating_sub(string.len() as u32);
        table.push(lowest);
        let _ = memory.store_bytes(lowest, &string);
    }
    table.push(0);
    let free = lowest.saturating_sub(1);
    let top = if free < program.map.stack_pointer { (free & !3).saturating_sub(4) } else { program.map.stack_pointer };
    let bottom = top.saturating_sub(4 * (table.len() as u32 - 1));
    let _ = memory.store_bytes(bottom, &table.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>());
    (registers[SP], registers[A0], registers[A1]) = (bottom, table[0], bottom + 4);
}

/// Where procedures start, as far as the text shows: the targets of calls, and global labels.
pub fn procedure_entries(program: &Program) -> FxHashSet<u32> {
    let may_call = |&(_, word): &(u32, u32)| word >> 26 == 3 || word & 0xfc1e_0000 == 0x0410_0000;
    let calls = program.code.iter().flat_map(Code::instructions).filter(may_call);
    let called = calls.filter_map(|(address, word)| program.decode(word, address).target(address));
    let global = program.symbols.iter().filter(|symbol| symbol.global && program.map.is_text(symbol.address));
    called.chain(global.map(|symbol| symbol.address)).collect()
}
