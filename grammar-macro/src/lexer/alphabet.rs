//! What the planner needs to know of the lexer: which terminals can stand for the same text.

use grammar_core::ids::IdVec;
use grammar_core::plan::Alphabet;
use grammar_core::sorted::Set;
use grammar_core::{TerminalId, TerminalSet};

use super::Lexer;
use super::dfa::{Letter, START, StateId};
use crate::lower::Grammar;

/// `lexer` is `None` if the user has one.
pub fn alphabet(grammar: &Grammar, lexer: Option<&Lexer>) -> Alphabet {
    let mut alphabet = Alphabet::plain(&grammar.spec);
    let terminals = &grammar.terminals;
    let mut soft = terminals.ids().filter(|&id| terminals[id].soft);
    match lexer {
        // Nothing is known of what a Rust pattern matches: it may name a constant or an alias.
        None => soft.for_each(|id| {
            alphabet.terminals[id].whole = terminals.ids().filter(|&other| other > id).collect();
        }),
        Some(lexer) if soft.next().is_some() => add_rereadings(lexer, &mut alphabet),
        Some(_) => {}
    }
    alphabet
}

/// The ways to read only the start of the text that leads to a state.
#[derive(Clone, Default)]
struct Shorter {
    terminals: TerminalSet,
    /// The letters that come straight after such a start.
    next: Set<Letter>,
}

fn add_rereadings(lexer: &Lexer, alphabet: &mut Alphabet) {
    let shorter = shorter_readings(lexer);
    let all: TerminalSet = alphabet.terminals.ids().collect();
    for (state, shorter) in shorter.iter() {
        let (Some(soft), hard) = lexer.winners(state) else { continue };
        let Some(terminal) = lexer.patterns[soft].terminal else { continue };
        let facts = &mut alphabet.terminals[terminal];
        if let Some(hard) = hard {
            facts.whole.add_all(&lexer.patterns[hard].terminal.into_iter().collect());
            continue;
        }
        facts.shorter.add_all(&shorter.terminals);
        for &letter in shorter.next.iter() {
            facts.after_shorter.add_all(starting_with(lexer, letter).as_ref().unwrap_or(&all));
        }
    }
}

fn shorter_readings(lexer: &Lexer) -> IdVec<StateId, Shorter> {
    let states = &lexer.dfa.states;
    let mut shorter = IdVec::<StateId, Shorter>::filled(states.len(), Shorter::default());
    let mut todo: Vec<StateId> = states.ids().rev().collect();
    while let Some(state) = todo.pop() {
        let (soft, hard) = lexer.winners(state);
        let here: TerminalSet =
            soft.into_iter().chain(hard).filter_map(|id| lexer.patterns[id].terminal).collect();
        // No reading is shorter than a hard token.
        let mut passed = if hard.is_some() { Shorter::default() } else { shorter[state].clone() };
        passed.terminals.add_all(&here);
        for (&letter, &target) in states[state].next.iter() {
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

/// The terminals whose text can start with `letter`; `None` if skipped text can.
fn starting_with(lexer: &Lexer, letter: Letter) -> Option<TerminalSet> {
    let states = &lexer.dfa.states;
    let mut todo: Vec<StateId> = states[START].next.get(&letter).copied().into_iter().collect();
    let (mut seen, mut found) = (Set::new(), TerminalSet::default());
    while let Some(state) = todo.pop() {
        if seen.insert(state) {
            let (soft, hard) = lexer.winners(state);
            for pattern in soft.into_iter().chain(hard) {
                let terminal: TerminalId = lexer.patterns[pattern].terminal?;
                found.insert(terminal);
            }
            todo.extend(states[state].next.values());
        }
    }
    Some(found)
}
