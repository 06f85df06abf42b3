//! Settling the choices that lookahead cannot.

use alloc::vec::Vec;

use super::chart::{Chart, ItemId, Link, NONE};
use super::context::Context;
use super::prefer::{Keep, keep_best};
use super::{Halt, Source, Tables};
use crate::tables::{EdgeIndex, StateFlags, StateIndex};

/// An edge that the chosen reading takes at a position.
#[derive(Clone, Copy)]
struct Decision {
    at: usize,
    edge: u32,
}

/// A link whose callee's decisions are still to be noted, or have been.
enum Visit {
    Link(Link),
    Edge(Link),
}

pub(crate) struct Fallback {
    chart: Chart,
    /// The decisions still to be replayed, the next one last. They include those nested in the
    /// first, so that no text is looked at twice.
    replay: Vec<Decision>,
    roots: Vec<ItemId>,
    todo: Vec<Visit>,
}

impl Fallback {
    pub fn new(tables: &'static Tables) -> Self {
        Self { chart: Chart::new(tables), replay: Vec::new(), roots: Vec::new(), todo: Vec::new() }
    }

    /// Which of `state`'s edges to take at `at`.
    pub fn choose(
        &mut self,
        context: &Context,
        source: &mut dyn Source,
        state: u32,
        at: usize,
    ) -> Result<usize, Halt> {
        if let Some(edge) = self.recall(state, at) {
            return Ok(edge);
        }
        self.look_ahead(context, source, state, at)?;
        self.recall(state, at).ok_or(Halt::Rejected)
    }

    /// Passes over the decisions that the parser made without asking.
    fn recall(&mut self, state: u32, at: usize) -> Option<usize> {
        while let Some(decision) = self.replay.pop() {
            if decision.at == at
                && let Some(position) =
                    self.chart.tables.position(StateIndex(state), EdgeIndex(decision.edge))
            {
                return Some(position);
            }
        }
        None
    }

    fn look_ahead(
        &mut self,
        context: &Context,
        source: &mut dyn Source,
        state: u32,
        at: usize,
    ) -> Result<(), Halt> {
        let chart = &mut self.chart;
        chart.restart(context, state, at);
        let (last, frame) = loop {
            chart.advance(context, source)?;
            if let Some(done) = chart.accepted {
                break (Link { from: done, edge: NONE, child: NONE, next: NONE }, 0);
            }
            if let Some(survivor) = chart.survivor() {
                break (survivor.link, survivor.frame);
            }
        };
        if !chart.links.is_empty() {
            self.roots.clear();
            self.roots.extend(chart.open_calls(frame).map(|call| call.item).chain([last.from]));
            keep_best(chart, &self.roots, Keep::One)?;
        }
        let chart = &self.chart;
        let open = chart.open_calls(frame).map(|call| Link {
            from: call.item,
            edge: call.edge,
            child: NONE,
            next: NONE,
        });
        for link in core::iter::once(last).chain(open) {
            self.todo.push(Visit::Edge(link));
            note_decisions(chart, &mut self.todo, &mut self.replay);
        }
        Ok(())
    }
}

/// Walks a reading backwards.
fn note_decisions(chart: &Chart, todo: &mut Vec<Visit>, replay: &mut Vec<Decision>) {
    while let Some(mut visit) = todo.pop() {
        loop {
            visit = match visit {
                Visit::Link(link) => match chart.callee(link) {
                    Some(callee) => {
                        todo.push(Visit::Edge(link));
                        Visit::Link(chart.items[callee as usize].link)
                    }
                    None => Visit::Edge(link),
                },
                Visit::Edge(link) => {
                    let Some(from) = chart.items.get(link.from as usize) else {
                        break;
                    };
                    if link.edge != NONE
                        && chart.tables.has(StateIndex(from.state), StateFlags::ASKS)
                    {
                        replay.push(Decision {
                            at: chart.readings[from.next as usize].at,
                            edge: link.edge,
                        });
                    }
                    Visit::Link(from.link)
                }
            };
        }
    }
}
