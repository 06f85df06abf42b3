leftward::grammar! {
    pub mod g {
        token ID = "[a-z]+";
        token NUM -> i64 = "[0-9]+";

        pub no_semicolon = ID
        pub next = ID;
        pub bnf ::= ID;
        pub yacc : ID;
        pub arrow -> ID "x" | ID;
        pub quotes = 'x';
        pub leading = | ID;
        pub trailing = ID | ;
        pub angles -> String = ID { String::from(<>) };
        pub lalrpop -> &'input str = <x:ID> { x };
        pub fat -> u8 = ID => 1;
        pub backwards = "x":name;
        pub in_group = (x:ID ",")*;
        pub action_in_group = (ID { 1 })*;
        pub brackets = ID ["," ID];
        pub ordered = ID / "x";
        pub tilde = ID ~ ID;
        pub unquoted = ID , ID;
        pub number = 0;
        pub glued = "("next ")";
        pub bytes = b"x";
        pub twice = ID+?;
        pub separator = ID ** ","?;
        pub middle = ID { } ID;
        pub rule peg() = ID;
        pub span = @ ID;
        pub self = ID;
        #[right] pub misplaced = ID;
        pub late = ID > late "+" late | #[right] late "-" late;
        #[inline] pub unknown = ID;
        pub space = ID _ ID EOF;
        pub last = next
    }
}

leftward::grammar! {
    pub expr = "x";
}

fn main() {}
