//! Results that are worked out once for a check. Each part of the check that asks for one takes on its dependencies.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::dependencies::{Dependencies, RecordingId, Tracked, current_recording};

pub struct Memo<K, V> {
    results: RefCell<FxHashMap<K, Kept<V>>>,
}

struct Kept<V> {
    value: V,
    /// This is `None` if nothing was being tracked.
    dependencies: Option<Box<Dependencies>>,
    /// The recording that has last taken on the dependencies, and need not do so again.
    recorded_in: Cell<Option<RecordingId>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo { results: RefCell::default() }
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Memo<K, V> {
    /// Returns the result for `key`, which `work` gives the first time. `work` may ask for other keys.
    pub fn get_or(&self, key: &K, work: impl FnOnce() -> V) -> V {
        if let Some(kept) = self.results.borrow().get(key) {
            return kept.get();
        }

        let (value, dependencies) = if current_recording().is_some() {
            let (value, dependencies) = Tracked::new(work).into_parts();
            (value, Some(Box::new(dependencies)))
        } else {
            (work(), None)
        };
        let kept = Kept { value: value.clone(), dependencies, recorded_in: Cell::new(current_recording()) };
        self.results.borrow_mut().insert(key.clone(), kept);
        value
    }

    pub fn forget(&self, key: &K) {
        self.results.borrow_mut().remove(key);
    }
}

impl<V: Clone> Kept<V> {
    fn get(&self) -> V {
        if let Some(dependencies) = &self.dependencies
            && self.recorded_in.replace(current_recording()) != current_recording()
        {
            dependencies.record();
        }
        self.value.clone()
    }
}
