//! Configurations: where the readings by each edge have got to, and which of them can still win.
//!
//! Two readings that meet in the same state of the same calls can go on in just the same ways. So
//! the one that the rules of preference put second can be dropped. With `t = x | y; x = ID; y = ID;`
//! both readings of a name meet at the end of `t`, and the one that reduced `x` wins.

use leftward_tables::Turn;

use super::stack::StackId;
use crate::alphabet::SpellingStateId;
use crate::machine::StateId;
use grammar_core::TerminalId;
use grammar_core::sorted::{CollectVec, Set, sort};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Configuration {
    pub place: Place,
    /// `None` if the place rests on an approximation, and so proves nothing about another reading.
    pub merit: Option<Merit>,
    /// The edge of the choice that the reading began with.
    pub edge: usize,
    /// How many of the greedy matches around the choice it has ended since its last token.
    pub greedy_ends: u8,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Place {
    pub state: StateId,
    pub stack: StackId,
    /// The raw terminal that led to `state`, if it may have more letters.
    pub within: Option<(TerminalId, SpellingStateId)>,
}

/// What the choice among trees knows of a reading.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Merit {
    /// Equal for readings that took the text as the same tokens. 0 is the preferred way.
    pub cutting: u32,
    pub first_turn: Option<Turn>,
}

/// How much passing a [`Step::Avoid`](crate::Step::Avoid) adds to a cutting.
pub(super) const AVOIDED: u32 = 1 << 20;

/// Greedy ends are counted up to here, since callers can be guessed without end.
pub(super) const MANY_ENDS: u8 = 3;

impl Configuration {
    /// Whether `self` is preferred to `other` however the input goes on, if they have met.
    pub fn beats(&self, other: &Self) -> bool {
        match (self.merit, other.merit) {
            (Some(mine), Some(theirs)) if mine.cutting == theirs.cutting => {
                mine.first_turn.is_some() && mine.first_turn < theirs.first_turn
            }
            (Some(mine), Some(_)) => mine.cutting == 0,
            _ => false,
        }
    }

    /// Notes a turn, if it is the first.
    pub fn record(&mut self, turn: Turn) {
        if let Some(merit) = &mut self.merit {
            merit.first_turn.get_or_insert(turn);
        }
    }
}

/// The configurations after one more token, in a normal form; and whether one was dropped for a
/// reading by another edge. Each comes with how it read that token: 0 for the preferred way.
pub(super) fn survivors(moved: &[(Configuration, u32)]) -> (Vec<Configuration>, bool) {
    let cutting = |&(it, way): &(Configuration, u32)| Some((it.merit?.cutting, way));
    let cuttings: Set<(u32, u32)> = moved.iter().filter_map(cutting).collect();
    // Only the order of the turns matters, and choices that agree on it can share their probes.
    let turns: Set<Turn> = moved.iter().filter_map(|(it, _)| it.merit?.first_turn).collect();
    let mut all = Vec::with_capacity(moved.len());
    for entry in moved {
        let mut configuration = entry.0;
        if let (Some(merit), Some(own)) = (&mut configuration.merit, cutting(entry)) {
            let is_best = cuttings.len() == 1 || own == (0, 0);
            let place = cuttings.partition_point(|&other| other < own) as u32;
            merit.cutting = if is_best { 0 } else { place + 1 };
            merit.first_turn = merit
                .first_turn
                .map(|own| Turn::Reduce(turns.partition_point(|&it| it < own) as u32));
        }
        all.push(configuration);
    }
    sort(&mut all);
    all.dedup();
    let (mut kept, mut prefers) = (Vec::with_capacity(all.len()), false);
    for met in all.chunk_by(|a, b| a.place == b.place) {
        for configuration in met {
            match met.iter().find(|other| other.beats(configuration)) {
                Some(winner) => prefers |= winner.edge != configuration.edge,
                None => kept.push(*configuration),
            }
        }
    }
    (kept, prefers)
}

/// Applies `#[greedy]` to the readings that take one token: those that have ended a greedy match
/// are dropped, if one is sure to be inside it. Fails if only the real callers can tell who is left.
pub(super) fn keep_greedy(
    moved: &mut Vec<(Configuration, u32)>,
    is_sure: &dyn Fn(&Configuration, u32) -> bool,
) -> Result<(), Set<usize>> {
    let all = moved.iter().map(|&(it, _)| it).collect_vec();
    let differs = |it: &Configuration| it.greedy_ends != all[0].greedy_ends;
    if edges(&all).len() > 1 && all.iter().any(|it| differs(it) || it.greedy_ends == MANY_ENDS) {
        moved.retain(|(it, _)| it.greedy_ends == 0);
        let carrier = moved.iter().find(|(it, way)| is_sure(it, *way)).map(|(it, _)| it);
        // If an edge were chosen for its other readings, nothing would stop the one that is barred.
        let is_out = |it: &Configuration| {
            carrier.is_some_and(|carrier| carrier.edge == it.edge)
                || carrier.is_some() && moved.iter().all(|(other, _)| other.edge != it.edge)
        };
        if !all.iter().filter(|it| it.greedy_ends > 0).all(is_out) {
            return Err(edges(&all));
        }
    }
    moved.iter_mut().for_each(|(it, _)| it.greedy_ends = 0);
    Ok(())
}

/// The edges of `configurations`.
pub(super) fn edges(configurations: &[Configuration]) -> Set<usize> {
    configurations.iter().map(|configuration| configuration.edge).collect()
}

/// Whether every place is held by two edges, so that no input can leave just one.
pub(super) fn are_inseparable(sorted: &[Configuration]) -> bool {
    sorted
        .chunk_by(|a, b| a.place == b.place)
        .all(|met| met.iter().any(|it| it.edge != met[0].edge))
}
