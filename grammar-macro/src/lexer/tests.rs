//! What the lexer tells the planner and the emitter, on tiny grammars.

use grammar_core::{TerminalId, TerminalSet};
use leftward_planner::{Alphabet, TestId};

use super::dfa::CONTEST;
use super::{Lexer, Overruns};
use crate::lower::{Lowered, Matching};
use crate::report::Report;

fn with_lexer<T>(body: &str, look: impl FnOnce(&Lowered, &Lexer, &Alphabet) -> T) -> T {
    let mut report = Report::default();
    let modules = crate::syntax::parse(format!("mod g {{ {body} }}").parse().unwrap(), &mut report);
    let grammar = crate::lower::lower(&modules[0], &mut report);
    let lexer = super::build(&grammar, &mut report).unwrap();
    assert!(!report.has_errors());
    look(&grammar, &lexer, &super::alphabet(&grammar, Some(&lexer)))
}

/// The names without quotes; with `=` before a tight terminal, and `~` before a loose one.
fn names(grammar: &Lowered, terminals: &TerminalSet) -> String {
    let name = |id| {
        let sign = match grammar.terminals[id].matching {
            Matching::Tight => "=",
            Matching::Loose(_) => "~",
            Matching::Contest | Matching::Never => "",
        };
        format!("{sign}{}", grammar.spec.grammar.terminal_name(id).trim_matches('"'))
    };
    Vec::from_iter(terminals.iter().map(name)).join(" ")
}

/// The sets that `pick` takes from the facts of the terminal called `name`.
fn facts<const N: usize>(
    body: &str,
    name: &str,
    pick: fn(&leftward_planner::TerminalFacts) -> [&TerminalSet; N],
) -> [String; N] {
    with_lexer(body, |grammar, _, alphabet| {
        let is_named = |id| names(grammar, &TerminalSet::from_iter([id])) == name;
        let (_, facts) = alphabet.terminals.iter().find(|&(id, _)| is_named(id)).unwrap();
        pick(facts).map(|set| names(grammar, set))
    })
}

#[test]
fn characters_that_no_pattern_tells_apart_are_one_letter() {
    with_lexer(r#"token ID = "[a-z]+"; pub s = "if" ID;"#, |_, lexer, _| {
        let letter = |c: char| lexer.dfa.letter(c.into());
        assert_eq!(
            (letter('a'), letter('0'), letter('é')),
            (letter('z'), letter('~'), letter('語'))
        );
        let letters = grammar_core::sorted::Set::from_iter("ifa0é".chars().map(letter));
        assert_eq!((letters.len(), lexer.dfa.states.len()), (5, 4));
    });
}

#[test]
fn a_soft_token_is_read_whole_or_shorter() {
    let body = r#"token ID = "[a-z]+"; token INT = "[0-9]+"; token FLOAT = r"[0-9]+\.[0-9]*";
        soft "if", ">>", FLOAT; pub s = ID INT FLOAT "if" ">" ">=" ">>" "." "..";"#;
    let readings = |name| facts(body, name, |it| [&it.whole, &it.shorter, &it.after_shorter]);
    assert_eq!(readings("if"), ["ID", "", ""]);
    assert_eq!(readings(">>"), ["", ">", "> >= >>"]);
    assert_eq!(readings("FLOAT")[..2], ["", "INT"]);
    assert_eq!(readings("ID"), ["", "", ""]);
}

#[test]
fn terminals_overlap_if_some_text_starts_with_both() {
    let body = r#"token NUM = "[0-9]+"; #[raw] pub s = NUM "0x" "true" "try" t; t = "tr" "x";"#;
    let overlaps = |name| facts(body, name, |it| [&it.overlaps]);
    assert_eq!(overlaps("=NUM"), ["=0x"]);
    assert_eq!(overlaps("=true"), ["tr"]);
    assert_eq!(overlaps("tr"), ["=true =try"]);
    assert_eq!(overlaps("x"), [""]);
}

#[test]
fn a_terminal_is_skippable_only_if_a_skip_can_match_with_it() {
    let body = r#"skip "//.*"; token REGEX = "/[^/]+/"; pub s = r; #[raw] r = REGEX "/";"#;
    assert_eq!(with_lexer(body, |grammar, lexer, _| names(grammar, &lexer.skippable)), "=/ ~/");
    assert_eq!(facts(body, "~/", |it| [&it.overlaps]), ["end of input =REGEX =/ ~REGEX ~/"]);
}

#[test]
fn a_test_bars_the_terminals_that_refute_it() {
    let barred = |body| {
        with_lexer(body, |grammar, _, alphabet| {
            names(grammar, &alphabet.tests[TestId::new(0)].barred)
        })
    };
    assert_eq!(barred(r#"pub s = !"a" "a" "b";"#), "a");
    assert_eq!(barred(r#"pub s = &"a" "a" "b";"#), "end of input b");
    assert_eq!(barred(r#"#[prefix] pub s = &"a" "a" "b";"#), "b");
    assert_eq!(barred(r#"skip N = " "; pub s = &("a" | N) "a" "b";"#), "");
    assert_eq!(
        barred(r#"token D = "[0-9]"; token H = "[0-9a-f]"; #[raw] pub s = !D H "0x";"#),
        "=D =0x"
    );
}

#[test]
fn a_negated_test_bars_a_raw_terminal_only_if_it_finds_every_text_of_it() {
    let barred = |body| {
        with_lexer(body, |grammar, _, alphabet| {
            names(grammar, &alphabet.tests[TestId::new(0)].barred)
        })
    };
    let halves = r#"token L = "[a-m]"; token R = "[n-z]"; token W = "[a-z]+";
        #[raw] pub s = !(L | R) W "0";"#;
    assert_eq!(barred(halves), "=L =R =W");
    assert_eq!(barred(r#"pub s = !"if" t; #[raw] t = "if";"#), "if =if");
    // In `iffy` the contest finds a name, and the raw literal still matches.
    assert_eq!(barred(r#"token ID = "[a-z]+"; pub s = !"if" t ID; #[raw] t = "if";"#), "if");
}

#[test]
fn a_literal_that_beats_a_pattern_is_reserved() {
    let body = r#"token ID = "[a-z]+"; token TEXT = "'[^']*'"; pub s = "if" ID "+" TEXT;"#;
    with_lexer(body, |grammar, lexer, _| {
        let name = |kind| names(grammar, &TerminalSet::from_iter([TerminalId::new(kind)]));
        let reserved = lexer.reserved(grammar).into_iter();
        let reserved = reserved.map(|(literal, token)| [name(literal), name(token)]);
        assert_eq!(Vec::from_iter(reserved), [["if", "ID"]]);
    });
}

#[test]
fn only_a_lexer_that_can_overrun_pays_for_it() {
    let can_overrun = |tokens: &str, goes_on| {
        let body = format!(r#"{tokens} pub s = "a" "/";"#);
        with_lexer(&body, |_, lexer, _| Overruns::new(lexer, goes_on).is_risky[CONTEST])
    };
    assert!(can_overrun(r#"token RUN = "a*b";"#, false));
    assert!(can_overrun(r#"skip "/[*][^*]*[*]/";"#, false));
    assert!(can_overrun(r#"token WORD = "[a-z]+"; soft WORD;"#, false));
    assert!(!can_overrun(r#"token NUM = "[0-9]+(e[+-][0-9]+)?"; token WORD = "[a-z]+";"#, true));
    assert_eq!([false, true].map(|on| can_overrun(r#"token S = "'[^']*'";"#, on)), [false, true]);
}

#[test]
fn thousands_of_characters_can_be_told_apart() {
    let literals = String::from_iter(('一'..).take(3_000).map(|c| format!("\"{c}\" ")));
    with_lexer(&format!("pub s = {literals};"), |_, lexer, _| {
        assert_eq!(lexer.dfa.wide.len(), 3_001)
    });
}
