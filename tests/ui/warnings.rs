#![deny(warnings)]

leftward::grammar! {
    pub mod g {
        token ID = "[a-z]+";
        token IF = "if";
        pub calc = calc "-" calc | ID | IF;
        pub step = "when" step | "when" step "else" step | ID;
        #[deny(ambiguous)]
        pub runs = "a"* "a"*;
        #[allow(ambiguous)]
        pub quiet = quiet quiet | ID;
        forgotten = ID;
        #[allow(unused)]
        kept = ID;
    }
}

fn main() {}
