//! The machine that tells which rules could start at a syntax error, for messages that name them.
//!
//! The parser's own machine cannot, since it has rules written in place and merged. This one has the
//! same language, and a function for each rule. A rule with a name gets a token that no input has:
//!
//! ```text
//! e = ID | "-" e      =>      e = &INPUT ID | &INPUT "-" e | an_expression
//! ```
//!
//! `&INPUT` holds while real input is read. It fails when the engine asks which tokens could come
//! next, so the answer has `an_expression` in place of the tokens that could only start `e`. If `e`
//! can be empty, it also gets the alternative `!INPUT`, so that what follows it is not lost.

use crate::MOST_SYMBOLS;
use crate::machine::Machine;
use crate::machine::build::{Style, build};
use crate::machine::next::NextTokens;
use crate::rewrite::precedence::{self, Encoding, Levels};
use crate::rewrite::spacing;
use crate::spec::{Note, Spec, TestId};
use grammar_core::analysis::Shortest;
use grammar_core::passes::Budget;
use grammar_core::{RuleId, Symbol, TerminalId};

/// `name` gives a rule's token, which may be numbered past the grammar's own. `input` is the test
/// `&INPUT`, and `no_input` its opposite. `None` if the machine would be too large.
pub fn naming(
    spec: &Spec,
    name: &dyn Fn(RuleId) -> Option<TerminalId>,
    [input, no_input]: [TestId; 2],
) -> Option<Machine> {
    let budget = &mut Budget(MOST_SYMBOLS);
    // Default levels take no sentence away, and spare the engine the trees that they rule out.
    let marked = precedence::apply(spec, Encoding::Exact, Levels::ALL, budget).ok()?;
    let mut marked = spacing::apply(spec, marked, budget).ok()?;
    let shortest = Shortest::new(&marked.grammar);
    let [input, no_input] = [input, no_input].map(|test| marked.note(Note::Test(test)));
    for rule in marked.grammar.rules() {
        let Some(token) = name(marked.origin[rule]) else { continue };
        while marked.grammar.terminals().len() <= token.index() {
            marked.grammar.add_terminal("");
        }
        let alternatives = &mut marked.grammar[rule].alternatives;
        alternatives.iter_mut().for_each(|symbols| symbols.insert(0, input));
        alternatives.push(vec![Symbol::Terminal(token)]);
        alternatives.extend(shortest.is_nullable(rule).then(|| vec![no_input]));
    }
    let mut machine = build(spec, &marked, Style::Literal).ok()?;
    machine.functions.ids().for_each(|id| machine.functions[id].is_greedy = false);
    NextTokens::new(&mut machine, marked.grammar.terminals().collect());
    Some(machine)
}
