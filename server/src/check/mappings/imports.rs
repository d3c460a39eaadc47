//! The modules that an ARM imports and its MIM does not.

use crate::check::{Code, Diagnostic, Fix};
use crate::model::{Model, SchemaId, Target};

pub fn check(model: &Model, arm: SchemaId) -> Vec<Diagnostic> {
    let is_whole = |&mim: &SchemaId| !model.schema(mim).outline && model.closure_is_complete(mim);
    let Some(mim) = model.mim_of(arm).filter(is_whole) else { return Vec::new() };
    let is_imported = |other: SchemaId| {
        model.imports_at_all(mim, other)
            || model.closure(mim).iter().any(|&it| model.schema(it).name == model.schema(other).name)
    };
    let lacking = model.schema(arm).imports().filter_map(|import| {
        let other = model.mim_of(model.import(import).target?).filter(|&it| !is_imported(it))?;
        let span = model.locate(model.import(import).piece, model.interface(import).schema.span).span;
        let message = format!(
            "`{}` does not import this module's MIM, `{}`",
            model.schema_name(mim),
            model.schema_name(other)
        );
        let related = vec![(model.location(Target::Schema(mim)), "the MIM".to_owned())];
        Some(Diagnostic {
            related,
            fixes: vec![Fix::ImportModule(mim, other)],
            ..Diagnostic::new(Code::MimImportMissing, span, message)
        })
    });
    lacking.collect()
}
