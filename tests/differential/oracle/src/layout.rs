//! The tokens that a `layout` block supplies.

use grammars::plain::{PlainLayout, Terminals};

use crate::lexer::Lexer;

/// What a cutting knows of the lines that it has read.
#[derive(Clone, Default)]
pub struct Lines {
    /// What must come before the next token of the text, in order.
    pub due: Vec<Due>,
    /// The indentation of each open block but the outermost.
    blocks: Vec<String>,
    open_brackets: usize,
}

#[derive(Clone, Copy)]
pub enum Due {
    /// It lies at the end of the token before it.
    AtEnd(usize),
    /// It lies at the token after it.
    AtStart(usize),
    /// The line's indentation is that of no block, so nothing more can be read.
    Misfit,
}

impl Lines {
    /// After a token of the text that is read as `last`, or else at the start. `rest` follows.
    pub fn after(
        &self,
        layout: &PlainLayout,
        lexer: &Lexer,
        last: Option<Terminals>,
        rest: &str,
    ) -> Lines {
        let is_last = |terminals: Terminals| last.is_some_and(|last| last & terminals != 0);
        let open_brackets = self.open_brackets + usize::from(is_last(layout.opening));
        let open_brackets = open_brackets.saturating_sub(is_last(layout.closing).into());
        let mut lines = Lines { blocks: self.blocks.clone(), open_brackets, ..Lines::default() };
        let next = lexer.skip(rest);
        let ends_line = next.is_empty() || lexer.gap(rest).closed & layout.breaks != 0;
        if open_brackets > 0 || last.is_some() && !ends_line {
            return lines;
        }
        lines.due.extend(layout.newline.filter(|_| is_last(layout.after)).map(Due::AtEnd));
        if let Some([indent, dedent]) = layout.indent {
            let line = rest[..rest.len() - next.len()].rsplit(['\n', '\r']).next().unwrap();
            let indentation = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
            lines.enter(if next.is_empty() { "" } else { indentation }, indent, dedent);
        }
        lines
    }

    fn enter(&mut self, indentation: &str, indent: usize, dedent: usize) {
        let open: Vec<_> = [""].into_iter().chain(self.blocks.iter().map(String::as_str)).collect();
        match open.iter().position(|block| *block == indentation) {
            Some(depth) => self.due.extend(self.blocks.drain(depth..).map(|_| Due::AtEnd(dedent))),
            None if indentation.starts_with(open[open.len() - 1]) => {
                self.blocks.push(indentation.to_owned());
                self.due.push(Due::AtStart(indent));
            }
            None => self.due.push(Due::Misfit),
        }
    }
}
