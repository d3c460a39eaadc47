//! Bounds, widths and generalized types, as a declaration writes them (8.1, 8.2, 8.5).

use crate::check::{Code, Context};
use crate::model::{DeclId, Extent};
use crate::syntax::ast::{AggregateKind, Aggregation, AttributeKind, Type, TypeKind};

pub fn check(cx: &mut Context, id: DeclId) {
    let (model, piece, decl) = (cx.model, cx.piece, cx.model.decl(id));
    let nested = |ty: &Type| {
        decl.algorithm().is_some() && model.children(id).any(|it| model.decl(it).span.overlaps(ty.span))
    };
    for ty in piece.types.iter().filter(|ty| decl.span.overlaps(ty.span) && !nested(ty)) {
        match &ty.kind {
            TypeKind::Simple(simple, Some(width)) => {
                if matches!(model.extent(id, *width), Extent::Known(..=0) | Extent::Unbounded) {
                    let span = piece[*width].span;
                    cx.report(
                        Code::InvalidBounds,
                        span,
                        format!("`{}` needs a positive size, not `{}`", simple.text(), cx.text(span)),
                    );
                }
            }
            TypeKind::Aggregation(aggregation) => bounds(cx, id, aggregation),
            _ => {}
        }
    }
    generalized(cx, id);
}

fn bounds(cx: &mut Context, id: DeclId, aggregation: &Aggregation) {
    let Some([lower, upper]) = aggregation.bounds else { return };
    let (is_array, kind) = (aggregation.kind == AggregateKind::Array, aggregation.kind.text());
    // A parameter or a local takes its array's size from the value.
    let is_general = cx.model.decl(id).algorithm().is_some();
    let (culprit, message) = match (cx.model.extent(id, lower), cx.model.extent(id, upper)) {
        (Extent::Unbounded, _) if !(is_array && is_general) => {
            (lower, format!("the lower bound of `{kind}` cannot be `?`"))
        }
        (_, Extent::Unbounded) if is_array && !is_general => {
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
    cx.report(Code::InvalidBounds, cx.piece[culprit].span, message);
}

/// Only an abstract entity may leave the type of an explicit attribute to its subtypes (9.2.4).
fn generalized(cx: &mut Context, id: DeclId) {
    let (piece, decl) = (cx.piece, cx.model.decl(id));
    if decl.entity().is_none_or(|entity| entity.is_abstract) || piece.lossy {
        return;
    }
    let mut written: Vec<_> = decl
        .attributes()
        .iter()
        .filter(|it| matches!(it.kind, AttributeKind::Explicit))
        .map(|it| it.ty)
        .collect();
    written.dedup();
    for ty in written {
        let inner = |ty: &&Type| {
            if let TypeKind::Aggregation(it) = &ty.kind { Some(&piece[it.element]) } else { None }
        };
        let is_generalized = |ty: &&Type| match &ty.kind {
            TypeKind::Aggregation(it) => {
                it.kind == AggregateKind::Any || (it.kind == AggregateKind::Array && it.bounds.is_none())
            }
            other => matches!(other, TypeKind::Generic { .. }),
        };
        if let Some(culprit) = std::iter::successors(Some(&piece[ty]), inner).find(is_generalized) {
            let (text, entity) = (cx.text(culprit.span), cx.model.decl_name(id));
            let message = format!(
                "`{text}` is a generalized type, which `{entity}` could have only if it were ABSTRACT"
            );
            cx.report(Code::GeneralizedType, culprit.span, message);
        }
    }
}
