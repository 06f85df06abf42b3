//! pest tries the lambda and backtracks. It makes pairs only for the names that are counted.

use pest::Parser;

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    whole    = _{ SOI ~ forms ~ !ANY }
    forms    = _{ form ~ ("," ~ form)* }
    form     = _{ ws ~ (lambda | "(" ~ forms ~ ")" | variable) ~ ws }
    lambda   = _{ "(" ~ ws ~ name ~ ws ~ ("," ~ ws ~ name ~ ws)* ~ ")" ~ ws ~ "->" ~ form }
    variable = @{ name }
    name     = _{ ASCII_ALPHA_LOWER+ }
    ws       = _{ (" " | "\n")* }
"#]
struct Lambda;

pub fn count(input: &str) -> Option<usize> {
    Some(Lambda::parse(Rule::whole, input).ok()?.len())
}
