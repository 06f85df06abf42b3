//! From a grammar as written to a `grammar!` module with the same rules.

mod levels;
mod repair;
mod spacing;
mod tokens;

use self::levels::Tier;
use self::spacing::Whitespace;
use self::tokens::{Identifiers, identifier};
use crate::graph::{Components, reachable};
use crate::ids::IdVec;
use crate::text::diagnostic::Diagnostic;
use crate::text::notation::Notation;
use crate::text::written::{Associativity, Definition, Element, Times, Written};
use crate::{RuleId, TerminalId};

/// A grammar as a `leftward::grammar!` module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct MacroModule {
    /// The Rust. It opens with the warnings, as comments.
    pub text: String,
    /// What could not be carried over, and what is left to do, by the lines of the source.
    pub warnings: Vec<Diagnostic>,
}

/// A rule that is longer than this has an alternative on each line.
const WIDTH: usize = 100;
const INDENT: &str = "        ";
const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self Self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield _ leftward";

pub fn write(mut written: Written, notation: Notation, name: &str) -> MacroModule {
    let not_carried =
        |d: &Diagnostic| Diagnostic::new(d.line, format!("not carried: {}", d.message));
    let mut warnings: Vec<Diagnostic> = written.passed_over.iter().map(not_carried).collect();
    repair::repair(&mut written, &mut warnings);
    let tiers = (notation == Notation::YACC).then(|| levels::tiers(&written, &mut warnings));
    let spacing =
        if notation == Notation::ABNF { Whitespace::Explicit } else { spacing::spacing(&written) };

    let mut names = Identifiers::default();
    let mut claim = |rule: &Definition| {
        if rule.alternatives.is_empty() { String::new() } else { names.claim(&rule.name) }
    };
    let rules = written.rules.values().map(&mut claim).collect();
    let tokens = tokens::tokens(&written, &mut names, &mut warnings);
    let speller = Speller { rules, terminals: tokens.spellings };

    let mut lines = Vec::new();
    if let Whitespace::Skipped { pattern, .. } = &spacing {
        lines.push(format!(
            "skip r\"{pattern}\"; // assumed: the source does not say where space may stand"
        ));
    }
    lines.extend(tokens.declarations);
    lines.extend((!lines.is_empty()).then(String::new));
    let is_public = entry_points(&written);
    for (rule, definition) in written.rules.iter().filter(|(_, rule)| !rule.alternatives.is_empty())
    {
        let is_raw = matches!(&spacing, Whitespace::Skipped { is_raw, .. } if is_raw[rule]);
        let head = [
            if is_raw { "#[raw] " } else { "" },
            if is_public[rule] { "pub " } else { "" },
            &speller.rules[rule],
        ];
        let tiers = tiers.as_ref().map_or(&[][..], |tiers| &tiers[rule]);
        lines.extend(speller.rule(&head.concat(), definition, tiers));
    }

    warnings.sort_by_key(|warning| warning.line);
    let mut text: String =
        warnings.iter().map(|warning| format!("// Source {warning}\n")).collect();
    text += "leftward::grammar! {\n    #[tree]\n";
    if matches!(spacing, Whitespace::Explicit) {
        text += "    #[raw] // nothing is skipped: the rules say where space may stand\n";
    }
    let name = identifier(name).to_lowercase();
    let suffix = if KEYWORDS.split(' ').any(|keyword| keyword == name) { "_grammar" } else { "" };
    text += &format!("    pub mod {name}{suffix} {{\n");
    for line in lines {
        text += &if line.is_empty() { "\n".to_owned() } else { format!("{INDENT}{line}\n") };
    }
    MacroModule { text: text + "    }\n}\n", warnings }
}

/// The start rules, and enough others that every rule is reached: an RFC has several roots.
fn entry_points(written: &Written) -> IdVec<RuleId, bool> {
    let mentions = written.mentions();
    let mut is_reached = reachable(&mentions, written.starts.iter().copied());
    let mut is_public = IdVec::filled(written.rules.len(), false);
    written.starts.iter().for_each(|&start| is_public[start] = true);
    // In this order a component comes before those that it mentions.
    for members in Components::new(&mentions).members.iter().rev() {
        is_public[members[0]] |= !members.iter().any(|&member| is_reached[member]);
        members
            .iter()
            .flat_map(|&member| &mentions[member])
            .for_each(|&used| is_reached[used] = true);
    }
    is_public
}

struct Speller {
    rules: IdVec<RuleId, String>,
    terminals: IdVec<TerminalId, String>,
}

impl Speller {
    /// The lines of a rule.
    fn rule(&self, head: &str, definition: &Definition, tiers: &[Tier]) -> Vec<String> {
        let spell = |at: usize| self.sequence(&definition.alternatives[at].elements);
        let mut parts = Vec::new();
        if tiers.is_empty() {
            parts.extend((0..definition.alternatives.len()).map(|at| format!("| {}", spell(at))));
        }
        for Tier { associativity, alternatives, .. } in tiers {
            let attribute = match associativity {
                Associativity::Left if tiers.len() == 1 => "#[left] ",
                Associativity::Left => "",
                Associativity::Right => "#[right] ",
                Associativity::Neither => "#[nonassoc] ",
            };
            parts.push(format!("> {attribute}{}", spell(alternatives[0])));
            parts.extend(alternatives[1..].iter().map(|&at| format!("| {}", spell(at))));
        }
        parts[0].replace_range(..1, "=");
        parts.last_mut().expect("it has an alternative").push(';');
        let one_line = format!("{head} {}", parts.join(" "));
        if parts.len() == 1 || tiers.is_empty() && INDENT.len() + one_line.len() <= WIDTH {
            return vec![one_line];
        }
        // A long choice of single symbols is filled like a paragraph.
        let is_filled =
            tiers.is_empty() && definition.alternatives.iter().all(|a| a.elements.len() == 1);
        let mut lines = vec![head.to_owned()];
        for part in parts {
            match &mut lines[1..] {
                [.., last] if is_filled && INDENT.len() + last.len() + part.len() < WIDTH => {
                    *last += &format!(" {part}")
                }
                _ => lines.push(format!("    {part}")),
            }
        }
        lines
    }

    fn sequence(&self, elements: &[Element]) -> String {
        let elements: Vec<String> = elements.iter().map(|element| self.element(element)).collect();
        if elements.is_empty() { "()".to_owned() } else { elements.join(" ") }
    }

    fn element(&self, element: &Element) -> String {
        match element {
            Element::Rule(rule) => self.rules[*rule].clone(),
            Element::Terminal(terminal) => self.terminals[*terminal].clone(),
            Element::Group(choices) if choices[..] == [[]] => "()".to_owned(),
            Element::Group(choices) => {
                let choices: Vec<String> =
                    choices.iter().map(|elements| self.sequence(elements)).collect();
                format!("({})", choices.join(" | "))
            }
            Element::Repeat(body, count) => {
                let operator = match *count {
                    Times::OPTION => "?".to_owned(),
                    Times::STAR => "*".to_owned(),
                    Times::PLUS => "+".to_owned(),
                    Times { min, max: None } => format!("*<{min},>"),
                    Times { min, max: Some(max) } if min == max => format!("*<{min}>"),
                    Times { min, max: Some(max) } => format!("*<{min},{max}>"),
                };
                // A symbol takes one operator.
                match self.element(body) {
                    text if matches!(**body, Element::Repeat(..)) || text == "&EOF" => {
                        format!("({text}){operator}")
                    }
                    text => text + &operator,
                }
            }
            Element::Except(..) => unreachable!("the reader has removed exceptions"),
        }
    }
}
