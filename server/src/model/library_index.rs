//! An index that another layer makes of all files, such as that of the mapping tables by their ARMs.
//!
//! Making it reads every file, but a reader depends only on its own search, and on the entries that it finds.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::dependencies::{Dependencies, Dependency, Search, Tracked, untracked};

/// The index is filled when it is first read, by the function `entries` that each reader passes.
pub struct LibraryIndex<V> {
    contents: OnceLock<Contents<V>>,
}

pub struct IndexEntry<V> {
    /// The search that finds it.
    pub search: Search,
    pub value: Tracked<V>,
}

struct Contents<V> {
    values: Vec<V>,
    /// The dependencies of each value.
    dependencies: Vec<Dependencies>,
    positions: FxHashMap<Search, Vec<usize>>,
}

impl<V> Default for LibraryIndex<V> {
    fn default() -> Self {
        LibraryIndex { contents: OnceLock::new() }
    }
}

impl<V> LibraryIndex<V> {
    /// Returns the values that a search finds, in order. The index is not filled until the first is asked for.
    pub fn find(
        &self,
        search: Search,
        entries: impl FnOnce() -> Vec<IndexEntry<V>>,
    ) -> impl Iterator<Item = &V> {
        Dependency::Search(search).record();
        std::iter::once_with(|| self.contents(entries)).flat_map(move |contents| {
            let positions = contents.positions.get(&search).into_iter().flatten();
            positions.map(|&position| {
                contents.dependencies[position].record();
                &contents.values[position]
            })
        })
    }

    /// Returns all values. A check that calls this is run again after every edit.
    pub fn all(&self, entries: impl FnOnce() -> Vec<IndexEntry<V>>) -> &[V] {
        Dependency::Search(Search::Everything).record();
        &self.contents(entries).values
    }

    fn contents(&self, entries: impl FnOnce() -> Vec<IndexEntry<V>>) -> &Contents<V> {
        self.contents.get_or_init(|| untracked(|| Contents::new(entries())))
    }
}

impl<V> Contents<V> {
    fn new(entries: Vec<IndexEntry<V>>) -> Contents<V> {
        let mut contents =
            Contents { values: Vec::new(), dependencies: Vec::new(), positions: FxHashMap::default() };
        for (position, entry) in entries.into_iter().enumerate() {
            let (value, dependencies) = entry.value.split();
            contents.values.push(value);
            contents.dependencies.push(dependencies);
            contents.positions.entry(entry.search).or_default().push(position);
        }
        contents
    }
}
