//! The closure of a set of configurations: following each through reductions, calls and returns, up
//! to its next token.
//!
//! Only the tokens that are still contested are followed, and callers are guessed one level at a
//! time. So a choice that the nearest caller settles costs no more than that.

use super::configuration::{AVOIDED, Configuration, MANY_ENDS, Merit, Place};
use super::navigator::Navigator;
use super::stack::{Frame, StackId};
use super::symbols::{Effect, Shift};
use crate::intern::FastMap;
use crate::machine::{Case, Edge, EdgeId, ExitId, Question, StateId, Step};
use crate::spec::{END, TestId};
use grammar_core::TerminalSet;
use grammar_core::sorted::CollectVec;
use leftward_tables::Turn;

/// A configuration, and the next tokens with which it is to be followed.
type Pursuit = (Configuration, TerminalSet);

/// The closure of one situation.
pub(super) struct Closure<'s> {
    pub question: Question,
    /// Whether a reading was dropped for one by another edge.
    pub prefers: bool,
    /// It is left unfinished if the navigator's steps pass this.
    pub last_step: usize,
    /// At a choice, the edge that each of the first leads must take.
    rivals: &'s [EdgeId],
    /// The readings that are inside a raw terminal.
    pub inside: Vec<Configuration>,
    /// The tests whose results are known at this position.
    known: &'s [(TestId, bool)],
    todo: Vec<Pursuit>,
    /// The result: each reading just after its next token.
    pub shifts: Vec<Shift>,
    /// Returns from the outermost known function.
    returns: Vec<(ExitId, Pursuit)>,
    seen: FastMap<Configuration, TerminalSet>,
}

impl<'s> Closure<'s> {
    pub fn new(
        navigator: &mut Navigator,
        rivals: &'s [EdgeId],
        configurations: &[Configuration],
        known: &'s [(TestId, bool)],
    ) -> Self {
        let ended = configurations.iter().filter(|it| navigator.symbols.can_end(it));
        let mut todo =
            ended.map(|&it| (it, navigator.onward[it.place.state].tokens.clone())).collect_vec();
        // Under `#[ordered]` the first turn does not decide, so all readings count as having the same.
        let first_turn = navigator.spec.ordered.then_some(Turn::Shift);
        let merit = Some(Merit { cutting: 0, first_turn });
        for (edge, &EdgeId { state, index }) in rivals.iter().enumerate() {
            let own = &navigator.machine.states[state];
            let place = Place {
                state,
                stack: navigator.stacks.outermost(own.function, vec![]),
                within: None,
            };
            let first = Configuration { place, merit, edge, greedy_ends: 0 };
            todo.push((first, own.edges[index].lookahead.clone()));
        }
        let refuted = navigator.refuted(known);
        todo.iter_mut().for_each(|(_, tokens)| *tokens = tokens.difference(&refuted));
        let is_spelt = todo.iter().all(|(_, tokens)| navigator.symbols.are_spelt(tokens));
        Self {
            question: if is_spelt { Question::Letter } else { Question::Token },
            prefers: false,
            last_step: navigator.steps + navigator.steps_for_one,
            rivals,
            inside: configurations
                .iter()
                .filter(|it| it.place.within.is_some())
                .copied()
                .collect_vec(),
            known,
            todo,
            shifts: Vec::new(),
            returns: Vec::new(),
            seen: FastMap::default(),
        }
    }

    /// What each of the `contested` answers does to the readings. Those that do the same go together.
    pub fn transitions(
        &self,
        navigator: &mut Navigator,
        contested: &TerminalSet,
    ) -> Vec<(TerminalSet, Effect)> {
        let opens = |it: &Configuration| &navigator.onward[it.place.state].tokens;
        let mut all = Vec::new();
        for answers in navigator.symbols.classes(self.question, contested, &self.shifts) {
            let answer = answers.iter().next().expect("no class is empty");
            let transition = match self.question {
                Question::Letter => {
                    navigator.symbols.after_letter(answer, &self.inside, &self.shifts)
                }
                _ => navigator.symbols.after_token(answer, &self.shifts, &opens),
            };
            navigator.steps += transition.moved.len();
            all.push((answers, transition));
        }
        all
    }

    /// Whether some readings need the next letter and others the next token.
    pub fn is_mixed(&self) -> bool {
        self.question == Question::Token && !self.inside.is_empty()
    }
}

impl Navigator<'_> {
    /// Adds a case for each answer that leaves one edge, and returns the answers that leave more.
    /// Fails with a test whose result it needs.
    pub fn close(
        &mut self,
        closure: &mut Closure,
        cases: &mut Vec<Case>,
    ) -> Result<TerminalSet, TestId> {
        let (question, mut contested) = (closure.question, None);
        let edges =
            closure.todo.iter().map(|(it, _)| it).chain(&closure.inside).map(|it| it.edge + 1);
        let nothing = vec![TerminalSet::default(); edges.max().unwrap_or(0)];
        loop {
            let mut open = nothing.clone();
            for (it, tokens) in closure.todo.iter().chain(&closure.shifts) {
                open[it.edge].add_all(tokens);
            }
            open.iter_mut().for_each(|open| *open = self.symbols.answers(question, open));
            for it in &closure.inside {
                open[it.edge].add_all(
                    &it.place.within.map(|at| self.symbols.letters(at)).unwrap_or_default(),
                );
            }
            let left = self.symbols.settle(question, &open, contested.as_ref(), cases);
            if left.is_empty() || closure.todo.is_empty() {
                return Ok(left);
            }
            self.follow(closure, &self.symbols.terminals(question, &left))?;
            if self.steps > closure.last_step {
                return Ok(left);
            }
            contested = Some(left);
        }
    }

    /// Follows `closure.todo` with the `wanted` tokens, and leaves there the readings that go on in
    /// a guessed caller.
    fn follow(&mut self, closure: &mut Closure, wanted: &TerminalSet) -> Result<(), TestId> {
        let (machine, rivals) = (self.machine, std::mem::take(&mut closure.rivals));
        for (it, tokens) in std::mem::take(&mut closure.todo) {
            let tokens = tokens.intersection(wanted);
            match rivals.get(it.edge) {
                Some(&edge) => self.take(closure, it, machine.edge(edge), &tokens)?,
                None => closure.todo.push((it, tokens)),
            }
        }
        while let Some((it, tokens)) = closure.todo.pop() {
            let seen = closure.seen.entry(it).or_default();
            let tokens = tokens.difference(seen);
            if !seen.add_all(&tokens) {
                continue;
            }
            for (own, to) in
                self.onward[it.place.state].shifts.iter().filter(|it| it.0.overlaps(&tokens))
            {
                closure.shifts.push((self.shifted(it, *to), own.intersection(&tokens)));
            }
            for index in 0..self.onward[it.place.state].others.len() {
                self.take(closure, it, self.onward[it.place.state].others[index], &tokens)?;
            }
            self.steps += 1;
            if self.steps > closure.last_step {
                return Ok(());
            }
        }
        self.guess_callers(closure);
        Ok(())
    }

    /// Follows one edge, with those of `tokens` that it is open to.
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
        let (mut tokens, mut to) = (tokens.intersection(&edge.lookahead), edge.to);
        match &edge.step {
            Step::Token(_) => {
                closure.shifts.push((self.shifted(it, to), tokens));
                return Ok(());
            }
            Step::Return(exit) => {
                self.leave(closure, it, it.place.stack, *exit, tokens);
                return Ok(());
            }
            Step::Call(callee) => {
                self.push(&mut it, *callee, to);
                to = self.machine.functions[*callee].start;
            }
            Step::Reduce(production) => {
                if let Some(turn) = self.spec.turn(*production) {
                    it.record(turn);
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

    /// Returns by `exit` to the call on top of `stack`.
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
        if it.merit.is_some_and(|merit| merit.first_turn.is_none())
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
            Frame::Outermost { function, .. } => {
                let is_greedy = self.machine.functions[*function].is_greedy;
                it.greedy_ends = MANY_ENDS.min(it.greedy_ends + u8::from(is_greedy));
                closure.returns.push((exit, (it, tokens)));
            }
            Frame::Call { point, below } => resume(*point, *below),
            Frame::Folded { points, below } => {
                points.iter().for_each(|&point| resume(point, stack));
                self.leave(closure, it, *below, exit, tokens);
            }
        }
    }

    /// Sends each return from the outermost known function on to all its callers, but for the tokens
    /// with which a preferred reading makes the same return.
    fn guess_callers(&mut self, closure: &mut Closure) {
        let mut met: FastMap<_, Vec<&Pursuit>> = FastMap::default();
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
            closure.shifts.push((it, TerminalSet::from_iter([END])));
        }
        it.merit = it.merit.filter(|_| guesses.len() < self.spec.limits.guessed_callers);
        for &point in &self.return_points[function] {
            let state =
                self.resume(point, exit).filter(|&it| self.onward[it].tokens.overlaps(tokens));
            let Some(state) = state else { continue };
            self.steps += 1;
            let guesses =
                if it.merit.is_some() { [&guesses[..], &[point]].concat() } else { vec![] };
            it.place.stack = self.stacks.outermost(self.machine.states[point].function, guesses);
            let (caller, tokens) =
                (self.moved(it, state), tokens.intersection(&self.onward[state].tokens));
            let seen = closure.seen.get(&caller);
            let tokens = seen.map_or(tokens.clone(), |seen| tokens.difference(seen));
            closure.todo.extend((!tokens.is_empty()).then_some((caller, tokens)));
        }
    }
}
