//! Precedence as a test on finished trees.
//!
//! A Pratt parser builds just those trees in which every operator on the near edge of an operand
//! binds tighter than the operator that owns the operand, or as tightly on the side to which
//! their level groups.

use super::derive::{Derivation, Node};
use crate::grammar::Assoc;
use crate::grammar::plain::{Origin, Plain, Sym};

/// Operands are found through rules of an earlier kind only.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Kind {
    None,
    /// Infix alternatives and nothing declared: suffix, then prefix, then infix to the left.
    Default,
    Declared,
}

#[derive(Clone, Copy)]
enum Side {
    First,
    Last,
}

pub struct Precedence {
    kinds: Vec<Kind>,
}

impl Precedence {
    pub fn new(grammar: &Plain) -> Self {
        let kind = |rule: usize| {
            if grammar.rules[rule].declares_precedence {
                Kind::Declared
            } else if matches!(grammar.rules[rule].origin, Origin::Written(_))
                && has_infix(grammar, rule, Sym::Rule(rule))
            {
                Kind::Default
            } else {
                Kind::None
            }
        };
        Precedence {
            kinds: (0..grammar.rules.len()).map(kind).collect(),
        }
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

    /// Drops a tree that begins a juxtaposed operand with a token that another tree reads as an
    /// infix or suffix operator of the same rule. Earlier tokens are settled first.
    pub fn prefer_operators(&self, kind: Kind, trees: &mut Vec<Derivation>) {
        if trees.len() < 2 || !self.kinds.contains(&kind) {
            return;
        }
        let end = trees[0].end;
        let mut read: Vec<_> = trees
            .drain(..)
            .map(|tree| (self.joints(kind, &tree), tree))
            .collect();
        for token in 0..end {
            for rule in 0..self.kinds.len() {
                let joint = (Sym::Rule(rule), token);
                if read
                    .iter()
                    .any(|(joints, _)| joints.operators.contains(&joint))
                {
                    read.retain(|(joints, _)| {
                        joints.operators.contains(&joint) || !joints.juxtaposed.contains(&joint)
                    });
                }
            }
        }
        trees.extend(read.into_iter().map(|(_, tree)| tree));
    }

    fn joints(&self, kind: Kind, tree: &Node) -> Joints {
        let mut joints = Joints::default();
        tree.walk(&mut |node| {
            if self.kind(node) != kind {
                return;
            }
            let lasts = self.operands(node, Side::Last);
            let Some(first) = self.operands(node, Side::First).pop() else {
                return;
            };
            if lasts.iter().any(|last| last.start == first.end) {
                joints.juxtaposed.push((node.symbol, first.end));
            } else if !begins_use(node.symbol, node, first.end) {
                joints.operators.push((node.symbol, first.end));
            }
        });
        joints
    }

    fn kind(&self, node: &Node) -> Kind {
        match node.symbol {
            Sym::Rule(rule) if node.production.is_some() => self.kinds[rule],
            _ => Kind::None,
        }
    }

    fn allows(&self, node: &Node) -> bool {
        let (level, assoc) = self.level(node);
        let edges = [
            (Side::First, Side::Last, Assoc::Left),
            (Side::Last, Side::First, Assoc::Right),
        ];
        edges.into_iter().all(|(side, near_edge, groups_here)| {
            let mut edge = self.operands(node, side);
            while let Some(inner) = edge.pop() {
                let next = self.operands(inner, near_edge);
                if next.is_empty() {
                    continue;
                }
                let (inner_level, _) = self.level(inner);
                if inner_level > level || (inner_level == level && assoc != groups_here) {
                    return false;
                }
                edge.extend(next);
            }
            true
        })
    }

    fn level(&self, node: &Node) -> (usize, Assoc) {
        if let (Kind::Declared, Some(production)) = (self.kind(node), node.production) {
            return (production.level, production.assoc);
        }
        let has = |side| !self.operands(node, side).is_empty();
        let level = match (has(Side::First), has(Side::Last)) {
            (_, false) => 0,
            (false, true) => 1,
            (true, true) => 2,
        };
        (level, Assoc::Left)
    }

    /// The uses of `node`'s own rule at one end of its text, outermost first. There are several
    /// only where all but the innermost are empty.
    fn operands<'n, 'g>(&self, node: &'n Node<'g>, side: Side) -> Vec<&'n Node<'g>> {
        let mut found = Vec::new();
        self.find(node, node, side, &mut found);
        found
    }

    fn find<'n, 'g>(
        &self,
        owner: &Node,
        within: &'n Node<'g>,
        side: Side,
        found: &mut Vec<&'n Node<'g>>,
    ) {
        let count = within.children.len();
        for step in 0..count {
            let child = match side {
                Side::First => &within.children[step],
                Side::Last => &within.children[count - 1 - step],
            };
            if child.symbol == owner.symbol {
                found.push(child);
            } else if self.kind(child) < self.kind(owner) {
                self.find(owner, child, side, found);
            }
            if !child.empty {
                break;
            }
        }
    }
}

/// The tokens that directly follow a first operand, each with its rule, by how they are read.
#[derive(Default)]
struct Joints {
    operators: Vec<(Sym, usize)>,
    juxtaposed: Vec<(Sym, usize)>,
}

/// Whether `token` begins a use of `rule` below `within`, and so is not an operator of `within`.
fn begins_use(rule: Sym, within: &Node, token: usize) -> bool {
    let mut children = within.children.iter();
    let holder = children.find(|child| (child.start..child.end).contains(&token));
    holder.is_some_and(|child| child.symbol == rule || begins_use(rule, child, token))
}

/// Whether an alternative of `within` starts and ends with `operand`, once alternatives that are
/// just one rule or group are written in place.
fn has_infix(grammar: &Plain, within: usize, operand: Sym) -> bool {
    let mut productions = grammar.rules[within].productions.iter();
    productions.any(|production| match production.symbols[..] {
        [Sym::Rule(only)] => {
            let rule = &grammar.rules[only];
            rule.origin != Origin::Repetition
                && !rule.declares_precedence
                && has_infix(grammar, only, operand)
        }
        [first, .., last] => first == operand && last == operand,
        _ => false,
    })
}
