//! The fallback's steps, remembered.
//!
//! A *thread* is one parse of the text since the doubt: a state, and the calls that it has made since.
//! A *layer* is a set of threads. What a token does to a layer is worked out once, and is one look-up
//! from then on. So this is a finite automaton that is built as the input needs it.
//!
//! Nesting would make layers without end, so they are stacked. After an opening bracket the layer is
//! put aside, and a new one starts with a thread for each of its states: the *roots*. When a thread
//! needs a caller that its layer does not hold, that layer is *joined* with the one below, or with
//! the parser's next open call.
//!
//! ```text
//! s = a "!" | b "?";   a = "(" e ")";   b = "(" e ")";
//!
//! after "("    below: {in a, in b}     on top: {a's root, b's root}
//! after ")"    joined: {s after a, s after b}
//! ```
//!
//! Threads are ranked by the preference among trees, and of two that meet the better is kept. Under
//! `#[ordered]` the better may depend on the text before, and then both ways are kept for `scout` to
//! choose between.

use alloc::vec::Vec;
use core::cmp::Ordering;
use core::ops::Range;

use crate::engine::memory::{Grow, PairMap, TooComplex};
use crate::engine::moves::{Event, MoveEnd, MoveId, Moves, TokenClass};
use crate::engine::prefer::subtrees::{Pending, Subtrees};
use crate::engine::source::Reading;
use crate::engine::stack::{ACCEPTED, ACCEPTING, RETURNING};
use crate::tables::{EdgeIndex, Instruction, StateFlags, StateIndex, Tables, TestIndex, ids};

/// A layer may have so many threads, each with so many calls, and take so many moves to work out.
/// Past that, a graph of stacks is the better way to hold them.
const MOST_THREADS: usize = 256;
const MOST_CALLS: u32 = 128;
const MOST_MOVES: usize = 1 << 13;
/// How many states are looked at to tell whether one has just opened a bracket.
const MOST_ENCLOSED: usize = 64;

/// The state of a thread that stands for the worse threads which a wide layer has dropped. It takes
/// every token, so a doubt is settled only by a better thread that reaches the end of the input.
const DROPPED: StateIndex = RETURNING;

ids! {
    pub(super) LayerId;
    pub(super) TransitionId;
    pub(super) WayId;
    /// A layer before a token, or the same with the verdicts of some tests.
    pub(super) Situation;
    /// A stack of calls. Equal stacks have equal ids.
    CallsId;
}

const NO_CALLS: CallsId = CallsId(u32::MAX);
/// In the trie of copies: the bit of a root, and the key of a leaf.
const FIRST_PICKS: u32 = 1 << 31;
const NO_MORE_PICKS: u32 = u32::MAX;
/// The root of the trie of histories.
const NO_HISTORY: u32 = u32::MAX;
/// The situations from here on follow a test. Those below are layers.
const FIRST_TESTED: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Call {
    resume: StateIndex,
    below: CallsId,
    depth: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
struct Thread {
    state: StateIndex,
    calls: CallsId,
    /// The thread that it descends from, among the first of its layer.
    root: u16,
    /// The root that stands for it in the layer above.
    root_above: u16,
    /// Its places among the layer's threads, by rereadings and by turns.
    ranks: [u16; 2],
    /// Whether its root stands for just one parse.
    is_sole: bool,
}

struct Layer {
    threads: Range<usize>,
    /// The first word of the set of tokens that some thread can take.
    wanted: usize,
    /// The layer that starts on top of it, if it has opened a bracket.
    above: Option<LayerId>,
}

/// From one layer to the next, by a token or a join.
#[derive(Clone, Copy)]
pub(super) struct Transition {
    pub to: LayerId,
    /// The layer that starts on top of `to`, if one does.
    pub above: Option<LayerId>,
    /// The way to each thread of `to` follows from this one on.
    pub first_way: WayId,
    /// The readings that are taken, as bits.
    pub readings: u32,
    /// Whether one parse is left, which is then the first thread.
    pub is_settled: bool,
    pub is_accepted: bool,
    pub has_rivals: bool,
    pub has_dropped: bool,
}

/// How a thread comes from one of the layer before.
#[derive(Clone)]
pub(super) struct Way {
    pub from: u16,
    /// In a join, the thread of the lower layer.
    pub below: Option<u16>,
    /// Another way to the same thread.
    pub rival: Option<WayId>,
    decisions: Range<u32>,
    /// Those that build the tree, if the grammar is ordered.
    events: Range<u32>,
    pub growth: Growth,
}

/// What some events do to the height of the stack of subtrees.
#[derive(Clone, Copy, Default)]
pub(super) struct Growth {
    net: i32,
    /// How many of the subtrees on top afterwards hold all that the events made or moved.
    reach: i32,
}

impl Growth {
    pub fn of(tables: &Tables, events: &[Event]) -> Self {
        events.iter().fold(Self::default(), |Self { net, reach }, event| {
            let (taken, given) = match *event {
                Event::Shift(_) => (0, 1),
                Event::Reduce(production) => (tables.arity(production) as i32, 1),
                Event::Sink(count) => (count as i32 + 1, count as i32 + 1),
                Event::Decision(_) | Event::Rereading(_) => (0, 0),
            };
            Self { net: net - taken + given, reach: (reach - taken).max(0) + given }
        })
    }

    /// If the top `count` subtrees afterwards hold all that the events made: how many from before
    /// they hold.
    #[inline]
    pub fn undo(self, count: i32) -> Option<i32> {
        (self.reach <= count).then_some(count - self.net)
    }
}

/// What to do in a situation.
#[derive(Clone, Copy)]
pub(super) enum Action {
    Take(TransitionId),
    /// Ask the test, and look again with its verdict.
    Ask(TestIndex, Situation),
    /// Join the layer with what is below it, and look again.
    Join,
    Reject,
    /// The graph of stacks must settle this doubt.
    GiveUp,
}

impl Action {
    fn encode(self) -> [u32; 2] {
        match self {
            Self::Take(transition) => [0, transition.0],
            Self::Join => [1, 0],
            Self::Reject => [2, 0],
            Self::GiveUp => [3, 0],
            Self::Ask(test, then) => [then.0, test.0],
        }
    }

    #[inline(always)]
    fn decode([kind, argument]: [u32; 2]) -> Self {
        match kind {
            0 => Self::Take(TransitionId(argument)),
            1 => Self::Join,
            2 => Self::Reject,
            3 => Self::GiveUp,
            then => Self::Ask(TestIndex(argument), Situation(then)),
        }
    }
}

/// A thread of the next layer, before it is ranked.
struct Candidate {
    thread: Thread,
    from: u16,
    below: Option<u16>,
    events: Vec<Event>,
}

#[derive(Default)]
pub(super) struct Automaton {
    threads: Vec<Thread>,
    layers: Vec<Layer>,
    /// From a hash of its threads to a layer.
    layer_ids: PairMap,
    wanted: Vec<u32>,
    calls: Vec<Call>,
    call_ids: PairMap,
    /// From a situation and a class of tokens, or a verdict, to an action.
    actions: PairMap,
    tested: u32,
    /// From two layers to the action that joins them.
    joins: PairMap,
    /// From a layer and a caller's state to the layer with that call. The first layer of a doubt is
    /// the one that no layer has with the doubt's state.
    callers: PairMap,
    transitions: Vec<Transition>,
    ways: Vec<Way>,
    decisions: Vec<EdgeIndex>,
    events: Vec<Event>,
    /// A trie of the ways that were picked for a transition. Its leaves are the copies that take them.
    copies: PairMap,
    /// A trie of transitions, the latest first. A node has the copy that was picked, if that is known.
    histories: PairMap,
    subtrees: Subtrees,
}

impl Automaton {
    pub fn bytes(&self) -> usize {
        let maps = [&self.layer_ids, &self.call_ids, &self.actions, &self.joins, &self.callers];
        let layers = self.threads.bytes() + self.layers.bytes() + self.wanted.bytes();
        let ways = self.ways.bytes() + self.decisions.bytes() + self.events.bytes();
        let maps: usize = maps.iter().map(|map| map.bytes()).sum();
        let picks = self.copies.bytes() + self.histories.bytes();
        maps + layers + ways + picks + self.calls.bytes() + self.transitions.bytes()
    }

    #[inline(always)]
    pub fn transition(&self, id: TransitionId) -> &Transition {
        &self.transitions[id.index()]
    }

    #[inline(always)]
    pub fn way(&self, id: WayId) -> &Way {
        &self.ways[id.index()]
    }

    #[inline(always)]
    pub fn decisions(&self, way: &Way) -> &[EdgeIndex] {
        &self.decisions[way.decisions.start as usize..way.decisions.end as usize]
    }

    #[inline(always)]
    pub fn events(&self, way: &Way) -> &[Event] {
        &self.events[way.events.start as usize..way.events.end as usize]
    }

    fn threads(&self, layer: LayerId) -> &[Thread] {
        &self.threads[self.layers[layer.index()].threads.clone()]
    }

    pub fn width(&self, layer: LayerId) -> usize {
        self.layers[layer.index()].threads.len()
    }

    /// The first thread of `layer` for which `root` stands in the layer above.
    pub fn thread_below(&self, layer: LayerId, root: u16) -> u16 {
        let index = self.threads(layer).iter().position(|thread| thread.root_above == root);
        index.expect("each root stands for some thread") as u16
    }

    #[inline]
    pub fn wants(&self, layer: LayerId, token: u16) -> bool {
        let first = self.layers[layer.index()].wanted;
        self.wanted[first + usize::from(token / 32)] >> (token % 32) & 1 == 1
    }

    /// The copy of `id` with just the `picked` way to each thread.
    pub fn without_rivals(
        &mut self,
        id: TransitionId,
        picked: &[WayId],
    ) -> Result<TransitionId, TooComplex> {
        let old = *self.transition(id);
        // A way belongs to one transition, so the picks that differ from its first ways name the copy.
        let changed = (old.first_way.0..).zip(picked).filter(|(first, way)| *first != way.0);
        let mut node = old.first_way.0 | FIRST_PICKS;
        for (_, way) in changed {
            node = match self.copies.get([node, way.0]) {
                Some([longer, _]) => longer,
                None => {
                    let longer = self.copies.len() as u32;
                    self.copies.insert([node, way.0], [longer, 0])?;
                    longer
                }
            };
        }
        if let Some([copy, _]) = self.copies.get([node, NO_MORE_PICKS]) {
            return Ok(TransitionId(copy));
        }
        let first_way = WayId::new(self.ways.len());
        for &way in picked {
            self.ways.try_push(Way { rival: None, ..self.way(way).clone() })?;
        }
        let copy = self.transitions.try_push(Transition { first_way, has_rivals: false, ..old })?;
        self.copies.insert([node, NO_MORE_PICKS], [copy as u32, 0])?;
        Ok(TransitionId::new(copy))
    }

    /// What was picked for the first of `history` when it last came after the others, the latest first.
    #[inline]
    pub fn recall_picks(
        &self,
        history: impl Iterator<Item = TransitionId>,
    ) -> Option<TransitionId> {
        let mut node = NO_HISTORY;
        for transition in history {
            match self.histories.get([node, transition.0])? {
                [longer, NO_HISTORY] => node = longer,
                [_, picked] => return Some(TransitionId(picked)),
            }
        }
        None
    }

    /// Notes that no more than `history` has led to the picks of the transition `picked`.
    pub fn remember_picks(
        &mut self,
        history: &[TransitionId],
        picked: TransitionId,
    ) -> Result<(), TooComplex> {
        let mut node = NO_HISTORY;
        for (index, transition) in history.iter().enumerate() {
            let key = [node, transition.0];
            if self.histories.get(key).is_none() {
                let picked = if index + 1 == history.len() { picked.0 } else { NO_HISTORY };
                self.histories.insert(key, [self.histories.len() as u32, picked])?;
            }
            node = self.histories.get(key).map_or(NO_HISTORY, |[longer, _]| longer);
        }
        Ok(())
    }

    /// The layer of a doubt in `state`.
    #[inline]
    pub fn start(&mut self, tables: &Tables, state: StateIndex) -> Result<LayerId, TooComplex> {
        let key = [u32::MAX, state.0];
        if let Some([layer, _]) = self.callers.get(key) {
            return Ok(LayerId(layer));
        }
        let layer = self.intern(tables, &mut [root(state, 0, true)], false)?;
        self.callers.insert(key, [layer.0, 0])?;
        Ok(layer)
    }

    /// `layer` on top of a call of the parser's, which goes on in `resume`. The threads keep their
    /// order. `None` if one has too many calls.
    #[inline]
    pub fn with_caller(
        &mut self,
        tables: &Tables,
        layer: LayerId,
        resume: StateIndex,
    ) -> Result<Option<LayerId>, TooComplex> {
        match self.callers.get([layer.0, resume.0]) {
            Some([layer, _]) => Ok(Some(LayerId(layer))),
            None => self.add_caller(tables, layer, resume),
        }
    }

    #[cold]
    fn add_caller(
        &mut self,
        tables: &Tables,
        layer: LayerId,
        resume: StateIndex,
    ) -> Result<Option<LayerId>, TooComplex> {
        let (mut threads, caller) = (self.threads(layer).to_vec(), self.call(resume, NO_CALLS)?);
        for thread in threads.iter_mut().filter(|thread| thread.state != DROPPED) {
            thread.calls = self.stacked(thread.calls, caller)?;
        }
        if threads.iter().any(|thread| self.depth(thread.calls) > MOST_CALLS) {
            return Ok(None);
        }
        let joined = self.intern(tables, &mut threads, false)?;
        self.callers.insert([layer.0, resume.0], [joined.0, 0])?;
        Ok(Some(joined))
    }

    #[inline(always)]
    pub fn action(&self, situation: Situation, answer: u32) -> Option<Action> {
        self.actions.get([situation.0, answer]).map(Action::decode)
    }

    /// Works out what `layer` does before `readings`, given `verdicts`, and notes that under `key`.
    #[cold]
    pub fn add_action(
        &mut self,
        moves: &mut Moves,
        key: (Situation, u32),
        layer: LayerId,
        (class, readings): (TokenClass, &[Reading]),
        verdicts: &[(TestIndex, bool)],
    ) -> Result<Action, TooComplex> {
        let (mut candidates, mut taken) = (Vec::new(), 0);
        let mut shifted = |candidate, reading: Option<u16>| {
            taken |= reading.map_or(0, |reading| 1 << reading.min(31));
            candidates.push(candidate);
        };
        let action = match self.follow(moves, layer, (class, readings), verdicts, &mut shifted)? {
            Some(action) => action,
            None if taken >> 31 == 1 => Action::GiveUp,
            None => {
                let tables = moves.tables;
                let rereadings = |it: &Candidate| {
                    let new = it.events.iter().filter_map(|event| event.rereading());
                    (it.thread.ranks[0], Vec::from_iter(new))
                };
                let turns = |it: &Candidate| {
                    let new = it.events.iter().filter_map(|event| event.turn(tables));
                    (it.thread.ranks[1], Vec::from_iter(new.filter(|_| !tables.is_ordered())))
                };
                let ranks = [ranks(&candidates, rereadings), ranks(&candidates, turns)];
                self.add_transition(tables, candidates, ranks, Some(taken))?
            }
        };
        self.actions.insert([key.0.0, key.1], action.encode())?;
        Ok(action)
    }

    /// Follows every thread of `layer` in every way up to its next token, and shows each to `shifted`.
    /// Gives the action that must come first, if there is one.
    fn follow(
        &mut self,
        moves: &mut Moves,
        layer: LayerId,
        (class, readings): (TokenClass, &[Reading]),
        verdicts: &[(TestIndex, bool)],
        shifted: &mut dyn FnMut(Candidate, Option<u16>),
    ) -> Result<Option<Action>, TooComplex> {
        let (tables, mut budget) = (moves.tables, MOST_MOVES);
        // Each move to make, with the calls before it and the number of events before it.
        let (mut todo, mut events): (Vec<(MoveId, CallsId, usize)>, _) = (Vec::new(), Vec::new());
        for (from, thread) in (0..).zip(self.threads(layer).to_vec()) {
            if thread.state == ACCEPTED {
                // A better thread has taken text that this one skipped, and may yet die.
                return Ok(Some(Action::GiveUp));
            }
            if thread.state == DROPPED {
                shifted(Candidate { thread, from, below: None, events: Vec::new() }, None);
                continue;
            }
            todo.extend(moves.of(thread.state, class, readings)?.map(|id| (id, thread.calls, 0)));
            while let Some((id, mut calls, before)) = todo.pop() {
                events.truncate(before);
                events.extend_from_slice(moves.events(id));
                let state = match moves.end(id) {
                    MoveEnd::Shift { reading, to } => {
                        for &resume in moves.pushes(id) {
                            calls = self.call(resume, calls)?;
                        }
                        let thread = Thread { state: to, calls, ..thread };
                        let events = events.clone();
                        shifted(Candidate { thread, from, below: None, events }, Some(reading));
                        continue;
                    }
                    MoveEnd::Return(exit) => {
                        let Some(call) = self.calls.get(calls.index()) else {
                            return Ok(Some(Action::Join));
                        };
                        calls = call.below;
                        if call.resume == ACCEPTING {
                            ACCEPTING
                        } else {
                            tables.resume(call.resume, exit)
                        }
                    }
                    MoveEnd::Call { function, resume } => {
                        calls = self.call(resume, calls)?;
                        tables.start(function)
                    }
                    MoveEnd::Test { test, to } => match verdicts.iter().find(|it| it.0 == test) {
                        Some((_, true)) => to,
                        Some((_, false)) => continue,
                        None => {
                            self.tested += 1;
                            return Ok(Some(Action::Ask(
                                test,
                                Situation(FIRST_TESTED + self.tested),
                            )));
                        }
                    },
                    MoveEnd::Goto(to) => to,
                    MoveEnd::GreedyReturn => return Ok(Some(Action::GiveUp)),
                };
                // Left recursion that was kept would make calls here for ever.
                budget -= 1;
                if budget == 0 || self.depth(calls) > MOST_CALLS {
                    return Ok(Some(Action::GiveUp));
                }
                todo.extend(moves.of(state, class, readings)?.map(|id| (id, calls, events.len())));
            }
        }
        Ok(None)
    }

    /// The action that makes one layer of `upper` and the layer that it was started on.
    #[inline]
    pub fn join(
        &mut self,
        tables: &Tables,
        upper: LayerId,
        lower: LayerId,
    ) -> Result<Action, TooComplex> {
        match self.joins.get([upper.0, lower.0]) {
            Some(action) => Ok(Action::decode(action)),
            None => self.add_join(tables, upper, lower),
        }
    }

    #[cold]
    fn add_join(
        &mut self,
        tables: &Tables,
        upper: LayerId,
        lower: LayerId,
    ) -> Result<Action, TooComplex> {
        let (tops, bottoms) = (self.threads(upper).to_vec(), self.threads(lower).to_vec());
        let mut candidates = Vec::new();
        for (from, top) in (0..).zip(&tops) {
            for (below, bottom) in (0..).zip(&bottoms).filter(|it| it.1.root_above == top.root) {
                let calls = match top.state {
                    DROPPED => NO_CALLS,
                    _ => self.stacked(top.calls, bottom.calls)?,
                };
                let thread = Thread { state: top.state, calls, ..*bottom };
                candidates.push(Candidate { thread, from, below: Some(below), events: Vec::new() });
            }
        }
        // What the lower thread did came first, so it counts first.
        let ranks = [0, 1].map(|kind| {
            ranks(&candidates, |it| (it.thread.ranks[kind], tops[usize::from(it.from)].ranks[kind]))
        });
        let action = self.add_transition(tables, candidates, ranks, None)?;
        self.joins.insert([upper.0, lower.0], action.encode())?;
        Ok(action)
    }

    /// The action that leads to the best of `candidates`. A join takes no `readings`.
    fn add_transition(
        &mut self,
        tables: &Tables,
        mut candidates: Vec<Candidate>,
        [rereadings, turns]: [Vec<u16>; 2],
        readings: Option<u32>,
    ) -> Result<Action, TooComplex> {
        for (index, candidate) in candidates.iter_mut().enumerate() {
            candidate.thread.ranks = [rereadings[index], turns[index]];
        }
        let groups = self.group(tables, candidates)?;
        let mut threads = Vec::from_iter(groups.iter().map(|group| group[0].thread));
        if threads.is_empty() {
            return Ok(Action::Reject);
        }
        if threads.len() > MOST_THREADS
            || threads.iter().all(|thread| thread.state == DROPPED)
            || threads.iter().any(|thread| self.is_unfit(tables, thread))
        {
            return Ok(Action::GiveUp);
        }
        // Only the order of the ranks matters, and layers that agree on it are one.
        for kind in 0..2 {
            let dense = ranks(&threads, |thread| thread.ranks[kind]);
            threads.iter_mut().zip(dense).for_each(|(thread, rank)| thread.ranks[kind] = rank);
        }
        let to = self.intern(tables, &mut threads, true)?;

        // The first way to each thread comes first, and then their rivals.
        let first_way = WayId::new(self.ways.len());
        groups.iter().try_for_each(|group| self.add_way(tables, &group[0]))?;
        for (index, group) in groups.iter().enumerate() {
            let mut last = first_way.index() + index;
            for rival in &group[1..] {
                self.ways[last].rival = Some(WayId::new(self.ways.len()));
                last = self.ways.len();
                self.add_way(tables, rival)?;
            }
        }
        let is_accepted = threads[0].state == ACCEPTED;
        let transition = Transition {
            to,
            above: self.layers[to.index()].above.filter(|_| readings.is_some()),
            first_way,
            readings: readings.unwrap_or(0),
            is_settled: is_accepted || matches!(threads[..], [Thread { is_sole: true, .. }]),
            is_accepted,
            has_rivals: groups.iter().any(|group| group.len() > 1),
            has_dropped: threads.iter().any(|thread| thread.state == DROPPED),
        };
        Ok(Action::Take(TransitionId::new(self.transitions.try_push(transition)?)))
    }

    /// Whether a thread has too many calls, or is in a greedy one. The parses of a greedy call find
    /// each other by its frame, which threads do not have.
    fn is_unfit(&self, tables: &Tables, thread: &Thread) -> bool {
        let is_greedy = |state| state < RETURNING && tables.has(state, StateFlags::GREEDY);
        let call = |calls: CallsId| self.calls.get(calls.index());
        let mut calls = core::iter::successors(call(thread.calls), |last| call(last.below));
        self.depth(thread.calls) > MOST_CALLS
            || is_greedy(thread.state)
            || calls.any(|call| is_greedy(call.resume))
    }

    /// For each thread of the next layer, in order, the candidates that may be the best way to it.
    fn group(
        &mut self,
        tables: &Tables,
        mut candidates: Vec<Candidate>,
    ) -> Result<Vec<Vec<Candidate>>, TooComplex> {
        let place = |it: &Thread| (it.state, it.calls);
        let order = |it: &Thread| (it.root, it.ranks, it.state != DROPPED, place(it));
        candidates.sort_unstable_by_key(|it| (order(&it.thread), it.from, it.below));
        let (mut groups, mut first_of_root): (Vec<Vec<Candidate>>, _) = (Vec::new(), 0);
        for mut candidate in candidates {
            let (thread, last) = (&mut candidate.thread, groups.last().map(|it| it[0].thread));
            match last {
                Some(last) if last.root != thread.root => first_of_root = groups.len(),
                Some(last) if last.state == DROPPED => continue,
                _ => {}
            }
            let is_wide = groups.len() - first_of_root >= tables.limits.beam_width;
            match groups[first_of_root..]
                .iter_mut()
                .find(|it| place(&it[0].thread) == place(thread))
            {
                Some(met) if tables.is_ordered() && met[0].thread.ranks == thread.ranks => {
                    self.add_rival(tables, met, candidate)?;
                }
                Some(_) => {}
                None => {
                    // A thread may be dropped only if it is worse than all that are kept.
                    if is_wide
                        && !tables.is_ordered()
                        && last.is_some_and(|it| it.ranks < thread.ranks)
                    {
                        (thread.state, thread.calls) = (DROPPED, NO_CALLS);
                    }
                    groups.try_push(alloc::vec![candidate])?;
                }
            }
        }
        Ok(groups)
    }

    /// Two ways from one thread can often be compared here, once and for all.
    fn add_rival(
        &mut self,
        tables: &Tables,
        rivals: &mut Vec<Candidate>,
        new: Candidate,
    ) -> Result<(), TooComplex> {
        for old in rivals.iter_mut().filter(|it| (it.from, it.below) == (new.from, new.below)) {
            let mut stacks = [Pending::NONE; 2];
            self.subtrees.clear();
            self.subtrees.apply(tables, &mut stacks[0], &new.events)?;
            self.subtrees.apply(tables, &mut stacks[1], &old.events)?;
            if let Some(ordering) = self.subtrees.compare(tables, stacks)? {
                if ordering == Ordering::Less {
                    *old = new;
                }
                return Ok(());
            }
        }
        rivals.try_push(new).map(drop)
    }

    fn add_way(&mut self, tables: &Tables, candidate: &Candidate) -> Result<(), TooComplex> {
        let (first_decision, first_event) = (self.decisions.len() as u32, self.events.len() as u32);
        for &event in &candidate.events {
            match event {
                Event::Decision(edge) => _ = self.decisions.try_push(edge)?,
                Event::Rereading(_) => {}
                _ if tables.is_ordered() => _ = self.events.try_push(event)?,
                _ => {}
            }
        }
        self.ways.try_push(Way {
            from: candidate.from,
            below: candidate.below,
            rival: None,
            decisions: first_decision..self.decisions.len() as u32,
            events: first_event..self.events.len() as u32,
            growth: Growth::of(tables, &self.events[first_event as usize..]),
        })?;
        Ok(())
    }

    /// The layer of these threads. If it `may_open`, it also gets its layer above.
    fn intern(
        &mut self,
        tables: &Tables,
        threads: &mut [Thread],
        may_open: bool,
    ) -> Result<LayerId, TooComplex> {
        let (mut roots, mut hash): (Vec<Thread>, u64) = (Vec::new(), 0);
        for thread in threads.iter_mut() {
            let index = roots.iter().position(|root| root.state == thread.state);
            thread.root_above = index.unwrap_or(roots.len()) as u16;
            match index {
                Some(index) => roots[index].is_sole = false,
                None => roots.push(root(thread.state, thread.root_above, thread.is_sole)),
            }
            let [rereadings, turns] = thread.ranks.map(u32::from);
            let marks = u32::from(thread.root) << 1 | u32::from(thread.is_sole);
            for word in [thread.state.0, thread.calls.0, marks, rereadings << 16 | turns] {
                hash = (hash.rotate_left(23) ^ u64::from(word)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            }
        }
        let key = [(hash >> 32) as u32, hash as u32];
        let known = self.layer_ids.get(key).map(|[id, _]| LayerId(id));
        let id = match known.filter(|&id| self.threads(id) == threads) {
            Some(id) => id,
            None => self.add_layer(tables, threads)?,
        };
        if known.is_none() {
            self.layer_ids.insert(key, [id.0, 0])?;
        }
        if may_open
            && self.layers[id.index()].above.is_none()
            && roots.iter().any(|root| has_opened(tables, root.state))
        {
            self.layers[id.index()].above = Some(self.intern(tables, &mut roots, false)?);
        }
        Ok(id)
    }

    fn add_layer(&mut self, tables: &Tables, threads: &[Thread]) -> Result<LayerId, TooComplex> {
        let (first, wanted) = (self.threads.len(), self.wanted.len());
        threads.iter().try_for_each(|&thread| self.threads.try_push(thread).map(drop))?;
        self.wanted.resize(wanted + tables.token_names.len() / 32 + 1, 0);
        let states = threads.iter().map(|thread| thread.state).filter(|&state| state < DROPPED);
        for edge in states.flat_map(|state| tables.edges_of(state)) {
            let words = self.wanted[wanted..].iter_mut().zip(tables.words(tables.lookahead(edge)));
            words.for_each(|(word, more)| *word |= more);
        }
        let layer = Layer { threads: first..self.threads.len(), wanted, above: None };
        self.layers.try_push(layer).map(LayerId::new)
    }

    fn depth(&self, calls: CallsId) -> u32 {
        self.calls.get(calls.index()).map_or(0, |call| call.depth)
    }

    fn call(&mut self, resume: StateIndex, below: CallsId) -> Result<CallsId, TooComplex> {
        if let Some([id, _]) = self.call_ids.get([resume.0, below.0]) {
            return Ok(CallsId(id));
        }
        let id = self.calls.try_push(Call { resume, below, depth: self.depth(below) + 1 })?;
        self.call_ids.insert([resume.0, below.0], [id as u32, 0])?;
        Ok(CallsId::new(id))
    }

    /// The calls of `upper` on top of those of `lower`.
    fn stacked(&mut self, upper: CallsId, lower: CallsId) -> Result<CallsId, TooComplex> {
        let call = |calls: CallsId| self.calls.get(calls.index()).copied();
        let calls = Vec::from_iter(core::iter::successors(call(upper), |last| call(last.below)));
        calls.iter().rev().try_fold(lower, |below, call| self.call(call.resume, below))
    }
}

fn root(state: StateIndex, root: u16, is_sole: bool) -> Thread {
    Thread { state, calls: NO_CALLS, root, root_above: 0, ranks: [0; 2], is_sole }
}

/// For each item, the number of different keys that are less than its own.
fn ranks<T, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> Vec<u16> {
    let (keys, mut sorted) = (Vec::from_iter(items.iter().map(key)), Vec::new());
    for key in &keys {
        if let Err(place) = sorted.binary_search(&key) {
            sorted.insert(place, key);
        }
    }
    keys.iter().map(|key| sorted.partition_point(|&other| other < key) as u16).collect()
}

/// Whether `state` is like that after the `(` of `"(" e ")"`: its function may make a call, and must
/// take a token of its own before it returns. This is only a guess at where a new layer pays.
fn has_opened(tables: &Tables, state: StateIndex) -> bool {
    let mut reached = Vec::from_iter((state < DROPPED).then_some(state));
    let (mut done, mut makes_call) = (0, false);
    while let Some(&from) = reached.get(done).filter(|_| done < MOST_ENCLOSED) {
        for edge in tables.edges_of(from) {
            match tables.instruction(edge) {
                Instruction::Token(_) => continue,
                Instruction::Return(_) => return false,
                Instruction::Call(_) => makes_call = true,
                _ => {}
            }
            let to = tables.target(edge);
            reached.extend((!reached.contains(&to)).then_some(to));
        }
        done += 1;
    }
    makes_call
}
