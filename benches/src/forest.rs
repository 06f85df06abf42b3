//! How the time to build a forest grows, on the most and the least ambiguous grammars.

use leftward::{Error, Forest};

use crate::growth::{arithmetic, print_header, print_line};
use crate::measure::{medians, trial};
use crate::{Report, Result};

leftward::grammar! {
    #[forest]
    mod catalan {
        pub left = left left "x" | ();
        pub right = "x" right right | ();
        pub indirect = indirect marked | ();
        marked = indirect "x";
    }
}

leftward::grammar! {
    #[forest]
    mod calc {
        skip r"[ \t\r\n]+";
        token NUM = r"[0-9]+";

        pub sum = sum ("+" | "-") product | product;
        product = product ("*" | "/") factor | factor;
        factor = NUM | "(" sum ")" | "-" factor;
    }
}

leftward::grammar! {
    #[forest]
    mod json {
        skip r"[ \t\r\n]+";
        token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
        token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

        pub value
            = "null" | "true" | "false" | NUMBER | STRING | "[" items? "]" | "{" members? "}";
        items = value | items "," value;
        members = member | members "," member;
        member = STRING ":" value;
    }
}

type Parse = fn(&str) -> std::result::Result<Forest<catalan::Rule>, Error>;

/// The Catalan number, or `None` past `u128`, as `Forest::count` gives it.
fn catalan_number(n: usize) -> Option<u128> {
    let mut numbers = vec![1_u128];
    for _ in 0..n {
        let mut pairs = numbers.iter().zip(numbers.iter().rev());
        let next = pairs.try_fold(0, |sum, (a, b)| a.checked_mul(*b)?.checked_add(sum))?;
        numbers.push(next);
    }
    numbers.pop()
}

pub fn cubic(report: &mut Report) -> Result {
    println!("Sizes are tokens. The exponent should be at most 3.\n");
    print_header();
    let inputs = [50, 100, 200, 400].map(|tokens| (tokens, "x".repeat(tokens)));
    let rounds = report.rounds.min(5);
    let parsers: [(_, Parse); 3] = [
        ("s = s s x, or empty", |text| catalan::left(text)),
        ("s = x s s, or empty", |text| catalan::right(text)),
        ("s = s a, or empty; a = s x", |text| catalan::indirect(text)),
    ];
    for (title, parse) in parsers {
        print_line(title, &inputs, rounds, |text| {
            let expected = catalan_number(text.len());
            trial(text, parse, move |forest| forest.as_ref().is_ok_and(|f| f.count() == expected))
        })?;
    }
    Ok(())
}

pub fn linear(report: &mut Report) -> Result {
    println!("Sizes are bytes. The exponent should be 1.\n");
    print_header();
    let inputs =
        |make: fn(usize) -> String| [20_000, 200_000, 1_000_000, 2_000_000].map(|n| (n, make(n)));
    print_line("arithmetic", &inputs(arithmetic), report.rounds, |text| {
        trial(text, calc::sum, |forest| forest.as_ref().is_ok_and(|f| f.count() == Some(1)))
    })?;
    print_line("JSON", &inputs(crate::json::records), report.rounds, |text| {
        trial(text, json::value, |forest| forest.as_ref().is_ok_and(|f| f.count() == Some(1)))
    })
}

pub fn first_tree(report: &mut Report) -> Result {
    let input = "x".repeat(48);
    let first = |text: &str| Some(catalan::left(text).ok()?.trees().next()?.root().span());
    let trial = trial(&*input, first, |span| *span == Some(0..48));
    let seconds = medians(&[("first tree".into(), trial)], report.rounds)?[0];
    println!("Parsing 48 tokens and taking the first of 1.3e26 trees: {:.2} ms", seconds * 1e3);
    Ok(())
}
