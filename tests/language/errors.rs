//! Errors at run time.

use std::num::ParseIntError;

use leftward::{Error, ErrorKind};

leftward::grammar! {
    pub mod sums {
        skip r"\s+";
        #[display("a number")]
        token NUM = "[0-9]+";
        token WORD = r"\p{L}+";
        pub sum -> u8 = atom | l:sum "+" r:atom { l.checked_add(r).ok_or("too big\nfor a byte")? };
        atom -> u8 = n:NUM { n.parse()? } | WORD { 0 };
    }

    pub mod unskipped {
        pub pair = "a" "b";
    }
}

fn error(text: &str) -> Error {
    sums::sum(text).unwrap_err()
}

#[test]
fn an_error_can_be_boxed_and_sent() {
    let boxed: Box<dyn std::error::Error + Send + Sync + 'static> = error("1 +").into();
    assert_eq!(
        boxed.to_string(),
        "line 1, column 4: expected WORD or a number, found end of input"
    );
}

#[test]
fn a_syntax_error_has_a_place_and_expectations() {
    let found = error("é +\r\nüü + 1 22");
    assert_eq!(
        (found.kind(), found.span(), found.line(), found.column()),
        (ErrorKind::Syntax, 15..17, 2, 8)
    );
    assert_eq!(found.expected().collect::<Vec<_>>(), ["\"+\"", "end of input"]);
    assert_eq!(error("1 + €").span(), 4..7);
    assert_eq!(error("\u{feff}+").column(), 1);
}

#[test]
fn a_grammar_that_skips_nothing_says_so() {
    let message = unskipped::pair("a b").unwrap_err().to_string();
    assert!(
        message.ends_with("found \" \", and the grammar has no `skip` for white space"),
        "{message}"
    );
}

#[test]
fn an_action_fails_at_its_alternative() {
    let found = error("1 + 999 + 2");
    assert_eq!((found.kind(), found.span()), (ErrorKind::Action, 4..7));
    assert_eq!(found.downcast_ref::<ParseIntError>(), "999".parse::<u8>().err().as_ref());
    let found = error(" 200 + 50 + 50 + 1");
    assert_eq!(
        (found.span(), found.to_string()),
        (1..14, "line 1, column 2: too big for a byte".to_owned())
    );
}

/// The source line and the underline.
fn picture(text: &str) -> Vec<String> {
    error(text).render(text).to_string().lines().skip(2).map(str::to_owned).collect()
}

#[test]
fn the_underline_is_beneath_the_span() {
    assert_eq!(picture("1 +\r\n\t漢字 漢字\r\n"), ["2 |     漢字 漢字", "  |          ^^^^"]);
    assert_eq!(picture("1 +"), ["1 | 1 +", "  |    ^"]);
    assert_eq!(picture("1 +\r\n"), ["2 | ", "  | ^"]);
    assert_eq!(picture("1 \u{1b}"), ["1 | 1 \u{fffd}", "  |   ^"]);
}

#[test]
fn a_huge_line_is_shown_around_the_span() {
    let text = format!("{} 1 {}", "a".repeat(5_000_000), "b".repeat(5_000_000));
    let [line, underline] = &picture(&text)[..] else { panic!("two lines") };
    assert!(line.len() < 200);
    assert_eq!(line.chars().nth(underline.len() - 1), Some('1'));
}

#[test]
fn rendering_with_the_wrong_source_does_not_panic() {
    assert!(error("1 + 2 + 3 4").render("é").to_string().starts_with("error: line 1, column 11"));
}

#[cfg(feature = "miette")]
#[test]
fn miette_gets_the_span() {
    use miette::Diagnostic;
    let label = error("1 + 2 33").labels().unwrap().next().unwrap();
    assert_eq!((label.offset(), label.len()), (6, 2));
}
