//! A grammar's machine as arrays of plain numbers, which cost the compiler little.
//!
//! This is the only definition of the format. The macro fills a [`TableWriter`] and prints its
//! arrays as a static [`Tables`], which the runtime reads. To add an array, name it in `arrays!`,
//! and give it a method on each side.

use alloc::vec::Vec;
use core::fmt::Debug;

use crate::error::Vocabulary;
use crate::ids::ids;

/// The token at the end of the input.
pub const END: u16 = 0;

ids! {
    pub StateIndex;
    /// The edges of one state are consecutive.
    pub EdgeIndex;
    pub FunctionIndex;
    pub ProductionIndex;
    /// A test on what comes next: `&x` or `!x`.
    pub TestIndex;
    /// One of a function's ways to return.
    pub ExitIndex;
    /// A set of tokens.
    pub SetIndex;
    /// A state of a lookahead automaton.
    pub ProbeIndex;
}

impl TestIndex {
    /// In naming tables, this holds before a token of the input, and not before one that is supposed.
    pub const INPUT: Self = Self(u32::MAX >> Instruction::KIND_BITS);
    pub const NO_INPUT: Self = Self(Self::INPUT.0 - 1);

    /// The verdict of either of those two tests.
    pub(crate) fn verdict(self, is_input: bool) -> Option<bool> {
        (self.0 >= Self::NO_INPUT.0).then_some(is_input == (self == Self::INPUT))
    }
}

/// Declares each array once, for the reader and the writer.
macro_rules! arrays {
    ($($(#[$doc:meta])* $name:ident: $element:ty,)*) => {
        pub struct Tables {
            $($(#[$doc])* pub $name: &'static [$element],)*
            /// What errors call each token.
            pub token_names: &'static [&'static str],
            /// For the notes of a rendered error. `None` with a lexer of the user's.
            pub vocabulary: Option<&'static Vocabulary>,
            /// The tables for `engine::naming`, if some rule has a `#[display]`.
            pub naming: Option<&'static Tables>,
        }

        #[derive(Default)]
        pub struct TableWriter {
            $(pub $name: Vec<$element>,)*
        }

        impl TableWriter {
            /// The name of each field of [`Tables`], and an array that prints as Rust.
            pub fn arrays(&self) -> Vec<(&'static str, &dyn Debug)> {
                alloc::vec![$((stringify!($name), &self.$name as &dyn Debug)),*]
            }

            #[cfg(test)]
            pub(crate) fn leak(self, token_names: &'static [&'static str]) -> &'static Tables {
                let (vocabulary, naming) = (None, None);
                let tables = Tables { $($name: self.$name.leak(),)* token_names, vocabulary, naming };
                alloc::boxed::Box::leak(alloc::boxed::Box::new(tables))
            }
        }
    };
}

arrays! {
    /// For each state, its first edge above its [`StateFlags`]. One more entry ends the last state.
    states: u32,
    /// For each edge: its [`Instruction`], its target, and its set of lookahead tokens.
    edges: [u32; 3],
    /// Sets of tokens, as bits. A [`SetIndex`] is the first word of one.
    sets: u32,
    /// Each state's first probe counted from 1, or 0 if it has none. States at the end may be left out.
    automata: u32,
    /// For each probe: its [`Question`], its highest answer, and where its cases start and end.
    probes: [u32; 4],
    /// A set of answers, and their [`Outcome`].
    cases: [u32; 2],
    /// Each function's first state.
    starts: u32,
    /// Each production's rank counted from 1, or 0 if it has none.
    ranks: u32,
    /// Each production's number of symbols.
    arities: u32,
    /// For a tree: the rule of each production's node counted from 1, or 0 if it makes none.
    nodes: u16,
    /// For a forest: each function's written rule counted from 1, or 0 for a helper.
    rules: u32,
    /// In naming tables: an entry function of the parser's, and the one here that stands for it.
    counterparts: [u32; 2],
}

/// What an edge does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Token(u16),
    Call(FunctionIndex),
    Reduce(ProductionIndex),
    /// Moves a value above this many empty matches that follow it.
    Sink(u32),
    Pass,
    /// Like `Pass`; but before one of these tokens, it is the reading of last resort.
    Avoid(SetIndex),
    /// Like `Pass`, if the test holds here.
    Test(TestIndex),
    Return(ExitIndex),
    /// An edge of a landing: the callee returned by this exit.
    Resume(ExitIndex),
}

impl Instruction {
    /// The kind lies in this many low bits, and the argument above them.
    const KIND_BITS: u32 = 4;

    fn encode(self) -> u32 {
        let (kind, argument) = match self {
            Self::Token(token) => (0, u32::from(token)),
            Self::Call(function) => (1, function.0),
            Self::Reduce(production) => (2, production.0),
            Self::Sink(count) => (3, count),
            Self::Pass => (4, 0),
            Self::Avoid(set) => (5, set.0),
            Self::Test(test) => (6, test.0),
            Self::Return(exit) => (7, exit.0),
            Self::Resume(exit) => (8, exit.0),
        };
        debug_assert!(argument.leading_zeros() >= Self::KIND_BITS);
        argument << Self::KIND_BITS | kind
    }

    #[inline(always)]
    fn decode(word: u32) -> Self {
        let argument = word >> Self::KIND_BITS;
        match word & ((1 << Self::KIND_BITS) - 1) {
            0 => Self::Token(argument as u16),
            1 => Self::Call(FunctionIndex(argument)),
            2 => Self::Reduce(ProductionIndex(argument)),
            3 => Self::Sink(argument),
            4 => Self::Pass,
            5 => Self::Avoid(SetIndex(argument)),
            6 => Self::Test(TestIndex(argument)),
            7 => Self::Return(ExitIndex(argument)),
            _ => Self::Resume(ExitIndex(argument)),
        }
    }
}

/// What a probe asks about the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// Reads the next token.
    Token,
    /// Reads the next character, as a letter.
    Letter,
    /// Reads the last token again, as a shorter one.
    Reread,
    /// Reads on to the closing bracket that matches the opening one just read.
    Brackets(u16, u16),
    /// Gives 1 if the test holds, and else 0.
    Test(TestIndex),
}

/// Where an answer leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The position of an edge among its state's.
    Edge(usize),
    Probe(ProbeIndex),
    Fallback,
}

impl TableWriter {
    pub fn set_automaton(&mut self, state: StateIndex, first: ProbeIndex) {
        self.automata.resize(self.automata.len().max(state.index() + 1), 0);
        self.automata[state.index()] = first.0 + 1;
    }

    /// The sets must have room for the `highest` answer.
    pub fn push_probe(
        &mut self,
        question: Question,
        highest: usize,
        cases: &[(SetIndex, Outcome)],
    ) {
        let question = match question {
            Question::Token => 0,
            Question::Letter => 1,
            Question::Reread => 2,
            Question::Test(test) => 3 + test.0,
            // Tokens have 15 bits.
            Question::Brackets(open, close) => 1 << 31 | u32::from(open) << 16 | u32::from(close),
        };
        let first = self.cases.len() as u32;
        self.probes.push([question, highest as u32, first, first + cases.len() as u32]);
        for &(answers, outcome) in cases {
            let outcome = match outcome {
                Outcome::Fallback => 0,
                Outcome::Edge(position) => (position as u32 + 1) << 1,
                Outcome::Probe(probe) => probe.0 << 1 | 1,
            };
            self.cases.push([answers.0, outcome]);
        }
    }
}

impl Tables {
    #[inline]
    pub(crate) fn automaton(&self, state: StateIndex) -> Option<ProbeIndex> {
        self.automata.get(state.index())?.checked_sub(1).map(ProbeIndex)
    }

    #[inline]
    pub(crate) fn question(&self, probe: ProbeIndex) -> Question {
        match self.probes[probe.index()][0] {
            0 => Question::Token,
            1 => Question::Letter,
            2 => Question::Reread,
            word if word >> 31 == 1 => {
                Question::Brackets((word >> 16) as u16 & 0x7fff, word as u16)
            }
            test => Question::Test(TestIndex(test - 3)),
        }
    }

    /// `None` if no sentence gives this answer here.
    #[inline]
    pub(crate) fn outcome(&self, probe: ProbeIndex, answer: u16) -> Option<Outcome> {
        let [_, highest, first, end] = self.probes[probe.index()];
        let mut cases = self.cases[first as usize..end as usize].iter();
        let is_known = u32::from(answer) <= highest;
        Some(match cases.find(|[set, _]| is_known && self.contains(SetIndex(*set), answer))?[1] {
            0 => Outcome::Fallback,
            word if word & 1 == 0 => Outcome::Edge(word as usize / 2 - 1),
            word => Outcome::Probe(ProbeIndex(word >> 1)),
        })
    }
}

/// Facts about a state, one bit each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StateFlags(u32);

impl StateFlags {
    const BITS: u32 = 8;

    /// Two paths through one call can meet here at one position.
    pub const JOINS: Self = Self(1);
    /// Generated code may ask the fallback here.
    pub const ASKS: Self = Self(1 << 1);
    /// All that is left is to reduce and to return by the first exit, whatever comes next.
    pub const ONLY_RETURNS: Self = Self(1 << 2);
    /// The state only returns, and reduces by a ranked production on the way.
    pub const REDUCES: Self = Self(1 << 3);
    /// The state is a landing: its edge `i` is `Resume(i)`.
    pub const LANDING: Self = Self(1 << 4);
    /// The state has one edge, which is taken without a look at the next token.
    pub const HAS_NO_CHOICE: Self = Self(1 << 5);
    /// The calls that lead here nest, and count against the stack limit.
    pub const NESTS: Self = Self(1 << 6);

    /// Adds `flag` if it `holds`.
    pub fn with(self, flag: Self, holds: bool) -> Self {
        if holds { Self(self.0 | flag.0) } else { self }
    }
}

impl TableWriter {
    /// Adds a state with its edges, each an instruction, a target and a lookahead set.
    pub fn push_state(&mut self, flags: StateFlags, edges: &[(Instruction, StateIndex, SetIndex)]) {
        self.states.pop();
        self.states.push((self.edges.len() as u32) << StateFlags::BITS | flags.0);
        for &(instruction, target, lookahead) in edges {
            self.edges.push([instruction.encode(), target.0, lookahead.0]);
        }
        debug_assert!((self.edges.len() as u32).leading_zeros() >= StateFlags::BITS);
        self.states.push((self.edges.len() as u32) << StateFlags::BITS);
    }

    /// Adds a set that can be asked about any token up to `last`.
    pub fn push_set(&mut self, last: usize, tokens: &mut dyn Iterator<Item = usize>) -> SetIndex {
        let start = self.sets.len();
        self.sets.resize(start + last / 32 + 1, 0);
        tokens.for_each(|token| self.sets[start + token / 32] |= 1 << (token % 32));
        SetIndex::new(start)
    }

    pub fn push_function(&mut self, start: StateIndex) {
        self.starts.push(start.0);
    }

    pub fn push_production(&mut self, rank: Option<u32>, arity: usize) {
        self.ranks.push(rank.map_or(0, |rank| rank + 1));
        self.arities.push(arity as u32);
    }

    /// Gives the next production of a tree the rule of its node.
    pub fn push_node(&mut self, rule: Option<usize>) {
        self.nodes.push(rule.map_or(0, |rule| rule as u16 + 1));
    }

    /// Gives the next function of a forest its written rule.
    pub fn push_rule(&mut self, rule: Option<usize>) {
        self.rules.push(rule.map_or(0, |rule| rule as u32 + 1));
    }
}

impl Tables {
    #[inline]
    pub(crate) fn has(&self, state: StateIndex, flag: StateFlags) -> bool {
        self.states[state.index()] & flag.0 != 0
    }

    #[inline]
    fn first_edge(&self, state: usize) -> u32 {
        self.states[state] >> StateFlags::BITS
    }

    #[inline]
    pub(crate) fn edges_of(
        &self,
        state: StateIndex,
    ) -> impl ExactSizeIterator<Item = EdgeIndex> + use<> {
        (self.first_edge(state.index())..self.first_edge(state.index() + 1)).map(EdgeIndex)
    }

    /// The edge at `position` among those of `state`.
    #[inline]
    pub(crate) fn edge(&self, state: StateIndex, position: usize) -> EdgeIndex {
        debug_assert!(position < self.edges_of(state).len());
        EdgeIndex(self.first_edge(state.index()) + position as u32)
    }

    /// The position of `edge` among those of `state`, if it is one of them.
    #[inline]
    pub(crate) fn position(&self, state: StateIndex, edge: EdgeIndex) -> Option<usize> {
        let position = edge.0.checked_sub(self.first_edge(state.index()))? as usize;
        (position < self.edges_of(state).len()).then_some(position)
    }

    #[inline(always)]
    pub(crate) fn instruction(&self, edge: EdgeIndex) -> Instruction {
        Instruction::decode(self.edges[edge.index()][0])
    }

    #[inline]
    pub(crate) fn target(&self, edge: EdgeIndex) -> StateIndex {
        StateIndex(self.edges[edge.index()][1])
    }

    /// The next tokens with which the edge can be taken.
    #[inline]
    pub(crate) fn lookahead(&self, edge: EdgeIndex) -> SetIndex {
        SetIndex(self.edges[edge.index()][2])
    }

    #[inline]
    pub(crate) fn contains(&self, set: SetIndex, token: u16) -> bool {
        self.sets[set.index() + usize::from(token / 32)] >> (token % 32) & 1 == 1
    }

    /// The bits of a set, the lowest tokens first. More words follow its own.
    pub(crate) fn words(&self, set: SetIndex) -> &[u32] {
        &self.sets[set.index()..]
    }

    #[inline]
    pub(crate) fn start(&self, function: FunctionIndex) -> StateIndex {
        StateIndex(self.starts[function.index()])
    }

    pub(crate) fn counterpart(&self, entry: FunctionIndex) -> Option<FunctionIndex> {
        self.counterparts.iter().find(|pair| pair[0] == entry.0).map(|pair| FunctionIndex(pair[1]))
    }

    /// Where a call whose edge leads to `target` goes on, once the callee has returned by `exit`.
    #[inline]
    pub(crate) fn resume(&self, target: StateIndex, exit: ExitIndex) -> StateIndex {
        match self.has(target, StateFlags::LANDING) {
            true => self.target(self.edge(target, exit.index())),
            false => target,
        }
    }

    /// Of two reductions at one point, the lower rank is preferred. One with no rank has no say.
    #[inline]
    pub(crate) fn rank(&self, production: ProductionIndex) -> Option<u32> {
        self.ranks[production.index()].checked_sub(1)
    }

    #[inline]
    pub(crate) fn arity(&self, production: ProductionIndex) -> usize {
        self.arities[production.index()] as usize
    }

    /// The rule of the node that a tree's production makes, if it makes one.
    #[inline]
    pub(crate) fn node(&self, production: ProductionIndex) -> Option<u16> {
        self.nodes[production.index()].checked_sub(1)
    }

    /// The written rule of a forest's function, unless it is a helper.
    #[inline]
    pub(crate) fn rule(&self, function: FunctionIndex) -> Option<usize> {
        (self.rules[function.index()] as usize).checked_sub(1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let mut writer = TableWriter::default();
        writer.push_set(40, &mut [1].into_iter());
        let set = writer.push_set(40, &mut [0, 33].into_iter());
        let instructions = [
            Instruction::Resume(ExitIndex(0)),
            Instruction::Resume(ExitIndex(1)),
            Instruction::Token(u16::MAX),
            Instruction::Call(FunctionIndex(7)),
            Instruction::Reduce(ProductionIndex(100_000)),
            Instruction::Sink(2),
            Instruction::Pass,
            Instruction::Avoid(set),
            Instruction::Test(TestIndex(3)),
            Instruction::Return(ExitIndex(4)),
        ];
        let edges: Vec<_> = (0..).zip(instructions).map(|(n, i)| (i, StateIndex(n), set)).collect();
        writer.push_state(StateFlags::ASKS, &edges[2..]);
        writer.push_state(StateFlags::LANDING, &edges[..2]);
        let tables = writer.leak(&[]);

        let read = |state| tables.edges_of(StateIndex(state)).map(|edge| tables.instruction(edge));
        assert!(read(1).chain(read(0)).eq(instructions));
        assert!((0..=40).filter(|&token| tables.contains(set, token)).eq([0, 33]));
        assert_eq!(tables.resume(StateIndex(1), ExitIndex(1)), StateIndex(1));
        assert_eq!(tables.resume(StateIndex(1), ExitIndex(0)), StateIndex(0));
        assert!(tables.has(StateIndex(0), StateFlags::ASKS));
        assert!(!tables.has(StateIndex(0), StateFlags::LANDING));
    }
}
