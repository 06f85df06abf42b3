//! The expression for a production's value. The parser's own code and the table-driven parser share it.

use grammar_core::ProductionId;
use grammar_core::sorted::CollectVec;

use super::{Context, actions};
use crate::lower::{Bound, Reduction};

/// `child` gives the value at a position; the other two are the span and the text of the match. The
/// value of an action that can fail is a `Result`. `None` if the production has no value.
pub fn of(
    cx: &Context,
    production: ProductionId,
    child: &mut dyn FnMut(usize) -> String,
    [span, text]: &[String; 2],
) -> Option<String> {
    let names = &cx.names;
    let function = format!("{}{}", names.actions[production], names.turbofish);
    let value = match cx.grammar.reductions[production] {
        Reduction::Nothing | Reduction::Node(_) => return None,
        Reduction::Action(ref action) => {
            let inputs = action.bindings.iter().map(|&(_, bound)| match bound {
                Bound::Child(index) => child(index),
                Bound::Unit => "()".to_owned(),
                Bound::Span => span.clone(),
            });
            return Some(format!(
                "{function}({}{})",
                names.arguments,
                inputs.collect_vec().join(", ")
            ));
        }
        Reduction::Forward(index, _) => child(index),
        Reduction::Tuple(ref indices, _) => {
            format!("({})", indices.iter().map(|&index| child(index)).collect_vec().join(", "))
        }
        Reduction::Text(_) => text.clone(),
        Reduction::Present => format!("__rt::Some({})", child(0)),
        Reduction::Absent => "__rt::None".to_owned(),
        Reduction::NewList if cx.grammar.spec.arity(production) == 0 => {
            "__rt::Vec::new()".to_owned()
        }
        Reduction::NewList => format!("__rt::list({})", child(0)),
        Reduction::Push { list, item } => format!("__rt::pushed({}, {})", child(list), child(item)),
        Reduction::Reverse => format!("__rt::reversed({})", child(0)),
    };
    let is_converted = actions::conversion(cx.grammar, production).is_some();
    Some(if is_converted { format!("{function}({value})") } else { value })
}
