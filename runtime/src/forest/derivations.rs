//! Stepping through the derivations in a chart, like an odometer.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::chart::{Addition, Chart, LeafId, Match};
use crate::engine::{Link, TrailId};

/// A piece of a derivation, in terms of the grammar as written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Part {
    Token(LeafId),
    Rule(Match),
}

#[derive(Clone, Copy)]
pub(super) enum Visit {
    /// Where the children of a later rule begin.
    Open,
    Part(Part),
}

enum Task {
    /// `own` is false until the trail's function is seen to reduce a production: one that does not
    /// is a step of a precedence ladder, and stands for its only child.
    Trail {
        trail: TrailId,
        own: bool,
    },
    Open,
}

pub(super) struct Derivations<'a> {
    chart: &'a Chart,
    root: TrailId,
    /// Whether to enter the rules below the root.
    deep: bool,
    /// The link picked at each trail that has several, in the order met; `None` after the last.
    picks: Option<Vec<Link>>,
}

impl<'a> Derivations<'a> {
    pub fn new(chart: &'a Chart, root: Match, deep: bool) -> Self {
        Self { chart, root: root.trail, deep, picks: Some(Vec::new()) }
    }
}

impl Iterator for Derivations<'_> {
    /// What lies below the root, children before parents.
    type Item = Vec<Visit>;

    fn next(&mut self) -> Option<Vec<Visit>> {
        let (chart, mut picks) = (self.chart, self.picks.take()?);
        let (mut visits, mut met) = (Vec::new(), 0);
        let mut todo = alloc::vec![Task::Trail { trail: self.root, own: false }];
        while let Some(task) = todo.pop() {
            let (trail, own) = match task {
                Task::Trail { trail: TrailId::EMPTY, .. } => continue,
                Task::Trail { trail, own } => (trail, own),
                Task::Open => {
                    visits.push(Visit::Open);
                    continue;
                }
            };
            let mut link = chart.trails.first_link(trail);
            if chart.trails.rival_of(link).is_some() {
                picks.extend((met == picks.len()).then_some(link));
                link = picks[met];
                met += 1;
            }
            let addition = chart.addition(link);
            todo.push(Task::Trail {
                trail: link.before,
                own: own || matches!(addition, Addition::Reduction),
            });
            match addition {
                Addition::Token(leaf) => visits.push(Visit::Part(Part::Token(leaf))),
                Addition::Match(callee) if own && chart.rule(callee).is_some() => {
                    visits.push(Visit::Part(Part::Rule(callee)));
                    if self.deep {
                        todo.extend([Task::Open, Task::Trail { trail: callee.trail, own: false }]);
                    }
                }
                Addition::Match(callee) => {
                    todo.push(Task::Trail { trail: callee.trail, own: false })
                }
                Addition::Reduction | Addition::Nothing => {}
            }
        }
        while let Some(last) = picks.pop() {
            if let Some(next) = chart.trails.rival_of(last) {
                picks.push(next);
                self.picks = Some(picks);
                break;
            }
        }
        visits.reverse();
        Some(visits)
    }
}

/// The rules and tokens that are a child of `root` in any derivation, and whether it has more than
/// one sequence of children. The cost is that of the packed form.
pub(super) fn all_children(chart: &Chart, root: Match) -> (Vec<Part>, bool) {
    let (mut children, mut forks) = (Vec::new(), false);
    let (mut seen, mut todo) = (BTreeSet::new(), alloc::vec![(root.trail, false)]);
    while let Some((trail, own)) = todo.pop() {
        if trail == TrailId::EMPTY || !seen.insert(trail) {
            continue;
        }
        for link in chart.trails.links_of(trail) {
            forks |= chart.trails.rival_of(link).is_some();
            let addition = chart.addition(link);
            todo.push((link.before, own || matches!(addition, Addition::Reduction)));
            match addition {
                Addition::Token(leaf) => children.push(Part::Token(leaf)),
                Addition::Match(callee) if own && chart.rule(callee).is_some() => {
                    children.push(Part::Rule(callee))
                }
                Addition::Match(callee) => todo.push((callee.trail, false)),
                Addition::Reduction | Addition::Nothing => {}
            }
        }
    }
    (children, forks)
}
