//! Widening: where alternatives start with different rules but the same tokens, write those rules
//! in place until the shared start is one path.

use std::collections::{HashMap, HashSet};

use super::rests::{Rests, Thread};
use crate::analysis::left_corners;
use crate::graph::Components;
use crate::sorted::sort;

use crate::{RuleId, Symbol, TerminalSet};

/// How many threads one trial may look at, and all trials together.
const TRIAL_BUDGET: usize = 3_000;
const TOTAL_BUDGET: usize = 60_000;

pub(super) struct Widener {
    /// A rule comes after all its left corners.
    order: Components<RuleId>,
    /// What the states of successful trials open up to.
    opened: HashMap<Vec<Thread>, Vec<Thread>>,
    budget: usize,
}

impl Widener {
    pub fn new(rests: &Rests) -> Self {
        Self {
            order: Components::new(&left_corners(rests.grammar, &rests.first.shortest)),
            opened: HashMap::new(),
            budget: TOTAL_BUDGET,
        }
    }

    pub fn opened(&self, threads: &[Thread]) -> Option<Vec<Thread>> {
        self.opened.get(threads).cloned()
    }

    /// Follows the alternatives that clash on a `doubtful` token until a token tells them apart.
    /// If that happens on every path, it records what to open on the way and returns true.
    pub fn try_widen(
        &mut self,
        rests: &mut Rests,
        threads: &[Thread],
        doubtful: &TerminalSet,
    ) -> bool {
        let groups = rests.by_head(threads).into_values().enumerate();
        let rivals =
            groups.flat_map(|(rival, group)| group.into_iter().map(move |t| Thread { rival, ..t }));
        let mut rivals: Vec<Thread> = rivals.collect();
        sort(&mut rivals);
        if self.budget == 0 || clashes(rests, &rivals, Some(doubtful)).is_empty() {
            return false;
        }
        let mut left = TRIAL_BUDGET.min(self.budget);
        self.budget -= left;
        let opened = self.trial(rests, rivals, doubtful, &mut left);
        self.budget += left;
        opened.map(|opened| self.opened.extend(opened)).is_some()
    }

    fn trial(
        &self,
        rests: &mut Rests,
        start: Vec<Thread>,
        doubtful: &TerminalSet,
        budget: &mut usize,
    ) -> Option<Vec<(Vec<Thread>, Vec<Thread>)>> {
        let (mut found, mut seen, mut todo) = (Vec::new(), HashSet::new(), vec![start]);
        while let Some(state) = todo.pop() {
            if state.iter().all(|thread| thread.rival == state[0].rival)
                || !seen.insert(state.clone())
            {
                continue;
            }
            let only = (seen.len() == 1).then_some(doubtful);
            let mut open = state.clone();
            loop {
                *budget = budget.checked_sub(open.len())?;
                let heads = clashes(rests, &open, only);
                if heads.is_empty() {
                    break;
                }
                let calls = heads.into_iter().filter_map(|head| head?.rule());
                let highest = calls
                    .max_by_key(|&rule| self.order.of[rule])
                    .filter(|&rule| !self.order.on_cycle[rule])?;
                open = rests.settle(open, Some(highest));
            }
            for (head, group) in rests.by_head(&open) {
                todo.extend(head.map(|_| rests.advance(&group)));
            }
            if open != state {
                found.push((without_rivals(state), without_rivals(open)));
            }
        }
        Some(found)
    }
}

/// The first steps of threads of different rivals that the next token does not tell apart.
fn clashes(rests: &Rests, threads: &[Thread], only: Option<&TerminalSet>) -> Vec<Option<Symbol>> {
    struct Start {
        head: Option<Symbol>,
        rival: usize,
        tokens: TerminalSet,
        empty: bool,
    }
    let mut starts: Vec<Start> = Vec::new();
    for &thread in threads {
        let (head, rival) = (rests.head(thread), thread.rival);
        let (mut tokens, empty) = rests.begins(rests.items(thread.rest));
        if let Some(only) = only {
            tokens = tokens.intersection(only);
        }
        match starts.iter_mut().find(|start| start.head == head && start.rival == rival) {
            Some(start) => {
                start.tokens.add_all(&tokens);
                start.empty |= empty;
            }
            None => starts.push(Start { head, rival, tokens, empty }),
        }
    }
    let clash = |a: &Start, b: &Start| {
        a.rival != b.rival
            && a.head != b.head
            && (a.empty && b.empty || a.tokens.overlaps(&b.tokens))
    };
    let clashing = starts.iter().filter(|a| starts.iter().any(|b| clash(a, b)));
    clashing.map(|start| start.head).collect()
}

fn without_rivals(mut threads: Vec<Thread>) -> Vec<Thread> {
    threads.iter_mut().for_each(|thread| thread.rival = 0);
    threads.dedup();
    threads
}
