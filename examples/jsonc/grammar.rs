//! JSON with comments and trailing commas, as editors use it for their settings.

leftward::grammar! {
    #[tree]
    #[recover]
    pub mod jsonc {
        skip r"[ \t\r\n]+";
        skip LINE_COMMENT = r"//[^\r\n]*";
        #[display("a comment")]
        skip BLOCK_COMMENT = r"/\*([^*]|\*+[^*/])*\*+/";
        #[display("a number")]
        token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";
        #[display("a string")]
        token STRING = r#""([^"\\\x00-\x1f]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;

        pub document = value?;
        #[display("a value")]
        value = STRING | NUMBER | "true" | "false" | "null" | array | object;
        array = "[" (value ++ "," ","?)? "]";
        object = "{" (member ++ "," ","?)? "}";
        member = STRING ":" value;
    }
}
