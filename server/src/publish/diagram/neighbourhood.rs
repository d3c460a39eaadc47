//! Which of a schema's declarations a diagram shows, in the order of the text.

use rustc_hash::FxHashSet;

use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::ast::{DeclKind, Name, TypeId, TypeKind, Underlying};

/// Returns all that can be drawn. EXPRESS-G has no notation for constants and algorithms.
pub fn all(model: &Model, schema: SchemaId) -> Vec<DeclId> {
    model.schema(schema).decls().filter(|&it| is_drawn(model, it)).collect()
}

fn is_drawn(model: &Model, id: DeclId) -> bool {
    let decl = model.decl(id);
    let has_symbol = decl.is_named_type() || matches!(decl.kind, DeclKind::SubtypeConstraint(_));
    has_symbol && decl.parent.is_none() && !decl.name.is_missing()
}

/// Returns `focus` and the declarations of its schema that are up to `depth` lines away, in either direction.
pub fn around(model: &Model, focus: DeclId, depth: usize) -> Vec<DeclId> {
    let mut declarations = all(model, model.home(focus));

    let mut lines = Vec::new();
    for &from in &declarations {
        for name in mentioned_names(model, from) {
            if let Some(to) = model.lookup(from, name.sym)
                && model.home(to) == model.home(from)
            {
                lines.push((from, to));
            }
        }
    }

    let mut near = FxHashSet::from_iter([focus]);
    for _ in 0..depth {
        let leaving = lines.iter().filter(|(from, to)| near.contains(from) != near.contains(to));
        let reached: Vec<DeclId> = leaving.flat_map(|&(from, to)| [from, to]).collect();
        if reached.is_empty() {
            break;
        }
        near.extend(reached);
    }

    declarations.retain(|decl| near.contains(decl));
    declarations
}

/// Returns the names that a declaration's lines lead to.
fn mentioned_names(model: &Model, decl: DeclId) -> Vec<Name> {
    match &model.decl(decl).kind {
        DeclKind::Entity(entity) => {
            let types = entity.attributes.iter().filter_map(|it| element_name(model, decl, it.ty));
            types.chain(entity.supertypes.iter().copied()).collect()
        }
        DeclKind::Type(Underlying::Concrete(ty)) => element_name(model, decl, *ty).into_iter().collect(),
        DeclKind::Type(Underlying::Select(list)) => list.items.iter().copied().chain(list.base).collect(),
        DeclKind::Type(Underlying::Enumeration(list)) => list.base.into_iter().collect(),
        DeclKind::SubtypeConstraint(constraint) => vec![constraint.entity],
        _ => Vec::new(),
    }
}

/// Returns the name of a type that is written in `decl`, or that of its innermost elements.
fn element_name(model: &Model, decl: DeclId, mut ty: TypeId) -> Option<Name> {
    let piece = model.piece(model.piece_of(decl));
    loop {
        match &piece[ty].kind {
            TypeKind::Aggregation(aggregation) => ty = aggregation.element,
            TypeKind::Named(name) => return Some(*name),
            _ => return None,
        }
    }
}
