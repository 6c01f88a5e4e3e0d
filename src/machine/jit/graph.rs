//! A region: hot instructions as blocks and edges.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::isa::register::RA;
use crate::isa::{Kind, Op};
use crate::machine::Tally;
use crate::machine::calls::Calls;
use crate::machine::code::{falls_into_next, is_tail_jump};
use crate::program::Program;

/// How many targets of one indirect call, and of one other indirect jump, are reached without leaving the region.
const CALL_TARGETS: usize = 6;
const JUMP_TARGETS: usize = 256;
const MAX_INDIRECT_EDGES: usize = 1500;

/// What is known of an instruction that is to be compiled.
#[derive(Clone, Copy)]
pub struct Hot {
    pub op: Op,
    pub tally: Tally,
    /// How often an indirect jump has come here.
    pub landings: u64,
}

/// What the record of calls must be told when an edge is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    None,
    Call { link: u32 },
    TailJump,
    Through { ra: bool },
}

pub struct Edge {
    pub from: usize,
    /// `None` for the targets of an indirect jump that have no edge of their own.
    pub target: Option<u32>,
    /// `None` if it leaves the region.
    pub to: Option<usize>,
    pub taken: bool,
    /// How many of the block's instructions run before it.
    pub executed: usize,
    pub action: Action,
    pub weight: u64,
}

pub struct Block {
    pub address: u32,
    /// Up to a jump and its delay slot.
    pub ops: Vec<Op>,
    pub jump: Option<usize>,
    pub is_likely: bool,
    /// A branch has its taken edge first; an indirect jump has the edge for all other targets last.
    pub edges: Vec<usize>,
    pub weight: u64,
    /// Execution may enter the region here.
    pub is_entry: bool,
}

impl Block {
    pub fn address_of(&self, position: usize) -> u32 {
        self.address.wrapping_add(4 * position as u32)
    }

    fn jump_op(&self) -> Option<Op> {
        self.jump.map(|position| self.ops[position])
    }
}

pub struct Graph {
    pub blocks: Vec<Block>,
    pub edges: Vec<Edge>,
    by_address: FxHashMap<u32, usize>,
}

struct Builder<'a> {
    hot: &'a BTreeMap<u32, Hot>,
    program: &'a Program,
    calls: Option<&'a Calls>,
    graph: Graph,
}

/// Every jump in `hot` must have its delay slot there too, if the program has delay slots.
pub fn build(hot: &BTreeMap<u32, Hot>, program: &Program, calls: Option<&Calls>, has_patches: bool) -> Graph {
    let mut builder = Builder {
        hot,
        program,
        calls,
        graph: Graph { blocks: Vec::new(), edges: Vec::new(), by_address: FxHashMap::default() },
    };
    builder.cut_blocks();
    (0..builder.graph.blocks.len()).for_each(|block| builder.add_direct_edges(block));
    builder.add_indirect_edges(has_patches);
    builder.mark_entries();
    builder.graph
}

/// Whether the record of calls could be waiting for a return to `address`.
pub fn is_return_site(program: &Program, address: u32) -> bool {
    program
        .op_at(address.wrapping_sub(if program.delayed_branching { 8 } else { 4 }))
        .is_some_and(|op| op.kind.is_call())
}

impl Builder<'_> {
    fn is_procedure(&self, address: u32) -> bool {
        self.calls.is_some_and(|calls| calls.is_entry(address))
    }

    fn cut_blocks(&mut self) {
        let targets: FxHashSet<u32> = self.hot.iter().filter_map(|(&address, hot)| hot.op.target(address)).collect();
        let starts_block = |builder: &Self, address: u32| {
            targets.contains(&address) || builder.hot[&address].landings > 0 || builder.is_procedure(address)
        };
        let mut covered_to = 0;
        for (&start, first) in self.hot {
            // A delay slot is part of its jump's block, and of its own as well if anything jumps to it.
            if start < covered_to && !starts_block(self, start) {
                continue;
            }
            let mut block = Block {
                address: start,
                ops: Vec::new(),
                jump: None,
                is_likely: false,
                edges: Vec::new(),
                weight: first.tally.executed,
                is_entry: first.landings > 0,
            };
            while let address = block.address_of(block.ops.len())
                && let Some(hot) = self.hot.get(&address)
                && block.jump.is_none()
                && (address == start || !starts_block(self, address))
            {
                block.ops.push(hot.op);
                if hot.op.kind.is_transfer() {
                    (block.jump, block.is_likely) = (Some(block.ops.len() - 1), self.program.is_likely_branch(address));
                    block.ops.extend(self.program.delayed_branching.then(|| self.hot[&(address + 4)].op));
                }
            }
            covered_to = covered_to.max(block.address_of(block.ops.len()));
            self.graph.by_address.insert(start, self.graph.blocks.len());
            self.graph.blocks.push(block);
        }
    }

    fn add_edge(&mut self, from: usize, target: Option<u32>, taken: bool, action: Action, weight: u64) {
        let (graph, to) = (&mut self.graph, target);
        let (block, to) = (&mut graph.blocks[from], to.and_then(|target| graph.by_address.get(&target).copied()));
        block.edges.push(graph.edges.len());
        let executed = block.ops.len() - usize::from(block.is_likely && !taken);
        graph.edges.push(Edge {
            from,
            target,
            to,
            taken,
            executed,
            action: if self.calls.is_some() { action } else { Action::None },
            weight,
        });
    }

    fn add_direct_edges(&mut self, from: usize) {
        let block = &self.graph.blocks[from];
        let (last, next) = (block.jump.unwrap_or(block.ops.len() - 1), block.address_of(block.ops.len()));
        let address = block.address_of(last);
        let Hot { op, tally, .. } = self.hot[&address];
        if let Some(target) = op.target(address) {
            let action = match op.kind.is_call() {
                true => Action::Call { link: next },
                false if is_tail_jump(address, target, self.calls) => Action::TailJump,
                false => Action::None,
            };
            self.add_edge(from, Some(target), true, action, tally.taken);
        }
        if op.kind.is_branch() || !op.kind.is_transfer() {
            let enters = self.is_procedure(next) && falls_into_next(address, op, self.program);
            self.add_edge(
                from,
                Some(next),
                false,
                if enters { Action::TailJump } else { Action::None },
                tally.executed - tally.taken,
            );
        }
    }

    /// The blocks that return from the procedure that starts at block `entry`.
    fn returns_of(&self, entry: usize) -> Vec<usize> {
        let (graph, mut seen, mut frontier, mut returns) = (&self.graph, FxHashSet::default(), vec![entry], Vec::new());
        while let Some(index) = frontier.pop() {
            let block = &graph.blocks[index];
            match block.jump_op() {
                _ if !seen.insert(index) => {}
                Some(op) if op.kind.is_call() => {
                    frontier.extend(graph.by_address.get(&block.address_of(block.ops.len())))
                }
                Some(op) if op.kind == Kind::Jr && (op.s == RA || block.edges.is_empty()) => returns.push(index),
                _ => frontier.extend(block.edges.iter().filter_map(|&edge| graph.edges[edge].to)),
            }
        }
        returns
    }

    fn add_guesses(&mut self, from: usize, mut targets: Vec<usize>, most: usize, action: Action) {
        let blocks = &self.graph.blocks;
        // A jump to the instruction just fetched is for the single-stepping path.
        targets.retain(|&to| blocks[to].address != blocks[from].address_of(blocks[from].ops.len() - 1));
        targets.sort_by_key(|&to| (std::cmp::Reverse(blocks[to].weight), to));
        targets.dedup();
        targets.truncate(most.min((2 * blocks.len() + MAX_INDIRECT_EDGES).saturating_sub(self.graph.edges.len())));
        let total: u64 = targets.iter().map(|&to| blocks[to].weight).sum();
        let guesses: Vec<(u32, u64)> = targets
            .iter()
            .map(|&to| {
                (
                    blocks[to].address,
                    blocks[to]
                        .weight
                        .min((blocks[from].weight as f64 * blocks[to].weight as f64 / total as f64) as u64),
                )
            })
            .collect();
        guesses.into_iter().for_each(|(target, weight)| self.add_edge(from, Some(target), true, action, weight));
    }

    /// Guesses where each indirect jump goes: to where such jumps have landed, and back to the callers.
    fn add_indirect_edges(&mut self, has_patches: bool) {
        let jumps: Vec<(usize, Op)> =
            self.graph.blocks.iter().enumerate().filter_map(|(index, block)| Some((index, block.jump_op()?))).collect();
        let address = |builder: &Self, block: usize| builder.graph.blocks[block].address;
        let next =
            |builder: &Self, block: usize| address(builder, block) + 4 * builder.graph.blocks[block].ops.len() as u32;
        // In code that has been rewritten, any address may be a return site.
        let is_landing = |&block: &usize| {
            !has_patches && self.graph.blocks[block].is_entry && !is_return_site(self.program, address(self, block))
        };
        let landings: Vec<usize> = (0..self.graph.blocks.len()).filter(is_landing).collect();
        let has_symbols = self.program.symbols.iter().any(|symbol| symbol.is_procedure);
        let procedure =
            |address| self.program.symbol_before(address).map(|symbol| symbol.address).filter(|_| has_symbols);
        for &(from, op) in &jumps {
            let (mut targets, here) = (landings.clone(), procedure(address(self, from)));
            if op.kind == Kind::Jalr {
                targets.retain(|&to| procedure(address(self, to)).is_none_or(|start| start == address(self, to)));
                self.add_guesses(from, targets, CALL_TARGETS, Action::Call { link: next(self, from) });
            } else if op.kind == Kind::Jr && op.s != RA {
                let own: Vec<usize> = targets
                    .iter()
                    .copied()
                    .filter(|&to| procedure(address(self, to)) == here && here != Some(address(self, to)))
                    .collect();
                targets.retain(|&to| self.is_procedure(address(self, to)));
                let (targets, most) = if own.is_empty() { (targets, CALL_TARGETS) } else { (own, JUMP_TARGETS) };
                self.add_guesses(from, targets, most, Action::Through { ra: false });
            }
        }
        let (mut returns, mut sites): (FxHashMap<usize, Vec<usize>>, FxHashMap<usize, Vec<usize>>) = Default::default();
        for &(from, _) in jumps.iter().filter(|(_, op)| op.kind.is_call()) {
            let Some(&site) = self.graph.by_address.get(&next(self, from)) else { continue };
            let taken =
                self.graph.blocks[from].edges.iter().map(|&edge| &self.graph.edges[edge]).filter(|edge| edge.taken);
            for callee in taken.filter_map(|edge| edge.to) {
                returns
                    .entry(callee)
                    .or_insert_with(|| self.returns_of(callee))
                    .iter()
                    .for_each(|&block| sites.entry(block).or_default().push(site));
            }
        }
        for &(from, op) in jumps.iter().filter(|(_, op)| matches!(op.kind, Kind::Jr | Kind::Jalr)) {
            let action = if op.kind == Kind::Jr {
                Action::Through { ra: op.s == RA }
            } else {
                Action::Call { link: next(self, from) }
            };
            self.add_guesses(from, sites.remove(&from).unwrap_or_default(), JUMP_TARGETS, action);
            self.add_edge(from, None, true, action, 0);
        }
    }

    /// Execution enters where it has come from outside, and at loops, which it would otherwise never leave the
    /// interpreter for.
    fn mark_entries(&mut self) {
        let graph = &mut self.graph;
        let mut inflow = vec![0; graph.blocks.len()];
        for edge in &graph.edges {
            if let Some(to) = edge.to {
                inflow[to] += edge.weight;
                graph.blocks[to].is_entry |= to <= edge.from;
            }
        }
        for (block, inflow) in graph.blocks.iter_mut().zip(inflow) {
            block.is_entry |= inflow == 0 || block.weight > inflow + block.weight / 64 + 2;
        }
    }
}
