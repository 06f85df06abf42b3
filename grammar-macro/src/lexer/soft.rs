//! What else the text of each soft token may be read as.
//!
//! Takes the automaton, and fills in the rereadings of the [`Alphabet`]. The sets may be too large,
//! but never too small.
//!
//! With the tokens `">"`, `">="` and a soft `">>"`,
//! the last has `">"` as a shorter reading, and any of the three may come after that.

use grammar_core::TerminalSet;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use leftward_planner::Alphabet;

use super::Lexer;
use super::dfa::{CONTEST, Letter, StateId};
use crate::lower::{Lowered, Matching};

pub(super) fn add_rereadings(grammar: &Lowered, lexer: Option<&Lexer>, alphabet: &mut Alphabet) {
    let terminals = &grammar.terminals;
    let mut soft = terminals.ids().filter(|&id| terminals[id].soft);
    match lexer {
        // Nothing is known of what a Rust pattern matches: it may name a constant or an alias.
        None => soft.for_each(|id| {
            let later = terminals.ids().filter(|&other| other > id);
            alphabet.terminals[id].whole =
                later.filter(|&other| terminals[other].matching == Matching::Contest).collect();
        }),
        Some(lexer) if soft.next().is_some() => from_automaton(grammar, lexer, alphabet),
        Some(_) => {}
    }
}

/// The ways to read only the start of the text that leads to a state.
#[derive(Clone, Default)]
struct Shorter {
    terminals: TerminalSet,
    /// The letters that come straight after such a start.
    next: Set<Letter>,
}

fn from_automaton(grammar: &Lowered, lexer: &Lexer, alphabet: &mut Alphabet) {
    let all: TerminalSet = alphabet.terminals.ids().collect();
    let raw = all.iter().filter(|&id| grammar.terminals[id].matching.is_raw()).collect();
    let with_callback = lexer.patterns.values().filter(|pattern| pattern.callback.is_some());
    let with_callback: TerminalSet = with_callback.filter_map(|pattern| pattern.terminal).collect();
    for (state, shorter) in shorter_readings(lexer).iter() {
        let winner = lexer.winner(state).filter(|winner| winner.soft);
        let Some(soft) = winner.and_then(|winner| winner.terminal) else { continue };
        let (facts, itself) = (&mut alphabet.terminals[soft], TerminalSet::from_iter([soft]));
        facts.whole.add_all(&readings(lexer, state).difference(&itself));
        if !ends_hard(lexer, state) && !shorter.terminals.difference(&itself).is_empty() {
            facts.shorter.add_all(&shorter.terminals.difference(&itself));
            facts.after_shorter.add_all(&raw);
            for &letter in shorter.next.iter() {
                facts.after_shorter.add_all(starting_with(lexer, letter).as_ref().unwrap_or(&all));
            }
        }
        // A callback may end its token anywhere.
        if with_callback.contains(soft) || with_callback.overlaps(&facts.rereadings()) {
            facts.shorter.add_all(&std::mem::take(&mut facts.whole));
            facts.after_shorter.add_all(&all);
        }
    }
    // If a line may end after only one of two readings, they are followed by different tokens, just as
    // readings of different lengths are.
    let Some(layout) = &grammar.layout else { return };
    for soft in all.iter() {
        let facts = &mut alphabet.terminals[soft];
        if facts.whole.iter().any(|other| layout.ends_line(other) != layout.ends_line(soft)) {
            facts.shorter.add_all(&std::mem::take(&mut facts.whole));
            facts.after_shorter.add_all(&all);
        }
    }
}

/// The terminals that all the text up to `state` may be read as.
fn readings(lexer: &Lexer, state: StateId) -> TerminalSet {
    lexer.contenders(state).iter().filter_map(|&id| lexer.patterns[id].terminal).collect()
}

/// Whether a pattern that is not soft matches at `state`. No reading is shorter than that.
fn ends_hard(lexer: &Lexer, state: StateId) -> bool {
    lexer.contenders(state).last().is_some_and(|&last| !lexer.patterns[last].soft)
}

fn shorter_readings(lexer: &Lexer) -> IdVec<StateId, Shorter> {
    let states = &lexer.dfa.states;
    let mut shorter = IdVec::<StateId, Shorter>::filled(states.len(), Shorter::default());
    let mut todo: Vec<StateId> = states.ids().rev().collect_vec();
    // A state hands on its own readings and those that it was handed, until no set grows. A hard
    // match hides all shorter ones: `>>` gets `>` from the state before it only if `>>` is soft.
    while let Some(state) = todo.pop() {
        let here = readings(lexer, state);
        let mut passed =
            if ends_hard(lexer, state) { Shorter::default() } else { shorter[state].clone() };
        passed.terminals.add_all(&here);
        for (&letter, &target) in states[state].next.iter() {
            if ends_hard(lexer, target) {
                continue;
            }
            let known = &mut shorter[target];
            let mut grew = known.terminals.add_all(&passed.terminals);
            for &letter in passed.next.iter().chain((!here.is_empty()).then_some(&letter)) {
                grew |= known.next.insert(letter);
            }
            todo.extend(grew.then_some(target));
        }
    }
    shorter
}

/// The ordinary terminals whose text can start with `letter`; `None` if skipped text can.
pub(super) fn starting_with(lexer: &Lexer, letter: Letter) -> Option<TerminalSet> {
    let states = &lexer.dfa.states;
    let mut todo: Vec<StateId> =
        states[CONTEST].next.get(&letter).copied().into_iter().collect_vec();
    let (mut seen, mut found) = (Set::new(), TerminalSet::default());
    while let Some(state) = todo.pop() {
        if seen.insert(state) {
            for &pattern in lexer.contenders(state) {
                found.insert(lexer.patterns[pattern].terminal?);
            }
            todo.extend(states[state].next.values());
        }
    }
    Some(found)
}
