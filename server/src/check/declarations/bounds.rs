//! Bounds, widths and generalized types, as a declaration writes them (8.1, 8.2, 8.5).

use crate::check::{Code, Context};
use crate::model::{DeclId, Extent};
use crate::syntax::ast::{
    AggregateKind, Aggregation, AttributeKind, ExprId, Piece, SimpleType, Type, TypeId, TypeKind,
};

pub fn check(cx: &mut Context, id: DeclId) {
    for ty in &cx.piece.types {
        if !is_written_in(cx, ty, id) {
            continue;
        }
        match &ty.kind {
            TypeKind::Simple(simple, Some(width)) => check_width(cx, id, *simple, *width),
            TypeKind::Aggregation(aggregation) => check_bounds(cx, id, aggregation),
            _ => {}
        }
    }
    check_generalized_attributes(cx, id);
}

/// Whether a type is written in this declaration, and not in one that is nested in it.
fn is_written_in(cx: &Context, ty: &Type, id: DeclId) -> bool {
    let model = cx.model;
    let decl = model.decl(id);
    if !decl.span.overlaps(ty.span) {
        return false;
    }
    decl.algorithm().is_none() || !model.children(id).any(|it| model.decl(it).span.overlaps(ty.span))
}

fn check_width(cx: &mut Context, id: DeclId, simple: SimpleType, width: ExprId) {
    if matches!(cx.model.extent(id, width), Extent::Known(..=0) | Extent::Unbounded) {
        let message =
            format!("`{}` needs a positive size, not `{}`", simple.text(), cx.text(cx.piece[width].span));
        cx.report_at(Code::InvalidBounds, width, message);
    }
}

fn check_bounds(cx: &mut Context, id: DeclId, aggregation: &Aggregation) {
    let Some([lower, upper]) = aggregation.bounds else { return };
    let kind = aggregation.kind.text();
    let is_array = aggregation.kind == AggregateKind::Array;

    // A parameter or a local takes its array's size from the value.
    let in_algorithm = cx.model.decl(id).algorithm().is_some();

    let (wrong_bound, message) = match (cx.model.extent(id, lower), cx.model.extent(id, upper)) {
        (Extent::Unbounded, _) if !(is_array && in_algorithm) => {
            (lower, format!("the lower bound of `{kind}` cannot be `?`"))
        }
        (_, Extent::Unbounded) if is_array && !in_algorithm => {
            (upper, "`ARRAY` has a fixed size, so its upper bound cannot be `?`; use a LIST".to_owned())
        }
        (Extent::Known(low @ ..0), _) if !is_array => {
            (lower, format!("`{kind}` cannot have at least `{low}` elements"))
        }
        (Extent::Known(low), Extent::Known(high)) if low > high => {
            (upper, format!("the upper bound `{high}` is below the lower bound `{low}`"))
        }
        _ => return,
    };
    cx.report_at(Code::InvalidBounds, wrong_bound, message);
}

/// Only an abstract entity may leave the type of an explicit attribute to its subtypes (9.2.4).
fn check_generalized_attributes(cx: &mut Context, id: DeclId) {
    let decl = cx.model.decl(id);
    if decl.entity().is_none_or(|entity| entity.is_abstract) || cx.piece.is_incomplete {
        return;
    }

    // In `a, b : t` the attributes share one type.
    let explicit = decl.attributes().iter().filter(|it| matches!(it.kind, AttributeKind::Explicit));
    let mut types: Vec<TypeId> = explicit.map(|it| it.ty).collect();
    types.dedup();

    for ty in types {
        let Some(generalized) = find_generalized(cx.piece, ty) else { continue };
        let message = format!(
            "`{}` is a generalized type, which `{}` could have only if it were ABSTRACT",
            cx.text(generalized.span),
            cx.model.decl_name(id)
        );
        cx.report(Code::GeneralizedType, generalized.span, message);
    }
}

/// Returns the outermost generalized type among a type and its element types.
fn find_generalized(piece: &Piece, id: TypeId) -> Option<&Type> {
    let mut ty = &piece[id];
    while let TypeKind::Aggregation(aggregation) = &ty.kind {
        let is_array_without_bounds =
            aggregation.kind == AggregateKind::Array && aggregation.bounds.is_none();
        if aggregation.kind == AggregateKind::Any || is_array_without_bounds {
            return Some(ty);
        }
        ty = &piece[aggregation.element];
    }
    matches!(ty.kind, TypeKind::Generic { .. }).then_some(ty)
}
