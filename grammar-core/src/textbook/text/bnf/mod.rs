//! The reader of BNF: the plain notation, and the habits of books and slides.

mod habits;
mod lex;
mod resolve;
mod slashes;
mod syntax;

pub(super) use lex::is_plain;

use self::lex::{BnfKind, BnfToken};
use self::syntax::BnfFile;
use super::diagnostic::Diagnostic;
use super::findings::Findings;
use super::letters::RuleNames;
use super::notation::Notation;
use super::scan::hex_character;
use super::written::Written;

pub(super) fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    let tokens = lex::tokens(text)?;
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
pub(super) fn read_if_closed(text: &str, findings: &mut Findings) -> Option<Written> {
    let tokens = lex::tokens(text).ok()?;
    let mut trial = Findings::new(Some(Notation::PLAIN));
    let file = syntax::parse(&tokens, &mut trial).ok()?;
    let heads =
        RuleNames(file.productions.iter().map(|production| &*production.name.text).collect());
    let is_closed = |token: &BnfToken| {
        matches!(token.kind, BnfKind::Quoted | BnfKind::Empty) || heads.0.contains(&*token.text)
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
