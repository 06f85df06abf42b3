//! What an error says: the names of rules, and the notes of a rendered one.

use leftward::Error;

fn long_bracket(opening: &str, rest: &str) -> Option<usize> {
    let closing = opening.replace('[', "]");
    rest.find(&closing).map(|at| at + closing.len())
}

leftward::grammar! {
    mod named {
        skip " ";
        token ID = "[a-z]+";
        pub call = ID "(" e? ")";
        pub negative = "=" e | "=" "-" "!";
        pub member = modifiers "fn" ID;
        pub block = "{" statement* "}";
        pub shared = ":" (e | ty) ";";
        #[display("an expression")]
        pub e = ID | "[" e "]" > "-" e | "!" e > e "+" e;
        #[display("a statement")]
        statement = e ";" | "let" ID ";";
        #[display("a modifier")]
        modifiers = ("pub" | "const")*;
        #[display("a type")]
        ty = ID "?" | "[" ty "]" | "&" ty;
    }

    #[forest]
    mod named_forest {
        pub list = "[" item* "]";
        #[display("an item")]
        item = "a" | "b" | list;
    }

    #[tree]
    mod named_own {
        extern char;
        token "(" = '(';
        token ")" = ')';
        token DIGIT = '0'..='9';
        pub group = "(" value ")";
        #[display("a value")]
        value = DIGIT | group;
    }

    mod noted {
        skip r"\s+";
        #[display("a comment")]
        skip r"/\*([^*]|\*+[^*/])*\*+/";
        skip "#.*";
        #[display("a name")]
        token NAME = "[a-z]+";
        token INT = "[0-9]+";
        token FLOAT = r"[0-9]+\.[0-9]+";
        #[display("a string")]
        token STRING = r#""([^"\\]|\\["n])*""#;
        token CHARS = r"'[^'\n]*'";
        token LONG = r"\[=+\[" => long_bracket;
        pub all = item*;
        item = "let" NAME | "at" INT | "(" NAME ")" | "=" value ** ("/" | "*") | "==" "!";
        value = STRING | CHARS | LONG | FLOAT;
    }
}

/// What the message says is expected.
fn expectation<T>(result: Result<T, Error>) -> String {
    let message = result.err().unwrap().to_string();
    message.split_once("expected ").unwrap().1.rsplit_once(", found").unwrap().0.to_owned()
}

#[test]
fn a_rule_is_named_in_place_of_the_tokens_that_start_it() {
    assert_eq!(expectation(named::call("f((")), r#"")" or an expression"#);
    assert_eq!(named::call("f((").unwrap_err().expected().len(), 5);
    assert_eq!(expectation(named::e("")), "an expression");
    assert_eq!(expectation(named::e("a + -")), "an expression");
    assert_eq!(expectation(named::shared(": ;")), "a type or an expression");
    assert_eq!(expectation(named_forest::list("[a[")), r#""]" or an item"#);
    assert_eq!(expectation(named_own::group("(", [('(', 0..1)])), "a value");
}

#[test]
fn only_the_outermost_rule_that_starts_there_is_named() {
    assert_eq!(expectation(named::block("{ a; )")), r#""}" or a statement"#);
    assert_eq!(expectation(named::block("{ a )")), r#""+" or ";""#);
}

#[test]
fn a_token_that_can_also_come_by_itself_is_still_listed() {
    assert_eq!(expectation(named::negative("= )")), r#""-" or an expression"#);
    assert_eq!(expectation(named::member(")")), r#""fn" or a modifier"#);
    assert_eq!(expectation(named::member("pub )")), r#""const", "fn" or "pub""#);
}

/// The note of the rendered error, or nothing.
fn note(text: &str) -> String {
    let shown = noted::all(text).unwrap_err().render(text).to_string();
    shown.split_once("= note: ").unwrap_or_default().1.to_owned()
}

#[test]
fn a_reserved_word_is_explained() {
    assert_eq!(note("let at"), r#""at" is a reserved word, so it cannot be a name"#);
    assert_eq!(note("at let"), "");
}

#[test]
fn a_longer_token_is_explained() {
    let longer = |start: &str, whole: &str| {
        format!(
            "{start:?} could come here, but the longest match wins, so {whole:?} is read as one token"
        )
    };
    assert_eq!(note("letx"), longer("let", "letx"));
    assert_eq!(note("at 12.5"), longer("12", "12.5"));
    assert_eq!(note("at x"), "");
}

#[test]
fn a_token_that_never_ends_is_explained() {
    assert_eq!(note("= \"one\ntwo"), "a string starts here, and never ends");
    assert_eq!(note("= 'one\n'two'"), "CHARS starts here, and never ends on its line");
    assert_eq!(note("= 'one"), "CHARS starts here, and never ends on its line");
    assert_eq!(note("= [==[ one ]=]"), "LONG starts here, and never ends");
    assert_eq!(note("let a /* one"), "a comment starts here, and never ends");
    assert_eq!(note("= 1.5 /* one"), "a comment starts just before this, and never ends");
}

#[test]
fn a_token_that_does_end_gets_no_such_note() {
    assert_eq!(note("= \"one\ntwo \\q\""), "");
    assert_eq!(note("= \"one\"x"), "");
    assert_eq!(note("= \"/*\"?"), "");
    assert_eq!(note("= 1.5 /"), "");
}

#[test]
fn an_error_at_the_end_shows_the_last_text() {
    let text = "let a\r(b\r\n\n";
    let error = noted::all(text).unwrap_err();
    assert_eq!((error.span(), error.line()), (11..11, 4));
    let shown = error.render(text).to_string();
    let picture: Vec<&str> = shown.lines().skip(1).collect();
    assert_eq!(picture, ["2 | (b <-- the input ends after this", "4 | ", "  | ^"]);
}

#[test]
fn errors_can_be_cloned_and_compared() {
    leftward::grammar! {
        mod byte { token NUM = "[0-9]+"; pub value -> u8 = n:NUM { n.parse()? }; }
    }
    let error = byte::value("300").unwrap_err();
    assert_eq!(byte::value("999"), Err(error.clone()));
    assert_ne!(byte::value("3000"), Err(error.clone()));
    assert_ne!(byte::value("x"), byte::value("y"));
    assert!(error.clone().downcast_ref::<std::num::ParseIntError>().is_some());
}

#[test]
fn a_noncharacter_is_escaped_in_a_graph() {
    leftward::grammar! {
        #[tree]
        mod any { token CHAR = "."; pub one = CHAR; }
    }
    assert!(any::one("\u{ffff}").unwrap().dot().contains(r"\\u{ffff}"));
}

#[cfg(feature = "miette")]
#[test]
fn miette_labels_the_last_text_for_an_error_at_the_end() {
    use miette::Diagnostic;
    let label = noted::all("(ab\n").unwrap_err().labels().unwrap().next().unwrap();
    assert_eq!((label.offset(), label.len()), (2, 1));
}

#[test]
fn any_error_can_be_named_and_rendered_even_beside_another_text() {
    let pieces =
        "let at ( ) = / * \" ' [= =[ ]=] \\ # é 1 . x \u{feff} \n \r [ ] - { ; fn".split(' ');
    let pieces: Vec<&str> = pieces.chain([" "]).collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut notes, mut names) = (0, 0);
    for _ in 0..3_000 {
        let [text, other]: [String; 2] = [(); 2]
            .map(|()| (0..rng.usize(..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect());
        for error in
            [noted::all(&text).err(), named::block(&format!("{{{text}")).err()].iter().flatten()
        {
            let shown = error.render(&text).to_string();
            assert!(error.render(&other).to_string().starts_with(&format!("error: {error}\n")));
            notes += usize::from(shown.contains("= note: "));
            names += usize::from(shown.contains("a statement"));
        }
    }
    assert!(notes > 100 && names > 100, "{notes} notes, {names} names");
}
