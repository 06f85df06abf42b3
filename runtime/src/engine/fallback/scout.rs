//! Settling a doubt by the remembered steps of the [`Automaton`].
//!
//! Takes a state, a position and the parser's open calls. Goes forward, noting only which transition
//! each token made, until one parse is left. Then goes back along the notes, which tell from each
//! thread to the one before, and gathers the decisions of that parse.

use alloc::vec::Vec;
use core::cmp::Ordering;

use super::automaton::{
    Action, Automaton, Growth, LayerId, Situation, Transition, TransitionId, Way, WayId,
};
use super::{Decision, Doubt, Setback};
use crate::engine::memory::{Grow, TooComplex};
use crate::engine::moves::{Event, Moves};
use crate::engine::prefer::subtrees::{Pending, Subtrees};
use crate::engine::source::{Reading, Source};
use crate::engine::stack::{CallStack, FrameId};
use crate::tables::{Tables, TestIndex};

/// Choosing between ordered parses may take so many steps back for each step forward, and
/// [`SPARE_STEPS`] more. Parses that part early and meet often would make it quadratic.
const STEPS_PER_NOTE: usize = 512;
const SPARE_STEPS: usize = 1 << 14;
/// Picks that depend on at most so many transitions are remembered.
const LONGEST_HISTORY: usize = 10;
/// The most transitions of one doubt, which keeps its notes within about 300 MB.
const MOST_NOTES: usize = 1 << 25;

/// A transition that was made. It has no rivals.
#[derive(Clone, Copy)]
struct Note {
    transition: TransitionId,
    /// The position before it, counted from the doubt.
    at: u32,
}

/// A place on the way back.
#[derive(Default, PartialEq, Eq)]
struct Retreat {
    thread: u16,
    /// For each join that was passed, the thread of its lower layer.
    below: Vec<u16>,
}

#[derive(Default)]
pub(super) struct Scout {
    automaton: Automaton,
    /// Whether threads were dropped in vain in this parse. To try that again would be quadratic.
    pub is_beam_spent: bool,
    notes: Vec<Note>,
    picked: Vec<WayId>,
    /// The layers beneath the current one.
    lower: Vec<LayerId>,
    readings: Vec<Reading>,
    verdicts: Vec<(TestIndex, bool)>,
    /// Two rival parses: how far back each is, and the ways that it has passed.
    retreats: [Retreat; 2],
    paths: [Vec<WayId>; 2],
    subtrees: Subtrees,
    steps_back: usize,
}

impl Scout {
    /// The memory that one doubt needed, beside the automaton's.
    pub fn scratch_bytes(&self) -> usize {
        let paths: usize = self.paths.iter().map(Grow::bytes).sum();
        self.notes.bytes() + self.lower.bytes() + self.subtrees.bytes() + paths
    }

    pub fn forget_scratch(&mut self) {
        *self = Self { automaton: core::mem::take(&mut self.automaton), ..Self::default() };
    }

    /// Fills `decisions` with those of the preferred parse.
    pub fn settle(
        &mut self,
        moves: &mut Moves,
        calls: &CallStack,
        source: &mut dyn Source,
        doubt: Doubt,
        decisions: &mut Vec<Decision>,
    ) -> Result<(), Setback> {
        let mut end = self.advance(moves, calls, source, doubt);
        // It starts afresh, so that what came before has no say in whether this doubt fits.
        if self.is_full(moves.tables) {
            self.automaton = Automaton::default();
            end = self.advance(moves, calls, source, doubt);
        }
        let mut notes = self.notes.iter().filter(|_| end.is_err() && !self.is_full(moves.tables));
        self.is_beam_spent |=
            notes.any(|note| self.automaton.transition(note.transition).has_dropped);
        Ok(self.gather(end?, decisions)?)
    }

    fn is_full(&self, tables: &Tables) -> bool {
        self.automaton.bytes() > tables.limits.remembered_bytes
    }

    /// Goes forward until the doubt is settled, and gives that position, counted from the doubt.
    fn advance(
        &mut self,
        moves: &mut Moves,
        calls: &CallStack,
        source: &mut dyn Source,
        doubt: Doubt,
    ) -> Result<u32, Setback> {
        let tables = moves.tables;
        self.notes.clear();
        self.lower.clear();
        self.steps_back = 0;
        let mut frame = if doubt.is_whole_input { FrameId::ROOT } else { calls.top() };
        let (mut layer, mut at) = (self.automaton.start(tables, doubt.state)?, doubt.at);
        loop {
            let offset = u32::try_from(at - doubt.at).map_err(|_| TooComplex)?;
            self.readings.clear();
            match source.only_token(at) {
                Some((token, next)) => {
                    self.readings.push(Reading { token, next, ..Reading::default() })
                }
                None => {
                    let wanted = &|token| self.automaton.wants(layer, token);
                    source.read_wanted(at, wanted, &mut self.readings);
                }
            }
            self.verdicts.clear();
            let class = moves.class_of(&self.readings)?;
            let mut key = (Situation(layer.0), class.0);
            let id = loop {
                let action = match self.automaton.action(key.0, key.1) {
                    Some(action) => action,
                    None if self.is_full(tables) => Action::GiveUp,
                    None => {
                        let next = (class, &self.readings[..]);
                        self.automaton.add_action(moves, key, layer, next, &self.verdicts)?
                    }
                };
                match action {
                    Action::Take(id) => break id,
                    Action::Ask(test, then) => {
                        let holds = source.holds(test, at);
                        self.verdicts.push((test, holds));
                        key = (then, holds.into());
                        continue;
                    }
                    Action::Join => {}
                    Action::Reject => return Err(Setback::Rejected),
                    Action::GiveUp => return Err(Setback::GaveUp),
                }
                layer = match self.lower.pop() {
                    Some(lower) => match self.automaton.join(tables, layer, lower)? {
                        Action::Take(id) => self.take(tables, id, offset)?,
                        _ => return Err(Setback::GaveUp),
                    },
                    None => {
                        let caller = calls.cell(frame).caller;
                        frame = caller.frame;
                        let joined = self.automaton.with_caller(tables, layer, caller.resume)?;
                        joined.ok_or(Setback::GaveUp)?
                    }
                };
                self.verdicts.clear();
                key = (Situation(layer.0), class.0);
            };
            layer = self.take(tables, id, offset)?;
            let transition = self.automaton.transition(id);
            at = match self.readings[..] {
                [Reading { next, .. }] => next,
                _ => self.common_end(transition.readings).ok_or(Setback::GaveUp)?,
            };
            if transition.is_accepted || transition.is_settled && !doubt.is_whole_input {
                return Ok(u32::try_from(at - doubt.at).map_err(|_| TooComplex)?);
            }
        }
    }

    /// The position after the `taken` readings, unless they differ in length.
    fn common_end(&self, taken: u32) -> Option<usize> {
        let readings = (0..u32::BITS).zip(&self.readings);
        let mut ends = readings.filter(|(bit, _)| taken >> bit & 1 == 1).map(|it| it.1.next);
        ends.next().filter(|&first| ends.all(|end| end == first))
    }

    /// Makes a transition, and gives the layer that is then on top.
    #[inline(always)]
    fn take(&mut self, tables: &Tables, id: TransitionId, at: u32) -> Result<LayerId, Setback> {
        let transition = *self.automaton.transition(id);
        if transition.has_dropped && self.is_beam_spent || self.notes.len() == MOST_NOTES {
            return Err(Setback::GaveUp);
        }
        let picked = if transition.has_rivals { self.pick_ways(tables, id)? } else { id };
        self.notes.try_push(Note { transition: picked, at })?;
        let Some(above) = transition.above else { return Ok(transition.to) };
        self.lower.try_push(transition.to)?;
        Ok(above)
    }

    /// The way by which `retreat` passes the note at `index`.
    #[inline(always)]
    fn step_back(&self, index: usize, retreat: &mut Retreat) -> WayId {
        let note = self.notes[index];
        let transition = self.automaton.transition(note.transition);
        if transition.above.is_some() {
            // If no join has said which thread below it was, only one is left.
            let only = || self.automaton.thread_below(transition.to, retreat.thread);
            retreat.thread = retreat.below.pop().unwrap_or_else(only);
        }
        let id = WayId(transition.first_way.0 + u32::from(retreat.thread));
        retreat.pass(self.automaton.way(id));
        id
    }

    fn gather(&mut self, mut next: u32, decisions: &mut Vec<Decision>) -> Result<(), TooComplex> {
        let mut retreat = core::mem::take(&mut self.retreats[0]);
        retreat.thread = 0;
        retreat.below.clear();
        for index in (0..self.notes.len()).rev() {
            let (way, at) =
                (self.automaton.way(self.step_back(index, &mut retreat)), self.notes[index].at);
            for &edge in self.automaton.decisions(way).iter().rev() {
                decisions.try_push(Decision { edge, at, next })?;
            }
            next = at;
        }
        decisions.reverse();
        self.retreats[0] = retreat;
        Ok(())
    }

    /// The copy of the coming transition that has only the best way to each thread.
    #[inline(never)]
    fn pick_ways(&mut self, tables: &Tables, id: TransitionId) -> Result<TransitionId, Setback> {
        if let Some(picked) = self.automaton.recall_picks(history(id, &self.notes)) {
            return Ok(picked);
        }
        let Transition { first_way, to, .. } = *self.automaton.transition(id);
        let mut longest = 1;
        self.picked.clear();
        for mut best in (first_way.index()..).take(self.automaton.width(to)).map(WayId::new) {
            let mut rival = self.automaton.way(best).rival;
            while let Some(way) = rival {
                if self.compare(tables, [way, best])? == Ordering::Less {
                    best = way;
                }
                longest = longest.max(self.paths[0].len());
                rival = self.automaton.way(way).rival;
            }
            self.picked.try_push(best)?;
        }
        let picked = self.automaton.without_rivals(id, &self.picked)?;
        if self.is_full(tables) {
            return Err(Setback::GaveUp);
        }
        if longest <= LONGEST_HISTORY {
            let history = Vec::from_iter(history(id, &self.notes).take(longest));
            self.automaton.remember_picks(&history, picked)?;
        }
        Ok(picked)
    }

    /// Compares the parses that end by two ways to one thread, as `#[ordered]` does.
    fn compare(&mut self, tables: &Tables, ways: [WayId; 2]) -> Result<Ordering, Setback> {
        let mut retreats = core::mem::take(&mut self.retreats);
        for (side, way) in ways.into_iter().enumerate() {
            retreats[side].below.clear();
            retreats[side].pass(self.automaton.way(way));
            self.paths[side].clear();
            self.paths[side].push(way);
        }
        // Both have one root, so they are one thread by the start of their layer.
        let mut index = self.notes.len();
        while retreats[0] != retreats[1] {
            index -= 1;
            for (side, retreat) in retreats.iter_mut().enumerate() {
                let way = self.step_back(index, retreat);
                self.paths[side].try_push(way)?;
            }
        }
        let mut ordering = self.compare_paths(tables)?;
        // If that needs subtrees from before they parted, it looks twice as far back, within the layer.
        while ordering.is_none() {
            let length = self.paths[0].len();
            for _ in 0..length {
                let Some(before) = index.checked_sub(1) else { break };
                let transition = self.automaton.transition(self.notes[before].transition);
                if transition.above.is_some() && retreats[0].below.is_empty() {
                    break;
                }
                let way = self.step_back(before, &mut retreats[0]);
                self.paths.iter_mut().for_each(|path| path.push(way));
                index = before;
            }
            if self.paths[0].len() == length {
                return Err(if index == 0 { Setback::LacksHistory } else { Setback::GaveUp });
            }
            ordering = self.compare_paths(tables)?;
        }
        self.retreats = retreats;
        self.steps_back += self.paths[0].len();
        match ordering {
            Some(ordering)
                if self.steps_back <= STEPS_PER_NOTE * self.notes.len() + SPARE_STEPS =>
            {
                Ok(ordering)
            }
            _ => Err(Setback::GaveUp),
        }
    }

    /// The usual case, which needs no trees: all that differs lies within one node, whose alternatives
    /// differ. `f(x)` as a call and as a conversion are both one `primary`.
    fn compare_last_nodes(&self, tables: &Tables) -> Option<Ordering> {
        let way = |side: usize, index: usize| self.automaton.way(self.paths[side][index]);
        let events = |index: usize| [0, 1].map(|side| self.automaton.events(way(side, index)));
        // The paths run backwards, and differ only from the way `last` to the way `first`.
        let differs = |&index: &usize| events(index)[0] != events(index)[1];
        let Some(last) = (0..self.paths[0].len()).find(differs) else {
            return Some(Ordering::Equal);
        };
        let first = (last + 1..self.paths[0].len()).rfind(differs)?;

        let [mut a, mut b] = events(last);
        while let ([before_a @ .., x], [before_b @ .., y]) = (a, b)
            && x == y
        {
            (a, b) = (before_a, before_b);
        }
        let place = |events: &[Event]| match *events.last()? {
            Event::Reduce(production) => tables.outline(production).visits()[0],
            _ => None,
        };
        let ordering = Some(place(a)?.cmp(&place(b)?)).filter(|it| it.is_ne())?;

        let [first_a, first_b] = events(first);
        let common = first_a.iter().zip(first_b).take_while(|(x, y)| x == y).count();
        for (side, ending, start) in [(0, a, &first_a[common..]), (1, b, &first_b[common..])] {
            // Going back from that node: how many subtrees within it are not yet accounted for.
            let mut open = Growth::of(tables, ending).undo(1)?;
            for index in last + 1..first {
                open = way(side, index).growth.undo(open)?;
            }
            Growth::of(tables, start).undo(open)?;
        }
        Some(ordering)
    }

    /// `None` if it depends on what came before the paths.
    fn compare_paths(&mut self, tables: &Tables) -> Result<Option<Ordering>, TooComplex> {
        if let Some(ordering) = self.compare_last_nodes(tables) {
            return Ok(Some(ordering));
        }
        let mut stacks = [Pending::NONE; 2];
        self.subtrees.clear();
        for (path, stack) in self.paths.iter().zip(&mut stacks) {
            for &way in path.iter().rev() {
                self.subtrees.apply(
                    tables,
                    stack,
                    self.automaton.events(self.automaton.way(way)),
                )?;
            }
        }
        self.steps_back += self.subtrees.steps;
        self.subtrees.compare(tables, stacks)
    }
}

/// The `coming` transition, and then those that were made, the latest first.
fn history(coming: TransitionId, notes: &[Note]) -> impl Iterator<Item = TransitionId> {
    [coming].into_iter().chain(notes.iter().rev().map(|note| note.transition))
}

impl Retreat {
    #[inline(always)]
    fn pass(&mut self, way: &Way) {
        self.thread = way.from;
        self.below.extend(way.below);
    }
}
