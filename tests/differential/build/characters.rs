//! Families in which the way to cut a text is in doubt: overlapping tokens, raw rules and tests.

use fastrand::Rng;
use oracle::grammar::plain::Plain;
use oracle::grammar::written::{Attribute, Grammar, Symbol};

use crate::shapes::{arrive, greed_is_defined, pick, softness_is_judged};
use crate::walk::{Change, PLAIN, Walk, symbols};

/// Over the characters of the oracle's samples.
const PATTERNS: &[&str] = &[
    "[ab]",
    "[ab]",
    "[ab]+",
    "[ab]+",
    "[01]",
    "[01]+",
    "[ab01]+",
    "[a0é]",
    "ab?",
    "a+b",
    "a[ab01]*",
    r"[01]+\.[01]*",
    r"[^\n]+",
    r"[^.#]+",
    r"[^a]",
    r"\.[^.]\.",
    " +",
    r"[ \n]",
];

const LITERALS: &[&str] =
    &["a", "a", "b", "ab", "aa", "0", "1", ".", ".", "..", "#", " ", "\n", "é"];

const SKIPS: &[&str] = &[
    "",
    r#"skip " +";"#,
    r#"skip " +";"#,
    r#"skip " ";"#,
    r#"skip " +"; skip NL = r"\n";"#,
    r#"skip SPACE = " "; skip NL = r"\n+";"#,
    r##"skip r"[ \n]+"; skip NOTE = "#[ab ]*";"##,
];

/// `$1` to `$4` stand for tokens, and `@` for a place where `#[raw]` may stand.
const STARTS: &[&str] = &[
    "@ pub s = t ** $3; @ t = $1 $4 $2;",
    "@ pub s = t*; @ t = $1 | $2 | $3 $4;",
    "@ pub s = $1* $2 | $3+ $4?;",
    "@ pub s = t $3 | u $4; @ t = $1 | t $2; @ u = $2 | $1 u;",
    "@ pub s = t u t; @ t = $1 | $2; @ u = () | $3 | $4;",
    "@ pub s = $1 | t | s $3 $1; @ t = $4 u* $4; @ u = $2 | $3 s $3;",
    "@ pub s = $1 | t > s $3 s; @ t = $2;",
    "@ pub s = t+; @ t = $1 u | $2 $1? u; @ u = $3 | $4;",
    "@ pub s = t | u; @ t = $1 t $3 | $2; @ u = $1 u $4 | $3;",
];

/// As above, with tests.
const TESTED: &[&str] = &[
    "@ pub s = t*; @ t = $1 ++ $2 ($3 | &EOF);",
    "@ pub s = t*; @ t = $1+ !$1 | $2 | $3 !$4;",
    "@ pub s = $1 s* $2 | !$1 t; @ t = $3 | $1 $2 | $4 t;",
    "@ pub s = t u; @ t = $1 &($2 | $3) | $1 $2 !$3; @ u = $2 | $3 | $4 s | ();",
    "pub s = t*; t = u v | $2 (!NL u)? v; v = $3 | &NL | &EOF; @ u = $1 | u $4 $1;",
    "pub s = $1 | s !NL $2 | s &NL $2 $3 | s $4;",
];

/// As above, with a greedy rule.
const GREEDY: &[&str] = &[
    "@ pub s = (g | $2)+; @ #[greedy] g = $1+;",
    "@ pub s = g $2 | g g $3; @ #[text] #[greedy] g = $1+;",
];

/// As above, with a template.
const TEMPLATES: &[&str] = &[
    "@ pub s = pair<$1> | t $3; @ t = pair<$2> | pair<u>; @ u = $4; @ pair<X> = X $3? X;",
    "@ pub s = t $3 list<$1>; @ t = () | list<$1> | list<($2 $4)>; @ list<X> = X | X list<X>;",
];

/// As above, where either of two rules can take `$1`, as RFCs have it for white space.
const BLANKS: &[&str] = &[
    "@ pub s = w t w; @ t = $2 | u t? u; @ u = w $3 w; @ w = $1*;",
    "@ pub s = $3 t? w $4; @ t = w $2 w $3? | w $2 w $3 t; @ w = ($1 | $2? $4)*;",
    "@ pub s = t+; @ t = w $2+ w | $3; @ w = ($1 | $4)*;",
    "@ pub s = $1* t | u $1* u; @ t = w $2 | w; @ u = t $3; @ w = $1 w | ();",
    "@ pub s = w u; @ u = t $3 | $4? w $2; @ t = $1? $1 w | $2; @ w = ($4? $1)*;",
];

const SPLITS: &[&str] = &[
    r#"token A = "[01]+"; token B = r"[01]+\.[01]*"; token C = "[ab]+"; soft B; pub s = t | A | B > s ".." s; t = C | t "." A;"#,
    r#"token A = "[ab]+"; token B = "[ab01]+"; token C = "[01]"; soft A; pub s = A "." | B B | s C;"#,
    r#"token A = "[ab]"; token B = "[ab]+"; token C = "[ab01]+"; soft B, C; pub s = A* "." | B C | s "1";"#,
    r#"token A = "a+"; token B = "[ab]+"; token C = "b"; soft "ab", B; pub s = (A | C ".")+ | "ab" "." | B "1";"#,
];

const RAW: Change = Change::Toggle(Attribute::Raw);
const TEXT: Change = Change::Toggle(Attribute::Text);

pub fn raw(rng: &mut Rng) -> String {
    let starts = [STARTS, STARTS, GREEDY].concat();
    let wanted = |grammar: &Grammar, _: &Plain| grammar.has(Attribute::Raw);
    overlapping(&starts, 2, &[RAW, RAW], wanted, rng)
}

pub fn tests(rng: &mut Rng) -> String {
    let raw_in_three = rng.u8(..=1) * 2;
    let wanted = |_: &Grammar, plain: &Plain| !plain.tests.is_empty();
    overlapping(&[TESTED, TESTED, STARTS].concat(), raw_in_three, &[Change::Test; 6], wanted, rng)
}

pub fn counts(rng: &mut Rng) -> String {
    let raw_in_three = rng.u8(..=1) * 2;
    let changes = [[Change::Count; 5], [TEXT; 5]].concat();
    let wanted =
        |grammar: &Grammar, plain: &Plain| plain.has_counts || grammar.has(Attribute::Text);
    overlapping(STARTS, raw_in_three, &changes, wanted, rng)
}

pub fn prefix(rng: &mut Rng) -> String {
    let raw_in_three = rng.u8(..=1) * 2;
    let starts: Vec<_> = STARTS.iter().map(|s| s.replace("pub", "#[prefix] pub")).collect();
    let starts: Vec<_> = starts.iter().map(String::as_str).collect();
    overlapping(&starts, raw_in_three, &[], |_, _| true, rng)
}

pub fn blanks(rng: &mut Rng) -> String {
    // Larger ones have so many trees that the oracle takes seconds.
    let is_small = |grammar: &Grammar, _: &Plain| {
        grammar.rules.iter().map(|rule| rule.alternatives.len()).sum::<usize>() <= 8
    };
    overlapping(BLANKS, 3, &[], is_small, rng)
}

pub fn mixed(rng: &mut Rng) -> String {
    let prefix = Change::Toggle(Attribute::Prefix);
    let changes = [RAW, RAW, TEXT, prefix, Change::Test, Change::Test, Change::Count];
    overlapping(&[STARTS, TESTED, GREEDY, TEMPLATES].concat(), 2, &changes, |_, _| true, rng)
}

/// Declared tokens that are soft.
pub fn splits(rng: &mut Rng) -> String {
    let changes = [PLAIN, &[Change::Repeat]].concat();
    let walk = Walk { changes, tokens: symbols(r#"A B C ".""#), admits: &is_defined };
    arrive(|| walk.from(Grammar::read(&format!("{} {}", pick(SKIPS, rng), pick(SPLITS, rng))), rng))
}

fn overlapping(
    starts: &[&str],
    raw_in_three: u8,
    changes: &[Change],
    wanted: fn(&Grammar, &Plain) -> bool,
    rng: &mut Rng,
) -> String {
    arrive(|| {
        let mut text = pick(starts, rng).to_owned();
        let skips = if text.contains("NL") { SKIPS[4] } else { pick(SKIPS, rng) };
        let (mut declarations, mut tokens) = (vec![skips.to_owned()], Vec::new());
        while tokens.len() < 4 {
            let name = format!("T{}", tokens.len() + 1);
            let token = if rng.u8(..5) < [4, 3, 1, 1][tokens.len()] {
                declarations.push(format!("token {name} = r\"{}\";", pick(PATTERNS, rng)));
                Symbol::Token(name)
            } else {
                Symbol::Literal(pick(LITERALS, rng).to_owned())
            };
            if !tokens.contains(&token) {
                text = text.replace(&format!("${}", tokens.len() + 1), &token.to_string());
                tokens.push(token);
            }
        }
        while text.contains('@') {
            text = text.replacen('@', if rng.u8(..3) < raw_in_three { "#[raw]" } else { "" }, 1);
        }
        rng.shuffle(&mut declarations);
        let changes = [PLAIN, &[Change::Repeat, Change::Group], changes].concat();
        let start = Grammar::read(&format!("{} {text}", declarations.join(" ")));
        let grammar = Walk { changes, tokens, admits: &is_defined }.from(start, rng)?;
        wanted(&grammar, &Plain::new(&grammar)).then_some(grammar)
    })
}

/// Whether the manual says what the grammar means.
fn is_defined(grammar: &Grammar, plain: &Plain) -> bool {
    let fits = grammar.rules.iter().all(|rule| match rule.public {
        true => !rule.is(Attribute::Text),
        false => !rule.is(Attribute::Prefix),
    });
    fits && greed_is_defined(grammar, plain) && softness_is_judged(grammar, plain)
}
