//! Complex instances that are written with constructors alone (12.10), and cannot exist.

use super::transfers::Transfer;
use crate::check::context::listed;
use crate::check::{Code, Context};
use crate::model::{DeclId, Target, add};
use crate::syntax::ast::{ExprId, ExprKind, Operator};

/// Checks a single constructor that is used as a whole instance.
pub(super) fn check_transfer(cx: &mut Context, transfer: Transfer) {
    if matches!(cx.piece[transfer.value].kind, ExprKind::Call(..)) {
        check_constructors(cx, transfer.value);
    }
}

/// Checks `a(…) || b(…) || …`.
pub(super) fn check_constructors(cx: &mut Context, id: ExprId) {
    let mut parts = Vec::new();
    for operand in cx.piece.operands(id, Operator::Combine) {
        let Some(entity) = constructed_entity(cx, operand) else { return };
        parts.push(entity);
    }

    // An entity that can have no instance at all has its own finding.
    if parts.iter().any(|&it| !cx.model.can_have_instances(cx.schema, it)) {
        return;
    }
    if let Some(reason) = why_invalid(cx, &parts) {
        cx.report_at(Code::ImpossibleType, id, format!("this is no valid instance: {reason}"));
    }
}

/// Returns the entity of a constructor call, if all its supertypes are known.
fn constructed_entity(cx: &Context, expr: ExprId) -> Option<DeclId> {
    let ExprKind::Call(..) = cx.piece[expr].kind else { return None };
    let Some(Target::Decl(entity)) = cx.resolution.meaning(expr) else { return None };
    (cx.model.is_entity(entity) && !cx.model.has_incomplete_ancestry(entity)).then_some(entity)
}

fn why_invalid(cx: &Context, parts: &[DeclId]) -> Option<String> {
    let model = cx.model;
    for (index, &part) in parts.iter().enumerate() {
        if parts[..index].contains(&part) {
            return Some(format!("it has `{}` twice", model.decl_name(part)));
        }
    }

    let first = parts[0];
    if let Some(&other) = parts.iter().find(|&&it| !model.in_one_subtype_graph(cx.schema, first, it)) {
        return Some(format!(
            "no subtype joins `{}` and `{}`",
            model.decl_name(first),
            model.decl_name(other)
        ));
    }
    if let Some(exclusion) = model.exclusion(cx.schema, parts) {
        return Some(model.exclusion_text(exclusion));
    }

    // A supertype without attributes may be left out.
    let mut missing: Vec<DeclId> = Vec::new();
    add(&mut missing, parts.iter().flat_map(|&it| model.ancestors(it)).copied());
    missing.retain(|&it| !model.is_among(it, parts) && !model.parameters(it).is_empty());
    if missing.is_empty() {
        return None;
    }
    let names = listed(missing.iter().map(|&it| model.decl_name(it)));
    Some(format!("it lacks the attributes of {names}; add that part with `||`"))
}
