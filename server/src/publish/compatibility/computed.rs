//! The attributes that an exchange file does not hold. An inverse attribute limits how many instances refer to one,
//! and rules may read a derived attribute.

use super::reason::{Loss, Reason};
use super::root::{Both, Root};
use super::values::{self, Notation, Written};
use crate::model::{AttrId, DeclId, Extent, Model};
use crate::publish::changes::normal::Part;
use crate::syntax::ast::{AggregateKind, AttributeKind, TypeKind};

pub fn judge_inverse(root: &Root, entity: Both, inverse: AttrId) -> Option<Reason> {
    let old = root.pair.old;
    let new = root.pair.new;
    let attribute = new.qualified_name(inverse);

    let Some(earlier) = earlier_attribute(root, entity, inverse) else {
        return limits_old_instances(root, inverse).then_some(Reason::InverseLimits { attribute });
    };
    let (AttributeKind::Inverse(old_target), AttributeKind::Inverse(new_target)) =
        (old.attribute(earlier).kind, new.attribute(inverse).kind)
    else {
        let is_limiting = limits_old_instances(root, inverse);
        return Some(if is_limiting {
            Reason::InverseLimits { attribute }
        } else {
            Reason::InverseChanged { attribute }
        });
    };

    let losses = values::losses(root, Written::of(old, earlier), Written::of(new, inverse), Notation::ByType);
    if losses.iter().any(|lost| matches!(lost.loss, Loss::Bound { .. })) {
        return Some(Reason::InverseLimits { attribute });
    }

    let referrers = old.attribute_type(earlier).named().zip(new.attribute_type(inverse).named());
    let counts_the_same = referrers.is_some_and(|(old, new)| root.are_counterparts(old, new))
        && old_target.attribute.sym == new_target.attribute.sym
        && old_target.entity.map(|it| it.sym) == new_target.entity.map(|it| it.sym)
        && aggregate_kind(old, earlier) == aggregate_kind(new, inverse);
    let is_same_text = root.same_code(type_part(old, earlier), type_part(new, inverse))
        && old_target.attribute.sym == new_target.attribute.sym;
    (!is_same_text && (!counts_the_same || !losses.is_empty()))
        .then_some(Reason::InverseChanged { attribute })
}

/// No old instance is referred to by a new entity, so an upper bound on those forbids nothing.
fn limits_old_instances(root: &Root, inverse: AttrId) -> bool {
    let model = root.pair.new;
    let TypeKind::Aggregation(aggregate) =
        &model.piece(model.piece_of(inverse.entity))[model.attribute(inverse).ty].kind
    else {
        return true;
    };
    let Some([low, high]) = aggregate.bounds else { return false };

    let is_old = |entity: DeclId| root.predecessor(entity).is_some();
    let has_old_referrers = match model.attribute_type(inverse).named() {
        Some(referrer) => root.new.entities().any(|entity| model.is_a(entity, referrer) && is_old(entity)),
        None => true,
    };
    model.extent(inverse.entity, low) != Extent::Known(0)
        || (has_old_referrers && model.extent(inverse.entity, high) != Extent::Unbounded)
}

fn aggregate_kind(model: &Model, id: AttrId) -> Option<AggregateKind> {
    match &model.piece(model.piece_of(id.entity))[model.attribute(id).ty].kind {
        TypeKind::Aggregation(aggregate) => Some(aggregate.kind),
        _ => None,
    }
}

fn type_part(model: &Model, id: AttrId) -> Part {
    Part::of_type(model, id.entity, model.attribute(id).ty)
}

/// A derived value must fit its type, so even a new derived attribute may forbid old instances.
pub fn judge_derived(root: &Root, entity: Both, id: AttrId) -> Option<Reason> {
    let old = root.pair.old;
    let new = root.pair.new;
    let AttributeKind::Derived(new_value) = new.attribute(id).kind else { return None };
    let name = new.qualified_name(id);

    let Some(earlier) = earlier_attribute(root, entity, id) else {
        return values::has_constraints(new, Written::of(new, id))
            .then_some(Reason::DerivedTypeChanged { attribute: name });
    };
    let old_value = match old.attribute(earlier).kind {
        AttributeKind::Derived(value) => value,
        AttributeKind::Inverse(_) => return Some(Reason::ResultChanged { name }),
        // The list of values has changed, which has a finding of its own.
        AttributeKind::Explicit => return None,
    };

    let old_part = Part::of_expression(old, earlier.entity, old_value);
    if !root.same_code(old_part, Part::of_expression(new, id.entity, new_value)) {
        return Some(Reason::ResultChanged { name });
    }

    let losses = values::losses(root, Written::of(old, earlier), Written::of(new, id), Notation::ByType);
    losses
        .iter()
        .any(|lost| lost.loss != Loss::IntegerAsReal)
        .then_some(Reason::DerivedTypeChanged { attribute: name })
}

/// Judges the derived and inverse attributes that an entity declared or redeclared itself, and now inherits.
pub fn judge_now_inherited(root: &Root, entity: Both) -> Vec<Reason> {
    let old = root.pair.old;
    let new = root.pair.new;

    let mut reasons = Vec::new();
    for own in old.own_attributes(entity.old) {
        // The name may also mean an attribute of a supertype while the entity still has its own.
        let found = new.find_attribute(entity.new, old.attribute(own).name.sym);
        if found.iter().any(|it| new.is_same_declaration(it.entity, entity.new)) {
            continue;
        }

        for &inherited in found.iter() {
            match new.attribute(inherited).kind {
                AttributeKind::Derived(_) => reasons.extend(judge_derived(root, entity, inherited)),
                AttributeKind::Inverse(_) => reasons.extend(judge_inverse(root, entity, inherited)),
                AttributeKind::Explicit => {}
            }
        }
    }
    reasons
}

/// Returns the attribute that the old entity had under the name of a new one, or of the one that this redeclares.
fn earlier_attribute(root: &Root, entity: Both, id: AttrId) -> Option<AttrId> {
    let attribute = root.pair.new.attribute(id);
    let names = [Some(attribute.name.sym), attribute.redeclares.map(|it| it.attribute.sym)];
    names
        .into_iter()
        .flatten()
        .find_map(|name| root.pair.old.find_attribute(entity.old, name).first().copied())
}
