//! Input on which a lexer that reads text again after a failed attempt takes quadratic time. That
//! would be minutes here, and a linear one takes a moment.

use leftward::grammar;

const LENGTH: usize = 300_000;

grammar! {
    pub mod runs {
        token RUN = "a*b";
        pub count -> (usize, usize) = long:RUN* short:"a"* { (long.len(), short.len()) };
    }

    pub mod comments {
        skip r"/\*([^*]|\*+[^*/])*\*+/";
        skip " ";
        pub count -> usize = all:("/" "*")* { all.len() };
    }

    #[raw]
    pub mod raw {
        token RUN = "a*b";
        token REST = "[ac]+";
        pub failing -> usize = all:(RUN | "a")* { all.len() };
        pub unused -> usize = all:(REST "!" | "c")* { all.len() };
    }

    pub mod ahead {
        token RUN = "(éé)*b";
        pub scanned -> u8 = one+ RUN { 1 } | other+ "." { 2 };
        one = "é";
        other = "é";
        pub tested -> usize = all:(!RUN "é")* { all.len() };
    }

    pub mod soft {
        token WORD = "a[ab]+";
        soft WORD;
        pub count -> usize = all:"a"* { all.len() };
    }
}

#[test]
fn a_pattern_that_fails_at_the_end_of_a_run() {
    assert_eq!(runs::count(&format!("aab{}", "a".repeat(LENGTH))).unwrap(), (1, LENGTH));
    assert_eq!(runs::count(&("a".repeat(LENGTH) + "?")).unwrap_err().span().start, LENGTH);
}

#[test]
fn comments_that_are_not_closed() {
    assert_eq!(comments::count(&"/* ".repeat(LENGTH / 3)).unwrap(), LENGTH / 3);
    let error = comments::count(&("/* ".repeat(LENGTH / 3) + "?")).unwrap_err();
    assert_eq!(error.span().start, LENGTH);
}

#[test]
fn raw_terminals_that_fail_or_lead_nowhere() {
    assert_eq!(raw::failing(&"a".repeat(LENGTH / 3)).unwrap(), LENGTH / 3);
    assert_eq!(raw::unused(&"c".repeat(LENGTH / 3)).unwrap(), LENGTH / 3);
}

#[test]
fn a_soft_token_that_is_read_a_character_at_a_time() {
    let text = "a".repeat(LENGTH / 3);
    assert_eq!(soft::count(&text).unwrap(), LENGTH / 3);
    assert_eq!(soft::count(&(text + "b")).unwrap_err().span().start, LENGTH / 3);
}

#[test]
fn lookahead_and_tests_that_meet_such_patterns() {
    let text = "é".repeat(LENGTH / 6);
    assert_eq!(ahead::scanned(&format!("{text}.")).unwrap(), 2);
    assert_eq!(ahead::tested(&text).unwrap(), LENGTH / 6);
}
