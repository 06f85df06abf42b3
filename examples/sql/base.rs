//! Standard SQL's `SELECT`, for dialects to build on. It has no `pub` rule, and so no parser of its own.

leftward::grammar! {
    #[export]
    pub mod standard {
        skip r"\s+";
        skip r"--[^\r\n]*";
        skip r"/\*([^*]|\*+[^*/])*\*+/";
        #[display("a name")]
        token NAME = r#"[A-Za-z_][A-Za-z0-9_]*|"([^"]|"")+""#;
        #[display("a number")]
        token NUMBER = r"[0-9]+(\.[0-9]+)?";
        #[display("a string")]
        token STRING = r"'([^']|'')*'";

        // These are also names: `left(first, 1)` calls a function on a column.
        soft "first", "last", "left", "nulls", "offset", "right";

        select
            = "select" "distinct"? output ++ ","
              ("from" table ++ ",")?
              ("where" condition)?
              ("group" "by" value ++ "," ("having" condition)?)?
              ("order" "by" ordering ++ ",")?
              limit?;
        limit = ("offset" NUMBER "rows")? "fetch" "first" NUMBER "rows" "only";

        output = "*" | NAME "." "*" | condition alias?;
        alias = "as"? NAME;
        ordering = value ("asc" | "desc")? ("nulls" ("first" | "last"))?;

        table = source | join;
        // In `a left join b`, `left` could also be an alias of `a`. The keyword wins.
        #[allow(ambiguous)]
        join
            = table ("inner" | side "outer"?)? "join" source "on" condition
            | table "cross" "join" source;
        side = "left" | "right" | "full";
        source = path alias? | "(" select ")" alias | "(" join ")";

        condition
            = predicate
            > "not" condition
            > condition "and" condition
            > condition "or" condition;

        // The bounds of `between` are values, so its `and` cannot be the logical one.
        predicate
            = value
            | value ("=" | "<>" | "!=" | "<" | "<=" | ">" | ">=") value
            | value "not"? "between" value "and" value
            | value "not"? "like" value
            | value "not"? "in" "(" (select | value ++ ",") ")"
            | value "is" "not"? "null"
            | "exists" "(" select ")";

        value
            = NUMBER | STRING | "null" | "true" | "false" | path | call | parenthesized
            > "-" value
            > value ("*" | "/" | "%") value
            > value ("+" | "-") value
            > value "||" value;

        parenthesized = "(" (select | condition) ")";
        call = NAME "(" ("*" | "distinct"? condition ++ ",")? ")";
        path = NAME | path "." NAME;
    }
}
