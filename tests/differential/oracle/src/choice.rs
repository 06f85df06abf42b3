//! The last rule in the choice among trees: the first difference, or the order of alternatives.

use grammars::plain::{Plain, Sym};

use crate::derive::{Derivation, Node};

/// In order of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Shift,
    Reduce { rank: (bool, usize), unranked: bool },
}

/// The tree whose first different move is the best. Where the language does not rank those moves,
/// all the trees that have come so far.
pub fn by_first_difference(trees: Vec<Derivation>) -> Vec<Derivation> {
    let mut rivals: Vec<_> = trees.into_iter().map(|tree| (moves(&tree), tree)).collect();
    for step in 0.. {
        let next = || rivals.iter().map(|(moves, _)| moves.get(step).copied());
        let Some(best) = next().min().flatten() else {
            rivals.retain(|(moves, _)| moves.len() == step);
            rivals.truncate(1);
            break;
        };
        let is_unranked = next().any(|m| matches!(m, Some(Move::Reduce { unranked: true, .. })));
        if best != Move::Shift && is_unranked && next().any(|other| other != Some(best)) {
            break;
        }
        rivals.retain(|(moves, _)| moves[step] == best);
    }
    rivals.into_iter().map(|(_, tree)| tree).collect()
}

fn moves(tree: &Node) -> Vec<Move> {
    let mut moves = Vec::new();
    tree.walk(&mut |node| match node.production {
        None if node.empty => {}
        None => moves.push(Move::Shift),
        Some(production) if production.inline => {}
        Some(p) => moves.push(Move::Reduce { rank: p.rank, unranked: p.unranked }),
    });
    moves
}

/// The tree that `#[ordered]` chooses. The plain rules of options and repetitions have the
/// alternative with one more item first.
pub fn by_order<'g>(grammar: &Plain, trees: Vec<Derivation<'g>>) -> Vec<Derivation<'g>> {
    Vec::from_iter(trees.into_iter().min_by_key(|tree| alternatives(grammar, tree)))
}

/// The index of each node's alternative, parents before children.
fn alternatives(grammar: &Plain, node: &Node) -> Vec<usize> {
    let (Sym::Rule(rule), Some(production)) = (node.symbol, node.production) else {
        return Vec::new();
    };
    let own = grammar.rules[rule].productions.iter().position(|it| std::ptr::eq(it, production));
    own.into_iter().chain(node.children.iter().flat_map(|it| alternatives(grammar, it))).collect()
}
