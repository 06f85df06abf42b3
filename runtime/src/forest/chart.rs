//! All the paths that the engine found through a sentence, in terms of rules and tokens.

use alloc::vec::Vec;
use core::ops::Range;

use crate::Error;
use crate::engine::{
    Cursor, END, Engine, Event, Grow, Link, MoveEnd, Moves, Progress, Record, Segment, Source,
    Tables, TooComplex, TrailId, Trails, diagnose, too_complex,
};
use crate::tables::FunctionIndex;
use crate::tables::ids;

ids! {
    /// One reading of the token at one position.
    pub(super) LeafId;
}

/// A reading. A forest's text is short enough for 32 bits.
#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub token: u16,
    at: u32,
    next: u32,
    start: u32,
    end: u32,
}

impl Leaf {
    pub fn span(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A call of a function that has returned. It stands for all the ways to match one span.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Match {
    pub trail: TrailId,
    pub function: FunctionIndex,
    /// The position at which it began.
    at: u32,
}

/// What a link adds to the path before it.
pub(super) enum Addition {
    Token(LeafId),
    Match(Match),
    Reduction,
    Nothing,
}

pub(super) struct Chart {
    pub trails: Trails,
    pub root: Match,
    moves: Moves,
    /// In the order of their positions.
    leaves: Vec<Leaf>,
    /// Where the readings at one position can start at different bytes: the position and the start
    /// of each token of the sentence, and then of its end. Otherwise it is empty.
    starts: Vec<(u32, u32)>,
}

impl Chart {
    pub fn new(
        tables: &'static Tables,
        source: &mut dyn Source,
        text: &str,
        (function, at): (u32, usize),
    ) -> Result<Self, Error> {
        let (mut engine, mut leaves) = (Engine::new(tables, Record::Everything), Vec::new());
        let mut cursor = engine.start(FunctionIndex(function), at);
        let outcome = match u32::try_from(text.len()) {
            Ok(_) => fill(&mut engine, &mut cursor, source, &mut leaves),
            Err(_) => Err(TooComplex),
        };
        if outcome == Ok(Progress::Accepted) {
            let root =
                Match { trail: cursor.trail(), function: FunctionIndex(function), at: at as u32 };
            return Ok(Self {
                trails: engine.trails,
                root,
                moves: engine.moves,
                leaves,
                starts: Vec::new(),
            });
        }
        drop((engine, leaves));
        let error =
            outcome.ok().and_then(|_| diagnose(tables, source, text, (function, at), (None, at)));
        Err(error.unwrap_or_else(|| too_complex(source, text, &cursor)))
    }

    /// Notes where each token starts, for a source whose positions are the ends of tokens. All the
    /// paths cut the text alike, so any one of them tells.
    pub fn find_starts(&mut self, text: &str) {
        let mut todo = alloc::vec![self.root.trail];
        while let Some(trail) = todo.pop() {
            if trail != TrailId::EMPTY {
                let link = self.trails.first_link(trail);
                if let Addition::Token(leaf) = self.addition(link) {
                    self.starts.push((self.leaf(leaf).at, self.leaf(leaf).start));
                }
                todo.push(link.before);
                todo.extend(if let Segment::Trail(callee) = link.piece {
                    Some(callee)
                } else {
                    None
                });
            }
        }
        self.starts.reverse();
        self.starts.push((u32::MAX, text.len() as u32));
        debug_assert!(self.starts.is_sorted());
    }

    /// The byte at which the token at the position `at` starts.
    fn start_at(&self, at: u32) -> usize {
        match self.starts.get(self.starts.partition_point(|&(other, _)| other < at)) {
            Some(&(_, start)) => start as usize,
            None => self.leaves[self.first_leaf_at(at)].start as usize,
        }
    }

    pub fn leaf(&self, id: LeafId) -> Leaf {
        self.leaves[id.index()]
    }

    /// The written rule that was matched, unless it is a helper.
    pub fn rule(&self, matched: Match) -> Option<usize> {
        self.moves.tables.rule(matched.function)
    }

    pub fn addition(&self, link: Link) -> Addition {
        match link.piece {
            Segment::Move(stride) => {
                match (self.moves.end(stride.id), self.moves.events(stride.id).last()) {
                    (_, Some(Event::Shift(END))) => Addition::Nothing,
                    (MoveEnd::Shift { reading, .. }, _) => Addition::Token(LeafId::new(
                        self.first_leaf_at(stride.at) + usize::from(reading),
                    )),
                    (_, Some(Event::Reduce(_))) => Addition::Reduction,
                    _ => Addition::Nothing,
                }
            }
            // The root has no caller, and its paths go straight on in `before`.
            Segment::Trail(trail) if link.before == TrailId::EMPTY => {
                Addition::Match(Match { trail, ..self.root })
            }
            Segment::Trail(trail) => {
                let Segment::Move(stride) = self.trails.first_link(link.before).piece else {
                    unreachable!("a callee's trail follows the move that called it");
                };
                let MoveEnd::Call { function, .. } = self.moves.end(stride.id) else {
                    unreachable!("a callee's trail follows the move that called it");
                };
                Addition::Match(Match { trail, function, at: stride.at })
            }
            Segment::Nothing => Addition::Nothing,
        }
    }

    fn first_leaf_at(&self, at: u32) -> usize {
        self.leaves.partition_point(|leaf| leaf.at < at)
    }

    /// The position at which a match returned.
    fn end_of(&self, mut trail: TrailId) -> u32 {
        loop {
            match self.trails.first_link(trail) {
                Link { piece: Segment::Move(stride), .. } => return stride.at,
                link => trail = link.before,
            }
        }
    }

    /// The byte at which the token after a match starts.
    pub fn start_after(&self, matched: Match) -> usize {
        self.start_at(self.end_of(matched.trail))
    }

    pub fn span(&self, matched: Match) -> Range<usize> {
        let (first, end) = (self.first_leaf_at(matched.at), self.end_of(matched.trail));
        let start = self.start_at(matched.at);
        let last = self.leaves[first..self.first_leaf_at(end)].iter().rfind(|leaf| {
            leaf.next == end && usize::from(leaf.token) < self.moves.tables.token_names.len()
        });
        start..last.map_or(start, |leaf| start.max(leaf.end as usize))
    }
}

fn fill(
    engine: &mut Engine,
    cursor: &mut Cursor,
    source: &mut dyn Source,
    leaves: &mut Vec<Leaf>,
) -> Result<Progress, TooComplex> {
    loop {
        let progress = engine.advance(cursor, source)?;
        for reading in &engine.readings {
            let [at, next, start, end] =
                [reading.at, reading.next, reading.start, reading.end].map(|n| n as u32);
            leaves.try_push(Leaf { token: reading.token, at, next, start, end })?;
        }
        engine.other_bytes = leaves.bytes();
        match progress {
            Progress::Moved => {}
            Progress::Accepted => {
                return engine.keep_preferred(&[cursor.trail()]).map(|_| progress);
            }
            Progress::Rejected => return Ok(progress),
        }
    }
}
