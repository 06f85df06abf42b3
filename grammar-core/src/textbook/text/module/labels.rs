//! The names of alternatives and of their elements, as far as a module can take them.

use std::collections::{HashMap, HashSet};

use super::names::{RESERVED, identifier, is_keyword};
use crate::RuleId;
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpts};
use crate::text::written::{Element, Form, Sequence, Written};

/// The methods that every view has.
const METHODS: [&str; 2] = ["cast", "node"];

/// Turns names into identifiers, and drops the labels that do not fit a view. Says whether any are
/// left.
pub fn fit(
    written: &mut Written,
    names: &IdVec<RuleId, String>,
    warnings: &mut Vec<Diagnostic>,
) -> bool {
    let forms: IdVec<RuleId, Form> = written.rules.values().map(|rule| rule.form).collect();
    // Each kind of node, and what each of its labels stands for.
    let mut kinds: HashMap<String, HashMap<String, HashSet<Item>>> = HashMap::new();
    for rule in written.rules.ids().filter(|&rule| forms[rule] == Form::Rule) {
        for Sequence { elements, node, labels, .. } in &mut written.rules[rule].alternatives {
            *node = node.take().map(|name| allowed(&name, RESERVED.contains(&&*name)));
            kinds.entry(names[rule].clone()).or_default();
            let kind = kinds.entry(node.clone().unwrap_or(names[rule].clone())).or_default();
            for (at, label) in labels {
                *label = allowed(label, is_keyword(label) || METHODS.contains(&label.as_str()));
                kind.entry(label.clone()).or_default().insert(item(&elements[*at], &forms));
            }
        }
    }
    let types: HashSet<String> =
        kinds.keys().map(|it| it.replace('_', "").to_lowercase()).collect();
    let has_views = types.len() == kinds.len();

    let (mut dropped, mut has_labels) = (Vec::new(), false);
    for rule in written.rules.ids() {
        let definition = &mut written.rules[rule];
        for Sequence { node, labels, .. } in &mut definition.alternatives {
            let kind = kinds.get(node.as_ref().unwrap_or(&names[rule])).filter(|_| has_views);
            let repeated: Vec<String> = labels.iter().map(|(_, label)| label.clone()).collect();
            labels.retain(|(_, label)| {
                let items = kind.and_then(|kind| kind.get(label));
                let fits = items.is_some_and(|it| it.len() == 1 && !it.contains(&Item::None))
                    && repeated.iter().filter(|other| *other == label).count() == 1;
                dropped.extend((!fits).then(|| (definition.line, label.clone())));
                fits
            });
            has_labels |= !labels.is_empty() || node.is_some();
        }
    }
    if let Some(&(line, _)) = dropped.first() {
        let mut seen = HashSet::new();
        let labels: Vec<&String> =
            dropped.iter().map(|it| &it.1).filter(|it| seen.insert(*it)).collect();
        let message = format!("not carried: the labels {}, which fit no view", excerpts(&labels));
        warnings.push(Diagnostic::new(line, message));
    }
    has_views && has_labels
}

fn allowed(name: &str, is_taken: bool) -> String {
    identifier(name) + if is_taken { "_" } else { "" }
}

/// What a view's method gives, and whether it gives several.
#[derive(PartialEq, Eq, Hash)]
enum Item {
    View(RuleId, bool),
    Node(bool),
    None,
}

fn item(element: &Element, forms: &IdVec<RuleId, Form>) -> Item {
    let (inner, repeats) = match element {
        Element::Repeat(inner, count) => (&**inner, count.max != Some(1)),
        _ => (element, false),
    };
    match inner {
        Element::Rule(rule) if forms[*rule] == Form::Rule => Item::View(*rule, repeats),
        Element::Rule(rule) if forms[*rule] == Form::Hidden => Item::None,
        _ if *inner == Element::empty() => Item::None,
        _ => Item::Node(repeats),
    }
}
