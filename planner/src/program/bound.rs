//! Cutting a long routine into parts, since the compiler's time grows faster than a function's size.
//!
//! A *step* is an operation, an exit or an arm. Afterwards the blocks of a part have at most
//! `function_steps` steps, unless one switch alone has more. A jump to another part becomes a
//! *crossing*: it saves its point with the live variables, and returns to a loop that calls that part.
//! So the stack does not grow, and each jump adds at most one short block.
//!
//! A group or a peeled copy is left whole, since `calls` has kept it small.

use grammar_core::ids::IdVec;

use super::flow::{Arm, Block, BlockId, Carrier, ENTRY, Exit, Flow, Op, Subject};
use super::routines::Routine;

pub(super) fn apply(routine: &mut Routine, most_steps: usize) {
    let flow = &routine.parts[0];
    let steps = |block: &Block| block.ops.len() + block.exit.targets().count().max(1);
    let total: usize = flow.order().iter().map(|&id| steps(&flow.blocks[id])).sum();
    let is_group = !routine.pending.is_empty() || routine.entries.len() > 1;
    if total <= most_steps || is_group || routine.is_peeled {
        return;
    }

    // In reverse postorder the blocks of one alternative lie together, so few jumps cross.
    let whole = routine.parts.remove(0);
    let mut home: IdVec<BlockId, (usize, BlockId)> = IdVec::filled(whole.blocks.len(), (0, ENTRY));
    let (mut order, mut room) = (whole.order(), 0);
    order.retain(|&id| id == ENTRY || !whole.blocks[id].is_leaf());
    for &id in &order {
        let block = &whole.blocks[id];
        if steps(block) > room {
            routine.parts.push(Flow::new());
            room = most_steps;
        }
        room = room.saturating_sub(steps(block));
        let part = routine.parts.len() - 1;
        home[id] = (part, routine.parts[part].blocks.push(block.clone()));
    }

    let mut points: IdVec<BlockId, Option<usize>> = IdVec::filled(whole.blocks.len(), None);
    let mut ways_in = vec![Vec::new(); routine.parts.len()];
    let mut point = |id: BlockId| {
        *points[id].get_or_insert_with(|| {
            routine.crossings.push(whole.blocks[id].live.clone());
            let point = routine.crossings.len() - 1;
            ways_in[home[id].0].push(Arm::at_point(&routine.crossings, point, home[id].1));
            point
        })
    };
    point(ENTRY);
    for id in order {
        let (part, mut exit) = (home[id].0, whole.blocks[id].exit.clone());
        let flow = &mut routine.parts[part];
        exit.redirect(&mut |to| match &whole.blocks[to] {
            block if block.is_leaf() => flow.blocks.push(block.clone()),
            _ if home[to].0 == part => home[to].1,
            block => {
                let save = Op::Save(Carrier::Crossing, point(to));
                flow.add(&block.live, vec![save], Exit::Cross(home[to].0))
            }
        });
        flow.blocks[home[id].1].exit = exit;
    }
    for (flow, arms) in routine.parts.iter_mut().zip(ways_in) {
        let stop = flow.leaf(Exit::Stop);
        flow.blocks[ENTRY].exit = Exit::switch(Subject::Point(Carrier::Crossing), arms, stop);
    }
    routine.is_inlined = false;
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, assert_keeps_traces, print, with_program};
    use crate::program::{Flow, Program, nest};
    use crate::testing::{Example, assert_text};

    #[test]
    fn the_parts_do_what_the_whole_did() {
        for most in [1, 5, 12] {
            assert_keeps_traces(&|routine| {
                super::apply(routine, most);
                routine.parts.iter_mut().for_each(nest::apply);
            });
        }
    }

    #[test]
    fn a_crossing_carries_the_live_values() {
        let mut example = Example::new(r#"s = N "+" N"#);
        example.spec.limits.function_steps = 5;
        assert_text(
            print(&example, Builds::Values).0,
            r#"s:
               point
                 0 => v0 = take N; take "+"; save 1; cross to 1
                 _ => stop
               s:
               point
                 1 v0 => v2 = take N; v0 = {s.1}(v0 v2); return v0
                 _ => stop"#,
        );
    }

    #[test]
    fn no_part_grows_with_the_grammar() {
        let longest = |count: usize| {
            let alternative = |it| format!(r#""a{it}" N "b{it}" ID "c{it}" N"#);
            let alternatives = Vec::from_iter((0..count).map(alternative));
            let mut example = Example::new(&format!("s = {}", alternatives.join(" | ")));
            example.spec.limits.function_steps = 100;
            with_program(&example, Builds::Values, &|program: &Program, _| {
                let ops = |flow: &Flow| {
                    flow.order().iter().map(|&it| flow.blocks[it].ops.len()).sum::<usize>()
                };
                // The first part has the switch on the first token.
                program.routines[0].parts[2..].iter().map(ops).max().unwrap()
            })
        };
        assert!(longest(20).max(longest(200)) <= 100);
    }
}
