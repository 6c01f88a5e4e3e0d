//! Looks at what has run, compiles a region if that pays, and links it in.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use rustc_hash::FxHashMap;

use super::counting::Counting;
use super::graph::{self, Hot};
use super::native::Native;
use super::policy::{self, Recent};
use super::{Entry, Facts, FloatMode, Region, float};
use crate::isa::register::SOFT_FLOAT;
use crate::isa::{Kind, Op};
use crate::machine::{Engine, Machine, Tally};

pub(super) const IMPATIENT_REVIEW: u64 = 150;
/// The size of a region that is compiled before it has run.
const REACH: usize = 200;

impl Machine {
    #[inline]
    pub(super) fn review_if_due(&mut self, index: usize) {
        if self.jit.lost >= self.jit.next_review {
            self.review();
        } else if self.jit.engine == Engine::Jit
            && self.jit.next_review == u64::MAX
            && self.caches[0].stepped[index].link.is_none()
        {
            self.compile_ahead(self.pc);
        }
    }

    /// The instruction at `address`, unless the program has rewritten it or a debugger halts there.
    fn original_op(&self, address: u32) -> Option<Op> {
        self.caches[0]
            .index(address)
            .filter(|_| !self.memory.is_patched(address) && !self.traps.contains(&address))
            .and_then(|_| self.program.op_at(address))
    }

    fn keep_compilable(&self, hot: &mut BTreeMap<u32, Hot>) {
        policy::keep_compilable(hot, self.program.delayed_branching, self.registers[SOFT_FLOAT] == 0, |address| {
            self.original_op(address)
        });
    }

    #[cold]
    fn review(&mut self) {
        let (cache, jit) = (&self.caches[0], &self.jit);
        let mut totals: FxHashMap<u32, (Tally, u64)> = cache
            .counts(self.program.delayed_branching)
            .map(|(index, tally)| (cache.address(index), (tally, tally.executed)))
            .collect();
        jit.tallies().for_each(|(address, tally)| totals.entry(address).or_default().0 += tally);
        let recent = totals.iter().filter_map(|(&address, &(total, interpreted))| {
            let (stepped, (before, interpreted_before)) =
                (cache.stepped[cache.index(address)?], jit.earlier.get(&address).copied().unwrap_or_default());
            let tally =
                Tally { executed: total.executed - before.executed, taken: total.taken - before.taken, repeated: 0 };
            let hot = Hot { op: stepped.op, tally, landings: stepped.landings };
            (tally.executed > 0).then_some(Recent {
                address,
                hot,
                interpreted: interpreted - interpreted_before,
                is_compiled: jit.compiled.contains(&address),
            })
        });
        let (recent, is_impatient) = (recent.collect::<Vec<_>>(), jit.engine == Engine::Jit);
        let mut hot = policy::choose(&recent, is_impatient);
        self.keep_compilable(&mut hot);
        // Where compiling again has not helped, it must promise more each time.
        let (saving, cost) = (
            policy::saving(&recent, &hot, jit.lost, jit.chained),
            policy::cost(hot.len()) * (4 + jit.regions.len() as u64).pow(2) / 16,
        );
        if is_impatient || saving >= cost {
            (self.jit.earlier, self.jit.lost, self.jit.chained) = (totals, 0, 0);
            self.jit.next_review = if is_impatient { IMPATIENT_REVIEW << self.jit.regions.len().min(20) } else { cost };
            self.compile(&hot);
        } else {
            let expected = (jit.lost as f64 * cost as f64 / saving.max(1) as f64) as u64;
            self.jit.next_review = expected.clamp(jit.lost + jit.lost / 4, 2 * jit.lost);
        }
    }

    /// Compiles what can be reached from `start`, without waiting for it to run.
    #[cold]
    fn compile_ahead(&mut self, start: u32) {
        let (mut hot, mut frontier) = (BTreeMap::new(), vec![(start, 1)]);
        while let Some((address, landings)) = frontier.pop().filter(|_| hot.len() < REACH) {
            let is_new = !hot.contains_key(&address) && (address == start || !self.jit.compiled.contains(&address));
            let Some(op) = self.original_op(address).filter(|&op| is_new && super::integer::is_compilable(op, true))
            else {
                continue;
            };
            let taken = if op.kind.is_branch() { 1 } else { 2 * u64::from(op.kind.is_transfer()) };
            hot.insert(address, Hot { op, tally: Tally { executed: 2, taken, repeated: 0 }, landings });
            frontier.extend(op.target(address).map(|target| (target, u64::from(op.kind.is_call()))));
            let next = if op.kind.is_transfer() { self.return_address(address) } else { address + 4 };
            frontier.extend((!matches!(op.kind, Kind::J | Kind::Jr)).then_some((next, u64::from(op.kind.is_call()))));
        }
        self.keep_compilable(&mut hot);
        if hot.contains_key(&start) {
            self.compile(&hot);
        }
    }

    fn compile(&mut self, hot: &BTreeMap<u32, Hot>) {
        if hot.is_empty() {
            return;
        }
        self.jit.compiled_in_all += hot.len().max(100);
        let float_mode = FloatMode::of(&self.registers);
        let facts = Facts { program: &self.program, memory: &self.memory, calls: self.calls.as_ref(), float_mode };
        let graph = graph::build(hot, facts.program, facts.calls, self.memory.has_patches());
        let counting = Counting::plan(&graph);
        let compiled =
            (self.jit.compiled_in_all <= policy::MAX_COMPILED).then(|| Native::compile(&graph, &counting, &facts));
        let Some((native, exits)) = compiled.flatten() else {
            (self.jit.engine, self.jit.next_review) = (Engine::Interp, u64::MAX);
            return;
        };
        let (cache, jit) = (&mut self.caches[0], &mut self.jit);
        // Older regions give up this code, so that execution does not go back to them.
        for index in hot.keys().filter_map(|&address| cache.index(address)).collect::<Vec<_>>() {
            cache.decode_from(index, &self.program, self.calls.as_ref());
            cache.set_link(index, None);
        }
        for (number, (block, entry)) in (0..).zip(graph.blocks.iter().enumerate().filter(|(_, block)| block.is_entry)) {
            jit.entries.push(Entry { region: jit.regions.len(), block, number });
            cache
                .index(entry.address)
                .into_iter()
                .for_each(|index| cache.set_link(index, NonZeroU32::new(jit.entries.len() as u32)));
        }
        jit.compiled.extend(hot.keys());
        let length: usize = graph.blocks.iter().map(|block| block.ops.len()).sum();
        jit.regions.push(Some(Region {
            native,
            counters: vec![0; graph.edges.len()],
            entered: vec![0; graph.blocks.len()],
            left: vec![0; exits.len()],
            float_mode: hot.values().any(|hot| float::depends_on_mode(hot.op.kind)).then_some(float_mode),
            overrun: 2 * length as u64 + counting.excess.iter().copied().max().unwrap_or(0).unsigned_abs(),
            graph,
            counting,
            exits,
        }));
        if self.jit.next_review != u64::MAX {
            self.retire_regions(false);
        }
    }

    /// Drops the regions that nothing leads to, or all of them, and keeps their counts.
    fn retire_regions(&mut self, all: bool) {
        let (cache, jit) = (&mut self.caches[0], &mut self.jit);
        for (number, slot) in jit.regions.iter_mut().enumerate() {
            let blocks = slot.iter().flat_map(|region| &region.graph.blocks);
            let leads_here = |&index: &usize| {
                cache.stepped[index].link.is_some_and(|link| jit.entries[link.get() as usize - 1].region == number)
            };
            let links: Vec<usize> = blocks.filter_map(|block| cache.index(block.address)).filter(leads_here).collect();
            if let Some(region) = slot.take_if(|_| all || links.is_empty()) {
                links.into_iter().for_each(|index| cache.set_link(index, None));
                region
                    .tallies()
                    .into_iter()
                    .for_each(|(address, tally)| *jit.retired.entry(address).or_default() += tally);
            }
        }
    }

    /// For when something that compiled code relies on has changed: an instruction, or a page's being open.
    pub(in crate::machine) fn forget_compiled_code(&mut self) {
        if !self.jit.compiled.is_empty() {
            self.retire_regions(true);
            self.jit.compiled.clear();
        }
    }
}
