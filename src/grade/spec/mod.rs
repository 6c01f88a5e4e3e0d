//! A grading spec, checked and with its files read.

mod devices;
mod flaw;
mod load;
mod text;
pub mod value;
mod written;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

pub use load::load;
use regex_lite::Regex;
use value::Datum;
pub use written::{RoundTrip, Visibility};

use super::submissions::IntakeLimits;
use crate::Assembler;
use crate::analysis::weights::Weights;
use crate::codecs::Codec;
use crate::display::bitmap::BitmapSettings;
use crate::display::picture::Picture;
use crate::machine::devices::Connections;
use crate::machine::devices::events::Event;

pub const STARTER: &str = include_str!("starter.toml");

pub struct Spec {
    pub name: String,
    pub setup: BuildSetup,
    pub intake: IntakeLimits,
    pub forbid: Forbid,
    pub weights: Weights,
    pub hidden_visibility: Visibility,
    pub tests: Vec<Test>,
}

impl Spec {
    pub fn max_score(&self) -> f64 {
        super::verdict::total(self.tests.iter().map(|test| test.points))
    }
}

/// A teacher's file, by its name without folders.
pub type NamedFile = (String, Vec<u8>);

/// How a submission becomes a program.
pub struct BuildSetup {
    pub assembler: Assembler,
    pub warnings_as_errors: bool,
    pub accepts_elf: bool,
    pub engine: crate::machine::Engine,
    pub main: Option<String>,
    pub driver: Option<NamedFile>,
    pub link: Vec<NamedFile>,
    pub provide: Vec<NamedFile>,
}

#[derive(Default)]
pub struct Forbid {
    pub instructions: Vec<String>,
    pub pseudo: bool,
    pub syscalls: Vec<u32>,
}

pub struct Test {
    pub name: String,
    pub points: f64,
    pub hidden: bool,
    pub input: Input,
    pub expected: Expected,
    pub round_trip: Option<RoundTrip>,
    pub budget: Option<Budget>,
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: u64,
    pub time: Duration,
    pub output_bytes: u64,
    pub file_bytes: u64,
}

/// Where a value lies in memory.
#[derive(Clone, Debug)]
pub enum Location {
    Label(String),
    Address(u32),
    /// The memory of a call's argument, counted from 0.
    Argument(usize),
}

/// Everything that one run starts from.
#[derive(Clone)]
pub struct Input {
    pub limits: Limits,
    pub stdin: Vec<u8>,
    pub arguments: Vec<String>,
    pub files: BTreeMap<String, Arc<Vec<u8>>>,
    pub registers: Vec<(u8, Datum)>,
    pub memory: Vec<(Location, Datum)>,
    pub call: Option<Call>,
    pub devices: Connections,
    pub bitmap: Option<BitmapSettings>,
    /// The kinds of event that are compared.
    pub logged: Vec<&'static str>,
}

#[derive(Clone)]
pub struct Call {
    pub label: String,
    pub arguments: Vec<Datum>,
    pub check_convention: bool,
    pub seed: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Leniency {
    pub ignore_whitespace: bool,
    pub ignore_case: bool,
    pub tolerance: Option<f64>,
}

pub struct ExpectedFile {
    pub bytes: Arc<Vec<u8>>,
    pub codec: Option<Codec>,
}

#[derive(Default)]
pub struct Expected {
    pub stdout: Option<String>,
    pub stdout_pattern: Option<Regex>,
    pub leniency: Leniency,
    pub exit_code: Option<i32>,
    pub files: BTreeMap<String, ExpectedFile>,
    pub returns: Option<Datum>,
    pub registers: Vec<(u8, Datum)>,
    pub memory: Vec<(Location, Datum)>,
    /// A pixel for each unit, and how many may differ.
    pub frame: Option<Picture>,
    pub wrong_units: u32,
    pub events: Option<Vec<Event>>,
}

/// Full points up to `full`, falling evenly to none at `zero_at`.
#[derive(Clone, Copy)]
pub struct Budget {
    pub weighted: bool,
    pub full: f64,
    pub zero_at: f64,
}
