//! Lays a tree out with one item to a line. It changes only white space.
//!
//! What recovery supplied steers the layout, but is not written. What it dropped is written as it
//! was. So a broken file stays broken in the same way, and loses nothing.

use leftward::{Node, Skipped, Tree};

use super::grammar::jsonc::Rule;

const INDENT: &str = "  ";
const BYTE_ORDER_MARK: &str = "\u{feff}";

/// The white space that is owed before the next text.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Space {
    #[default]
    None,
    Blank,
    Line,
    EmptyLine,
}

#[derive(Default)]
struct Writer {
    out: String,
    depth: usize,
    owed: Space,
    /// Whether the last text was a comment or was dropped, so that a line break after it is kept.
    keeps_break: bool,
}

pub fn format(source: &str, tree: &Tree<Rule>) -> String {
    let mut writer = Writer::default();
    for (node, _) in tree.root().walk() {
        if node.is_error() {
            let written = writer.comments(node.skipped_before());
            writer.owe(written);
            writer.write(node.text());
            writer.keeps_break = true;
        } else if node.token().is_some() && !node.parent().is_some_and(Node::is_error) {
            writer.token(node);
        }
    }
    writer.comments(tree.skipped_at_end());
    let mark = if source.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
    let ending = if writer.out.is_empty() { "" } else { "\n" };
    [mark, &writer.out, ending].concat()
}

impl Writer {
    fn owe(&mut self, space: Space) {
        self.owed = self.owed.max(space);
    }

    fn write(&mut self, text: &str) {
        match std::mem::take(&mut self.owed) {
            _ if self.out.is_empty() => {}
            Space::None => {}
            Space::Blank => self.out += " ",
            Space::Line => self.out.extend(["\n", &INDENT.repeat(self.depth)]),
            Space::EmptyLine => self.out.extend(["\n\n", &INDENT.repeat(self.depth)]),
        }
        self.out += text;
        self.keeps_break = false;
    }

    /// Writes the comments among `pieces`, and gives the white space that the source has after them.
    fn comments<'a>(&mut self, pieces: impl Iterator<Item = Skipped<'a>>) -> Space {
        let mut written = Space::None;
        for piece in pieces {
            let Some(name) = piece.name() else {
                written = match piece.text().replace("\r\n", "\n").matches(['\n', '\r']).count() {
                    0 => Space::Blank,
                    1 => Space::Line,
                    _ => Space::EmptyLine,
                };
                continue;
            };
            // A comment stays on the line of the text before it, or on a line of its own.
            let later = if written < Space::Line { self.owed } else { Space::None };
            self.owed = std::mem::take(&mut written).max(Space::Blank);
            self.write(piece.text().trim_end());
            self.owed = later.max(if name == "LINE_COMMENT" { Space::Line } else { Space::Blank });
            self.keeps_break = true;
        }
        if self.keeps_break {
            self.owe(written);
        }
        written
    }

    fn token(&mut self, token: Node<Rule>) {
        let written = self.comments(token.skipped_before());
        let name = token.token().unwrap_or_default().trim_matches('"');
        match name {
            "]" | "}" => {
                self.depth -= 1;
                let is_empty = token.parent().is_some_and(|parent| parent.children().len() == 2);
                self.owed = if is_empty && !self.keeps_break { Space::None } else { Space::Line };
            }
            "," | ":" if self.owed == Space::Blank && !token.is_missing() => {
                self.owed = Space::None
            }
            _ if self.owed == Space::Line => self.owe(written),
            _ => {}
        }
        if !token.is_missing() {
            self.write(token.text());
        }
        self.depth += usize::from(matches!(name, "[" | "{"));
        match name {
            "[" | "{" | "," => self.owe(Space::Line),
            ":" => self.owe(Space::Blank),
            _ => {}
        }
    }
}
