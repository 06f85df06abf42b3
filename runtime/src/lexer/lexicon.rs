//! A generated lexer, and the scans that the runtime makes with it.

use super::memo::{Lexeme, Memo, Table};
use super::predicate::Predicate;
use leftward_tables::{Automaton, END, Letters};

/// A kind is a terminal's number, or `invalid`, or `invalid + 1 + n` for the `n`th skip.
pub struct Lexicon {
    /// The winner of the contest among the ordinary tokens and skips at a position.
    pub scan: fn(&str, usize, &Memo) -> Lexeme,
    /// The first position that does not start skipped text.
    pub skip: fn(&str, usize, &Memo) -> usize,
    /// Runs the callback, if any, of a match from the table that starts at a position.
    pub extend: fn(&str, usize, Lexeme) -> Lexeme,
    /// The kind of text that is no token.
    pub invalid: u16,
    /// Whether any text is skipped.
    pub skips: bool,
    /// Sorted.
    pub soft: &'static [u16],
    pub tests: &'static [Predicate],
    pub automaton: Automaton,
    pub letters: Letters,
    pub raw: &'static [RawTerminal],
    /// For each letter, the indices in `raw` of the terminals that can start with it.
    pub raw_by_letter: &'static [&'static [u16]],
}

pub struct RawTerminal {
    /// Its kind straight after the last token.
    pub tight: u16,
    /// Its kind where skipped text may precede it, if the grammar skips any.
    pub loose: Option<u16>,
    /// Its first state in the automaton.
    pub start: u16,
    /// Whether it can match where a skip does.
    pub is_skippable: bool,
}

impl Lexicon {
    /// The values of the fields that most grammars have no use for.
    pub const PLAIN: Self = Self {
        scan: |_, end, _| Lexeme { kind: END, end },
        skip: |_, at, _| at,
        extend: |_, _, lexeme| lexeme,
        invalid: 1,
        skips: false,
        soft: &[],
        tests: &[],
        automaton: Automaton { rows: &[], moves: &[], accepted: &[] },
        letters: Letters { ascii: &[], wide: &[] },
        raw: &[],
        raw_by_letter: &[],
    };

    fn table(&self) -> Table<'_> {
        Table { automaton: &self.automaton, letters: &self.letters, soft: self.soft }
    }

    #[inline]
    pub(crate) fn is_soft(&self, kind: u16) -> bool {
        self.soft.binary_search(&kind).is_ok()
    }

    /// The longest match from `state`, by the table.
    pub(crate) fn longest(&self, text: &str, state: u16, at: usize, memo: &Memo) -> Lexeme {
        let mut best = None;
        memo.rank(&self.table(), text, (state, at), &mut |lexeme| _ = best.get_or_insert(lexeme));
        best.map_or(Lexeme { kind: self.invalid, end: at }, |best| (self.extend)(text, at, best))
    }

    /// What `scan` gives, for a lexer that is wary.
    #[cold]
    #[inline(never)]
    pub fn scan_warily(&self, text: &str, at: usize, memo: &Memo) -> Lexeme {
        match at == text.len() {
            true => Lexeme { kind: END, end: at },
            false => self.longest(text, 0, at, memo),
        }
    }

    /// What `scan` gives, for a caller that may well not take it.
    pub(crate) fn probe(&self, text: &str, at: usize, memo: &Memo) -> Lexeme {
        if memo.is_wary() {
            return self.scan_warily(text, at, memo);
        }
        let lexeme = (self.scan)(text, at, memo);
        memo.spend(lexeme.end - at);
        lexeme
    }

    /// Where the skipped piece at `at` ends, if there is one, and its kind.
    pub(crate) fn piece(&self, text: &str, at: usize, memo: &Memo) -> Option<Lexeme> {
        self.skips.then(|| self.probe(text, at, memo)).filter(|piece| piece.kind > self.invalid)
    }

    /// What `skip` gives, for a caller that may well not skip that far.
    pub(crate) fn probe_gap(&self, text: &str, at: usize, memo: &Memo) -> usize {
        if memo.is_wary() {
            return memo.gap_end(at, &|at| Some(self.piece(text, at, memo)?.end));
        }
        let end = (self.skip)(text, at, memo);
        memo.spend(end - at);
        end
    }

    /// Shows `visit` the other ways to read the text at `at` if `winner` is soft, the best first.
    #[inline]
    pub(crate) fn rereadings(
        &self,
        text: &str,
        (at, winner): (usize, Lexeme),
        memo: &Memo,
        visit: &mut dyn FnMut(Lexeme),
    ) {
        if !self.is_soft(winner.kind) {
            return;
        }
        let mut is_over = false;
        memo.rank(&self.table(), text, (0, at), &mut |lexeme| {
            if lexeme.kind != winner.kind && !is_over {
                match (self.extend)(text, at, lexeme) {
                    lexeme if lexeme.kind < self.invalid => visit(lexeme),
                    _ => is_over = true,
                }
            }
        });
    }
}

/// Lets a token's callback extend `lexeme`. If it refuses, or asks for bytes that are not whole
/// characters of the text, the result is of the kind `invalid`. If it asks for more than is left, that
/// reaches to the end of the text.
#[inline]
pub fn callback(
    text: &str,
    at: usize,
    lexeme: Lexeme,
    invalid: u16,
    extend: impl FnOnce(&str, &str) -> Option<usize>,
) -> Lexeme {
    let rest = &text[lexeme.end..];
    match extend(&text[at..lexeme.end], rest) {
        Some(more) if rest.is_char_boundary(more) => Lexeme { end: lexeme.end + more, ..lexeme },
        Some(more) if more > rest.len() => Lexeme { kind: invalid, end: text.len() },
        _ => Lexeme { kind: invalid, ..lexeme },
    }
}
