//! Grammars that import one another. `tests/consumer` imports from another crate.

mod parts {
    pub fn twice(n: i64) -> i64 {
        2 * n
    }

    leftward::grammar! {
        #[export]
        pub mod words {
            use std::fmt::{self as format, Write};
            skip " +";
            pattern DIGIT = "[0-9]";
            token NUM = "(?&DIGIT)+";
            token NAME = "[a-z]+";
            soft "never";
        }

        #[export]
        pub mod atoms {
            import super::words;
            use std::fmt::Write;
            skip " +";
            atom -> i64 = n:NUM { n.parse()? } | "(" e ")" | "twice" x:atom { crate::sharing::parts::twice(x) };
            list<X> -> Vec<X> = X ++ ",";
            spare = NAME;
        }

        #[export]
        pub mod sums {
            import crate::sharing::parts::words;
            e -> i64 = atom > l:e "-" r:e { l - r };
            shown -> String = x:e {
                macro_rules! all { ($($part:expr),*) => { [$($part),*].concat() } }
                let mut text = String::new();
                write!(text, "{x}")?;
                all!("=", &text)
            };
        }
    }
}

use parts::sums as renamed;

leftward::grammar! {
    #[export]
    mod calc {
        import parts::atoms;
        import renamed;
        pub all -> Vec<String> = list<shown>;
    }

    #[export]
    mod counting(count: &mut i64) {
        import calc;
        #[cfg(any())]
        import nowhere;
        e |= "next" { *count += 1; *count };
        list<X> |= "none" { Vec::new() };
    }

    mod hexadecimal(count: &mut i64) {
        token ZERO = "o+";
        import counting;
        #[replace] pattern DIGIT = "[0-9A-F]";
        #[replace] atom -> i64 = n:NUM { i64::from_str_radix(n, 16)? } | ZERO { 0 };
    }
}

#[test]
fn parts_name_each_other_and_one_that_is_reached_twice_counts_once() {
    assert_eq!(calc::all("9 - (3 - 1) - 2, twice 4").unwrap(), ["=5", "=8"]);
    assert!(calc::all("next").is_err());
}

#[test]
fn alternatives_are_added_to_the_first_level_and_see_the_importers_arguments() {
    assert_eq!(counting::all("9 - next - next", &mut 0).unwrap(), ["=6"]);
    assert!(counting::all("none", &mut 0).unwrap().is_empty());
}

#[test]
fn a_replacement_is_seen_by_the_imported_rules() {
    assert_eq!(hexadecimal::all("1F - next, oo", &mut 0).unwrap(), ["=30", "=0"]);
    assert!(hexadecimal::all("(1)", &mut 0).is_err());
}

leftward::grammar! {
    #[export]
    #[raw]
    #[ignore_case]
    #[allow(ambiguous)]
    mod characters {
        token LETTER = "[a-z]";
        token ANY = ".";
        #[text] quoted = "'" LETTER* LETTER* "'" | "nil";
    }

    #[export]
    mod lines {
        skip " +";
        skip BREAK = r"\n";
        layout BREAK { newline END; }
        token WORD = "[a-z]+";
        file = (WORD+ END)*;
    }

    #[tree]
    mod strings {
        import characters;
        skip " +";
        pub all = quoted ++ ",";
    }

    #[tree]
    mod script {
        import lines;
        pub all = file;
    }
}

#[test]
fn of_the_exporters_attributes_only_raw_and_the_lints_stay() {
    assert_eq!(strings::all("'ab' , nil").unwrap().root().children().count(), 3);
    assert!(strings::all("'a b'").is_err() && strings::all("NIL").is_err());
}

#[test]
fn a_layout_is_imported() {
    let tree = script::all("a b\nc").unwrap();
    assert_eq!(tree.root().walk().filter(|(node, _)| node.token() == Some("END")).count(), 2);
}

macro_rules! exported {
    ($outer:ident, $value:expr) => {
        mod $outer {
            leftward::grammar! {
                #[export] pub mod base { one -> i32 = "1" { 2 * $value }; }
                pub mod whole { import super::base; pub all -> i32 = one; }
            }
        }
    };
}

exported!(first, 1 + 2);
exported!(second, 1 + 2);

#[test]
fn one_text_can_be_exported_twice_and_keeps_its_fragments_whole() {
    assert_eq!([first::whole::all("1"), second::whole::all("1")], [Ok(6), Ok(6)]);
}
