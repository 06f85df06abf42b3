//! What other notations write, and how it is spelt here.

use grammar_core::sorted::CollectVec;
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use syn::Token;
use syn::parse::ParseStream;

use super::fragments::is_punct;
use crate::report::Report;

/// The mend for something that is no symbol. Most are another notation's.
pub fn in_place_of_symbol(input: ParseStream) -> String {
    let after = first_two(input).1.unwrap_or_default();
    let next = input.cursor().token_tree().map(|(token, _)| token);
    match next {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Bracket => {
            "for an optional part write `( ... )?`; for a class of characters declare `token NAME = r\"[...]\";`"
        }
        Some(TokenTree::Group(_)) => "a group holds no actions; make it a rule",
        Some(TokenTree::Punct(punct)) => match punct.as_char() {
            '=' if input.peek(Token![=>]) => "an action is a block with no `=>`: `n:NUM { n.parse()? }`",
            '-' if after == ">" => "`->` gives a rule's type, before its `=`; text to pass over is declared as `skip r\"...\";`",
            '-' if after.starts_with(|c: char| c == '"' || c.is_alphabetic()) && after.len() < 40 => {
                let hyphen = if after.starts_with('"') { "" } else { "in a name, write `_` for `-`; " };
                return format!("{hyphen}for \"but not\", put a test before the symbol: `!{after} x`; for the character, write `\"-\"`");
            }
            '%' if after == "prec" => "there is no `%prec`; put the alternative on the level where it belongs, with `>` between levels",
            '%' if after == "empty" => "the empty string is `()`",
            '%' if after.starts_with(['x', 'd']) && after[1..].starts_with(|c: char| c.is_ascii_hexdigit()) => {
                "write a character as `\"\\x41\"`, and a range as `token NAME = r\"[\\x41-\\x5a]\";`"
            }
            '%' if after.starts_with('"') => return format!("a separated list is `x ++ {after}`; for the character, write `\"%\"`"),
            '*' | '+' | '?' => return format!("`{punct}` follows its symbol, as in `x{punct}`; for the character, write `\"{punct}\"`"),
            '.' if input.peek(Token![..]) => "to repeat a symbol, write `x+` or `x*`",
            '.' if is_method_call(input) => "Rust goes in an action: `x:NAME { x.to_string() }`",
            '.' => "a rule ends with `;`; for any character declare `token ANY = r\"(?s).\";`, and for a dot write `\".\"`",
            '^' if after.starts_with('"') => "to match literals in any case, mark the module `#[ignore_case]`; for the character, write `\"^\"`",
            '/' => "divide alternatives with `|`; for the character, write `\"/\"`",
            '~' if after.starts_with('[') => "for any character but these, declare `token NAME = r\"[^...]\";`",
            '~' | ',' => return format!("symbols follow one another with nothing between; for the character, write `\"{punct}\"`"),
            '<' => "a name has no angle brackets, and a binding is `name:symbol`; for the character, write `\"<\"`",
            '!' | '&' => return format!("a test cannot stand here, but a group may hold one; for the character, write `\"{punct}\"`"),
            '$' if after.starts_with(|c: char| c.is_alphabetic() || "([\"".contains(c)) => {
                "a token's value is already its text; for that of several symbols, put them in a `#[text]` rule"
            }
            '$' => "a `pub` rule already matches the whole input; elsewhere, test for its end with `&EOF`",
            '@' => "`@` stands only in a rule's own alternative, bound: `at:@`",
            ':' if input.peek(Token![::]) => "write `=` in place of `::=`, and end the rule before it with `;`",
            ':' => "the name comes first in a binding: `name:symbol`",
            '#' if !after.starts_with('[') => "a comment starts with `//`, and an alternative has no label; for the character, write `\"#\"`",
            '#' => "an attribute goes before an alternative's first symbol",
            '\'' => "write text in double quotes",
            '|' | '>' | ';' => "expected a symbol before this",
            _ => return format!("text to match goes in double quotes: `\"{punct}\"`"),
        },
        _ => "expected a symbol",
    }
    .to_owned()
}

/// The mend for something that starts no line of a grammar.
pub fn in_place_of_line(input: ParseStream) -> &'static str {
    let (first, second) = first_two(input);
    match (first.as_deref(), second.as_deref()) {
        (Some("%"), Some("token" | "type")) => {
            "declare a token as `token NAME = r\"...\";`, and a rule's type as `name -> Type = ...;`"
        }
        (Some("%"), Some("left" | "right" | "nonassoc" | "precedence")) => {
            "precedence is written in the rule, tightest first: `e = e \"*\" e > #[right] e \"=\" e;`"
        }
        (Some("%"), Some("start")) => "every `pub` rule is a start: write `pub name = ...;`",
        (Some("%"), Some("ignore")) => "declare text to pass over as `skip r\"\\s+\";`",
        (Some("<"), _) => "a rule's name has no angle brackets: write `name = alternatives;`",
        _ => {
            "expected a rule, or a `token`, `skip`, `pattern`, `soft`, `layout`, `extern`, `import` or `use` line"
        }
    }
}

/// The mend for something that stands where a rule's `=` should.
pub fn in_place_of_equals(input: ParseStream) -> &'static str {
    let (first, second) = first_two(input);
    match (first.as_deref(), second.as_deref()) {
        (Some(":"), Some(":")) => "write `=` in place of `::=`",
        (Some(":"), Some("=")) => "write `=` in place of `:=`",
        (Some("<"), Some("-")) => "write `=` in place of `<-`, and `|` in place of `/`",
        (Some("-"), _) => "in a name, write `_` for `-`",
        (Some(":"), _) => {
            "write `name = alternatives;`, or with a type `name -> Type = alternatives;`"
        }
        _ if input.peek(syn::token::Paren) => {
            "a rule takes no `()`: write `name -> Type = ...;`, or for a template `name<X> = ...;`"
        }
        _ => "expected `=`: a rule is `name = alternatives;` or `name -> Type = alternatives;`",
    }
}

/// The mend for a rule's body that starts with another notation's sign: ABNF's `=/`, or pest's `@{`.
pub fn after_equals(input: ParseStream) -> Option<&'static str> {
    let (first, second) = first_two(input);
    let has_braces = second.is_some_and(|second| second.starts_with('{'));
    Some(match &*first? {
        "/" => "there is no `=/`; to add alternatives to a rule, write `name |= alternatives;`",
        "@" | "$" if has_braces => {
            "a rule has no braces; for one in which nothing is skipped, write `#[raw] name = a b;`, and add `#[text]` for its text"
        }
        "_" if has_braces => {
            "a rule has no braces; for one that adds no node to a tree, write `#[hidden] name = a b;`"
        }
        "precedence" if input.peek2(Token![!]) && input.peek3(syn::token::Brace) => {
            "write the levels in the rule itself, tightest first: `e = NUM > e \"*\" e > e \"+\" e;`"
        }
        _ => return None,
    })
}

/// The mend for a name that is not defined, but is built into another notation.
pub fn in_place_of_name(word: &str) -> Option<String> {
    let regex = match word.strip_prefix("ASCII_").unwrap_or(word) {
        "DIGIT" => "[0-9]",
        "NONZERO_DIGIT" => "[1-9]",
        "HEXDIG" | "HEX_DIGIT" => "[0-9A-Fa-f]",
        "ALPHA" => "[A-Za-z]",
        "ALPHANUMERIC" => "[0-9A-Za-z]",
        "WSP" => r"[ \t]",
        "CRLF" => r"\r\n",
        "NEWLINE" => r"\r\n|\n|\r",
        "ANY" => "(?s).",
        "ε" | "ϵ" | "epsilon" => return Some("the empty string is `()`".to_owned()),
        "EOF" | "EOI" | "SOI" => {
            return Some("leave it out, since a `pub` rule matches the whole input, or test for the end with `&EOF`".to_owned());
        }
        "_" | "__" => {
            return Some(
                "to allow white space between tokens, declare `skip r\"\\s+\";`".to_owned(),
            );
        }
        _ => return None,
    };
    Some(format!("no token is built in, so declare `token {word} = r\"{regex}\";`"))
}

/// Whether the input starts like `.to_string()`, which rustc suggests for a value of the wrong type.
fn is_method_call(input: ParseStream) -> bool {
    let call = input.cursor().punct().and_then(|(_, rest)| rest.ident());
    call.and_then(|(_, rest)| rest.group(Delimiter::Parenthesis)).is_some_and(|it| it.0.eof())
}

fn first_two(input: ParseStream) -> (Option<String>, Option<String>) {
    let first = input.cursor().token_tree();
    let second = first.as_ref().and_then(|(_, rest)| rest.token_tree());
    (first.map(|(token, _)| token.to_string()), second.map(|(token, _)| token.to_string()))
}

/// The mend for braces that hold a part of a grammar, and no Rust. `{ 4 }` is an action
/// if it `is_last` in its alternative.
pub fn in_place_of_action(inside: TokenStream, is_last: bool) -> Option<String> {
    let tokens: Vec<TokenTree> = inside.into_iter().collect_vec();
    let is_number = |token: &TokenTree| {
        matches!(token, TokenTree::Literal(_)) && token.to_string().parse::<usize>().is_ok()
    };
    if tokens.iter().all(|token| is_number(token) || is_punct(token, ","))
        && tokens.len() > usize::from(is_last)
    {
        let count: String = tokens.iter().map(ToString::to_string).collect();
        return Some(format!("braces hold an action; a count is written `x*<{count}>`"));
    }
    if tokens.first().is_some_and(|first| is_punct(first, "?")) {
        return Some(
            "leave out the `?` after the brace: any action may fail, with `?` or `return Err(..)`"
                .to_owned(),
        );
    }
    if tokens
        .windows(2)
        .any(|pair| is_punct(&pair[0], "$") && (is_punct(&pair[1], "$") || is_number(&pair[1])))
    {
        return Some("there is no `$$` or `$1`; bind the symbols and end with the value: `l:e \"+\" r:e { l + r }`".to_owned());
    }
    if tokens.iter().any(|token| is_punct(token, "~")) {
        return Some(
            "braces hold an action; a rule is `name = a b | c;`, with no braces and no `~`"
                .to_owned(),
        );
    }
    // In Rust, neither a string nor a name can follow a string, a name or a bracket.
    let is_symbol = |token: &TokenTree| match token {
        TokenTree::Literal(_) => token.to_string().ends_with('"'),
        TokenTree::Ident(word) => {
            syn::parse2::<syn::Ident>(token.clone().into()).is_ok()
                && word != "union"
                && word != "gen"
        }
        _ => false,
    };
    let is_bracket = |token: &TokenTree| matches!(token, TokenTree::Group(group) if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::Bracket));
    let is_grammar =
        tokens.iter().all(|token| is_symbol(token) || is_bracket(token) || is_punct(token, "|?*+"))
            && tokens
                .windows(2)
                .any(|pair| (is_symbol(&pair[0]) || is_bracket(&pair[0])) && is_symbol(&pair[1]));
    is_grammar.then(|| "braces hold an action; to repeat something, write `( ... )*`".to_owned())
}

/// Reports lalrpop's `<>`.
pub fn refuse_angles(action: TokenStream, report: &mut Report) {
    let mut todo = vec![action];
    while let Some(tokens) = todo.pop() {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect_vec();
        let is = |index: usize, c: char| matches!(tokens.get(index), Some(TokenTree::Punct(p)) if p.as_char() == c);
        for (index, token) in tokens.iter().enumerate() {
            let before = index.wrapping_sub(1);
            match token {
                TokenTree::Group(group) if !is(before, '!') => todo.push(group.stream()),
                TokenTree::Punct(punct) if is(index, '<') && is(index + 1, '>') => {
                    let is_generic =
                        is(before, ':') || matches!(tokens.get(before), Some(TokenTree::Ident(_)));
                    if !is_generic && punct.spacing() == Spacing::Joint {
                        report.error(
                            punct.span(),
                            "there is no `<>`; bind the symbol, as in `n:NUM`, and use its name",
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
