//! Whether a rename is safe. All names must mean the same after it, and there must be no new error.

use crate::check::{Analysis, Code, Diagnostic, Severity};
use crate::ide::edits::{Edit, analyze_with_edits};
use crate::ide::references::{all_in_file, contains_ignoring_case};
use crate::model::{Location, Model, PieceId, Target};
use crate::syntax::{Span, Sym};
use crate::workspace::{FileId, Origin};

pub struct Conflict {
    /// The place in the text as it is before the rename.
    pub place: Location,
    /// A phrase that follows the new name in the message.
    pub reason: &'static str,
}

/// Returns a syntax error or a malformed table because of which a mention of the old name may be missed.
pub fn error_hiding_mention(analysis: &Analysis, target: Target, name: Sym) -> Option<Location> {
    let model = &analysis.model;
    for file in analysis.own_files() {
        if let Some(malformed) = analysis.mappings.document(file).and_then(|it| it.malformed())
            && contains_ignoring_case(&model.file(file).text, name.as_str())
        {
            return Some(Location { file, span: malformed.span });
        }

        for piece in model.pieces_in(file) {
            if model.piece(piece).lost_names.contains(&name)
                && may_mention(model, piece, target)
                && let Some(error) = model.piece(piece).errors.first()
            {
                return Some(model.locate(piece, error.span));
            }
        }
    }
    None
}

fn may_mention(model: &Model, piece: PieceId, target: Target) -> bool {
    let (declaring_piece, ..) = model.declared_at(target);
    match target {
        Target::Variable(..) | Target::TypeLabel(..) => piece == declaring_piece,
        _ => model.closure_contains(model.schema_of_piece(piece), model.schema_of_piece(declaring_piece)),
    }
}

/// Tries the edits that rename `target` to `new`, and returns the first harm that they do.
pub fn find_conflict(before: &Analysis, edits: &[Edit], target: Target, new: &str) -> Option<Conflict> {
    let model = &before.model;
    let name = Sym::new(new);
    if let Target::Schema(schema) = target
        && let Some(other) = model.find_schema(model.schema(schema).file, name)
        && other != schema
        && model.snapshot[model.schema(other).file].origin != Origin::Bundled
    {
        return Some(Conflict {
            place: model.location(Target::Schema(other)),
            reason: "is the name of the schema",
        });
    }

    let after = analyze_with_edits(before, edits);
    let mut files: Vec<FileId> = before.own_files().collect();
    files.retain(|&it| {
        contains_ignoring_case(&after.model.file(it).text, new) || has_clash(&after.model, it, name)
    });

    for &file in &files {
        if let Some(error) = new_error(before, &after, file) {
            let span = Span::empty(offset_before_edits(edits, file, error.start));
            return Some(Conflict {
                place: Location { file, span },
                reason: "would clash with another name",
            });
        }
    }
    for &file in &files {
        if let Some(span) = captured_name(before, &after, file) {
            return Some(Conflict {
                place: Location { file, span },
                reason: "would change what a name means",
            });
        }
    }
    None
}

fn has_clash(model: &Model, file: FileId, name: Sym) -> bool {
    model.schemas_in(file).flat_map(|schema| model.clashes(schema)).any(|clash| clash.name == name)
}

/// Converts an offset in the edited text to one in the original text.
fn offset_before_edits(edits: &[Edit], file: FileId, mut offset: u32) -> u32 {
    for edit in edits.iter().filter(|edit| edit.file == file) {
        if edit.span.start >= offset {
            break;
        }
        let removed = edit.span.range().len() as u32;
        let inserted = edit.text.len() as u32;
        offset = (offset + removed).saturating_sub(inserted).max(edit.span.start);
    }
    offset
}

/// Returns the place of the last error whose code is more frequent after the rename than before.
fn new_error(before: &Analysis, after: &Analysis, file: FileId) -> Option<Span> {
    let old = errors(before, file);
    let new = errors(after, file);
    let count = |errors: &[Diagnostic], code: Code| errors.iter().filter(|it| it.code == code).count();
    new.iter().rfind(|error| count(&new, error.code) > count(&old, error.code)).map(|error| error.span)
}

fn errors(analysis: &Analysis, file: FileId) -> Vec<Diagnostic> {
    let mut found = analysis.diagnostics(file, &|| false).unwrap_or_default();
    found.retain(|it| it.code.severity() == Severity::Error);
    found
}

/// Returns the place of a name that would no longer mean the same.
///
/// Ids stay the same under a rename, so the targets can be compared in order. There may be more of them afterwards,
/// because a name that meant nothing may come to mean the renamed thing.
fn captured_name(before: &Analysis, after: &Analysis, file: FileId) -> Option<Span> {
    let old_references = all_in_file(before, file, &|_| true);
    let mut new_references = all_in_file(after, file, &|_| true).into_iter();
    for old in old_references {
        if !new_references.any(|new| new.target == old.target) {
            return Some(old.span);
        }
    }
    None
}
