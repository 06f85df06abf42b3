//! A grammar as its author wrote it, groups and repetitions included. Every reader gives one.

pub mod charset;
pub mod lower;

use std::collections::{HashMap, HashSet};

use self::charset::CharSet;
use crate::graph::{Components, Graph};
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpt, excerpts};
use crate::text::infer::findings::Findings;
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
    pub levels: IdVec<PrecedenceId, Precedence>,
    /// What the text says beside its language, such as yacc's actions, with the first line of each.
    pub passed_over: Vec<Diagnostic>,
    interned: HashMap<(String, Matches), TerminalId>,
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: String,
    pub line: usize,
    /// None, if the name is used and never defined.
    pub alternatives: Vec<Sequence>,
}

#[derive(Clone, Debug)]
pub struct Sequence {
    pub elements: Vec<Element>,
    pub level: Option<PrecedenceId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Rule(RuleId),
    Terminal(TerminalId),
    Group(Vec<Vec<Element>>),
    Repeat(Box<Element>, Times),
    /// `a - b`, and its line. None is left once the reader has finished.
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

    /// Visits this element and all inside it, inner ones first.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Element)) {
        match self {
            Self::Rule(_) | Self::Terminal(_) => {}
            Self::Group(alternatives) => alternatives.iter().flatten().for_each(|i| i.walk(visit)),
            Self::Repeat(element, _) => element.walk(visit),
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
            Self::Repeat(element, _) => element.walk_mut(visit),
            Self::Except(pair, _) => pair.iter_mut().for_each(|element| element.walk_mut(visit)),
        }
        visit(self);
    }
}

impl Sequence {
    pub fn new(elements: Vec<Element>) -> Self {
        Self { elements, level: None }
    }
}

impl Definition {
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
        self.rules.push(Definition { name: name.to_owned(), line, alternatives: Vec::new() })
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

    /// Which terminals some rule mentions.
    pub fn used_terminals(&self) -> IdVec<TerminalId, bool> {
        let mut is_used = IdVec::filled(self.terminals.len(), false);
        for definition in self.rules.values() {
            definition.walk(&mut |element| {
                if let Element::Terminal(terminal) = *element {
                    is_used[terminal] = true;
                }
            });
        }
        is_used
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
            Element::Repeat(..) => None,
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
