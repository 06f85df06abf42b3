//! Values, bindings, templates and arguments.

use std::ops::Range;

leftward::grammar! {
    pub mod shapes {
        skip r"\s+";
        token ID = "[a-z]+";
        token NUM = "[0-9]+";

        pub number -> u32 = n:NUM { n.parse()? };
        pub optional -> Option<u32> = number?;
        pub many -> Vec<u32> = "[" number* "]";
        pub separated -> Vec<u32> = (number ++ ",") ","?  { vec![] } | "!" all:number ** "," { all };
        pub pairs -> Vec<(&'input str, u32)> = (ID "=" number) ** ";";
        pub sign -> &'input str = ("+" | "-" | "not" "in" | ());
        pub lone -> &'input str = "only";
        pub reversed -> Vec<u32> = mut all:number+ { all.reverse(); all };
        pub empty -> u8 = { 7 } | "x" _:number () { 8 };
        pub spanned -> (Range<usize>, Range<usize>) = "<" inner:inner all:@ ID? { (inner, all) };
        inner -> Range<usize> = at:@ ID? NUM ID? ";" "."? { at };
        pub early -> u32 = n:number { if n == 0 { return Err("zero".into()); } n };

        comma<X> -> Vec<X> = X ** ",";
        between<Open, X, Close> -> X = Open X Close;
        fold<X, Op> -> Vec<X> = x:X { Vec::<X>::from([x]) }
            | mut all:fold<X, Op> Op x:X { all.push(x); all };
        pub matrix -> Vec<Vec<u32>> = comma<between<"(", comma<number>, ")">>;
        pub path -> Vec<&'input str> = fold<ID, "/">;
    }
}

#[test]
fn symbols_have_the_documented_values() {
    assert_eq!(shapes::optional("").unwrap(), None);
    assert_eq!(shapes::optional(" 4 ").unwrap(), Some(4));
    assert_eq!(shapes::many("[1 2 3]").unwrap(), [1, 2, 3]);
    assert_eq!(shapes::many("[]").unwrap(), []);
    assert_eq!(shapes::separated("! 1, 2").unwrap(), [1, 2]);
    assert_eq!(shapes::separated("1, 2,").unwrap(), []);
    assert_eq!(shapes::pairs("a = 1; b = 2").unwrap(), [("a", 1), ("b", 2)]);
    assert_eq!(shapes::sign(" not  in ").unwrap(), "not  in");
    assert_eq!(shapes::sign("-").unwrap(), "-");
    assert_eq!(shapes::sign("").unwrap(), "");
    assert_eq!(shapes::lone("only").unwrap(), "only");
    assert_eq!(shapes::reversed("1 2 3").unwrap(), [3, 2, 1]);
    assert_eq!((shapes::empty("").unwrap(), shapes::empty("x 1").unwrap()), (7, 8));
}

#[test]
fn a_span_leaves_out_skipped_text_at_its_ends() {
    assert_eq!(shapes::spanned(" <  12 ;  ").unwrap(), (4..8, 1..8));
    assert_eq!(shapes::spanned("< a 1 b ; . c ").unwrap(), (2..11, 0..13));
}

#[test]
fn return_takes_a_result() {
    assert_eq!(shapes::early("3").unwrap(), 3);
    assert_eq!(shapes::early(" 0").unwrap_err().to_string(), "line 1, column 2: zero");
}

#[test]
fn templates_nest_and_recur() {
    assert_eq!(shapes::matrix("(1, 2), (), (3)").unwrap(), [vec![1, 2], vec![], vec![3]]);
    assert_eq!(shapes::path("a/b/c").unwrap(), ["a", "b", "c"]);
}

pub trait Builder {
    type Value;
    fn leaf(&mut self, text: &str) -> Self::Value;
    fn join(&mut self, left: Self::Value, right: Self::Value) -> Self::Value;
}

#[derive(Debug, PartialEq)]
pub enum Pair<'a, 'input> {
    Leaf(&'input str),
    Both(&'a Pair<'a, 'input>, &'a Pair<'a, 'input>),
}

leftward::grammar! {
    pub mod built<B, const SCALE: usize>(builder: &mut B, offset: usize) where B: Builder {
        token ID = "[a-z]+";
        pub sum -> B::Value = x:ID { builder.leaf(x) } > #[right] l:sum "+" r:sum { builder.join(l, r) };
        pub size -> usize = offset:ID { offset.len() * SCALE } | "?" { offset };
    }

    pub mod owned(mut seen: Vec<usize>, label: String) {
        token ID = "[a-z]";
        pub all -> String = letter* { format!("{label}{seen:?}") };
        letter = at:@ ID { seen.push(u8::try_from(at.start)?.into()); };
    }

    pub mod allocated<'a>(arena: &'a typed_arena::Arena<Pair<'a, 'input>>) {
        token ID = "[a-z]+";
        pub pair -> &'a Pair<'a, 'input> = x:ID { arena.alloc(Pair::Leaf(x)) }
            > l:pair "." r:pair { arena.alloc(Pair::Both(l, r)) };
    }
}

#[test]
fn actions_see_generics_and_arguments() {
    struct Log(Vec<String>);
    impl Builder for Log {
        type Value = usize;
        fn leaf(&mut self, text: &str) -> usize {
            self.0.push(text.to_owned());
            self.0.len() - 1
        }
        fn join(&mut self, left: usize, right: usize) -> usize {
            self.leaf(&format!("{left}+{right}"))
        }
    }
    let mut log = Log(Vec::new());
    assert_eq!(built::sum::<_, 1>("a+b+c", &mut log, 0).unwrap(), 4);
    assert_eq!(log.0, ["a", "b", "c", "1+2", "0+3"]);
    assert_eq!(built::size::<_, 10>("abc", &mut log, 5).unwrap(), 30);
    assert_eq!(built::size::<_, 10>("?", &mut log, 5).unwrap(), 5);

    assert_eq!(owned::all("ab", vec![7], "at ".to_owned()).unwrap(), "at [7, 0, 1]");

    let arena = typed_arena::Arena::new();
    assert_eq!(
        allocated::pair("a.b", &arena).unwrap(),
        &Pair::Both(&Pair::Leaf("a"), &Pair::Leaf("b"))
    );
}

leftward::grammar! {
    #[allow(ambiguous)]
    pub mod recursive {
        skip " ";
        token NUM = "[0-9]+";
        pub indirect -> i64 = difference | number;
        difference -> i64 = l:indirect "-" r:number { l - r };
        number -> i64 = n:NUM { n.parse()? };

        pub hidden -> String = t:tag u:"#"? inner:hidden "!" { format!("[{t}{}{inner}]", u.unwrap_or("_")) }
            | n:NUM { n.to_owned() };
        pub lengths -> Vec<Vec<i64>> = all:number* "." { vec![all] } | "," lengths
            | "[" n:number mut rest:lengths { rest.push(vec![n]); rest };
        tag -> char = "@" { '@' } | { '.' };
    }
}

#[test]
fn values_are_those_of_the_grammar_as_written() {
    assert_eq!(recursive::lengths("[ 1 2 3 4 .").unwrap(), [vec![2, 3, 4], vec![1]]);
    assert_eq!(recursive::indirect("1 - 2 - 3").unwrap(), -4);
    assert_eq!(recursive::hidden("1 ! !").unwrap(), "[._[._1]]");
    assert_eq!(recursive::hidden("@ # # 1 ! !").unwrap(), "[@#[.#1]]");
}

macro_rules! with_fragments {
    ($sum:expr, $join:expr, $ty:ty, $setup:stmt, $some:pat) => {
        leftward::grammar! {
            pub mod fragments {
                pub value -> $ty = "a" {
                    $setup
                    let found = matches!(Some(1), $some);
                    <$ty>::from([2 * $sum, $join(1, 2), i32::from(found)])
                };
            }
        }
    };
}

with_fragments!(3 + 1, |a: i32, b: i32| a + b, Vec<i32>, let _ = 1 + 1, Some(0 | 1) | None);

#[test]
fn an_expression_from_macro_rules_keeps_its_grouping() {
    assert_eq!(fragments::value("a").unwrap(), [8, 3, 1]);
}
