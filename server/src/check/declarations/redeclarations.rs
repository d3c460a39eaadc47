//! An inherited attribute may be declared again only with `SELF\`, and only to narrow it (9.2.3.4).

use super::narrowing::{self, Extensions};
use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Target};
use crate::syntax::ast::AttributeKind;

pub fn check(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    for own in model.own_attributes(id).filter(|_| !model.chain(id).cyclic) {
        let attribute = model.attribute(own);
        if attribute.redeclares.is_none_or(|original| original.attribute.sym != attribute.name.sym) {
            repeats_inherited(cx, own);
        }
        if let Some(original) = model.redeclared(own) {
            narrows(cx, own, original);
        }
    }
}

fn repeats_inherited(cx: &mut Context, own: AttrId) {
    let (model, name) = (cx.model, cx.model.attribute(own).name);
    let mut inherited =
        model.supertypes(own.entity).flat_map(|supertype| model.find_attribute(supertype, name.sym));
    let Some(first) = inherited.find(|&it| model.lineage(it) != model.lineage(own)) else { return };
    let (name_text, owner) = (cx.text(name.span), model.decl_name(first.entity));
    let qualified = format!("SELF\\{owner}.{name_text}");
    let message =
        format!("`{name_text}` is inherited from `{owner}` already; to narrow it, write `{qualified}`");
    let finding = cx
        .report(Code::DuplicateName, name.span, message)
        .see(Target::Attribute(first), "first declared here");
    if model.attribute(own).redeclares.is_none() {
        finding.replace(name.span, qualified);
    }
}

fn narrows(cx: &mut Context, own: AttrId, original: AttrId) {
    let model = cx.model;
    let (new, old, name) = (model.attribute(own), model.attribute(original), model.qualified_name(original));
    let written = |id: AttrId| model.written_text(id.entity, model.attribute(id).ty);
    let kind = |kind: AttributeKind| match kind {
        AttributeKind::Explicit => "explicit",
        AttributeKind::Derived(_) => "derived",
        AttributeKind::Inverse(_) => "inverse",
    };
    let types = [(own.entity, new.ty), (original.entity, old.ty)];
    let holds = |extensions: Extensions| narrowing::narrows(model, cx.schema, extensions, types);
    let mut code = Code::InvalidRedeclaration;
    let (span, message) = match (kind(old.kind), kind(new.kind)) {
        _ if model.piece(model.piece_of(original.entity)).lossy => return,
        (from, to) if from != to && (from, to) != ("explicit", "derived") => {
            (new.name.span, format!("`{name}` is {from}, and cannot be redeclared as {to}"))
        }
        _ if new.optional && !old.optional => {
            (new.name.span, format!("`{name}` is mandatory, and a redeclaration cannot make it OPTIONAL"))
        }
        // Modules narrow to a member that only the application protocol above them adds.
        _ if holds(Extensions::Imported) || holds(Extensions::Known) => return,
        _ if holds(Extensions::Possible) => {
            code = Code::NotYetAMember;
            let (new, old) = (written(own), written(original));
            (
                cx.piece[types[0].1].span,
                format!("no known extension adds `{new}` to `{old}`, the type of `{name}`"),
            )
        }
        _ => (
            cx.piece[new.ty].span,
            format!("`{}` does not narrow `{}`, the type of `{name}`", written(own), written(original)),
        ),
    };
    cx.report(code, span, message).see(Target::Attribute(original), "the attribute that it redeclares");
}
