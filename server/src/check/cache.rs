//! Which diagnostics still hold after an edit: those of whole files, or else of their parts.

use std::sync::{Arc, OnceLock};

use super::change::Change;
use super::{Analysis, Checked, Diagnostic, Finding};
use crate::mapping::ValidEntries;
use crate::model::{Dependencies, Joins, Tracked};
use crate::workspace::{FileId, Snapshot};

#[derive(Default)]
pub struct DiagnosticsCache {
    snapshot: Arc<Snapshot>,
    joins: Arc<OnceLock<Joins>>,
    files: Vec<CachedFile>,
}

#[derive(Clone, Default)]
struct CachedFile {
    /// It has these as long as its diagnostics hold. They include the dependencies of its parts.
    dependencies: Option<Dependencies>,
    parts: Parts,
}

/// What need not be checked again in a file.
#[derive(Clone, Default)]
pub struct Parts {
    pub(super) pieces: Vec<Option<Arc<Tracked<Checked>>>>,
    pub(super) entries: ValidEntries,
}

impl DiagnosticsCache {
    pub fn holds(&self, file: FileId) -> bool {
        self.files[file.0 as usize].dependencies.is_some()
    }

    /// Records that a file's diagnostics hold in the analysis that the cache has last advanced to.
    pub fn enter(&mut self, file: FileId, dependencies: Dependencies) {
        self.files[file.0 as usize].dependencies = Some(dependencies);
    }

    pub fn parts(&self, file: FileId) -> Parts {
        self.files[file.0 as usize].parts.clone()
    }

    /// Stores the checked parts of a file, unless the cache has advanced to a later analysis.
    pub fn keep(&mut self, analysis: &Analysis, file: FileId, parts: Parts) {
        if Arc::ptr_eq(&self.snapshot, &analysis.model.snapshot) {
            self.files[file.0 as usize].parts = parts;
        }
    }

    /// Drops what the differences to this analysis touch.
    pub fn advance(&mut self, analysis: &Analysis) {
        let model = &analysis.model;
        let earlier = std::mem::replace(&mut self.snapshot, Arc::clone(&model.snapshot));
        let joins = std::mem::replace(&mut self.joins, model.kept_joins());
        let Some(change) = Change::new(analysis, &earlier, joins.get()) else {
            self.files = vec![Default::default(); model.snapshot.iter().len()];
            return;
        };
        for ((file, entry), cached) in model.snapshot.iter().zip(&mut self.files) {
            cached.dependencies.take_if(|it| change.edits(file) || change.touches(file, it));
            if cached.dependencies.is_none() {
                cached.parts.follow(&change, file, entry.file.parsed.pieces.len());
            }
        }
    }
}

impl Parts {
    /// The file's diagnostics, for which only the other parts are checked. Those are added, even if it is cancelled.
    pub fn complete(
        &mut self,
        analysis: &Analysis,
        file: FileId,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<(Vec<Diagnostic>, Dependencies)> {
        let cells = || analysis.model.pieces_in(file).map(|it| &analysis.findings[it.index()]);
        for (cell, kept) in cells().zip(&mut self.pieces) {
            if let Some(checked) = kept.take() {
                _ = cell.set(checked);
            }
        }

        let tracked = Tracked::new(|| analysis.diagnostics_besides(file, &mut self.entries, cancelled));
        let (found, dependencies) = tracked.into_parts();

        let is_portable = |it: &&Arc<Tracked<Checked>>| it.get().findings.iter().all(Finding::is_portable);
        self.pieces = cells().map(|it| it.get().filter(is_portable).cloned()).collect();
        Some((found?, dependencies))
    }

    /// Drops the parts that a change touches. `pieces` is the number of pieces that the file has now.
    fn follow(&mut self, change: &Change, file: FileId, pieces: usize) {
        if let Some([before, after]) = change.unchanged_pieces(file).filter(|_| !self.pieces.is_empty()) {
            let changed = before..self.pieces.len() - after;
            self.pieces.splice(changed, vec![None; pieces - before - after]);
        }
        for piece in &mut self.pieces {
            piece.take_if(|it| change.touches(file, it.dependencies()));
        }
        for entry in &mut self.entries {
            entry.take_if(|it| change.touches(file, it.dependencies()));
        }
    }
}
