//! Handing a condition on the ends of a match to the symbols that stand there.
//!
//! Which symbol that is can depend on the input. To limit the last operand of `"-" e suffix?`, the
//! alternative is split in two: with the suffix, and with it empty and the limit on `e`.

use super::operators::Shapes;
use grammar_core::RuleId;
use grammar_core::sorted::CollectVec;

/// What may stand at one end of a match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum AtEnd {
    Anything,
    NoOperand,
    /// An operand, which is this variant.
    Operand(RuleId),
    /// Anything, but an operand is this variant.
    IfOperand(RuleId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fill {
    Any,
    Empty,
    NonEmpty,
}

/// Conditions on a symbol, or on a sequence of them, within an alternative of `operators`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Limits {
    pub operators: RuleId,
    /// The first and the last.
    pub ends: [AtEnd; 2],
    pub fill: Fill,
    /// Only the helper's alternatives of this level.
    pub level: Option<usize>,
}

/// The ways for symbols of these shapes to meet `limits` together, as limits for each. No two ways
/// share a derivation.
pub(super) fn distribute(shapes: &[Shapes], limits: Limits) -> Vec<Vec<Limits>> {
    let free = Limits { ends: [AtEnd::Anything; 2], fill: Fill::Any, ..limits };
    let mut cases = fill_cases(shapes, free, limits.fill);
    for (side, end) in limits.ends.into_iter().enumerate() {
        cases = cases.into_iter().flat_map(|case| end_cases(shapes, case, side, end)).collect_vec();
    }
    let can_meet = |(limits, shapes): (&Limits, &Shapes)| {
        limits.fill != Fill::NonEmpty || shapes.can_be_non_empty()
    };
    cases.retain(|case| case.iter().zip(shapes).all(can_meet));
    cases
}

/// Limits for each symbol, such that the whole is as empty as `fill` says.
fn fill_cases(shapes: &[Shapes], free: Limits, fill: Fill) -> Vec<Vec<Limits>> {
    let all = |fill| vec![Limits { fill, ..free }; shapes.len()];
    let can_be_empty = shapes.iter().all(|shapes| shapes.empty);
    match fill {
        Fill::Empty if can_be_empty => vec![all(Fill::Empty)],
        Fill::Empty => Vec::new(),
        Fill::NonEmpty if can_be_empty => (0..shapes.len())
            .map(|index| {
                let mut case = all(Fill::Any);
                case[..index].iter_mut().for_each(|limits| limits.fill = Fill::Empty);
                case[index].fill = Fill::NonEmpty;
                case
            })
            .collect_vec(),
        Fill::NonEmpty | Fill::Any => vec![all(Fill::Any)],
    }
}

/// Hands `end` to the symbol that stands at that side, splitting where that depends on which
/// symbols are empty.
fn end_cases(
    shapes: &[Shapes],
    mut case: Vec<Limits>,
    side: usize,
    end: AtEnd,
) -> Vec<Vec<Limits>> {
    let unlimited = |limits: &Limits| end == AtEnd::IfOperand(limits.operators);
    if end == AtEnd::Anything || case.first().is_some_and(unlimited) {
        return vec![case];
    }
    let mut inwards: Vec<usize> =
        (0..case.len()).filter(|&i| case[i].fill != Fill::Empty).collect_vec();
    if side == 1 {
        inwards.reverse();
    }
    let solid = inwards.iter().position(|&i| !shapes[i].empty || case[i].fill == Fill::NonEmpty);
    inwards.truncate(solid.map_or(usize::MAX, |index| index + 1));
    let has_operand = |&i: &usize| match side {
        0 => shapes[i].can_start_with_operand(),
        _ => shapes[i].can_end_with_operand(),
    };
    let is_required = matches!(end, AtEnd::Operand(_));
    let Some(innermost) = inwards.iter().rposition(has_operand) else {
        return if is_required { Vec::new() } else { vec![case] };
    };
    let mut cases = Vec::new();
    for index in &inwards[..innermost] {
        let mut filled = case.clone();
        filled[*index].fill = Fill::NonEmpty;
        if has_operand(index) {
            filled[*index].ends[side] = end;
        }
        if has_operand(index) || !is_required {
            cases.push(filled);
        }
        case[*index].fill = Fill::Empty;
    }
    case[inwards[innermost]].ends[side] = end;
    cases.push(case);
    cases
}
