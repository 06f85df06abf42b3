//! Tokens from logos, with the indentation of lines turned into `Indent` and `Dedent`.

use std::fmt;
use std::ops::Range;

use logos::Logos;

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(error = LexError)]
#[logos(skip r"[ \t\u{feff}]+")]
#[logos(skip(r"#[^\r\n]*", allow_greedy = true))]
pub enum Token {
    #[token("forward")]
    Forward,
    #[token("turn")]
    Turn,
    #[token("repeat")]
    Repeat,
    #[token(":")]
    Colon,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[regex(r"[0-9]+(\.[0-9]+)?", |lexer| lexer.slice().parse().ok())]
    Number(f64),
    #[regex(r"[\r\n]")]
    Newline,
    Indent,
    Dedent,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum LexError {
    #[default]
    Unknown,
    Misaligned,
}

impl fmt::Display for LexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            LexError::Unknown => "this is not a command, a number or an operator",
            LexError::Misaligned => "this line's indentation matches no enclosing block",
        })
    }
}

pub type Spanned = (Result<Token, LexError>, Range<usize>);

/// Every line that has tokens ends in one `Newline`, and every `Indent` has its `Dedent`.
pub fn tokens(source: &str) -> Vec<Spanned> {
    let mut tokens = Vec::new();
    // The indentation of each open block. Texts are compared, so a tab needs no width.
    let mut blocks = Vec::new();
    let mut line_start = 0;
    let mut line_is_blank = true;
    let end = source.len()..source.len();
    let last_newline = (Ok(Token::Newline), end.clone());
    for (token, span) in Token::lexer(source).spanned().chain([last_newline]) {
        let ends_line = token == Ok(Token::Newline);
        if ends_line {
            line_start = span.end;
        } else if line_is_blank {
            let indentation = source[line_start..span.start].trim_start_matches('\u{feff}');
            let changes = align(&mut blocks, indentation).into_iter();
            tokens.extend(changes.map(|change| (change, span.start..span.start)));
        }
        if !(ends_line && line_is_blank) {
            tokens.push((token, span));
        }
        line_is_blank = ends_line;
    }
    tokens.extend(blocks.iter().map(|_| (Ok(Token::Dedent), end.clone())));
    tokens
}

/// Opens or closes blocks until the innermost one has this indentation.
fn align<'a>(blocks: &mut Vec<&'a str>, indentation: &'a str) -> Vec<Result<Token, LexError>> {
    let current = blocks.last().copied().unwrap_or_default();
    if indentation.len() > current.len() && indentation.starts_with(current) {
        blocks.push(indentation);
        return vec![Ok(Token::Indent)];
    }
    let kept = match blocks.iter().position(|block| *block == indentation) {
        Some(index) => index + 1,
        None if indentation.is_empty() => 0,
        None => return vec![Err(LexError::Misaligned)],
    };
    blocks.drain(kept..).map(|_| Ok(Token::Dedent)).collect()
}
