//! Small trees of the grammar as written. They hold no tests.

use super::trees::ParseTree;
use crate::spec::Spec;
use grammar_core::ids::IdVec;
use grammar_core::{ProductionId, RuleId, Symbol};

/// A larger tree is not worth showing.
const LARGEST: SentenceSize = SentenceSize { tokens: 60, nodes: 180 };

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SentenceSize {
    pub tokens: usize,
    nodes: usize,
}

impl SentenceSize {
    fn plus(self, other: SentenceSize) -> Option<SentenceSize> {
        let sum =
            SentenceSize { tokens: self.tokens + other.tokens, nodes: self.nodes + other.nodes };
        (sum.tokens <= LARGEST.tokens && sum.nodes <= LARGEST.nodes).then_some(sum)
    }
}

/// A production, and an index into its symbols.
pub(super) type Hole = (ProductionId, usize);

pub(super) struct ShortestTrees<'a> {
    spec: &'a Spec,
    /// For each rule, its smallest tree's size and production.
    inside: IdVec<RuleId, Option<(SentenceSize, ProductionId)>>,
    /// For each rule, the size of the smallest sentence around it, and its place there unless it is a start.
    outside: IdVec<RuleId, Option<(SentenceSize, Option<Hole>)>>,
}

impl<'a> ShortestTrees<'a> {
    pub fn new(spec: &'a Spec) -> Self {
        let count = spec.rules.len();
        let mut found =
            Self { spec, inside: IdVec::filled(count, None), outside: IdVec::filled(count, None) };
        let mut again = true;
        while std::mem::take(&mut again) {
            for id in spec.productions.ids().rev() {
                let rule = spec.productions[id].rule;
                if let Some(size) = found
                    .size(id)
                    .filter(|&size| found.inside[rule].is_none_or(|(known, _)| size < known))
                {
                    (found.inside[rule], again) = (Some((size, id)), true);
                }
            }
        }
        spec.grammar
            .starts()
            .iter()
            .for_each(|&start| found.outside[start] = Some((SentenceSize::default(), None)));
        again = true;
        while std::mem::take(&mut again) {
            for (id, production) in spec.productions.iter() {
                let Some((around, _)) = found.outside[production.rule] else { continue };
                for (index, rule) in production
                    .symbols
                    .iter()
                    .enumerate()
                    .filter_map(|(index, symbol)| Some((index, symbol.rule()?)))
                {
                    let size =
                        found.size_without(id, Some(index)).and_then(|size| size.plus(around));
                    if let Some(size) = size
                        .filter(|&size| found.outside[rule].is_none_or(|(known, _)| size < known))
                    {
                        (found.outside[rule], again) = (Some((size, Some((id, index)))), true);
                    }
                }
            }
        }
        found
    }

    /// The size of the production's smallest tree.
    pub fn size(&self, production: ProductionId) -> Option<SentenceSize> {
        self.size_without(production, None)
    }

    fn size_without(&self, production: ProductionId, hole: Option<usize>) -> Option<SentenceSize> {
        let production = &self.spec.productions[production];
        let mut size = production.test.is_none().then_some(SentenceSize { tokens: 0, nodes: 1 })?;
        for (index, symbol) in production.symbols.iter().enumerate() {
            size = match symbol {
                _ if hole == Some(index) => size,
                Symbol::Rule(rule) => size.plus(self.inside[*rule]?.0)?,
                _ => size.plus(SentenceSize { tokens: 1, nodes: 0 })?,
            };
        }
        Some(size)
    }

    pub fn of_rule(&self, rule: RuleId) -> Option<ParseTree> {
        self.of_production(self.inside[rule]?.1)
    }

    pub fn of_production(&self, production: ProductionId) -> Option<ParseTree> {
        self.size(production)?;
        let children =
            self.spec.productions[production].symbols.iter().map(|&symbol| self.of_symbol(symbol));
        Some(ParseTree::Node(production, children.collect::<Option<_>>()?))
    }

    fn of_symbol(&self, symbol: Symbol) -> Option<ParseTree> {
        match symbol {
            Symbol::Terminal(token) => Some(ParseTree::Leaf(token)),
            _ => self.of_rule(symbol.rule()?),
        }
    }

    /// The smallest tree of the production that has `child` in the hole.
    pub fn around(&self, (production, index): Hole, child: ParseTree) -> Option<ParseTree> {
        self.size_without(production, Some(index))?;
        let mut child = Some(child);
        let symbols = self.spec.productions[production].symbols.iter().enumerate();
        let children = symbols
            .map(|(at, &symbol)| if at == index { child.take() } else { self.of_symbol(symbol) });
        Some(ParseTree::Node(production, children.collect::<Option<_>>()?))
    }

    /// The smallest tree of a sentence that holds `tree`, which is of `rule`; and its start's index.
    pub fn in_sentence(&self, mut rule: RuleId, mut tree: ParseTree) -> Option<(ParseTree, usize)> {
        while let Some(hole) = self.outside[rule]?.1 {
            (tree, rule) = (self.around(hole, tree)?, self.spec.productions[hole.0].rule);
        }
        Some((tree, self.spec.grammar.starts().iter().position(|&start| start == rule)?))
    }
}
