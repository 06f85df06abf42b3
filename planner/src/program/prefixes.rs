//! Whether generated code can find the end of a `#[prefix]` by itself.
//!
//! A prefix ends at the first token with which no parse goes on. In general the engine has to find
//! that token first. But suppose that the next token settles every choice, and that wherever the input
//! may end, each other edge is sure to take its tokens. Then the parser can treat any token that those
//! edges do not take as the end. In `sum = N | sum "+" N`, that is any token but `"+"` after an `N`.

use grammar_core::TerminalSet;
use grammar_core::graph::reachable;
use grammar_core::ids::IdVec;

use crate::machine::{Edge, FunctionId, Machine, StateId, Step};
use crate::spec::END;

/// The most edges that are followed to the token that they take.
const FURTHEST: usize = 64;

/// For each state where one of the `prefixes` may end, the position of the edge that ends it. `None`
/// if the engine is needed.
pub(super) fn endings(
    machine: &Machine,
    prefixes: &[FunctionId],
) -> Option<IdVec<StateId, Option<usize>>> {
    let is_used = reachable(&machine.calls(|_, _| true), prefixes.iter().copied());
    let mut endings = IdVec::filled(machine.states.len(), None);
    for (id, state) in
        machine.states.iter().filter(|(_, it)| is_used[it.function] && !it.is_landing())
    {
        if state.choice.automaton.is_some() || state.choice.uses_fallback() {
            return None;
        }
        endings[id] = state.edges.iter().position(|edge| edge.lookahead.contains(END));
        let is_sure = |(position, edge): (usize, &Edge)| {
            endings[id] == Some(position)
                || taken(machine, edge, &edge.lookahead, FURTHEST) == edge.lookahead
        };
        // A forbidden token would end this rule, and a caller could then take it.
        if endings[id].is_some()
            && !(state.forbidden.is_empty() && state.edges.iter().enumerate().all(is_sure))
        {
            return None;
        }
    }
    Some(endings)
}

/// Those of `tokens` that the parser takes once it has chosen `edge`, whoever called the function.
fn taken(machine: &Machine, edge: &Edge, tokens: &TerminalSet, reach: usize) -> TerminalSet {
    let (tokens, mut all) = (tokens.intersection(&edge.lookahead), TerminalSet::default());
    let next = match edge.step {
        _ if tokens.is_empty() || reach == 0 => return all,
        Step::Token(_) => return tokens,
        Step::Call(callee) => machine.functions[callee].start,
        Step::Reduce(_) | Step::Sink(_) | Step::Pass => edge.to,
        Step::Test(_) | Step::Avoid(_) | Step::Return(_) | Step::Resume(_) => return all,
    };
    // Each token follows one edge, so the work is linear in the tokens.
    let mut left = tokens;
    for edge in &machine.states[next].edges {
        all.add_all(&taken(machine, edge, &left, reach - 1));
        left = left.difference(&edge.lookahead);
    }
    all
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass};

    fn is_direct(text: &str) -> bool {
        let machine = Example::new(text).machine(Pass::Lookahead);
        super::endings(&machine, &machine.entries).is_some()
    }

    #[test]
    fn a_loop_that_takes_its_tokens_needs_no_engine() {
        assert!(is_direct(r#"e = N | "(" e ")" > e "*" e > e "+" e"#));
    }

    #[test]
    fn an_edge_whose_token_only_some_callers_take_needs_the_engine() {
        // After `"a" N`, a `"?"` would choose `y`, though only the end can come there.
        assert!(!is_direct(
            r#"s = "a" t | "b" u "?"
               t = x | y "!"
               u = x "." | y
               x = N
               y = N"#
        ));
    }

    #[test]
    fn so_does_a_choice_that_looks_past_the_next_token() {
        assert!(!is_direct(
            r#"s = a "x" | b "x" "y"
               a = ()
               b = ()"#
        ));
    }
}
