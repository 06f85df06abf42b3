//! Writes a grammar in the macro's syntax.

use std::fmt::{self, Display, Formatter};

use super::written::{Assoc, Attribute, Count, Grammar, Rule, Symbol};

impl Grammar {
    /// The lines for tokens, skips and `soft`.
    pub fn declarations(&self) -> String {
        let mut text = String::new();
        for pattern in &self.patterns {
            let word = if pattern.skipped { "skip" } else { "token" };
            let name = pattern.name.as_ref().map(|name| format!(" {name} =")).unwrap_or_default();
            text += &format!("{word}{name} r\"{}\"; ", pattern.regex);
        }
        if !self.soft.is_empty() {
            text += &format!("soft {};", join(&self.soft, ", "));
        }
        text.trim_end().to_owned()
    }
}

impl Rule {
    /// All that stands before the type: `#[raw] pub name`.
    pub fn head(&self) -> String {
        let attributes = Attribute::SPELLINGS.iter().filter(|(_, attribute)| self.is(*attribute));
        let mut words: Vec<_> = attributes.map(|(text, _)| *text).collect();
        words.extend(self.public.then_some("pub"));
        words.push(&self.name);
        match &self.parameters[..] {
            [] => words.join(" "),
            parameters => format!("{}<{}>", words.join(" "), parameters.join(", ")),
        }
    }

    /// What stands before an alternative's symbols: `=`, `|` or `> #[right]`.
    pub fn lead(&self, index: usize) -> String {
        let alternative = &self.alternatives[index];
        let sign = match index {
            0 => "=",
            _ if self.alternatives[index - 1].level < alternative.level => ">",
            _ => "|",
        };
        match Assoc::SPELLINGS.iter().find(|(_, assoc)| alternative.mark == Some(*assoc)) {
            Some((mark, _)) => format!("{sign} {mark}"),
            None => sign.to_owned(),
        }
    }

    /// An alternative with no bindings and no action.
    pub fn bare(&self, index: usize) -> String {
        format!("{} {}", self.lead(index), sequence(&self.alternatives[index].symbols))
    }
}

impl Display for Grammar {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}", self.declarations())?;
        for rule in &self.rules {
            let alternatives: Vec<_> = (0..rule.alternatives.len()).map(|i| rule.bare(i)).collect();
            write!(f, "\n{} {};", rule.head(), alternatives.join(" "))?;
        }
        Ok(())
    }
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Symbol::Literal(text) => write!(f, "{text:?}"),
            Symbol::Token(name) | Symbol::Rule(name) | Symbol::Parameter(name) => f.write_str(name),
            Symbol::Instance(name, arguments) => write!(f, "{name}<{}>", join(arguments, ", ")),
            Symbol::Group(alternatives) => {
                let alternatives: Vec<_> = alternatives.iter().map(|a| sequence(a)).collect();
                write!(f, "({})", alternatives.join(" | "))
            }
            Symbol::Option(item) => write!(f, "{item}?"),
            Symbol::Repeat { item, separator, at_least_one, count } => {
                let sign = if *at_least_one { "+" } else { "*" };
                let count = match *count {
                    None => String::new(),
                    Some(Count { least, most: None }) => format!("<{least},>"),
                    Some(Count { least, most: Some(most) }) if most == least => format!("<{most}>"),
                    Some(Count { least, most: Some(most) }) => format!("<{least},{most}>"),
                };
                match separator {
                    Some(separator) => write!(f, "{item} {sign}{sign}{count} {separator}"),
                    None => write!(f, "{item}{sign}{count}"),
                }
            }
            Symbol::Test { positive, any_of } => {
                let sign = if *positive { "&" } else { "!" };
                match &any_of[..] {
                    [only] => write!(f, "{sign}{only}"),
                    _ => write!(f, "{sign}({})", join(any_of, " | ")),
                }
            }
        }
    }
}

fn sequence(symbols: &[Symbol]) -> String {
    if symbols.is_empty() { "()".to_owned() } else { join(symbols, " ") }
}

fn join(symbols: &[Symbol], between: &str) -> String {
    symbols.iter().map(Symbol::to_string).collect::<Vec<_>>().join(between)
}
