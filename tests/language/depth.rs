//! Length is not depth, and depth is an error.

use leftward::ErrorKind;

const MILLION: usize = 1_000_000;

leftward::grammar! {
    pub mod long {
        skip r"\s+";
        skip r"//[^\n]*";
        token WORD = "[a-z]+";

        pub left -> usize = WORD { 1 } | n:left "," WORD { n + 1 };
        pub indirect -> usize = WORD { 1 } | longer;
        longer -> usize = n:indirect "," WORD { n + 1 };
        pub right -> usize = WORD { 1 } | WORD "," n:right { n + 1 };
        pub optional -> usize = WORD n:("," optional)? { n.unwrap_or(0) + 1 };
        pub ping -> usize = WORD n:pong { n as usize + 1 };
        pong -> u32 = "," n:ping { n as u32 } | { 0 };
        pub chain -> usize = WORD { 1 } | "(" chain ")" > #[right] l:chain "," r:chain { l + r } > l:chain "+" r:chain { l + r };
        pub mixed -> usize = WORD { 1 } > l:mixed "," r:mixed { l + r } > "!" mixed;
        pub nested -> usize = "[" n:nested* "]" { n.iter().max().map_or(1, |deepest| deepest + 1) };
    }

    pub mod large {
        skip " ";
        token WORD = "[a-z]+";
        pub loose -> String
            = w:WORD { w.to_owned() } | "(" loose ")" | f:loose "[" all:arguments "]" { f + &all.concat() }
            > l:loose "*" r:loose { l + &r }
            > l:loose "/" r:loose { l + &r }
            > l:loose "+" r:loose { l + &r }
            > l:loose "-" r:loose { l + &r }
            > l:loose "<<" r:loose { l + &r }
            > l:loose "&" r:loose { l + &r }
            > l:loose "^" r:loose { l + &r }
            > l:loose "|" r:loose { l + &r }
            > l:loose "==" r:loose { l + &r }
            > l:loose "&&" r:loose { l + &r }
            > "return" loose;
        arguments -> Vec<String> = loose ** ",";
    }

    #[tree]
    pub mod deep {
        pub left = left "x" | ();
        pub right = "x" right | ();
    }

    #[stack_limit(8 * 1024)]
    pub mod shallow {
        pub nested = "[" nested? "]";
    }
}

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

fn brackets(depth: usize) -> String {
    "[".repeat(depth) + &"]".repeat(depth)
}

#[test]
fn a_million_items_parse_however_the_list_is_written() {
    on_small_stack(|| {
        let list = vec!["a"; MILLION].join(",");
        for rule in
            [long::left, long::indirect, long::right, long::optional, long::ping, long::chain]
        {
            assert_eq!(rule(&list).unwrap(), MILLION);
        }
        assert_eq!(long::mixed(&vec!["! a"; MILLION].join(",")).unwrap(), MILLION);
        assert_eq!(long::right(&(list.clone() + ",")).unwrap_err().span().start, list.len() + 1);
    });
}

#[test]
fn long_tokens_and_many_comments_parse() {
    on_small_stack(|| {
        assert_eq!(long::left(&"a".repeat(MILLION)).unwrap(), 1);
        assert_eq!(long::left(&("// note\n".repeat(MILLION) + "a")).unwrap(), 1);
    });
}

#[test]
fn nesting_past_the_limit_is_an_error() {
    on_small_stack(|| {
        assert_eq!(long::nested(&brackets(500)).unwrap(), 500);
        assert_eq!(long::nested(&brackets(MILLION)).unwrap_err().kind(), ErrorKind::TooDeep);
        assert_eq!(long::chain(&"(".repeat(MILLION)).unwrap_err().kind(), ErrorKind::TooDeep);
        assert!(shallow::nested(&brackets(5)).is_ok());
        assert_eq!(shallow::nested(&brackets(2_000)).unwrap_err().kind(), ErrorKind::TooDeep);
    });
}

#[test]
fn a_million_deep_tree_is_built_printed_and_dropped() {
    on_small_stack(|| {
        let text = "x".repeat(MILLION);
        assert_eq!(
            deep::left(&text).unwrap().to_string().len(),
            MILLION * "(left  \"x\")".len() + "(left)".len()
        );
        assert_eq!(deep::right(&text).unwrap().node_count(), 2 * MILLION + 1);
    });
}

#[test]
fn a_loose_prefix_operator_does_not_cost_nesting() {
    on_small_stack(|| {
        for (open, close) in [("(", ")"), ("f[a, b + ", "]")] {
            let nested = |depth: usize| {
                large::loose(&format!("{}x{}", open.repeat(depth), close.repeat(depth)))
            };
            assert!(nested(1_000).unwrap().ends_with('x'));
            assert_eq!(nested(100_000).unwrap_err().kind(), ErrorKind::TooDeep);
        }
        assert!(large::loose(&vec!["(a)"; 100_000].join("+ return ")).is_ok());
    });
}

#[test]
fn no_nesting_overflows_a_thread_of_128_kib() {
    let thread = std::thread::Builder::new().stack_size(128 << 10);
    thread.spawn(crate::nesting::check).unwrap().join().unwrap();
}
