//! pest, with one pair for each value and key.

use pest::Parser;
use pest::iterators::Pair;

use super::value::Value;

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    whole  = _{ SOI ~ value ~ !ANY }
    value  = _{ ws ~ (string | number | array | object | null | yes | no) ~ ws }
    array  =  { "[" ~ (value ~ ("," ~ value)* | ws) ~ "]" }
    object =  { "{" ~ (member ~ ("," ~ member)* | ws) ~ "}" }
    member = _{ ws ~ string ~ ws ~ ":" ~ value }
    string = @{ "\"" ~ (plain | escape)* ~ "\"" }
    plain  = _{ '\u{5d}'..'\u{10ffff}' | '\u{23}'..'\u{5b}' | '\u{20}'..'\u{21}' }
    escape = _{ "\\" ~ ("\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4}) }
    number = @{ "-"? ~ ("0" | digits) ~ ("." ~ digits)? ~ (^"e" ~ ("+" | "-")? ~ digits)? }
    digits = _{ ASCII_DIGIT+ }
    null   =  { "null" }
    yes    =  { "true" }
    no     =  { "false" }
    ws     = _{ (" " | "\n" | "\t" | "\r")* }
"#]
struct Json;

pub fn parse(input: &str) -> Option<Value<'_>> {
    Json::parse(Rule::whole, input).ok()?.next().map(value)
}

fn value(pair: Pair<'_, Rule>) -> Value<'_> {
    match pair.as_rule() {
        Rule::string => Value::String(unquoted(&pair)),
        Rule::number => Value::Number(pair.as_str()),
        Rule::array => Value::Array(pair.into_inner().map(value).collect()),
        Rule::object => {
            let mut pairs = pair.into_inner();
            let member = || Some((unquoted(&pairs.next()?), value(pairs.next()?)));
            Value::Object(std::iter::from_fn(member).collect())
        }
        Rule::null => Value::Null,
        rule => Value::Bool(rule == Rule::yes),
    }
}

fn unquoted<'a>(pair: &Pair<'a, Rule>) -> &'a str {
    let quoted = pair.as_str();
    &quoted[1..quoted.len() - 1]
}
