//! Which diagnostics still hold after an edit: those of whole files, or else of their parts.

use std::sync::{Arc, OnceLock};

use super::change::Change;
use super::{Analysis, Checked, Diagnostic, Finding};
use crate::mapping::SoundEntries;
use crate::model::{Basis, Joins};
use crate::workspace::{FileId, Snapshot};

#[derive(Default)]
pub struct Ledger {
    snapshot: Arc<Snapshot>,
    joins: Arc<OnceLock<Joins>>,
    /// By file. It has a basis if its diagnostics hold in `snapshot`, and that takes in those of its parts.
    files: Vec<(Option<Basis>, Parts)>,
}

/// What need not be checked again in a file.
#[derive(Clone, Default)]
pub struct Parts {
    pub(super) pieces: Vec<Option<Arc<Checked>>>,
    pub(super) entries: SoundEntries,
}

impl Ledger {
    pub fn holds(&self, file: FileId) -> bool {
        self.files[file.0 as usize].0.is_some()
    }

    /// For diagnostics of the analysis that it has last advanced to.
    pub fn enter(&mut self, file: FileId, basis: Basis) {
        self.files[file.0 as usize].0 = Some(basis);
    }

    pub fn parts(&self, file: FileId) -> Parts {
        self.files[file.0 as usize].1.clone()
    }

    /// Unless it has gone on to a later analysis.
    pub fn keep(&mut self, analysis: &Analysis, file: FileId, parts: Parts) {
        if Arc::ptr_eq(&self.snapshot, &analysis.model.snapshot) {
            self.files[file.0 as usize].1 = parts;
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
        for ((file, entry), (basis, parts)) in model.snapshot.iter().zip(&mut self.files) {
            basis.take_if(|it| change.touches(file, it));
            if basis.is_none() {
                parts.follow(&change, file, entry.file.parsed.pieces.len());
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
    ) -> Option<(Vec<Diagnostic>, Basis)> {
        let cells = || analysis.model.pieces_in(file).map(|it| &analysis.findings[it.index()]);
        for (cell, kept) in cells().zip(&mut self.pieces) {
            if let Some(checked) = kept.take() {
                _ = cell.set(checked);
            }
        }
        let (found, basis) = Basis::of(|| analysis.diagnostics_besides(file, &mut self.entries, cancelled));
        let is_portable = |it: &&Arc<Checked>| it.findings.iter().all(Finding::is_portable);
        self.pieces = cells().map(|it| it.get().filter(is_portable).cloned()).collect();
        Some((found?, basis))
    }

    /// The file now has so many `pieces`.
    fn follow(&mut self, change: &Change, file: FileId, pieces: usize) {
        if let Some([before, after]) = change.unchanged_pieces(file).filter(|_| !self.pieces.is_empty()) {
            let changed = before..self.pieces.len() - after;
            self.pieces.splice(changed, vec![None; pieces - before - after]);
        }
        for piece in &mut self.pieces {
            piece.take_if(|it| change.touches(file, &it.basis));
        }
        for entry in &mut self.entries {
            entry.take_if(|it| change.touches(file, it));
        }
    }
}
