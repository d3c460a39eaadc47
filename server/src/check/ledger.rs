//! Which files' diagnostics still hold after an edit.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::model::Basis;
use crate::syntax::Sym;
use crate::workspace::{File, FileId, Snapshot};

#[derive(Default)]
pub struct Ledger {
    snapshot: Arc<Snapshot>,
    /// By file, for those whose diagnostics hold in `snapshot`.
    bases: Vec<Option<Basis>>,
}

impl Ledger {
    pub fn holds(&self, file: FileId) -> bool {
        self.bases[file.0 as usize].is_some()
    }

    /// For diagnostics of the analysis that it has last advanced to.
    pub fn enter(&mut self, file: FileId, basis: Basis) {
        self.bases[file.0 as usize] = Some(basis);
    }

    /// Drops the entries that the differences to this analysis reach.
    pub fn advance(&mut self, analysis: &Analysis) {
        let model = &analysis.model;
        let earlier = std::mem::replace(&mut self.snapshot, Arc::clone(&model.snapshot));
        let Some(changed) = model.snapshot.texts_changed_since(&earlier) else {
            self.bases = vec![None; model.snapshot.iter().len()];
            return;
        };
        let reached = model.reached_by(&changed);
        let is_reached = |file: &FileId| reached[file.0 as usize];
        let mut names = FxHashSet::default();
        for &file in &changed {
            names.extend(names_in(&earlier[file].file).chain(names_in(model.file(file))));
            let arm = analysis.mappings.module(model, file).and_then(|it| it.arm);
            names.extend(arm.and_then(|it| model.schema(it).name));
        }
        // A type may have come to extend another through any change to its imports.
        let types = model.schemas().map(|it| model.schema(it)).filter(|it| is_reached(&it.file));
        let bases = types.flat_map(|it| it.decls()).filter_map(|it| model.decl(it).constructed()?.base);
        names.extend(bases.map(|base| base.sym));
        let is_touched = |name: &Sym| names.contains(name);
        for basis in &mut self.bases {
            basis.take_if(|it| it.files.iter().any(is_reached) || it.names.iter().any(is_touched));
        }
    }
}

/// Those that it declares, or gives another name with AS.
fn names_in(file: &File) -> impl Iterator<Item = Sym> {
    file.parsed.pieces.iter().flat_map(|placed| {
        let items = placed.piece.interface.iter().flat_map(|it| &it.items);
        let renamed = items.filter(|it| it.alias.is_some()).flat_map(|it| [it.name, it.visible()]);
        placed.piece.decls.iter().map(|it| it.name).chain(renamed).map(|it| it.sym)
    })
}
