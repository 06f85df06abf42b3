//! Stand-ins: what recovery may put in place of a whole rule, in a grammar with typed values.
//!
//! A rule with an `#[error]` alternative, or of type `()`, gets a terminal that no text matches, and
//! the production `rule = terminal`. Those productions join the grammar only once the plain parser
//! is planned, so that it pays nothing for them.

use grammar_core::{RuleId, Symbol, TerminalId};
use leftward_planner::Production;

use super::{Lowered, Lowering, Reduction, RuleScope, TerminalSource, Ty};
use crate::syntax::{Mode, spelling};

pub struct StandIn<'a> {
    pub rule: RuleId,
    pub terminal: TerminalId,
    reduction: Reduction<'a>,
}

impl Lowering<'_, '_> {
    pub(super) fn lower_stand_in(&mut self, scope: &RuleScope) {
        let module = self.grammar.module;
        let rule = &module.rules[scope.declaration];
        if module.options.recover.is_none() || module.options.mode != Mode::Values {
            return;
        }
        let reduction = match &rule.error_alternative {
            Some(alternative) => self.alternative(scope, alternative).1,
            None if self.grammar.rules[scope.rule].ty.is_unit() => Reduction::Nothing,
            None => return,
        };
        self.stand_in_rules.push((scope.rule, reduction));
    }

    /// These terminals come after all others, whose numbers they leave alone.
    pub(super) fn declare_stand_ins(&mut self) {
        for (rule, reduction) in std::mem::take(&mut self.stand_in_rules) {
            let declaration = self.grammar.declaration(rule);
            let name =
                declaration.options.display.clone().unwrap_or_else(|| spelling(&declaration.name));
            let terminal = self.add_terminal(&name, TerminalSource::Nothing, Ty::unit());
            self.grammar.stand_ins.push(StandIn { rule, terminal, reduction });
        }
    }
}

impl Lowered<'_> {
    /// Adds the stand-ins' productions, which rank after all others.
    pub fn admit_stand_ins(&mut self) {
        for StandIn { rule, terminal, reduction } in &self.stand_ins {
            let (symbols, rank) =
                (vec![Symbol::Terminal(*terminal)], Some(self.spec.productions.len() as u32));
            self.spec.add_production(Production {
                rule: *rule,
                symbols,
                level: 0,
                rank,
                test: None,
            });
            self.reductions.push(reduction.clone());
        }
    }
}
