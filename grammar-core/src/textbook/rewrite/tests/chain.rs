//! The passes as the macro chains them: mark, expose, prune, transform.

use std::collections::BTreeSet;

use super::oracle::{self, Trace};
use super::random_grammars;
use crate::rewrite::{Budget, hidden::expose, prune::prune};
use crate::textbook::rewrite::draft::mark;
use crate::textbook::rewrite::methods::transform;
use crate::{Grammar, Mark, Symbol};

/// The trace with each sunk subtree moved to where it belongs. Only empty matches may move, and
/// every other reduction keeps its place among the terminals.
fn undo_sinks(trace: &Trace, source: &Grammar) -> Trace {
    let lengths: Vec<usize> = source.productions().map(|(_, s)| s.len()).collect();
    let mut stack: Vec<Trace> = Vec::new();
    for &symbol in trace {
        match symbol {
            Symbol::Mark(Mark::Sink(count)) => {
                let sunk = stack.split_off(stack.len() - count as usize);
                assert_eq!(oracle::terminals(&sunk.concat()), []);
                let below = stack.len() - 1;
                stack.splice(below..below, sunk);
            }
            Symbol::Mark(Mark::Reduce(id)) => {
                let mut node = stack.split_off(stack.len() - lengths[id.index()]).concat();
                node.push(symbol);
                stack.push(node);
            }
            _ => stack.push(vec![symbol]),
        }
    }
    assert_eq!(stack.len(), 1);
    stack.concat()
}

#[test]
fn the_chain_keeps_sentences_and_reductions() {
    let (mut recursive, mut sinking) = (0, 0);
    for source in random_grammars(6000).filter(|grammar| !oracle::is_cyclic(grammar)) {
        let (marked, _) = mark(&source);
        let mut exposed = expose(&marked, &mut Budget(usize::MAX)).unwrap();
        prune(&mut exposed);
        let result = transform(&exposed, &mut Budget(usize::MAX)).unwrap();
        assert!(!oracle::is_left_recursive(&result), "{source}");

        let (Some(before), Some(after)) = (oracle::traces(&marked), oracle::traces(&result)) else {
            continue;
        };
        let is_hidden = oracle::has_hidden_recursion(&source);
        let empties =
            |set: &BTreeSet<Trace>| set.iter().filter(|t| oracle::terminals(t).is_empty()).count();
        let has_one_empty_tree = before.iter().all(|set| empties(set) < 2);
        for start in source.starts() {
            let (before, after) = (&before[start.index()], &after[start.index()]);
            let sentences = |set: &BTreeSet<Trace>| -> BTreeSet<_> {
                set.iter().map(|trace| oracle::terminals(trace)).collect()
            };
            assert_eq!(sentences(before), sentences(after), "{source}");
            let settled: BTreeSet<_> = after.iter().map(|t| undo_sinks(t, &source)).collect();
            assert_eq!(settled.len(), after.len(), "a tree is doubled in\n{source}");
            assert!(settled.is_subset(before), "{source}");
            assert!(!has_one_empty_tree || settled == *before, "{source}");
            assert!(is_hidden || after == before, "{source}");
            sinking += usize::from(settled != *after);
        }
        recursive += usize::from(oracle::is_left_recursive(&source));
    }
    assert!(recursive > 1000 && sinking > 100, "{recursive} {sinking}");
}
