//! Names that Rust allows, and the declaration of each terminal that is no literal.

use std::collections::{HashMap, HashSet};

use crate::TerminalId;
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpts};
use crate::text::infer::vocabulary::{is_usual_word, token_pattern};
use crate::text::written::charset::escape;
use crate::text::written::{Matches, Written, WrittenTerminal};

/// Words that cannot name a rule.
const RESERVED: [&str; 7] = ["self", "Self", "super", "crate", "mut", "_", "EOF"];

/// The names in use in a module.
#[derive(Default)]
pub struct Identifiers(HashSet<String>);

impl Identifiers {
    /// An unused identifier as near to `wish` as there is.
    pub fn claim(&mut self, wish: &str) -> String {
        let stem = identifier(wish);
        let numbered = (self.0.len()..).map(|number| format!("{stem}_{number}"));
        let mut names =
            [stem.clone(), format!("{stem}_"), format!("{stem}_2")].into_iter().chain(numbered);
        names
            .find(|name| !RESERVED.contains(&name.as_str()) && self.0.insert(name.clone()))
            .expect("they never end")
    }
}

pub fn identifier(name: &str) -> String {
    let mut identifier = String::new();
    for c in name.chars() {
        match c {
            '\'' | '’' | '′' => identifier += "_prime",
            '₀'..='₉' => identifier += &(c as u32 - '₀' as u32).to_string(),
            // Not all that Unicode calls a letter may stand in an identifier, but these may.
            'À'..='ž'
            | 'Α'..='ω'
            | 'Ѐ'..='џ'
            | 'ぁ'..='ゖ'
            | 'ァ'..='ヺ'
            | '一'..='龥'
            | '가'..='힣'
                if c.is_alphabetic() =>
            {
                identifier.push(c)
            }
            _ if c.is_ascii_alphanumeric() => identifier.push(c),
            _ => identifier.push('_'),
        }
    }
    if identifier.is_empty() || identifier.starts_with(|c: char| c.is_ascii_digit()) {
        identifier.insert(0, 'n');
    }
    identifier
}

pub struct TokenDeclarations {
    /// How each terminal is written in a rule.
    pub spellings: IdVec<TerminalId, String>,
    pub declarations: Vec<String>,
}

pub fn tokens(
    written: &Written,
    names: &mut Identifiers,
    warnings: &mut Vec<Diagnostic>,
) -> TokenDeclarations {
    let is_used = written.used_terminals();
    let mut spellings = IdVec::default();
    // Of two patterns that match the same text the earlier wins, so the guesses come last.
    let (mut declarations, mut guesses) = (Vec::new(), Vec::new());
    let (mut open, mut guessed) = (Vec::new(), HashSet::new());
    let mut by_pattern = HashMap::new();
    for (id, terminal @ WrittenTerminal { name, matches, .. }) in written.terminals.iter() {
        let mut declare = |wish: &str, pattern: String| {
            let token = by_pattern.entry(pattern).or_insert_with_key(|pattern| {
                let token = names.claim(wish);
                declarations.push(format!("token {token} = r\"{pattern}\";"));
                token
            });
            token.clone()
        };
        spellings.push(match matches {
            _ if !is_used[id] => String::new(),
            Matches::End => "&EOF".to_owned(),
            Matches::Class(set) => declare(&class_name(name), set.pattern()),
            Matches::Pattern(text) => declare("PATTERN", text.replace('"', r"\x22")),
            Matches::Nothing => String::new(),
            Matches::AnyCase => declare(&name.to_uppercase(), any_case(name)),
            Matches::Literal | Matches::Error => format!("{name:?}"),
            Matches::Bare if token_pattern(name).is_none() || !is_usual_word(name) => {
                format!("{name:?}")
            }
            Matches::Bare | Matches::Unknown(_) => {
                let description = description(terminal);
                let guess = token_pattern(name).or(description.and_then(token_pattern));
                // Prose like `<host, see section 3>` is named by its first words.
                let words = name.split(',').next().unwrap_or(name).trim_matches(['<', '>', '?']);
                let token = names.claim(&words.chars().take(40).collect::<String>());
                let display =
                    description.map(|text| format!("#[display({text:?})] ")).unwrap_or_default();
                let head = format!("{display}token {token}");
                match guess.filter(|&pattern| guessed.insert(pattern)) {
                    Some(pattern) => guesses.push((
                        pattern.len(),
                        format!(
                            "{head} = r\"{pattern}\"; // TODO: needs a pattern; this is a guess"
                        ),
                    )),
                    None => declarations.push(format!(
                        "{head} = r\"{}\"; // TODO: needs a pattern",
                        any_case(&token)
                    )),
                }
                open.push((terminal.line, token.clone()));
                token
            }
        });
    }
    if let Some(&(line, _)) = open.first() {
        let names: Vec<&String> = open.iter().map(|(_, name)| name).collect();
        warnings.push(Diagnostic::new(
            line,
            format!("tokens that still need a pattern, marked `TODO`: {}", excerpts(&names)),
        ));
    }
    let is_bytes = |t: &&WrittenTerminal| matches!(&t.matches, Matches::Class(set) if set.highest() == Some(0xFF));
    if let Some(bytes) = written.terminals.values().find(is_bytes) {
        let why = "not carried: octets; the input is text, so the values from 0x80 to 0xFF are those characters";
        warnings.push(Diagnostic::new(bytes.line, why));
    }
    // `int` and `number` both match `1`, so the narrower, with the shorter pattern, comes first.
    guesses.sort();
    declarations.extend(guesses.into_iter().map(|(_, declaration)| declaration));
    TokenDeclarations { spellings, declarations }
}

fn description(terminal: &WrittenTerminal) -> Option<&str> {
    match &terminal.matches {
        Matches::Unknown(Some(text)) if !text.is_empty() && *text != terminal.name => Some(text),
        _ => None,
    }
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

/// A pattern for `text` with its ASCII letters in either case. `(?i)` alone would let `ſ` be `s`.
fn any_case(text: &str) -> String {
    if text.is_ascii() {
        return format!(
            "(?i-u){}",
            text.chars().map(|c| escape(c.to_ascii_lowercase().into())).collect::<String>()
        );
    }
    let either = |c: char| match c.is_ascii_alphabetic() {
        true => format!("[{}{}]", c.to_ascii_uppercase(), c.to_ascii_lowercase()),
        false => escape(c.into()),
    };
    text.chars().map(either).collect()
}
