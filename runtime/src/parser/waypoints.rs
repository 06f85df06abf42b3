//! Places that the parser has passed, from which the engine can look for an error.
//!
//! To get to a place, the parser has dropped other parses by looking ahead. Such a choice holds for
//! every sentence that starts with the text that it looked at. So once the parser has taken all that
//! text, no dropped parse can matter to an error, and the place is *trusted*.

use super::{Parser, Text};

#[derive(Clone, Copy)]
pub(crate) struct Waypoint {
    /// Where the open calls go on, the outermost first, and then the parser's own state.
    pub states: &'static [u32],
    pub at: usize,
}

#[derive(Default)]
pub(super) struct Waypoints {
    pub trusted: Option<Waypoint>,
    /// The place that is next to be trusted.
    next: Option<Waypoint>,
    /// The position from which on it is.
    due: usize,
}

impl Parser<Text<'_>> {
    /// Generated code itself looks at most `reach` bytes ahead, beyond the next token.
    #[inline(always)]
    pub fn waypoint(&mut self, states: &'static [u32], reach: usize) {
        if self.at >= self.waypoints.due {
            self.note_waypoint(states, reach);
        }
    }

    #[cold]
    fn note_waypoint(&mut self, states: &'static [u32], reach: usize) {
        let (at, Waypoints { trusted, next, due }) = (self.at, &mut self.waypoints);
        *trusted = next.replace(Waypoint { states, at });
        *due = self.input.horizon.max(at + reach) + self.tables.limits.waypoint_stride;
    }
}
