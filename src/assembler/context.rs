//! What every step of one assembly shares: settings, sources, diagnostics and the budget for expansion.

use super::Assembler;
use super::files::SourceFiles;
use super::limits::{MAX_ERRORS, MAX_EXPANDED_BYTES, MAX_WARNINGS};
use crate::diagnostic::{Diagnostic, Stage};
use crate::number;
use crate::program::memory_map::MemoryMap;
use crate::program::source::{Origin, Sources};

/// A limit was passed and reported; assembly goes no further.
#[derive(Debug)]
pub struct GaveUp;

pub type Proceed<T = ()> = Result<T, GaveUp>;

pub struct Context<'a> {
    pub settings: &'a Assembler,
    pub files: &'a dyn SourceFiles,
    pub map: MemoryMap,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub stage: Stage,
    errors: usize,
    expanded_bytes: usize,
}

impl<'a> Context<'a> {
    pub fn new(settings: &'a Assembler, files: &'a dyn SourceFiles) -> Self {
        Self {
            settings,
            files,
            map: MemoryMap::new(settings.layout, settings.memory),
            sources: Sources::default(),
            diagnostics: Vec::new(),
            stage: Stage::Reading,
            errors: 0,
            expanded_bytes: 0,
        }
    }

    pub fn report(&mut self, mut diagnostic: Diagnostic) -> Proceed {
        diagnostic.stage = self.stage;
        self.errors += usize::from(diagnostic.is_error());
        if diagnostic.is_error() || self.diagnostics.len() < MAX_WARNINGS {
            self.diagnostics.push(diagnostic);
        }
        if self.errors >= MAX_ERRORS {
            return Err(self.give_up(Diagnostic::error(None, format!("stopping after {MAX_ERRORS} errors"))));
        }
        Ok(())
    }

    pub fn give_up(&mut self, diagnostic: Diagnostic) -> GaveUp {
        self.diagnostics.push(Diagnostic { stage: self.stage, ..diagnostic });
        GaveUp
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Counts text that a macro or `.eqv` is about to produce.
    pub fn spend(&mut self, bytes: usize, origin: Origin) -> Proceed {
        self.expanded_bytes = self.expanded_bytes.saturating_add(bytes);
        if self.expanded_bytes > MAX_EXPANDED_BYTES {
            let limit = number::size(MAX_EXPANDED_BYTES as u64);
            return Err(
                self.give_up(Diagnostic::error(origin, format!("macros and .eqv expand past the limit of {limit}")))
            );
        }
        Ok(())
    }
}
