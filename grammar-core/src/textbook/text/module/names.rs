//! Names that Rust allows.

use std::collections::HashSet;

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self Self static struct super trait true try type typeof unsafe unsized use \
    virtual where while yield _ leftward";

/// Words that cannot name a rule.
pub const RESERVED: [&str; 7] = ["self", "Self", "super", "crate", "mut", "_", "EOF"];

/// The names in use in a module.
#[derive(Default)]
pub struct Identifiers(HashSet<String>);

impl Identifiers {
    /// An unused identifier as near to `wish` as there is.
    pub fn claim(&mut self, wish: &str) -> String {
        let stem = identifier(wish);
        // After a few tries, a number that is likely to be free keeps the search short.
        let few = (2..10).map(|number| format!("{stem}_{number}"));
        let numbered = (self.0.len()..).map(|number| format!("{stem}_{number}"));
        let mut names = [stem.clone(), format!("{stem}_")].into_iter().chain(few).chain(numbered);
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

pub fn is_keyword(name: &str) -> bool {
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}
