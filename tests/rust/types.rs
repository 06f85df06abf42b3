//! Types and lifetimes.

pub struct Word<'i>(&'i str);

type Kept<'a, 'i> = &'a Word<'i>;

type Both<'a, 'b> = (&'a str, &'b str);

pub struct Held<'a, 'i>(&'a Word<'i>);

fn keep<'a, 'i>(text: &'i str) -> Kept<'a, 'i> {
    Box::leak(Box::new(Word(text)))
}

leftward::grammar! {
    mod aliased<'a>(mark: &'a u8) {
        token ID = "[a-z]+";
        pub count -> usize = words:(word ++ ",") { words.iter().map(|word| word.0.len()).sum() };
        pub nested -> usize = held:held { held.0.0.len() };
        pub kept -> Kept<'a, 'input> = word;
        pub marked -> (&'a u8, Kept<'a, 'input>) = mark:marker word:word { (mark, word) };
        marker -> &'a u8 = "?" { mark } | "(" marker ")";
        word -> Kept<'a, 'input> = id:ID { keep(id) };
        held -> Held<'a, 'input> = word:word { Held(word) } | "(" held ")" | "-" word "," held:held { held };
    }

    mod alike<'a, 'ab>(long: &'a str, short: &'ab str) {
        pub pair -> (&'ab str, &'input str) = x:"x" { (short, x) };
        pub beside -> (&'a str, &'input str) = x:"x" { (long, x) };
        pub both -> Both<'a, 'input> = x:"x" { (long, x) } | "(" both ")";
        pub other -> &'a str = "y" { long } | "(" other ")";
    }

    mod plain {
        token ID = "[a-z]+";
        pub elided -> (&str, Word<'_>) = a:ID "," b:ID { (a, Word(b)) };
        pub function -> fn(&str) -> &str = "f" { str::trim };
        pub boxed -> Box<dyn Fn(&str) -> usize + '_> = x:ID { Box::new(move |y| x.len() + y.len()) };
        pub array -> [u8; if cfg!(test) { 2 } else { 3 }] = "!" { [1, 2] };
    }
}

#[test]
fn a_borrowed_type_may_stand_behind_an_alias() {
    assert_eq!(aliased::count("ab,c", &0), Ok(3));
    assert_eq!(aliased::nested("(-a,(bc))", &0), Ok(2));
    assert_eq!(aliased::marked("(?)ab", &7).unwrap().0, &7);
    assert_eq!(aliased::kept("ab", &0).unwrap().0, "ab");
}

#[test]
fn a_value_that_does_not_borrow_the_input_outlives_it() {
    let long: &'static str = alike::other(&String::from("y"), "kept", "").unwrap();
    assert_eq!(long, "kept");
    assert_eq!(alike::both("(x)", "l", ""), Ok(("l", "x")));
    assert_eq!(alike::pair("x", "", "s"), Ok(("s", "x")));
    assert_eq!(alike::beside("x", "l", ""), Ok(("l", "x")));
}

#[test]
fn a_type_is_any_that_rust_has() {
    let (a, Word(b)) = plain::elided("a,b").unwrap();
    assert_eq!((a, b), ("a", "b"));
    assert_eq!(plain::function("f").unwrap()(" x "), "x");
    assert_eq!(plain::boxed("ab").unwrap()("c"), 3);
    assert_eq!(plain::array("!"), Ok([1, 2]));
}
