//! `#[recover]`: the repairs that are chosen, and what becomes of trees, values and messages.

use leftward::{ErrorKind, Recovered, Tree};

leftward::grammar! {
    #[tree]
    #[recover]
    mod code {
        skip r"\s+";
        token ID = "[a-z]+";
        pub block = statement*;
        statement = "let" ID "=" e ";" | "if" e "{" block "}";
        #[display("an expression")]
        e = ID | "(" e ")" > e "+" e;
    }
}

/// The leaves, with `<` and `>` round those that were supplied, and `~` before those dropped.
fn repaired<R: Copy + std::fmt::Debug>(result: Recovered<Tree<'_, R>>) -> String {
    let tree = result.value.unwrap();
    let leaves = tree.root().walk().filter_map(|(node, _)| {
        let rule = node.rule().filter(|_| node.is_missing()).map(|rule| format!("{rule:?}"));
        let name = rule.or(node.token().map(|name| name.trim_matches('"').to_owned()))?;
        Some(match node.parent()?.is_error() {
            true => format!("~{}", node.text()),
            false if node.is_missing() => format!("<{name}>"),
            false => node.text().to_owned(),
        })
    });
    leaves.collect::<Vec<_>>().join(" ")
}

fn lines<T>(result: &Recovered<T>) -> Vec<usize> {
    result.errors.iter().map(|error| error.line()).collect()
}

#[test]
fn valid_input_gives_the_plain_result() {
    let result = code::recover::block("let a = b;");
    assert_eq!(result.errors, []);
    assert_eq!(result.value.unwrap().to_string(), code::block("let a = b;").unwrap().to_string());
}

#[test]
fn every_error_is_reported_and_the_other_statements_keep_their_text() {
    let text = "let a = (b + c;\nlet d = e;\nlet f = g € h + i;\nlet j = k;";
    let result = code::recover::block(text);
    assert_eq!((lines(&result), &result.errors[0]), (vec![1, 3], &code::block(text).unwrap_err()));
    let tree = result.value.unwrap();
    assert!(tree.root().children().map(|node| node.text()).eq(text.lines()));
}

#[test]
fn the_cheapest_of_the_furthest_repairs_wins() {
    for (text, expected) in [
        ("let a = (b;", "let a = ( b <)> ;"),
        ("let a = = b;", "let a = ~= b ;"),
        ("let a = b €€;", "let a = b ~€€ ;"),
        ("let a = b ) ) ) ) ;", "let a = b ~) ~) ~) ~) ;"),
        ("let a = (((((b; let c = d;", "let a = ( ( ( ( ( b <)> <)> <)> <)> <)> ; let c = d ;"),
        ("a + b { let c = d; }", "<if> a + b { let c = d ; }"),
        ("let a + b + c { let c = d; }", "<if> ~let a + b + c { let c = d ; }"),
    ] {
        let result = code::recover::block(text);
        assert_eq!((result.errors.len(), &*repaired(result)), (1, expected));
    }
}

#[test]
fn indentation_shows_where_a_bracket_was_lost() {
    let text = "if a {\n  if b {\n    let c = d;\n  let e = f;\n}\nlet g = h;\n";
    assert_eq!(
        repaired(code::recover::block(text)),
        "if a { if b { let c = d ; <}> let e = f ; } let g = h ;"
    );
}

#[test]
fn input_that_stops_short_is_completed() {
    let text = "if a {\n  if b + (c) {\n    let c = ((d + e));\n  }\n}";
    for end in (1..text.len())
        .filter(|&end| code::block(&text[..end]).is_err_and(|e| e.span().start == end))
    {
        let result = code::recover::block(&text[..end]);
        assert_eq!(Vec::from_iter(result.errors.iter().map(|error| error.span().start)), [end]);
        assert!(!repaired(result).contains('~'));
    }
}

#[test]
fn every_message_names_rules_and_says_what_the_repair_was() {
    let text = "let a = (b;\nlet c = ;\nlet d = e);\nlet f = g;\nh + i { }";
    let errors = code::recover::block(text).errors;
    assert_eq!(errors[1].to_string(), r#"line 2, column 9: expected an expression, found ";""#);
    let note = |error: &leftward::Error| {
        error.render(text).to_string().split_once("note: ").unwrap().1.to_owned()
    };
    let expected = [
        r#"a ")" seems to be missing here"#,
        "ID seems to be missing here",
        r#"")" seems not to belong here"#,
        r#"an "if" seems to be missing here"#,
    ];
    assert_eq!(Vec::from_iter(errors.iter().map(note)), expected);
}

#[test]
fn a_repair_before_the_error_is_noted_with_its_place() {
    let text = "if a {\n  if b {\n    let c = d;\n}\nlet e = f;";
    let rendered = code::recover::block(text).errors[0].render(text).to_string();
    assert!(rendered.ends_with(r#"a "}" seems to be missing at line 4, column 1"#), "{rendered}");
}

#[test]
fn a_limit_ends_the_recovery() {
    let result = code::recover::block(format!("let = {}a;", "(".repeat(100_000)).leak());
    assert!(result.value.is_none());
    assert!(result.errors.iter().any(|error| error.kind() == ErrorKind::TooDeep));
}

leftward::grammar! {
    #[recover]
    mod list(seen: &mut Vec<u8>) {
        skip " +";
        token NUM = "[0-9]+";
        pub list -> Vec<Result<u8, std::ops::Range<usize>>> = "[" item ** "," "]";
        item -> Result<u8, std::ops::Range<usize>>
            = n:NUM { seen.push(n.parse()?); Ok(seen[seen.len() - 1]) }
            | #[error] at:@ { Err(at) };
        pub one -> &'input str = "(" NUM ")";
        pub sign -> &'input str = "(" sign:"-" ")" { sign };
        pub checks = (check ";")*;
        check = "!" n:NUM { seen.push(n.parse()?) };
    }
}

#[test]
fn actions_run_once_and_a_stand_in_covers_what_is_dropped() {
    let mut seen = Vec::new();
    let result = list::recover::list("[1, ? !, 3, , 5", &mut seen);
    assert_eq!(result.value.unwrap(), [Ok(1), Err(4..7), Ok(3), Err(12..12), Ok(5)]);
    assert_eq!((result.errors.len(), seen), (3, vec![1, 3, 5]));
}

#[test]
fn a_stand_in_covers_an_end_that_cannot_be_supplied() {
    let mut seen = Vec::new();
    let result = list::recover::checks("!1; !", &mut seen);
    assert_eq!((result.value, result.errors.len(), seen), (Some(()), 1, vec![1]));
}

#[test]
fn only_a_literal_is_made_up() {
    assert_eq!(list::recover::sign("()", &mut Vec::new()).value, Some("-"));
    assert_eq!(list::recover::one("7)", &mut Vec::new()).value, Some("7"));
    let result = list::recover::one("()", &mut Vec::new());
    assert_eq!((result.value, result.errors.len()), (None, 1));
}

#[test]
fn a_rule_without_a_type_needs_no_stand_in() {
    let mut seen = Vec::new();
    let result = list::recover::checks("!1; !; !3; !4;", &mut seen);
    assert_eq!((result.value, result.errors.len(), seen), (Some(()), 1, vec![1, 3, 4]));
}

#[test]
fn a_failed_action_stands_among_the_syntax_errors() {
    let result = list::recover::list("[1 2, 3, 4, 300, 5, 6, 7", &mut Vec::new());
    let kinds = Vec::from_iter(result.errors.iter().map(|error| error.kind()));
    assert_eq!(
        (result.value, kinds),
        (None, vec![ErrorKind::Syntax, ErrorKind::Action, ErrorKind::Syntax])
    );
}

leftward::grammar! {
    #[tree]
    #[recover]
    mod raw {
        skip " +";
        token ID = "[a-z]+";
        token PLAIN = r#"[^"$;]+"#;
        token DIGIT = "[0-9]";
        pub block = (e ";")*;
        #[prefix] pub first = e ";";
        e = ID | string | time > e "+" e;
        #[raw] string = "\"" (PLAIN | "${" e "}")* "\"";
        #[raw] #[text] time = DIGIT DIGIT ":" DIGIT DIGIT;
    }
}

#[test]
fn raw_rules_are_repaired_by_the_character() {
    for (text, expected) in [
        (r#""a ${b + } c"; d;"#, r#"" a  ${ b + <e> }  c " ; d ;"#),
        ("12 :30; d;", "1 2 ~  : 3 0 ; d ;"),
        ("1230; d;", "1 2 <:> 3 0 ; d ;"),
        (r#""a; d;"#, r#"" a <\> ; d ;"#),
    ] {
        assert_eq!(repaired(raw::recover::block(text)), expected);
    }
}

#[test]
fn a_text_rule_is_a_leaf_only_while_it_is_whole() {
    let tree = raw::recover::block("12:30; 1230;").value.unwrap();
    let expected = r#"(block (e "12:30") ";" (e (time "1" "2" (MISSING ":") "3" "0")) ";")"#;
    assert_eq!(tree.to_string(), expected);
}

#[test]
fn a_prefix_is_completed_where_it_cannot_go_on() {
    let result = raw::recover::first("a + b ? c");
    let (tree, end) = result.value.unwrap();
    assert_eq!((result.errors, end), (vec![raw::first("a + b ? c").unwrap_err()], 5));
    assert_eq!(tree.to_string(), r#"(first (e (e "a") "+" (e "b")) (MISSING ";"))"#);
}

leftward::grammar! {
    #[recover]
    mod own {
        extern char;
        token "[" = '[';
        token "]" = ']';
        token "," = ',';
        token DIGIT -> char = digit @ '0'..='9' => digit;
        pub list -> String = "[" digits:item ** "," "]" { String::from_iter(digits) };
        item -> char = DIGIT | #[error] { '_' };
    }

    #[tree]
    #[recover]
    mod own_tree {
        extern char;
        token "[" = '[';
        token "]" = ']';
        token "," = ',';
        token DIGIT = '0'..='9';
        pub list = "[" DIGIT ** "," "]";
    }
}

/// It refuses capitals, and passes on all else.
fn lex(text: &str) -> impl Iterator<Item = (Result<char, char>, std::ops::Range<usize>)> {
    text.char_indices().map(|(at, c)| (if c.is_uppercase() { Err(c) } else { Ok(c) }, at..at + 1))
}

#[test]
fn the_errors_of_the_users_lexer_are_dropped_and_reported() {
    let text = "[1,A,2,3,b,4,5,C,6,7";
    let result = own::recover::list(text, lex(text));
    let causes = Vec::from_iter(result.errors.iter().map(|error| error.lexer_error::<char>()));
    assert_eq!(
        (result.value.as_deref(), causes),
        (Some("1_23_45_67"), vec![Some(&'A'), None, Some(&'C'), None])
    );
    let text = "[1,A2,3,b4,5,6";
    assert_eq!(
        repaired(own_tree::recover::list(text, lex(text))),
        "[ 1 , ~A 2 , 3 , ~b 4 , 5 , 6 <]>"
    );
}

#[test]
fn a_lexer_that_fails_for_ever_has_ended() {
    let result = own::recover::list("[1?", lex("[1").chain(std::iter::repeat((Err('?'), 2..3))));
    assert_eq!((result.value.as_deref(), result.errors.len()), (Some("1"), 1));
}

macro_rules! items {
    ($name:ident $($arguments:tt)?) => {
        leftward::grammar! {
            #[tree]
            #[recover]
            mod $name $($arguments)? {
                skip r"\s+";
                skip COMMENT = r"--[^\n]*";
                token ID = "[a-z]+";
                soft ">>";
                pub block = item*;
                item = mark ID ("<" ID ** "," ">")? "=" e ";" | "{" block "}";
                mark = "!"?;
                e = ID | "(" e ")" > "-" e > e ">>" e;
            }
        }
    };
}

items!(patched);
// With an argument, the tree of repaired text is built by the table-driven parser.
items!(driven(_unused: ()));

#[test]
fn generated_code_and_the_tables_build_the_same_tree() {
    fn spans<R: Copy>(tree: &Tree<'_, R>) -> (String, Vec<std::ops::Range<usize>>) {
        (tree.to_string(), tree.root().walk().map(|(node, _)| node.span()).collect())
    }
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut text = "a<b,c> = -(-d >> e); -- note\n{ !f = - -g;\n  h<>=i; } --".to_owned();
        for _ in 0..rng.usize(1..4) {
            let (at, new) = (rng.usize(..text.len()), ["", "-", "?", ">", "(", "{", "x", "\n"]);
            text.replace_range(at..at + rng.usize(..2), new[rng.usize(..new.len())]);
        }
        let (one, other) = (patched::recover::block(&text), driven::recover::block(&text, ()));
        assert_eq!(one.errors, other.errors, "{text}");
        assert_eq!(spans(&one.value.unwrap()), spans(&other.value.unwrap()), "{text}");
    }
}
