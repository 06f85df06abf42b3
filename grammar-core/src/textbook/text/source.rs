//! The public face of the readers.

use std::str::FromStr;

use super::diagnostic::{Diagnostic, excerpt};
use super::infer;
use super::infer::findings::Findings;
use super::module::{self, MacroModule};
use super::notation::Notation;
use super::page::decode::decode;
use super::written::lower;
use super::written::{Matches, Written};
use crate::ids::IdVec;
use crate::{Grammar, RuleId};

/// A grammar as its text gives it, with its groups, repetitions and precedence.
///
/// ```
/// use grammar_core::text::{Notation, Source};
///
/// let source = Source::read_as("E -> T { + T }", Notation::EBNF)?;
/// let bnf = source.to_grammar()?.grammar;
/// assert_eq!(bnf.to_string(), "E -> \"T\" E_1\nE_1 -> \"+\" \"T\" E_1 | ε\n");
/// assert!(source.to_macro("sums").text.contains(r#"pub E = "T" ("+" "T")*;"#));
/// # Ok::<(), grammar_core::text::Diagnostic>(())
/// ```
#[derive(Clone, Debug)]
pub struct Source {
    /// The notation that was chosen or inferred.
    pub notation: Notation,
    /// What was inferred, in one line. `None` if the text is plain or its notation was chosen.
    pub inference: Option<String>,
    /// What may not mean what its author meant, in the order of the lines.
    pub warnings: Vec<Diagnostic>,
    written: Written,
}

/// A grammar that was read from text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parsed {
    /// The grammar. Its rules are in the order of their first definitions, and then come those
    /// that stand for groups and repetitions.
    pub grammar: Grammar,
    /// As [`Source::inference`].
    pub inference: Option<String>,
    /// What may not mean what its author meant, in the order of the lines.
    pub warnings: Vec<Diagnostic>,
    lines: IdVec<RuleId, usize>,
}

impl Parsed {
    /// The line that first defines `rule` or, if none does, first uses it. `None` for a rule that
    /// was added later.
    pub fn line(&self, rule: RuleId) -> Option<usize> {
        self.lines.get(rule).copied()
    }
}

/// Reads a grammar in the notation that it shows: [`Source::read`], then [`Source::to_grammar`].
/// To ignore the warnings, use [`str::parse`].
///
/// # Errors
/// The first place that has no reading.
pub fn read(source: impl AsRef<[u8]>) -> Result<Parsed, Diagnostic> {
    Source::read(source)?.to_grammar()
}

impl Source {
    /// Reads a string or a file's bytes: UTF-8, UTF-16 or, failing those, Latin-1 with the
    /// additions of Windows-1252. It infers the notation. Where the text makes sense in the plain
    /// one too, it takes that, and a warning names the other.
    ///
    /// # Errors
    /// The first place that has no reading.
    pub fn read(source: impl AsRef<[u8]>) -> Result<Self, Diagnostic> {
        Self::new(source.as_ref(), None)
    }

    /// The same in the given notation.
    ///
    /// # Errors
    /// The first place that has no reading.
    pub fn read_as(source: impl AsRef<[u8]>, notation: Notation) -> Result<Self, Diagnostic> {
        Self::new(source.as_ref(), Some(notation))
    }

    fn new(bytes: &[u8], chosen: Option<Notation>) -> Result<Self, Diagnostic> {
        let (text, is_latin1) = decode(bytes)?;
        let mut findings = Findings::new(chosen);
        let written = infer::read(&text, &mut findings).map_err(|mut error| {
            let line = text.lines().nth(error.line - 1).unwrap_or_default();
            if is_latin1 && !line.is_ascii() {
                let shown = excerpt(line);
                let blame = format!("the file is not UTF-8, and as Latin-1 this line is {shown}: ");
                error.message.insert_str(0, &blame);
            }
            if chosen.is_none() && findings.notation != Notation::PLAIN {
                error.message += &format!(" (read as `--notation {}`)", findings.notation);
            }
            error
        })?;
        if is_latin1 {
            let rules = written.rules.values().map(|rule| (rule.line, &rule.name));
            let terminals =
                written.terminals.values().map(|terminal| (terminal.line, &terminal.name));
            if let Some((line, name)) =
                rules.chain(terminals).filter(|(_, name)| !name.is_ascii()).min()
            {
                let shown = excerpt(name);
                findings.warn(
                    line,
                    format!("the file is not UTF-8; as Latin-1, this symbol is {shown}"),
                );
            }
        }
        let (notation, inference) = (findings.notation, findings.inference());
        Ok(Self { notation, inference, warnings: findings.into_warnings(), written })
    }

    /// The grammar in BNF. Groups and repetitions become rules, and a class becomes one terminal.
    ///
    /// # Errors
    /// If its counts come to more than a million symbols.
    pub fn to_grammar(&self) -> Result<Parsed, Diagnostic> {
        let (grammar, lines) = lower::lower(&self.written)?;
        let mut warnings = self.warnings.clone();
        if let Some(string) =
            self.written.terminals.values().find(|t| t.matches == Matches::AnyCase)
        {
            let why = "match in either letter case, which BNF does not show";
            warnings.push(Diagnostic::new(
                string.line,
                format!("strings like {} {why}", excerpt(&string.name)),
            ));
        }
        if let Some(level) = self.written.levels.values().next() {
            let why = "BNF has no precedence, so it is left out; `--emit macro` carries it over";
            warnings.push(Diagnostic::new(level.line, why));
        }
        warnings.sort_by_key(|warning| warning.line);
        Ok(Parsed { grammar, inference: self.inference.clone(), warnings, lines })
    }

    /// The grammar as a `leftward::grammar!` module called `name`, which builds trees. Characters
    /// that Rust does not allow in a name become `_`.
    pub fn to_macro(&self, name: &str) -> MacroModule {
        module::write(self.written.clone(), self.notation, name)
    }
}

impl FromStr for Grammar {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        read(text).map(|parsed| parsed.grammar)
    }
}
