//! What the first byte of a token tells.
//!
//! Takes the lexer. Gives the terminals that can match after each first byte, or *lead*. With `"if"`,
//! `ID` and `"("`, the lead `i` leaves two and `x` only `ID`. Raw terminals take no part in the contest,
//! so a raw `"0x"` and a raw `DIGIT` can both match at `0`, whichever ordinary token wins there.

use grammar_core::graph::reachable;
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map, Set};
use grammar_core::{TerminalId, TerminalSet};

use super::source::{Lexer, Source};
use crate::lexer::dfa::{CONTEST, Dfa, Letter, StateId};
use crate::spec::END;

/// Scanning a token twice costs less than remembering it, if that takes at most so many states.
const MOST_SHORT_STATES: usize = 6;

/// A class with more ranges than this is not scanned by vectors.
const MOST_RANGES: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lead {
    Ascii(u8),
    /// Any other character.
    Wide,
    End,
}

/// A set of leads.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Leads {
    ascii: u128,
    pub has_wide: bool,
    pub has_end: bool,
}

impl Lead {
    /// The letters of the characters that start with this lead.
    pub(super) fn letters(self, dfa: &Dfa) -> &[Letter] {
        match self {
            Lead::Ascii(byte) => std::slice::from_ref(&dfa.ascii[usize::from(byte)]),
            Lead::Wide => &dfa.wide,
            Lead::End => &[],
        }
    }

    /// The states that a character which starts with this lead can move to.
    pub(super) fn targets(self, dfa: &Dfa, from: StateId) -> Set<StateId> {
        let next = &dfa.states[from].next;
        self.letters(dfa).iter().filter_map(|letter| next.get(letter).copied()).collect()
    }
}

impl Leads {
    pub const ALL: Self = Self { ascii: u128::MAX, has_wide: true, has_end: true };

    pub fn contains(self, lead: Lead) -> bool {
        match lead {
            Lead::Ascii(byte) => self.ascii >> byte & 1 == 1,
            Lead::Wide => self.has_wide,
            Lead::End => self.has_end,
        }
    }

    pub fn iter(self) -> impl Iterator<Item = Lead> {
        let all = (0..0x80).map(Lead::Ascii).chain([Lead::Wide, Lead::End]);
        all.filter(move |&lead| self.contains(lead))
    }

    /// The inclusive ranges of its ASCII bytes.
    pub fn ranges(self) -> Vec<(u8, u8)> {
        let (mut ranges, mut left) = (Vec::new(), self.ascii);
        while left != 0 {
            let low = left.trailing_zeros();
            let end = low + (left >> low).trailing_ones();
            ranges.push((low as u8, end as u8 - 1));
            left &= u128::MAX.checked_shl(end).unwrap_or(0);
        }
        ranges
    }

    /// The ranges that a vector scan compares with: its own, or if it has the wide characters, those
    /// of the other bytes. `None` if they are too many.
    pub fn vector_ranges(self) -> Option<Vec<(u8, u8)>> {
        let ascii = if self.has_wide { !self.ascii } else { self.ascii };
        Some(Self { ascii, ..self }.ranges()).filter(|ranges| ranges.len() <= MOST_RANGES)
    }

    pub(super) fn count(self) -> usize {
        self.ascii.count_ones() as usize + usize::from(self.has_wide) + usize::from(self.has_end)
    }

    /// Whether it is small enough to be taken for white space or digits, whose runs are short.
    pub(super) fn is_small(self) -> bool {
        self.count() <= 16
    }

    pub(super) fn insert(&mut self, lead: Lead) {
        match lead {
            Lead::Ascii(byte) => self.ascii |= 1 << byte,
            Lead::Wide => self.has_wide = true,
            Lead::End => self.has_end = true,
        }
    }

    pub(super) fn add_all(&mut self, other: Self) {
        self.ascii |= other.ascii;
        self.has_wide |= other.has_wide;
        self.has_end |= other.has_end;
    }

    pub(super) fn filter(self, keep: &dyn Fn(Lead) -> bool) -> Self {
        let mut kept = Self::default();
        self.iter().filter(|&lead| keep(lead)).for_each(|lead| kept.insert(lead));
        kept
    }
}

/// What can match after some leads.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Candidates {
    /// The ordinary tokens that can win the contest.
    pub winners: TerminalSet,
    /// Those, what else a soft one among them can be read as, and the raw terminals.
    pub terminals: TerminalSet,
    /// Whether a skip can win.
    pub skips: bool,
    /// Whether the contest is over after a few states.
    pub is_short: bool,
}

pub(super) struct Openings {
    /// Each lead is in one group.
    pub groups: Map<Candidates, Leads>,
    /// The leads with which skipped text can start.
    pub skipping: Leads,
    /// The tight terminal of each raw one, which may be itself.
    pub tight: Map<TerminalId, TerminalId>,
    pub raw: TerminalSet,
    /// The terminals that can start before the end of the skippable text.
    pub before_gap: TerminalSet,
    /// All that skipped text may precede.
    pub after_gap: Candidates,
    /// The terminals that are in both: loose ones whose text could be skipped.
    pub skippable: TerminalSet,
    /// The terminals that a soft token can be read as.
    pub reread: TerminalSet,
}

impl Openings {
    pub fn new(source: &Source, lexer: &Lexer) -> Self {
        let (dfa, facts) = (lexer.dfa, &source.alphabet.terminals);
        let mut tight: Map<_, _> = lexer.raw.keys().map(|&it| (it, it)).collect();
        let mut after_gap = Candidates::default();
        for (&twin, &loose) in source.spec.spacing.iter().flat_map(|it| it.loose.iter()) {
            tight.insert(loose, twin);
            after_gap.terminals.insert(loose);
        }
        let skippable = lexer.skippable.intersection(&after_gap.terminals);
        let mut before_gap: TerminalSet = lexer.raw.keys().copied().collect();
        before_gap.add_all(&skippable);

        let (mut groups, mut contests) = (Map::<_, Leads>::new(), Map::new());
        let (mut skipping, mut reread) = (Leads::default(), TerminalSet::default());
        for lead in Leads::ALL.iter() {
            let seconds = lead.targets(dfa, CONTEST);
            let mut found = contests.get_or_insert_with(seconds, |it| contest(lexer, it)).clone();
            if lead == Lead::End {
                // Only the whole contest finds the end.
                found.winners.insert(END);
                found.is_short = false;
            }
            for winner in found.winners.iter() {
                reread.add_all(&facts[winner].rereadings());
                found.terminals.add_all(&facts[winner].rereadings());
                found.terminals.insert(winner);
            }
            after_gap.winners.add_all(&found.winners);
            after_gap.terminals.add_all(&found.terminals);
            for (&terminal, twin) in tight.iter() {
                let next = &dfa.states[lexer.raw[twin]].next;
                if lead.letters(dfa).iter().any(|letter| next.contains_key(letter)) {
                    found.terminals.insert(terminal);
                }
            }
            if found.skips {
                skipping.insert(lead);
            }
            groups.get_or_default(found).insert(lead);
        }
        let raw = tight.keys().copied().collect();
        Self { groups, skipping, tight, raw, before_gap, after_gap, skippable, reread }
    }
}

/// What can win the contest once it is in one of these states.
fn contest(lexer: &Lexer, states: &[StateId]) -> Candidates {
    let graph = &lexer.dfa.graph;
    let reached: IdVec<StateId, bool> = reachable(graph, states.iter().copied());
    let states = reached.ids().filter(|&id| reached[id]).collect_vec();
    let is_short =
        states.len() <= MOST_SHORT_STATES && !states.iter().any(|&id| graph[id].contains(&id));
    let mut found = Candidates { is_short, ..Candidates::default() };
    for winner in states.iter().filter_map(|&id| lexer.winners[id]) {
        found.is_short &= !winner.has_callback;
        match winner.terminal {
            Some(terminal) => found.winners.insert(terminal),
            None => found.skips = true,
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_hold_exactly_the_members() {
        let mut rng = fastrand::Rng::with_seed(1);
        for ascii in [0, 1, 1 << 127, u128::MAX].into_iter().chain([(); 50].map(|()| rng.u128(..)))
        {
            let leads = Leads { ascii, ..Leads::default() };
            let ranges = leads.ranges();
            assert!(
                ranges.iter().flat_map(|&(low, high)| low..=high).map(Lead::Ascii).eq(leads.iter())
            );
            assert!(ranges.windows(2).all(|pair| pair[0].1 + 1 < pair[1].0));
        }
    }
}
