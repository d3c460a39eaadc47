//! The changes in an entity's SUBTYPE OF and in its own attributes.

use rustc_hash::FxHashMap;

use super::matching::Unmatched;
use super::normal::Part;
use super::pairing::Pair;
use crate::model::{AttrId, DeclId, Model, Target};
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeKind, Name};

pub fn compare(pair: &Pair, before: DeclId, after: DeclId) -> Vec<String> {
    let mut unmatched = Unmatched {
        old: pair.old.own_attributes(before).collect(),
        new: pair.new.own_attributes(after).collect(),
    };
    let kept = match_attributes(pair, before, after, &mut unmatched);

    let mut details: Vec<String> = supertypes(pair, before, after).into_iter().collect();
    for &(old, new) in &kept {
        details.extend(changed_attribute(pair, old, new));
    }
    for &id in &unmatched.new {
        let verb = if pair.new.attribute(id).redeclares.is_some() { "redeclared" } else { "added" };
        details.push(format!("{} {verb}", title(pair.new, id)));
    }
    for &id in &unmatched.old {
        let verb =
            if pair.old.attribute(id).redeclares.is_some() { "no longer redeclared" } else { "removed" };
        details.push(format!("{} {verb}", title(pair.old, id)));
    }

    let fields = kept.iter().filter(|&&(old, new)| is_field(pair.old, old) && is_field(pair.new, new));
    if !fields.is_sorted_by_key(|(old, _)| old) {
        details.push("attributes reordered".to_owned());
    }
    details
}

/// Returns the attributes that both editions have, in the new order.
fn match_attributes(
    pair: &Pair,
    before: DeclId,
    after: DeclId,
    unmatched: &mut Unmatched<AttrId>,
) -> Vec<(AttrId, AttrId)> {
    let old = pair.old;
    let new = pair.new;

    let mut kept = unmatched.take_equal(
        |&id| Some((key(old, id), redeclared_group(old, id))),
        |&id| Some((key(new, id), redeclared_group(new, id))),
    );
    kept.extend(unmatched.take_equal(|&id| Some(key(old, id)), |&id| Some(key(new, id))));

    // An attribute of the same type in the same place was renamed.
    let old_places = field_places(old, before);
    let new_places = field_places(new, after);
    if old_places.len() == new_places.len() {
        kept.extend(unmatched.take_equal(
            |&id| Some((*old_places.get(&id)?, pair.old_words(type_part(old, id)))),
            |&id| Some((*new_places.get(&id)?, pair.new_words(type_part(new, id)))),
        ));
    }

    kept.sort_by_key(|&(_, new)| new);
    kept
}

/// A redeclaration is known by what it redeclares, whatever RENAMED calls it.
fn key(model: &Model, id: AttrId) -> (bool, Sym) {
    let attribute = model.attribute(id);
    match attribute.redeclares {
        Some(original) => (true, original.attribute.sym),
        None => (false, attribute.name.sym),
    }
}

/// Returns the `s` of `SELF\s.a`.
fn redeclared_group(model: &Model, id: AttrId) -> Option<Sym> {
    Some(model.attribute(id).redeclares?.entity?.sym)
}

/// Returns whether an attribute has a place of its own in an exchange file.
fn is_field(model: &Model, id: AttrId) -> bool {
    matches!(model.attribute(id).kind, AttributeKind::Explicit) && model.attribute(id).redeclares.is_none()
}

fn field_places(model: &Model, entity: DeclId) -> FxHashMap<AttrId, usize> {
    model.own_attributes(entity).filter(|&id| is_field(model, id)).zip(0..).collect()
}

fn type_part(model: &Model, id: AttrId) -> Part {
    Part::of_type(model, id.entity, model.attribute(id).ty)
}

fn title(model: &Model, id: AttrId) -> String {
    let keyword = match model.attribute(id).kind {
        AttributeKind::Explicit => "attribute",
        AttributeKind::Derived(_) => "DERIVE",
        AttributeKind::Inverse(_) => "INVERSE",
    };
    format!("{keyword} `{}`", model.name_of(Target::Attribute(id)))
}

fn supertypes(pair: &Pair, before: DeclId, after: DeclId) -> Option<String> {
    let old_names = &pair.old.decl(before).entity()?.supertypes;
    let new_names = &pair.new.decl(after).entity()?.supertypes;

    let followed = old_names.iter().map(|name| pair.new_name(pair.old.home(before), name.sym));
    if followed.eq(new_names.iter().map(|name| name.sym)) {
        return None;
    }

    let old_list = list(pair.old, before, old_names);
    let new_list = list(pair.new, after, new_names);
    Some(format!("SUBTYPE OF changed from ({old_list}) to ({new_list})"))
}

fn list(model: &Model, entity: DeclId, names: &[Name]) -> String {
    names.iter().map(|&name| model.name_text(entity, name)).collect::<Vec<_>>().join(", ")
}

fn changed_attribute(pair: &Pair, before: AttrId, after: AttrId) -> Vec<String> {
    let old = pair.old.attribute(before);
    let new = pair.new.attribute(after);

    let mut changes = Vec::new();
    if old.name.sym != new.name.sym {
        changes.push(format!("renamed to `{}`", pair.new.name_of(Target::Attribute(after))));
    }
    if !pair.same_words(type_part(pair.old, before), type_part(pair.new, after)) {
        let old_type = pair.old.written_text(before.entity, old.ty);
        let new_type = pair.new.written_text(after.entity, new.ty);
        changes.push(format!("changed from `{old_type}` to `{new_type}`"));
    }
    changes.extend(changed_definition(pair, before, after));

    changes.iter().map(|change| format!("{} {change}", title(pair.old, before))).collect()
}

/// Describes a change in what makes an attribute optional, derived or inverse.
fn changed_definition(pair: &Pair, before: AttrId, after: AttrId) -> Option<String> {
    let old = pair.old.attribute(before);
    let new = pair.new.attribute(after);

    match (old.kind, new.kind) {
        (AttributeKind::Explicit, AttributeKind::Explicit) => match (old.optional, new.optional) {
            (true, false) => Some("is no longer OPTIONAL".to_owned()),
            (false, true) => Some("is now OPTIONAL".to_owned()),
            _ => None,
        },
        (AttributeKind::Derived(old_value), AttributeKind::Derived(new_value)) => {
            let old_part = Part::of_expression(pair.old, before.entity, old_value);
            let new_part = Part::of_expression(pair.new, after.entity, new_value);
            (!pair.same_words(old_part, new_part)).then(|| "expression changed".to_owned())
        }
        (AttributeKind::Inverse(old_target), AttributeKind::Inverse(new_target)) => {
            (old_target.attribute.sym != new_target.attribute.sym)
                .then(|| "is FOR another attribute".to_owned())
        }
        _ => Some(format!("is now {}", title(pair.new, after))),
    }
}
