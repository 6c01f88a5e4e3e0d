//! Counts by procedure. Every instruction has one owner, so own counts add up to the total.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::statistics::{ClassCounts, Statistics};
use super::weights::Weights;
use crate::isa::Kind;
use crate::machine::calls::{Node, ROOT};
use crate::machine::{Executed, Machine};
use crate::program::Program;
use crate::text::{closest, quoted};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Procedure {
    pub name: String,
    pub calls: u64,
    /// Its own.
    pub instructions: u64,
    /// With all that it called; recursion counts once.
    pub inclusive: u64,
    pub cycles: f64,
    pub mars: ClassCounts,
    pub classes: ClassCounts,
}

/// What counts as a procedure.
#[derive(Clone, Debug, Default)]
pub enum Grouping {
    /// What is called; or each label, if nothing is.
    #[default]
    Automatic,
    Calls,
    /// From each of these addresses to the next.
    Labels(BTreeSet<u32>),
}

impl Grouping {
    pub fn every_label(program: &Program) -> Self {
        let written = program.symbols.iter().filter(|symbol| symbol.origin.is_none_or(|origin| origin.call.is_none()));
        Self::Labels(written.map(|symbol| symbol.address).filter(|&address| program.map.is_text(address)).collect())
    }

    /// A name that ends in `*` stands for every label that starts with it.
    pub fn chosen_labels(program: &Program, names: &[String]) -> Result<Self, String> {
        let (labels, mut starts) =
            (program.symbols.iter().filter(|symbol| program.map.is_text(symbol.address)), BTreeSet::new());
        for name in names {
            let matches =
                |label: &str| name.strip_suffix('*').map_or(label == name, |prefix| label.starts_with(prefix));
            let mut found =
                labels.clone().filter(|symbol| matches(&symbol.name)).map(|symbol| symbol.address).peekable();
            if found.peek().is_none() {
                let near = closest(name, labels.map(|symbol| symbol.name.as_str()))
                    .map(|near| format!("; did you mean {}?", quoted(near)));
                return Err(format!("the program's text has no label {}{}", quoted(name), near.unwrap_or_default()));
            }
            starts.extend(found);
        }
        Ok(Self::Labels(starts))
    }
}

/// A path of calls, for a flame graph. A parent comes before its children.
#[derive(Clone, Debug)]
pub struct CallPath {
    pub name: String,
    pub parent: Option<usize>,
    pub own: u64,
    pub inclusive: u64,
}

pub struct Procedures {
    /// Largest own count first.
    pub list: Vec<Procedure>,
    pub paths: Vec<CallPath>,
    pub by_label: bool,
}

pub fn procedures(machine: &Machine, executed: &[Executed], grouping: &Grouping, weights: &Weights) -> Procedures {
    let program = &*machine.program;
    let nodes = machine.calls.as_ref().map(|calls| calls.nodes(machine.instructions())).unwrap_or_default();
    let called = || {
        executed
            .iter()
            .any(|executed| executed.tally.taken > 0 && program.decode(executed.word, executed.address).kind.is_call())
    };
    let (mut starts, by_label) = match grouping {
        Grouping::Automatic if program.compiled.is_none() && !called() => {
            return procedures(machine, executed, &Grouping::every_label(program), weights);
        }
        Grouping::Labels(starts) => (starts.clone(), true),
        _ => (nodes.iter().map(|node| node.entry).collect(), false),
    };
    starts.extend([program.entry, program.map.exception_handler]);
    starts.extend(executed.first().map(|first| first.address).filter(|first| starts.range(..=first).next().is_none()));
    let mut owners: Vec<u32> =
        executed.iter().map(|executed| *starts.range(..=executed.address).next_back().unwrap_or(&0)).collect();
    if !by_label {
        follow_jumps(program, executed, &starts, &mut owners);
    }

    let mut totals: BTreeMap<u32, (Statistics, f64, u64)> = BTreeMap::new();
    for (executed, &owner) in executed.iter().zip(&owners) {
        let (statistics, cycles, arrivals) = totals.entry(owner).or_default();
        statistics.add(program, executed);
        *cycles += weights.cycles(program, executed);
        // Turns of its own loop are not arrivals.
        let loops = program.decode(executed.word, executed.address).target(executed.address) == Some(owner);
        *arrivals = arrivals.wrapping_add(if executed.address == owner { executed.tally.executed } else { 0 });
        *arrivals = arrivals.wrapping_sub(if loops { executed.tally.taken } else { 0 });
    }
    let names = unique_names(program, totals.keys().copied().chain(nodes.iter().map(|node| node.entry)));
    let (paths, dynamic) = if by_label { Default::default() } else { call_paths(&nodes, &names) };
    let procedure = |(entry, (statistics, cycles, arrivals)): (u32, (Statistics, f64, u64))| {
        let (calls, inclusive) = dynamic.get(&entry).copied().unwrap_or(((arrivals as i64).max(1) as u64, 0));
        let Statistics { instructions, mars, classes, .. } = statistics;
        Procedure {
            name: names[&entry].clone(),
            calls,
            instructions,
            inclusive: inclusive.max(instructions),
            cycles,
            mars,
            classes,
        }
    };
    let mut list: Vec<Procedure> = totals.into_iter().map(procedure).collect();
    let flat = |procedure: &Procedure| CallPath {
        name: procedure.name.clone(),
        parent: None,
        own: procedure.instructions,
        inclusive: procedure.instructions,
    };
    let paths = if by_label { list.iter().map(flat).collect() } else { paths };
    list.sort_by_key(|procedure| std::cmp::Reverse(procedure.instructions));
    Procedures { list, paths, by_label }
}

/// Gives code that stands after one procedure, but that only another reaches, to that other. `owners` starts as
/// the nearest start before each instruction.
fn follow_jumps(program: &Program, executed: &[Executed], starts: &BTreeSet<u32>, owners: &mut [u32]) {
    let index_of = |address: u32| executed.binary_search_by_key(&address, |executed| executed.address).ok();
    let successors = |index: usize| {
        let Executed { address, word, tally } = executed[index];
        let op = program.decode(word, address);
        let before = index.checked_sub(1).map(|before| executed[before]).filter(|_| program.delayed_branching);
        let always_jumps = |executed: Executed| {
            executed.tally.taken == executed.tally.executed
                && !program.decode(executed.word, executed.address).kind.is_call()
        };
        let falls_through = match before {
            Some(jump) if jump.address + 4 == address && always_jumps(jump) => false,
            _ => program.delayed_branching || !always_jumps(executed[index]),
        };
        let target = op.target(address).filter(|_| tally.taken > 0 && !op.kind.is_call());
        let next = Some(address.wrapping_add(4)).filter(|_| falls_through && op.kind != Kind::Eret);
        [target, next].into_iter().flatten().filter(|address| !starts.contains(address)).filter_map(index_of)
    };
    let mut reached = vec![false; executed.len()];
    // First what each procedure reaches of its own stretch, then the rest.
    for may_stray in [false, true] {
        let mut frontier: Vec<usize> = (0..executed.len())
            .rev()
            .filter(|&index| reached[index] || starts.contains(&executed[index].address))
            .collect();
        while let Some(index) = frontier.pop() {
            reached[index] = true;
            for next in successors(index) {
                if !reached[next] && (may_stray || owners[next] == owners[index]) {
                    (reached[next], owners[next]) = (true, owners[index]);
                    frontier.push(next);
                }
            }
        }
    }
}

/// Two files may each have a `loop`; their addresses tell them apart.
fn unique_names(program: &Program, entries: impl Iterator<Item = u32>) -> BTreeMap<u32, String> {
    let mut names: BTreeMap<u32, String> = entries.map(|entry| (entry, program.procedure_name(entry))).collect();
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    names.values().for_each(|name| *uses.entry(name.clone()).or_default() += 1);
    names.iter_mut().filter(|(_, name)| uses[*name] > 1).for_each(|(entry, name)| *name = format!("{name}@{entry:#x}"));
    names
}

/// The tree, and the calls and inclusive count of each entry.
fn call_paths(nodes: &[Node], names: &BTreeMap<u32, String>) -> (Vec<CallPath>, FxHashMap<u32, (u64, u64)>) {
    let path = |(index, node): (usize, &Node)| {
        let parent = (index != ROOT as usize).then_some(node.parent as usize);
        CallPath { name: names[&node.entry].clone(), parent, own: node.own, inclusive: node.own }
    };
    let mut paths: Vec<CallPath> = nodes.iter().enumerate().map(path).collect();
    let mut by_entry: FxHashMap<u32, (u64, u64)> = FxHashMap::default();
    for (index, node) in nodes.iter().enumerate().rev() {
        let inclusive = paths[index].inclusive;
        if let Some(parent) = paths[index].parent {
            paths[parent].inclusive += inclusive;
        }
        let totals = by_entry.entry(node.entry).or_default();
        *totals = (totals.0 + node.calls, totals.1 + if node.is_reentry { 0 } else { inclusive });
    }
    (paths, by_entry)
}
