//! Collections that can say how large they are, and that fail rather than abort.

use alloc::vec::Vec;

/// A limit on work or memory was passed, or an allocation failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TooComplex;

/// A list of more bytes than this grows by an eighth, so that it cannot leap far past a limit.
const MOST_DOUBLED_BYTES: usize = 1 << 24;

pub(crate) trait Grow<T> {
    /// Pushes `item`, and gives its index.
    fn try_push(&mut self, item: T) -> Result<usize, TooComplex>;

    fn bytes(&self) -> usize;
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn try_push(&mut self, item: T) -> Result<usize, TooComplex> {
        let index = self.len();
        if index == self.capacity() {
            grow(self)?;
        }
        self.push(item);
        Ok(index)
    }

    fn bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

#[cold]
fn grow<T>(list: &mut Vec<T>) -> Result<(), TooComplex> {
    let more = if list.bytes() > MOST_DOUBLED_BYTES { list.len() / 8 } else { list.len().max(16) };
    list.try_reserve_exact(more).map_err(|_| TooComplex)
}

pub(super) fn filled<T: Clone>(count: usize, item: T) -> Result<Vec<T>, TooComplex> {
    let mut list = Vec::new();
    list.try_reserve_exact(count).map_err(|_| TooComplex)?;
    list.resize(count, item);
    Ok(list)
}

/// A hash table from two numbers to two numbers, which is emptied in constant time.
#[derive(Default)]
pub(super) struct PairMap {
    /// Open-addressed, and at most half full. Its length is 0 or a power of two.
    buckets: Vec<Bucket>,
    /// A bucket of any other age is free. No bucket in use has age 0.
    age: u32,
    count: usize,
}

#[derive(Clone, Copy, Default)]
struct Bucket {
    key: [u32; 2],
    value: [u32; 2],
    age: u32,
}

impl PairMap {
    pub fn len(&self) -> usize {
        self.count
    }

    pub fn clear(&mut self) {
        if self.count > 0 {
            (self.age, self.count) = (self.age.wrapping_add(1), 0);
            if self.age == 0 {
                self.buckets.clear();
            }
        }
    }

    #[inline(always)]
    fn first_bucket(&self, [a, b]: [u32; 2]) -> usize {
        let hash = (u64::from(a) << 24 ^ u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash >> 36) as usize & self.buckets.len().wrapping_sub(1)
    }

    #[inline(always)]
    pub fn get(&self, key: [u32; 2]) -> Option<[u32; 2]> {
        let mut index = self.first_bucket(key);
        loop {
            let bucket = self.buckets.get(index).filter(|bucket| bucket.age == self.age)?;
            if bucket.key[0] == key[0] && bucket.key[1] == key[1] {
                return Some(bucket.value);
            }
            index = (index + 1) & (self.buckets.len() - 1);
        }
    }

    /// Adds a key that the table does not hold.
    #[inline]
    pub fn insert(&mut self, key: [u32; 2], value: [u32; 2]) -> Result<(), TooComplex> {
        if self.count * 2 >= self.buckets.len() {
            self.grow()?;
        }
        self.place(Bucket { key, value, age: self.age });
        self.count += 1;
        Ok(())
    }

    #[inline]
    fn place(&mut self, bucket: Bucket) {
        let mut index = self.first_bucket(bucket.key);
        while self.buckets[index].age == self.age {
            index = (index + 1) & (self.buckets.len() - 1);
        }
        self.buckets[index] = bucket;
    }

    #[cold]
    fn grow(&mut self) -> Result<(), TooComplex> {
        let larger = filled((self.buckets.len() * 2).max(128), Bucket::default())?;
        self.age = self.age.max(1);
        for bucket in core::mem::replace(&mut self.buckets, larger) {
            if bucket.age == self.age {
                self.place(bucket);
            }
        }
        Ok(())
    }

    /// With room for its next growth.
    pub fn bytes(&self) -> usize {
        3 * self.buckets.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_keeps_its_pairs_until_it_is_cleared() {
        let mut map = PairMap::default();
        for round in 0..3 {
            assert_eq!(map.get([1, 7]), None);
            (0..1000).for_each(|n| map.insert([n, n * 7], [round, n]).unwrap());
            assert!((0..1000).all(|n| map.get([n, n * 7]) == Some([round, n])));
            map.clear();
        }
    }

    #[test]
    fn a_failed_allocation_is_an_error() {
        assert_eq!(filled(usize::MAX / 4, 0_u8), Err(TooComplex));
    }
}
