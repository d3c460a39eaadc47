//! A map from small numbers to lists, in two arrays. It is built without hashing and with few allocations,
//! which matters because an edit of a signature has the indexes of the whole library built again.

use std::marker::PhantomData;

use super::SchemaId;
use crate::syntax::Sym;

/// A key whose values are numbered densely from zero.
pub trait Key: Copy {
    fn number(self) -> usize;
}

impl Key for Sym {
    fn number(self) -> usize {
        self.index()
    }
}

impl Key for SchemaId {
    fn number(self) -> usize {
        self.index()
    }
}

pub struct Index<K, V> {
    /// The list of the key `n` is `values[starts[n]..starts[n + 1]]`.
    starts: Vec<u32>,
    values: Vec<V>,
    key: PhantomData<K>,
}

impl<K: Key, V: Copy> Index<K, V> {
    /// The values of each key keep the order that they have in `pairs`.
    pub fn new(pairs: &[(K, V)]) -> Index<K, V> {
        let key_count = pairs.iter().map(|(key, _)| key.number() + 1).max().unwrap_or(0);

        // This is a counting sort. First find where each list ends.
        let mut starts = vec![0_u32; key_count + 1];
        for (key, _) in pairs {
            starts[key.number()] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }

        // Then fill each list from its end, which moves that mark to its start.
        let mut values: Vec<V> = pairs.iter().map(|&(_, value)| value).collect();
        for &(key, value) in pairs.iter().rev() {
            starts[key.number()] -= 1;
            values[starts[key.number()] as usize] = value;
        }
        Index { starts, values, key: PhantomData }
    }

    pub fn get(&self, key: K) -> &[V] {
        match self.starts.get(key.number()..key.number() + 2) {
            Some(&[start, end]) => &self.values[start as usize..end as usize],
            _ => &[],
        }
    }

    /// Returns the lists that are not empty, in no particular order.
    pub fn lists(&self) -> impl Iterator<Item = &[V]> {
        let bounds = self.starts.windows(2).filter(|it| it[0] < it[1]);
        bounds.map(|it| &self.values[it[0] as usize..it[1] as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_has_its_values_in_order() {
        let key = SchemaId::new;
        let index = Index::new(&[(key(3), 'c'), (key(0), 'x'), (key(3), 'a'), (key(3), 'b')]);

        assert_eq!(index.get(key(0)), ['x']);
        assert_eq!(index.get(key(3)), ['c', 'a', 'b']);
        assert!(index.get(key(1)).is_empty());
        assert!(index.get(key(4)).is_empty());
        assert_eq!(index.lists().count(), 2);
        assert!(Index::<SchemaId, char>::new(&[]).get(key(0)).is_empty());
    }
}
