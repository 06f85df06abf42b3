//! The reader of EBNF: Wirth's, ISO's, the W3C's, and that of books, where terminals are bare.

mod dialect;
mod evidence;
mod file;
mod parse;

use self::file::EbnfFile;
use crate::text::diagnostic::Diagnostic;
use crate::text::infer::findings::{Evidence, Findings};
use crate::text::lexer::spellings::{hex_character, mask};
use crate::text::notation::Feature;
use crate::text::written::{Element, Matches, Written};

/// Reads `text` if EBNF was chosen, or if it is clearly EBNF.
pub fn read(text: &str, findings: &mut Findings) -> Result<Option<Written>, Diagnostic> {
    // What the lexer has to say counts only if the text turns out to be EBNF.
    let mut trial = findings.clone();
    let file = |trial: &mut Findings| EbnfFile::new(dialect::tokens(text, trial)?, trial.notation);
    let file = if findings.notation.is_ebnf() {
        file(findings)?
    } else if findings.is_chosen
        || !text.contains(['{', '[', '(', '*', '+', '?', ',', '"', '\'', '#', '“', '‘', '`', '/'])
    {
        return Ok(None);
    } else {
        let masked = mask(text);
        let has_hex =
            masked.match_indices("#x").any(|(at, _)| hex_character(&masked[at..]).is_some());
        // An alternative on each line goes with bare terminals; the quotes there are our own.
        let has_lines = findings.notation.has(Feature::Lines);
        let file = match file(&mut trial) {
            Ok(file) => file,
            Err(error) if !has_lines && masked.contains('"') && masked.contains(['{', '[']) => {
                findings.decide(Feature::Ebnf, || Evidence::Clear);
                return Err(error);
            }
            Err(_) => return Ok(None),
        };
        if !findings.decide(Feature::Ebnf, || evidence::evidence(&file, has_lines, has_hex)) {
            return Ok(None);
        }
        trial.notation = findings.notation;
        *findings = trial;
        file
    };
    parse::parse(&file, findings).map(Some)
}

/// A class with more ranges than this is easier to read as the difference that gave it.
const MOST_RANGES: usize = 50;

/// `a - b` becomes a class if both are single characters.
pub fn subtract_classes(written: &mut Written) {
    let characters = written.character_rules();
    for rule in written.rules.ids() {
        written.change(rule, |written, element| {
            if let Element::Except(_, line) = *element
                && let Some(set) = written.characters(element, &characters)
                && set.ranges().len() <= MOST_RANGES
            {
                *element = written.element(&set.pattern(), Matches::class(set), line);
            }
        });
    }
}
