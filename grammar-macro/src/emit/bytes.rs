//! Sets of first bytes, as patterns and as classes for the vector scanner.

use grammar_core::sorted::CollectVec;
use grammar_core::sorted::Set;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::lexer::dfa::{Dfa, Letter};

/// A run of a class with more ranges than this is scanned a byte at a time.
const MOST_RANGES: usize = 5;

/// A class with at most this many bytes is taken to be white space or digits.
const MOST_IN_SMALL_CLASS: usize = 16;

/// What the lexer can tell from one byte.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lead {
    Ascii(u8),
    /// Any other character.
    Wide,
    End,
}

impl Lead {
    pub fn all() -> impl Iterator<Item = Lead> {
        (0..0x80).map(Lead::Ascii).chain([Lead::Wide, Lead::End])
    }

    /// The letters of the characters that start with this lead.
    pub fn letters(self, dfa: &Dfa) -> &[Letter] {
        match self {
            Lead::Ascii(byte) => std::slice::from_ref(&dfa.ascii[usize::from(byte)]),
            Lead::Wide => &dfa.wide,
            Lead::End => &[],
        }
    }
}

/// Joins neighbours into inclusive ranges. The numbers must be sorted.
pub fn ranges(numbers: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    let mut ranges: Vec<(usize, usize)> = Vec::new();
    for number in numbers {
        match ranges.last_mut() {
            Some((_, high)) if *high + 1 == number => *high = number,
            _ => ranges.push((number, number)),
        }
    }
    ranges
}

fn ascii_ranges(leads: &[Lead]) -> Vec<(usize, usize)> {
    ranges(leads.iter().filter_map(|lead| match lead {
        Lead::Ascii(byte) => Some(usize::from(*byte)),
        Lead::Wide | Lead::End => None,
    }))
}

fn alternatives(ranges: &[(usize, usize)], literal: impl Fn(usize) -> Literal) -> Vec<TokenStream> {
    let range = |&(low, high): &(usize, usize)| match (literal(low), literal(high)) {
        (only, _) if low == high => quote!(#only),
        (low, high) => quote!(#low..=#high),
    };
    ranges.iter().map(range).collect_vec()
}

/// A pattern for sorted numbers.
pub fn number_pattern(numbers: impl IntoIterator<Item = usize>) -> TokenStream {
    let alternatives = alternatives(&ranges(numbers), Literal::usize_unsuffixed);
    quote!(#(#alternatives)|*)
}

/// A pattern for the runtime's `byte`, which is 0xff at the end.
pub fn byte_pattern(leads: &Set<Lead>) -> TokenStream {
    let mut alternatives =
        alternatives(&ascii_ranges(leads), |byte| Literal::byte_character(byte as u8));
    alternatives.extend(leads.contains(&Lead::Wide).then(|| quote!(0x80..=0xfe)));
    alternatives.extend(leads.contains(&Lead::End).then(|| quote!(0xff)));
    quote!(#(#alternatives)|*)
}

/// A quick test that holds if `byte` is in the set. It may hold for other control characters too.
pub fn byte_test(leads: &Set<Lead>) -> TokenStream {
    match leads.last() {
        Some(Lead::Ascii(..=b' ')) => quote!((byte <= b' ')),
        _ => exact_byte_test(leads),
    }
}

/// A test that holds exactly if `byte` is in the set.
pub fn exact_byte_test(leads: &Set<Lead>) -> TokenStream {
    let lead = |byte: u8| match byte {
        0..0x80 => Lead::Ascii(byte),
        0x80..0xff => Lead::Wide,
        0xff => Lead::End,
    };
    let table: String =
        (0..=0xff).map(|byte| if leads.contains(&lead(byte)) { 'x' } else { '.' }).collect();
    let table = Literal::byte_string(table.as_bytes());
    quote!((#table[byte as __rt::usize] == b'x'))
}

/// Where a run stands, which hints at its length.
#[derive(Clone, Copy)]
pub enum RunPlace {
    Skip,
    /// No other run comes before it in its token, as with the whole part of a number.
    First,
    /// As with a fraction, which tends to be longer.
    Later,
}

/// A statement that moves `at` past a run of the set, if it is simple enough.
pub fn run(leads: &Set<Lead>, place: RunPlace) -> Option<TokenStream> {
    let function = match (leads.len() <= MOST_IN_SMALL_CLASS, place) {
        (true, RunPlace::First) => quote!(short_run_end),
        (true, RunPlace::Skip) if leads.contains(&Lead::Ascii(b' ')) => quote!(space_run_end),
        _ => quote!(run_end),
    };
    byte_class(leads).map(|class| quote!(at = __rt::#function(text.as_bytes(), at, #class);))
}

/// The runtime's `ByteClass`, if the set is simple enough.
fn byte_class(leads: &Set<Lead>) -> Option<TokenStream> {
    let negated = leads.contains(&Lead::Wide);
    let listed: Vec<Lead> =
        Lead::all().filter(|lead| leads.contains(lead) != negated).collect_vec();
    let ranges = Some(ascii_ranges(&listed)).filter(|ranges| ranges.len() <= MOST_RANGES)?;
    let ranges = ranges.into_iter().map(|(low, high)| {
        let [low, high] = [low, high].map(|byte| Literal::byte_character(byte as u8));
        quote!((#low, #high))
    });
    Some(quote!(__rt::ByteClass { ranges: [#(#ranges),*], negated: #negated }))
}
