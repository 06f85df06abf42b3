//! Tokens that lines and indentation supply.

use leftward::{Node, Tree};

leftward::grammar! {
    #[tree]
    #[recover]
    mod blocks {
        skip r"[ \t]+";
        skip COMMENT = r"#[^\n]*";
        skip r"\\\r?\n";
        skip BREAK = r"\r?\n";
        token ID = "[a-z]+";
        layout BREAK { newline NEWLINE; indent INDENT DEDENT; nest "(" ")", "[" "]"; }

        pub file = statement*;
        statement = e ("=" e)? NEWLINE | "if" e ":" NEWLINE INDENT statement+ DEDENT;
        e = ID | "[" e ** "," "]" | e "(" e ** "," ")" > e "+" e;
        #[prefix] pub first = statement;
    }

    #[recover]
    #[stack_limit(4_000_000)]
    mod outline {
        skip " +";
        skip BREAK = r"\n *";
        token WORD = "[a-z]+";
        layout BREAK { indent IN OUT; }

        pub items -> String = all:item* { all.join(" ") };
        item -> String = word:WORD { word.into() } | at:@ IN inner:items OUT { format!("{at:?}[{inner}]") };
    }

    mod semicolons {
        skip " +";
        skip LINE = r"\n";
        skip NOTE = r"/\*[^*]*\*/";
        token ID = "[a-z]+";
        soft "get", ">>";
        layout LINE, NOTE { newline ";" after ID, ")", ">"; }

        pub all -> Vec<(&'input str, &'input str)> = terminated*;
        terminated -> (&'input str, &'input str) = text:statement end:";" { (text, end) };
        #[text] statement = e | "get" ID | "let" ty | "tight" !LINE ID;
        e = ID | "(" e ")" > e ">>" e;
        ty = ID ("<" ty ">")?;
    }

    #[forest]
    mod sums {
        skip " +";
        skip BREAK = r"\n";
        layout BREAK { newline END; indent IN OUT; }
        pub lines = (e END | IN lines OUT)+;
        e = "x" | e "+" e;
    }
}

/// The text's tokens, with a sign for each that is supplied.
fn tokens<R: Copy>(tree: &Tree<R>) -> String {
    let show = |node: Node<R>| match node.token()? {
        "NEWLINE" => Some(";".to_owned()),
        "INDENT" => Some("{".to_owned()),
        "DEDENT" => Some("}".to_owned()),
        _ => Some(node.text().to_owned()),
    };
    tree.root().walk().filter_map(|(node, _)| show(node)).collect::<Vec<_>>().join(" ")
}

#[test]
fn lines_and_blocks_supply_tokens_outside_brackets() {
    for (text, expected) in [
        ("", ""),
        (" \n# only this", ""),
        ("a", "a ;"),
        ("\u{feff}a \\\n  + b\r\n\r\nc\n", "a + b ; c ;"),
        ("if a:\n  if b:\n  \tc\n # no line\n\nd", "if a : ; { if b : ; { c ; } } d ;"),
        ("if a:\n  f(\nb,\n      [c\n]\n )\n  d", "if a : ; { f ( b , [ c ] ) ; d ; }"),
    ] {
        assert_eq!(tokens(&blocks::file(text).unwrap()), expected);
    }
}

#[test]
fn a_supplied_token_is_empty_and_no_skipped_text_is_lost() {
    let text = "if a: # why\n  b  \n\nc";
    let tree = blocks::file(text).unwrap();
    let leaves = || tree.root().walk().map(|(node, _)| node).filter(|node| node.token().is_some());
    let supplied = leaves().filter(|leaf| leaf.text().is_empty()).map(|leaf| leaf.span().start);
    assert_eq!(supplied.collect::<Vec<_>>(), [5, 14, 15, 15, 20]);
    let with_skipped =
        |leaf: Node<_>| String::from_iter(leaf.skipped_before().map(|it| it.text())) + leaf.text();
    assert_eq!(String::from_iter(leaves().map(with_skipped)), text);
    assert_eq!(tree.root().children().next().unwrap().span(), 0..15);
}

#[test]
fn an_error_names_the_supplied_token_or_the_indentation() {
    for (text, at, words) in [
        (" a", 1, "found INDENT"),
        ("a +\nb", 3, r#"expected "[" or ID, found NEWLINE"#),
        ("if a:\nb", 6, r#"expected INDENT, found "b""#),
        ("f(a\n", 4, "found end of input"),
        ("a ?? b", 2, r#"found "?", which is not a valid token"#),
        ("if a:\n    b\n  c", 14, "indentation"),
        ("if a:\n    b\n\tc", 13, "indentation"),
    ] {
        let error = blocks::file(text).unwrap_err();
        assert!(error.span().start == at && error.to_string().contains(words), "{text:?}: {error}");
    }
}

#[test]
fn blocks_need_no_newline_and_may_nest_past_the_native_stack() {
    assert_eq!(outline::items(" a\n  b c\nd").unwrap(), "1..8[a 5..8[b c]] d");
    let deep = String::from_iter((0..2_000).map(|depth| format!("{:depth$}a\n", "")));
    assert_eq!(outline::items(&deep).unwrap().matches(']').count(), 1_999);
}

#[test]
fn a_literal_is_supplied_only_after_the_tokens_that_are_listed() {
    let all = semicolons::all("a >>\n b; (\nc) /**/ d").unwrap();
    assert_eq!(all, [("a >>\n b", ";"), ("(\nc)", ""), ("d", "")]);
    let error = semicolons::all("(a\n)").unwrap_err();
    assert_eq!(error.span(), 2..2);
    assert!(
        error.to_string().ends_with(r#"found ";", which the end of the line supplies"#),
        "{error}"
    );
}

#[test]
fn each_reading_of_a_soft_token_has_its_own_newline() {
    let statements =
        |text| Vec::from_iter(semicolons::all(text).unwrap().into_iter().map(|it| it.0));
    assert_eq!(statements("a >> get\nget\nb\nget"), ["a >> get", "get\nb", "get"]);
    assert_eq!(
        statements("let a<b<c>>\nd >>\ne\nlet a<b<c<d>>>"),
        ["let a<b<c>>", "d >>\ne", "let a<b<c<d>>>"]
    );
}

#[test]
fn a_test_sees_the_skipped_text() {
    assert!(semicolons::all("tight /**/ a").is_ok());
    assert!(semicolons::all("tight \n a").is_err());
}

#[test]
fn a_prefix_ends_with_the_tokens_that_its_last_line_supplies() {
    let (tree, end) = blocks::first("if a:\n  b # c\nd ?").unwrap();
    assert_eq!((tokens(&tree), end), ("if a : ; { b ; }".to_owned(), 9));
    assert_eq!(blocks::first("a b").unwrap_err().span(), 2..3);
}

#[test]
fn a_forest_has_the_supplied_tokens() {
    let forest = sums::lines("x + x + x\n  x + x + x\nx").unwrap();
    assert_eq!(forest.count(), Some(4));
    assert!(forest.trees().all(|tree| tree.root().children().nth(4).unwrap().span() == (21..21)));
}

/// The lines of the errors, and the tokens of the repaired text.
fn recovered(text: &str) -> (Vec<usize>, String) {
    let result = blocks::recover::file(text);
    assert_eq!(result.errors.first(), blocks::file(text).as_ref().err());
    (result.errors.iter().map(leftward::Error::line).collect(), tokens(&result.value.unwrap()))
}

#[test]
fn a_wrong_bracket_is_one_error_and_spoils_no_later_line() {
    let (rest, after) = ("if c:\n  d\n".repeat(300), "if c : ; { d ; } ".repeat(300));
    for broken in [
        "f(x\n",
        "a = [f(x,\n  y,\n  z]\n",
        "if f(x:\n  a\n  b\n",
        "a = (b\nc = d\n",
        "a = f x,\n    y)\n",
        "f(a),\n  b)\n",
        "f(a(\n",
    ] {
        let (lines, repaired) = recovered(&format!("{broken}{rest}"));
        assert!(lines.len() == 1 && repaired.ends_with(after.trim_end()), "{broken:?}: {lines:?}");
    }
    assert_eq!(recovered("f(x, y =\n").0, [1]);
}

#[test]
fn a_wrong_indentation_is_one_error() {
    for (broken, line, expected) in [
        ("a\n  b\n  c\nd", 2, "a ; b ; c ; d ;"),
        ("if a:\n    b\n  c\nd", 3, "if a : ; { b ; } c ; d ;"),
        ("if a:\n    b\n  c\n    d", 3, "if a : ; { b ; c ; d ; }"),
        ("if a:\n     b\n    c\n    if d:\n     e", 3, "if a : ; { b ; } c ; if d : ; { e ; }"),
        ("a\n b:\n    c\nd", 2, "a ;  b : ; { c ; } d ;"),
    ] {
        assert_eq!(recovered(broken), (vec![line], expected.to_owned()), "{broken:?}");
    }
    let result = outline::recover::items("a\n    b\n  c");
    assert_eq!((result.errors.len(), result.value.unwrap()), (1, "a 6..7[b] c".to_owned()));
}

#[test]
fn each_of_many_lost_brackets_is_reported() {
    let (lines, _) = recovered(&"a = f(b\nif c:\n  d\n".repeat(60));
    assert_eq!(lines, Vec::from_iter((0..60).map(|index| 3 * index + 2)));
}

#[test]
fn recovery_keeps_every_byte_of_any_text() {
    let pieces = [
        "a", "if ", ":", "(", ")", "[", "]", ",", "=", "\n", "\n ", "\n   ", "\n\t", "#", "?", " ",
    ];
    for seed in 0..300 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text =
            String::from_iter((0..rng.usize(..60)).map(|_| pieces[rng.usize(..pieces.len())]));
        let result = blocks::recover::file(&text);
        assert_eq!(result.errors.first(), blocks::file(&text).as_ref().err(), "{text:?}");
        let (tree, mut copy) = (result.value.unwrap(), String::new());
        for (leaf, _) in tree.root().walk().filter(|(node, _)| node.token().is_some()) {
            copy.extend(leaf.skipped_before().map(|it| it.text()).chain([leaf.text()]));
        }
        copy.extend(tree.skipped_at_end().map(|it| it.text()));
        assert_eq!(copy, text);
    }
}
