//! Directed graphs over typed ids. Nothing here recurses.

use std::collections::VecDeque;

use crate::TerminalSet;
use crate::ids::{Id, IdVec};
use crate::sorted::CollectVec;
use crate::sorted::{Map, sort};

/// Each node's successors.
pub type Graph<I> = IdVec<I, Vec<I>>;

/// The strongly connected components of a graph.
#[derive(Clone, Debug)]
pub struct Components<I> {
    /// Each component's members, sorted. A component comes after all those that it reaches.
    pub members: Vec<Vec<I>>,
    /// Each node's place in `members`.
    pub of: IdVec<I, usize>,
    /// Whether the node can reach itself.
    pub on_cycle: IdVec<I, bool>,
}

impl<I: Id + Ord> Components<I> {
    /// Tarjan's algorithm.
    pub fn new(graph: &Graph<I>) -> Self {
        const UNSEEN: usize = usize::MAX;
        let mut found = Self {
            members: Vec::new(),
            of: IdVec::filled(graph.len(), UNSEEN),
            on_cycle: IdVec::filled(graph.len(), false),
        };
        let mut lowest: IdVec<I, usize> = IdVec::filled(graph.len(), UNSEEN);
        let mut open = Vec::new();
        for root in graph.ids() {
            if lowest[root] != UNSEEN {
                continue;
            }
            lowest[root] = 0;
            open.push(root);
            let mut path = vec![(root, 0, 0)];
            while let Some(&mut (node, depth, ref mut edge)) = path.last_mut() {
                let Some(&next) = graph[node].get(*edge) else {
                    path.pop();
                    if lowest[node] == depth {
                        found.close(graph, open.split_off(depth));
                    }
                    continue;
                };
                if lowest[next] == UNSEEN {
                    lowest[next] = open.len();
                    path.push((next, open.len(), 0));
                    open.push(next);
                } else {
                    *edge += 1;
                    if found.of[next] == UNSEEN {
                        lowest[node] = lowest[node].min(lowest[next]);
                    }
                }
            }
        }
        found
    }

    fn close(&mut self, graph: &Graph<I>, mut members: Vec<I>) {
        sort(&mut members);
        for &member in &members {
            self.of[member] = self.members.len();
            self.on_cycle[member] = members.len() > 1 || graph[member].contains(&member);
        }
        self.members.push(members);
    }

    /// Whether some cycle passes through both nodes.
    pub fn share_cycle(&self, a: I, b: I) -> bool {
        self.of[a] == self.of[b] && self.on_cycle[a]
    }

    /// The components that hold a cycle.
    pub fn cycles(&self) -> impl Iterator<Item = &[I]> {
        let all = self.members.iter().map(Vec::as_slice);
        all.filter(|members| self.on_cycle[members[0]])
    }
}

/// Which nodes can be reached from `roots`, the roots included.
pub fn reachable<I: Id>(graph: &Graph<I>, roots: impl IntoIterator<Item = I>) -> IdVec<I, bool> {
    let mut seen = IdVec::filled(graph.len(), false);
    let mut todo: Vec<I> = roots.into_iter().collect_vec();
    while let Some(node) = todo.pop() {
        if !std::mem::replace(&mut seen[node], true) {
            todo.extend(&graph[node]);
        }
    }
    seen
}

/// The same graph with every edge turned round.
pub fn reversed<I: Id>(graph: &Graph<I>) -> Graph<I> {
    let mut turned: Graph<I> = IdVec::filled(graph.len(), Vec::new());
    for (node, successors) in graph.iter() {
        for &next in successors {
            turned[next].push(node);
        }
    }
    turned
}

/// A shortest cycle through `start`, which is listed first and not again. It is empty if there is
/// none. The cost is that of the node's component.
pub fn shortest_cycle<I: Id + Ord>(graph: &Graph<I>, parts: &Components<I>, start: I) -> Vec<I> {
    let mut came_from = Map::new();
    let mut queue = VecDeque::from([start]);
    while let Some(node) = queue.pop_front() {
        for &next in &graph[node] {
            if next == start {
                let back = std::iter::successors(Some(node), |at| came_from.get(at).copied());
                let mut path: Vec<I> = back.collect_vec();
                path.reverse();
                return path;
            }
            if parts.share_cycle(start, next) && !came_from.contains_key(&next) {
                came_from.insert(next, node);
                queue.push_back(next);
            }
        }
    }
    Vec::new()
}

/// Adds to each node's set the sets of all the nodes that it reaches.
pub fn gather<I: Id + Ord>(graph: &Graph<I>, sets: &mut IdVec<I, TerminalSet>) {
    for members in Components::new(graph).members {
        let mut all = TerminalSet::default();
        for &member in &members {
            all.add_all(&sets[member]);
            for &next in &graph[member] {
                all.add_all(&sets[next]);
            }
        }
        for &member in &members {
            sets[member] = all.clone();
        }
    }
}
