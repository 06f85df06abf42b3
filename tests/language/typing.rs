//! Text as people type it: open strings and comments, half-typed lines, and what the errors offer.

use leftward::{Error, ErrorKind, Tree};

/// The rest of a bracket like `[==[`.
fn long_bracket(opening: &str, rest: &str) -> Option<usize> {
    Some(rest.find(&opening.replace('[', "]"))? + opening.len())
}

leftward::grammar! {
    #[tree]
    #[recover]
    mod code {
        skip r"\s+";
        skip r"/\*([^*]|\*+[^*/])*\*+/";
        skip "//[^\n]*";
        token ID = "[a-z]+";
        token STRING = r#""([^"\\\n]|\\[nt"\\]|\\u[0-9]{4})*""#;
        token BLOCK = "`[^`]*`";
        token LONG = r"\[=+\[" => long_bracket;
        pub file = function*;
        function = "fn" ID "(" ID ** "," ")" block;
        block = "{" statement* "}";
        statement = "let" ID "=" e ";" | "if" e block | e ";";
        e = ID | STRING | BLOCK | LONG | "[" e ** "," "]" | e "(" e ** "," ")"
            > "*" e
            > e ("/" | "<=>") e;
    }
}

const FUNCTION: &str = r#"fn greet(name, mood) {
    let line = join(["Hi (you)", name], "\u0021 \"now\"");
    /* It may be sad; if so, let it be. */
    if mood <=> low {
        if name {
            say(`one
two; three`, [=[ a; b ]=]); // aloud
        }
    }
}
"#;

fn texts<'a>(tree: &Tree<'a, code::Rule>, rule: code::Rule) -> Vec<&'a str> {
    let nodes = tree.root().walk().filter(|(node, _)| node.rule() == Some(rule));
    nodes.map(|(node, _)| node.text()).collect()
}

fn dropped(text: &str) -> (usize, Vec<&str>) {
    let result = code::recover::file(text);
    let tree = result.value.unwrap();
    let errors = tree.root().walk().filter(|(node, _)| node.is_error());
    (result.errors.len(), errors.map(|(node, _)| node.text()).collect())
}

#[test]
fn what_cannot_be_finished_is_one_piece_of_invalid_text() {
    for piece in [r#""a } let b);"#, r#""a\q; b""#, r#""\u12""#, r#""ends in \"#, "`a } b);"] {
        let close = if piece.ends_with('"') { ");" } else { "" };
        let text = format!("fn f() {{\n    g(x, {piece}{close}\n    h(\"y\");\n}}\n");
        assert_eq!(dropped(&text), (1, vec![piece]), "{text}");
        let tree = code::recover::file(&text).value.unwrap();
        assert_eq!(texts(&tree, code::Rule::statement)[1], "h(\"y\");");
    }
    // The first of these is read as `/` and `*` for a while.
    for piece in ["/* b(c) / d\n e f", "[==[ b;\n c }", "`b\n c d e"] {
        let lead = if piece.starts_with('/') { "a" } else { "a /" };
        assert_eq!(dropped(&format!("fn f() {{ {lead} {piece}")), (1, vec![piece]));
    }
}

#[test]
fn a_file_that_is_cut_off_is_incomplete_and_has_one_error() {
    for end in 1..FUNCTION.len() - 1 {
        let text = &FUNCTION[..end];
        assert!(code::file(text).unwrap_err().is_incomplete(), "{text}");
        assert_eq!(code::recover::file(text).errors.len(), 1, "{text}");
    }
}

#[test]
fn input_that_no_ending_can_help_is_not_incomplete() {
    for rest in ["a)", "a b", "a \"x", "a <> ", "\"a\\q", "\"a\n", "/ a /* b", "a [=[ b"] {
        let text = format!("fn f() {{ {rest}");
        assert!(!code::file(&text).unwrap_err().is_incomplete(), "{text}");
    }
}

leftward::grammar! {
    #[raw]
    mod counted {
        token SIZED = "[0-9]:" => |head: &str, _| head[..1].parse().ok();
        pub item = SIZED ";" | "none";
    }

    mod blocks {
        skip " +";
        skip BREAK = "\n";
        token ID = "[a-z]+";
        token STRING = "'[^'\n]*'";
        layout BREAK { newline NEWLINE; indent INDENT DEDENT; }
        pub lines = line*;
        line = ID "=" (ID | STRING) NEWLINE | ID ":" NEWLINE INDENT line+ DEDENT;
    }
}

#[test]
fn raw_tokens_callbacks_and_layout_can_be_incomplete_too() {
    for (text, is_incomplete) in
        [("3", true), ("3:", true), ("3:ab", true), ("no", true), ("3:abcd", false), ("nx", false)]
    {
        assert_eq!(counted::item(text).unwrap_err().is_incomplete(), is_incomplete, "{text}");
    }
    for (text, is_incomplete) in
        [("a =", true), ("a:\n b:\n", true), ("a = 'b", true), ("a =\n", false), ("a 'b", false)]
    {
        assert_eq!(blocks::lines(text).unwrap_err().is_incomplete(), is_incomplete, "{text}");
    }
}

#[test]
fn typing_a_function_leaves_its_neighbours_alone() {
    let (before, after) = ("fn one() {\n    a();\n}\n", "\nfn two(b) {\n    c(b);\n}\n");
    let plain =
        FUNCTION.replace("/* It may be sad; if so, let it be. */", "").replace("[=[ a; b ]=]", "c");
    let plain = plain.replace("`one\ntwo; three`", "b");
    for end in 0..plain.len() {
        let text = format!("{before}{}{after}", &plain[..end]);
        let tree = code::recover::file(&text).value.unwrap();
        let functions = texts(&tree, code::Rule::function);
        assert_eq!(
            [functions[0], functions[functions.len() - 1]],
            [before.trim(), after.trim()],
            "{text}"
        );
    }
}

leftward::grammar! {
    #[tree]
    #[recover]
    mod terse {
        skip " +";
        skip BREAK = "\n";
        token ID = "[a-z]+";
        token TEXT = "`[^`]*`";
        layout BREAK { newline ";" after ID, TEXT, ")", "}"; }
        pub file = (function end)*;
        function = "fn" ID "{" (call end)* "}";
        call = ID "(" (ID | TEXT) ")";
        end = ";" | &"}";
    }
}

#[test]
fn a_half_typed_line_gets_its_separator_and_a_runaway_string_its_end() {
    let (typed, next) = ("fn a {\n  b(`one\n  two three`)\n}", "fn c {\n  d(`four five`)\n}");
    for end in 1..typed.len() {
        let text = format!("{}\n{next}\n", &typed[..end]);
        let tree = terse::recover::file(&text).value.unwrap();
        let last = tree.root().children().rfind(|node| node.rule() == Some(terse::Rule::function));
        assert_eq!(last.unwrap().text(), next, "{text}");
    }
}

fn notes(error: &Error, text: &str) -> Vec<String> {
    error
        .render(text)
        .to_string()
        .split("= note: ")
        .skip(1)
        .map(|it| it.trim().to_owned())
        .collect()
}

#[test]
fn the_bracket_that_is_still_open_is_shown() {
    let open = |bracket: &str, place: &str| format!("the {bracket:?} at {place} is still open");
    let text = "fn f() {\n  g(\"(\", [a]);\n";
    assert_eq!(notes(&code::file(text).unwrap_err(), text), [open("{", "line 1, column 8")]);
    let text = "fn f() { g([a); }";
    assert_eq!(notes(&code::file(text).unwrap_err(), text), [open("[", "line 1, column 12")]);
    // The bracket that the first repair closes does not count.
    let text = "fn f() {\n  g(a;\n  b;\n  c;\n";
    assert_eq!(notes(&code::recover::file(text).errors[1], text)[0], open("{", "line 1, column 8"));
}

#[cfg(feature = "miette")]
#[test]
fn miette_labels_the_open_bracket() {
    use miette::Diagnostic;
    let error = code::file("fn f() { g([a); }").unwrap_err();
    assert!(error.labels().unwrap().map(|label| label.offset()).eq([13, 11]));
}

#[test]
fn a_keyword_that_the_repair_keeps_is_not_noted_as_reserved() {
    let text = "fn f() {\n    a;\nfn g() {\n}\n";
    assert_eq!(
        notes(&code::recover::file(text).errors[0], text),
        [r#"a "}" seems to be missing here"#]
    );
}

#[test]
fn a_long_line_is_rendered_by_its_part_near_the_error() {
    let text = format!("fn f() {{ {0} let b = ; {0} }}", "a; ".repeat(1_000));
    let shown = code::file(&text).unwrap_err().render(&text).to_string();
    let line = shown.lines().nth(2).unwrap();
    assert!(
        line.starts_with("1 | …") && line.ends_with('…') && line.contains("let b = ;"),
        "{shown}"
    );
}

leftward::grammar! {
    mod lines {
        skip " +";
        skip NL = "\n";
        token ID = "[a-z]+";
        pub throw = "throw" !NL ID;
        pub two = ID &NL ID;
    }
}

#[test]
fn an_error_that_a_test_on_skipped_text_causes_says_so() {
    assert!(!lines::throw("throw\na").unwrap_err().is_incomplete());
    let note = |error: Error, text| notes(&error, text).concat();
    assert_eq!(
        note(lines::throw("throw \n a").unwrap_err(), "throw \n a"),
        r#""a" could come here, but not after NL, a line break"#
    );
    assert_eq!(
        note(lines::two("a b").unwrap_err(), "a b"),
        r#""b" could come here, but only after NL"#
    );
}

fn edited(text: &str) -> String {
    let (errors, mut text) = (code::recover::file(text).errors, text.to_owned());
    for (span, with) in errors.iter().flat_map(Error::edits).rev() {
        text.replace_range(span, with);
    }
    text
}

#[test]
fn edits_spell_the_repair_out() {
    for (broken, mended) in [
        ("fn f() { g(a ; }", "fn f() { g(a) ; }"),
        ("fn f() {\n  a = b;\n}", "fn f() {\n  let a = b;\n}"),
        ("fn f() { let?a = b; }", "fn f() { let a = b; }"),
        ("fn f() { g(a // so far", "fn f() { g(a);} // so far"),
        ("fn f() {\n  g(a;\n  ? b;\n}", "fn f() {\n  g(a);\n   b;\n}"),
        // A name is never made up.
        ("fn () { }", "fn () { }"),
    ] {
        assert_eq!(edited(broken), mended);
    }
    assert_eq!(code::file("fn f() { g(a; }").unwrap_err().edits().len(), 0);
}

#[test]
fn applying_all_the_edits_gives_a_sentence() {
    let (mut rng, mut mended) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..300 {
        let mut text = FUNCTION.to_owned();
        for _ in 0..rng.usize(1..3) {
            let (at, new) = (rng.usize(..text.len()), ["", "?", "(", "}", "/", " let ", ";"]);
            text.replace_range(at..at + rng.usize(..2), new[rng.usize(..new.len())]);
        }
        if code::recover::file(&text).errors.iter().all(|error| error.edits().len() > 0) {
            assert!(code::file(&edited(&text)).is_ok(), "{text}\n{}", edited(&text));
            mended += 1;
        }
    }
    assert!(mended > 150, "{mended}");
}

leftward::grammar! {
    #[recover]
    mod values(seen: &mut Vec<u8>) {
        skip " +";
        token NUM = "[0-9]+";
        token CHAR = "[^',\n]";
        pub pairs -> Vec<Option<(u8, u8)>> = pair ** "\n";
        pair -> Option<(u8, u8)> = a:byte "+" b:byte { Some((a, b)) } | #[error(failed)] { None };
        pub byte -> u8 = n:NUM { seen.push(n.parse()?); seen[seen.len() - 1] };
        pub strings -> Vec<&'input str> = string ** ",";
        string -> &'input str = text:quoted { &text[1..text.len() - 1] } | #[error] { "?" };
        pub bare -> usize = text:quoted { text.len() };
        pub arrow -> &'input str = ("-" ">");
        #[raw] #[text] quoted = "'" CHAR* "'";
        #[prefix] pub count -> Option<usize> = "(" all:NUM+ "!" NUM { Some(all.len()) } | #[error] { None };
    }
}

#[test]
fn a_stand_in_takes_the_place_of_a_rule_in_which_an_action_fails() {
    let mut seen = Vec::new();
    let result = values::recover::pairs("1+2\n300+4\n5+6 ?\n7+800", &mut seen);
    let errors = result.errors.iter().map(|error| (error.kind(), error.span().start));
    assert!(errors.eq([(ErrorKind::Action, 4), (ErrorKind::Syntax, 14), (ErrorKind::Action, 18)]));
    assert_eq!(result.value.unwrap(), [Some((1, 2)), None, Some((5, 6)), None]);
    assert_eq!(seen, [1, 2, 4, 5, 6, 7]);

    assert_eq!(values::recover::pairs("1+256", &mut seen).value, Some(vec![None]));
    assert_eq!(values::pairs("1+256", &mut seen).unwrap_err().kind(), ErrorKind::Action);
    let alone = values::recover::byte("256", &mut seen);
    assert_eq!((alone.value, alone.errors.len()), (None, 1));
}

#[test]
fn each_bad_line_becomes_one_stand_in() {
    for bad in ["+", "1", "1 +", "+ 2", "7 7 7 7", "? ! ?"] {
        for place in 0..3 {
            let (mut lines, mut pairs) = (vec!["1+2", "3+4"], vec![Some((1, 2)), Some((3, 4))]);
            lines.insert(place, bad);
            pairs.insert(place, None);
            let text = lines.join("\n");
            let result = values::recover::pairs(&text, &mut Vec::new());
            // Two of the sevens can make a pair.
            let is_mended = |found: &Vec<_>| bad.starts_with('7') && found.len() == 3;
            assert_eq!(result.errors.len(), 1, "{text:?}");
            assert!(
                result.value.as_ref().is_some_and(|it| *it == pairs || is_mended(it)),
                "{text:?}: {result:?}"
            );
        }
    }
}

#[test]
fn text_with_a_repair_inside_has_no_value() {
    let seen = &mut Vec::new();
    assert_eq!(values::recover::strings("'a','b,'c'", seen).value.unwrap(), ["a", "?", "c"]);
    assert_eq!(values::recover::strings("'a''b'", seen).value.unwrap(), ["a", "b"]);
    for text in ["'ab", "'", "'a\nb'"] {
        let result = values::recover::bare(text, seen);
        assert_eq!((result.value, result.errors.len()), (None, 1), "{text}");
    }
    assert_eq!(values::recover::arrow("-", seen).value, None);
    assert_eq!(values::recover::arrow("? - >", seen).value, Some("- >"));
}

#[test]
fn a_prefix_of_any_length_can_be_covered_by_its_stand_in() {
    let text = format!("({} ?", " 1".repeat(80));
    let result = values::recover::count(&text, &mut Vec::new());
    assert_eq!((result.errors.len(), result.value), (1, Some((None, 161))));
}
