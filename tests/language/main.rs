//! The grammar language, through the real macro.

mod characters;
mod choices;
mod completion;
mod depth;
mod driven;
mod errors;
mod forests;
mod greedy;
mod layout;
mod linear;
mod lookahead;
mod messages;
mod nesting;
mod ordered;
mod own_lexer;
mod patterns;
mod precedence;
mod raw;
mod recovery;
mod seams;
mod sharing;
mod shortcuts;
mod sizes;
mod stops;
mod tangles;
mod tokens;
mod tools;
mod trees;
mod typing;
mod values;
mod views;

use leftward::{Error, Node, Tree};

/// The tokens, with braces round each node that has several children with text.
fn braces<R: Copy>(result: Result<Tree<'_, R>, Error>) -> String {
    fn show<R: Copy>(node: Node<'_, '_, R>) -> String {
        let children: Vec<String> =
            node.children().map(show).filter(|text| !text.is_empty()).collect();
        match children.len() {
            0 | 1 if node.rule().is_some() => children.concat(),
            0 => node.text().to_owned(),
            _ => format!("{{{}}}", children.join(" ")),
        }
    }
    result.map_or_else(|error| format!("error at {}", error.span().start), |tree| show(tree.root()))
}
