//! The imports that name a moved declaration, and the one by which its old schema keeps it.

use super::carry::with_its_lines;
use crate::ide::{Edit, add_import};
use crate::model::{DeclId, ImportId, Model, SchemaId, Supply, Target};
use crate::syntax::ast::InterfaceKind;
use crate::syntax::{Span, Sym};

/// While `decl` is still in its old schema.
pub fn redirected(model: &Model, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let own = model.schemas().filter(|&it| model.snapshot[model.schema(it).file].origin.is_own());
    let names_it = |&id: &ImportId| {
        model.import(id).target == Some(model.home(decl)) || model.import(id).importer == target
    };
    let listed =
        |id: ImportId| Some((id, model.listed(id).iter().position(|it| *it == Supply::Found(decl))?));
    let imports = own.flat_map(|it| model.schema(it).imports()).filter(names_it).filter_map(listed);
    imports.flat_map(|(id, position)| redirect(model, id, position, target)).collect()
}

fn redirect(model: &Model, id: ImportId, position: usize, target: SchemaId) -> Vec<Edit> {
    let (import, interface) = (model.import(id), model.interface(id));
    let (piece, text, item) = (import.piece, model.text(import.piece), interface.items[position]);
    let edit = |span, text: &str| Edit {
        file: model.file_of(piece),
        span: model.locate(piece, span).span,
        text: text.to_owned(),
    };
    match (interface.items.len(), import.importer == target) {
        (1, true) => vec![Edit {
            span: with_its_lines(model, model.locate(piece, Span::new(0, text.len()))),
            ..edit(Span::default(), "")
        }],
        (1, false) => vec![edit(interface.schema.span, model.schema_name(target))],
        (_, true) => vec![edit(interface.removal(position, text), "")],
        (_, false) => {
            let line = statement(
                model,
                import.importer,
                import.kind,
                target,
                item.name.span.to(item.visible().span).of(text),
            );
            vec![edit(interface.removal(position, text), ""), add_import::after(model, piece, &line)]
        }
    }
}

/// Returns the imports that give the target those names of the declaration that its old schema has by AS.
pub fn aliases(model: &Model, decl: DeclId, target: SchemaId) -> Vec<Edit> {
    let source = model.home(decl);
    let piece = model.piece_of(decl);
    let target_schema = model.schema(target);
    let anchor =
        target_schema.imports().next_back().map_or(target_schema.head(), |it| model.import(it).piece);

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
    lines.iter().map(|line| add_import::after(model, anchor, line)).collect()
}

fn statement(model: &Model, schema: SchemaId, kind: InterfaceKind, from: SchemaId, item: &str) -> String {
    let remark = add_import::part_remark(model, schema, from).unwrap_or_default();
    format!("{} FROM {} ({item});{remark}", kind.keyword(), model.schema_name(from))
}

/// Those who USE the old schema go on getting an entity or a type from it, unless that would tie the two schemas in a
/// circle for nothing.
pub fn back(model: &Model, source: SchemaId, decl: DeclId) -> Option<Edit> {
    let (target, name, own) = (model.home(decl), model.decl(decl).name.sym, model.schema(source));
    let is_mentioned = own.pieces().any(|it| model.piece(it).mentions().iter().any(|it| it.0 == name));
    let is_wanted =
        model.decl(decl).is_named_type() && (is_mentioned || !model.imports_at_all(target, source));
    let anchor = own.imports().next_back().map_or(own.head(), |it| model.import(it).piece);
    let line = statement(model, source, InterfaceKind::Use, target, model.decl_name(decl));
    (is_wanted && model.visible(source, name).is_none()).then(|| add_import::after(model, anchor, &line))
}
