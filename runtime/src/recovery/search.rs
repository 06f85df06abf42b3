//! Finding the repair for one error.
//!
//! Takes the history of the error. Gives a repair after which the parse gets past it. Trials race,
//! and the furthest wins, then the cheapest, then the best fit to the indentation, then the nearest.
//!
//! 1. A string or a comment that was left open is replaced as a whole.
//! 2. One token is supplied or dropped near the error, and wherever the indentation looks wrong; or
//!    one of the last lines is finished. If that makes the input a sentence, nothing can do better.
//! 3. Otherwise repairs of one or two tokens are tried at many more boundaries.
//! 4. If the winner gets hardly anywhere, ever more tokens are dropped until some open rule can go on.
//!
//! For `let a = (b + c;` the second step supplies `)`. For `let a = (b ? ? ?; let c = d;` the last
//! supplies `)`, and drops the three `?`.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use super::ending::ending;
use super::explorer::{Explorer, FORBIDDEN_COST};
use super::history::{History, fit};
use super::indentation::Fit;
use super::race::{Race, Trial};
use super::repair::{Repair, Supply};
use super::trials::{Allowance, Trials};
use crate::engine::{Cursor, Gap, Grain, Progress, TooComplex};
use crate::lexer::{Flaw, Unfinished, line_end};

/// At how many boundaries before the error the second step tries repairs, and the third.
const NEAR: usize = 6;
const WINDOW: usize = 50;
/// At how many of those the third step supplies or drops two tokens.
const NEAREST: usize = 3;
/// The most lines at which a block may have been opened by mistake, and likewise closed.
const MOST_SUSPECTS: usize = 3;
/// The layout is judged up to so many tokens past the error.
const JUDGED_RUN: usize = 32;
/// The most tied repairs whose fit is judged, from the nearest and from the farthest.
const MOST_JUDGED: usize = 24;
/// So many of the last boundaries between lines may follow the one that is half typed.
const MOST_UNFINISHED: usize = 6;
/// So many lines of a string may be the one that should have closed it.
const MOST_STRING_LINES: usize = 32;
/// The most tokens that are supplied to close what is open, as a last resort.
const MOST_CLOSED: usize = 64;
/// A repair is *sound* if the parse then takes so many tokens past the error, or all that are left.
const SOUND_RUN: usize = 3;

/// What the search has found.
pub(super) struct Found {
    pub repair: Repair,
    /// The cursor after the repair, unless the rest of the input is known to have no error.
    pub cursor: Option<Cursor>,
}

/// Tokens that are supplied at a boundary of the window.
struct Insertion {
    boundary: usize,
    supplied: Vec<u16>,
    /// After those tokens.
    cursor: Cursor,
}

/// A winner of a race, with its boundary and its fit.
struct Judged {
    fit: Fit,
    before: Cursor,
    repair: Repair,
}

pub(super) struct Search<'a, 'b> {
    explorer: &'a mut Explorer<'b>,
    pub history: History,
    /// The last boundaries, up to that of the error.
    window: Vec<Cursor>,
    /// The position that a repair has to pass. Skipped text may lie between the error's and this.
    pub place: usize,
    /// Whether the input ends inside a token or a skip that could have come.
    is_cut_off: bool,
}

impl<'a, 'b> Search<'a, 'b> {
    pub fn new(
        explorer: &'a mut Explorer<'b>,
        history: History,
        place: usize,
        is_cut_off: bool,
    ) -> Result<Self, TooComplex> {
        let window = history.last_boundaries(explorer, WINDOW)?;
        Ok(Self { explorer, history, window, place, is_cut_off })
    }

    /// A repair that leaves hope of a value, or else any. `None` if nothing helps.
    pub fn best_repair(&mut self) -> Result<Option<Found>, TooComplex> {
        if let Some(found) = self.replace_unfinished()? {
            return Ok(Some(found));
        }
        let stops_short = self.explorer.source.droppable(self.place, Grain::Character).is_none();
        loop {
            let found = if stops_short { self.complete()? } else { self.mend()? };
            if found.is_some() || !self.explorer.relax() {
                return Ok(found);
            }
        }
    }

    /// If the error lies in a string or a comment that cannot be finished, moves it to the start of
    /// that, which is from now on one piece of invalid text. Gives a repair if a good one is plain.
    fn replace_unfinished(&mut self) -> Result<Option<Found>, TooComplex> {
        let Some((boundary, start, Unfinished { kind, end, flaw })) = self.unfinished()? else {
            return Ok(None);
        };
        self.window.truncate(boundary + 1);
        self.history.truncate(self.window[boundary].position());
        self.place = self.explorer.source.gap_end(self.history.error);
        let is_token = kind < self.explorer.engine.expectable;
        if is_token
            && flaw == Flaw::OpenInput
            && let Some(found) = self.close_at_line_end(boundary, kind, start..end)?
        {
            return Ok(Some(found));
        }
        self.explorer.source.set_invalid(start..end);
        let after = self.explorer.after_tokens(self.history.error, 1);
        self.is_cut_off = self.explorer.is_past_text(after);
        let run = if self.is_cut_off { WINDOW } else { SOUND_RUN };
        let mut steps = if is_token { self.steps_from(boundary, kind)? } else { Vec::new() };
        self.replace(boundary, &mut steps, run)
    }

    /// A string that may span lines and has lost its closing quote runs on over the code after it. This
    /// ends the one at `boundary` with the first of its lines after which the text reads as code for long.
    fn close_at_line_end(
        &mut self,
        boundary: usize,
        token: u16,
        span: Range<usize>,
    ) -> Result<Option<Found>, TooComplex> {
        let Some(text) = self.explorer.text.get(span.clone()) else { return Ok(None) };
        let breaks = text.match_indices(['\n', '\r']).map(|(at, _)| at);
        let mut steps = self.steps_from(boundary, token)?;
        // A blank line ends nothing new.
        for length in
            breaks.filter(|&at| !text[..at].ends_with(['\n', '\r'])).take(MOST_STRING_LINES)
        {
            self.explorer.source.set_invalid(span.start..span.start + length);
            if let Some(found) = self.replace(boundary, &mut steps, WINDOW)? {
                self.place = self.window[boundary].position();
                return Ok(Some(found));
            }
            self.explorer.source.set_invalid(usize::MAX..usize::MAX);
        }
        Ok(None)
    }

    /// The same for the last string of the window that spans lines, in case it has taken the opening
    /// quote of the next string for its closing one.
    fn close_runaway(&mut self) -> Result<Option<Found>, TooComplex> {
        let Explorer { recovery, source, text, .. } = &mut *self.explorer;
        let Some(vocabulary) = recovery.tables.vocabulary else { return Ok(None) };
        let runaway = self.window.iter().enumerate().rev().find_map(|(boundary, cursor)| {
            let token = source.droppable(cursor.position(), Grain::Token)?;
            let first_line = &text[..line_end(&text[..token.end], token.start)];
            let open = (first_line.len() < token.end)
                .then(|| vocabulary.lexicon.left_open(first_line, token.start))??;
            (open.kind == token.token).then_some((boundary, token))
        });
        let Some((boundary, token)) = runaway else { return Ok(None) };
        self.close_at_line_end(boundary, token.token, token.start..token.end)
    }

    /// The first boundary of the window at which something unfinished starts that holds the error, with
    /// the byte at which it starts.
    fn unfinished(&mut self) -> Result<Option<(usize, usize, Unfinished)>, TooComplex> {
        let Explorer { recovery, source, engine, text, .. } = &mut *self.explorer;
        let Some(vocabulary) = recovery.tables.vocabulary else { return Ok(None) };
        let (lexicon, error) = (vocabulary.lexicon, source.found(self.place).start);
        for (boundary, cursor) in self.window.iter().enumerate() {
            let at = source.gap_end(cursor.position());
            let start = source.found(at).start;
            let holds_error = |it: &Unfinished| it.end > error;
            let Some(unfinished) = lexicon.left_open(text, start).filter(holds_error) else {
                continue;
            };
            // Other tokens have matched here, so it has to be something that could stand here: a `/`
            // after an operand starts no regular expression, and no comment starts in a raw rule.
            let is_skip = unfinished.kind > lexicon.invalid;
            let mut tokens = (0..engine.expectable).filter(|&token| match is_skip {
                true => !source.is_tight(token),
                false => token == unfinished.kind,
            });
            for token in Vec::from_iter(&mut tokens) {
                if engine.could_take(cursor, *source, token, Gap::Any)? {
                    return Ok(Some((boundary, start, unfinished)));
                }
            }
        }
        Ok(None)
    }

    /// `token` as supplied at `boundary`, and then the steps that close what is open there. There are
    /// none if that token cannot be supplied.
    fn steps_from(
        &mut self,
        boundary: usize,
        token: u16,
    ) -> Result<Vec<(u16, Cursor)>, TooComplex> {
        let mut cursor = self.window[boundary].earliest();
        if !self.explorer.suppliable(&cursor).contains(&token)
            || !self.explorer.supply(&mut cursor, token)?
        {
            return Ok(Vec::new());
        }
        let mut steps = self.explorer.closing_steps(&cursor, MOST_CLOSED)?;
        steps.insert(0, (token, cursor));
        Ok(steps)
    }

    /// The repair that drops the token at `boundary`, and supplies as many of the `steps` as the rest of
    /// the input needs; if the parse then takes `run` tokens, or all that are left.
    fn replace(
        &mut self,
        boundary: usize,
        steps: &mut [(u16, Cursor)],
        run: usize,
    ) -> Result<Option<Found>, TooComplex> {
        let before = self.window[boundary].clone();
        let (next, mut race) = (self.explorer.after_tokens(before.position(), 1), Race::default());
        for (index, (_, cursor)) in steps.iter_mut().enumerate() {
            cursor.jump(next);
            race.enter(self.explorer, cursor, Trial { insertion: index, next, cost: index });
        }
        let Some(winner) = race.finish(self.explorer, next)?.pop() else { return Ok(None) };
        let (until, mut ahead) =
            (self.explorer.after_tokens(next, run), steps[winner.insertion].1.clone());
        // A long run that would take all that is left has to end the sentence too.
        let is_whole =
            run > SOUND_RUN && self.explorer.source.droppable(until, Grain::Token).is_none();
        let until = if is_whole { usize::MAX } else { until.max(next + 1) };
        if self.explorer.run(&mut ahead, until)? == Progress::Rejected {
            return Ok(None);
        }
        let supplied = steps[..=winner.insertion].iter().map(|&(token, _)| token).collect();
        let repair = self.explorer.repair(&before, supplied, next);
        Ok(Some(Found { cursor: Some(self.explorer.apply(&before, &repair)?), repair }))
    }

    /// The repair of input that stops short. It supplies tokens at the end, unless the indentation
    /// shows a better place.
    fn complete(&mut self) -> Result<Option<Found>, TooComplex> {
        let Some(at_end) = self.end_sentence(self.history.error)? else { return Ok(None) };
        self.history.extend(self.explorer)?;
        let places = self.suspect_places(false)?;
        let misfits = self.history.outline.fit().misfits;
        let better = self.best_sentence(places)?.filter(|best| best.fit.misfits < misfits);
        Ok(Some(better.map_or(at_end, |best| Found { repair: best.repair, cursor: None })))
    }

    fn mend(&mut self) -> Result<Option<Found>, TooComplex> {
        let breaks = self.last_breaks();
        let first_break = breaks.iter().map(|(cursor, _)| cursor.position()).min();
        let adds_misfit = |search: &Self, best: &Judged| {
            first_break
                .is_some_and(|at| best.fit.misfits > search.history.outline.fit_before(at).misfits)
        };
        let mut best = self.one_token()?;
        // The last lines are enough to judge a repair within a line that leaves them all in order. One
        // at the start of a line may be about a block, and that may have gone wrong much earlier.
        let is_local = best.as_ref().is_some_and(|best| {
            !adds_misfit(self, best) && self.explorer.line_at(best.repair.at).is_none()
        });
        if !is_local && self.history.extend(self.explorer)? {
            best = self.one_token()?;
        }
        // One token may make a sentence by joining a half-typed line to the next. That shows as a misfit.
        if best.as_ref().is_none_or(|best| adds_misfit(self, best)) {
            let misfits = best.as_ref().map_or(u32::MAX, |best| best.fit.misfits);
            let finished = self.best_sentence(breaks.clone())?;
            best = finished.filter(|finished| finished.fit.misfits < misfits).or(best);
        }
        if let Some(Judged { repair, .. }) = best {
            return Ok(Some(Found { repair, cursor: None }));
        }
        if let Some(found) = self.close_runaway()? {
            return Ok(Some(found));
        }
        if self.is_cut_off {
            let end = self.explorer.after_tokens(self.history.error, usize::MAX);
            if let Some(found) = self.end_sentence(end)? {
                return Ok(Some(found));
            }
        }

        let places = [
            self.suspect_places(true)?,
            breaks,
            self.last_places(WINDOW, Allowance::REPLACEMENT),
            self.last_places(NEAREST, Allowance::TWO),
            self.last_places(1, Allowance::CLOSERS),
        ];
        let mut trials = Trials::default();
        let winners =
            trials.race(self.explorer, places.concat())?.finish(self.explorer, self.place)?;
        let mut small = None;
        if let Some(Judged { before, repair, .. }) = self.best_fit(&trials, winners)? {
            let cursor = self.explorer.apply(&before, &repair)?;
            let is_sound = self.is_sound(cursor.clone())?;
            small = Some(Found { repair, cursor: Some(cursor) });
            if is_sound {
                return Ok(small);
            }
        }
        if let Some(found) = self.mend_line()? {
            return Ok(Some(found));
        }
        // `resync` fails only after reading all the rest of the input. If the small repair were then
        // taken, the next error would read it all again. So that is done only near the end.
        let [last, beyond] =
            [WINDOW, WINDOW + 1].map(|count| self.explorer.after_tokens(self.place, count));
        Ok(self.resync()?.or(small.filter(|_| last == beyond)))
    }

    /// The one supplied token that gets the parse through the line of the error, if that is about to end. What
    /// stops the parse at the start of the next line is then another mistake.
    fn mend_line(&mut self) -> Result<Option<Found>, TooComplex> {
        let ahead =
            (1..=SOUND_RUN).map(|count| self.explorer.after_tokens(self.history.error, count));
        let next_line =
            Vec::from_iter(ahead).into_iter().find(|&at| self.explorer.line_at(at).is_some());
        let Some(next_line) = next_line else { return Ok(None) };
        // To drop the offending token would get through any line that it ends, and so shows nothing.
        let mut trials = Trials::default();
        let mut race = trials
            .race(self.explorer, self.last_places(1, Allowance { drops: 0, ..Allowance::ONE }))?;
        race.lap(self.explorer, next_line, None)?;
        let Some(Judged { before, repair, .. }) = self.best_fit(&trials, race.survivors())? else {
            return Ok(None);
        };
        Ok(Some(Found { cursor: Some(self.explorer.apply(&before, &repair)?), repair }))
    }

    /// The best repair of one token that makes the input a sentence.
    fn one_token(&mut self) -> Result<Option<Judged>, TooComplex> {
        let places = [self.suspect_places(true)?, self.last_places(NEAR, Allowance::ONE)];
        self.best_sentence(places.concat())
    }

    /// The best of the trials at `places` that make the input a sentence.
    fn best_sentence(
        &mut self,
        places: Vec<(Cursor, Allowance)>,
    ) -> Result<Option<Judged>, TooComplex> {
        let mut trials = Trials::default();
        let winners =
            trials.race(self.explorer, places)?.finish_sentence(self.explorer, self.place)?;
        self.best_fit(&trials, winners)
    }

    /// The last boundaries between two lines, for finishing the first.
    fn last_breaks(&mut self) -> Vec<(Cursor, Allowance)> {
        let starts = self.window.iter().rev();
        let starts = starts.filter(|cursor| self.explorer.is_at_break(cursor.position()));
        starts.take(MOST_UNFINISHED).map(|cursor| (cursor.clone(), Allowance::CLOSERS)).collect()
    }

    fn last_places(&self, count: usize, allowance: Allowance) -> Vec<(Cursor, Allowance)> {
        self.window.iter().rev().take(count).map(|cursor| (cursor.clone(), allowance)).collect()
    }

    /// The boundaries at which the indentation hints at a mistake.
    fn suspect_places(&mut self, may_drop: bool) -> Result<Vec<(Cursor, Allowance)>, TooComplex> {
        let (history, mut places) = (&self.history, Vec::new());
        let one = Allowance { drops: may_drop.into(), ..Allowance::ONE };
        // Lines are too deep after a lost closer at their start, or a stray opener in the line above.
        // They are too shallow after a stray closer or a lost opener, which may be anywhere in it.
        for (shift, above) in [(-1, Allowance { supplies: 0, ..one }), (1, one)] {
            for line in history.outline.suspects(shift).into_iter().take(MOST_SUSPECTS) {
                places.push((
                    history.line_start(line).clone(),
                    Allowance { closes: shift < 0, ..one },
                ));
                let boundaries = history.boundaries_of(self.explorer, line - 1)?;
                places.extend(
                    boundaries.into_iter().rev().take(WINDOW).map(|cursor| (cursor, above)),
                );
            }
        }
        let first = self.window[0].position();
        let lines =
            history.outline.lines().enumerate().rev().take_while(|(_, line)| line.at >= first);
        let strangers = lines.filter(|(_, line)| line.is_stranger && may_drop);
        places.extend(strangers.map(|(index, _)| (history.line_start(index).clone(), one)));
        Ok(places)
    }

    /// Of the tied `winners`, the one that best fits the indentation, then supplies least, and then is
    /// the nearest.
    fn best_fit(
        &mut self,
        trials: &Trials,
        mut winners: Vec<Trial>,
    ) -> Result<Option<Judged>, TooComplex> {
        if winners.is_empty() {
            return Ok(None);
        }
        // From the nearest back, so that each finds the lines before it still in the outline.
        winners.sort_unstable_by_key(|&trial| {
            (Reverse(trials.boundary(trial).position()), trial.next, trial.insertion)
        });
        if winners.len() > 2 * MOST_JUDGED {
            winners.drain(MOST_JUDGED..winners.len() - MOST_JUDGED);
        }
        let end = self.explorer.after_tokens(self.history.error, JUDGED_RUN);
        let (mut best, mut outline) = (None::<(usize, Judged)>, self.history.outline.clone());
        for trial in winners {
            let (before, repair) = (trials.boundary(trial), trials.repair(self.explorer, trial));
            // What it supplies beyond its cost, which only the finishing of a line does.
            let excess = trials.supplied_count(trial).saturating_sub(trial.cost);
            let bound = best.as_ref().map(|(least, best)| Fit {
                strangers: best.fit.strangers + u32::from(excess < *least),
                ..best.fit
            });
            let fit = fit(self.explorer, &mut outline, (before, &repair), end, bound)?;
            if bound.is_none_or(|bound| fit < bound) {
                best = Some((excess, Judged { fit, before: before.clone(), repair }));
            }
        }
        Ok(best.map(|(_, best)| best))
    }

    fn error(&self) -> &Cursor {
        &self.window[self.window.len() - 1]
    }

    /// Whether the repair that has led to `cursor` is sound.
    fn is_sound(&mut self, mut cursor: Cursor) -> Result<bool, TooComplex> {
        let error = self.error().position();
        if self.explorer.run(&mut cursor, error)? == Progress::Rejected {
            return Ok(false);
        }
        for taken in 0..=SOUND_RUN {
            let at = cursor.position();
            if at < usize::MAX && self.explorer.source.droppable(at, Grain::Token).is_none() {
                // All is taken. That is no gain if only a token that must not be made up could end it.
                let can_end = self.explorer.distance(&cursor) < FORBIDDEN_COST;
                return Ok(taken > 0 && can_end
                    || self.explorer.advance(&mut cursor)? == Progress::Accepted);
            }
            if taken < SOUND_RUN && self.explorer.advance(&mut cursor)? == Progress::Rejected {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The cheapest sound repair that drops all tokens up to some place.
    fn resync(&mut self) -> Result<Option<Found>, TooComplex> {
        let (insertions, last) = (self.insertions()?, self.window.len() - 1);
        let (grain, mut next) = (self.explorer.grain(self.error()), self.error().position());
        let (mut best, mut readings, mut cursor) =
            (None::<Trial>, Vec::new(), self.error().clone());
        // Each round drops one more token, and races all the insertions from there. The rounds go on
        // after a sound repair is found, for as long as a later one could still cost less.
        for dropped in 0.. {
            let (mut race, limit) = (Race::default(), best.map_or(usize::MAX, |trial| trial.cost));
            let mark = self.explorer.engine.pin();
            readings.clear();
            self.explorer.source.read(next, &mut readings);
            for (index, insertion) in insertions.iter().enumerate() {
                let cost = self
                    .explorer
                    .recovery
                    .cost(&insertion.supplied, last - insertion.boundary + dropped);
                if cost < limit && self.explorer.wants_any(&insertion.cursor, &readings) {
                    cursor.clone_from(&insertion.cursor);
                    cursor.jump(next);
                    if self.explorer.advance(&mut cursor)? != Progress::Rejected {
                        race.enter(self.explorer, &cursor, Trial { insertion: index, next, cost });
                    }
                }
            }
            let winners = race.finish(self.explorer, next.max(self.place))?;
            if let Some(trial) = winners.into_iter().min_by_key(|trial| trial.insertion) {
                let mut cursor = insertions[trial.insertion].cursor.clone();
                cursor.jump(next);
                best = self.is_sound(cursor)?.then_some(trial).or(best);
            }
            self.explorer.rewind(mark);
            match self.explorer.source.droppable(next, grain) {
                Some(token) if dropped + 1 < limit => next = token.next,
                _ => break,
            }
        }
        let Some(trial) = best else { return self.end_sentence(next) };
        let Insertion { boundary, supplied, .. } = &insertions[trial.insertion];
        let repair = self.explorer.repair(&self.window[*boundary], supplied.clone(), trial.next);
        Ok(Some(Found {
            cursor: Some(self.explorer.apply(&self.window[*boundary], &repair)?),
            repair,
        }))
    }

    /// The repair that drops the tokens from the error up to the `end` of the input, and finishes the
    /// sentence. If it cannot be finished from there, a stand-in covers earlier tokens too. Where a test
    /// or a greedy rule is in the way, or tokens are dropped anyhow, those may also just be dropped.
    fn end_sentence(&mut self, end: usize) -> Result<Option<Found>, TooComplex> {
        let (boundary, cursor) = (self.window.len() - 1, self.error().earliest());
        if let Some(found) = self.end_before_gap(end)? {
            return Ok(Some(found));
        }
        let may_drop = end > cursor.position() || self.explorer.distance(&cursor) < FORBIDDEN_COST;
        if let Some(found) =
            self.end_after(Insertion { boundary, supplied: Vec::new(), cursor }, end)?
        {
            return Ok(Some(found));
        }
        for insertion in self.earlier_insertions()? {
            if (may_drop || !insertion.supplied.is_empty())
                && let Some(found) = self.end_after(insertion, end)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// The repair that finishes the sentence and drops nothing, if only skipped text is left before the
    /// `end`. A raw token can match such text, so the parse that got furthest may be one that cannot
    /// skip the rest of it, while an earlier one can.
    fn end_before_gap(&mut self, end: usize) -> Result<Option<Found>, TooComplex> {
        if !self.explorer.has_raw_tokens {
            return Ok(None);
        }
        let gap_end = self.explorer.source.gap_end(end);
        for boundary in (0..self.window.len()).rev() {
            let cursor = self.window[boundary].earliest();
            if self.explorer.source.gap_end(cursor.position()) != gap_end {
                continue;
            }
            let at = cursor.position();
            let found = self.end_after(Insertion { boundary, supplied: Vec::new(), cursor }, at)?;
            if let Some(found) = found.filter(|found| found.repair.dropped.is_empty()) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn end_after(
        &mut self,
        Insertion { boundary, supplied, mut cursor }: Insertion,
        end: usize,
    ) -> Result<Option<Found>, TooComplex> {
        let at = self.window[boundary].position();
        cursor.jump(at);
        // A raw token allows no skipped text after it, so the supplied tokens may have to stand after
        // the gap at the end. Those places are tried first at which nothing is dropped.
        let gap_ends =
            [end, at].map(|at| self.explorer.past_gap(at, Grain::Token).filter(|&it| it > end));
        let (gap_end, mut nexts) = (self.explorer.source.gap_end(at), alloc::vec![end]);
        nexts.extend(gap_ends.into_iter().flatten());
        nexts.sort_by_key(|&next| gap_end < next);
        for next in nexts {
            let drops_any = gap_end < next;
            if let Some(rest) = ending(self.explorer, &cursor, next, drops_any)? {
                let repair =
                    self.explorer.repair(&self.window[boundary], [supplied, rest].concat(), next);
                return Ok(Some(Found { repair, cursor: None }));
            }
        }
        Ok(None)
    }

    /// In the order of preference among equals.
    fn insertions(&mut self) -> Result<Vec<Insertion>, TooComplex> {
        let (boundary, start) = (self.window.len() - 1, self.error().earliest());
        let mut insertions =
            alloc::vec![Insertion { boundary, supplied: Vec::new(), cursor: start.clone() }];
        for (token, cursor) in self.explorer.successors(&start)? {
            insertions.push(Insertion { boundary, supplied: alloc::vec![token], cursor });
        }
        let mut supplied = Vec::new();
        for (token, cursor) in self.explorer.closing_steps(&start, MOST_CLOSED)? {
            supplied.push(token);
            insertions.push(Insertion { boundary, supplied: supplied.clone(), cursor });
        }
        self.keep_distinct(&mut insertions);
        insertions.extend(self.earlier_insertions()?);
        Ok(insertions)
    }

    /// The insertions before the error that supply nothing or a stand-in, the nearest first.
    fn earlier_insertions(&mut self) -> Result<Vec<Insertion>, TooComplex> {
        let mut insertions = Vec::new();
        for boundary in (0..self.window.len() - 1).rev() {
            let start = self.window[boundary].earliest();
            for token in self.explorer.suppliable(&start) {
                let (is_stand_in, mut cursor) =
                    (self.explorer.recovery.supply(token) == Supply::StandIn, start.clone());
                if !is_stand_in {
                    break;
                } else if self.explorer.supply(&mut cursor, token)? {
                    insertions.push(Insertion { boundary, supplied: alloc::vec![token], cursor });
                }
            }
            insertions.push(Insertion { boundary, supplied: Vec::new(), cursor: start });
        }
        self.keep_distinct(&mut insertions);
        Ok(insertions)
    }

    /// Keeps the first of those insertions that have the same stacks and cover tokens alike.
    fn keep_distinct(&mut self, insertions: &mut Vec<Insertion>) {
        let (error, mut seen) = (self.error().position(), Vec::new());
        insertions.retain_mut(|Insertion { supplied, cursor, .. }| {
            cursor.jump(error);
            let effect = (
                self.explorer.fingerprint(cursor),
                self.explorer.recovery.cover(supplied).is_some(),
            );
            let is_new = !seen.contains(&effect);
            seen.push(effect);
            is_new
        });
    }
}
