//! Gives a grammar a `layout` block, and lines to go with it.

use fastrand::Rng;
use grammars::written::{Grammar, Layout, Symbol};

use crate::lexicon::tokens;
use crate::pick;

/// The lines of a layout, and the rules of a file in which `$` is a sentence of the grammar so far.
const FILES: &[(&str, &str)] = &[
    ("newline END;", "pub file = ($ END)*;"),
    (r#"newline ";";"#, r#"pub file = $ ++ ";" ";"? | ";" file;"#),
    ("indent IN OUT;", r#"pub file = $ | file ":" IN file OUT;"#),
    ("newline END; indent IN OUT;", "pub file = line*; line = $ END | $ END IN line+ OUT;"),
    ("newline END; indent IN OUT;", r#"pub file = ($ END | ":" END IN file OUT)+;"#),
    (r#"newline ";"; indent IN OUT;"#, r#"pub file = () | file $ ";" | file IN file OUT;"#),
];

pub fn add(grammar: &mut Grammar, rng: &mut Rng) {
    let (lines, rules) = pick(FILES, rng);
    let entry = grammar.entries().next().expect("an entry").name.clone();
    let file = Grammar::read(&format!("layout NL {{ {lines} }} {}", rules.replace('$', &entry)));
    let mut layout: Layout = file.layout.expect("a layout");
    let mut used = tokens(grammar);
    let brackets = ["(", ")"].map(|text| Symbol::Literal(text.to_owned()));
    if brackets.iter().all(|bracket| used.contains(bracket)) && rng.u8(..4) > 0 {
        layout.nest.push(brackets);
    }
    if layout.newline.is_some() && rng.bool() {
        used.retain(|_| rng.u8(..3) > 0);
        layout.after = used;
    }
    grammar.layout = Some(layout);
    grammar.rules.iter_mut().for_each(|rule| rule.public = false);
    grammar.rules.splice(0..0, file.rules);
}
