//! Pieces of patterns, lazy repetition, exceptions, and tests that name a rule.

leftward::grammar! {
    mod lexemes {
        skip " +";
        skip r"/\*(?s:.)*?\*/";
        pattern HEX = "[0-9a-f]";
        pattern RESERVED = "if|do";
        token BYTE = "#(?&HEX){2}";
        token PAIR = "(?&BYTE):(?&BYTE)";
        token NAME = "[a-z]+" - "(?&RESERVED)" - "x.+";
        token TAG = "<.+?>";
        pub all -> Vec<&'input str> = pattern*;
        pattern -> &'input str = BYTE | PAIR | NAME | TAG | "<a>!" | ">";
    }

    mod followed {
        skip " +";
        token NAME = "[a-z]+";
        token DIGIT = "[0-9]";
        pub last -> Vec<bool> = item*;
        item -> bool = NAME !suffix { true } | NAME suffix { false };
        suffix = "." | bracket;
        bracket = ("(" | "[");

        pub unless_digit = NAME unless<digit> (NAME | digit)?;
        unless<X> = !X;
        #[raw] digit = DIGIT;
    }
}

#[test]
fn a_pattern_is_built_from_pieces_and_tokens() {
    assert_eq!(lexemes::all("#0f #12:#ab").unwrap(), ["#0f", "#12:#ab"]);
    assert!(lexemes::all("#0 #12").is_err());
}

#[test]
fn a_lazy_match_ends_early_and_then_enters_the_contest() {
    assert_eq!(
        lexemes::all("/* a */ b /* ** \n*/ <>> <b>> <a>!").unwrap(),
        ["b", "<>>", "<b>", ">", "<a>!"]
    );
}

#[test]
fn an_exception_leaves_the_longest_other_text() {
    assert_eq!(lexemes::all("iffy if xyz").unwrap(), ["iffy", "i", "f", "x", "yz"]);
}

#[test]
fn a_test_finds_the_tokens_of_the_rule_that_it_names() {
    assert_eq!(followed::last("a b. c [ d").unwrap(), [true, false, false, true]);
    let verdicts = ["a b", "a", "a1", "a 1"].map(|text| followed::unless_digit(text).is_ok());
    assert_eq!(verdicts, [true, true, false, false]);
}
