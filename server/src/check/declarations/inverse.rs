//! An inverse attribute must name an explicit attribute that refers to its entity (9.2.1.3).

use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Model, Target, Ty};
use crate::syntax::ast::AttributeKind;

pub fn check(cx: &mut Context, entity: DeclId) {
    for attribute in cx.model.decl(entity).attributes() {
        let AttributeKind::Inverse(inverse) = attribute.kind else { continue };
        let span = inverse.attribute.span;
        let Some(Target::Attribute(forward)) = cx.meanings_at(span).next() else { continue };

        if let Some(fault) = why_not_invertible(cx, forward, entity) {
            let message = format!("`{}` {fault}", cx.model.qualified_name(forward));
            cx.report(Code::InvalidInverse, span, message).see(Target::Attribute(forward), "declared here");
        }
    }
}

fn why_not_invertible(cx: &Context, forward: AttrId, entity: DeclId) -> Option<String> {
    let model = cx.model;
    match model.attribute(model.origin(forward)).kind {
        AttributeKind::Derived(_) => {
            Some("is derived, and only an explicit attribute has an inverse".to_owned())
        }
        AttributeKind::Inverse(_) => {
            Some("is an inverse itself, and only an explicit attribute has one".to_owned())
        }
        AttributeKind::Explicit => {
            let ty = model.attribute_type(forward);
            if model.has_incomplete_ancestry(entity)
                || model.referents(cx.schema, &ty).iter().any(|it| may_hold(model, it, entity))
            {
                return None;
            }
            Some(format!(
                "is `{}`, and so never refers to `{}`",
                model.type_text(&ty),
                model.decl_name(entity)
            ))
        }
    }
}

/// Whether a value of this type may be an instance of the entity.
fn may_hold(model: &Model, ty: &Ty, entity: DeclId) -> bool {
    match *ty {
        Ty::Named(other) if model.is_entity(other) => {
            model.is_a(entity, other) || model.is_a(other, entity) || model.has_incomplete_ancestry(other)
        }
        Ty::Unknown | Ty::Generic | Ty::GenericEntity => true,
        _ => false,
    }
}
