//! Which terminals can match after each first byte, in a grammar that is read lazily.
//!
//! It is `openings` with the raw terminals and the rereadings of soft tokens added. These take no part
//! in the contest: beside an ordinary `ID`, a raw `"0x"` and a raw `DIGIT` are both candidates at `0`.

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set};
use grammar_core::{TerminalId, TerminalSet};
use leftward_planner::END;

use super::Context;
use super::bytes::Lead;
use super::scanners::Scanners;
use crate::lower::Matching;

pub struct Leads {
    /// The terminals whose text can start with some leads, and those leads. Skipped text can start
    /// with all the leads of such a group, or with none.
    pub candidates: Vec<(TerminalSet, Vec<Lead>)>,
    /// The leads with which skipped text can start.
    pub skipping: Set<Lead>,
    /// The terminals that can start before the end of the skippable text.
    pub before_gap: TerminalSet,
    /// The terminals that skipped text may precede.
    pub after_gap: TerminalSet,
    /// Those that are both: loose terminals whose text could be skipped.
    pub skippable: TerminalSet,
    /// The terminals that a soft token may be read as.
    pub reread: TerminalSet,
    /// For each terminal, those that can match at a place where it does, itself included.
    pub rivals: IdVec<TerminalId, TerminalSet>,
    pub has_prefix: bool,
}

impl Leads {
    pub fn new(cx: &Context, scanners: &Scanners) -> Self {
        let (grammar, lexer, facts) = (cx.grammar, scanners.lexer, &cx.alphabet.terminals);
        let with = |wanted: &dyn Fn(Matching) -> bool| -> TerminalSet {
            grammar.terminals.ids().filter(|&id| wanted(grammar.terminals[id].matching)).collect()
        };
        let mut rivals: IdVec<_, _> = facts.values().map(|facts| facts.overlaps.clone()).collect();
        let mut reread = TerminalSet::default();
        for (id, facts) in facts.iter() {
            let mut readings = facts.rereadings();
            reread.add_all(&readings);
            readings.insert(id);
            readings.iter().for_each(|terminal| _ = rivals[terminal].add_all(&readings));
        }

        let (raw, mut groups) = (with(&Matching::is_raw), Map::<_, Vec<Lead>>::new());
        for (&lead, opening) in scanners.openings.iter() {
            let mut set = opening.tokens.clone();
            opening.tokens.iter().for_each(|token| _ = set.add_all(&facts[token].rereadings()));
            for terminal in raw.iter() {
                let start = lexer.start_of(grammar, terminal).expect("it is raw");
                let next = &lexer.dfa.states[start].next;
                if lead.letters(&lexer.dfa).iter().any(|letter| next.contains_key(letter)) {
                    set.insert(terminal);
                }
            }
            groups.get_or_default((set, opening.skips)).push(lead);
        }

        let mut before_gap = with(&|matching| matching == Matching::Tight);
        let mut after_gap =
            with(&|matching| !matches!(matching, Matching::Tight | Matching::Never));
        after_gap.insert(END);
        let skippable = lexer.skippable.intersection(&after_gap);
        before_gap.add_all(&skippable);
        Self {
            candidates: groups.into_iter().map(|((set, _), leads)| (set, leads)).collect_vec(),
            skipping: scanners.skipping(),
            before_gap,
            after_gap,
            skippable,
            reread,
            rivals,
            has_prefix: grammar.has_prefix(),
        }
    }
}
