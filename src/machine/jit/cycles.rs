//! The cycles of a region.

use super::graph::Graph;

/// For each block, the edges that leave it and the blocks that they reach.
type Links = Vec<Vec<(usize, usize)>>;

fn links(graph: &Graph, least_weight: u64, reversed: bool) -> Links {
    let mut links = vec![Vec::new(); graph.blocks.len()];
    for (index, edge) in graph.edges.iter().enumerate().filter(|(_, edge)| edge.weight >= least_weight) {
        if let Some(to) = edge.to {
            let (from, to) = if reversed { (to, edge.from) } else { (edge.from, to) };
            links[from].push((index, to));
        }
    }
    links
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Unseen,
    Open,
    Done,
}

/// Walks depth first from `root`. Appends blocks as they are finished, and reports each edge that closes a cycle.
fn walk(
    links: &Links,
    root: usize,
    visits: &mut [Visit],
    finished: &mut Vec<usize>,
    mut closes_cycle: impl FnMut(usize),
) {
    let mut path = Vec::from_iter((visits[root] == Visit::Unseen).then_some((root, 0)));
    while let Some((block, followed)) = path.pop() {
        visits[block] = Visit::Open;
        let Some(&(edge, to)) = links[block].get(followed) else {
            visits[block] = Visit::Done;
            finished.push(block);
            continue;
        };
        path.push((block, followed + 1));
        match visits[to] {
            Visit::Unseen => path.push((to, 0)),
            Visit::Open => closes_cycle(edge),
            Visit::Done => {}
        }
    }
}

/// For each edge, whether it is one of a set that every cycle passes through.
pub fn back_edges(graph: &Graph) -> Vec<bool> {
    let (links, mut visits, mut back) =
        (links(graph, 0, false), vec![Visit::Unseen; graph.blocks.len()], vec![false; graph.edges.len()]);
    (0..links.len()).for_each(|root| walk(&links, root, &mut visits, &mut Vec::new(), |edge| back[edge] = true));
    back
}

/// The sets of blocks that loop among themselves, along edges of at least that weight.
pub fn loops(graph: &Graph, least_weight: u64) -> Vec<Vec<usize>> {
    let (forward, backward) = (links(graph, least_weight, false), links(graph, least_weight, true));
    let (mut visits, mut order) = (vec![Visit::Unseen; forward.len()], Vec::new());
    (0..forward.len()).for_each(|root| walk(&forward, root, &mut visits, &mut order, drop));
    visits.fill(Visit::Unseen);
    let component = |&root: &usize| {
        let (mut blocks, mut is_loop) = (Vec::new(), false);
        walk(&backward, root, &mut visits, &mut blocks, |_| is_loop = true);
        is_loop.then_some(blocks)
    };
    order.iter().rev().filter_map(component).collect()
}
