//! Which files' diagnostics still hold after an edit.

use std::cell::LazyCell;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::mapping::short_names::{List, Listed};
use crate::model::{Basis, Joins, Model};
use crate::syntax::Sym;
use crate::syntax::spelling::Letters;
use crate::workspace::{File, FileId, Snapshot};

#[derive(Default)]
pub struct Ledger {
    snapshot: Arc<Snapshot>,
    joins: Arc<OnceLock<Joins>>,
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
        let joins = std::mem::replace(&mut self.joins, model.kept_joins());
        let rests_on_joins = |it: &Basis| it.sought.contains(&Basis::any_join());
        if self.bases.iter().flatten().any(rests_on_joins) && joins.get() != Some(model.joins()) {
            for basis in &mut self.bases {
                basis.take_if(|it| rests_on_joins(it));
            }
        }
        let Some(changed) = model.snapshot.texts_changed_since(&earlier) else {
            self.bases = vec![None; model.snapshot.iter().len()];
            return;
        };
        let reached = model.reached_by(&changed);
        self.drop_reached(model, &earlier, &changed, &reached);
        self.drop_sought(analysis, &earlier, &changed, &reached);
        self.drop_misspelt(changed.iter().flat_map(|&it| [&*earlier[it].file, model.file(it)]));
    }

    fn drop_misspelt<'a>(&mut self, changed: impl Iterator<Item = &'a File>) {
        let names: FxHashSet<Sym> = changed.flat_map(names_in).collect();
        let letters = LazyCell::new(|| names.iter().map(|it| Letters::of(it.as_str())).collect::<Vec<_>>());
        let may_mean_one = |name: &Sym| {
            let own = Letters::of(name.as_str());
            letters.iter().any(|it| own.may_misspell(it))
        };
        for basis in &mut self.bases {
            basis.take_if(|it| it.misspelt.iter().any(may_mean_one));
        }
    }

    fn drop_reached(&mut self, model: &Model, earlier: &Snapshot, changed: &[FileId], reached: &[bool]) {
        let is_reached = |file: &FileId| reached[file.0 as usize];
        for basis in &mut self.bases {
            basis.take_if(|it| {
                it.texts.iter().any(|it| changed.contains(it)) || it.closures.iter().any(is_reached)
            });
        }
        let mut seeing: Vec<&mut Option<Basis>> = self.bases.iter_mut().collect();
        seeing.retain(|it| it.as_ref().is_some_and(|it| it.scopes.iter().any(is_reached)));
        let stir = match *changed {
            [file] if !seeing.is_empty() => model.stir(file, &earlier[file].file, |it| is_reached(&it)),
            _ => None,
        };
        let rivalled = model.reached_by(stir.as_ref().map_or(&[], |it| &it.rivals));
        let may_clash = |file: &FileId| is_reached(file) && rivalled[file.0 as usize];
        for basis in seeing {
            basis.take_if(|it| {
                stir.as_ref().is_none_or(|stir| it.meets(&stir.names)) || it.scopes.iter().any(may_clash)
            });
        }
    }

    fn drop_sought(&mut self, analysis: &Analysis, earlier: &Snapshot, changed: &[FileId], reached: &[bool]) {
        let (model, is_reached) = (&analysis.model, |file: &FileId| reached[file.0 as usize]);
        let mut unstirred: FxHashSet<Sym> =
            self.bases.iter().flatten().flat_map(|it| &it.sought).copied().collect();
        if unstirred.is_empty() {
            return;
        }
        let mut stir = |name: Sym| _ = unstirred.remove(&name);
        for &file in changed {
            if !imports_in(&earlier[file].file).eq(imports_in(model.file(file))) {
                stir(Basis::any_import());
            }
            names_in(&earlier[file].file).chain(names_in(model.file(file))).for_each(&mut stir);
            let lists = [&earlier[file].file, &model.snapshot[file].file].map(|it| List::read(it));
            lists.iter().flatten().flat_map(|it| &it.entries).map(Listed::sought).for_each(&mut stir);
            let arm = analysis.mappings.module(model, file).and_then(|it| it.arm);
            arm.and_then(|it| model.schema(it).name).into_iter().for_each(&mut stir);
        }
        // A type may have come to extend another through any change to its imports.
        let schemas = model.schemas().map(|it| model.schema(it)).filter(|it| is_reached(&it.file));
        let bases = schemas.flat_map(|it| it.decls()).filter_map(|it| model.decl(it).constructed()?.base);
        bases.for_each(|base| stir(base.sym));
        for basis in &mut self.bases {
            basis.take_if(|it| it.sought.iter().any(|name| !unstirred.contains(name)));
        }
    }
}

fn imports_in(file: &File) -> impl Iterator<Item = &str> {
    file.parsed.pieces.iter().filter(|it| it.piece.interface.is_some()).map(|it| it.span.of(&file.text))
}

/// Those that it declares, or gives another name with AS.
fn names_in(file: &File) -> impl Iterator<Item = Sym> {
    file.parsed.pieces.iter().flat_map(|placed| {
        let items = placed.piece.interface.iter().flat_map(|it| &it.items);
        let renamed = items.filter(|it| it.alias.is_some()).flat_map(|it| [it.name, it.visible()]);
        placed.piece.decls.iter().map(|it| it.name).chain(renamed).map(|it| it.sym)
    })
}
