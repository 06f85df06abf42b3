//! Choosing among the paths that have met.
//!
//! Takes the trails of one parse. Leaves them and their parts with the preferred link first; or, for a
//! forest, with all the links that read the tokens in the preferred way. [`leftward_tables`] defines
//! the preference.
//!
//! | File | Chooses by |
//! |---|---|
//! | `rereadings` | how the tokens are read, which counts first |
//! | `turns` | the first difference between the parses |
//! | `visits`, `subtrees` | the first difference between the trees, under `#[ordered]` |

mod rereadings;
pub(super) mod subtrees;
mod turns;
mod visits;

use super::graph::{Engine, MOST_BYTES};
use super::memory::TooComplex;
use super::moves::Record;
use super::trails::TrailId;

/// The limit on the work of one pass.
const MOST_STEPS: usize = 1 << 28;
/// The memory that a pass takes for each trail, beside what it counts itself.
const BYTES_PER_TRAIL: usize = 24;

impl Engine {
    /// Chooses among the paths that go through each of `roots` in turn. Tells whether it could: the
    /// choice between ordered parses may depend on subtrees from before the roots.
    pub fn keep_preferred(&mut self, roots: &[TrailId]) -> Result<bool, TooComplex> {
        if self.trails.rivals.is_empty() {
            return Ok(true);
        }
        let needed = self.bytes() + self.trails.len() * BYTES_PER_TRAIL;
        let room = MOST_BYTES.checked_sub(needed).ok_or(TooComplex)?;
        let Self { trails, moves, .. } = self;
        if moves.has_rereadings {
            rereadings::keep_best(trails, moves, roots)?;
        }
        match moves.record {
            Record::Everything => Ok(true),
            _ if moves.tables.is_ordered() => visits::keep_best(trails, moves, roots, room),
            _ => turns::keep_best(trails, moves, roots, room).map(|()| true),
        }
    }
}
