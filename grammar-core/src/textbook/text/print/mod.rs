//! From a grammar to text.

mod names;

use std::fmt;

pub(crate) use self::names::name_new_rules;
use self::names::printable;
use crate::ids::IdVec;
use crate::{Grammar, RuleId, Symbol, TerminalId};

/// How each symbol of a grammar is printed.
pub(crate) struct PrintedNames {
    rules: IdVec<RuleId, String>,
    terminals: IdVec<TerminalId, String>,
}

impl PrintedNames {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let terminals = grammar.terminals().map(|t| quote(grammar.terminal_name(t)));
        Self { rules: printable(grammar), terminals: terminals.collect() }
    }

    pub(crate) fn name(&self, rule: RuleId) -> &str {
        &self.rules[rule]
    }

    /// A rule with these alternatives, without a line end.
    pub(crate) fn line(&self, rule: RuleId, alternatives: &[Vec<Symbol>]) -> String {
        let mut line = self.rules[rule].clone();
        for (index, symbols) in alternatives.iter().enumerate() {
            line += if index == 0 { " ->" } else { " |" };
            if symbols.iter().all(|symbol| symbol.is_mark()) {
                line += " ε";
            }
            for &symbol in symbols {
                let spelling = match symbol {
                    Symbol::Terminal(terminal) => &self.terminals[terminal],
                    Symbol::Rule(used) => &self.rules[used],
                    Symbol::Mark(_) => continue,
                };
                line.push(' ');
                line += spelling;
            }
        }
        line
    }
}

fn quote(name: &str) -> String {
    let mark = if name.contains('"') && !name.contains('\'') { '\'' } else { '"' };
    let mut text = String::from(mark);
    for c in name.chars() {
        if c == mark || c == '\\' || c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
            text.extend(c.escape_default());
        } else {
            text.push(c);
        }
    }
    text.push(mark);
    text
}

/// One rule a line: the start rule first, and new rules after the rule that they came from.
///
/// Names are changed where they would not read back as distinct words, and marks are left out. A
/// rule with no alternatives is left out too unless it is used; then it is `A -> A`, which derives
/// nothing. Terminals read back as they were if their names are distinct and not empty.
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let printer = PrintedNames::new(self);
        if self.starts().len() > 1 {
            let names: Vec<&str> = self.starts().iter().map(|&s| printer.name(s)).collect();
            writeln!(f, "%start {}", names.join(" "))?;
        }
        let mut is_used = self.per_rule(false);
        let mentioned = self.productions().flat_map(|(_, symbols)| symbols);
        for rule in (mentioned.filter_map(|s| s.rule())).chain(self.starts().iter().copied()) {
            is_used[rule] = true;
        }
        let (origins, start) = (self.origins(), self.starts().first().copied());
        let mut rules: Vec<RuleId> = self.rules().collect();
        rules.sort_by_key(|&rule| {
            let is_kin = start.is_some_and(|start| origins[start] == origins[rule]);
            (Some(rule) != start, !is_kin, origins[rule])
        });
        for rule in rules {
            match self[rule].alternatives.as_slice() {
                [] if is_used[rule] => writeln!(f, "{0} -> {0}", printer.name(rule))?,
                [] => {}
                alternatives => writeln!(f, "{}", printer.line(rule, alternatives))?,
            }
        }
        Ok(())
    }
}
