//! Rewriting what the macro refuses into what means the same, and naming what is left.

use std::collections::{HashMap, HashSet};

use crate::RuleId;
use crate::analysis::{Shortest, cycles};
use crate::graph::{reachable, reversed};
use crate::text::diagnostic::{Diagnostic, excerpt, excerpts};
use crate::text::written::lower::outline;
use crate::text::written::{Element, Matches, Times, Written};

/// The largest count that the macro takes.
const LARGEST_COUNT: usize = 1000;

/// Afterwards no alternative has yacc's `error` or a terminal that matches nothing, and none is just
/// its own rule. A rule that is used but not defined has become a token.
pub fn drop_dead_alternatives(written: &mut Written, warnings: &mut Vec<Diagnostic>) {
    make_tokens_of_undefined(written);
    if let Some(error) = written.terminals.values().find(|it| it.matches == Matches::Error) {
        let why =
            "not carried: the alternatives with `error`; `#[recover]` on the module needs none";
        warnings.push(Diagnostic::new(error.line, why));
    }
    prune(written);
    for rule in written.rules.ids() {
        let alternatives = &mut written.rules[rule].alternatives;
        if alternatives.iter().any(|alternative| alternative.elements != [Element::Rule(rule)]) {
            alternatives.retain(|alternative| alternative.elements != [Element::Rule(rule)]);
        }
    }
}

/// Leaves out the rules that cannot finish, which ANTLR allows.
pub fn drop_endless_rules(written: &mut Written, warnings: &mut Vec<Diagnostic>) {
    let stuck = stuck(written);
    if let Some(&first) = stuck.first() {
        let names: Vec<&String> = stuck.iter().map(|&rule| &written.rules[rule].name).collect();
        let message = format!("left out, since they derive no sentence: {}", excerpts(&names));
        warnings.push(Diagnostic::new(written.rules[first].line, message));
        stuck.iter().for_each(|&rule| written.rules[rule].alternatives.clear());
        prune(written);
    }
}

fn stuck(written: &Written) -> Vec<RuleId> {
    let shortest = Shortest::new(&outline(written));
    let is_stuck = |&rule: &RuleId| {
        !shortest.is_productive(rule) && !written.rules[rule].alternatives.is_empty()
    };
    written.rules.ids().filter(is_stuck).collect()
}

/// Leaves out the rules that no entry point and no token leads to.
pub fn drop_unreached_rules(written: &mut Written) {
    let is_entry = written.entry_points();
    let roots = written.rules.ids().filter(|&rule| is_entry[rule]);
    let is_reached = reachable(&written.mentions(), roots.chain(written.lexicon.contest.clone()));
    for rule in written.rules.ids().filter(|&rule| !is_reached[rule]) {
        written.rules[rule].alternatives.clear();
    }
}

/// Afterwards no repetition in a phrase has a body that can be empty.
pub fn fill_repetitions(written: &mut Written) {
    let before = written.clone();
    let shortest = Shortest::new(&outline(&before));
    for rule in written.rules.ids().filter(|&rule| before.rules[rule].form.is_phrase()) {
        written.rules[rule].walk_mut(&mut |element| {
            if let Element::Repeat(body, count) = element
                && count.max.is_none()
                && is_nullable(body, &before, &shortest)
            {
                *element = match solid_parts(body, &before, &shortest) {
                    parts if parts.is_empty() => Element::empty(),
                    parts => Element::group(parts).repeat(Times::STAR),
                };
            }
        });
    }
}

fn make_tokens_of_undefined(written: &mut Written) {
    let mut tokens = HashMap::new();
    for rule in written.rules.ids() {
        if written.rules[rule].alternatives.is_empty() {
            let (name, line) = (written.rules[rule].name.clone(), written.rules[rule].line);
            tokens.insert(rule, written.element(&name, Matches::Unknown(None), line));
        }
    }
    written.replace_rules(|rule| tokens.get(&rule).cloned().unwrap_or(Element::Rule(rule)));
}

/// Drops the alternatives that cannot match. A rule that loses them all goes too, and so on.
fn prune(written: &mut Written) {
    let users = reversed(&written.mentions());
    let mut todo: Vec<RuleId> = written.rules.ids().collect();
    while let Some(rule) = todo.pop() {
        let mut alternatives = written.rules[rule].alternatives.clone();
        alternatives.retain_mut(|it| it.elements.iter_mut().all(|it| survives(it, written)));
        if alternatives.is_empty() && !written.rules[rule].alternatives.is_empty() {
            todo.extend(&users[rule]);
        }
        written.rules[rule].alternatives = alternatives;
    }
}

/// Takes out of `element` what cannot match, and says whether anything is left.
fn survives(element: &mut Element, written: &Written) -> bool {
    match element {
        Element::Rule(rule) => return !written.rules[*rule].alternatives.is_empty(),
        Element::Terminal(id) => {
            return !matches!(written.terminals[*id].matches, Matches::Error | Matches::Nothing);
        }
        Element::Group(choices) => {
            choices.retain_mut(|elements| elements.iter_mut().all(|it| survives(it, written)));
            return !choices.is_empty();
        }
        Element::Lazy(body) => return survives(body, written),
        Element::Repeat(body, count) => match survives(body, written) {
            false if count.min == 0 => *element = Element::empty(),
            is_left => return is_left,
        },
        Element::Except(pair, _) => match pair.each_mut().map(|it| survives(it, written)) {
            [true, false] => *element = pair[0].clone(),
            [is_left, _] => return is_left,
        },
    }
    true
}

fn is_nullable(element: &Element, written: &Written, shortest: &Shortest) -> bool {
    let is_nullable = |element| is_nullable(element, written, shortest);
    match element {
        Element::Rule(rule) => shortest.is_nullable(*rule),
        Element::Terminal(id) => written.terminals[*id].matches == Matches::End,
        Element::Group(choices) => choices.iter().any(|elements| elements.iter().all(is_nullable)),
        Element::Repeat(body, count) => count.min == 0 || is_nullable(body),
        Element::Lazy(_) | Element::Except(..) => unreachable!("no phrase has one"),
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
            _ if !elements.iter().all(|element| is_nullable(element, written, shortest)) => {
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

/// Warns of what the macro will refuse.
pub fn name_faults(written: &Written, warnings: &mut Vec<Diagnostic>) {
    let grammar = outline(written);
    let origins = grammar.origins();
    let mut refuse = |rule: RuleId, why: &str| {
        let definition = &written.rules[rule];
        let message = format!("the macro will refuse {}, which {why}", excerpt(&definition.name));
        warnings.push(Diagnostic::new(definition.line, message));
    };
    for cycle in cycles(&grammar) {
        refuse(origins[cycle.path[0]], "derives just itself; remove a step of the cycle");
    }
    for (rule, definition) in written.rules.iter().filter(|(_, rule)| rule.form.is_phrase()) {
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
    let is_gone = |start: &RuleId| written.rules[*start].alternatives.is_empty();
    if let Some(rule) =
        written.starts.iter().copied().find(is_gone).or(stuck(written).first().copied())
    {
        refuse(rule, "derives no sentence; give it an alternative that can finish");
    }
}
