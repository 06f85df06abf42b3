//! EBNF's tokens. Whether a sign is an operator or a terminal is left open.

use std::collections::HashSet;

use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::lexer::classes::{LONGEST, class, has_range, slashed};
use crate::text::lexer::spellings::{
    ARROWS, Escapes, OPERATORS, PRIMES, SOFT_BREAK, closing_quote, hex_character, is_name_char,
    prefix,
};
use crate::text::lexer::{Kind, Lexed, Lexeme, Place, Token, lex};
use crate::text::notation::{Feature, Notation};
use crate::text::readers::prose;
use crate::text::written::Matches;

/// ISO's other brackets, each with the usual one.
const BRACKETS: [(&str, &str); 4] = [("(/", "["), ("/)", "]"), ("(:", "{"), (":)", "}")];

/// What the inside of some square brackets shows them to be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Square {
    Class,
    Option,
    /// `[eE]` or `[+-]`. The other brackets of the file decide.
    Either,
}

struct Dialect<'a> {
    notation: Notation,
    /// The words in front of the arrows.
    names: HashSet<&'a str>,
    has_quotes: bool,
    /// What the square brackets that have been read were.
    seen: HashSet<Square>,
}

pub fn tokens<'a>(text: &'a str, findings: &mut Findings) -> Result<Vec<Token<'a>>, Diagnostic> {
    let head = |(at, _): (usize, &str)| {
        let lines = text[..at].trim_end().rsplit(['\n', SOFT_BREAK, '>', '=', '→', '⟶']);
        lines.take(1).flat_map(words)
    };
    let mut dialect = Dialect {
        notation: findings.notation,
        names: ARROWS.iter().flat_map(|arrow| text.match_indices(arrow)).flat_map(head).collect(),
        has_quotes: text.contains(['"', '“']) || text.contains(" '"),
        seen: HashSet::new(),
    };
    let mut tokens = lex(text, |place| dialect.lexeme(place)).collect::<Result<Vec<_>, _>>();
    if dialect.seen.contains(&Square::Either) {
        // Now all the brackets have been seen, even those after the doubtful ones.
        tokens = lex(text, |place| dialect.lexeme(place)).collect();
    }
    let mut tokens = tokens?;
    prose::find(&mut tokens, findings);
    tokens.retain(|token| token.kind != Kind::Comment);
    Ok(tokens)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && !"_-".contains(c))
        .filter(|word| word.starts_with(char::is_alphabetic))
}

/// What stands before the first `close` on the line.
fn until(text: &str, close: char) -> Option<&str> {
    let (end, last) = text.char_indices().take(LONGEST).find(|&(_, c)| c == close || c == '\n')?;
    (last == close).then(|| &text[..end])
}

impl Dialect<'_> {
    fn lexeme<'a>(&mut self, place: Place<'a>) -> Lexed<'a> {
        let Place { rest, first, .. } = place;
        let other_bracket = BRACKETS.iter().find(|pair| rest.starts_with(pair.0));
        if let Some((code, length)) = hex_character(rest) {
            let shown = || format!("{} is not a character", excerpt(&rest[..length]));
            Ok(Lexeme(
                Kind::Quoted,
                char::from_u32(code).ok_or_else(shown)?.to_string().into(),
                length,
            ))
        } else if let Some(comment) = place.comment(&["/*", "//"]) {
            comment
        } else if let Some(comment) = place.comment(&["#"]).filter(|_| !place.is_glued) {
            comment
        } else if rest.strip_prefix('[').is_some_and(is_constraint) {
            place.take(
                Kind::Comment,
                rest.find(']').ok_or("the constraint `[` is never closed")? + 1,
            )
        } else if let Some(arrow) = prefix(rest, &ARROWS) {
            place.take(Kind::Arrow, arrow.len())
        } else if first == '`' || closing_quote(first).is_some() {
            self.string(place)
        } else if let Some(name) = place.angled() {
            name
        } else if let Some((_, usual)) = other_bracket.filter(|_| self.has_quotes) {
            Ok(Lexeme(Kind::Sign, (*usual).into(), 2))
        } else if let Some(inside) = self.class(place) {
            place.take(Kind::Terminal(class(inside)?), inside.len() + 2)
        } else if let Some((pattern, length)) = self.regex(place) {
            place.take(Kind::Terminal(Matches::pattern(pattern)?), length)
        } else if let Some(words) = special_sequence(place) {
            let (kind, name) = prose::described(words);
            Ok(Lexeme(kind, name.into(), words.len() + 2))
        } else if is_name_char(first) || rest.starts_with("%start") || rest.starts_with("%empty") {
            place.word(&rest[..first.len_utf8() + word_length(place.after())])
        } else {
            place.sign(&OPERATORS)
        }
    }

    /// The inside of the class at `place`, if the brackets there are one.
    fn class<'a>(&mut self, place: Place<'a>) -> Option<&'a str> {
        let after = place.rest.strip_prefix('[').filter(|_| !self.notation.has(Feature::Iso))?;
        let mut inside = until(after, ']')?;
        if self.notation.has(Feature::W3c) {
            return Some(inside);
        }
        // `[a\]b]` has an escape, but the W3C's `[^"\]` ends with a backslash.
        if inside.ends_with('\\') && !inside.ends_with("\\\\") {
            let more = until(&after[inside.len() + 1..], ']').filter(|it| !it.contains([' ', '[']));
            inside = more.map_or(inside, |more| &after[..inside.len() + 1 + more.len()]);
        }
        // In `["]"]` the bracket that seems to close is in quotes.
        let is_quoted = after.starts_with("\"]\"") || after.starts_with("']'");
        let square = if is_quoted { Square::Option } else { self.square(inside) };
        let is_repeated = after[inside.len() + 1..].starts_with(['?', '*', '+']);
        let square = if square == Square::Either && is_repeated { Square::Class } else { square };
        self.seen.insert(square);
        let has_options = self.seen.contains(&Square::Option);
        let is_class = match square {
            Square::Class => true,
            Square::Option => false,
            // As a class, `[-]` would need no brackets.
            Square::Either if has_options && inside.chars().nth(1).is_none() => false,
            Square::Either if self.seen.contains(&Square::Class) => true,
            Square::Either => self.has_quotes && !inside.contains(char::is_alphabetic),
        };
        is_class.then_some(inside)
    }

    fn square(&self, inside: &str) -> Square {
        // `['"]` has no string in it.
        let is_quoted = |q| inside.trim_start().strip_prefix(q).is_some_and(|it| it.contains(q));
        let codes = ["#x", r"\t", r"\n", r"\r", r"\w", r"\d", r"\s", r"\p{", r"\x", r"\u"];
        let has_code = codes.iter().any(|code| inside.contains(code));
        if inside.starts_with('^') && !inside.starts_with("^ ") {
            Square::Class
        } else if self.names.contains(inside.trim()) || is_quoted('"') || is_quoted('\'') {
            Square::Option
        } else if (has_code || has_range(inside))
            && !inside.contains(" | ")
            && !inside.contains('[')
        {
            Square::Class
        } else if words(inside).any(|word| self.names.contains(word))
            || inside.is_empty()
            || inside.starts_with(' ') && inside != " "
            || inside.contains([' ', '<']) && inside.contains(char::is_alphabetic)
        {
            Square::Option
        } else {
            Square::Either
        }
    }

    /// The `/regular expression/` at `place`, unless the slashes may stand between alternatives.
    fn regex(&self, place: Place) -> Option<(String, usize)> {
        let (pattern, length) = slashed(place.rest)?;
        let is_sure = pattern.contains('\\') || pattern.contains('[') && pattern.contains(']');
        let is_likely = self.has_quotes && !place.follows_element;
        (!(place.is_glued && place.follows_element) && (is_sure || is_likely))
            .then_some((pattern, length))
    }

    /// ISO and the W3C have no escapes, so that `'\'` is a backslash. Others have some of C's.
    fn string<'a>(&self, place: Place<'a>) -> Lexed<'a> {
        let close = closing_quote(place.first).unwrap_or(place.first);
        let beyond = place.after().strip_prefix('\\').and_then(|rest| rest.strip_prefix(close));
        let is_verbatim = place.first == '`'
            || beyond.is_some_and(|beyond| !beyond.starts_with(close))
            || self.notation.has(Feature::Iso)
            || self.notation.has(Feature::W3c);
        let escapes = if is_verbatim { Escapes::None } else { Escapes::Plain };
        place.quoted(escapes).or_else(|_| place.quoted(Escapes::None))
    }
}

/// Whether `inside` starts like the W3C's `[WFC: a constraint]`.
fn is_constraint(inside: &str) -> bool {
    let label = inside.trim_start().get(..4).map(str::to_ascii_lowercase);
    label.is_some_and(|label| label == "wfc:" || label.starts_with("vc:"))
}

/// The inside of ISO's `? any words ?`. It may run over lines, but not into a rule.
fn special_sequence(place: Place<'_>) -> Option<&str> {
    let after = place.rest.strip_prefix('?').filter(|_| !place.follows_element)?;
    let words = &after[..after.char_indices().take(LONGEST).find(|&(_, c)| c == '?')?.0];
    (words.contains(char::is_alphabetic) && !ARROWS.iter().any(|arrow| words.contains(arrow)))
        .then_some(words)
}

/// How much of `text` goes on with a word. A hyphen does if a letter or a digit follows it, and a
/// prime does unless it opens a quote.
fn word_length(text: &str) -> usize {
    let ends = |&(at, c): &(usize, char)| {
        let next = || text[at + c.len_utf8()..].chars().next();
        match c {
            '-' => !next().is_some_and(char::is_alphanumeric),
            _ if PRIMES.contains(&c) => next().is_some_and(char::is_alphanumeric),
            _ => !is_name_char(c),
        }
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}
