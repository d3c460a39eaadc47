//! Which results an edit touches.
//!
//! Each result records its dependencies: the texts that it read, the names that it looked up, and its searches
//! through all files. Say that an entity in schema `a` is renamed from `x` to `y`, and that `b` imports `a`. Then a
//! piece of `b` is checked again only if it looked up `x`, `y` or a name that is defined by them. In a schema that
//! does not import `a`, a piece is checked again only if it searched all files for such a name or a near spelling.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::mapping::short_names::{List, Listed};
use crate::model::{DeclarationEdit, Dependencies, Joins, Search};
use crate::syntax::Sym;
use crate::syntax::spelling::Letters;
use crate::workspace::{File, FileId, Snapshot};

/// What sets an analysis apart from an earlier one of the same files.
pub struct Change<'a> {
    analysis: &'a Analysis,
    earlier: &'a Snapshot,
    earlier_joins: Option<&'a Joins>,
    /// The files whose text has changed.
    files: Vec<FileId>,
    /// By file: whether its import closure has one of the `files`.
    dependents: Vec<bool>,
    /// This is `None` if any name may mean something else in the dependents.
    edit: Option<DeclarationEdit>,
    /// By file: whether its import closure has one of the edit's clashing files.
    sees_clash: Vec<bool>,
    // These three are computed at their first use.
    changed_searches: OnceCell<FxHashSet<Search>>,
    letters: OnceCell<Vec<Letters>>,
    changes_joins: OnceCell<bool>,
}

impl<'a> Change<'a> {
    /// Returns `None` if more than texts have changed.
    pub fn new(
        analysis: &'a Analysis,
        earlier: &'a Snapshot,
        earlier_joins: Option<&'a Joins>,
    ) -> Option<Change<'a>> {
        let model = &analysis.model;
        let files = model.snapshot.texts_changed_since(earlier)?;
        let dependents = model.dependents(&files);
        let edit = match files[..] {
            [file] => model.declaration_edit(file, &earlier[file].file, &dependents),
            _ => None,
        };
        let sees_clash = model.dependents(edit.as_ref().map_or(&[], |it| &it.clashing_files));
        Some(Change {
            analysis,
            earlier,
            earlier_joins,
            files,
            dependents,
            edit,
            sees_clash,
            changed_searches: OnceCell::new(),
            letters: OnceCell::new(),
            changes_joins: OnceCell::new(),
        })
    }

    pub fn edits(&self, file: FileId) -> bool {
        self.files.contains(&file)
    }

    /// For a file that has changed, returns how many pieces are the same at its start, and how many at its end.
    pub fn unchanged_pieces(&self, file: FileId) -> Option<[usize; 2]> {
        if !self.edits(file) {
            return None;
        }
        Some(self.edit.as_ref().map_or([0, 0], |it| it.unchanged))
    }

    /// Whether a result may be different now. `home` is the file that was checked, whose scope always counts.
    pub fn touches(&self, home: FileId, dependencies: &Dependencies) -> bool {
        dependencies.texts.iter().any(|&it| self.edits(it))
            || dependencies.closures.iter().any(|&it| self.is_dependent(it))
            || self.touches_lookups(home, dependencies)
            || dependencies.searches.iter().any(|&it| self.touches_search(it))
            || dependencies.near_spellings.iter().any(|&it| self.may_be_meant(it))
    }

    fn is_dependent(&self, file: FileId) -> bool {
        self.dependents[file.0 as usize]
    }

    fn touches_lookups(&self, home: FileId, dependencies: &Dependencies) -> bool {
        let scopes = dependencies.scopes.iter().copied().chain([home]);
        let mut affected = scopes.filter(|&it| self.is_dependent(it)).peekable();
        if affected.peek().is_none() {
            return false;
        }

        let Some(edit) = &self.edit else { return true };
        dependencies.include_any(edit) || affected.any(|it| self.sees_clash[it.0 as usize])
    }

    fn touches_search(&self, search: Search) -> bool {
        match search {
            Search::Everything => !self.files.is_empty(),
            Search::Joins => {
                *self.changes_joins.get_or_init(|| self.earlier_joins != Some(self.analysis.model.joins()))
            }
            _ => self.changed_searches.get_or_init(|| self.changed_searches()).contains(&search),
        }
    }

    /// Returns the searches through all files that may find something else now.
    fn changed_searches(&self) -> FxHashSet<Search> {
        let model = &self.analysis.model;
        let mut searches = FxHashSet::default();
        for &file in &self.files {
            let [old, new] = self.versions(file);
            if !imports_in(old).eq(imports_in(new)) {
                searches.insert(Search::Imports);
            }
            searches.extend(names_in(old).chain(names_in(new)).map(Search::Name));

            for list in [old, new].into_iter().filter_map(List::read) {
                searches.extend(list.entries.iter().map(Listed::search));
            }

            let arm = self.analysis.mappings.module(model, file).and_then(|it| it.arm);
            searches.extend(arm.and_then(|it| model.schema(it).name).map(Search::Table));
        }

        // The name after a BASED_ON may have come to mean another type. If imports have changed, that is any name.
        if let Some(edit) = &self.edit {
            searches.extend(edit.changed_names.iter().copied().map(Search::Name));
            return searches;
        }
        let schemas = model.schemas().map(|it| model.schema(it)).filter(|it| self.is_dependent(it.file));
        let bases = schemas.flat_map(|it| it.decls()).filter_map(|it| model.decl(it).constructed()?.base);
        searches.extend(bases.map(|it| Search::Name(it.sym)));
        searches
    }

    /// Whether a name in a changed file has about the letters of this one.
    fn may_be_meant(&self, misspelt: Sym) -> bool {
        let own = Letters::of(misspelt.as_str());
        self.letters.get_or_init(|| self.letters_of_names()).iter().any(|it| own.may_misspell(it))
    }

    fn letters_of_names(&self) -> Vec<Letters> {
        let names: FxHashSet<Sym> =
            self.files.iter().flat_map(|&it| self.versions(it)).flat_map(names_in).collect();
        names.iter().map(|it| Letters::of(it.as_str())).collect()
    }

    /// Returns a file before and after the change.
    fn versions(&self, file: FileId) -> [&'a File; 2] {
        [&self.earlier[file].file, self.analysis.model.file(file)]
    }
}

fn imports_in(file: &File) -> impl Iterator<Item = &str> {
    file.parsed.pieces.iter().filter(|it| it.piece.interface.is_some()).map(|it| it.span.of(&file.text))
}

/// Returns the names that a file declares, and both names of each item that it imports with AS.
fn names_in(file: &File) -> impl Iterator<Item = Sym> {
    file.parsed.pieces.iter().flat_map(|placed| {
        let items = placed.piece.interface.iter().flat_map(|it| &it.items);
        let renamed = items.filter(|it| it.alias.is_some()).flat_map(|it| [it.name, it.visible()]);
        placed.piece.decls.iter().map(|it| it.name).chain(renamed).map(|it| it.sym)
    })
}
