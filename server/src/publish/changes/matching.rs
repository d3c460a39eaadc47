//! Pairs the members of two editions of a declaration, such as its attributes or its rules.

use std::collections::VecDeque;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// The members that have no counterpart yet, each list in its own order.
pub struct Unmatched<T> {
    pub old: Vec<T>,
    pub new: Vec<T>,
}

impl<T> Unmatched<T> {
    /// Takes out the old and new members that have equal keys, and returns them as pairs in the new order.
    /// A member whose key is `None` stays.
    pub fn take_equal<K: Hash + Eq>(
        &mut self,
        old_key: impl Fn(&T) -> Option<K>,
        new_key: impl Fn(&T) -> Option<K>,
    ) -> Vec<(T, T)> {
        if self.old.is_empty() || self.new.is_empty() {
            return Vec::new();
        }

        let mut positions: FxHashMap<K, VecDeque<usize>> = FxHashMap::default();
        for (position, member) in self.old.iter().enumerate() {
            if let Some(key) = old_key(member) {
                positions.entry(key).or_default().push_back(position);
            }
        }

        let mut old: Vec<Option<T>> = self.old.drain(..).map(Some).collect();
        let mut pairs = Vec::new();
        for after in std::mem::take(&mut self.new) {
            let position = new_key(&after).and_then(|key| positions.get_mut(&key)?.pop_front());
            match position.and_then(|position| old[position].take()) {
                Some(before) => pairs.push((before, after)),
                None => self.new.push(after),
            }
        }
        self.old = old.into_iter().flatten().collect();
        pairs
    }
}
