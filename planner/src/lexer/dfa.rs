//! The deterministic automaton, by the subset construction.
//!
//! Takes the NFA. Gives an automaton in which a text leads to a state that lists exactly the patterns
//! that match it, the winner first; or else says which limit was passed.
//!
//! Its letters are classes of characters that no pattern tells apart, so a Unicode class adds no
//! states. For `"if"` and `[a-z]+` they are `i`, `f`, the other small letters, the rest of ASCII,
//! and all else. Its first states are the starts of the NFA, in order.

use std::collections::HashMap;

use grammar_core::graph::Graph;
use grammar_core::id;
use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;
use grammar_core::sorted::{Map, Set, sort};

use super::nfa::{Closer, Nfa, NfaNode, NodeId, PatternId, SetId};

pub const MOST_STATES: usize = 10_000;
/// The runtime stores a letter in 16 bits.
pub const MOST_LETTERS: usize = 65_000;
/// The limit on the nodes visited while building.
const MOST_STEPS: usize = 5_000_000;

id! { pub StateId }
id! {
    /// Letter 0 is the end of the input.
    pub Letter
}

/// Where the ordinary tokens and the skips start.
pub const CONTEST: StateId = StateId::new(0);

pub struct DfaState {
    pub next: Map<Letter, StateId>,
    /// The patterns that match here, the winner first.
    pub accepts: Vec<PatternId>,
}

/// The first code point of each stretch of one letter. ASCII has letters of its own.
type Stretches = Vec<(u32, Letter)>;

/// Which of a pattern's matches the automaton accepts.
#[derive(Clone, Copy)]
pub enum Matches {
    All,
    /// Only those that a backtracking matcher would prefer to every shorter one. The longest of these
    /// is the one that it finds.
    First,
}

pub enum Excess {
    /// With the pattern that has most to do with it.
    States(PatternId),
    Letters,
}

pub struct Dfa {
    pub states: IdVec<StateId, DfaState>,
    /// The states that each state can move to.
    pub graph: Graph<StateId>,
    pub stretches: Stretches,
    pub ascii: Vec<Letter>,
    /// The letters beyond ASCII.
    pub wide: Vec<Letter>,
}

impl Dfa {
    pub fn new(nfa: &Nfa, matches: Matches) -> Result<Self, Excess> {
        let (stretches, letters_of) = alphabet(nfa);
        let mut dfa = Self {
            states: IdVec::default(),
            graph: IdVec::default(),
            stretches,
            ascii: Vec::new(),
            wide: Vec::new(),
        };
        dfa.ascii = (0..0x80).map(|c| dfa.letter(c)).collect_vec();
        dfa.wide = dfa
            .stretches
            .iter()
            .filter(|&&(start, _)| start >= 0x80)
            .map(|&(_, letter)| letter)
            .collect_vec();
        sort(&mut dfa.wide);
        dfa.wide.dedup();
        if dfa.ascii.len() + dfa.wide.len() > MOST_LETTERS {
            return Err(Excess::Letters);
        }

        let mut closer = Closer::new(nfa);
        let close = |closer: &mut Closer, from: &[NodeId]| {
            let mut set = closer.close(from);
            match matches {
                Matches::All => sort(&mut set),
                // What would be tried only after a match is never tried.
                Matches::First => {
                    set.truncate(set.iter().take_while(|&&node| !nfa.accepts(node)).count() + 1);
                }
            }
            set
        };
        let mut sets = nfa.starts.iter().map(|nodes| close(&mut closer, nodes)).collect_vec();
        let mut by_set: HashMap<_, _> = sets.iter().cloned().zip((0..).map(StateId::new)).collect();
        debug_assert_eq!(by_set.len(), sets.len(), "patterns share no nodes");
        let mut by_targets: HashMap<Vec<NodeId>, StateId> = HashMap::new();
        while let Some(set) = sets.get(dfa.states.len()).cloned() {
            if sets.len() > MOST_STATES || closer.steps > MOST_STEPS {
                return Err(Excess::States(busiest(nfa, &set)));
            }
            let (mut moves, mut accepts) = (Map::<Letter, Vec<NodeId>>::new(), Vec::new());
            for &node in &set {
                match nfa.nodes[node] {
                    NfaNode::Char(set, next) => {
                        closer.steps += letters_of[set].len();
                        letters_of[set]
                            .iter()
                            .for_each(|&letter| moves.get_or_default(letter).push(next));
                    }
                    NfaNode::Accept(pattern) => accepts.push(pattern),
                    NfaNode::Fork(_) => {}
                }
            }
            let mut state_for = |targets| {
                *by_targets.entry(targets).or_insert_with_key(|targets| {
                    *by_set.entry(close(&mut closer, targets)).or_insert_with_key(|set| {
                        sets.push(set.clone());
                        StateId::new(sets.len() - 1)
                    })
                })
            };
            let next: Map<Letter, StateId> =
                moves.into_iter().map(|(letter, targets)| (letter, state_for(targets))).collect();
            dfa.graph.push(Set::from_iter(next.values().copied()).to_vec());
            dfa.states.push(DfaState { next, accepts });
        }
        Ok(dfa)
    }

    pub fn letter(&self, c: u32) -> Letter {
        self.stretches[self.stretches.partition_point(|&(start, _)| start <= c) - 1].1
    }

    /// The first and the last code point of each stretch, with its letter.
    pub fn ranges(&self) -> impl Iterator<Item = ((u32, u32), Letter)> {
        let ends = self.stretches[1..].iter().map(|&(next, _)| next - 1).chain([char::MAX.into()]);
        self.stretches.iter().zip(ends).map(|(&(start, letter), end)| ((start, end), letter))
    }
}

/// The pattern with the most nodes in `set`.
fn busiest(nfa: &Nfa, set: &[NodeId]) -> PatternId {
    let mut counts: Map<PatternId, usize> = Map::new();
    let mut owner = PatternId::new(0);
    for (id, node) in nfa.nodes.iter() {
        if let NfaNode::Accept(pattern) = node {
            owner = *pattern;
        }
        *counts.get_or_default(owner) += usize::from(set.binary_search(&id).is_ok());
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(owner, |(pattern, _)| pattern)
}

/// The stretches, and each set's letters.
fn alphabet(nfa: &Nfa) -> (Stretches, IdVec<SetId, Vec<Letter>>) {
    let bounds = nfa.sets.values().flatten().flat_map(|&(low, high)| [low, high + 1]);
    // Surrogates are no characters, so they must not have a letter.
    let bounds = bounds.map(|bound| if bound == 0xd800 { 0xe000 } else { bound });
    let mut starts: Vec<u32> =
        bounds.chain([0, 0x80]).filter(|&start| start <= char::MAX.into()).collect_vec();
    sort(&mut starts);
    starts.dedup();
    let covered = |ranges: &Vec<(u32, u32)>| {
        let index = |c: u32| starts.partition_point(|&start| start < c);
        ranges.iter().flat_map(|&(low, high)| index(low)..index(high + 1)).collect::<Vec<usize>>()
    };
    let covered: IdVec<SetId, Vec<usize>> = nfa.sets.values().map(covered).collect();
    let mut members: Vec<Vec<SetId>> = vec![Vec::new(); starts.len()];
    for (set, stretches) in covered.iter() {
        stretches.iter().for_each(|&stretch| members[stretch].push(set));
    }
    let mut letters = Map::new();
    let mut letters_of: IdVec<SetId, Vec<Letter>> = IdVec::filled(nfa.sets.len(), Vec::new());
    let stretches = starts.iter().zip(members).map(|(&start, sets)| {
        let fresh = Letter::new(letters.len() + 1);
        let letter = letters.get_or_insert_with((start < 0x80, sets), |(_, sets)| {
            sets.iter().for_each(|&set| letters_of[set].push(fresh));
            fresh
        });
        (start, *letter)
    });
    (stretches.collect_vec(), letters_of)
}
