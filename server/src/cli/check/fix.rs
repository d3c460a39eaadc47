//! `--fix`: the fixes that are certain are tried in memory, and written where they bring no new error.

use std::sync::Arc;

use super::Report;
use crate::check::{Diagnostic, Severity};
use crate::cli::{Failure, counted, warn};
use crate::ide::edits::{self, Edit};
use crate::workspace::{FileId, write};

/// One fix may uncover another, or lie inside it.
const ROUNDS: usize = 4;

/// Leaves the report as it is after them.
pub fn apply(report: &mut Report) -> Result<(), Failure> {
    report.loaded.may_write()?;
    let (original, mut fixed) = (Arc::clone(&report.loaded.analysis.model.snapshot), 0);
    let mut refused: Vec<FileId> = Vec::new();
    for _ in 0..ROUNDS {
        let analysis = &report.loaded.analysis;
        let files = report.files.iter().filter(|(file, _)| !refused.contains(file));
        let all: Vec<Edit> =
            files.flat_map(|(file, diagnostics)| certain_edits(*file, diagnostics)).collect();
        if all.is_empty() {
            break;
        }
        let after = edits::tried(analysis, &all);
        let found = after.all_diagnostics(&|_, _| ());
        let errors = |files: &[(FileId, Vec<Diagnostic>)], file: FileId| {
            files
                .iter()
                .filter(|it| it.0 == file)
                .flat_map(|it| &it.1)
                .filter(|it| it.severity == Severity::Error)
                .count()
        };
        // A table that could not be read had all its errors hidden.
        let was_read =
            |file: FileId| analysis.mappings.document(file).is_none_or(|it| it.malformed().is_none());
        let mut is_harmless = true;
        for own in all.chunk_by(|a, b| a.file == b.file) {
            let file = own[0].file;
            let cause = match edits::harm(&analysis.model, own) {
                Some(harm) => format!("its fixes are left out, since it {harm}"),
                None if was_read(file) && errors(&found, file) > errors(&report.files, file) => {
                    "its fixes would bring an error, and are left out".to_owned()
                }
                None => continue,
            };
            warn(&format!("{}: {cause}", report.loaded.shown(&original[file].file.path)));
            refused.push(file);
            is_harmless = false;
        }
        if is_harmless {
            (report.loaded.analysis, report.files, fixed) = (after, found, fixed + all.len());
        }
    }
    let shown = |file: FileId| report.loaded.shown(&original[file].file.path);
    let (mut written, mut failed) = (0, 0);
    for (file, entry) in report
        .loaded
        .analysis
        .model
        .snapshot
        .iter()
        .filter(|(id, it)| !Arc::ptr_eq(&it.file, &original[*id].file))
    {
        match write::rewrite(&entry.file.path, &original[file].file.text, &entry.file.text) {
            Ok(()) => written += 1,
            Err(cause) => {
                failed += 1;
                warn(&format!("{}: {cause}", shown(file)));
            }
        }
    }
    if failed > 0 {
        return Err(Failure(format!("{} could not be fixed, and {written} were", counted(failed, "file"))));
    }
    warn(&format!("fixed {} in {}", counted(fixed, "finding"), counted(written, "file")));
    Ok(())
}

/// Of two that overlap, the first.
fn certain_edits(file: FileId, diagnostics: &[Diagnostic]) -> Vec<Edit> {
    let certain = diagnostics.iter().filter_map(Diagnostic::certain_fix);
    let mut edits: Vec<Edit> =
        certain.map(|(span, text)| Edit { file, span, text: text.to_owned() }).collect();
    edits.sort_by_key(|it| it.span);
    edits.dedup_by(|next, kept| next.span.start < kept.span.end || next == kept);
    edits
}
