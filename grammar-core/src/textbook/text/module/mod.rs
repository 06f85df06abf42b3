//! From a grammar as written to a `grammar!` module with the same rules.

mod labels;
mod lexicon;
mod names;
mod nesting;
mod precedence;
mod repair;
mod spell;
mod tokens;

use self::names::{Identifiers, identifier, is_keyword};
use self::nesting::Nesting;
use self::spell::Speller;
use super::diagnostic::{Diagnostic, Files};
use super::notation::Notation;
use super::written::{Form, Matches, Written};
use crate::RuleId;
use crate::ids::IdVec;

/// A grammar as a `leftward::grammar!` module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MacroModule {
    /// The Rust. It opens with the warnings, as comments.
    pub text: String,
    /// What could not be carried over, and what is left to do, by the lines of the source.
    pub warnings: Vec<Diagnostic>,
}

const INDENT: &str = "        ";

/// Where white space may stand.
#[derive(PartialEq, Eq)]
pub enum Whitespace {
    /// The rules spell out every character, so the module is raw.
    Explicit,
    /// Nothing needs to be assumed: the source has skips of its own, or is all one word.
    Declared,
    /// The source does not say, so this pattern is skipped.
    Assumed(String),
}

pub fn write(mut written: Written, notation: Notation, files: &Files, name: &str) -> MacroModule {
    let not_carried =
        |d: &Diagnostic| Diagnostic::new(d.line, format!("not carried: {}", d.message));
    let mut warnings: Vec<Diagnostic> = written.passed_over.iter().map(not_carried).collect();
    let name = identifier(name).to_lowercase();
    let name = if is_keyword(&name) { name + "_grammar" } else { name };

    repair::drop_dead_alternatives(&mut written, &mut warnings);
    let whitespace = match notation {
        Notation::ABNF => Whitespace::Explicit,
        Notation::YACC => lexicon::whitespace_between_terminals(&written),
        Notation::ANTLR => {
            repair::drop_endless_rules(&mut written, &mut warnings);
            Whitespace::Declared
        }
        _ => lexicon::find_tokens(&mut written, &mut warnings),
    };
    let nesting = Nesting::new(&mut written, &name, &mut warnings);
    if notation == Notation::YACC {
        precedence::split_operator_rules(&mut written, &mut warnings);
    }
    repair::fill_repetitions(&mut written);
    repair::drop_unreached_rules(&mut written);
    repair::name_faults(&written, &mut warnings);
    if notation == Notation::ABNF {
        name_octets(&written, &mut warnings);
    }
    let tiers = precedence::tiers(&written, notation, &mut warnings);

    let mut names = Identifiers::default();
    let mut speller =
        Speller { rules: name_rules(&written, &mut names), terminals: IdVec::default() };
    let has_views = labels::fit(&mut written, &speller.rules, &mut warnings);
    let mut lines = Vec::new();
    if let Whitespace::Assumed(pattern) = &whitespace {
        let why = "assumed: the source does not say where space may stand";
        lines.push(format!("skip r\"{pattern}\"; // {why}"));
        if notation.is_ebnf() && !written.lexicon.contest.is_empty() {
            lines.push(
                "// TODO: add what the specification says only in prose: a `skip` for comments,"
                    .into(),
            );
            lines.push(
                "// `#[ignore_case]` for keywords in any case, `layout` for line ends that count."
                    .into(),
            );
        }
    }
    lines.extend(tokens::declare(&written, &mut speller, &nesting, &mut names, &mut warnings));
    lines.extend((!lines.is_empty()).then(String::new));
    let is_entry = written.entry_points();
    for (rule, definition) in written.rules.iter() {
        if definition.form.is_phrase() && !definition.alternatives.is_empty() {
            let head = words(&[
                (definition.form == Form::Hidden, "#[hidden] "),
                (definition.form == Form::Text, "#[text] "),
                (definition.is_raw && whitespace != Whitespace::Explicit, "#[raw] "),
                (is_entry[rule], "pub "),
                (true, &speller.rules[rule]),
            ]);
            lines.extend(speller.rule(&head, definition, &tiers[rule]));
        }
    }

    let warnings = files.locate_all(warnings);
    let mut text: String =
        warnings.iter().map(|warning| format!("// Source {warning}\n")).collect();
    text += &words(&[
        (true, "leftward::grammar! {\n    #[tree]\n"),
        (has_views, "    #[views]\n"),
        (notation == Notation::ANTLR, "    #[ordered]\n"),
        (written.lexicon.ignores_case, "    #[ignore_case]\n"),
        (
            whitespace == Whitespace::Explicit,
            "    #[raw] // nothing is skipped: the rules say where space may stand\n",
        ),
    ]);
    text += &format!("    pub mod {name} {{\n");
    for line in lines {
        text += &if line.is_empty() { "\n".to_owned() } else { format!("{INDENT}{line}\n") };
    }
    MacroModule { text: text + "    }\n}\n" + &nesting.code(), warnings }
}

/// Those of `all` that apply, in a row.
fn words(all: &[(bool, &str)]) -> String {
    all.iter().filter(|(applies, _)| *applies).map(|(_, word)| *word).collect()
}

/// The rules of the source have the first pick.
fn name_rules(written: &Written, names: &mut Identifiers) -> IdVec<RuleId, String> {
    let mut chosen = IdVec::filled(written.rules.len(), String::new());
    for is_own in [true, false] {
        for (rule, definition) in written.rules.iter() {
            if (definition.form == Form::Rule) == is_own && !definition.alternatives.is_empty() {
                chosen[rule] = names.claim(&definition.name);
            }
        }
    }
    chosen
}

fn name_octets(written: &Written, warnings: &mut Vec<Diagnostic>) {
    let is_bytes =
        |matches: &Matches| matches!(matches, Matches::Class(set) if set.highest() == Some(0xFF));
    if let Some(bytes) = written.terminals.values().find(|terminal| is_bytes(&terminal.matches)) {
        let why = "not carried: octets; the input is text, so the values from 0x80 to 0xFF are those characters";
        warnings.push(Diagnostic::new(bytes.line, why));
    }
}
