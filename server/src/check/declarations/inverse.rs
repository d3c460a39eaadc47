//! An inverse attribute turns round an explicit one that refers to its entity (9.2.1.3).

use crate::check::{Code, Context};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::ast::AttributeKind;

pub fn check(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    for attribute in model.decl(id).attributes() {
        let AttributeKind::Inverse(written) = attribute.kind else { continue };
        let span = written.attribute.span;
        let Some(Target::Attribute(forward)) =
            cx.resolution.references.iter().find(|it| it.span == span).map(|it| it.target)
        else {
            continue;
        };
        let (name, ty) = (model.qualified_name(forward), model.attribute_type(forward));
        let related = |target: &Ty| match *target {
            Ty::Named(entity) if model.is_entity(entity) => {
                model.is_a(id, entity) || model.is_a(entity, id) || model.is_open(entity)
            }
            Ty::Unknown | Ty::Generic | Ty::GenericEntity => true,
            _ => false,
        };
        let message = match model.attribute(model.origin(forward)).kind {
            AttributeKind::Derived(_) => {
                format!("`{name}` is derived, and only an explicit attribute has an inverse")
            }
            AttributeKind::Inverse(_) => {
                format!("`{name}` is an inverse itself, and only an explicit attribute has one")
            }
            AttributeKind::Explicit
                if model.is_open(id) || model.referents(cx.schema, &ty).iter().any(related) =>
            {
                continue;
            }
            AttributeKind::Explicit => {
                format!(
                    "`{name}` is `{}`, and so never refers to `{}`",
                    model.type_text(&ty),
                    model.decl_name(id)
                )
            }
        };
        cx.report(Code::InvalidInverse, span, message).see(Target::Attribute(forward), "declared here");
    }
}
