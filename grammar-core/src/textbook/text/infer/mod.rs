//! Choosing the reader for a text, and what helps the readers to guess.

pub mod findings;
mod foreign;
pub mod letters;
pub mod vocabulary;

use crate::text::diagnostic::Diagnostic;
use crate::text::infer::findings::{Evidence, Findings};
use crate::text::lexer::spellings::mask;
use crate::text::notation::{Feature, Notation};
use crate::text::page::{layout, typeset};
use crate::text::readers::{abnf, antlr, bnf, ebnf, ellipses, yacc};
use crate::text::written::Written;

/// Reads `text` in the chosen notation or, if there is none, in the one that it shows.
pub fn read(text: &str, findings: &mut Findings) -> Result<Written, Diagnostic> {
    if findings.is_chosen && findings.notation == Notation::PLAIN {
        return bnf::read(text, findings);
    }
    if !findings.is_chosen
        && let Some(written) = bnf::read_if_closed(text, findings)
    {
        return Ok(written);
    }
    let clear_if = |is_clear| if is_clear { Evidence::Clear } else { Evidence::Absent };
    if findings.decide(Feature::Antlr, || clear_if(antlr::is_unmistakable(text))) {
        return antlr::read(text, findings);
    }
    let masked = mask(text);
    if !findings.is_chosen {
        foreign::refuse(text, &masked)?;
    }
    if findings.decide(Feature::Yacc, || clear_if(yacc::is_unmistakable(&masked, text))) {
        return yacc::read(text, findings);
    }
    if findings.decide(Feature::Abnf, || clear_if(abnf::is_unmistakable(text))) {
        return abnf::read(text, findings);
    }
    let (text, arrow) = layout::tidy(&typeset::convert(text, findings), findings);
    if matches!(arrow, "<-" | "←") {
        findings.warn(1, "if this is a PEG, its ordered choices are read as choices with no order");
    }
    let ebnf = ebnf::read(&text, findings)?;
    let is_ebnf = ebnf.is_some();
    let mut written = ebnf.map_or_else(|| bnf::read(&text, findings), Ok)?;
    // An exception may take from a rule that has a range: `digit - "0"`.
    ellipses::fill(&mut written, findings);
    if is_ebnf {
        ebnf::subtract_classes(&mut written);
    }
    Ok(written)
}
