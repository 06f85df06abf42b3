//! The automata of all the choices, as one graph that grows on demand. Choices that come to the same
//! situation share the probes from there on.

use super::closure::Closure;
use super::configuration::{Configuration, are_inseparable, edges, keep_greedy, survivors};
use super::navigator::Navigator;
use super::symbols::Effect;
use crate::intern::Interner;
use crate::machine::{Case, EdgeId, Obstacle, Outcome, ProbeId, Question, add_case};
use crate::spec::{END, TestId};
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use grammar_core::{TerminalId, TerminalSet};

/// Each closure that is too large lowers the limit for the next, down to this.
const SMALL_CLOSURE: usize = 200;
/// From this token on, the limit on a scan's width applies.
const NEAR: usize = 3;

/// What a probe knows before it asks.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Situation {
    /// At the choice itself: the edges to choose among.
    rivals: Vec<EdgeId>,
    /// Anywhere else: where their readings are.
    configurations: Vec<Configuration>,
    /// The tests whose results are known at this position.
    known: Vec<(TestId, bool)>,
    /// What must be done first to reach those places: a token read again, or brackets passed.
    first: Option<Question>,
}

/// A probe, with what was learnt in making it.
pub(super) struct Explored {
    pub question: Question,
    pub cases: Vec<Case>,
    /// The first case that leads to the fallback: its answer, why, and the edges still open.
    pub doubt: Option<(TerminalId, Obstacle, Set<usize>)>,
    /// Whether a reading was dropped for one by another edge.
    pub prefers: bool,
}

pub(super) struct Automata<'a> {
    pub navigator: Navigator<'a>,
    situations: Interner<ProbeId, Situation>,
    /// How much is read on the shortest known way to each.
    pub depths: IdVec<ProbeId, usize>,
    pub probes: IdVec<ProbeId, Option<Explored>>,
}

impl<'a> Automata<'a> {
    pub fn new(navigator: Navigator<'a>) -> Self {
        let (depths, probes) = (IdVec::default(), IdVec::default());
        Self { navigator, situations: Interner::new(), depths, probes }
    }

    /// The first probe of the choice among `rivals`. Its outcomes are indices into them.
    pub fn choice(&mut self, rivals: Vec<EdgeId>) -> ProbeId {
        self.intern(Situation { rivals, ..Situation::default() }, 0)
    }

    /// The edges that are still open at `probe`.
    pub fn open_edges(&self, probe: ProbeId) -> Vec<usize> {
        let Situation { rivals, configurations, .. } = &self.situations.values[probe];
        (0..rivals.len()).chain(edges(configurations)).collect_vec()
    }

    fn intern(&mut self, situation: Situation, depth: usize) -> ProbeId {
        let id = self.situations.intern(situation);
        if id.index() == self.probes.len() {
            self.depths.push(depth);
            self.probes.push(None);
        }
        self.depths[id] = self.depths[id].min(depth);
        id
    }

    pub fn explore(&mut self, id: ProbeId) -> &Explored {
        let probe = self.ask(self.situations.values[id].clone(), self.depths[id]);
        self.probes[id].insert(probe)
    }

    fn ask(&mut self, situation: Situation, depth: usize) -> Explored {
        self.navigator.steps += 1 + situation.configurations.len();
        let (question, then) = match situation.first {
            Some(question) => {
                let answer = match question {
                    Question::Reread(terminal) | Question::Brackets(_, terminal) => terminal,
                    _ => END,
                };
                (question, vec![(answer, Situation { first: None, ..situation })])
            }
            None => match self.read(&situation, depth) {
                Ok(probe) => return probe,
                Err(test) => {
                    let assuming = |holds: bool| {
                        let known = [&situation.known[..], &[(test, holds)]].concat();
                        (TerminalId::new(holds.into()), Situation { known, ..situation.clone() })
                    };
                    (Question::Test(test), vec![assuming(false), assuming(true)])
                }
            },
        };
        let case = |(answer, situation): (TerminalId, Situation)| {
            (TerminalSet::from_iter([answer]), Outcome::Probe(self.intern(situation, depth)))
        };
        Explored {
            question,
            cases: then.into_iter().map(case).collect_vec(),
            doubt: None,
            prefers: false,
        }
    }

    /// The probe that reads the next token or letter. Fails with a test that must be asked first.
    fn read(&mut self, situation: &Situation, depth: usize) -> Result<Explored, TestId> {
        let Situation { rivals, configurations, known, .. } = situation;
        let mut closure = Closure::new(&mut self.navigator, rivals, configurations, known);
        let mut probe =
            Explored { question: closure.question, cases: vec![], doubt: None, prefers: false };
        if closure.is_mixed() {
            // No answer leads to an edge, so the probe is dropped and the fallback takes its place.
            probe.give_up(TerminalSet::from_iter([END]), Obstacle::Cutting, edges(configurations));
            return Ok(probe);
        }
        let contested = self.navigator.close(&mut closure, &mut probe.cases)?;
        probe.prefers = closure.prefers;
        if self.navigator.steps > closure.last_step {
            let steps = self.navigator.steps_for_one;
            self.navigator.steps_for_one = SMALL_CLOSURE.min(steps).max(steps * 3 / 4);
            let machine = self.navigator.machine;
            let is_open = |&edge: &usize| machine.edge(rivals[edge]).lookahead.overlaps(&contested);
            let open = (0..rivals.len()).filter(is_open).chain(edges(configurations)).collect();
            probe.give_up(contested, Obstacle::Size, open);
            return Ok(probe);
        }

        let mut successors: Vec<(TerminalSet, Situation)> = Vec::new();
        for (answers, transition) in closure.transitions(&mut self.navigator, &contested) {
            let Effect { mut moved, reread, has_diverged } = transition;
            // An answer shows that its own terminal matches, but not that a longer or a rival one does.
            let is_sure = |it: &Configuration, way: u32| {
                probe.question == Question::Token && way == 0 && self.navigator.is_exact(it)
            };
            if moved.iter().any(|(it, _)| it.greedy_ends > 0)
                && let Err(rivals) = keep_greedy(&mut moved, &is_sure)
            {
                probe.give_up(answers, Obstacle::Alike, rivals);
                continue;
            }
            let is_end = answers.contains(END);
            let (configurations, prefers) = match has_diverged || is_end {
                true => (moved.iter().map(|&(it, _)| it).collect_vec(), false),
                false => survivors(&moved),
            };
            probe.prefers |= prefers;
            match edges(&configurations)[..] {
                [] => {}
                [edge] => add_case(&mut probe.cases, answers, Outcome::Edge(edge)),
                _ if has_diverged => {
                    probe.give_up(answers, Obstacle::Cutting, edges(&configurations))
                }
                _ if is_end || are_inseparable(&configurations) => {
                    probe.give_up(answers, Obstacle::Alike, edges(&configurations));
                }
                _ => {
                    let passed =
                        self.navigator.past_brackets(probe.question, &answers, &configurations);
                    let (first, configurations) = match passed {
                        Some((question, beyond)) => (Some(question), beyond),
                        None => (reread.map(Question::Reread), configurations),
                    };
                    let next = Situation { configurations, first, ..Situation::default() };
                    match successors.iter_mut().find(|(_, known)| *known == next) {
                        Some((known, _)) => _ = known.add_all(&answers),
                        None => successors.push((answers, next)),
                    }
                }
            }
        }

        let open = edges(configurations).len();
        let is_no_nearer = |it: &Situation| edges(&it.configurations).len() >= open;
        let is_wide = depth + 1 >= NEAR
            && successors.iter().filter(|(_, it)| is_no_nearer(it)).count()
                > self.navigator.spec.limits.scan_width;
        for (answers, next) in successors {
            match is_wide && is_no_nearer(&next) {
                true => probe.give_up(answers, Obstacle::Size, edges(&next.configurations)),
                false => add_case(
                    &mut probe.cases,
                    answers,
                    Outcome::Probe(self.intern(next, depth + 1)),
                ),
            }
        }
        Ok(probe)
    }
}

impl Explored {
    fn give_up(&mut self, answers: TerminalSet, cause: Obstacle, rivals: Set<usize>) {
        if self.doubt.is_none() {
            self.doubt = answers.iter().next().map(|answer| (answer, cause, rivals));
        }
        add_case(&mut self.cases, answers, Outcome::Fallback);
    }

    pub fn successors(&self) -> impl Iterator<Item = (&TerminalSet, ProbeId)> {
        self.cases.iter().filter_map(|(answers, outcome)| match *outcome {
            Outcome::Probe(then) => Some((answers, then)),
            Outcome::Edge(_) | Outcome::Fallback => None,
        })
    }
}
