//! Names, ready to be searched for those that a misspelling may mean.

use std::sync::OnceLock;

use super::Sym;
use super::spelling::Letters;

/// Only generated names have more than this many others with about the same letters.
const MAX_ALIKE: usize = 512;
/// Among those, a search takes this many on each side of the misspelling, in each of two alphabetical orders.
const NEIGHBOURS: usize = 32;

pub struct Dictionary<T> {
    entries: Vec<Entry<T>>,
    /// The entries sorted by their names, and by their names read backwards.
    orders: OnceLock<[Order; 2]>,
}

struct Entry<T> {
    letters: Letters,
    name: Sym,
    value: T,
}

type Order = Vec<SortedEntry>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SortedEntry {
    key: Vec<u8>,
    /// An index into the entries.
    position: usize,
}

impl<T: Copy> Dictionary<T> {
    pub fn new(names: impl Iterator<Item = (Sym, T)>) -> Dictionary<T> {
        let entries = names.map(|(name, value)| Entry { letters: Letters::of(name.as_str()), name, value });
        Dictionary { entries: entries.collect(), orders: OnceLock::new() }
    }

    /// Returns the entries that `name` may be a misspelling of, in no particular order.
    pub fn similar_to(&self, name: &str) -> Vec<(Sym, T)> {
        let own = Letters::of(name);
        let alike = self.entries.iter().filter(|it| own.may_misspell(&it.letters));
        let found: Vec<(Sym, T)> = alike.take(MAX_ALIKE + 1).map(|it| (it.name, it.value)).collect();
        if found.len() <= MAX_ALIKE { found } else { self.neighbours(name) }
    }

    /// Returns the alike entries that share the longest start or the longest end with `name`.
    fn neighbours(&self, name: &str) -> Vec<(Sym, T)> {
        let own = Letters::of(name);
        let is_alike = |position: &usize| own.may_misspell(&self.entries[*position].letters);

        let mut positions = Vec::new();
        for (order, key) in self.orders.get_or_init(|| self.sort_entries()).iter().zip(sort_keys(name)) {
            let (before, after) = order.split_at(order.partition_point(|it| it.key < key));
            positions.extend(before.iter().rev().map(|it| it.position).filter(is_alike).take(NEIGHBOURS));
            positions.extend(after.iter().map(|it| it.position).filter(is_alike).take(NEIGHBOURS));
        }

        positions.sort_unstable();
        positions.dedup();
        positions.into_iter().map(|it| (self.entries[it].name, self.entries[it].value)).collect()
    }

    fn sort_entries(&self) -> [Order; 2] {
        let mut orders = [Order::new(), Order::new()];
        for (position, entry) in self.entries.iter().enumerate() {
            for (order, key) in orders.iter_mut().zip(sort_keys(entry.name.as_str())) {
                order.push(SortedEntry { key, position });
            }
        }
        for order in &mut orders {
            order.sort_unstable();
        }
        orders
    }
}

/// Returns a name in lower case, forwards and backwards.
fn sort_keys(name: &str) -> [Vec<u8>; 2] {
    let forwards = name.to_ascii_lowercase().into_bytes();
    let backwards = forwards.iter().rev().copied().collect();
    [forwards, backwards]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::spelling::nearest;

    #[test]
    fn a_typo_at_either_end_is_found_among_thousands_of_alike_names() {
        let dictionary = Dictionary::new((0..4000).map(|it| (Sym::new(&format!("entity_{it}_thing")), ())));
        for typo in ["entiyt_1234_thing", "Entity_1234_thign"] {
            let found = dictionary.similar_to(typo);
            assert!(found.len() <= 4 * NEIGHBOURS);
            assert_eq!(nearest(typo, found.iter().map(|it| it.0.as_str())), Some("entity_1234_thing"));
        }
    }
}
