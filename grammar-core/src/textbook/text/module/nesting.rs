//! Tokens that nest, which no pattern can match.
//!
//! Such a token's pattern is only its *lead*, the part before its recursion. A callback finds its
//! end, by running its rules as steps on the matcher in `nesting.rs.in`.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use crate::RuleId;
use crate::graph::{Components, reachable, reversed};
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpts};
use crate::text::written::charset::CharSet;
use crate::text::written::{Element, Matches, Times, Written};

/// How many rules a lead may pass through. It bounds the lead's size and depth.
const LONGEST_LEAD: usize = 20;

enum Step {
    One(CharSet),
    /// Both ways, the first preferred.
    Fork(usize, usize),
    Lazy(usize, usize),
    Jump(usize),
    Call(RuleId),
    Return,
}

#[derive(Default)]
pub struct Nesting {
    /// The name of the module of callbacks.
    module: String,
    steps: Vec<Step>,
    /// The first step of each rule.
    starts: BTreeMap<RuleId, usize>,
    tokens: Vec<RuleId>,
}

impl Nesting {
    /// Cuts each token that nests down to its lead.
    pub fn new(written: &mut Written, module: &str, warnings: &mut Vec<Diagnostic>) -> Self {
        let mentions = written.mentions();
        let on_cycle = Components::new(&mentions).on_cycle;
        let nests = reachable(&reversed(&mentions), written.rules.ids().filter(|&it| on_cycle[it]));
        let tokens: Vec<RuleId> =
            written.lexicon.contest.iter().copied().filter(|&it| nests[it]).collect();
        let Some(&first) = tokens.first() else { return Self::default() };

        let mut nesting = Self { module: format!("{module}_nesting"), ..Self::default() };
        for (rule, _) in
            reachable(&mentions, tokens.clone()).iter().filter(|(_, is_used)| **is_used)
        {
            nesting.starts.insert(rule, nesting.steps.len());
            nesting.compile(&written.rules[rule].body(), written);
            nesting.steps.push(Step::Return);
        }
        let lead = |&token: &RuleId| {
            let mut leads = Leads { written, nests: &nests, passed: 0, open: Vec::new() };
            (token, Element::Group(vec![leads.of(&[Element::Rule(token)], true)]))
        };
        let leads: HashMap<RuleId, Element> = tokens.iter().map(lead).collect();
        tokens.iter().for_each(|token| written.rules[*token].set_body(&leads[token]));
        let names = excerpts(&tokens.iter().map(|&it| &written.rules[it].name).collect::<Vec<_>>());
        let why =
            "only the part before the recursion enters the contest, and a callback finds the end";
        warnings.push(Diagnostic::new(
            written.rules[first].line,
            format!("tokens that nest: {names}; {why}"),
        ));
        Self { tokens, ..nesting }
    }

    fn compile(&mut self, element: &Element, written: &Written) {
        match element {
            Element::Rule(rule) => self.steps.push(Step::Call(*rule)),
            Element::Terminal(id) => {
                let terminal = &written.terminals[*id];
                let cases = |c: char| match terminal.matches {
                    Matches::AnyCase => {
                        CharSet::of([c.to_ascii_lowercase(), c.to_ascii_uppercase()])
                    }
                    _ => CharSet::of([c]),
                };
                match written.characters(element, &IdVec::default()) {
                    Some(set) => self.steps.push(Step::One(set)),
                    None => self.steps.extend(terminal.name.chars().map(cases).map(Step::One)),
                }
            }
            Element::Group(choices) => {
                let mut jumps = Vec::new();
                for (at, elements) in choices.iter().enumerate() {
                    let fork = (at + 1 < choices.len()).then(|| self.hold_place());
                    elements.iter().for_each(|element| self.compile(element, written));
                    if let Some(fork) = fork {
                        jumps.push(self.hold_place());
                        self.steps[fork] = Step::Fork(fork + 1, self.steps.len());
                    }
                }
                jumps.into_iter().for_each(|jump| self.steps[jump] = Step::Jump(self.steps.len()));
            }
            Element::Repeat(body, count) => self.repeat(body, *count, false, written),
            Element::Lazy(inner) => match &**inner {
                Element::Repeat(body, count) => self.repeat(body, *count, true, written),
                _ => self.compile(inner, written),
            },
            // What is excepted here is the empty string, or a token that is declared earlier.
            Element::Except(pair, _) => self.compile(&pair[0], written),
        }
    }

    /// `count` is that of `?`, `*` or `+`.
    fn repeat(&mut self, body: &Element, count: Times, is_lazy: bool, written: &Written) {
        let choose =
            |more, out| if is_lazy { Step::Lazy(out, more) } else { Step::Fork(more, out) };
        let entry = (count.min == 0).then(|| self.hold_place());
        let start = self.steps.len();
        self.compile(body, written);
        if count.max.is_none() {
            self.steps.push(choose(start, self.steps.len() + 1));
        }
        entry.into_iter().for_each(|entry| self.steps[entry] = choose(start, self.steps.len()));
    }

    /// Adds a step that is to be filled in once its target is known.
    fn hold_place(&mut self) -> usize {
        self.steps.push(Step::Return);
        self.steps.len() - 1
    }

    /// The callback of `token`, if it nests.
    pub fn callback(&self, token: RuleId) -> Option<String> {
        let is_nested = self.tokens.contains(&token);
        is_nested.then(|| format!("{}::rest::<{}>", self.module, self.starts[&token]))
    }

    /// The Rust of the callbacks.
    pub fn code(&self) -> String {
        if self.tokens.is_empty() {
            return String::new();
        }
        let mut steps = String::new();
        for (at, step) in self.steps.iter().enumerate() {
            let step = match step {
                Step::One(set) => {
                    let ends = |&(low, high): &(u32, u32)| {
                        [low, high].map(|it| char::from_u32(it).unwrap_or_default())
                    };
                    format!("One(&{:?})", set.ranges().iter().map(ends).collect::<Vec<_>>())
                }
                Step::Fork(first, second) => format!("Fork({first}, {second})"),
                Step::Lazy(first, second) => format!("Lazy({first}, {second})"),
                Step::Jump(to) => format!("Jump({to})"),
                Step::Call(rule) => format!("Call({})", self.starts[rule]),
                Step::Return => "Return".to_owned(),
            };
            _ = writeln!(steps, "        /* {at} */ Step::{step},");
        }
        let matcher = include_str!("nesting.rs.in").replace("\r\n", "\n");
        format!(
            "\n/// The rules of the tokens that nest.\nmod {} {{\n{matcher}\n    const STEPS: &[Step] = &[\n{steps}    ];\n}}\n",
            self.module
        )
    }
}

struct Leads<'a> {
    written: &'a Written,
    nests: &'a IdVec<RuleId, bool>,
    passed: usize,
    /// The rules that the lead is inside.
    open: Vec<RuleId>,
}

impl Leads<'_> {
    /// What every match of `elements` starts with. If it `is_first` in its token, it must not be empty.
    fn of(&mut self, elements: &[Element], is_first: bool) -> Vec<Element> {
        let nests = |element: &Element| {
            element.has(|it| matches!(it, Element::Rule(rule) if self.nests[*rule]))
        };
        let Some(at) = elements.iter().position(nests) else { return elements.to_vec() };
        let (mut lead, is_first) = (elements[..at].to_vec(), is_first && at == 0);
        let inner = match &elements[at] {
            Element::Lazy(inner) => inner,
            element => element,
        };
        match inner {
            Element::Rule(rule) if !self.open.contains(rule) && self.passed < LONGEST_LEAD => {
                self.passed += 1;
                self.open.push(*rule);
                lead.extend(self.of(&[self.written.rules[*rule].body()], is_first));
                self.open.pop();
            }
            Element::Group(choices) => {
                lead.push(Element::group(choices.iter().map(|it| self.of(it, is_first)).collect()));
            }
            Element::Repeat(body, count) if is_first || count.min > 0 => {
                let mut choices = vec![self.of(std::slice::from_ref(body), is_first)];
                choices.extend((count.min == 0).then(|| self.of(&elements[at + 1..], is_first)));
                lead.push(Element::group(choices));
            }
            Element::Except(pair, line) => {
                lead.push(
                    Element::group(vec![self.of(&pair[..1], is_first)])
                        .except(Element::empty(), *line),
                );
            }
            _ => {}
        }
        lead
    }
}
