leftward::grammar! {
    pub mod base { pub item = "x"; }
    pub mod dialect { import crate::base; item |= "y"; }
}

fn main() {}
