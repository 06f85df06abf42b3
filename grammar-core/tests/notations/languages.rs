//! Random grammars, written in each notation, keep their language when they are read.

use std::collections::BTreeSet;

use fastrand::Rng;
use grammar_core::text::{Source, read};
use grammar_core::{Grammar, Symbol};

/// Sentences are compared up to this length.
const LONGEST: usize = 4;
const NAMES: [&str; 3] = ["S", "A", "B"];

type Language = BTreeSet<String>;

enum Expression {
    Letter(char),
    Rule(usize),
    Sequence(Box<[Expression; 2]>),
    Choice(Box<[Expression; 2]>),
    Repeat(Box<Expression>, usize, Option<usize>),
}

fn random(rng: &mut Rng, depth: usize) -> Expression {
    let kind = rng.usize(..if depth == 0 { 3 } else { 8 });
    let mut inner = || random(rng, depth - 1);
    match kind {
        0 | 1 => Expression::Letter(rng.char('a'..='b')),
        2 => Expression::Rule(rng.usize(..NAMES.len())),
        3 | 4 => Expression::Sequence(Box::new([inner(), inner()])),
        5 => Expression::Choice(Box::new([inner(), inner()])),
        _ => {
            let (body, min) = (Box::new(inner()), rng.usize(..3));
            Expression::Repeat(body, min, rng.bool().then(|| min + rng.usize(..3)))
        }
    }
}

fn empty() -> Language {
    [String::new()].into()
}

fn product(a: &Language, b: &Language) -> Language {
    let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
    pairs.filter(|(a, b)| a.len() + b.len() <= LONGEST).map(|(a, b)| format!("{a}{b}")).collect()
}

/// The least solution of `step`, which gives one rule's language from those of all.
fn solve(rules: usize, step: impl Fn(usize, &[Language]) -> Language) -> Language {
    let mut known = vec![Language::new(); rules];
    loop {
        let next: Vec<Language> = (0..rules).map(|rule| step(rule, &known)).collect();
        if next == known {
            return known.swap_remove(0);
        }
        known = next;
    }
}

fn language(grammar: &Grammar) -> Language {
    let rules: Vec<_> = grammar.rules().collect();
    solve(rules.len(), |rule, known| {
        let append = |so_far: Language, symbol: &Symbol| match *symbol {
            Symbol::Terminal(t) => product(&so_far, &[grammar.terminal_name(t).to_owned()].into()),
            symbol => product(&so_far, &known[symbol.rule().unwrap().index()]),
        };
        let alternatives = grammar[rules[rule]].alternatives.iter();
        alternatives.flat_map(|symbols| symbols.iter().fold(empty(), append)).collect()
    })
}

impl Expression {
    fn language(&self, known: &[Language]) -> Language {
        match self {
            Self::Letter(letter) => [letter.to_string()].into(),
            Self::Rule(rule) => known[*rule].clone(),
            Self::Sequence(pair) => product(&pair[0].language(known), &pair[1].language(known)),
            Self::Choice(pair) => &pair[0].language(known) | &pair[1].language(known),
            Self::Repeat(body, min, max) => {
                let body = body.language(known);
                let powers =
                    std::iter::successors(Some(empty()), |power| Some(product(power, &body)));
                powers.take(max.unwrap_or(min + LONGEST) + 1).skip(*min).flatten().collect()
            }
        }
    }

    fn write(&self, notation: &str) -> String {
        let pair = |pair: &[Self; 2], sign| {
            format!("({}{sign}{})", pair[0].write(notation), pair[1].write(notation))
        };
        match (self, notation) {
            (Self::Letter(letter), "abnf") => format!("%x{:X}", u32::from(*letter)),
            (Self::Letter(letter), _) => format!("'{letter}'"),
            (Self::Rule(rule), _) => NAMES[*rule].to_owned(),
            (Self::Sequence(two), _) => pair(two, if notation == "iso" { ", " } else { " " }),
            (Self::Choice(two), _) => pair(two, if notation == "abnf" { " / " } else { " | " }),
            (Self::Repeat(body, min, max), _) => {
                let (x, most) =
                    (body.write(notation), max.map(|max| max.to_string()).unwrap_or_default());
                match (notation, min, max) {
                    ("abnf", 0, Some(1)) => format!("[{x}]"),
                    ("abnf", ..) => format!("({min}*{most}{x})"),
                    ("iso", _, None) => format!("({min} * {x}, {{{x}}})"),
                    ("iso", _, Some(max)) => format!("({min} * {x}, {} * [{x}])", max - min),
                    (_, 0, Some(1)) => format!("({x}?)"),
                    (_, 0, None) => format!("({x}*)"),
                    (_, 1, None) => format!("({x}+)"),
                    _ => format!("({x}{{{min},{most}}})"),
                }
            }
        }
    }
}

#[test]
fn groups_options_and_counts_keep_their_language() {
    let mut rng = Rng::with_seed(1);
    let mut rich = 0;
    for _ in 0..120 {
        let rules = NAMES
            .map(|_| Expression::Choice(Box::new([random(&mut rng, 3), Expression::Letter('a')])));
        let expected = solve(NAMES.len(), |rule, known| rules[rule].language(known));
        rich += usize::from(expected.len() > 3);
        for (notation, arrow, end) in [("abnf", "=", ""), ("iso", "=", " ;"), ("w3c", "::=", "")] {
            let lines = NAMES
                .iter()
                .zip(&rules)
                .map(|(name, body)| format!("{name} {arrow} {}{end}\n", body.write(notation)));
            let text: String = lines.collect();
            let chosen = Source::read_as(&text, notation.parse().unwrap()).expect(&text);
            let grammar = chosen.to_grammar().unwrap().grammar;
            assert_eq!(language(&grammar), expected, "{text}");
            assert_eq!(read(&text).expect(&text).grammar, grammar, "{text}");
        }
    }
    assert!(rich > 30, "{rich}");
}

#[test]
fn grammars_of_letters_are_read_in_every_style_of_print() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..1000 {
        let pick = |rng: &mut Rng, options: &[&'static str]| options[rng.usize(..options.len())];
        let arrow = pick(&mut rng, &[" → ", "->", " ::= ", " : ", "=", " \\to "]);
        let bar = pick(&mut rng, &[" | ", "|", " / ", "/", " ∣ ", " \\mid "]);
        let epsilon = pick(&mut rng, &["ε", "∈", "𝜀", "λ", "\\epsilon"]);
        let end = pick(&mut rng, &["", "", " ;", "."]);
        let (mut printed, mut plain) = (String::new(), String::new());
        for name in NAMES {
            // Each rule is left-recursive and has a way out, as in an exercise.
            let mut alternatives = vec![vec![name, pick(&mut rng, &["a", "b"])]];
            for symbols in [&["a", "b", "c", "0", "+", "S", "A", "B"][..], &["a", "b", "c", "1"]] {
                alternatives.push((0..rng.usize(2..5)).map(|_| pick(&mut rng, symbols)).collect());
            }
            alternatives.extend(rng.bool().then(Vec::new));
            let write = |space, epsilon: &str| -> Vec<String> {
                alternatives
                    .iter()
                    .map(|a| if a.is_empty() { epsilon.to_owned() } else { a.join(space) })
                    .collect()
            };
            printed += &format!("{name}{arrow}{}{end}\n", write("", epsilon).join(bar));
            plain += &format!("{name} -> {}\n", write(" ", "ε").join(" | "));
        }
        // Doubled, it is an operator of its own.
        if !printed.contains("++") {
            assert_eq!(
                read(&printed).expect(&printed).grammar.to_string(),
                read(plain).unwrap().grammar.to_string(),
                "{printed}"
            );
        }
    }
}
