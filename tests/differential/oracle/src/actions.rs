//! The actions that the typed form of a grammar must run for a derivation.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::{Cutting, Node, Oracle};
use grammars::outcome::{Action, Part};
use grammars::plain::Sym;

#[derive(Default)]
pub struct Run {
    pub value: Vec<Part>,
    /// Children before parents, left to right.
    pub log: Vec<Rc<Action>>,
    /// For each entry of the log.
    order: Vec<Order>,
}

struct Order {
    parent: Option<usize>,
    /// It is, or is inside, an empty match in front of a left-recursive call.
    may_wait: bool,
}

impl Run {
    /// Whether `log` holds the right actions in an order that the language allows.
    pub fn allows(&self, log: &[Rc<Action>]) -> bool {
        if log == self.log {
            return true;
        }
        // Empty matches log alike, so keep every set of actions that could be the ones still to run.
        let mut states = BTreeSet::from([(0..self.log.len()).collect::<Vec<_>>()]);
        for entry in log {
            for waiting in std::mem::take(&mut states) {
                for (place, &action) in waiting.iter().enumerate() {
                    let (before, after) = (&waiting[..place], &waiting[place + 1..]);
                    let yields = |&earlier: &usize| {
                        let Order { parent, may_wait } = self.order[earlier];
                        may_wait && parent != Some(action)
                    };
                    if self.log[action] == *entry && before.iter().all(yields) {
                        states.insert([before, after].concat());
                    }
                }
            }
        }
        states.contains(&Vec::new())
    }
}

impl Oracle {
    pub fn run(&self, tree: &Node, input: &Cutting) -> Run {
        let mut run = Run::default();
        run.value = self.evaluate(tree, input, false, &mut run);
        run
    }

    fn evaluate(&self, node: &Node, input: &Cutting, may_wait: bool, run: &mut Run) -> Vec<Part> {
        let span = input.bytes(node.start..node.end);
        let text = || vec![Part::Text(input.text[span.clone()].to_owned())];
        let Some(production) = node.production else { return text() };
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
            return if production.gives_text { text() } else { parts };
        };
        let own_entry = run.log.len();
        for below in &mut run.order[first_entry..] {
            below.parent.get_or_insert(own_entry);
        }
        let action = Action::new(label, span, parts);
        run.log.push(action.clone());
        run.order.push(Order { parent: None, may_wait });
        vec![Part::Value(action)]
    }

    /// How many of the children are empty matches in front of a left-recursive call.
    fn hiding_children(&self, node: &Node) -> usize {
        let leads_back = |child: &Node| match (child.symbol, node.symbol) {
            (Sym::Rule(callee), Sym::Rule(caller)) => self.left_corners[callee][caller],
            _ => false,
        };
        let empty = node.children.iter().take_while(|child| child.empty).count();
        node.children.iter().take(empty + 1).rposition(|child| leads_back(child)).unwrap_or(0)
    }
}
