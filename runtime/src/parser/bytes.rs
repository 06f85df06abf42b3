//! Reading text as bytes: one at a time, or a run of one class many at a time. This module holds
//! the crate's only `unsafe`.

/// The byte at `at`; at the end, one that UTF-8 never holds.
#[inline]
pub fn byte(text: &str, at: usize) -> u8 {
    let bytes = text.as_bytes();
    if at < bytes.len() { bytes[at] } else { 0xff }
}

/// The letter of the character at `at`, which is not ASCII. It moves `at` to that character's last byte.
#[inline(always)]
pub fn pass_wide(text: &str, at: &mut usize, wide: &[(u32, u16)]) -> u16 {
    let (letter, end) = leftward_tables::wide_letter(text, *at, wide);
    *at = end - 1;
    letter
}

/// `&text[start..end]`, checked through the very bytes that the lexer has just looked at, so that
/// the compiler can drop most of the check.
#[cfg_attr(not(debug_assertions), inline(always))]
#[allow(unsafe_code)]
pub fn slice(text: &str, start: usize, end: usize) -> &str {
    let starts_character = |at| byte(text, at) as i8 >= -0x40;
    assert!(start <= end && end <= text.len() && starts_character(start) && starts_character(end));
    // SAFETY: the range is within the text, and neither end is at a continuation byte.
    unsafe { text.get_unchecked(start..end) }
}

/// The bytes in some inclusive ranges, or with `negated` all the others. No range spans 0x7f and
/// 0x80.
#[derive(Clone, Copy)]
pub struct ByteClass<const N: usize> {
    pub ranges: [(u8, u8); N],
    pub negated: bool,
}

impl<const N: usize> ByteClass<N> {
    #[inline(always)]
    fn contains(self, byte: u8) -> bool {
        let mut inside = false;
        for (low, high) in self.ranges {
            inside |= byte.wrapping_sub(low) <= high - low;
        }
        inside != self.negated
    }
}

/// The first position from `at` on whose byte is not in `class`, or the end.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run_end<const N: usize>(bytes: &[u8], at: usize, class: ByteClass<N>) -> usize {
    #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
    return by_vectors(bytes, at, class);
    #[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
    return by_words(bytes, at, class);
}

/// The same, for runs that are mostly short. A vector's result takes as long to arrive as several
/// bytes take one by one, so those are tried first.
#[cfg_attr(not(debug_assertions), inline(always))]
#[allow(unsafe_code)]
pub fn short_run_end<const N: usize>(bytes: &[u8], at: usize, class: ByteClass<N>) -> usize {
    const FIRST: usize = 7;
    assert!(at <= bytes.len());
    let end = 'found: {
        let Some(first) = bytes.get(at..at + FIRST) else {
            break 'found by_bytes(bytes, at, class);
        };
        for (index, &byte) in first.iter().enumerate() {
            if !class.contains(byte) {
                break 'found at + index;
            }
        }
        run_end(bytes, at + FIRST, class)
    };
    // SAFETY: each path starts within `bytes`, and moves on only past bytes that it has read.
    // Knowing this, the compiler drops two checks from `slice`.
    unsafe {
        core::hint::assert_unchecked(at <= end);
        core::hint::assert_unchecked(end <= bytes.len());
    }
    end
}

/// The same, for a class that holds the space. Indentation alone is the quickest to find.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn space_run_end<const N: usize>(bytes: &[u8], at: usize, class: ByteClass<N>) -> usize {
    let at = indentation_end(bytes, at);
    match bytes.get(at) {
        Some(&byte) if class.contains(byte) => run_end(bytes, at, class),
        _ => at,
    }
}

/// The first position from `at` on that is not a space. Near the end it may stop short of that.
/// A word's result arrives sooner than a vector's.
#[inline]
pub fn indentation_end(bytes: &[u8], mut at: usize) -> usize {
    assert!(at <= bytes.len());
    while let Some(word) = bytes.get(at..at + 8).and_then(<[u8]>::first_chunk) {
        let others = u64::from_le_bytes(*word) ^ u64::from_le_bytes([b' '; 8]);
        if others != 0 {
            return at + others.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    at
}

// Each unit of compilation gets a copy, and so knows that a call changes no memory.
#[cold]
#[inline]
fn by_bytes<const N: usize>(bytes: &[u8], mut at: usize, class: ByteClass<N>) -> usize {
    while let Some(&byte) = bytes.get(at)
        && class.contains(byte)
    {
        at += 1;
    }
    at
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[cfg_attr(not(debug_assertions), inline(always))]
#[allow(unsafe_code)]
fn by_vectors<const N: usize>(bytes: &[u8], mut at: usize, class: ByteClass<N>) -> usize {
    use core::arch::x86_64::{
        _mm_add_epi8, _mm_cmpeq_epi8, _mm_cmplt_epi8, _mm_loadu_si128, _mm_movemask_epi8,
        _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128,
    };
    // With this known, the sum below cannot overflow, and each round needs one comparison.
    assert!(at <= bytes.len());
    while let Some(chunk) = bytes.get(at..at + 16) {
        // SAFETY: the `cfg` above guarantees SSE2. The load reads the 16 bytes of `chunk`, and
        // needs no alignment.
        let inside = unsafe {
            let chunk = _mm_loadu_si128(chunk.as_ptr().cast());
            let mut inside = _mm_setzero_si128();
            for (low, high) in class.ranges {
                let hit = if low == high {
                    _mm_cmpeq_epi8(chunk, _mm_set1_epi8(low as i8))
                } else {
                    // Moves the range to the bottom of the signed bytes, for one comparison.
                    let moved = _mm_add_epi8(chunk, _mm_set1_epi8(0x80_u8.wrapping_sub(low) as i8));
                    _mm_cmplt_epi8(moved, _mm_set1_epi8((high - low).wrapping_add(0x81) as i8))
                };
                inside = _mm_or_si128(inside, hit);
            }
            _mm_movemask_epi8(inside) as u32
        };
        let stops = if class.negated { inside } else { inside ^ 0xffff };
        if stops != 0 {
            return at + stops.trailing_zeros() as usize;
        }
        at += 16;
    }
    by_bytes(bytes, at, class)
}

#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline]
fn by_words<const N: usize>(bytes: &[u8], mut at: usize, class: ByteClass<N>) -> usize {
    const ONES: u64 = u64::MAX / 0xff;
    const TOPS: u64 = ONES * 0x80;
    while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
        let word = u64::from_le_bytes(*chunk);
        let mut inside = 0;
        for (low, high) in class.ranges {
            // With the top bits off, no sum carries into the next byte.
            let from_low = (word & !TOPS) + ONES * u64::from(0x80 - (low & 0x7f));
            let past_high = (word & !TOPS) + ONES * u64::from(0x7f - (high & 0x7f));
            inside |= from_low & !past_high & if low < 0x80 { !word } else { word };
        }
        let stops = TOPS & if class.negated { inside } else { !inside };
        if stops != 0 {
            return at + stops.trailing_zeros() as usize / 8;
        }
        at += 8;
    }
    by_bytes(bytes, at, class)
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;

    #[test]
    fn slicing_agrees_with_the_standard_library() {
        let text = "aé€😀z";
        for (start, end) in (0..14).flat_map(|start| (0..14).map(move |end| (start, end))) {
            assert_eq!(
                std::panic::catch_unwind(|| slice(text, start, end)).ok(),
                text.get(start..end)
            );
        }
    }

    #[test]
    fn every_path_agrees_with_the_scalar_one_at_every_length_and_alignment() {
        let mut rng = fastrand::Rng::with_seed(7);
        for round in 0..60 {
            let mut range = || {
                let (half, a, b) = (rng.u8(0..2) << 7, rng.u8(0..128), rng.u8(0..128));
                [(half | a.min(b), half | a.max(b)), (half | a, half | a), (half, half | 127)]
                    [rng.usize(0..3)]
            };
            let class = ByteClass { ranges: [range(), range(), range()], negated: round % 2 == 0 };
            let (members, others): (Vec<u8>, Vec<u8>) =
                (0..=255).partition(|&byte| by_bytes(&[byte], 0, class) == 1);
            for (start, length) in
                (0..17).flat_map(|start| (0..50).map(move |length| (start, length)))
            {
                let mut bytes: Vec<u8> = (0..start).map(|_| rng.u8(..)).collect();
                bytes.extend((0..length).filter_map(|_| rng.choice(&members)));
                let end = bytes.len();
                if let Some(&stop) = rng.choice(&others).filter(|_| rng.u8(..4) > 0) {
                    bytes.push(stop);
                    bytes.extend((0..rng.usize(0..20)).map(|_| rng.u8(..)));
                }
                assert_eq!(by_bytes(&bytes, start, class), end);
                assert_eq!(by_words(&bytes, start, class), end);
                assert_eq!(run_end(&bytes, start, class), end);
                assert_eq!(short_run_end(&bytes, start, class), end);
                if class.contains(b' ') {
                    bytes[start..start + (end - start) / 2].fill(b' ');
                    assert_eq!(space_run_end(&bytes, start, class), end);
                }
            }
        }
    }
}
