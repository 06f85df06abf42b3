//! Finishing a sentence.
//!
//! Takes a cursor. Gives few tokens that end its sentence: `"x" ")" ")"` after `((`, for
//! `e = "x" | "(" e ")"`. It always tries the token that leaves the least distance, and has to turn
//! back only where a test or a greedy rule forbids that way.

use alloc::collections::{BTreeSet, BinaryHeap};
use alloc::vec::Vec;
use core::cmp::Reverse;

use super::costs::UNREACHABLE;
use super::explorer::{Explorer, FORBIDDEN_COST};
use crate::engine::{Cursor, Progress, TooComplex};

/// The most cursors that are tried since the last one that came closer than any before.
const MOST_DETOURS: usize = 200;

/// A cursor, and the supplied token that led to it from an earlier attempt.
struct Attempt {
    cursor: Cursor,
    step: Option<(usize, u16)>,
    /// The least distance on the way here, and the number of tokens since.
    least: u32,
    strayed: u32,
}

/// The tokens after which `cursor` accepts the input, if it then passes over all up to the position
/// `end`. There is at least one, unless the list `may_be_empty`.
pub(super) fn ending(
    explorer: &mut Explorer,
    cursor: &Cursor,
    end: usize,
    may_be_empty: bool,
) -> Result<Option<Vec<u16>>, TooComplex> {
    let first = Attempt { cursor: cursor.clone(), step: None, least: UNREACHABLE, strayed: 0 };
    let mut attempts = alloc::vec![first];
    let (mut queue, mut seen) = (BinaryHeap::from([Reverse((0, 0))]), BTreeSet::new());
    let (mut closest, mut detours) = (UNREACHABLE, 0);
    while let Some(Reverse((_, index))) = queue.pop().filter(|_| detours < MOST_DETOURS) {
        let cursor = attempts[index].cursor.clone();
        let distance = explorer.distance(&cursor);
        // A distance of 0 ignores tests, so the end of the input has to be tried as well.
        let mut jumped = cursor.clone();
        jumped.jump(end);
        if distance == 0
            && (index > 0 || may_be_empty)
            && explorer.run(&mut jumped, usize::MAX)? == Progress::Accepted
        {
            let steps =
                core::iter::successors(attempts[index].step, |&(from, _)| attempts[from].step);
            let mut tokens: Vec<u16> = steps.map(|(_, token)| token).collect();
            tokens.reverse();
            return Ok(Some(tokens));
        }
        (closest, detours) =
            if distance < closest { (distance, 0) } else { (closest, detours + 1) };
        for (token, cursor) in explorer.successors(&cursor)? {
            let distance = explorer.distance(&cursor);
            if distance < FORBIDDEN_COST && seen.insert(explorer.fingerprint(&cursor)) {
                // Each token that brings the end no closer counts against its attempt. So a loop
                // that keeps the distance, such as a list, gives way to the other attempts in time.
                let Attempt { least, strayed, .. } = attempts[index];
                let (least, strayed) =
                    if distance < least { (distance, 0) } else { (least, strayed + 1) };
                queue.push(Reverse((distance + strayed, attempts.len())));
                attempts.push(Attempt { cursor, step: Some((index, token)), least, strayed });
            }
        }
        explorer.engine.other_bytes = attempts.len() * 4 * size_of::<Attempt>();
    }
    Ok(None)
}
