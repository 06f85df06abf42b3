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

use super::Tier;
use crate::graph::Components;
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpt, excerpts};
use crate::text::written::{
    Associativity, Definition, Element, Form, Precedence, PrecedenceId, Sequence, Written,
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

/// For each rule its tiers, tightest first, or none if it needs no levels.
pub fn tiers(written: &Written, warnings: &mut Vec<Diagnostic>) -> IdVec<RuleId, Vec<Tier>> {
    let mut result: IdVec<RuleId, Vec<Tier>> = written.rules.ids().map(|_| Vec::new()).collect();
    let mut carried = BTreeSet::new();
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
            let ranks = rank(&sides, written);
            carried.extend(ranks.keys().copied());
            let is_declared = ranks.keys().any(|it| matches!(it, Strength::Declared(_)));
            let tier = |(strength, alternatives)| Tier {
                associativity: associativity(strength, written),
                alternatives,
            };
            result[holder] = ranks.into_iter().map(tier).collect();
            // With no precedence at all every operator shifts, and one level to the right says that.
            if is_declared {
                name_inexact(definition, &sides, &result[holder], written, warnings);
            }
        }
    }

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
fn rank(all: &[Sides], written: &Written) -> BTreeMap<Strength, Vec<usize>> {
    let shifts = |right: &Strength, left: &Strength| {
        left < right || left == right && associativity(*left, written) == Associativity::Right
    };
    let reduces = |right: &Strength, left: &Strength| {
        left > right || left == right && associativity(*left, written) == Associativity::Left
    };
    let rights: BTreeSet<&Strength> = all.iter().flat_map(|sides| &sides.right).collect();
    let lefts: BTreeSet<&Strength> = all.iter().flat_map(|sides| &sides.left).collect();
    let mut by_strength: BTreeMap<Strength, Vec<usize>> = BTreeMap::new();
    for (at, Sides { left, right }) in all.iter().enumerate() {
        let declared = right.iter().chain(left).find(|s| matches!(s, Strength::Declared(_)));
        let mut strength = declared.or(right.last()).copied().unwrap_or(Strength::Tightest);
        // With no precedence of its own, as in `e op e`, it takes all that follows. The loosest
        // level says that, and is chosen if it gets fewer conflicts wrong.
        if right.first() == Some(&Strength::Loosest) {
            let kept = rights.iter().filter(|it| ***it != Strength::Loosest);
            let wrong_if_loosest = kept.filter(|it| !left.iter().all(|own| reduces(it, own)));
            if wrong_if_loosest.count() < lefts.iter().filter(|it| !shifts(&strength, it)).count() {
                strength = Strength::Loosest;
            }
        }
        by_strength.entry(strength).or_default().push(at);
    }
    by_strength
}

fn associativity(strength: Strength, written: &Written) -> Associativity {
    match strength {
        Strength::Tightest => Associativity::Left,
        Strength::Declared(Reverse(level)) => written.levels[level].associativity,
        Strength::Loosest => Associativity::Right,
    }
}

/// Each split takes time in the size of the grammar, and a real one needs a handful.
const MOST_SPLITS: usize = 100;

/// In `e : NUM | binary | unary`, all the operators of `binary` would get the one level at which `e`
/// names it. So this gives those of each strength a rule of their own, whose nodes keep the name.
pub fn split_operator_rules(written: &mut Written, warnings: &mut Vec<Diagnostic>) {
    for _ in 0..MOST_SPLITS {
        let left_edge = &OuterEnd::new(written, <[Element]>::first);
        let right_edge = &OuterEnd::new(written, <[Element]>::last);
        let is_operand = |rule: RuleId| left_edge.is_operand[rule] && right_edge.is_operand[rule];
        let split = written.rules.ids().filter(|&rule| is_operand(rule)).find_map(|operand| {
            OperatorsOf { written, operand, left_edge, right_edge }.next_split(is_operand)
        });
        let Some(split) = split else { return };
        if left_edge.is_operand[split.rule] && !split.shifts_suffixes {
            let Definition { name, line, .. } = &written.rules[split.rule];
            let why = "a suffix in it may also apply to an operator's result, where yacc shifts";
            let message =
                format!("not carried exactly: the precedence in {}; {why}", excerpt(name));
            warnings.push(Diagnostic::new(*line, message));
        }
        split.apply(written);
    }
}

struct Split {
    rule: RuleId,
    /// Its alternatives, by their places. The first class stays.
    classes: Vec<Vec<usize>>,
    /// Whether a suffix of the rule always applies to the innermost operand: in `t : '!' e | t '.'`
    /// yacc shifts the dot, so long as every `e` ends with a `t`.
    shifts_suffixes: bool,
}

impl Split {
    fn apply(self, written: &mut Written) {
        let Self { rule, classes, shifts_suffixes } = self;
        let all = std::mem::take(&mut written.rules[rule].alternatives);
        let (name, line) = (written.rules[rule].name.clone(), written.rules[rule].line);
        let mut pieces = Vec::new();
        for (number, class) in (1..).zip(classes) {
            let piece = if number == 1 {
                rule
            } else {
                written.add_rule(&format!("{name}_{number}"), line)
            };
            written.rules[piece].alternatives = class.iter().map(|&at| all[at].clone()).collect();
            for alternative in written.rules[piece].alternatives.iter_mut().filter(|_| number > 1) {
                alternative.node.get_or_insert(name.clone());
            }
            pieces.push(vec![Element::Rule(piece)]);
        }
        let users = written.rules.ids();
        let whole = written.add_part(rule, Form::Hidden, &Element::Group(pieces.clone()));
        written.rules[whole].name = format!("any_{name}");
        for user in users {
            for mut alternative in std::mem::take(&mut written.rules[user].alternatives) {
                if alternative.elements == pieces[0] {
                    let each = pieces
                        .iter()
                        .map(|it| Sequence { elements: it.clone(), ..alternative.clone() });
                    written.rules[user].alternatives.extend(each);
                    continue;
                }
                let kept = usize::from(user == rule && shifts_suffixes);
                for element in alternative.elements.iter_mut().skip(kept) {
                    if *element == Element::Rule(rule) {
                        *element = Element::Rule(whole);
                    }
                }
                written.rules[user].alternatives.push(alternative);
            }
        }
    }
}

/// Warns of the alternatives that their tier does not group quite as yacc does.
fn name_inexact(
    definition: &Definition,
    sides: &[Sides],
    tiers: &[Tier],
    written: &Written,
    warnings: &mut Vec<Diagnostic>,
) {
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

    /// The lowest rule that stands for some alternatives of the holder, and that one level cannot
    /// express.
    fn next_split(&self, is_operand: impl Fn(RuleId) -> bool) -> Option<Split> {
        let (rules, holder) = (&self.written.rules, self.holder());
        let (mut below, mut seen, mut done) = (vec![holder], HashSet::from([holder]), 0);
        while let Some(&rule) = below.get(done) {
            for alternative in &rules[rule].alternatives {
                if let [Element::Rule(used)] = alternative.elements[..]
                    && !is_operand(used)
                    && !self.written.starts.contains(&used)
                    && seen.insert(used)
                {
                    below.push(used);
                }
            }
            done += 1;
        }
        let is_suffix = |sides: Sides| !sides.left.is_empty() && sides.right.is_empty();
        let mut alternatives = below.iter().flat_map(|&rule| &rules[rule].alternatives);
        let shifts_suffixes = !alternatives.any(|alternative| is_suffix(self.sides(alternative)));
        below[1..].iter().rev().find_map(|&rule| {
            let mut classes: BTreeMap<BTreeSet<Strength>, Vec<usize>> = BTreeMap::new();
            for (at, alternative) in rules[rule].alternatives.iter().enumerate() {
                let Sides { left, right } = self.sides(alternative);
                classes.entry(&left | &right).or_default().push(at);
            }
            let operators = classes.keys().filter(|strengths| !strengths.is_empty()).count();
            let is_mixed = operators > 1 || classes.len() > 1 && self.left_edge.is_operand[rule];
            is_mixed.then(|| Split {
                rule,
                classes: classes.into_values().collect(),
                shifts_suffixes,
            })
        })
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
