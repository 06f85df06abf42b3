//! The built-in lexer: patterns → NFA → DFA.

mod alphabet;
pub mod dfa;
mod nfa;
mod pattern;

use grammar_core::ids::IdVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{TerminalId, id};
use proc_macro2::{Span, TokenStream};

pub use self::alphabet::alphabet;
use self::dfa::{Dfa, StateId};
use self::nfa::Nfa;
use crate::lower::{Grammar, TerminalSource};
use crate::report::Report;
use crate::syntax::{self, TokenDecl};

id! {
    /// On a tie, the lower one wins.
    pub PatternId
}

pub struct Pattern {
    /// `None` for text to skip.
    pub terminal: Option<TerminalId>,
    pub soft: bool,
    pub callback: Option<TokenStream>,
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
    pub dfa: Dfa,
    pub losers: Vec<Loser>,
}

/// `None` after an error, and if the user has a lexer.
pub fn build(grammar: &Grammar, report: &mut Report) -> Option<Lexer> {
    if grammar.module.external.is_some() {
        return None;
    }
    let (mut patterns, mut nfa) = (IdVec::<PatternId, Pattern>::default(), Nfa::default());
    let mut add = |pattern: Pattern, hir: Result<_, String>| {
        let (span, id) = (pattern.span, patterns.push(pattern));
        let too_large = || {
            format!("this pattern is too large: written out, it has over {} parts", nfa::MOST_NODES)
        };
        if let Err(problem) = hir.and_then(|hir| nfa.add(id, &hir).ok_or_else(too_large)) {
            report.error(span, problem);
        }
    };
    let mut declared = Vec::new();
    for (id, terminal) in grammar.terminals.iter() {
        match &terminal.source {
            TerminalSource::Literal(text, span) => {
                let classes = pattern::literal(text, grammar.module.options.ignore_case);
                let literal = Pattern {
                    terminal: Some(id),
                    soft: terminal.soft,
                    callback: None,
                    span: *span,
                    may_lose: false,
                };
                add(literal, Ok(pattern::sequence(&classes)));
            }
            TerminalSource::Declared(_) => declared.push(id),
            TerminalSource::Nothing => {}
        }
    }
    let mut declared = declared.into_iter();
    for TokenDecl { name, pattern, then, options, .. } in &grammar.module.tokens {
        let terminal = name.as_ref().and_then(|_| declared.next());
        if let syntax::Pattern::Regex(regex) = pattern {
            let pattern = Pattern {
                terminal,
                soft: false,
                callback: then.clone(),
                span: regex.span(),
                may_lose: options.allow_unused,
            };
            add(pattern, pattern::regex(&regex.value()));
        }
    }

    let dfa = Dfa::new(&nfa).map_err(|pattern| {
        let message = format!("this pattern makes the lexer too large (the limit is {} states); simplify it, or use a callback", dfa::MOST_STATES);
        report.error(patterns[pattern].span, message);
    });
    let mut lexer = Lexer { patterns, dfa: dfa.ok()?, losers: Vec::new() };
    lexer.losers = lexer.find_losers(grammar);
    Some(lexer)
}

impl Lexer {
    /// The soft literal that wins at `state`, if any; and the pattern that wins but for that.
    pub fn winners(&self, state: StateId) -> (Option<PatternId>, Option<PatternId>) {
        let accepts = &self.dfa.states[state].accepts;
        let soft = accepts.first().copied().filter(|&first| self.patterns[first].soft);
        (soft, accepts.iter().copied().find(|&pattern| !self.patterns[pattern].soft))
    }

    fn find_losers(&self, grammar: &Grammar) -> Vec<Loser> {
        let (mut wins, mut beaten_by) = (Set::new(), Map::new());
        for (id, state) in self.dfa.states.iter() {
            let (soft, hard) = self.winners(id);
            wins.extend(soft.into_iter().chain(hard));
            for &pattern in &state.accepts {
                beaten_by.insert(pattern, hard);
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
            .map(|(id, pattern)| {
                let winner =
                    beaten_by.get(&id).copied().flatten().map_or("nothing".to_owned(), name);
                Loser { name: name(id), winner, span: pattern.span }
            })
            .collect()
    }
}
