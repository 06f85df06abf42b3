//! Scanning by a dense table, for the tokens whose automaton is too large to be code.

use crate::lexer::{Lexeme, Lexicon, Memo};

/// The lexer's moves on ASCII.
pub struct Moves {
    pub lexicon: &'static Lexicon,
    /// A row for each state, of little-endian `u16`s: the kind that wins there, and then the next state
    /// for each letter. All ones stand for none.
    pub rows: &'static [u8],
    /// A row has `1 << shift` entries.
    pub shift: u32,
}

impl Moves {
    /// The longest match from `first`, of the text at `start`.
    #[inline]
    pub fn scan(&self, first: u16, text: &str, start: usize, memo: &Memo) -> Lexeme {
        let Self { lexicon, rows, shift } = *self;
        let entry = |state: u16, column: u16| {
            let at = 2 * ((usize::from(state) << shift) + usize::from(column));
            let bytes = rows[at..].first_chunk()?;
            Some(u16::from_le_bytes(*bytes)).filter(|&entry| entry != u16::MAX)
        };
        if memo.is_wary() {
            return lexicon.longest(text, first, start, memo);
        }
        let (mut state, mut at) = (first, start);
        let mut best = Lexeme { kind: lexicon.invalid, end: start };
        while let Some(&byte) = text.as_bytes().get(at) {
            let Some(&letter) = lexicon.letters.ascii.get(usize::from(byte)) else {
                return lexicon.longest(text, first, start, memo);
            };
            let Some(next) = entry(state, letter) else { break };
            (state, at) = (next, at + 1);
            best = entry(state, 0).map_or(best, |kind| Lexeme { kind, end: at });
        }
        if at > best.end {
            memo.spend(at - best.end);
        }
        (lexicon.extend)(text, start, best)
    }
}
