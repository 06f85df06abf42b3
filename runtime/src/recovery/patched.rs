//! Building the tree of repaired text in generated code.
//!
//! Takes the text and its repairs. Writes the repaired sentence out, has the plain parser read that,
//! and moves the leaves back to where they are in the text. A supplied token is spelt like one of its
//! kind elsewhere in the text: `f(a; g(b);` is read as `f(a ) ; g(b);`.
//!
//! It gives nothing if there is no such token, or if the lexer cuts the patched text in another way
//! than was meant. The table-driven parser, which needs no text, then builds the same tree.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::repair::{Repair, Rerun};
use crate::engine::{Grain, Source};
use crate::parser::{Input, Parser, StackLimit, Text};
use crate::tables::Tables;
use crate::tree::TreeBuilder;

/// A repair in the patched text.
struct Patch<'a> {
    repair: &'a Repair,
    /// All that was put in place of the dropped tokens, and the supplied tokens within that.
    span: Range<usize>,
    supplied: Vec<Range<usize>>,
}

pub(super) fn tree(
    text: &str,
    repairs: &[Repair],
    rerun: &Rerun,
    tables: &'static Tables,
    limit: StackLimit,
) -> Option<TreeBuilder> {
    let mut original = Text::new(text, rerun.lexicon);
    let (patched, patches) = write(&mut original, repairs)?;
    let mut parser = Parser::new(Text::new(&patched, rerun.lexicon), tables, limit);
    parser.tree = TreeBuilder::for_repairs();
    (rerun.parse)(&mut parser).ok()?;
    if parser.at < patched.len() || !parser.tree.fits(&patched) {
        return None;
    }
    let (due, first) = (&patches[..], original.first());
    let mut mover = Mover { original, due, taken: 0, resumed: (0, 0), end: 0, next: Some(first) };
    let mut tree =
        parser.tree.with_leaves(&mut |tree, token, span| mover.add(tree, token, span))?;
    mover.pass_patches(&mut tree, usize::MAX)?;
    (mover.next_start() == text.len()).then_some(tree)
}

fn write<'a>(original: &mut Text, repairs: &'a [Repair]) -> Option<(String, Vec<Patch<'a>>)> {
    let is_skipped = |space: &&str| Text::new(space, original.lexicon).skip(0) > 0;
    let space = ["\n", " "].into_iter().find(is_skipped).unwrap_or("");
    let (text, mut spellings) =
        (original.text, Spellings { at: original.first(), known: Vec::new() });
    let (mut patched, mut patches, mut from) =
        (String::with_capacity(text.len() + 64), Vec::new(), 0);
    for repair in repairs {
        patched += &text[from..repair.at];
        let (start, mut supplied) = (patched.len(), Vec::new());
        for &token in &repair.supplied {
            let spelling = &text[spellings.of(original, token)?];
            patched.extend([space, spelling]);
            supplied.push(patched.len() - spelling.len()..patched.len());
        }
        patched += space;
        patches.push(Patch { repair, span: start..patched.len(), supplied });
        from = repair.next;
    }
    Some((patched + &text[from..], patches))
}

/// The first token of each kind, among those before `at`.
struct Spellings {
    at: usize,
    known: Vec<Option<Range<usize>>>,
}

impl Spellings {
    /// A longer token is not copied, so that the patched text stays about as long as the original.
    const LONGEST: usize = 64;

    fn of(&mut self, original: &mut Text, token: u16) -> Option<Range<usize>> {
        self.known.resize(usize::from(original.lexicon.invalid) + 1, None);
        while self.known[usize::from(token)].is_none() {
            let found = original.droppable(self.at, Grain::Token)?;
            if found.end - found.start <= Self::LONGEST {
                self.known[usize::from(found.token)].get_or_insert(found.start..found.end);
            }
            self.at = found.next;
        }
        self.known[usize::from(token)].clone()
    }
}

/// Moves the leaves back one by one, and checks that those at each patch are the ones that were meant.
struct Mover<'a> {
    original: Text<'a>,
    /// The patches that are not passed yet, and how many supplied tokens of the first were met.
    due: &'a [Patch<'a>],
    taken: usize,
    /// Where the last patch ended, in the patched text and in the original.
    resumed: (usize, usize),
    /// Where the last leaf ended in the original; and where the next must start, if it is a first.
    end: usize,
    next: Option<usize>,
}

impl Mover<'_> {
    fn next_start(&self) -> usize {
        self.next.unwrap_or_else(|| self.original.skip(self.end))
    }

    #[inline]
    fn add(&mut self, tree: &mut TreeBuilder, token: u16, span: Range<usize>) -> Option<()> {
        self.pass_patches(tree, span.start)?;
        if let Some(patch) = self.due.first().filter(|patch| span.end > patch.span.start) {
            let is_meant = patch.supplied.get(self.taken) == Some(&span)
                && patch.repair.supplied[self.taken] == token;
            self.taken += 1;
            tree.missing_token(token);
            return is_meant.then_some(());
        }
        let [start, end] = [span.start, span.end].map(|at| at - self.resumed.0 + self.resumed.1);
        tree.leaf(token, start, end);
        self.end = end;
        self.next.take().is_none_or(|next| next == start).then_some(())
    }

    /// Adds the dropped tokens of the patches that end by the byte `at` of the patched text.
    #[inline]
    fn pass_patches(&mut self, tree: &mut TreeBuilder, at: usize) -> Option<()> {
        while let [Patch { repair, span, supplied }, rest @ ..] = self.due
            && span.end <= at
        {
            if self.taken < supplied.len() || self.next_start() != repair.at {
                return None;
            }
            repair
                .dropped
                .iter()
                .for_each(|token| tree.dropped(token.token, token.start, token.end));
            (self.due, self.taken) = (rest, 0);
            (self.resumed, self.next) = ((span.end, repair.next), Some(repair.next));
        }
        Some(())
    }
}
