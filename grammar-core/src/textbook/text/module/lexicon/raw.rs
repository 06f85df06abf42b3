//! Tokens that the parser chooses. Each takes its longest match and never gives any of it back, so
//! a word may become one only if that loses no sentence.

use std::collections::HashMap;

use crate::RuleId;
use crate::analysis::Follow;
use crate::ids::IdVec;
use crate::text::written::charset::CharSet;
use crate::text::written::lower::outline;
use crate::text::written::regular::{Automaton, Regular, StateId};
use crate::text::written::{Element, Form, Matches, Times, Written};

/// For each rule, the characters that may come straight after it.
pub fn followers(written: &Written, regular: &mut Regular) -> IdVec<RuleId, CharSet> {
    let mut grammar = outline(written);
    grammar.starts = written.rules.ids().collect();
    let mut firsts: HashMap<&str, CharSet> = HashMap::new();
    for (id, terminal) in written.terminals.iter() {
        if let Some(expression) = regular.of(&[Element::Terminal(id)], written) {
            let first = firsts.entry(&terminal.name).or_default();
            *first = CharSet::union([first.clone(), regular.first(expression)]);
        }
    }
    let follow = Follow::new(&grammar);
    let first = |terminal| firsts.get(grammar.terminal_name(terminal)).cloned();
    written
        .rules
        .ids()
        .map(|rule| CharSet::union(follow.of(rule).iter().filter_map(first)))
        .collect()
}

/// Whether the longest match of `word` is always the right one: no character that may follow it
/// can also make it longer.
pub fn ends_clearly(word: RuleId, followers: &CharSet, regular: &mut Regular) -> bool {
    let automaton = regular.of_rule(word).and_then(|expression| regular.automaton(expression));
    automaton.is_some_and(|automaton| automaton.extensions().intersection(followers).is_empty())
}

/// Defines `rule` character by character, with a rule for each state of its automaton.
pub fn spell_out(rule: RuleId, Automaton(states): &Automaton, written: &mut Written) {
    let (name, line) = (written.rules[rule].name.clone(), written.rules[rule].line);
    let mut rules = HashMap::from([(StateId::new(0), rule)]);
    for &(_, state) in states.values().flat_map(|state| &state.edges) {
        rules
            .entry(state)
            .or_insert_with(|| written.add_part(rule, Form::Hidden, &Element::empty()));
    }
    for (id, state) in states.iter().filter(|(id, _)| rules.contains_key(id)) {
        let (mut elements, mut exits) = (Vec::new(), Vec::new());
        for (set, next) in &state.edges {
            let class = match set.ranges() {
                [(low, high)] if low == high => {
                    written.element(&set.chars().collect::<String>(), Matches::Literal, line)
                }
                _ => written.element(&name, Matches::Class(set.clone()), line),
            };
            match *next == id {
                true => elements.push(class.repeat(Times::STAR)),
                false => exits.push(vec![class, Element::Rule(rules[next])]),
            }
        }
        if !exits.is_empty() {
            let exits = Element::group(exits);
            elements.push(if state.accepts { exits.repeat(Times::OPTION) } else { exits });
        }
        written.rules[rules[&id]].set_body(&Element::Group(vec![elements]));
    }
    written.rules[rule].form = Form::Text;
}
