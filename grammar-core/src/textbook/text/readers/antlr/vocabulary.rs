//! From the rules of ANTLR's lexer to literals, tokens, skips and patterns.
//!
//! Both lexers take the longest match, and on a tie the earlier rule. But here a literal beats any
//! pattern, so `IF : 'if' ;` becomes a literal only if no rule before it matches `if`.

use std::collections::{HashMap, HashSet};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir};

use super::syntax::{Alternative, AntlrRule, Item};
use crate::RuleId;
use crate::analysis::LeftRecursions;
use crate::graph::Components;
use crate::text::diagnostic::{Diagnostic, excerpt, excerpts};
use crate::text::infer::findings::Findings;
use crate::text::written::charset::CharSet;
use crate::text::written::lower::lower;
use crate::text::written::regular::Regular;
use crate::text::written::{Element, Form, Matches, Times, Written};

/// How many alternatives a token may gain by setting its lazy ones apart.
const MOST_APART: usize = 16;

/// What the parser's rules may name.
#[derive(Default)]
pub struct Vocabulary<'a> {
    /// For each token, the literals and rules that give it. A hidden token has none.
    pub named: HashMap<&'a str, Vec<Element>>,
    /// The same for each literal, in lower case if its case is ignored.
    literals: HashMap<String, Vec<Element>>,
    /// All that can reach the parser.
    pub all: Vec<Element>,
}

impl<'a> Vocabulary<'a> {
    pub fn new(
        rules: &[&AntlrRule<'a>],
        written: &mut Written,
        findings: &mut Findings,
    ) -> Result<Self, Diagnostic> {
        let ids: HashMap<&str, RuleId> =
            rules.iter().map(|rule| (rule.name, written.add_rule(rule.name, rule.line))).collect();
        let by_name = rules.iter().map(|rule| (rule.name, *rule)).collect();
        for rule in rules {
            let ignores_case = rule.ignores_case.unwrap_or(written.lexicon.ignores_case);
            let mut spelling =
                Spelling { written, ids: &ids, by_name: &by_name, ignores_case, line: rule.line };
            let alternatives = spelling.alternatives(&rule.alternatives)?;
            written.add_alternatives(ids[rule.name], alternatives);
            written.rules[ids[rule.name]].form = Form::Pattern;
        }
        let mut lexer = Lexer::new(written)?;
        let (mut vocabulary, mut ending) = (Self::default(), Vec::new());
        for rule in rules.iter().filter(|rule| !rule.is_fragment) {
            let (id, is_hidden) = (ids[rule.name], rule.commands.is_hidden);
            let text = match &rule.alternatives[..] {
                [Alternative { items, .. }] => match &items[..] {
                    [Item::Literal(text)] => text.as_deref(),
                    _ => None,
                },
                _ => None,
            };
            let is_literal = |text: &&str| {
                let has_own_case =
                    rule.ignores_case.is_some_and(|own| own != written.lexicon.ignores_case);
                !is_hidden
                    && !has_own_case
                    && !vocabulary.literals.contains_key(&key(text, written))
                    && !lexer.may_take(text, written)
            };
            let mut elements = match text.filter(is_literal) {
                Some(text) => vec![reserve(text, rule.line, written)],
                None => lexer.enter(id, if is_hidden { Form::Skip } else { Form::Token }, written),
            };
            elements.retain(|_| !is_hidden);
            vocabulary.all.extend(elements.iter().cloned());
            if let Some(&at_end) = lexer.at_end.get(&id) {
                ending.push(rule);
                if !is_hidden && lexer.is_nullable(&Element::Rule(at_end), written) {
                    elements.push(written.element("EOF", Matches::End, rule.line));
                }
            }
            vocabulary.named.entry(rule.name).or_default();
            vocabulary
                .named
                .entry(rule.commands.kind.unwrap_or(rule.name))
                .or_default()
                .extend(elements.clone());
            if let Some(text) = text {
                vocabulary.literals.entry(key(text, written)).or_insert(elements);
            }
        }
        // A literal stands for its rule's token, whichever other rules give that too.
        for all in vocabulary.named.values().filter(|all| all.len() > 1) {
            let is_part = |own: &&mut Vec<Element>| own.first().is_some_and(|it| all.contains(it));
            vocabulary.literals.values_mut().filter(is_part).for_each(|own| own.clone_from(all));
        }
        if let Some(first) = ending.first() {
            let names = excerpts(&ending.iter().map(|rule| rule.name).collect::<Vec<_>>());
            let why =
                "is read as the empty string, so such a token may also end before the input does";
            findings.warn(first.line, format!("`EOF` in {names} {why}"));
        }
        Ok(vocabulary)
    }

    /// What a literal in a rule of the parser stands for. One that no rule spells is a new token.
    pub fn literal(&mut self, text: &str, line: usize, written: &mut Written) -> &[Element] {
        self.literals.entry(key(text, written)).or_insert_with(|| {
            let literal = reserve(text, line, written);
            self.all.push(literal.clone());
            vec![literal]
        })
    }
}

fn key(text: &str, written: &Written) -> String {
    if written.lexicon.ignores_case { text.to_lowercase() } else { text.to_owned() }
}

fn reserve(text: &str, line: usize, written: &mut Written) -> Element {
    let literal = written.terminal(text, Matches::Literal, line);
    written.lexicon.reserved.push(literal);
    Element::Terminal(literal)
}

/// What is known about the lexer's rules.
#[derive(Default)]
struct Lexer {
    regular: Regular,
    /// The rules with a lazy repetition, perhaps in another that they mention.
    lazy: HashSet<RuleId>,
    /// For each rule with `EOF`, a copy in which that is empty and no repetition is lazy. In the
    /// rule itself it matches nothing.
    at_end: HashMap<RuleId, RuleId>,
}

impl Lexer {
    fn new(written: &mut Written) -> Result<Self, Diagnostic> {
        let mut lexer = Self::default();
        for &rule in Components::new(&written.mentions()).members.iter().flatten() {
            if written.rules[rule].form != Form::Pattern {
                continue;
            }
            let (mut body, line) = (written.body_without_recursion(rule), written.rules[rule].line);
            let end = written.element("EOF", Matches::End, line);
            let copy = |element: &Element| match element {
                Element::Rule(used) => lexer.at_end.get(used).copied().map(Element::Rule),
                _ => (*element == end).then(Element::empty),
            };
            if body.has(|element| copy(element).is_some()) {
                let mut at_end = body.clone();
                at_end.walk_mut(&mut |element| match element {
                    Element::Lazy(inner) => *element = (**inner).clone(),
                    _ => *element = copy(element).unwrap_or(element.clone()),
                });
                let part = written.add_part(rule, Form::Pattern, &at_end);
                written.rules[part].name = format!("{}_AT_END", written.rules[rule].name);
                lexer.regular.define(part, &at_end, written);
                lexer.at_end.insert(rule, part);
                let nothing = written.element("EOF", Matches::Nothing, line);
                body.walk_mut(&mut |element| {
                    if *element == end {
                        *element = nothing.clone();
                    }
                });
            }
            if lexer.is_lazy(&body) {
                lexer.lazy.insert(rule);
            }
            lexer.regular.define(rule, &body, written);
            written.rules[rule].set_body(&body);
        }
        let (grammar, lines) = lower(written)?;
        match LeftRecursions::new(&grammar)
            .groups()
            .flatten()
            .find(|it| it.index() < written.rules.len())
        {
            Some(&rule) => {
                let why = "is left-recursive, which a rule of ANTLR's lexer cannot be";
                Err(Diagnostic::new(lines[rule], format!("{} {why}", excerpt(&grammar[rule].name))))
            }
            None => Ok(lexer),
        }
    }

    fn is_lazy(&self, element: &Element) -> bool {
        element.has(|inner| match inner {
            Element::Rule(rule) => self.lazy.contains(rule),
            _ => matches!(inner, Element::Lazy(_)),
        })
    }

    fn is_nullable(&mut self, element: &Element, written: &Written) -> bool {
        let expression = self.regular.of(std::slice::from_ref(element), written);
        expression.is_some_and(|it| self.regular.is_nullable(it))
    }

    /// Whether a token or a skip that is in the contest so far may match `text`.
    fn may_take(&mut self, text: &str, written: &Written) -> bool {
        let mut contest = written.lexicon.contest.iter();
        contest
            .any(|&it| self.regular.of_rule(it).is_some_and(|it| self.regular.may_match(it, text)))
    }

    /// The alternatives of `body`, with `a (lazy | b | c)` as `a lazy` and `a (b | c)`.
    fn apart(&self, body: &Element, written: &Written) -> Vec<Vec<Element>> {
        let mut all: Vec<Vec<Element>> = body.choices().iter().map(|it| it.to_vec()).collect();
        let (mut done, most) = (0, all.len() + MOST_APART);
        while done < all.len() && all.len() < most {
            let split = all[done].iter().enumerate().find_map(|(at, element)| {
                let choice = match *element {
                    Element::Rule(rule) => {
                        self.regular.of_rule(rule).map(|_| written.rules[rule].body())?
                    }
                    _ => element.clone(),
                };
                let choices = choice.choices().into_iter().map(<[Element]>::to_vec);
                let (lazy, greedy): (Vec<_>, Vec<_>) =
                    choices.partition(|it| it.iter().any(|it| self.is_lazy(it)));
                (!lazy.is_empty() && !greedy.is_empty())
                    .then(|| (at, [lazy, vec![vec![Element::group(greedy)]]].concat()))
            });
            let Some((at, parts)) = split else {
                done += 1;
                continue;
            };
            let whole = all[done].clone();
            all.splice(
                done..=done,
                parts.iter().map(|part| [&whole[..at], part, &whole[at + 1..]].concat()),
            );
        }
        all
    }

    /// Enters `rule` in the contest, as one token or as several, and returns those.
    ///
    /// With a lazy repetition a pattern takes its first alternative that matches, where ANTLR takes
    /// the longest. So each lazy alternative becomes a token of its own.
    fn enter(&mut self, rule: RuleId, form: Form, written: &mut Written) -> Vec<Element> {
        let (body, line) = (written.rules[rule].body(), written.rules[rule].line);
        let choices = self.apart(&body, written).into_iter().map(|it| Element::group(vec![it]));
        let (mut bodies, greedy): (Vec<_>, Vec<_>) = choices.partition(|it| self.is_lazy(it));
        match self.at_end.get(&rule).map(|&copy| written.rules[copy].body()) {
            Some(at_end) if bodies.is_empty() => bodies.push(at_end),
            at_end => {
                let greedy: Vec<Vec<Element>> = greedy.into_iter().map(|it| vec![it]).collect();
                bodies.extend((!greedy.is_empty()).then(|| Element::group(greedy)));
                // A token that runs to the end of the input is one in which no other end is met.
                // Only a regular rule can say that.
                let at_end = at_end.filter(|_| self.regular.of_rule(rule).is_some());
                bodies.extend(at_end.map(|at_end| {
                    let ended = Element::Group(vec![vec![
                        body.clone(),
                        any(line, written).repeat(Times::STAR),
                    ]]);
                    at_end.except(ended, line)
                }));
            }
        }
        let is_whole = bodies.len() == 1 && !self.at_end.contains_key(&rule);
        let mut tokens = Vec::new();
        for mut body in bodies {
            let is_nullable = self.is_nullable(&body, written);
            if is_nullable {
                body = body.except(Element::empty(), line);
            }
            let token =
                if is_whole && !is_nullable { rule } else { written.add_part(rule, form, &body) };
            written.rules[token].name = written.rules[rule].name.clone();
            written.rules[token].form = form;
            self.regular.define(token, &body, written);
            written.lexicon.contest.push(token);
            tokens.push(Element::Rule(token));
        }
        tokens
    }
}

fn any(line: usize, written: &mut Written) -> Element {
    written.element(".", Matches::Class(CharSet::default().complement()), line)
}

/// Turns the items of one rule of the lexer into elements.
struct Spelling<'a, 'b> {
    written: &'b mut Written,
    ids: &'b HashMap<&'a str, RuleId>,
    by_name: &'b HashMap<&'a str, &'b AntlrRule<'a>>,
    ignores_case: bool,
    line: usize,
}

impl Spelling<'_, '_> {
    fn alternatives(&mut self, all: &[Alternative]) -> Result<Vec<Vec<Element>>, Diagnostic> {
        all.iter().map(|it| it.items.iter().map(|item| self.element(item)).collect()).collect()
    }

    fn element(&mut self, item: &Item) -> Result<Element, Diagnostic> {
        let line = self.line;
        Ok(match item {
            Item::Name(name) if name.text == "EOF" => {
                self.written.element("EOF", Matches::End, line)
            }
            Item::Name(name) => Element::Rule(*self.ids.get(&*name.text).ok_or_else(|| {
                Diagnostic::new(
                    name.line,
                    format!("{} is no rule of the lexer", excerpt(&name.text)),
                )
            })?),
            Item::Literal(None) => self.written.element("", Matches::Nothing, line),
            Item::Literal(Some(text))
                if !self.ignores_case || text.to_uppercase() == text.to_lowercase() =>
            {
                self.written.element(text, Matches::Literal, line)
            }
            Item::Literal(Some(text)) if text.is_ascii() => {
                self.written.element(text, Matches::AnyCase, line)
            }
            Item::Literal(Some(text)) => {
                let each = text.chars().map(|c| self.class(CharSet::of([c]), "", false));
                Element::group(vec![each.collect::<Result<_, _>>()?])
            }
            Item::Set(set, properties) => self.class(set.clone(), properties, false)?,
            Item::Any => any(line, self.written),
            Item::Not(item) => {
                let (set, properties) = self.members(item)?;
                self.class(set, &properties, true)?
            }
            Item::Block(all) => Element::group(self.alternatives(all)?),
            Item::Repeat { item, count, is_lazy } => {
                let repetition = self.element(item)?.repeat(*count);
                if *is_lazy { Element::Lazy(Box::new(repetition)) } else { repetition }
            }
        })
    }

    fn class(
        &mut self,
        set: CharSet,
        properties: &str,
        is_negated: bool,
    ) -> Result<Element, Diagnostic> {
        let set = if self.ignores_case { in_both_cases(&set) } else { set };
        let name = format!("[{}{}{properties}]", if is_negated { "^" } else { "" }, set.members());
        let matches = Matches::set(set, properties, is_negated)
            .map_err(|why| Diagnostic::new(self.line, why))?;
        Ok(self.written.element(&name, matches, self.line))
    }

    /// The characters and properties of the item after a `~`.
    fn members(&self, item: &Item) -> Result<(CharSet, String), Diagnostic> {
        let (mut sets, mut properties, mut seen) = (Vec::new(), String::new(), HashSet::new());
        let no_set =
            || Diagnostic::new(self.line, "in a lexer, `~` takes only single characters and sets");
        let mut todo = vec![item];
        while let Some(item) = todo.pop() {
            let choices: &[Alternative] = match item {
                Item::Literal(text) => {
                    let character =
                        text.as_ref().map(|it| it.parse::<char>().map_err(|_| no_set()));
                    sets.push(CharSet::of(character.transpose()?));
                    &[]
                }
                Item::Set(set, more) => {
                    sets.push(set.clone());
                    properties += more;
                    &[]
                }
                Item::Block(all) => all,
                Item::Name(name) if name.text == "EOF" || !seen.insert(&name.text) => &[],
                Item::Name(name) => &self.by_name.get(&*name.text).ok_or_else(no_set)?.alternatives,
                _ => return Err(no_set()),
            };
            for choice in choices {
                let [only] = &choice.items[..] else { return Err(no_set()) };
                todo.push(only);
            }
        }
        Ok((CharSet::union(sets), properties))
    }
}

/// `set` with the other case of each letter. An ASCII letter has no third, such as the `ſ` of `s`.
fn in_both_cases(set: &CharSet) -> CharSet {
    let ascii = CharSet::new([(0, 0x7F)]);
    let fold = |part: CharSet| {
        let end = |code| char::from_u32(code).unwrap_or_default();
        let ranges =
            part.ranges().iter().map(|&(low, high)| ClassUnicodeRange::new(end(low), end(high)));
        let mut class = ClassUnicode::new(ranges);
        class.case_fold_simple();
        CharSet::of_regex(&Hir::class(Class::Unicode(class))).unwrap_or_default()
    };
    CharSet::union([
        fold(set.intersection(&ascii)).intersection(&ascii),
        fold(set.minus(&ascii)).minus(&ascii),
    ])
}
