//! The engine against a search of all derivations, and its costs in steps and bytes.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use super::testing::{LetterSource, tables, tables_with};
use super::*;
use crate::tables::{FunctionIndex, Instruction, StateFlags};

/// Whether each token is reread; then 0 for each shift and 1 more than each reduced production.
/// The least is the preferred one.
type Parse = (Vec<bool>, Vec<u32>);

/// The preferred parse of each symbol over each span, by trying every split.
struct Oracle<'a> {
    rules: &'a [&'a str],
    known: BTreeMap<(&'a str, &'a str), Option<Parse>>,
}

impl<'a> Oracle<'a> {
    /// No alternative is empty or a lone rule, so each symbol of a longer one matches less.
    fn best(&mut self, symbols: &'a str, text: &'a str) -> Option<Parse> {
        if let Some(known) = self.known.get(&(symbols, text)) {
            return known.clone();
        }
        let best = match symbols.as_bytes() {
            &[rule @ b'A'..=b'Z'] => {
                let (rules, rule) = (self.rules, usize::from(rule - b'A'));
                let first = rules[..rule].iter().flat_map(|rule| rule.split('|')).count() as u32;
                let parses =
                    (first + 1..).zip(rules[rule].split('|')).filter_map(|(event, symbols)| {
                        let (rereadings, events) = self.best(symbols, text)?;
                        Some((rereadings, [events, vec![event]].concat()))
                    });
                parses.min()
            }
            [_] => (symbols == text || (symbols, text) == ("a", "d"))
                .then(|| (vec![symbols != text], vec![0])),
            _ => (1..text.len())
                .filter_map(|cut| {
                    let (a, b) = (
                        self.best(&symbols[..1], &text[..cut])?,
                        self.best(&symbols[1..], &text[cut..])?,
                    );
                    Some(([a.0, b.0].concat(), [a.1, b.1].concat()))
                })
                .min(),
        };
        self.known.insert((symbols, text), best.clone());
        best
    }
}

/// A parser that leaves every choice to the fallback.
fn parse(tables: &'static Tables, text: &str) -> Option<Parse> {
    let (mut fallback, mut calls, mut returns) =
        (Fallback::new(tables, 0, false), CallStack::default(), Vec::new());
    let (mut state, mut source, mut parse) =
        (tables.start(FunctionIndex(0)), LetterSource(text.into()), Parse::default());
    loop {
        let (at, mut position) = (parse.0.len(), 0);
        if tables.has(state, StateFlags::ASKS) {
            position = fallback.choose(&mut calls, &mut source, state.0, at).ok()?;
        }
        let edge = tables.edge(state, position);
        state = tables.target(edge);
        match tables.instruction(edge) {
            Instruction::Token(token) => {
                let mut readings = Vec::new();
                source.read(at, &mut readings);
                parse.0.push(readings.iter().position(|reading| reading.token == token)? > 0);
                parse.1.push(0);
            }
            Instruction::Reduce(production) => parse.1.push(production.0 + 1),
            Instruction::Call(callee) => {
                calls.push(tables, state.0);
                returns.push(core::mem::replace(&mut state, tables.start(callee)));
            }
            _ if returns.is_empty() => return (at == text.len()).then_some(parse),
            _ => {
                calls.pop();
                state = returns.pop()?;
            }
        }
    }
}

#[test]
fn random_grammars_give_the_preferred_parse() {
    let (mut random, mut sentences) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..150 {
        let mut pick = |letters: &str, lengths| -> String {
            (0..random.usize(lengths))
                .map(|_| random.choice(letters.chars().collect::<Vec<_>>()).unwrap())
                .collect()
        };
        let rules = [(); 3].map(|()| {
            [pick("ABCad", 2..4), pick("abd", 1..2), pick("ABCab", 2..4), pick("ABCa", 2..3)]
                .join("|")
        });
        let rules = rules.each_ref().map(String::as_str);
        // The graph of stacks alone, the automaton with the narrowest beam, and both as shipped.
        let limits = [(0, 16), (1 << 20, 1), (1 << 20, 16)][round % 3];
        let tables = tables_with(&rules, limits);
        for text in [(); 8].map(|()| pick("aaabdd", 1..13)) {
            let best = Oracle { rules: &rules, known: BTreeMap::new() }.best("A", &text);
            assert_eq!(parse(tables, &text), best, "{rules:?} on {text}");
            let error = diagnose(tables, &mut LetterSource(text.clone()), &text, (0, 0), (None, 0));
            assert_eq!(error.is_none(), best.is_some(), "{rules:?} on {text}");
            if let Some(error) = error {
                let reached = error.span().start;
                let replayed = diagnose(
                    tables,
                    &mut LetterSource(text.clone()),
                    &text,
                    (0, 0),
                    (None, reached),
                );
                assert_eq!(replayed, Some(error), "{rules:?} on {text}");
            }
            sentences += usize::from(best.is_some());
        }
    }
    assert!(sentences > 250, "only {sentences} sentences");
}

/// The engine, once it has followed every parse of `text` as the fallback would.
fn follow(rules: &[&str], text: &str) -> Engine {
    let (mut engine, mut source) =
        (Engine::new(tables(rules), Record::Preferred), LetterSource(text.into()));
    let mut cursor = engine.start(FunctionIndex(0), 0);
    while engine.advance(&mut cursor, &mut source) == Ok(Progress::Moved) {}
    engine.keep_preferred(&[cursor.trail()]).unwrap();
    engine
}

#[test]
fn a_long_doubt_takes_memory_in_proportion_to_its_length() {
    let rules = ["Bb|Cc", "a|*a", "a|*a"];
    let [short, long] =
        [10_000, 20_000].map(|count| follow(&rules, &format!("{}c", "a".repeat(count))).bytes());
    assert!(long - short < 10_000 * 400, "{short} and {long} bytes");
}

#[test]
fn chains_take_steps_in_proportion_to_their_length() {
    let chains: [(&[&str], &str); 3] = [
        // Each `(a)` is a suffix, or an operator and the start of an operand.
        (&["B|*(aC", "a|*(a)", ")|*(a)"], "(a)"),
        // Each `d` is a loose operator, or a tight one if it is reread.
        (&["B|*dB", "b|*ab"], "db"),
        // Each `?` is a suffix, or opens a conditional.
        (&["B|*?A:B", "C|*-C", "a|-a|*?"], "?-a"),
    ];
    for (rules, link) in chains {
        let first = if link == "db" { "b" } else { "a" };
        let [short, long] =
            [30, 300].map(|count| follow(rules, &format!("{first}{}", link.repeat(count))).steps);
        assert!(long < 11 * short, "{rules:?}: {short} and {long} steps");
    }
}

#[test]
fn an_error_names_its_place_and_what_could_come() {
    let error =
        diagnose(tables(&["a|A+a"]), &mut LetterSource("a+aa".into()), "a+aa", (0, 0), (None, 0))
            .unwrap();
    assert_eq!((error.span(), error.expected().collect()), (3..4, vec!["+", "end"]));
}

#[test]
fn a_copy_of_a_cursor_goes_its_own_way() {
    let mut engine = Engine::new(tables(&["a|(A)"]), Record::Nothing);
    let mut cursor = engine.start(FunctionIndex(0), 0);
    assert_eq!(engine.run(&mut cursor, &mut LetterSource("((a".into()), 2), Ok(Progress::Moved));
    engine.pin();
    for (text, progress) in [
        ("((a))", Progress::Accepted),
        ("(((a))", Progress::Rejected),
        ("(((a)))", Progress::Accepted),
    ] {
        assert_eq!(
            engine.run(&mut cursor.clone(), &mut LetterSource(text.into()), usize::MAX),
            Ok(progress)
        );
    }
}
