//! A small language of functions over numbers and strings.

leftward::grammar! {
    #[tree]
    #[views]
    #[recover]
    #[complete]
    pub mod script {
        skip r"\s+";
        #[display("a comment")]
        skip r"//[^\n]*";
        #[display("a name")]
        token NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
        #[display("a number")]
        token NUMBER = "[0-9]+";
        #[display("a string")]
        token STRING = r#""([^"\\\n]|\\["\\n])*""#;

        pub file = functions:function*;
        function = "fn" name:NAME "(" parameters:NAME ** "," ")" block;
        block = "{" statement* "}";

        statement
            = #[node(binding)] "let" name:NAME "=" expression ";"
            | "if" expression block ("else" block)?
            | "return" expression ";"
            | expression ";";

        #[display("an expression")]
        expression
            = NUMBER | STRING | variable | call | "(" expression ")"
            > expression ("*" | "/") expression
            > expression ("+" | "-") expression
            > #[nonassoc] expression ("<" | "==") expression;
        variable = NAME;
        call = callee:NAME "(" expression ** "," ")";
    }
}
