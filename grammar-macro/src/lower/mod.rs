//! From the syntax tree to plain productions, each with the way to build its value.
//!
//! Takes a module, even one with errors: a placeholder stands for what is wrong. Gives a [`Lowered`] in
//! which every template is instantiated, and every group, option, repetition and test is a *helper*
//! rule. Each production has a [`Reduction`], and a rank if it has a say in the choice among trees.
//!
//! ```text
//! call = ID "(" ID? ")";      =>      call -> ID "(" ID? ")"
//!                                     ID?  -> ID | ε
//! ```
//!
//! | File | Job |
//! |---|---|
//! | `lowered` | the result |
//! | `symbols` | says which terminal or rule a name or a literal is |
//! | `rules` | walks the rules, and makes their productions |
//! | `predicates`, `layout`, `spacing` | passes that need all the rules |
//! | `repetitions` | turns some loops into right recursion, for the choice among trees |
//! | `actions`, `types`, `nodes` | the parts of a reduction |

mod actions;
mod layout;
mod lowered;
mod nodes;
mod predicates;
mod repetitions;
mod rules;
mod spacing;
mod symbols;
#[cfg(test)]
mod tests;
mod types;

use grammar_core::RuleId;

pub use self::actions::PLAIN_MACROS;
pub use self::layout::Layout;
use self::lowered::StandIn;
pub use self::lowered::{
    ActionCode, Bound, HelperRole, Lowered, Matching, Reduction, TerminalSource, Test,
};
pub use self::nodes::Nodes;
pub use self::repetitions::keep_lengths;
use self::symbols::Symbols;
pub use self::types::Ty;
use crate::report::Report;
use crate::syntax::{Mode, Module, spelling};

/// The most productions that a grammar may have, and the most rules and tokens, which trees store
/// in 16 bits.
const MOST_PRODUCTIONS: usize = 100_000;
const MOST_NAMES: usize = 30_000;

pub fn lower<'a>(module: &'a Module, report: &mut Report) -> Lowered<'a> {
    let mut grammar = Lowered::new(module);
    let mut symbols = Symbols::new(&mut grammar);
    let pending = rules::lower(&mut grammar, &mut symbols, report);
    predicates::resolve(&mut grammar, &pending.tested_rules, report);
    symbols.enter_unused_tokens(&mut grammar);
    symbols.mark_soft(&mut grammar, report);
    layout::lower(&mut grammar, &mut symbols, report);
    spacing::add_twins(&mut grammar, &symbols);
    declare_text_leaves(&mut grammar);
    declare_stand_ins(&mut grammar, pending.stand_ins);
    check_size(&grammar, report);
    grammar
}

/// In a tree, a `#[text]` rule's match is a token that has the rule's name.
fn declare_text_leaves(grammar: &mut Lowered) {
    let module = grammar.module;
    for (index, rule) in module.rules.iter().enumerate() {
        if rule.options.text.is_some() && module.options.mode != Mode::Values {
            let id =
                grammar.add_terminal(&spelling(&rule.name), TerminalSource::Nothing, Ty::text());
            grammar.text_leaves.insert(index, id);
        }
    }
}

/// These terminals come after all others, whose numbers they leave alone.
fn declare_stand_ins<'a>(grammar: &mut Lowered<'a>, rules: Vec<(RuleId, Reduction<'a>)>) {
    for (rule, reduction) in rules {
        let declaration = grammar.declaration(rule);
        let name =
            declaration.options.display.clone().unwrap_or_else(|| spelling(&declaration.name));
        let terminal = grammar.add_terminal(&name, TerminalSource::Nothing, Ty::unit());
        grammar.stand_ins.push(StandIn { rule, terminal, reduction });
    }
}

fn check_size(grammar: &Lowered, report: &mut Report) {
    let Lowered { module, spec, rules, reductions, .. } = grammar;
    debug_assert_eq!(rules.len(), spec.rules.len());
    debug_assert_eq!(reductions.len(), spec.productions.len());
    let names = grammar.nodes.kinds.len().max(grammar.terminals.len() + module.tokens.len());
    if spec.productions.len() > MOST_PRODUCTIONS || names > MOST_NAMES {
        let limits =
            format!("{MOST_PRODUCTIONS} alternatives, {MOST_NAMES} rules and {MOST_NAMES} tokens");
        report.error(
            module.name.span(),
            format!("this grammar is too large: the limits are {limits}"),
        );
    }
}
