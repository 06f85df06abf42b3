//! Writes a grammar in the macro's syntax.

use std::fmt::{self, Display, Formatter};

use crate::written::{Assoc, Attribute, Count, Grammar, Layout, Pattern, Rule, Symbol};

impl Grammar {
    /// The module's attributes, on one line.
    pub fn head(&self) -> String {
        let limits = self.limits.iter().map(|limits| format!("#![leftward(limits({limits}))]"));
        spelt("#!", &self.attributes).chain(limits).collect::<Vec<_>>().join(" ")
    }

    /// The lines for patterns, tokens and skips.
    pub fn regexes(&self) -> String {
        let mut text = String::new();
        for (name, regex) in &self.fragments {
            text += &format!("pattern {name} = r\"{regex}\"; ");
        }
        for pattern in &self.patterns {
            text += &format!("{} r\"{}\"", pattern.head(), pattern.regex);
            text.extend(pattern.exceptions.iter().map(|regex| format!(" - r\"{regex}\"")));
            text.extend(pattern.callback.iter().map(|name| format!(" => {name}")));
            text += "; ";
        }
        text
    }

    /// The lines that say how the tokens are read, whichever lexer finds them.
    pub fn readings(&self) -> String {
        let soft = (!self.soft.is_empty()).then(|| format!("soft {}; ", join(&self.soft, ", ")));
        soft.into_iter().chain(self.layout.as_ref().map(Layout::to_string)).collect()
    }
}

impl Display for Layout {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "layout {} {{ ", join(&self.breaks, ", "))?;
        match (&self.newline, &self.after[..]) {
            (None, _) => {}
            (Some(newline), []) => write!(f, "newline {newline}; ")?,
            (Some(newline), after) => write!(f, "newline {newline} after {}; ", join(after, ", "))?,
        }
        if let Some(pair) = &self.indent {
            write!(f, "indent {}; ", join(pair, " "))?;
        }
        if !self.nest.is_empty() {
            let pairs: Vec<_> = self.nest.iter().map(|pair| join(pair, " ")).collect();
            write!(f, "nest {}; ", pairs.join(", "))?;
        }
        f.write_str("}")
    }
}

impl Pattern {
    /// `token NAME =`, or `skip`.
    pub fn head(&self) -> String {
        let word = if self.skipped { "skip" } else { "token" };
        self.name.as_ref().map_or(word.to_owned(), |name| format!("{word} {name} ="))
    }
}

impl Rule {
    /// All that stands before the type: `#[raw] pub name`.
    pub fn head(&self) -> String {
        let mut words: Vec<_> = spelt("#", &self.attributes).collect();
        words.extend(self.public.then(|| "pub".to_owned()));
        words.push(self.name.clone());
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
        let lexer = if self.has_own_lexer { "extern; " } else { "" };
        let declarations = format!("{}\n{lexer}{}{}", self.head(), self.regexes(), self.readings());
        f.write_str(declarations.trim())?;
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

fn spelt(sign: &str, attributes: &[Attribute]) -> impl Iterator<Item = String> {
    let present = Attribute::SPELLINGS.iter().filter(|(_, it)| attributes.contains(it));
    present.map(move |(text, _)| format!("{sign}{text}"))
}

fn sequence(symbols: &[Symbol]) -> String {
    if symbols.is_empty() { "()".to_owned() } else { join(symbols, " ") }
}

fn join(symbols: &[Symbol], between: &str) -> String {
    symbols.iter().map(Symbol::to_string).collect::<Vec<_>>().join(between)
}
