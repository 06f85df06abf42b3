//! From the probes as they were explored to those that the parser needs.
//!
//! A probe from which every path ends in the same way is replaced by that ending. So a scan that
//! could only end at the fallback is not made at all. A probe that was never explored stands for the
//! fallback.

use super::automata::Automata;
use crate::intern::Interner;
use crate::machine::{Choice, Doubt, Obstacle, Outcome, Probe, ProbeId, Question, add_case};
use grammar_core::graph::{Graph, reachable, reversed};
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;

/// The edges at which the paths from a probe end.
#[derive(Clone, Copy, PartialEq)]
enum Endings {
    Nothing,
    Only(usize),
    Several,
}

pub(super) struct Tidy<'a> {
    automata: &'a Automata<'a>,
    endings: IdVec<ProbeId, Endings>,
    falls_back: IdVec<ProbeId, bool>,
    prefers: IdVec<ProbeId, bool>,
    /// The old id of each new probe.
    kept: Interner<ProbeId, ProbeId>,
    pub probes: IdVec<ProbeId, Probe>,
}

impl<'a> Tidy<'a> {
    pub fn new(automata: &'a Automata<'a>) -> Self {
        let all = &automata.probes;
        let successors = |id: ProbeId| all[id].iter().flat_map(|it| it.successors()).map(|it| it.1);
        let graph: Graph<ProbeId> = all.ids().map(|id| successors(id).collect_vec()).collect();
        let earlier = reversed(&graph);
        let (mut endings, mut todo) = (IdVec::filled(all.len(), Endings::Nothing), Vec::new());
        for (id, probe) in all.iter() {
            for (_, outcome) in probe.iter().flat_map(|probe| &probe.cases) {
                if let Outcome::Edge(edge) = *outcome {
                    todo.push((id, Endings::Only(edge)));
                }
            }
        }
        while let Some((id, more)) = todo.pop() {
            let is_first = endings[id] == Endings::Nothing;
            if endings[id] != more && endings[id] != Endings::Several {
                endings[id] = if is_first { more } else { Endings::Several };
                todo.extend(earlier[id].iter().map(|&before| (before, endings[id])));
            }
        }
        let doubtful = all.ids().filter(|&id| all[id].as_ref().is_none_or(|it| it.doubt.is_some()));
        let preferring = all.ids().filter(|&id| all[id].as_ref().is_some_and(|it| it.prefers));
        Self {
            automata,
            endings,
            falls_back: reachable(&earlier, doubtful),
            prefers: reachable(&earlier, preferring),
            kept: Interner::new(),
            probes: IdVec::default(),
        }
    }

    /// Gives `choice` the automaton that starts at `root`, which must have been explored.
    pub fn install(&mut self, root: ProbeId, choice: &mut Choice) -> ProbeId {
        let first = self.kept.intern(root);
        while let Some(&id) = self.kept.values.get(ProbeId::new(self.probes.len())) {
            let probe = self.automata.probes[id].as_ref().expect("only explored probes are kept");
            let mut cases = Vec::new();
            for (answers, outcome) in &probe.cases {
                if let Some(outcome) = self.simplest(*outcome) {
                    add_case(&mut cases, answers.clone(), outcome);
                }
            }
            self.probes.push(Probe {
                question: probe.question,
                cases,
                falls_back: self.falls_back[id],
            });
        }
        (choice.automaton, choice.prefers) = (Some(first), self.prefers[root]);
        choice.doubt = self.nearest_doubt(root);
        first
    }

    /// `None` if every path from there ends in a syntax error.
    fn simplest(&mut self, outcome: Outcome) -> Option<Outcome> {
        let Outcome::Probe(id) = outcome else { return Some(outcome) };
        match (self.endings[id], self.falls_back[id]) {
            (Endings::Nothing, true) => Some(Outcome::Fallback),
            (Endings::Nothing, false) => None,
            (Endings::Only(edge), false) => Some(Outcome::Edge(edge)),
            _ => Some(Outcome::Probe(self.kept.intern(id))),
        }
    }

    fn nearest_doubt(&self, root: ProbeId) -> Option<Doubt> {
        // Each probe with the tokens that lead to it, and whether they are all that was read.
        let (mut queue, mut seen) = (vec![(root, Vec::new(), true)], Set::from([root]));
        for index in 0.. {
            let (id, mut tokens, is_whole) = queue.get(index)?.clone();
            let Some(probe) = &self.automata.probes[id] else {
                let rivals = self.automata.open_edges(id);
                return Some(Doubt { cause: Obstacle::Size, rivals, tokens });
            };
            let adds =
                is_whole && matches!(probe.question, Question::Token | Question::Brackets(..));
            if let Some((answer, cause, rivals)) = &probe.doubt {
                tokens.extend(adds.then_some(*answer));
                return Some(Doubt { cause: *cause, rivals: rivals.to_vec(), tokens });
            }
            for (answers, then) in
                probe.successors().filter(|it| self.falls_back[it.1] && seen.insert(it.1))
            {
                let tokens =
                    tokens.iter().copied().chain(answers.iter().take(adds.into())).collect_vec();
                queue.push((then, tokens, is_whole && probe.question != Question::Letter));
            }
        }
        None
    }
}
