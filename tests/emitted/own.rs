// The test adds a module for each grammar in this folder.
#![deny(warnings)]

/// The text of a tree, with brackets around each node that has several children.
fn shape<R: Copy>(node: leftward::Node<'_, '_, R>) -> String {
    let children: Vec<String> = node.children().map(shape).collect();
    match children.len() {
        0 => node.text().to_owned(),
        1 => children.concat(),
        _ => format!("({})", children.concat()),
    }
}

fn main() {
    assert_eq!(shape(book::E("a + b + (!)").unwrap().root()), "((a+b)+((!)))");

    for (text, expected) in [
        ("1 - 2 + 3 * 4", "((1-2)+(3*4))"),
        ("-1 ** 2 ** 3 * 4", "((-(1**(2**3)))*4)"),
        ("1 < -2!", "(1<(-(2!)))"),
    ] {
        assert_eq!(shape(operators::line(text).unwrap().root()), expected);
    }
    assert!(operators::line("1 < 2 < 3").is_err());

    for text in ["v1.2.3", "V123.0.45-a__B!!", "v1.2.3-", "v1.2.3+Build", "v1.2.3é"] {
        version::version(text).expect(text);
    }
    for text in ["v1234.0.0", "v1.2", "v1.2.3.4", "v1.2.3+build", "v 1.2.3", "v1.2.3-!!!!"] {
        assert!(version::version(text).is_err(), "{text}");
    }
    version::versions("v1.0.0 ,\tv2.0.0").unwrap();

    settings::settings(" ab1 = [ 1, [] ] ;\nc=2;").unwrap();
    assert!(settings::settings("a b = 1;").is_err() && settings::settings("a = 0;").is_err());

    words();
    markup();
    antlr();
}

#[track_caller]
fn verdicts(accepts: fn(&str) -> bool, valid: &[&str], invalid: &[&str]) {
    valid.iter().for_each(|text| assert!(accepts(text), "{text} is refused"));
    invalid.iter().for_each(|text| assert!(!accepts(text), "{text} is accepted"));
}

fn words() {
    verdicts(
        |text| words::program(text).is_ok(),
        &[
            "let let = use;\nuse a . b;",
            "let a=1-2 - -3;",
            r#"let a="\"";let b="";"#,
            "tag a;tag nil;tag a1;",
        ],
        &[
            "leta = 1;",
            "let a = 1 . 5;",
            "let nil = 1;",
            r#"let a = "b"c";"#,
            "taga1;",
            "let a1 = 1;",
        ],
    );
    let tree = words::program("let a = 1.5;").unwrap();
    assert_eq!(tree.root().walk().filter_map(|(node, _)| node.token()).nth(3), Some("real"));
}

fn markup() {
    verdicts(
        |text| markup::Page(text).is_ok(),
        &["", "a % > <b c\n>d", "<%%%>a<% > %>", "{{a}b{{}}{c}}"],
        &["a %>", "< b>", "<% %> %>", "{{{{}}"],
    );
}

fn antlr() {
    for (text, expected) in [
        ("1 - 2 - -3 ^ 4 ^ 5 * 6", "((1-2)-((-(3^(4^5)))*6))"),
        ("1 * FN a - 2.5", "(1*(FN(a-2.5)))"),
        ("1 /* a /* b */ c */ * /**/ [=[ ]] ]=] # d\n", "(1*[=[ ]] ]=])"),
        (r#""""a"b""" - """#, r#"("""a"b"""-"")"#),
    ] {
        let text = format!("Print {text}; # the end");
        let tree = script::script(&text).expect(&text);
        let print = script::view::Print::cast(tree.root().children().next().unwrap()).unwrap();
        assert_eq!(shape(print.value().unwrap().node()), expected);
    }
    let tree = script::script("skip 1 ( ; skip ; print f();").unwrap();
    assert_eq!(tree.root().children().count(), 3);
    assert!(tree.to_string().contains("(Call "), "{tree}");
    verdicts(
        |text| script::script(text).is_ok(),
        &["not goto;", "not );"],
        &["not ;;", "print goto;", "print 1 /* a", "print [=[ ]];", "print 1 /* */ */;"],
    );
}
