//! Names of the user's that generated code uses too. `grammar-macro` tries every one of them; these
//! are the cases in which the user's own code needs the name as well.

#![allow(non_upper_case_globals)]

use self::parts::Rule::*;

const input: u8 = 3;
const p: u8 = 4;

const fn at() -> usize {
    2
}

leftward::grammar! {
    mod constants {
        pub sum -> u8 = "x" { input + p } | "(" sum ")";
        pub pair -> [u8; at()] = "x" { [1, 2] } | "(" pair ")";
    }

    #[tree]
    mod parts {
        pub value = text start? end? | "[" value;
        text = "t";
        start = "s";
        end = "e";
    }
}

#[test]
fn actions_and_types_see_the_users_constants() {
    assert_eq!(constants::sum("(x)"), Ok(7));
    assert_eq!(constants::pair("(x)"), Ok([1, 2]));
}

#[test]
fn the_variants_of_rules_can_be_imported_beside_the_grammar() {
    let tree = parts::value("tse").unwrap();
    let rules: Vec<_> = tree.root().walk().filter_map(|(node, _)| node.rule()).collect();
    assert_eq!(rules, [value, text, start, end]);
}
