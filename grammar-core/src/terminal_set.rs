//! Sets of terminals, as bits.

use crate::TerminalId;

/// A set of terminals.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TerminalSet {
    /// The last word is never zero, so that equal sets have equal words.
    words: Vec<u64>,
}

// The loops are indexed by hand because procedural macros run them unoptimised.
impl TerminalSet {
    /// Whether `terminal` is in the set.
    pub fn contains(&self, terminal: TerminalId) -> bool {
        let word = terminal.index() / 64;
        word < self.words.len() && self.words[word] >> (terminal.index() % 64) & 1 == 1
    }

    /// Whether the set has no members.
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The members, in the order of their ids.
    pub fn iter(&self) -> impl Iterator<Item = TerminalId> {
        self.words.iter().enumerate().flat_map(|(index, &word)| {
            let mut left = word;
            std::iter::from_fn(move || {
                let bit = left.trailing_zeros() as usize;
                left &= left.wrapping_sub(1);
                (bit < 64).then(|| TerminalId::new(index * 64 + bit))
            })
        })
    }

    /// Adds `terminal`.
    pub fn insert(&mut self, terminal: TerminalId) {
        let word = terminal.index() / 64;
        if self.words.len() <= word {
            self.words.resize(word + 1, 0);
        }
        self.words[word] |= 1 << (terminal.index() % 64);
    }

    /// Adds the members of `other`, and tells whether any was new.
    pub fn add_all(&mut self, other: &Self) -> bool {
        if self.words.len() < other.words.len() {
            self.words.resize(other.words.len(), 0);
        }
        let (mine, theirs) = (self.words.as_mut_slice(), other.words.as_slice());
        let (mut index, mut new) = (0, 0);
        while index < theirs.len() {
            new |= theirs[index] & !mine[index];
            mine[index] |= theirs[index];
            index += 1;
        }
        new != 0
    }

    /// The members that are also in `other`.
    pub fn intersection(&self, other: &Self) -> Self {
        self.masked(other, 0)
    }

    /// The members that are not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        self.masked(other, u64::MAX)
    }

    /// Whether the two sets share a member.
    pub fn overlaps(&self, other: &Self) -> bool {
        let (mine, theirs) = (self.words.as_slice(), other.words.as_slice());
        let mut index = 0;
        while index < mine.len() && index < theirs.len() {
            if mine[index] & theirs[index] != 0 {
                return true;
            }
            index += 1;
        }
        false
    }

    fn masked(&self, other: &Self, flip: u64) -> Self {
        let mut words = self.words.clone();
        let (mine, theirs) = (words.as_mut_slice(), other.words.as_slice());
        let mut index = 0;
        while index < mine.len() {
            mine[index] &= flip ^ if index < theirs.len() { theirs[index] } else { 0 };
            index += 1;
        }
        while words.last() == Some(&0) {
            words.pop();
        }
        Self { words }
    }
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
