//! Between addresses and source lines. A macro's use is one line; without source, each instruction is.

use super::expression::Expression;
use crate::machine::Machine;
use crate::program::Program;
use crate::program::source::{FileId, Span};
use crate::text::quoted;

/// The line that the instruction at `address` belongs to.
pub fn line_at(program: &Program, address: u32) -> Option<Span> {
    program.statement_at(address).map(|statement| program.sources.outermost(statement.origin))
}

pub fn starts_line(program: &Program, address: u32) -> bool {
    let line = line_at(program, address);
    line.is_none() || line != line_at(program, address.wrapping_sub(4))
}

/// Where execution enters `line`, or the next line that has instructions.
pub fn addresses_of(program: &Program, file: FileId, line: u32) -> Vec<u32> {
    let path = &program.sources.file(file).path;
    let entries = program.statements.iter().flat_map(|statement| {
        let own = statement.origin.span;
        // A macro's use is entered at its first instruction.
        let uses = program.sources.calls(statement.origin).filter(|&call| {
            let before = program.statement_at(statement.address.wrapping_sub(4));
            before.is_none_or(|before| !program.sources.calls(before.origin).any(|earlier| earlier == call))
        });
        [own].into_iter().chain(uses).map(|span| (span, statement.address))
    });
    let here: Vec<(Span, u32)> =
        entries.filter(|(span, _)| span.line >= line && program.sources.file(span.file).path == *path).collect();
    let nearest = here.iter().map(|(span, _)| span.line).min();
    here.iter().filter(|(span, _)| Some(span.line) == nearest).map(|&(_, address)| address).collect()
}

/// The instructions that `text` names: `12` in `file`, `other.asm:12`, a label, or an address such as `0x400010`.
pub fn locate(text: &str, file: Option<FileId>, machine: &Machine) -> Result<Vec<u32>, String> {
    let program = &machine.program;
    let (name, line) = text.rsplit_once(':').map_or((None, text), |(name, line)| (Some(name.trim()), line));
    let Ok(line) = line.trim().parse::<u32>() else {
        let text = text.trim_start_matches('*').trim_end_matches(':');
        // Each file may have a label of this name.
        let labelled = program.symbols.iter().filter(|symbol| symbol.name == text).map(|symbol| symbol.address);
        let mut addresses: Vec<u32> = labelled.collect();
        if addresses.is_empty() {
            addresses.push(Expression::parse(text, program)?.evaluate(machine)?.bits());
        }
        addresses.retain(|&address| program.word_at(address).is_some());
        addresses.dedup();
        let missing = || format!("there is no instruction at {}; to stop when data changes, use `watch`", quoted(text));
        return Some(addresses).filter(|addresses| !addresses.is_empty()).ok_or_else(missing);
    };
    let file = match name {
        None => file.ok_or("this program has no source lines; give a label or an address")?,
        Some(name) => {
            let named = program.sources.files().find(|(_, file)| file.path.ends_with(name));
            named.ok_or_else(|| format!("{} is not one of the program's files", quoted(name)))?.0
        }
    };
    let missing = || format!("{} has no instruction from line {line} on", program.sources.file(file).name());
    Some(addresses_of(program, file, line)).filter(|addresses| !addresses.is_empty()).ok_or_else(missing)
}
