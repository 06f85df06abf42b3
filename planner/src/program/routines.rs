//! The machine as blocks: a routine for each function, or for each right-recursive group of them.
//!
//! A state becomes its decision tree, and an edge the operations of its step. Only what a tree can
//! choose is lowered. After `sum`, the edges of `l:sum "+" r:NUM { l + r }` give:
//!
//! ```text
//! take "+"; v2 = take NUM; v0 = sum.1(v0, v2)
//! ```

use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map, sort};
use grammar_core::{ProductionId, Symbol};

use super::calls::Calls;
use super::choices::{Chooser, Decision, Tree};
use super::flow::{
    Arm, Block, BlockId, Call, Carrier, Case, ENTRY, Exit, Flow, Op, Points, RunPlace, Subject,
    Variable,
};
use super::leads::Leads;
use super::peel::Peeled;
use super::slots::{Slots, Use};
use super::source::{Effect, Source};
use super::waypoints;
use crate::machine::{Edge, ExitId, FunctionId, StateId, Step};

/// The code of one Rust function of the parser, or of a few if it is long.
pub struct Routine {
    /// The functions of the machine that are called through it.
    pub entries: Vec<FunctionId>,
    /// Whether it is the peeled copy of its one entry.
    pub is_peeled: bool,
    pub is_inlined: bool,
    /// There is one, unless `bound` has cut it up.
    pub parts: Vec<Flow>,
    /// Where the calls that are jumps go on.
    pub pending: Points,
    /// Where one part goes on after another. The first is the start.
    pub crossings: Points,
    /// The variables. Those of values have a symbol to be named after.
    pub symbols: Map<Variable, Option<Symbol>>,
}

pub(super) fn lower(
    source: &Source,
    calls: &Calls,
    slots: &Slots,
    chooser: &mut Chooser,
) -> Vec<Routine> {
    let mut groups = calls.groups.members.iter().collect_vec();
    sort(&mut groups);
    let (mut routines, mut blocks) = (Vec::new(), IdVec::filled(source.machine.states.len(), None));
    // Plain tokens have a quick replay, which needs no help from the parser.
    let has_raw = source.lexer.as_ref().is_some_and(|lexer| !lexer.raw.is_empty());
    let waypoints = if has_raw { waypoints::find(source.machine) } else { Map::new() };
    let copies = calls.peeled.iter().filter_map(|(function, peeled)| {
        Some((&calls.groups.members[calls.groups.of[function]], Some(peeled.as_ref()?)))
    });
    for (members, peeled) in groups.into_iter().map(|members| (members, None)).chain(copies) {
        let entries = members.iter().copied().filter(|&it| calls.is_called[it]).collect_vec();
        if entries.is_empty() {
            continue;
        }
        if peeled.is_some() {
            blocks = IdVec::filled(blocks.len(), None);
        }
        let mut lowering = Lowering {
            source,
            calls,
            slots,
            chooser,
            waypoints: &waypoints,
            peeled,
            flow: Flow::new(),
            blocks: &mut blocks,
            todo: Vec::new(),
            jumps: Vec::new(),
            returns: Map::new(),
            symbols: Map::new(),
        };
        let pending = lowering.run(&entries);
        let Lowering { flow, symbols, .. } = lowering;
        let (is_peeled, parts) = (peeled.is_some(), vec![flow]);
        let is_inlined = is_peeled || calls.is_inlined[members[0]];
        routines.push(Routine {
            entries,
            is_peeled,
            is_inlined,
            parts,
            pending,
            crossings: Vec::new(),
            symbols,
        });
    }
    routines
}

/// A call that is a jump. Its index among the routine's is its point.
#[derive(Clone, Copy, PartialEq)]
struct Jump {
    callee: FunctionId,
    to: StateId,
    /// The first slot that the callee fills.
    slot: usize,
}

struct Lowering<'a, 's, 'c> {
    source: &'a Source<'a>,
    calls: &'a Calls,
    slots: &'a Slots,
    chooser: &'a mut Chooser<'s, 'c>,
    waypoints: &'a Map<StateId, Vec<StateId>>,
    peeled: Option<&'a Peeled>,
    flow: Flow,
    blocks: &'a mut IdVec<StateId, Option<BlockId>>,
    /// The states whose blocks are still empty.
    todo: Vec<StateId>,
    jumps: Vec<Jump>,
    /// In a group, the block that returns by each exit, to a jump or to the routine's caller.
    returns: Map<(FunctionId, ExitId), BlockId>,
    symbols: Map<Variable, Option<Symbol>>,
}

impl Lowering<'_, '_, '_> {
    /// Fills the flow, and gives the points of its jumps.
    fn run(&mut self, entries: &[FunctionId]) -> Points {
        let start = |(index, &entry): (usize, &FunctionId)| {
            let start = self.block(self.source.machine.functions[entry].start);
            Arm::new(Case::Numbers(vec![index]), start)
        };
        let mut arms = entries.iter().enumerate().map(start).collect_vec();
        let last = arms.pop().expect("a routine has an entry").to;
        self.flow.blocks[ENTRY].exit = Exit::switch(Subject::Entry, arms, last);
        while let Some(state) = self.todo.pop() {
            self.state(state);
        }
        let pending = self.jumps.clone().into_iter().map(|jump| self.saved(jump)).collect_vec();
        for ((function, exit), block) in self.returns.clone() {
            self.return_in_group(entries, &pending, (function, exit), block);
        }
        pending
    }

    fn block(&mut self, state: StateId) -> BlockId {
        if self.blocks[state].is_none() {
            let live = self.live(state);
            self.blocks[state] = Some(self.flow.blocks.push(Block { live, ..Block::default() }));
            self.todo.push(state);
        }
        self.blocks[state].expect("it was just added")
    }

    fn variable(&mut self, state: StateId, needed: Use) -> Variable {
        let state = &self.source.machine.states[state];
        let (variable, symbol) = match needed {
            Use::Start(slot) => (Variable::Start(slot), None),
            Use::Value(slot) => {
                let ty = (self.source.type_of)(state.stack[slot]).expect("no `()` is needed");
                (Variable::Value(slot, ty), Some(state.stack[slot]))
            }
        };
        // A variable may hold several symbols in turn. The function's own rule names it best.
        let known = self.symbols.get_or_insert_with(variable, |_| symbol);
        if symbol == Some(Symbol::Rule(self.source.machine.functions[state.function].origin)) {
            *known = symbol;
        }
        variable
    }

    fn if_live(&mut self, state: StateId, needed: Use) -> Option<Variable> {
        self.slots.live[state].contains(&needed).then(|| self.variable(state, needed))
    }

    fn live(&mut self, state: StateId) -> Vec<Variable> {
        self.slots.live[state].iter().map(|&needed| self.variable(state, needed)).collect_vec()
    }

    fn state(&mut self, id: StateId) {
        let (machine, block) = (self.source.machine, self.block(id));
        let (state, decision) = (&machine.states[id], self.chooser.decide(id));
        let mut ops = Vec::new();
        if self.source.traces && machine.functions[state.function].start == id {
            ops.push(Op::Trace(format!("enter {}", machine.functions[state.function].name)));
        }
        ops.extend(self.waypoints.get(&id).cloned().map(Op::Waypoint));
        let place = |class: Leads| if class.is_small() { RunPlace::Short } else { RunPlace::Other };
        ops.extend(decision.run.map(|class| Op::TakeRun(class, place(class))));
        // The blocks of the edges, and after them that which asks.
        let mut made = vec![None; state.edges.len() + 1];
        let root = self.tree(id, &decision, &decision.tree, &mut made);
        (self.flow.blocks[block].ops, self.flow.blocks[block].exit) = (ops, Exit::Jump(root));
    }

    fn tree(
        &mut self,
        id: StateId,
        decision: &Decision,
        tree: &Tree,
        made: &mut [Option<BlockId>],
    ) -> BlockId {
        let function = self.source.machine.states[id].function;
        let cases = self.peeled.filter(|_| self.source.machine.functions[function].start == id);
        let (index, block) = match *tree {
            Tree::Edge(position) if cases.is_some_and(|it| !it.edges.contains(&position)) => {
                return self.flow.leaf(Exit::Defer(function));
            }
            Tree::Ask if cases.is_some() => return self.flow.leaf(Exit::Defer(function)),
            Tree::Edge(position) if made[position].is_some() => (position, made[position]),
            Tree::Edge(position) => (position, Some(self.edge(id, position))),
            Tree::Ask if made[made.len() - 1].is_some() => (made.len() - 1, made[made.len() - 1]),
            Tree::Ask => {
                let mut block = self.flow.leaf(Exit::Stop);
                for subject in
                    [Subject::Choice(id)].into_iter().chain(decision.ahead.map(Subject::Ahead))
                {
                    let arms = decision.asked.iter().map(|&position| {
                        let to = self.tree(id, decision, &Tree::Edge(position), made);
                        Arm::new(Case::Numbers(vec![position]), to)
                    });
                    let (exit, live) =
                        (Exit::switch(subject, arms.collect_vec(), block), self.live(id));
                    block = self.flow.add(&live, Vec::new(), exit);
                }
                (made.len() - 1, Some(block))
            }
            Tree::Refuse => return self.flow.leaf(Exit::Stop),
            Tree::Switch(ref subject, ref arms, ref otherwise) => {
                if let (Subject::Matches(terminals), Some(scanners)) =
                    (subject, &mut self.chooser.scanners)
                {
                    terminals.iter().for_each(|terminal| scanners.need_reader(terminal));
                }
                let arm = |(case, tree): &(Case, Tree)| {
                    Arm::new(case.clone(), self.tree(id, decision, tree, made))
                };
                let arms = arms.iter().map(arm).collect_vec();
                let (otherwise, live) = (self.tree(id, decision, otherwise, made), self.live(id));
                return self.flow.add(
                    &live,
                    Vec::new(),
                    Exit::switch(subject.clone(), arms, otherwise),
                );
            }
        };
        made[index] = block;
        block.expect("it was found or made")
    }

    fn edge(&mut self, from: StateId, position: usize) -> BlockId {
        let Source { machine, spec, alphabet, .. } = self.source;
        let state = &machine.states[from];
        let (edge, depth, mut ops) = (&state.edges[position], state.stack.len(), Vec::new());
        if self.source.traces && (state.edges.len() > 1 || matches!(edge.step, Step::Reduce(_))) {
            let verb = if state.edges.len() > 1 { "choose" } else { "do" };
            let (step, function) =
                (machine.describe(spec, &edge.step), &machine.functions[state.function]);
            ops.push(Op::Trace(format!("{verb} {step} in {}", function.name)));
        }
        let mut exit = None;
        match edge.step {
            Step::Token(terminal) => {
                self.chooser.scanners.iter_mut().for_each(|it| it.need_reader(terminal));
                let state =
                    alphabet.terminals[terminal].overlaps.contains(terminal).then_some(from);
                ops.extend(self.if_live(edge.to, Use::Start(depth)).map(Op::Open));
                ops.push(Op::Take {
                    terminal,
                    into: self.if_live(edge.to, Use::Value(depth)),
                    state,
                });
            }
            Step::Call(callee) => exit = Some(self.call(from, edge, callee, &mut ops)),
            Step::Return(by) => exit = Some(self.leave(from, by, &mut ops)),
            Step::Reduce(production) => self.reduce(from, edge.to, production, &mut ops),
            Step::Sink(count) => self.sink(from, edge.to, depth - count - 1, &mut ops),
            Step::Test(test) => ops.push(Op::Test(test)),
            Step::Pass | Step::Avoid(_) | Step::Resume(_) => {}
        }
        let (exit, live) =
            (exit.unwrap_or_else(|| Exit::Jump(self.block(edge.to))), self.live(from));
        self.flow.blocks.push(Block { live, ops, exit })
    }

    fn reduce(&mut self, from: StateId, to: StateId, production: ProductionId, ops: &mut Vec<Op>) {
        let (arity, build) = (self.source.spec.arity(production), &self.source.builds[production]);
        let base = self.source.machine.states[from].stack.len() - arity;
        let (start, into) =
            (self.variable(to, Use::Start(base)), self.if_live(to, Use::Value(base)));
        if arity == 0 && (build.needs_span || self.slots.live[to].contains(&Use::Start(base))) {
            ops.push(Op::Open(start));
        }
        let mut child = |index: usize| self.if_live(from, Use::Value(base + index));
        match (build.effect, into) {
            (Effect::Node(kind), _) => ops.push(Op::Node { kind, start }),
            (Effect::Forward(index), Some(into)) => {
                ops.extend(moved(vec![(into, child(index).expect("it is needed for the value"))]));
            }
            (Effect::Action, _) | (Effect::Value, Some(_)) => {
                let (children, start) =
                    ((0..arity).map(child).collect_vec(), build.needs_span.then_some(start));
                ops.push(Op::Reduce { production, children, start, into });
            }
            (Effect::Nothing | Effect::Forward(_) | Effect::Value, _) => {}
        }
    }

    /// Moves the value at `base` above the empty matches that follow it.
    fn sink(&mut self, from: StateId, to: StateId, base: usize, ops: &mut Vec<Op>) {
        if self.source.builds_tree {
            ops.push(Op::SinkNodes {
                first: Variable::Start(base),
                empties: Variable::Start(base + 1),
            });
        }
        let top = self.source.machine.states[from].stack.len() - 1;
        let needed = &self.slots.live[to];
        let pair =
            |&it: &Use| (self.variable(to, it), self.variable(from, it.before_sink(base, top)));
        ops.extend(moved(needed.iter().map(pair).collect_vec()));
    }

    fn call(&mut self, from: StateId, edge: &Edge, callee: FunctionId, ops: &mut Vec<Op>) -> Exit {
        let machine = self.source.machine;
        let jump = Jump { callee, to: edge.to, slot: machine.states[from].stack.len() };
        ops.extend(self.if_live(edge.to, Use::Start(jump.slot)).map(Op::Open));
        ops.extend(self.calls.may_fall_back[callee].then_some(Op::Calling(edge.to)));
        let exits = machine.functions[callee].exits.ids();
        if self.calls.is_jump(machine, from, edge) {
            let point = self.jumps.iter().position(|&it| it == jump).unwrap_or(self.jumps.len());
            self.jumps.extend((point == self.jumps.len()).then_some(jump));
            exits.for_each(|exit| _ = self.block(machine.resume(edge.to, exit)));
            ops.push(Op::Save(Carrier::Pending, point));
            return Exit::Jump(self.block(machine.functions[callee].start));
        }
        let call = Call { callee, way: self.calls.way(machine, from, edge) };
        let mut arms = exits.map(|exit| self.resume(jump, exit)).collect_vec();
        if let [only] = &mut arms[..] {
            ops.push(Op::Call(call, std::mem::take(&mut only.binds)));
            return Exit::Jump(only.to);
        }
        Exit::switch(Subject::Call(call), arms, self.flow.leaf(Exit::Stop))
    }

    /// Where the values of `exit` go, and how the caller goes on.
    fn resume(&mut self, call: Jump, exit: ExitId) -> Arm {
        let state = self.source.machine.resume(call.to, exit);
        let slots = self.slots.returned[call.callee][exit].iter();
        let binds =
            slots.map(|slot| self.if_live(state, Use::Value(call.slot + slot))).collect_vec();
        let mut to = self.block(state);
        if self.calls.may_fall_back[call.callee] {
            let live = self.live(state);
            to = self.flow.add(&live, vec![Op::Called], Exit::Jump(to));
        }
        Arm { case: Case::Numbers(vec![exit.index()]), binds, to }
    }

    /// The variables that are needed after a call, but for those that it fills.
    fn saved(&mut self, jump: Jump) -> Vec<Variable> {
        let mut live = self.live(jump.to);
        live.retain(|it| !matches!(it, Variable::Value(slot, _) if *slot >= jump.slot));
        live
    }

    fn leave(&mut self, from: StateId, exit: ExitId, ops: &mut Vec<Op>) -> Exit {
        let function = self.source.machine.states[from].function;
        let slots = self.slots.returned[function][exit].iter();
        let values = slots.map(|&slot| self.variable(from, Use::Value(slot))).collect_vec();
        if !self.calls.groups.on_cycle[function] {
            return Exit::Return(function, exit, values);
        }
        let aside = |&value: &Variable| match value {
            Variable::Value(slot, ty) => (Variable::Returned(slot, ty), value),
            _ => unreachable!("only values are returned"),
        };
        let pairs = values.iter().map(aside).collect_vec();
        let live = pairs.iter().map(|pair| pair.0).collect_vec();
        live.iter().for_each(|&variable| _ = self.symbols.insert(variable, None));
        ops.extend(moved(pairs));
        let fresh = |_: &_| self.flow.blocks.push(Block { live, ..Block::default() });
        Exit::Jump(*self.returns.get_or_insert_with((function, exit), fresh))
    }

    /// Has `block` go back to the latest jump, or else to the routine's caller.
    fn return_in_group(
        &mut self,
        entries: &[FunctionId],
        pending: &Points,
        (function, exit): (FunctionId, ExitId),
        block: BlockId,
    ) {
        let (values, mut arms) = (self.flow.blocks[block].live.clone(), Vec::new());
        for (point, jump) in self.jumps.clone().into_iter().enumerate() {
            if jump.callee == function {
                let Arm { binds, to, .. } = self.resume(jump, exit);
                let pairs =
                    binds.iter().zip(&values).filter_map(|(to, &from)| Some(((*to)?, from)));
                let (live, ops) =
                    ([&pending[point][..], &values].concat(), moved(pairs.collect_vec()));
                let to = self.flow.add(&live, Vec::from_iter(ops), Exit::Jump(to));
                arms.push(Arm::at_point(pending, point, to));
            }
        }
        let is_entry = entries.contains(&function);
        let out = if is_entry { Exit::Return(function, exit, values.clone()) } else { Exit::Stop };
        let out = self.flow.add(&values, Vec::new(), out);
        self.flow.blocks[block].exit = Exit::switch(Subject::Point(Carrier::Pending), arms, out);
    }
}

/// Moves the second variable of each pair to the first. `None` if that changes nothing.
fn moved(mut pairs: Vec<(Variable, Variable)>) -> Option<Op> {
    pairs.retain(|(to, from)| to != from);
    let (to, from) = (pairs.iter().map(|it| it.0), pairs.iter().map(|it| it.1));
    (!pairs.is_empty()).then(|| Op::Move { to: to.collect_vec(), from: from.collect_vec() })
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, print};
    use crate::testing::{Example, assert_text};

    #[test]
    fn left_recursion_is_a_loop_over_variables() {
        let example = Example::new(r#"sum = sum "+" N | N"#);
        assert_text(
            print(&example, Builds::Values).0,
            r#"sum:
               v0 = take N; v0 = {sum.2}(v0)
               loop
                 byte
                   [+] => take "+"; v2 = take N; v0 = {sum.1}(v0 v2)
                   _ => break
               return v0"#,
        );
    }

    #[test]
    fn right_recursion_saves_its_values_and_jumps() {
        let example = Example::new(r#"list = N "," list | N"#);
        assert_text(
            print(&example, Builds::Values).0,
            r#"list:
               loop
                 v0 = take N
                 byte
                   [,] => take ","; save 0
                   _ => break
               v0 = {list.2}(v0)
               loop
                 r0 = v0
                 point
                   0 v0 => v2 = r0; v0 = {list.1}(v0 v2)
                   _ => break
               return r0"#,
        );
    }

    #[test]
    fn a_merged_function_returns_by_several_exits() {
        let example = Example::new(
            r#"s = "go" a "!" | "go" b "?"
               a = N
               b = N"#,
        );
        assert_text(
            print(&example, Builds::Values).0,
            r#"s:
               take "go"
               call <a | b>
                 0 v1 => take "!"; v0 = {s.1}(v1)
                 1 v1 => take "?"; v0 = {s.2}(v1)
                 _ => stop
               return v0
               <a | b>:
               v0 = take N
               byte
                 [!] => v0 = {a.1}(v0); return v0
                 _ => v0 = {b.1}(v0); return v0"#,
        );
    }
}
