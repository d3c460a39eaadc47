//! Which entities one instance can be of at once (annex B).

use rustc_hash::FxHashMap;

use super::EffectiveSchema;
use crate::model::{DeclId, Identity};

impl EffectiveSchema<'_> {
    /// Returns false only if no instance can be of both entities: either no subtype declarations connect them, or a
    /// ONEOF keeps them apart.
    pub fn may_combine(&self, a: DeclId, b: DeclId) -> bool {
        self.graph_number(a) == self.graph_number(b) && self.model.exclusion(self.root, &[a, b]).is_none()
    }

    /// Returns a number that is the same for all entities which subtype declarations connect.
    pub fn graph_number(&self, entity: DeclId) -> Option<usize> {
        let numbers = self.graph_numbers.get_or_init(|| self.number_graphs());
        numbers.get(&self.model.identity(entity)).copied()
    }

    fn number_graphs(&self) -> FxHashMap<Identity, usize> {
        let model = self.model;

        let mut neighbours: FxHashMap<Identity, Vec<Identity>> = FxHashMap::default();
        for entity in self.entities() {
            for supertype in model.supertypes(entity) {
                neighbours.entry(model.identity(entity)).or_default().push(model.identity(supertype));
                neighbours.entry(model.identity(supertype)).or_default().push(model.identity(entity));
            }
        }

        let mut numbers = FxHashMap::default();
        for (number, first) in self.entities().enumerate() {
            let mut pending = vec![model.identity(first)];
            while let Some(next) = pending.pop() {
                if !numbers.contains_key(&next) {
                    numbers.insert(next, number);
                    pending.extend(neighbours.get(&next).into_iter().flatten());
                }
            }
        }
        numbers
    }
}
