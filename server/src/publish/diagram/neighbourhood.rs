//! Which of a schema's declarations a diagram shows, in the order of the text.

use rustc_hash::FxHashSet;

use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::ast::{DeclKind, Name, TypeId, TypeKind, Underlying};

/// EXPRESS-G has no notation for constants and algorithms.
pub fn all(model: &Model, schema: SchemaId) -> Vec<DeclId> {
    let is_drawn = |&decl: &DeclId| {
        let it = model.decl(decl);
        it.parent.is_none()
            && !it.name.is_missing()
            && (it.is_named_type() || matches!(it.kind, DeclKind::SubtypeConstraint(_)))
    };
    model.schema(schema).decls().filter(is_drawn).collect()
}

pub fn around(model: &Model, focus: DeclId, depth: usize) -> Vec<DeclId> {
    let mut all = all(model, model.home(focus));
    let own = |decl: DeclId| {
        let named = mentions(model, decl).into_iter().filter_map(move |name| model.lookup(decl, name.sym));
        named.filter(move |&other| model.home(other) == model.home(decl)).map(move |other| (decl, other))
    };
    let links: Vec<(DeclId, DeclId)> = all.iter().copied().flat_map(own).collect();
    let mut near = FxHashSet::from_iter([focus]);
    for _ in 0..depth {
        let crossing = links.iter().filter(|(a, b)| near.contains(a) != near.contains(b));
        let next: Vec<DeclId> = crossing.flat_map(|&(a, b)| [a, b]).collect();
        if next.is_empty() {
            break;
        }
        near.extend(next);
    }
    all.retain(|decl| near.contains(decl));
    all
}

/// The names that a declaration's lines lead to.
fn mentions(model: &Model, decl: DeclId) -> Vec<Name> {
    let piece = model.piece(model.piece_of(decl));
    let named = |mut ty: TypeId| loop {
        match &piece[ty].kind {
            TypeKind::Aggregation(aggregation) => ty = aggregation.element,
            TypeKind::Named(name) => return Some(*name),
            _ => return None,
        }
    };
    match &model.decl(decl).kind {
        DeclKind::Entity(it) => {
            it.attributes.iter().filter_map(|it| named(it.ty)).chain(it.supertypes.iter().copied()).collect()
        }
        DeclKind::Type(Underlying::Concrete(ty)) => named(*ty).into_iter().collect(),
        DeclKind::Type(Underlying::Select(it)) => it.items.iter().copied().chain(it.base).collect(),
        DeclKind::Type(Underlying::Enumeration(it)) => it.base.into_iter().collect(),
        DeclKind::SubtypeConstraint(it) => vec![it.entity],
        _ => Vec::new(),
    }
}
