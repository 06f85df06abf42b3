//! Grammars as a few lines of text, and the passes up to a given one, for tests.
//!
//! ```text
//! #[greedy] list = list ID | ()
//! e = N > e "*" e > #[right] e "^" e
//! #[raw] word = !"x" LETTER
//! ```
//!
//! A line is a rule, and the first is the start. Spaces part the words, and a word that names no rule
//! is a terminal. There are no groups or repetitions. A grammar with a raw rule also skips text.

use crate::decide::{carry_on, lookahead, merge, split};
use crate::machine::build::{Style, build};
use crate::machine::{bypass, greedy, next, predicates, stacks};
use crate::rewrite::precedence::{self, Encoding, Levels};
use crate::rewrite::{left_recursion, spacing};
use crate::spec::{Assoc, Marked, Note, Production, RuleSpec, Spacing, Spec, TestId};
use crate::{Alphabet, MOST_SYMBOLS, Machine, Step, TestFacts, print};
use grammar_core::passes::Budget;
use grammar_core::sorted::Map;
use grammar_core::{Grammar, Mark, RuleId, Symbol, TerminalId, TerminalSet};

/// The passes of [`parser`](crate::parser), in order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Pass {
    /// None yet: the grammar as written, with its marks.
    Marks,
    Precedence,
    Spacing,
    LeftRecursion,
    Build,
    Predicates,
    Next,
    Greedy,
    Bypass,
    Stacks,
    CarryOn,
    Merge,
    Split,
    Lookahead,
}

pub(crate) struct Example {
    pub spec: Spec,
    /// No two terminals stand for the same text, unless a test says so here.
    pub alphabet: Alphabet,
    /// The text of each test.
    tests: Vec<String>,
}

impl Example {
    pub fn new(text: &str) -> Self {
        let mut this = Self { spec: Spec::default(), alphabet: Alphabet::default(), tests: vec![] };
        let rules = Vec::from_iter(text.lines().filter_map(|line| line.split_once(" = ")));
        for (head, _) in &rules {
            let (greedy, is_raw) = (head.contains("#[greedy]"), head.contains("#[raw]"));
            let name = head.split_whitespace().last().unwrap();
            this.spec.add_rule(name, RuleSpec { greedy, is_raw, ..RuleSpec::default() });
            if is_raw && this.spec.spacing.is_none() {
                let (loose, loose_tests, at_end) = (Map::new(), Map::new(), this.add_test("&END"));
                this.spec.spacing = Some(Spacing { loose, loose_tests, at_end, prefixes: vec![] });
            }
        }
        this.spec.grammar.add_start(RuleId::new(0));
        for (rule, (_, body)) in this.spec.rules.ids().zip(rules) {
            this.add_alternatives(rule, body);
        }
        let barred = |test: &String| {
            let is_barred = |&it: &TerminalId| {
                (this.name(Symbol::Terminal(it)) == test[1..]) == test.starts_with('!')
            };
            this.spec.grammar.terminals().filter(|it| test != "&END" && is_barred(it)).collect()
        };
        let facts = |test| TestFacts { barred: barred(test), ..TestFacts::default() };
        let tests = this.tests.iter().map(facts).collect();
        Self { alphabet: Alphabet { tests, ..Alphabet::plain(&this.spec) }, ..this }
    }

    fn add_alternatives(&mut self, rule: RuleId, body: &str) {
        for (level, text) in body.split(" > ").enumerate() {
            let (assoc, text) = match text.split_once(' ') {
                Some(("#[right]", rest)) => (Assoc::Right, rest),
                Some(("#[nonassoc]", rest)) => (Assoc::None, rest),
                _ => (Assoc::Left, text),
            };
            self.spec.rules[rule].levels.extend(body.contains(" > ").then_some(assoc));
            for alternative in text.split(" | ") {
                let words = alternative.split_whitespace().filter(|&word| word != "()");
                let symbols = words.map(|word| self.symbol(rule, word)).collect();
                let rank = Some(self.spec.productions.len() as u32);
                self.spec.add_production(Production { rule, symbols, level, rank, test: None });
            }
        }
    }

    fn add_test(&mut self, text: &str) -> TestId {
        self.tests.push(text.to_owned());
        TestId::new(self.tests.len() - 1)
    }

    fn symbol(&mut self, owner: RuleId, word: &str) -> Symbol {
        if let Some(rule) = self.spec.grammar.find_rule(word) {
            return Symbol::Rule(rule);
        }
        if word.starts_with(['&', '!']) {
            let helper = RuleSpec { owner: Some(owner), ..RuleSpec::default() };
            let (rule, test) = (self.spec.add_rule(word, helper), Some(self.add_test(word)));
            self.spec.add_production(Production {
                rule,
                symbols: vec![],
                level: 0,
                rank: None,
                test,
            });
            return Symbol::Rule(rule);
        }
        Symbol::Terminal(self.find_terminal(word).unwrap_or_else(|| {
            let terminal = self.spec.add_terminal(word);
            if self.spec.rules[owner].is_raw {
                let loose = self.spec.add_terminal(&format!("~{word}"));
                self.spec.spacing.as_mut().unwrap().loose.insert(terminal, loose);
            }
            terminal
        }))
    }

    fn find_terminal(&self, name: &str) -> Option<TerminalId> {
        self.spec.grammar.terminals().find(|&it| self.spec.grammar.terminal_name(it) == name)
    }

    pub fn terminal(&self, name: &str) -> TerminalId {
        self.find_terminal(name).expect("the grammar has that terminal")
    }

    fn marked(&self, last: Pass) -> Marked {
        let (spec, budget) = (&self.spec, &mut Budget(MOST_SYMBOLS));
        let mut marked = Marked::new(spec);
        if last >= Pass::Precedence {
            marked = precedence::apply(spec, Encoding::Predictive, Levels::ALL, budget).unwrap();
        }
        if last >= Pass::Spacing {
            marked = spacing::apply(spec, marked, budget).unwrap();
        }
        if last >= Pass::LeftRecursion {
            marked = left_recursion::remove(spec, marked, budget).unwrap();
        }
        marked
    }

    /// The machine after `last`, which is `Build` or later.
    pub fn machine(&self, last: Pass) -> Machine {
        let Self { spec, alphabet, .. } = self;
        let mut machine = build(spec, &self.marked(last), Style::Predictive).unwrap();
        let mut is_merged = false;
        use Pass::*;
        for pass in [Predicates, Next, Greedy, Bypass, Stacks, CarryOn, Merge, Split, Lookahead] {
            let machine = &mut machine;
            match pass {
                _ if pass > last => break,
                Predicates => predicates::apply(alphabet, machine),
                Next => _ = next::assign(spec, machine),
                Greedy => greedy::apply(spec, alphabet, machine),
                Bypass => bypass::apply(machine),
                Stacks => stacks::assign(spec, machine),
                CarryOn => {
                    let next = next::assign(spec, machine);
                    carry_on::drop_losers(spec, machine, &next);
                }
                Merge => {
                    is_merged = merge::apply(spec, machine);
                    stacks::assign(spec, machine);
                }
                Split if is_merged => split::apply(spec, machine),
                Lookahead => lookahead::decide(spec, alphabet, machine),
                _ => {}
            }
        }
        machine
    }

    /// The grammar or the machine after `last`. A machine's comments say how its edges are chosen.
    pub fn after(&self, last: Pass) -> String {
        match last < Pass::Build {
            true => self.show(&self.marked(last)),
            false => print(&self.spec, &self.machine(last)),
        }
    }

    /// The same without the comments.
    pub fn shape_after(&self, last: Pass) -> String {
        let text = self.after(last);
        text.lines()
            .map(|line| line.split("  # ").next().unwrap().trim_end().to_owned() + "\n")
            .collect()
    }

    /// The marked grammar after one rewrite.
    pub fn rewritten(&self, rewrite: impl FnOnce(&Grammar) -> Grammar) -> String {
        let marked = self.marked(Pass::Marks);
        self.show(&Marked { grammar: rewrite(&marked.grammar), ..marked })
    }

    /// A line for each rule that has alternatives. The second of one name is `name~2`.
    pub(crate) fn show(&self, Marked { grammar, notes, .. }: &Marked) -> String {
        let rules = || grammar.rules().filter(|&rule| !grammar[rule].alternatives.is_empty());
        let name = |rule: RuleId| {
            let own = &grammar[rule].name;
            match rules().filter(|&other| other < rule && grammar[other].name == *own).count() {
                0 => own.clone(),
                earlier => format!("{own}~{}", earlier + 1),
            }
        };
        let word = |&symbol: &Symbol| match symbol {
            Symbol::Rule(rule) => name(rule),
            Symbol::Mark(Mark::Note(note)) => match &notes[note as usize] {
                Note::Pass => "{pass}".to_owned(),
                Note::Only { next, .. } => format!("{{only {}}}", self.names(next)),
                Note::Avoid(tokens) => format!("{{avoid {}}}", self.names(tokens)),
                Note::Test(test) => format!("{{{}}}", self.tests[test.index()]),
            },
            _ => self.name(symbol),
        };
        let alternative = |symbols: &Vec<Symbol>| match symbols.is_empty() {
            true => "ε".to_owned(),
            false => Vec::from_iter(symbols.iter().map(word)).join(" "),
        };
        let line = |rule: RuleId| {
            let alternatives = Vec::from_iter(grammar[rule].alternatives.iter().map(alternative));
            format!("{} -> {}\n", name(rule), alternatives.join(" | "))
        };
        rules().map(line).collect()
    }

    /// A symbol of the grammar as written, or a mark other than a note.
    pub fn name(&self, symbol: Symbol) -> String {
        match symbol {
            Symbol::Terminal(terminal) => self.spec.grammar.terminal_name(terminal).to_owned(),
            Symbol::Rule(rule) => self.spec.grammar[rule].name.clone(),
            Symbol::Mark(Mark::Reduce(id)) => {
                Machine::default().describe(&self.spec, &Step::Reduce(id))
            }
            Symbol::Mark(Mark::Sink(count)) => format!("{{sink {count}}}"),
            _ => unreachable!("only a marked grammar knows its notes"),
        }
    }

    pub fn names(&self, tokens: &TerminalSet) -> String {
        self.words(tokens.iter().map(Symbol::Terminal))
    }

    pub fn words(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        Vec::from_iter(symbols.into_iter().map(|symbol| self.name(symbol))).join(" ")
    }
}

/// Compares two texts line by line, whatever their indents and alignment.
#[track_caller]
pub(crate) fn assert_text(actual: impl AsRef<str>, expected: &str) {
    let actual = actual.as_ref();
    let lines = |text: &str| {
        let words = |line: &str| Vec::from_iter(line.split_whitespace()).join(" ");
        Vec::from_iter(text.trim().lines().map(words))
    };
    assert!(lines(actual) == lines(expected), "expected:\n{expected}\nfound:\n{actual}");
}
