//! Why a program could not be assembled.

use std::fmt;
use std::io;
use std::path::PathBuf;

use super::reader::describe_io_error;
use crate::diagnostic::{Audience, Diagnostic, Style};
use crate::program::source::Sources;

/// A source that cannot be read or has errors. It displays them all, with their source lines.
#[derive(Debug, thiserror::Error)]
pub struct AssembleError(pub(crate) Box<Problem>);

#[derive(Debug)]
pub enum Problem {
    Unreadable { path: PathBuf, error: io::Error },
    Executable { path: PathBuf, error: crate::program::elf::ElfError },
    Rejected { diagnostics: Vec<Diagnostic>, sources: Sources },
}

impl AssembleError {
    pub(crate) fn render(&self, style: Style) -> String {
        match &*self.0 {
            Problem::Unreadable { path, error } => {
                format!("cannot read {}: {}", crate::text::printable(&path.to_string_lossy()), describe_io_error(error))
            }
            Problem::Executable { path, error } => {
                format!("cannot load {}: {error}", crate::text::printable(&path.to_string_lossy()))
            }
            Problem::Rejected { diagnostics, sources } => render_all(diagnostics, sources, style),
        }
    }
}

impl fmt::Display for AssembleError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.render(Style::Plain))
    }
}

/// Every error and the first few warnings, in the order of the source.
pub fn render_all(diagnostics: &[Diagnostic], sources: &Sources, style: Style) -> String {
    const WARNINGS_SHOWN: usize = 10;
    let ours = diagnostics.iter().filter(|diagnostic| diagnostic.audience != Audience::MarsOnly);
    let (mut shown, warnings): (Vec<_>, Vec<_>) = ours.partition(|diagnostic| diagnostic.is_error());
    shown.extend(warnings.iter().take(WARNINGS_SHOWN));
    shown.sort_by_key(|diagnostic| {
        (diagnostic.origin.is_none(), diagnostic.origin.map(|origin| sources.outermost(origin)))
    });
    let mut parts: Vec<String> = shown.iter().map(|diagnostic| diagnostic.render(sources, style)).collect();
    if warnings.len() > WARNINGS_SHOWN {
        parts.push(format!(
            "... and {}",
            crate::number::counted((warnings.len() - WARNINGS_SHOWN) as u64, "more warning")
        ));
    }
    parts.join("\n\n")
}
