//! Counted repetitions, as a chain of helper rules with a link for each item.
//!
//! ```text
//! x*<1,3>  = three            three = x | x two        two = x | x one        one = x
//! ```
//!
//! So the next token tells whether another item follows. The chain builds its vector backwards.

use grammar_core::sorted::CollectVec;
use grammar_core::{RuleId, Symbol};
use proc_macro2::Span;
use quote::quote;

use super::helpers::{HelperKey, HelperProduction, Repeated};
use super::{Lowering, Reduction, RuleScope, Ty};
use crate::syntax::Count;

/// The greatest number in a count. Each item up to it costs a rule.
const MOST_COUNTED: usize = 1_000;

impl Lowering<'_, '_> {
    pub(super) fn counted(
        &mut self,
        scope: &RuleScope,
        repeated: Repeated,
        count: Count,
    ) -> RuleId {
        let Repeated { item, separator, span, keep, again } = repeated;
        let Count { least, most, .. } = count;
        let links = most.unwrap_or(least);
        if links > MOST_COUNTED {
            let message = format!(
                "a count can be at most {MOST_COUNTED}, since each item costs build time; \
                 repeat without a count, and check the length in the action"
            );
            self.report.error(count.span, message);
        }
        if links > MOST_COUNTED || most.is_none() && least <= 1 {
            return self.uncounted(scope, repeated, least == 0);
        }
        let ty = self.grammar.type_of(item);
        let ty = Ty::new(quote!(__rt::Vec<#ty>));
        let mut chain = most.is_none().then(|| {
            let list = self.uncounted(scope, repeated, false);
            self.reversed(scope, list, false, (&ty, span, keep))
        });
        // The link for the item that has `before` others in front of it.
        for before in (0..links - usize::from(most.is_none())).rev() {
            let mut cases = Vec::new();
            if let Some(rest) = chain {
                let symbols = [Some(item), separator, Some(Symbol::Rule(rest))];
                let symbols = symbols.into_iter().flatten().collect_vec();
                let reduction = Reduction::Push { list: symbols.len() - 1, item: 0 };
                cases.push(HelperProduction { symbols, rank: Some(again), reduction });
            }
            if before + 1 >= least {
                let rank = self.implied_empty(scope);
                cases.push(HelperProduction {
                    symbols: vec![item],
                    rank,
                    reduction: Reduction::NewList,
                });
            }
            let (least, most) =
                (least.saturating_sub(before).max(1), most.map(|most| most - before));
            let bounds =
                format!("<{least},{}>", most.map_or(String::new(), |most| most.to_string()));
            let name = self.repetition_name(item, separator, "+") + &bounds;
            let shape = HelperKey::Counted { item, separator, least, most };
            chain = Some(self.helper(scope, (shape, keep), &name, ty.clone(), span, cases));
        }
        let chain = chain.expect("a count allows at least one item");
        self.reversed(scope, chain, least == 0, (&ty, span, keep))
    }

    fn reversed(
        &mut self,
        scope: &RuleScope,
        list: RuleId,
        may_be_empty: bool,
        (ty, span, keep): (&Ty, Span, bool),
    ) -> RuleId {
        let symbols = vec![Symbol::Rule(list)];
        let name = self.describe(&symbols, "") + if may_be_empty { "?" } else { "" };
        let mut cases =
            vec![HelperProduction { symbols, rank: None, reduction: Reduction::Reverse }];
        if may_be_empty {
            let rank = self.implied_empty(scope);
            cases.push(HelperProduction {
                symbols: Vec::new(),
                rank,
                reduction: Reduction::NewList,
            });
        }
        let shape = HelperKey::Reversed(list, may_be_empty);
        self.helper(scope, (shape, keep), &name, ty.clone(), span, cases)
    }
}
