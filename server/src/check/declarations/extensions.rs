//! Defined types: underlying types, BASED_ON, EXTENSIBLE and GENERIC_ENTITY (8.4, 9.1).

use crate::check::context::with_article;
use crate::check::{Code, Context};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::ast::{Constructed, DeclKind, Name, TypeKind, Underlying};

pub fn check(cx: &mut Context, id: DeclId) {
    let (model, decl) = (cx.model, cx.model.decl(id));
    if let DeclKind::Type(Underlying::Concrete(ty)) = decl.kind
        && let TypeKind::Named(name) = cx.piece[ty].kind
        && let Some(entity) = model.lookup(id, name.sym).filter(|&it| model.is_entity(it))
    {
        let name_text = cx.text(name.span);
        let message = format!(
            "`{name_text}` is an entity, which cannot underlie a defined type; write `SELECT ({name_text})`"
        );
        cx.report(Code::WrongKind, name.span, message).see(Target::Decl(entity), "declared here");
    }
    let Some(list) = decl.constructed() else { return };
    match list.base {
        Some(base) => based_on(cx, id, base),
        None if list.items.is_empty() && !list.extensible && !cx.piece.lossy => {
            let message =
                format!("`{}` is empty; give it a list, or make it EXTENSIBLE", model.decl_name(id));
            cx.report(Code::InvalidExtension, decl.name.span, message);
        }
        None => {}
    }
    if decl.select().is_some() {
        cx.repeated(id, &list.items, Code::RepeatedMember);
        entities_only(cx, id, list);
    } else {
        inherited_items(cx, id, list);
    }
}

fn based_on(cx: &mut Context, id: DeclId, name: Name) {
    let model = cx.model;
    let Some(base) = model.lookup(id, name.sym).filter(|&it| model.decl(it).is_named_type()) else { return };
    let fault = match model.base(id).and_then(|base| model.decl(base).constructed()) {
        _ if model.chain(id).is_too_long() => return,
        Some(list) if list.extensible || model.piece(model.piece_of(base)).lossy => return,
        Some(_) => "is not EXTENSIBLE, so nothing can be based on it".to_owned(),
        None => format!(
            "is {}, but {} can be based only on its own kind",
            with_article(model.decl(base).noun()),
            with_article(model.decl(id).noun())
        ),
    };
    cx.report(Code::InvalidExtension, name.span, format!("`{}` {fault}", cx.text(name.span)))
        .see(Target::Decl(base), "declared here");
}

fn entities_only(cx: &mut Context, id: DeclId, list: &Constructed) {
    let model = cx.model;
    let is_generic = |ty: &DeclId| model.decl(*ty).select().is_some_and(|it| it.generic_entity);
    let Some(generic) = model.bases(id).into_iter().find(is_generic) else { return };
    for (name, member) in list.items.iter().zip(model.own_members(id)) {
        // Published modules list selects of entities here, which keeps the promise.
        let readings = member.map_or(Vec::new(), |member| model.readings(cx.schema, &Ty::Named(member)));
        if readings.iter().any(|it| !model.is_instance(it) && !matches!(it, Ty::Unknown | Ty::Generic)) {
            let (member, generic_name) = (cx.text(name.span), model.decl_name(generic));
            let message = format!(
                "`{member}` has values that are no entity instances, but `{generic_name}` is a GENERIC_ENTITY select"
            );
            cx.report(Code::InvalidExtension, name.span, message).see(Target::Decl(generic), "declared here");
        }
    }
}

fn inherited_items(cx: &mut Context, id: DeclId, list: &Constructed) {
    let model = cx.model;
    let bases = model.bases(id);
    for item in list.items.iter().filter(|_| bases.len() > 1) {
        if let Some((base, index)) =
            model.items_named(cx.schema, item.sym).find(|(ty, _)| bases[1..].contains(ty))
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
