//! The levels of a rule, from the precedence that yacc declares or that ANTLR's order gives.

mod antlr;
mod yacc;

pub use self::yacc::split_operator_rules;
use crate::RuleId;
use crate::ids::IdVec;
use crate::text::diagnostic::Diagnostic;
use crate::text::notation::Notation;
use crate::text::written::{Associativity, Written};

/// The alternatives of a rule that share a level, by their places in it.
pub struct Tier {
    pub associativity: Associativity,
    pub alternatives: Vec<usize>,
}

/// For each rule its tiers, tightest first, or none if it needs no levels.
pub fn tiers(
    written: &Written,
    notation: Notation,
    warnings: &mut Vec<Diagnostic>,
) -> IdVec<RuleId, Vec<Tier>> {
    match notation {
        Notation::YACC => yacc::tiers(written, warnings),
        Notation::ANTLR => antlr::tiers(written),
        _ => written.rules.ids().map(|_| Vec::new()).collect(),
    }
}
