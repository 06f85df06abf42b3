//! One open file, and the answers about it.

use std::collections::BTreeSet;
use std::ops::Range;

use leftward::{Error, Node, OwnedTree};
use lsp_types::{
    CodeAction, CodeActionKind, CompletionItem, CompletionItemKind, CompletionTextEdit, Diagnostic,
    DiagnosticSeverity, DocumentSymbol, Position, SymbolKind, TextEdit, Uri, WorkspaceEdit,
};

use crate::grammar::script::view::{Binding, Call, File, Function};
use crate::grammar::script::{Rule, complete, recover};
use crate::positions::Lines;

pub struct Document {
    text: String,
    lines: Lines,
    /// There is one however broken the text is, unless that is nested too deeply.
    tree: Option<OwnedTree<Rule>>,
    errors: Vec<Error>,
}

impl Document {
    pub fn new(text: String) -> Self {
        let parse = recover::file(&text);
        let (tree, errors) = (parse.value.map(|tree| tree.into_owned()), parse.errors);
        Self { lines: Lines::new(&text), text, tree, errors }
    }

    fn range(&self, span: Range<usize>) -> lsp_types::Range {
        self.lines.range(&self.text, span)
    }

    fn functions(&self) -> impl Iterator<Item = Function<'_, '_>> {
        self.tree.iter().filter_map(|tree| File::cast(tree.root())).flat_map(File::functions)
    }

    fn function_names(&self) -> BTreeSet<&str> {
        self.functions().filter_map(Function::name).map(Node::text).collect()
    }

    /// The syntax errors, and then the calls of functions that the file does not have.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let known = self.function_names();
        let calls = self.functions().flat_map(|it| below(it.node())).filter_map(Call::cast);
        let unknown = calls.filter_map(Call::callee).filter(|name| !known.contains(name.text()));
        let warnings = unknown.map(|name| Diagnostic {
            range: self.range(name.span()),
            severity: Some(DiagnosticSeverity::WARNING),
            message: format!("there is no function `{}`", name.text()),
            ..Diagnostic::default()
        });
        self.errors.iter().map(|error| self.diagnostic(error)).chain(warnings).collect()
    }

    fn diagnostic(&self, error: &Error) -> Diagnostic {
        // The editor shows the place itself, so the message starts after the line and the column.
        let message = error.to_string();
        Diagnostic {
            range: self.range(error.span()),
            severity: Some(DiagnosticSeverity::ERROR),
            message: message.split_once(": ").map_or(&*message, |(_, rest)| rest).to_owned(),
            ..Diagnostic::default()
        }
    }

    /// The repairs of the errors that touch `range`.
    pub fn quick_fixes(&self, uri: &Uri, range: lsp_types::Range) -> Vec<CodeAction> {
        let [start, end] = [range.start, range.end].map(|at| self.lines.offset(&self.text, at));
        let touching =
            self.errors.iter().filter(|it| it.span().start <= end && start <= it.span().end);
        let fix = |error: &Error| {
            let title =
                match error.edits().next().map(|(span, new)| (&self.text[span], new.trim()))? {
                    (old, "") => format!("Remove `{old}`"),
                    ("", new) => format!("Insert `{new}`"),
                    (old, new) => format!("Replace `{old}` with `{new}`"),
                };
            let edits =
                error.edits().map(|(span, new)| TextEdit::new(self.range(span), new.to_owned()));
            Some(CodeAction {
                title,
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![self.diagnostic(error)]),
                edit: Some(WorkspaceEdit::new([(uri.clone(), edits.collect())].into())),
                ..CodeAction::default()
            })
        };
        touching.filter_map(fix).collect()
    }

    /// The grammar says which keywords and what kinds of name could come, and the tree has the names.
    pub fn completions(&self, position: Position) -> Vec<CompletionItem> {
        let at = complete::file(&self.text, self.lines.offset(&self.text, position));
        let could_begin = |rule: &str| at.rules().any(|other| other == rule);
        let item = |label: &str, kind: CompletionItemKind| CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(
                self.range(at.span()),
                label.to_owned(),
            ))),
            ..CompletionItem::default()
        };
        let literals = at.tokens().filter_map(|name| name.strip_prefix('"')?.strip_suffix('"'));
        let keywords = literals.filter(|literal| literal.starts_with(char::is_alphabetic));
        let mut items =
            Vec::from_iter(keywords.map(|word| item(word, CompletionItemKind::KEYWORD)));
        if could_begin("call") {
            items.extend(
                self.function_names().iter().map(|name| item(name, CompletionItemKind::FUNCTION)),
            );
        }
        if could_begin("variable") {
            let names = self.variables_before(at.span().start);
            items.extend(names.iter().map(|name| item(name, CompletionItemKind::VARIABLE)));
        }
        items
    }

    /// The parameters of the function at `offset`, and what it has bound by then.
    fn variables_before(&self, offset: usize) -> BTreeSet<&str> {
        let function = self.functions().take_while(|it| it.node().span().start < offset).last();
        let names = function.into_iter().flat_map(|function| {
            let bindings = below(function.node()).filter_map(Binding::cast);
            let earlier = bindings.filter(move |binding| binding.node().span().end < offset);
            function.parameters().chain(earlier.filter_map(Binding::name))
        });
        names.map(Node::text).collect()
    }

    /// Each function, with its bindings below it.
    pub fn symbols(&self) -> Vec<DocumentSymbol> {
        let symbol = |function: Function| {
            let bindings = below(function.node()).filter_map(Binding::cast);
            let inner = bindings
                .filter_map(|it| Some(self.symbol(it.name()?, it.node(), SymbolKind::VARIABLE)));
            let own = self.symbol(function.name()?, function.node(), SymbolKind::FUNCTION);
            Some(DocumentSymbol { children: Some(inner.collect()), ..own })
        };
        self.functions().filter_map(symbol).collect()
    }

    #[expect(
        deprecated,
        reason = "the protocol's type has no default, so each field must be named"
    )]
    fn symbol(&self, name: Node<Rule>, whole: Node<Rule>, kind: SymbolKind) -> DocumentSymbol {
        DocumentSymbol {
            name: name.text().to_owned(),
            detail: None,
            kind,
            tags: None,
            deprecated: None,
            range: self.range(whole.span()),
            selection_range: self.range(name.span()),
            children: None,
        }
    }
}

fn below<'a>(node: Node<'a, 'a, Rule>) -> impl Iterator<Item = Node<'a, 'a, Rule>> {
    node.walk().map(|(node, _)| node)
}
