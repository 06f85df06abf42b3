//! Writing out the alternatives that an ellipsis stands for: `0 | 1 | ... | 9`.

use crate::text::infer::findings::Findings;
use crate::text::lexer::spellings::{ELLIPSES, is_range};
use crate::text::written::{Element, Matches, Written};

/// Fills in each range, and warns of any other ellipsis.
pub fn fill(written: &mut Written, findings: &mut Findings) {
    if !written.terminals.ids().any(|id| is_ellipsis(&Element::Terminal(id), written)) {
        return;
    }
    for rule in written.rules.ids() {
        let line = written.rules[rule].line;
        let alternatives = std::mem::take(&mut written.rules[rule].alternatives);
        let mut whole = Element::Group(alternatives.into_iter().map(|a| a.elements).collect());
        whole.walk_mut(&mut |element| {
            if let Element::Group(choices) = element
                && fill_choices(choices, written, line)
            {
                findings.spelling("`...` for a range");
            }
        });
        let mut is_left = false;
        whole.walk(&mut |element| is_left |= is_ellipsis(element, written));
        if is_left {
            let why = "an ellipsis in this rule is read as a terminal, since it is not between two \
                       letters or digits; write out what it stands for, or quote it";
            findings.warn(line, why);
        }
        let Element::Group(choices) = whole else { unreachable!("it was made a group") };
        written.add_alternatives(rule, choices);
    }
}

fn is_ellipsis(element: &Element, written: &Written) -> bool {
    let Element::Terminal(id) = *element else { return false };
    let terminal = &written.terminals[id];
    terminal.matches == Matches::Bare && ELLIPSES.contains(&terminal.name.as_str())
}

/// The bars on either side of the ellipsis may be left out. Says whether there was a range.
fn fill_choices(choices: &mut Vec<Vec<Element>>, written: &mut Written, line: usize) -> bool {
    let character = |element: &Element, written: &Written| match element {
        Element::Terminal(id) => written.terminals[*id].name.parse::<char>().ok(),
        _ => None,
    };
    let (mut result, mut at, mut found) = (Vec::new(), 0, false);
    while at < choices.len() {
        let range = (at + 1..=choices.len().min(at + 3)).find_map(|end| {
            let elements: Vec<&Element> = choices[at..end].iter().flatten().take(4).collect();
            let [low, gap, high] = elements[..] else { return None };
            let ends = (character(low, written)?, character(high, written)?);
            let is_full = choices[at..end].iter().all(|elements| !elements.is_empty());
            (is_full && is_ellipsis(gap, written) && is_range(ends.0, ends.1))
                .then_some((ends, end))
        });
        let Some(((low, high), end)) = range else {
            result.push(std::mem::take(&mut choices[at]));
            at += 1;
            continue;
        };
        let literal = |c: char| vec![written.element(&c.to_string(), Matches::Literal, line)];
        result.extend((low..=high).map(literal));
        (at, found) = (end, true);
    }
    *choices = result;
    found
}
