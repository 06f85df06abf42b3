//! The blocks that indentation opens.
//!
//! Takes the indentation of each line, and adds the tokens that open and close blocks. Indentation is
//! compared as text, so a tab is worth no number of spaces.

use alloc::vec::Vec;
use core::ops::Range;

use super::list::List;

/// An index of [`Blocks::all`]. It also stands for the blocks around that one, which never change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BlockId(usize);

/// The block of the lines that are not indented.
pub(super) const OUTERMOST: BlockId = BlockId(0);

/// Where recovery puts a line whose indentation is wrong. It lies between two blocks, or is too deep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    /// In the block that it is deeper than.
    Outer,
    /// In the block that it is less deep than.
    Inner,
    /// The same, and that block has this indentation from now on.
    InnerFromNowOn,
}

struct Block<'input> {
    indentation: &'input [u8],
    outer: BlockId,
    /// Whether it was opened without a token, and so closes without one.
    is_silent: bool,
}

pub(super) struct Blocks<'input> {
    /// The kinds that open a block, close one, and mark a line that fits none.
    indent: u16,
    dedent: u16,
    misfit: u16,
    all: Vec<Block<'input>>,
}

impl<'input> Blocks<'input> {
    pub fn new([indent, dedent]: [u16; 2], misfit: u16) -> Self {
        let outermost = Block { indentation: &[], outer: OUTERMOST, is_silent: true };
        Self { indent, dedent, misfit, all: alloc::vec![outermost] }
    }

    /// The block of a line that follows one in `block`. The `gap` lies before the line's first token.
    #[inline]
    pub fn enter(
        &mut self,
        block: BlockId,
        indentation: &'input [u8],
        placement: Option<Placement>,
        gap: Range<usize>,
        list: &mut List,
    ) -> BlockId {
        // The line's indentation starts with that of `outer`, and not with that of `inner` inside it.
        let (mut inner, mut outer) = (block, block);
        while !indentation.starts_with(self.all[outer.0].indentation) {
            (inner, outer) = (outer, self.all[outer.0].outer);
        }
        if indentation.len() == self.all[outer.0].indentation.len() {
            self.close(block, outer, gap.start, list);
            return outer;
        }
        let opened = match placement {
            None => {
                // The blocks stay balanced after a misfit, for the sake of recovery.
                list.push(if outer == block { self.indent } else { self.misfit }, gap.end..gap.end);
                self.close(block, outer, gap.end, list);
                Block { indentation, outer, is_silent: outer != block }
            }
            Some(Placement::Outer) => {
                self.close(block, outer, gap.start, list);
                Block { indentation, outer, is_silent: true }
            }
            Some(placement) => {
                self.close(block, inner, gap.start, list);
                if placement == Placement::Inner {
                    return inner;
                }
                Block { indentation, ..self.all[inner.0] }
            }
        };
        self.all.push(opened);
        BlockId(self.all.len() - 1)
    }

    /// Closes `block` and those around it, up to but without `outer`, at the byte `at`.
    pub fn close(&self, mut block: BlockId, outer: BlockId, at: usize, list: &mut List) {
        while block != outer {
            if !self.all[block.0].is_silent {
                list.push(self.dedent, at..at);
            }
            block = self.all[block.0].outer;
        }
    }
}

/// The spaces and tabs that begin the last line of `text`. It is `None` if no line begins in `text`
/// and it does not start `at_line_start`.
#[inline]
pub(super) fn last_indentation(text: &[u8], at_line_start: bool) -> Option<&[u8]> {
    let line_break = text.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
    let line = &text[line_break.map(|at| at + 1).or(at_line_start.then_some(0))?..];
    Some(&line[..line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()])
}
