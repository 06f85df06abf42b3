//! Passing over brackets whose contents cannot settle a choice.
//!
//! In `@A(…) class` against `@A(…) void`, both readings parse the same thing between the brackets,
//! and no finite automaton can follow it. But if every production closes the brackets that it opens,
//! a scan can find the closing one by counting.

use crate::alphabet::Alphabet;
use crate::machine::{Machine, StateId, Step};
use crate::spec::Spec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{Symbol, TerminalId, TerminalSet};

/// The closing terminal of each opening one.
pub(crate) fn pairs(spec: &Spec, alphabet: &Alphabet) -> Map<TerminalId, TerminalId> {
    let mut uses: Map<TerminalId, Vec<&[Symbol]>> = Map::new();
    for production in spec.productions.values() {
        for symbol in &production.symbols {
            if let Symbol::Terminal(terminal) = *symbol {
                uses.get_or_default(terminal).push(&production.symbols);
            }
        }
    }
    let mut pairs = Map::new();
    for (&open, productions) in uses.iter() {
        let closes = |close: &TerminalId| {
            *close != open
                && productions.iter().chain(&uses[close]).all(|it| is_balanced(it, open, *close))
                && [open, *close].iter().all(|&bracket| can_count(spec, alphabet, bracket))
        };
        let mut candidates = productions[0].iter().filter_map(|symbol| match *symbol {
            Symbol::Terminal(terminal) => Some(terminal),
            _ => None,
        });
        if let Some(close) = candidates.find(closes) {
            pairs.insert(open, close);
        }
    }
    pairs
}

fn is_balanced(symbols: &[Symbol], open: TerminalId, close: TerminalId) -> bool {
    let step = |depth: usize, symbol: &Symbol| match *symbol {
        Symbol::Terminal(terminal) if terminal == open => Some(depth + 1),
        Symbol::Terminal(terminal) if terminal == close => depth.checked_sub(1),
        _ => Some(depth),
    };
    symbols.iter().try_fold(0, step) == Some(0)
}

/// Whether the lexer alone finds every `bracket`, however the parser cuts the text around it.
fn can_count(spec: &Spec, alphabet: &Alphabet, bracket: TerminalId) -> bool {
    let text = |terminal: TerminalId| spec.grammar.terminal_name(terminal).strip_prefix('"');
    // What follows half a token must be a literal that cannot take in the bracket.
    let is_harmless = |after: TerminalId| match (text(after), text(bracket)) {
        (Some(after), Some(bracket)) => !after.contains(bracket.trim_end_matches('"')),
        _ => false,
    };
    let others: TerminalSet = alphabet.terminals[bracket].rereadings();
    others.is_empty()
        && !spec.rules.values().any(|rule| rule.is_raw)
        && alphabet.terminals.values().all(|facts| {
            !facts.whole.contains(bracket)
                && !facts.shorter.contains(bracket)
                && facts.after_shorter.iter().all(is_harmless)
        })
}

/// The states just after the bracket that closes the one before `state`. `None` if that can lie in a
/// merged function.
pub(crate) fn after_closing(
    machine: &Machine,
    state: StateId,
    (open, close): (TerminalId, TerminalId),
) -> Option<Set<StateId>> {
    let (mut found, mut seen, mut todo) = (Set::new(), Set::new(), vec![(state, 1)]);
    while let Some((state, depth)) = todo.pop() {
        for edge in machine.states[state].edges.iter().filter(|_| !seen.contains(&(state, depth))) {
            match edge.step {
                Step::Token(token) if token == close && depth == 1 => _ = found.insert(edge.to),
                Step::Token(token) if token == close => todo.push((edge.to, depth - 1)),
                Step::Token(token) if token == open => todo.push((edge.to, depth + 1)),
                Step::Call(callee) => {
                    let mut exits = machine.functions[callee].exits.values();
                    exits.all(|values| is_balanced(values, open, close)).then_some(())?;
                    todo.push((edge.to, depth));
                }
                Step::Return(_) => return None,
                _ => todo.push((edge.to, depth)),
            }
        }
        seen.insert((state, depth));
    }
    Some(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Example;

    fn names(example: &Example) -> Vec<String> {
        let pairs = pairs(&example.spec, &example.alphabet);
        pairs
            .iter()
            .map(|(&open, &close)| example.words([open, close].map(Symbol::Terminal)))
            .collect()
    }

    #[test]
    fn brackets_are_terminals_that_every_production_balances() {
        assert_eq!(names(&Example::new("s = ( s ) | ( ) ( ) | [ s ] | [ | x")), ["( )"]);
    }

    #[test]
    fn a_bracket_that_can_be_half_a_token_cannot_be_counted() {
        let mut example = Example::new(r#"s = "<" s ">" | ">>""#);
        assert_eq!(names(&example), [r#""<" ">""#]);
        let [shift, close] = [r#"">>""#, r#"">""#].map(|name| example.terminal(name));
        example.alphabet.terminals[shift].shorter.insert(close);
        assert!(names(&example).is_empty());
    }
}
