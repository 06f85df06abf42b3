//! Grammars in the style of an RFC, where each token is one character.

use leftward::grammar;

grammar! {
    #[raw]
    #[allow(ambiguous)]
    pub mod lists {
        token DIGIT = "[0-9]";
        pub text -> (usize, usize) = before:ws value after:ws { (before, after) };
        value = DIGIT | ws "[" ws (value (ws "," ws value)*)? ws "]" ws;
        ws -> usize = blanks:(" " | "\n")* { blanks.len() };
    }

    #[raw]
    pub mod hosts {
        token LETTER = r"[a-zé]";
        token HEX = "[0-9a-f]";
        pub host -> &'static str = LETTER+ "." { "name" } | HEX+ ":" { "address" };
    }

    #[raw]
    pub mod labels {
        token LETTER = "[a-z]";
        pub label -> String = letters:LETTER*<2,255> { letters.concat() };
    }
}

#[test]
fn the_first_of_two_rules_takes_the_blanks_with_no_fallback() {
    assert_eq!(lists::text("  [ 1 ,\n [ ] ]   ").unwrap(), (2, 0));
    assert_eq!(lists::text(" 1   ").unwrap(), (1, 3));
    assert!(!lists::REWRITTEN.contains("fallback"), "{}", lists::REWRITTEN);
}

#[test]
fn lookahead_over_characters_reads_to_any_distance() {
    for length in [1, 2, 126, 127, 128, 129, 1_000] {
        let shared = "a".repeat(length);
        for (rest, kind) in [(".", "name"), ("é.", "name"), (":", "address"), ("0:", "address")] {
            assert_eq!(hosts::host(&format!("{shared}{rest}")).unwrap(), kind);
        }
        assert_eq!(hosts::host(&shared).unwrap_err().span(), length..length);
    }
    assert!(!hosts::REWRITTEN.contains("fallback"), "{}", hosts::REWRITTEN);
}

#[test]
fn a_long_count_keeps_its_order_and_its_bounds() {
    for length in 0..=256 {
        let label: String = ('a'..='z').cycle().take(length).collect();
        assert_eq!(labels::label(&label).ok(), (2..=255).contains(&length).then_some(label));
    }
}
