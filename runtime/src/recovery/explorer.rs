//! Many cursors on one engine, moved by the input's tokens and by supplied ones.

use alloc::vec::Vec;

use super::indentation::{Starters, indent_at};
use super::outlook::Outlook;
use super::repair::{Recovery, Repair, Supply};
use crate::engine::{
    ACCEPTED, Cursor, END, Engine, FrameId, Grain, Progress, Reading, Record, Source, TooComplex,
    is_wanted,
};

/// What a token that must not be made up adds to a distance, while there is hope of a value.
pub(super) const FORBIDDEN_COST: u32 = 1 << 24;

/// So many positions are too few to be worth a replay.
const SHORT_RUN: usize = 256;

pub(super) struct Explorer<'a> {
    pub recovery: &'a Recovery,
    pub source: &'a mut dyn Source,
    pub text: &'a str,
    pub engine: Engine,
    /// Whether there is still hope of a value, so that no forbidden token is supplied.
    is_strict: bool,
    /// A parse that gets to this position counts as accepted. Only completion sets one.
    pub goal: usize,
    pub starters: Starters,
    pub has_raw_tokens: bool,
    /// It is made at the first error.
    outlook: Option<Outlook>,
}

impl<'a> Explorer<'a> {
    pub fn new(recovery: &'a Recovery, source: &'a mut dyn Source, text: &'a str) -> Self {
        let mut engine = Engine::new(recovery.tables, Record::Nothing);
        engine.expectable -=
            recovery.supplies.iter().filter(|&&it| it == Supply::StandIn).count() as u16;
        let mut tokens = 0..recovery.tables.token_names.len() as u16;
        let has_raw_tokens = tokens.any(|token| source.is_tight(token));
        Self {
            recovery,
            source,
            text,
            engine,
            is_strict: true,
            goal: usize::MAX,
            starters: Starters::default(),
            has_raw_tokens,
            outlook: None,
        }
    }

    /// Gives up the hope of a value. False if that was done before.
    pub fn relax(&mut self) -> bool {
        self.outlook = None;
        core::mem::take(&mut self.is_strict)
    }

    #[inline]
    fn outlook(&mut self) -> (&mut Outlook, &Engine) {
        let is_forbidden =
            |token| self.is_strict && self.recovery.supply(token) == Supply::Forbidden;
        let cost = |token| if is_forbidden(token) { FORBIDDEN_COST } else { 1 };
        (
            self.outlook.get_or_insert_with(|| Outlook::new(self.recovery.tables, &cost)),
            &self.engine,
        )
    }

    pub fn fingerprint(&mut self, cursor: &Cursor) -> u64 {
        let (outlook, engine) = self.outlook();
        outlook.fingerprint(engine, cursor)
    }

    pub fn distance(&mut self, cursor: &Cursor) -> u32 {
        let (outlook, engine) = self.outlook();
        outlook.distance(engine, cursor)
    }

    /// False if no sentence has one of the `readings` straight after `token`.
    pub fn may_precede(&mut self, token: u16, readings: &[Reading]) -> bool {
        let (goal, outlook) = (self.goal, self.outlook().0);
        readings
            .iter()
            .any(|reading| reading.at >= goal || outlook.may_follow(token, reading.token))
    }

    pub fn advance(&mut self, cursor: &mut Cursor) -> Result<Progress, TooComplex> {
        self.run(cursor, cursor.position().saturating_add(1))
    }

    pub fn run(&mut self, cursor: &mut Cursor, until: usize) -> Result<Progress, TooComplex> {
        self.engine.pin();
        let progress = self.engine.run(cursor, self.source, until.min(self.goal))?;
        if progress != Progress::Moved || cursor.position() < self.goal {
            return Ok(progress);
        }
        cursor.heads.truncate(1);
        (cursor.heads[0].at, cursor.heads[0].state) = (usize::MAX, ACCEPTED);
        Ok(Progress::Accepted)
    }

    /// Moves `cursor` quickly towards `reached`, which some parse gets to. Beyond such a position it
    /// may follow only the preferred parse.
    pub fn replay(&mut self, cursor: &mut Cursor, reached: usize) -> Result<(), TooComplex> {
        self.engine.pin();
        self.engine.replay(cursor, self.source, reached)
    }

    /// Like [`Self::run`], but quicker over a long way. Where the input has an error before `until`, it
    /// may stop earlier than the best parse would.
    pub fn hurry(&mut self, cursor: &mut Cursor, until: usize) -> Result<Progress, TooComplex> {
        // A replay takes a while to set up, so a short run first shows whether the way is long.
        let first = until.min(cursor.position().saturating_add(SHORT_RUN));
        if self.run(cursor, first)? == Progress::Moved && !self.has_raw_tokens {
            self.replay(cursor, until.min(self.goal))?;
        }
        self.run(cursor, until)
    }

    /// A position that some parse from `start` reaches, found quickly. It is past all others exactly
    /// if the rest of the input has no error.
    pub fn scout(&mut self, start: &Cursor) -> Result<usize, TooComplex> {
        let (mark, mut cursor) = (self.engine.pin(), start.clone());
        self.hurry(&mut cursor, usize::MAX)?;
        self.rewind(mark);
        Ok(cursor.position())
    }

    /// Whether `cursor`, whose heads are at one position, has taken `token`.
    pub fn supply(&mut self, cursor: &mut Cursor, token: u16) -> Result<bool, TooComplex> {
        self.engine.pin();
        Ok(self.engine.supply(cursor, self.source, token)? == Progress::Moved)
    }

    /// The tokens for which some head of the next column has an edge.
    fn wanted(&self, cursor: &Cursor) -> Vec<u16> {
        let (tables, at) = (self.recovery.tables, cursor.position());
        let (count, mut tokens) = (tables.token_names.len(), Vec::with_capacity(32));
        for index in 0..count.div_ceil(32) {
            let heads = cursor.heads.iter().filter(|head| head.at == at);
            let edges = heads.flat_map(|head| tables.edges_of(head.state));
            let mut word =
                edges.fold(0, |word, edge| word | tables.words(tables.lookahead(edge))[index]);
            while word != 0 {
                tokens.push(index as u16 * 32 + word.trailing_zeros() as u16);
                word &= word - 1;
            }
        }
        tokens.retain(|&token| usize::from(token) < count);
        tokens
    }

    /// Whether some head of the next column has an edge for one of the `readings`.
    pub fn wants_any(&self, cursor: &Cursor, readings: &[Reading]) -> bool {
        let (tables, at) = (self.recovery.tables, cursor.position());
        readings
            .iter()
            .any(|it| it.at >= self.goal || is_wanted(tables, &cursor.heads, at, it.token))
    }

    /// The tokens that are worth offering to `cursor`. Stand-ins come first, since they make up least.
    pub fn suppliable(&self, cursor: &Cursor) -> Vec<u16> {
        let (mut tokens, supply) = (self.wanted(cursor), |token| self.recovery.supply(token));
        tokens.retain(|&token| {
            token != END && (!self.is_strict || supply(token) != Supply::Forbidden)
        });
        // They have the highest numbers.
        let stand_ins =
            tokens.iter().rev().take_while(|&&token| token >= self.engine.expectable).count();
        tokens.rotate_right(stand_ins);
        tokens
    }

    /// Each token that may be supplied to `cursor`, with the cursor after it.
    pub fn successors(&mut self, cursor: &Cursor) -> Result<Vec<(u16, Cursor)>, TooComplex> {
        let (mut successors, mut next) = (Vec::new(), cursor.clone());
        for token in self.suppliable(cursor) {
            if self.supply(&mut next, token)? {
                successors.push((token, core::mem::replace(&mut next, cursor.clone())));
            }
        }
        Ok(successors)
    }

    /// The first `count` steps towards the end of the sentence, each with the cursor after it.
    pub fn closing_steps(
        &mut self,
        cursor: &Cursor,
        count: usize,
    ) -> Result<Vec<(u16, Cursor)>, TooComplex> {
        let mut steps: Vec<(u16, Cursor)> = Vec::new();
        while steps.len() < count {
            let cursor = steps.last().map_or(cursor, |(_, cursor)| cursor);
            let Some(step) = self.closing_step(cursor)? else { break };
            steps.push(step);
        }
        Ok(steps)
    }

    fn closing_step(&mut self, cursor: &Cursor) -> Result<Option<(u16, Cursor)>, TooComplex> {
        let (distance, mut next) = (self.distance(cursor), cursor.clone());
        for token in if distance > 0 { self.suppliable(cursor) } else { Vec::new() } {
            next.clone_from(cursor);
            if self.supply(&mut next, token)? && self.distance(&next) < distance {
                return Ok(Some((token, next)));
            }
        }
        Ok(None)
    }

    /// The repair that supplies tokens at `boundary`, and drops those up to the position `next`.
    pub fn repair(&mut self, boundary: &Cursor, supplied: Vec<u16>, next: usize) -> Repair {
        let (grain, at, mut dropped) =
            (self.grain(boundary), boundary.position(), Vec::<Reading>::new());
        while let from = dropped.last().map_or(at, |last| last.next)
            && from < next
        {
            if grain == Grain::Token && self.source.gap_end(from) == next && !supplied.is_empty() {
                break;
            }
            dropped.push(self.token_within(from, next, grain));
        }
        Repair { at, supplied, dropped, next }
    }

    /// What to drop at `at`, so as not to pass the position `limit`. That may lie within a token which
    /// the parse has read as several.
    fn token_within(&mut self, at: usize, limit: usize, grain: Grain) -> Reading {
        let fits = |token: &Reading| (at + 1..=limit).contains(&token.next);
        let mut grains = [grain, Grain::Character].into_iter();
        grains.find_map(|grain| self.source.droppable(at, grain).filter(fits)).unwrap_or_else(
            || {
                let mut readings = Vec::new();
                self.source.read(at, &mut readings);
                let token = self.recovery.tables.token_names.len() as u16;
                readings.into_iter().find(fits).unwrap_or(Reading {
                    token,
                    rank: 0,
                    at,
                    next: limit,
                    start: at,
                    end: limit,
                })
            },
        )
    }

    /// The cursor after `repair`, which is made at `boundary`.
    pub fn apply(&mut self, boundary: &Cursor, repair: &Repair) -> Result<Cursor, TooComplex> {
        let mut cursor = boundary.earliest();
        for &token in &repair.supplied {
            let is_taken = self.supply(&mut cursor, token)?;
            debug_assert!(is_taken);
        }
        cursor.jump(repair.next);
        Ok(cursor)
    }

    /// The token at `at` and its indentation, if it starts a line.
    pub fn line_at(&mut self, at: usize) -> Option<(u16, usize)> {
        let token = self.source.droppable(at, Grain::Token)?;
        Some((token.token, indent_at(self.text, token.start)?))
    }

    /// Whether the boundary `at` lies between two lines. A layout supplies its empty tokens only there.
    pub fn is_at_break(&mut self, at: usize) -> bool {
        let token = self.source.droppable(at, Grain::Token);
        token.is_some_and(|it| it.start == it.end || indent_at(self.text, it.start).is_some())
    }

    /// Whether all that is left at `at` is skipped text, and the tokens that a layout supplies for it.
    pub fn is_past_text(&mut self, mut at: usize) -> bool {
        while let Some(token) = self.source.droppable(at, Grain::Token) {
            if token.start < token.end {
                return false;
            }
            at = token.next;
        }
        true
    }

    /// Within a raw rule there are no tokens to drop, only characters.
    pub fn grain(&self, cursor: &Cursor) -> Grain {
        let is_tight =
            |token| token == END || token >= self.engine.expectable || self.source.is_tight(token);
        let is_raw = self.has_raw_tokens && self.wanted(cursor).into_iter().all(is_tight);
        if is_raw { Grain::Character } else { Grain::Token }
    }

    /// The end of the skipped text at `at`, if it matters that supplied tokens may stand after that
    /// text: a raw token that follows them allows none before it.
    pub fn past_gap(&mut self, at: usize, grain: Grain) -> Option<usize> {
        let matters = self.has_raw_tokens && grain == Grain::Token;
        matters.then(|| self.source.gap_end(at)).filter(|&end| end > at)
    }

    /// The position `count` tokens after `at`, or that after the last token.
    pub fn after_tokens(&mut self, at: usize, count: usize) -> usize {
        let mut next = |at| self.source.droppable(at, Grain::Token).map(|token| token.next);
        (0..count).try_fold(at, |at, _| next(at).ok_or(at)).unwrap_or_else(|last| last)
    }

    /// Gives up every cursor that has moved since `mark` was pinned.
    pub fn rewind(&mut self, mark: FrameId) {
        self.outlook.iter_mut().for_each(|outlook| outlook.forget_after(mark));
        self.engine.rewind(mark);
    }

    /// Like [`Self::rewind`], but keeps `cursor`.
    pub fn keep_only(&mut self, cursor: &mut Cursor, mark: FrameId) -> Result<(), TooComplex> {
        self.outlook.iter_mut().for_each(|outlook| outlook.forget_after(mark));
        self.engine.keep_only(cursor, mark)
    }
}
