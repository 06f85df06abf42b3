leftward::grammar! {
    pub mod g {
        token ID = "[a-z]+";
        pub several -> u8 = ID ID;
        pub none -> u8 = "a" "b";
        pub same -> u8 = x:ID x:ID { 1 };
        pub arity = list<ID, ID> | list | ID<ID>;
        pub list<X> = X*;
        pub endless = grow<ID>;
        grow<X> = X | "(" grow<(X X)> ")";
    }

    #[forest]
    pub mod f {
        #[greedy]
        pub all = "x"+;
    }

    #[tree]
    pub mod t {
        pub typed -> u8 = "x" { 1 };
    }
}

fn main() {}
