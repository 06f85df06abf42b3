//! From yacc's precedence of tokens to the macro's levels of alternatives.
//!
//! yacc settles a conflict by comparing the alternative that has just ended with the token that
//! comes next. So an operator has two *strengths*: that of its first token, with which it takes a
//! left operand, and that of its alternative, with which it keeps a right one. A level can express
//! the two only where they are the same.
//!
//! ```text
//! %left '+'   %right '^'                   e = NUM
//! e : e '+' e | e '^' e | NUM ;              > #[right] e "^" e
//!                                            > e "+" e;
//! ```

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashSet};

use crate::graph::Components;
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpt, excerpts};
use crate::text::written::{
    Associativity, Definition, Element, Precedence, PrecedenceId, Sequence, Written,
};
use crate::{RuleId, TerminalId};

/// Tightest first. Where one side has no precedence, yacc shifts: such a token always takes its
/// operand, and such an alternative never keeps one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    Tightest,
    Declared(Reverse<PrecedenceId>),
    Loosest,
}

/// The alternatives of a rule that share a level, by their places in it.
pub struct Tier {
    strength: Strength,
    pub associativity: Associativity,
    pub alternatives: Vec<usize>,
}

/// For each rule its tiers, tightest first, or none if it needs no levels.
pub fn tiers(written: &Written, warnings: &mut Vec<Diagnostic>) -> IdVec<RuleId, Vec<Tier>> {
    let mut result: IdVec<RuleId, Vec<Tier>> = written.rules.ids().map(|_| Vec::new()).collect();
    let left_edge = &OuterEnd::new(written, <[Element]>::first);
    let right_edge = &OuterEnd::new(written, <[Element]>::last);
    let is_operand = |rule: RuleId| left_edge.is_operand[rule] && right_edge.is_operand[rule];
    for operand in written.rules.ids().filter(|&rule| is_operand(rule)) {
        let operators = OperatorsOf { written, operand, left_edge, right_edge };
        let holder = operators.holder();
        let definition = &written.rules[holder];
        let sides: Vec<Sides> =
            definition.alternatives.iter().map(|a| operators.sides(a)).collect();
        let is_free = (holder == operand || !is_operand(holder)) && result[holder].is_empty();
        let can_conflict =
            sides.iter().any(|s| !s.left.is_empty()) && sides.iter().any(|s| !s.right.is_empty());
        if is_free && can_conflict {
            result[holder] = rank(&sides, written);
            name_inexact(definition, &sides, &result[holder], written, warnings);
        }
    }

    let carried: BTreeSet<Strength> = result.values().flatten().map(|tier| tier.strength).collect();
    let is_unused = |(id, _): &(PrecedenceId, &Precedence)| {
        !carried.contains(&Strength::Declared(Reverse(*id)))
    };
    let unused: Vec<&Precedence> =
        written.levels.iter().filter(is_unused).map(|(_, level)| level).collect();
    if let Some(first) = unused.first() {
        let names = excerpts(&unused.iter().flat_map(|level| &level.names).collect::<Vec<_>>());
        let why = "they order no operators, and in any other doubt the parser takes the next token";
        let message = format!("not carried: the precedence of {names}; {why}");
        warnings.push(Diagnostic::new(first.line, message));
    }
    result
}

/// Sorts alternatives by strength. Of an alternative's strengths a declared one counts first, and
/// of those the right one.
fn rank(sides: &[Sides], written: &Written) -> Vec<Tier> {
    let mut by_strength: BTreeMap<Strength, Vec<usize>> = BTreeMap::new();
    for (at, Sides { left, right }) in sides.iter().enumerate() {
        let declared = right.iter().chain(left).find(|s| matches!(s, Strength::Declared(_)));
        let strength = declared.or(right.last()).copied().unwrap_or(Strength::Tightest);
        by_strength.entry(strength).or_default().push(at);
    }
    let tier = |(strength, alternatives)| {
        let associativity = match strength {
            Strength::Tightest => Associativity::Left,
            Strength::Declared(Reverse(level)) => written.levels[level].associativity,
            Strength::Loosest => Associativity::Right,
        };
        Tier { strength, associativity, alternatives }
    };
    by_strength.into_iter().map(tier).collect()
}

/// Warns of the alternatives that their tier does not group quite as yacc does.
fn name_inexact(
    definition: &Definition,
    sides: &[Sides],
    tiers: &[Tier],
    written: &Written,
    warnings: &mut Vec<Diagnostic>,
) {
    // With no precedence at all every operator shifts, and one level to the right says just that.
    if !tiers.iter().any(|tier| matches!(tier.strength, Strength::Declared(_))) {
        return;
    }
    for Tier { associativity, alternatives, .. } in tiers {
        let is_nonassoc = *associativity == Associativity::Neither && alternatives.len() > 1;
        for &at in alternatives {
            let Sides { left, right } = &sides[at];
            let why = if left.union(right).count() > 1 {
                "to yacc it binds differently on its left and its right, and it has one level here"
            } else if is_nonassoc && (left.is_empty() || right.is_empty()) {
                "it may meet another operator of its `%nonassoc` level, where yacc gives an error"
            } else {
                continue;
            };
            let body = spell(&definition.alternatives[at], written);
            let shown = excerpt(&format!("{}: {body}", definition.name));
            let message = format!("not carried exactly: the precedence of {shown}; {why}");
            warnings.push(Diagnostic::new(definition.line, message));
        }
    }
}

fn spell(alternative: &Sequence, written: &Written) -> String {
    let names = alternative.elements.iter().map(|element| match element {
        Element::Rule(rule) => written.rules[*rule].name.as_str(),
        Element::Terminal(terminal) => &written.terminals[*terminal].name,
        _ => "...",
    });
    names.collect::<Vec<_>>().join(" ")
}

/// The strengths with which an alternative takes a left operand and keeps a right one. A side with
/// no operand has none, and one that lies in other rules may have several.
struct Sides {
    left: BTreeSet<Strength>,
    right: BTreeSet<Strength>,
}

/// The left or the right end of the alternatives.
struct OuterEnd {
    element: fn(&[Element]) -> Option<&Element>,
    /// The rules that lie at this end of one another.
    groups: Components<RuleId>,
    /// Whether a rule is at this end of a longer alternative in its own group.
    is_operand: IdVec<RuleId, bool>,
}

impl OuterEnd {
    fn new(written: &Written, element: fn(&[Element]) -> Option<&Element>) -> Self {
        let at_end = |alternative: &Sequence| match element(&alternative.elements) {
            Some(&Element::Rule(rule)) => Some(rule),
            _ => None,
        };
        let ends = written
            .rules
            .values()
            .map(|rule| rule.alternatives.iter().filter_map(at_end).collect());
        let groups = Components::new(&ends.collect());
        let mut is_operand = IdVec::filled(written.rules.len(), false);
        for (rule, definition) in written.rules.iter() {
            for used in
                definition.alternatives.iter().filter(|a| a.elements.len() > 1).filter_map(at_end)
            {
                is_operand[used] |= groups.share_cycle(rule, used);
            }
        }
        Self { element, groups, is_operand }
    }
}

/// The operators that apply to one rule.
struct OperatorsOf<'a> {
    written: &'a Written,
    operand: RuleId,
    left_edge: &'a OuterEnd,
    right_edge: &'a OuterEnd,
}

impl OperatorsOf<'_> {
    /// The rule that gets the levels: the operand or, as in `e : NUM | binary`, the one rule to
    /// which it leaves all its operators.
    fn holder(&self) -> RuleId {
        let is_operator = |alternative: &&Sequence| {
            let Sides { left, right } = self.sides(alternative);
            !left.is_empty() || !right.is_empty()
        };
        let operators = self.written.rules[self.operand].alternatives.iter().filter(is_operator);
        match operators.map(|alternative| &alternative.elements[..]).collect::<Vec<_>>()[..] {
            [&[Element::Rule(only)]] => only,
            _ => self.operand,
        }
    }

    fn sides(&self, alternative: &Sequence) -> Sides {
        let declared =
            |level: Option<PrecedenceId>| level.map(|level| Strength::Declared(Reverse(level)));
        let mut left = BTreeSet::new();
        for operator in self.at_edge(alternative, self.left_edge) {
            for terminal in
                operator.elements.get(1).map(|next| self.first_terminals(next)).unwrap_or_default()
            {
                left.insert(
                    declared(self.written.terminals[terminal].level).unwrap_or(Strength::Tightest),
                );
            }
        }
        let right = self.at_edge(alternative, self.right_edge).into_iter();
        Sides {
            left,
            right: right.map(|a| declared(a.level).unwrap_or(Strength::Loosest)).collect(),
        }
    }

    /// The alternatives that have the operand at one `edge`, and lie at that edge of `alternative`.
    fn at_edge<'a>(&'a self, alternative: &'a Sequence, edge: &OuterEnd) -> Vec<&'a Sequence> {
        let (mut found, mut seen, mut todo) = (Vec::new(), HashSet::new(), vec![alternative]);
        while let Some(alternative) = todo.pop() {
            match (edge.element)(&alternative.elements) {
                Some(&Element::Rule(rule)) if rule == self.operand => found.push(alternative),
                Some(&Element::Rule(rule))
                    if edge.groups.share_cycle(rule, self.operand) && seen.insert(rule) =>
                {
                    todo.extend(&self.written.rules[rule].alternatives)
                }
                _ => {}
            }
        }
        found
    }

    /// The terminals that stand first in `element`.
    fn first_terminals(&self, element: &Element) -> Vec<TerminalId> {
        let (mut found, mut seen, mut todo) = (Vec::new(), HashSet::new(), vec![element]);
        while let Some(element) = todo.pop() {
            match *element {
                Element::Terminal(terminal) => found.push(terminal),
                Element::Rule(rule) if seen.insert(rule) => {
                    todo.extend(
                        self.written.rules[rule]
                            .alternatives
                            .iter()
                            .filter_map(|a| a.elements.first()),
                    );
                }
                _ => {}
            }
        }
        found
    }
}
