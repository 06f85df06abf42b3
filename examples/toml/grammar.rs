//! TOML 1.1, with the rules of its ABNF. There is no lexer to speak of: every token is one
//! character of a class, or a literal, and the parser chooses which to look for.
//!
//! Rules that only name a character or a class are written as that literal or token.

use std::borrow::Cow;

use super::document::{Document, Key, Pair, inline_table};
use super::scalars;
use super::value::{Array, Date, DateTime, Offset, Time, Value};

leftward::grammar! {
    // In the ABNF, blanks before a closing bracket may belong to either of two rules.
    #[raw]
    #[allow(ambiguous)]
    pub mod toml(document: &mut Document<'input>) {
        #[display("a space")]
        token WSCHAR = r"[ \t]";
        #[display("a printable character")]
        token NON_EOL = r"[^\x00-\x08\x0a-\x1f\x7f]";
        #[display("a printable character")]
        token BASIC_UNESCAPED = r#"[^\x00-\x08\x0a-\x1f\x7f"\\]"#;
        #[display("a printable character")]
        token LITERAL_CHAR = r"[^\x00-\x08\x0a-\x1f\x7f']";
        #[display("a letter")]
        token ALPHA = "[A-Za-z]";
        #[display("a digit")]
        token DIGIT = "[0-9]";
        #[display("a digit")]
        token DIGIT1_9 = "[1-9]";
        #[display("an octal digit")]
        token DIGIT0_7 = "[0-7]";
        #[display("a binary digit")]
        token DIGIT0_1 = "[01]";
        #[display("a hexadecimal digit")]
        token HEXDIG = "[0-9A-Fa-f]";

        // Overall structure

        pub toml = expression (newline expression)*;
        expression = ws comment? | ws entry ws comment? | ws table ws comment?;
        entry = pair:keyval { document.insert(pair)? };
        ws = WSCHAR*;
        newline = "\n" | "\r\n";
        comment = "#" NON_EOL*;

        // Keys and values

        keyval -> Pair<'input> = key:key keyval_sep value:val { Pair { key, value } };
        key -> Key<'input> = name:simple_key { Key::new(name) } | dotted_key;
        val -> Value<'input>
            = text:string { Value::String(text) }
            | boolean | array | inline_table
            | moment:date_time { Value::DateTime(moment) }
            | text:float { Value::Float(scalars::float(text)?) }
            | text:integer { Value::Integer(scalars::integer(text)?) };

        simple_key -> Cow<'input, str> = quoted_key | name:unquoted_key { name.into() };
        #[text] unquoted_key = (ALPHA | DIGIT | "-" | "_")+;
        quoted_key -> Cow<'input, str> = basic | literal;
        dotted_key -> Key<'input>
            = first:simple_key rest:(dot_sep simple_key)+ {
                Key::dotted(first, rest.into_iter().map(|((), name)| name))?
            };
        dot_sep = ws "." ws;
        keyval_sep = ws "=" ws;

        // Strings

        string -> Cow<'input, str>
            = text:ml_basic_string { scalars::unescape(scalars::multiline_body(text))? }
            | basic
            | text:ml_literal_string { scalars::multiline_body(text).into() }
            | literal;
        basic -> Cow<'input, str> = text:basic_string { scalars::unescape(scalars::body(text))? };
        literal -> Cow<'input, str> = text:literal_string { scalars::body(text).into() };

        #[text] basic_string = "\"" basic_char* "\"";
        basic_char = BASIC_UNESCAPED | escaped;
        escaped = "\\" escape_seq_char;
        escape_seq_char
            = "\"" | "\\" | "b" | "e" | "f" | "n" | "r" | "t"
            | "x" HEXDIG*<2> | "u" HEXDIG*<4> | "U" HEXDIG*<8>;

        #[text] ml_basic_string = "\"\"\"" newline? ml_basic_body "\"\"\"";
        ml_basic_body = mlb_content* (mlb_quotes mlb_content+)* mlb_quotes?;
        mlb_content = basic_char | newline | mlb_escaped_nl;
        mlb_quotes = "\""*<1,2>;
        mlb_escaped_nl = "\\" ws newline (WSCHAR | newline)*;

        #[text] literal_string = "'" LITERAL_CHAR* "'";

        #[text] ml_literal_string = "'''" newline? ml_literal_body "'''";
        ml_literal_body = mll_content* (mll_quotes mll_content+)* mll_quotes?;
        mll_content = LITERAL_CHAR | newline;
        mll_quotes = "'"*<1,2>;

        // Numbers and booleans

        #[text] integer = dec_int | hex_int | oct_int | bin_int;
        dec_int = ("-" | "+")? unsigned_dec_int;
        unsigned_dec_int = DIGIT | DIGIT1_9 (DIGIT | "_" DIGIT)+;
        hex_int = "0x" HEXDIG (HEXDIG | "_" HEXDIG)*;
        oct_int = "0o" DIGIT0_7 (DIGIT0_7 | "_" DIGIT0_7)*;
        bin_int = "0b" DIGIT0_1 (DIGIT0_1 | "_" DIGIT0_1)*;

        #[text] float = float_int_part (exp | frac exp?) | special_float;
        float_int_part = dec_int;
        frac = "." zero_prefixable_int;
        zero_prefixable_int = DIGIT (DIGIT | "_" DIGIT)*;
        exp = ("e" | "E") float_exp_part;
        float_exp_part = ("-" | "+")? zero_prefixable_int;
        special_float = ("-" | "+")? ("inf" | "nan");

        boolean -> Value<'input> = "true" { Value::Boolean(true) } | "false" { Value::Boolean(false) };

        // Dates and times

        date_time -> DateTime<'input> = offset_date_time | local_date_time | local_date | local_time;
        #[text] date_fullyear = DIGIT*<4>;
        #[text] date_month = DIGIT*<2>;
        #[text] date_mday = DIGIT*<2>;
        time_delim = "T" | "t" | " ";
        #[text] time_hour = DIGIT*<2>;
        #[text] time_minute = DIGIT*<2>;
        #[text] time_second = DIGIT*<2>;
        #[text] time_secfrac = "." DIGIT+;
        time_numoffset -> Offset
            = sign:("+" | "-") hour:time_hour ":" minute:time_minute {
                Offset::new(sign == "-", hour.parse()?, minute.parse()?)?
            };
        time_offset -> Offset = ("Z" | "z") { Offset::UTC } | time_numoffset;
        partial_time -> Time<'input>
            = hour:time_hour ":" minute:time_minute rest:(":" time_second time_secfrac?)? {
                let (second, fraction) = rest.unwrap_or(("0", None));
                Time::new(hour.parse()?, minute.parse()?, second.parse()?, fraction.unwrap_or(""))?
            };
        full_date -> Date
            = year:date_fullyear "-" month:date_month "-" day:date_mday {
                Date::new(year.parse()?, month.parse()?, day.parse()?)?
            };
        full_time -> (Time<'input>, Offset) = time:partial_time offset:time_offset { (time, offset) };
        offset_date_time -> DateTime<'input>
            = date:full_date time_delim time:full_time { DateTime::Offset(date, time.0, time.1) };
        local_date_time -> DateTime<'input>
            = date:full_date time_delim time:partial_time { DateTime::Local(date, time) };
        local_date -> DateTime<'input> = date:full_date { DateTime::Date(date) };
        local_time -> DateTime<'input> = time:partial_time { DateTime::Time(time) };

        // Arrays and tables. The ABNF's lists recur on the right, so they are built backwards.

        array -> Value<'input>
            = "[" backwards:array_values? ws_comment_newline "]" {
                let mut items = backwards.unwrap_or_default();
                items.reverse();
                Value::Array(Array::new(items)?)
            };
        array_values -> Vec<Value<'input>>
            = ws_comment_newline item:val ws_comment_newline "," mut rest:array_values {
                rest.push(item);
                rest
            }
            | ws_comment_newline item:val ws_comment_newline ","? { vec![item] };
        ws_comment_newline = (WSCHAR | comment? newline)*;

        table = std_table | array_table;
        std_table = "[" ws key:key ws "]" { document.open_table(key)? };
        array_table = "[[" ws key:key ws "]]" { document.open_array_table(key)? };

        inline_table -> Value<'input>
            = "{" backwards:inline_table_keyvals? ws_comment_newline "}" {
                Value::Table(inline_table(backwards.into_iter().flatten().rev())?)
            };
        inline_table_keyvals -> Vec<Pair<'input>>
            = ws_comment_newline pair:keyval ws_comment_newline "," mut rest:inline_table_keyvals {
                rest.push(pair);
                rest
            }
            | ws_comment_newline pair:keyval ws_comment_newline ","? { vec![pair] };
    }
}

/// The root table of a document.
pub fn parse(source: &str) -> Result<super::value::Table<'_>, leftward::Error> {
    let mut document = Document::default();
    toml::toml(source, &mut document)?;
    Ok(document.finish())
}
