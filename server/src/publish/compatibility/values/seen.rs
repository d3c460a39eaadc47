//! Whether a rule may tell a new type from an old one, although it takes all the old values.
//!
//! If `v : LIST [1:2] OF REAL` becomes `LIST [1:3] OF REAL`, then `(1., 2.)` still fits. But it now violates
//! `SIZEOF(v) = HIBOUND(v)`.

use super::limits::Limit;
use super::opened::{End, Opened, Written};
use crate::model::DeclId;
use crate::publish::compatibility::root::Root;
use crate::publish::compatibility::type_tests::{may_notice, type_tests};
use crate::syntax::Sym;
use crate::syntax::ast::TypeKind;

pub fn may_notice_difference(root: &Root, old: &Opened, new: &Opened) -> bool {
    // A value keeps its own type when it comes into a select.
    if old.select(root.pair.old).is_some() != new.select(root.pair.new).is_some() {
        return false;
    }

    // From the first named type that both have, that type is compared on its own.
    let is_kept = |&old_type: &DeclId| new.named.iter().any(|&it| root.are_counterparts(old_type, it));
    let was_there = |&new_type: &DeclId| old.named.iter().any(|&it| root.are_counterparts(it, new_type));
    let mut lost = old.named.iter().take_while(|it| !is_kept(it));
    let mut gained = new.named.iter().take_while(|it| !was_there(it));
    if lost.any(|&it| may_notice_lost(root, it)) || gained.any(|&it| may_notice_gained(root, it)) {
        return true;
    }

    match (old.end, new.end) {
        (End::Written(old_end), End::Written(new_end)) if !old.named.iter().any(is_kept) => {
            may_notice_written(root, old_end, new_end)
        }
        _ => false,
    }
}

/// The entities and selects of a value do not depend on the type of its attribute.
fn may_notice_lost(root: &Root, ty: DeclId) -> bool {
    let model = root.pair.old;
    if model.is_entity(ty) || model.decl(ty).select().is_some() {
        return false;
    }
    type_tests(root).may_notice_name(model.decl(ty).name.sym)
        || root.counterpart(ty).is_some_and(|new| may_notice(root, new))
}

fn may_notice_gained(root: &Root, ty: DeclId) -> bool {
    let model = root.pair.new;
    !model.is_entity(ty) && model.decl(ty).select().is_none() && may_notice(root, ty)
}

fn may_notice_written(root: &Root, old: Written, new: Written) -> bool {
    let pair = root.pair;
    match (old.kind(pair.old), new.kind(pair.new)) {
        (TypeKind::Simple(old_kind, _), TypeKind::Simple(new_kind, _)) => {
            old_kind != new_kind && type_tests(root).may_notice_name(Sym::new(old_kind.text()))
        }
        (TypeKind::Aggregation(old_aggregate), TypeKind::Aggregation(new_aggregate)) => {
            let old_bounds = Limit::bounds(pair.old, old.context, old_aggregate).map(Limit::extent);
            let new_bounds = Limit::bounds(pair.new, new.context, new_aggregate).map(Limit::extent);
            (old_bounds != new_bounds && type_tests(root).reads_bounds)
                || (old_aggregate.kind != new_aggregate.kind && type_tests(root).may_tell_set_from_bag())
        }
        _ => false,
    }
}
