//! Text inside a Graphviz graph.

use core::fmt::{self, Display, Write};

/// A DOT string that shows its text as it is, or the start of a very long one.
pub(crate) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Graphviz cannot lay out a node that is much wider.
        const MOST_SHOWN: usize = 1_000;
        f.write_char('"')?;
        for (index, c) in self.0.chars().enumerate() {
            if index == MOST_SHOWN {
                return f.write_str("…\"");
            }
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '&' => f.write_str("&amp;")?,
                _ if c.is_control() || is_noncharacter(c) => write!(f, "\\{}", c.escape_debug())?,
                _ => f.write_char(c)?,
            }
        }
        f.write_char('"')
    }
}

/// Graphviz copies these into SVG as they are, and XML forbids or discourages them.
fn is_noncharacter(c: char) -> bool {
    matches!(c, '\u{fdd0}'..='\u{fdef}') || u32::from(c) & 0xfffe == 0xfffe
}
