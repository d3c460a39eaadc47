//! The qualifiers that enumeration items and attributes need in a long form, to mean what they meant before.

use super::edits::Edit;
use super::plan::Plan;
use super::renamed::has_name_twice;
use crate::model::{DeclId, Model, Target};
use crate::syntax::ast::{ExprId, ExprKind};
use crate::syntax::{Span, Sym};

/// Returns the edit that an expression in the declaration `context` needs, if any.
pub fn qualify(plan: &Plan, context: DeclId, expr: ExprId) -> Option<Edit> {
    let model = plan.model;
    let piece = model.piece(model.piece_of(context));
    let resolution = &plan.resolved.of(model, context).resolution;

    match (&piece[expr].kind, resolution.meaning(expr)?) {
        // `up` becomes `direction.up` if another schema has brought something else of that name.
        (ExprKind::Name(name), Target::Item(ty, _)) if plan.names.is_ambiguous(name.sym) => {
            let text = format!("{}.{}", plan.name(model.root_base(ty)), model.name_text(context, *name));
            Some(Edit::new(name.span, text))
        }
        // `cold.blue` becomes `hue.blue`, since all items are now those of the base.
        (ExprKind::Attribute(base, _), Target::Item(ty, _))
            if model.root_base(ty) != ty || model.decl(ty).enumeration()?.extensible =>
        {
            Some(Edit::new(piece[*base].span, plan.name(model.root_base(ty))))
        }
        // `size` becomes `SELF\box.size` if only a RENAMED, which a long form drops, kept two such names apart.
        (ExprKind::Name(name), Target::Attribute(attribute))
            if becomes_ambiguous(model, context, name.sym) =>
        {
            let text = format!("SELF\\{}.{}", plan.name(attribute.entity), model.name_text(context, *name));
            Some(Edit::new(name.span, text))
        }
        // `x.size` becomes `x\box.size` for the same reason.
        (ExprKind::Attribute(base, name), Target::Attribute(attribute))
            if becomes_ambiguous(model, resolution.type_of(*base).named()?, name.sym) =>
        {
            let group = plan.name(attribute.entity);
            match piece[*base].kind {
                ExprKind::Group(_, written) => Some(Edit::new(written.span, group)),
                _ => Some(Edit::new(Span::empty(piece[*base].span.end), format!("\\{group}"))),
            }
        }
        _ => None,
    }
}

/// Returns whether only a RENAMED kept two inherited attributes of this name apart.
fn becomes_ambiguous(model: &Model, entity: DeclId, name: Sym) -> bool {
    model.is_entity(entity)
        && has_name_twice(model, entity, name)
        && model.find_attribute(entity, name).len() == 1
}
