//! Automata that read bytes, as blocks: the lexer's, and the lookahead automata over letters.
//!
//! One scanner holds the whole contest among the ordinary tokens and skips. Where a lead leaves few
//! candidates, a smaller one holds just those, to be inlined. Each raw terminal has its own.
//!
//! A scanner's code has at most `scanner_states` states. The leads that would need more, such as the
//! letters in a language with hundreds of keywords, are left to a table.

use std::rc::Rc;

use grammar_core::graph::reachable;
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map, Set, sort};
use grammar_core::{TerminalId, TerminalSet, id};

use super::flow::{Arm, BlockId, Case, ENTRY, Exit, Flow, Op, RunPlace, Subject};
use super::leads::{Lead, Leads, Openings};
use super::source::{Lexer, Source};
use super::{Size, nest, tidy};
use crate::lexer::dfa::{CONTEST, StateId};
use crate::machine::{Outcome, ProbeId, Question};
use crate::spec::END;

/// The most states of a scanner that is worth inlining.
const MOST_INLINED_STATES: usize = 24;

id! { pub ScannerId }

/// The whole contest.
pub const CONTEST_SCANNER: ScannerId = ScannerId::new(0);

#[derive(Default)]
pub struct Scanner {
    pub flow: Flow,
    /// Whether it is a lookahead automaton, and gives an edge in place of a match.
    pub looks_ahead: bool,
    pub is_inlined: bool,
    /// The kinds that its code can find.
    pub kinds: Set<usize>,
}

/// How generated code finds one terminal.
pub struct Reader {
    /// What a scanner calls it: itself, or its tight twin.
    pub kind: TerminalId,
    pub finder: Finder,
    pub is_raw: bool,
    /// Whether a gap must first be passed.
    pub follows_gap: bool,
    /// Whether it can also start inside that gap.
    pub is_skippable: bool,
    /// Whether a soft token can be read as it.
    pub is_rereading: bool,
}

#[derive(Clone, Copy)]
pub enum Finder {
    /// It is any one of these bytes, whatever follows.
    Byte(Leads),
    /// The result of the whole contest is remembered, since a choice may have held it already.
    Scanner(ScannerId),
}

/// How generated code passes skipped text. What is common needs no scanner.
pub struct Skipper {
    /// The leads with which skipped text can start.
    pub leads: Leads,
    /// If a space is skipped: the leads after it with which there may be more to do.
    pub after_space: Option<Leads>,
    /// The same for a line break and any number of spaces, if they are skipped as one piece.
    pub after_indentation: Option<Leads>,
    /// The scanners for all the leads.
    pub scanners: Vec<(Leads, ScannerId)>,
}

pub(super) struct Scanners<'a> {
    source: &'a Source<'a>,
    pub lexer: &'a Lexer<'a>,
    pub openings: Rc<Openings>,
    /// Whether the state can be reached from another that has a move to itself.
    follows_run: IdVec<StateId, bool>,
    all: IdVec<ScannerId, Scanner>,
    /// By their first state, and the leads that they take.
    known: Map<(StateId, Leads), ScannerId>,
    aheads: Map<ProbeId, Option<ScannerId>>,
    probes_left: usize,
    readers: Map<TerminalId, Reader>,
}

impl<'a> Scanners<'a> {
    pub fn new(source: &'a Source<'a>, lexer: &'a Lexer<'a>) -> Self {
        let graph = &lexer.dfa.graph;
        let runs = graph.iter().filter(|(id, targets)| targets.contains(id));
        let exits = runs.flat_map(|(id, targets)| targets.iter().filter(move |&&to| to != id));
        let mut scanners = Self {
            source,
            lexer,
            openings: Rc::new(Openings::new(source, lexer)),
            follows_run: reachable(graph, exits.copied()),
            all: IdVec::default(),
            known: Map::new(),
            aheads: Map::new(),
            probes_left: source.spec.limits.coded_probes,
            readers: Map::new(),
        };
        scanners.contest(Leads::ALL);
        scanners
    }

    /// The contest, for text that starts with one of `leads`.
    pub fn contest(&mut self, leads: Leads) -> ScannerId {
        self.scanner(CONTEST, leads)
    }

    pub fn need_reader(&mut self, terminal: TerminalId) {
        if self.readers.contains_key(&terminal) {
            return;
        }
        let openings = self.openings.clone();
        let tight = openings.tight.get(&terminal).copied();
        let (first, leads) = match tight {
            Some(tight) => (self.lexer.raw[&tight], Leads::ALL),
            None => {
                // Where it has rivals that are not short, a choice is likely to have held the contest.
                let (only, mut leads) = (TerminalSet::from_iter([terminal]), Leads::default());
                for (found, &own) in
                    openings.groups.iter().filter(|it| it.0.winners.contains(terminal))
                {
                    leads.add_all(if found.is_short || found.winners == only {
                        own
                    } else {
                        Leads::ALL
                    });
                }
                (CONTEST, leads)
            }
        };
        let (kind, mut bytes) = (tight.unwrap_or(terminal), Leads::default());
        let is_byte = self.moves(first, leads).into_iter().all(|(to, leads)| {
            bytes.add_all(leads);
            !leads.has_wide && to.is_some_and(|to| self.lexer.is_only_match(to, kind))
        });
        let finder = match is_byte && bytes.count() > 0 {
            true => Finder::Byte(bytes),
            false => Finder::Scanner(self.scanner(first, leads)),
        };
        let reader = Reader {
            kind,
            finder,
            is_raw: tight.is_some(),
            follows_gap: self.lexer.is_lazy
                && openings.skipping.count() > 0
                && tight != Some(terminal),
            is_skippable: openings.skippable.contains(terminal),
            is_rereading: openings.reread.contains(terminal),
        };
        self.readers.insert(terminal, reader);
    }

    pub fn finish(
        mut self,
        size: Size,
    ) -> (IdVec<ScannerId, Scanner>, Map<TerminalId, Reader>, Option<Skipper>) {
        let skipper = (self.openings.skipping.count() > 0).then(|| self.skipper(size));
        for id in self.all.ids() {
            tidy::apply(&mut self.all[id].flow, false);
            tidy::join_lines(&mut self.all[id].flow);
            nest::apply(&mut self.all[id].flow);
        }
        (self.all, self.readers, skipper)
    }

    fn skipper(&mut self, size: Size) -> Skipper {
        let (Lexer { dfa, winners, .. }, leads) = (self.lexer, self.openings.skipping);
        // The state after `byte`, if the text up to there is a skip with no callback.
        let skipped = |from: StateId, byte: u8| {
            let is_plain = |&to: &StateId| {
                winners[to].is_some_and(|it| it.terminal.is_none() && !it.has_callback)
            };
            Lead::Ascii(byte).targets(dfa, from).pop_last().filter(is_plain)
        };
        // The leads that start a skip, or make a longer match from one of `states`.
        let going_on = |states: &[StateId]| {
            let moves = |lead: Lead| states.iter().any(|&it| !lead.targets(dfa, it).is_empty());
            Leads::ALL.filter(&|lead| leads.contains(lead) || moves(lead))
        };
        let after_indentation = || {
            let line = skipped(CONTEST, b'\n').filter(|_| size == Size::Small)?;
            let indented = skipped(line, b' ')?;
            (skipped(indented, b' ')? == indented).then(|| going_on(&[line, indented]))
        };
        // The leads that can start nothing but a skip get a scanner of their own.
        let mut sure = Leads::default();
        for (found, &own) in self.openings.groups.iter().filter(|it| it.0.skips) {
            if found.winners.is_empty() {
                sure.add_all(own.filter(&|lead| lead != Lead::Wide));
            }
        }
        let others = leads.filter(&|lead| !sure.contains(lead));
        let mut scanners = vec![(others, CONTEST_SCANNER), (sure, self.contest(sure))];
        scanners.retain(|(leads, _)| leads.count() > 0);
        let after_space = skipped(CONTEST, b' ').map(|space| going_on(&[space]));
        Skipper { leads, after_space, after_indentation: after_indentation(), scanners }
    }

    /// The longest match from the state `first`, of text that starts with one of `leads`.
    fn scanner(&mut self, first: StateId, leads: Leads) -> ScannerId {
        if let Some(&known) = self.known.get(&(first, leads)) {
            return known;
        }
        let (states, coded) = self.coded(first, leads);
        let is_inlined = states.len() <= MOST_INLINED_STATES;
        let mut scanner = Scanner { flow: Flow::new(), is_inlined, ..Scanner::default() };
        let flow = &mut scanner.flow;
        let blocks: Map<_, _> = states.iter().map(|&id| (id, flow.leaf(Exit::Done))).collect();
        // A state passes the byte that led to it. One that loops leaves that to each way in, so that the
        // compiler sees a plain counter.
        let loops = |id: StateId| self.lexer.dfa.graph[id].contains(&id);
        let enter = |flow: &mut Flow, to: StateId, mut ops: Vec<Op>| {
            ops.extend(loops(to).then_some(Op::Advance));
            flow.add(&[], ops, Exit::Jump(blocks[&to]))
        };
        for (&id, &block) in blocks.iter() {
            let (winner, mut moves) = (self.lexer.winners[id], self.moves(id, Leads::ALL));
            let mut ops = Vec::from_iter((!loops(id)).then_some(Op::Advance));
            if let Some(&class) = moves.get(&Some(id)).filter(|it| it.vector_ranges().is_some()) {
                let place = match winner.map(|winner| winner.terminal) {
                    _ if !class.is_small() => RunPlace::Other,
                    Some(None) if class.contains(Lead::Ascii(b' ')) => RunPlace::Spaces,
                    Some(None) => RunPlace::Other,
                    // A fraction tends to be longer than a whole part.
                    _ if self.follows_run[id] => RunPlace::Other,
                    _ => RunPlace::Short,
                };
                ops.push(Op::Run(class, place));
                moves.remove(&Some(id));
            }
            ops.extend(winner.map(|winner| Op::Accept(winner.kind)));
            scanner.kinds.extend(winner.map(|winner| winner.kind));
            let done = flow.add(
                &[],
                Vec::from_iter(self.lexer.wastes[id].then_some(Op::Spend)),
                Exit::Done,
            );
            let arms =
                self.arms(flow, id, moves, done, &mut |flow, to| enter(flow, to, Vec::new()));
            (flow.blocks[block].ops, flow.blocks[block].exit) =
                (ops, Exit::switch(Subject::ScannedByte, arms, done));
        }
        let done = flow.leaf(Exit::Done);
        let mut arms = self.arms(flow, first, self.moves(first, coded), done, &mut |flow, to| {
            enter(flow, to, Vec::from_iter(self.lexer.is_risky[to].then_some(Op::Beware)))
        });
        let walked = leads.filter(&|lead| !coded.contains(lead));
        if walked.count() > 0 {
            arms.push(Arm::new(Case::Leads(walked), flow.leaf(Exit::Walk(first))));
        }
        flow.blocks[ENTRY].exit = Exit::switch(Subject::ScannedByte, arms, done);
        let id = self.all.push(scanner);
        self.known.insert((first, leads), id);
        id
    }

    /// The states that get code, and those of `leads` that need no others. The simplest go first.
    fn coded(&self, first: StateId, leads: Leads) -> (Set<StateId>, Leads) {
        let (dfa, most) = (self.lexer.dfa, self.source.spec.limits.scanner_states);
        let mut by_seconds: Map<Set<StateId>, Leads> = Map::new();
        leads
            .iter()
            .for_each(|lead| by_seconds.get_or_default(lead.targets(dfa, first)).insert(lead));
        let mut needs = Vec::new();
        for (mut reached, leads) in by_seconds {
            let mut todo = reached.to_vec();
            while let Some(id) = todo.pop().filter(|_| reached.len() <= most) {
                todo.extend(dfa.graph[id].iter().filter(|&&to| reached.insert(to)));
            }
            needs.push((reached.len(), leads, reached));
        }
        sort(&mut needs);
        let (mut states, mut coded) = (Set::new(), Leads::default());
        for (_, leads, reached) in needs {
            if states.len() + reached.iter().filter(|id| !states.contains(*id)).count() <= most {
                states.extend(reached);
                coded.add_all(leads);
            }
        }
        (states, coded)
    }

    /// The leads that move from a state to each other one. `None` is for a wide character that must
    /// be decoded first.
    fn moves(&self, from: StateId, leads: Leads) -> Map<Option<StateId>, Leads> {
        let (dfa, mut moves) = (self.lexer.dfa, Map::<_, Leads>::new());
        let next = &dfa.states[from].next;
        for lead in leads.iter().filter(|_| !next.is_empty()) {
            let mut targets = lead.letters(dfa).iter().map(|letter| next.get(letter).copied());
            let to = match lead {
                Lead::Ascii(_) => targets.next().flatten().map(Some),
                // A state that stays put on every wide character can take them a byte at a time.
                Lead::Wide if targets.clone().all(|to| to == Some(from)) => Some(Some(from)),
                Lead::Wide | Lead::End => targets.any(|to| to.is_some()).then_some(None),
            };
            to.into_iter().for_each(|to| moves.get_or_default(to).insert(lead));
        }
        moves
    }

    /// The arms for the `moves` from a state. `enter` gives the block that goes on in another.
    fn arms(
        &self,
        flow: &mut Flow,
        from: StateId,
        moves: Map<Option<StateId>, Leads>,
        done: BlockId,
        enter: &mut dyn FnMut(&mut Flow, StateId) -> BlockId,
    ) -> Vec<Arm> {
        let (dfa, mut arms) = (self.lexer.dfa, Vec::new());
        for (to, leads) in moves {
            let block = to.map(|to| enter(flow, to)).unwrap_or_else(|| {
                let mut letters: Map<StateId, Vec<usize>> = Map::new();
                for letter in &dfa.wide {
                    if let Some(&to) = dfa.states[from].next.get(letter) {
                        letters.get_or_default(to).push(letter.index());
                    }
                }
                let arm = |(to, letters)| Arm::new(Case::Numbers(letters), enter(flow, to));
                let arms = letters.into_iter().map(arm).collect_vec();
                flow.leaf(Exit::switch(Subject::WideLetter, arms, done))
            });
            arms.push(Arm::new(Case::Leads(leads), block));
        }
        arms
    }

    /// The nearest probes of a lookahead automaton over letters. `None` if they would name no edge,
    /// or the grammar has used up its share.
    ///
    /// For `"[" key "]" | "[[" key "]]"`, the first passes a `[`, and the second names an edge.
    pub fn ahead(&mut self, first: ProbeId) -> Option<ScannerId> {
        let probes = &self.source.machine.probes;
        let reads_letter = |probe: ProbeId| probes[probe].question == Question::Letter;
        let room = self.source.spec.limits.probes_in_one.min(self.probes_left);
        if self.aheads.contains_key(&first) || !reads_letter(first) || room == 0 {
            return *self.aheads.get(&first)?;
        }
        let mut flow = Flow::new();
        let (unknown, start) = (flow.leaf(Exit::Answer(None)), flow.leaf(Exit::Stop));
        flow.blocks[ENTRY].exit = Exit::Jump(start);
        let (mut coded, mut index, mut names_edge) = (vec![(first, start)], 0, false);
        while let Some(&(probe, block)) = coded.get(index) {
            let mut arms = Vec::new();
            for (outcome, leads) in self.outcomes(probe) {
                let to = match outcome {
                    Outcome::Edge(edge) => {
                        names_edge = true;
                        flow.leaf(Exit::Answer(Some(edge)))
                    }
                    Outcome::Probe(then) if reads_letter(then) => {
                        if coded.iter().all(|it| it.0 != then) && coded.len() < room {
                            coded.push((then, flow.leaf(Exit::Stop)));
                        }
                        let Some(place) = coded.iter().position(|it| it.0 == then) else {
                            continue;
                        };
                        // Every cycle has a move that does not lead to a later probe.
                        let ops =
                            [Op::Advance].into_iter().chain((place <= index).then_some(Op::Tire));
                        flow.add(&[], ops.collect_vec(), Exit::Jump(coded[place].1))
                    }
                    Outcome::Probe(_) | Outcome::Fallback => continue,
                };
                arms.push(Arm::new(Case::Leads(leads), to));
            }
            flow.blocks[block].exit = Exit::switch(Subject::ScannedByte, arms, unknown);
            index += 1;
        }
        let id = names_edge.then(|| {
            self.probes_left -= coded.len();
            self.all.push(Scanner { flow, looks_ahead: true, ..Scanner::default() })
        });
        self.aheads.insert(first, id);
        id
    }

    /// What `probe` does with the leads whose characters it treats alike.
    fn outcomes(&self, probe: ProbeId) -> Vec<(Outcome, Leads)> {
        let mut outcomes = Vec::new();
        for (answers, outcome) in &self.source.machine.probes[probe].cases {
            let has = |letter: usize| answers.contains(TerminalId::new(letter));
            let leads = Leads::ALL.filter(&|lead| match lead {
                // Only an ASCII character is passed by moving on a byte.
                Lead::Wide | Lead::End if matches!(outcome, Outcome::Probe(_)) => false,
                Lead::End => answers.contains(END),
                _ => lead.letters(self.lexer.dfa).iter().all(|letter| has(letter.index())),
            });
            outcomes.extend((leads.count() > 0).then_some((*outcome, leads)));
        }
        outcomes
    }
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, print};
    use crate::testing::{Example, assert_text};

    #[test]
    fn a_run_is_one_step_and_the_longest_match_is_kept() {
        let example = Example::new(r#"s = N | "." | "...""#);
        assert_text(
            &print(&example, Builds::Nothing).1[0],
            r#"byte
                 [.] => advance; accept "."
                   byte
                     [.] => advance
                       byte
                         [.] => advance; accept "..."; done
                         _ => done
                     _ => done
                 [0-9] => advance; run [0-9]; accept N; done
                 _ => done"#,
        );
    }

    #[test]
    fn the_leads_that_need_too_many_states_are_left_to_the_table() {
        let mut example = Example::new(r#"s = N | "while" | "when" | "+""#);
        example.spec.limits.scanner_states = 4;
        assert_text(
            &print(&example, Builds::Nothing).1[0],
            r#"byte
                 [+] => advance; accept "+"; done
                 [0-9] => advance; run [0-9]; accept N; done
                 [w] => walk
                 _ => done"#,
        );
    }
}
