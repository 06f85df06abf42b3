//! The automaton of one choice, built breadth first for as long as its budget lasts.

use super::Reach;
use super::closure::{Closure, Explorer};
use super::configuration::{Configuration, are_inseparable, edges, survivors};
use super::symbols::{Shifts, Transition};
use super::tidy::tidy;
use crate::ids::IdVec;
use crate::plan::intern::{FastMap, Interner};
use crate::plan::machine::{
    Case, Cause, Choice, Doubt, Outcome, Probe, ProbeId, Question, StateId, add_case,
};
use crate::plan::spec::{END, TestId};
use crate::{TerminalId, TerminalSet};

/// How many tokens a [short](Reach::Short) automaton reads.
const SHORT: usize = 3;

/// From its third token on, an automaton goes no further where all the rivals can go on in more ways
/// than this. They have then entered something large together, such as an expression.
const WIDEST: usize = 8;

/// What a probe knows before it asks.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Situation {
    /// Empty at the choice itself.
    configurations: Vec<Configuration>,
    known: Vec<(TestId, bool)>,
    /// The terminal that the last token must first be read again as.
    reread: Option<TerminalId>,
}

/// The shortest way to a probe.
#[derive(Clone, Default)]
struct Path {
    tokens: Vec<TerminalId>,
    /// Letters count too.
    length: usize,
}

pub(super) struct Automaton {
    pub state: StateId,
    situations: Interner<ProbeId, Situation>,
    paths: IdVec<ProbeId, Path>,
    /// One for each of the first situations. The others are still to be explored.
    probes: IdVec<ProbeId, Probe>,
    doubt: Option<Doubt>,
    prefers: bool,
}

impl Automaton {
    pub fn new(state: StateId) -> Self {
        let mut situations = Interner::new();
        situations.intern(Situation { configurations: vec![], known: vec![], reread: None });
        let paths = IdVec::filled(1, Path::default());
        Self { state, situations, paths, probes: IdVec::default(), doubt: None, prefers: false }
    }

    /// Explores situations until none is left or it has taken `budget` steps, and returns the steps.
    pub fn grow(&mut self, explorer: &mut Explorer, reach: Reach, budget: usize) -> usize {
        let before = explorer.steps;
        while explorer.steps - before < budget
            && let Some(situation) = self.situations.values.get(ProbeId::new(self.probes.len()))
        {
            let (situation, path) =
                (situation.clone(), self.paths[ProbeId::new(self.probes.len())].clone());
            let (question, cases) = self.explore(explorer, situation, &path, reach);
            self.probes.push(Probe { question, cases, falls_back: false });
        }
        explorer.steps - before
    }

    fn explore(
        &mut self,
        explorer: &mut Explorer,
        situation: Situation,
        path: &Path,
        reach: Reach,
    ) -> (Question, Vec<Case>) {
        let only = |answer: usize| TerminalSet::from_iter([TerminalId::new(answer)]);
        explorer.steps += 1 + situation.configurations.len();
        if let Some(terminal) = situation.reread {
            let then = self.probe(Situation { reread: None, ..situation }, path);
            return (Question::Reread(terminal), vec![(only(terminal.index()), then)]);
        }
        self.read(explorer, &situation, path, reach).unwrap_or_else(|test| {
            let cases = [false, true].map(|holds| {
                let mut situation = situation.clone();
                situation.known.push((test, holds));
                (only(usize::from(holds)), self.probe(situation, path))
            });
            (Question::Test(test), cases.into())
        })
    }

    /// The probe that reads the next token or letter. Fails with a test that must be asked first.
    fn read(
        &mut self,
        explorer: &mut Explorer,
        Situation { configurations, known, .. }: &Situation,
        path: &Path,
        reach: Reach,
    ) -> Result<(Question, Vec<Case>), TestId> {
        let mut at_choice = configurations.is_empty();
        let mut closure = Closure::default();
        closure.known.clone_from(known);
        let ended = configurations.iter().filter(|it| explorer.symbols.can_end(it));
        closure.todo = ended.map(|&it| (it, explorer.opens[it.place.state].clone())).collect();
        if at_choice {
            closure.todo = explorer.at_choice(self.state);
        }
        let inside =
            Vec::from_iter(configurations.iter().filter(|it| it.place.within.is_some()).copied());
        let is_spelt = closure.todo.iter().all(|(_, tokens)| explorer.symbols.are_spelt(tokens));
        let question = if is_spelt { Question::Letter } else { Question::Token };
        if !is_spelt && !inside.is_empty() {
            // Letters and tokens cannot be read at once. `tidy` turns this probe into its outcome.
            self.give_up(Cause::Cutting, configurations, path);
            return Ok((
                Question::Letter,
                vec![(TerminalSet::from_iter([END]), Outcome::Fallback)],
            ));
        }

        let (mut cases, mut doubt) = (Vec::new(), None);
        let doubt = loop {
            let mut open =
                vec![TerminalSet::default(); explorer.machine.states[self.state].edges.len()];
            closure.todo.iter().for_each(|(it, tokens)| _ = open[it.edge].add_all(tokens));
            closure.shifts.iter().for_each(|(terminal, it)| open[it.edge].insert(*terminal));
            open.iter_mut().for_each(|open| *open = explorer.symbols.answers(question, open));
            for it in &inside {
                it.place.within.iter().for_each(|&within| {
                    _ = open[it.edge].add_all(&explorer.symbols.letters(within))
                });
            }
            let left = explorer.symbols.settle(question, &open, doubt.as_ref(), &mut cases);
            if left.is_empty() || closure.todo.is_empty() {
                break left;
            }
            let wanted = explorer.symbols.terminals(question, &left);
            explorer.follow(&mut closure, &wanted, std::mem::take(&mut at_choice))?;
            doubt = Some(left);
        };
        self.prefers |= closure.prefers;

        let mut shifts = Shifts::new();
        closure.shifts.iter().for_each(|&(terminal, it)| shifts.get_or_default(terminal).push(it));
        let mut successors: Vec<(TerminalSet, Situation)> = Vec::new();
        let mut known: FastMap<Situation, usize> = FastMap::default();
        for answer in doubt.iter() {
            let opens = |it: &Configuration| &explorer.opens[it.place.state];
            let Transition { moved, reread, has_diverged } = match question {
                Question::Letter => explorer.symbols.after_letter(answer, &inside, &shifts),
                _ => explorer.symbols.after_token(answer, &shifts, &opens),
            };
            explorer.steps += moved.len();
            let (configurations, prefers) = match has_diverged || answer == END {
                true => (moved.iter().map(|&(it, _)| it).collect(), false),
                false => survivors(&moved),
            };
            self.prefers |= prefers;
            let mut stop =
                |cause: Cause| self.give_up(cause, &configurations, &path.then(question, answer));
            let outcome = match edges(&configurations)[..] {
                [] => continue,
                [edge] => Outcome::Edge(edge),
                _ if has_diverged => stop(Cause::Cutting),
                _ if answer == END || are_inseparable(&configurations) => stop(Cause::Alike),
                _ => {
                    let situation = Situation { configurations, known: Vec::new(), reread };
                    let place = *known.entry(situation).or_insert_with_key(|situation| {
                        successors.push((TerminalSet::default(), situation.clone()));
                        successors.len() - 1
                    });
                    successors[place].0.insert(answer);
                    continue;
                }
            };
            add_case(&mut cases, TerminalSet::from_iter([answer]), outcome);
        }

        let rivals = edges(configurations).len();
        let is_no_nearer = |it: &Situation| edges(&it.configurations).len() >= rivals;
        let is_wide = successors.iter().filter(|(_, it)| is_no_nearer(it)).count() > WIDEST;
        for (answers, situation) in successors {
            let path = path.then(question, answers.iter().next().unwrap_or(END));
            let must_stop = reach == Reach::Short || is_wide && is_no_nearer(&situation);
            let outcome = match path.length >= SHORT && must_stop {
                true => self.give_up(Cause::Size, &situation.configurations, &path),
                false => self.probe(situation, &path),
            };
            add_case(&mut cases, answers, outcome);
        }
        Ok((question, cases))
    }

    fn probe(&mut self, situation: Situation, path: &Path) -> Outcome {
        let id = self.situations.intern(situation);
        if id.index() == self.paths.len() {
            self.paths.push(path.clone());
        }
        Outcome::Probe(id)
    }

    /// Keeps the first reason, which has the shortest input.
    fn give_up(&mut self, cause: Cause, rivals: &[Configuration], path: &Path) -> Outcome {
        let doubt = || Doubt { cause, rivals: edges(rivals).to_vec(), tokens: path.tokens.clone() };
        self.doubt.get_or_insert_with(doubt);
        Outcome::Fallback
    }

    /// Adds the probes that are needed to `all`, and returns the first.
    pub fn finish(mut self, choice: &mut Choice, all: &mut IdVec<ProbeId, Probe>) -> ProbeId {
        if let Some(unexplored) = self.situations.values.get(ProbeId::new(self.probes.len())) {
            let (rivals, id) = (unexplored.configurations.clone(), ProbeId::new(self.probes.len()));
            self.give_up(Cause::Size, &rivals, &self.paths[id].clone());
        }
        let root = tidy(self.probes, all);
        (choice.automaton, choice.prefers) = (Some(root), self.prefers);
        choice.doubt = self.doubt.filter(|_| all[root].falls_back);
        root
    }
}

impl Path {
    fn then(&self, question: Question, answer: TerminalId) -> Self {
        let mut tokens = self.tokens.clone();
        tokens
            .extend((question == Question::Token && tokens.len() == self.length).then_some(answer));
        Self { tokens, length: self.length + 1 }
    }
}
