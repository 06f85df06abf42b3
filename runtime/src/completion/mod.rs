//! What could come at a place in a text, for `#[complete]`.
//!
//! Takes the text before the cursor. Recovery repairs its errors, and the parser's tables then give
//! the tokens that could come next. Those tables have rules written in place and merged, so the same
//! tokens are read once more by tables with a function for each rule, which give the `rules`.

mod rules;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use self::rules::Rules;
use crate::engine::{Cursor, Engine, Gap, Grain, Progress, Record, Source, TooComplex};
use crate::error::clamp;
use crate::lexer::Unfinished;
use crate::parser::Input;
use crate::recovery::{Repair, repairs_before};
use crate::tables::{FunctionIndex, Tables};

/// What could come at the cursor. A function of a grammar's module `complete` gives it.
///
/// Inside a comment or a string, there are no tokens and no rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completion {
    span: Range<usize>,
    tokens: Vec<&'static str>,
    rules: Vec<&'static str>,
    inside: Vec<&'static str>,
}

/// The macro's description of a grammar's rules.
pub struct Completer {
    /// The parser's tables.
    pub parser: &'static Tables,
    /// Tables with a function for each rule, and a frame for each call.
    pub by_rule: &'static Tables,
    /// For each state of those: its written rule counted from 1, or 0 for a helper.
    pub owners: &'static [u32],
    pub names: &'static [&'static str],
}

/// The text before the word at the cursor, and then a character that stands for what is to come. With
/// that, a comment that is still open covers the cursor, and a layout sees a token there.
pub struct Draft {
    text: String,
    word: Range<usize>,
}

impl Draft {
    pub fn new(input: &str, offset: usize) -> Self {
        let end = clamp(input, offset..offset).end;
        let before = input[..end].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        Self { text: [before, "\0"].concat(), word: before.len()..end }
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

impl Completion {
    /// The word that ends at the cursor, which a completion would replace. It is empty if there is none.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The tokens that could come at the start of the span, as [`Error::expected`](crate::Error::expected) names them, sorted.
    pub fn tokens(
        &self,
    ) -> impl ExactSizeIterator<Item = &'static str> + DoubleEndedIterator + Clone {
        self.tokens.iter().copied()
    }

    /// The names of the rules that could begin there, sorted.
    pub fn rules(
        &self,
    ) -> impl ExactSizeIterator<Item = &'static str> + DoubleEndedIterator + Clone {
        self.rules.iter().copied()
    }

    /// The names of the rules that have begun before the span and could go on in it, sorted.
    pub fn inside(
        &self,
    ) -> impl ExactSizeIterator<Item = &'static str> + DoubleEndedIterator + Clone {
        self.inside.iter().copied()
    }
}

/// The body of a function of `complete`. `input` reads the text of `draft`.
pub fn complete<'input>(
    mut input: impl Input<'input>,
    draft: &Draft,
    completer: &'static Completer,
    function: u32,
) -> Completion {
    let first = input.first();
    let mut site = Site { completer, source: &mut input, draft, first };
    // Past a limit of the engine, nothing is known.
    let found = site.completion(FunctionIndex(function)).ok().flatten();
    Completion { span: draft.word.clone(), ..found.unwrap_or_default() }
}

/// One request for a completion.
struct Site<'a> {
    completer: &'static Completer,
    source: &'a mut dyn Source,
    draft: &'a Draft,
    first: usize,
}

impl Site<'_> {
    fn completion(&mut self, function: FunctionIndex) -> Result<Option<Completion>, TooComplex> {
        let Completer { parser, by_rule, .. } = *self.completer;
        let (Some(goal), Some(own)) = (self.goal(), by_rule.counterpart(function)) else {
            return Ok(None);
        };
        let start = (function, self.first);
        let Some(repairs) = repairs_before(goal, parser, self.source, self.draft.text(), start)?
        else {
            return Ok(None);
        };

        let mut engine = Engine::new(parser, Record::Nothing);
        let Some(cursor) = self.follow(&mut engine, function, &repairs, goal)? else {
            return Ok(None);
        };
        let (at, mut tokens) = (cursor.position(), Vec::new());
        let is_after_gap = self.source.gap_end(at) > at;
        for token in 0..parser.token_names.len() as u16 {
            if !(is_after_gap && self.source.is_tight(token))
                && engine.could_take(&cursor, self.source, token, Gap::Actual)?
            {
                tokens.push(token);
            }
        }

        let mut engine = Engine::new(by_rule, Record::Nothing);
        let Some(cursor) = self.follow(&mut engine, own, &repairs, goal)? else { return Ok(None) };
        let is_at_start = at == self.first && repairs.is_empty();
        let rules = Rules::new(self.completer, self.source, at, &tokens);
        let [rules, inside] = rules.around(&engine.stack, &cursor, is_at_start);
        let tokens = tokens.iter().map(|&token| parser.token_names[usize::from(token)]).collect();
        let [tokens, rules, inside] = [tokens, rules, inside].map(|mut names: Vec<_>| {
            names.sort_unstable();
            names.dedup();
            names
        });
        Ok(Some(Completion { span: 0..0, tokens, rules, inside }))
    }

    /// The position of the token at the cursor; `None` if the cursor is inside a token or a skip.
    fn goal(&mut self) -> Option<usize> {
        let (cursor, mut at) = (self.draft.word.start, self.first);
        let lexicon = self.completer.parser.vocabulary?.lexicon;
        loop {
            let token = self.source.droppable(at, Grain::Token)?;
            if token.end > cursor {
                return (token.start == cursor).then_some(at);
            }
            // The opening of a comment may have been read as tokens, such as `/` and `*`.
            let is_open = |it: Unfinished| it.kind > lexicon.invalid && it.end > cursor;
            if at >= self.source.first_unfinished()
                && lexicon.left_open(self.draft.text(), token.start).is_some_and(is_open)
            {
                return None;
            }
            at = token.next;
        }
    }

    /// The parses of `function` that reach the cursor, if any does.
    fn follow(
        &mut self,
        engine: &mut Engine,
        function: FunctionIndex,
        repairs: &[Repair],
        goal: usize,
    ) -> Result<Option<Cursor>, TooComplex> {
        let mut cursor = engine.start(function, self.first);
        for repair in repairs {
            engine.run(&mut cursor, self.source, repair.at)?;
            cursor = cursor.earliest();
            for &token in &repair.supplied {
                engine.supply(&mut cursor, self.source, token)?;
            }
            if cursor.position() != repair.at {
                return Ok(None);
            }
            cursor.jump(repair.next);
        }
        if engine.run(&mut cursor, self.source, goal)? != Progress::Moved {
            return Ok(None);
        }
        // Raw rules cut the text in their own way, so a parse may have some way to go from the goal.
        loop {
            let at = self.source.gap_end(cursor.position());
            let token = self.source.found(at);
            if token.start >= self.draft.word.start {
                return Ok((token.start == self.draft.word.start).then(|| cursor.earliest()));
            } else if engine.advance(&mut cursor, self.source)? != Progress::Moved {
                return Ok(None);
            }
        }
    }
}
