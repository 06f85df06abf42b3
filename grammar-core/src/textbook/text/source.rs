//! The public face of the readers.

use std::str::FromStr;

use super::diagnostic::{Diagnostic, Files, excerpt};
use super::infer;
use super::infer::findings::Findings;
use super::module::{self, MacroModule};
use super::notation::Notation;
use super::page::decode::decode;
use super::readers::antlr;
use super::written::lower;
use super::written::{Element, Matches, Written};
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
    files: Files,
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
    files: Files,
}

impl Parsed {
    /// The line that first defines `rule` or, if none does, first uses it. `None` for a rule that
    /// was added later.
    pub fn line(&self, rule: RuleId) -> Option<usize> {
        Some(self.about(rule, "")?.line)
    }

    /// A message at that line.
    pub(crate) fn about(&self, rule: RuleId, message: &str) -> Option<Diagnostic> {
        Some(self.files.locate(Diagnostic::new(*self.lines.get(rule)?, message)))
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
        Self::read_files(&[("", source)], None)
    }

    /// The same in the given notation.
    ///
    /// # Errors
    /// The first place that has no reading.
    pub fn read_as(source: impl AsRef<[u8]>, notation: Notation) -> Result<Self, Diagnostic> {
        Self::read_files(&[("", source)], Some(notation))
    }

    /// Reads the contents of some named files as one grammar, in the `chosen` notation if there is
    /// one. This is for ANTLR, whose lexer, parser and imports each have a file.
    ///
    /// # Errors
    /// The first place that has no reading.
    pub fn read_files(
        files: &[(impl AsRef<str>, impl AsRef<[u8]>)],
        chosen: Option<Notation>,
    ) -> Result<Self, Diagnostic> {
        let (text, files, is_latin1) = join(files)?;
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
            files.locate(error)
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
        let warnings = files.locate_all(findings.into_warnings());
        Ok(Self { notation, inference, warnings, written, files })
    }

    /// The ANTLR grammars that `files` import or take their tokens from, and do not hold.
    pub(crate) fn missing_grammars(files: &[(String, Vec<u8>)]) -> Vec<String> {
        let text = join(files).map(|(text, ..)| text).unwrap_or_default();
        if antlr::is_unmistakable(&text) { antlr::missing(&text) } else { Vec::new() }
    }

    /// Makes these rules the only start rules. A module then leaves out what they do not lead to.
    ///
    /// # Errors
    /// If a name is that of no rule.
    pub fn set_starts(&mut self, names: &[impl AsRef<str>]) -> Result<(), Diagnostic> {
        let mut starts = Vec::new();
        for name in names {
            let rule = self.find(name.as_ref())?;
            starts.extend((!starts.contains(&rule)).then_some(rule));
        }
        if !starts.is_empty() {
            (self.written.starts, self.written.has_chosen_starts) = (starts, true);
        }
        Ok(())
    }

    /// Says whether a rule spells a word, which a module makes a token, or a phrase, between whose
    /// symbols space may stand. Otherwise that is judged from the rules.
    ///
    /// # Errors
    /// If the name is that of no rule, or the notation leaves nothing to judge.
    pub fn set_is_word(&mut self, name: &str, is_word: bool) -> Result<(), Diagnostic> {
        if [Notation::ABNF, Notation::ANTLR, Notation::YACC].contains(&self.notation) {
            let why =
                "says itself where space may stand, so its rules cannot be made words or phrases";
            return Err(Diagnostic::new(1, format!("a grammar in `{}` {why}", self.notation)));
        }
        let rule = self.find(name)?;
        self.written.rules[rule].is_word = Some(is_word);
        Ok(())
    }

    /// A name may be spelt as in the source, or with `_` as in the output.
    fn find(&self, name: &str) -> Result<RuleId, Diagnostic> {
        let bare = name.trim().trim_start_matches('<').trim_end_matches('>');
        let loosely = |name: &str| match name.replace([' ', '-'], "_") {
            name if self.notation == Notation::ABNF => name.to_lowercase(),
            name => name,
        };
        let rules = || {
            self.written
                .rules
                .iter()
                .filter(|(_, it)| it.form.is_phrase() && !it.alternatives.is_empty())
        };
        let found = rules().find(|(_, rule)| rule.name == bare);
        let found =
            found.or_else(|| rules().find(|(_, rule)| loosely(&rule.name) == loosely(bare)));
        found
            .map(|(id, _)| id)
            .ok_or_else(|| Diagnostic::new(1, format!("{} is not a rule", excerpt(name))))
    }

    /// The grammar in BNF. Groups and repetitions become rules, and a class becomes one terminal.
    ///
    /// # Errors
    /// If its counts come to more than a million symbols.
    pub fn to_grammar(&self) -> Result<Parsed, Diagnostic> {
        let written = self.written.phrases();
        let (grammar, lines) = lower::lower(&written).map_err(|error| self.files.locate(error))?;
        let mut lost = Vec::new();
        let is_used = written.used_terminals(|_| true);
        let mut used = written.terminals.iter().filter(|(id, _)| is_used[*id]);
        if let Some((_, string)) = used.find(|(_, terminal)| terminal.matches == Matches::AnyCase) {
            let why = "match in either letter case, which BNF does not show";
            lost.push(Diagnostic::new(
                string.line,
                format!("strings like {} {why}", excerpt(&string.name)),
            ));
        }
        if let Some(level) = written.levels.values().next() {
            let why = "BNF has no precedence, so it is left out; `--emit macro` carries it over";
            lost.push(Diagnostic::new(level.line, why));
        }
        for definition in written.rules.values() {
            definition.walk(&mut |element| {
                if let Element::Except(_, line) = element {
                    let why = "the exception after `-` is left out, so the grammar accepts more: \
                               in BNF only one set of characters can be taken from another";
                    lost.push(Diagnostic::new(*line, why));
                }
            });
        }
        let mut warnings = [self.warnings.clone(), self.files.locate_all(lost)].concat();
        warnings.sort_by_key(|warning| (warning.file.clone(), warning.line));
        let (inference, files) = (self.inference.clone(), self.files.clone());
        Ok(Parsed { grammar, inference, warnings, lines, files })
    }

    /// The grammar as a `leftward::grammar!` module called `name`, which builds trees. Characters
    /// that Rust does not allow in a name become `_`.
    pub fn to_macro(&self, name: &str) -> MacroModule {
        module::write(self.written.clone(), self.notation, &self.files, name)
    }
}

/// The text of `files`, one after another, and whether the encoding of any is a guess.
fn join(
    files: &[(impl AsRef<str>, impl AsRef<[u8]>)],
) -> Result<(String, Files, bool), Diagnostic> {
    let (mut texts, mut starts, mut lines, mut is_latin1) = (Vec::new(), Vec::new(), 0, false);
    for (name, bytes) in files {
        let name = name.as_ref().to_owned();
        let file = (files.len() > 1).then(|| name.clone());
        let (text, is_guess) =
            decode(bytes.as_ref()).map_err(|error| Diagnostic { file, ..error })?;
        starts.push((name, lines));
        lines += text.split('\n').count();
        is_latin1 |= is_guess;
        texts.push(text);
    }
    Ok((texts.join("\n"), Files(starts), is_latin1))
}

impl FromStr for Grammar {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        read(text).map(|parsed| parsed.grammar)
    }
}
