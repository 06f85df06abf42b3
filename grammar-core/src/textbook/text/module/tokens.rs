//! The lines of a module that declare its tokens, skips and patterns.

use std::collections::{HashMap, HashSet};

use super::names::Identifiers;
use super::nesting::Nesting;
use super::spell::{Speller, any_case};
use crate::text::diagnostic::{Diagnostic, excerpts};
use crate::text::written::charset::exact;
use crate::text::written::{Element, Form, Matches, Written, WrittenTerminal};

/// Declares all that is no phrase and no literal, and tells `speller` what each terminal is called.
///
/// Of two patterns that match the same text the earlier wins, so the guesses come last.
pub fn declare(
    written: &Written,
    speller: &mut Speller,
    nesting: &Nesting,
    names: &mut Identifiers,
    warnings: &mut Vec<Diagnostic>,
) -> Vec<String> {
    let in_phrases = written.used_terminals(Form::is_phrase);
    let in_patterns = written.used_terminals(|form| !form.is_phrase());
    let (mut lines, mut guesses, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
    let (mut open, mut guessed, mut by_pattern) = (Vec::new(), HashSet::new(), HashMap::new());
    for (id, terminal @ WrittenTerminal { name, matches, .. }) in written.terminals.iter() {
        let mut declare = |wish: &str, pattern: String| {
            let token = by_pattern.entry(pattern).or_insert_with_key(|pattern| {
                let token = names.claim(wish);
                lines.push(format!("token {token} = r\"{pattern}\";"));
                token
            });
            token.clone()
        };
        speller.terminals.push(match matches {
            _ if terminal.is_open() && (in_phrases[id] || in_patterns[id]) => {
                // Prose like `<host, see section 3>` is named by its first words.
                let words = name.split(',').next().unwrap_or(name).trim_matches(['<', '>', '?']);
                let token = names.claim(&words.chars().take(40).collect::<String>());
                let guess = terminal.guess().filter(|&it| !in_phrases[id] || guessed.insert(it));
                let line = open_line(terminal, &token, guess, in_phrases[id]);
                match guess {
                    _ if !in_phrases[id] => pieces.push(line),
                    Some(pattern) => guesses.push((pattern.len(), line)),
                    None => lines.push(line),
                }
                open.push((terminal.line, token.clone()));
                token
            }
            _ if !in_phrases[id] => String::new(),
            Matches::End => "&EOF".to_owned(),
            Matches::Class(set) => declare(&class_name(name), set.pattern()),
            Matches::Pattern(_) => declare(&class_name(name), Speller::terminal(terminal)),
            Matches::AnyCase => declare(&name.to_uppercase(), any_case(name)),
            _ => format!("{name:?}"),
        });
    }
    if let Some(line) = open.iter().map(|(line, _)| *line).min() {
        let names = excerpts(&open.iter().map(|(_, name)| name).collect::<Vec<_>>());
        let message = format!("tokens that still need a pattern, marked `TODO`: {names}");
        warnings.push(Diagnostic::new(line, message));
    }

    let unused = written.lexicon.reserved.iter().filter(|&&id| !in_phrases[id]);
    let unused: Vec<String> = unused.map(|&id| exact(&written.terminals[id].name)).collect();
    if !unused.is_empty() {
        let (name, flags) =
            (names.claim("UNUSED"), if written.lexicon.ignores_case { "(?i)" } else { "" });
        lines.push(format!(
            "token {name} = r\"{flags}{}\"; // no rule uses these",
            unused.join("|")
        ));
    }
    let patterns = written.rules.ids().filter(|&rule| written.rules[rule].form == Form::Pattern);
    for rule in written.lexicon.contest.iter().copied().chain(patterns) {
        let definition = &written.rules[rule];
        let (keyword, list) = match definition.form {
            _ if definition.alternatives.is_empty() => continue,
            Form::Token => ("token", &mut lines),
            Form::Skip => ("skip", &mut lines),
            _ => ("pattern", &mut pieces),
        };
        let (name, regexes) = (&speller.rules[rule], speller.regexes(&definition.body(), written));
        let callback = nesting.callback(rule).map(|path| format!(" => {path}")).unwrap_or_default();
        list.push(format!("{keyword} {name} = {regexes}{callback};"));
    }
    // `int` and `number` both match `1`, so the narrower, with the shorter pattern, comes first.
    guesses.sort();
    lines.extend(guesses.into_iter().map(|(_, line)| line).chain(pieces));
    lines.extend(soft_lines(written, speller));
    lines
}

/// The declaration of a terminal that the source leaves open. With no guess it matches its name.
fn open_line(
    terminal: &WrittenTerminal,
    name: &str,
    guess: Option<&str>,
    is_token: bool,
) -> String {
    let pattern = guess.map_or_else(|| any_case(name), str::to_owned);
    let todo = if guess.is_some() { "needs a pattern; this is a guess" } else { "needs a pattern" };
    let rest = format!("{name} = r\"{pattern}\"; // TODO: {todo}");
    match (terminal.description(), is_token) {
        (Some(text), true) => format!("#[display({text:?})] token {rest}"),
        (Some(text), false) => format!("pattern {rest}: {text:?}"),
        (None, true) => format!("token {rest}"),
        (None, false) => format!("pattern {rest}"),
    }
}

fn soft_lines(written: &Written, speller: &Speller) -> Vec<String> {
    let spelt = |element: &Element| speller.element(element);
    let (keywords, others): (Vec<String>, Vec<String>) = (written.lexicon.soft.iter().map(spelt))
        .partition(|it| {
            it.starts_with('"') && it.chars().filter(|c| c.is_alphabetic()).count() > 1
        });
    let mut lines = Vec::new();
    for (comment, list) in [
        ("// These may also be read as names. TODO: take out those that are reserved.", keywords),
        ("// Their text may also be that of other tokens.", others),
    ] {
        lines.extend((!list.is_empty()).then(|| comment.to_owned()));
        lines.extend(list.chunks(8).map(|some| format!("soft {};", some.join(", "))));
    }
    lines
}

/// `X30_39` for `%x30-39`, and `CLASS_a_z` for `[a-z]`.
fn class_name(spelling: &str) -> String {
    if let Some(value) = spelling.strip_prefix('%') {
        return value.to_uppercase();
    }
    let words =
        spelling.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let kind = if spelling.starts_with("[^") { "NOT" } else { "CLASS" };
    [kind].into_iter().chain(words.take(6)).collect::<Vec<_>>().join("_")
}
