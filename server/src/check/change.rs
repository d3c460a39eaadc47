//! Which results an edit touches.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::mapping::short_names::{List, Listed};
use crate::model::{Basis, Joins, Stir};
use crate::syntax::Sym;
use crate::syntax::spelling::Letters;
use crate::workspace::{File, FileId, Snapshot};

/// What sets an analysis apart from an earlier one of the same files.
pub struct Change<'a> {
    analysis: &'a Analysis,
    earlier: &'a Snapshot,
    earlier_joins: Option<&'a Joins>,
    files: Vec<FileId>,
    /// By file: whether its import closure has one of the `files`.
    reached: Vec<bool>,
    /// `None` if any name may mean something else there.
    stir: Option<Stir>,
    /// By file: whether its import closure has one of the stir's rivals.
    rivalled: Vec<bool>,
    sought: OnceCell<FxHashSet<Sym>>,
    letters: OnceCell<Vec<Letters>>,
    moves_joins: OnceCell<bool>,
}

impl<'a> Change<'a> {
    /// `None` if more than texts have changed.
    pub fn new(
        analysis: &'a Analysis,
        earlier: &'a Snapshot,
        earlier_joins: Option<&'a Joins>,
    ) -> Option<Change<'a>> {
        let model = &analysis.model;
        let files = model.snapshot.texts_changed_since(earlier)?;
        let reached = model.reached_by(&files);
        let stir = match files[..] {
            [file] => model.stir(file, &earlier[file].file, |it| reached[it.0 as usize]),
            _ => None,
        };
        let rivalled = model.reached_by(stir.as_ref().map_or(&[], |it| &it.rivals));
        let (sought, letters, moves_joins) = Default::default();
        Some(Change {
            analysis,
            earlier,
            earlier_joins,
            files,
            reached,
            stir,
            rivalled,
            sought,
            letters,
            moves_joins,
        })
    }

    /// For a file that has changed, how many pieces are the same at its start, and how many at its end.
    pub fn unchanged_pieces(&self, file: FileId) -> Option<[usize; 2]> {
        self.files.contains(&file).then(|| self.stir.as_ref().map_or([0, 0], |it| it.unchanged))
    }

    /// `home` is the file that was checked, whose scope a basis need not list.
    pub fn touches(&self, home: FileId, basis: &Basis) -> bool {
        let is_reached = |file: &FileId| self.reached[file.0 as usize];
        let seen = || basis.scopes.iter().copied().chain([home]).filter(is_reached);
        let is_stirred =
            |stir: &Stir| basis.meets(&stir.names) || seen().any(|it| self.rivalled[it.0 as usize]);
        basis.texts.iter().any(|it| self.files.contains(it))
            || basis.closures.iter().any(is_reached)
            || (seen().next().is_some() && self.stir.as_ref().is_none_or(is_stirred))
            || basis.sought.iter().any(|&it| self.is_sought(it))
            || basis.misspelt.iter().any(|&it| self.may_be_meant(it))
    }

    fn is_sought(&self, name: Sym) -> bool {
        if name == Basis::any_join() {
            return *self.moves_joins.get_or_init(|| self.earlier_joins != Some(self.analysis.model.joins()));
        }
        self.sought.get_or_init(|| self.sought()).contains(&name)
    }

    /// The names for which a search through all files may find something else.
    fn sought(&self) -> FxHashSet<Sym> {
        let (model, mut names) = (&self.analysis.model, FxHashSet::default());
        for &file in &self.files {
            let [old, new] = self.versions(file);
            names.extend((!imports_in(old).eq(imports_in(new))).then(Basis::any_import));
            names.extend(names_in(old).chain(names_in(new)));
            names.extend(
                [old, new].map(List::read).iter().flatten().flat_map(|it| &it.entries).map(Listed::sought),
            );
            let arm = self.analysis.mappings.module(model, file).and_then(|it| it.arm);
            names.extend(arm.and_then(|it| model.schema(it).name));
        }

        // The name after a BASED_ON may have come to mean another type. If imports have changed, that is any name.
        if let Some(stir) = &self.stir {
            names.extend(&stir.names);
            return names;
        }
        let schemas =
            model.schemas().map(|it| model.schema(it)).filter(|it| self.reached[it.file.0 as usize]);
        let bases = schemas.flat_map(|it| it.decls()).filter_map(|it| model.decl(it).constructed()?.base);
        names.extend(bases.map(|it| it.sym));
        names
    }

    /// Whether a name in a changed file has about the letters of this one.
    fn may_be_meant(&self, misspelt: Sym) -> bool {
        let count = || {
            let names: FxHashSet<Sym> =
                self.files.iter().flat_map(|&it| self.versions(it)).flat_map(names_in).collect();
            names.iter().map(|it| Letters::of(it.as_str())).collect()
        };
        let own = Letters::of(misspelt.as_str());
        self.letters.get_or_init(count).iter().any(|it| own.may_misspell(it))
    }

    fn versions(&self, file: FileId) -> [&'a File; 2] {
        [&self.earlier[file].file, self.analysis.model.file(file)]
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
