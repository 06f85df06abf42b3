//! Reading and printing.

use grammar_core::rewrite::{self, Options, Order, Scope};
use grammar_core::text::read;
use grammar_core::{Grammar, Symbol};

const LIST: &str = "L -> L \",\" I | ε\nI -> \"x\"\n";

const SPELLINGS: [&str; 12] = [
    LIST,
    "L → L ',' I | ϵ\nI → 'x'",
    "<L> ::= <L> \",\" <I> | \"\"\n<I> ::= \"x\"",
    "<L>::=<L>,<I>|epsilon\n<I>::=x",
    "L->L , I|\nI-->x",
    "L -> L “,” I\nI -> ‘x’\nL ->",
    "# lists\nL -> L \",\" I // more\n   | %empty /* or\nnone */\n\nI -> \"x\" # item\n",
    "L\n  -> L\n     \",\" I\n  | ε\nI ->\n\"x\"",
    "    L -> L , \\\n    I |\n    ε\n    I -> x",
    "%start L\nI -> x\nL -> L , I | ε",
    "\u{feff}L\t->\u{a0}L , I | ε\r\nI -> x\r\n\u{1a}",
    "L -> L , I | ε\rI -> x\r",
];

fn printed(source: impl AsRef<[u8]>) -> String {
    read(source).unwrap().grammar.to_string()
}

#[test]
fn every_spelling_gives_the_same_grammar() {
    for source in SPELLINGS {
        assert_eq!(printed(source), LIST, "{source}");
        assert_eq!(read(source).unwrap().warnings, [], "{source}");
    }
}

#[test]
fn utf16_with_or_without_a_mark() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{LIST}");
        for bytes_of in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(bytes_of).collect();
            assert_eq!(printed(&bytes), LIST);
            assert_eq!(read(&bytes[..bytes.len() - 1]).unwrap_err().line, 2);
        }
    }
}

#[test]
fn latin1_is_reported_only_if_a_symbol_depends_on_it() {
    let parsed = read(b"# caf\xe9\nA -> \x93\xd7\x94").unwrap();
    assert_eq!(parsed.grammar.to_string(), "A -> \"×\"\n");
    assert_eq!(parsed.warnings.iter().map(|w| w.line).collect::<Vec<_>>(), [2]);
    let other_code_page = read(b"A \xa1\xfa x").unwrap_err();
    assert!(other_code_page.message.starts_with("the file is not UTF-8"));
    assert_eq!(read(b"# caf\xe9\nA -> x").unwrap().warnings, []);
    assert_eq!(read(b"A \xe2\x86\x92 x\nB -> \xe9").unwrap_err().line, 2);
}

#[test]
fn look_alikes_are_told_apart() {
    for (source, expected) in [
        ("<if> ::= if <a b>\n<a  b> ::= x", "if -> \"if\" a_b\na_b -> \"x\"\n"),
        ("<a b> ::= <a_b>\n<a_b> ::= x", "a_b' -> a_b\na_b -> \"x\"\n"),
        ("E -> E < E | E > E | E <= n", "E -> E \"<\" E | E \">\" E | E \"<=\" \"n\"\n"),
        ("T ::= T -> T | % | a#b", "T -> T \"->\" T | \"%\" | \"a#b\"\n"),
        ("A -> A' 'a'\nA' -> '#' \"|\" 'ε'", "A -> A' \"a\"\nA' -> \"#\" \"|\" \"ε\"\n"),
        (r#"A -> "\"" '\'' "\\" "\d" "\u{41}\n""#, "A -> '\"' \"'\" \"\\\\\" \"\\\\d\" \"A\\n\"\n"),
        ("if -> end-if", "if -> \"end-if\"\n"),
    ] {
        assert_eq!(printed(source), expected);
    }
}

#[test]
fn doubts_get_a_warning_with_the_line() {
    for (source, line, cause) in [
        ("A -> \"x\"\n | B\n | B B", 2, "`B` is not defined, so it derives nothing"),
        ("<A> ::= x\n | <id>", 2, "read as a terminal"),
        ("A -> x A\n | λ", 2, "for the empty string"),
        ("A ->\n | x", 2, "empty alternative"),
        ("A -> x\nA -> x # A", 2, "start of a comment"),
        ("A -> x y\n | xA", 2, "one terminal or several"),
    ] {
        let warnings = read(source).unwrap().warnings;
        assert_eq!(warnings.len(), 1, "{source}");
        assert_eq!(warnings[0].line, line, "{source}");
        assert!(warnings[0].message.contains(cause), "{}", warnings[0]);
    }
}

#[test]
fn errors_have_the_line_and_the_cause() {
    for (source, line, cause) in [
        ("# nothing\n", 1, "no rules"),
        ("A -> x\nB = y", 2, "expected an arrow"),
        ("  A -> x\n  B C -> y", 2, "expected an arrow"),
        ("\n| x", 2, "no rule name"),
        ("A -> x B -> y", 1, "a second `->`"),
        ("A -> x\r\n | \"y", 2, "not closed"),
        ("A -> x\n/* y", 2, "never closed"),
        ("/*\n*/ \"A\" -> x", 2, "cannot name a rule"),
        ("epsilon -> x", 1, "cannot name a rule"),
        ("A -> x\n%start B", 2, "`B` is not defined"),
        ("%start\nA -> x", 1, "takes the name"),
        ("%left x\nA -> x", 1, "only directive"),
        ("E -> 'n'\n | E+E", 2, "`E+E` may be one terminal or several"),
        ("A -> A || A | b", 1, "`||`"),
        ("A -> ( A ) | \"y\"", 1, "`(` is not quoted"),
        ("<A> ::= <A>+ | x", 1, "EBNF"),
        ("A -> x\nB -> \u{1}", 2, "U+0001"),
    ] {
        let error = read(source).unwrap_err();
        assert_eq!(error.line, line, "{source}");
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn awkward_names_from_code_read_back() {
    let names = [
        "a b", "a_b", "a_b", "a_b", "ε", "epsilon", "->", "|", "#", "//", "/*", "%start", "'",
        "\"'", "\\", "<a", "b>", "\n", "\u{2028}", "\u{85}", "-->x",
    ];
    let mut grammar = Grammar::new();
    let mut symbols = vec![Symbol::Rule(grammar.add_rule(""))];
    for name in names {
        let (rule, terminal) = (grammar.add_rule(name), grammar.add_terminal(name));
        symbols.push(Symbol::Rule(rule));
        grammar.add_alternative(rule, [Symbol::Terminal(terminal)]);
        grammar.add_alternative(rule, symbols.clone());
        grammar.add_start(rule);
    }
    let parsed = read(grammar.to_string()).unwrap();
    assert_eq!(parsed.warnings, []);
    let back = parsed.grammar;
    assert_eq!(back.rules().len(), names.len() + 1);
    assert_eq!(back.to_string(), grammar.to_string());
    let mut distinct = names.to_vec();
    distinct.dedup();
    assert!(back.terminals().map(|t| back.terminal_name(t)).eq(distinct));
}

#[test]
fn mangled_text_is_refused_or_read_and_never_panics() {
    let pieces: Vec<&str> =
        "->,→,::=,|,\",',“,’,<,>,⟨,\\,\\u{,},#,/*,*/,%start ,ε,L,I,é,*,\n,\r, ,\0,\u{feff}"
            .split(',')
            .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut accepted, mut refused) = (0, 0);
    for round in 0..20_000 {
        let source = SPELLINGS[round % SPELLINGS.len()];
        let mut bytes = match rng.u8(..10) {
            0 => source.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => source.as_bytes().to_vec(),
        };
        for _ in 0..rng.usize(1..5) {
            let from = rng.usize(..=bytes.len());
            let to = bytes.len().min(from + rng.usize(..3));
            let new = match rng.u8(..8) {
                0 => &[rng.u8(..)][..],
                1 => &[],
                _ => pieces[rng.usize(..pieces.len())].as_bytes(),
            };
            bytes.splice(from..to, new.iter().copied());
        }
        match read(&bytes) {
            Ok(parsed) => {
                accepted += 1;
                let text = parsed.grammar.to_string();
                assert_eq!(printed(&text), text, "{bytes:?}");
                let grammar = &parsed.grammar;
                let paull = rewrite::paull(grammar, &Order::Best, Scope::Groups, Options::new());
                assert_eq!(paull.err(), rewrite::compact(grammar, Options::new()).err());
            }
            Err(error) => {
                refused += 1;
                assert!((1..=bytes.len() + 1).contains(&error.line), "{bytes:?}");
            }
        }
    }
    assert!(accepted > 2000 && refused > 2000, "{accepted} {refused}");
}
