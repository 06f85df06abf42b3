//! Sentences that prove a grammar ambiguous.
//!
//! Takes a grammar and its parser. Gives at most one sentence for each rule, with two of its trees
//! and which of them the parser builds. Each is a proof, but some ambiguities are not found.
//!
//! For `s = "if" s | "if" s "else" s | "x"`, the sentence is `"if" "if" "x" "else" "x"`.
//!
//! | File | Job |
//! |---|---|
//! | `search`, `distances` | guess sentences on which two edges of a state lead to the same place |
//! | `shortest` | builds small trees of the grammar as written |
//! | `parses` | finds the trees of a sentence, which is the proof |
//! | `trees` | compares and shows them |
//! | `conflicts`, `soft`, `empty`, `operands` | one [`Reason`] each |

mod certainties;
mod conflicts;
mod distances;
mod empty;
mod operands;
mod parses;
mod search;
mod shortest;
mod soft;
#[cfg(test)]
mod tests;
mod trees;

pub use self::certainties::{Certainties, Rereading};
use self::parses::Judge;
use self::shortest::ShortestTrees;
use self::trees::ParseTree;
use crate::machine::{Machine, State};
use crate::spec::Spec;
use grammar_core::RuleId;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::sort;

#[derive(Clone, Debug)]
pub struct Ambiguity {
    /// The rule to report it at.
    pub rule: RuleId,
    /// Every written rule that takes part.
    pub involved: Vec<RuleId>,
    pub reason: Reason,
    pub sentence: String,
    /// Whether the sentence has both trees only with named skips between its tokens.
    pub needs_skips: bool,
    /// The part in which they differ.
    pub trees: [String; 2],
    /// Whether the first tree is known to be the parser's.
    pub is_first_chosen: bool,
}

/// What chooses between the trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The default levels of a rule that has infix operators and declares none.
    DefaultPrecedence,
    /// The first difference between the two parses.
    FirstDifference,
    /// A soft token wins over this other reading of its text.
    SoftToken(Rereading),
    /// A rule is empty in two ways.
    EmptyMatch,
    /// The levels of this rule cut short the last operand of another.
    LevelsOf(RuleId),
}

/// `parser` is the result of [`parser`](crate::parser).
pub fn ambiguities(spec: &Spec, certainties: &Certainties, parser: &Machine) -> Vec<Ambiguity> {
    // A choice that lookahead settles hides no conflict.
    let is_open = |state: &&State| {
        state.choice.uses_fallback()
            || state.choice.prefers
            || state.edges.iter().any(|edge| edge.viable != edge.lookahead)
    };
    let open = || parser.states.values().filter(is_open);
    let mut suspects: Vec<RuleId> = open().map(|state| state.rule).collect_vec();
    // A state of a merged function stands for those of several rules, and names only one.
    let may_be_others = open().any(|state| parser.functions[state.function].is_merged);
    sort(&mut suspects);
    suspects.dedup();

    let (judge, shortest) = (Judge { spec, parser, certainties }, ShortestTrees::new(spec));
    let all = [
        conflicts::find(&judge, &suspects, may_be_others).unwrap_or_default(),
        soft::find(&judge, &suspects).unwrap_or_default(),
        empty::find(&judge, &shortest),
        operands::find(&judge, &shortest),
    ];
    let mut found: Vec<Ambiguity> = Vec::new();
    for ambiguity in all.into_iter().flatten() {
        if found.iter().all(|known| known.rule != ambiguity.rule) {
            found.push(ambiguity);
        }
    }
    found
}

impl Ambiguity {
    /// The proof that `trees` give, the parser's first. `None` if they are one tree.
    fn new(spec: &Spec, reason: Reason, trees: [&ParseTree; 2]) -> Option<Self> {
        let involved = trees::culprits(spec, trees);
        let words: Vec<&str> = trees[0]
            .tokens()
            .into_iter()
            .map(|token| spec.grammar.terminal_name(token))
            .collect_vec();
        Some(Self {
            rule: *involved.first().filter(|_| trees[0] != trees[1])?,
            involved,
            reason,
            sentence: words.join(" "),
            needs_skips: false,
            trees: trees::show_difference(spec, trees),
            is_first_chosen: true,
        })
    }
}
