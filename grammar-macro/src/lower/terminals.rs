//! Tokens and literals.

use grammar_core::Symbol;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use syn::LitStr;

use super::{Lowering, Terminal, TerminalSource, Ty};
use crate::syntax::TokenName;

impl<'a> Lowering<'a, '_> {
    pub(super) fn declare_tokens(&mut self) {
        for token in &self.grammar.module.tokens {
            if let Some(name) = &token.name {
                let ty = token.ty.as_ref().map_or_else(Ty::text, Ty::new);
                let symbol =
                    self.add_terminal(&name.spelling(), TerminalSource::Declared(token), ty);
                self.symbols.get_or_insert_with(self.key(name), |_| symbol);
            }
        }
    }

    fn key(&self, name: &TokenName) -> String {
        match name {
            TokenName::Literal(literal) if self.grammar.module.options.ignore_case => {
                format!("{:?}", literal.value().chars().map(fold).collect::<String>())
            }
            _ => name.spelling(),
        }
    }

    fn add_terminal(&mut self, name: &str, source: TerminalSource<'a>, ty: Ty) -> Symbol {
        self.grammar.terminals.push(Terminal { source, ty, soft: false });
        Symbol::Terminal(self.grammar.spec.add_terminal(name))
    }

    pub(super) fn literal(&mut self, literal: &LitStr) -> Symbol {
        let name = TokenName::Literal(literal.clone());
        let key = self.key(&name);
        if let Some(&symbol) = self.symbols.get(&key) {
            return symbol;
        }
        let mut source = TerminalSource::Nothing;
        if literal.value().is_empty() {
            self.report.error(
                literal.span(),
                "a token cannot match the empty string; for that, write `()`",
            );
        } else if self.grammar.module.external.is_none() {
            source = TerminalSource::Literal(literal.value(), literal.span());
        } else if !self.grammar.module.unreadable.contains(&name.spelling()) {
            let message = format!(
                "with your own lexer, a literal needs a pattern: `token {} = ...;`",
                name.spelling()
            );
            self.report.error(literal.span(), message);
        }
        let symbol = self.add_terminal(&name.spelling(), source, Ty::text());
        self.symbols.insert(key, symbol);
        symbol
    }

    /// Takes the place of something already reported, so that no other error follows from it.
    pub(super) fn stand_in(&mut self) -> Symbol {
        self.add_terminal("?", TerminalSource::Nothing, Ty::text())
    }

    pub(super) fn mark_soft(&mut self) {
        let module = self.grammar.module;
        for name in &module.soft {
            match (name, self.symbols.get(&self.key(name))) {
                (TokenName::Named(_), _) if module.external.is_none() => {
                    self.report.error(name.span(), "only a literal can be soft: `soft \"match\";`");
                }
                (_, Some(&Symbol::Terminal(terminal))) => {
                    self.grammar.terminals[terminal].soft = true;
                }
                _ if module.options.allow_unused || !module.unreadable.is_empty() => {}
                _ => self.report.warn(
                    name.span(),
                    "UnusedToken",
                    &format!("no rule uses {}", name.spelling()),
                ),
            }
        }
    }
}

/// One character for all those that differ from `c` only in case, such as `Σ`, `σ` and `ς`.
fn fold(c: char) -> char {
    let mut cases = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
    cases.case_fold_simple();
    cases.ranges()[0].start()
}
