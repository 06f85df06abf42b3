//! Programs of small grammars, and random flows, for tests.
//!
//! The grammars are those of [`Example`]. A quoted terminal is a literal, `ID` is `[a-z]+`, `N` is
//! `[0-9]+`, and `D` is one digit. With a raw rule every terminal is raw.

use fastrand::Rng;
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map};
use grammar_core::{Symbol, TerminalId, TerminalSet};

use super::flow::ENTRY;
use super::print::Printer;
use super::*;
use crate::lexer::dfa::{self, Dfa, Matches};
use crate::lexer::nfa::{Nfa, PatternId};
use crate::lexer::pattern::{self, Definition, DefinitionId};
use crate::machine::{ExitId, FunctionId, StateId};
use crate::testing::{Example, Pass};

/// What the parser builds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Builds {
    Nothing,
    /// Every rule and named token has a value, and every alternative an action.
    Values,
    Tree,
}

/// The routines, each after its name, and the scanners.
pub(super) fn print(example: &Example, builds: Builds) -> (String, Vec<String>) {
    with_program(example, builds, &|program, printer| {
        let routine = |routine: &Routine| {
            let name = &printer.source.machine.functions[routine.entries[0]].name;
            routine
                .parts
                .iter()
                .map(|part| format!("{name}:\n{}\n", printer.flow(part)))
                .collect::<String>()
        };
        let scanners = program.scanners.values().map(|it| printer.flow(&it.flow));
        (program.routines.iter().map(routine).collect(), scanners.collect_vec())
    })
}

pub(super) fn with_program<T>(
    example: &Example,
    builds: Builds,
    read: &dyn Fn(&Program, Printer) -> T,
) -> T {
    let (spec, mut nfa, mut raw) = (&example.spec, Nfa::default(), Map::new());
    let name = |terminal: TerminalId| spec.grammar.terminal_name(terminal);
    for is_literal in [true, false] {
        for terminal in spec.grammar.terminals().skip(1) {
            let regex = match name(terminal) {
                text if text.starts_with('~') || text.starts_with('"') != is_literal => continue,
                "ID" => "[a-z]+".to_owned(),
                "N" => "[0-9]+".to_owned(),
                "D" => "[0-9]".to_owned(),
                text => regex_syntax::escape(text.trim_matches('"')),
            };
            let definition = Definition {
                name: None,
                regexes: vec![regex],
                is_piece: false,
                has_callback: false,
            };
            let automata = pattern::read(&IdVec::from_iter([definition])).automata;
            if spec.spacing.is_some() {
                raw.insert(terminal, dfa::StateId::new(raw.len() + 1));
            }
            let own = automata[DefinitionId::new(0)].as_ref().unwrap();
            nfa.add(PatternId::new(terminal.index()), own, spec.spacing.is_some());
        }
    }
    let dfa = Dfa::new(&nfa, Matches::All).ok().unwrap();
    let winner = |state: &dfa::DfaState| {
        let kind = state.accepts.first()?.index();
        Some(Winner { kind, terminal: Some(TerminalId::new(kind)), has_callback: false })
    };
    let no = IdVec::filled(dfa.states.len(), false);
    let has_value =
        |symbol: Symbol| builds == Builds::Values && !example.name(symbol).starts_with('"');
    let build = |production: &crate::Production| {
        let reads = (0..production.symbols.len()).filter(|&it| has_value(production.symbols[it]));
        let effect = match builds {
            Builds::Nothing => Effect::Nothing,
            Builds::Values => Effect::Action,
            Builds::Tree => Effect::Node(production.rule.index()),
        };
        Build { effect, reads: reads.collect_vec(), needs_span: builds == Builds::Tree }
    };
    let source = Source {
        spec,
        alphabet: &example.alphabet,
        machine: &example.machine(Pass::Lookahead),
        lexer: Some(Lexer {
            dfa: &dfa,
            winners: dfa.states.values().map(winner).collect(),
            raw: &raw,
            skippable: &TerminalSet::default(),
            wastes: no.clone(),
            is_risky: no,
            is_lazy: spec.spacing.is_some(),
            is_ahead: false,
        }),
        builds: spec.productions.values().map(build).collect(),
        type_of: &|symbol| has_value(symbol).then_some(TypeId::new(0)),
        refuters: example.alphabet.tests.values().map(|_| TerminalSet::default()).collect(),
        is_text: IdVec::filled(spec.rules.len(), false),
        prefixes: Vec::new(),
        has_parser: true,
        builds_tree: builds == Builds::Tree,
        traces: false,
    };
    read(&lower(&source), Printer { source: &source })
}

/// A routine of any shape, whose operations only write a trace. Every cycle has one of those.
pub(super) fn random_routine(rng: &mut Rng) -> Routine {
    let (mut flow, count) = (Flow::new(), rng.usize(2..24));
    flow.blocks[ENTRY].exit = Exit::Jump(BlockId::new(1));
    for index in 1..count {
        let is_idle = index + 1 < count && rng.u8(..4) == 0;
        let target =
            |rng: &mut Rng| BlockId::new(rng.usize(if is_idle { index + 1 } else { 1 }..count));
        let exit = match rng.u8(..8) {
            0 => Exit::Return(FunctionId::new(0), ExitId::new(rng.usize(..2)), Vec::new()),
            1..4 => Exit::Jump(target(rng)),
            _ => {
                let arms =
                    (0..rng.usize(..4)).map(|it| Arm::new(Case::Numbers(vec![it]), target(rng)));
                let arms = arms.collect_vec();
                Exit::switch(Subject::Choice(StateId::new(rng.usize(..2))), arms, target(rng))
            }
        };
        flow.add(
            &[],
            Vec::from_iter((!is_idle).then(|| Op::Trace(rng.char('a'..'d').into()))),
            exit,
        );
    }
    let (entries, parts) = (vec![FunctionId::new(0)], vec![flow]);
    let (pending, crossings, symbols) = Default::default();
    Routine { entries, is_peeled: false, is_inlined: false, parts, pending, crossings, symbols }
}

/// Runs a random routine for a while. Its answers depend only on the seed and the trace so far.
pub(super) struct Run {
    seed: u64,
    pub trace: String,
    saved: Vec<(Carrier, usize)>,
}

/// How some statements end.
enum End {
    FallOff,
    Skip(BlockId),
    Break(BlockId),
    Continue(BlockId),
    Leave(Exit),
}

impl Run {
    /// The trace of a routine, by its nested statements if it has those, and else by its blocks.
    pub fn trace(routine: &Routine, seed: u64) -> String {
        let mut run = Self { seed, trace: String::new(), saved: vec![(Carrier::Crossing, 0)] };
        let mut part = 0;
        loop {
            let flow = &routine.parts[part];
            match if flow.body.is_empty() {
                run.blocks(flow)
            } else {
                run.statements(flow, &flow.body)
            } {
                End::Leave(Exit::Cross(next)) => part = next,
                End::Leave(Exit::Return(_, exit, _)) => {
                    return run.trace + &exit.index().to_string();
                }
                End::Leave(_) => return run.trace,
                _ => panic!("control leaves the function by a jump"),
            }
        }
    }

    /// `None` once the trace is long enough.
    fn ops(&mut self, block: &Block) -> Option<()> {
        for op in &block.ops {
            match op {
                Op::Trace(_) if self.trace.len() == 40 => return None,
                Op::Trace(event) => self.trace += event,
                Op::Save(carrier, point) => self.saved.push((*carrier, *point)),
                _ => unreachable!("a random routine has no others"),
            }
        }
        Some(())
    }

    fn arm(&mut self, subject: &Subject, arms: &[Arm]) -> usize {
        let answer = match subject {
            Subject::Choice(id) => {
                Rng::with_seed(self.seed << 16 | (2 * self.trace.len() + id.index()) as u64)
                    .usize(..4)
            }
            _ => {
                self.saved
                    .pop()
                    .filter(|it| *subject == Subject::Point(it.0))
                    .expect("it was saved")
                    .1
            }
        };
        let fits = |arm: &Arm| !matches!(&arm.case, Case::Numbers(it) if !it.contains(&answer));
        arms.iter().position(fits).expect("a switch has an arm for each answer")
    }

    fn blocks(&mut self, flow: &Flow) -> End {
        let mut block = &flow.blocks[ENTRY];
        while self.ops(block).is_some() {
            block = &flow.blocks[match &block.exit {
                Exit::Jump(to) => *to,
                Exit::Switch(subject, arms) => arms[self.arm(subject, arms)].to,
                exit => return End::Leave(exit.clone()),
            }];
        }
        End::Leave(Exit::Stop)
    }

    fn statements(&mut self, flow: &Flow, statements: &[Statement]) -> End {
        for statement in statements {
            let end = match statement {
                Statement::Ops(block) => {
                    self.ops(&flow.blocks[*block]).map_or(End::Leave(Exit::Stop), |()| End::FallOff)
                }
                Statement::Leave(block) => End::Leave(flow.blocks[*block].exit.clone()),
                Statement::Skip(next) => End::Skip(*next),
                Statement::Break(head) => End::Break(*head),
                Statement::Continue(head) => End::Continue(*head),
                Statement::Switch(block, bodies) => {
                    let Exit::Switch(subject, arms) = &flow.blocks[*block].exit else {
                        unreachable!()
                    };
                    let arm = self.arm(subject, arms);
                    self.statements(flow, &bodies[arm])
                }
                Statement::Before { next, is_left_early, body } => {
                    match self.statements(flow, body) {
                        End::Skip(to) if to == *next && *is_left_early => End::FallOff,
                        end => end,
                    }
                }
                Statement::Loop(head, body) => loop {
                    match self.statements(flow, body) {
                        End::FallOff => {}
                        End::Continue(to) if to == *head => {}
                        End::Break(to) if to == *head => break End::FallOff,
                        end => break end,
                    }
                },
            };
            if !matches!(end, End::FallOff) {
                return end;
            }
        }
        End::FallOff
    }
}

/// Asserts that `pass` changes the trace of no random routine.
pub(super) fn assert_keeps_traces(pass: &dyn Fn(&mut Routine)) {
    for seed in 0..400 {
        let mut routine = random_routine(&mut Rng::with_seed(seed));
        let traces = |routine: &Routine| (0..8).map(|it| Run::trace(routine, it)).collect_vec();
        let before = traces(&routine);
        pass(&mut routine);
        assert_eq!(traces(&routine), before, "seed {seed}");
    }
}
