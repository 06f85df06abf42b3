//! Whether a text is a sentence, by trying every way to cut it, the preferred way first.

use super::Oracle;
use super::cutting::{Cutting, Piece};
use super::derive::TooMany;
use crate::grammar::plain::{Terminals, each};
use crate::outcome::Rejection;

/// The most cuttings that are tried for one text.
const MOST_CUTTINGS: usize = 400;

const BYTE_ORDER_MARK: &str = "\u{feff}";

impl Oracle {
    /// The winning cutting of a sentence, or the syntax error.
    pub fn verdict(&self, text: &str) -> Result<Result<Cutting, Rejection>, TooMany> {
        let mut beginnings = Vec::new();
        let mut pending = vec![self.start(text)?];
        while let Some(cutting) = pending.pop() {
            if !self.reads_prefix && cutting.end == text.len() && self.accepts(&cutting)? {
                return Ok(Ok(cutting));
            }
            pending.extend(self.longer(&cutting)?.into_iter().rev());
            beginnings.push(cutting);
            if beginnings.len() > MOST_CUTTINGS {
                return Err(TooMany);
            }
        }
        if self.reads_prefix
            && let Some(sentence) = self.prefix_read(&beginnings)?
        {
            return Ok(Ok(sentence));
        }
        Ok(Err(self.rejection(&beginnings)?))
    }

    /// The cutting with no pieces, which stands after a byte-order mark that nothing takes.
    fn start(&self, text: &str) -> Result<Cutting, TooMany> {
        let at = |end| {
            let (pieces, spans, ahead) = (Vec::new(), Vec::new(), self.ahead(&text[end..], 0));
            Cutting { text: text.into(), pieces, spans, end, skipped: 0, ahead }
        };
        let is_taken = || match self.grammar.has_raw_rules() {
            true => Ok(!self.longer(&at(0))?.is_empty()),
            false => Ok(!self.lexer.contest(text).is_empty()),
        };
        let passes_mark = text.starts_with(BYTE_ORDER_MARK) && !is_taken()?;
        Ok(at(if passes_mark { BYTE_ORDER_MARK.len() } else { 0 }))
    }

    /// The cuttings with one more piece that can still begin a sentence, the preferred one first.
    fn longer(&self, cutting: &Cutting) -> Result<Vec<Cutting>, TooMany> {
        let mut found = Vec::new();
        for piece in self.lexer.pieces(&cutting.text[cutting.end..]) {
            let mut next = cutting.clone();
            next.end += piece.length;
            next.skipped = if piece.skipped { cutting.skipped | piece.terminals } else { 0 };
            next.ahead = self.ahead(&cutting.text[next.end..], next.skipped);
            if !piece.skipped || self.grammar.has_raw_rules() {
                let tokens = if piece.skipped { 0 } else { piece.terminals };
                next.pieces.push(Piece { tokens, ahead: cutting.ahead });
                next.spans.push(cutting.end..next.end);
            }
            if self.is_viable(&next.pieces)? {
                found.push(next);
            }
        }
        Ok(found)
    }

    /// What a test finds in front of `rest`, just after the named skips `skipped`.
    fn ahead(&self, rest: &str, skipped: Terminals) -> Terminals {
        if self.watched == 0 { 0 } else { (self.lexer.ahead(rest) | skipped) & self.watched }
    }

    fn accepts(&self, cutting: &Cutting) -> Result<bool, TooMany> {
        self.is_sentence(&cutting.pieces, cutting.ahead)
    }

    /// A `#[prefix]` rule reads as many tokens as it can, and they must be a sentence.
    fn prefix_read(&self, beginnings: &[Cutting]) -> Result<Option<Cutting>, TooMany> {
        let furthest = beginnings.iter().map(Cutting::last_token_end).max();
        for cutting in beginnings.iter().filter(|c| Some(c.last_token_end()) == furthest) {
            let rest = &cutting.text[cutting.end..];
            let ahead = self.ahead(rest, cutting.skipped | self.lexer.skip(rest).1);
            if self.is_sentence(&cutting.pieces, ahead)? {
                return Ok(Some(Cutting { ahead, ..cutting.clone() }));
            }
        }
        Ok(None)
    }

    /// The error stands as far as any cutting gets.
    fn rejection(&self, beginnings: &[Cutting]) -> Result<Rejection, TooMany> {
        let at = beginnings.iter().map(|cutting| cutting.end).max().unwrap();
        let mut expected = Vec::new();
        for Cutting { pieces, skipped, .. } in beginnings.iter().filter(|c| c.end == at) {
            for token in each(self.grammar.tokens()) {
                for &finding in &self.findings[token] {
                    let next =
                        Piece { tokens: 1 << token, ahead: (finding | skipped) & self.watched };
                    if self.is_viable(&[pieces, &[next][..]].concat())? {
                        expected.push(self.grammar.terminals[token].name.clone());
                        break;
                    }
                }
            }
            if self.is_sentence(pieces, self.ahead("", *skipped))? {
                expected.push("end of input".to_owned());
            }
        }
        expected.sort();
        expected.dedup();
        Ok(Rejection { at, expected })
    }
}
