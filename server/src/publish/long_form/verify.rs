//! The check of a finished long form. It may have the errors of its short forms, but no other.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::plan::Plan;
use super::soundness;
use crate::check::{Analysis, Code, Diagnostic};
use crate::model::{DeclId, Model, PieceId, Target};
use crate::publish::Entry;
use crate::syntax::Sym;

/// Fails with each new error, at the declaration in the short forms that has caused it.
pub fn has_no_new_error(
    input: &Analysis,
    plan: &Plan,
    drafts: &[Draft],
    text: &str,
) -> Result<(), Vec<Entry>> {
    let output = Analysis::of_text(text.to_owned());
    let origins: FxHashMap<Sym, DeclId> =
        drafts.iter().filter_map(|draft| Some((Sym::new(&draft.name), draft.origin?))).collect();

    let model = &output.model;
    let pieces: Vec<PieceId> = model.schemas().flat_map(|schema| model.schema(schema).pieces()).collect();
    let found: Vec<Vec<Diagnostic>> = pieces.par_iter().map(|&piece| output.errors_in(piece)).collect();

    let mut inherited: FxHashMap<DeclId, Vec<Code>> = FxHashMap::default();
    let mut new_errors = Vec::new();
    for (&piece, errors) in pieces.iter().zip(found) {
        for error in errors {
            let decl = declaration_around(model, piece, &error);
            let origin = decl.and_then(|decl| origins.get(&model.decl(decl).name.sym)).copied();

            // Names and types may be spelt differently in the two messages, so errors are matched by their codes.
            if let Some(origin) = origin {
                let codes = inherited.entry(origin).or_insert_with(|| error_codes(input, plan, origin));
                if let Some(position) = codes.iter().position(|&code| code == error.code) {
                    codes.swap_remove(position);
                    continue;
                }
            }

            let name = decl.map_or(plan.names.schemas.long_form.as_str(), |decl| model.decl_name(decl));
            let message = format!("in the long form, `{name}` would have a new error: {}", error.message);
            let target = origin.map_or(Target::Schema(plan.schema.root), Target::Decl);
            new_errors.push(soundness::error(plan.model.location(target), error.code, &message));
        }
    }

    new_errors.dedup();
    if new_errors.is_empty() { Ok(()) } else { Err(new_errors) }
}

fn declaration_around(model: &Model, piece: PieceId, error: &Diagnostic) -> Option<DeclId> {
    model
        .decls_in(piece)
        .find(|&decl| model.locate(piece, model.decl(decl).span).span.touches(error.span.start))
}

/// Returns the codes of the errors in a declaration of the short forms, and in its subtype constraints.
fn error_codes(input: &Analysis, plan: &Plan, decl: DeclId) -> Vec<Code> {
    let mut sources = vec![decl];
    if plan.model.is_entity(decl) {
        sources.extend(plan.schema.subtype_constraints(decl));
    }
    let errors = sources.into_iter().flat_map(|source| input.errors_in(plan.model.piece_of(source)));
    errors.map(|error| error.code).collect()
}
