//! Sets of terminals, as bits.
//!
//! The planner spends much of its time here, and procedural macros run unoptimised. So the first 128
//! terminals need no allocation, and the loops over the others are indexed by hand.

use crate::TerminalId;

type Word = u128;
const BITS: usize = Word::BITS as usize;

/// A set of terminals.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalSet {
    first: Word,
    /// The later words, if any has a member. The last is never zero, so equal sets have equal words.
    rest: Option<Vec<Word>>,
}

impl TerminalSet {
    /// Whether `terminal` is in the set.
    pub fn contains(&self, terminal: TerminalId) -> bool {
        let index = terminal.index();
        let word = match &self.rest {
            _ if index < BITS => self.first,
            Some(rest) if index / BITS <= rest.len() => rest[index / BITS - 1],
            _ => 0,
        };
        word >> (index % BITS) & 1 == 1
    }

    /// Whether the set has no members.
    pub fn is_empty(&self) -> bool {
        matches!(self, Self { first: 0, rest: None })
    }

    /// The members, in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> {
        let (mut left, mut passed) = (self.first, 0);
        std::iter::from_fn(move || {
            while left == 0 {
                left = *self.rest.as_ref()?.get(passed)?;
                passed += 1;
            }
            let bit = left.trailing_zeros() as usize;
            left &= left - 1;
            Some(TerminalId::new(passed * BITS + bit))
        })
    }

    /// Adds `terminal`.
    pub fn insert(&mut self, terminal: TerminalId) {
        let bit = 1 << (terminal.index() % BITS);
        match terminal.index() / BITS {
            0 => self.first |= bit,
            word => self.later_words(word)[word - 1] |= bit,
        }
    }

    /// Adds the members of `other`, and tells whether any was new.
    pub fn add_all(&mut self, other: &Self) -> bool {
        let mut new = other.first & !self.first;
        self.first |= other.first;
        if let Some(theirs) = &other.rest {
            let (mine, theirs, mut index) = (self.later_words(theirs.len()), theirs.as_slice(), 0);
            while index < theirs.len() {
                new |= theirs[index] & !mine[index];
                mine[index] |= theirs[index];
                index += 1;
            }
        }
        new != 0
    }

    /// The members that are also in `other`.
    pub fn intersection(&self, other: &Self) -> Self {
        let rest = match (&self.rest, &other.rest) {
            (Some(mine), Some(theirs)) => masked(mine, theirs, 0),
            _ => None,
        };
        Self { first: self.first & other.first, rest }
    }

    /// The members that are not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        let rest = match &self.rest {
            Some(mine) => masked(mine, other.rest.as_deref().unwrap_or(&[]), Word::MAX),
            None => None,
        };
        Self { first: self.first & !other.first, rest }
    }

    /// Whether the two sets share a member.
    pub fn overlaps(&self, other: &Self) -> bool {
        let mut shared = self.first & other.first;
        if let (0, Some(mine), Some(theirs)) = (shared, &self.rest, &other.rest) {
            let (mine, theirs, mut index) = (mine.as_slice(), theirs.as_slice(), 0);
            while index < mine.len() && index < theirs.len() {
                shared |= mine[index] & theirs[index];
                index += 1;
            }
        }
        shared != 0
    }

    /// At least `count` words after the first.
    fn later_words(&mut self, count: usize) -> &mut [Word] {
        let rest = self.rest.get_or_insert_default();
        if rest.len() < count {
            rest.resize(count, 0);
        }
        rest
    }
}

/// Each of `words`, with only the bits that `mask` has once it is flipped by `flip`.
fn masked(words: &[Word], mask: &[Word], flip: Word) -> Option<Vec<Word>> {
    let (mut result, mut index) = (None::<Vec<Word>>, words.len());
    while index > 0 {
        index -= 1;
        let word = words[index] & (flip ^ if index < mask.len() { mask[index] } else { 0 });
        match &mut result {
            Some(result) => result.as_mut_slice()[index] = word,
            None if word == 0 => {}
            None => result = Some(vec![word; index + 1]),
        }
    }
    result
}

impl FromIterator<TerminalId> for TerminalSet {
    fn from_iter<I: IntoIterator<Item = TerminalId>>(terminals: I) -> Self {
        let mut set = Self::default();
        for terminal in terminals {
            set.insert(terminal);
        }
        set
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn it_agrees_with_a_plain_set() {
        let mut random = fastrand::Rng::with_seed(1);
        let bits = |ids: &BTreeSet<TerminalId>| TerminalSet::from_iter(ids.iter().copied());
        for _ in 0..2_000 {
            let [a, b]: [BTreeSet<_>; 2] = [(); 2].map(|()| {
                (0..random.usize(..6)).map(|_| TerminalId::new(random.usize(..12) * 43)).collect()
            });
            let (mut mine, theirs) = (bits(&a), bits(&b));
            assert!(mine.iter().eq(a.iter().copied()));
            assert!(b.iter().all(|id| mine.contains(*id) == a.contains(id)));
            assert_eq!(
                (mine.is_empty(), mine.overlaps(&theirs)),
                (a.is_empty(), !a.is_disjoint(&b))
            );
            assert_eq!(mine.intersection(&theirs), bits(&(&a & &b)));
            assert_eq!(mine.difference(&theirs), bits(&(&a - &b)));
            assert_eq!(mine.add_all(&theirs), !b.is_subset(&a));
            assert_eq!(mine, bits(&(&a | &b)));
        }
    }
}
