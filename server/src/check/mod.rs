//! Findings: the registry of codes, and one file a family of checks with its fixes.

mod allowances;
mod baseline;
mod cache;
mod change;
mod clashes;
mod code;
mod context;
mod conventions;
mod declarations;
mod duplicates;
mod explain;
mod finding;
mod house;
mod imports;
mod mappings;
mod names;
mod placement;
mod remarks;
mod rules;
mod settings;
mod short_names;
mod strings;
mod syntax;
mod twins;
mod types;
mod unused;
mod unverified;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

pub use cache::{DiagnosticsCache, Parts};
pub use code::{Code, Severity};
use context::Context;
use finding::Finding;
pub use finding::{Diagnostic, Fix};
pub use house::descriptions::missing as missing_descriptions;
pub use mappings::wording;
use rayon::prelude::*;
use twins::Twins;
use unused::FullName;

use crate::mapping::{Document, Mappings, ValidEntries};
use crate::model::{Model, PieceId, Search, Tracked};
use crate::workspace::{FileId, FileKind, Note, Progress, Snapshot};

/// Everything that is known of one snapshot. It is computed on demand, from any thread.
pub struct Analysis {
    pub model: Model,
    pub mappings: Mappings,
    /// By piece.
    findings: Vec<OnceLock<Arc<Tracked<Checked>>>>,
    twins: Twins,
    /// Whether a later analysis may ask which names each check went by.
    tracks_names: bool,
}

/// What checking one piece leaves.
struct Checked {
    findings: Vec<Finding>,
    /// For the schema's check of its imports.
    needed: Box<[FullName]>,
}

/// Checking fewer pieces than this is quicker on one thread.
const PARALLEL_PIECES: usize = 64;

impl Analysis {
    /// If no signature has changed since `earlier`, it keeps the checks of the unedited pieces.
    pub fn new(snapshot: Arc<Snapshot>, earlier: Option<&Analysis>) -> Analysis {
        let model = Model::new(snapshot, earlier.map(|earlier| &earlier.model));
        let mappings = Mappings::new(&model, earlier.map(|earlier| (&earlier.model, &earlier.mappings)));
        let findings = match earlier.filter(|it| it.model.shares_tables(&model)) {
            Some(earlier) => earlier.of_unedited_pieces(&model),
            None => vec![OnceLock::new(); model.piece_count()],
        };
        Analysis { twins: Twins::default(), model, mappings, findings, tracks_names: true }
    }

    /// For a snapshot that no edit will follow.
    pub fn once(snapshot: Arc<Snapshot>) -> Analysis {
        let analysis = Analysis::new(snapshot, None);
        Analysis { tracks_names: false, twins: Twins::new(&analysis.model), ..analysis }
    }

    /// Analyses one text of EXPRESS on its own, without any library or settings.
    pub fn of_text(text: String) -> Analysis {
        Analysis::once(Arc::new(Snapshot::of_text(text)))
    }

    /// Returns the checks that still hold in a later model with the same signatures.
    fn of_unedited_pieces(&self, later: &Model) -> Vec<OnceLock<Arc<Tracked<Checked>>>> {
        let mut kept = self.findings.clone();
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

    /// Trouble with files and settings.
    pub fn notes(&self) -> Vec<Note> {
        [self.model.snapshot.notes.clone(), settings::unknown_codes(&self.model.snapshot)].concat()
    }

    /// The files that are reported on.
    pub fn own_files(&self) -> impl Iterator<Item = FileId> {
        let files = self.model.snapshot.iter().filter(|(_, entry)| entry.origin.is_own());
        files.map(|(id, _)| id).filter(|&id| self.mappings.document(id).is_none_or(Document::is_ours))
    }

    /// In the order of the text. `None` if `cancelled` came true before it was done.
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

    /// Returns the diagnostics of a file, and passes over the `sound` entries of its table.
    fn diagnostics_besides(
        &self,
        file: FileId,
        sound: &mut ValidEntries,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        if self.model.snapshot[file].origin.is_own() {
            self.findings_in(file, sound, cancelled)
        } else {
            Some(Vec::new())
        }
    }

    /// The same for a file of whatever origin.
    fn findings_in(
        &self,
        file: FileId,
        sound: &mut ValidEntries,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        let model = &self.model;
        let mut diagnostics = self.raw_findings(file, sound, cancelled)?;
        allowances::apply(model.file(file), &mut diagnostics);
        diagnostics.retain_mut(|diagnostic| diagnostic.configure(&model.snapshot[file].settings));
        diagnostics.sort_by(|a, b| (a.span, a.code, &a.message).cmp(&(b.span, b.code, &b.message)));
        unverified::merge(self, file, &mut diagnostics);
        Some(finding::merge_repeats(file, diagnostics))
    }

    /// Returns all that the checks find, before allow remarks and settings apply and before any are merged.
    fn raw_findings(
        &self,
        file: FileId,
        sound: &mut ValidEntries,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<Vec<Diagnostic>> {
        let model = &self.model;
        let unchecked: Vec<PieceId> =
            model.pieces_in(file).filter(|it| self.findings[it.index()].get().is_none()).collect();
        if unchecked.len() > PARALLEL_PIECES {
            unchecked.par_iter().try_for_each(|&piece| (!cancelled()).then(|| _ = self.checked(piece)))?;
        }
        let mut diagnostics = syntax::check(model.file(file));
        diagnostics.extend(mappings::check(self, file, sound));
        diagnostics.extend(short_names::check(self, file));

        let checked = model.get_parts(file, model.pieces_in(file).map(|piece| &**self.checked(piece)));
        for (piece, checked) in model.pieces_in(file).zip(&checked) {
            diagnostics.extend(checked.findings.iter().map(|finding| finding.place(model, piece)));
        }
        // These read remarks or whole schemas, so they are not kept.
        diagnostics.extend(remarks::check(model, file));
        let mut checked_pieces = checked.iter();
        for schema in model.schemas_in(file) {
            let own = checked_pieces.by_ref().take(model.schema(schema).pieces().count());
            let needed: Vec<FullName> = own.flat_map(|it| it.needed.iter().copied()).collect();
            diagnostics.extend(unused::imports(model, schema, needed.into_iter()));
            diagnostics.extend(conventions::check(model, schema));
            diagnostics.extend(house::schema(model, schema));
            diagnostics.extend(mappings::imports::check(model, schema));
            diagnostics.extend(mappings::coverage::check(self, schema));
        }
        Some(diagnostics)
    }

    /// What breaks the standard in one piece, whoever's file it is in and whatever the settings say.
    pub fn errors_in(&self, piece: PieceId) -> Vec<Diagnostic> {
        let (model, span) = (&self.model, self.model.placed(piece).span);
        let mut errors: Vec<Diagnostic> =
            self.checked(piece).get().findings.iter().map(|it| it.place(model, piece)).collect();
        if !model.piece(piece).errors.is_empty() {
            errors.extend(
                syntax::check(model.file(model.file_of(piece)))
                    .into_iter()
                    .filter(|it| span.touches(it.span.start)),
            );
        }
        errors.retain(|it| it.severity == Severity::Error);
        errors
    }

    /// Those of all own files, in the order of their paths. `progress` is told how many are done, and of how many.
    pub fn all_diagnostics(&self, progress: Progress) -> Vec<(FileId, Vec<Diagnostic>)> {
        // Else one thread would make each of these while the others wait for it.
        let indexes = || rayon::join(|| self.model.prepare(), || _ = self.model.joins());
        rayon::join(indexes, || self.mappings.read_all());
        let (files, done): (Vec<FileId>, _) = (self.own_files().collect(), AtomicUsize::new(0));
        let check = |&file: &FileId| {
            let diagnostics = self.diagnostics(file, &|| false).unwrap_or_default();
            if !diagnostics.is_empty() {
                // Printing needs them, and has one thread only.
                self.model.file(file).lines();
            }
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, files.len());
            (file, diagnostics)
        };
        files.par_iter().with_max_len(1).map(check).collect()
    }

    fn checked(&self, piece: PieceId) -> &Arc<Tracked<Checked>> {
        self.findings[piece.index()].get_or_init(|| {
            if let Some(original) = self.twins.original(&self.model, piece)
                && let checked = self.checked(original)
                && checked.get().findings.is_empty()
                && checked.dependencies().lie_in(self.model.file_of(original))
            {
                return Arc::clone(checked);
            }
            let track = if self.tracks_names { Tracked::new } else { Tracked::without_names };
            Arc::new(track(|| self.check(piece)))
        })
    }

    fn check(&self, piece: PieceId) -> Checked {
        let resolution = self.model.resolve(piece);
        let mut context = Context::new(&self.model, piece, &resolution);
        imports::check(&mut context);
        clashes::check(&mut context);
        duplicates::check(&mut context);
        names::check(&mut context);
        declarations::check(&mut context);
        placement::check(&mut context);
        types::check(&mut context);
        strings::check(&mut context);
        rules::check(&mut context);
        house::piece(&mut context);
        unused::variables(&mut context);
        Checked { needed: unused::needed(&context), findings: context.finish() }
    }
}

#[cfg(test)]
mod tests;
