//! The table in `cases.txt`, and the errors.

use grammar_core::text::{Notation, Source};

pub struct Case {
    title: &'static str,
    is_chosen: bool,
    pub notation: Notation,
    pub text: &'static str,
    answer: &'static str,
}

pub fn cases() -> Vec<Case> {
    let case = |block: &'static str| {
        let (head, rest) = block.split_once('\n').unwrap();
        let (title, notation) = head.rsplit_once(": ").unwrap();
        let (text, answer) = rest.split_once("\n---\n").unwrap();
        let chosen = notation.strip_prefix("--notation ");
        let notation = chosen.unwrap_or(notation).parse().unwrap();
        Case { title, is_chosen: chosen.is_some(), notation, text, answer }
    };
    include_str!("cases.txt").split("\n=== ").skip(1).map(case).collect()
}

#[test]
fn each_case_gives_its_grammar_and_its_warnings() {
    let mut faults = Vec::new();
    for Case { title, is_chosen, notation, text, answer } in cases() {
        let source = if is_chosen { Source::read_as(text, notation) } else { Source::read(text) };
        let source = source.unwrap_or_else(|error| panic!("{title}: {error}"));
        let parsed = source.to_grammar().unwrap();
        let (causes, rules): (Vec<&str>, Vec<&str>) =
            answer.lines().partition(|l| l.starts_with('!'));
        let is_given =
            |cause: &&str| parsed.warnings.iter().any(|w| w.message.contains(&cause[2..]));
        if source.notation != notation
            || parsed.grammar.to_string().trim() != rules.join("\n").trim()
            || parsed.warnings.len() != causes.len()
            || !causes.iter().all(is_given)
        {
            faults.push(format!(
                "{title}: {}\n{}{:?}",
                source.notation, parsed.grammar, parsed.warnings
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn the_flag_that_an_inference_names_gives_the_same_grammar() {
    for Case { title, notation, text, .. } in cases().into_iter().filter(|case| !case.is_chosen) {
        let inferred = Source::read(text).unwrap();
        if notation != Notation::PLAIN {
            let line = inferred.inference.as_deref().unwrap();
            assert!(line.ends_with(&format!("(`--notation {notation}`)")) && !line.contains('\n'));
            let chosen = Source::read_as(text, notation).unwrap();
            assert_eq!(chosen.inference, None);
            assert_eq!(
                chosen.to_grammar().unwrap().grammar,
                inferred.to_grammar().unwrap().grammar,
                "{title}"
            );
        }
    }
}

#[test]
fn the_flag_that_a_warning_names_gives_another_grammar() {
    let mut tried = 0;
    for Case { title, text, .. } in cases().into_iter().filter(|case| !case.is_chosen) {
        let source = Source::read(text).unwrap();
        for (_, rest) in source.warnings.iter().filter_map(|w| w.message.split_once("`--notation "))
        {
            let other = Source::read_as(text, rest.split('`').next().unwrap().parse().unwrap());
            let other = other.unwrap_or_else(|error| panic!("{title}: {error}"));
            assert_ne!(
                other.to_grammar().unwrap().grammar,
                source.to_grammar().unwrap().grammar,
                "{title}"
            );
            tried += 1;
        }
    }
    assert!(tried >= 10);
}

#[test]
fn line_ends_and_encodings_change_nothing() {
    for Case { title, text, .. } in cases().into_iter().filter(|case| !case.is_chosen) {
        let grammar = |bytes: &[u8]| grammar_core::text::read(bytes).unwrap().grammar;
        let windows = format!("\u{feff}{}\r\n\r\n", text.replace('\n', " \r\n"));
        let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(grammar(windows.as_bytes()), grammar(text.as_bytes()), "{title}");
        assert_eq!(grammar(&wide), grammar(text.as_bytes()), "{title}");
    }
}

#[test]
fn errors_have_the_line_and_the_cause() {
    let deep = format!("a = {}\"x\"", "(".repeat(100_000));
    for (notation, text, line, cause) in [
        ("abnf", "a = b\nsome prose", 2, "is not a rule"),
        ("abnf", "a = b\n  ( c", 2, "a `)` is missing"),
        ("abnf", "a = b ]", 1, "closes nothing"),
        ("abnf", "a = b /", 1, "is missing"),
        ("abnf", "a = 3*2b", 1, "at least 3 and at most 2"),
        ("abnf", "a = 99999999999b", 1, "too large"),
        ("abnf", "a = b\nb = 9999(9999\"x\")", 2, "more than 1000000 symbols"),
        ("abnf", "a = %x39-30", 1, "no character"),
        ("abnf", "a = %xD800", 1, "not a character"),
        ("abnf", &deep, 1, "nested more than"),
        ("ebnf", &deep, 1, "nested more than"),
        ("ebnf", "a = \"x\" ;\nb = { \"y\" ;", 2, "a `}` is missing"),
        ("ebnf", "a ::= !\"x\" a", 1, "a test or a complement"),
        ("ebnf", "a ::= \"z\" .. \"a\"", 1, "to a later one"),
        ("w3c", "a ::= [z-a]", 1, "runs backwards"),
        ("yacc", "%%\na : b {\n", 2, "never closed"),
        ("yacc", "%%\na : b\n + c ;", 3, "cannot stand in a rule"),
        ("yacc", "%start b\n%%\na : ;", 1, "`b` is not defined"),
        ("yacc", "%token A\n%%\n", 1, "no rules"),
    ] {
        let source = Source::read_as(text, notation.parse().unwrap());
        let error = source.and_then(|source| source.to_grammar()).unwrap_err();
        assert!(error.line == line && error.message.contains(cause), "{cause}: {error}");
    }
    assert!(Source::read("a = 3*2DIGIT").unwrap_err().message.contains("at least 3"));
    let inferred = Source::read("a = %x30 )").unwrap_err();
    assert!(inferred.message.ends_with("(read as `--notation abnf`)"), "{inferred}");
}

#[test]
fn the_notations_of_other_tools_are_named() {
    for (tool, text) in [
        ("pest", "a = { \"x\" ~ b }"),
        ("pest", "a = { \"x\" | b }\nb = {\n  \"y\"\n}"),
        ("pest", "a = @{ \"x\" }"),
        ("Lark", "start: item+\n?item: \"x\""),
        ("Lark", "start: NAME\n%import common.CNAME -> NAME"),
        ("LALRPOP", "use a::B;\ngrammar<'a>;\npub A: u8 = \"x\" => 1;"),
        ("tree-sitter", "{\n  \"name\": \"a\",\n  \"rules\": {}\n}"),
        ("tree-sitter", "module.exports = grammar({ rules: { a: $ => 'x' } });"),
    ] {
        let error = Source::read(text).expect_err(text);
        assert!(error.message.contains(tool), "{error}");
    }
    for text in ["a = { \"x\" }", "a = { b } .\nb = { \"x\" } .", "start: \"x\" start?"] {
        assert_eq!(Source::read(text).unwrap().notation, Notation::EBNF);
    }
}
