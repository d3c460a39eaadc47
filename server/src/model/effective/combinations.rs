//! Which entities one instance can be of at once (annex B).

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{EffectiveSchema, SupertypeExpression, SupertypeOperator};
use crate::model::{DeclId, Identity};

impl EffectiveSchema<'_> {
    /// Returns false only if no instance can be of both entities: either no subtype declarations connect them, or a
    /// ONEOF keeps them apart.
    pub fn may_combine(&self, a: DeclId, b: DeclId) -> bool {
        self.graph_number(a) == self.graph_number(b) && self.model.exclusion(self.root, &[a, b]).is_none()
    }

    /// Returns whether one instance may be of just these entities and their supertypes.
    pub fn allows_instance_of(&self, entities: &[DeclId]) -> bool {
        let model = self.model;
        let all: FxHashSet<DeclId> =
            entities.iter().flat_map(|&entity| self.supertypes_first(entity)).collect();

        all.iter().all(|&entity| {
            let rules = self.subtype_rules(entity);
            let has_subtype = || all.iter().any(|&other| other != entity && model.is_a(other, entity));
            (!rules.is_abstract || has_subtype())
                && rules.expressions.iter().all(|expression| is_met(expression, &all))
                && rules.total_overs.iter().all(|total| total.subtypes.iter().any(|it| all.contains(it)))
                && !rules.barred.iter().any(|it| all.contains(it))
        })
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
                if let Entry::Vacant(entry) = numbers.entry(next) {
                    entry.insert(number);
                    pending.extend(neighbours.get(&next).into_iter().flatten());
                }
            }
        }
        numbers
    }
}

/// Each ONEOF and each AND constrains an instance on its own.
fn is_met(expression: &SupertypeExpression, instance: &FxHashSet<DeclId>) -> bool {
    let SupertypeExpression::Combined(operator, operands) = expression else { return true };

    let is_present =
        |operand: &&SupertypeExpression| operand.entities().iter().any(|it| instance.contains(it));
    let present = operands.iter().filter(is_present).count();
    let holds = match operator {
        SupertypeOperator::OneOf => present <= 1,
        SupertypeOperator::And => present == 0 || present == operands.len(),
        SupertypeOperator::AndOr => true,
    };
    holds && operands.iter().all(|operand| is_met(operand, instance))
}
