//! Every parse of a sentence, packed.

mod chart;
mod derivations;

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Write};
use core::ops::Range;

use self::chart::{Chart, Match};
use self::derivations::{Derivations, Part, Visit, all_children};
use crate::dot::Quoted;
use crate::engine::{Link, Tables};
use crate::parser::Input;
use crate::tree::{Labels, Skips, TreeBuilder};
use crate::{Error, Tree};

/// The most alternatives of one node that a picture shows.
const MOST_DRAWN: usize = 64;

/// All the parses of a sentence, in terms of the grammar as written. Parses share their common
/// parts, so its size is at most cubic in the sentence's length.
pub struct Forest<'input, R: 'static> {
    text: &'input str,
    labels: &'static Labels<R>,
    skips: Skips,
    chart: Chart,
}

/// A rule over some span with all its ways to match, or a token, in a [`Forest`].
pub struct ForestNode<'forest, 'input, R: 'static> {
    forest: &'forest Forest<'input, R>,
    part: Part,
}

/// The body of a `#[forest]` module's entry point.
pub fn parse_forest<'input, R>(
    mut input: impl Input<'input>,
    tables: &'static Tables,
    function: u32,
    labels: &'static Labels<R>,
) -> Result<Forest<'input, R>, Error> {
    let (text, at) = (input.text(), input.first());
    let mut chart = Chart::new(tables, &mut input, text, (function, at))?;
    let text = input.matched_text();
    if labels.is_lazy {
        chart.find_starts(text);
    }
    Ok(Forest { text, labels, skips: input.skips(), chart })
}

impl<'input, R: Copy> Forest<'input, R> {
    /// The number of derivations, or `None` if it does not fit.
    pub fn count(&self) -> Option<u128> {
        let (trails, root) = (&self.chart.trails, self.chart.root.trail);
        let (order, mut counts) = (trails.bottom_up(&[root]).ok()?, Vec::new());
        counts.try_reserve_exact(trails.len()).ok()?;
        counts.resize(trails.len(), 0_u128);
        // Every part has a derivation, so the whole has at least as many as any part.
        for trail in order {
            let add = |sum: u128, link: Link| {
                let [before, after] =
                    link.parts().map(|part| *counts.get(part.index()).unwrap_or(&1));
                sum.checked_add(before.checked_mul(after)?)
            };
            counts[trail.index()] = trails.links_of(trail).try_fold(0, add)?;
        }
        Some(counts[root.index()])
    }

    /// A tree for each derivation, in a fixed order. Each is built when it is asked for.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'input, R>> {
        Derivations::new(&self.chart, self.chart.root, true).map(|visits| {
            let (mut tree, mut marks, mut end) = (TreeBuilder::default(), Vec::new(), 0);
            for visit in visits.into_iter().chain([Visit::Part(Part::Rule(self.chart.root))]) {
                match visit {
                    Visit::Open => marks.push(tree.mark()),
                    Visit::Part(Part::Token(leaf)) => {
                        let leaf = self.chart.leaf(leaf);
                        end = leaf.span().end;
                        tree.leaf(leaf.token, leaf.span().start, end);
                    }
                    Visit::Part(Part::Rule(matched)) => {
                        let (rule, mark) = (self.rule_of(matched) as u16, marks.pop().unwrap_or(0));
                        tree.node(rule, mark, end, self.chart.start_after(matched));
                    }
                }
            }
            tree.finish(self.text, self.labels, self.skips.clone())
        })
    }

    /// The node of the rule that was called.
    pub fn root(&self) -> ForestNode<'_, 'input, R> {
        ForestNode { forest: self, part: Part::Rule(self.chart.root) }
    }

    /// Every node once, starting with the root.
    pub fn nodes(&self) -> impl Iterator<Item = ForestNode<'_, 'input, R>> {
        self.walk().map(|(node, _)| node)
    }

    /// The nodes that have more than one alternative.
    pub fn ambiguities(&self) -> impl Iterator<Item = ForestNode<'_, 'input, R>> {
        self.walk().filter_map(|(node, forks)| forks.then_some(node))
    }

    /// The forest in Graphviz's DOT language. An ambiguous node is filled, and has a dot for each
    /// alternative, up to 64.
    pub fn dot(&self) -> String {
        let mut dot = String::from("digraph forest {\n  ordering=out;\n");
        for (node, forks) in self.walk() {
            let (id, Range { start, end }) = (node.dot_id(), node.span());
            let Some(matched) = self.inner(node.part) else {
                let _ = writeln!(dot, "  {id} [label={}, shape=box];", Quoted(node.text()));
                continue;
            };
            let label =
                alloc::format!("{} {start}..{end}", self.labels.rule_names[self.rule_of(matched)]);
            let _ = writeln!(
                dot,
                "  {id} [label={}{}];",
                Quoted(&label),
                if forks { ", style=filled" } else { "" }
            );
            for (index, children) in node.alternatives().take(MOST_DRAWN).enumerate() {
                let parent = if forks { alloc::format!("{id}_{index}") } else { id.clone() };
                if forks {
                    let _ = writeln!(
                        dot,
                        "  {parent} [shape=point];\n  {id} -> {parent} [arrowhead=none];"
                    );
                }
                for child in children {
                    let _ = writeln!(dot, "  {parent} -> {};", child.dot_id());
                }
            }
        }
        dot + "}\n"
    }

    fn walk(&self) -> impl Iterator<Item = (ForestNode<'_, 'input, R>, bool)> {
        let (mut seen, mut todo) = (BTreeSet::new(), alloc::vec![Part::Rule(self.chart.root)]);
        core::iter::from_fn(move || {
            let part = todo.pop()?;
            let (children, forks) = match self.inner(part) {
                Some(matched) => all_children(&self.chart, matched),
                None => (Vec::new(), false),
            };
            todo.extend(children.into_iter().filter(|&child| seen.insert(child)));
            Some((ForestNode { forest: self, part }, forks))
        })
    }

    /// The token's number, if the part is a token or the match of a `#[text]` rule.
    fn token_of(&self, part: Part) -> Option<u16> {
        match part {
            Part::Token(leaf) => Some(self.chart.leaf(leaf).token),
            Part::Rule(matched) => self.labels.shapes.get(self.rule_of(matched))?.leaf,
        }
    }

    /// The match, unless the part is a leaf.
    fn inner(&self, part: Part) -> Option<Match> {
        let Part::Rule(matched) = part else { return None };
        self.token_of(part).is_none().then_some(matched)
    }

    fn rule_of(&self, matched: Match) -> usize {
        self.chart.rule(matched).expect("only a written rule has a node")
    }
}

impl<'forest, 'input, R: Copy> ForestNode<'forest, 'input, R> {
    /// The rule, or `None` for a token.
    pub fn rule(self) -> Option<R> {
        Some(self.forest.labels.rules[self.forest.rule_of(self.forest.inner(self.part)?)])
    }

    /// The token's name, as `NUM` or `"+"` with its quotes; or `None` for a rule.
    pub fn token(self) -> Option<&'static str> {
        Some(self.forest.labels.token_names[usize::from(self.forest.token_of(self.part)?)])
    }

    /// The bytes matched, without skipped text at either end.
    pub fn span(self) -> Range<usize> {
        let forest = self.forest;
        match self.part {
            Part::Token(leaf) => forest.chart.leaf(leaf).span(),
            Part::Rule(matched) => forest.chart.span(matched),
        }
    }

    /// The text in the span.
    pub fn text(self) -> &'input str {
        self.forest.text.get(self.span()).unwrap_or("")
    }

    /// The children of each way in which the rule matches its span, made when asked for. A token
    /// has none.
    pub fn alternatives(self) -> impl Iterator<Item = Vec<Self>> {
        let forest = self.forest;
        let derivations =
            forest.inner(self.part).map(|matched| Derivations::new(&forest.chart, matched, false));
        let node = move |visit| match visit {
            Visit::Part(part) => Some(ForestNode { forest, part }),
            Visit::Open => None,
        };
        derivations
            .into_iter()
            .flatten()
            .map(move |visits| visits.into_iter().filter_map(node).collect())
    }

    fn dot_id(self) -> String {
        match self.part {
            Part::Token(leaf) => alloc::format!("t{}", leaf.index()),
            Part::Rule(matched) => alloc::format!("n{}", matched.trail.index()),
        }
    }
}

impl<R: Copy> Debug for Forest<'_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Forest").field("root", &self.root()).finish_non_exhaustive()
    }
}

impl<R: Copy> Debug for ForestNode<'_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.part {
            Part::Rule(matched) => write!(
                f,
                "{} {:?}",
                self.forest.labels.rule_names[self.forest.rule_of(matched)],
                self.span()
            ),
            Part::Token(_) => write!(f, "{:?} {:?}", self.text(), self.span()),
        }
    }
}

impl<R> Clone for ForestNode<'_, '_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for ForestNode<'_, '_, R> {}

/// Nodes are equal if they are the same node of the same forest.
impl<R> PartialEq for ForestNode<'_, '_, R> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.forest, other.forest) && self.part == other.part
    }
}

impl<R> Eq for ForestNode<'_, '_, R> {}

impl<R> core::hash::Hash for ForestNode<'_, '_, R> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.part.hash(state);
    }
}
