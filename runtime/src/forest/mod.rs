//! Every parse of a sentence, packed.

mod derivations;

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Write};
use core::ops::Range;

use self::derivations::{Derivations, Event, Part, all_children, call_of};
use crate::dot::Quoted;
use crate::engine::{Chart, ItemId, Keep, NONE, Reading, Tables, keep_best, recognise};
use crate::error::Cause;
use crate::parser::Input;
use crate::tables::{EdgeIndex, Instruction};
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
    function: u32,
    root: ItemId,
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
    let too_complex = || Error::new(Cause::TooComplex, text, 0..0, Vec::new());
    u32::try_from(text.len()).map_err(|_| too_complex())?;
    let (mut chart, root) = recognise(tables, &mut input, text, (function, at), true)?;
    if chart.has_rereadings {
        keep_best(&mut chart, &[root], Keep::SameTokens).map_err(|_| too_complex())?;
    }
    Ok(Forest { text, labels, skips: input.skips(), chart, function, root })
}

impl<'input, R: Copy> Forest<'input, R> {
    /// The number of derivations, or `None` if it does not fit.
    pub fn count(&self) -> Option<u128> {
        let chart = &self.chart;
        let mut counts = alloc::vec![0_u128; chart.items.len()];
        // Every part has a derivation, so the whole has at least as many as any part.
        for item in chart.bottom_up(core::iter::once(self.root)) {
            let count = |part: Option<ItemId>| {
                part.filter(|&part| part != NONE).map_or(1, |part| counts[part as usize])
            };
            let add = |sum: u128, link: crate::engine::Link| {
                sum.checked_add(count(Some(link.from)).checked_mul(count(chart.callee(link)))?)
            };
            counts[item as usize] = chart.links_of(item).try_fold(0, add)?;
        }
        Some(counts[self.root as usize])
    }

    /// A tree for each derivation, in a fixed order. Each is built when it is asked for.
    pub fn trees(&self) -> impl Iterator<Item = Tree<'input, R>> {
        Derivations::new(&self.chart, self.root, true).map(|events| {
            let (mut tree, mut marks, mut end) = (TreeBuilder::default(), Vec::new(), 0);
            for event in events.into_iter().chain([Event::Part(Part::Rule(self.root))]) {
                match event {
                    Event::Open => marks.push(tree.mark()),
                    Event::Part(Part::Token(reading)) => {
                        let reading = self.chart.readings[reading as usize];
                        tree.leaf(reading.token, reading.start, reading.end);
                        end = reading.end;
                    }
                    Event::Part(Part::Rule(item)) => {
                        let (rule, mark) = (self.rule_of(item) as u16, marks.pop().unwrap_or(0));
                        tree.node(rule, mark, end, self.token_after(item).start);
                    }
                }
            }
            tree.finish(self.text, self.labels, self.skips.clone())
        })
    }

    /// The node of the rule that was called.
    pub fn root(&self) -> ForestNode<'_, 'input, R> {
        ForestNode { forest: self, part: Part::Rule(self.root) }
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
            let Part::Rule(item) = node.part else {
                let _ = writeln!(dot, "  {id} [label={}, shape=box];", Quoted(node.text()));
                continue;
            };
            let label =
                alloc::format!("{} {start}..{end}", self.labels.rule_names[self.rule_of(item)]);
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
        let (mut seen, mut todo) = (BTreeSet::new(), alloc::vec![Part::Rule(self.root)]);
        core::iter::from_fn(move || {
            let part = todo.pop()?;
            let (children, forks) = match part {
                Part::Rule(item) => all_children(&self.chart, item),
                Part::Token(_) => (Vec::new(), false),
            };
            todo.extend(children.into_iter().filter(|&child| seen.insert(child)));
            Some((ForestNode { forest: self, part }, forks))
        })
    }

    fn rule_of(&self, item: ItemId) -> usize {
        let function = call_of(&self.chart, item).1.unwrap_or(self.function);
        self.chart.tables.rules[function as usize] as usize - 1
    }

    fn token_after(&self, item: ItemId) -> Reading {
        self.chart.readings[self.chart.items[item as usize].next as usize]
    }

    /// Where the last token before `item` ends. An item's column begins with those that took one.
    fn end_before(&self, item: ItemId) -> usize {
        let items = &self.chart.items;
        let first =
            items[items.partition_point(|other| other.next < items[item as usize].next)].link;
        match first.edge != NONE
            && matches!(self.chart.tables.instruction(EdgeIndex(first.edge)), Instruction::Token(_))
        {
            true => self.chart.readings[first.child as usize].end,
            false => 0,
        }
    }
}

impl<'forest, 'input, R: Copy> ForestNode<'forest, 'input, R> {
    /// The rule, or `None` for a token.
    pub fn rule(self) -> Option<R> {
        let Part::Rule(item) = self.part else {
            return None;
        };
        Some(self.forest.labels.rules[self.forest.rule_of(item)])
    }

    /// The token's name, as `NUM` or `"+"` with its quotes; or `None` for a rule.
    pub fn token(self) -> Option<&'static str> {
        let Part::Token(reading) = self.part else {
            return None;
        };
        Some(
            self.forest.labels.token_names
                [usize::from(self.forest.chart.readings[reading as usize].token)],
        )
    }

    /// The bytes matched, without skipped text at either end.
    pub fn span(self) -> Range<usize> {
        let forest = self.forest;
        match self.part {
            Part::Token(reading) => {
                let reading = forest.chart.readings[reading as usize];
                reading.start..reading.end
            }
            Part::Rule(item) => {
                let start = forest.token_after(call_of(&forest.chart, item).0).start;
                start..forest.end_before(item).max(start)
            }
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
        let derivations = match self.part {
            Part::Rule(item) => Some(Derivations::new(&forest.chart, item, false)),
            Part::Token(_) => None,
        };
        let node = move |event| match event {
            Event::Part(part) => Some(ForestNode { forest, part }),
            Event::Open => None,
        };
        derivations
            .into_iter()
            .flatten()
            .map(move |events| events.into_iter().filter_map(node).collect())
    }

    fn dot_id(self) -> String {
        match self.part {
            Part::Token(reading) => alloc::format!("t{reading}"),
            Part::Rule(item) => alloc::format!("n{item}"),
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
            Part::Rule(item) => write!(
                f,
                "{} {:?}",
                self.forest.labels.rule_names[self.forest.rule_of(item)],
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
        let (Part::Token(index) | Part::Rule(index)) = self.part;
        index.hash(state);
    }
}
