//! A map, a set, a sort and a `collect` that are quick to compile.
//!
//! Every user of the macro builds it, and each instance of the standard B-trees and sorts adds
//! thousands of lines of code: with them, a clean debug build of a calculator takes about a tenth
//! more CPU time, most of it in the macro's crate, for which all else waits.
//!
//! These keep their items in a sorted vector, so adding one moves those after it: right for
//! thousands of items, not for millions.

use std::cmp::Ordering;

pub trait CollectVec: Iterator + Sized {
    /// As `collect`, whose specialisations are some ten functions to compile for each iterator.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> CollectVec for I {}

/// A stable sort.
pub fn sort<T: Ord + Clone>(items: &mut Vec<T>) {
    if !items.is_sorted() {
        let order = merge_order(items.len(), &|a, b| items[a] < items[b]);
        let mut sorted = Vec::with_capacity(items.len());
        for index in order {
            sorted.push(items[index].clone());
        }
        *items = sorted;
    }
}

fn merge_order(len: usize, is_less: &dyn Fn(usize, usize) -> bool) -> Vec<usize> {
    let (mut order, mut width): (Vec<usize>, _) = ((0..len).collect(), 1);
    while width < len {
        let mut merged = Vec::with_capacity(len);
        while merged.len() < len {
            let (middle, end) = (len.min(merged.len() + width), len.min(merged.len() + 2 * width));
            let (mut left, mut right) = (merged.len(), middle);
            while merged.len() < end {
                let takes_right =
                    left == middle || right < end && is_less(order[right], order[left]);
                let side = if takes_right { &mut right } else { &mut left };
                merged.push(order[*side]);
                *side += 1;
            }
        }
        (order, width) = (merged, width * 2);
    }
    order
}

/// Where `compare` finds the item, or else where it belongs.
fn search(len: usize, compare: &dyn Fn(usize) -> Ordering) -> Result<usize, usize> {
    let (mut low, mut high) = (0, len);
    while low < high {
        let middle = low + (high - low) / 2;
        match compare(middle) {
            Ordering::Less => low = middle + 1,
            Ordering::Greater => high = middle,
            Ordering::Equal => return Ok(middle),
        }
    }
    Err(low)
}

/// It reads as a sorted slice.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Set<T>(Vec<T>);

impl<T> Set<T> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    pub fn pop_last(&mut self) -> Option<T> {
        self.0.pop()
    }
}

impl<T: Ord> Set<T> {
    fn find(&self, item: &T) -> Result<usize, usize> {
        search(self.0.len(), &|index| self.0[index].cmp(item))
    }

    pub fn contains(&self, item: &T) -> bool {
        self.find(item).is_ok()
    }

    /// Whether the item is new.
    pub fn insert(&mut self, item: T) -> bool {
        let Err(index) = self.find(&item) else {
            return false;
        };
        self.0.insert(index, item);
        true
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> std::ops::Deref for Set<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T: Ord> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        for item in items {
            self.insert(item);
        }
    }
}

impl<T: Ord> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::new();
        set.extend(items);
        set
    }
}

impl<T: Ord> From<[T; 1]> for Set<T> {
    fn from([only]: [T; 1]) -> Self {
        Self(vec![only])
    }
}

impl<T> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

#[derive(Clone, Debug)]
pub struct Map<K, V> {
    keys: Vec<K>,
    values: Vec<V>,
}

impl<K, V> Map<K, V> {
    pub fn new() -> Self {
        Self { keys: Vec::new(), values: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn keys(&self) -> std::slice::Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> std::slice::Iter<'_, V> {
        self.values.iter()
    }

    pub fn values_mut(&mut self) -> std::slice::IterMut<'_, V> {
        self.values.iter_mut()
    }

    pub fn into_values(self) -> std::vec::IntoIter<V> {
        self.values.into_iter()
    }

    pub fn iter(&self) -> std::iter::Zip<std::slice::Iter<'_, K>, std::slice::Iter<'_, V>> {
        self.keys.iter().zip(&self.values)
    }
}

impl<K: Ord, V> Map<K, V> {
    fn find(&self, key: &K) -> Result<usize, usize> {
        search(self.keys.len(), &|index| self.keys[index].cmp(key))
    }

    pub fn get(&self, key: &K) -> Option<&V> {
        match self.find(key) {
            Ok(index) => Some(&self.values[index]),
            Err(_) => None,
        }
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.find(key).is_ok()
    }

    /// The key's value, which `make` gives if there is none yet.
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce(&K) -> V) -> &mut V {
        let (Ok(index) | Err(index)) = self.find(&key);
        if self.keys.get(index) != Some(&key) {
            self.values.insert(index, make(&key));
            self.keys.insert(index, key);
        }
        &mut self.values[index]
    }

    pub fn get_or_default(&mut self, key: K) -> &mut V
    where
        V: Default,
    {
        self.get_or_insert_with(key, |_| V::default())
    }

    /// Returns the value that it replaces.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        match self.find(&key) {
            Ok(index) => Some(std::mem::replace(&mut self.values[index], value)),
            Err(index) => {
                self.keys.insert(index, key);
                self.values.insert(index, value);
                None
            }
        }
    }

    pub fn remove(&mut self, key: &K) -> Option<V> {
        let Ok(index) = self.find(key) else {
            return None;
        };
        self.keys.remove(index);
        Some(self.values.remove(index))
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<K: Ord, V> std::ops::Index<&K> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &K) -> &V {
        self.get(key).expect("the key is in the map")
    }
}

impl<K: Ord, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::iter::Zip<std::vec::IntoIter<K>, std::vec::IntoIter<V>>;

    fn into_iter(self) -> Self::IntoIter {
        self.keys.into_iter().zip(self.values)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    #[test]
    fn they_agree_with_the_standard_library() {
        let mut rng = fastrand::Rng::with_seed(3);
        for len in 0..100 {
            let mut items: Vec<u8> = (0..len).map(|_| rng.u8(..40)).collect();
            assert!(Set::from_iter(&items).into_iter().eq(BTreeSet::from_iter(&items)));

            let (mut ours, mut theirs) = (Map::new(), BTreeMap::new());
            for (value, &key) in items.iter().enumerate() {
                match rng.u8(..3) {
                    0 => assert_eq!(ours.insert(key, value), theirs.insert(key, value)),
                    1 => assert_eq!(ours.remove(&key), theirs.remove(&key)),
                    _ => assert_eq!(
                        ours.get_or_insert_with(key, |_| value),
                        theirs.entry(key).or_insert(value)
                    ),
                }
            }
            assert!(ours.into_iter().eq(theirs));

            let mut expected = items.clone();
            expected.sort();
            sort(&mut items);
            assert_eq!(items, expected);
        }
    }
}
