//! Finding the children that a label of `#[views]` stands for: a *field*.
//!
//! A parse stores nothing for labels but the number of each node's alternative. The macro gives an
//! automaton over children for each of those, and a field is the children that its steps take. For
//! `"(" items:ID ** "," ")"` and the children `( a , b )`, the steps that take `a` and `b` have `items`.

use alloc::vec::{IntoIter, Vec};

use super::node::Node;

/// The states at which each automaton starts and ends.
const START: u32 = 0;
const FINISH: u32 = 1;

/// The nodes that one symbol can leave in a tree.
#[allow(missing_docs)]
pub struct Symbol<R: 'static> {
    pub token: Option<&'static str>,
    pub rules: &'static [R],
}

/// An edge of an automaton: the symbol of the child that it takes, if it takes one; the fields of that
/// child; and the next state.
#[allow(missing_docs)]
pub struct Step(pub Option<u32>, pub &'static [u32], pub u32);

/// What the views of a grammar share.
pub struct Fields<R: 'static> {
    /// Each symbol that a step names.
    pub symbols: &'static [Symbol<R>],
    /// By the number of a node: the steps from each state, the preferred first. An alternative with
    /// no label has no states.
    pub automata: &'static [&'static [&'static [Step]]],
}

/// One way through the children so far.
#[derive(Clone, Copy)]
struct Path {
    state: u32,
    /// The last child of the field on this way, as an index of a list of all such.
    last: Option<usize>,
}

impl<R: Copy + PartialEq> Fields<R> {
    /// The children of `node` in `field`, without those that recovery supplied. The view is of the
    /// alternatives with these `numbers`.
    pub fn get<'tree, 'input>(
        &self,
        node: Node<'tree, 'input, R>,
        numbers: &[u16],
        field: u32,
    ) -> IntoIter<Node<'tree, 'input, R>> {
        let own = numbers.iter().find(|&&number| node.label().rule() == Some(number.into()));
        let found = match own {
            Some(&number) => {
                let children = Vec::from_iter(node.children().filter(|child| !child.is_error()));
                self.follow(number, &children, field)
            }
            // The view's own node has collapsed to this one, which was its only child.
            None => numbers.iter().find_map(|&number| self.follow(number, &[node], field)),
        };
        let mut found = found.unwrap_or_default();
        found.retain(|child| !child.is_missing());
        found.into_iter()
    }

    /// `None` if the `children` are not those of the alternative with this `number`. All paths are
    /// followed side by side, so the time is linear in the children.
    fn follow<'tree, 'input>(
        &self,
        number: u16,
        children: &[Node<'tree, 'input, R>],
        field: u32,
    ) -> Option<Vec<Node<'tree, 'input, R>>> {
        let states =
            Some(self.automata[usize::from(number)]).filter(|states| !states.is_empty())?;
        // Each child that some path has in the field, after the one before it on that path.
        let mut taken: Vec<(Option<usize>, Node<'tree, 'input, R>)> = Vec::new();
        let mut visited_at = alloc::vec![usize::MAX; states.len()];
        // The preferred path is on top of `todo`, so it is the first to reach a state.
        let (mut todo, mut moved) = (alloc::vec![Path { state: START, last: None }], Vec::new());
        for index in 0..=children.len() {
            while let Some(Path { state, last }) = todo.pop() {
                if core::mem::replace(&mut visited_at[state as usize], index) == index {
                    continue;
                }
                if state == FINISH && index == children.len() {
                    let path = core::iter::successors(last, |&last| taken[last].0);
                    let mut found = Vec::from_iter(path.map(|last| taken[last].1));
                    found.reverse();
                    return Some(found);
                }
                for &Step(symbol, fields, state) in states[state as usize].iter().rev() {
                    let Some(symbol) = symbol else {
                        todo.push(Path { state, last });
                        continue;
                    };
                    if let Some(&child) = children.get(index).filter(|&&it| self.fits(symbol, it)) {
                        let is_in_field = fields.contains(&field);
                        taken.extend(is_in_field.then_some((last, child)));
                        let last = if is_in_field { Some(taken.len() - 1) } else { last };
                        moved.push(Path { state, last });
                    }
                }
            }
            todo.extend(moved.drain(..).rev());
        }
        None
    }

    fn fits(&self, symbol: u32, child: Node<'_, '_, R>) -> bool {
        let Symbol { token, rules } = &self.symbols[symbol as usize];
        child.rule().map_or(child.token() == *token, |rule| rules.contains(&rule))
    }
}
