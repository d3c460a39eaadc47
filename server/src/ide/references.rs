//! Every mention of a name: in code, strings, remark tags and links, and mapping files.

use super::cursor;
use crate::check::Analysis;
use crate::model::{Location, Model, Reference, Target};
use crate::syntax::Span;
use crate::workspace::FileId;

#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub place: Location,
    pub target: Target,
    pub declares: bool,
    /// Something else that the same mention may mean, as an attribute of another member of a select.
    pub shared_with: Option<Target>,
}

/// Returns the original of a redeclared attribute, and any other target as it is.
pub fn canonical(model: &Model, target: Target) -> Target {
    if let Target::Attribute(id) = target { Target::Attribute(model.origin(id)) } else { target }
}

/// Returns all mentions of the name at an offset.
pub fn references(
    analysis: &Analysis,
    file: FileId,
    offset: u32,
    cancelled: &dyn Fn() -> bool,
) -> Vec<Occurrence> {
    let Some(cursor) = cursor::at(analysis, file, offset) else { return Vec::new() };
    occurrences(analysis, cursor.references[0].target, cancelled)
}

/// Returns the mentions of the name at an offset within its own file.
pub fn references_in_file(analysis: &Analysis, file: FileId, offset: u32) -> Vec<Occurrence> {
    let Some(cursor) = cursor::at(analysis, file, offset) else { return Vec::new() };
    let text = &analysis.model.file(file).text;
    let target = canonical(&analysis.model, cursor.references[0].target);

    // This runs at every move of the cursor, so it resolves only the parts that contain the name.
    let name = cursor.span.of(text);
    occurrences_in_file(analysis, file, target, &|span| contains_ignoring_case(span.of(text), name))
}

pub fn contains_ignoring_case(text: &str, name: &str) -> bool {
    let Some(first) = name.bytes().next() else { return false };
    let mut windows = text.as_bytes().windows(name.len());
    windows.any(|it| it[0].eq_ignore_ascii_case(&first) && it.eq_ignore_ascii_case(name.as_bytes()))
}

/// Returns all mentions of a target, in the order of their files and places.
pub fn occurrences(analysis: &Analysis, target: Target, cancelled: &dyn Fn() -> bool) -> Vec<Occurrence> {
    let model = &analysis.model;
    let target = canonical(model, target);
    let home = model.location(target).file;
    let is_local = matches!(target, Target::Variable(..) | Target::TypeLabel(..));

    let mut found = Vec::new();
    for (file, _) in model.snapshot.iter() {
        if file != home && (is_local || model.schemas_in(file).any(|schema| model.is_replaced(schema))) {
            continue;
        }
        if cancelled() {
            break;
        }
        found.extend(occurrences_in_file(analysis, file, target, &|_| true));
    }
    found
}

fn occurrences_in_file(
    analysis: &Analysis,
    file: FileId,
    target: Target,
    is_wanted: &dyn Fn(Span) -> bool,
) -> Vec<Occurrence> {
    let means_target = |reference: &Reference| canonical(&analysis.model, reference.target) == target;
    let mut all = all_in_file(analysis, file, is_wanted);
    all.sort_by_key(|it| (it.span, !it.declares));

    let mut found = Vec::new();
    for meanings in all.chunk_by(|a, b| a.span == b.span) {
        let Some(reference) = meanings.iter().find(|it| means_target(it)) else { continue };
        found.push(Occurrence {
            place: Location { file, span: reference.span },
            target: reference.target,
            declares: reference.declares,
            shared_with: meanings.iter().find(|it| !means_target(it)).map(|it| it.target),
        });
    }
    found
}

/// Returns the names in those pieces, remarks and table entries of a file whose spans are wanted.
pub fn all_in_file(analysis: &Analysis, file: FileId, is_wanted: &dyn Fn(Span) -> bool) -> Vec<Reference> {
    let model = &analysis.model;

    let mut all = Vec::new();
    for piece in model.pieces_in(file).filter(|&piece| is_wanted(model.placed(piece).span)) {
        all.extend(cursor::references_in_piece(model, piece));
    }
    for remark in model.file(file).parsed.remarks.iter().filter(|remark| is_wanted(remark.span)) {
        all.extend(cursor::references_in_remark(model, file, remark));
    }

    if let Some(module) = analysis.mappings.module(model, file)
        && !module.is_stale(model)
    {
        for mention in module.mentions(model, is_wanted) {
            all.push(Reference { span: mention.span, target: mention.target, declares: false });
        }
    }

    if let Some(short_names) = analysis.mappings.document(file).and_then(|it| it.short_names())
        && let Some(mim) = analysis.mappings.mim_of_list(model, file)
    {
        for entry in short_names.entries.iter().filter(|entry| is_wanted(entry.entity_span)) {
            if let Some(entity) = model.own_declaration(mim, entry.entity) {
                all.push(Reference {
                    span: entry.entity_span,
                    target: Target::Decl(entity),
                    declares: false,
                });
            }
        }
    }

    all.retain(|reference| !reference.span.is_empty());
    all
}
