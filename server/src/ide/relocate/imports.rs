//! The imports that name a moved declaration, and the one by which its old schema keeps it.

use super::carry::delete_with_remarks;
use crate::ide::{Edit, add_import, insert};
use crate::model::{DeclId, ImportId, ImportedItem, Model, SchemaId, Target};
use crate::syntax::ast::InterfaceKind;
use crate::syntax::{Span, Sym};

/// Returns the edits for the imports that list `decl`, which must still be in its old schema.
pub fn redirect_all(model: &Model, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let own_schemas = model.schemas().filter(|&it| model.snapshot[model.schema(it).file].origin.is_own());

    let mut edits = Vec::new();
    for id in own_schemas.flat_map(|schema| model.schema(schema).imports()) {
        let import = model.import(id);
        if import.target != Some(model.home(decl)) && import.importer != target {
            continue;
        }
        let Some(position) = model.listed_items(id).iter().position(|it| *it == ImportedItem::Found(decl))
        else {
            continue;
        };

        if import.importer == target {
            // The target declares the item from now on.
            edits.push(remove_item(model, id, position));
        } else {
            edits.extend(redirect_item(model, id, position, target));
        }
    }
    edits
}

/// Removes an item from an import, or the whole import if it has no other item.
fn remove_item(model: &Model, id: ImportId, position: usize) -> Edit {
    let piece = model.import(id).piece;
    let interface = model.interface(id);
    let text = model.text(piece);

    if interface.items.len() == 1 {
        return delete_with_remarks(model, model.locate(piece, Span::new(0, text.len())));
    }
    let place = model.locate(piece, interface.span_to_remove(position, text));
    Edit::delete(place.file, place.span)
}

/// Makes an item of an import come from `target`.
fn redirect_item(model: &Model, id: ImportId, position: usize, target: SchemaId) -> Vec<Edit> {
    let import = model.import(id);
    let interface = model.interface(id);

    if interface.items.len() == 1 {
        let place = model.locate(import.piece, interface.schema.span);
        return vec![Edit { file: place.file, span: place.span, text: model.schema_name(target).to_owned() }];
    }

    let item = interface.items[position];
    let written = item.name.span.to(item.visible().span).of(model.text(import.piece));
    let line = statement(model, import.importer, import.kind, target, written);
    vec![remove_item(model, id, position), insert::after_piece(model, import.piece, &line)]
}

/// Returns the imports that give the target those names of the declaration that its old schema has by AS.
pub fn copy_aliases(model: &Model, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let source = model.home(decl);
    let piece = model.piece_of(decl);
    let anchor = add_import::anchor(model, target);

    let mut lines = Vec::new();
    for reference in model.resolve(piece).references {
        let Target::Decl(named) = reference.target else { continue };
        let written = reference.span.of(model.text(piece));
        let alias = Sym::new(written);

        let is_alias = model.decl(named).name.sym != alias && model.visible(source, alias) == Some(named);
        let is_lacking = model.visible(target, alias).is_none() && model.home(named) != target;
        if is_alias && is_lacking && reference.span.overlaps(model.decl(decl).span) {
            let kind = if model.names_used(source).contains(&alias) {
                InterfaceKind::Use
            } else {
                InterfaceKind::Reference
            };
            let item = format!("{} AS {}", model.decl_name(named), model.spelling(alias, named));
            lines.push(statement(model, target, kind, model.home(named), &item));
        }
    }
    lines.sort();
    lines.dedup();
    lines.iter().map(|line| insert::after_piece(model, anchor, line)).collect()
}

fn statement(model: &Model, schema: SchemaId, kind: InterfaceKind, from: SchemaId, item: &str) -> String {
    let remark = add_import::part_remark(model, schema, from).unwrap_or_default();
    format!("{} FROM {} ({item});{remark}", kind.keyword(), model.schema_name(from))
}

/// Returns the import by which the old schema keeps a moved entity or type, for the schemas that USE it.
pub fn import_back(model: &Model, source: SchemaId, decl: DeclId) -> Option<Edit> {
    let target = model.home(decl);
    let name = model.decl(decl).name.sym;
    if !model.decl(decl).is_named_type() || model.visible(source, name).is_some() {
        return None;
    }

    // The two schemas must not come to import each other without need.
    let mut mentions = model.schema(source).pieces().flat_map(|piece| model.piece(piece).mentions());
    let is_mentioned = mentions.any(|&(mentioned, _)| mentioned == name);
    if !is_mentioned && model.closure_contains(target, source) {
        return None;
    }

    let line = statement(model, source, InterfaceKind::Use, target, model.decl_name(decl));
    Some(insert::after_piece(model, add_import::anchor(model, source), &line))
}
