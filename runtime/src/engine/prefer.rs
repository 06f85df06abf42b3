//! Choosing among the ways to reach an item.
//!
//! Two ways are compared as sequences of events, and the first difference decides. How tokens were
//! read counts first: a soft literal as itself, an operator as an operator. Then taking a token
//! beats ending a rule, and a reduction of lower rank beats a higher one.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::chart::{Chart, ItemId, Link, NONE};
use super::{Halt, MOST_COMPARISON_STEPS};
use crate::tables::{EdgeIndex, Instruction};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    /// All the events on the way to an item, within its frame.
    Item(ItemId),
    /// The lower one is preferred.
    Event(u64),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Events {
    Rereadings,
    ShiftsAndReductions,
}

#[derive(Clone, Copy, Default)]
struct Settled {
    /// Greater than that of all the item's parts.
    order: u32,
    /// The item's earliest rereading, or 0.
    first_rereading: u64,
}

struct Judge {
    settled: Vec<Settled>,
    pending: [Vec<Piece>; 2],
    steps: usize,
}

/// Which links of an item are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    /// The preferred one.
    One,
    /// All that read the tokens in the preferred way.
    SameTokens,
}

/// Drops links from every item that `roots` are built from.
pub(crate) fn keep_best(chart: &mut Chart, roots: &[ItemId], keep: Keep) -> Result<(), Halt> {
    let settled = alloc::vec![Settled::default(); chart.items.len()];
    let mut judge = Judge { settled, pending: [Vec::new(), Vec::new()], steps: 0 };
    for (order, item) in chart.bottom_up(roots.iter().copied()).into_iter().enumerate() {
        let first = chart.items[item as usize].link;
        let (mut best, mut index) = (Link { next: NONE, ..first }, first.next);
        while let Some(&link) = chart.links.get(index as usize) {
            let mut verdict = match [link, best].map(|link| judge.first_rereading(chart, link)) {
                [a, b] if a == b && a != 0 => {
                    judge.compare(chart, [link, best], Events::Rereadings)?
                }
                [a, b] => a.cmp(&b),
            };
            if verdict.is_eq() && keep == Keep::One {
                verdict = judge.compare(chart, [link, best], Events::ShiftsAndReductions)?;
            }
            match verdict {
                Ordering::Less => best = Link { next: NONE, ..link },
                Ordering::Equal => {
                    chart.links[index as usize].next = core::mem::replace(&mut best.next, index)
                }
                Ordering::Greater => {}
            }
            index = link.next;
        }
        chart.items[item as usize].link = best;
        let first_rereading = judge.first_rereading(chart, best);
        judge.settled[item as usize] = Settled { order: order as u32, first_rereading };
    }
    Ok(())
}

impl Judge {
    fn first_rereading(&mut self, chart: &Chart, link: Link) -> u64 {
        self.pending[0].clear();
        self.open(chart, 0, link, Events::Rereadings);
        match self.pending[0].last() {
            Some(&Piece::Item(item)) => self.settled[item as usize].first_rereading,
            Some(&Piece::Event(event)) => event,
            None => 0,
        }
    }
    fn compare(
        &mut self,
        chart: &Chart,
        links: [Link; 2],
        events: Events,
    ) -> Result<Ordering, Halt> {
        for (side, link) in links.into_iter().enumerate() {
            self.pending[side].clear();
            self.open(chart, side, link, events);
        }
        loop {
            self.steps += 1;
            if self.steps > MOST_COMPARISON_STEPS {
                return Err(Halt::TooComplex);
            }
            let order = |item: ItemId| self.settled[item as usize].order;
            // Opening the later item first lays bare what the two have in common.
            let (side, item) =
                match (self.pending[0].last().copied(), self.pending[1].last().copied()) {
                    (Some(a), Some(b)) if a == b => {
                        self.pending.iter_mut().for_each(|pieces| _ = pieces.pop());
                        continue;
                    }
                    (Some(Piece::Item(a)), Some(Piece::Item(b))) if order(a) < order(b) => (1, b),
                    (Some(Piece::Item(a)), _) => (0, a),
                    (_, Some(Piece::Item(b))) => (1, b),
                    (Some(Piece::Event(a)), Some(Piece::Event(b))) => return Ok(a.cmp(&b)),
                    (a, b) => return Ok(a.is_some().cmp(&b.is_some())),
                };
            self.pending[side].pop();
            self.open(chart, side, chart.items[item as usize].link, events);
        }
    }

    /// Pushes the pieces of `link`, the earliest on top.
    fn open(&mut self, chart: &Chart, side: usize, link: Link, events: Events) {
        let item = |item: ItemId| {
            let matters = item != NONE
                && (events != Events::Rereadings
                    || self.settled[item as usize].first_rereading != 0);
            matters.then_some(Piece::Item(item))
        };
        // The earlier a token is reread, and the further from its first reading, the worse.
        let rereading = |reading: u32, rank: u16| {
            let earliness = u64::MAX - ((chart.readings[reading as usize].at as u64 + 1) << 16);
            (rank > 0).then_some(Piece::Event(earliness + u64::from(rank)))
        };
        let own = match (link.edge != NONE)
            .then(|| (chart.tables.instruction(EdgeIndex(link.edge)), events))
        {
            Some((Instruction::Call(_), _)) => item(link.child),
            Some((Instruction::Token(_), Events::Rereadings)) => {
                rereading(link.child, chart.readings[link.child as usize].rank)
            }
            Some((Instruction::Avoid(_), Events::Rereadings)) if link.child != NONE => {
                rereading(link.child, 1)
            }
            Some((Instruction::Token(_), Events::ShiftsAndReductions)) => Some(Piece::Event(0)),
            Some((Instruction::Reduce(production), Events::ShiftsAndReductions)) => {
                chart.tables.rank(production).map(|rank| Piece::Event(1 + u64::from(rank)))
            }
            _ => None,
        };
        let before = item(link.from);
        self.pending[side].extend(own.into_iter().chain(before));
    }
}
