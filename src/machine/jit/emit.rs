//! A region as one function: its entries, blocks, edges and exits.
//!
//! Compiled code never reports a fault. Where anything is unusual it leaves at its latest checkpoint, before which
//! everything has happened and after which nothing has, and the other engines take over from there.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self, BlockArg, InstBuilder, JumpTableData, Value};
use cranelift_frontend::{FunctionBuilder, Switch};

use super::cells::{Cell, Shared, State};
use super::counting::Counting;
use super::graph::{Action, Graph};
use super::integer::may_leave;
use super::pinning::{self, Pin};
use super::{Facts, cycles};
use crate::isa::register::JUMP_TARGET;
use crate::isa::{Kind, RegisterSet};

/// Up to this many guesses at an indirect jump are tried in turn.
const COMPARED_IN_TURN: usize = 3;
const LOOKAHEAD: usize = 16;
const LONGEST_TABLE: u32 = 2048;

/// A way out of the region.
#[derive(Clone, Copy)]
pub struct Exit {
    pub block: usize,
    pub executed: usize,
    /// The edge that it stands for, whose action is left to the caller; `None` at a checkpoint.
    pub edge: Option<usize>,
}

/// Code that is still to be written, and what is known where it starts.
enum Work {
    Edge(usize),
    Exit(Exit),
}

/// Where the current block leaves if something is unusual.
pub struct Checkpoint {
    exit: Exit,
    state: State,
    block: Option<ir::Block>,
}

pub struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub graph: &'a Graph,
    pub facts: &'a Facts<'a>,
    pub registers: Value,
    /// The table of page flags, which guest memory follows.
    pub memory: Value,
    pub counters: Value,
    pub state: State,
    counting: &'a Counting,
    checkpoint: Checkpoint,
    /// For each block at which edges meet, its code and its parameters.
    meetings: Vec<Option<(ir::Block, Vec<Pin>)>>,
    pins: Vec<Vec<Pin>>,
    back_edges: Vec<bool>,
    pending: Vec<(ir::Block, State, Work)>,
    exits: Vec<Exit>,
}

/// Writes `fn(registers, memory, counters, block, fuel) -> exit`, and gives the exits.
pub fn emit<'a>(
    mut builder: FunctionBuilder<'a>,
    graph: &'a Graph,
    counting: &'a Counting,
    facts: &'a Facts<'a>,
) -> (FunctionBuilder<'a>, Vec<Exit>) {
    let start = builder.create_block();
    builder.append_block_params_for_function_params(start);
    builder.switch_to_block(start);
    let [registers, memory, counters, entry, fuel] = std::array::from_fn(|index| builder.block_params(start)[index]);
    let mut arrivals = vec![0; graph.blocks.len()];
    graph.edges.iter().filter_map(|edge| edge.to).for_each(|to| arrivals[to] += 1);
    let pins = pinning::plan(graph, counting);
    let meeting = |(index, pins): (usize, Vec<Pin>)| {
        (graph.blocks[index].is_entry || arrivals[index] != 1).then(|| {
            let block = builder.create_block();
            for kind in [I64].into_iter().chain(pins.iter().map(|pin| pin.cell.value_type())) {
                builder.append_block_param(block, kind);
            }
            (block, pins)
        })
    };
    let meetings = pins.iter().cloned().enumerate().map(meeting).collect();
    let state = State::at_meeting(&[fuel], &[]);
    let checkpoint = Checkpoint { exit: Exit { block: 0, executed: 0, edge: None }, state: state.clone(), block: None };
    let (back_edges, pending, exits) = (cycles::back_edges(graph), Vec::new(), Vec::new());
    let mut emitter = Emitter {
        builder,
        graph,
        facts,
        registers,
        memory,
        counters,
        state,
        counting,
        checkpoint,
        meetings,
        pins,
        back_edges,
        pending,
        exits,
    };
    emitter.entries(entry);
    for index in 0..graph.blocks.len() {
        if let Some((block, pins)) = &emitter.meetings[index] {
            emitter.builder.switch_to_block(*block);
            emitter.state = State::at_meeting(emitter.builder.block_params(*block), pins);
            emitter.block(index);
            emitter.finish_pending();
        }
    }
    emitter.builder.seal_all_blocks();
    (emitter.builder, emitter.exits)
}

fn is_carried(pins: &[Pin], cell: Cell) -> bool {
    pins.iter().any(|pin| pin.dirty && pin.cell == cell)
}

impl Emitter<'_> {
    fn jump_table(&mut self, index: Value, default: ir::Block, targets: &[ir::Block]) {
        let pool = &mut self.builder.func.dfg.value_lists;
        let calls: Vec<_> = targets.iter().map(|&target| ir::BlockCall::new(target, [], pool)).collect();
        let table = JumpTableData::new(ir::BlockCall::new(default, [], pool), &calls);
        let table = self.builder.create_jump_table(table);
        self.builder.ins().br_table(index, table);
    }

    /// Entries are numbered in the order of their blocks.
    fn entries(&mut self, number: Value) {
        let entries: Vec<usize> =
            (0..self.graph.blocks.len()).filter(|&index| self.graph.blocks[index].is_entry).collect();
        let (stubs, start): (Vec<ir::Block>, _) =
            (entries.iter().map(|_| self.builder.create_block()).collect(), self.state.clone());
        self.jump_table(number, stubs[0], &stubs);
        for (index, stub) in entries.into_iter().zip(stubs) {
            self.builder.switch_to_block(stub);
            self.builder.set_cold_block(stub);
            self.state = start.clone();
            self.meet(index);
        }
    }

    fn meet(&mut self, index: usize) {
        let Some((block, pins)) = self.meetings[index].clone() else { return };
        self.flush(|cell| !is_carried(&pins, cell));
        let values = [self.state.fuel].into_iter().chain(pins.iter().map(|pin| self.get(pin.cell)));
        let arguments: Vec<BlockArg> = values.map(BlockArg::Value).collect();
        self.builder.ins().jump(block, &arguments);
    }

    fn later(&mut self, state: State, work: Work, is_cold: bool) -> ir::Block {
        let block = self.builder.create_block();
        if is_cold || self.builder.current_block().is_some_and(|current| self.builder.func.layout.is_cold(current)) {
            self.builder.set_cold_block(block);
        }
        self.pending.push((block, state, work));
        block
    }

    fn finish_pending(&mut self) {
        while let Some((block, state, work)) = self.pending.pop() {
            self.builder.switch_to_block(block);
            self.state = state;
            match work {
                Work::Edge(edge) => self.edge(edge),
                Work::Exit(exit) => self.exit(exit),
            }
        }
    }

    fn exit(&mut self, exit: Exit) {
        self.set(Cell::Shared(Shared::Fuel), self.state.fuel);
        self.flush(|_| true);
        let number = self.builder.ins().iconst(I32, self.exits.len() as i64);
        self.builder.ins().return_(&[number]);
        self.exits.push(exit);
    }

    fn set_checkpoint(&mut self, exit: Exit) {
        self.checkpoint = Checkpoint { exit, state: self.state.clone(), block: None };
    }

    /// Leaves at the checkpoint when `condition` is as `when`.
    pub fn leave_if(&mut self, condition: Value, when: bool) {
        let Checkpoint { exit, block, .. } = self.checkpoint;
        let exit = block.unwrap_or_else(|| self.later(self.checkpoint.state.clone(), Work::Exit(exit), true));
        self.checkpoint.block = Some(exit);
        let next = self.builder.create_block();
        if self.builder.current_block().is_some_and(|current| self.builder.func.layout.is_cold(current)) {
            self.builder.set_cold_block(next);
        }
        let (then, otherwise) = if when { (exit, next) } else { (next, exit) };
        self.builder.ins().brif(condition, then, &[], otherwise, &[]);
        self.builder.switch_to_block(next);
    }

    fn block(&mut self, index: usize) {
        let block = &self.graph.blocks[index];
        let straight = block.jump.unwrap_or(block.ops.len());
        let pins = self.pins[index].clone();
        for (position, &op) in block.ops.iter().enumerate().take(straight + 1) {
            // A value that the loop does not carry goes to memory at once, to free its register and keep exits short,
            // unless it is replaced before anything can leave.
            let ahead = &block.ops[position..straight];
            let unchecked = ahead.iter().take_while(|&&op| !may_leave(op)).take(LOOKAHEAD);
            let replaced = unchecked.fold(RegisterSet::default(), |all, op| all.union(op.writes()));
            self.flush(|cell| {
                !is_carried(&pins, cell) && cell.register().is_none_or(|register| !replaced.contains(register))
            });
            if may_leave(op) || position == straight {
                self.set_checkpoint(Exit { block: index, executed: position, edge: None });
            }
            if position < straight {
                self.instruction(ahead);
            }
        }
        let Some(jump) = block.jump else { return self.follow_edge(block.edges[0]) };
        let (op, slot) = (block.ops[jump], &block.ops[jump + 1..]);
        let condition = self.jump(op, block.address_of(block.ops.len()));
        if !slot.is_empty() && !block.is_likely {
            self.instruction(slot);
        }
        match (op.kind, condition) {
            (Kind::Jr | Kind::Jalr, Some(target)) => self.dispatch(index, target),
            (_, Some(condition)) => self.branch(index, condition),
            (_, None) => {
                if block.is_likely {
                    self.instruction(slot);
                }
                self.follow_edge(block.edges[0]);
            }
        }
    }

    /// Goes on in a new block of code, so that a long chain of blocks does not recur.
    fn follow_edge(&mut self, edge: usize) {
        let next = self.later(self.state.clone(), Work::Edge(edge), false);
        self.builder.ins().jump(next, &[]);
    }

    fn edge_block(&mut self, index: usize) -> ir::Block {
        let edge = &self.graph.edges[index];
        let is_rare = edge.to.is_none() || edge.weight < self.graph.blocks[edge.from].weight / 12;
        self.later(
            self.state.clone(),
            Work::Edge(index),
            is_rare && self.graph.blocks[edge.from].edges.len() <= 2 || edge.to.is_none(),
        )
    }

    fn branch(&mut self, index: usize, condition: Value) {
        let block = &self.graph.blocks[index];
        let not_taken = self.edge_block(block.edges[1]);
        let taken = if block.is_likely { self.builder.create_block() } else { self.edge_block(block.edges[0]) };
        // Cranelift falls through to the second of the two.
        if self.graph.edges[block.edges[0]].weight > self.graph.edges[block.edges[1]].weight {
            let fails = self.falsity(condition);
            self.builder.ins().brif(fails, not_taken, &[], taken, &[]);
        } else {
            self.builder.ins().brif(condition, taken, &[], not_taken, &[]);
        }
        if block.is_likely {
            self.builder.switch_to_block(taken);
            self.instruction(&block.ops[block.ops.len() - 1..]);
            self.follow_edge(block.edges[0]);
        }
    }

    fn dispatch(&mut self, index: usize, target: Value) {
        let Some((&other, guesses)) = self.graph.blocks[index].edges.split_last() else { return };
        let guesses: Vec<(u32, ir::Block)> =
            guesses.iter().map(|&edge| (self.graph.edges[edge].target.unwrap_or(0), self.edge_block(edge))).collect();
        self.write(JUMP_TARGET, target);
        let other = self.edge_block(other);
        let addresses = || guesses.iter().map(|&(address, _)| address);
        let (lowest, highest) = (addresses().min().unwrap_or(0), addresses().max().unwrap_or(0));
        if guesses.len() <= COMPARED_IN_TURN {
            for (address, block) in guesses {
                let (matches, next) = (self.compare_with(IntCC::Equal, target, address), self.builder.create_block());
                self.builder.ins().brif(matches, block, &[], next, &[]);
                self.builder.switch_to_block(next);
            }
            self.builder.ins().jump(other, &[]);
        } else if (highest - lowest) / 4 < LONGEST_TABLE {
            let mut table = vec![other; (highest - lowest) as usize / 4 + 1];
            guesses.iter().for_each(|&(address, block)| table[(address - lowest) as usize / 4] = block);
            let offset = self.add_constant(target, lowest.wrapping_neg());
            let position = self.builder.ins().rotr_imm_u(offset, 2);
            self.jump_table(position, other, &table);
        } else {
            let mut switch = Switch::new();
            guesses.iter().for_each(|&(address, block)| switch.set_entry(address.into(), block));
            switch.emit(&mut self.builder, target, other);
        }
    }

    fn edge(&mut self, index: usize) {
        let edge = &self.graph.edges[index];
        let exit = Exit { block: edge.from, executed: edge.executed, edge: Some(index) };
        let (Some(to), Some(target)) = (edge.to, edge.target) else { return self.exit(exit) };
        if self.back_edges[index] || edge.action != Action::None {
            let pins = self.pins[to].clone();
            self.flush(|cell| !is_carried(&pins, cell));
            self.set_checkpoint(exit);
        }
        if self.back_edges[index] {
            let spent = self.builder.ins().icmp_imm_s(IntCC::SignedLessThan, self.state.fuel, 0);
            self.leave_if(spent, true);
        }
        let excess = self.counting.excess[edge.from] + edge.executed as i64;
        if edge.action != Action::None {
            let true_fuel = self.builder.ins().iadd_imm_s(self.state.fuel, -excess);
            self.record(edge.action, target, true_fuel);
        }
        if self.counting.is_counted[index] {
            let count = self.get(Cell::Counter(index as u32));
            let count = self.builder.ins().iadd_imm_u(count, 1);
            self.set(Cell::Counter(index as u32), count);
            self.state.fuel = self.builder.ins().iadd_imm_s(self.state.fuel, self.counting.excess[to] - excess);
        }
        if self.meetings[to].is_some() { self.meet(to) } else { self.block(to) }
    }
}
