//! Whether a rename is safe: the same names must mean the same things after it, with no new fault.

use crate::check::{Analysis, Diagnostic, Severity};
use crate::ide::edits::{Edit, tried};
use crate::ide::references::{all_in, mentions};
use crate::model::{Location, Reference, Target};
use crate::syntax::{Span, Sym};
use crate::workspace::{FileId, Origin};

/// A syntax error or a malformed table in which the old name stands unread.
pub fn hidden_mention(analysis: &Analysis, target: Target, name: Sym) -> Option<Location> {
    let model = &analysis.model;
    let (piece, ..) = model.declared_at(target);
    let can_see = |other| match target {
        Target::Variable(..) | Target::TypeLabel(..) => other == piece,
        _ => model.imports_at_all(model.schema_of_piece(other), model.schema_of_piece(piece)),
    };
    analysis.own_files().find_map(|file| {
        let malformed = analysis.mappings.document(file).and_then(|it| it.malformed());
        let in_table = malformed
            .filter(|_| mentions(&model.file(file).text, name.as_str()))
            .map(|it| Location { file, span: it.span });
        let mut broken =
            model.pieces_in(file).filter(|&it| model.piece(it).lost.contains(&name) && can_see(it));
        in_table
            .or_else(|| broken.find_map(|it| Some(model.locate(it, model.piece(it).errors.first()?.span))))
    })
}

/// A place, as it is now, where the edits would do harm, and what harm.
pub fn conflict(
    before: &Analysis,
    edits: &[Edit],
    target: Target,
    new: &str,
) -> Option<(Location, &'static str)> {
    let (model, name) = (&before.model, Sym::new(new));
    if let Target::Schema(schema) = target
        && let Some(other) = model.find_schema(model.schema(schema).file, name).filter(|&it| it != schema)
        && model.snapshot[model.schema(other).file].origin != Origin::Bundled
    {
        return Some((model.location(Target::Schema(other)), "is the name of the schema"));
    }
    let after = tried(before, edits);
    let clashes = |analysis: &Analysis, file: FileId| {
        analysis
            .model
            .schemas_in(file)
            .flat_map(|it| analysis.model.clashes(it))
            .filter(|clash| clash.name == name)
            .count()
    };
    let touched = |&file: &FileId| mentions(&after.model.file(file).text, new) || clashes(&after, file) > 0;
    let files: Vec<FileId> = before.own_files().filter(touched).collect();
    let place =
        |file: FileId, span: Span| Location { file, span: Span::empty(unedited(edits, file, span.start)) };
    let fault = files.iter().find_map(|&file| {
        Some((place(file, new_fault(before, &after, file)?), "would clash with another name"))
    });
    fault.or_else(|| {
        files.iter().find_map(|&file| {
            Some((Location { file, span: captured(before, &after, file)? }, "would change what a name means"))
        })
    })
}

/// Where an offset of the edited text was before.
fn unedited(edits: &[Edit], file: FileId, mut offset: u32) -> u32 {
    for edit in edits.iter().filter(|edit| edit.file == file) {
        if edit.span.start >= offset {
            break;
        }
        offset = (offset + edit.span.range().len() as u32)
            .saturating_sub(edit.text.len() as u32)
            .max(edit.span.start);
    }
    offset
}

fn new_fault(before: &Analysis, after: &Analysis, file: FileId) -> Option<Span> {
    let errors = |analysis: &Analysis| {
        let all = analysis.diagnostics(file, &|| false).unwrap_or_default().into_iter();
        all.filter(|it| it.code.severity() == Severity::Error).collect::<Vec<_>>()
    };
    let (old, new) = (errors(before), errors(after));
    let count = |all: &[Diagnostic], code| all.iter().filter(|it| it.code == code).count();
    new.iter().rfind(|it| count(&new, it.code) > count(&old, it.code)).map(|it| it.span)
}

/// Ids stay the same under a rename, so the targets can be compared one by one. A name that meant
/// nothing may come to mean the new one.
fn captured(before: &Analysis, after: &Analysis, file: FileId) -> Option<Span> {
    let (old, new) = (all_in(before, file, &|_| true), all_in(after, file, &|_| true));
    let mut new = new.iter();
    old.iter().find(|old: &&Reference| !new.any(|new| new.target == old.target)).map(|old| old.span)
}
