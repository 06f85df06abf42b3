//! Stepping through the derivations in a chart, like an odometer.

use alloc::vec::Vec;

use crate::engine::{Chart, FrameKind, ItemId, Link, NONE};
use crate::tables::{EdgeIndex, Instruction};

/// A piece of a derivation, in terms of the grammar as written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    /// With its reading.
    Token(u32),
    /// A rule's finished item.
    Rule(ItemId),
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    /// Where the children of a later rule begin.
    Open,
    Part(Part),
}

enum Task {
    /// `own` is false until the item's function is seen to reduce a production: one that does not
    /// is a step of a precedence ladder, and stands for its only child.
    Item {
        item: ItemId,
        own: bool,
    },
    Open,
}

pub(super) struct Derivations<'a> {
    chart: &'a Chart,
    root: ItemId,
    /// Whether to enter the rules below the root.
    deep: bool,
    /// The link picked at each item that has several, in the order met; `None` after the last.
    picks: Option<Vec<Link>>,
}

impl<'a> Derivations<'a> {
    pub fn new(chart: &'a Chart, root: ItemId, deep: bool) -> Self {
        Self { chart, root, deep, picks: Some(Vec::new()) }
    }
}

impl Iterator for Derivations<'_> {
    /// What lies below the root, children before parents.
    type Item = Vec<Event>;

    fn next(&mut self) -> Option<Vec<Event>> {
        let (chart, mut picks) = (self.chart, self.picks.take()?);
        let (mut events, mut met) = (Vec::new(), 0);
        let mut todo = alloc::vec![Task::Item { item: self.root, own: false }];
        while let Some(task) = todo.pop() {
            let Task::Item { item, own } = task else {
                events.push(Event::Open);
                continue;
            };
            let mut link = chart.items[item as usize].link;
            if link.next != NONE {
                picks.extend((met == picks.len()).then_some(link));
                link = picks[met];
                met += 1;
            }
            if link.from == NONE {
                continue;
            }
            let step = chart.tables.instruction(EdgeIndex(link.edge));
            todo.push(Task::Item {
                item: link.from,
                own: own || matches!(step, Instruction::Reduce(_)),
            });
            let callee = Task::Item { item: link.child, own: false };
            match step {
                Instruction::Token(_) => events.push(Event::Part(Part::Token(link.child))),
                Instruction::Call(function) if own && chart.tables.rule(function).is_some() => {
                    events.push(Event::Part(Part::Rule(link.child)));
                    if self.deep {
                        todo.extend([Task::Open, callee]);
                    }
                }
                Instruction::Call(_) => todo.push(callee),
                _ => {}
            }
        }
        while let Some(last) = picks.pop() {
            if let Some(&next) = chart.links.get(last.next as usize) {
                picks.push(next);
                self.picks = Some(picks);
                break;
            }
        }
        events.reverse();
        Some(events)
    }
}

/// The first item of the call that `item` belongs to, and its function if it is not the outermost.
pub(super) fn call_of(chart: &Chart, item: ItemId) -> (ItemId, Option<u32>) {
    match chart.frames[chart.items[item as usize].frame as usize].kind {
        FrameKind::Called { function, start, .. } => (start, Some(function)),
        FrameKind::Outer { .. } => (0, None),
    }
}

/// The rules and tokens that are a child of `root` in any derivation, and whether it has more than
/// one sequence of children. The cost is that of the packed form.
pub(super) fn all_children(chart: &Chart, root: ItemId) -> (Vec<Part>, bool) {
    let (mut children, mut forks) = (Vec::new(), false);
    let (mut seen, mut todo) = (alloc::collections::BTreeSet::new(), alloc::vec![(root, false)]);
    while let Some((item, own)) = todo.pop() {
        if !seen.insert(item) {
            continue;
        }
        for link in chart.links_of(item).filter(|link| link.from != NONE) {
            forks |= link.next != NONE;
            let step = chart.tables.instruction(EdgeIndex(link.edge));
            todo.push((link.from, own || matches!(step, Instruction::Reduce(_))));
            match step {
                Instruction::Token(_) => children.push(Part::Token(link.child)),
                Instruction::Call(function) if own && chart.tables.rule(function).is_some() => {
                    children.push(Part::Rule(link.child));
                }
                Instruction::Call(_) => todo.push((link.child, false)),
                _ => {}
            }
        }
    }
    (children, forks)
}
