//! Callbacks, soft literals and letter case. The differential test covers longest matches.

use crate::braces;

fn long_bracket(matched: &str, rest: &str) -> Option<usize> {
    let close = matched.replace('[', "]");
    rest.find(&close).map(|at| at + close.len())
}

leftward::grammar! {
    pub mod extended {
        skip " ";
        skip r"--\[=*\[" => |matched, rest| long_bracket(&matched[2..], rest);
        token LONG = r"\[=*\[" => long_bracket;
        token WILD = r"\?" => |_, _| Some(1);
        pub all -> Vec<&'input str> = (LONG | WILD | "[" | "-")*;
    }

    #[tree]
    pub mod soft {
        skip " ";
        token ID = "[a-z]+";
        soft "match", ">>", ">>=";

        #[allow(ambiguous)]
        pub statement = "match" value "{" "}" | "match" "(" ID ")" | ID "=" value | ID "(" ID ")" | "let" ty "=" value;
        value = ID > value ">>" value > value ">" value > value ">>=" value;
        ty = ID ("<" ty ">")?;
    }

    #[tree]
    #[ignore_case]
    pub mod caseless {
        skip " ";
        token ID = "[a-z]+";
        soft "first";
        pub query = "select" ID | "SELECT" "first" ID | "über";
    }

    pub mod words {
        pub token = skip r"\" soft pub use extern;
        skip = "a";
        soft = "b";
        pub = "c";
        use = "d";
        extern = "e";
    }

    pub mod marked {
        pub plain = "a";
    }

    pub mod marked_token {
        pub mark -> &'input str = "\u{feff}";
    }
}

#[test]
fn a_callback_extends_a_token_or_a_skip() {
    assert_eq!(
        extended::all("[=[ ]] ]=] - --[[ x ]] [ ?a").unwrap(),
        ["[=[ ]] ]=]", "-", "[", "?a"]
    );
}

#[test]
fn a_callback_that_refuses_or_overshoots_is_an_error_there() {
    for text in ["- [[ open", "- --[[ open", "- ?", "- ?é"] {
        assert_eq!(extended::all(text).unwrap_err().span().start, 2, "{text}");
    }
}

#[test]
fn a_soft_keyword_is_also_a_name() {
    assert_eq!(braces(soft::statement("match = match")), "{match = match}");
    assert_eq!(braces(soft::statement("match match { }")), "{match match { }}");
    let tree = soft::statement("match (x)").unwrap();
    assert_eq!(tree.root().children().next().unwrap().token(), Some("\"match\""));
}

#[test]
fn a_soft_operator_splits() {
    assert_eq!(
        braces(soft::statement("let a<b<c>> = x >> y")),
        "{let {a < {b < c >} >} = {x >> y}}"
    );
    assert_eq!(braces(soft::statement("let a<b<c>>= x")), "{let {a < {b < c >} >} = x}");
    assert_eq!(braces(soft::statement("x = a > > b")), "error at 8");
}

#[test]
fn literals_can_ignore_case() {
    assert_eq!(braces(caseless::query("SeLeCt FIRST a")), "{SeLeCt FIRST a}");
    assert_eq!(braces(caseless::query("select first")), "{select first}");
    assert_eq!(braces(caseless::query("select FIRST")), "error at 12");
    assert_eq!(braces(caseless::query("ÜBER")), "ÜBER");
}

#[test]
fn a_byte_order_mark_is_skipped_only_if_no_token_matches_it() {
    assert!(marked::plain("\u{feff}a").is_ok());
    assert!(marked::plain("a\u{feff}").is_err());
    assert_eq!(marked_token::mark("\u{feff}").unwrap(), "\u{feff}");
}

#[test]
fn the_grammars_own_words_can_name_rules() {
    assert!(words::token(r"a\bcde").is_ok());
}
