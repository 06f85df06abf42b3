//! The nodes that a tree can have, by number.
//!
//! The first numbers are those of the rules, in the order of declaration. After them come the
//! alternatives that need one of their own: those with `#[node]`, and under `#[views]` all.

use proc_macro2::Ident;

use super::Reduction;
use crate::syntax::{Alternative, Mode, Module, Rule};

/// Added to a node's number, this has the parser leave it out if its only child is a rule's node. The
/// runtime's `TreeBuilder` has the same constant.
const COLLAPSES: usize = 1 << 15;

pub struct NodeKind<'a> {
    /// The variant of `Rule`.
    pub name: &'a Ident,
    pub declaration: usize,
    /// The index of the one alternative that has this number.
    pub alternative: Option<usize>,
    pub is_hidden: bool,
    pub collapses: bool,
}

pub struct Nodes<'a> {
    pub kinds: Vec<NodeKind<'a>>,
    /// Whether every tree is shaped once it is whole. Otherwise the parser does that as it goes, and
    /// only a repaired tree takes the pass.
    pub needs_pass: bool,
}

impl<'a> Nodes<'a> {
    pub fn new(module: &'a Module) -> Self {
        let kind = |declaration: usize, alternative: Option<usize>| {
            let rule = &module.rules[declaration];
            let named = alternative.and_then(|index| rule.alternatives[index].node.as_ref());
            NodeKind {
                name: named.unwrap_or(&rule.name),
                declaration,
                alternative,
                is_hidden: rule.options.hidden.is_some() && named.is_none(),
                collapses: rule.options.collapse.or(module.options.collapse).is_some(),
            }
        };
        let mut kinds = Vec::from_iter((0..module.rules.len()).map(|index| kind(index, None)));
        for (declaration, rule) in module.rules.iter().enumerate() {
            for (index, alternative) in rule.alternatives.iter().enumerate() {
                if alternative.node.is_some() || module.options.views.is_some() {
                    kinds.push(kind(declaration, Some(index)));
                }
            }
        }
        // A hidden root stays, and the parser does not know which node is the root.
        let is_late = |rule: &Rule| {
            rule.options.text.is_some() || rule.options.hidden.is_some() && rule.is_entry()
        };
        let needs_pass = module.options.mode == Mode::Forest || module.rules.iter().any(is_late);
        Self { kinds, needs_pass }
    }

    /// The number of the nodes of an alternative.
    pub fn number(&self, declaration: usize, alternative: usize) -> usize {
        let first = self.kinds.partition_point(|kind| kind.alternative.is_none());
        let key = |kind: &NodeKind| (kind.declaration, kind.alternative);
        let found =
            self.kinds[first..].binary_search_by_key(&(declaration, Some(alternative)), key);
        found.map_or(declaration, |index| first + index)
    }

    /// What the parser does at the end of `alternative`, which belongs to the rule with this `declaration`.
    pub(super) fn reduction(
        &self,
        module: &Module,
        declaration: usize,
        alternative: &Alternative,
    ) -> Reduction<'a> {
        let rule = &module.rules[declaration];
        let index = rule.alternatives.iter().position(|other| std::ptr::eq(other, alternative));
        let number = index.map_or(declaration, |index| self.number(declaration, index));
        match self.kinds[number] {
            NodeKind { is_hidden: true, .. }
                if module.options.mode == Mode::Tree && !rule.is_entry() =>
            {
                Reduction::Nothing
            }
            NodeKind { collapses: true, .. } if !self.needs_pass => {
                Reduction::Node(number + COLLAPSES)
            }
            _ => Reduction::Node(number),
        }
    }
}
