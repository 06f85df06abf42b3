//! Loops of the parser that one vector scan can go round many times.
//!
//! For each state and byte, the machine is followed as generated code would follow it. If it takes
//! that one character, builds nothing and comes back to the state, then so it does for a whole run
//! of such bytes. In `(LETTER | DIGIT | "\\" LETTER)*`, those are the letters and the digits.

use grammar_core::graph::{Graph, reachable};
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use grammar_core::{ProductionId, RuleId, TerminalId, TerminalSet};
use leftward_planner::{Edge, StateId, Step};
use proc_macro2::TokenStream;
use quote::quote;

use super::Context;
use super::bytes::{Lead, RunPlace, exact_byte_test, run};
use super::leads::Leads;
use crate::lexer::Lexer;
use crate::lower::Reduction;
use crate::syntax::Mode;

/// The most edges on the way round a loop.
const LONGEST_ROUND: usize = 64;

pub struct Runs<'a> {
    cx: &'a Context<'a>,
    lexer: &'a Lexer,
    /// The rules whose tokens can be leaves of a tree: those outside of every `#[text]` rule.
    makes_leaves: IdVec<RuleId, bool>,
}

impl<'a> Runs<'a> {
    pub fn new(cx: &'a Context<'a>, lexer: &'a Lexer) -> Self {
        let (grammar, rules) = (cx.grammar, &cx.grammar.spec.grammar);
        let is_visible = |rule: &RuleId| grammar.declaration(*rule).options.text.is_none();
        let is_written_text = |rule: &RuleId| !grammar.spec.is_helper(*rule) && !is_visible(rule);
        let uses = |rule: RuleId| {
            let used = rules[rule].alternatives.iter().flatten().filter_map(|symbol| symbol.rule());
            used.filter(|used| !is_written_text(used)).collect_vec()
        };
        let graph: Graph<RuleId> = rules.rules().map(uses).collect();
        let roots = rules.starts().iter().copied().filter(is_visible);
        let roots = roots.filter(|_| grammar.module.options.mode == Mode::Tree);
        Self { cx, lexer, makes_leaves: reachable(&graph, roots) }
    }

    /// A statement that moves the parser past the run at `state`, if it has one.
    pub fn at(&self, leads: &Leads, state: StateId) -> Option<TokenStream> {
        let mut class = Set::new();
        for (candidates, group) in &leads.candidates {
            let mut candidates = candidates.clone();
            if leads.skipping.contains(&group[0]) {
                candidates.add_all(&leads.after_gap);
            }
            if let Some(terminal) = self.round(state, &candidates)
                && !(leads.skipping.contains(&group[0]) && leads.after_gap.contains(terminal))
            {
                class.extend(group.iter().copied().filter(|&lead| self.is_whole(terminal, lead)));
            }
        }
        if class.is_empty() {
            return None;
        }
        let scan = run(&class, RunPlace::First).unwrap_or_else(|| {
            let test = exact_byte_test(&class);
            quote!(loop { let byte = __rt::byte(text, at); if !#test { break; } at += 1; })
        });
        let note_end = self.cx.needs_ends.then(|| quote!(p.end = at;));
        Some(quote!({ let (text, mut at) = (p.input.text, p.at); #scan p.at = at; #note_end }))
    }

    /// The terminal with which the machine goes from `start` round to `start`, to no effect, if
    /// only `candidates` can match.
    fn round(&self, start: StateId, candidates: &TerminalSet) -> Option<TerminalId> {
        let Context { machine, grammar, .. } = self.cx;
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
                Step::Reduce(id) if !matches!(grammar.reductions[id], Reduction::Action(_)) => {
                    match grammar.spec.arity(id) {
                        arity if arity <= slots => slots = slots + 1 - arity,
                        arity if arity == slots + 1 && self.is_idle(id) => {
                            (slots, outermost) = (0, Some(id))
                        }
                        _ => return None,
                    }
                }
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
        let (grammar, rule) = (self.cx.grammar, self.cx.grammar.spec.productions[id].rule);
        // A text leaf starts at its first token, which must not be in the run.
        let has_first_leaf = grammar.spec.is_helper(rule) && grammar.spec.arity(id) == 2;
        matches!(grammar.reductions[id], Reduction::Nothing)
            && (grammar.module.options.mode != Mode::Tree
                || has_first_leaf && !self.makes_leaves[rule])
    }

    /// The edge that is taken if only `candidates` can match; or with `None`, whatever comes next.
    fn only_edge(&self, state: StateId, candidates: Option<&TerminalSet>) -> Option<&'a Edge> {
        let state = &self.cx.machine.states[state];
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
                    terminals.all(|terminal| self.cx.is_refuted(test, terminal)).then_some(edge)
                })
            }
            _ => None,
        }
    }

    /// Whether every character that starts with `lead` is by itself the longest match of `terminal`.
    fn is_whole(&self, terminal: TerminalId, lead: Lead) -> bool {
        let (grammar, states) = (self.cx.grammar, &self.lexer.dfa.states);
        let start = self.lexer.start_of(grammar, terminal);
        let Some(start) = start.filter(|_| grammar.terminals[terminal].matching.is_raw()) else {
            return false;
        };
        lead.letters(&self.lexer.dfa).iter().all(|letter| {
            states[start].next.get(letter).is_some_and(|&to| {
                let winner = self.lexer.winner(to);
                states[to].next.is_empty() && winner.is_some_and(|winner| winner.callback.is_none())
            })
        }) && lead != Lead::End
    }
}
