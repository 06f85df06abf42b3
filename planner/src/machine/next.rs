//! Which tokens can come next: FIRST and FOLLOW sets, on the machine.
//!
//! It takes any machine. Afterwards each edge knows the next tokens with which some reading takes
//! it, and each state those that only a guard rules out.
//!
//! ```text
//! s -> list "!"
//! list -> "x" list    # "x"
//!       | ε           # "!", since that follows a call of `list`
//! ```

use crate::machine::{Edge, ExitId, FIRST_EXIT, FunctionId, Machine, StateId, Step};
use crate::spec::{END, Spec};
use grammar_core::TerminalSet;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;

/// For each exit of a function, the tokens that can come after it.
pub(crate) type ExitFollow = IdVec<ExitId, TerminalSet>;

/// What lies ahead within one function.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Ahead {
    /// The tokens that it can take next.
    pub takes: TerminalSet,
    /// The exits that it can reach without taking one, each with the tokens before which it can.
    pub leaves: Vec<(ExitId, TerminalSet)>,
}

impl Ahead {
    /// The next tokens, given those that can come after the function.
    pub fn before(&self, follow: &ExitFollow) -> TerminalSet {
        let mut tokens = self.takes.clone();
        for (exit, leaves) in &self.leaves {
            tokens.add_all(&leaves.intersection(&follow[*exit]));
        }
        tokens
    }

    /// What lies ahead in the caller, given what does after each exit.
    pub fn followed_by<'a>(&self, then: &dyn Fn(ExitId) -> &'a Ahead) -> Ahead {
        let mut ahead = Ahead { takes: self.takes.clone(), leaves: Vec::new() };
        for (exit, passed) in &self.leaves {
            ahead.add(then(*exit), &|tokens| tokens.intersection(passed));
        }
        ahead
    }

    /// Adds the part of `other` whose tokens `keep` lets through, and tells whether any was new.
    fn add(&mut self, other: &Ahead, keep: &dyn Fn(&TerminalSet) -> TerminalSet) -> bool {
        let mut grew = self.takes.add_all(&keep(&other.takes));
        for (exit, tokens) in &other.leaves {
            let tokens = keep(tokens);
            match self.leaves.iter_mut().find(|(known, _)| known == exit) {
                Some((_, known)) => grew |= known.add_all(&tokens),
                None if tokens.is_empty() => {}
                None => {
                    self.leaves.push((*exit, tokens));
                    grew = true;
                }
            }
        }
        grew
    }
}

/// Gives each edge its tokens. A lookahead only ever shrinks, so what other passes took from it
/// stays away.
pub(crate) fn assign(spec: &Spec, machine: &mut Machine) -> NextTokens {
    NextTokens::new(machine, spec.grammar.terminals().collect())
}

pub(crate) struct NextTokens {
    pub ahead: IdVec<StateId, Ahead>,
    pub follow: IdVec<FunctionId, ExitFollow>,
    pub return_points: IdVec<FunctionId, Vec<StateId>>,
    pub all: TerminalSet,
}

impl NextTokens {
    /// Computes the sets, and narrows each edge's lookahead to them.
    pub fn new(machine: &mut Machine, all: TerminalSet) -> Self {
        // Every pass that changes the graphs is followed by this one.
        debug_assert_eq!(machine.check_graphs(), Ok(()));
        let nothing = |exits: usize| IdVec::filled(exits, TerminalSet::default());
        let mut next = Self {
            ahead: IdVec::filled(machine.states.len(), Ahead::default()),
            follow: machine.functions.values().map(|it| nothing(it.exits.len())).collect(),
            return_points: machine.return_points(),
            all,
        };
        next.solve_ahead(machine);
        next.solve_follow(machine);
        for id in machine.states.ids() {
            let follow = &next.follow[machine.states[id].function];
            let edges = machine.states[id].edges.iter();
            let open = edges.map(|edge| next.along(machine, edge).before(follow)).collect_vec();
            // A wrong token must not be sent round a left recursion for ever.
            let is_strict = machine.starts_left_recursion(id);
            let state = &mut machine.states[id];
            state.forbidden = if is_strict { next.all.clone() } else { TerminalSet::default() };
            state.can_return = !next.ahead[id].leaves.is_empty();
            for (edge, mut tokens) in state.edges.iter_mut().zip(open) {
                if let Some(guard) = &edge.guard {
                    state.forbidden.add_all(&tokens.intersection(&guard.barred));
                    tokens = tokens.difference(&guard.barred);
                }
                edge.lookahead = edge.lookahead.intersection(&tokens);
                edge.viable = tokens;
            }
        }
        next
    }

    pub fn at_start(&self, machine: &Machine, function: FunctionId) -> &Ahead {
        &self.ahead[machine.functions[function].start]
    }

    /// What lies ahead along `edge`, if its guard is left aside.
    pub fn along(&self, machine: &Machine, edge: &Edge) -> Ahead {
        match edge.step {
            Step::Token(token) => Ahead { takes: TerminalSet::from_iter([token]), leaves: vec![] },
            Step::Return(exit) => {
                Ahead { takes: TerminalSet::default(), leaves: vec![(exit, self.all.clone())] }
            }
            Step::Call(callee) => self
                .at_start(machine, callee)
                .followed_by(&|exit| &self.ahead[machine.resume(edge.to, exit)]),
            _ => self.ahead[edge.to].clone(),
        }
    }

    fn solve_ahead(&mut self, machine: &Machine) {
        let mut readers: IdVec<StateId, Vec<StateId>> =
            IdVec::filled(machine.states.len(), Vec::new());
        for (from, edge) in machine.edges() {
            readers[edge.to].push(from);
            if let Step::Call(callee) = edge.step {
                readers[machine.functions[callee].start].push(from);
                for exit in machine.functions[callee].exits.ids() {
                    readers[machine.resume(edge.to, exit)].push(from);
                }
            }
        }
        // Sweeping backwards finds most of what a state reads already done.
        let mut stale: IdVec<StateId, bool> = IdVec::filled(machine.states.len(), true);
        let mut again = true;
        while std::mem::take(&mut again) {
            for id in machine.states.ids().rev() {
                if !std::mem::take(&mut stale[id]) {
                    continue;
                }
                let mut grew = false;
                for edge in &machine.states[id].edges {
                    let along = self.along(machine, edge);
                    grew |= self.ahead[id].add(&along, &|tokens| match &edge.guard {
                        Some(guard) => tokens.difference(&guard.barred),
                        None => tokens.clone(),
                    });
                }
                if grew {
                    again = true;
                    readers[id].iter().for_each(|&reader| stale[reader] = true);
                }
            }
        }
    }

    fn solve_follow(&mut self, machine: &Machine) {
        // For each function, the calls that it can end with: their exits, and where those resume.
        let mut last_calls: IdVec<FunctionId, Vec<(FunctionId, ExitId, StateId)>> =
            IdVec::filled(machine.functions.len(), Vec::new());
        for (callee, points) in self.return_points.iter() {
            for &point in points {
                for exit in machine.functions[callee].exits.ids() {
                    let state = machine.resume(point, exit);
                    self.follow[callee][exit].add_all(&self.ahead[state].takes);
                    if !self.ahead[state].leaves.is_empty() {
                        last_calls[machine.states[point].function].push((callee, exit, state));
                    }
                }
            }
        }
        for &entry in &machine.entries {
            self.follow[entry][FIRST_EXIT].insert(END);
        }
        let mut stale: Set<FunctionId> = machine.functions.ids().collect();
        while !stale.is_empty() {
            for caller in std::mem::take(&mut stale) {
                for &(callee, exit, state) in &last_calls[caller] {
                    let tokens = self.ahead[state].before(&self.follow[caller]);
                    if self.follow[callee][exit].add_all(&tokens) {
                        stale.insert(callee);
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{Example, Pass, assert_text};

    #[test]
    fn an_empty_alternative_gets_what_follows_the_calls() {
        let example = Example::new(
            r#"s = list "!"
               list = "x" list | ()"#,
        );
        assert_text(
            example.after(Pass::Build),
            r#"s -> list "!" {s.1}
               list -> "x" list {list.1}  # followed on end of input, "!", "x"
                     | {list.2}           # followed on end of input, "!", "x""#,
        );
        assert_text(
            example.after(Pass::Next),
            r#"s -> list "!" {s.1}
               list -> "x" list {list.1}  # followed on "x"
                     | {list.2}           # followed on "!""#,
        );
    }

    #[test]
    fn what_follows_passes_through_the_last_call_and_through_empty_rules() {
        let example = Example::new(
            r#"s = t n
               t = "t" u
               u = "u" | ()
               n = "n" | ()"#,
        );
        assert_text(
            example.after(Pass::Next),
            r#"s -> t n {s.1}
               t -> "t" u {t.1}
               n -> "n" {n.1}  # followed on "n"
                  | {n.2}      # followed on end of input
               u -> "u" {u.1}  # followed on "u"
                  | {u.2}      # followed on end of input, "n""#,
        );
    }

    #[test]
    fn a_token_that_only_a_guard_rules_out_is_forbidden() {
        let example = Example::new(
            r#"s = list ID
               #[greedy] list = list ID | ID"#,
        );
        let machine = example.machine(Pass::Next);
        let forbidden = machine.states.values().map(|state| example.names(&state.forbidden));
        assert_eq!(forbidden.collect::<String>(), "ID");
    }
}
