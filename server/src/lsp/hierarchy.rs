//! Type and call hierarchies, in the protocol's terms. An item is found again by the place of its name.

use lsp_types::*;

use super::navigation::symbol_kind;
use super::view::View;
use crate::ide::{self, hierarchy};
use crate::model::{DeclId, Target};

fn item(view: &View, decl: DeclId) -> Option<CallHierarchyItem> {
    let (model, target) = (&view.analysis.model, Target::Decl(decl));
    let (piece, name, whole) = model.declared_at(target);
    let (name, whole) = (view.location(model.locate(piece, name))?, model.locate(piece, whole));
    Some(CallHierarchyItem {
        name: model.decl_name(decl).to_owned(),
        kind: symbol_kind(ide::SymbolKind::of(model, target)),
        tags: None,
        detail: Some(model.schema_name(model.home(decl)).to_owned()),
        uri: name.uri,
        range: view.range(whole.file, whole.span),
        selection_range: name.range,
        data: None,
    })
}

fn type_items(view: &View, decls: Vec<DeclId>) -> Vec<TypeHierarchyItem> {
    let convert = |CallHierarchyItem { name, kind, detail, uri, range, selection_range, .. }| {
        TypeHierarchyItem { name, kind, tags: None, detail, uri, range, selection_range, data: None }
    };
    decls.into_iter().filter_map(|decl| item(view, decl)).map(convert).collect()
}

fn declaration(view: &View, uri: &Url, position: Position) -> Option<DeclId> {
    let file = view.file(uri)?;
    hierarchy::declaration_at(&view.analysis, file, view.offset(file, position))
}

pub fn prepare_types(view: &View, params: TypeHierarchyPrepareParams) -> Option<Vec<TypeHierarchyItem>> {
    let at = params.text_document_position_params;
    let decl = declaration(view, &at.text_document.uri, at.position)?;
    view.analysis.model.decl(decl).is_named_type().then(|| type_items(view, vec![decl]))
}

pub fn supertypes(
    view: &View,
    TypeHierarchySupertypesParams { item, .. }: TypeHierarchySupertypesParams,
) -> Option<Vec<TypeHierarchyItem>> {
    Some(type_items(
        view,
        hierarchy::supertypes(
            &view.analysis.model,
            declaration(view, &item.uri, item.selection_range.start)?,
        ),
    ))
}

pub fn subtypes(
    view: &View,
    TypeHierarchySubtypesParams { item, .. }: TypeHierarchySubtypesParams,
) -> Option<Vec<TypeHierarchyItem>> {
    Some(type_items(
        view,
        hierarchy::subtypes(&view.analysis.model, declaration(view, &item.uri, item.selection_range.start)?),
    ))
}

pub fn prepare_calls(view: &View, params: CallHierarchyPrepareParams) -> Option<Vec<CallHierarchyItem>> {
    let at = params.text_document_position_params;
    Some(vec![item(view, declaration(view, &at.text_document.uri, at.position)?)?])
}

fn calls(view: &View, calls: hierarchy::Calls) -> impl Iterator<Item = (CallHierarchyItem, Vec<Range>)> {
    calls.into_iter().filter_map(|(decl, places)| {
        Some((item(view, decl)?, places.iter().map(|it| view.range(it.file, it.span)).collect()))
    })
}

pub fn incoming(
    view: &View,
    params: CallHierarchyIncomingCallsParams,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let callers = hierarchy::callers(
        &view.analysis.model,
        declaration(view, &params.item.uri, params.item.selection_range.start)?,
    );
    Some(
        calls(view, callers)
            .map(|(from, from_ranges)| CallHierarchyIncomingCall { from, from_ranges })
            .collect(),
    )
}

pub fn outgoing(
    view: &View,
    params: CallHierarchyOutgoingCallsParams,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let callees = hierarchy::callees(
        &view.analysis.model,
        declaration(view, &params.item.uri, params.item.selection_range.start)?,
    );
    Some(
        calls(view, callees).map(|(to, from_ranges)| CallHierarchyOutgoingCall { to, from_ranges }).collect(),
    )
}
