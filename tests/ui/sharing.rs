#[path = "parts/base.rs"]
mod parts;

leftward::grammar! {
    pub mod mistyped {
        import crate::parts::base;
        pub all = item;
    }
}

leftward::grammar! {
    pub mod faulty {
        import crate::parts::base;
        import crate::parts::open;
        pub all = item pair;
        list = "list";
        #[replace] token WORD = "w";
        other |= "x";
    }
}

leftward::grammar! {
    #[export] pub mod one { import crate::two; }
    #[export] pub mod two { import crate::one; }
    #[export] pub mod itself { import crate::itself; pub all = "x"; }
    pub mod outside { import crate::one; pub all = "x"; }
}

fn main() {}
