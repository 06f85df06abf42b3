//! Loops of the parser that one vector scan can go round many times.
//!
//! For each state and lead, the machine is followed as generated code would follow it. If it takes
//! that one character, builds nothing and comes back to the state, then so it does for a whole run
//! of such characters. In `(LETTER | DIGIT | "\\" LETTER)*`, those are the letters and the digits.

use grammar_core::graph::{Graph, reachable};
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::{ProductionId, RuleId, TerminalId, TerminalSet};

use super::leads::{Lead, Leads, Openings};
use super::source::{Effect, Lexer, Source};
use crate::machine::{Edge, StateId, Step};

/// The most edges on the way round a loop.
const LONGEST_ROUND: usize = 64;

pub(super) struct Runs<'a> {
    source: &'a Source<'a>,
    /// The rules whose tokens can be leaves of a tree: those outside of every `#[text]` rule.
    makes_leaves: IdVec<RuleId, bool>,
}

impl<'a> Runs<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        let (spec, rules) = (source.spec, &source.spec.grammar);
        let uses = |rule: RuleId| {
            let used = rules[rule].alternatives.iter().flatten().filter_map(|symbol| symbol.rule());
            used.filter(|&used| spec.is_helper(used) || !source.is_text[used]).collect_vec()
        };
        let graph: Graph<RuleId> = rules.rules().map(uses).collect();
        let roots = rules.starts().iter().copied();
        let roots = roots.filter(|&rule| source.builds_tree && !source.is_text[rule]);
        Self { source, makes_leaves: reachable(&graph, roots) }
    }

    /// The class of the run at `state`, if it has one.
    pub fn at(&self, lexer: &Lexer, openings: &Openings, state: StateId) -> Option<Leads> {
        let (mut class, after_gap) = (Leads::default(), &openings.after_gap.terminals);
        for (found, leads) in openings.groups.iter() {
            if !found.terminals.overlaps(&openings.raw) {
                continue;
            }
            let mut candidates = found.terminals.clone();
            if found.skips {
                candidates.add_all(after_gap);
            }
            if let Some(terminal) = self.round(state, &candidates)
                && let Some(tight) = openings.tight.get(&terminal)
                && !(found.skips && after_gap.contains(terminal))
            {
                class.add_all(leads.filter(&|lead| is_whole(lexer, *tight, lead)));
            }
        }
        (class.count() > 0).then_some(class)
    }

    /// The terminal with which the machine goes from `start` round to `start`, to no effect, if
    /// only `candidates` can match.
    fn round(&self, start: StateId, candidates: &TerminalSet) -> Option<TerminalId> {
        let Source { machine, spec, builds, .. } = self.source;
        let (mut state, mut returns, mut taken) = (start, Vec::new(), None);
        // The slots that were added, and the last reduction that took one of the older ones.
        let (mut slots, mut outermost) = (0, None);
        let mut allowed = candidates.clone();
        for _ in 0..LONGEST_ROUND {
            let edge = self.only_edge(state, taken.is_none().then_some(candidates))?;
            state = edge.to;
            if taken.is_none() {
                allowed = allowed.intersection(&edge.lookahead);
            }
            match edge.step {
                Step::Token(terminal) if taken.is_none() => {
                    (taken, slots) = (Some(terminal), slots + 1)
                }
                Step::Call(callee) => {
                    returns.push(edge.to);
                    state = machine.functions[callee].start;
                }
                Step::Return(exit) => {
                    state = returns.pop()?;
                    state = machine.resume(state, exit);
                }
                Step::Reduce(id) if builds[id].effect != Effect::Action => match spec.arity(id) {
                    arity if arity <= slots => slots = slots + 1 - arity,
                    arity if arity == slots + 1 && self.is_idle(id) => {
                        (slots, outermost) = (0, Some(id))
                    }
                    _ => return None,
                },
                Step::Pass => {}
                _ => return None,
            }
            if state == start && returns.is_empty() {
                return taken
                    .filter(|&it| allowed.contains(it) && slots == 0 && outermost.is_some());
            }
        }
        None
    }

    /// Whether the production, which extends an earlier match, leaves nothing but that match's end.
    fn is_idle(&self, id: ProductionId) -> bool {
        let (spec, rule) = (self.source.spec, self.source.spec.productions[id].rule);
        // A text leaf starts at its first token, which must not be in the run.
        let has_first_leaf = spec.is_helper(rule) && spec.arity(id) == 2;
        self.source.builds[id].effect == Effect::Nothing
            && (!self.source.builds_tree || has_first_leaf && !self.makes_leaves[rule])
    }

    /// The edge that is taken if only `candidates` can match; or with `None`, whatever comes next.
    fn only_edge(&self, state: StateId, candidates: Option<&TerminalSet>) -> Option<&'a Edge> {
        let state = &self.source.machine.states[state];
        let is_open = |tokens: &TerminalSet| match candidates {
            Some(candidates) => tokens.overlaps(candidates),
            None => !tokens.is_empty(),
        };
        let open = state.edges.iter().filter(|edge| is_open(&edge.lookahead)).collect_vec();
        match (&open[..], candidates) {
            (&[only], _) => {
                Some(only).filter(|_| candidates.is_some() || state.forbidden.is_empty())
            }
            // The round counts only where the terminal that it takes is sure to match.
            (&[one, other], Some(candidates)) => {
                [(one, other), (other, one)].into_iter().find_map(|(edge, test)| {
                    let mut terminals = edge.lookahead.iter().filter(|&it| candidates.contains(it));
                    terminals.all(|terminal| self.source.is_refuted(test, terminal)).then_some(edge)
                })
            }
            _ => None,
        }
    }
}

/// Whether every character that starts with `lead` is by itself the longest match of `tight`.
fn is_whole(lexer: &Lexer, tight: TerminalId, lead: Lead) -> bool {
    let (next, letters) = (&lexer.dfa.states[lexer.raw[&tight]].next, lead.letters(lexer.dfa));
    let ends = |letter| next.get(letter).is_some_and(|&to| lexer.is_only_match(to, tight));
    lead != Lead::End && letters.iter().all(ends)
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, print};
    use crate::testing::Example;

    #[test]
    fn a_run_has_the_characters_that_lead_straight_back_and_build_nothing() {
        let example = Example::new(r#"#[raw] s = s D | s "_" | s "e" D | s "ab" | "+""#);
        assert!(print(&example, Builds::Nothing).0.contains("run [0-9_]\n"));
        assert!(!print(&example, Builds::Values).0.contains("run"));
        assert!(!print(&example, Builds::Tree).0.contains("run"));
    }
}
