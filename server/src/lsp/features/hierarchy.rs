//! Type and call hierarchies, in the protocol's terms. An item is found again by the place of its name.

use lsp_types::*;

use super::symbols::symbol_kind;
use crate::ide::{self, hierarchy};
use crate::lsp::view::View;
use crate::model::{self, DeclId, Target};

pub fn prepare_types(view: &View, params: TypeHierarchyPrepareParams) -> Option<Vec<TypeHierarchyItem>> {
    let cursor = params.text_document_position_params;
    let decl = declaration_at(view, &cursor.text_document.uri, cursor.position)?;
    if !view.analysis.model.decl(decl).is_named_type() {
        return None;
    }
    Some(type_items(view, &[decl]))
}

pub fn supertypes(view: &View, params: TypeHierarchySupertypesParams) -> Option<Vec<TypeHierarchyItem>> {
    let decl = declaration_at(view, &params.item.uri, params.item.selection_range.start)?;
    Some(type_items(view, &hierarchy::supertypes(&view.analysis.model, decl)))
}

pub fn subtypes(view: &View, params: TypeHierarchySubtypesParams) -> Option<Vec<TypeHierarchyItem>> {
    let decl = declaration_at(view, &params.item.uri, params.item.selection_range.start)?;
    Some(type_items(view, &hierarchy::subtypes(&view.analysis.model, decl)))
}

pub fn prepare_calls(view: &View, params: CallHierarchyPrepareParams) -> Option<Vec<CallHierarchyItem>> {
    let cursor = params.text_document_position_params;
    let decl = declaration_at(view, &cursor.text_document.uri, cursor.position)?;
    Some(vec![call_item(view, decl)?])
}

pub fn incoming_calls(
    view: &View,
    params: CallHierarchyIncomingCallsParams,
) -> Option<Vec<CallHierarchyIncomingCall>> {
    let callee = declaration_at(view, &params.item.uri, params.item.selection_range.start)?;

    let mut calls = Vec::new();
    for (caller, places) in hierarchy::callers(&view.analysis.model, callee) {
        if let Some(from) = call_item(view, caller) {
            calls.push(CallHierarchyIncomingCall { from, from_ranges: ranges(view, &places) });
        }
    }
    Some(calls)
}

pub fn outgoing_calls(
    view: &View,
    params: CallHierarchyOutgoingCallsParams,
) -> Option<Vec<CallHierarchyOutgoingCall>> {
    let caller = declaration_at(view, &params.item.uri, params.item.selection_range.start)?;

    let mut calls = Vec::new();
    for (callee, places) in hierarchy::callees(&view.analysis.model, caller) {
        if let Some(to) = call_item(view, callee) {
            calls.push(CallHierarchyOutgoingCall { to, from_ranges: ranges(view, &places) });
        }
    }
    Some(calls)
}

fn declaration_at(view: &View, uri: &Url, position: Position) -> Option<DeclId> {
    let file = view.file(uri)?;
    hierarchy::declaration_at(&view.analysis, file, view.offset(file, position))
}

fn ranges(view: &View, places: &[model::Location]) -> Vec<Range> {
    places.iter().map(|it| view.range(it.file, it.span)).collect()
}

fn call_item(view: &View, decl: DeclId) -> Option<CallHierarchyItem> {
    let model = &view.analysis.model;
    let target = Target::Decl(decl);
    let (piece, name_span, whole_span) = model.declared_at(target);
    let name = view.location(model.locate(piece, name_span))?;
    let whole = model.locate(piece, whole_span);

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

fn type_items(view: &View, decls: &[DeclId]) -> Vec<TypeHierarchyItem> {
    decls.iter().filter_map(|&decl| type_item(view, decl)).collect()
}

/// The items of both hierarchies have the same fields.
fn type_item(view: &View, decl: DeclId) -> Option<TypeHierarchyItem> {
    let CallHierarchyItem { name, kind, detail, uri, range, selection_range, .. } = call_item(view, decl)?;
    Some(TypeHierarchyItem { name, kind, tags: None, detail, uri, range, selection_range, data: None })
}
