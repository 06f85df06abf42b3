//! The built-in lexer.
//!
//! Takes a grammar's literals, tokens and skips. Gives one automaton that finds their longest
//! matches, and tells the planner which terminals can stand for the same text.
//!
//! A raw terminal is *tight* where no skipped text may precede it, and has a *loose* twin for the
//! places where some may.
//!
//! | Stage | Result |
//! |---|---|
//! | `regexes` | each regex as a nondeterministic automaton, or a message |
//! | the planner's `dfa` | one deterministic automaton for them and the literals, over *letters*, with a start for the *contest* among the ordinary tokens and skips, and one for each raw terminal |
//! | `soft`, `overlaps`, `predicates` | what the planner must know, as an [`Alphabet`] |
//! | `overruns` | the states in which a scan could read the same text again and again |

mod overlaps;
mod overruns;
mod predicates;
mod regexes;
mod soft;

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{TerminalId, TerminalSet};
use leftward_planner::Alphabet;
pub use leftward_planner::lexer::dfa;
pub use leftward_planner::lexer::nfa::{Nfa, PatternId};
use leftward_planner::lexer::pattern;
use proc_macro2::Span;

use self::dfa::{CONTEST, Dfa, Excess, Matches, StateId};
pub use self::overruns::Overruns;
pub use self::predicates::witnesses;
use self::regexes::Regexes;
use crate::lower::{Lowered, Matching, TerminalSource};
use crate::report::Report;
use crate::syntax;

#[derive(Clone)]
pub struct Pattern {
    /// What the scanner calls a match: a terminal's index, or a number past those for a skip.
    pub kind: usize,
    /// `None` for text to skip.
    pub terminal: Option<TerminalId>,
    pub soft: bool,
    /// The index of its declaration, if that has a callback.
    pub callback: Option<usize>,
    span: Span,
    may_lose: bool,
}

/// A token that can never win.
pub struct Loser {
    pub name: String,
    pub winner: String,
    pub span: Span,
}

pub struct Lexer {
    pub patterns: IdVec<PatternId, Pattern>,
    pub regexes: Regexes,
    pub dfa: Dfa,
    /// The first state of each tight raw terminal.
    pub raw: Map<TerminalId, StateId>,
    /// The raw terminals, tight or loose, that can match where a skip does.
    pub skippable: TerminalSet,
    /// For each terminal, the others that can match from the same byte on.
    rivals: IdVec<TerminalId, TerminalSet>,
    pub losers: Vec<Loser>,
}

/// `None` after an error, and if the user has a lexer.
pub fn build(grammar: &Lowered, report: &mut Report) -> Option<Lexer> {
    if grammar.module.external.is_some() {
        return None;
    }
    let (mut patterns, mut nfa, mut raw) = (IdVec::default(), Nfa::default(), Map::new());
    let regexes = regexes::read(grammar.module, report);
    for (own, uses) in patterns_with_uses(grammar, &regexes, report) {
        for pattern in uses {
            let tight =
                pattern.terminal.filter(|&id| grammar.terminals[id].matching == Matching::Tight);
            if let Some(tight) = tight {
                raw.insert(tight, StateId::new(raw.len() + 1));
            }
            nfa.add(patterns.push(pattern), &own, tight.is_some());
        }
    }
    let dfa = Dfa::new(&nfa, Matches::All).map_err(|problem| match problem {
        Excess::States(pattern) => {
            let message = format!(
                "this pattern makes the lexer too large (the limit is {} states); \
                 simplify it, or use a callback",
                dfa::MOST_STATES
            );
            report.error(patterns[pattern].span, message);
        }
        Excess::Letters => {
            let message = format!(
                "the tokens tell more than {} classes of characters apart; \
                 match some of the characters by a class like `[a-z]`",
                dfa::MOST_LETTERS
            );
            report.error(grammar.module.name.span(), message);
        }
    });
    let dfa = dfa.ok()?;
    let (skippable, rivals, losers) = Default::default();
    let mut lexer = Lexer { patterns, regexes, dfa, raw, skippable, rivals, losers };
    lexer.rivals = overlaps::rivals(grammar, &lexer);
    lexer.skippable = overlaps::skippable(grammar, &lexer, |_| true);
    lexer.losers = lexer.find_losers(grammar);
    Some(lexer)
}

/// Each literal and then each regex, with its uses: in the contest, raw, both or neither.
fn patterns_with_uses(
    grammar: &Lowered,
    regexes: &Regexes,
    report: &mut Report,
) -> Vec<(Nfa, Vec<Pattern>)> {
    let (mut found, mut declared) = (Vec::new(), Map::<usize, Vec<TerminalId>>::new());
    let token = |id: TerminalId, span| Pattern {
        kind: id.index(),
        terminal: Some(id),
        soft: grammar.terminals[id].soft,
        callback: None,
        span,
        may_lose: false,
    };
    for (id, terminal) in grammar.terminals.iter() {
        match (&terminal.source, terminal.matching) {
            (TerminalSource::Nothing, _) | (_, Matching::Never | Matching::Loose(_)) => {}
            (TerminalSource::Literal(text, span), _) => {
                match pattern::literal(text, grammar.module.options.ignore_case) {
                    Some(nfa) => found.push((nfa, vec![token(id, *span)])),
                    None => report.error(
                        *span,
                        "this literal is too large for the lexer; cut it into several",
                    ),
                }
            }
            (TerminalSource::Declared(declaration), _) => {
                declared.get_or_default(std::ptr::from_ref(*declaration).addr()).push(id);
            }
        }
    }
    let mut kind = grammar.invalid_kind();
    for (index, declaration) in grammar.module.tokens.iter().enumerate() {
        kind += usize::from(declaration.name.is_none());
        let syntax::TokenPattern::Regex(regex) = &declaration.pattern else { continue };
        let (span, may_lose) = (regex.text.span(), declaration.options.allow_unused);
        let callback = declaration.then.as_ref().map(|_| index);
        let terminals = declared.remove(&std::ptr::from_ref(declaration).addr());
        let tokens = terminals.into_iter().flatten();
        let tokens = tokens.map(|id| Pattern { callback, may_lose, ..token(id, span) });
        let skip = Pattern { kind, terminal: None, soft: false, callback, span, may_lose };
        let uses = tokens.chain(declaration.name.is_none().then_some(skip));
        if let Some(mut nfa) = regexes.automata[index].clone() {
            nfa.remove_empty();
            found.push((nfa, uses.collect_vec()));
        }
    }
    found
}

/// Which terminals can stand for the same text. `lexer` is `None` if the user has one.
pub fn alphabet(grammar: &Lowered, lexer: Option<&Lexer>) -> Alphabet {
    let mut alphabet = Alphabet::plain(&grammar.spec);
    soft::add_rereadings(grammar, lexer, &mut alphabet);
    if let Some(lexer) = lexer.filter(|lexer| !lexer.raw.is_empty()) {
        overlaps::add_overlaps(grammar, lexer, &mut alphabet);
        overlaps::add_spellings(grammar, lexer, &mut alphabet);
    }
    let facts = |test| predicates::facts(grammar, lexer, &alphabet, test);
    alphabet.tests = grammar.tests.values().map(facts).collect();
    alphabet
}

impl Lexer {
    /// The pattern that wins at `state`.
    pub fn winner(&self, state: StateId) -> Option<&Pattern> {
        self.dfa.states[state].accepts.first().map(|&pattern| &self.patterns[pattern])
    }

    /// The winner at `state`, and for as long as they are soft the next best.
    pub fn contenders(&self, state: StateId) -> &[PatternId] {
        let accepts = &self.dfa.states[state].accepts;
        let hard = accepts.iter().position(|&pattern| !self.patterns[pattern].soft);
        &accepts[..hard.map_or(accepts.len(), |hard| hard + 1)]
    }

    /// The states that `text` leads through in the contest, as far as it leads anywhere.
    pub fn path(&self, text: &str) -> Vec<StateId> {
        let step = |state: &mut StateId, c: char| {
            *state = *self.dfa.states[*state].next.get(&self.dfa.letter(c.into()))?;
            Some(*state)
        };
        text.chars().scan(CONTEST, step).collect_vec()
    }

    /// The kind of each literal, with that of each token whose pattern matches it and loses: `"if"`
    /// with `NAME`.
    pub fn reserved(&self, grammar: &Lowered) -> Set<(usize, usize)> {
        let mut pairs = Set::new();
        for state in self.dfa.states.values() {
            let mut terminals =
                state.accepts.iter().map(|&pattern| self.patterns[pattern].terminal);
            let is_literal =
                |id: &_| matches!(grammar.terminals[*id].source, TerminalSource::Literal(..));
            if let Some(literal) = terminals.next().flatten().filter(is_literal) {
                pairs.extend(terminals.flatten().map(|token| (literal.index(), token.index())));
            }
        }
        pairs
    }

    /// The state in which a terminal's text starts.
    pub fn start_of(&self, grammar: &Lowered, terminal: TerminalId) -> Option<StateId> {
        match grammar.terminals[terminal].matching {
            Matching::Never => None,
            Matching::Contest => Some(CONTEST),
            Matching::Tight => Some(self.raw[&terminal]),
            Matching::Loose(tight) => Some(self.raw[&tight]),
        }
    }

    fn find_losers(&self, grammar: &Lowered) -> Vec<Loser> {
        let (mut wins, mut beaten_by) = (Set::new(), Map::new());
        for (id, state) in self.dfa.states.iter() {
            let contenders = self.contenders(id);
            wins.extend(contenders.iter().copied());
            for &pattern in &state.accepts {
                beaten_by.insert(pattern, contenders[contenders.len() - 1]);
            }
        }
        let name = |pattern: PatternId| match self.patterns[pattern].terminal {
            Some(terminal) => {
                format!("the token `{}`", grammar.spec.grammar.terminal_name(terminal))
            }
            None => "a `skip` pattern".to_owned(),
        };
        let losers =
            self.patterns.iter().filter(|(id, pattern)| !wins.contains(id) && !pattern.may_lose);
        losers
            .filter_map(|(id, pattern)| {
                Some(Loser {
                    name: name(id),
                    winner: name(*beaten_by.get(&id)?),
                    span: pattern.span,
                })
            })
            .collect_vec()
    }
}

#[cfg(test)]
mod tests;
