//! The reader of BNF: the plain notation, and the habits of books and slides.

mod habits;
mod resolve;
mod slashes;
mod syntax;

use self::syntax::BnfFile;
use super::prose;
use crate::text::diagnostic::{Diagnostic, excerpt};
use crate::text::infer::findings::Findings;
use crate::text::infer::letters::RuleNames;
use crate::text::lexer::spellings::{
    ARROWS, Escapes, angled, closing_quote, hex_character, is_space, prefix,
};
use crate::text::lexer::{Kind, Lexed, Lexeme, Place, Token, lex};
use crate::text::notation::Notation;
use crate::text::written::Written;

pub fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let tokens = tokens(text, findings)?;
    let mut file = syntax::parse(&tokens, findings)?;
    let names = bare_rules(&file);
    if !findings.is_chosen {
        habits::remarks(&file, &names, findings);
    }
    habits::terminators(&mut file, &names, findings);
    slashes::separate(&mut file, &names, findings);
    let has_letters = habits::has_letters(&file, &names, findings);
    habits::empty_words(&mut file, findings);
    if has_letters {
        habits::cut_letters(&mut file, &names, findings);
    }
    resolve::resolve(&file, &names, findings)
}

/// Reads `text` if it is in the plain notation and every symbol is quoted or names a rule. Such a
/// text, and so any that a `Grammar` prints, has no other reading.
pub fn read_if_closed(text: &str, findings: &mut Findings) -> Option<Written> {
    let mut trial = Findings::new(Some(Notation::PLAIN));
    let tokens = tokens(text, &mut trial).ok()?;
    let file = syntax::parse(&tokens, &mut trial).ok()?;
    let heads =
        RuleNames(file.productions.iter().map(|production| &*production.name.text).collect());
    let is_closed = |token: &Token| {
        matches!(token.kind, Kind::Quoted | Kind::Empty) || heads.0.contains(&*token.text)
    };
    let hides_class = file.remarks.iter().any(|comment| hex_character(&comment.text).is_some());
    if hides_class || !file.alternatives().flatten().all(is_closed) {
        return None;
    }
    let written = resolve::resolve(&file, &bare_rules(&file), &mut trial).ok()?;
    for warning in trial.into_warnings() {
        findings.warn(warning.line, warning.message);
    }
    Some(written)
}

fn bare_rules<'a>(file: &BnfFile<'a>) -> RuleNames<'a> {
    RuleNames(file.productions.iter().filter_map(|production| production.name.word()).collect())
}

/// The tokens, with the comments that run to the end of a line.
fn tokens<'a>(text: &'a str, findings: &mut Findings) -> Result<Vec<Token<'a>>, Diagnostic> {
    let mut tokens: Vec<Token> = lex(text, dialect).collect::<Result<_, _>>()?;
    prose::find(&mut tokens, findings);
    tokens.retain(|token| token.kind != Kind::Comment || !token.text.starts_with("/*"));
    Ok(tokens)
}

/// Whether `name` reads as one word wherever it stands.
pub fn is_plain(name: &str) -> bool {
    !name.starts_with('%')
        && !name.contains(['<', '⟨'])
        && lex(name, dialect)
            .next()
            .is_some_and(|token| token.is_ok_and(|t| t.word() == Some(name)))
}

/// The only signs are `|`, and a `\` that ends its line. Other punctuation is part of a word.
fn dialect(place: Place<'_>) -> Lexed<'_> {
    let Place { rest, first, .. } = place;
    let is_last = || place.after().chars().take_while(|&c| c != '\n').all(is_space);
    if let Some(comment) = place.comment(&["#", "//", "/*"]) {
        comment
    } else if rest.starts_with("||") {
        Err("`||` may be a terminal or an empty alternative; write \"||\" or `| ε |`".to_owned())
    } else if first == '|' || first == '\\' && is_last() {
        place.sign(&[])
    } else if let Some(arrow) = prefix(rest, &ARROWS) {
        place.take(Kind::Arrow, arrow.len())
    } else if closing_quote(first).is_some() {
        place.quoted(Escapes::Plain)
    } else if let Some(name) = place.angled() {
        let name = name?;
        let Lexeme(_, _, length) = name;
        let stands_alone = |after: &str| !after.starts_with(|c| !is_space(c) && c != '|');
        if rest[length..].strip_prefix(['*', '+', '?']).is_some_and(stands_alone) {
            let mend = "for that give `--notation ebnf`, or else put a space before the terminal";
            return Err(format!("{} may be EBNF; {mend}", excerpt(&rest[..=length])));
        }
        Ok(name)
    } else {
        let ends = |&(at, c): &(usize, char)| {
            !c.is_alphanumeric()
                && (is_space(c)
                    || matches!(c, '|' | '"' | '“')
                    || prefix(&rest[at..], &ARROWS).is_some()
                    || angled(&rest[at..]).is_some())
        };
        place.word(&rest[..rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)])
    }
}

impl Token<'_> {
    /// Its text, if it is a word that names no rule.
    fn loose_word(&self, names: &RuleNames) -> Option<&str> {
        self.word().filter(|word| !names.0.contains(word))
    }
}
