//! Following every reading at once, one position (a column) at a time.
//!
//! Readings that call the same function at the same place share a frame, and readings that reach
//! the same state in the same frame share an item. So the work is at most cubic, and left recursion
//! needs no special care.

use alloc::vec::Vec;

use super::context::Context;
use super::index::Index;
use super::{Halt, Reading, Source};
use crate::tables::{EdgeIndex, Instruction, Tables};

pub(crate) type ItemId = u32;

/// No item, link, frame or edge.
pub(crate) const NONE: u32 = u32::MAX;

/// One way to reach an item: by `edge` from the item `from`.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// `NONE` for the first item of a frame.
    pub from: ItemId,
    /// `NONE` for a return into the context.
    pub edge: u32,
    /// For a call, the callee's finished item; for a token, its reading; for an avoided edge, the
    /// reading that counts against it. Otherwise `NONE`.
    pub child: u32,
    /// The item's next link, in `Chart::links`.
    pub next: u32,
}

impl Link {
    pub(super) fn new(from: ItemId, edge: u32, child: u32) -> Self {
        Self { from, edge, child, next: NONE }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Item {
    /// `NONE - exit` if the frame's function has finished.
    pub state: u32,
    pub frame: u32,
    /// The first reading of the token that comes next.
    pub next: u32,
    pub link: Link,
}

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub kind: FrameKind,
    /// The latest item that finished by the first exit.
    pub(super) done: ItemId,
}

#[derive(Clone, Copy)]
pub(crate) enum FrameKind {
    /// A call that was under way before the engine started, with `depth` calls around it.
    Outer { depth: u32, parent: u32 },
    /// `start` is the frame's first item. It is `shared` if it or any frame around it has several
    /// callers.
    Called { function: u32, start: ItemId, callers: u32, shared: bool },
}

#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub item: ItemId,
    pub edge: u32,
    pub state: u32,
    pub frame: u32,
    pub next: u32,
}

/// A reading that has taken a token, and goes on at `at`.
#[derive(Clone, Copy)]
pub(super) struct Waiting {
    pub at: usize,
    pub state: u32,
    pub frame: u32,
    pub link: Link,
}

pub(crate) struct Chart {
    pub tables: &'static Tables,
    pub items: Vec<Item>,
    pub links: Vec<Link>,
    pub frames: Vec<Frame>,
    pub readings: Vec<Reading>,
    pub(super) callers: Vec<Caller>,
    pub(super) waiting: Vec<Waiting>,
    /// The readings with which the current column began.
    pub(super) seeds: Vec<Waiting>,
    /// Whether any token was read in other than the best way.
    pub has_rereadings: bool,
    /// The outermost function's finished item, at the end of the input.
    pub(super) accepted: Option<ItemId>,
    /// The items of the current column that finished by a later exit.
    pub(super) exits: Vec<ItemId>,
    pub(super) index: Index,
    /// The frame last made for each function.
    pub(super) latest_frame: Vec<u32>,
    pub(super) first_item: ItemId,
    pub(super) first_frame: usize,
    pub(super) first_reading: usize,
}

impl Chart {
    pub fn new(tables: &'static Tables) -> Self {
        Self {
            tables,
            items: Vec::new(),
            links: Vec::new(),
            frames: Vec::new(),
            readings: Vec::new(),
            callers: Vec::new(),
            waiting: Vec::new(),
            seeds: Vec::new(),
            has_rereadings: false,
            accepted: None,
            exits: Vec::new(),
            index: Index::new(tables.states.len()),
            latest_frame: alloc::vec![NONE; tables.starts.len()],
            first_item: 0,
            first_frame: 0,
            first_reading: 0,
        }
    }

    /// Forgets everything, and waits in `state` at `at`, inside the whole of `context`.
    pub(super) fn restart(&mut self, context: &Context, state: u32, at: usize) {
        self.index.forget(self.items.len());
        self.items.clear();
        self.links.clear();
        self.frames.clear();
        self.readings.clear();
        self.callers.clear();
        self.waiting.clear();
        self.accepted = None;
        let frame = self.outer_frame(context.calls.len() as u32);
        self.waiting.push(Waiting { at, state, frame, link: Link::new(NONE, NONE, NONE) });
    }

    /// Moves the readings at the earliest position on by one token.
    pub(super) fn advance(
        &mut self,
        context: &Context,
        source: &mut dyn Source,
    ) -> Result<(), Halt> {
        let at = self.waiting.iter().map(|waiting| waiting.at).min().ok_or(Halt::Rejected)?;
        self.seeds.clear();
        if self.waiting.iter().all(|waiting| waiting.at == at) {
            core::mem::swap(&mut self.seeds, &mut self.waiting);
        } else {
            self.seeds.extend(self.waiting.extract_if(.., |waiting| waiting.at == at));
        }
        self.first_reading = self.readings.len();
        source.read(at, &mut self.readings);
        self.has_rereadings |= self.readings.len() > self.first_reading + 1;
        self.fill_column(context, source)
    }

    /// Whether the latest column's readings could have taken `token`.
    pub(super) fn could_take(
        &mut self,
        context: &Context,
        source: &mut dyn Source,
        token: u16,
    ) -> Result<bool, Halt> {
        self.first_reading = self.readings.len();
        self.readings.push(Reading { token, ..Reading::default() });
        self.fill_column(context, source)?;
        Ok(self.waiting.drain(..).len() > 0 || self.accepted.take().is_some())
    }

    /// The one reading that is left, if it has one stack.
    pub(super) fn survivor(&self) -> Option<Waiting> {
        match self.waiting[..] {
            [only] if !self.is_shared(only.frame) => Some(only),
            _ => None,
        }
    }

    /// The calls that lead from an outer frame to `frame`, the innermost first.
    pub(super) fn open_calls(&self, frame: u32) -> impl Iterator<Item = Caller> {
        let caller = |frame: u32| match self.frames[frame as usize].kind {
            FrameKind::Called { callers, .. } => Some(self.callers[callers as usize]),
            FrameKind::Outer { .. } => None,
        };
        core::iter::successors(caller(frame), move |call| caller(call.frame))
    }

    /// Every link of `item`.
    pub fn links_of(&self, item: ItemId) -> impl Iterator<Item = Link> {
        core::iter::successors(Some(self.items[item as usize].link), |link| {
            self.links.get(link.next as usize).copied()
        })
    }

    /// The finished item of the link's callee, if it is a call.
    #[inline]
    pub fn callee(&self, link: Link) -> Option<ItemId> {
        (link.child != NONE
            && matches!(self.tables.instruction(EdgeIndex(link.edge)), Instruction::Call(_)))
        .then_some(link.child)
    }

    /// The items that `root` is built from, itself included, each after all of its own parts.
    pub fn bottom_up(&self, roots: impl Iterator<Item = ItemId>) -> Vec<ItemId> {
        let (mut order, mut entered) = (Vec::new(), alloc::vec![false; self.items.len()]);
        // An item, and which of its links to look at next.
        let mut path: Vec<(ItemId, Option<Link>)> = Vec::new();
        for root in roots {
            let mut next = Some(root).filter(|&root| !entered[root as usize]);
            loop {
                if let Some(item) = next {
                    entered[item as usize] = true;
                    path.push((item, Some(self.items[item as usize].link)));
                }
                let Some((item, pending)) = path.last_mut() else {
                    break;
                };
                let is_new = |&part: &ItemId| part != NONE && !entered[part as usize];
                next = pending.and_then(|link| {
                    Some(link.from).filter(is_new).or(self.callee(link).filter(is_new))
                });
                match (next, *pending) {
                    (Some(_), _) => {}
                    (None, Some(link)) => *pending = self.links.get(link.next as usize).copied(),
                    (None, None) => {
                        order.push(*item);
                        path.pop();
                    }
                }
            }
        }
        order
    }

    pub(super) fn is_shared(&self, frame: u32) -> bool {
        matches!(self.frames[frame as usize].kind, FrameKind::Called { shared: true, .. })
    }

    pub(super) fn outer_frame(&mut self, depth: u32) -> u32 {
        self.frames.push(Frame { kind: FrameKind::Outer { depth, parent: NONE }, done: NONE });
        self.frames.len() as u32 - 1
    }
}
