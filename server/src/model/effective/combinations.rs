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
    let count_present = |part: &SupertypeExpression| {
        part.entities().into_iter().filter(|it| instance.contains(it)).collect::<FxHashSet<_>>().len()
    };

    let present = count_present(expression);
    match operator {
        _ if present == 0 => true,
        // An entity may stand in several operands, as in `ONEOF (a, a AND b)`. One operand must account for all.
        SupertypeOperator::OneOf => {
            operands.iter().any(|it| count_present(it) == present && is_met(it, instance))
        }
        SupertypeOperator::And => operands.iter().all(|it| count_present(it) > 0 && is_met(it, instance)),
        SupertypeOperator::AndOr => operands.iter().all(|it| is_met(it, instance)),
    }
}
