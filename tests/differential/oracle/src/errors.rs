//! Where a syntax error stands, and what it expects.
//!
//! In a context-free grammar there is one answer. Tests and greedy rules can leave a beginning with
//! no way to end, and a parser need not see that in advance. Its error then lies between two bounds:
//! it claims no more than some parse can take, and no less than some sentence does.

use grammars::outcome::Rejection;
use grammars::plain::{Source, each};

use crate::cutting::Place;
use crate::{Cutting, Gap, Oracle, Piece, TooMany};

const END: &str = "end of input";

/// Whether one text of an expected token must satisfy all the tests before it.
#[derive(Clone, Copy, PartialEq)]
enum Tests {
    Together,
    Apart,
}

impl Oracle {
    /// The error that stands as far as any cutting gets.
    pub(crate) fn rejection(&self, beginnings: &[Cutting]) -> Result<Rejection, TooMany> {
        let place = beginnings.iter().map(Cutting::place).max().unwrap();
        Ok(Rejection { at: place.0, expected: self.expected(beginnings, place, Tests::Together)? })
    }

    /// Why `error`, which is not the one of [`Oracle::verdict`], cannot be that of `text`. The lower
    /// bound comes from the `sentences` that are known.
    pub fn objection(
        &self,
        text: &str,
        error: &Rejection,
        sentences: &[&Cutting],
    ) -> Result<Option<String>, TooMany> {
        let Err(beginnings) = self.cut(text)? else { return Ok(Some("it is a sentence".into())) };
        if self.is_context_free() {
            return Ok(Some("the grammar leaves no room".into()));
        }
        let mut objection = Some("no parse gets to that place".into());
        for place in beginnings.iter().map(Cutting::place).filter(|place| place.0 == error.at) {
            if objection.is_some() {
                objection = self.objection_at(&beginnings, place, error, sentences)?;
            }
        }
        Ok(objection)
    }

    fn objection_at(
        &self,
        beginnings: &[Cutting],
        place: Place,
        error: &Rejection,
        sentences: &[&Cutting],
    ) -> Result<Option<String>, TooMany> {
        let tests = if self.grammar.has_raw_rules() { Tests::Apart } else { Tests::Together };
        let most = self.expected(beginnings, place, tests)?;
        if let Some(name) = error.expected.iter().find(|name| !most.contains(name)) {
            return Ok(Some(format!("no parse takes {name} there")));
        }
        let is_left_out = |name: &String| most.contains(name) && !error.expected.contains(name);
        for beginning in beginnings.iter().filter(|cutting| cutting.place() >= place) {
            for sentence in sentences.iter().filter(|sentence| sentence.continues(beginning)) {
                if beginning.place() > place
                    || self.next_in(sentence, beginning)?.iter().any(is_left_out)
                {
                    return Ok(Some(format!("it rules out the sentence {:?}", sentence.text)));
                }
            }
        }
        Ok(None)
    }

    /// Whether some parse reaches the end of `text`, or a token or a skip that the end may have cut short.
    pub fn may_be_incomplete(&self, text: &str) -> Result<bool, TooMany> {
        let beginnings = self.cut(text)?.err().unwrap_or_default();
        for place in beginnings.iter().map(Cutting::place) {
            let rest = &text[place.0..];
            // More text takes back what a layout has supplied only because the input ends.
            if self.grammar.layout.is_some() && self.lexer.skip(rest).is_empty() {
                return Ok(true);
            }
            if self.lexer.may_go_on(!0, rest) {
                let names = self.expected(&beginnings, place, Tests::Apart)?;
                let expected = self.grammar.terminals_where(|it| names.contains(&it.name));
                if rest.is_empty() || self.lexer.may_go_on(expected, rest) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The names under which `sentence` takes a token straight after `beginning`.
    fn next_in(&self, sentence: &Cutting, beginning: &Cutting) -> Result<Vec<String>, TooMany> {
        let (index, at) = (beginning.pieces.len(), beginning.skipped.end);
        let Some(next) = sentence.spans.get(index) else {
            return Ok(Vec::from_iter((sentence.text.len() == at).then(|| END.to_owned())));
        };
        let (mut names, mut pieces) = (Vec::new(), sentence.pieces.clone());
        for token in each(pieces[index].tokens).filter(|_| next.start == at) {
            pieces[index].tokens = 1 << token;
            if self.is_sentence(&pieces, sentence.gap)? {
                names.push(self.grammar.terminals[token].name.clone());
            }
        }
        Ok(names)
    }

    /// What some parse can take at a [`Cutting::place`].
    fn expected(
        &self,
        beginnings: &[Cutting],
        place: Place,
        tests: Tests,
    ) -> Result<Vec<String>, TooMany> {
        let furthest = beginnings.iter().map(Cutting::last_token_place).max();
        let mut expected = Vec::new();
        for cutting in beginnings.iter().filter(|cutting| cutting.place() == place) {
            let skipped = &cutting.text[cutting.skipped.clone()];
            let mut gap = Gap { skips: cutting.gap.skips, ..self.gap(skipped) };
            if gap.skips {
                gap.closed = cutting.gap.closed;
            }
            if self.grammar.layout.is_some() {
                // The skipped text may follow a supplied token that is the error.
                let found =
                    cutting.gap.closed & self.named_skips() | gap.closed & !self.named_skips();
                (gap.closed, gap.open) = (found, found);
            }
            let may_end = !self.reads_prefix || Some(cutting.last_token_place()) == furthest;
            if may_end && self.is_sentence(&cutting.pieces, gap)? {
                expected.push(END.to_owned());
            }
            for token in each(self.grammar.tokens()) {
                if self.can_come(&cutting.pieces, gap, token, tests)? {
                    expected.push(self.grammar.terminals[token].name.clone());
                }
            }
        }
        expected.sort();
        expected.dedup();
        Ok(expected)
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
