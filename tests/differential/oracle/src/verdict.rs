//! Whether a text is a sentence, by trying every way to cut it, the preferred way first.

use crate::Oracle;
use crate::chart::Chart;
use crate::cutting::{Cutting, Gap};
use crate::derive::TooMany;
use crate::layout::Due;
use crate::lexer::Match;
use grammars::outcome::Rejection;
use grammars::plain::{Source, Terminals};

/// The most cuttings that are tried for one text.
const MOST_CUTTINGS: usize = 400;

const BYTE_ORDER_MARK: &str = "\u{feff}";

impl Oracle {
    /// Whether the chart has room for the text, were each character but a space a token.
    pub fn can_hold(&self, text: &str) -> bool {
        text.chars().filter(|&c| c != ' ').count() < Chart::MOST_PIECES
    }

    /// The winning cutting of a sentence, or the syntax error.
    pub fn verdict(&self, text: &str) -> Result<Result<Cutting, Rejection>, TooMany> {
        Ok(match self.cut(text)? {
            Ok(sentence) => Ok(sentence),
            Err(beginnings) => Err(self.rejection(&beginnings)?),
        })
    }

    /// The winning cutting of a sentence, or else all that begin one.
    pub(crate) fn cut(&self, text: &str) -> Result<Result<Cutting, Vec<Cutting>>, TooMany> {
        let mut beginnings = Vec::new();
        let mut pending = vec![self.start(text)?];
        while let Some(cutting) = pending.pop() {
            let is_whole = cutting.skipped.end == text.len() && cutting.lines.due.is_empty();
            if !self.reads_prefix && is_whole && self.accepts(&cutting)? {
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
            let furthest = beginnings.iter().map(Cutting::last_token_place).max();
            for cutting in beginnings.iter().filter(|c| Some(c.last_token_place()) == furthest) {
                if self.accepts(cutting)? {
                    return Ok(Ok(cutting.clone()));
                }
            }
        }
        Ok(Err(beginnings))
    }

    /// The cutting with no tokens, which stands after a byte-order mark that nothing takes.
    fn start(&self, text: &str) -> Result<Cutting, TooMany> {
        let at = |at| {
            let (pieces, spans, gap, lines) = Default::default();
            let mut cutting =
                Cutting { text: text.into(), pieces, spans, gap, skipped: at..at, lines };
            self.look_ahead(&mut cutting, None);
            cutting
        };
        let has_raw_tokens = self.grammar.terminals_where(|it| it.raw) & self.grammar.tokens() != 0;
        let is_taken = || match has_raw_tokens || self.grammar.rules[self.entry].raw {
            true => Ok(!self.longer(&at(0))?.is_empty()),
            false => Ok(self.lexer.has_match(text)),
        };
        let passes_mark =
            text.starts_with(BYTE_ORDER_MARK) && !self.written.has_own_lexer && !is_taken()?;
        Ok(at(if passes_mark { BYTE_ORDER_MARK.len() } else { 0 }))
    }

    /// The cuttings with one more token or skipped piece that can still begin a sentence, the
    /// preferred one first.
    fn longer(&self, cutting: &Cutting) -> Result<Vec<Cutting>, TooMany> {
        let (mut found, start) = (Vec::new(), cutting.skipped.end);
        let pieces = self.lexer.pieces(&cutting.text[start..]);
        let is_at_token = pieces.iter().all(|piece| !piece.skipped);
        match cutting.lines.due.first() {
            Some(&Due::AtEnd(token)) => found.push(self.with_supplied(cutting, token)),
            Some(&Due::AtStart(token)) if is_at_token => {
                found.push(self.with_supplied(cutting, token))
            }
            Some(Due::Misfit) if is_at_token => {}
            _ => found.extend(pieces.iter().map(|piece| self.with_piece(cutting, piece))),
        }
        let mut viable = Vec::new();
        for next in found {
            if self.is_viable(&next.pieces, next.gap)? {
                viable.push(next);
            }
        }
        Ok(viable)
    }

    fn with_piece(&self, cutting: &Cutting, piece: &Match) -> Cutting {
        let mut next = cutting.clone();
        if piece.skipped {
            next.gap.skips = self.grammar.has_raw_rules();
            next.skipped.end += piece.length;
        } else {
            next.take(piece.terminals, piece.length);
            self.look_ahead(&mut next, Some(piece.terminals));
        }
        next
    }

    fn with_supplied(&self, cutting: &Cutting, token: usize) -> Cutting {
        let mut next = cutting.clone();
        next.take(1 << token, 0);
        next.lines.due.remove(0);
        next.gap = self.gap_after(&next);
        next
    }

    /// Works out what comes after a token of the text that is read as `last`, or else at the start.
    fn look_ahead(&self, cutting: &mut Cutting, last: Option<Terminals>) {
        if let Some(layout) = &self.grammar.layout {
            let rest = &cutting.text[cutting.skipped.end..];
            cutting.lines = cutting.lines.after(layout, &self.lexer, last, rest);
        }
        cutting.gap = self.gap_after(cutting);
    }

    /// To a test, a token that is still to be supplied is the next one.
    fn gap_after(&self, cutting: &Cutting) -> Gap {
        let gap = self.gap(&cutting.text[cutting.skipped.end..]);
        let next = match cutting.lines.due.first() {
            None => return gap,
            Some(Due::AtEnd(token) | Due::AtStart(token)) => 1 << token & self.watched,
            Some(Due::Misfit) => 0,
        };
        let found = gap.closed & self.named_skips() | next;
        Gap { closed: found, open: found, ..gap }
    }

    pub(crate) fn named_skips(&self) -> Terminals {
        self.grammar.terminals_where(|terminal| matches!(terminal.source, Source::Skip(_)))
    }

    pub(crate) fn gap(&self, rest: &str) -> Gap {
        if self.watched == 0 { Gap::default() } else { self.lexer.gap(rest).only(self.watched) }
    }

    fn accepts(&self, cutting: &Cutting) -> Result<bool, TooMany> {
        self.is_sentence(&cutting.pieces, cutting.gap)
    }
}
