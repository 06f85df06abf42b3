//! In a left-recursive rule of ANTLR, each alternative that starts or ends with the rule itself is
//! an operator, and binds tighter than those after it.

use super::Tier;
use crate::RuleId;
use crate::graph::{Components, Graph};
use crate::ids::IdVec;
use crate::text::written::{Associativity, Definition, Element, Written};

pub fn tiers(written: &Written) -> IdVec<RuleId, Vec<Tier>> {
    let all_last = |rule: &Definition| {
        rule.alternatives.iter().flat_map(|it| last_rules(&it.elements)).collect()
    };
    let graph: Graph<RuleId> = written.rules.values().map(all_last).collect();
    let at_end = Components::new(&graph);
    let tiers_of = |(rule, definition): (RuleId, &Definition)| {
        let tier = |associativity, alternatives| Tier { associativity, alternatives };
        let (mut closed, mut operators, mut open) = (Vec::new(), Vec::new(), Vec::new());
        for (at, alternative) in definition.alternatives.iter().enumerate() {
            let last = last_rules(&alternative.elements);
            match alternative.level {
                Some(level) => operators.push(tier(written.levels[level].associativity, vec![at])),
                // Inside a group or another rule, as in `"fn" body`, a last operand takes in all
                // that it can. So it needs the loosest level.
                None if last.iter().any(|&it| at_end.share_cycle(it, rule)) => open.push(at),
                None => closed.push(at),
            }
        }
        if !operators.is_empty() {
            operators.insert(0, tier(Associativity::Left, closed));
            operators.push(tier(Associativity::Right, open));
            operators.retain(|tier| !tier.alternatives.is_empty());
        }
        operators
    };
    written.rules.iter().map(tiers_of).collect()
}

/// The rules that stand last in `elements`, or before only options.
fn last_rules(elements: &[Element]) -> Vec<RuleId> {
    let mut found = Vec::new();
    for element in elements.iter().rev() {
        match element {
            Element::Rule(rule) => found.push(*rule),
            Element::Group(choices) => found.extend(choices.iter().flat_map(|it| last_rules(it))),
            Element::Repeat(body, _) => found.extend(last_rules(std::slice::from_ref(body))),
            _ => {}
        }
        if !matches!(element, Element::Repeat(_, count) if count.min == 0) {
            break;
        }
    }
    found
}
