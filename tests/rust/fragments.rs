//! What `macro_rules!` puts into a grammar keeps its meaning, its grouping and its hygiene.

type Same<T> = T;

/// Doubles `$e` in each place where a grammar holds an expression.
macro_rules! doubled {
    ($name:ident, $e:expr) => {
        mod $name {
            use super::*;

            leftward::grammar! {
                #[stack_limit(8192 * $e)]
                pub mod text {
                    token RUN = "r" => |_, _| Some(2 * $e);
                    pub action -> Same<usize> = "x" { 2 * $e };
                    pub array -> [u8; 2 * $e] = "x" { [0; 8] };
                    pub callback -> usize = run:RUN { run.len() - 1 };
                    pub template -> usize = after<action> | "-" before<action>;
                    after<X> -> X = X { let doubled: X = 2 * $e; doubled };
                    before<X> -> X = X { let _: X = 0; $e * 2 };
                }

                pub mod own {
                    extern usize;
                    token EIGHT -> usize = n if *n == 2 * $e => $e * 2;
                    pub value -> usize = EIGHT;
                }
            }

            #[cfg(test)]
            leftward::grammar! {
                #[cfg(test)]
                pub mod configured { pub action -> usize = "x" { 2 * $e }; }
            }

            #[test]
            fn is_eight_everywhere() {
                let found = [
                    text::action("x"),
                    text::array("x").map(|array| array.len()),
                    text::callback("r12345678"),
                    text::template("x"),
                    text::template("-x"),
                    own::value("8", [(8, 0..1)]),
                    configured::action("x"),
                ];
                assert_eq!(found.map(Result::unwrap), [8; 7]);
            }
        }
    };
}

doubled!(sum, 3 + 1);
doubled!(block, const { 3 } + 1);
doubled!(cast, 1 + 3u8 as Same<usize>);
doubled!(choice, 1 + if cfg!(test) { 3 } else { 0 });

pub struct Point {
    x: i8,
}

macro_rules! every_kind {
    ($(#[$meta:meta])* $vis:vis $name:ident<$life:lifetime>, $word:literal, $number:literal, $e:expr,
        $block:block, $item:item, $stmt:stmt, $pat:pat, $path:path, $ty:ty) => {
        leftward::grammar! {
            $vis mod $name<$life>(label: &$life $ty) {
                $(#[$meta])*
                token ID = "[a-z]+";
                $vis spelt -> [&'static str; 2] = $word { [concat!("n", $number), stringify!($e)] };
                $vis block -> i8 = ID $block;
                $vis statements -> i8 = with<block>;
                with<X> -> X = x:X { let mut x: X = x; $stmt; $item *(&mut x) += $number.abs(); x + unsafe { one() } };
                $vis patterns -> i8 = $pat:pair $path { x }:point { x };
                $vis borrowed -> &$life $ty = "?" { label };
                pair -> (u8, u8) = "(" { (1, 2) };
                point -> $path = ")" { $path { x: 5 } };
            }
        }
    };
}

every_kind!(
    #[display("a name")]
    pub(crate) kinds<'a>, "!", -1i8, a.b, { 7 }, unsafe fn one() -> i8 { 1 }, let _unused = 1 + 1,
    (_, 0..), self::Point, dyn std::fmt::Debug + Sync
);

#[test]
fn every_kind_of_fragment_can_be_used() {
    assert_eq!(kinds::spelt("!", &0), Ok(["n-1", "a.b"]));
    assert_eq!(kinds::block("x", &0), Ok(7));
    assert_eq!(kinds::block("", &0).unwrap_err().expected().collect::<Vec<_>>(), ["a name"]);
    assert_eq!(kinds::statements("x", &0), Ok(9));
    assert_eq!(kinds::patterns("()", &0), Ok(5));
    assert_eq!(format!("{:?}", kinds::borrowed("?", &3).unwrap()), "3");
}

macro_rules! named_alike {
    ($borrowed:ident, $owned:ident, $binding:ident) => {
        leftward::grammar! {
            mod hygiene($borrowed: &usize, $owned: usize) {
                pub all -> [usize; 5] = n:"x" m:"yy" $binding:"zzz" {
                    [n.len(), m.len(), $binding.len(), *$borrowed, $owned]
                };
            }
        }
    };
}

macro_rules! forward {
    ($borrowed:ident, $owned:ident) => {
        named_alike!($borrowed, $owned, n);
    };
}

forward!(n, m);

#[test]
fn names_from_different_macros_are_different_names() {
    assert_eq!(hygiene::all("xyyzzz", &4, 5), Ok([1, 2, 3, 4, 5]));
}

macro_rules! with_statements {
    ($declare:stmt, $change:stmt, $name:ident) => {
        leftward::grammar! {
            mod statements {
                pub value -> i32 = counted<"x">;
                counted<X> -> i32 = x:X { $declare $change let text: X = x; $name + i32::from(text == "x") };
            }
        }
    };
}

with_statements!(let mut n = 1, n *= 5, n);

#[test]
fn a_statement_needs_no_semicolon_in_the_action_of_a_template() {
    assert_eq!(statements::value("x"), Ok(6));
}
