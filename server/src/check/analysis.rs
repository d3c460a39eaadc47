//! Runs the checks on one snapshot, and keeps the result for each piece.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

use super::identical_files::IdenticalFiles;
use super::unused::FullName;
use super::{
    CHECKS, Check, Context, Diagnostic, Finding, Severity, allowances, finding, mappings, settings, syntax,
    unused, unverified,
};
use crate::mapping::{Document, Mappings, ValidEntries};
use crate::model::{Model, PieceId, Search, Tracked};
use crate::workspace::{FileId, FileKind, Note, Progress, Snapshot};

/// Everything that is known of one snapshot. It is computed on demand, from any thread.
pub struct Analysis {
    pub model: Model,
    pub mappings: Mappings,
    /// The results so far, indexed by piece.
    pub(super) checked_pieces: Vec<OnceLock<Arc<Tracked<Checked>>>>,
    identical_files: IdenticalFiles,
    /// Whether to record the names that each check depends on. Only a later analysis needs them.
    tracks_names: bool,
}

/// The result of checking one piece.
pub(super) struct Checked {
    pub findings: Vec<Finding>,
    /// The declarations of other schemas that the piece uses, for the check of unused imports.
    used_names: Box<[FullName]>,
}

/// Checking fewer pieces than this is quicker on one thread.
const PARALLEL_PIECES: usize = 64;

impl Analysis {
    /// Starts an analysis. If no signature has changed since `earlier`, it keeps the results of the unedited pieces.
    pub fn new(snapshot: Arc<Snapshot>, earlier: Option<&Analysis>) -> Analysis {
        let model = Model::new(snapshot, earlier.map(|earlier| &earlier.model));
        let mappings = Mappings::new(&model, earlier.map(|earlier| (&earlier.model, &earlier.mappings)));
        let checked_pieces = match earlier {
            Some(earlier) if earlier.model.shares_tables(&model) => earlier.results_that_hold_in(&model),
            _ => vec![OnceLock::new(); model.piece_count()],
        };
        Analysis {
            model,
            mappings,
            checked_pieces,
            identical_files: IdenticalFiles::default(),
            tracks_names: true,
        }
    }

    /// Starts the analysis of a snapshot that no edit will follow.
    pub fn once(snapshot: Arc<Snapshot>) -> Analysis {
        let analysis = Analysis::new(snapshot, None);
        Analysis { tracks_names: false, identical_files: IdenticalFiles::new(&analysis.model), ..analysis }
    }

    /// Analyses one text of EXPRESS on its own, without any library or settings.
    pub fn of_text(text: String) -> Analysis {
        Analysis::once(Arc::new(Snapshot::of_text(text)))
    }

    /// Returns the results that still hold in a later model with the same signatures.
    fn results_that_hold_in(&self, later: &Model) -> Vec<OnceLock<Arc<Tracked<Checked>>>> {
        let mut kept = self.checked_pieces.clone();
        for (file, entry) in later.snapshot.iter() {
            let old = &self.model.snapshot[file].file;
            if Arc::ptr_eq(&entry.file, old) {
                continue;
            }

            for piece in later.pieces_in(file) {
                if !Arc::ptr_eq(&later.placed(piece).piece, &self.model.placed(piece).piece) {
                    kept[piece.index()].take();
                }
            }

            // No signature covers what lies between the pieces.
            if later.changes_part_remarks(file, old) {
                for cell in &mut kept {
                    if cell.get().is_some_and(|it| it.dependencies().reads_part_remarks) {
                        cell.take();
                    }
                }
            }
        }
        kept
    }

    /// Returns the problems with files and settings, which have no place in a schema.
    pub fn notes(&self) -> Vec<Note> {
        [self.model.snapshot.notes.clone(), settings::unknown_codes(&self.model.snapshot)].concat()
    }

    /// Returns the files that are reported on.
    pub fn own_files(&self) -> impl Iterator<Item = FileId> {
        let files = self.model.snapshot.iter().filter(|(_, entry)| entry.origin.is_own());
        files.map(|(id, _)| id).filter(|&id| self.mappings.document(id).is_none_or(Document::is_ours))
    }

    /// Returns the diagnostics of a file in the order of its text, or `None` if the work was cancelled.
    pub fn diagnostics(
        &self,
        file: FileId,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        self.diagnostics_besides(file, &mut Vec::new(), cancelled)
    }

    /// Returns the diagnostics of a schema's file in a [preview](crate::workspace::Preview), or `None` if the
    /// files that the preview lacks may change them.
    pub fn diagnostics_in_preview(&self, file: FileId) -> Option<Vec<Diagnostic>> {
        if self.model.file(file).kind != FileKind::Express {
            return None;
        }
        let (diagnostics, dependencies) = Tracked::new(|| self.diagnostics(file, &|| false)).into_parts();

        // The preview has all the tables that may map one of the file's schemas.
        let own_tables: Vec<Search> = self.model.file(file).schema_names().map(Search::Table).collect();
        if dependencies.misses_schema
            || !dependencies.near_spellings.is_empty()
            || !dependencies.searches.iter().all(|it| own_tables.contains(it))
        {
            return None;
        }
        diagnostics
    }

    /// Returns the diagnostics of a file, and skips the entries of its mapping table that are known to be valid.
    pub(super) fn diagnostics_besides(
        &self,
        file: FileId,
        valid_entries: &mut ValidEntries,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        if !self.model.snapshot[file].origin.is_own() {
            return Some(Vec::new());
        }
        self.findings_in(file, valid_entries, cancelled)
    }

    /// Returns the diagnostics of a file, even if it belongs to a library.
    pub(super) fn findings_in(
        &self,
        file: FileId,
        valid_entries: &mut ValidEntries,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        let mut diagnostics = self.raw_findings(file, valid_entries, cancelled)?;

        allowances::apply(self.model.file(file), &mut diagnostics);
        diagnostics.retain_mut(|diagnostic| diagnostic.configure(&self.model.snapshot[file].settings));

        diagnostics.sort_by(|a, b| (a.span, a.code, &a.message).cmp(&(b.span, b.code, &b.message)));
        unverified::merge(self, file, &mut diagnostics);
        Some(finding::merge_repeats(file, diagnostics))
    }

    /// Returns all that the checks find, before allow remarks and settings apply and before any are merged.
    pub(super) fn raw_findings(
        &self,
        file: FileId,
        valid_entries: &mut ValidEntries,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        let model = &self.model;
        self.check_ahead_in_parallel(file, cancelled)?;

        let mut diagnostics = mappings::check(self, file, valid_entries);
        for check in CHECKS {
            if let Check::File(check) = check {
                diagnostics.extend(check(self, file));
            }
        }

        let results = model.get_parts(file, model.pieces_in(file).map(|piece| &**self.checked(piece)));
        for (piece, checked) in model.pieces_in(file).zip(&results) {
            diagnostics.extend(checked.findings.iter().map(|finding| finding.place(model, piece)));
        }

        // The pieces of a file are those of its schemas, one schema after the other.
        let mut remaining = results.iter();
        for schema in model.schemas_in(file) {
            let own = remaining.by_ref().take(model.schema(schema).pieces().count());
            let used_names: Vec<FullName> = own.flat_map(|it| it.used_names.iter().copied()).collect();
            diagnostics.extend(unused::check_imports(model, schema, &used_names));

            for check in CHECKS {
                if let Check::Schema(check) = check {
                    diagnostics.extend(check(self, schema));
                }
            }
        }
        Some(diagnostics)
    }

    /// Checks the pieces of a file on all threads, if many have no result yet. Returns `None` if it was cancelled.
    fn check_ahead_in_parallel(&self, file: FileId, cancelled: &(dyn Fn() -> bool + Sync)) -> Option<()> {
        let unchecked: Vec<PieceId> =
            self.model.pieces_in(file).filter(|it| self.checked_pieces[it.index()].get().is_none()).collect();
        if unchecked.len() <= PARALLEL_PIECES {
            return Some(());
        }

        unchecked.par_iter().try_for_each(|&piece| {
            if cancelled() {
                return None;
            }
            self.checked(piece);
            Some(())
        })
    }

    /// Returns what breaks the standard in one piece, whoever's file it is in and whatever the settings say.
    pub fn errors_in(&self, piece: PieceId) -> Vec<Diagnostic> {
        let model = &self.model;
        let findings = &self.checked(piece).get().findings;
        let mut errors: Vec<Diagnostic> = findings.iter().map(|it| it.place(model, piece)).collect();

        if !model.piece(piece).errors.is_empty() {
            let span = model.placed(piece).span;
            let in_file = syntax::check(self, model.file_of(piece));
            errors.extend(in_file.into_iter().filter(|it| span.touches(it.span.start)));
        }

        errors.retain(|it| it.severity == Severity::Error);
        errors
    }

    /// Returns the diagnostics of all own files, in the order of their paths.
    /// `progress` is told how many files are done, and of how many.
    pub fn all_diagnostics(&self, progress: Progress) -> Vec<(FileId, Vec<Diagnostic>)> {
        // Left to the first use, one thread would build each index while the others wait for it.
        let build_indexes = || rayon::join(|| self.model.prepare(), || self.model.joins());
        rayon::join(build_indexes, || self.mappings.read_all());

        let files: Vec<FileId> = self.own_files().collect();
        let done = AtomicUsize::new(0);
        let results = files.par_iter().with_max_len(1).map(|&file| {
            let diagnostics = self.diagnostics(file, &|| false).unwrap_or_default();
            if !diagnostics.is_empty() {
                // Printing needs the line index, and has one thread only.
                self.model.file(file).lines();
            }
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, files.len());
            (file, diagnostics)
        });
        results.collect()
    }

    /// Returns the result for a piece, and checks it first if there is none yet.
    fn checked(&self, piece: PieceId) -> &Arc<Tracked<Checked>> {
        self.checked_pieces[piece.index()].get_or_init(|| {
            if let Some(checked) = self.clean_result_of_original(piece) {
                return Arc::clone(checked);
            }
            let track = if self.tracks_names { Tracked::new } else { Tracked::without_names };
            Arc::new(track(|| self.check_piece(piece)))
        })
    }

    /// Returns the result for the same piece in an identical file, if it has no finding and read no other file.
    fn clean_result_of_original(&self, piece: PieceId) -> Option<&Arc<Tracked<Checked>>> {
        let original = self.identical_files.original(&self.model, piece)?;
        let checked = self.checked(original);
        let is_reusable =
            checked.get().findings.is_empty() && checked.dependencies().lie_in(self.model.file_of(original));
        is_reusable.then_some(checked)
    }

    fn check_piece(&self, piece: PieceId) -> Checked {
        let resolution = self.model.resolve(piece);
        let mut context = Context::new(&self.model, piece, &resolution);
        for check in CHECKS {
            if let Check::Piece(check) = check {
                check(&mut context);
            }
        }
        Checked { used_names: unused::used_names(&context), findings: context.finish() }
    }
}
