//! What every machine must satisfy, for `debug_assert!`s.
//!
//! A user's debug build runs these on every expansion, so each is a single sweep.

use crate::machine::{Case, Machine, Outcome, Step, contested};

/// Fails with the invariant that is broken.
type Checked = Result<(), &'static str>;

fn require(holds: bool, invariant: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(invariant) }
}

impl Machine {
    /// Holds from `build` on.
    pub(crate) fn check_graphs(&self) -> Checked {
        for (id, function) in self.functions.iter() {
            require(self.states[function.start].function == id, "a function owns its start")?;
        }
        for (id, state) in self.states.iter() {
            for edge in &state.edges {
                let to = &self.states[edge.to];
                require(to.function == state.function, "an edge stays in its function")?;
                match edge.step {
                    Step::Return(_) => require(edge.to == id, "a return leads to its own state")?,
                    Step::Call(callee) => {
                        let exits = if to.is_landing() { to.edges.len() } else { 1 };
                        let is_complete = exits == self.functions[callee].exits.len();
                        require(is_complete, "a call goes on after each exit")?;
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// Holds after `lookahead`.
    pub(crate) fn check_choices(&self) -> Checked {
        for state in self.states.values() {
            check_cases(&state.choice.cases)?;
            let falls_back = state.choice.cases.iter().any(|case| match case.1 {
                Outcome::Edge(_) => false,
                Outcome::Probe(probe) => self.probes[probe].falls_back,
                Outcome::Fallback => true,
            });
            require(!falls_back || state.choice.uses_fallback(), "a fallback has its doubt")?;
        }
        self.probes.values().try_for_each(|probe| check_cases(&probe.cases))
    }
}

fn check_cases(cases: &[Case]) -> Checked {
    let is_disjoint = cases.len() < 2 || contested(&mut cases.iter().map(|it| &it.0)).is_empty();
    require(is_disjoint, "an answer has one case")
}
