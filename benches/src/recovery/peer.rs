//! What tree-sitter makes of a broken file.

use tree_sitter::{Node, Tree};

use super::edits::{Outline, kind};

/// An error is a missing node, or an error node that is within no other.
pub fn outline(tree: &Tree, is_statement: fn(Node) -> bool) -> Outline {
    let (mut outline, mut todo) = (Outline::default(), vec![(tree.root_node(), false)]);
    while let Some((node, is_in_error)) = todo.pop() {
        outline.errors += usize::from(!is_in_error && (node.is_error() || node.is_missing()));
        if is_statement(node) {
            outline.statements.insert((kind(node.kind_id()), node.byte_range()));
        }
        todo.extend(
            node.children(&mut node.walk()).map(|child| (child, is_in_error || node.is_error())),
        );
    }
    // A missing token that has no name is flagged, but is no node.
    outline.errors = outline.errors.max(tree.root_node().has_error().into());
    outline
}

pub fn is_lua_statement(node: Node) -> bool {
    let is_call_statement = || {
        node.kind() == "function_call"
            && node.parent().is_some_and(|parent| matches!(parent.kind(), "block" | "chunk"))
    };
    is_java_statement(node) || is_call_statement()
}

pub fn is_java_statement(node: Node) -> bool {
    node.kind().ends_with("_statement") || node.kind().ends_with("_declaration")
}
