//! Giving equal values one id.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hash, Hasher};

use grammar_core::ids::{Id, IdVec};

/// A hash map for keys made of ids. Its order must never reach the output.
pub(crate) type FastMap<K, V> = HashMap<K, V, BuildHasherDefault<WordHasher>>;

/// One multiplication for each word. Macros run unoptimised, and then SipHash would be most of the
/// planner's time.
#[derive(Default)]
pub(crate) struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        let mut index = 0;
        while index < bytes.len() {
            self.write_u64(bytes[index] as u64);
            index += 1;
        }
    }

    fn write_u32(&mut self, word: u32) {
        self.write_u64(word as u64);
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }

    fn write_u64(&mut self, word: u64) {
        self.0 = (self.0 ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        self.0 ^= self.0 >> 29;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

/// Values in the order first seen. Read as a queue, it is also the work list of a construction.
pub(crate) struct Interner<I, T> {
    pub values: IdVec<I, T>,
    ids: FastMap<T, I>,
}

impl<I: Id, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn new() -> Self {
        Self { values: IdVec::default(), ids: FastMap::default() }
    }

    pub fn intern(&mut self, value: T) -> I {
        *self.ids.entry(value).or_insert_with_key(|value| self.values.push(value.clone()))
    }
}
