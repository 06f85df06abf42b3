//! A grammar as its author wrote it, groups and repetitions included. Every reader gives one.

pub mod charset;
pub mod lower;
pub mod regular;

use std::collections::{HashMap, HashSet};

use self::charset::CharSet;
use crate::graph::{Components, Graph, reachable};
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpt, excerpts};
use crate::text::infer::findings::Findings;
use crate::text::infer::vocabulary::{character_pattern, is_usual_word, token_pattern};
use crate::{RuleId, TerminalId, id};

id! {
    /// One of yacc's precedence declarations. A later one binds tighter.
    pub PrecedenceId
}

#[derive(Clone, Debug, Default)]
pub struct Written {
    /// In the order of their first definitions.
    pub rules: IdVec<RuleId, Definition>,
    pub terminals: IdVec<TerminalId, WrittenTerminal>,
    pub starts: Vec<RuleId>,
    /// Whether the user chose the start rules, and so wants no other entry point.
    pub has_chosen_starts: bool,
    pub lexicon: Lexicon,
    pub levels: IdVec<PrecedenceId, Precedence>,
    /// What the text says beside its language, such as yacc's actions, with the first line of each.
    pub passed_over: Vec<Diagnostic>,
    interned: HashMap<(String, Matches), TerminalId>,
}

/// What a module's lexer needs to know, beside the terminals that its rules use.
#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    /// The rules that are tokens and skips. On a tie the earlier wins.
    pub contest: Vec<RuleId>,
    /// Literals that are tokens even if no rule uses them.
    pub reserved: Vec<TerminalId>,
    /// The literals and tokens whose text may also be read as another token.
    pub soft: Vec<Element>,
    /// Whether the literals in phrases match in any letter case.
    pub ignores_case: bool,
}

/// How a module declares a rule. The first three are *phrases*, which are made of tokens. The
/// others are made of characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Rule,
    /// A rule that the source does not have, and that adds no node to a tree.
    Hidden,
    /// A rule that is one leaf of a tree.
    Text,
    Token,
    Skip,
    /// A part of tokens.
    Pattern,
}

impl Form {
    pub fn is_phrase(self) -> bool {
        matches!(self, Self::Rule | Self::Hidden | Self::Text)
    }
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub line: usize,
    /// None, if the name is used and never defined.
    pub alternatives: Vec<Sequence>,
    pub form: Form,
    /// Whether the parser chooses its tokens, and skips nothing between them.
    pub is_raw: bool,
    /// Whether it spells a word, if the user has said.
    pub is_word: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    pub elements: Vec<Element>,
    pub level: Option<PrecedenceId>,
    /// The name of its node in a tree, if that is not its rule's.
    pub node: Option<String>,
    /// The names of some elements, by their places.
    pub labels: Vec<(usize, String)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Rule(RuleId),
    Terminal(TerminalId),
    Group(Vec<Vec<Element>>),
    Repeat(Box<Element>, Times),
    /// A repetition in a token that takes as little as it can.
    Lazy(Box<Element>),
    /// `a - b`, and its line.
    Except(Box<[Element; 2]>, usize),
}

/// How often an element stands. No `max` means no limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Times {
    pub min: usize,
    pub max: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct WrittenTerminal {
    /// Its name in a `Grammar`.
    pub name: String,
    pub matches: Matches,
    /// Where it is first used.
    pub line: usize,
    pub level: Option<PrecedenceId>,
}

/// What a terminal matches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Matches {
    /// Its name.
    Literal,
    /// Its name, with ASCII letters in either case.
    AnyCase,
    /// It is written without quotes, so it may be a literal like `if` or a token like `id`.
    Bare,
    Class(CharSet),
    /// A regular expression, in the syntax of the `regex` crate.
    Pattern(String),
    /// No text: it is a range of surrogates, say.
    Nothing,
    /// The text does not say. It may give a description.
    Unknown(Option<String>),
    /// yacc's `error`.
    Error,
    /// The end of the input.
    End,
}

impl WrittenTerminal {
    /// Whether the source leaves open what it matches.
    pub fn is_open(&self) -> bool {
        match self.matches {
            Matches::Bare => token_pattern(&self.name).is_some() && is_usual_word(&self.name),
            _ => matches!(self.matches, Matches::Unknown(_)),
        }
    }

    pub fn description(&self) -> Option<&str> {
        match &self.matches {
            Matches::Unknown(Some(text)) if !text.is_empty() && *text != self.name => Some(text),
            _ => None,
        }
    }

    /// A likely pattern, if it is open.
    pub fn guess(&self) -> Option<&'static str> {
        let words = || [Some(&*self.name), self.description()].into_iter().flatten();
        let guess = || words().find_map(token_pattern).or(words().find_map(character_pattern));
        self.is_open().then(guess)?
    }
}

impl Matches {
    pub fn class(set: CharSet) -> Self {
        if set.is_empty() { Self::Nothing } else { Self::Class(set) }
    }

    /// A class of `set` and some `\p{..}` properties, which stay as they are spelt.
    pub fn set(set: CharSet, properties: &str, is_negated: bool) -> Result<Self, String> {
        match (properties, is_negated) {
            ("", false) => Ok(Self::class(set)),
            ("", true) => Ok(Self::class(set.complement())),
            (_, false) => Self::pattern(format!("[{}{properties}]", set.members())),
            (_, true) => Self::pattern(format!("[^{}{properties}]", set.members())),
        }
    }

    pub fn pattern(text: String) -> Result<Self, String> {
        let why = match regex_syntax::parse(&text) {
            Ok(regex) if regex.properties().look_set().is_empty() => {
                return Ok(Self::Pattern(text));
            }
            Ok(_) => "a token cannot test for `^`, `$` or `\\b`".to_owned(),
            Err(regex_syntax::Error::Parse(error)) => error.kind().to_string(),
            Err(regex_syntax::Error::Translate(error)) => error.kind().to_string(),
            Err(error) => error.to_string(),
        };
        Err(format!("the pattern {} cannot be read: {why}", excerpt(&text)))
    }
}

#[derive(Clone, Debug)]
pub struct Precedence {
    pub associativity: Associativity,
    pub names: Vec<String>,
    pub line: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Neither,
}

/// Items nest no deeper than this, so the code that walks them may recurse.
const MAX_DEPTH: usize = 50;

/// The depth inside one more bracket or operator.
pub fn deeper(depth: usize, line: usize) -> Result<usize, Diagnostic> {
    if depth == MAX_DEPTH {
        let why =
            format!("this is nested more than {MAX_DEPTH} deep; give a part a rule of its own");
        return Err(Diagnostic::new(line, why));
    }
    Ok(depth + 1)
}

impl Times {
    pub const OPTION: Self = Self { min: 0, max: Some(1) };
    pub const STAR: Self = Self { min: 0, max: None };
    pub const PLUS: Self = Self { min: 1, max: None };

    /// The count that `?`, `*` or `+` stands for.
    pub fn of_sign(sign: &str) -> Option<Self> {
        match sign {
            "?" => Some(Self::OPTION),
            "*" => Some(Self::STAR),
            "+" => Some(Self::PLUS),
            _ => None,
        }
    }

    /// The count between two numerals, either of which may be empty.
    pub fn between(min: &str, max: &str, line: usize) -> Result<Self, Diagnostic> {
        let number = |digits: &str| match digits.parse::<u32>() {
            Ok(number) => Ok(Some(number as usize)),
            Err(_) if digits.is_empty() => Ok(None),
            Err(_) => Err(Diagnostic::new(line, "this count is too large")),
        };
        match (number(min)?.unwrap_or(0), number(max)?) {
            (min, Some(max)) if min > max => Err(Diagnostic::new(
                line,
                format!("this asks for at least {min} and at most {max}"),
            )),
            (min, max) => Ok(Self { min, max }),
        }
    }
}

impl Element {
    pub fn empty() -> Self {
        Self::Group(vec![Vec::new()])
    }

    /// A group, unless it would hold just one element.
    pub fn group(mut alternatives: Vec<Vec<Element>>) -> Self {
        match alternatives.as_mut_slice() {
            [only] if only.len() == 1 => only.remove(0),
            _ => Self::Group(alternatives),
        }
    }

    pub fn repeat(self, count: Times) -> Self {
        match count {
            Times { max: Some(0), .. } => Self::empty(),
            Times { min: 1, max: Some(1) } => self,
            _ => Self::Repeat(Box::new(self), count),
        }
    }

    pub fn except(self, other: Self, line: usize) -> Self {
        Self::Except(Box::new([self, other]), line)
    }

    /// Its alternatives if it is a group, and otherwise itself as the only one.
    pub fn choices(&self) -> Vec<&[Element]> {
        match self {
            Self::Group(all) => all.iter().flat_map(|elements| choices(elements)).collect(),
            _ => vec![std::slice::from_ref(self)],
        }
    }

    /// Whether `test` holds for this element or for one inside it.
    pub fn has(&self, mut test: impl FnMut(&Element) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |element| found = found || test(element));
        found
    }

    /// Visits this element and all inside it, inner ones first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        match self {
            Self::Rule(_) | Self::Terminal(_) => {}
            Self::Group(alternatives) => alternatives.iter().flatten().for_each(|i| i.walk(visit)),
            Self::Repeat(element, _) | Self::Lazy(element) => element.walk(visit),
            Self::Except(pair, _) => pair.iter().for_each(|element| element.walk(visit)),
        }
        visit(self);
    }

    /// The same, to change them.
    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Element)) {
        match self {
            Self::Rule(_) | Self::Terminal(_) => {}
            Self::Group(all) => {
                all.iter_mut().flatten().for_each(|element| element.walk_mut(visit))
            }
            Self::Repeat(element, _) | Self::Lazy(element) => element.walk_mut(visit),
            Self::Except(pair, _) => pair.iter_mut().for_each(|element| element.walk_mut(visit)),
        }
        visit(self);
    }
}

/// The alternatives of `elements`, which are several if they are just one group.
fn choices(elements: &[Element]) -> Vec<&[Element]> {
    match elements {
        [only] => only.choices(),
        _ => vec![elements],
    }
}

impl Sequence {
    pub fn new(elements: Vec<Element>) -> Self {
        Self { elements, level: None, node: None, labels: Vec::new() }
    }
}

impl Definition {
    /// A message at its line, that starts with its name.
    pub fn says(&self, what: &str) -> Diagnostic {
        Diagnostic::new(self.line, format!("{} {what}", excerpt(&self.name)))
    }

    /// All its alternatives as one element.
    pub fn body(&self) -> Element {
        Element::group(self.alternatives.iter().map(|it| it.elements.clone()).collect())
    }

    pub fn set_body(&mut self, body: &Element) {
        self.alternatives = body.choices().iter().map(|it| Sequence::new(it.to_vec())).collect();
    }

    /// Visits every element, inner ones first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        self.alternatives.iter().flat_map(|a| &a.elements).for_each(|element| element.walk(visit));
    }

    /// The same, to change them.
    pub fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Element)) {
        self.alternatives.iter_mut().flat_map(|a| &mut a.elements).for_each(|i| i.walk_mut(visit));
    }
}

impl Written {
    pub fn add_rule(&mut self, name: &str, line: usize) -> RuleId {
        let (name, alternatives) = (name.to_owned(), Vec::new());
        let (form, is_raw, is_word) = (Form::Rule, false, None);
        self.rules.push(Definition { name, line, alternatives, form, is_raw, is_word })
    }

    /// Adds a rule for a part of `owner`, and names it after that.
    pub fn add_part(&mut self, owner: RuleId, form: Form, body: &Element) -> RuleId {
        let Definition { name, line, .. } = &self.rules[owner];
        let part = self.add_rule(&format!("{name}_part"), *line);
        self.rules[part].form = form;
        self.rules[part].set_body(body);
        part
    }

    /// Changes each element of `rule`, inner ones first.
    pub fn change(&mut self, rule: RuleId, mut visit: impl FnMut(&mut Self, &mut Element)) {
        let mut alternatives = std::mem::take(&mut self.rules[rule].alternatives);
        for element in alternatives.iter_mut().flat_map(|it| &mut it.elements) {
            element.walk_mut(&mut |element| visit(self, element));
        }
        self.rules[rule].alternatives = alternatives;
    }

    /// The body of `rule`, with a repetition in place of any recursion at its very start or end:
    /// `A = A x | y A | z` is `y* z x*`.
    pub fn body_without_recursion(&self, rule: RuleId) -> Element {
        let (body, itself) = (self.rules[rule].body(), Element::Rule(rule));
        let (mut before, mut cores, mut after) = (Vec::new(), Vec::new(), Vec::new());
        for elements in body.choices() {
            match elements {
                [first, rest @ ..] if *first == itself => after.push(rest.to_vec()),
                [rest @ .., last] if *last == itself => before.push(rest.to_vec()),
                [rest @ .., Element::Repeat(last, Times::OPTION)] if **last == itself => {
                    before.push(rest.to_vec());
                    cores.push(rest.to_vec());
                }
                _ => cores.push(elements.to_vec()),
            }
        }
        if before.is_empty() && after.is_empty() || cores.is_empty() {
            return body;
        }
        let star = |all: Vec<_>| (!all.is_empty()).then(|| Element::group(all).repeat(Times::STAR));
        let parts = [star(before), Some(Element::group(cores)), star(after)];
        Element::group(vec![parts.into_iter().flatten().collect()])
    }

    pub fn add_alternatives(&mut self, rule: RuleId, all: impl IntoIterator<Item = Vec<Element>>) {
        let all = all.into_iter().map(Sequence::new);
        self.rules[rule].alternatives.extend(all);
    }

    /// Records that `what` is not carried over, unless that is known.
    pub fn pass_over(&mut self, what: &str, line: usize) {
        if self.passed_over.iter().all(|known| known.message != what) {
            self.passed_over.push(Diagnostic::new(line, what));
        }
    }

    /// The terminal with this name and meaning, which is added if it is new.
    pub fn terminal(&mut self, name: &str, matches: Matches, line: usize) -> TerminalId {
        *self.interned.entry((name.to_owned(), matches)).or_insert_with_key(|key| {
            let (name, matches) = key.clone();
            self.terminals.push(WrittenTerminal { name, matches, line, level: None })
        })
    }

    /// The same as an element.
    pub fn element(&mut self, name: &str, matches: Matches, line: usize) -> Element {
        Element::Terminal(self.terminal(name, matches, line))
    }

    /// Makes start rules of those that `%start` names, each with its line, or else of the first.
    pub fn set_starts<'a>(
        &mut self,
        names: impl IntoIterator<Item = (&'a str, usize)>,
        rules: &HashMap<&str, RuleId>,
    ) -> Result<(), Diagnostic> {
        let mut seen = HashSet::new();
        for (name, line) in names {
            let Some(&rule) = rules.get(name) else {
                let message = format!("the start rule {} is not defined", excerpt(name));
                return Err(Diagnostic::new(line, message));
            };
            self.starts.extend(seen.insert(rule).then_some(rule));
        }
        if self.starts.is_empty() {
            self.starts.push(RuleId::new(0));
        }
        Ok(())
    }

    /// Warns of the names that were read as tokens, though nothing defines or declares them.
    pub fn warn_of_undefined(&self, is_declared: impl Fn(&str) -> bool, findings: &mut Findings) {
        let unknown = self.terminals.values().filter(|t| t.matches == Matches::Unknown(None));
        let undefined = unknown.filter(|terminal| !is_declared(&terminal.name));
        let (lines, names): (Vec<usize>, Vec<&str>) = undefined.map(|t| (t.line, &*t.name)).unzip();
        if let Some(&line) = lines.first() {
            findings.warn(line, format!("not defined, so read as terminals: {}", excerpts(&names)));
        }
    }

    /// An edge from each rule to every rule that it mentions.
    pub fn mentions(&self) -> Graph<RuleId> {
        let used = |definition: &Definition| {
            let mut used = Vec::new();
            definition.walk(&mut |element| {
                if let Element::Rule(rule) = element {
                    used.push(*rule);
                }
            });
            used
        };
        self.rules.values().map(used).collect()
    }

    /// Which terminals are mentioned by some rule whose form passes `test`.
    pub fn used_terminals(&self, test: impl Fn(Form) -> bool) -> IdVec<TerminalId, bool> {
        let mut is_used = IdVec::filled(self.terminals.len(), false);
        for definition in self.rules.values().filter(|rule| test(rule.form)) {
            definition.walk(&mut |element| {
                if let Element::Terminal(terminal) = *element {
                    is_used[terminal] = true;
                }
            });
        }
        is_used
    }

    /// The start rules, and enough other phrases that each is reached: an RFC has several roots.
    pub fn entry_points(&self) -> IdVec<RuleId, bool> {
        let mentions = self.mentions();
        let mut is_reached = reachable(&mentions, self.starts.iter().copied());
        let mut is_entry = IdVec::filled(self.rules.len(), false);
        self.starts.iter().for_each(|&start| is_entry[start] = true);
        // In this order a component comes before those that it mentions.
        for members in Components::new(&mentions).members.iter().rev() {
            let first = &self.rules[members[0]];
            if !members.iter().any(|&member| is_reached[member]) {
                if self.has_chosen_starts
                    || first.form != Form::Rule
                    || first.alternatives.is_empty()
                {
                    continue;
                }
                is_entry[members[0]] = true;
            }
            for &used in members.iter().flat_map(|&member| &mentions[member]) {
                is_reached[used] = true;
            }
        }
        is_entry
    }

    /// The same grammar with a terminal in place of each rule that is no phrase.
    pub fn phrases(&self) -> Self {
        let mut phrases = Self { rules: IdVec::default(), ..self.clone() };
        let mut keep = |rule: &Definition| match rule.form.is_phrase() {
            true => Element::Rule(phrases.rules.push(rule.clone())),
            false => phrases.element(&rule.name, Matches::Unknown(None), rule.line),
        };
        let kept: IdVec<RuleId, Element> = self.rules.values().map(&mut keep).collect();
        phrases.replace_rules(|rule| kept[rule].clone());
        for start in &mut phrases.starts {
            if let Element::Rule(rule) = kept[*start] {
                *start = rule;
            }
        }
        phrases
    }

    /// Puts an element in place of each mention of a rule.
    pub fn replace_rules(&mut self, replacement: impl Fn(RuleId) -> Element) {
        for rule in self.rules.ids() {
            self.rules[rule].walk_mut(&mut |element| {
                if let Element::Rule(used) = *element {
                    *element = replacement(used);
                }
            });
        }
    }

    /// For each rule that always matches exactly one character, those that it matches.
    pub fn character_rules(&self) -> CharacterRules {
        let mut known = IdVec::filled(self.rules.len(), None);
        // A component comes after those that it mentions.
        for &rule in Components::new(&self.mentions()).members.iter().flatten() {
            let alternatives = self.rules[rule].alternatives.iter().map(|a| &a.elements);
            known[rule] = self.choice_of_characters(alternatives, &known);
        }
        known
    }

    /// The characters that `element` matches, if it always matches exactly one.
    pub fn characters(&self, element: &Element, rules: &CharacterRules) -> Option<CharSet> {
        match element {
            Element::Rule(rule) => rules[*rule].clone(),
            Element::Terminal(terminal) => {
                let WrittenTerminal { name, matches, .. } = &self.terminals[*terminal];
                match matches {
                    Matches::Class(set) => Some(set.clone()),
                    Matches::Pattern(text) => CharSet::of_regex(&regex_syntax::parse(text).ok()?),
                    Matches::Literal | Matches::Bare => Some(CharSet::of([name.parse().ok()?])),
                    _ => None,
                }
            }
            Element::Group(alternatives) => self.choice_of_characters(alternatives.iter(), rules),
            Element::Repeat(..) | Element::Lazy(_) => None,
            Element::Except(pair, _) => {
                Some(self.characters(&pair[0], rules)?.minus(&self.characters(&pair[1], rules)?))
            }
        }
    }

    fn choice_of_characters<'a>(
        &self,
        alternatives: impl Iterator<Item = &'a Vec<Element>>,
        rules: &CharacterRules,
    ) -> Option<CharSet> {
        let one = |elements: &Vec<Element>| match elements.as_slice() {
            [only] => self.characters(only, rules),
            _ => None,
        };
        let sets: Vec<CharSet> = alternatives.map(one).collect::<Option<_>>()?;
        (!sets.is_empty()).then(|| CharSet::union(sets))
    }
}

/// See [`Written::character_rules`].
pub type CharacterRules = IdVec<RuleId, Option<CharSet>>;
