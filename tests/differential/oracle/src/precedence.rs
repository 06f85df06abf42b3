//! Precedence as a test on finished trees.
//!
//! A Pratt parser builds just those trees in which every operator on the near edge of an operand
//! binds tighter than the operator that owns the operand, or as tightly on the side to which
//! their level groups.

use std::collections::HashMap;
use std::ops::ControlFlow;

use crate::cutting::Piece;
use crate::derive::{Derivation, Node};
use crate::splice::{Spliced, splice};
use grammars::plain::{Origin, Plain, PlainRule, Production, Side, Sym, each};
use grammars::written::Assoc;

/// Operands are found through rules of an earlier kind only.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Kind {
    None,
    /// Infix alternatives and nothing declared: suffix, then prefix, then infix to the left.
    Default,
    Declared,
}

pub struct Precedence {
    kinds: Vec<Kind>,
    spliced: Spliced,
}

/// The use of a rule at one end of its own text.
struct Operand<'n, 'g> {
    node: &'n Node<'g>,
    /// The symbols that are written after it, in the alternative, helper or group that holds it.
    rest: &'g [Sym],
}

impl Precedence {
    pub fn new(grammar: &mut Plain) -> Self {
        let spliced = splice(grammar);
        let kind = |(id, rule): (usize, &PlainRule)| {
            let infix = |production: &Production| matches!(production.symbols[..], [first, .., last] if first == Sym::Rule(id) && last == first);
            if rule.declares_precedence {
                Kind::Declared
            } else if matches!(rule.origin, Origin::Written(_))
                && in_place(grammar, id).into_iter().any(infix)
            {
                Kind::Default
            } else {
                Kind::None
            }
        };
        Precedence { spliced, kinds: grammar.rules.iter().enumerate().map(kind).collect() }
    }

    /// Judges `node` alone, not the nodes below it.
    pub fn declared_allows(&self, node: &Node) -> bool {
        self.kind(node) != Kind::Declared || self.allows(node)
    }

    /// Judges the whole tree.
    pub fn default_allows(&self, tree: &Node) -> bool {
        let mut allowed = true;
        tree.walk(&mut |node| allowed &= self.kind(node) != Kind::Default || self.allows(node));
        allowed
    }

    /// A tree that comes to a juxtaposition in front of an operator token loses to any tree that
    /// does not come to one there. Earlier tokens are settled first. A juxtaposition lies after a
    /// first operand, if what is written next can start and end with an operand.
    pub fn prefer_operators(
        &self,
        grammar: &Plain,
        kind: Kind,
        pieces: &[Piece],
        trees: &mut Vec<Derivation>,
    ) {
        if trees.len() < 2 || !self.kinds.contains(&kind) {
            return;
        }
        let mut known = HashMap::new();
        let mut juxtapositions = |tree: &Derivation| {
            let mut before = vec![false; pieces.len()];
            tree.walk(&mut |node| {
                if let Sym::Rule(rule) = node.symbol
                    && self.kind(node) == kind
                    && let Some(Operand { node: first, rest }) = self.operand(node, Side::First)
                    && let Some(&Piece { tokens, .. }) = pieces.get(first.end)
                {
                    before[first.end] |=
                        *known.entry((rule, rest.to_vec(), tokens)).or_insert_with(|| {
                            self.can_have_operand(grammar, rule, rest, Side::First)
                                && self.can_have_operand(grammar, rule, rest, Side::Last)
                                && each(tokens).any(|token| self.is_contested(grammar, rule, token))
                        });
                }
            });
            before
        };
        let all: Vec<_> = trees.iter().map(&mut juxtapositions).collect();
        let best = all.iter().min();
        let mut in_order = all.iter();
        trees.retain(|_| in_order.next() == best);
    }

    /// Whether `token` can begin both an operand and an infix or suffix operator of `rule`.
    fn is_contested(&self, grammar: &Plain, rule: usize, token: usize) -> bool {
        let begins =
            |symbols: &[Sym]| grammar.can_stand(Sym::Token(token), Side::First, symbols, |_| true);
        let operand = [Sym::Rule(rule)];
        begins(&operand)
            && in_place(grammar, rule).into_iter().any(|production| {
                production.symbols.strip_prefix(&operand).is_some_and(|rest| {
                    begins(rest) && !self.can_have_operand(grammar, rule, rest, Side::First)
                })
            })
    }

    fn can_have_operand(&self, grammar: &Plain, rule: usize, symbols: &[Sym], side: Side) -> bool {
        let through = |helper: usize| self.kinds[helper] < self.kinds[rule];
        grammar.can_stand(Sym::Rule(rule), side, symbols, through)
    }

    fn kind(&self, node: &Node) -> Kind {
        match node.symbol {
            Sym::Rule(rule) if node.production.is_some() => self.kinds[rule],
            _ => Kind::None,
        }
    }

    fn allows(&self, node: &Node) -> bool {
        let (level, assoc) = self.level(node);
        let edges =
            [(Side::First, Side::Last, Assoc::Left), (Side::Last, Side::First, Assoc::Right)];
        edges.into_iter().all(|(side, near_edge, groups_here)| {
            let mut operand = self.operand(node, side);
            while let Some(Operand { node: inner, .. }) = operand {
                operand = self.operand(inner, near_edge);
                let (inner_level, _) = self.level(inner);
                let tighter = inner_level < level || (inner_level == level && assoc == groups_here);
                if operand.is_some() && !tighter {
                    return false;
                }
            }
            true
        })
    }

    fn level(&self, node: &Node) -> (usize, Assoc) {
        if let (Kind::Declared, Some(production)) = (self.kind(node), node.production) {
            let inner = node.children.first().and_then(|child| child.production);
            return match (self.spliced.get(&production.rank), inner) {
                (Some(levels), Some(inner)) => levels[inner.level],
                _ => (production.level, production.assoc),
            };
        }
        let has = |side| self.operand(node, side).is_some();
        let level = match (has(Side::First), has(Side::Last)) {
            (_, false) => 0,
            (false, true) => 1,
            (true, true) => 2,
        };
        (level, Assoc::Left)
    }

    fn operand<'n, 'g>(&self, node: &'n Node<'g>, side: Side) -> Option<Operand<'n, 'g>> {
        self.find(node, node, side).break_value().flatten()
    }

    /// Goes in from one end, through helpers and past empty matches. The first use of the owner's
    /// rule ends the search, as does a rule that it may not go through, even if either is empty.
    fn find<'n, 'g>(
        &self,
        owner: &Node,
        within: &'n Node<'g>,
        side: Side,
    ) -> ControlFlow<Option<Operand<'n, 'g>>> {
        let symbols = within.production.map_or(&[][..], |production| &production.symbols);
        for step in 0..symbols.len() {
            let index = match side {
                Side::First => step,
                Side::Last => symbols.len() - 1 - step,
            };
            let node = &*within.children[index];
            if node.symbol == owner.symbol {
                return ControlFlow::Break(Some(Operand { node, rest: &symbols[index + 1..] }));
            }
            if self.kind(node) >= self.kind(owner) {
                return ControlFlow::Break(None);
            }
            self.find(owner, node, side)?;
            if !node.empty {
                return ControlFlow::Break(None);
            }
        }
        ControlFlow::Continue(())
    }
}

/// A rule's alternatives, with each that is just one rule or group replaced by its alternatives. An
/// option, or a list that can have one item, counts as that item.
pub fn in_place(grammar: &Plain, rule: usize) -> Vec<&Production> {
    let is_list = grammar.rules[rule].origin == Origin::Repetition;
    let mut found = Vec::new();
    for production in &grammar.rules[rule].productions {
        match production.symbols[..] {
            [Sym::Rule(only), ref rest @ ..]
                if (rest.is_empty() || is_list && grammar.can_vanish(rest))
                    && !grammar.rules[only].declares_precedence =>
            {
                found.extend(in_place(grammar, only));
            }
            _ => found.push(production),
        }
    }
    found
}
