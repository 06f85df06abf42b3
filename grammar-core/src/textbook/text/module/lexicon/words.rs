//! Which rules spell a word, inside which no space may stand.
//!
//! Only a regular rule can. Many specifications show it by the names of their rules; otherwise it
//! is judged by what a rule is made of.

use std::collections::HashMap;

use crate::RuleId;
use crate::graph::{Components, Graph};
use crate::ids::IdVec;
use crate::text::written::charset::CharSet;
use crate::text::written::regular::{ExpressionId, Regular};
use crate::text::written::{Element, Form, Matches, Written};

/// Why a rule is taken for a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reason {
    /// Its name or the user says so, or it could be nothing else.
    Sure,
    Guess,
}

#[derive(Default)]
pub struct Words {
    pub regular: Regular,
    pub reasons: HashMap<RuleId, Reason>,
    makeups: HashMap<RuleId, Makeup>,
    /// The rules that have been made for words inside phrases.
    hoisted: HashMap<Element, RuleId>,
}

/// What some elements are made of, down to the words among them.
#[derive(Clone, Copy, Default)]
struct Makeup {
    /// A word of any length, beside which space is to be expected.
    has_word: bool,
    has_keyword: bool,
    /// It repeats letters or digits, or has them side by side.
    spells: bool,
    is_endless: bool,
    /// How many digits and numbers it has.
    numbers: usize,
    /// A `.` or an `e`.
    has_point: bool,
    has_sign: bool,
    /// Anything that is not found in a number.
    has_other: bool,
}

impl Makeup {
    fn and(self, other: Self) -> Self {
        Self {
            has_word: self.has_word || other.has_word,
            has_keyword: self.has_keyword || other.has_keyword,
            spells: self.spells || other.spells,
            is_endless: self.is_endless || other.is_endless,
            numbers: self.numbers.saturating_add(other.numbers),
            has_point: self.has_point || other.has_point,
            has_sign: self.has_sign || other.has_sign,
            has_other: self.has_other || other.has_other,
        }
    }

    fn of_character(set: &CharSet) -> Self {
        let is_among = |chars: &str| set.is_subset(&CharSet::of(chars.chars()));
        Self {
            numbers: usize::from(is_among("0123456789")),
            has_point: is_among(".eE"),
            has_sign: is_among("+-"),
            has_other: !is_among("0123456789_.eE+-"),
            ..Self::default()
        }
    }
}

/// Whether `set` is an alphabet, and not just a few terminals such as the `a | b` of an exercise.
fn is_alphabet(set: &CharSet) -> bool {
    count(set, char::is_numeric) > 1 || count(set, char::is_alphabetic) > 5
}

/// How many of the first characters of `set` pass `test`.
fn count(set: &CharSet, test: fn(char) -> bool) -> usize {
    set.chars().take(200).filter(|&c| test(c)).count()
}

impl Words {
    pub fn new(written: &mut Written) -> Self {
        let mentions = written.mentions();
        let components = Components::new(&mentions);
        let is_named = named_as_tokens(written, &mentions);
        let is_in_phrase = super::used_by(written, &is_named.values().map(|it| !it).collect());
        let mut words = Self::default();
        let mut has_only_literals = IdVec::filled(written.rules.len(), false);
        // A rule comes after those that it mentions.
        for &rule in components.members.iter().flatten() {
            let (definition, body) = (&written.rules[rule], written.body_without_recursion(rule));
            if !definition.alternatives.is_empty() {
                words.regular.define(rule, &body, written);
            }
            let Some(expression) = words.regular.of_rule(rule) else { continue };
            let choices = body.choices();
            has_only_literals[rule] = choices.iter().all(|elements| match elements {
                [Element::Rule(used)] => has_only_literals[*used],
                [Element::Terminal(id)] => {
                    matches!(written.terminals[*id].matches, Matches::Literal | Matches::Bare)
                }
                _ => elements.is_empty(),
            });
            let is_part = |&used: &RuleId| {
                let set = words.regular.of_rule(used).and_then(|it| words.regular.set(it));
                is_named[used] || set.is_some() || written.rules[used].form == Form::Hidden
            };
            let is_named = is_named[rule] && mentions[rule].iter().all(is_part);
            let reason = match (definition.is_word, words.regular.set(expression)) {
                (Some(is_word), _) => is_word.then_some(Reason::Sure),
                _ if has_only_literals[rule] => None,
                (_, Some(set)) => (is_named || is_alphabet(set)).then_some(Reason::Sure),
                _ if is_named => Some(Reason::Sure),
                _ => {
                    let is_exercise = components.on_cycle[rule]
                        && !is_keyword(&definition.name.replace(['_', '-', ' '], ""));
                    words.judge(&choices, is_exercise, written)
                }
            };
            // As literals, the texts of Go's `assign_op` tie with no other token.
            let signs = (is_named
                && is_in_phrase[rule]
                && definition.is_word.is_none()
                && reason.is_some())
            .then(|| words.regular.automaton(expression)?.texts(MOST_SIGNS))
            .flatten()
            .filter(|all| {
                !all.iter().any(|it| it.is_empty() || it.contains(char::is_alphanumeric))
            });
            let makeup = words.makeup(std::slice::from_ref(&body), false, written);
            words.makeups.insert(rule, makeup);
            if let Some(signs) = signs {
                let line = definition.line;
                let literal = |sign: &String| vec![written.element(sign, Matches::Literal, line)];
                let literals = Element::Group(signs.iter().map(literal).collect());
                written.rules[rule].set_body(&literals);
            } else {
                words.reasons.extend(reason.map(|reason| (rule, reason)));
            }
        }
        words
    }

    pub fn is_word(&self, rule: RuleId) -> bool {
        self.reasons.contains_key(&rule)
    }

    /// A rule is a word if one alternative is, and the others could be parts of words.
    fn judge(
        &mut self,
        choices: &[&[Element]],
        is_exercise: bool,
        written: &Written,
    ) -> Option<Reason> {
        let mut reason = None;
        for elements in choices {
            let makeup = self.makeup(elements, is_exercise, written);
            match self.spells_word(elements, is_exercise, written) {
                None if makeup.has_keyword || makeup.has_word && makeup.has_other => return None,
                found => reason = reason.filter(|&it| it == Reason::Guess).or(found).or(reason),
            }
        }
        reason
    }

    fn spells_word(
        &mut self,
        elements: &[Element],
        is_exercise: bool,
        written: &Written,
    ) -> Option<Reason> {
        self.regular.of(elements, written)?;
        let is_pattern = |element: &Element| matches!(element, Element::Terminal(id) if matches!(written.terminals[*id].matches, Matches::Pattern(_)));
        match elements {
            _ if quoted_length(elements, written) == Some(elements.len()) => {
                return Some(Reason::Sure);
            }
            [only] if is_pattern(only) => return Some(Reason::Sure),
            [Element::Except(pair, _)] if pair[0].choices().iter().all(|it| self.is_symbol(it)) => {
                return Some(Reason::Sure);
            }
            _ => {}
        }
        let makeup = self.makeup(elements, is_exercise, written);
        let has_radix = matches!(elements, [first, _] if literal(first, written)
            .is_some_and(|text| text.starts_with('0') && text.ends_with(char::is_alphabetic)));
        let is_number = makeup.has_point && makeup.numbers > 1 && !makeup.has_other;
        let is_spelt = makeup.spells && !makeup.has_word && !makeup.has_keyword;
        (has_radix || is_number && makeup.is_endless || is_spelt).then_some(Reason::Guess)
    }

    /// Whether `elements` are one terminal, one word, or one rule that is only a choice of those.
    fn is_symbol(&self, elements: &[Element]) -> bool {
        match elements {
            [Element::Rule(rule)] => self.is_word(*rule) || !self.makeups[rule].is_endless,
            _ => matches!(elements, [Element::Terminal(_)]),
        }
    }

    /// Whether `rule` is a word that has no edges of its own, like the inside of a comment.
    pub fn is_free_text(&mut self, rule: RuleId) -> bool {
        self.regular.of_rule(rule).filter(|_| self.is_word(rule)).is_some_and(|expression| {
            self.regular.set(expression).is_none() && self.regular.first(expression).contains(' ')
        })
    }

    fn character(&mut self, element: &Element, written: &Written) -> Option<CharSet> {
        let expression = self.regular.of(std::slice::from_ref(element), written)?;
        self.regular.set(expression).cloned()
    }

    /// What regular `elements` are made of. In an exercise like `S -> S A | A` with `A -> a | b`, a few
    /// repeated letters spell nothing.
    fn makeup(&mut self, elements: &[Element], is_exercise: bool, written: &Written) -> Makeup {
        let (mut whole, mut follows_letter) = (Makeup::default(), false);
        for element in elements {
            let set = self.character(element, written);
            whole.spells |= follows_letter && set.as_ref().is_some_and(is_alphabet);
            let text = literal(element, written).unwrap_or_default();
            follows_letter = set.as_ref().is_some_and(is_alphabet)
                || text.ends_with('\\')
                || text.ends_with(char::is_alphanumeric) && !is_keyword(text);
            // Free text with no mark before it is a word of its own.
            let leads = elements.len() > 1 && std::ptr::eq(element, &elements[0]);
            whole.has_word |= leads
                && matches!(*element, Element::Rule(it) if written.rules[it].form != Form::Hidden && self.is_free_text(it));
            whole = whole.and(match set {
                Some(set) => Makeup::of_character(&set),
                None => self.makeup_of_longer(element, is_exercise, written),
            });
        }
        whole
    }

    fn makeup_of_longer(
        &mut self,
        element: &Element,
        is_exercise: bool,
        written: &Written,
    ) -> Makeup {
        let other = Makeup { has_other: true, ..Makeup::default() };
        let word = Makeup { has_word: true, is_endless: true, ..other };
        match element {
            Element::Terminal(_) => match literal(element, written) {
                Some(text) => Makeup { has_keyword: is_keyword(text), ..other },
                None => word,
            },
            Element::Rule(rule) => {
                let inside = self.makeups[rule];
                if written.rules[*rule].form == Form::Hidden || self.is_free_text(*rule) {
                    inside
                } else if !self.is_word(*rule) || !inside.is_endless {
                    Makeup { spells: false, ..inside }
                } else if inside.has_other {
                    word
                } else {
                    Makeup { numbers: 1, has_other: false, ..word }
                }
            }
            Element::Group(choices) => {
                let each =
                    choices.iter().map(|elements| self.makeup(elements, is_exercise, written));
                each.fold(Makeup::default(), Makeup::and)
            }
            Element::Repeat(body, times) => {
                let body = std::slice::from_ref(&**body);
                let mut makeup = self.makeup(body, is_exercise, written);
                if times.max != Some(1) {
                    let singles = self.regular.of(body, written).map(|it| self.regular.singles(it));
                    let singles = singles.unwrap_or_default();
                    makeup.spells |= is_alphabet(&singles)
                        || !is_exercise && count(&singles, char::is_alphanumeric) > 1;
                    makeup.has_other |= makeup.has_sign;
                }
                Makeup { is_endless: makeup.is_endless || times.max.is_none(), ..makeup }
            }
            Element::Lazy(body) => self.makeup(std::slice::from_ref(body), is_exercise, written),
            Element::Except(pair, _) => self.makeup(&pair[..1], is_exercise, written),
        }
    }

    /// Gives a rule of its own to each word that is spelt inside the phrase `rule`, as the digits
    /// are in `sum = [0-9]+ "+" sum`.
    pub fn hoist(&mut self, rule: RuleId, written: &mut Written) {
        let mut alternatives = std::mem::take(&mut written.rules[rule].alternatives);
        for alternative in &mut alternatives {
            self.hoist_in(&mut alternative.elements, rule, written);
        }
        written.rules[rule].alternatives = alternatives;
    }

    fn hoist_in(&mut self, elements: &mut Vec<Element>, owner: RuleId, written: &mut Written) {
        let (old, may_be_word) = (std::mem::take(elements), written.rules[owner].is_word.is_none());
        let mut rest = &old[..];
        while let Some(first) = rest.first() {
            let letters = rest.iter().take_while(|it| self.is_letters(it, written)).count();
            let whole = (elements.is_empty() && may_be_word).then_some(rest.len());
            let mut lengths =
                [whole, quoted_length(rest, written), Some(letters)].into_iter().flatten();
            let word = lengths.find_map(|length| match &rest[..length] {
                [] | [Element::Rule(_) | Element::Terminal(_) | Element::Group(_)] => None,
                part => Some((part, self.spells_word(part, false, written)?)),
            });
            if let Some((part, reason)) = word {
                let body = Element::group(vec![part.to_vec()]);
                let word = *self.hoisted.entry(body).or_insert_with_key(|body| {
                    let word = written.add_part(owner, Form::Hidden, body);
                    self.regular.define(word, body, written);
                    word
                });
                self.reasons.insert(word, reason);
                elements.push(Element::Rule(word));
                rest = &rest[part.len()..];
                continue;
            }
            let mut element = first.clone();
            match &mut element {
                Element::Group(all) => {
                    all.iter_mut().for_each(|it| self.hoist_in(it, owner, written));
                    element = Element::group(std::mem::take(all));
                }
                Element::Repeat(body, _) => {
                    let mut inner = vec![(**body).clone()];
                    self.hoist_in(&mut inner, owner, written);
                    **body = Element::group(vec![inner]);
                }
                _ => {}
            }
            elements.push(element);
            rest = &rest[1..];
        }
    }

    /// Puts the hoisted words back, for where nothing is skipped they need no rule.
    pub fn undo_hoisting(&mut self, written: &mut Written) {
        let bodies: HashMap<RuleId, Element> =
            self.hoisted.drain().map(|(body, it)| (it, body)).collect();
        written.replace_rules(|rule| bodies.get(&rule).cloned().unwrap_or(Element::Rule(rule)));
        bodies.keys().for_each(|&rule| written.rules[rule].alternatives.clear());
    }

    /// Whether `element` is a letter or a digit, or spells with them.
    fn is_letters(&mut self, element: &Element, written: &Written) -> bool {
        let element = std::slice::from_ref(element);
        let is_letter =
            |regular: &Regular, id: ExpressionId| regular.set(id).is_some_and(is_alphabet);
        self.regular.of(element, written).is_some_and(|id| {
            is_letter(&self.regular, id) || self.spells_word(element, false, written).is_some()
        })
    }
}

/// How many starts the texts of a rule for operators may have.
const MOST_SIGNS: usize = 64;

fn is_keyword(text: &str) -> bool {
    text.chars().nth(1).is_some() && text.chars().all(char::is_alphabetic)
}

pub fn literal<'a>(element: &Element, written: &'a Written) -> Option<&'a str> {
    let Element::Terminal(id) = *element else { return None };
    let terminal = &written.terminals[id];
    (matches!(terminal.matches, Matches::Literal | Matches::Bare) && !terminal.is_open())
        .then_some(&terminal.name)
}

/// How many of `elements` are a quote, something, and the same quote again.
pub fn quoted_length(elements: &[Element], written: &Written) -> Option<usize> {
    let (open, rest) = elements.split_first()?;
    literal(open, written).filter(|quote| matches!(*quote, "\"" | "'" | "`"))?;
    Some(rest.iter().position(|element| element == open).filter(|&inside| inside > 0)? + 2)
}

/// The rules whose names say that they spell tokens. The W3C writes those in capitals, among rules
/// that are not. Go and Oberon start them with a small letter, beneath rules in `CamelCase`.
fn named_as_tokens(written: &Written, mentions: &Graph<RuleId>) -> IdVec<RuleId, bool> {
    let name = |rule: RuleId| &written.rules[rule].name;
    let has_small = |rule: RuleId| name(rule).contains(char::is_lowercase);
    let starts_small = |rule: RuleId| name(rule).starts_with(char::is_lowercase);
    let is_own = |rule: &RuleId| written.rules[*rule].form == Form::Rule;
    let own = || written.rules.ids().filter(is_own);
    let has_both_cases = own().any(has_small);
    let small_is_lexical = own().filter(|&rule| has_small(rule) && !starts_small(rule)).count() > 1
        && (own().filter(|&rule| starts_small(rule)))
            .all(|rule| mentions[rule].iter().all(|&used| starts_small(used)));
    let has_keyword = |rule: RuleId| {
        written.rules[rule].body().has(|element| literal(element, written).is_some_and(is_keyword))
    };
    let is_token = |rule: RuleId| match has_small(rule) {
        true => small_is_lexical && starts_small(rule) && !has_keyword(rule),
        false => has_both_cases && name(rule).len() > 1,
    };
    written.rules.ids().map(|rule| is_own(&rule) && is_token(rule)).collect()
}
