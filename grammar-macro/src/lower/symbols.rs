//! What each name and literal of a module stands for.
//!
//! A token that a raw rule uses is there a terminal of its own, with the same name: its *tight* twin.

use grammar_core::sorted::Map;
use grammar_core::{RuleId, Symbol, TerminalId};
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use syn::LitStr;

use super::{Lowered, Matching, TerminalSource, Ty};
use crate::report::Report;
use crate::syntax::{LayoutDecl, SoftDecl, TokenName};

pub(super) struct Symbols {
    /// Tokens, literals and rules, by their spelling. Of two definitions, the first is kept.
    by_key: Map<String, Symbol>,
    /// The tight twin of each token that a raw rule uses.
    pub tight: Map<TerminalId, TerminalId>,
    ignore_case: bool,
}

impl Symbols {
    /// Declares the module's tokens, which get the first numbers, and then those of its layout.
    pub fn new(grammar: &mut Lowered) -> Self {
        let module = grammar.module;
        let mut symbols =
            Self { by_key: Map::new(), tight: Map::new(), ignore_case: module.options.ignore_case };
        let declared = module.tokens.iter().filter_map(|token| {
            let ty = token.ty.as_ref().map_or_else(Ty::text, Ty::new);
            Some((token.name.as_ref()?, TerminalSource::Declared(token), ty))
        });
        let supplied = module.layout.iter().flat_map(LayoutDecl::declared);
        for (name, source, ty) in
            declared.chain(supplied.map(|name| (name, TerminalSource::Nothing, Ty::text())))
        {
            let id = grammar.add_terminal(&name.spelling(), source, ty);
            symbols.by_key.get_or_insert_with(symbols.key(name), |_| Symbol::Terminal(id));
        }
        symbols
    }

    fn key(&self, name: &TokenName) -> String {
        match name {
            TokenName::Literal(literal) if self.ignore_case => {
                format!("{:?}", literal.value().chars().map(fold).collect::<String>())
            }
            _ => name.spelling(),
        }
    }

    pub fn get(&self, name: &TokenName) -> Option<Symbol> {
        self.by_key.get(&self.key(name)).copied()
    }

    /// The token or rule with this name.
    pub fn named(&self, word: &String) -> Option<Symbol> {
        self.by_key.get(word).copied()
    }

    pub fn add_rule(&mut self, name: String, rule: RuleId) {
        self.by_key.insert(name, Symbol::Rule(rule));
    }

    /// A literal is declared by its first use.
    pub fn literal(
        &mut self,
        grammar: &mut Lowered,
        literal: &LitStr,
        report: &mut Report,
    ) -> TerminalId {
        let name = TokenName::Literal(literal.clone());
        let key = self.key(&name);
        if let Some(&Symbol::Terminal(token)) = self.by_key.get(&key) {
            return token;
        }
        let mut source = TerminalSource::Nothing;
        if literal.value().is_empty() {
            report.error(
                literal.span(),
                "a token cannot match the empty string; for that, write `()`",
            );
        } else if grammar.module.external.is_none() {
            source = TerminalSource::Literal(literal.value(), literal.span());
        } else if !grammar.module.unreadable.contains(&name.spelling()) {
            let message = format!(
                "with your own lexer, a literal needs a pattern: `token {} = ...;`",
                name.spelling()
            );
            report.error(literal.span(), message);
        }
        let token = grammar.add_terminal(&name.spelling(), source, Ty::text());
        self.by_key.insert(key, Symbol::Terminal(token));
        token
    }

    /// The terminal that stands for `token` in a rule that `is_raw`, or in an ordinary one.
    pub fn use_token(
        &mut self,
        grammar: &mut Lowered,
        token: TerminalId,
        is_raw: bool,
    ) -> TerminalId {
        if !is_raw {
            grammar.terminals[token].matching = Matching::Contest;
            return token;
        }
        let known = self.tight.get(&token).copied();
        let tight = known.unwrap_or_else(|| grammar.add_twin(token, Matching::Tight));
        self.tight.insert(token, tight);
        tight
    }

    /// A token that no rule uses still takes part in the contest, unless its module is raw.
    pub fn enter_unused_tokens(&self, grammar: &mut Lowered) {
        let module = grammar.module;
        let declared = module.tokens.iter().filter(|token| token.name.is_some());
        for (id, token) in (1..).map(TerminalId::new).zip(declared) {
            if token.options.raw.or(module.options.raw).is_none() && !self.tight.contains_key(&id) {
                grammar.terminals[id].matching = Matching::Contest;
            }
        }
    }

    pub fn mark_soft(&self, grammar: &mut Lowered, report: &mut Report) {
        let module = grammar.module;
        // After an error of syntax, the name may be defined in the text that could not be read.
        let is_whole = module.unreadable.is_empty();
        for SoftDecl { name, allow_unused } in &module.soft {
            let (word, is_named) = (name.spelling(), matches!(name, TokenName::Named(_)));
            let warning = match self.get(name) {
                Some(Symbol::Terminal(id))
                    if grammar.terminals[id].matching == Matching::Contest =>
                {
                    grammar.terminals[id].soft = true;
                    continue;
                }
                Some(Symbol::Terminal(_)) => format!(
                    "`soft` does nothing here: only raw rules use {word}, and a raw token never stands in another's way"
                ),
                _ if !is_whole => continue,
                found if is_named && module.external.is_none() => {
                    let what = match (found, module.skip_index(&word)) {
                        (Some(_), _) => "a rule",
                        (None, Some(_)) => "a skip",
                        (None, None) => "not defined",
                    };
                    report.error(
                        name.span(),
                        format!("`{word}` is {what}; only a token or a literal can be soft"),
                    );
                    continue;
                }
                _ => format!("no rule uses {word}"),
            };
            if !allow_unused && !module.options.allow_unused {
                report.warn(name.span(), "UnusedToken", &warning);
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
