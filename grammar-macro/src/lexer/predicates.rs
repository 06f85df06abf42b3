//! What the next terminal tells of a test.
//!
//! Takes a test. Gives its *witnesses*: the terminals before which `&x` can hold, or before which
//! `!x` cannot. The planner closes the test's edge to the rest, and errors leave them out.
//!
//! `!"{"` fails before `"{"`, and `&EOF` before any token. A raw `!DIGIT` fails before a raw `"0x"`.
//! Of `&NEWLINE` the terminal tells nothing.

use grammar_core::TerminalSet;
use grammar_core::graph::reachable;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use leftward_planner::{Alphabet, END, TestFacts};

use super::dfa::{CONTEST, StateId};
use super::overlaps::{skippable, with_twins};
use super::{Lexer, Pattern};
use crate::lower::{Lowered, Matching, Test};

/// A search that gets larger than this finds no witness, which is safe.
const MOST_PLACES: usize = 20_000;

/// For `&x`, the terminals that can match where one in `x` does. For `!x`, those that match only
/// where one does, if the test sees the place where they start.
pub fn witnesses(
    grammar: &Lowered,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    test: &Test,
) -> TerminalSet {
    let mut found = test.terminals.clone();
    if test.is_negated {
        found.add_all(&lexer.map(|lexer| implying(grammar, lexer, test)).unwrap_or_default());
        return found;
    }
    if let Some(lexer) = lexer {
        test.terminals.iter().for_each(|terminal| _ = found.add_all(&lexer.rivals[terminal]));
        // A test that looks past skipped text may look past such a terminal's.
        if !test.is_tight && !test.terminals.is_empty() {
            found.add_all(&lexer.skippable);
        } else if !test.skips.is_empty() {
            found.add_all(&skippable(grammar, lexer, |skip| test.skips.contains(&skip)));
        }
    }
    for (id, facts) in alphabet.terminals.iter() {
        let mut readings = facts.rereadings();
        readings.insert(id);
        if readings.overlaps(&test.terminals) {
            found.add_all(&readings);
        }
    }
    found
}

/// The terminals at whose every match the test finds what it looks for.
fn implying(grammar: &Lowered, lexer: &Lexer, test: &Test) -> TerminalSet {
    let is_sought = |pattern: &Pattern| match pattern.terminal {
        Some(terminal) => test.terminals.contains(terminal),
        None => test.skips.contains(&(pattern.kind - grammar.invalid_kind() - 1)),
    };
    let starts = test.terminals.iter().filter_map(|terminal| lexer.start_of(grammar, terminal));
    let raw = starts.filter(|&start| start != CONTEST).collect_vec();
    let search = Product { lexer, is_sought: &is_sought, raw };
    let mut found = TerminalSet::default();
    if !search.raw.is_empty() {
        found = search.implying(CONTEST, false);
    }
    let asks_contest = !test.skips.is_empty() || !test.is_tight;
    for &start in lexer.raw.values() {
        found.add_all(&search.implying(start, asks_contest));
    }
    with_twins(grammar, &found)
}

/// Looks for text that a terminal matches and in which a test finds nothing, by running their
/// automata side by side.
struct Product<'a> {
    lexer: &'a Lexer,
    is_sought: &'a dyn Fn(&Pattern) -> bool,
    /// The starts of the test's raw terminals.
    raw: Vec<StateId>,
}

/// The automata after some text.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct MatchState {
    own: Scan,
    contest: Scan,
    raw: Vec<StateId>,
}

/// An automaton's state, if it is still running, and the last one that accepted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Scan {
    state: Option<StateId>,
    matched: Option<StateId>,
}

impl Product<'_> {
    /// The terminals of the automaton at `start` that have no such text.
    fn implying(&self, start: StateId, asks_contest: bool) -> TerminalSet {
        let Self { lexer, is_sought, .. } = self;
        let states = &lexer.dfa.states;
        let patterns = |scan: Scan| {
            let ids = scan.matched.map_or(&[][..], |state| lexer.contenders(state));
            ids.iter().map(|&id| &lexer.patterns[id])
        };
        let terminals = |scan| patterns(scan).filter_map(|pattern| pattern.terminal).collect();
        // A callback may refuse its match.
        let is_sure = |state| lexer.winner(state).is_some_and(|it| it.callback.is_none());
        let scan = |state| Scan { state, matched: None };
        let (own, contest) = (scan(Some(start)), scan(asks_contest.then_some(CONTEST)));
        let mut todo = vec![MatchState { own, contest, raw: self.raw.clone() }];
        let (mut seen, mut cleared) = (Set::new(), TerminalSet::default());
        // Each state stands for a text in which none of the test's raw terminals has matched. Unless the
        // contest finds what the test seeks there, the terminals that match that text are `cleared`:
        // they can stand where the test finds nothing. The result is those that never are.
        while let Some(MatchState { own, contest, raw }) = todo.pop() {
            let winner = patterns(contest).next();
            if !winner.is_some_and(|it| it.callback.is_none() && is_sought(it)) {
                cleared.add_all(&terminals(own));
            }
            if start != CONTEST && !cleared.is_empty() {
                return TerminalSet::default();
            }
            // After its match, more text can still change the winner of the contest.
            let leader = own.matched.and(contest.state).or(own.state);
            for letter in leader.iter().flat_map(|&state| states[state].next.keys()) {
                let step = |state: StateId| states[state].next.get(letter).copied();
                let advance = |scan: Scan| {
                    let state = scan.state.and_then(step);
                    let accepting = state.filter(|&state| !states[state].accepts.is_empty());
                    Scan { state, matched: accepting.or(scan.matched) }
                };
                let raw = raw.iter().copied().filter_map(step).collect_vec();
                let place = MatchState { own: advance(own), contest: advance(contest), raw };
                if !place.raw.iter().copied().any(is_sure) && seen.insert(place.clone()) {
                    todo.push(place);
                }
            }
            if seen.len() > MOST_PLACES {
                return TerminalSet::default();
            }
        }
        let reached = reachable(&lexer.dfa.graph, [start]);
        let mut all = TerminalSet::default();
        for state in states.ids().filter(|&state| reached[state]) {
            all.add_all(&terminals(Scan { state: None, matched: Some(state) }));
        }
        all.difference(&cleared)
    }
}

pub(super) fn facts(
    grammar: &Lowered,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    test: &Test,
) -> TestFacts {
    let barred = |test: &Test| barred(grammar, lexer, alphabet, test);
    TestFacts {
        barred: barred(test),
        is_negated: test.is_negated,
        skips: test.skips.clone(),
        if_found: barred(&Test { is_negated: false, skips: Vec::new(), ..test.clone() }),
        if_missing: barred(&Test { is_negated: true, ..test.clone() }),
    }
}

/// The next terminals before which the test cannot hold.
fn barred(
    grammar: &Lowered,
    lexer: Option<&Lexer>,
    alphabet: &Alphabet,
    test: &Test,
) -> TerminalSet {
    let witnesses = witnesses(grammar, lexer, alphabet, test);
    let has_prefix = grammar.has_prefix();
    let may_be_in_gap =
        !test.skips.is_empty() || lexer.is_some_and(|it| it.skippable.overlaps(&test.terminals));
    let is_barred = |id| match test.is_negated {
        // At the end of a prefix, any text may follow.
        _ if id == END && has_prefix => false,
        true if test.is_tight && grammar.has_skips() => {
            witnesses.contains(id) && grammar.terminals[id].matching == Matching::Tight
        }
        true => witnesses.contains(id),
        false => !may_be_in_gap && !witnesses.contains(id),
    };
    grammar.terminals.ids().filter(|&id| is_barred(id)).collect()
}
