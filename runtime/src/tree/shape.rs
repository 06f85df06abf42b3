//! `#[hidden]`, `#[collapse]` and `#[text]`.
//!
//! Takes a whole tree, and removes the nodes of hidden rules but for the root, and then those of
//! collapsing rules whose only child is a rule's node. The node of a text rule becomes a leaf,
//! unless recovery has changed a part of it.
//! With `atom` hidden and `sum` collapsing, `(sum (atom (name "a")))` becomes `(name "a")`.
//!
//! Most parses need no such pass, since the parser adds no node for a hidden rule and the builder
//! collapses as it goes.

use alloc::vec::Vec;

use super::labels::Shape;
use super::stored::{Label, Stored};

/// Whether `nodes` are one rule's node with its descendants.
#[inline]
pub(super) fn is_one_rule(nodes: &[Stored]) -> bool {
    nodes
        .last()
        .is_some_and(|last| last.label.rule().is_some() && last.descendants() + 1 == nodes.len())
}

pub(super) fn reshape(nodes: &mut Vec<Stored>, shapes: &[Shape]) {
    let root = nodes.len() - 1;
    // For each node so far: how many before it were kept, and its start.
    let mut seen: Vec<(u32, u32)> = Vec::with_capacity(nodes.len());
    let (mut kept, mut last_repair) = (0, None);
    for index in 0..=root {
        let mut node = nodes[index].clone();
        seen.push((kept as u32, node.start_or_descendants));
        if node.label.is_missing() || node.label == Label::Error {
            last_repair = Some(index);
        }
        if let Label::MissingRule(rule) = node.label {
            node.label = shapes[usize::from(rule)].leaf.map_or(node.label, Label::MissingToken);
        } else if let Label::Rule(rule) | Label::EmptyRule(rule) = node.label {
            let (first, start) = seen[index - node.descendants()];
            let below = &nodes[first as usize..kept];
            let Shape { is_hidden, collapses, leaf } = shapes[usize::from(rule)];
            let (start, end) = (start as usize, node.last_end as usize);
            match leaf.filter(|_| last_repair < Some(index - node.descendants())) {
                Some(token) => {
                    (node, kept) = (Stored::new(Label::Token(token), start, end), first as usize)
                }
                None if is_hidden && index != root || collapses && is_one_rule(below) => continue,
                None => node = Stored::rule(rule, below.len(), end, start),
            }
        }
        nodes[kept] = node;
        kept += 1;
    }
    nodes.truncate(kept);
}
