//! Taking apart words in which symbols run together.
//!
//! Rules' names and punctuation are cut out first. A run of letters between them is one terminal
//! if it is a usual word, and otherwise a terminal for each letter:
//!
//! ```text
//! F -> (E)|id          ( E ) | id
//! A -> aBc|ac          a B c | a c
//! ```

use std::collections::HashSet;

use crate::text::diagnostic::excerpt;
use crate::text::infer::findings::Findings;
use crate::text::infer::vocabulary::is_usual_word;
use crate::text::lexer::classes::class_word;
use crate::text::lexer::spellings::{EMPTY, PRIMES, is_name_char, sign};
use crate::text::notation::Feature;

/// No name is looked for that has more bytes than this.
const LONGEST_NAME: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum WordPart<'a> {
    Rule(&'a str),
    /// Letters and digits that name no rule.
    Run(&'a str),
    Sign(&'a str),
}

/// The names of the rules that are written without angle brackets.
pub struct RuleNames<'a>(pub HashSet<&'a str>);

/// Whether a run is more likely several terminals than a word: `ab`, `abba`, `xyz`, `0101`.
fn looks_like_letters(run: &str) -> bool {
    let is_usual =
        |c: &str| c.starts_with(|c| matches!(c, 'a'..='f' | 'u'..='z' | '0'..='9' | 'α'..='ω'));
    let counts_up = run.as_bytes().windows(2).all(|pair| pair[1].wrapping_sub(pair[0]) == 1);
    characters(run).nth(2).is_none() && !run.contains('_')
        || characters(run).all(is_usual)
        || counts_up
}

/// The characters of `text`. A subscript stays with its letter, as do the digits of `α1`.
fn characters(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let is_index = |c: char| {
            matches!(c, '₀'..='ₜ' | 'ᵢ')
                || matches!(first, 'α'..='ω') && (c.is_ascii_digit() || c == '_')
        };
        let rest = text[first.len_utf8()..].trim_start_matches(is_index);
        let character = &text[..text.len() - rest.len()];
        text = rest;
        Some(character)
    })
}

/// The length of a letter with what marks it, as in `E'`, `A1` and `A_1`.
fn marked_letter(text: &str) -> usize {
    let mut chars = text.chars();
    let is_mark = |c: char| c.is_numeric() || c == '_' || PRIMES.contains(&c);
    chars.next();
    text.len() - chars.as_str().trim_start_matches(is_mark).len()
}

impl RuleNames<'_> {
    /// Whether `word` is a rule's name with other symbols stuck to it.
    pub fn joins(&self, word: &str) -> bool {
        !self.0.contains(word) && self.rules_in(word).next().is_some()
    }

    pub fn rules_in<'a>(&self, word: &'a str) -> impl Iterator<Item = &'a str> + use<'a> {
        self.pieces(word).into_iter().filter_map(|piece| match piece {
            WordPart::Rule(name) => Some(name),
            _ => None,
        })
    }

    /// Whether a word that [joins](Self::joins) cannot well be one terminal: `(E)` or `TE'`.
    pub fn joins_clearly(&self, word: &str) -> bool {
        let pieces = self.pieces(word);
        let is_operator =
            |p: &WordPart| matches!(p, WordPart::Sign(sign) if !["-", "."].contains(sign));
        pieces.iter().any(is_operator) || !pieces.iter().any(|p| matches!(p, WordPart::Run(_)))
    }

    /// Whether `word` has capitals, each of them a rule, and is no usual word.
    pub fn may_join(&self, word: &str) -> bool {
        let mut capitals = word.matches(char::is_uppercase).peekable();
        capitals.peek().is_some() && capitals.all(|c| self.0.contains(c)) && !is_usual_word(word)
    }

    /// The longest name at the start of `text` that has at most `most` bytes and `may_end` there.
    fn longest<'a>(
        &self,
        text: &'a str,
        most: usize,
        may_end: fn(&str) -> bool,
    ) -> Option<&'a str> {
        let mut cuts =
            (1..=most.min(LONGEST_NAME)).rev().filter_map(|at| text.split_at_checked(at));
        cuts.find(|(name, rest)| may_end(rest) && self.0.contains(name)).map(|(name, _)| name)
    }

    fn pieces<'a>(&self, word: &'a str) -> Vec<WordPart<'a>> {
        let is_command = word
            .strip_prefix('\\')
            .is_some_and(|name| name.len() > 2 && name.chars().all(char::is_lowercase));
        if is_command || class_word(word).is_some() {
            return vec![WordPart::Sign(word)];
        }
        let (mut pieces, mut rest) = (Vec::new(), word);
        while !rest.is_empty() {
            let run = &rest[..rest.find(|c| !is_name_char(c)).unwrap_or(rest.len())];
            let length = match self
                .longest(rest, rest.len(), |rest| !rest.starts_with(is_name_char))
            {
                Some(name) => {
                    pieces.push(WordPart::Rule(name));
                    name.len()
                }
                None if run.is_empty() => {
                    pieces.push(WordPart::Sign(sign(rest)));
                    sign(rest).len()
                }
                None => {
                    pieces.extend(self.cut_run(run).unwrap_or_else(|| vec![WordPart::Run(run)]));
                    run.len()
                }
            };
            rest = &rest[length..];
        }
        // `end-if` is one word, even beside a rule `if`, and so is `+=`.
        let is_letter = |name: &str| marked_letter(name) == name.len();
        let stays_whole = |piece: &WordPart| match *piece {
            WordPart::Rule(name) => !is_letter(name),
            WordPart::Run(_) => true,
            WordPart::Sign(sign) => sign == "-" || sign == ".",
        };
        let has_run = pieces.iter().any(|piece| matches!(piece, WordPart::Run(_)));
        let is_operator = !word.contains(|c| is_name_char(c) || "()[]{}".contains(c));
        if pieces.len() > 1 && (has_run && pieces.iter().all(stays_whole) || is_operator) {
            return vec![WordPart::Sign(word)];
        }
        pieces
    }

    /// Cuts the rules of one letter out of `run`, unless what is left looks like part of a word.
    fn cut_run<'a>(&self, run: &'a str) -> Option<Vec<WordPart<'a>>> {
        if is_usual_word(run) || EMPTY.contains(&run) {
            return None;
        }
        let is_short = run.chars().nth(3).is_none() || looks_like_letters(run);
        let (mut pieces, mut rest, mut strangers) = (Vec::new(), run, 0);
        let starts_rule = |text: &'a str| {
            let may_start = text.starts_with(char::is_uppercase)
                || is_short && text.starts_with(char::is_alphabetic);
            may_start.then(|| self.longest(text, marked_letter(text), |_| true)).flatten()
        };
        while let Some(first) = rest.chars().next() {
            let (piece, text) = if let Some(name) = starts_rule(rest) {
                (WordPart::Rule(name), name)
            } else if first.is_uppercase() {
                strangers += 1;
                let after = rest[first.len_utf8()..].trim_start_matches(PRIMES);
                let text = &rest[..rest.len() - after.len()];
                (WordPart::Sign(text), text)
            } else {
                let ends = |&(at, c): &(usize, char)| {
                    c.is_uppercase() || starts_rule(&rest[at..]).is_some()
                };
                let text = &rest[..rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)];
                (is_usual_word(text) || looks_like_letters(text))
                    .then_some((WordPart::Run(text), text))?
            };
            pieces.push(piece);
            rest = &rest[text.len()..];
        }
        let rules = pieces.iter().filter(|piece| matches!(piece, WordPart::Rule(_))).count();
        // `aC` has no rule in it, but is two symbols like `aB`.
        (strangers < 2 && (rules > 0 || is_short && !run.starts_with(char::is_uppercase)))
            .then_some(pieces)
    }
}

/// Cuts each word of one file, by what all its words show.
pub struct Cutter<'a> {
    names: &'a RuleNames<'a>,
    /// The characters that are terminals on their own somewhere.
    letters: HashSet<char>,
    /// Whether any letter touches a rule, as in `aB`. If so, terminals are mostly single letters.
    is_dense: bool,
    reported: HashSet<String>,
}

impl<'a> Cutter<'a> {
    pub fn new<'b>(names: &'a RuleNames<'a>, words: impl Iterator<Item = &'b str>) -> Self {
        let (mut letters, mut is_dense) = (HashSet::new(), false);
        for word in words {
            let pieces = names.pieces(word);
            for (at, piece) in pieces.iter().enumerate() {
                let is_rule = |at: usize| matches!(pieces.get(at), Some(WordPart::Rule(_)));
                let touches_rule = is_rule(at.wrapping_sub(1)) || is_rule(at + 1);
                match *piece {
                    WordPart::Run(run) if !is_usual_word(run) => {
                        is_dense |= touches_rule;
                        if touches_rule || run.chars().nth(1).is_none() {
                            letters.extend(run.chars());
                        }
                    }
                    WordPart::Rule(_) => is_dense |= touches_rule,
                    _ => {}
                }
            }
        }
        Self { names, letters, is_dense, reported: HashSet::new() }
    }

    /// Whether `run` has several characters, each of which is a terminal elsewhere.
    pub fn is_spelt_by_terminals(&self, run: &str) -> bool {
        run.chars().nth(1).is_some() && run.chars().all(|c| self.letters.contains(&c))
    }

    /// The symbols of `word`. A guess that may well be wrong gets a warning.
    pub fn cut<'b>(&mut self, word: &'b str, line: usize, findings: &mut Findings) -> Vec<&'b str> {
        let mut symbols = Vec::new();
        for piece in self.names.pieces(word) {
            match piece {
                WordPart::Rule(name) => symbols.push(name),
                WordPart::Run(text) | WordPart::Sign(text) if EMPTY.contains(&text) => {
                    symbols.push(text)
                }
                WordPart::Run(text) | WordPart::Sign(text)
                    if findings.notation.has(Feature::Characters) =>
                {
                    symbols.extend(characters(text));
                }
                WordPart::Run(run) if self.splits(run, line, findings) => {
                    symbols.extend(characters(run))
                }
                WordPart::Run(text) | WordPart::Sign(text) => symbols.push(text),
            }
        }
        for &symbol in symbols.iter().filter(|symbol| !self.names.0.contains(*symbol)) {
            let is_capital =
                symbol.starts_with(char::is_uppercase) && marked_letter(symbol) == symbol.len();
            if is_capital && self.reported.insert(symbol.to_owned()) {
                findings.warn(
                    line,
                    format!("{} is not defined, so it is read as a terminal", excerpt(symbol)),
                );
            }
        }
        symbols
    }

    fn splits(&mut self, run: &str, line: usize, findings: &mut Findings) -> bool {
        let is_usual = is_usual_word(run);
        let splits = self.is_spelt_by_terminals(run)
            || self.is_dense && !is_usual && looks_like_letters(run);
        let is_doubtful = match splits {
            true => is_usual,
            false => {
                !is_usual && (self.is_dense || looks_like_letters(run) || self.names.may_join(run))
            }
        };
        if is_doubtful && characters(run).nth(1).is_some() && self.reported.insert(run.to_owned()) {
            let shown = excerpt(run);
            if splits {
                let why =
                    "is read letter by letter, since each is a terminal; quote it if it is one";
                findings.warn(line, format!("{shown} {why}"));
            } else {
                findings.doubt(
                    Feature::Characters,
                    line,
                    format!("{shown} is read as one terminal"),
                );
            }
        }
        splits
    }
}
