//! An inherited attribute may be declared again only with `SELF\`, and only to narrow it (9.2.3.4).

use super::narrowing::{self, Extensions};
use crate::check::written::WrittenType;
use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Target};
use crate::syntax::Span;
use crate::syntax::ast::AttributeKind;

pub fn check(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    if model.decl(id).attributes().is_empty() || model.chain(id).cyclic {
        return;
    }

    for own in model.own_attributes(id) {
        let attribute = model.attribute(own);
        let has_new_name = attribute.redeclares.is_none_or(|it| it.attribute.sym != attribute.name.sym);
        if has_new_name {
            check_name_is_free(cx, own);
        }
        if let Some(original) = model.redeclared(own) {
            check_redeclaration(cx, own, original);
        }
    }
}

/// Reports an attribute with the name of another that its entity inherits.
fn check_name_is_free(cx: &mut Context, own: AttrId) {
    let model = cx.model;
    let attribute = model.attribute(own);
    let name = attribute.name;
    let mut inherited =
        model.supertypes(own.entity).flat_map(|supertype| model.find_attribute(supertype, name.sym));
    let Some(first) = inherited.find(|&it| model.attribute_identity(it) != model.attribute_identity(own))
    else {
        return;
    };

    let name_text = cx.text(name.span);
    let owner = model.decl_name(first.entity);
    let qualified = format!("SELF\\{owner}.{name_text}");
    let message =
        format!("`{name_text}` is inherited from `{owner}` already; to narrow it, write `{qualified}`");
    let finding = cx.report(Code::DuplicateName, name.span, message);
    finding.see(Target::Attribute(first), "first declared here");
    if attribute.redeclares.is_none() {
        finding.replace(name.span, qualified);
    }
}

fn check_redeclaration(cx: &mut Context, own: AttrId, original: AttrId) {
    let model = cx.model;
    if model.piece(model.piece_of(original.entity)).is_incomplete {
        return;
    }

    let new = model.attribute(own);
    let old = model.attribute(original);
    let name = model.qualified_name(original);
    if !may_redeclare(old.kind, new.kind) {
        let message = format!(
            "`{name}` is {}, and cannot be redeclared as {}",
            adjective(old.kind),
            adjective(new.kind)
        );
        report(cx, Code::InvalidRedeclaration, new.name.span, message, original);
    } else if new.optional && !old.optional {
        let message = format!("`{name}` is mandatory, and a redeclaration cannot make it OPTIONAL");
        report(cx, Code::InvalidRedeclaration, new.name.span, message, original);
    } else {
        check_type_narrows(cx, own, original, &name);
    }
}

fn check_type_narrows(cx: &mut Context, own: AttrId, original: AttrId, name: &str) {
    let model = cx.model;
    let new = WrittenType::new(own.entity, model.attribute(own).ty);
    let old = WrittenType::new(original.entity, model.attribute(original).ty);
    let narrows_with = |extensions| narrowing::narrows(model, cx.schema, extensions, new, old);

    // Modules narrow to a member that only the application protocol above them adds.
    if narrows_with(Extensions::Imported) || narrows_with(Extensions::Known) {
        return;
    }

    let span = cx.piece[new.id].span;
    let new_text = new.text(model);
    let old_text = old.text(model);
    if narrows_with(Extensions::Possible) {
        let message = format!("no known extension adds `{new_text}` to `{old_text}`, the type of `{name}`");
        report(cx, Code::NotYetAMember, span, message, original);
    } else {
        let message = format!("`{new_text}` does not narrow `{old_text}`, the type of `{name}`");
        report(cx, Code::InvalidRedeclaration, span, message, original);
    }
}

fn may_redeclare(old: AttributeKind, new: AttributeKind) -> bool {
    use AttributeKind::{Derived, Explicit, Inverse};
    matches!(
        (old, new),
        (Explicit, Explicit | Derived(_)) | (Derived(_), Derived(_)) | (Inverse(_), Inverse(_))
    )
}

fn adjective(kind: AttributeKind) -> &'static str {
    match kind {
        AttributeKind::Explicit => "explicit",
        AttributeKind::Derived(_) => "derived",
        AttributeKind::Inverse(_) => "inverse",
    }
}

fn report(cx: &mut Context, code: Code, span: Span, message: String, original: AttrId) {
    cx.report(code, span, message).see(Target::Attribute(original), "the attribute that it redeclares");
}
