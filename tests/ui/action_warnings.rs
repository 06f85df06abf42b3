#![deny(warnings)]

leftward::grammar! {
    pub mod g {
        token ID = "[a-z]+";
        pub untyped = x:ID { x.len() };
        pub unused -> u8 = x:ID { 1 };
    }
}

fn main() {}
