//! What the proof of an ambiguity may take for certain about the tokens.

use grammar_core::graph::reachable;
use grammar_core::sorted::CollectVec;
use grammar_core::{TerminalId, TerminalSet};
use leftward_planner::{Alphabet, Rereading};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::lexer::{self, Lexer};
use crate::lower::{Lowered, Matching, TerminalSource, Test};
use crate::syntax::{TokenPattern, is_punct};

/// When a test is sure to hold.
pub struct SureTest<'a> {
    test: &'a Test,
    /// The terminals that can match where one of the test's does.
    witnesses: TerminalSet,
}

impl<'a> SureTest<'a> {
    pub fn new(
        grammar: &Lowered,
        lexer: Option<&Lexer>,
        alphabet: &Alphabet,
        test: &'a Test,
    ) -> Self {
        let positive = Test { is_negated: false, ..test.clone() };
        Self { test, witnesses: lexer::witnesses(grammar, lexer, alphabet, &positive) }
    }

    /// Whether it holds before `next`, if every named skip stands there, or if none does.
    pub fn holds(&self, next: TerminalId, has_skips: bool) -> bool {
        let finds_skip = has_skips && !self.test.skips.is_empty();
        match self.test.is_negated {
            true => !finds_skip && !self.witnesses.contains(next),
            false => finds_skip || self.test.terminals.contains(next),
        }
    }
}

/// Whether some text of `first` is sure to end where one of `second` starts. A raw `[a-z]+` cannot
/// follow another, which would take its text.
pub fn can_follow(
    grammar: &Lowered,
    lexer: Option<&Lexer>,
    first: TerminalId,
    second: TerminalId,
) -> bool {
    let Some(lexer) = lexer.filter(|_| grammar.terminals[second].matching == Matching::Tight)
    else {
        return true;
    };
    let (states, letters) = (&lexer.dfa.states, &lexer.dfa.states[lexer.raw[&second]].next);
    let reached = reachable(&lexer.dfa.graph, lexer.start_of(grammar, first));
    let is_raw = grammar.terminals[first].matching != Matching::Contest;
    let ends_first =
        |id| lexer.winner(id).is_some_and(|winner| is_raw || winner.terminal == Some(first));
    let mut ends = states.ids().filter(|&id| reached[id] && ends_first(id));
    ends.any(|id| letters.keys().any(|letter| !states[id].next.contains_key(letter)))
}

/// Other ways to read the soft tokens.
pub fn rereadings(grammar: &Lowered, lexer: Option<&Lexer>) -> Vec<Rereading> {
    let soft = grammar
        .terminals
        .iter()
        .filter(|(_, terminal)| terminal.soft && terminal.matching == Matching::Contest);
    let rereading = |token| {
        let instead = match lexer {
            Some(lexer) => from_text(grammar, lexer, token)?,
            None => vec![from_patterns(grammar, token)?],
        };
        Some(Rereading { token, instead })
    };
    soft.filter_map(|(token, _)| rereading(token)).collect_vec()
}

/// Reads one text of `token` as the lexer would if it had no such token there.
fn from_text(grammar: &Lowered, lexer: &Lexer, token: TerminalId) -> Option<Vec<TerminalId>> {
    let text = match &grammar.terminals[token].source {
        TerminalSource::Literal(text, _) => text.clone(),
        TerminalSource::Declared(declaration) => {
            let index =
                grammar.module.tokens.iter().position(|it| std::ptr::eq(it, *declaration))?;
            lexer.regexes.automata[index].as_ref()?.example()?
        }
        TerminalSource::Nothing => return None,
    };
    let (mut rest, mut tokens) = (&*text, Vec::new());
    while !rest.is_empty() {
        let ends = rest.char_indices().map(|(at, c)| at + c.len_utf8());
        let path = ends.zip(lexer.path(rest)).collect_vec();
        let mut matches = path.into_iter().rev().flat_map(|(end, state)| {
            lexer.contenders(state).iter().map(move |&id| (end, &lexer.patterns[id]))
        });
        if tokens.is_empty() {
            matches
                .next()
                .filter(|(end, winner)| *end == text.len() && winner.terminal == Some(token))?;
        }
        let (end, pattern) = matches.next().filter(|(_, pattern)| pattern.callback.is_none())?;
        tokens.push(pattern.terminal?);
        rest = &rest[end..];
    }
    Some(tokens)
}

/// The first later token whose pattern plainly matches all that `token`'s does, as `Word(_)` does for
/// `Word("get")`.
fn from_patterns(grammar: &Lowered, token: TerminalId) -> Option<TerminalId> {
    let pattern = |id: TerminalId| match grammar.terminals[id].source {
        TerminalSource::Declared(declaration) => match &declaration.pattern {
            TokenPattern::Rust { pattern, guard } => Some((pattern, guard)),
            TokenPattern::Regex(_) => None,
        },
        _ => None,
    };
    let (own, _) = pattern(token)?;
    let covers_own = |&other: &TerminalId| {
        pattern(other).is_some_and(|(other, guard)| guard.is_none() && covers(other, own))
    };
    grammar.terminals.ids().filter(|&other| other > token).find(covers_own)
}

fn covers(wide: &TokenStream, narrow: &TokenStream) -> bool {
    let [wide, narrow] = [wide, narrow].map(|pattern| pattern.clone().into_iter().collect_vec());
    let takes_anything = |tokens: &[TokenTree]| {
        tokens.iter().all(|token| match token {
            TokenTree::Ident(name) => {
                !name.to_string().starts_with(char::is_uppercase)
                    && name != "true"
                    && name != "false"
            }
            _ => is_punct(token, ".,"),
        })
    };
    let spelling = |tokens: &[TokenTree]| tokens.iter().map(ToString::to_string).collect_vec();
    match (&wide[..], &narrow[..]) {
        ([path @ .., TokenTree::Group(fields)], [other @ .., TokenTree::Group(_)])
            if fields.delimiter() != Delimiter::None =>
        {
            spelling(path) == spelling(other)
                && takes_anything(&fields.stream().into_iter().collect_vec())
        }
        _ => takes_anything(&wide),
    }
}
