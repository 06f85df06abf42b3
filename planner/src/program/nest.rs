//! Turning a graph of blocks into loops and labelled blocks.
//!
//! First each loop gets a single way in. Then the method is Ramsey's ("Beyond Relooper", 2022): a block
//! with one jump to it is written at that jump. Any other is a *follower* of the block that dominates
//! it: it is written after that block's code, which the jumps to it leave.
//!
//! ```text
//! a: switch { x => b, _ => c }      a
//! b: jump c                         switch { x => b, _ => }
//! c: switch { y => c, _ => d }      loop { c; switch { y => , _ => break } }
//!                                   d
//! ```

use grammar_core::graph::{Components, Graph};
use grammar_core::ids::IdVec;
use grammar_core::sorted::{CollectVec, Map, Set};

use super::flow::{Arm, BlockId, Carrier, ENTRY, Exit, Flow, Op, Statement, Subject};

/// The blocks of each loop, by its way in.
type Loops = Map<BlockId, Set<BlockId>>;

pub(super) fn apply(flow: &mut Flow) {
    let (mut loops, mut body) = (Loops::new(), Vec::new());
    find_loops(flow, &mut loops, &flow.order(), ENTRY);
    Nester::new(flow, &loops).subtree(ENTRY, None, &mut body);
    flow.body = body;
}

/// Gives each cycle among `region` one way in. Jumps to `head` do not count.
fn find_loops(flow: &mut Flow, loops: &mut Loops, region: &[BlockId], head: BlockId) {
    let mut local: IdVec<BlockId, Option<BlockId>> = IdVec::filled(flow.blocks.len(), None);
    region.iter().enumerate().for_each(|(index, &id)| local[id] = Some(BlockId::new(index)));
    local[head] = None;
    let inner =
        |&id: &BlockId| flow.blocks[id].exit.targets().filter_map(|to| local[to]).collect_vec();
    let graph: Graph<BlockId> = region.iter().map(inner).collect();
    let parts = Components::new(&graph);
    let mut is_entry: IdVec<BlockId, bool> = IdVec::filled(region.len(), false);
    for (from, targets) in graph.iter() {
        targets.iter().for_each(|&to| is_entry[to] |= parts.of[from] != parts.of[to]);
    }
    for cycle in parts.cycles() {
        let global = |id: &BlockId| region[id.index()];
        let entries = cycle.iter().filter(|&&id| is_entry[id]).map(global).collect_vec();
        let (mut members, known) = (cycle.iter().map(global).collect_vec(), flow.blocks.len());
        let head = match entries[..] {
            [only] => only,
            _ => dispatch(flow, &entries, &mut members),
        };
        for outer in loops.values_mut().filter(|outer| outer.contains(&members[0])) {
            outer.extend(flow.blocks.ids().skip(known));
        }
        loops.insert(head, members.iter().copied().collect());
        find_loops(flow, loops, &members, head);
    }
}

/// Sends every jump to one of `entries` through a new head, which it returns. Each such jump saves
/// its point for the head to switch on. `members` gains the new blocks that lie on the loop.
fn dispatch(flow: &mut Flow, entries: &[BlockId], members: &mut Vec<BlockId>) -> BlockId {
    let (carrier, old) = (Carrier::Loop(flow.loops.len()), flow.order());
    let points = entries.iter().map(|&id| flow.blocks[id].live.clone()).collect_vec();
    let arm = |(point, &to): (usize, &BlockId)| Arm::at_point(&points, point, to);
    let arms = entries.iter().enumerate().map(arm).collect_vec();
    let head = flow.leaf(Exit::Switch(Subject::Point(carrier), arms));
    for id in old {
        let mut exit = std::mem::take(&mut flow.blocks[id].exit);
        exit.redirect(&mut |to| {
            let Some(point) = entries.iter().position(|&entry| entry == to) else { return to };
            let saver = flow.add(&points[point], vec![Op::Save(carrier, point)], Exit::Jump(head));
            members.extend(members.contains(&id).then_some(saver));
            saver
        });
        flow.blocks[id].exit = exit;
    }
    members.push(head);
    flow.loops.push(points);
    head
}

/// A statement that is being written.
enum Around {
    Before {
        next: BlockId,
        is_left_early: bool,
    },
    /// A loop, and the block that control reaches by leaving it.
    Loop {
        head: BlockId,
        next: Option<BlockId>,
    },
}

/// Writes statements, after which control goes on at the given block.
type Writer<'a, 'f> = dyn FnMut(&mut Nester<'a>, Option<BlockId>, &mut Vec<Statement>) + 'f;

struct Nester<'a> {
    flow: &'a Flow,
    loops: &'a Loops,
    /// Each block's place in reverse postorder.
    place: IdVec<BlockId, usize>,
    is_follower: IdVec<BlockId, bool>,
    /// The followers of each block, in order.
    followers: IdVec<BlockId, Vec<BlockId>>,
    around: Vec<Around>,
}

impl<'a> Nester<'a> {
    fn new(flow: &'a Flow, loops: &'a Loops) -> Self {
        let (count, order) = (flow.blocks.len(), flow.order());
        let mut place = IdVec::filled(count, 0);
        order.iter().enumerate().for_each(|(index, &id)| place[id] = index);
        // Each loop has one way in, so only forward jumps affect dominance, and one sweep is enough.
        let mut dominator: IdVec<BlockId, Option<BlockId>> = IdVec::filled(count, None);
        let mut is_follower = IdVec::filled(count, false);
        for &from in &order {
            for to in flow.blocks[from].exit.targets() {
                if place[to] <= place[from] || flow.blocks[to].is_leaf() {
                    continue;
                }
                is_follower[to] |= dominator[to].is_some();
                // The later of two blocks cannot dominate the other, so it climbs until they meet.
                let (mut a, mut b) = (from, dominator[to].unwrap_or(from));
                while a != b {
                    let later = if place[a] > place[b] { &mut a } else { &mut b };
                    *later = dominator[*later].unwrap_or(ENTRY);
                }
                dominator[to] = Some(a);
            }
        }
        let mut followers: IdVec<BlockId, Vec<BlockId>> = IdVec::filled(count, Vec::new());
        for (id, above) in order.iter().filter_map(|&id| Some((id, dominator[id]?))) {
            // What comes after a loop is written after it, so that loops in a row do not nest.
            is_follower[id] |= loops.get(&above).is_some_and(|members| !members.contains(&id));
            followers[above].extend(is_follower[id].then_some(id));
        }
        Self { flow, loops, place, is_follower, followers, around: Vec::new() }
    }

    /// Writes `block` and all that it dominates. Control that reaches the end goes on at `next`.
    fn subtree(&mut self, block: BlockId, next: Option<BlockId>, out: &mut Vec<Statement>) {
        let followers = std::mem::take(&mut self.followers[block]);
        let Some(members) = self.loops.get(&block) else {
            out.push(Statement::Ops(block));
            return self
                .before(&followers, next, out, &mut |this, next, out| this.exit(block, next, out));
        };
        let (inside, after): (Vec<_>, Vec<_>) =
            followers.iter().partition(|it| members.contains(it));
        self.before(&after, next, out, &mut |this, next, out| {
            let mut body = vec![Statement::Ops(block)];
            this.around.push(Around::Loop { head: block, next });
            this.before(&inside, Some(block), &mut body, &mut |this, next, out| {
                this.exit(block, next, out)
            });
            this.around.pop();
            out.push(Statement::Loop(block, body));
        });
    }

    /// Writes what `first` does, and then the `followers` in turn.
    fn before(
        &mut self,
        followers: &[BlockId],
        next: Option<BlockId>,
        out: &mut Vec<Statement>,
        first: &mut Writer<'a, '_>,
    ) {
        let Some((&last, earlier)) = followers.split_last() else { return first(self, next, out) };
        let mut body = Vec::new();
        self.around.push(Around::Before { next: last, is_left_early: false });
        self.before(earlier, Some(last), &mut body, first);
        let is_left_early =
            matches!(self.around.pop(), Some(Around::Before { is_left_early: true, .. }));
        out.push(Statement::Before { next: last, is_left_early, body });
        self.subtree(last, next, out);
    }

    fn exit(&mut self, block: BlockId, next: Option<BlockId>, out: &mut Vec<Statement>) {
        match &self.flow.blocks[block].exit {
            Exit::Jump(to) => self.jump(block, *to, next, out),
            Exit::Switch(_, arms) => {
                let mut bodies = Vec::new();
                for arm in arms {
                    let mut body = Vec::new();
                    self.jump(block, arm.to, next, &mut body);
                    bodies.push(body);
                }
                out.push(Statement::Switch(block, bodies));
            }
            _ => out.push(Statement::Leave(block)),
        }
    }

    fn jump(
        &mut self,
        from: BlockId,
        to: BlockId,
        next: Option<BlockId>,
        out: &mut Vec<Statement>,
    ) {
        if self.flow.blocks[to].is_leaf() {
            out.push(Statement::Leave(to));
        } else if next == Some(to) {
            // Control gets there by itself.
        } else if self.place[to] <= self.place[from] {
            out.push(Statement::Continue(to));
        } else if !self.is_follower[to] {
            self.subtree(to, next, out);
        } else {
            let leave = self.around.iter_mut().rev().find_map(|around| match around {
                Around::Loop { head, next } if *next == Some(to) => Some(Statement::Break(*head)),
                Around::Before { next, is_left_early } if *next == to => {
                    *is_left_early = true;
                    Some(Statement::Skip(to))
                }
                _ => None,
            });
            out.push(leave.expect("a follower comes after every jump to it"));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, assert_keeps_traces, print};
    use crate::testing::{Example, assert_text};

    #[test]
    fn the_statements_do_what_the_blocks_did() {
        assert_keeps_traces(&|routine| super::apply(&mut routine.parts[0]));
    }

    #[test]
    fn options_and_loops_in_a_row_do_not_nest() {
        let example = Example::new(
            r#"s = s "+" | t
               t = t "*" | "a" "b" | "a""#,
        );
        assert_text(
            print(&example, Builds::Nothing).0,
            r#"s:
               call t
               loop
                 byte
                   [+] => take "+"
                   _ => return
               t:
               take "a"
               byte
                 [b] => take "b"
                 _ =>
               loop
                 byte
                   [*] => take "*"
                   _ => return"#,
        );
    }
}
