//! Rules that take part in no sentence.

use crate::analysis::Shortest;
use crate::{Grammar, RuleId, graph};

/// The rules that take part in no sentence. No rule is in both lists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Useless {
    /// Those that derive no sentence.
    pub unproductive: Vec<RuleId>,
    /// Those that no start rule reaches through alternatives that can finish.
    pub unreachable: Vec<RuleId>,
}

/// Finds the useless rules, in the order of their ids.
pub fn useless(grammar: &Grammar) -> Useless {
    let shortest = Shortest::new(grammar);
    let mut uses = grammar.per_rule(Vec::new());
    for (rule, symbols) in grammar.productions() {
        let used = symbols.iter().filter_map(|symbol| symbol.rule());
        if used.clone().all(|used| shortest.is_productive(used)) {
            uses[rule].extend(used);
        }
    }
    let reached = graph::reachable(&uses, grammar.starts().iter().copied());
    let (mut unreachable, unproductive): (Vec<_>, _) =
        grammar.rules().partition(|&r| shortest.is_productive(r));
    unreachable.retain(|&rule| !reached[rule]);
    Useless { unproductive, unreachable }
}
