//! Tokens and literals.

use grammar_core::{Symbol, TerminalId};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use syn::LitStr;

use super::{Lowering, Matching, RuleScope, Terminal, TerminalSource, Ty};
use crate::syntax::{Mode, SoftDecl, TokenName, spelling};

impl<'a> Lowering<'a, '_> {
    pub(super) fn declare_tokens(&mut self) {
        for token in &self.grammar.module.tokens {
            if let Some(name) = &token.name {
                let ty = token.ty.as_ref().map_or_else(Ty::text, Ty::new);
                let id = self.add_terminal(&name.spelling(), TerminalSource::Declared(token), ty);
                self.symbols.get_or_insert_with(self.key(name), |_| Symbol::Terminal(id));
            }
        }
    }

    pub(super) fn key(&self, name: &TokenName) -> String {
        match name {
            TokenName::Literal(literal) if self.grammar.module.options.ignore_case => {
                format!("{:?}", literal.value().chars().map(fold).collect::<String>())
            }
            _ => name.spelling(),
        }
    }

    pub(super) fn add_terminal(
        &mut self,
        name: &str,
        source: TerminalSource<'a>,
        ty: Ty,
    ) -> TerminalId {
        self.grammar.terminals.push(Terminal {
            source,
            ty,
            soft: false,
            matching: Matching::Never,
        });
        self.grammar.spec.add_terminal(name)
    }

    pub(super) fn literal(&mut self, scope: &RuleScope, literal: &LitStr) -> Symbol {
        let token = self.literal_token(literal);
        Symbol::Terminal(self.use_token(scope, token))
    }

    pub(super) fn literal_token(&mut self, literal: &LitStr) -> TerminalId {
        let name = TokenName::Literal(literal.clone());
        let key = self.key(&name);
        if let Some(&Symbol::Terminal(token)) = self.symbols.get(&key) {
            return token;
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
        let token = self.add_terminal(&name.spelling(), source, Ty::text());
        self.symbols.insert(key, Symbol::Terminal(token));
        token
    }

    /// Takes the place of something already reported, so that no other error follows from it.
    pub(super) fn placeholder(&mut self) -> Symbol {
        Symbol::Terminal(self.add_terminal("?", TerminalSource::Nothing, Ty::text()))
    }

    /// In a tree, a `#[text]` rule's match is a token that has the rule's name.
    pub(super) fn declare_text_leaves(&mut self) {
        let module = self.grammar.module;
        for (index, rule) in module.rules.iter().enumerate() {
            if rule.options.text.is_some() && module.options.mode != Mode::Values {
                let id =
                    self.add_terminal(&spelling(&rule.name), TerminalSource::Nothing, Ty::text());
                self.grammar.text_leaves.insert(index, id);
            }
        }
    }

    pub(super) fn mark_soft(&mut self) {
        let module = self.grammar.module;
        for SoftDecl { name, allow_unused } in &module.soft {
            let allow_unused = *allow_unused || module.options.allow_unused;
            match self.symbols.get(&self.key(name)) {
                Some(&Symbol::Terminal(terminal)) if self.grammar.terminals[terminal].matching == Matching::Contest => {
                    self.grammar.terminals[terminal].soft = true;
                }
                Some(&Symbol::Terminal(_)) if !allow_unused => self.report.warn(
                    name.span(),
                    "UnusedToken",
                    &format!("`soft` does nothing here: only raw rules use {}, and a raw token never stands in another's way", name.spelling()),
                ),
                Some(&Symbol::Terminal(_)) => {}
                found if module.external.is_none() && matches!(name, TokenName::Named(_)) && module.unreadable.is_empty() => {
                    let what = if found.is_some() { "a rule" } else if module.skip_index(&name.spelling()).is_some() { "a skip" } else { "not defined" };
                    let message = format!("`{}` is {what}; only a token or a literal can be soft", name.spelling());
                    self.report.error(name.span(), message);
                }
                _ if allow_unused || !module.unreadable.is_empty() => {}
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
