//! Whether a text is a sentence, by trying every way to cut it, the preferred way first.

use super::Oracle;
use super::chart::Chart;
use super::cutting::{Cutting, Gap, Piece};
use super::derive::TooMany;
use crate::grammar::plain::{Source, each};
use crate::outcome::Rejection;

/// The most cuttings that are tried for one text.
const MOST_CUTTINGS: usize = 400;

const BYTE_ORDER_MARK: &str = "\u{feff}";

/// Whether one text of an expected token must satisfy all the tests before it.
#[derive(Clone, Copy, PartialEq)]
enum Tests {
    Together,
    Apart,
}

impl Oracle {
    /// Whether the chart has room for the text, were each character but a space a token.
    pub fn can_hold(&self, text: &str) -> bool {
        text.chars().filter(|&c| c != ' ').count() < Chart::MOST_PIECES
    }

    /// The winning cutting of a sentence, or the syntax error.
    pub fn verdict(&self, text: &str) -> Result<Result<Cutting, Rejection>, TooMany> {
        self.judge(text, Tests::Together)
    }

    /// The same, but that it expects a token if each test by itself could hold before it.
    pub fn lenient_verdict(&self, text: &str) -> Result<Result<Cutting, Rejection>, TooMany> {
        self.judge(text, Tests::Apart)
    }

    fn judge(&self, text: &str, tests: Tests) -> Result<Result<Cutting, Rejection>, TooMany> {
        let mut beginnings = Vec::new();
        let mut pending = vec![self.start(text)?];
        while let Some(cutting) = pending.pop() {
            if !self.reads_prefix && cutting.skipped.end == text.len() && self.accepts(&cutting)? {
                return Ok(Ok(cutting));
            }
            pending.extend(self.longer(&cutting)?.into_iter().rev());
            beginnings.push(cutting);
            if beginnings.len() > MOST_CUTTINGS {
                return Err(TooMany);
            }
        }
        if self.reads_prefix {
            // It reads as many tokens as it can, and they must be a sentence.
            let furthest = beginnings.iter().map(Cutting::last_token_end).max();
            for cutting in beginnings.iter().filter(|c| Some(c.last_token_end()) == furthest) {
                if self.accepts(cutting)? {
                    return Ok(Ok(cutting.clone()));
                }
            }
        }
        Ok(Err(self.rejection(&beginnings, tests)?))
    }

    /// The cutting with no tokens, which stands after a byte-order mark that nothing takes.
    fn start(&self, text: &str) -> Result<Cutting, TooMany> {
        let at = |at| {
            let (pieces, spans, gap) = (Vec::new(), Vec::new(), self.gap(&text[at..]));
            Cutting { text: text.into(), pieces, spans, gap, skipped: at..at }
        };
        let has_raw_tokens = self.grammar.terminals_where(|it| it.raw) & self.grammar.tokens() != 0;
        let is_taken = || match has_raw_tokens || self.grammar.rules[self.entry].raw {
            true => Ok(!self.longer(&at(0))?.is_empty()),
            false => Ok(!self.lexer.contest(text).is_empty()),
        };
        let passes_mark = text.starts_with(BYTE_ORDER_MARK) && !is_taken()?;
        Ok(at(if passes_mark { BYTE_ORDER_MARK.len() } else { 0 }))
    }

    /// The cuttings with one more token or skipped piece that can still begin a sentence, the
    /// preferred one first.
    fn longer(&self, cutting: &Cutting) -> Result<Vec<Cutting>, TooMany> {
        let (mut found, start) = (Vec::new(), cutting.skipped.end);
        for piece in self.lexer.pieces(&cutting.text[start..]) {
            let (mut next, end) = (cutting.clone(), start + piece.length);
            if piece.skipped {
                (next.gap.skips, next.skipped.end) = (self.grammar.has_raw_rules(), end);
            } else {
                next.pieces.push(Piece { before: cutting.gap, tokens: piece.terminals });
                next.spans.push(start..end);
                (next.gap, next.skipped) = (self.gap(&cutting.text[end..]), end..end);
            }
            if self.is_viable(&next.pieces, next.gap)? {
                found.push(next);
            }
        }
        Ok(found)
    }

    fn gap(&self, rest: &str) -> Gap {
        if self.watched == 0 { Gap::default() } else { self.lexer.gap(rest).only(self.watched) }
    }

    fn accepts(&self, cutting: &Cutting) -> Result<bool, TooMany> {
        self.is_sentence(&cutting.pieces, cutting.gap)
    }

    /// The error stands as far as any cutting gets.
    fn rejection(&self, beginnings: &[Cutting], tests: Tests) -> Result<Rejection, TooMany> {
        let at = beginnings.iter().map(|cutting| cutting.skipped.end).max().unwrap();
        let furthest = beginnings.iter().map(Cutting::last_token_end).max();
        let mut expected = Vec::new();
        for cutting in beginnings.iter().filter(|cutting| cutting.skipped.end == at) {
            let skipped = &cutting.text[cutting.skipped.clone()];
            let mut gap = Gap { skips: cutting.gap.skips, ..self.gap(skipped) };
            if gap.skips {
                gap.closed = cutting.gap.closed;
            }
            let may_end = !self.reads_prefix || Some(cutting.last_token_end()) == furthest;
            if may_end && self.is_sentence(&cutting.pieces, gap)? {
                expected.push("end of input".to_owned());
            }
            for token in each(self.grammar.tokens()) {
                if self.can_come(&cutting.pieces, gap, token, tests)? {
                    expected.push(self.grammar.terminals[token].name.clone());
                }
            }
        }
        expected.sort();
        expected.dedup();
        Ok(Rejection { at, expected })
    }

    /// Whether some text of `token` can come in place of the end of the input, which `gap` sees.
    fn can_come(
        &self,
        pieces: &[Piece],
        gap: Gap,
        token: usize,
        tests: Tests,
    ) -> Result<bool, TooMany> {
        let gap = gap.only(self.grammar.terminals_where(|terminal| terminal.source != Source::End));
        let gaps = self.gaps_before[token].iter().map(|own| {
            let closed = gap.closed | if gap.skips { 0 } else { own.closed };
            Gap { closed, open: gap.open | own.open, ..gap }
        });
        let mut waived = 0;
        for (id, test) in self.grammar.tests.iter().enumerate().filter(|_| tests == Tests::Apart) {
            let mut findings = gaps.clone().flat_map(|gap| [gap.closed, gap.open]);
            let may_hold = findings.any(|found| (found & test.any_of != 0) == test.positive);
            waived |= u128::from(may_hold) << id;
        }
        for before in gaps.map(|gap| Gap { waived, ..gap }) {
            let next = Piece { before, tokens: 1 << token };
            if self.is_viable(&[pieces, &[next]].concat(), Gap::default())? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
