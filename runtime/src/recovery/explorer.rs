//! Many cursors on one engine, moved by the input's tokens and by supplied ones.

use alloc::vec::Vec;

use super::repair::{Recovery, Supply};
use crate::engine::{
    Cursor, END, Engine, FrameId, Grain, Outlook, Progress, Record, Source, TooComplex,
};

/// What a token that must not be made up adds to a distance, so that other ways are tried first.
const FORBIDDEN_COST: u32 = 64;

pub(super) struct Explorer<'a> {
    pub recovery: &'a Recovery,
    pub source: &'a mut dyn Source,
    pub text: &'a str,
    pub engine: Engine,
    /// Whether there is still hope of a value, so that no forbidden token is supplied.
    pub is_strict: bool,
    /// It is made at the first error.
    outlook: Option<Outlook>,
}

impl<'a> Explorer<'a> {
    pub fn new(recovery: &'a Recovery, source: &'a mut dyn Source, text: &'a str) -> Self {
        let engine = Engine::new(recovery.tables, Record::Nothing);
        Self { recovery, source, text, engine, is_strict: true, outlook: None }
    }

    pub fn cost_of(recovery: &Recovery, token: u16) -> u32 {
        if recovery.supply(token) == Supply::Forbidden { FORBIDDEN_COST } else { 1 }
    }

    fn outlook(&mut self) -> (&mut Outlook, &Engine) {
        let recovery = self.recovery;
        let new = || Outlook::new(recovery.tables, &|token| Self::cost_of(recovery, token));
        (self.outlook.get_or_insert_with(new), &self.engine)
    }

    pub fn fingerprint(&mut self, cursor: &Cursor) -> u64 {
        let (outlook, engine) = self.outlook();
        outlook.fingerprint(engine, cursor)
    }

    pub fn distance(&mut self, cursor: &Cursor) -> u32 {
        let (outlook, engine) = self.outlook();
        outlook.distance(engine, cursor)
    }

    pub fn advance(&mut self, cursor: &mut Cursor) -> Result<Progress, TooComplex> {
        self.run(cursor, cursor.position().saturating_add(1))
    }

    pub fn run(&mut self, cursor: &mut Cursor, until: usize) -> Result<Progress, TooComplex> {
        self.engine.pin();
        self.engine.run(cursor, self.source, until)
    }

    /// Whether `cursor`, whose heads are at one position, has taken `token`.
    pub fn supply(&mut self, cursor: &mut Cursor, token: u16) -> Result<bool, TooComplex> {
        self.engine.pin();
        Ok(self.engine.supply(cursor, self.source, token)? == Progress::Moved)
    }

    /// Each token that may be supplied to `cursor`, with the cursor after it.
    pub fn successors(&mut self, cursor: &Cursor) -> Result<Vec<(u16, Cursor)>, TooComplex> {
        let (mut successors, mut next) = (Vec::new(), cursor.clone());
        for token in self.engine.wanted(cursor) {
            let is_allowed = !self.is_strict || self.recovery.supply(token) != Supply::Forbidden;
            if token != END && is_allowed && self.supply(&mut next, token)? {
                successors.push((token, core::mem::replace(&mut next, cursor.clone())));
            }
        }
        Ok(successors)
    }

    /// Within a raw rule there are no tokens to drop, only characters.
    pub fn grain(&self, cursor: &Cursor) -> Grain {
        let tokens = 0..self.recovery.tables.token_names.len() as u16;
        let is_raw = tokens.clone().any(|token| self.source.is_tight(token))
            && self
                .engine
                .wanted(cursor)
                .into_iter()
                .all(|token| token == END || self.source.is_tight(token));
        if is_raw { Grain::Character } else { Grain::Token }
    }

    /// Gives up every cursor that has moved since `mark` was pinned.
    pub fn rewind(&mut self, mark: FrameId) {
        self.outlook().0.forget_after(mark);
        self.engine.rewind(mark);
    }

    /// Like [`Self::rewind`], but keeps `cursor`.
    pub fn keep_only(&mut self, cursor: &mut Cursor, mark: FrameId) -> Result<(), TooComplex> {
        self.outlook().0.forget_after(mark);
        self.engine.keep_only(cursor, mark)
    }
}
