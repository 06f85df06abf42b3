//! Prints a query on one line, with keywords in capitals and brackets round each operation.

use leftward::{Node, Tree};

use crate::grammar::sql::Rule;

pub fn explicit(tree: &Tree<Rule>) -> String {
    let mut line = String::new();
    // A chain of operators makes a tree as deep as the chain is long, so this does not recurse.
    // `None` stands for the end of an operation.
    let mut pending = vec![Some(tree.root())];
    while let Some(next) = pending.pop() {
        let Some(node) = next else {
            line.push(']');
            continue;
        };
        if node.token().is_some() {
            push_word(&mut line, &spelling(&node));
            continue;
        }
        let children: Vec<_> = node.children().collect();
        let operates = matches!(
            node.rule(),
            Some(Rule::join | Rule::condition | Rule::predicate | Rule::value)
        );
        if operates && children.len() > 1 {
            push_word(&mut line, "[");
            pending.push(None);
        }
        pending.extend(children.into_iter().rev().map(Some));
    }
    line
}

/// A soft keyword that was read as a name is a `NAME` here, and keeps its case.
fn spelling(leaf: &Node<Rule>) -> String {
    match leaf.token() {
        Some("NAME" | "STRING") => leaf.text().to_owned(),
        _ => leaf.text().to_uppercase(),
    }
}

fn push_word(line: &mut String, word: &str) {
    let joined = line.ends_with(['(', '[', '.']) || matches!(word, ")" | "," | "." | ";");
    if !joined && !line.is_empty() {
        line.push(' ');
    }
    line.push_str(word);
}
