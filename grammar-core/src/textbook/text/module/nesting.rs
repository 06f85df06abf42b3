//! Tokens that nest, which no pattern can match.
//!
//! Such a token enters the contest with a pattern for its matches in which nothing nests, and for
//! the start of the others: `"(" (~[()] | SELF)* ")"` becomes `\([^()]*\)|\([^()]*\(`. A callback
//! finds the real end, by running the rules as steps on the matcher in `nesting.rs.in`.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::RuleId;
use crate::graph::{Components, reachable, reversed};
use crate::ids::IdVec;
use crate::text::diagnostic::{Diagnostic, excerpts};
use crate::text::written::charset::CharSet;
use crate::text::written::{Element, Matches, Times, Written};

/// How many rules that nest are written out in one pattern. It bounds its size and depth.
const MOST_UNROLLED: usize = 20;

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
    /// Cuts each token that nests down to its pattern.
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
        let pattern = |&token: &RuleId| {
            let mut unrolling =
                Unrolling { written, nests: &nests, unrolled: 0, open: vec![token] };
            let mut unroll = |body: &Element| {
                let Unrolled { flat, starts } = unrolling.element(body);
                Element::group(flat.into_iter().chain(starts).collect())
            };
            match written.rules[token].body() {
                Element::Except(pair, line) => unroll(&pair[0]).except(Element::empty(), line),
                body => unroll(&body),
            }
        };
        let patterns: Vec<Element> = tokens.iter().map(pattern).collect();
        tokens.iter().zip(&patterns).for_each(|(&token, it)| written.rules[token].set_body(it));
        let names = excerpts(&tokens.iter().map(|&it| &written.rules[it].name).collect::<Vec<_>>());
        let why = "a callback finds their end, and the contest sees only their start";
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

/// Some elements, without their recursion.
#[derive(Default)]
struct Unrolled {
    /// Their matches in which no rule is inside itself, if there are any.
    flat: Option<Vec<Element>>,
    /// How the others start: up to the inner rule, and the opening of that.
    starts: Vec<Vec<Element>>,
}

struct Unrolling<'a> {
    written: &'a Written,
    nests: &'a IdVec<RuleId, bool>,
    unrolled: usize,
    /// The rules that the element in hand is inside.
    open: Vec<RuleId>,
}

impl Unrolling<'_> {
    fn nests(&self, element: &Element) -> bool {
        element.has(|it| matches!(it, Element::Rule(rule) if self.nests[*rule]))
    }

    fn sequence(&mut self, elements: &[Element]) -> Unrolled {
        let (mut before, mut starts) = (Vec::new(), Vec::new());
        for element in elements {
            let inner = self.element(element);
            if !inner.starts.is_empty() {
                starts.push([&before[..], &[Element::group(inner.starts)]].concat());
            }
            let Some(flat) = inner.flat else { return Unrolled { flat: None, starts } };
            before.extend(flat);
        }
        Unrolled { flat: Some(before), starts }
    }

    fn element(&mut self, element: &Element) -> Unrolled {
        let (inner, is_lazy) = match element {
            Element::Lazy(inner) => (&**inner, true),
            _ => (element, false),
        };
        match inner {
            _ if !self.nests(inner) => {
                Unrolled { flat: Some(vec![element.clone()]), starts: vec![] }
            }
            Element::Rule(rule) => {
                let body = self.written.rules[*rule].body();
                if self.open.contains(rule) || self.unrolled == MOST_UNROLLED {
                    let opening = |all: &[Element]| {
                        all.iter().take_while(|it| !self.nests(it)).cloned().collect()
                    };
                    return Unrolled {
                        flat: None,
                        starts: body.choices().into_iter().map(opening).collect(),
                    };
                }
                self.unrolled += 1;
                self.open.push(*rule);
                let unrolled = self.element(&body);
                self.open.pop();
                unrolled
            }
            Element::Repeat(body, count) => {
                let Unrolled { flat, mut starts } = self.element(body);
                let repeated = |count| {
                    let repetition = Element::group(vec![flat.clone()?]).repeat(count);
                    Some(vec![if is_lazy {
                        Element::Lazy(Box::new(repetition))
                    } else {
                        repetition
                    }])
                };
                let goes_on = count.max.is_none() && !starts.is_empty();
                if let Some(rounds) = repeated(Times::STAR).filter(|_| goes_on) {
                    starts = vec![[rounds, vec![Element::group(starts)]].concat()];
                }
                Unrolled { flat: repeated(*count).or((count.min == 0).then(Vec::new)), starts }
            }
            Element::Except(pair, _) => self.element(&pair[0]),
            _ => {
                let each: Vec<Unrolled> =
                    inner.choices().iter().map(|it| self.sequence(it)).collect();
                let flats: Vec<Vec<Element>> =
                    each.iter().filter_map(|it| it.flat.clone()).collect();
                let flat = (!flats.is_empty()).then(|| vec![Element::group(flats)]);
                Unrolled { flat, starts: each.into_iter().flat_map(|it| it.starts).collect() }
            }
        }
    }
}
