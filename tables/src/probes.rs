//! The lookahead automata. Their states are *probes*: each asks a question about the input, and has
//! a case for each set of answers.

use crate::{ProbeIndex, SetIndex, StateIndex, TableWriter, Tables, TestIndex};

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

impl<V> Tables<V> {
    #[inline]
    pub fn automaton(&self, state: StateIndex) -> Option<ProbeIndex> {
        self.automata.get(state.index())?.checked_sub(1).map(ProbeIndex)
    }

    #[inline]
    pub fn question(&self, probe: ProbeIndex) -> Question {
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
    pub fn outcome(&self, probe: ProbeIndex, answer: u16) -> Option<Outcome> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        let mut writer = TableWriter::default();
        let outcomes = [Outcome::Edge(0), Outcome::Probe(ProbeIndex(4)), Outcome::Fallback];
        let cases = [0, 1, 2].map(|n| (writer.push_set(9, &mut [n].into_iter()), outcomes[n]));
        let questions = [
            Question::Token,
            Question::Letter,
            Question::Reread,
            Question::Brackets(0x7fff, 1),
            Question::Test(TestIndex::INPUT),
        ];
        questions.iter().for_each(|&question| writer.push_probe(question, 9, &cases));
        writer.set_automaton(StateIndex(1), ProbeIndex(0));
        let tables = writer.leak::<()>(&[]);

        assert_eq!([0, 1, 2, 3, 4].map(|probe| tables.question(ProbeIndex(probe))), questions);
        assert_eq!([0, 1, 2].map(|it| tables.outcome(ProbeIndex(4), it)), outcomes.map(Some));
        assert_eq!([3, 999].map(|it| tables.outcome(ProbeIndex(4), it)), [None, None]);
        let automata = [0, 1, 2].map(|state| tables.automaton(StateIndex(state)));
        assert_eq!(automata, [None, Some(ProbeIndex(0)), None]);
    }
}
