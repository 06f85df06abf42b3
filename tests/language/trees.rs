//! Walking and printing trees.

leftward::grammar! {
    #[tree]
    pub mod g {
        skip r"\s+";
        token TEXT = r#"<[^>]*>"#;
        token NUM = "[0-9]+";

        pub sum = sum "-" atom | atom;
        atom = NUM | TEXT | "(" list<sum> ")" type;
        list<X> = X ** ",";
        type = (":" NUM)?;

        #[allow(ambiguous)]
        pub note = tag note "!" | NUM;
        tag = "@" | ();
    }
}

#[test]
fn a_tree_prints_on_one_line_or_indented() {
    let tree = g::sum("1 - ()").unwrap();
    assert_eq!(tree.to_string(), r#"(sum (sum (atom "1")) "-" (atom "(" (list) ")" (type)))"#);
    assert_eq!(
        format!("{:#}", g::sum("1-2").unwrap()),
        "(sum\n  (sum\n    (atom\n      \"1\"))\n  \"-\"\n  (atom\n    \"2\"))"
    );
}

#[test]
fn nodes_have_rules_names_spans_and_text() {
    let tree = g::sum(" ( 1 )  - 2 ").unwrap();
    let [left, minus, _] = tree.root().children().collect::<Vec<_>>()[..] else {
        panic!("three children")
    };
    assert_eq!(
        (tree.root().span(), left.rule(), left.text()),
        (1..11, Some(g::Rule::sum), "( 1 )")
    );
    assert_eq!((minus.rule(), minus.token(), minus.span()), (None, Some("\"-\""), 8..9));
    let empty = left
        .walk()
        .map(|(node, _)| node)
        .find(|node| node.rule() == Some(g::Rule::r#type))
        .unwrap();
    assert_eq!(empty.span(), 6..6);
}

#[test]
fn empty_matches_before_a_left_recursive_call_keep_their_place() {
    let tree = g::note(" 1 ! !").unwrap();
    assert_eq!(tree.to_string(), r#"(note (tag) (note (tag) (note "1") "!") "!")"#);
    assert_eq!(
        tree.root().children().map(|child| child.span()).collect::<Vec<_>>(),
        [1..1, 1..4, 5..6]
    );
}

const AWKWARD: &str = "<\"]; \\N &amp;\n>";

#[test]
fn text_stays_text_in_dot() {
    assert!(
        g::sum(AWKWARD).unwrap().dot().contains(r#"[label="<\"]; \\N &amp;amp;\\n>", shape=box]"#)
    );
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_reads_the_dot() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("tree.dot");
    let text = format!("{AWKWARD} - <{}>", "é".repeat(20_000));
    std::fs::write(&path, g::sum(&text).unwrap().dot()).unwrap();
    let output = std::process::Command::new("dot").arg("-Tcanon").arg(&path).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8_lossy(&output.stdout).matches(" -> ").count(), 6);
}
