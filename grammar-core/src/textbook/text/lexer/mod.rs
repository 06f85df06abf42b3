//! The one lexer of all the notations.
//!
//! It passes over space and keeps count of lines and indentation. At each other place it asks a
//! *dialect*, a function that picks among the shared spellings of [`Place`].

pub mod classes;
mod code;
pub mod spellings;

use std::borrow::Cow;

use self::spellings::{
    EMPTY, Escapes, SOFT_BREAK, advance, angled, even_spaces, is_space, prefix, quoted,
};
use super::diagnostic::Diagnostic;
use super::written::{Matches, Times};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Word,
    /// `<any words>`.
    Angled,
    Quoted,
    /// yacc's `"+"`, which may be another name for a token.
    Alias,
    /// Any other spelling of a terminal, such as a class. The token's text is its name.
    Terminal(Matches),
    Empty,
    Arrow,
    Sign,
    /// ABNF's `1*3` or `1#`.
    Count(Times),
    /// A block in the language of a generated parser.
    Code,
    /// With its markers.
    Comment,
}

#[derive(Clone, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    /// Without quotes or angle brackets, and with its escapes resolved.
    pub text: Cow<'a, str>,
    pub line: usize,
    /// The width of the space in front, if only comments stand before it on its line.
    pub indent: Option<usize>,
    /// Whether it touches the token before.
    pub is_glued: bool,
}

impl Token<'_> {
    pub fn starts_line(&self) -> bool {
        self.indent.is_some()
    }

    /// Its text if it is a word.
    pub fn word(&self) -> Option<&str> {
        (self.kind == Kind::Word).then_some(&self.text)
    }

    /// Its text if it is a sign, and otherwise nothing.
    pub fn sign(&self) -> &str {
        if self.kind == Kind::Sign { &self.text } else { "" }
    }

    fn is_symbol(&self) -> bool {
        !matches!(self.kind, Kind::Sign | Kind::Arrow)
    }

    pub fn starts_element(&self) -> bool {
        self.is_symbol() || matches!(self.sign(), "(" | "[" | "{")
    }

    pub fn ends_element(&self) -> bool {
        self.is_symbol() || matches!(self.sign(), ")" | "]" | "}")
    }

    pub fn is_postfix(&self) -> bool {
        Times::of_sign(self.sign()).is_some()
    }

    /// A part of this word, as a token of its own.
    pub fn part(&self, text: &str) -> Self {
        let kind = if EMPTY.contains(&text) { Kind::Empty } else { Kind::Word };
        Self { kind, text: text.to_owned().into(), indent: None, ..*self }
    }
}

/// A token's kind and text, and how many bytes spell it.
pub struct Lexeme<'a>(pub Kind, pub Cow<'a, str>, pub usize);

/// What a dialect finds at a place, or why there is no token.
pub type Lexed<'a> = Result<Lexeme<'a>, String>;

/// Where a token starts.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub rest: &'a str,
    pub first: char,
    pub is_glued: bool,
    pub follows_element: bool,
}

impl<'a> Place<'a> {
    pub fn take(self, kind: Kind, length: usize) -> Lexed<'a> {
        Ok(Lexeme(kind, self.rest[..length].into(), length))
    }

    /// The text after the first character.
    pub fn after(self) -> &'a str {
        &self.rest[self.first.len_utf8()..]
    }

    /// The first character, and those after it that `go_on`.
    pub fn run(self, go_on: impl Fn(char) -> bool) -> &'a str {
        &self.rest[..self.rest.len() - self.after().trim_start_matches(go_on).len()]
    }

    /// The comment that one of `markers` opens. All but `/*` run to the end of the line.
    pub fn comment(self, markers: &[&'static str]) -> Option<Lexed<'a>> {
        prefix(self.rest, markers)?;
        Some(code::comment(self.rest).and_then(|length| self.take(Kind::Comment, length)))
    }

    /// A terminal in quotes, or the empty string.
    pub fn quoted(self, escapes: Escapes) -> Lexed<'a> {
        let (text, length) = quoted(self.rest, escapes)?;
        Ok(Lexeme(if text.is_empty() { Kind::Empty } else { Kind::Quoted }, text.into(), length))
    }

    /// `<a name>`, with any primes that end it.
    pub fn angled(self) -> Option<Lexed<'a>> {
        let (name, length) = angled(self.rest)?;
        let beyond = self.rest[length..].trim_start_matches('\'');
        let opens_quote = beyond.starts_with(|c| !is_space(c) && c != '|');
        let end = if opens_quote { length } else { self.rest.len() - beyond.len() };
        Some(Ok(Lexeme(Kind::Angled, (even_spaces(name) + &self.rest[length..end]).into(), end)))
    }

    /// A word, or a name for the empty string.
    pub fn word(self, word: &str) -> Lexed<'a> {
        self.text(if EMPTY.contains(&word) { Kind::Empty } else { Kind::Word }, word)
    }

    /// One of `longer`, or else the first character.
    pub fn sign(self, longer: &[&'static str]) -> Lexed<'a> {
        self.text(Kind::Sign, prefix(self.rest, longer).unwrap_or(self.run(|_| false)))
    }

    fn text(self, kind: Kind, text: &str) -> Lexed<'a> {
        match text.chars().find(|c| c.is_control()).map(u32::from) {
            Some(code) => Err(format!("control character U+{code:04X}; is this a text file?")),
            None => self.take(kind, text.len()),
        }
    }

    /// The code from `open` to the `close` that matches it.
    pub fn code(self, open: &str, close: &str) -> Lexed<'a> {
        Ok(Lexeme(Kind::Code, self.rest[..open.len()].into(), code::block(self.rest, open, close)?))
    }
}

/// The tokens of `text`, up to the first error.
pub fn lex<'a>(
    mut rest: &'a str,
    mut dialect: impl FnMut(Place<'a>) -> Lexed<'a>,
) -> impl Iterator<Item = Result<Token<'a>, Diagnostic>> {
    let (mut line, mut indent, mut is_glued, mut follows_element) = (1, Some(0), false, false);
    std::iter::from_fn(move || {
        while let Some(space) = rest.chars().next().filter(|&c| is_space(c)) {
            let is_break = matches!(space, '\n' | SOFT_BREAK);
            indent = if is_break { Some(0) } else { indent.map(|width| advance(width, space)) };
            line += usize::from(space == '\n');
            (rest, is_glued) = (&rest[space.len_utf8()..], false);
        }
        let place = Place { rest, first: rest.chars().next()?, is_glued, follows_element };
        let Lexeme(kind, text, length) = match dialect(place) {
            Ok(lexeme) => lexeme,
            Err(why) => {
                rest = "";
                return Some(Err(Diagnostic::new(line, why)));
            }
        };
        let token = Token { kind, text, line, indent, is_glued };
        line += rest[..length].matches('\n').count();
        (rest, is_glued) = (&rest[length..], token.kind != Kind::Comment);
        if is_glued {
            (indent, follows_element) = (None, token.ends_element());
        } else if line > token.line {
            indent = Some(0);
        }
        Some(Ok(token))
    })
}

/// The same without the comments.
pub fn tokens<'a>(
    text: &'a str,
    dialect: impl FnMut(Place<'a>) -> Lexed<'a>,
) -> impl Iterator<Item = Result<Token<'a>, Diagnostic>> {
    lex(text, dialect).filter(|token| !token.as_ref().is_ok_and(|it| it.kind == Kind::Comment))
}

/// The tokens that a reader has not yet taken.
#[derive(Clone, Copy, Default)]
pub struct Cursor<'a> {
    pub rest: &'a [Token<'a>],
    /// That of the last token taken.
    pub line: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(rest: &'a [Token<'a>], line: usize) -> Self {
        Self { rest, line }
    }

    pub fn next_is(&self, test: impl FnOnce(&Token<'a>) -> bool) -> bool {
        self.rest.first().is_some_and(test)
    }

    pub fn next_if(&mut self, test: impl FnOnce(&Token<'a>) -> bool) -> Option<&'a Token<'a>> {
        let token = self.next_is(test).then(|| self.rest.split_off_first())??;
        self.line = token.line;
        Some(token)
    }

    pub fn next(&mut self) -> Option<&'a Token<'a>> {
        self.next_if(|_| true)
    }

    /// Takes `sign` if it comes next.
    pub fn take(&mut self, sign: &str) -> bool {
        self.next_if(|token| token.sign() == sign).is_some()
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.line, message)
    }
}
