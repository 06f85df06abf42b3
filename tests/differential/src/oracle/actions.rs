//! The actions that the typed form of a grammar must run for a derivation.

use super::{Node, Oracle};
use crate::grammar::plain::Sym;
use crate::inputs::Input;
use crate::logging::describe;

#[derive(Default)]
pub struct Run {
    pub value: String,
    /// Children before parents, left to right.
    pub log: Vec<String>,
    /// For each entry of the log, the entry that it must not come after. That is itself, but for
    /// an empty match in front of a left-recursive call, which has until its parent.
    due: Vec<usize>,
}

impl Run {
    /// Whether `log` holds the right actions in an order that the language allows.
    pub fn allows(&self, log: &[String]) -> bool {
        let mut waiting: Vec<usize> = (0..self.log.len()).collect();
        for entry in log {
            let Some(limit) = waiting.iter().map(|&i| self.due[i]).min() else {
                return false;
            };
            let ready = |i: usize| i <= limit && waiting.iter().all(|&j| j >= i || self.due[j] > i);
            let candidates = waiting
                .iter()
                .filter(|&&i| self.log[i] == *entry && ready(i));
            let Some(&most_urgent) = candidates.min_by_key(|&&i| self.due[i]) else {
                return false;
            };
            waiting.retain(|&i| i != most_urgent);
        }
        waiting.is_empty()
    }
}

/// Stands in `due` until the parent's place in the log is known.
const AT_PARENT: usize = usize::MAX;

impl Oracle {
    pub fn run(&self, tree: &Node, input: &Input) -> Run {
        let mut run = Run::default();
        run.value = self.evaluate(tree, input, false, &mut run).concat();
        run
    }

    fn evaluate(&self, node: &Node, input: &Input, may_wait: bool, run: &mut Run) -> Vec<String> {
        let span = input.bytes(node.start..node.end);
        let Some(production) = node.production else {
            return vec![input.text[span].to_owned()];
        };
        let first_entry = run.log.len();
        let hiding = self.hiding_children(node);
        let mut parts = Vec::new();
        for (index, child) in node.children.iter().enumerate() {
            let value = self.evaluate(child, input, may_wait || index < hiding, run);
            if production.uses[index] {
                parts.extend(value);
            }
        }
        let Some(label) = &production.label else {
            return parts;
        };
        let own_entry = run.log.len();
        for due in run.due[first_entry..]
            .iter_mut()
            .filter(|due| **due == AT_PARENT)
        {
            *due = own_entry;
        }
        let (entry, value) = describe(label, span, &parts);
        run.log.push(entry);
        run.due.push(if may_wait { AT_PARENT } else { own_entry });
        vec![value]
    }

    /// How many of the children are empty matches in front of a left-recursive call.
    fn hiding_children(&self, node: &Node) -> usize {
        let leads_back = |child: &Node| match (child.symbol, node.symbol) {
            (Sym::Rule(callee), Sym::Rule(caller)) => self.left_corners[callee][caller],
            _ => false,
        };
        let mut children = node.children.iter();
        children
            .rposition(|child| child.start == node.start && leads_back(child))
            .unwrap_or(0)
    }
}
