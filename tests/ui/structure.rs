leftward::grammar! {
    pub mod g {
        token ID = "[a-z]+";

        pub a = b | "x";
        b = a;

        pub chain = link extras "!"? | "a";
        link = chain;
        extras = extras "b" | ();

        pub only = only;
        pub through_option = through_option? | "x";

        pub spin = extras* "x";
        pub both = (ID?) ** extras;

        pub user = endless "x";
        endless = "(" endless ")" | other;
        other = endless "y";

        pub typo = chian | Id | missing_thing;
        link = "again";
        ID = "too";
    }
}

fn main() {
    let _: Result<(), leftward::Error> = g::a("x");
}
