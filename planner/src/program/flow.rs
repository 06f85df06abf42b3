//! The code of one function, as a graph of blocks.
//!
//! A block does its operations and takes its exit. A decision tree is a block whose exit is a switch,
//! with further such blocks behind its arms. Blocks share the function's variables, so a jump carries
//! nothing. Beside its [`Variable`]s a parser has its position in the input. A scanner has a position
//! and the best match so far.

use grammar_core::ids::IdVec;
use grammar_core::{ProductionId, TerminalId, TerminalSet, id};

use super::leads::Leads;
use super::scanners::ScannerId;
use super::source::TypeId;
use crate::lexer::dfa;
use crate::machine::{ExitId, FunctionId, StateId};
use crate::spec::TestId;

id! { pub BlockId }

pub const ENTRY: BlockId = BlockId::new(0);

/// The first block is the way in, and no jump leads there.
#[derive(Default)]
pub struct Flow {
    pub blocks: IdVec<BlockId, Block>,
    /// For each loop with several ways in, those ways.
    pub loops: Vec<Points>,
    /// The blocks as nested statements, once `nest` has run.
    pub body: Vec<Statement>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Block {
    /// Variables that hold a value on entry, among them all that are read before they are written.
    pub live: Vec<Variable>,
    pub ops: Vec<Op>,
    pub exit: Exit,
}

/// Each belongs to a slot of the machine's stack.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Variable {
    /// The byte at which the slot's match began, or in a tree its first node.
    Start(usize),
    Value(usize, TypeId),
    /// A value on its way back to a caller in the same routine, whose own slots it must not disturb.
    Returned(usize, TypeId),
}

/// Places to go on at, each with the variables that have to be carried there.
pub type Points = Vec<Vec<Variable>>;

/// What holds one of some [`Points`], with its values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Carrier {
    /// The stack of the calls that were made by a jump.
    Pending,
    /// What one part of a routine hands to the next.
    Crossing,
    /// The way into one of the flow's `loops`.
    Loop(usize),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Call {
    pub callee: FunctionId,
    pub way: Way,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Way {
    Plain,
    /// It checks the stack first.
    Guarded,
    /// It goes to the callee's peeled copy.
    Peeled,
}

/// A value whose variable is `None` is dropped; as an input, it is `()` or is not read.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Op {
    /// Notes that a slot starts here.
    Open(Variable),
    /// Takes a token, or stops. One with several readings needs the `state` to ask the fallback.
    Take {
        terminal: TerminalId,
        into: Option<Variable>,
        state: Option<StateId>,
    },
    /// Takes the token whose kind was looked up, whichever that is, and not for its value.
    TakeAny,
    LookUpKind,
    /// Takes all the characters of this class that come next.
    TakeRun(Leads, RunPlace),
    /// Stops unless the test holds.
    Test(TestId),
    /// Calls a function that has one exit.
    Call(Call, Vec<Option<Variable>>),
    /// Tells the fallback of a call, which will go on in this state.
    Calling(StateId),
    /// Tells it that the call has returned.
    Called,
    Reduce {
        production: ProductionId,
        children: Vec<Option<Variable>>,
        start: Option<Variable>,
        into: Option<Variable>,
    },
    /// Adds to the tree the parent of all since `start`.
    Node {
        kind: usize,
        start: Variable,
    },
    /// Moves the nodes since `first` behind those since `empties`.
    SinkNodes {
        first: Variable,
        empties: Variable,
    },
    /// All the variables move at once.
    Move {
        to: Vec<Variable>,
        from: Vec<Variable>,
    },
    /// Puts a point, with its variables, in the carrier.
    Save(Carrier, usize),
    /// Notes now and then that the parser is in the last of these states, within calls that go on in the others.
    Waypoint(Vec<StateId>),
    Trace(String),

    /// A scanner moves on by a byte.
    Advance,
    /// It moves past all the bytes of this class, many at a time.
    Run(Leads, RunPlace),
    /// It notes a match of this kind.
    Accept(usize),
    /// It reports the bytes that it has read since its last match.
    Spend,
    /// It leaves the work to the runtime, if too many such bytes were reported.
    Beware,
    /// A lookahead automaton gives up, if it has read far. The runtime keeps long scans linear.
    Tire,
}

/// Where a run stands, which hints at its length.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum RunPlace {
    /// A small class with no other run before it in its token, as the whole part of a number is.
    Short,
    /// Skipped white space, which is often indentation.
    Spaces,
    Other,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub enum Exit {
    /// The parse has failed.
    #[default]
    Stop,
    Jump(BlockId),
    /// The cases are disjoint. The last is [`Case::Else`], but for the points of a loop.
    Switch(Subject, Vec<Arm>),
    Return(FunctionId, ExitId, Vec<Variable>),
    /// A peeled copy leaves the work to a guarded call of the whole function.
    Defer(FunctionId),
    /// Goes on in this part of the routine, at the point that was saved.
    Cross(usize),
    /// A scanner gives its best match.
    Done,
    /// It has the runtime scan the whole token, by table, from this state.
    Walk(dfa::StateId),
    /// A lookahead automaton gives the position of an edge, if it knows one.
    Answer(Option<usize>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Arm {
    pub case: Case,
    /// Where the values go that come with an exit or a point.
    pub binds: Vec<Option<Variable>>,
    pub to: BlockId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Case {
    Leads(Leads),
    /// Sorted.
    Numbers(Vec<usize>),
    True,
    Else,
}

/// What a switch asks.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The lead at the parser's position.
    Byte,
    /// The lead after the text that can be skipped there.
    ByteAfterGap,
    /// The kind of the ordinary token that comes next, as this scanner finds it.
    Scanned(ScannerId),
    /// The same, as it was last looked up.
    Kind,
    /// Whether one of these raw terminals can be taken.
    Matches(TerminalSet),
    /// Whether a prefix ends here.
    AtStop,
    /// The position of an edge, by this lookahead automaton.
    Ahead(ScannerId),
    /// The position of one of this state's edges, by the runtime.
    Choice(StateId),
    /// The exit by which this call returns.
    Call(Call),
    /// Which of the routine's entries was called.
    Entry,
    /// The point in a carrier, which gives it up.
    Point(Carrier),
    /// The lead at a scanner's position.
    ScannedByte,
    /// The letter of the wide character there. The scanner moves to its last byte.
    WideLetter,
}

pub enum Statement {
    /// The block's operations.
    Ops(BlockId),
    /// The block's switch, with the statements of each arm.
    Switch(BlockId, Vec<Vec<Statement>>),
    /// The block's exit, which leaves the function.
    Leave(BlockId),
    /// Statements that lead to the block `next`, whose code follows them.
    Before {
        next: BlockId,
        is_left_early: bool,
        body: Vec<Statement>,
    },
    /// Leaves the statements before this block.
    Skip(BlockId),
    /// A loop, known by its first block.
    Loop(BlockId, Vec<Statement>),
    Break(BlockId),
    Continue(BlockId),
}

impl Arm {
    pub(super) fn new(case: Case, to: BlockId) -> Self {
        Self { case, binds: Vec::new(), to }
    }

    /// The arm that restores the variables of one of some points.
    pub(super) fn at_point(points: &Points, point: usize, to: BlockId) -> Self {
        let binds = points[point].iter().copied().map(Some).collect();
        Self { case: Case::Numbers(vec![point]), binds, to }
    }
}

impl Exit {
    /// Takes one of `arms`, or else goes to `otherwise`.
    pub(super) fn switch(subject: Subject, mut arms: Vec<Arm>, otherwise: BlockId) -> Self {
        arms.push(Arm::new(Case::Else, otherwise));
        Self::Switch(subject, arms)
    }

    /// The target with this index, counted through the arms.
    pub(super) fn target(&self, index: usize) -> Option<BlockId> {
        match self {
            Self::Jump(to) if index == 0 => Some(*to),
            Self::Switch(_, arms) if index < arms.len() => Some(arms[index].to),
            _ => None,
        }
    }

    pub(super) fn targets(&self) -> impl Iterator<Item = BlockId> {
        (0..).map_while(|index| self.target(index))
    }

    pub(super) fn redirect(&mut self, new: &mut dyn FnMut(BlockId) -> BlockId) {
        match self {
            Self::Jump(to) => *to = new(*to),
            Self::Switch(_, arms) => arms.iter_mut().for_each(|arm| arm.to = new(arm.to)),
            _ => {}
        }
    }
}

impl Block {
    /// Whether all that it does is to leave the function. It is written again for each jump to it.
    pub(super) fn is_leaf(&self) -> bool {
        // The compiler copies a large value less often if it is returned in one place.
        let has_value = matches!(&self.exit, Exit::Return(_, _, values) if !values.is_empty());
        self.ops.is_empty() && self.exit.target(0).is_none() && !has_value
    }
}

impl Flow {
    /// A flow whose entry stops.
    pub(super) fn new() -> Self {
        let mut flow = Self::default();
        flow.leaf(Exit::Stop);
        flow
    }

    pub(super) fn add(&mut self, live: &[Variable], ops: Vec<Op>, exit: Exit) -> BlockId {
        self.blocks.push(Block { live: live.to_vec(), ops, exit })
    }

    pub(super) fn leaf(&mut self, exit: Exit) -> BlockId {
        self.add(&[], Vec::new(), exit)
    }

    /// The blocks that can be reached, in reverse postorder: a block comes before all that it leads
    /// to, but for the jumps that close a loop.
    pub(super) fn order(&self) -> Vec<BlockId> {
        let mut is_seen: IdVec<BlockId, bool> = IdVec::filled(self.blocks.len(), false);
        let arms = |id: BlockId| match &self.blocks[id].exit {
            Exit::Switch(_, arms) => arms.len(),
            exit => usize::from(matches!(exit, Exit::Jump(_))),
        };
        // The arms are followed from the last, so that the first comes first in the result.
        let (mut order, mut path) = (Vec::new(), vec![(ENTRY, arms(ENTRY))]);
        while let Some((block, left)) = path.pop() {
            let Some(next) = self.blocks[block].exit.target(left.wrapping_sub(1)) else {
                order.push(block);
                continue;
            };
            path.push((block, left - 1));
            if !std::mem::replace(&mut is_seen[next], true) {
                path.push((next, arms(next)));
            }
        }
        order.reverse();
        order
    }

    /// For each block, how many jumps and arms of `blocks` lead to it.
    pub(super) fn arrivals(&self, blocks: &[BlockId]) -> IdVec<BlockId, usize> {
        let mut arrivals = IdVec::filled(self.blocks.len(), 0);
        for &block in blocks {
            self.blocks[block].exit.targets().for_each(|to| arrivals[to] += 1);
        }
        arrivals
    }
}
