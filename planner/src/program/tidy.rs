//! Making a flow shorter, with no change to what it does.
//!
//! Afterwards no block merely jumps, and no switch has a single way to go.
//! In a large parser, blocks that do the same are also *shared*, so that in a tree the hundred
//! alternatives of `keyword = "a" | "b" | ...` are one arm.

use std::collections::HashMap;

use grammar_core::ids::IdVec;
use grammar_core::sorted::CollectVec;

use super::flow::{Arm, Block, BlockId, Case, ENTRY, Exit, Flow, Op, Subject};

pub(super) fn apply(flow: &mut Flow, shares: bool) {
    shorten_jumps(flow);
    if shares {
        take_any(flow);
        share(flow);
    }
}

/// Sends each jump past the blocks that only jump on.
fn shorten_jumps(flow: &mut Flow) {
    // Going backwards, most targets are already final. The others close a loop, and need a second round.
    let order = flow.order();
    for &id in order.iter().rev().chain(order.iter().rev()) {
        let mut exit = std::mem::take(&mut flow.blocks[id].exit);
        exit.redirect(&mut |to| match &flow.blocks[to] {
            Block { ops, exit: Exit::Jump(further), .. } if ops.is_empty() => *further,
            _ => to,
        });
        flow.blocks[id].exit = simplified(exit);
    }
}

/// Joins the arms of a switch that do the same.
fn simplified(exit: Exit) -> Exit {
    let Exit::Switch(subject, mut arms) = exit else { return exit };
    // These do more than ask, so they stay even if all their arms go one way.
    let has_effect = matches!(subject, Subject::Call(_) | Subject::Point(_) | Subject::WideLetter);
    let (otherwise, mut joined) = (arms.pop().expect("it has a default").to, Vec::<Arm>::new());
    for arm in arms.into_iter().filter(|arm| has_effect || arm.to != otherwise) {
        let is_alike =
            |it: &&mut Arm| it.to == arm.to && it.binds.is_empty() && arm.binds.is_empty();
        match (joined.iter_mut().find(is_alike).map(|it| &mut it.case), &arm.case) {
            (Some(Case::Leads(known)), Case::Leads(more)) => known.add_all(*more),
            (Some(Case::Numbers(known)), Case::Numbers(more)) => {
                more.iter().for_each(|&it| known.insert(known.partition_point(|&n| n < it), it));
            }
            _ => joined.push(arm),
        }
    }
    if joined.is_empty() { Exit::Jump(otherwise) } else { Exit::switch(subject, joined, otherwise) }
}

/// Where a switch has just found the kind that is then taken, the taking need not name it.
fn take_any(flow: &mut Flow) {
    let order = flow.order();
    let arrivals = flow.arrivals(&order);
    for id in order {
        let Exit::Switch(Subject::Kind, arms) = flow.blocks[id].exit.clone() else { continue };
        for arm in arms.iter().filter(|arm| arrivals[arm.to] == 1) {
            let first = flow.blocks[arm.to].ops.iter_mut().find(|op| !matches!(op, Op::Open(_)));
            if let (Case::Numbers(kinds), Some(op)) = (&arm.case, first)
                && matches!(op, Op::Take { terminal, into: None, .. } if *kinds == [terminal.index()])
            {
                *op = Op::TakeAny;
            }
        }
    }
}

/// Keeps one of the blocks that are equal, working from the exits back.
fn share(flow: &mut Flow) {
    let mut kept: IdVec<BlockId, Option<BlockId>> = IdVec::filled(flow.blocks.len(), None);
    let (mut known, order) = (HashMap::new(), flow.order());
    for &id in order.iter().rev() {
        // A target that is not yet kept is the head of a loop. A block that jumps back there is not
        // shared with one that jumps in from outside, which could give the loop a second way in.
        let (block, mut jumps_back) = (&mut flow.blocks[id], false);
        block.exit.redirect(&mut |to| {
            jumps_back |= kept[to].is_none();
            kept[to].unwrap_or(to)
        });
        block.exit = simplified(std::mem::take(&mut block.exit));
        kept[id] = Some(*known.entry((block.clone(), jumps_back)).or_insert(id));
    }
    for id in order {
        flow.blocks[id].exit.redirect(&mut |to| kept[to].unwrap_or(to));
    }
}

/// Appends a block to the only one that leads to it.
pub(super) fn join_lines(flow: &mut Flow) {
    let order = flow.order();
    let arrivals = flow.arrivals(&order);
    for id in order {
        while let Exit::Jump(to) = flow.blocks[id].exit
            && arrivals[to] == 1
        {
            let Block { ops, exit, .. } = std::mem::take(&mut flow.blocks[to]);
            flow.blocks[id].ops.extend(ops);
            flow.blocks[id].exit = exit;
        }
    }
}

/// Looks up the next token's kind before each use of it, unless every path has done so since its last
/// token or call. Up a ladder of operators, each level then reuses the kind that the first looked up.
pub(super) fn look_up_kinds(flow: &mut Flow) {
    let moves_on = |op: &Op| matches!(op, Op::Take { .. } | Op::TakeAny | Op::Call(..));
    // Blocks start as knowing the kind, and each way in that does not know it takes that back.
    let mut knows: IdVec<BlockId, bool> = IdVec::filled(flow.blocks.len(), true);
    let (order, mut todo) = (flow.order(), vec![ENTRY]);
    for &id in &order {
        match &flow.blocks[id] {
            Block { exit: Exit::Switch(Subject::Kind, _), .. } => {}
            Block { exit: exit @ Exit::Switch(Subject::Call(_), _), .. } => {
                todo.extend(exit.targets())
            }
            Block { ops, exit, .. } if ops.iter().any(moves_on) => todo.extend(exit.targets()),
            _ => {}
        }
    }
    while let Some(id) = todo.pop() {
        let exit = &flow.blocks[id].exit;
        if std::mem::take(&mut knows[id]) && !matches!(exit, Exit::Switch(Subject::Kind, _)) {
            todo.extend(exit.targets());
        }
    }
    for id in order {
        let (block, mut is_known) = (&mut flow.blocks[id], knows[id]);
        for op in block.ops.drain(..).collect_vec() {
            block.ops.extend((op == Op::TakeAny && !is_known).then_some(Op::LookUpKind));
            is_known &= !moves_on(&op);
            block.ops.push(op);
        }
        if matches!(block.exit, Exit::Switch(Subject::Kind, _)) && !is_known {
            block.ops.push(Op::LookUpKind);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::program::testing::{Builds, assert_keeps_traces, print};
    use crate::testing::{Example, assert_text};

    #[test]
    fn a_tidy_flow_does_the_same() {
        for shares in [false, true] {
            assert_keeps_traces(&|routine| {
                super::apply(&mut routine.parts[0], shares);
                super::join_lines(&mut routine.parts[0]);
            });
        }
    }

    #[test]
    fn a_large_parser_shares_alternatives_and_looks_a_kind_up_once() {
        let mut example = Example::new(r#"e = e "+" ID | e "-" ID | "a" | "b" | "c" | ID"#);
        (example.spec.limits.small_parser, example.spec.limits.medium_parser) = (0, 0);
        assert_text(
            print(&example, Builds::Tree).0,
            r#"e:
               look
               kind
                 ID | "a" | "b" => s0 = here; take it
                 _ => s0 = here; take "c"
               node 0 s0
               loop
                 look
                 kind
                   "+" | "-" => take it; take ID; node 0 s0
                   _ => return"#,
        );
    }
}
