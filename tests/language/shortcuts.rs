//! The shortcuts of small parsers, and of finding a late error, change no result.

use leftward::{ErrorKind, grammar};

grammar! {
    // Some tokens start like skipped text, and must win by being longer.
    mod words {
        skip r"[ \n]+";
        skip "#";
        token WORD = r"[a(]|\n +\||\n!| ;";
        pub all -> Vec<&'input str> = WORD*;
    }

    mod operators {
        skip r"[ \n]+";
        skip "#";
        token WORD = r"a|\n +\||\n!| ;";
        pub all -> Vec<&'input str> = word*;
        word -> &'input str = WORD | "(" { "(" } | "+" { "+" };
    }

    mod nested(log: &mut Vec<usize>) {
        skip " ";
        token NUM = "[0-9]+";
        pub value -> String
            = at:@ n:NUM { log.push(at.start); n.parse::<u8>()?.to_string() }
            | "?" key:key { key.to_owned() }
            | "[" all:value ** "," "]" { all.join("+") }
            | "{" all:member ** "," "}" { all.join("*") };
        member -> String = key:key ":" value:value { format!("{key}={value}") };
        key -> &'input str = "a" | "b";
    }

    // Only the token after the names tells a declaration from an assignment.
    #[tree]
    mod scanned {
        skip " ";
        token ID = "[a-z]+";
        pub block = (statement ";")*;
        statement = class ID | place "=" ID | "{" block "}";
        class = ID | class "." ID | class "[" "]";
        place = ID | place "." ID | place "[" ID "]";
    }
}

/// The tokens of `words`, by trying every length at each place.
fn cut(mut text: &str) -> Option<Vec<&str>> {
    let is_indented_bar = |piece: &str| {
        let spaces = piece.strip_prefix("\n ").and_then(|rest| rest.strip_suffix('|'));
        spaces.is_some_and(|spaces| spaces.bytes().all(|byte| byte == b' '))
    };
    let is_token =
        |piece: &str| matches!(piece, "a" | "(" | "\n!" | " ;") || is_indented_bar(piece);
    let is_skip = |piece: &str| piece == "#" || piece.bytes().all(|byte| b" \n".contains(&byte));
    let mut tokens = Vec::new();
    while !text.is_empty() {
        let mut starts = (1..=text.len()).map(|end| &text[..end]);
        let piece = starts.rfind(|piece| is_token(piece) || is_skip(piece))?;
        tokens.extend(is_token(piece).then_some(piece));
        text = &text[piece.len()..];
    }
    Some(tokens)
}

#[test]
fn spaces_and_indentation_are_skipped_by_the_longest_match() {
    let pieces = ["a", "a", "(", " ", " ", "\n", "\n       ", "#", "\n |", "\n!", " ;", "\t"];
    let (mut rng, mut sentences) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..5_000 {
        let text: String = (0..rng.usize(..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let expected = cut(&text);
        assert_eq!(words::all(&text).ok(), expected, "{text:?}");
        assert_eq!(operators::all(&text).ok(), expected, "{text:?}");
        sentences += usize::from(expected.is_some());
    }
    assert!(sentences > 1_000, "only {sentences} sentences");
}

#[test]
fn values_actions_and_errors_are_the_same_at_any_depth() {
    for depth in [0, 1, 200] {
        let (open, close) = ("{a:".repeat(depth), "}".repeat(depth));
        let parse = |inner: &str, log: &mut _| nested::value(&format!("{open}{inner}{close}"), log);
        let (at, mut log) = (open.len(), Vec::new());
        let value = parse("[1, ?b, {b: 2, a: [3]}]", &mut log).unwrap();
        assert_eq!(value, "a=".repeat(depth) + "1+b+b=2*a=3");
        assert_eq!(log, [at + 1, at + 12, at + 19]);

        let error = parse("[1, 300]", &mut log).unwrap_err();
        assert_eq!((error.kind(), error.span()), (ErrorKind::Action, at + 4..at + 7));
        let error = parse("[1, ]", &mut log).unwrap_err();
        assert_eq!((error.span().start, error.expected().len()), (at + 4, 4));
    }
    let error = nested::value(&"{a:".repeat(1_000_000), &mut Vec::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::TooDeep);
}

#[test]
fn a_late_error_expects_what_any_reading_would_take() {
    let before = "a.b c; { a.b[c] = d; a[] b; }; ".repeat(40) + "{ ";
    let cases: [(&str, &[&str]); 4] = [
        ("a.b ;", &[r#"".""#, r#""=""#, r#""[""#, "ID"]),
        ("a.b[ ;", &[r#""]""#, "ID"]),
        ("a[] ;", &[r#"".""#, r#""[""#, "ID"]),
        ("a b; ;", &[r#""{""#, r#""}""#, "ID"]),
    ];
    for (ending, expected) in cases {
        let text = before.clone() + ending;
        let error = scanned::block(&text).unwrap_err();
        assert_eq!(error.span().start, text.len() - 1, "{ending}");
        assert_eq!(Vec::from_iter(error.expected()), expected, "{ending}");
    }
}
