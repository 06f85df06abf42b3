//! Between the terminals of the grammar and the answers that an automaton gets from the input.
//!
//! They differ in two ways. The lexer names a soft token `"match"` where the grammar may want a name.
//! And raw terminals that overlap, like `[0-9]` and `"0x"`, are told apart letter by letter.

use super::configuration::Configuration;
use crate::alphabet::{Alphabet, SpellingState, SpellingStateId, TerminalFacts};
use crate::machine::{Case, Doubt, Obstacle, Outcome, Question, State, Step, add_case, contested};
use crate::spec::END;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Map;
use grammar_core::{TerminalId, TerminalSet};

/// A configuration just after any of these terminals.
pub(super) type Shift = (Configuration, TerminalSet);

/// The configurations after an answer, each with how it read the text: 0 for the preferred way.
pub(super) type Moved = Vec<(Configuration, u32)>;

/// What an answer does to the readings.
pub(super) struct Effect {
    pub moved: Moved,
    /// The shorter terminal that they all took the token for.
    pub reread: Option<TerminalId>,
    /// Whether they are at different positions now, so that no one automaton can go on.
    pub has_diverged: bool,
}

pub(super) struct Symbols<'a> {
    alphabet: &'a Alphabet,
    /// The soft terminals, each with what else it may be read as.
    soft: Vec<(TerminalId, TerminalSet)>,
    overlapping: TerminalSet,
    spelt: TerminalSet,
    /// For each terminal, those that are longer wherever both match.
    outrun_by: IdVec<TerminalId, TerminalSet>,
    /// The terminals, grouped by what else their text can be.
    alike: Vec<TerminalSet>,
}

const FIRST: SpellingStateId = SpellingStateId::new(0);

impl<'a> Symbols<'a> {
    pub fn new(alphabet: &'a Alphabet) -> Self {
        let those = |has: fn(&TerminalFacts) -> bool| {
            alphabet.terminals.iter().filter(|(_, facts)| has(facts)).map(|(id, _)| id).collect()
        };
        let soft = alphabet.terminals.iter().map(|(id, facts)| (id, facts.rereadings()));
        let mut outrun_by = IdVec::filled(alphabet.terminals.len(), TerminalSet::default());
        for (id, facts) in alphabet.terminals.iter() {
            facts
                .outruns
                .iter()
                .for_each(|&(shorter, _)| TerminalSet::insert(&mut outrun_by[shorter], id));
        }
        let mut alike: Map<_, TerminalSet> = Map::new();
        for (id, it) in alphabet.terminals.iter() {
            alike
                .get_or_default((
                    id == END,
                    [&it.whole, &it.shorter, &it.after_shorter, &it.overlaps, &outrun_by[id]],
                    &it.outruns,
                ))
                .insert(id);
        }
        Self {
            alphabet,
            alike: alike.into_values().collect(),
            outrun_by,
            soft: soft.filter(|(_, others)| !others.is_empty()).collect(),
            overlapping: those(|facts| !facts.overlaps.is_empty()),
            spelt: those(|facts| facts.spelling.is_some()),
        }
    }

    pub fn are_spelt(&self, terminals: &TerminalSet) -> bool {
        terminals.difference(&self.spelt).is_empty()
    }

    fn spelling(&self, (terminal, state): (TerminalId, SpellingStateId)) -> &'a SpellingState {
        &self.alphabet.terminals[terminal].spelling.as_ref().expect("it is spelt")[state]
    }

    /// The letters with which a terminal can go on from there.
    pub fn letters(&self, within: (TerminalId, SpellingStateId)) -> TerminalSet {
        let mut letters = TerminalSet::default();
        self.spelling(within).next.iter().for_each(|(set, _)| _ = letters.add_all(set));
        letters
    }

    /// Whether the configuration's last terminal can end here.
    pub fn can_end(&self, it: &Configuration) -> bool {
        it.place.within.is_none_or(|within| self.spelling(within).accepts)
    }

    /// The answers that the input can give where one of `terminals` matches.
    pub fn answers(&self, question: Question, terminals: &TerminalSet) -> TerminalSet {
        if question == Question::Letter {
            let mut letters = TerminalSet::default();
            terminals.iter().for_each(|it| _ = letters.add_all(&self.letters((it, FIRST))));
            return letters;
        }
        let mut answers = terminals.clone();
        for (soft, _) in self.soft.iter().filter(|(_, others)| others.overlaps(terminals)) {
            answers.insert(*soft);
        }
        answers
    }

    /// The terminals that can match where the input gives one of `answers`.
    pub fn terminals(&self, question: Question, answers: &TerminalSet) -> TerminalSet {
        if question == Question::Letter {
            let can_begin = |&it: &TerminalId| self.letters((it, FIRST)).overlaps(answers);
            return self.spelt.iter().filter(can_begin).collect();
        }
        let mut terminals = self.with_overlaps(answers);
        for (_, others) in self.soft.iter().filter(|(soft, _)| answers.contains(*soft)) {
            terminals.add_all(others);
        }
        terminals
    }

    fn with_overlaps(&self, terminals: &TerminalSet) -> TerminalSet {
        let mut all = terminals.clone();
        if terminals.overlaps(&self.overlapping) {
            terminals.iter().for_each(|it| _ = all.add_all(&self.alphabet.terminals[it].overlaps));
        }
        all
    }

    /// Given the answers that each edge is `open` to, adds a case for those that leave one edge, and
    /// returns those that leave more. Only the answers `among` some are looked at.
    pub fn settle(
        &self,
        question: Question,
        open: &[TerminalSet],
        among: Option<&TerminalSet>,
        cases: &mut Vec<Case>,
    ) -> TerminalSet {
        // The input names just one of the raw terminals that match, so it stands for its rivals too.
        let with_rivals = |answers: &TerminalSet| match question {
            Question::Letter => answers.clone(),
            _ => self.with_overlaps(answers),
        };
        let claimed = open.iter().map(with_rivals).collect_vec();
        let (doubt, mut left) = (contested(&mut claimed.iter()), TerminalSet::default());
        for (edge, answers) in open.iter().enumerate() {
            let answers =
                among.map_or_else(|| answers.clone(), |among| answers.intersection(among));
            add_case(cases, answers.difference(&doubt), Outcome::Edge(edge));
            left.add_all(&answers.intersection(&doubt));
        }
        left
    }

    /// Splits `answers` into sets whose members all move the readings alike.
    pub fn classes(
        &self,
        question: Question,
        answers: &TerminalSet,
        shifts: &[Shift],
    ) -> Vec<TerminalSet> {
        if question == Question::Letter {
            return answers.iter().map(|letter| TerminalSet::from_iter([letter])).collect_vec();
        }
        let mut classes = self.alike.iter().map(|it| it.intersection(answers)).collect_vec();
        classes.retain(|class| !class.is_empty());
        for (_, terminals) in shifts {
            for index in 0..classes.len() {
                if classes[index].overlaps(terminals) {
                    let outside = classes[index].difference(terminals);
                    classes[index] = classes[index].intersection(terminals);
                    classes.extend((!outside.is_empty()).then_some(outside));
                }
            }
        }
        classes
    }

    /// The readings that go on from `token`. `opens` gives the terminals that one can take next.
    pub fn after_token<'s>(
        &self,
        token: TerminalId,
        shifts: &[Shift],
        opens: &dyn Fn(&Configuration) -> &'s TerminalSet,
    ) -> Effect {
        let facts = &self.alphabet.terminals[token];
        let by = |terminal: TerminalId| {
            let way = if terminal == token { 0 } else { terminal.index() as u32 + 1 };
            shifts.iter().filter(move |it| it.1.contains(terminal)).map(move |it| (it.0, way))
        };
        let mut moved: Moved = by(token).chain(facts.whole.iter().flat_map(by)).collect_vec();
        let (mut reread, mut lengths) = (None, usize::from(!moved.is_empty()));
        for shorter in facts.shorter.iter() {
            let known = moved.len();
            moved.extend(by(shorter).filter(|(it, _)| opens(it).overlaps(&facts.after_shorter)));
            if moved.len() > known {
                (reread, lengths) = (Some(shorter), lengths + 1);
            }
        }
        let known = moved.len();
        // The input names the longest terminal that matches, so none that outruns this one does.
        for other in facts.overlaps.difference(&self.outrun_by[token]).iter() {
            let after = facts.outruns.iter().find(|it| it.0 == other).map(|it| &it.1);
            moved.extend(
                by(other).filter(|(it, _)| after.is_none_or(|after| opens(it).overlaps(after))),
            );
        }
        Effect { has_diverged: lengths > 1 || moved.len() > known, moved, reread }
    }

    /// The readings that go on from `letter`: those `inside` a terminal, and those that begin one.
    pub fn after_letter(
        &self,
        letter: TerminalId,
        inside: &[Configuration],
        shifts: &[Shift],
    ) -> Effect {
        let step = |within: (TerminalId, SpellingStateId)| {
            let (_, to) = self.spelling(within).next.iter().find(|it| it.0.contains(letter))?;
            Some((within.0, *to))
        };
        let mut moved = Moved::new();
        let mut add = |mut it: Configuration, within, way: u32| {
            it.place.within = Some(within).filter(|&it| !self.spelling(it).next.is_empty());
            moved.push((it, way));
        };
        for it in inside {
            it.place.within.and_then(step).into_iter().for_each(|within| add(*it, within, 0));
        }
        for &(it, ref terminals) in shifts {
            for within in terminals.iter().filter_map(|terminal| step((terminal, FIRST))) {
                // The terminal before must have ended at its longest match.
                match it.place.within.and_then(step) {
                    None => add(it, within, 1),
                    Some(longer) if self.spelling(longer).accepts => {}
                    Some(_) => add(Configuration { merit: None, ..it }, within, 1),
                }
            }
        }
        Effect { moved, reread: None, has_diverged: false }
    }
}

/// A raw terminal whose text could also be skipped has several readings, and only the fallback can
/// tell which of them to take, even if it is the state's only edge.
pub(super) fn note_varying_lengths(alphabet: &Alphabet, state: &mut State) {
    for (index, edge) in state.edges.iter().enumerate() {
        if let Step::Token(terminal) = edge.step
            && alphabet.terminals[terminal].overlaps.contains(terminal)
        {
            let doubt =
                Doubt { cause: Obstacle::Cutting, rivals: vec![index], tokens: vec![terminal] };
            state.choice.doubt.get_or_insert(doubt);
        }
    }
}
