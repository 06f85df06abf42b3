//! Why a rewrite gave up.

use std::fmt;

use super::Options;
use crate::analysis::Cycle;
use crate::{Grammar, RuleId};

/// Why a rewrite gave up. `Display` names the rules; [`kind`](Self::kind) has their ids.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The grammar has no start rule.
    NoStart,
    /// This start rule derives no sentence.
    NoSentence(RuleId),
    /// A rule derives just itself. [`remove_cycles`](super::remove_cycles) mends that.
    Cyclic(Cycle),
    /// The given order has this rule twice, or the grammar does not have it.
    BadOrder(RuleId),
    /// A pass reached the [`limit`](Options::limit), in this rule if one is to blame.
    TooLarge(Option<RuleId>),
}

impl Error {
    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.kind
    }

    pub(super) fn new(kind: ErrorKind, grammar: &Grammar, options: Options) -> Self {
        let message = match &kind {
            ErrorKind::NoStart => "the grammar has no start rule".to_owned(),
            ErrorKind::NoSentence(rule) => format!(
                "the start rule `{}` derives no sentence: none of its alternatives can finish",
                grammar[*rule].name
            ),
            ErrorKind::Cyclic(Cycle { path, empty }) => {
                let (names, first) = (list(grammar, path, " -> "), &grammar[path[0]].name);
                let mut message = format!("the grammar is cyclic: {names} -> {first}");
                if !empty.is_empty() {
                    message += &format!(", with {} empty", list(grammar, empty, ", "));
                }
                message
            }
            ErrorKind::BadOrder(rule) if rule.index() < grammar.rules().len() => {
                format!("the order has `{}` twice", grammar[*rule].name)
            }
            ErrorKind::BadOrder(_) => "the order has a rule of another grammar".to_owned(),
            ErrorKind::TooLarge(rule) => {
                let place = rule.map(|rule| format!(" in rule `{}`", grammar[rule].name));
                let (limit, place) = (options.limit, place.unwrap_or_default());
                format!(
                    "the result is too large: it passed the size limit of {limit} symbols{place}"
                )
            }
        };
        Self { kind, message }
    }
}

/// The rules' names, with the middle of a long list left out.
pub(super) fn list(grammar: &Grammar, rules: &[RuleId], separator: &str) -> String {
    const SHOWN: usize = 30;
    let mut names: Vec<&str> = rules.iter().map(|&r| grammar[r].name.as_str()).collect();
    let gap = format!("({} more)", names.len().saturating_sub(SHOWN));
    if names.len() > SHOWN {
        names.splice(SHOWN - 1..names.len() - 1, [gap.as_str()]);
    }
    names.join(separator)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
