//! The `layout` block, with its names looked up.

use grammar_core::sorted::CollectVec;
use grammar_core::{Symbol, TerminalId, TerminalSet};
use proc_macro2::{Ident, Span};

use super::symbols::Symbols;
use super::{Lowered, Matching};
use crate::report::Report;
use crate::syntax::{LayoutDecl, TokenName, spelling};

#[derive(Default)]
pub struct Layout {
    /// Indices among the module's skips.
    pub breaks: Vec<usize>,
    pub newline: Option<TerminalId>,
    /// The tokens that the newline may follow; `None` for all.
    pub after: Option<TerminalSet>,
    pub indent: Option<[TerminalId; 2]>,
    pub brackets: Vec<Bracket>,
}

/// One side of a pair of `nest`.
pub struct Bracket {
    pub terminal: TerminalId,
    pub opens: bool,
    pub span: Span,
}

impl Layout {
    /// Whether a line break after `terminal` supplies the newline.
    pub fn ends_line(&self, terminal: TerminalId) -> bool {
        self.newline.is_some() && self.after.as_ref().is_none_or(|after| after.contains(terminal))
    }

    pub fn supplies(&self, terminal: TerminalId) -> bool {
        self.newline.iter().chain(self.indent.iter().flatten()).any(|&own| own == terminal)
    }
}

/// Call this once the rules have declared their literals.
pub(super) fn lower(grammar: &mut Lowered, symbols: &mut Symbols, report: &mut Report) {
    if let Some(written) = &grammar.module.layout {
        grammar.layout = Some(Resolver { grammar, symbols, report }.layout(written));
    }
}

struct Resolver<'a, 'r> {
    grammar: &'r mut Lowered<'a>,
    symbols: &'r mut Symbols,
    report: &'r mut Report,
}

impl Resolver<'_, '_> {
    fn layout(&mut self, written: &LayoutDecl) -> Layout {
        let breaks = written.breaks.iter().filter_map(|name| self.line_break(name)).collect_vec();
        let mut supplied = |name| self.supplied_token(name);
        let newline = written.newline.as_ref().and_then(&mut supplied);
        let indent = written
            .indent
            .as_ref()
            .and_then(|[open, close]| Some([supplied(open)?, supplied(close)?]));
        let after = written.after.iter().filter_map(|name| self.token_of_text(name)).collect();
        let after = (!written.after.is_empty()).then_some(after);
        let mut brackets: Vec<Bracket> = Vec::new();
        for (name, opens) in written.nest.iter().flat_map(|pair| pair.iter().zip([true, false])) {
            let Some(terminal) = self.token_of_text(name) else { continue };
            if brackets.iter().any(|other| other.terminal == terminal && other.opens != opens) {
                let message = format!(
                    "{} cannot both open and close, since brackets are only counted; remove its pair from `nest`",
                    name.spelling()
                );
                self.report.error(name.span(), message);
            }
            brackets.push(Bracket { terminal, opens, span: name.span() });
        }
        Layout { breaks, newline, after, indent, brackets }
    }

    fn line_break(&mut self, name: &Ident) -> Option<usize> {
        let (module, word) = (self.grammar.module, spelling(name));
        let found = module.skip_index(&word);
        if found.is_none() && !module.unreadable.contains(&word) {
            let message = format!(
                "`{word}` is no skip, and only skipped text can end a line; declare `skip {word} = r\"\\r?\\n\";`"
            );
            self.report.error(name.span(), message);
        }
        found
    }

    fn supplied_token(&mut self, name: &TokenName) -> Option<TerminalId> {
        let known = match self.symbols.get(name) {
            Some(Symbol::Terminal(terminal)) => Some(terminal),
            _ => None,
        };
        if known.is_none_or(|id| self.grammar.terminals[id].matching == Matching::Never) {
            self.warn_of_unused(name, ", so a text in which the layout supplies it is refused");
        }
        match name {
            TokenName::Literal(literal) => {
                Some(self.symbols.literal(self.grammar, literal, self.report))
            }
            TokenName::Named(_) => known,
        }
    }

    /// A token that is read from the text. A literal that no rule uses is not one.
    fn token_of_text(&mut self, name: &TokenName) -> Option<TerminalId> {
        let (module, word) = (self.grammar.module, name.spelling());
        let is_supplied =
            module.layout.iter().flat_map(LayoutDecl::declared).any(|it| it.spelling() == word);
        let what = match (self.symbols.get(name), name) {
            _ if is_supplied => "supplied by the layout",
            (Some(Symbol::Terminal(terminal)), _) => return Some(terminal),
            (None, TokenName::Literal(_)) => {
                self.warn_of_unused(name, ", so it is no token");
                return None;
            }
            _ if module.unreadable.contains(&word) => return None,
            (Some(_), _) => "a rule",
            (None, _) => "no token",
        };
        let message = format!(
            "`{word}` is {what}; `after` and `nest` take the tokens and literals that the text holds"
        );
        self.report.error(name.span(), message);
        None
    }

    fn warn_of_unused(&mut self, name: &TokenName, effect: &str) {
        let module = self.grammar.module;
        let is_allowed =
            module.options.allow_unused || module.layout.iter().any(|it| it.allow_unused);
        if !is_allowed && module.unreadable.is_empty() {
            let message = format!("no rule uses {}{effect}", name.spelling());
            self.report.warn(name.span(), "UnusedToken", &message);
        }
    }
}
