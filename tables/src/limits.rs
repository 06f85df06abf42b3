//! The budgets and thresholds of the planner, the emitter and the engine.
//!
//! They decide which mechanism does a job, and so its speed. They never change a language, a tree or
//! an error. Small grammars stay far below the shipped values, so tests lower them at random, with the
//! attribute `#[leftward(limits(name = value, ...))]`, to reach the code on the other side.

use core::fmt::{self, Display};

/// One field of [`Limits`].
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub name: &'static str,
    /// The lowest value that works.
    pub least: usize,
    pub shipped: usize,
}

/// Declares each limit once, as `name: least ..= shipped`.
macro_rules! limits {
    ($($(#[$doc:meta])* $name:ident: $least:literal ..= $shipped:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct Limits {
            $($(#[$doc])* pub $name: usize,)*
        }

        impl Limits {
            pub const SHIPPED: Self = Self { $($name: $shipped,)* };
            pub const ALL: &[Limit] =
                &[$(Limit { name: stringify!($name), least: $least, shipped: $shipped },)*];

            /// `None` if no limit has that name, or the value is too low for it.
            pub fn set(&mut self, name: &str, value: usize) -> Option<()> {
                let fields = [$(&mut self.$name),*];
                let mut all = Self::ALL.iter().zip(fields);
                *all.find(|(limit, _)| limit.name == name && limit.least <= value)?.1 = value;
                Some(())
            }
        }

        /// The fields that differ from the shipped ones, as in a struct expression.
        impl Display for Limits {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let all = Self::ALL.iter().zip([$(self.$name),*]);
                all.filter(|(limit, value)| limit.shipped != *value)
                    .try_for_each(|(limit, value)| write!(f, "{}: {value},", limit.name))
            }
        }
    };
}

limits! {
    // The planner.

    /// Removing a group's left recursion copies it for each member that is called from elsewhere. A
    /// group that would take the copies past so many alternatives stays as it is.
    copied_alternatives: 0 ..= 3_000,
    /// A helper of more symbols than this, with its own helpers in place, stays a function: nested
    /// repetitions would double in size at each level.
    helper_symbols: 0 ..= 400,
    /// So does one that would hold more values than this at once, like the links of `x*<1,255>`. The
    /// compiler's time grows much faster than their number.
    helper_values: 0 ..= 12,
    /// How many levels of a ladder one function writes in place.
    rungs: 0 ..= 24,
    /// The steps of all the proofs that a token is best taken at once.
    proof_steps: 0 ..= 1_500_000,
    /// How many calls deep such a proof goes.
    proof_depth: 0 ..= 12,
    /// Merging may take so many steps for each state, and `merge_spare_steps` more.
    merge_steps_per_state: 0 ..= 300,
    merge_spare_steps: 0 ..= 600_000,
    /// Rivals are merged whatever their second tokens, if that can copy at most so many states.
    cheap_merge_states: 0 ..= 100,
    /// A callee is opened whole if at most so many of its first edges have no part in the conflict.
    idle_edges: 0 ..= 2,
    /// The most copies of merged functions for different callers.
    split_copies: 0 ..= 1_000,
    /// All the lookahead automata may take so many steps for each state, and `scan_spare_steps` more.
    scan_steps_per_state: 0 ..= 28,
    scan_spare_steps: 0 ..= 60_000,
    /// The steps for one probe, until one has needed more.
    closure_steps: 0 ..= 20_000,
    /// Past so many guessed callers, a scan no longer knows which parses have met.
    guessed_callers: 0 ..= 4,
    /// A scan goes no further where all the rivals can go on in more ways than this. They have then
    /// entered something large together, such as an expression.
    scan_width: 0 ..= 8,

    // The emitter.

    /// A parser is small, or medium, if at most so many places take a token.
    small_parser: 0 ..= 100,
    medium_parser: 0 ..= 400,
    /// The most steps in one function of the parser. A longer one is cut into parts.
    function_steps: 1 ..= 1_500,
    /// The most edges of the functions that are written as one, since they can end in calls of one another.
    group_edges: 0 ..= 300,
    /// The most edges in a chain of functions with no guard between them, unless one has most of them.
    unguarded_edges: 0 ..= 400,
    /// The most places that take a token in all the copies of an inlined function.
    copied_tokens: 0 ..= 60,
    /// The most states in the code of one scanner. The other tokens are scanned by a table.
    scanner_states: 0 ..= 400,
    /// The most probes over letters that get code: in one automaton, and in all.
    probes_in_one: 0 ..= 24,
    coded_probes: 0 ..= 600,

    // The engine.

    /// The memory of the fallback's remembered steps. Past it they are forgotten.
    remembered_bytes: 0 ..= 32 << 20,
    /// The fallback first follows only the best so many parses that have one root.
    beam_width: 1 ..= 16,
    /// The most edges in one move. Empty matches can nest to any size.
    move_edges: 1 ..= 256,
    /// The most callers that are looked at to merge one group of heads.
    merged_callers: 0 ..= 64,
    /// The number of returns before the first look for a shortcut, and between two shortcuts.
    shortcut_stride: 1 ..= 32,
    /// The engine compacts when it has this many frames, or twice what it last kept.
    least_compacted: 1 ..= 1 << 13,
    /// A scan neither reads nor leaves notes in its first so many steps.
    short_scan: 0 ..= 16,
    /// The distance between two notes of a scan.
    scan_stride: 1 ..= 64,
    /// The least distance between two waypoints of the parser.
    waypoint_stride: 1 ..= 512,
    /// An error within so many positions of the start is found without a quick replay.
    shortest_replay: 1 ..= 256,
}

impl Default for Limits {
    fn default() -> Self {
        Self::SHIPPED
    }
}
