//! `--fix`: the fixes that are certain are tried in memory, and written where they bring no new error.
//!
//! A round applies all such fixes to a copy of the workspace, and checks the copy. If no file is worse off,
//! the next round starts from the copy. Otherwise the copy is dropped, and those files get no more fixes.

use std::sync::Arc;

use super::report::{FileDiagnostics, Report};
use crate::check::{Diagnostic, Severity};
use crate::cli::load::Loaded;
use crate::cli::{Failure, counted, warn};
use crate::ide::edits::{self, Edit};
use crate::workspace::{FileId, Snapshot, write};

/// There are several rounds, since one fix may uncover another, or lie inside it.
const MAX_ROUNDS: usize = 4;

/// Applies and writes the fixes. Afterwards the report has the findings that are left.
pub fn apply(report: &mut Report) -> Result<(), Failure> {
    report.loaded.check_may_write()?;
    let original = Arc::clone(&report.loaded.analysis.model.snapshot);

    let fixed = fix_in_memory(report);
    let written = write_changed_files(&report.loaded, &original)?;

    warn(&format!("fixed {} in {}", counted(fixed, "finding"), counted(written, "file")));
    Ok(())
}

/// Returns the number of fixes that it has applied.
fn fix_in_memory(report: &mut Report) -> usize {
    let mut fixed = 0;
    let mut refused_files = Vec::new();
    for _ in 0..MAX_ROUNDS {
        let mut fixes = Vec::new();
        for (file, diagnostics) in &report.files {
            if !refused_files.contains(file) {
                fixes.extend(certain_fixes(*file, diagnostics));
            }
        }
        if fixes.is_empty() {
            break;
        }

        let fixed_analysis = edits::analyze_with_edits(&report.loaded.analysis, &fixes);
        let diagnostics_after = fixed_analysis.all_diagnostics(&|_, _| ());

        let mut is_harmless = true;
        for file_fixes in fixes.chunk_by(|a, b| a.file == b.file) {
            let Some(reason) = reason_to_refuse(report, file_fixes, &diagnostics_after) else { continue };
            let file = file_fixes[0].file;
            let path = &report.loaded.analysis.model.snapshot[file].file.path;
            warn(&format!("{}: {reason}", report.loaded.display_path(path)));
            refused_files.push(file);
            is_harmless = false;
        }

        if is_harmless {
            report.loaded.analysis = fixed_analysis;
            report.files = diagnostics_after;
            fixed += fixes.len();
        }
    }
    fixed
}

/// Returns the certain fixes of a file in order. Of two that overlap, it keeps the first.
fn certain_fixes(file: FileId, diagnostics: &[Diagnostic]) -> Vec<Edit> {
    let certain = diagnostics.iter().filter_map(Diagnostic::certain_fix);
    let mut edits: Vec<Edit> =
        certain.map(|(span, text)| Edit { file, span, text: text.to_owned() }).collect();

    edits.sort_by_key(|it| it.span);
    edits.dedup_by(|next, kept| next.span.start < kept.span.end || next == kept);
    edits
}

/// Returns why the fixes of one file must be left out, if they must.
fn reason_to_refuse(before: &Report, fixes: &[Edit], after: &[FileDiagnostics]) -> Option<String> {
    let analysis = &before.loaded.analysis;
    if let Some(harm) = edits::refusal_reason(&analysis.model, fixes) {
        return Some(format!("its fixes are left out, since it {harm}"));
    }

    // A malformed table had all its other errors hidden, so its fixes may well uncover some.
    let file = fixes[0].file;
    let was_malformed = analysis.mappings.document(file).is_some_and(|it| it.malformed().is_some());
    if !was_malformed && count_errors(after, file) > count_errors(&before.files, file) {
        return Some("its fixes would bring an error, and are left out".to_owned());
    }
    None
}

fn count_errors(files: &[FileDiagnostics], file: FileId) -> usize {
    let Some((_, diagnostics)) = files.iter().find(|(id, _)| *id == file) else { return 0 };
    diagnostics.iter().filter(|it| it.severity == Severity::Error).count()
}

/// Writes the files that differ from the `original`, and returns their number. It goes on after a failure.
fn write_changed_files(loaded: &Loaded, original: &Snapshot) -> Result<usize, Failure> {
    let mut written = 0;
    let mut failed = 0;
    for (id, entry) in loaded.analysis.model.snapshot.iter() {
        let old = &original[id].file;
        if Arc::ptr_eq(&entry.file, old) {
            continue;
        }

        match write::rewrite(&entry.file.path, &old.text, &entry.file.text) {
            Ok(()) => written += 1,
            Err(cause) => {
                failed += 1;
                warn(&format!("{}: {cause}", loaded.display_path(&old.path)));
            }
        }
    }

    if failed > 0 {
        return Err(Failure(format!("{} could not be fixed, and {written} were", counted(failed, "file"))));
    }
    Ok(written)
}
