leftward::grammar! {
    pub mod g {
        skip r"\s*";
        token OPEN = "(";
        token RANGE = "[z-a]";
        token LAZY = r"/\*(?&LAZY)?\*/";
        token START = "^a";
        token LINE = "#.*$";
        token WORD = r"if\b";
        token HUGE = "(a{1000}){1000}";
        soft WORD;
        pub a = OPEN RANGE LAZY START LINE WORD HUGE "";
    }
}

leftward::grammar! {
    pub mod states {
        token ID = "[a-z]+";
        token MEMORY = "[01]*1[01]{30}";
        pub a = ID MEMORY;
    }
}

leftward::grammar! {
    pub mod own {
        extern char;
        token NUM -> u32 = '0'..='9';
        pub a = NUM "+";
    }
}

fn main() {}
