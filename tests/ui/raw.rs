leftward::grammar! {
    pub mod g {
        skip SPACE = " ";
        skip ID = "\t";
        token ID = "[a-z]+";
        soft b, SPACE;
        pub a = !b ID &NEWLINE SPACE EOF;
        #[prefix] b = ID*<1001>;
        #[text] pub c -> u8 = ID { 0 };
        pub d = (&ID)*;
    }
}

leftward::grammar! {
    pub mod own {
        extern char;
        token "a" = 'a';
        #[raw] pub a = "a";
    }
}

fn main() {}
