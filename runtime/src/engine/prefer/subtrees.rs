//! Comparing parses as `#[ordered]` does: by their trees, from the root down.
//!
//! Takes the events of a path, which name children before their parents, and builds the stack of
//! subtrees that a parser would hold after them. Two paths that have met hold the same symbols, and
//! get the same ancestors from there on. So the first visit in which their stacks differ decides.
//!
//! A path may use subtrees from before it began. Those are known only by their place, which is enough
//! unless one path has wrapped such a subtree and the other has not: to compare `x` with `x ()`, one
//! must know the alternative of `x`.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::engine::memory::{Grow, PairMap, TooComplex};
use crate::engine::moves::Event;
use crate::tables::{ProductionIndex, Tables, Visit, ids};

ids! {
    /// Equal subtrees have equal ids, and a node's id is greater than its children's.
    Subtree;
    /// A linked stack of subtrees.
    Stack;
}

const NIL: Stack = Stack(u32::MAX);
const TOKEN: Subtree = Subtree(u32::MAX);
/// The ids from here on stand for the subtrees from before a path, the latest first.
const EARLIER: u32 = 1 << 31;
/// This bit tells the cell of a node from that of several children.
const NODE: u32 = 1 << 30;

/// The subtrees that a path has left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::engine) struct Pending {
    /// The latest first.
    own: Stack,
    /// How many subtrees from before the path it has used.
    used: u32,
}

impl Pending {
    pub const NONE: Self = Self { own: NIL, used: 0 };

    /// Whether its path adds the same subtrees whatever came before.
    pub fn is_whole(self) -> bool {
        self.used == 0
    }
}

/// What a walk has yet to meet.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unseen {
    Subtree(Subtree),
    Visit(Visit),
}

#[derive(Default)]
pub(in crate::engine) struct Subtrees {
    /// A node is its production and its children. Several children are the first and the others, and
    /// one child is just that subtree.
    cells: Vec<[u32; 2]>,
    ids: PairMap,
    /// The top of each stack, and what is below it.
    stacks: Vec<(Subtree, Stack)>,
    /// For each of two walks, with the earliest on top.
    unseen: [Vec<Unseen>; 2],
    scratch: Vec<Subtree>,
    /// A measure of the work so far.
    pub steps: usize,
}

impl Subtrees {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.ids.clear();
        self.stacks.clear();
        self.steps = 0;
    }

    pub fn bytes(&self) -> usize {
        self.cells.bytes() + self.ids.bytes() + self.stacks.bytes()
    }

    #[inline]
    fn cell(&mut self, cell: [u32; 2]) -> Result<u32, TooComplex> {
        if let Some([known, _]) = self.ids.get(cell) {
            return Ok(known);
        }
        let id = self.cells.try_push(cell)? as u32;
        self.ids.insert(cell, [id, 0])?;
        Ok(id)
    }

    #[inline]
    fn push(&mut self, pending: &mut Pending, subtree: Subtree) -> Result<(), TooComplex> {
        pending.own = Stack::new(self.stacks.try_push((subtree, pending.own))?);
        Ok(())
    }

    #[inline]
    fn pop(&self, pending: &mut Pending) -> Subtree {
        let Some(&(top, below)) = self.stacks.get(pending.own.index()) else {
            pending.used += 1;
            return Subtree(EARLIER + pending.used - 1);
        };
        pending.own = below;
        top
    }

    /// Goes on from `pending` by `events`.
    pub fn apply(
        &mut self,
        tables: &Tables,
        pending: &mut Pending,
        events: &[Event],
    ) -> Result<(), TooComplex> {
        self.steps += events.len();
        for &event in events {
            match event {
                Event::Shift(_) => self.push(pending, TOKEN)?,
                Event::Reduce(production) => {
                    let arity = tables.arity(production);
                    let mut children = if arity > 0 { self.pop(pending).0 } else { 0 };
                    for _ in 1..arity {
                        let child = self.pop(pending);
                        children = self.cell([child.0, children])?;
                    }
                    let node = Subtree(self.cell([NODE | production.0, children])?);
                    self.push(pending, node)?;
                }
                Event::Sink(count) => {
                    self.scratch.clear();
                    for _ in 0..=count {
                        let subtree = self.pop(pending);
                        self.scratch.try_push(subtree)?;
                    }
                    self.scratch.rotate_right(1);
                    self.push_scratch(pending)?;
                }
                Event::Decision(_) | Event::Rereading(_) => {}
            }
        }
        Ok(())
    }

    /// Goes on from `pending` by a path that has left `more`, which is whole.
    pub fn append(&mut self, pending: &mut Pending, mut more: Pending) -> Result<(), TooComplex> {
        debug_assert!(more.is_whole());
        self.scratch.clear();
        while more.own != NIL {
            let subtree = self.pop(&mut more);
            self.scratch.try_push(subtree)?;
        }
        self.steps += self.scratch.len();
        self.push_scratch(pending)
    }

    fn push_scratch(&mut self, pending: &mut Pending) -> Result<(), TooComplex> {
        while let Some(subtree) = self.scratch.pop() {
            self.push(pending, subtree)?;
        }
        Ok(())
    }

    /// Compares two paths that began together and have met. `None` if what came before them decides.
    pub fn compare(
        &mut self,
        tables: &Tables,
        mut stacks: [Pending; 2],
    ) -> Result<Option<Ordering>, TooComplex> {
        self.unseen.iter_mut().for_each(Vec::clear);
        // Both stacks are equally high, so they are unloaded side by side down to what they share.
        while stacks[0] != stacks[1] && stacks.iter().any(|stack| stack.own != NIL) {
            for (side, stack) in stacks.iter_mut().enumerate() {
                let subtree = self.pop(stack);
                self.unseen[side].try_push(Unseen::Subtree(subtree))?;
            }
        }
        loop {
            self.steps += 1;
            let (Some(&a), Some(&b)) = (self.unseen[0].last(), self.unseen[1].last()) else {
                // What is left over is empty items of a list that is not yet closed, and more items win.
                return Ok(Some(self.unseen[1].len().cmp(&self.unseen[0].len())));
            };
            let side = match (a, b) {
                _ if a == b => {
                    self.unseen.iter_mut().for_each(|unseen| _ = unseen.pop());
                    continue;
                }
                (Unseen::Visit(a), Unseen::Visit(b)) => return Ok(Some(a.cmp(&b))),
                // One may be a part of the other, as a list is of a longer one. Opening the greater
                // lays that part bare.
                _ => usize::from(opening_order(b) > opening_order(a)),
            };
            match self.unseen[side].pop() {
                Some(Unseen::Subtree(TOKEN)) => self.unseen[side].push(Unseen::Visit(Visit::Token)),
                Some(Unseen::Subtree(node)) if node.0 < EARLIER => self.open(tables, side, node)?,
                _ => return Ok(None),
            }
        }
    }

    fn open(&mut self, tables: &Tables, side: usize, node: Subtree) -> Result<(), TooComplex> {
        let ([production, mut children], unseen) =
            (self.cells[node.index()], &mut self.unseen[side]);
        let production = ProductionIndex(production & !NODE);
        let [before, after] = tables.outline(production).visits();
        let first = unseen.len();
        unseen.extend(before.map(Unseen::Visit));
        for later in (0..tables.arity(production)).rev() {
            let mut child = children;
            if later > 0 {
                [child, children] = self.cells[children as usize];
            }
            unseen.try_push(Unseen::Subtree(Subtree(child)))?;
        }
        unseen.extend(after.map(Unseen::Visit));
        unseen[first..].reverse();
        Ok(())
    }
}

/// Nodes are opened first, the greatest first; then tokens; and a subtree from before never.
fn opening_order(unseen: Unseen) -> u32 {
    match unseen {
        Unseen::Visit(_) => 0,
        Unseen::Subtree(TOKEN) => 2,
        Unseen::Subtree(Subtree(EARLIER..)) => 1,
        Unseen::Subtree(node) => 3 + node.0,
    }
}
