//! The trees of a short sentence, found by trying every path through a machine.

use std::cmp::Reverse;

use leftward_tables::{Rereading, Turn, Visit};

use super::certainties::Certainties;
use super::trees::{ParseTree, look_alike};
use crate::machine::{Edge, FunctionId, Machine, Step};
use crate::spec::{END, Spec};
use grammar_core::TerminalId;
use grammar_core::sorted::CollectVec;

/// How many steps it may take to find the parser's tree of one sentence.
const CHOICE_BUDGET: usize = 20_000;

/// A sentence of one of the start rules.
#[derive(Clone, Copy)]
pub(super) struct Sentence<'a> {
    /// An index into the start rules.
    pub start: usize,
    pub tokens: &'a [TerminalId],
    /// Whether every named skip stands before each token, or none does.
    pub has_skips: bool,
}

pub(super) struct Judge<'a> {
    pub spec: &'a Spec,
    pub parser: &'a Machine,
    pub certainties: &'a Certainties<'a>,
}

/// The parser's tree.
pub(super) struct Chosen {
    pub tree: ParseTree,
    /// Whether it reads an operator as the start of an operand, for want of any other way.
    pub is_last_resort: bool,
}

/// The edge's tokens, less those on which precedence prefers another reading.
pub(super) fn unpenalised(edge: &Edge) -> grammar_core::TerminalSet {
    match &edge.step {
        Step::Avoid(tokens) => edge.viable.difference(tokens),
        _ => edge.viable.clone(),
    }
}

fn is_penalised(step: &Step, next: TerminalId) -> bool {
    matches!(step, Step::Avoid(tokens) if tokens.contains(next))
}

impl Judge<'_> {
    /// Two trees of the sentence in `machine` that precedence leaves open, if `budget` steps find them.
    pub fn two_trees(
        &self,
        machine: &Machine,
        sentence: Sentence,
        budget: &mut usize,
    ) -> Option<[ParseTree; 2]> {
        let is_open =
            |edge: &Edge, next| edge.viable.contains(next) && !is_penalised(&edge.step, next);
        let mut trees = Vec::new();
        self.each_path(machine, sentence, budget, &is_open, &mut |path| {
            let tree = replay(self.spec, path)?;
            let is_alike = |known: &ParseTree| {
                *known == tree || self.certainties.is_tree && look_alike(self.spec, [known, &tree])
            };
            trees.extend((!trees.iter().any(is_alike)).then_some(tree));
            (trees.len() < 2).then_some(())
        });
        trees.try_into().ok()
    }

    /// `None` if the parser rejects the sentence, or that is too much work to tell.
    pub fn chosen(&self, sentence: Sentence) -> Option<Chosen> {
        self.chosen_within(sentence, &mut { CHOICE_BUDGET })
    }

    pub fn chosen_within(&self, sentence: Sentence, budget: &mut usize) -> Option<Chosen> {
        let mut best: Option<(Preference, ParseTree)> = None;
        let is_open = |edge: &Edge, next| edge.lookahead.contains(next);
        self.each_path(self.parser, sentence, budget, &is_open, &mut |path| {
            let tree = replay(self.spec, path)?;
            let preference = Preference::of(self.spec, path, &tree, sentence.tokens);
            if best.as_ref().is_none_or(|(known, _)| preference < *known) {
                best = Some((preference, tree));
            }
            Some(())
        })?;
        best.map(|(preference, tree)| Chosen {
            tree,
            is_last_resort: !preference.rereadings.is_empty(),
        })
    }

    /// Calls `visit` with the steps of each parse. `None` if that says to stop, or `budget` runs out.
    fn each_path(
        &self,
        machine: &Machine,
        sentence: Sentence,
        budget: &mut usize,
        is_open: &dyn Fn(&Edge, TerminalId) -> bool,
        visit: &mut dyn FnMut(&[&Step]) -> Option<()>,
    ) -> Option<()> {
        let walk = Walk { judge: self, machine, sentence, is_open };
        walk.follow(machine.entries[sentence.start], 0, budget, &mut |path, taken| {
            if taken == sentence.tokens.len() {
                let mut pairs = sentence.tokens.windows(2);
                pairs.all(|pair| (self.certainties.can_follow)(pair[0], pair[1])).then_some(())?;
                visit(path)?;
            }
            Some(())
        })?;
        Some(())
    }
}

/// A depth-first search of the paths that one sentence has through a machine.
struct Walk<'a> {
    judge: &'a Judge<'a>,
    machine: &'a Machine,
    sentence: Sentence<'a>,
    is_open: &'a dyn Fn(&Edge, TerminalId) -> bool,
}

impl Walk<'_> {
    /// Calls `visit` with each path by which `function` matches from the token `first` on, and its
    /// end. Gives the furthest that any path gets. `None` if `visit` or the `budget` stops it.
    fn follow(
        &self,
        function: FunctionId,
        first: usize,
        budget: &mut usize,
        visit: &mut dyn FnMut(&[&Step], usize) -> Option<()>,
    ) -> Option<usize> {
        let Self { judge, machine, sentence, is_open } = *self;
        let (mut path, mut furthest): (Vec<&Step>, usize) = (Vec::new(), first);
        // Each open call has its state, and the token before which it must return if it is greedy.
        // Then come the tokens taken, and how much of `path` stays before the step that led here.
        let mut todo =
            vec![(vec![(machine.functions[function].start, None)], first, 0, &Step::Pass)];
        while let Some((mut stack, taken, kept, step)) = todo.pop() {
            *budget = budget.checked_sub(1)?;
            path.truncate(kept);
            path.push(step);
            furthest = furthest.max(taken);
            let Some((state, end)) = stack.pop() else {
                visit(&path, taken)?;
                continue;
            };
            let next = sentence.tokens.get(taken).copied().unwrap_or(END);
            for edge in machine.states[state].edges.iter().rev().filter(|it| is_open(it, next)) {
                let mut stack = stack.clone();
                match edge.step {
                    Step::Test(test)
                        if !(judge.certainties.holds)(test, next, sentence.has_skips) =>
                    {
                        continue;
                    }
                    Step::Token(token) if token != next => continue,
                    Step::Return(_) if end.is_some_and(|end| end != taken) => continue,
                    Step::Return(exit) => {
                        if let Some((point, _)) = stack.last_mut() {
                            *point = machine.resume(*point, exit);
                        }
                    }
                    Step::Call(callee) => {
                        let greedy_end = match machine.functions[callee].is_greedy {
                            true => Some(self.follow(callee, taken, budget, &mut |_, _| Some(()))?),
                            false => None,
                        };
                        stack.extend([
                            (edge.to, end),
                            (machine.functions[callee].start, greedy_end),
                        ]);
                    }
                    _ => stack.push((edge.to, end)),
                }
                let taken = taken + usize::from(matches!(edge.step, Step::Token(_)));
                todo.push((stack, taken, path.len(), &edge.step));
            }
        }
        Some(furthest)
    }
}

/// The parser takes the parse whose preference is least.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Preference {
    rereadings: Vec<Rereading>,
    /// Only one of these two is filled.
    turns: Vec<Turn>,
    visits: Vec<Visit>,
}

impl Preference {
    fn of(spec: &Spec, path: &[&Step], tree: &ParseTree, tokens: &[TerminalId]) -> Self {
        let (mut preference, mut at) = (Self::default(), 0);
        for &step in path {
            match step {
                Step::Token(_) => {
                    preference.turns.push(Turn::Shift);
                    at += 1;
                }
                Step::Reduce(production) => preference.turns.extend(spec.turn(*production)),
                _ if is_penalised(step, tokens.get(at).copied().unwrap_or(END)) => {
                    preference.rereadings.push(Rereading { at: Reverse(at as u32), rank: 1 });
                }
                _ => {}
            }
        }
        if spec.ordered {
            preference.turns.clear();
            preference.visit(spec, tree);
        }
        preference
    }

    fn visit(&mut self, spec: &Spec, tree: &ParseTree) {
        let ParseTree::Node(production, children) = tree else {
            return self.visits.push(Visit::Token);
        };
        let [before, after] = spec.outline(*production).visits();
        self.visits.extend(before);
        children.iter().for_each(|child| self.visit(spec, child));
        self.visits.extend(after);
    }
}

/// `None` if the tree is too deep to show, or to walk by recursion.
///
/// Tests leave no trace, so `end = &NEWLINE | &EOF` has one tree where both hold.
fn replay(spec: &Spec, path: &[&Step]) -> Option<ParseTree> {
    const DEEPEST: usize = 200;
    struct Built {
        tree: ParseTree,
        depth: usize,
        is_test: bool,
    }
    let mut stack: Vec<Built> = Vec::new();
    for step in path {
        match **step {
            Step::Token(token) => {
                stack.push(Built { tree: ParseTree::Leaf(token), depth: 0, is_test: false })
            }
            Step::Reduce(production) => {
                let children = stack.split_off(stack.len() - spec.arity(production));
                let depth = children.iter().map(|child| child.depth).max().unwrap_or(0) + 1;
                let (rule, has_test) = (
                    spec.productions[production].rule,
                    spec.productions[production].test.is_some(),
                );
                let only_tests =
                    has_test || !children.is_empty() && children.iter().all(|child| child.is_test);
                let tree = match only_tests {
                    true => ParseTree::Node(spec.rules[rule].productions[0], Vec::new()),
                    false => ParseTree::Node(
                        production,
                        children.into_iter().map(|child| child.tree).collect_vec(),
                    ),
                };
                let depth = Some(depth).filter(|&depth| depth < DEEPEST)?;
                stack.push(Built { tree, depth, is_test: only_tests && spec.is_helper(rule) });
            }
            Step::Sink(count) => {
                let below = stack.len() - count - 1;
                stack[below..].rotate_left(1);
            }
            _ => {}
        }
    }
    stack.pop().map(|built| built.tree)
}
