//! The names of the notations.

use std::fmt;
use std::str::FromStr;

/// How a grammar's text is to be read. It is parsed from, and prints as, its name.
///
/// A name is `plain`, `abnf`, `antlr`, `yacc`, or some of these with commas between them:
///
/// | | |
/// |---|---|
/// | `ebnf` | `{ }`, `[ ]`, `( )`, `*`, `+` and `?` are operators |
/// | `iso`, `w3c` | EBNF with no escapes in quotes, where `[ ]` is always an option, or always a class |
/// | `letters` | symbols run together, as in `aSb` and `(E)`; usual words like `id` stay whole |
/// | `characters` | the same, but each character outside a rule's name is a terminal |
/// | `slash` | `/` stands between alternatives |
/// | `terminated` | `;`, `.` or `,` ends a rule |
/// | `lambda` | `λ`, `∈`, `eps` or the like is the empty string where it stands alone |
/// | `lines` | each line of a rule is an alternative |
/// | `typeset` | LaTeX, and look-alikes of `\|` and `ε` |
///
/// ```
/// use grammar_core::text::Notation;
///
/// let notation: Notation = "slash,letters".parse().unwrap();
/// assert_eq!(notation.to_string(), "letters,slash");
/// assert_eq!("yacc".parse(), Ok(Notation::YACC));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Notation(u16);

/// One way in which a notation differs from the plain one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Feature {
    Yacc,
    Antlr,
    Abnf,
    Ebnf,
    Iso,
    W3c,
    Letters,
    Characters,
    Slash,
    Terminated,
    Lambda,
    Lines,
    Typeset,
}

/// Each feature's name and description, in the order of the enum.
const FEATURES: [(Feature, &str, &str); 13] = [
    (Feature::Yacc, "yacc", "a yacc file, whose code is passed over"),
    (Feature::Antlr, "antlr", "a grammar for ANTLR 4"),
    (Feature::Abnf, "abnf", "ABNF"),
    (Feature::Ebnf, "ebnf", "EBNF"),
    (Feature::Iso, "iso", "ISO's EBNF"),
    (Feature::W3c, "w3c", "the W3C's EBNF"),
    (Feature::Letters, "letters", "symbols run together"),
    (Feature::Characters, "characters", "each character as a symbol"),
    (Feature::Slash, "slash", "`/` between alternatives"),
    (Feature::Terminated, "terminated", "punctuation that ends a rule"),
    (Feature::Lambda, "lambda", "another sign for the empty string"),
    (Feature::Lines, "lines", "an alternative on each line"),
    (Feature::Typeset, "typeset", "typeset or LaTeX symbols"),
];

impl Feature {
    pub(super) fn description(self) -> &'static str {
        FEATURES[self as usize].2
    }
}

impl Notation {
    /// BNF with spaces between its symbols, as a [`Grammar`](crate::Grammar) prints.
    pub const PLAIN: Self = Self(0);
    /// EBNF, in whichever dialect the text shows.
    pub const EBNF: Self = Self::PLAIN.with(Feature::Ebnf);
    /// ABNF, as RFCs write it.
    pub const ABNF: Self = Self::PLAIN.with(Feature::Abnf);
    /// A file for yacc or bison, or just its rules.
    pub const YACC: Self = Self::PLAIN.with(Feature::Yacc);
    /// A grammar for ANTLR 4.
    pub const ANTLR: Self = Self::PLAIN.with(Feature::Antlr);

    pub(super) const fn with(self, feature: Feature) -> Self {
        Self(self.0 | 1 << feature as u16)
    }

    pub(super) fn has(self, feature: Feature) -> bool {
        self.with(feature) == self
    }

    pub(super) fn features(self) -> impl Iterator<Item = Feature> {
        FEATURES.into_iter().map(|(feature, ..)| feature).filter(move |&feature| self.has(feature))
    }

    pub(super) fn is_ebnf(self) -> bool {
        [Feature::Ebnf, Feature::Iso, Feature::W3c].into_iter().any(|feature| self.has(feature))
    }
}

/// Why some text names no [`Notation`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NotationError(String);

impl FromStr for Notation {
    type Err = NotationError;

    fn from_str(names: &str) -> Result<Self, NotationError> {
        let mut notation = Self::PLAIN;
        for name in names.split(',').map(|name| name.trim().to_lowercase()) {
            let name = match name.as_str() {
                "plain" | "bnf" => continue,
                "bison" => "yacc",
                "antlr4" | "g4" => "antlr",
                "latex" => "typeset",
                name => name,
            };
            let Some(&(feature, ..)) = FEATURES.iter().find(|known| known.1 == name) else {
                let known = FEATURES.map(|(_, name, _)| name).join(", ");
                return Err(NotationError(format!(
                    "unknown notation `{name}`; expected plain, {known}"
                )));
            };
            notation = notation.with(feature);
        }
        let clash = |a, b| notation.has(a) && notation.has(b);
        let stands_alone =
            [Feature::Yacc, Feature::Antlr, Feature::Abnf].iter().any(|&it| notation.has(it));
        if stands_alone && notation.features().count() > 1 || clash(Feature::Iso, Feature::W3c) {
            return Err(NotationError(format!("the notations `{notation}` do not go together")));
        }
        Ok(notation)
    }
}

impl fmt::Display for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&str> = self.features().map(|it| FEATURES[it as usize].1).collect();
        if names.is_empty() { f.write_str("plain") } else { f.write_str(&names.join(",")) }
    }
}

impl fmt::Debug for Notation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Notation({self})")
    }
}

impl fmt::Display for NotationError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NotationError {}
