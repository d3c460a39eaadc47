//! Derived attributes that are defined by themselves.

use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Target, add};
use crate::syntax::ast::{AttributeKind, ExprId, ExprKind, Piece};

/// Reports the first derived attribute of an entity that is defined by itself, directly or through others of that entity.
pub(super) fn check(cx: &mut Context, entity: DeclId) {
    let model = cx.model;
    let Some(circular) = model.own_attributes(entity).find(|&it| depends_on_itself(cx, it)) else { return };

    let attribute = model.attribute(circular);
    let mut message =
        format!("`{}` is derived from itself, and so has no value", cx.text(attribute.name.span));
    if attribute.redeclares.is_some() {
        message.push_str("; a redeclaration also replaces the attribute of the supertype");
    }
    cx.report(Code::UnsetValue, attribute.name.span, message);
}

fn depends_on_itself(cx: &Context, attribute: AttrId) -> bool {
    let mut reached = own_attributes_read_by(cx, attribute);
    let mut done = 0;
    while let Some(&next) = reached.get(done) {
        if next == attribute {
            return true;
        }
        add(&mut reached, own_attributes_read_by(cx, next));
        done += 1;
    }
    false
}

/// Returns the attributes of its own entity that a derived attribute reads from SELF.
fn own_attributes_read_by(cx: &Context, id: AttrId) -> Vec<AttrId> {
    let model = cx.model;
    let AttributeKind::Derived(value) = model.attribute(id).kind else { return Vec::new() };

    let mut found = Vec::new();
    for expr in cx.piece.subexpressions(value).filter(|&it| is_read_from_self(cx.piece, it)) {
        let Some(Target::Attribute(named)) = cx.resolution.meaning(expr) else { continue };
        if named.entity == id.entity {
            found.push(named);
        } else {
            // `SELF\supertype.name` means this entity's redeclaration, if it has one.
            found.extend(
                model
                    .own_attributes(id.entity)
                    .find(|&it| model.attribute_identity(it) == model.attribute_identity(named)),
            );
        }
    }
    found
}

/// Whether it has the form `name`, `SELF.name` or `SELF\group.name`.
fn is_read_from_self(piece: &Piece, expr: ExprId) -> bool {
    match piece[expr].kind {
        ExprKind::Name(_) => true,
        ExprKind::Attribute(base, _) => match piece[base].kind {
            ExprKind::SelfValue => true,
            ExprKind::Group(inner, _) => matches!(piece[inner].kind, ExprKind::SelfValue),
            _ => false,
        },
        _ => false,
    }
}
