//! Small grammars, before and after.

use super::{keep_lengths, lower};
use crate::report::Report;

/// The productions that `rules` become, sorted.
fn lowered(rules: &str) -> Vec<String> {
    let mut report = Report::default();
    let source = format!(r#"mod g {{ token ID = "[a-z]"; {rules} }}"#);
    let modules = crate::syntax::parse(source.parse().unwrap(), &mut report);
    let mut grammar = lower(&modules[0], &mut report);
    assert!(!report.has_errors());
    keep_lengths(&mut grammar);
    let spec = &grammar.spec;
    let mut lines = Vec::from_iter(spec.productions.values().map(|production| {
        let symbols =
            production.symbols.iter().map(|&symbol| format!(" {}", grammar.name_of(symbol)));
        format!("{} ->{}", spec.grammar[production.rule].name, String::from_iter(symbols))
    }));
    lines.sort();
    lines
}

#[track_caller]
fn assert_has(rules: &str, productions: &[&str]) {
    let lines = lowered(rules);
    assert!(
        productions.iter().all(|&wanted| lines.iter().any(|line| line == wanted)),
        "{lines:#?}"
    );
}

#[test]
fn an_option_is_a_helper_rule() {
    assert_eq!(lowered("pub s = ID ID?;"), ["ID? ->", "ID? -> ID", "s -> ID ID?"]);
}

#[test]
fn groups_that_are_written_alike_are_one_rule() {
    assert_eq!(
        lowered("pub s = (a | ID) a | (a | ID) ID; a = ();"),
        ["(a | ID) -> ID", "(a | ID) -> a", "a ->", "s -> (a | ID) ID", "s -> (a | ID) a"]
    );
}

#[test]
fn a_template_has_one_instance_for_each_argument() {
    assert_eq!(
        lowered("pub s = pair<ID> pair<ID> pair<a>; pair<X> = X X; a = ID;"),
        ["a -> ID", "pair<ID> -> ID ID", "pair<a> -> a a", "s -> pair<ID> pair<ID> pair<a>"]
    );
}

#[test]
fn a_repetition_recurses_on_the_left_unless_its_length_is_in_doubt() {
    assert_has(r#"pub s = ID+ ";";"#, &["ID+ -> ID+ ID"]);
    assert_has(r#"pub s = ID+ ";" | ID s;"#, &["ID+ -> ID ID+"]);
}

#[test]
fn a_count_is_a_chain_with_a_link_for_each_item() {
    let links = ["ID+<1,3> -> ID ID+<1,2>", "ID+<1,2> -> ID ID+<1,1>", "ID+<1,1> -> ID"];
    assert_has("pub s = ID*<1,3>;", &links);
}
