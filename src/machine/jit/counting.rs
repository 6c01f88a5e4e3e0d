//! Exact counts from as few counters as possible.
//!
//! The heaviest edges form a spanning forest, and run no counting code at all: what flows into a block flows out, so
//! their counts follow from the others'. The same goes for fuel. In each block it is off by a constant, chosen so that
//! no edge of the forest need change it.

use super::graph::Graph;
use crate::machine::Tally;

pub struct Counting {
    /// For each edge, whether it stays in the region and is not in the forest.
    pub is_counted: Vec<bool>,
    /// For each block, by how much the fuel that compiled code holds exceeds the true fuel.
    pub excess: Vec<i64>,
    /// Each block with the edge that joins it to an earlier one.
    forest: Vec<(usize, usize)>,
}

/// Runs that left a block by one way.
#[derive(Clone, Copy)]
pub struct Departure {
    pub block: usize,
    pub executed: usize,
    pub taken: bool,
    pub count: u64,
}

impl Counting {
    pub fn plan(graph: &Graph) -> Self {
        let mut by_weight: Vec<usize> = (0..graph.edges.len()).collect();
        by_weight.sort_by_key(|&edge| std::cmp::Reverse(graph.edges[edge].weight));
        let (mut tree_of, mut joins) = (Vec::from_iter(0..graph.blocks.len()), vec![Vec::new(); graph.blocks.len()]);
        let mut is_counted = vec![false; graph.edges.len()];
        for index in by_weight {
            let (from, Some(to)) = (graph.edges[index].from, graph.edges[index].to) else { continue };
            let (kept, merged) = (tree_of[from], tree_of[to]);
            is_counted[index] = kept == merged;
            if kept != merged {
                tree_of.iter_mut().filter(|tree| **tree == merged).for_each(|tree| *tree = kept);
                joins[from].push((index, to));
                joins[to].push((index, from));
            }
        }
        let (mut excess, mut forest, mut seen) = (vec![0; joins.len()], Vec::new(), vec![false; joins.len()]);
        let mut frontier: Vec<usize> = (0..joins.len()).filter(|&block| tree_of[block] == block).collect();
        while let Some(block) = frontier.pop() {
            seen[block] = true;
            for &(index, other) in joins[block].iter().filter(|&&(_, other)| !seen[other]) {
                let edge = &graph.edges[index];
                excess[other] = excess[block] + edge.executed as i64 * if edge.from == block { 1 } else { -1 };
                forest.push((other, index));
                frontier.push(other);
            }
        }
        Self { is_counted, excess, forest }
    }

    /// Each instruction's tally, from the counted edges, the runs that `entered` each block, and the `exits`.
    pub fn tallies(
        &self,
        graph: &Graph,
        counters: &[u64],
        entered: &[u64],
        exits: impl Iterator<Item = Departure>,
    ) -> Vec<(u32, Tally)> {
        let (mut counts, mut departures) = (counters.to_vec(), Vec::from_iter(exits));
        // What has come into each block and is not yet known to have left it.
        let mut surplus: Vec<i64> = entered.iter().map(|&count| count as i64).collect();
        departures.iter().for_each(|exit| surplus[exit.block] -= exit.count as i64);
        let carry = |surplus: &mut [i64], edge: usize, count: u64| {
            surplus[graph.edges[edge].from] -= count as i64;
            graph.edges[edge].to.iter().for_each(|&to| surplus[to] += count as i64);
        };
        counters.iter().enumerate().for_each(|(edge, &count)| carry(&mut surplus, edge, count));
        for &(block, edge) in self.forest.iter().rev() {
            counts[edge] = surplus[block].unsigned_abs();
            carry(&mut surplus, edge, counts[edge]);
        }
        departures.extend(graph.edges.iter().zip(counts).map(|(edge, count)| Departure {
            block: edge.from,
            executed: edge.executed,
            taken: edge.taken,
            count,
        }));

        let mut tallies: Vec<Vec<Tally>> =
            graph.blocks.iter().map(|block| vec![Tally::default(); block.ops.len()]).collect();
        for Departure { block, executed, taken, count } in
            departures.into_iter().filter(|departure| departure.count > 0)
        {
            tallies[block][..executed].iter_mut().for_each(|tally| tally.executed += count);
            graph.blocks[block].jump.iter().filter(|_| taken).for_each(|&jump| tallies[block][jump].taken += count);
        }
        let placed =
            graph.blocks.iter().zip(tallies).flat_map(|(block, tallies)| (block.address..).step_by(4).zip(tallies));
        placed.filter(|(_, tally)| tally.executed > 0).collect()
    }
}
