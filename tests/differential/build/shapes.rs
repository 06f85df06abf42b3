//! Families that walk away from shapes which are hard for a planner.

use fastrand::Rng;
use oracle::grammar::lr::{self, Class};
use oracle::grammar::plain::{Plain, Production, Side, Sym};
use oracle::grammar::written::Grammar;

use crate::walk::{Change, PLAIN, Walk, symbols};

const LETTERS: &str = r#""a" "b" "c" "d" "(" ")""#;
const NAMES: &str = r#"skip " +"; token ID = "[a-z]+";"#;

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

/// Each has its `soft` line, and the tokens that a walk may add.
const SOFT: &[(&str, &str)] = &[
    (r#"soft "if"; pub s = "if" ID "(" ")" | ID ID "=";"#, r#""if" ID "=" "(""#),
    (r#"soft "if"; pub s = t+; t = "if" u "=" | u "=" u; u = ID | u "(" u ")";"#, r#""if" ID "=""#),
    (
        r#"soft "if", "do"; pub s = t* ID ID | "no" s; t = "if" | "do" | "no";"#,
        r#""if" "do" "no" ID"#,
    ),
    (r#"soft "if"; pub s = t "if" ID | t; t = ID | t "." ID | "(" s ")";"#, r#""if" ID ".""#),
    (
        r#"soft ">>"; pub s = t ID | e; t = ID | ID "<" t ">"; e = ID > e ">>" e > e ">" e | e "<" e;"#,
        r#"">>" ">" ID"#,
    ),
    (
        r#"soft ">>", ">>=", ">="; pub s = t "=" ID | ID u ID; t = ID ("<" t ">")?; u = ">>" | ">>=" | ">=";"#,
        r#"">>" ">" "=" ">=" ID"#,
    ),
    (r#"soft "&&"; pub e = ID > "&" e > e "&" e > e "&&" e;"#, r#""&&" "&" ID "!""#),
    (r#"soft "||"; pub s = ID | s "||" t | t; t = "|" ID? "|" s | "(" s ")";"#, r#""||" "|" ID"#),
    (
        r#"soft "..", "..."; pub s = t | s t; t = "." ID | ".." "!" | "..." "=" | "." "." "=";"#,
        r#""." ".." "..." ID"#,
    ),
];

/// Greedy rules, in which each choice to go on lies where the manual says that `#[greedy]` reaches.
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
];

const AROUND_GREEDY: &[&str] = &[
    r#"pub s = g t; t = "a" | "b" | "c" | "(" ")" | ();"#,
    r#"pub s = t+; t = g "d" | "b" g | "(" s ")";"#,
    r#"pub s = g "b" "d" | "a" "b" "d" "d" | g "a" | "c" g;"#,
    r#"pub s = "d" g | s "b" g | s "a" | s "(" ")";"#,
    r#"pub s = t "b" | u "c"; t = g | "d" t; u = g "a" | "d" u;"#,
];

const TEMPLATES: &[&str] = &[
    r#"list<X> = X ++ "c";"#,
    r#"many<X> = () | many<X> X;"#,
    r#"chain<X, Y> = X | X Y chain<X, Y>;"#,
    r#"swap<X, Y> = X | X swap<Y, X>;"#,
    r#"nest<X> = X | "(" nest<X> ")";"#,
    r#"maybe<X> = X?;"#,
    r#"either<X, Y> = X | Y;"#,
    r#"sum<X> = X > sum<X> "d" sum<X> > #[right] sum<X> "c" sum<X>;"#,
    r#"wrap<X> = "(" X ")"; twice<X> = wrap<X> wrap<wrap<X>>;"#,
];

const AROUND_TEMPLATES: &[&str] = &[
    r#"pub s = t "a" | t "b" | "d" s; t = "a" | ("b" | "c" "c");"#,
    r#"pub s = s t | "a"; t = "b" | "(" s ")";"#,
    r#"pub s = "a" "c" | "a" "d" | "b" s;"#,
];

pub fn pick<T: Copy>(from: &[T], rng: &mut Rng) -> T {
    from[rng.usize(..from.len())]
}

/// Walks from one start after another until a walk arrives.
pub fn arrive(mut walk: impl FnMut() -> Option<Grammar>) -> String {
    loop {
        if let Some(grammar) = walk() {
            return grammar.to_string();
        }
    }
}

fn class(grammar: &Grammar, plain: &Plain) -> Class {
    let entries: Vec<_> = grammar.entries().map(|rule| plain.rule_named(&rule.name)).collect();
    lr::class(plain, &entries)
}

fn with(changes: &[Change]) -> Vec<Change> {
    [PLAIN, changes].concat()
}

/// Hidden left recursion would excuse a grammar from the exact choice of tree.
pub fn has_one_choice(_: &Grammar, plain: &Plain) -> bool {
    !plain.has_hidden_left_recursion()
}

pub fn lr(rng: &mut Rng) -> String {
    let only_lr1 = rng.u8(..4) == 0;
    let admits = |grammar: &Grammar, plain: &Plain| match class(grammar, plain) {
        Class::Lalr1 => !only_lr1,
        Class::OnlyLr1 => true,
        Class::NotLr1 => false,
    };
    let changes = with(if rng.u8(..4) == 0 { &[Change::Repeat, Change::Group] } else { &[] });
    let walk = Walk { changes, tokens: symbols(LETTERS), admits: &admits };
    arrive(|| {
        let start = pick(if only_lr1 { NOT_LALR } else { LR }, rng);
        walk.from(Grammar::read(&format!("skip \" +\"; {start}")), rng)
    })
}

pub fn names(rng: &mut Rng) -> String {
    let changes = with(&[Change::Twin, Change::Twin, Change::Repeat]);
    let walk = Walk { changes, tokens: symbols(r#"ID "." "=" "!""#), admits: &has_one_choice };
    arrive(|| walk.from(Grammar::read(&format!("{NAMES} {}", pick(ALIKE, rng))), rng))
}

pub fn soft(rng: &mut Rng) -> String {
    arrive(|| {
        let (start, tokens) = pick(SOFT, rng);
        let admits = |grammar: &Grammar, plain: &Plain| {
            has_one_choice(grammar, plain) && softness_is_judged(grammar, plain)
        };
        let walk =
            Walk { changes: with(&[Change::Repeat]), tokens: symbols(tokens), admits: &admits };
        walk.from(Grammar::read(&format!("{NAMES} {start}")), rng)
    })
}

/// Each soft token is in use, and no operand is juxtaposed: the oracle settles soft tokens first,
/// where the language takes both kinds of doubt in the order of the input.
pub fn softness_is_judged(grammar: &Grammar, plain: &Plain) -> bool {
    let is_used = |name: String| plain.terminals.iter().any(|t| t.name == name && !t.raw);
    let juxtaposes = |production: &Production| match &production.symbols[..] {
        [first @ Sym::Rule(_), rest @ ..] => plain.can_stand(*first, Side::First, rest, |_| true),
        _ => false,
    };
    let written = plain.rules.iter().filter(|rule| rule.name().is_some());
    let mut productions = written.flat_map(|rule| &rule.productions);
    grammar.soft.is_empty()
        || grammar.soft.iter().all(|soft| is_used(soft.to_string())) && !productions.any(juxtaposes)
}

pub fn greedy(rng: &mut Rng) -> String {
    let walk = Walk {
        changes: with(&[Change::Repeat]),
        tokens: symbols(LETTERS),
        admits: &greed_is_defined,
    };
    arrive(|| {
        let (around, greedy) = (pick(AROUND_GREEDY, rng), pick(GREEDY, rng));
        walk.from(Grammar::read(&format!("skip \" +\"; {around} {greedy}")), rng)
    })
}

/// No other rule has joined the left-recursive cycle of a greedy one.
pub fn greed_is_defined(grammar: &Grammar, plain: &Plain) -> bool {
    let corners = plain.left_corners();
    let rules = || 0..plain.rules.len();
    let shares_cycle =
        |a: usize| rules().any(|b| corners[a][b] && corners[b][a] && !plain.rules[b].greedy);
    has_one_choice(grammar, plain) && !rules().any(|a| plain.rules[a].greedy && shares_cycle(a))
}

pub fn templates(rng: &mut Rng) -> String {
    let admits = |grammar: &Grammar, plain: &Plain| {
        has_one_choice(grammar, plain) && plain.rules.len() <= 16
    };
    let changes = with(&[Change::Instantiate; 10]);
    let walk = Walk { changes, tokens: symbols(LETTERS), admits: &admits };
    arrive(|| {
        let mut templates = TEMPLATES.to_vec();
        rng.shuffle(&mut templates);
        let mut parts = [pick(AROUND_TEMPLATES, rng), templates[0], templates[1]];
        // A template's place in the source gives its rank.
        rng.shuffle(&mut parts);
        let grammar =
            walk.from(Grammar::read(&format!("skip \" +\"; {}", parts.join(" "))), rng)?;
        let mut productions = Plain::new(&grammar).rules.into_iter().flat_map(|r| r.productions);
        productions.any(|production| production.unranked).then_some(grammar)
    })
}
