//! Instructions and syscalls that an assignment does not allow.

use super::build::Built;
use super::spec::Forbid;
use super::verdict::{Failed, Verdict};
use crate::diagnostic::{Diagnostic, Style};
use crate::isa::Instruction;
use crate::machine::Machine;
use crate::program::{Program, Statement};

fn forbidden(program: &Program, statement: Option<&Statement>, what: &str) -> Failed {
    let error = Diagnostic::error(
        statement.map(|statement| statement.origin),
        format!("{what} is not allowed in this assignment"),
    );
    Failed::new(Verdict::Forbidden, error.render(&program.sources, Style::Plain))
}

fn forbidden_word(forbid: &Forbid, program: &Program, word: u32) -> Option<&'static str> {
    let mnemonic = Instruction::identify(word, program.instruction_set)?.mnemonic;
    forbid.instructions.iter().any(|name| name == mnemonic).then_some(mnemonic)
}

/// Looks at everything that the student wrote, run or not, and at what it expands to.
pub fn check_source(forbid: &Forbid, built: &Built) -> Result<(), Failed> {
    let program = &*built.program;
    for statement in program.statements.iter().filter(|statement| built.is_students(statement)) {
        let mnemonic = statement.mnemonic;
        let mut words = (0..statement.length).filter_map(|index| program.word_at(statement.address + 4 * index));
        let what = if forbid.instructions.iter().any(|name| name == mnemonic) {
            format!("`{mnemonic}`")
        } else if forbid.pseudo && statement.is_pseudo {
            format!("this `{mnemonic}` is a pseudo-instruction, which")
        } else if let Some(basic) = words.find_map(|word| forbidden_word(forbid, program, word)) {
            format!("`{mnemonic}` uses `{basic}`, which")
        } else {
            continue;
        };
        return Err(forbidden(program, Some(statement), &what));
    }
    Ok(())
}

/// Looks at what only a run shows: syscalls, and instructions that have no source.
pub fn check_run(forbid: &Forbid, built: &Built, machine: &Machine) -> Result<(), Failed> {
    let program = &*built.program;
    for &(number, address) in machine.service_use.keys().filter(|(number, _)| forbid.syscalls.contains(number)) {
        let statement = program.statement_at(address);
        if statement.is_none_or(|statement| built.is_students(statement)) {
            return Err(forbidden(program, statement, &format!("syscall {number}")));
        }
    }
    if !forbid.instructions.is_empty() && (program.self_modifying || program.statements.is_empty()) {
        let has_source =
            |address, word| program.statement_at(address).is_some() && program.word_at(address) == Some(word);
        let mut unwritten =
            machine.executed().into_iter().filter(|executed| !has_source(executed.address, executed.word));
        if let Some(mnemonic) = unwritten.find_map(|executed| forbidden_word(forbid, program, executed.word)) {
            return Err(forbidden(program, None, &format!("`{mnemonic}`")));
        }
    }
    Ok(())
}
