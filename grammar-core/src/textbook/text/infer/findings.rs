//! What the readers decide about a text's notation, and what they have to tell its author.

use crate::text::diagnostic::Diagnostic;
use crate::text::notation::{Feature, Notation};

/// How strongly a text suggests a [`Feature`].
pub enum Evidence {
    Absent,
    /// The text makes sense with the feature and without. This says how it is read without.
    Doubtful(Diagnostic),
    /// It makes sense only with the feature.
    Clear,
}

impl Evidence {
    pub fn doubtful(line: usize, message: impl Into<String>) -> Self {
        Self::Doubtful(Diagnostic::new(line, message))
    }
}

#[derive(Clone)]
pub struct Findings {
    /// Whether the user chose the notation, so that no feature is inferred.
    pub is_chosen: bool,
    pub notation: Notation,
    /// Spellings that have only one reading, and so need no feature: "`:` as the arrow".
    spellings: Vec<String>,
    doubts: Vec<(Feature, Diagnostic)>,
    warnings: Vec<Diagnostic>,
}

impl Findings {
    pub fn new(chosen: Option<Notation>) -> Self {
        Self {
            is_chosen: chosen.is_some(),
            notation: chosen.unwrap_or(Notation::PLAIN),
            spellings: Vec::new(),
            doubts: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Whether to read the text with `feature`: if it was chosen, or if the evidence is clear.
    pub fn decide(&mut self, feature: Feature, evidence: impl FnOnce() -> Evidence) -> bool {
        if !self.is_chosen {
            match evidence() {
                Evidence::Absent => {}
                Evidence::Doubtful(doubt) => self.doubts.push((feature, doubt)),
                Evidence::Clear => self.notation = self.notation.with(feature),
            }
        }
        self.notation.has(feature)
    }

    /// Records a second reading that `feature` would give, even if the notation was chosen.
    pub fn doubt(&mut self, feature: Feature, line: usize, message: String) {
        self.doubts.push((feature, Diagnostic::new(line, message)));
    }

    pub fn spelling(&mut self, description: impl Into<String>) {
        let description = description.into();
        if !self.spellings.contains(&description) {
            self.spellings.push(description);
        }
    }

    pub fn warn(&mut self, line: usize, message: impl Into<String>) {
        self.warnings.push(Diagnostic::new(line, message));
    }

    /// Whether nothing so far sets the text apart from the plain notation.
    pub fn is_plain(&self) -> bool {
        self.notation == Notation::PLAIN && self.spellings.is_empty()
    }

    /// What was inferred, in one line.
    pub fn inference(&self) -> Option<String> {
        if self.is_chosen || self.is_plain() {
            return None;
        }
        let features = self.notation.features().map(|feature| feature.description().to_owned());
        let found = features.chain(self.spellings.clone()).collect::<Vec<_>>().join("; ");
        Some(match self.notation {
            Notation::PLAIN => format!("inferred {found}"),
            notation => format!("inferred {found} (`--notation {notation}`)"),
        })
    }

    /// The warnings in the order of their lines. Each doubt names the flag for its other reading.
    pub fn into_warnings(mut self) -> Vec<Diagnostic> {
        for (feature, mut doubt) in self.doubts {
            let (other, what) = (self.notation.with(feature), feature.description());
            doubt.message += &format!("; `--notation {other}` reads {what}");
            self.warnings.push(doubt);
        }
        self.warnings.sort_by_key(|warning| warning.line);
        self.warnings
    }
}
