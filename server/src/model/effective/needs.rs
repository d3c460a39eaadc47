//! The other declarations that one declaration cannot do without (11.4).
//!
//! A declaration needs all that it names outside strings, with two exceptions. The list of a select and the
//! expression after SUPERTYPE OF only say how entities go together if they are there anyway.

use std::sync::OnceLock;

use crate::model::{DeclId, Model, PieceId, Resolution, Target};
use crate::syntax::Span;
use crate::syntax::ast::{Decl, ExprKind, Piece, SimpleType, TypeKind};

#[derive(Clone, Copy)]
pub struct Need {
    pub decl: DeclId,
    /// Where it is named, in the piece of the declaration that needs it.
    pub span: Span,
    /// Whether the name is that of an attribute of `decl`. Such a name may mean the attributes of several entities.
    /// Then there is a need for each, with the same span, and any one of them will do.
    pub is_for_attribute: bool,
}

/// The needs of each piece, in the order of its text. They rest on bodies, so the model's tables cannot keep them.
#[derive(Default)]
pub struct NeedsByPiece(OnceLock<Vec<OnceLock<Box<[Need]>>>>);

/// Returns all that a declaration needs, also in its rules and statements.
pub fn all_needs(model: &Model, decl: DeclId) -> &[Need] {
    let piece = model.piece_of(decl);
    let by_piece = model.needs.0.get_or_init(|| vec![OnceLock::new(); model.piece_count()]);
    let needs = by_piece[piece.index()].get_or_init(|| needs_of_piece(model, piece));

    // The constants of a block share one piece.
    let span = model.decl(decl).span;
    let start = needs.partition_point(|need| need.span.start < span.start);
    let end = needs.partition_point(|need| need.span.start < span.end);
    &needs[start..end]
}

/// Returns the supertypes, the base and the named types of an entity or a type. This needs no resolution, and is
/// always a part of [`all_needs`].
pub fn signature_needs(model: &Model, id: DeclId) -> Vec<Need> {
    let decl = model.decl(id);
    if !decl.is_named_type() {
        return Vec::new();
    }

    let mut names = Vec::new();
    if let Some(entity) = decl.entity() {
        names.extend(&entity.supertypes);
    }
    if let Some(list) = decl.constructed() {
        names.extend(list.base);
    }
    for ty in &model.piece(model.piece_of(id)).types {
        if let TypeKind::Named(name) = ty.kind {
            names.push(name);
        }
    }

    let mut needs = Vec::new();
    for name in names {
        if let Some(needed) = model.lookup_type(id, name.sym) {
            needs.push(Need { decl: needed, span: name.span, is_for_attribute: false });
        }
    }
    needs
}

fn needs_of_piece(model: &Model, id: PieceId) -> Box<[Need]> {
    let Resolution { references, .. } = model.resolve(id);
    let ignored = ignored_spans(model.piece(id));

    let mut needs = Vec::new();
    for reference in references {
        if reference.declares || starts_in_any(reference.span, &ignored) {
            continue;
        }
        let span = reference.span;
        match reference.target {
            Target::Decl(decl) | Target::Item(decl, _) => {
                needs.push(Need { decl, span, is_for_attribute: false });
            }
            Target::Attribute(attribute) => {
                needs.push(Need { decl: attribute.entity, span, is_for_attribute: true });
            }
            _ => {}
        }
    }
    needs.sort_by_key(|need| need.span);
    needs.into()
}

/// Returns the parts of a piece whose names bring nothing in, in the order of the text.
fn ignored_spans(piece: &Piece) -> Vec<Span> {
    let mut spans: Vec<Span> = piece.decls.first().and_then(ignored_list).into_iter().collect();
    for expr in &piece.exprs {
        if matches!(expr.kind, ExprKind::Literal(SimpleType::String)) {
            spans.push(expr.span);
        }
    }
    spans.sort();
    spans
}

fn ignored_list(decl: &Decl) -> Option<Span> {
    let names = match decl.entity() {
        Some(entity) => &entity.subtypes,
        None => &decl.select()?.items,
    };
    Some(names.first()?.span.to(names.last()?.span))
}

fn starts_in_any(span: Span, sorted: &[Span]) -> bool {
    let next = sorted.partition_point(|other| other.end <= span.start);
    sorted.get(next).is_some_and(|other| other.start <= span.start)
}
