//! Which guest state each block expects in host registers.
//!
//! A loop keeps its most used cells there from turn to turn, as many as the host has room for. The rest live in memory.

use rustc_hash::FxHashMap;

use super::cells::{Cell, Shared};
use super::counting::Counting;
use super::cycles;
use super::graph::{Action, Graph};
use crate::isa::register::{COP0, F0, LOWEST_SP};
use crate::isa::{Kind, Op, RegisterSet};

const INTEGER_ROOM: usize = if cfg!(target_arch = "aarch64") { 20 } else { 8 };
const FLOAT_ROOM: usize = if cfg!(target_arch = "aarch64") { 26 } else { 12 };
/// A loop inside another is treated apart once it turns about this many times for each turn of the outer one.
const STEP: u64 = 6;

#[derive(Clone, Copy)]
pub struct Pin {
    pub cell: Cell,
    /// Memory may be out of date.
    pub dirty: bool,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    weight: u64,
    written: bool,
}

fn cells(op: Op, registers: RegisterSet) -> impl Iterator<Item = Cell> {
    let only_singles =
        matches!(op.kind, Kind::AddS | Kind::SubS | Kind::MulS | Kind::DivS | Kind::MaddS | Kind::CompareS);
    registers.iter().map(move |register| match register {
        F0..COP0 if !only_singles && registers.contains(register ^ 1) => Cell::Double(register & !1),
        F0..COP0 => Cell::Single(register),
        _ => Cell::Integer(register),
    })
}

/// The registers whose values at the start of each block matter within the region.
fn live_registers(graph: &Graph) -> Vec<RegisterSet> {
    let (mut live, mut changed) = (vec![RegisterSet::default(); graph.blocks.len()], true);
    let summary = |ops: &[Op]| {
        let step = |(read, written): (RegisterSet, RegisterSet), op: &Op| {
            (read.union(op.reads().without(written)), written.union(op.writes()))
        };
        ops.iter().fold(Default::default(), step)
    };
    let summaries: Vec<(RegisterSet, RegisterSet)> = graph.blocks.iter().map(|block| summary(&block.ops)).collect();
    while std::mem::take(&mut changed) {
        for (index, block) in graph.blocks.iter().enumerate().rev() {
            let successors = block.edges.iter().filter_map(|&edge| graph.edges[edge].to);
            let after = successors.fold(RegisterSet::default(), |all, to| all.union(live[to]));
            let before = summaries[index].0.union(after.without(summaries[index].1));
            changed |= std::mem::replace(&mut live[index], before) != before;
        }
    }
    live
}

fn usage(graph: &Graph, counting: &Counting, blocks: &[usize]) -> FxHashMap<Cell, Usage> {
    let mut usage: FxHashMap<Cell, Usage> = FxHashMap::default();
    let mut note = |cell, weight: u64, written: bool| {
        let usage = usage.entry(cell).or_default();
        *usage = Usage { weight: usage.weight.saturating_add(weight), written: usage.written || written };
    };
    for block in blocks.iter().map(|&block| &graph.blocks[block]) {
        // Within a block a cell is loaded and stored at most once.
        let (mut read, mut written) = (Vec::new(), Vec::new());
        for &op in &block.ops {
            read.extend(cells(op, op.reads()).filter(|cell| !written.contains(cell)));
            written.extend(cells(op, op.writes()).chain(op.may_lower_stack().then_some(Cell::Integer(LOWEST_SP))));
        }
        for (mut cells, is_write) in [(read, false), (written, true)] {
            cells.sort_unstable();
            cells.dedup();
            cells.into_iter().for_each(|cell| note(cell, block.weight, is_write));
        }
        for (&index, edge) in block
            .edges
            .iter()
            .map(|index| (index, &graph.edges[*index]))
            .filter(|(_, edge)| edge.to.is_some_and(|to| blocks.contains(&to)))
        {
            if counting.is_counted[index] {
                note(Cell::Counter(index as u32), edge.weight, true);
            }
            if edge.action != Action::None {
                [Shared::Current, Shared::Depth, Shared::Since]
                    .into_iter()
                    .for_each(|field| note(Cell::Shared(field), edge.weight, true));
            }
        }
    }
    usage
}

/// The cells to keep for a set of blocks. One that is only scratch within a block saves a store, and no more.
fn choose(usage: FxHashMap<Cell, Usage>, is_live: impl Fn(Cell) -> bool, hottest: u64) -> Vec<Pin> {
    let mut ranked: Vec<(Cell, Usage)> = usage.into_iter().filter(|(_, usage)| usage.weight > hottest / 32).collect();
    ranked.sort_by_key(|&(cell, usage)| {
        (std::cmp::Reverse(if is_live(cell) { usage.weight } else { usage.weight / 8 }), cell)
    });
    let (mut pins, mut room): (Vec<Pin>, _) = (Vec::new(), [INTEGER_ROOM, FLOAT_ROOM]);
    for (cell, usage) in ranked {
        let room = &mut room[usize::from(cell.is_float())];
        // Scratch cells leave some room for the values in flight.
        if *room > if is_live(cell) { 0 } else { 1 } && !pins.iter().any(|pin| pin.cell.overlaps(cell)) {
            *room -= 1;
            pins.push(Pin { cell, dirty: usage.written });
        }
    }
    pins
}

/// For each block, what it holds in host registers if edges meet there.
pub fn plan(graph: &Graph, counting: &Counting) -> Vec<Vec<Pin>> {
    let (live, mut pins) = (live_registers(graph), vec![None; graph.blocks.len()]);
    let is_live = |block: usize, cell: Cell| {
        cell.register().is_none_or(|register| register == LOWEST_SP || live[block].contains(register))
    };
    let mut meetings = vec![0; graph.blocks.len()];
    graph.edges.iter().filter_map(|edge| edge.to).for_each(|to| meetings[to] += 1);
    let heaviest = graph.edges.iter().map(|edge| edge.weight).max().unwrap_or(0);
    for least_weight in std::iter::successors(Some(heaviest / STEP), |&weight| (weight > 0).then_some(weight / STEP)) {
        for blocks in cycles::loops(graph, least_weight) {
            let fresh: Vec<usize> = blocks.iter().copied().filter(|&block| pins[block].is_none()).collect();
            let Some(hottest) = fresh.iter().map(|&block| graph.blocks[block].weight).max() else { continue };
            let crosses = |cell| {
                blocks
                    .iter()
                    .any(|&block| (meetings[block] > 1 || graph.blocks[block].is_entry) && is_live(block, cell))
            };
            let chosen = choose(usage(graph, counting, &blocks), crosses, hottest);
            for block in fresh {
                pins[block] =
                    Some(chosen.iter().copied().filter(|pin| pin.dirty || is_live(block, pin.cell)).collect());
            }
        }
    }
    pins.into_iter().map(Option::unwrap_or_default).collect()
}
