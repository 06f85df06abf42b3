//! What lies ahead of a cursor, for comparing cursors and for finishing a sentence.
//!
//! A cursor's *fingerprint* is the same as another's if both have the same stacks, and so the same
//! future. Its *distance* is the cost of the cheapest tokens that would end the sentence: 3 after
//! `((`, for `e = "x" | "(" e ")"`. That ignores what the next token may forbid.
//!
//! Both are remembered by frame, so each frame that is asked about must be pinned.

use alloc::vec::Vec;

use super::costs::{Costs, UNREACHABLE, exit_count, state_costs};
use crate::engine::{ACCEPTED, ACCEPTING, CallStack, Caller, Cursor, Engine, FrameId, RETURNING};
use crate::tables::{EdgeIndex, ExitIndex, Instruction, StateFlags, StateIndex, Tables};

/// A value for each frame, which is worked out from those of the frames below it.
struct ByFrame<T> {
    values: Vec<Known<T>>,
    todo: Vec<FrameId>,
}

#[derive(Clone, Copy)]
enum Known<T> {
    No,
    /// It waits for the frames below. A left-recursive frame is among those itself.
    Soon,
    Yes(T),
}

impl<T: Copy> ByFrame<T> {
    fn new(root: T) -> Self {
        Self { values: alloc::vec![Known::Yes(root)], todo: Vec::new() }
    }

    fn get(&self, frame: FrameId) -> Option<T> {
        match self.values[frame.index()] {
            Known::Yes(value) => Some(value),
            Known::No | Known::Soon => None,
        }
    }

    fn work_out(
        &mut self,
        stack: &CallStack,
        frame: FrameId,
        mut value: impl FnMut(&Self, FrameId) -> T,
    ) -> T {
        if let Some(&Known::Yes(known)) = self.values.get(frame.index()) {
            return known;
        }
        self.values.resize(self.values.len().max(stack.top().index() + 1), Known::No);
        self.todo.push(frame);
        while let Some(&frame) = self.todo.last() {
            match self.values[frame.index()] {
                Known::No => {
                    self.values[frame.index()] = Known::Soon;
                    let below = stack.callers_of(frame).map(|caller| caller.frame);
                    self.todo.extend(
                        below.filter(|below| matches!(self.values[below.index()], Known::No)),
                    );
                }
                Known::Soon => self.values[frame.index()] = Known::Yes(value(self, frame)),
                Known::Yes(_) => _ = self.todo.pop(),
            }
        }
        self.get(frame).expect("it was just worked out")
    }
}

fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243F_6A88_85A3_08D3) * u128::from(b ^ 0x9E37_79B9_7F4A_7C15);
    (product >> 64) as u64 ^ product as u64
}

/// A range of `Outlook::exit_costs`.
type ExitRange = (u32, u32);

pub(super) struct Outlook {
    fingerprints: ByFrame<u64>,
    state_costs: Vec<Costs>,
    /// For each frame, the distance after it has returned by each exit.
    frame_costs: ByFrame<ExitRange>,
    exit_costs: Vec<u32>,
    /// For each token, the set of those that can follow it somewhere, in `words` words.
    followers: Vec<u32>,
    words: usize,
}

impl Outlook {
    pub fn new(tables: &Tables, cost_of: &dyn Fn(u16) -> u32) -> Self {
        let words = tables.token_names.len() / 32 + 1;
        Self {
            followers: followers(tables, words),
            words,
            fingerprints: ByFrame::new(0),
            state_costs: state_costs(tables, cost_of),
            frame_costs: ByFrame::new((0, 1)),
            exit_costs: alloc::vec![0],
        }
    }

    pub fn may_follow(&self, token: u16, next: u16) -> bool {
        self.followers[usize::from(token) * self.words + usize::from(next / 32)] >> (next % 32) & 1
            == 1
    }

    /// Forgets the frames after `frame`, which are about to move.
    pub fn forget_after(&mut self, frame: FrameId) {
        let kept = frame.index() + 1;
        self.fingerprints.values.truncate(kept);
        self.frame_costs.values.truncate(kept);
    }

    pub fn fingerprint(&mut self, engine: &Engine, cursor: &Cursor) -> u64 {
        let of_frame = |known: &ByFrame<u64>, frame| {
            let of_caller = |caller: Caller| {
                // A left-recursive frame is among its own callers, so that caller has no fingerprint
                // yet. Its id is used instead: such stacks then never count as equal, which is safe.
                mix(
                    caller.resume.0.into(),
                    known.get(caller.frame).unwrap_or(caller.frame.0.into()),
                )
            };
            engine.stack.callers_of(frame).map(of_caller).fold(0, u64::wrapping_add)
        };
        let tables = engine.moves.tables;
        cursor.heads.iter().filter(|head| head.state != ACCEPTED).fold(0, |sum: u64, head| {
            let frame = self.fingerprints.work_out(&engine.stack, head.frame, of_frame);
            sum.wrapping_add(mix(
                mix(head.at as u64, next_choice(tables, head.state).0.into()),
                frame,
            ))
        })
    }

    pub fn distance(&mut self, engine: &Engine, cursor: &Cursor) -> u32 {
        let Self { state_costs, frame_costs, exit_costs, .. } = self;
        let tables = engine.moves.tables;
        let distance = |exit_costs: &[u32], state: StateIndex, (start, end): ExitRange| match state
        {
            ACCEPTING | ACCEPTED => 0,
            _ => {
                let costs = state_costs[state.index()]
                    .iter()
                    .zip(&exit_costs[start as usize..end as usize]);
                costs.map(|(own, below)| own.saturating_add(*below)).min().unwrap_or(UNREACHABLE)
            }
        };
        let mut least = UNREACHABLE;
        for head in &cursor.heads {
            let exits = frame_costs.work_out(&engine.stack, head.frame, |known, frame| {
                let first = exit_costs.len();
                for Caller { resume, frame, .. } in engine.stack.callers_of(frame) {
                    let Some(below) = known.get(frame) else { continue };
                    let count = match resume {
                        RETURNING => (below.1 - below.0) as usize,
                        ACCEPTING => 1,
                        _ => exit_count(tables, resume),
                    };
                    exit_costs.resize(exit_costs.len().max(first + count), UNREACHABLE);
                    for exit in 0..count {
                        let cost = match resume {
                            RETURNING => exit_costs[below.0 as usize + exit],
                            ACCEPTING => 0,
                            _ => distance(
                                exit_costs,
                                tables.resume(resume, ExitIndex::new(exit)),
                                below,
                            ),
                        };
                        exit_costs[first + exit] = exit_costs[first + exit].min(cost);
                    }
                }
                (first as u32, exit_costs.len() as u32)
            });
            least = least.min(distance(exit_costs, head.state, exits));
        }
        least
    }
}

/// Where `state` leads by steps that change no stack. Paths that differ only in those have one future.
fn next_choice(tables: &Tables, mut state: StateIndex) -> StateIndex {
    while tables.has(state, StateFlags::HAS_NO_CHOICE) {
        let edge = tables.edge(state, 0);
        match tables.instruction(edge) {
            Instruction::Reduce(_) | Instruction::Sink(_) | Instruction::Pass => {
                state = tables.target(edge)
            }
            _ => break,
        }
    }
    state
}

fn followers(tables: &Tables, words: usize) -> Vec<u32> {
    let mut followers = alloc::vec![0; tables.token_names.len() * words];
    for edge in (0..tables.edges.len()).map(EdgeIndex::new) {
        let Instruction::Token(token) = tables.instruction(edge) else { continue };
        for next in tables.edges_of(tables.target(edge)) {
            let known = followers[usize::from(token) * words..][..words].iter_mut();
            known.zip(tables.words(tables.lookahead(next))).for_each(|(word, more)| *word |= more);
        }
    }
    followers
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Record;
    use crate::engine::testing::{LetterSource, tables};
    use crate::tables::FunctionIndex;

    /// The fingerprint and the distance after each text.
    fn outlooks<const N: usize>(texts: [&str; N]) -> [(u64, u32); N] {
        let tables = tables(&["a|b|(A)|*+a"]);
        let (mut engine, mut outlook) =
            (Engine::new(tables, Record::Nothing), Outlook::new(tables, &|_| 1));
        let start = engine.start(FunctionIndex(0), 0);
        texts.map(|text| {
            let mut cursor = start.clone();
            engine.run(&mut cursor, &mut LetterSource(text.into()), text.len()).unwrap();
            engine.pin();
            (outlook.fingerprint(&engine, &cursor), outlook.distance(&engine, &cursor))
        })
    }

    #[test]
    fn the_distance_counts_the_tokens_still_needed() {
        assert_eq!(
            outlooks(["", "((", "((a", "((a)+", "a"]).map(|(_, distance)| distance),
            [1, 3, 2, 2, 0]
        );
    }

    #[test]
    fn cursors_with_the_same_stacks_have_the_same_fingerprint() {
        let [a, b, deeper] =
            outlooks(["((a)+", "(b+a+", "(((a+"]).map(|(fingerprint, _)| fingerprint);
        assert!(a == b && a != deeper);
    }
}
