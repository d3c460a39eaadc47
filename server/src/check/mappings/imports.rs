//! The modules that an ARM imports and its MIM does not.

use crate::check::{Analysis, Code, Diagnostic, Fix};
use crate::model::{ImportId, ImportedItem, Model, SchemaId, Target};
use crate::syntax::ast::InterfaceKind;

pub fn check(analysis: &Analysis, arm: SchemaId) -> Vec<Diagnostic> {
    let model = &analysis.model;
    let Some(mim) = model.mim_of(arm) else { return Vec::new() };
    if model.schema(mim).outline || !model.closure_is_complete(mim) {
        return Vec::new();
    }

    let mut diagnostics = Vec::new();
    for import in model.schema(arm).imports() {
        let Some(other_mim) = model.import(import).target.and_then(|it| model.mim_of(it)) else { continue };
        if imports_an_edition_of(model, mim, other_mim) || !brings_something_to_map(model, import) {
            continue;
        }

        let span = model.locate(model.import(import).piece, model.interface(import).schema.span).span;
        let message = format!(
            "`{}` does not import this module's MIM, `{}`",
            model.schema_name(mim),
            model.schema_name(other_mim)
        );
        diagnostics.push(Diagnostic {
            related: vec![(model.location(Target::Schema(mim)), "the MIM".to_owned())],
            fixes: vec![Fix::ImportModule(mim, other_mim)],
            ..Diagnostic::new(Code::MimImportMissing, span, message)
        });
    }
    diagnostics
}

fn imports_an_edition_of(model: &Model, schema: SchemaId, other: SchemaId) -> bool {
    let name = model.schema(other).name;
    model.closure_contains(schema, other)
        || model.closure(schema).iter().any(|&it| model.schema(it).name == name)
}

/// Whether an import gives its ARM an entity or a type. Functions, procedures and constants are not mapped.
fn brings_something_to_map(model: &Model, id: ImportId) -> bool {
    let import = model.import(id);
    if !import.whole {
        let mut items = model.listed_items(id).iter();
        return items.any(|it| matches!(*it, ImportedItem::Found(decl) if model.decl(decl).is_named_type()));
    }
    if import.kind == InterfaceKind::Use {
        return true;
    }

    // A REFERENCE without a list counts for the names that the ARM uses.
    let mut mentions = model.schema(import.importer).pieces().flat_map(|it| model.piece(it).mentions());
    mentions.any(|&(name, _)| {
        model.brought_by_import(id, name).iter().any(|(decl, _)| model.decl(*decl).is_named_type())
    })
}
