//! Which diagnostics still hold after an edit: those of whole files, or else of their parts.

use std::sync::{Arc, OnceLock};

use super::analysis::Checked;
use super::change::Change;
use super::{Analysis, Diagnostic, Finding};
use crate::mapping::ValidEntries;
use crate::model::{Dependencies, Joins, Tracked};
use crate::workspace::{FileId, Snapshot};

/// Remembers what the diagnostics of each file depend on, from one analysis to the next.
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

/// The pieces and the mapping entries of a file that need not be checked again.
#[derive(Clone, Default)]
pub struct Parts {
    pub(super) pieces: Vec<Option<Arc<Tracked<Checked>>>>,
    pub(super) entries: ValidEntries,
}

impl DiagnosticsCache {
    /// Whether the file's last diagnostics are still right.
    pub fn is_current(&self, file: FileId) -> bool {
        self.files[file.0 as usize].dependencies.is_some()
    }

    /// Records that a file's diagnostics hold in the analysis that the cache has last advanced to.
    pub fn record(&mut self, file: FileId, dependencies: Dependencies) {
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
        let joins = std::mem::replace(&mut self.joins, model.joins_cell());

        let Some(change) = Change::new(analysis, &earlier, joins.get()) else {
            self.files = vec![Default::default(); model.snapshot.iter().len()];
            return;
        };

        for ((file, entry), cached) in model.snapshot.iter().zip(&mut self.files) {
            cached.dependencies.take_if(|it| change.edits(file) || change.touches(file, it));
            if cached.dependencies.is_none() {
                cached.parts.drop_touched(&change, file, entry.file.parsed.pieces.len());
            }
        }
    }
}

impl Parts {
    /// Checks the parts that are not kept, and returns the file's diagnostics with their dependencies.
    /// What has been checked is kept, even if the work is cancelled.
    pub fn complete(
        &mut self,
        analysis: &Analysis,
        file: FileId,
        cancelled: &(dyn Fn() -> bool + Sync),
    ) -> Option<(Vec<Diagnostic>, Dependencies)> {
        for (piece, kept) in analysis.model.pieces_in(file).zip(&mut self.pieces) {
            if let Some(checked) = kept.take() {
                // If the analysis has its own result already, that is as good.
                _ = analysis.checked_pieces[piece.index()].set(checked);
            }
        }

        let tracked = Tracked::new(|| analysis.diagnostics_besides(file, &mut self.entries, cancelled));
        let (diagnostics, dependencies) = tracked.into_parts();

        self.pieces.clear();
        for piece in analysis.model.pieces_in(file) {
            let checked = analysis.checked_pieces[piece.index()].get();
            let portable = checked.filter(|it| it.get().findings.iter().all(Finding::is_portable));
            self.pieces.push(portable.cloned());
        }
        Some((diagnostics?, dependencies))
    }

    /// Drops the parts that a change touches. `piece_count` is the number of pieces that the file has now.
    fn drop_touched(&mut self, change: &Change, file: FileId, piece_count: usize) {
        if !self.pieces.is_empty()
            && let Some([at_start, at_end]) = change.unchanged_pieces(file)
        {
            let edited = at_start..self.pieces.len() - at_end;
            self.pieces.splice(edited, vec![None; piece_count - at_start - at_end]);
        }

        for piece in &mut self.pieces {
            piece.take_if(|it| change.touches(file, it.dependencies()));
        }
        for entry in &mut self.entries {
            entry.take_if(|it| change.touches(file, it.dependencies()));
        }
    }
}
