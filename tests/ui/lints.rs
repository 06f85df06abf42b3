#![deny(warnings)]

leftward::grammar! {
    pub mod g {
        skip r"\s+";
        token ID = "[a-z]+";
        pub lines = ID ++ "\n";
        pub number = r"[0-9]+";
        pub names = "(" { ID };
        #[nonsense]
        soft "(";
        #[warn(fallback)]
        pub mirror = "<" mirror "<" | ();
    }
}

fn main() {}
