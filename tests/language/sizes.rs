//! Code that is cut into parts, shared, or replaced by a table does what the plain code does.

use leftward::grammar;

macro_rules! statements {
    ($name:ident, $($limits:tt)*) => {
        grammar! {
            #[leftward(limits($($limits)*))]
            mod $name {
                skip " +";
                token NAME = "[a-zé]+";
                token NUM = "[0-9]+";
                soft "let";
                pub block -> String = all:statement* { all.concat() };
                statement -> String
                    = "let" x:NAME "=" v:value ";" { format!("[{x}={v}]") }
                    | "if" c:value s:statement { format!("[{c}?{s}]") }
                    | "{" block "}"
                    | v:value at:@ ";" { format!("[{v}@{}]", at.end) };
                value -> String
                    = x:NAME { x.into() }
                    | n:NUM { n.parse::<u8>()?.to_string() }
                    | "(" all:value ** "," ")" { all.join("|") }
                    | "(" all:NAME ** "," ")" "=>" "{" b:block "}" { format!("{all:?}{b}") }
                    > #[right] l:value "^" r:value { format!("({l}^{r})") };
            }
        }
    };
}

statements!(plain,);
statements!(cut, function_steps = 7, group_edges = 0, scanner_states = 3, unguarded_edges = 0);
statements!(large, small_parser = 0, medium_parser = 0, function_steps = 30, scanner_states = 0);

#[test]
fn every_size_gives_the_same_values_and_errors() {
    let pieces = [
        "let x = 1;",
        "let;",
        "if é ",
        "{",
        "}",
        "(a, b) => {}",
        "(a, 2);",
        "a ^ b ^ 3;",
        "iff;",
        "300;",
        ";",
        "lé;",
        "=",
    ];
    let (mut rng, mut sentences) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..3_000 {
        let text: String = (0..rng.usize(..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let expected = plain::block(&text);
        assert_eq!(cut::block(&text), expected, "{text:?}");
        assert_eq!(large::block(&text), expected, "{text:?}");
        sentences += usize::from(expected.is_ok());
    }
    assert!(sentences > 1_000, "only {sentences} sentences");
    assert_eq!(cut::block("if a let b = 1 ^ 2;").unwrap(), "[a?[b=(1^2)]]");
}

#[test]
fn right_recursion_by_plain_calls_has_no_limit() {
    let text = "if a ".repeat(6_000) + "b;";
    assert_eq!(cut::block(&text).unwrap().matches('?').count(), 6_000);
}

grammar! {
    #[stack_limit(256 * 1000)]
    mod chain {
        pub outer -> usize = n:middle ";" { n };
        middle -> usize = n:inner ":" { n };
        inner -> usize = n:atom "!" { n };
        atom -> usize = "(" n:outer ")" { n + 1 } | "x" { 0 };
    }

    #[ignore_case]
    mod reserved {
        skip " +";
        token NAME = "[a-z_][a-z0-9_]*";
        pub words -> Vec<bool> = word*;
        word -> bool = NAME { false } | keyword { true };
        keyword
            = "alabaster" | "basalt" | "chalcedony" | "diorite" | "eclogite" | "feldspar" | "granite"
            | "hornblende" | "ignimbrite" | "jasper" | "kimberlite" | "limestone" | "marble" | "nephrite"
            | "obsidian" | "pumice" | "quartzite" | "rhyolite" | "sandstone" | "travertine" | "unakite"
            | "variolite" | "websterite" | "xenolith" | "yellowcake" | "zircon" | "andesite" | "breccia";
    }
}

#[test]
fn a_call_at_the_start_of_an_alternative_is_no_level() {
    let text = format!("{}x!:;{}", "(".repeat(999), ")!:;".repeat(999));
    assert_eq!(chain::outer(&text), Ok(999));
}

#[test]
fn many_keywords_in_any_case_stand_beside_a_name() {
    assert_eq!(reserved::words("BASALT basalts Zircon z"), Ok(vec![true, false, true, false]));
}
