//! Defined types: underlying types, BASED_ON, EXTENSIBLE and GENERIC_ENTITY (8.4, 9.1).

use super::report_repeated_names;
use crate::check::context::with_article;
use crate::check::{Code, Context};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::ast::{Constructed, DeclKind, Name, TypeKind, Underlying};

pub fn check(cx: &mut Context, id: DeclId) {
    check_underlying_type(cx, id);

    let decl = cx.model.decl(id);
    let Some(list) = decl.constructed() else { return };
    if let Some(base) = list.base {
        check_base(cx, id, base);
    } else if list.items.is_empty() && !list.extensible && !cx.piece.is_incomplete {
        let message = format!("`{}` is empty; give it a list, or make it EXTENSIBLE", cx.model.decl_name(id));
        cx.report(Code::InvalidExtension, decl.name.span, message);
    }

    if decl.select().is_some() {
        report_repeated_names(cx, id, &list.items, Code::RepeatedMember);
        check_generic_entity_members(cx, id, list);
    } else {
        check_items_are_new(cx, id, list);
    }
}

fn check_underlying_type(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    let DeclKind::Type(Underlying::Concrete(ty)) = model.decl(id).kind else { return };
    let TypeKind::Named(name) = cx.piece[ty].kind else { return };
    let Some(entity) = model.lookup(id, name.sym).filter(|&it| model.is_entity(it)) else { return };

    let text = cx.text(name.span);
    let message =
        format!("`{text}` is an entity, which cannot underlie a defined type; write `SELECT ({text})`");
    cx.report(Code::WrongKind, name.span, message).see(Target::Decl(entity), "declared here");
}

/// Checks the name after BASED_ON.
fn check_base(cx: &mut Context, id: DeclId, name: Name) {
    let model = cx.model;
    let Some(base) = model.lookup(id, name.sym).filter(|&it| model.decl(it).is_named_type()) else { return };
    if model.chain(id).is_too_long() {
        return;
    }

    // The model knows a base only if it is of the same kind.
    let fault = match model.base(id).and_then(|base| model.decl(base).constructed()) {
        Some(list) if list.extensible || model.piece(model.piece_of(base)).is_incomplete => return,
        Some(_) => "is not EXTENSIBLE, so nothing can be based on it".to_owned(),
        None => format!(
            "is {}, but {} can be based only on its own kind",
            with_article(model.decl(base).noun()),
            with_article(model.decl(id).noun())
        ),
    };
    let message = format!("`{}` {fault}", cx.text(name.span));
    cx.report(Code::InvalidExtension, name.span, message).see(Target::Decl(base), "declared here");
}

/// Checks that a GENERIC_ENTITY select, or an extension of one, lists only entities.
fn check_generic_entity_members(cx: &mut Context, id: DeclId, list: &Constructed) {
    let model = cx.model;
    let is_generic = |ty: &DeclId| model.decl(*ty).select().is_some_and(|it| it.generic_entity);
    let Some(generic) = model.bases(id).into_iter().find(is_generic) else { return };

    for (name, member) in list.items.iter().zip(model.own_members(id)) {
        let Some(member) = member else { continue };

        // Published modules list selects of entities here, and their values are instances too.
        let readings = model.readings(cx.schema, &Ty::Named(member));
        if readings.iter().any(|it| !model.is_instance(it) && !matches!(it, Ty::Unknown | Ty::Generic)) {
            let message = format!(
                "`{}` has values that are no entity instances, but `{}` is a GENERIC_ENTITY select",
                cx.text(name.span),
                model.decl_name(generic)
            );
            cx.report(Code::InvalidExtension, name.span, message).see(Target::Decl(generic), "declared here");
        }
    }
}

/// Reports the items of an enumeration that one of its bases has already.
fn check_items_are_new(cx: &mut Context, id: DeclId, list: &Constructed) {
    let model = cx.model;
    let with_bases = model.bases(id);
    let [_, bases @ ..] = &with_bases[..] else { return };
    if bases.is_empty() {
        return;
    }

    for item in &list.items {
        if let Some((base, index)) = model.items_named(cx.schema, item.sym).find(|(ty, _)| bases.contains(ty))
        {
            let message = format!(
                "`{}` is already an item of the base `{}`",
                cx.text(item.span),
                model.decl_name(base)
            );
            cx.report(Code::RepeatedMember, item.span, message)
                .see(Target::Item(base, index), "declared here");
        }
    }
}
