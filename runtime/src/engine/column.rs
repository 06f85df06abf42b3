//! Filling one column of the chart: every step that the readings can make before the next token.

use alloc::vec::Vec;

use super::chart::{Caller, Chart, Frame, FrameKind, Item, ItemId, Link, NONE, Waiting};
use super::context::Context;
use super::{Halt, MOST_ENTRIES, Source};
use crate::tables::{END, ExitIndex, Instruction, SetIndex, StateFlags, StateIndex};

impl Chart {
    pub(super) fn fill_column(
        &mut self,
        context: &Context,
        source: &mut dyn Source,
    ) -> Result<(), Halt> {
        (self.first_item, self.first_frame) = (self.items.len() as ItemId, self.frames.len());
        self.exits.clear();
        self.index.open_column(self.first_item);
        for index in 0..self.seeds.len() {
            let seed = self.seeds[index];
            self.add(seed.state, seed.frame, seed.link);
        }
        let only_token = match self.readings[self.first_reading..] {
            [only] => Some(only.token),
            _ => None,
        };
        let mut id = self.first_item;
        while let Some(&Item { state, frame, .. }) = self.items.get(id as usize) {
            if self.items.len() + self.links.len() + self.callers.len() > MOST_ENTRIES {
                return Err(Halt::TooComplex);
            }
            match (state as usize) < self.tables.states.len() {
                false => self.resume_callers(context, id, frame),
                true => self.follow_edges(source, id, state, frame, only_token),
            }
            id += 1;
        }
        for frame in self.first_frame..self.frames.len() {
            if let FrameKind::Called { callers, .. } = self.frames[frame].kind {
                let caller = self.callers[callers as usize];
                let is_shared = caller.next != NONE || self.is_shared(caller.frame);
                if let FrameKind::Called { shared, .. } = &mut self.frames[frame].kind {
                    *shared = is_shared;
                }
            }
        }
        Ok(())
    }

    /// The first reading of the next token that is in `set`.
    #[inline]
    fn next_in(&self, set: SetIndex) -> Option<u32> {
        let mut readings = self.first_reading..self.readings.len();
        readings
            .find(|&index| self.tables.contains(set, self.readings[index].token))
            .map(|index| index as u32)
    }

    #[inline]
    fn follow_edges(
        &mut self,
        source: &mut dyn Source,
        id: ItemId,
        state: u32,
        frame: u32,
        only_token: Option<u16>,
    ) {
        let tables = self.tables;
        for edge in tables.edges_of(StateIndex(state)) {
            let reading = match only_token {
                Some(token) if tables.contains(tables.lookahead(edge), token) => {
                    self.first_reading as u32
                }
                Some(_) => continue,
                None => match self.next_in(tables.lookahead(edge)) {
                    Some(reading) => reading,
                    None => continue,
                },
            };
            let (state, link) = (tables.target(edge).0, Link::new(id, edge.0, NONE));
            match tables.instruction(edge) {
                Instruction::Token(_) => {
                    let at = self.readings[reading as usize].next;
                    self.waiting.push(Waiting {
                        at,
                        state,
                        frame,
                        link: Link { child: reading, ..link },
                    });
                }
                Instruction::Call(function) => self
                    .call(function.0, Caller { item: id, edge: edge.0, state, frame, next: NONE }),
                Instruction::Reduce(_)
                | Instruction::Sink(_)
                | Instruction::Pass
                | Instruction::Resume(_) => self.add(state, frame, link),
                Instruction::Test(test) => {
                    if source.holds(test, self.seeds[0].at) {
                        self.add(state, frame, link)
                    }
                }
                Instruction::Avoid(set) => {
                    let child = self.next_in(set).unwrap_or(NONE);
                    self.has_rereadings |= child != NONE;
                    self.add(state, frame, Link { child, ..link });
                }
                Instruction::Return(exit) => {
                    let known = self.finished(frame).find(|&done| self.exit_of(done) == exit);
                    match known {
                        Some(done) => self.add_link(done, link),
                        None if exit.0 == 0 => {
                            self.frames[frame as usize].done = self.push(NONE, frame, link)
                        }
                        None => {
                            let done = self.push(NONE - exit.0, frame, link);
                            self.exits.push(done);
                        }
                    }
                }
            }
        }
    }

    #[inline]
    fn finished(&self, frame: u32) -> impl Iterator<Item = ItemId> {
        let done = self.frames[frame as usize].done;
        let later = self
            .exits
            .iter()
            .copied()
            .filter(move |&done| self.items[done as usize].frame == frame);
        (done != NONE && done >= self.first_item).then_some(done).into_iter().chain(later)
    }

    fn exit_of(&self, done: ItemId) -> ExitIndex {
        ExitIndex(NONE - self.items[done as usize].state)
    }

    fn resume(&mut self, caller: Caller, done: ItemId) {
        let state = self.tables.resume(StateIndex(caller.state), self.exit_of(done));
        self.add(state.0, caller.frame, Link::new(caller.item, caller.edge, done));
    }

    #[inline]
    fn call(&mut self, function: u32, mut caller: Caller) {
        let (known, head) = (self.latest_frame[function as usize], self.callers.len() as u32);
        let frame =
            self.frames.get_mut(known as usize).filter(|_| known as usize >= self.first_frame);
        match frame.map(|frame| &mut frame.kind) {
            Some(FrameKind::Called { function: other, callers, .. }) if *other == function => {
                caller.next = core::mem::replace(callers, head);
                // If the callee matched nothing and has resumed its callers, this one was too late.
                for done in Vec::from_iter(self.finished(known).filter(|&done| done < caller.item))
                {
                    self.resume(caller, done);
                }
            }
            _ => {
                let frame = self.frames.len() as u32;
                let start = self.items.len() as ItemId;
                self.add(
                    self.tables.start(crate::tables::FunctionIndex(function)).0,
                    frame,
                    Link::new(NONE, NONE, NONE),
                );
                let kind = FrameKind::Called { function, start, callers: head, shared: false };
                self.frames.push(Frame { kind, done: NONE });
                self.latest_frame[function as usize] = frame;
            }
        }
        self.callers.push(caller);
    }

    #[inline]
    fn resume_callers(&mut self, context: &Context, done: ItemId, frame: u32) {
        match self.frames[frame as usize].kind {
            FrameKind::Called { mut callers, .. } => {
                while let Some(&caller) = self.callers.get(callers as usize) {
                    self.resume(caller, done);
                    callers = caller.next;
                }
            }
            FrameKind::Outer { depth: 0, .. } => {
                if self.readings[self.first_reading].token == END {
                    self.accepted = Some(done);
                }
            }
            FrameKind::Outer { depth, mut parent } => {
                let call = context.calls[depth as usize - 1];
                if parent == NONE {
                    parent = self.outer_frame(call.below);
                    self.frames[frame as usize].kind = FrameKind::Outer { depth, parent };
                }
                let state = self.tables.resume(StateIndex(call.state), self.exit_of(done));
                self.add(state.0, parent, Link::new(done, NONE, NONE));
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, state: u32, frame: u32, link: Link) {
        if self.tables.has(StateIndex(state), StateFlags::JOINS)
            && let Some(known) = self.index.find_or_claim(&self.items, state, frame)
        {
            return self.add_link(known, link);
        }
        self.push(state, frame, link);
    }

    #[inline(always)]
    fn push(&mut self, state: u32, frame: u32, link: Link) -> ItemId {
        self.items.push(Item { state, frame, next: self.first_reading as u32, link });
        self.items.len() as ItemId - 1
    }

    #[inline]
    fn add_link(&mut self, item: ItemId, link: Link) {
        let first = &mut self.items[item as usize].link;
        let next = core::mem::replace(&mut first.next, self.links.len() as u32);
        self.links.push(Link { next, ..link });
    }
}
