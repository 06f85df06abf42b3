//! Which terminals can match at the same place, because one of them is raw.
//!
//! Takes the automaton. Gives each terminal its overlaps, of which none is left out, and each tight
//! terminal its own automaton, by which lookahead can read letter by letter.
//!
//! Two patterns overlap if some text starts with a match of each. That is found by running their
//! automata side by side. `[0-9]+` overlaps `"0x"`, but `"true"` does not overlap `"try"`.

use grammar_core::graph::gather;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{TerminalId, TerminalSet};
use leftward_planner::{Alphabet, END, Spelling, SpellingState, SpellingStateId};

use super::Lexer;
use super::dfa::{CONTEST, Letter, StateId};
use super::soft::starting_with;
use crate::lower::{Lowered, Matching};

/// What each state of the automaton accepts. A skip is there by its kind, past the terminals.
struct Accepted<'a> {
    lexer: &'a Lexer,
    here: IdVec<StateId, TerminalSet>,
    here_or_later: IdVec<StateId, TerminalSet>,
}

impl<'a> Accepted<'a> {
    fn new(lexer: &'a Lexer) -> Self {
        let at = |state| {
            let contenders = lexer.contenders(state).iter();
            contenders.map(|&id| TerminalId::new(lexer.patterns[id].kind)).collect()
        };
        let here: IdVec<StateId, TerminalSet> = lexer.dfa.states.ids().map(at).collect();
        let mut here_or_later = here.clone();
        gather(&lexer.dfa.graph, &mut here_or_later);
        Self { lexer, here, here_or_later }
    }

    /// What can match from the start `other` where the raw terminal that starts at `raw` does.
    fn beside(&self, raw: StateId, other: StateId) -> TerminalSet {
        let states = &self.lexer.dfa.states;
        let (mut found, mut seen, mut todo) =
            (TerminalSet::default(), Set::new(), vec![(raw, other)]);
        // Each pair is where one text leads the two automata. If the raw terminal has matched that text,
        // all that `other` can still reach matches beside it. If not, what `other` has matched so far
        // does, since the text may go on as the raw terminal needs.
        while let Some((raw, other)) = todo.pop() {
            if !states[raw].accepts.is_empty() {
                found.add_all(&self.here_or_later[other]);
                continue;
            }
            found.add_all(&self.here[other]);
            for (letter, &other) in states[other].next.iter() {
                let pair = states[raw].next.get(letter).map(|&raw| (raw, other));
                todo.extend(pair.filter(|&pair| seen.insert(pair)));
            }
        }
        found
    }

    /// The ordinary terminals that end sooner wherever the raw terminal that starts at `raw` matches
    /// too, each with the letters that can then come after it.
    fn outrun(&self, raw: StateId) -> Map<TerminalId, Set<Letter>> {
        let states = &self.lexer.dfa.states;
        let (mut sooner, mut as_long) = (Map::<_, Set<_>>::new(), TerminalSet::default());
        let (mut seen, mut todo) = (Set::new(), vec![(raw, CONTEST)]);
        while let Some((raw, other)) = todo.pop() {
            if !states[raw].accepts.is_empty() {
                as_long.add_all(&self.here_or_later[other]);
                continue;
            }
            for terminal in self.here[other].iter() {
                sooner.get_or_default(terminal).extend(states[raw].next.keys().copied());
            }
            for (letter, &other) in states[other].next.iter() {
                let pair = states[raw].next.get(letter).map(|&raw| (raw, other));
                todo.extend(pair.filter(|&pair| seen.insert(pair)));
            }
        }
        sooner.into_iter().filter(|(terminal, _)| !as_long.contains(*terminal)).collect()
    }
}

/// Tells the planner what may follow an ordinary token that is the start of a raw one. Nothing may
/// follow the `%` of `%}`, if no token starts with `}`.
fn add_outruns(grammar: &Lowered, lexer: &Lexer, alphabet: &mut Alphabet) {
    // A callback may end its token anywhere.
    let with_callback = lexer.patterns.values().filter(|pattern| pattern.callback.is_some());
    let with_callback: TerminalSet = with_callback.filter_map(|pattern| pattern.terminal).collect();
    let (accepted, all): (_, TerminalSet) =
        (Accepted::new(lexer), grammar.terminals.ids().collect());
    let starting = |letter: &Letter| {
        let raw = lexer.raw.iter().filter(|it| lexer.dfa.states[*it.1].next.get(letter).is_some());
        let mut terminals = with_twins(grammar, &raw.map(|it| *it.0).collect());
        terminals.add_all(starting_with(lexer, *letter).as_ref().unwrap_or(&all));
        terminals
    };
    for (&tight, &start) in lexer.raw.iter() {
        if with_callback.contains(tight) || lexer.skippable.contains(tight) {
            continue;
        }
        for (shorter, letters) in accepted.outrun(start) {
            if all.contains(shorter) && !with_callback.contains(shorter) {
                // A prefix may end before any text.
                let mut after = TerminalSet::from_iter(grammar.has_prefix().then_some(END));
                letters.iter().for_each(|letter| _ = after.add_all(&starting(letter)));
                for twin in with_twins(grammar, &TerminalSet::from_iter([tight])).iter() {
                    alphabet.terminals[twin].outruns.push((shorter, after.clone()));
                }
            }
        }
    }
}

/// Adds the loose twin of each tight terminal in `terminals`.
pub(super) fn with_twins(grammar: &Lowered, terminals: &TerminalSet) -> TerminalSet {
    let mut all = terminals.clone();
    if let Some(spacing) = &grammar.spec.spacing {
        all.add_all(&terminals.iter().filter_map(|id| spacing.loose.get(&id).copied()).collect());
    }
    all
}

/// The raw terminals that can match where a skip does whose index `counts`.
pub(super) fn skippable(
    grammar: &Lowered,
    lexer: &Lexer,
    counts: impl Fn(usize) -> bool,
) -> TerminalSet {
    if grammar.spec.spacing.is_none() {
        return TerminalSet::default();
    }
    let (accepted, first_skip) = (Accepted::new(lexer), grammar.invalid_kind() + 1);
    let is_counted = |kind: TerminalId| kind.index().checked_sub(first_skip).is_some_and(&counts);
    let is_skippable = |start| accepted.beside(start, CONTEST).iter().any(is_counted);
    let raw = lexer.raw.iter().filter(|&(_, &start)| is_skippable(start));
    with_twins(grammar, &raw.map(|(&terminal, _)| terminal).collect())
}

/// For each terminal, the others that can match from the same byte on.
pub(super) fn rivals(grammar: &Lowered, lexer: &Lexer) -> IdVec<TerminalId, TerminalSet> {
    let mut all = IdVec::filled(grammar.terminals.len(), TerminalSet::default());
    if lexer.raw.is_empty() {
        return all;
    }
    let accepted = Accepted::new(lexer);
    let mut relate = |one: TerminalId, others: &TerminalSet| {
        all[one].add_all(others);
        others.iter().for_each(|other| all[other].insert(one));
    };
    let first = |start: StateId| letters(lexer.dfa.states[start].next.keys());
    let starts = lexer.raw.values().map(|&start| (start, first(start))).collect_vec();
    for (index, (&tight, &start)) in lexer.raw.iter().enumerate() {
        let earlier = starts[..index].iter().filter(|(_, first)| first.overlaps(&starts[index].1));
        let mut rivals = TerminalSet::default();
        for other in earlier.map(|&(other, _)| other).chain([CONTEST]) {
            rivals.add_all(&accepted.beside(start, other));
        }
        let rivals = with_twins(grammar, &rivals.intersection(&grammar.terminals.ids().collect()));
        relate(tight, &rivals);
        if let Some(spacing) = &grammar.spec.spacing {
            relate(spacing.loose[&tight], &rivals);
            relate(spacing.loose[&tight], &TerminalSet::from_iter([tight]));
        }
    }
    all
}

pub(super) fn add_overlaps(grammar: &Lowered, lexer: &Lexer, alphabet: &mut Alphabet) {
    add_outruns(grammar, lexer, alphabet);
    // Where one reading takes skippable text as a token, another may skip it and take anything.
    let can_follow_gap = |&id: &TerminalId| {
        id == END || !matches!(grammar.terminals[id].matching, Matching::Tight | Matching::Never)
    };
    let after_gap: TerminalSet = grammar.terminals.ids().filter(can_follow_gap).collect();
    for (id, rivals) in lexer.rivals.iter() {
        let overlaps = &mut alphabet.terminals[id].overlaps;
        overlaps.add_all(rivals);
        if lexer.skippable.contains(id) {
            overlaps.add_all(&after_gap);
        }
        if after_gap.contains(id) {
            overlaps.add_all(&lexer.skippable);
        }
    }
}

/// The planner numbers letters as it does terminals, after the end of the input.
fn letters<'a>(letters: impl Iterator<Item = &'a Letter>) -> TerminalSet {
    letters.map(|letter| TerminalId::new(letter.index())).collect()
}

pub(super) fn add_spellings(grammar: &Lowered, lexer: &Lexer, alphabet: &mut Alphabet) {
    for pattern in lexer.patterns.values().filter(|pattern| pattern.callback.is_none()) {
        let Some(terminal) = pattern.terminal else { continue };
        alphabet.terminals[terminal].spelling =
            lexer.raw.get(&terminal).map(|&start| spelling(lexer, start));
    }
    if !grammar.has_skips() {
        let next = vec![(TerminalSet::from_iter([END]), SpellingStateId::new(1))];
        let states =
            [SpellingState { accepts: false, next }, SpellingState { accepts: true, next: vec![] }];
        alphabet.terminals[END].spelling = Some(states.into_iter().collect());
    }
}

fn spelling(lexer: &Lexer, start: StateId) -> Spelling {
    let (mut spelling, mut order) = (Spelling::default(), vec![start]);
    let mut ids = Map::from_iter([(start, SpellingStateId::new(0))]);
    while let Some(&id) = order.get(spelling.len()) {
        let (state, mut next) = (&lexer.dfa.states[id], Vec::new());
        for &target in &lexer.dfa.graph[id] {
            let moves = state.next.iter().filter(|&(_, &to)| to == target);
            let id = ids.get_or_insert_with(target, |_| {
                order.push(target);
                SpellingStateId::new(order.len() - 1)
            });
            next.push((letters(moves.map(|(letter, _)| letter)), *id));
        }
        spelling.push(SpellingState { accepts: !state.accepts.is_empty(), next });
    }
    spelling
}
