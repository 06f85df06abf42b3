//! Dropping the probes that cannot change the outcome.
//!
//! A probe from which every path ends in the same way is replaced by that ending. So a scan that
//! could only end at the fallback is not made at all.

use crate::ids::IdVec;
use crate::plan::intern::Interner;
use crate::plan::machine::{Outcome, Probe, ProbeId, add_case};
use crate::sorted::Set;

/// Where the paths from a probe end.
#[derive(Clone, Default, PartialEq)]
struct Endings {
    edges: Set<usize>,
    fallback: bool,
}

/// Adds what is left of one automaton to `all`, and returns its first probe. A probe beyond the end
/// of `probes` was not explored, and stands for the fallback.
pub(super) fn tidy(probes: IdVec<ProbeId, Probe>, all: &mut IdVec<ProbeId, Probe>) -> ProbeId {
    let mut endings: IdVec<ProbeId, Endings> = IdVec::filled(probes.len(), Endings::default());
    let mut again = true;
    while std::mem::take(&mut again) {
        for (id, probe) in probes.iter().rev() {
            let mut own = endings[id].clone();
            for &(_, outcome) in &probe.cases {
                match outcome {
                    Outcome::Edge(edge) => _ = own.edges.insert(edge),
                    Outcome::Probe(then) if then.index() < probes.len() => {
                        own.edges.extend(endings[then].edges.iter().copied());
                        own.fallback |= endings[then].fallback;
                    }
                    Outcome::Probe(_) | Outcome::Fallback => own.fallback = true,
                }
            }
            again |= own != endings[id];
            endings[id] = own;
        }
    }

    let (first, mut kept) = (all.len(), Interner::<ProbeId, ProbeId>::new());
    kept.intern(ProbeId::new(0));
    while let Some(&id) = kept.values.get(ProbeId::new(all.len() - first)) {
        let mut cases = Vec::new();
        for (answers, outcome) in &probes[id].cases {
            let outcome = match *outcome {
                Outcome::Probe(then) => {
                    match endings.get(then).map(|it| (&it.edges[..], it.fallback)) {
                        None | Some(([], true)) => Outcome::Fallback,
                        Some(([], false)) => continue,
                        Some((&[edge], false)) => Outcome::Edge(edge),
                        Some(_) => Outcome::Probe(ProbeId::new(first + kept.intern(then).index())),
                    }
                }
                ending => ending,
            };
            add_case(&mut cases, answers.clone(), outcome);
        }
        all.push(Probe { question: probes[id].question, cases, falls_back: endings[id].fallback });
    }
    ProbeId::new(first)
}
