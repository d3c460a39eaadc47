//! Results that are worked out once for a check, and count in the basis of each part of it that asks for them.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::Basis;

pub struct Memo<K, V>(RefCell<FxHashMap<K, Kept<V>>>);

struct Kept<V> {
    value: V,
    /// `None` if nobody was tracing.
    basis: Option<Box<Basis>>,
    /// The trace that has last noted it.
    noted_in: Cell<Option<u64>>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(RefCell::default())
    }
}

impl<K: Clone + Eq + Hash, V: Clone> Memo<K, V> {
    /// `work` may ask for other keys.
    pub fn get_or(&self, key: &K, work: impl FnOnce() -> V) -> V {
        if let Some(kept) = self.0.borrow().get(key) {
            return kept.noted();
        }
        let (value, basis) = match Basis::trace() {
            None => (work(), None),
            Some(_) => {
                let (value, basis) = Basis::of(work);
                (value, Some(Box::new(basis)))
            }
        };
        let kept = Kept { value, basis, noted_in: Cell::default() };
        self.0.borrow_mut().entry(key.clone()).insert_entry(kept).get().noted()
    }

    pub fn forget(&self, key: &K) {
        self.0.borrow_mut().remove(key);
    }
}

impl<V: Clone> Kept<V> {
    fn noted(&self) -> V {
        if let Some(basis) = &self.basis
            && self.noted_in.replace(Basis::trace()) != Basis::trace()
        {
            basis.note();
        }
        self.value.clone()
    }
}
