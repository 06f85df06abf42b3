//! Grammars in hostile surroundings. `.ci/consumer` builds this as a crate outside the checkout,
//! without `std`, in each edition, with leftward renamed to `renamed`.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unused_qualifications, unreachable_pub, unused_results)]
#![deny(clippy::pedantic)]

extern crate alloc;

/// Not the prelude's.
pub struct Result;
/// Not the prelude's.
pub struct Option;
/// Not the prelude's.
pub struct Vec;
/// Not the prelude's.
pub struct Box;
/// Not the prelude's.
pub struct Ok;
/// Not the prelude's.
pub struct Err;
/// Not the prelude's.
pub struct Some;
/// Not the prelude's.
pub struct None;
/// Not the runtime's.
pub struct Parser;
/// Not the runtime's.
pub struct Error;

fn rest_of_line(_: &str, rest: &str) -> core::option::Option<usize> {
    rest.find('\n')
}

renamed::grammar! {
    /// Every kind of generated code. A fence in a grammar stays text.
    #[leftward(crate = renamed)]
    #[allow(ambiguous)]
    #[recover]
    pub mod calc(p: i64, tokens: &mut usize) {
        use alloc::string::String;

        skip r"\s+";
        skip "```" => rest_of_line;
        token NUM = "[0-9]+";
        token ID = r"\p{XID_Start}+";
        soft "len";

        pub expr -> i64
            = input:NUM { *tokens += 1; input.parse()? }
            | "len" pos:ID+ at:@ { i64::try_from(pos.len() + at.len())? }
            | "(" value:expr ++ "," ")" { value.iter().sum() }
            | ID { p }
            | #[error] { 0 }
            > #[right] text:expr "^" start:expr { text.pow(start.try_into()?) }
            > result:expr "-" end:expr { result - end }
            > "(" ID ** "," ")" "=>" body:expr { body };
        pub type -> String = tag inner:type "!" { inner + "!" } | x:ID { x.into() };
        tag = "@" | { *tokens += 1; };
        pub Never -> u8 = "never" { unreachable!() };
        #[allow(unused)]
        spare -> u8 = "spare" { 1 };
    }
}

macro_rules! list_of {
    ($(#[$mode:meta])* $name:ident, $item:literal, $rule:ident) => {
        renamed::grammar! {
            $(#[$mode])*
            #[leftward(crate = ::renamed)]
            pub mod $name {
                pub $rule = $rule "," $item | $item | "(" fn ")";
                fn = $rule?;
            }
        }
    };
}

list_of!(plain, "a", list);
list_of!(
    #[tree]
    #[recover]
    trees,
    "b",
    list
);
list_of!(
    #[forest]
    forests,
    "c",
    list
);

macro_rules! counter {
    ($ty:ty, $binding:ident, $action:block) => {
        renamed::grammar! {
            #[leftward(crate = renamed)]
            #[recover]
            pub mod counter {
                extern char;
                token DIGIT -> $ty = digit @ '0'..='9' => <$ty>::from(digit);
                token "+" = '+';
                pub count -> $ty = DIGIT | $binding:count "+" $action;
            }
        }
    };
}

counter!(u32, before, { before + 1 });

/// What an exported action calls.
#[must_use]
pub fn length_of(word: &str) -> usize {
    word.len()
}

mod private {
    renamed::grammar! {
        #[leftward(crate = renamed)]
        #[export]
        pub(crate) mod words {
            skip " +";
            token WORD = "[a-z]+";
            length -> usize = word:WORD { crate::length_of(word) };
        }
    }
}

renamed::grammar! {
    /// `tests/import.rs` imports this, and with it a module that it cannot name.
    #[leftward(crate = renamed)]
    #[export]
    pub mod lengths {
        import crate::private::words;
        pub total -> usize = length | sum:total "+" more:length { sum + more };
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    #[test]
    fn the_parsers_run() {
        let mut count = 0;
        assert_eq!(super::calc::expr("9 - 2 ^ 2 - (x, 1) ``` note\n", 3, &mut count).unwrap(), 1);
        assert_eq!(count, 4);
        assert_eq!(super::calc::r#type("@ é !", 0, &mut count).unwrap(), "é!");
        assert_eq!(super::calc::recover::expr("(7 - , 1", 3, &mut count).value, Some(8));
        assert_eq!(super::trees::recover::list("(b").errors.len(), 1);
        assert!(super::plain::list("a,a").is_ok());
        assert_eq!(super::trees::list("()").unwrap().to_string(), r#"(list "(" (fn) ")")"#);
        assert_eq!(super::forests::list("c,c").unwrap().count(), Some(1));
        assert_eq!(super::counter::count("0+", [('0', 0..1), ('+', 1..2)]).unwrap(), 49);
    }
}
