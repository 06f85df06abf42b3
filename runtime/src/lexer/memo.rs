//! Keeping the lexer linear.
//!
//! A scan may read far and gain little: `a*b` fails at the end of a long run of `a`, at each of
//! them. Scanners report such work. Once it exceeds a multiple of the input, the lexer is *wary*:
//! it scans from its table, and at the start of each block of text notes what came of being there
//! in that state. The automaton is deterministic, so a later scan that meets such a *checkpoint*
//! stops and takes the result. No state then reads a block twice.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::cell::Cell;

use leftward_tables::{Automaton, Letters};

/// The distance between checkpoints, in bytes.
const BLOCK: usize = 32;
/// How many times over the input may be read before the lexer is wary, and how many bytes more.
const PASSES: usize = 8;
const ALLOWANCE: usize = 1 << 12;

/// A token, or text to skip, and where it ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub kind: u16,
    pub end: usize,
}

/// What one parse remembers of its scans.
pub struct Memo {
    /// The bytes that may still be read in vain.
    patience: Cell<usize>,
    /// The most of those in one scan.
    longest_spent: Cell<usize>,
    notes: Cell<Option<Box<Notes>>>,
}

#[derive(Default)]
struct Notes {
    /// For a position and a state, the ranking of the matches that end there or later.
    checkpoints: BTreeMap<(usize, u16), Vec<Lexeme>>,
    /// For a boundary between skipped pieces, where the last piece ends.
    gap_ends: BTreeMap<usize, usize>,
    ranking: Vec<Lexeme>,
}

/// What a scan from the table needs of the lexer.
pub(super) struct Table<'a> {
    pub automaton: &'a Automaton,
    pub letters: &'a Letters,
    pub soft: &'a [u16],
}

impl Memo {
    #[inline]
    pub(crate) fn new(text: &str) -> Self {
        let patience = text.len().saturating_mul(PASSES).saturating_add(ALLOWANCE);
        Self { patience: Cell::new(patience), longest_spent: Cell::new(0), notes: Cell::new(None) }
    }

    #[inline]
    pub fn is_wary(&self) -> bool {
        self.patience.get() == 0
    }

    /// Reports reading `bytes` that may be read again.
    #[inline]
    pub fn spend(&self, bytes: usize) {
        self.patience.set(self.patience.get().saturating_sub(bytes));
        self.longest_spent.set(self.longest_spent.get().max(bytes));
    }

    /// The most bytes that one scan has reported.
    pub(crate) fn longest_spent(&self) -> usize {
        self.longest_spent.get()
    }

    /// Shows `visit` the longest match of each kind from `state` at `start`: the longest first, and
    /// down to the first that is not soft.
    pub(super) fn rank(
        &self,
        table: &Table,
        text: &str,
        (mut state, start): (u16, usize),
        visit: &mut dyn FnMut(Lexeme),
    ) {
        let mut notes = self.notes.take().unwrap_or_default();
        let Notes { checkpoints, ranking, .. } = &mut *notes;
        let (mut at, mut passed) = (start, Vec::new());
        ranking.clear();
        loop {
            let (letter, end) = table.letters.at(text, at);
            let Some(next) = table.automaton.next(state, letter) else { break };
            let starts_block = end / BLOCK != at / BLOCK;
            (state, at) = (next, end);
            if starts_block && self.is_wary() {
                if let Some(known) = checkpoints.get(&(at, state)) {
                    known.iter().for_each(|&lexeme| table.promote(ranking, lexeme));
                    break;
                }
                passed.push((at, state));
            }
            for &kind in table.automaton.accepted(state).iter().rev() {
                table.promote(ranking, Lexeme { kind, end });
            }
        }
        debug_assert!(ranking.is_sorted_by_key(|lexeme| lexeme.end), "the longest is the last");
        self.spend(at - start);
        for (at, state) in passed {
            let later = ranking.iter().filter(|lexeme| lexeme.end >= at);
            checkpoints.insert((at, state), later.copied().collect());
        }
        ranking.iter().rev().for_each(|&lexeme| visit(lexeme));
        self.notes.set(Some(notes));
    }

    /// Where the skipped pieces from `at` on end. `piece` gives the end of one, if one is there.
    pub(super) fn gap_end(&self, mut at: usize, piece: &dyn Fn(usize) -> Option<usize>) -> usize {
        let mut passed = Vec::new();
        while let Some(end) = piece(at) {
            if end / BLOCK != at / BLOCK {
                if let Some(known) = self.with_gap_ends(&mut |known| known.get(&end).copied()) {
                    at = known;
                    break;
                }
                passed.push(end);
            }
            at = end;
        }
        for boundary in passed {
            self.with_gap_ends(&mut |known| known.insert(boundary, at));
        }
        at
    }

    fn with_gap_ends(
        &self,
        access: &mut dyn FnMut(&mut BTreeMap<usize, usize>) -> Option<usize>,
    ) -> Option<usize> {
        let mut notes = self.notes.take().unwrap_or_default();
        let result = access(&mut notes.gap_ends);
        self.notes.set(Some(notes));
        result
    }
}

impl Table<'_> {
    /// Adds a match that beats all in `ranking`, whose best is its last.
    #[inline]
    fn promote(&self, ranking: &mut Vec<Lexeme>, lexeme: Lexeme) {
        match self.soft.binary_search(&lexeme.kind) {
            Ok(_) => ranking.retain(|other| other.kind != lexeme.kind),
            Err(_) => ranking.clear(),
        }
        ranking.push(lexeme);
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;
    use leftward_tables::AutomatonWriter;

    /// `a` is letter 1, and `b` letter 2.
    const LETTERS: Letters = {
        const ASCII: [u16; 128] = {
            let mut ascii = [3; 128];
            (ascii[b'a' as usize], ascii[b'b' as usize]) = (1, 2);
            ascii
        };
        Letters { ascii: &ASCII, wide: &[(0x80, 3)] }
    };

    fn ranking(memo: &Memo, table: &Table, text: &str, at: usize) -> Vec<Lexeme> {
        let mut found = Vec::new();
        memo.rank(table, text, (0, at), &mut |lexeme| found.push(lexeme));
        found
    }

    fn wary() -> Memo {
        Memo { patience: Cell::new(0), longest_spent: Cell::new(0), notes: Cell::new(None) }
    }

    /// Kind 1 is `a`, kind 2 is `a*b`, and kind 3 is `aa+`.
    fn example(has_runs: bool) -> Automaton {
        let mut writer = AutomatonWriter::default();
        writer.push_state(&[(1, 1), (2, 3)], &[]);
        writer.push_state(&[(1, 2), (2, 3)], &[1]);
        writer.push_state(&[(1, 2), (2, 3)], if has_runs { &[3] } else { &[] });
        writer.push_state(&[], &[2]);
        writer.leak()
    }

    #[test]
    fn the_ranking_ends_at_the_first_kind_that_is_not_soft() {
        let automaton = &example(true);
        let kinds = |soft| {
            let table = Table { automaton, letters: &LETTERS, soft };
            let found = ranking(&Memo::new(""), &table, "aaabé", 0);
            Vec::from_iter(found.iter().map(|lexeme| (lexeme.kind, lexeme.end)))
        };
        assert_eq!(kinds(&[]), [(2, 4)]);
        assert_eq!(kinds(&[2]), [(2, 4), (3, 3)]);
        assert_eq!(kinds(&[2, 3]), [(2, 4), (3, 3), (1, 1)]);
    }

    #[test]
    fn a_wary_lexer_reads_no_block_twice_in_one_state() {
        let (automaton, text, memo) = (&example(false), "a".repeat(100 * BLOCK), wary());
        let table = Table { automaton, letters: &LETTERS, soft: &[] };
        for at in 0..text.len() {
            assert_eq!(ranking(&memo, &table, &text, at), [Lexeme { kind: 1, end: at + 1 }]);
        }
        // What a checkpoint says is believed, which shows that the scan goes no further.
        let mut notes = memo.notes.take().unwrap();
        let planted = Lexeme { kind: 9, end: 99 };
        assert_eq!(notes.checkpoints.insert((BLOCK, 2), alloc::vec![planted]), Some(Vec::new()));
        memo.notes.set(Some(notes));
        assert_eq!(ranking(&memo, &table, &text, 0), [planted]);
    }

    #[test]
    fn checkpoints_change_no_result_on_random_automata() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let mut writer = AutomatonWriter::default();
            for _ in 0..6 {
                let accepted: [&[u16]; 6] = [&[], &[], &[], &[1], &[2], &[2, 3]];
                writer
                    .push_state(&[(1, rng.u16(..6)), (2, rng.u16(..6))], accepted[rng.usize(..6)]);
            }
            let table = Table { automaton: &writer.leak(), letters: &LETTERS, soft: &[1, 2] };
            let letter = |_| if rng.u8(..) == 0 { 'é' } else { char::from(rng.u8(b'a'..=b'b')) };
            let (text, memo): (String, _) = ((0..200).map(letter).collect(), wary());
            for at in (0..30).map(|_| rng.usize(..200)).filter(|&at| text.is_char_boundary(at)) {
                let fresh = ranking(&Memo::new(&text), &table, &text, at);
                assert_eq!(ranking(&memo, &table, &text, at), fresh);
            }
        }
    }
}
