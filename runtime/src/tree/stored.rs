//! The nodes of a tree in one vector, children before parents.
//!
//! `(sum (sum "1") "+" (none) "2")`, for the text `1 + 2`, is stored as:
//!
//! | label | start or descendants | last end |
//! |---|---|---|
//! | `Token` | start 0 | 1 |
//! | `Rule` | 1 descendant | 1 |
//! | `Token` | start 2 | 3 |
//! | `EmptyRule` | start 4 | 3 |
//! | `Token` | start 4 | 5 |
//! | `Rule` | 5 descendants | 5 |
//!
//! A node with children starts where its first descendant does. That leaves room for a link to the
//! parent, which a parse does not fill in.

use core::ops::Range;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Label {
    /// A rule with children.
    Rule(u16),
    /// The parent of dropped tokens.
    Error,
    Token(u16),
    /// A rule without children.
    EmptyRule(u16),
    MissingToken(u16),
    MissingRule(u16),
}

impl Label {
    pub fn rule(self) -> Option<usize> {
        match self {
            Self::Rule(rule) | Self::EmptyRule(rule) | Self::MissingRule(rule) => Some(rule.into()),
            Self::Error | Self::Token(_) | Self::MissingToken(_) => None,
        }
    }

    pub fn has_children(self) -> bool {
        matches!(self, Self::Rule(_) | Self::Error)
    }

    pub fn is_token_of_input(self) -> bool {
        matches!(self, Self::Token(_))
    }

    pub fn is_missing(self) -> bool {
        matches!(self, Self::MissingToken(_) | Self::MissingRule(_))
    }
}

pub(super) struct Stored {
    pub label: Label,
    /// The number of descendants if the label has children, and otherwise the start.
    pub start_or_descendants: u32,
    /// Where the last token of the input ends, among this node and all that are stored before it.
    /// For a node without such a token, that may be before its start.
    pub last_end: u32,
    /// The parent's index, or 0 while it is not known. Threads that share a tree may all fill it
    /// in, since they write the same value.
    parent: AtomicU32,
}

const _: () = assert!(size_of::<Stored>() == 16);

impl Stored {
    /// Values that do not fit in 32 bits are cut: see `TreeBuilder::fits`.
    #[inline]
    pub fn new(label: Label, start_or_descendants: usize, last_end: usize) -> Self {
        Self {
            label,
            start_or_descendants: start_or_descendants as u32,
            last_end: last_end as u32,
            parent: AtomicU32::new(0),
        }
    }

    /// A rule's node, which is at `next` if it has no descendants.
    #[inline]
    pub fn rule(rule: u16, descendants: usize, last_end: usize, next: usize) -> Self {
        match descendants {
            0 => Self::new(Label::EmptyRule(rule), next, last_end),
            _ => Self::new(Label::Rule(rule), descendants, last_end),
        }
    }

    pub fn descendants(&self) -> usize {
        if self.label.has_children() { self.start_or_descendants as usize } else { 0 }
    }
}

/// The copy does not know its parent, so it may go to another index.
impl Clone for Stored {
    fn clone(&self) -> Self {
        Self { parent: AtomicU32::new(0), ..*self }
    }
}

/// The index of a node's first descendant, or its own if it has none.
pub(super) fn first(nodes: &[Stored], index: usize) -> usize {
    index - nodes[index].descendants()
}

/// A node's span. An empty one is at the next token, which may lie beyond its parent.
pub(super) fn span(nodes: &[Stored], index: usize) -> Range<u32> {
    let start = nodes[first(nodes, index)].start_or_descendants;
    start..nodes[index].last_end.max(start)
}

/// Where the last token of the input before `index` ends.
pub(super) fn end_before(nodes: &[Stored], index: usize) -> u32 {
    nodes[..index].last().map_or(0, |node| node.last_end)
}

/// The indices of a node's children, from right to left.
pub(super) fn children_backwards(nodes: &[Stored], index: usize) -> impl Iterator<Item = usize> {
    let lowest = first(nodes, index);
    let before = move |next: usize| (next > lowest).then(|| next - 1);
    core::iter::successors(before(index), move |&child| before(first(nodes, child)))
}

/// The first call links every node to its parent, so that later ones take constant time.
pub(super) fn parent(nodes: &[Stored], index: usize) -> Option<usize> {
    if index + 1 == nodes.len() {
        return None;
    }
    if nodes[index].parent.load(Relaxed) == 0 {
        for parent in 0..nodes.len() {
            for child in children_backwards(nodes, parent) {
                nodes[child].parent.store(parent as u32, Relaxed);
            }
        }
    }
    Some(nodes[index].parent.load(Relaxed) as usize)
}
