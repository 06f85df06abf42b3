//! `#[complete]`.

use leftward::Completion;

leftward::grammar! {
    #[complete]
    mod code(_calls: &mut u8) {
        skip r"\s+";
        skip "#[^\n]*";
        skip r"/\*[^*]*\*/";
        token ID = "[a-zé]+";
        token STRING = "'[^'\n]*'";
        pub block = statement*;
        statement = "let" ID "=" e ";" { *_calls += 1; } | "if" e body;
        body = "{" block "}";
        e = variable | STRING | list<e> > "*" e > e "/" e;
        list<T> = "[" T ** "," "]";
        variable = ID;
    }

    #[complete]
    mod lines {
        skip " +";
        skip BREAK = "\n";
        token ID = "[a-z]+";
        layout BREAK { newline NEWLINE; indent INDENT DEDENT; }
        pub file = line*;
        line = "say" ID NEWLINE | "do" NEWLINE suite;
        suite = INDENT line+ DEDENT;
    }

    #[complete]
    mod raw {
        skip " +";
        token ID = "[a-z]+";
        token PLAIN = "[^'{]+";
        pub sum = term ++ "+";
        term = ID | string;
        #[raw] string = "'" (PLAIN | "{" sum "}")* "'";
    }
}

/// The tokens, the rules that could begin, and those that are open.
fn summary(at: &Completion) -> String {
    let tokens = Vec::from_iter(at.tokens().map(|name| name.trim_matches('"')));
    [tokens, at.rules().collect(), at.inside().collect()].map(|names| names.join(" ")).join(" | ")
}

fn at_end(text: &str) -> String {
    summary(&code::complete::block(text, text.len()))
}

#[test]
fn tokens_and_rules_are_those_at_the_start_of_the_word() {
    assert_eq!(at_end(""), "if let end of input | block statement | ");
    assert_eq!(at_end("let a = b"), "* [ ID STRING | e list variable | block statement");
    assert_eq!(at_end("let a = [b "), ", / ] |  | block e list statement");
    assert_eq!(at_end("if a "), "/ { | body | block e statement");
    assert_eq!(at_end("if a { let b = c; l"), "if let } | statement | block body statement");
    assert_eq!(at_end("if a { } "), "if let end of input | statement | block");
    assert_eq!(code::complete::block("let é = béc;", 12).span(), 9..12);
    assert_eq!(code::complete::block("let é = b", 5).span(), 4..4);
    assert_eq!(code::complete::block("let a = b", 99).span(), 8..9);
}

#[test]
fn the_tokens_are_those_that_an_error_there_expects() {
    let text = "let a = [ b / * c , 'd' ] ; if a { if [ ] { } let b = c ; } ";
    for (end, _) in text.match_indices(' ') {
        let error = code::block(&format!("{} ?", &text[..end]), &mut 0).unwrap_err();
        assert!(code::complete::block(text, end + 1).tokens().eq(error.expected()), "{end}");
    }
}

#[test]
fn earlier_errors_are_repaired_and_what_is_open_stays_open() {
    let expected = at_end("if a { let b = [");
    for text in [
        "let = ; if a { let b = [",
        "if a { let b [",
        "if a { let b = ?[",
        "if a { let c = 'x;\nlet b = [",
    ] {
        assert_eq!(at_end(text), expected, "{text}");
    }
}

#[test]
fn nothing_comes_inside_a_comment_or_a_string() {
    for text in
        ["let # a", "let # a ", "let /* a", "let a = b /* c / ", "let a = 'b c", "let a = '"]
    {
        assert_eq!(at_end(text), " |  | ", "{text}");
    }
    assert_eq!(at_end("let /* a */ # b\n"), "ID |  | block statement");
}

#[test]
fn layout_and_raw_rules_complete_too() {
    let lines = |text: &str| summary(&lines::complete::file(text, text.len()));
    assert_eq!(lines("do\n  s"), "do say | line | file line suite");
    assert_eq!(lines("do\n  say a\n  say "), "ID |  | file line suite");
    let raw = |text: &str| summary(&raw::complete::sum(text, text.len()));
    assert_eq!(raw("a + 'b {c + d"), "' ID | string term | string sum term");
    assert_eq!(raw("a + 'b c"), " |  | ");
}
