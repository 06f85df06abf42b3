//! A tree that keeps its own copy of the text.

use alloc::boxed::Box;
use alloc::string::String;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

use super::node::{Node, NodeId, Structure, Tree};
use super::skipped::Skipped;

/// A [`Tree`] that owns its text, so that it can be stored in a struct or sent to another thread.
///
/// [`Tree::into_owned`] makes one. It has the same calls, and its nodes keep their ids.
pub struct OwnedTree<R: 'static> {
    text: Box<str>,
    structure: Structure<R>,
}

impl<R: Copy> OwnedTree<R> {
    pub(super) fn new(tree: Tree<'_, R>) -> Self {
        Self { text: tree.text.into(), structure: tree.structure }
    }

    /// The text that was parsed.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// See [`Tree::root`].
    pub fn root(&self) -> Node<'_, '_, R> {
        self.structure.root(&self.text)
    }

    /// See [`Tree::node`].
    pub fn node(&self, id: NodeId) -> Option<Node<'_, '_, R>> {
        self.root().with_id(id)
    }

    /// See [`Tree::node_count`].
    pub fn node_count(&self) -> usize {
        self.structure.nodes.len()
    }

    /// See [`Tree::skipped_at_end`].
    pub fn skipped_at_end(&self) -> impl Iterator<Item = Skipped<'_>> {
        self.structure.skipped_at_end(&self.text)
    }

    /// See [`Tree::covering`].
    pub fn covering(&self, range: Range<usize>) -> Option<Node<'_, '_, R>> {
        self.root().covering(range)
    }

    /// See [`Tree::dot`].
    pub fn dot(&self) -> String {
        super::print::dot(self.root())
    }
}

impl<R> Clone for OwnedTree<R> {
    fn clone(&self) -> Self {
        Self { text: self.text.clone(), structure: self.structure.clone() }
    }
}

impl<R: Copy> Display for OwnedTree<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.root(), f)
    }
}

impl<R: Copy> Debug for OwnedTree<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
