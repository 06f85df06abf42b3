//! The tokens and skips of a random grammar.

use fastrand::Rng;
use grammars::callbacks;
use grammars::written::{Grammar, Pattern, Symbol};

use crate::features::{Feature, Features};
use crate::pick;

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
    r"a[ab0]*?b",
];

const LITERALS: &[&str] =
    &["a", "a", "b", "ab", "aa", "0", "1", ".", ".", "..", "#", " ", "\n", "é"];

const SKIPS: &[&str] = &[r#"skip " +";"#, r#"skip " ";"#, r##"skip r"[ \n]+"; skip "#[ab ]*";"##];

const NAMED_SKIPS: &[&str] = &[
    r#"skip " +"; skip NL = r"\n";"#,
    r#"skip " +"; skip NL = r"\n";"#,
    r#"skip SPACE = " "; skip NL = r"\n+";"#,
    r##"skip r"[ \n]+"; skip NOTE = "#[ab ]*";"##,
];

/// `NL` ends a line, and a note may hold a line break that ends none.
const LINE_SKIPS: &[&str] = &[
    r#"skip " +"; skip NL = r"\n";"#,
    r##"skip SPACE = " "; skip NL = r"\n+"; skip "#[ab ]*";"##,
    r##"skip " +"; skip NL = r"\n"; skip NOTE = r"#\n?";"##,
];

/// A token that can be soft, and one that can then take its text or the start of it.
const SOFT_PAIRS: &[[Spelling; 2]] = {
    use Spelling::*;
    &[
        [Literal("ab"), Regex("[ab]+")],
        [Literal("a"), Regex("[ab]")],
        [Literal(".."), Literal(".")],
        [Literal("01"), Regex("[01]")],
        [Regex(r"[01]+\.[01]*"), Regex("[01]+")],
        [Regex("[ab]+"), Regex("[ab01]+")],
        [Regex("a+b"), Literal("a")],
    ]
};

#[derive(Clone, Copy)]
enum Spelling {
    Literal(&'static str),
    Regex(&'static str),
}

/// The literals and tokens that the rules take, each once.
pub fn tokens(grammar: &Grammar) -> Vec<Symbol> {
    let is_token = |name: &String| {
        let is_skip = |it: &Pattern| it.skipped && it.name.as_ref() == Some(name);
        name != "EOF" && !grammar.patterns.iter().any(is_skip)
    };
    let mut tokens = Vec::new();
    grammar.clone().each_symbol(|symbol| match &*symbol {
        _ if tokens.contains(symbol) => {}
        Symbol::Literal(_) => tokens.push(symbol.clone()),
        Symbol::Token(name) if is_token(name) => tokens.push(symbol.clone()),
        _ => {}
    });
    tokens
}

/// Gives the grammar its skips, and spells some of its tokens anew. `None` if it has too few.
pub fn draw(grammar: &mut Grammar, features: &Features, rng: &mut Rng) -> Option<()> {
    let mut free = tokens(grammar);
    free.retain(|token| !grammar.soft.contains(token));
    rng.shuffle(&mut free);
    let is_raw = features.has(Feature::Raw);
    if features.has(Feature::Soft) && grammar.soft.is_empty() {
        let [soft, other] = pick(SOFT_PAIRS, rng);
        let soft = respell(grammar, &free.pop()?, soft)?;
        respell(grammar, &free.pop()?, other)?;
        grammar.soft.push(soft);
    }
    if features.has(Feature::Overlaps) || is_raw && rng.bool() {
        // Of ordinary tokens that overlap much, most never win.
        let in_five = if is_raw { [4, 3, 1, 1] } else { [4, 1, 1, 0] };
        for (token, in_five) in free.iter().zip(in_five) {
            let spelling = match rng.u8(..5) < in_five {
                true => Spelling::Regex(pick(PATTERNS, rng)),
                false => Spelling::Literal(pick(LITERALS, rng)),
            };
            _ = respell(grammar, token, spelling);
        }
    }

    let has_line_break = grammar.patterns.iter().any(|pattern| pattern.skipped);
    let skips = match features.has(Feature::NamedSkips) {
        _ if has_line_break => SKIPS[0],
        _ if features.has(Feature::Layout) => pick(LINE_SKIPS, rng),
        true => pick(NAMED_SKIPS, rng),
        false if rng.u8(..if is_raw { 3 } else { 10 }) == 0 => "",
        false => pick(SKIPS, rng),
    };
    for skip in Grammar::read(skips).patterns {
        grammar.patterns.insert(rng.usize(..=grammar.patterns.len()), skip);
    }

    if features.has(Feature::Callbacks) {
        // A callback on spaces would leave few sentences.
        let patterns =
            grammar.patterns.iter_mut().filter(|it| !it.skipped || it.regex.contains('#'));
        let pattern = rng.choice(patterns.collect::<Vec<_>>())?;
        pattern.callback = Some(pick(&callbacks::ALL, rng).0.to_owned());
    }
    grammar.has_own_lexer = features.has(Feature::OwnLexer);
    Some(())
}

/// Puts a new token in place of `old`. `None` if that is a literal which the grammar has already.
fn respell(grammar: &mut Grammar, old: &Symbol, spelling: Spelling) -> Option<Symbol> {
    let new = match spelling {
        Spelling::Literal(text) => Symbol::Literal(text.to_owned()),
        Spelling::Regex(regex) => {
            let is_free =
                |name: &String| grammar.patterns.iter().all(|it| it.name.as_ref() != Some(name));
            let name = (1..).map(|number| format!("T{number}")).find(is_free)?;
            let (name, regex) = (Some(name), regex.to_owned());
            grammar.patterns.push(Pattern { name: name.clone(), regex, ..Pattern::default() });
            Symbol::Token(name?)
        }
    };
    if new != *old && tokens(grammar).contains(&new) {
        return None;
    }
    grammar.patterns.retain(|it| it.name.clone().map(Symbol::Token).as_ref() != Some(old));
    grammar.each_symbol(|symbol| {
        if symbol == old {
            symbol.clone_from(&new);
        }
    });
    Some(new)
}
