//! Whether a defined type, a select or an enumeration still has its old values, and may be extended as before.

use super::reason::{Loss, Reason};
use super::root::{Both, Cause, Findings, Root};
use super::{constraints, type_tests, values};
use crate::model::DeclId;

pub fn compare(root: &Root, ty: Both, findings: &mut Findings) {
    let is_changed = root.may_have_changed(ty.old);
    if !is_changed && root.pair.old.decl(ty.old).enumeration().is_none() && has_same_members(root, ty) {
        return;
    }

    // An extension that no attribute has allows no data. What its base loses has a finding there.
    let is_unused_extension = || root.pair.old.base(ty.old).is_some() && !root.is_used_as_value(ty.old);

    for mut lost in values::losses_of_definition(root, ty.old, ty.new) {
        if is_unused_extension() {
            if !is_changed {
                continue;
            }
            if let Loss::Member { member } = lost.loss {
                lost.loss = Loss::UnusedMember { member };
            }
        }
        lost.causes.extend(ty.causes());
        findings.add(Reason::ValueChanged { place: root.old_name(ty.old), loss: lost.loss }, lost.causes);
    }

    report_type_tests(root, ty, findings);
    if is_changed {
        constraints::compare_domain_rules(root, ty, findings);
        compare_keywords(root, ty, findings);
    }
}

/// A select that has `mass` also takes `LOAD(1.)`, as long as the schema has `TYPE load = mass`.
pub fn compare_specializations(root: &Root, findings: &mut Findings) {
    let model = root.pair.old;
    for ty in root.old.declarations() {
        if model.underlying(ty).is_none() || model.is_select_or_alias(ty) || !root.may_have_changed(ty) {
            continue;
        }

        let mut selects = root.old.declarations().filter(|&it| model.decl(it).select().is_some());
        if let Some(select) =
            selects.find(|&it| root.is_used_as_value(it) && loses_specialization(root, it, ty))
        {
            let loss = Loss::Member { member: root.old_name(ty) };
            findings.add(Reason::ValueChanged { place: root.old_name(select), loss }, [Cause::Old(ty)]);
        }
    }
}

/// Returns whether an old select took the values of `ty` through an underlying type, and no longer takes them.
fn loses_specialization(root: &Root, select: DeclId, ty: DeclId) -> bool {
    let old = root.pair.old;
    let new = root.pair.new;

    let old_leaves = values::leaves(&root.old, select);
    if !old.with_underlying(ty).skip(1).any(|it| old.is_among(it, &old_leaves)) {
        return false;
    }

    // A select that is lost has a finding where it was used.
    let Some(new_select) = root.counterpart(select) else { return false };
    let Some(new_type) = root.counterpart(ty) else { return true };
    let new_leaves = values::leaves(&root.new, new_select);
    new.decl(new_type).name.sym != old.decl(ty).name.sym
        || !new.with_underlying(new_type).any(|it| new.is_among(it, &new_leaves))
}

/// Returns whether a type that is no enumeration lists the counterparts of its old members, and no other.
/// A nested select is compared on its own.
fn has_same_members(root: &Root, ty: Both) -> bool {
    let old_members = root.old.members(ty.old);
    let new_members = root.new.members(ty.new);
    let is_kept = |(&old, &new): (&DeclId, &DeclId)| {
        root.are_counterparts(old, new)
            && root.pair.old.decl(old).name.sym == root.pair.new.decl(new).name.sym
    };
    old_members.len() == new_members.len() && old_members.iter().zip(&new_members).all(is_kept)
}

/// TYPEOF gives the names of all selects that a value belongs to. So an old entity that joins a select changes what
/// a test for that select, or for one around it, gives.
fn report_type_tests(root: &Root, ty: Both, findings: &mut Findings) {
    if root.pair.new.decl(ty.new).select().is_none() {
        return;
    }

    let old_leaves = values::leaves(&root.old, ty.old);
    let was_member = |old: DeclId| {
        let ancestors = root.pair.old.ancestors(old);
        ancestors.iter().chain([&old]).any(|&it| root.pair.old.is_among(it, &old_leaves))
    };
    let has_joined = |new: &DeclId| root.predecessor(*new).is_some_and(|old| !was_member(old));
    let Some(joined) = values::leaves(&root.new, ty.new).into_iter().find(has_joined) else { return };

    let model = root.pair.new;
    let is_around = |select: DeclId| {
        model.is_same_declaration(select, ty.new) || root.new.contains_select(select, ty.new)
    };
    for tested in type_tests::tested_selects(root).filter(|&select| is_around(select)) {
        let family = model.family(root.new.root, ty.new);
        let listing = family.into_iter().filter(|&part| model.own_members(part).any(|it| it == Some(joined)));
        let causes = listing.map(Cause::New).chain(ty.causes());
        findings.add(Reason::TypeTestChanged { name: root.new_name(tested) }, causes);
    }
}

fn compare_keywords(root: &Root, ty: Both, findings: &mut Findings) {
    let Some(old) = root.pair.old.decl(ty.old).constructed().filter(|list| list.extensible) else { return };
    let name = root.old_name(ty.old);

    match root.pair.new.decl(ty.new).constructed().filter(|list| list.extensible) {
        None => findings.add(Reason::NoLongerExtensible { name }, ty.causes()),
        Some(new) if new.generic_entity && !old.generic_entity => {
            findings.add(Reason::OnlyEntitiesExtend { name }, ty.causes());
        }
        Some(_) => {}
    }
}
