//! How much of a text one literal or pattern matches, by the `regex-automata` crate.

use std::cell::RefCell;

use grammars::written::{Grammar, Pattern};
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::{Anchored, Input, MatchKind};

pub enum Matcher {
    Literal(String),
    Pattern { regex: Box<Regex>, exceptions: Vec<Regex> },
}

pub struct Regex {
    dfa: DFA,
    cache: RefCell<Cache>,
}

impl Matcher {
    pub fn literal(text: &str, ignores_case: bool) -> Matcher {
        if !ignores_case {
            return Matcher::Literal(text.to_owned());
        }
        // An ASCII letter matches only ASCII.
        let flags = |character: char| if character.is_ascii() { "i-u" } else { "i" };
        let folded = text.chars().map(|it| format!(r"(?{}:\x{{{:x}}})", flags(it), u32::from(it)));
        let regex = Box::new(Regex::new(&folded.collect::<String>()));
        Matcher::Pattern { regex, exceptions: Vec::new() }
    }

    pub fn pattern(pattern: &Pattern, grammar: &Grammar) -> Matcher {
        let compile = |regex: &String| Regex::new(&written_out(regex, grammar));
        let exceptions = pattern.exceptions.iter().map(compile).collect();
        Matcher::Pattern { regex: Box::new(compile(&pattern.regex)), exceptions }
    }

    /// Whether `text` may be the start of a match.
    pub fn may_begin_with(&self, text: &str) -> bool {
        match self {
            Matcher::Literal(literal) => literal.starts_with(text),
            Matcher::Pattern { regex, .. } => regex.may_begin_with(text),
        }
    }

    pub fn length(&self, mut text: &str) -> Option<usize> {
        match self {
            Matcher::Literal(literal) => text.starts_with(literal).then_some(literal.len()),
            Matcher::Pattern { regex, exceptions } => loop {
                text = &text[..regex.length(text)?];
                if exceptions.iter().all(|it| it.length(text) != Some(text.len())) {
                    return Some(text.len());
                }
                text = &text[..text.char_indices().next_back()?.0];
            },
        }
    }
}

impl Regex {
    fn new(regex: &str) -> Regex {
        let is_lazy = ["*?", "+?", "??", "}?"].iter().any(|sign| has_operator(regex, sign));
        // With `All`, an anchored search goes on to the last place at which the pattern matches.
        let kind = if is_lazy { MatchKind::LeftmostFirst } else { MatchKind::All };
        let dfa = DFA::builder().configure(DFA::config().match_kind(kind)).build(regex);
        let dfa = dfa.expect(regex);
        Regex { cache: RefCell::new(dfa.create_cache()), dfa }
    }

    fn may_begin_with(&self, text: &str) -> bool {
        let (cache, input) =
            (&mut self.cache.borrow_mut(), Input::new(text).anchored(Anchored::Yes));
        let start = self.dfa.start_state_forward(cache, &input).unwrap();
        let end =
            text.bytes().fold(start, |state, it| self.dfa.next_state(cache, state, it).unwrap());
        !end.is_dead()
    }

    fn length(&self, text: &str) -> Option<usize> {
        let input = Input::new(text).anchored(Anchored::Yes);
        Some(self.dfa.try_search_fwd(&mut self.cache.borrow_mut(), &input).unwrap()?.offset())
    }
}

/// With a group in place of each `(?&NAME)`.
fn written_out(regex: &str, grammar: &Grammar) -> String {
    let Some((before, rest)) = regex.split_once("(?&") else { return regex.to_owned() };
    let (name, after) = rest.split_once(')').expect("a closing bracket");
    let tokens = grammar.patterns.iter().filter_map(|it| Some((it.name.as_ref()?, &it.regex)));
    let mut named = grammar.fragments.iter().map(|(name, regex)| (name, regex)).chain(tokens);
    let (_, inner) = named.find(|(known, _)| *known == name).expect(name);
    format!("{before}(?:{}){}", written_out(inner, grammar), written_out(after, grammar))
}

/// Whether `sign` is there, and its first character is neither escaped nor the end of `\p{..}`.
fn has_operator(regex: &str, sign: &str) -> bool {
    regex.match_indices(sign).any(|(at, _)| match sign.starts_with('}') {
        true => regex[..at].ends_with(|it: char| it.is_ascii_digit()),
        false => !regex[..at].ends_with('\\'),
    })
}
