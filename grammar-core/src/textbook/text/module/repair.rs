//! Rewriting what the macro refuses into what means the same, and naming what is left.

use std::collections::HashSet;

use crate::analysis::{Shortest, cycles};
use crate::graph::reversed;
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::written::lower::lower;
use crate::text::written::{Element, Matches, Times, Written};
use crate::{Grammar, RuleId};

/// The largest count that the macro takes.
const LARGEST_COUNT: usize = 1000;

/// Afterwards no alternative has yacc's `error`, none is just its own rule, and no repetition has
/// a body that can be empty. A rule that is used but not defined has become a token.
pub fn repair(written: &mut Written, warnings: &mut Vec<Diagnostic>) {
    make_tokens_of_undefined(written);
    drop_error_alternatives(written, warnings);
    for rule in written.rules.ids() {
        let alternatives = &mut written.rules[rule].alternatives;
        if alternatives.iter().any(|alternative| alternative.elements != [Element::Rule(rule)]) {
            alternatives.retain(|alternative| alternative.elements != [Element::Rule(rule)]);
        }
    }
    let before = written.clone();
    let shortest = Shortest::new(&outline(&before));
    for rule in written.rules.ids() {
        written.rules[rule].walk_mut(&mut |element| {
            if let Element::Repeat(body, count) = element
                && count.max.is_none()
                && is_nullable(body, &shortest)
            {
                *element = match solid_parts(body, &before, &shortest) {
                    parts if parts.is_empty() => Element::Group(vec![Vec::new()]),
                    parts => Element::group(parts).repeat(Times::STAR),
                };
            }
        });
    }
    name_faults(written, warnings);
}

fn make_tokens_of_undefined(written: &mut Written) {
    let mut tokens = IdVec::<RuleId, _>::filled(written.rules.len(), None);
    for rule in written.rules.ids() {
        if written.rules[rule].alternatives.is_empty() {
            let (name, line) = (written.rules[rule].name.clone(), written.rules[rule].line);
            tokens[rule] = Some(written.element(&name, Matches::Unknown(None), line));
        }
    }
    for rule in written.rules.ids() {
        written.rules[rule].walk_mut(&mut |element| {
            if let Element::Rule(used) = *element
                && let Some(token) = &tokens[used]
            {
                *element = token.clone();
            }
        });
    }
}

/// A rule that has only such alternatives goes too, with the alternatives that use it.
fn drop_error_alternatives(written: &mut Written, warnings: &mut Vec<Diagnostic>) {
    let Some((id, error)) = written.terminals.iter().find(|(_, t)| t.matches == Matches::Error)
    else {
        return;
    };
    let why = "not carried: the alternatives with `error`; `#[recover]` on the module needs none";
    warnings.push(Diagnostic::new(error.line, why));
    let users = reversed(&written.mentions());
    let mut todo = vec![(Element::Terminal(id), written.rules.ids().collect::<Vec<_>>())];
    while let Some((gone, rules)) = todo.pop() {
        for rule in rules {
            let alternatives = &mut written.rules[rule].alternatives;
            let had_any = !alternatives.is_empty();
            alternatives.retain(|alternative| !alternative.elements.contains(&gone));
            if had_any && alternatives.is_empty() {
                todo.push((Element::Rule(rule), users[rule].clone()));
            }
        }
    }
}

/// The grammar in BNF with its counts cut to one, which keeps what is nullable and what is cyclic.
fn outline(written: &Written) -> Grammar {
    let mut small = written.clone();
    for rule in small.rules.ids() {
        small.rules[rule].walk_mut(&mut |element| {
            if let Element::Repeat(_, count) = element {
                *count = Times { min: count.min.min(1), max: count.max.map(|max| max.min(1)) };
            }
        });
    }
    lower(&small).expect("counts of one take no copies").0
}

fn is_nullable(element: &Element, shortest: &Shortest) -> bool {
    match element {
        Element::Rule(rule) => shortest.is_nullable(*rule),
        Element::Terminal(_) | Element::Except(..) => false,
        Element::Group(choices) => {
            choices.iter().any(|elements| elements.iter().all(|i| is_nullable(i, shortest)))
        }
        Element::Repeat(body, count) => count.min == 0 || is_nullable(body, shortest),
    }
}

/// Alternatives that cannot be empty, and whose repetition matches what that of `body` does:
/// `(a? b*)*` is `(a | b)*`. This is the star normal form of regular expressions.
fn solid_parts(body: &Element, written: &Written, shortest: &Shortest) -> Vec<Vec<Element>> {
    let (mut parts, mut seen) = (Vec::new(), HashSet::new());
    let mut todo = vec![std::slice::from_ref(body)];
    while let Some(elements) = todo.pop() {
        match elements {
            _ if !seen.insert(elements) => {}
            _ if !elements.iter().all(|element| is_nullable(element, shortest)) => {
                parts.push(elements.to_vec())
            }
            [Element::Rule(rule)] => {
                todo.extend(
                    written.rules[*rule].alternatives.iter().rev().map(|a| &a.elements[..]),
                );
            }
            [Element::Group(choices)] => todo.extend(choices.iter().rev().map(Vec::as_slice)),
            [Element::Repeat(body, _)] => todo.push(std::slice::from_ref(body)),
            _ => todo.extend(elements.chunks(1).rev()),
        }
    }
    parts
}

fn name_faults(written: &Written, warnings: &mut Vec<Diagnostic>) {
    let grammar = outline(written);
    let (origins, shortest) = (grammar.origins(), Shortest::new(&grammar));
    let mut refuse = |rule: RuleId, why: &str| {
        let definition = &written.rules[rule];
        let message = format!("the macro will refuse {}, which {why}", excerpt(&definition.name));
        warnings.push(Diagnostic::new(definition.line, message));
    };
    for cycle in cycles(&grammar) {
        refuse(origins[cycle.path[0]], "derives just itself; remove a step of the cycle");
    }
    for (rule, definition) in written.rules.iter() {
        let mut largest = 0;
        definition.walk(&mut |element| {
            if let Element::Repeat(_, count) = element {
                largest = largest.max(count.max.unwrap_or(count.min));
            }
        });
        if largest > LARGEST_COUNT {
            refuse(
                rule,
                &format!("has a count above {LARGEST_COUNT}; check the length after the parse"),
            );
        }
    }
    let is_stuck = |&rule: &RuleId| {
        !shortest.is_productive(rule) && !written.rules[rule].alternatives.is_empty()
    };
    if let Some(rule) = written.rules.ids().find(is_stuck) {
        refuse(rule, "derives no sentence; give it an alternative that can finish");
    }
}
