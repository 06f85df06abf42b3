//! Machines for tests, made straight from small grammars.

use alloc::string::String;
use alloc::vec::Vec;

use super::source::{Reading, Source};
use crate::error::Cause;
use crate::tables::{
    END, ExitIndex, FunctionIndex, Instruction, Limits, ProductionIndex, StateFlags, StateIndex,
    TableWriter, Tables,
};

const NAMES: &[&str] = &["end", "a", "b", "c", "d", "(", ")", "+", "?", ":", "-"];

pub(crate) fn token(letter: char) -> u16 {
    NAMES.iter().position(|name| name.chars().eq([letter])).unwrap_or(NAMES.len()) as u16
}

/// Takes the rules `A`, `B` and so on, each like `"(A)|a"`. Their alternatives are the productions,
/// ranked in order. One that starts with `*` is left-recursive, and becomes a loop. The parser asks
/// at the start of each rule.
pub(crate) fn tables(rules: &[&str]) -> &'static Tables {
    tables_with(rules, (Limits::SHIPPED.remembered_bytes, Limits::SHIPPED.beam_width))
}

pub(crate) fn tables_with(
    rules: &[&str],
    (remembered_bytes, beam_width): (usize, usize),
) -> &'static Tables {
    let mut writer = TableWriter::default();
    // Short inputs should try every mechanism.
    writer.limits = Limits {
        shortcut_stride: 4,
        least_compacted: 1 << 7,
        shortest_replay: 1,
        remembered_bytes,
        beam_width,
        ..writer.limits
    };
    let any = writer.push_set(NAMES.len(), &mut (0..NAMES.len()));
    let (mut start, mut production) = (0, 0);
    for (rule, follow) in rules.iter().zip(follow_sets(rules)) {
        let follow = writer
            .push_set(NAMES.len(), &mut (0..NAMES.len()).filter(|token| follow >> token & 1 == 1));
        writer.push_function(StateIndex::new(start));
        // The edges of the rule's first state, of its last, and of each between.
        let last = StateIndex::new(start + 1);
        let mut states =
            alloc::vec![Vec::new(), alloc::vec![(Instruction::Return(ExitIndex(0)), last, follow)]];
        for alternative in rule.split('|') {
            let mut from = usize::from(alternative.starts_with('*'));
            for letter in alternative.trim_start_matches('*').chars() {
                let (instruction, lookahead) = match letter {
                    'A'..='Z' => {
                        (Instruction::Call(FunctionIndex(letter as u32 - 'A' as u32)), any)
                    }
                    _ => {
                        let only = &mut core::iter::once(usize::from(token(letter)));
                        (Instruction::Token(token(letter)), writer.push_set(NAMES.len(), only))
                    }
                };
                let to = states.len();
                states[from].push((instruction, StateIndex::new(start + to), lookahead));
                states.push(Vec::new());
                from = to;
            }
            states[from].push((Instruction::Reduce(ProductionIndex(production)), last, any));
            writer.push_production(Some(production), alternative.len());
            production += 1;
        }
        for (index, edges) in states.iter().enumerate() {
            let reduces = states[1].len() == 1 && matches!(edges[0].0, Instruction::Reduce(_));
            let flags = StateFlags::default()
                .with(StateFlags::ASKS, index == 0)
                .with(StateFlags::ONLY_RETURNS, reduces)
                .with(StateFlags::REDUCES, reduces);
            writer.push_state(flags, edges);
        }
        start += states.len();
    }
    writer.leak(NAMES)
}

/// The tokens that can follow each rule, as bits. No alternative may be empty.
fn follow_sets(rules: &[&str]) -> [u32; 26] {
    let rule = |letter: char| letter.is_ascii_uppercase().then(|| letter as usize - 'A' as usize);
    let [mut first, mut loops, mut follow] = [[0; 26]; 3];
    follow[0] = 1 << END;
    for _ in 0..2 * rules.len() {
        for (owner, alternatives) in rules.iter().enumerate() {
            for alternative in alternatives.split('|') {
                let mut next = follow[owner] | loops[owner];
                for letter in alternative.trim_start_matches('*').chars().rev() {
                    next = rule(letter).map_or(1 << token(letter), |rule| {
                        follow[rule] |= next;
                        first[rule]
                    });
                }
                *if alternative.starts_with('*') {
                    &mut loops[owner]
                } else {
                    &mut first[owner]
                } |= next;
            }
        }
    }
    follow
}

/// Each letter is a token. `d` is soft, and may also be read as `a`.
pub(crate) struct LetterSource(pub String);

impl Source for LetterSource {
    fn read(&mut self, at: usize, readings: &mut Vec<Reading>) {
        let letter = self.0[at..].chars().next();
        let end = at + usize::from(letter.is_some());
        let first =
            Reading { token: letter.map_or(END, token), rank: 0, at, next: end, start: at, end };
        readings.push(first);
        readings.extend((letter == Some('d')).then_some(Reading {
            token: token('a'),
            rank: 1,
            ..first
        }));
    }

    fn only_token(&mut self, at: usize) -> Option<(u16, usize)> {
        Some((token(self.0[at..].chars().next().filter(|&letter| letter != 'd')?), at + 1))
    }

    fn fault(&mut self, _: usize) -> Cause {
        Cause::InvalidText
    }
}
