//! Mistakes of one token, and whether a parser has recovered from one cleanly.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};
use std::ops::Range;

use fastrand::Rng;
use leftward::{Recovered, Tree};

/// A token that is deleted, inserted or replaced.
pub struct Edit {
    pub old: Range<usize>,
    pub new: String,
}

impl Edit {
    /// An edit at one of `places`. A new token is drawn from all the `tokens` of the `source`.
    pub fn random(
        rng: &mut Rng,
        source: &str,
        tokens: &[Range<usize>],
        places: Range<usize>,
    ) -> Self {
        let place = tokens[rng.usize(places)].clone();
        let token = &source[tokens[rng.usize(..tokens.len())].clone()];
        let (old, token) = match rng.u8(..3) {
            0 => (place, ""),
            1 => (place.start..place.start, token),
            _ => (place, token),
        };
        // Spaces keep the neighbours from running into one token.
        let space = |neighbour: Option<char>| {
            if neighbour.is_some_and(|c| !c.is_whitespace()) { " " } else { "" }
        };
        let before = space(source[..old.start].chars().next_back());
        let after = space(source[old.end..].chars().next().filter(|_| !token.is_empty()));
        Self { new: [before, token, after].concat(), old }
    }

    pub fn apply(&self, source: &str) -> String {
        [&source[..self.old.start], &self.new, &source[self.old.end..]].concat()
    }

    /// Where `span` is after the edit, unless it contains the edit's place.
    fn moved(&self, span: &Range<usize>) -> Option<Range<usize>> {
        let shift = |at: usize| at + self.new.len() - self.old.len();
        let contains = span.start <= self.old.start && self.old.end <= span.end;
        let moved = if span.start < self.old.end {
            span.clone()
        } else {
            shift(span.start)..shift(span.end)
        };
        (!contains).then_some(moved)
    }
}

/// What is judged of a parse.
#[derive(Default)]
pub struct Outline {
    pub errors: usize,
    /// The kind and the span of each.
    pub statements: HashSet<(u64, Range<usize>)>,
}

pub fn kind(facts: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::new().hash_one(facts)
}

impl Outline {
    /// A statement's kind is its rule, and the rule or token that it starts with.
    pub fn of<R: Copy + Hash>(parse: &Recovered<Tree<R>>, is_statement: fn(R) -> bool) -> Self {
        let nodes = parse.value.iter().flat_map(|tree| tree.root().walk());
        let statements =
            nodes.filter(|(node, _)| node.rule().is_some_and(is_statement)).map(|(node, _)| {
                let first = node.children().next().map(|first| (first.rule(), first.token()));
                (kind((node.rule(), first)), node.span())
            });
        Self { errors: parse.errors.len(), statements: statements.collect() }
    }

    /// Whether there is one error, and each statement of the `original` that does not contain the
    /// `edit` has kept its kind and its span.
    pub fn is_clean(&self, original: &Self, edit: &Edit) -> bool {
        let is_kept = |(kind, span): &(u64, Range<usize>)| {
            edit.moved(span).is_none_or(|span| self.statements.contains(&(*kind, span)))
        };
        self.errors == 1 && original.statements.iter().all(is_kept)
    }
}

pub fn tokens<R: Copy>(tree: &Tree<R>) -> Vec<Range<usize>> {
    let leaves = tree.root().walk().filter(|(node, _)| node.token().is_some());
    leaves.map(|(leaf, _)| leaf.span()).collect()
}
