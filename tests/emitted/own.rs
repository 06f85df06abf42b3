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
}
