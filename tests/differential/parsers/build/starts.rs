//! The rules from which a random grammar starts: shapes that are hard for a planner, tables of
//! operators, or rules drawn symbol by symbol. A start only makes a shape likely. Every feature is
//! also worked into every other start.

use fastrand::Rng;
use grammars::written::Grammar;

use crate::features::{Feature, Features};
use crate::recursion::Kind;
use crate::{operators, pick};

/// All are LR(1), and none is LL(1).
const LR: &[&str] = &[
    // Nestings that differ at their centre, or in the way that they close.
    r#"pub s = t | u; t = "(" t ")" | "a"; u = "(" u "c" | "b";"#,
    r#"pub s = t | u; t = "a" t "b" | "c"; u = "a" u "b" "b" | "d";"#,
    r#"pub s = "a" s | t; t = "a" t "b" | "c";"#,
    r#"pub s = "a" s | t; t = "a" t "b" | ();"#,
    r#"pub s = t "a" | u "b"; t = "(" s ")" t | "c"; u = "(" s ")" u | "c";"#,
    r#"pub s = t "a" | u "b"; t = v | "(" t "c"; u = v | "(" u "d"; v = "a" | v ")";"#,
    // The dangling `else`, without ambiguity.
    r#"pub s = u | "a" s | "a" t "b" s; t = u | "a" t "b" t; u = "c" | "(" s ")";"#,
    r#"pub s = t | u; t = "c" | "a" t "b" t | "d" t; u = "a" s | "a" t "b" u | "d" u;"#,
    // Staggered productions.
    r#"pub t = "a" "a" "b" | "a" t;"#,
    r#"pub s = "a" t | "c"; t = "b" s | "b" "a" "b" "d" | "b" "a" "d";"#,
    r#"pub s = t "b" "c" | "a" u; t = "a" | "a" "a" t; u = "a" "a" "c" | "a" "a" u "d";"#,
    r#"pub s = "(" s ")" | "(" "(" s "a" | "b";"#,
    // Left recursion, alone and against right.
    r#"pub s = t "a" u | u; t = "b" u | "c"; u = t;"#,
    r#"pub s = s "a" t | t; t = t "b" u | u; u = "(" s ")" | "(" s "c" u | "d";"#,
    r#"pub s = t "a" | u; t = v "b" "c" | "c"; u = v "(" ")" | v "(" s ")"; v = t | u "d";"#,
    r#"pub s = t | u; t = t "a" | "(" t ")" | "b"; u = "(" u | "c" | "(" t "d";"#,
    r#"pub s = s "a" | t; t = u "b" | "c"; u = s "d" | "(" u | "(" ")";"#,
    // Empty rules.
    r#"pub s = t "a" t "b" | u "b" u "a" | "(" s ")"; t = (); u = ();"#,
    r#"pub s = "(" s t ")" | "(" s u "a" | "b"; t = (); u = () | u "c";"#,
    r#"pub s = s t | (); t = "(" s ")" | "(" s u "a"; u = () | "b";"#,
    // Entries that put different tokens after the same rules.
    r#"pub s = u "a" | v "b" | "(" t; pub t = u "b" | v "a"; u = "c" u | "d"; v = "c" v | "d";"#,
];

/// LR(1), but not LALR(1).
const NOT_LALR: &[&str] = &[
    r#"pub s = "a" t "c" | "a" u "d" | "b" u "c" | "b" t "d"; t = "("; u = "(";"#,
    r#"pub s = "a" t "c" | "a" u "d" | "b" u "c" | "b" t "d"; t = "(" t | ")"; u = "(" u | ")";"#,
    r#"pub s = t "a" | u "b" | "c" t "b" | "c" u "a"; t = "d" | "(" s ")" t; u = "d" | "(" s ")" u;"#,
    r#"pub s = t "a" | u "b" | "c" t "b" | "c" u; t = "d" v; u = "d" w; v = (); w = () | w "(";"#,
    r#"pub s = t u ")"; t = v | w "a" v; u = v | x "a" v; x = w | w ")" x; v = "b"; w = "b";"#,
];

/// Rules that match the same text under different names.
const ALIKE: &[&str] = &[
    r#"pub s = t ID | u "=" u; t = ID | v "." ID; v = ID | v "." ID; u = ID | w "." ID; w = ID | w "." ID;"#,
    r#"pub s = t "." "*" | u "(" ")" | u "." "!"; t = ID | t "." ID; u = ID | v "." ID; v = ID | v "." ID;"#,
    r#"pub s = t | u | "(" t ")" s | "(" s ")"; t = ID | t "." ID; u = ID | u "." ID;"#,
    r#"pub s = t "!" | u "="; t = ID | ID "." t; u = ID | u "." ID;"#,
    r#"pub s = t* ID "=" | u* ID "(" ")" | v* "!"; t = "." | "*"; u = "." | "*" | "="; v = "." | "*";"#,
    r#"pub s = t* "!" | u* ID; t = "." | v; u = "." | "*" | v; v = "=" ID | "=" ID "(" s ")";"#,
    r#"pub s = t "!" | u "!" | u ID; t = () | t v; u = () | w u; v = "." | "*"; w = "." | "=";"#,
    r#"pub s = t "=" s | u; t = ID | "(" t ++ "." ")"; u = ID | "(" u ++ "." ")" | u "!";"#,
    r#"pub s = t "*" v "." | u "*" v "!"; t = (); u = (); v = ID | "(" | v ")";"#,
];

/// Easy, unless their tokens overlap.
const NEIGHBOURS: &[&str] = &[
    r#"pub s = t ** "c"; t = "a" "d" "b";"#,
    r#"pub s = t*; t = "a" | "b" | "c" "d";"#,
    r#"pub s = "a"* "b" | "c"+ "d"?;"#,
    r#"pub s = t "c" | u "d"; t = "a" | t "b"; u = "b" | "a" u;"#,
    r#"pub s = t u t; t = "a" | "b"; u = () | "c" | "d";"#,
    r#"pub s = "a" | t | s "c" "a"; t = "d" u* "d"; u = "b" | "c" s "c";"#,
    r#"pub s = "a" | t > s "c" s; t = "b";"#,
    r#"pub s = t+; t = "a" u | "b" "a"? u; u = "c" | "d";"#,
    r#"pub s = t | u; t = "a" t "c" | "b"; u = "a" u "d" | "c";"#,
];

/// Either of two rules can take `"a"`, as RFCs have it for white space.
const BLANKS: &[&str] = &[
    r#"pub s = w t w; t = "b" | u t? u; u = w "c" w; w = "a"*;"#,
    r#"pub s = "c" t? w "d"; t = w "b" w "c"? | w "b" w "c" t; w = ("a" | "b"? "d")*;"#,
    r#"pub s = t+; t = w "b"+ w | "c"; w = ("a" | "d")*;"#,
    r#"pub s = "a"* t | u "a"* u; t = w "b" | w; u = t "c"; w = "a" w | ();"#,
    r#"pub s = w u; u = t "c" | "d"? w "b"; t = "a"? "a" w | "b"; w = ("d"? "a")*;"#,
];

/// Lists whose ends are found by tests.
const TESTED: &[&str] = &[
    r#"pub s = t*; t = "a" ++ "b" ("c" | &EOF);"#,
    r#"pub s = t*; t = "a"+ !"a" | "b" | "c" !"d";"#,
    r#"pub s = "a" s* "b" | !"a" t; t = "c" | "a" "b" | "d" t;"#,
    r#"pub s = t u; t = "a" &("b" | "c") | "a" "b" !"c"; u = "b" | "c" | "d" s | ();"#,
    r#"pub s = t*; t = u v | "b" (!NL u)? v; v = "c" | &NL | &EOF; u = "a" | u "d" "a";"#,
    r#"pub s = "a" | s !NL "b" | s &NL "b" "c" | s "d";"#,
];

/// Words that are also names, and tokens that split.
const SOFT: &[&str] = &[
    r#"soft "if"; pub s = "if" ID "(" ")" | ID ID "=";"#,
    r#"soft "if"; pub s = t+; t = "if" u "=" | u "=" u; u = ID | u "(" u ")";"#,
    r#"soft "if", "do"; pub s = t* ID ID | "no" s; t = "if" | "do" | "no";"#,
    r#"soft "if"; pub s = t "if" ID | t; t = ID | t "." ID | "(" s ")";"#,
    r#"soft ">>"; pub s = t ID | e; t = ID | ID "<" t ">"; e = ID > e ">>" e > e ">" e | e "<" e;"#,
    r#"soft ">>", ">>=", ">="; pub s = t "=" ID | ID u ID; t = ID ("<" t ">")?; u = ">>" | ">>=" | ">=";"#,
    r#"soft "&&"; pub e = ID > "&" e > e "&" e > e "&&" e;"#,
    r#"soft "||"; pub s = ID | s "||" t | t; t = "|" ID? "|" s | "(" s ")";"#,
    r#"soft "..", "..."; pub s = t | s t; t = "." ID | ".." "!" | "..." "=" | "." "." "=";"#,
    r#"token A = "[01]+"; token B = r"[01]+\.[01]*"; token C = "[ab]+"; soft B; pub s = t | A | B > s ".." s; t = C | t "." A;"#,
    r#"token A = "[ab]+"; token B = "[ab01]+"; token C = "[01]"; soft A; pub s = A "." | B B | s C;"#,
    r#"token A = "[ab]"; token B = "[ab]+"; token C = "[ab01]+"; soft B, C; pub s = A* "." | B C | s "1";"#,
    r#"token A = "a+"; token B = "[ab]+"; token C = "b"; soft "ab", B; pub s = (A | C ".")+ | "ab" "." | B "1";"#,
];

/// A match of `g` can go on with a token that can also follow it in any of [`AROUND_GREEDY`].
const GREEDY: &[&str] = &[
    r#"#[greedy] g = "a"+;"#,
    r#"#[greedy] g = "a"*;"#,
    r#"#[greedy] g = "a" "b"?;"#,
    r#"#[greedy] g = "a" | "a" "b" "c";"#,
    r#"#[greedy] g = "a" | "a" g;"#,
    r#"#[greedy] g = "a" | g "b" | g "(" ")";"#,
    r#"#[greedy] g = "a" ++ "b";"#,
    r#"#[greedy] g = ("a" | "b" "c")+ "d"?;"#,
    r#"#[greedy] g = "a" | g "[" s "]" | g "b";"#,
    r#"#[greedy] g = "c" g1; g1 = "a" | "a" "b";"#,
    r#"#[greedy] g = "c" g1; g1 = "a" "b"*;"#,
    r#"#[greedy] g = "a" | g1; #[greedy] g1 = g "(" ")" | g "b";"#,
    r#"#[greedy] g = g1 | g2; g1 = g2 "(" ")"; g2 = "a";"#,
];

const AROUND_GREEDY: &[&str] = &[
    r#"pub s = g t; t = "a" | "b" | "c" | "(" ")" | ();"#,
    r#"pub s = t+; t = g "d" | "b" g | "(" s ")";"#,
    r#"pub s = g "b" "d" | "a" "b" "d" "d" | g "a" | "c" g;"#,
    r#"pub s = "d" g | s "b" g | s "a" | s "(" ")";"#,
    r#"pub s = t "b" | u "c"; t = g | "d" t; u = g "a" | "d" u;"#,
];

/// The tokens and the skip that a start may use without declaring them.
const DECLARATIONS: [(&str, &str); 3] = [
    ("ID", r#"token ID = "[a-z]+";"#),
    ("NUM", r#"token NUM = "[0-9]+";"#),
    ("NL", r#"skip NL = r"\n";"#),
];

pub fn draw(features: &Features, rng: &mut Rng) -> Grammar {
    let feature = rng.choice(features.all());
    let rules = match feature.filter(|_| rng.u8(..3) > 0) {
        Some(Feature::Overlaps | Feature::Callbacks) => pick(NEIGHBOURS, rng).to_owned(),
        Some(Feature::Raw) => pick(pick(&[NEIGHBOURS, BLANKS], rng), rng).to_owned(),
        Some(Feature::Tests) => pick(TESTED, rng).to_owned(),
        Some(Feature::Soft) => pick(SOFT, rng).to_owned(),
        Some(Feature::Greedy) => format!("{} {}", pick(AROUND_GREEDY, rng), pick(GREEDY, rng)),
        _ => match rng.u8(..13) {
            0..=2 => pick(LR, rng).to_owned(),
            3 => pick(NOT_LALR, rng).to_owned(),
            4 | 5 => pick(ALIKE, rng).to_owned(),
            6 | 7 => operators::rules(rng.bool(), rng),
            _ => pick(&Kind::ALL, rng).rules(rng),
        },
    };
    let used = DECLARATIONS.iter().filter(|(name, _)| rules.contains(name));
    Grammar::read(&(used.map(|(_, line)| *line).collect::<String>() + &rules))
}
