//! Following configurations through reductions, calls and returns, up to their next tokens.
//!
//! Only the tokens that are still contested are followed, and callers are guessed one level at a
//! time, so the work stays in proportion to the doubt.

use super::classes::representatives;
use super::configuration::{AVOIDED, Configuration, Merit, Place};
use super::stack::{Frame, StackId, Stacks};
use super::symbols::Symbols;
use crate::ids::IdVec;
use crate::plan::alphabet::Alphabet;
use crate::plan::intern::FastMap;
use crate::plan::machine::{Edge, ExitId, FIRST_EXIT, Machine, StateId, Step};
use crate::plan::next::NextTokens;
use crate::plan::spec::{END, Spec, TestId};
use crate::{TerminalId, TerminalSet};

/// Past this many guessed callers, a reading no longer counts as exact.
const MOST_GUESSES: usize = 4;

/// A configuration, and the next tokens with which it is to be followed.
pub(super) type Lead = (Configuration, TerminalSet);

pub(super) struct Explorer<'a> {
    spec: &'a Spec,
    pub machine: &'a Machine,
    next: &'a NextTokens,
    pub symbols: Symbols<'a>,
    representative: IdVec<StateId, StateId>,
    /// For each state, the lookahead of all its edges.
    pub opens: IdVec<StateId, TerminalSet>,
    stacks: Stacks,
    /// How many edges have been followed so far.
    pub steps: usize,
}

/// The closure of one state of an automaton.
#[derive(Default)]
pub(super) struct Closure {
    pub todo: Vec<Lead>,
    /// The configurations just after a token.
    pub shifts: Vec<(TerminalId, Configuration)>,
    /// The tests whose results are known at this position.
    pub known: Vec<(TestId, bool)>,
    /// Whether a reading was dropped for one by another edge.
    pub prefers: bool,
    /// Returns from the outermost known function.
    returns: Vec<(ExitId, Lead)>,
    seen: FastMap<Configuration, TerminalSet>,
}

impl<'a> Explorer<'a> {
    pub fn new(
        spec: &'a Spec,
        alphabet: &'a Alphabet,
        machine: &'a Machine,
        next: &'a NextTokens,
    ) -> Self {
        let opens = |id: StateId| {
            let mut tokens = TerminalSet::default();
            machine.states[id].edges.iter().for_each(|edge| _ = tokens.add_all(&edge.lookahead));
            tokens
        };
        Self {
            spec,
            machine,
            next,
            symbols: Symbols::new(alphabet),
            representative: representatives(machine),
            opens: machine.states.ids().map(opens).collect(),
            stacks: Stacks::new(),
            steps: 0,
        }
    }

    /// A configuration for each edge of `state`, with that edge still to be taken.
    pub fn at_choice(&mut self, state: StateId) -> Vec<Lead> {
        let stack = self.stacks.outermost(self.machine.states[state].function, Vec::new());
        let (place, merit) = (Place { state, stack, within: None }, Some(Merit::default()));
        let edges = self.machine.states[state].edges.iter().enumerate();
        edges
            .map(|(edge, it)| (Configuration { place, merit, edge }, it.lookahead.clone()))
            .collect()
    }

    /// Follows `closure.todo` with the `wanted` tokens, and leaves there the readings that go on in
    /// a guessed caller. With `at_choice`, each starts by its own edge. Fails with a test whose
    /// result it needs.
    pub fn follow(
        &mut self,
        closure: &mut Closure,
        wanted: &TerminalSet,
        at_choice: bool,
    ) -> Result<(), TestId> {
        let machine = self.machine;
        for (configuration, tokens) in std::mem::take(&mut closure.todo) {
            let tokens = tokens.intersection(wanted);
            if at_choice {
                let edge = &machine.states[configuration.place.state].edges[configuration.edge];
                self.take(closure, configuration, edge, &tokens)?;
            } else {
                closure.todo.push((configuration, tokens));
            }
        }
        while let Some((configuration, tokens)) = closure.todo.pop() {
            let seen = closure.seen.entry(configuration).or_default();
            let tokens = tokens.difference(seen);
            if seen.add_all(&tokens) {
                for edge in &machine.states[configuration.place.state].edges {
                    self.take(closure, configuration, edge, &tokens)?;
                }
            }
        }
        self.guess_callers(closure);
        Ok(())
    }

    fn take(
        &mut self,
        closure: &mut Closure,
        mut it: Configuration,
        edge: &Edge,
        tokens: &TerminalSet,
    ) -> Result<(), TestId> {
        if !tokens.overlaps(&edge.lookahead) {
            return Ok(());
        }
        self.steps += 1;
        let (mut tokens, mut to) = (tokens.intersection(&edge.lookahead), edge.to);
        match &edge.step {
            Step::Token(terminal) => {
                it.record(0);
                closure.shifts.push((*terminal, self.past_returns(self.moved(it, to))));
                return Ok(());
            }
            Step::Return(exit) => {
                self.leave(closure, it, it.place.stack, *exit, tokens);
                return Ok(());
            }
            Step::Call(callee) => {
                self.push(&mut it, to);
                to = self.machine.functions[*callee].start;
            }
            Step::Reduce(production) => {
                if let Some(rank) = self.spec.productions[*production].rank {
                    it.record(rank + 1);
                }
            }
            Step::Avoid(avoided) => {
                let merit = it.merit.map(|it| Merit { cutting: it.cutting + AVOIDED, ..it });
                let worse = self.moved(Configuration { merit, ..it }, to);
                closure.todo.push((worse, tokens.intersection(avoided)));
                tokens = tokens.difference(avoided);
            }
            Step::Test(test) => match closure.known.iter().find(|(known, _)| known == test) {
                Some((_, true)) => {}
                Some((_, false)) => return Ok(()),
                None => return Err(*test),
            },
            Step::Sink(_) | Step::Pass | Step::Resume(_) => {}
        }
        closure.todo.push((self.moved(it, to), tokens));
        Ok(())
    }

    /// Reductions can be passed over once they no longer bear on the reading's merit.
    fn moved(&self, mut it: Configuration, to: StateId) -> Configuration {
        let is_rated = it.merit.is_none_or(|merit| merit.first_event.is_some());
        it.place.state = if is_rated { self.representative[to] } else { to };
        it
    }

    /// Makes the returns that nothing can prevent, so that readings which have met look alike.
    fn past_returns(&self, mut it: Configuration) -> Configuration {
        while let Some(exit) = self.only_exit(it.place.state)
            && let Frame::Call { point, below } = *self.stacks.top(it.place.stack)
            && let Some(state) = self.resume(point, exit)
        {
            (it.place.state, it.place.stack) = (self.representative[state], below);
        }
        it
    }

    fn only_exit(&self, state: StateId) -> Option<ExitId> {
        match self.machine.states[state].only_edge()?.step {
            Step::Return(exit) => Some(exit),
            _ => None,
        }
    }

    /// A call that is the last thing in its function needs no frame, so right recursion is exact.
    fn push(&mut self, it: &mut Configuration, point: StateId) {
        let point = self.representative[point];
        if self.only_exit(point) != Some(FIRST_EXIT) {
            let (stack, is_folded) = self.stacks.push(point, it.place.stack);
            it.place.stack = stack;
            it.merit = it.merit.filter(|_| !is_folded);
        }
    }

    /// `None` if the call has no such exit, as can happen with a folded stack.
    fn resume(&self, point: StateId, exit: ExitId) -> Option<StateId> {
        let state = &self.machine.states[point];
        match state.is_landing() {
            true => state.edges.get(exit.index()).map(|edge| edge.to),
            false => (exit == FIRST_EXIT).then_some(point),
        }
    }

    fn leave(
        &mut self,
        closure: &mut Closure,
        mut it: Configuration,
        stack: StackId,
        exit: ExitId,
        tokens: TerminalSet,
    ) {
        // The reductions after a call were passed over when it was made.
        let is_own = self.machine.states[it.place.state].function;
        if it.merit.is_some_and(|merit| merit.first_event.is_none())
            && !matches!(*self.stacks.top(stack), Frame::Outermost { function, .. } if function == is_own)
        {
            it.merit = None;
        }
        it.place.stack = stack;
        let mut resume = |point: StateId, stack: StackId| {
            if let Some(state) = self.resume(point, exit) {
                let place = Place { stack, ..it.place };
                closure
                    .todo
                    .push((self.moved(Configuration { place, ..it }, state), tokens.clone()));
            }
        };
        match self.stacks.top(stack) {
            Frame::Outermost { .. } => closure.returns.push((exit, (it, tokens))),
            Frame::Call { point, below } => resume(*point, *below),
            Frame::Folded { points, below } => {
                points.iter().for_each(|&point| resume(point, stack));
                self.leave(closure, it, *below, exit, tokens);
            }
        }
    }

    fn guess_callers(&mut self, closure: &mut Closure) {
        let mut met: FastMap<_, Vec<&Lead>> = FastMap::default();
        let returns = std::mem::take(&mut closure.returns);
        let place = |exit: ExitId, it: &Configuration| (exit, it.place.stack, it.place.within);
        for (exit, lead) in &returns {
            met.entry(place(*exit, &lead.0)).or_default().push(lead);
        }
        for (exit, (it, tokens)) in &returns {
            let mut tokens = tokens.clone();
            for (winner, theirs) in met[&place(*exit, it)].iter().filter(|other| other.0.beats(it))
            {
                closure.prefers |= winner.edge != it.edge && tokens.overlaps(theirs);
                tokens = tokens.difference(theirs);
            }
            self.return_to_any_caller(closure, *it, *exit, &tokens);
        }
    }

    fn return_to_any_caller(
        &mut self,
        closure: &mut Closure,
        mut it: Configuration,
        exit: ExitId,
        tokens: &TerminalSet,
    ) {
        let Frame::Outermost { function, guesses } = self.stacks.top(it.place.stack).clone() else {
            unreachable!("only returns from the outermost function wait");
        };
        if tokens.contains(END) && self.machine.entries.contains(&function) {
            closure.shifts.push((END, it));
        }
        it.merit = it.merit.filter(|_| guesses.len() < MOST_GUESSES);
        for &point in &self.next.return_points[function] {
            let state = self.resume(point, exit).filter(|&it| self.opens[it].overlaps(tokens));
            let Some(state) = state else { continue };
            self.steps += 1;
            let guesses =
                if it.merit.is_some() { [&guesses[..], &[point]].concat() } else { vec![] };
            it.place.stack = self.stacks.outermost(self.machine.states[point].function, guesses);
            let (caller, tokens) = (self.moved(it, state), tokens.intersection(&self.opens[state]));
            let seen = closure.seen.get(&caller);
            let tokens = seen.map_or(tokens.clone(), |seen| tokens.difference(seen));
            closure.todo.extend((!tokens.is_empty()).then_some((caller, tokens)));
        }
    }
}
