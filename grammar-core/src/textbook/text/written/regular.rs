//! Questions about the texts that an element matches, if those are a regular language.
//!
//! The method is Brzozowski's: the *derivative* of an expression by a character matches what may
//! come after that character, and the distinct derivatives are the states of an automaton. It
//! takes an exception as it comes, since the derivative of `a - b` is that of `a` less that of `b`.

use std::collections::HashMap;

use regex_syntax::hir::{Hir, HirKind};

use super::charset::CharSet;
use super::{Element, Matches, Times, Written, WrittenTerminal};
use crate::graph::{Graph, reachable, reversed};
use crate::ids::IdVec;
use crate::{RuleId, id};

id! {
    /// A regular expression. Those that are built alike have one id.
    pub ExpressionId
}
id! {
    /// A state of an [`Automaton`]. The first is where it starts.
    pub StateId
}

/// A deeper or larger expression does not count as regular. So code may recurse on one.
const MAX_DEPTH: usize = 100;
const MAX_SIZE: usize = 20_000;
/// Past these, a question has no answer. The steps are for all the questions about one grammar.
const MAX_STATES: usize = 2_000;
const MAX_STEPS: usize = 2_000_000;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Set(CharSet),
    Sequence(Vec<ExpressionId>),
    Choice(Vec<ExpressionId>),
    Repeat(ExpressionId, Times),
    Minus([ExpressionId; 2]),
}

struct Expression {
    shape: Shape,
    is_nullable: bool,
    depth: usize,
    size: usize,
}

#[derive(Default)]
pub struct Regular {
    expressions: IdVec<ExpressionId, Expression>,
    ids: HashMap<Shape, ExpressionId>,
    rules: HashMap<RuleId, ExpressionId>,
    derivatives: HashMap<(ExpressionId, char), ExpressionId>,
    steps: usize,
}

/// Every edge leads to a state from which an accepting one can be reached.
pub struct Automaton(pub IdVec<StateId, State>);

pub struct State {
    pub accepts: bool,
    pub edges: Vec<(CharSet, StateId)>,
}

impl Regular {
    /// Makes `rule` stand for `body`, if that is regular.
    pub fn define(&mut self, rule: RuleId, body: &Element, written: &Written) {
        if let Some(expression) = self.of(std::slice::from_ref(body), written) {
            self.rules.insert(rule, expression);
        }
    }

    pub fn of_rule(&self, rule: RuleId) -> Option<ExpressionId> {
        self.rules.get(&rule).copied()
    }

    /// The expression for `elements` in a row, if all their rules have been defined. A lazy
    /// repetition counts as any other, and an open terminal as its likely pattern.
    pub fn of(&mut self, elements: &[Element], written: &Written) -> Option<ExpressionId> {
        let mut parts = Vec::new();
        for element in elements {
            parts.push(match element {
                Element::Rule(rule) => self.of_rule(*rule)?,
                Element::Terminal(id) => self.terminal(&written.terminals[*id])?,
                Element::Group(choices) => {
                    let choices = choices.iter().map(|elements| self.of(elements, written));
                    let choices = choices.collect::<Option<_>>()?;
                    self.choice(choices)
                }
                Element::Repeat(body, count) => {
                    let body = self.of(std::slice::from_ref(body), written)?;
                    self.repeat(body, *count)
                }
                Element::Lazy(body) => self.of(std::slice::from_ref(body), written)?,
                Element::Except(pair, _) => {
                    let [base, other] = [&pair[..1], &pair[1..]].map(|it| self.of(it, written));
                    self.minus(base?, other?)
                }
            });
        }
        let whole = self.sequence(parts);
        let Expression { depth, size, .. } = self.expressions[whole];
        (depth <= MAX_DEPTH && size <= MAX_SIZE).then_some(whole)
    }

    fn terminal(&mut self, terminal: &WrittenTerminal) -> Option<ExpressionId> {
        if let Some(guess) = terminal.guess() {
            return Some(self.regex(&regex_syntax::parse(guess).ok()?));
        }
        Some(match &terminal.matches {
            Matches::Class(set) => self.add(Shape::Set(set.clone())),
            Matches::Pattern(text) => self.regex(&regex_syntax::parse(text).ok()?),
            Matches::Nothing => self.choice(Vec::new()),
            Matches::AnyCase | Matches::Unknown(_) => self.text(&terminal.name, true),
            Matches::Literal | Matches::Bare => self.text(&terminal.name, false),
            Matches::Error | Matches::End => return None,
        })
    }

    fn text(&mut self, text: &str, ignores_case: bool) -> ExpressionId {
        let cases = |c: char| match ignores_case {
            true => CharSet::of([c.to_ascii_lowercase(), c.to_ascii_uppercase()]),
            false => CharSet::of([c]),
        };
        let parts = text.chars().map(|c| self.add(Shape::Set(cases(c)))).collect();
        self.sequence(parts)
    }

    fn regex(&mut self, regex: &Hir) -> ExpressionId {
        let parts = regex.kind().subs().iter().map(|part| self.regex(part)).collect();
        match (regex.kind(), CharSet::of_regex(regex)) {
            (_, Some(set)) => self.add(Shape::Set(set)),
            (HirKind::Literal(text), _) => self.text(&String::from_utf8_lossy(&text.0), false),
            (HirKind::Alternation(_), _) => self.choice(parts),
            (HirKind::Repetition(it), _) => {
                let body = self.sequence(parts);
                self.repeat(body, Times { min: it.min as usize, max: it.max.map(|n| n as usize) })
            }
            _ => self.sequence(parts),
        }
    }

    fn add(&mut self, shape: Shape) -> ExpressionId {
        if let Some(&known) = self.ids.get(&shape) {
            return known;
        }
        let is_nullable = |part: &ExpressionId| self.is_nullable(*part);
        let (parts, is_nullable) = match &shape {
            Shape::Set(_) => (&[][..], false),
            Shape::Sequence(parts) => (&parts[..], parts.iter().all(is_nullable)),
            Shape::Choice(parts) => (&parts[..], parts.iter().any(is_nullable)),
            Shape::Repeat(body, count) => {
                (std::slice::from_ref(body), count.min == 0 || is_nullable(body))
            }
            Shape::Minus(pair) => (&pair[..], is_nullable(&pair[0]) && !is_nullable(&pair[1])),
        };
        let parts = || parts.iter().map(|&part| &self.expressions[part]);
        let depth = parts().map(|part| part.depth).max().unwrap_or(0) + 1;
        let size = parts().map(|part| part.size).fold(1, usize::saturating_add);
        let id =
            self.expressions.push(Expression { shape: shape.clone(), is_nullable, depth, size });
        self.ids.insert(shape, id);
        id
    }

    fn is_nothing(&self, id: ExpressionId) -> bool {
        self.expressions[id].shape == Shape::Choice(Vec::new())
    }

    fn sequence(&mut self, mut parts: Vec<ExpressionId>) -> ExpressionId {
        parts.retain(|&part| self.expressions[part].shape != Shape::Sequence(Vec::new()));
        match (parts.iter().find(|&&part| self.is_nothing(part)), &parts[..]) {
            (Some(&only), _) | (_, &[only]) => only,
            _ => self.add(Shape::Sequence(parts)),
        }
    }

    /// A choice is flat, sorted and has no part twice, or else the derivatives would never end.
    fn choice(&mut self, choices: Vec<ExpressionId>) -> ExpressionId {
        let flat = choices.iter().flat_map(|choice| match &self.expressions[*choice].shape {
            Shape::Choice(inner) => &inner[..],
            _ => std::slice::from_ref(choice),
        });
        let (sets, mut parts): (Vec<_>, Vec<_>) = flat.partition(|&&it| self.set(it).is_some());
        let set = CharSet::union(sets.into_iter().filter_map(|it| self.set(it).cloned()));
        parts.extend((!set.is_empty()).then(|| self.add(Shape::Set(set))));
        parts.sort_unstable();
        parts.dedup();
        if let [only] = parts[..] { only } else { self.add(Shape::Choice(parts)) }
    }

    fn repeat(&mut self, body: ExpressionId, count: Times) -> ExpressionId {
        match count.max {
            Some(0) => self.sequence(Vec::new()),
            _ => self.add(Shape::Repeat(body, count)),
        }
    }

    fn minus(&mut self, base: ExpressionId, other: ExpressionId) -> ExpressionId {
        match self.set(base).zip(self.set(other)).map(|(base, other)| base.minus(other)) {
            _ if base == other => self.choice(Vec::new()),
            _ if self.is_nothing(base) || self.is_nothing(other) => base,
            Some(set) => self.add(Shape::Set(set)),
            None => self.add(Shape::Minus([base, other])),
        }
    }

    pub fn is_nullable(&self, id: ExpressionId) -> bool {
        self.expressions[id].is_nullable
    }

    /// The characters that `id` matches, if it is plain that it always matches exactly one.
    pub fn set(&self, id: ExpressionId) -> Option<&CharSet> {
        if let Shape::Set(set) = &self.expressions[id].shape { Some(set) } else { None }
    }

    /// The parts in which the first character may lie.
    fn front<'a>(&self, shape: &'a Shape) -> &'a [ExpressionId] {
        match shape {
            Shape::Set(_) => &[],
            Shape::Sequence(parts) => {
                let solid = parts.iter().position(|&part| !self.is_nullable(part));
                &parts[..solid.map_or(parts.len(), |at| at + 1)]
            }
            Shape::Choice(parts) => parts,
            Shape::Repeat(body, _) => std::slice::from_ref(body),
            Shape::Minus(pair) => pair,
        }
    }

    /// What may come after `c` in a match of `id`.
    pub fn derive(&mut self, id: ExpressionId, c: char) -> ExpressionId {
        if let Some(&known) = self.derivatives.get(&(id, c)) {
            return known;
        }
        let shape = self.expressions[id].shape.clone();
        let after: Vec<_> = self.front(&shape).iter().map(|&part| self.derive(part, c)).collect();
        self.steps += after.len() + 1;
        let derivative = match shape {
            Shape::Set(set) if set.contains(c) => self.sequence(Vec::new()),
            Shape::Set(_) | Shape::Choice(_) => self.choice(after),
            Shape::Sequence(parts) => {
                let mut choices = Vec::new();
                for (at, &head) in after.iter().enumerate() {
                    if !self.is_nothing(head) {
                        self.steps += (parts.len() - at) / 16;
                        choices.push(self.sequence([&[head], &parts[at + 1..]].concat()));
                    }
                }
                self.choice(choices)
            }
            Shape::Repeat(body, Times { min, max }) => {
                // Rounds that match nothing may come first, and make up any least count.
                let min = if self.is_nullable(body) { 0 } else { min.saturating_sub(1) };
                let rest = self.repeat(body, Times { min, max: max.map(|max| max - 1) });
                self.sequence(vec![after[0], rest])
            }
            Shape::Minus(_) => self.minus(after[0], after[1]),
        };
        self.derivatives.insert((id, c), derivative);
        derivative
    }

    /// Whether `id` matches `text`, or may: past the budget the answer is yes.
    pub fn may_match(&mut self, mut id: ExpressionId, text: &str) -> bool {
        for c in text.chars() {
            if self.steps > MAX_STEPS {
                return true;
            }
            id = self.derive(id, c);
        }
        self.is_nullable(id)
    }

    /// Whether some text may match both.
    pub fn may_overlap(&mut self, a: ExpressionId, b: ExpressionId) -> bool {
        let only_a = self.minus(a, b);
        self.may_exceed(a, only_a)
    }

    /// Whether some text may match `a` and not `b`.
    pub fn may_exceed(&mut self, a: ExpressionId, b: ExpressionId) -> bool {
        let only_a = self.minus(a, b);
        self.automaton(only_a).is_none_or(|it| it.0.values().any(|state| state.accepts))
    }

    /// The first step of `id`: sets of characters that are apart, each with its derivative.
    pub fn edges(&mut self, id: ExpressionId) -> Vec<(CharSet, ExpressionId)> {
        let (mut classes, mut todo): (Vec<CharSet>, _) = (Vec::new(), vec![id]);
        while let Some(part) = todo.pop() {
            todo.extend(self.front(&self.expressions[part].shape));
            if let Some(set) = self.set(part) {
                let new = set.minus(&CharSet::union(classes.iter().cloned()));
                let split = classes.iter().flat_map(|it| [it.intersection(set), it.minus(set)]);
                classes = split.chain([new]).filter(|class| !class.is_empty()).collect();
            }
            self.steps += classes.len() + 1;
        }
        let mut edges: Vec<(CharSet, ExpressionId)> = Vec::new();
        for class in classes {
            let next = self.derive(id, class.chars().next().expect("it is not empty"));
            match edges.iter_mut().find(|edge| edge.1 == next) {
                Some((set, _)) => *set = CharSet::union([set.clone(), class]),
                None if self.is_nothing(next) => {}
                None => edges.push((class, next)),
            }
        }
        edges
    }

    /// The characters with which a match may start.
    pub fn first(&mut self, id: ExpressionId) -> CharSet {
        CharSet::union(self.edges(id).into_iter().map(|(set, _)| set))
    }

    /// The characters that are a whole match.
    pub fn singles(&mut self, id: ExpressionId) -> CharSet {
        let edges = self.edges(id).into_iter();
        CharSet::union(edges.filter(|edge| self.is_nullable(edge.1)).map(|(set, _)| set))
    }

    pub fn automaton(&mut self, id: ExpressionId) -> Option<Automaton> {
        let (mut order, mut known) = (vec![id], HashMap::from([(id, StateId::new(0))]));
        let mut states: IdVec<StateId, State> = IdVec::default();
        while let Some(&expression) = order.get(states.len()) {
            if self.steps > MAX_STEPS || order.len() > MAX_STATES {
                return None;
            }
            let mut number = |next: ExpressionId| {
                *known.entry(next).or_insert_with(|| {
                    order.push(next);
                    StateId::new(order.len() - 1)
                })
            };
            let edges = self.edges(expression).into_iter().map(|(set, next)| (set, number(next)));
            states.push(State { edges: edges.collect(), accepts: self.is_nullable(expression) });
        }
        let targets = |state: &State| state.edges.iter().map(|edge| edge.1).collect();
        let graph: Graph<StateId> = states.values().map(targets).collect();
        let is_live = reachable(&reversed(&graph), states.ids().filter(|&id| states[id].accepts));
        for state in states.ids() {
            states[state].edges.retain(|edge| is_live[edge.1]);
        }
        Some(Automaton(states))
    }
}

impl Automaton {
    /// The characters with which one match can go on to be a longer one.
    pub fn extensions(&self) -> CharSet {
        let edges = self.0.values().filter(|state| state.accepts).flat_map(|state| &state.edges);
        CharSet::union(edges.map(|(set, _)| set.clone()))
    }

    /// All the matches, unless they have more than `most` distinct starts.
    pub fn texts(&self, most: usize) -> Option<Vec<String>> {
        let (mut starts, mut texts, mut done) = (vec![(String::new(), StateId::new(0))], vec![], 0);
        while let Some((text, state)) = starts.get(done).cloned() {
            for (set, next) in &self.0[state].edges {
                starts.extend(set.chars().take(most + 1).map(|c| (format!("{text}{c}"), *next)));
            }
            if starts.len() > most {
                return None;
            }
            texts.extend(self.0[state].accepts.then_some(text));
            done += 1;
        }
        Some(texts)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random(rng: &mut fastrand::Rng, written: &mut Written, depth: usize) -> Element {
        let (kind, min) = (rng.u8(..if depth == 0 { 1 } else { 6 }), rng.usize(..3));
        let (text, max) = (["a", "b", "ab"][rng.usize(..3)], rng.bool().then_some(min + 1));
        let mut inner = || random(rng, written, depth - 1);
        match kind {
            0 => written.element(text, Matches::Literal, 1),
            1 => Element::Group(vec![vec![inner(), inner()]]),
            2 => Element::Group(vec![vec![inner()], vec![inner()]]),
            3 => inner().except(inner(), 1),
            _ => inner().repeat(Times { min, max }),
        }
    }

    /// Tries every way to cut `text`.
    fn matches(elements: &[Element], text: &str, written: &Written) -> bool {
        let cuts = || (0..=text.len()).map(|at| text.split_at(at));
        let one = |element: &Element, text| matches(std::slice::from_ref(element), text, written);
        match elements {
            [] => text.is_empty(),
            [Element::Terminal(id)] => written.terminals[*id].name == text,
            [Element::Group(choices)] => choices.iter().any(|it| matches(it, text, written)),
            [Element::Except(pair, _)] => one(&pair[0], text) && !one(&pair[1], text),
            [Element::Repeat(body, Times { min, max })] => {
                let fewer = Times { min: min.saturating_sub(1), max: max.map(|max| max - 1) };
                let rest = (**body).clone().repeat(fewer);
                let goes_on = |(a, b): (&'_ str, &'_ str)| {
                    (*min > 0 || !a.is_empty())
                        && matches(std::slice::from_ref(body), a, written)
                        && matches(std::slice::from_ref(&rest), b, written)
                };
                *min == 0 && text.is_empty() || cuts().any(goes_on)
            }
            [first, rest @ ..] => cuts().any(|(a, b)| one(first, a) && matches(rest, b, written)),
        }
    }

    #[test]
    fn automata_agree_with_brute_force() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut accepted = 0;
        for _ in 0..400 {
            let (mut written, mut regular) = (Written::default(), Regular::default());
            let elements = [random(&mut rng, &mut written, 3)];
            let id = regular.of(&elements, &written).unwrap();
            let Automaton(states) = regular.automaton(id).unwrap();
            for number in 1..64 {
                let text = format!("{number:b}")[1..].replace('0', "a").replace('1', "b");
                let end = text.chars().try_fold(StateId::new(0), |state, c| {
                    Some(states[state].edges.iter().find(|edge| edge.0.contains(c))?.1)
                });
                let accepts = end.is_some_and(|end| states[end].accepts);
                assert_eq!(accepts, matches(&elements, &text, &written), "{elements:?} on {text}");
                accepted += usize::from(accepts);
            }
        }
        assert!(accepted > 500, "{accepted}");
    }
}
