//! What an edit can reach: the files that import it, and the names that may mean something else after it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Basis, DeclId, ImportId, Model, chains};
use crate::syntax::ast::DeclKind;
use crate::syntax::{Placed, Sym};
use crate::workspace::{File, FileId};

/// An edit to a file of one schema that changes nothing but declarations.
pub struct Stir {
    /// How many pieces are the same at the start of the file, and how many at its end.
    pub unchanged: [usize; 2],
    /// The names that may mean something else.
    pub names: FxHashSet<Sym>,
    /// The other files that declare a name which the changed pieces do or did, and so may clash with them.
    pub rivals: Vec<FileId>,
}

impl Model {
    /// By file: whether its import closure has one of the `changed` ones.
    pub fn reached_by(&self, changed: &[FileId]) -> Vec<bool> {
        let imports = || ImportId::range(0..self.tables.imports.len()).map(|it| self.import(it));
        let file_of = |schema| self.schema(schema).file;
        // An import that was cut rests on a chain that no closure holds.
        let cut = imports().filter(|it| it.cut).map(|it| file_of(it.importer));
        let mut pending: Vec<FileId> = changed.iter().copied().chain(cut).collect();
        let mut reached = vec![false; self.tables.files.len()];
        let mut importers = vec![Vec::new(); if pending.is_empty() { 0 } else { reached.len() }];
        for import in imports().take_while(|_| !pending.is_empty()) {
            for &target in import.target.iter().chain(&import.tied) {
                importers[file_of(target).0 as usize].push(file_of(import.importer));
            }
        }
        while let Some(FileId(file)) = pending.pop() {
            if !std::mem::replace(&mut reached[file as usize], true) {
                pending.extend(&importers[file as usize]);
            }
        }
        reached
    }

    /// What has changed in a file since its `old` version, as the `reached` files see it. `None` if names
    /// cannot tell.
    pub fn stir(&self, file: FileId, old: &File, reached: impl Fn(FileId) -> bool) -> Option<Stir> {
        let new = self.file(file);
        let [before, after] = unchanged(&old.parsed.pieces, &new.parsed.pieces);
        let changed = || {
            let both = [old, new].into_iter().map(|it| &it.parsed.pieces);
            both.flat_map(|it| &it[before..it.len() - after]).map(|it| &*it.piece)
        };
        if [old, new].iter().any(|it| it.parsed.schemas.len() != 1)
            || changed()
                .any(|it| it.head.is_some() || it.interface.is_some() || it.lost.contains(&Sym::new("from")))
            || !part_remarks(old).eq(part_remarks(new))
        {
            return None;
        }
        let declared: FxHashSet<Sym> = changed().flat_map(|it| &it.decls).map(|it| it.name.sym).collect();
        let mut names = self.defined_by_any(declared.clone(), reached);
        let mut mixtures =
            self.names().mixtures.iter().map(|&it| self.decl(it)).chain(changed().flat_map(|it| &it.decls));
        if mixtures.any(|it| it.is_mixture() && names.contains(&it.name.sym)) {
            names.insert(Basis::any_mixture());
        }
        names.extend(changed().flat_map(|it| &it.lost));
        for decl in changed().flat_map(|it| &it.decls) {
            names.extend(decl.attributes().iter().map(|it| it.name.sym));
            names.extend(decl.enumeration().iter().flat_map(|it| &it.items).map(|it| it.sym));
            names.extend(decl.constructed().and_then(|it| it.base).map(|it| it.sym));
            if let DeclKind::SubtypeConstraint(constraint) = &decl.kind {
                names.insert(constraint.entity.sym);
            }
        }
        let items = ImportId::range(0..self.tables.imports.len()).flat_map(|it| &self.interface(it).items);
        let mut aliased = items.filter(|it| it.alias.is_some()).flat_map(|it| [it.name, it.visible()]);
        if aliased.any(|it| names.contains(&it.sym)) {
            return None;
        }
        let others = declared.iter().filter_map(|it| self.names().decls.get(it)).flatten();
        let rivals = others.map(|&it| self.file_of(self.piece_of(it))).filter(|&it| it != file).collect();
        Some(Stir { unchanged: [before, after], names, rivals })
    }

    /// Adds the names whose kept ancestry or chain leads to one of `names`.
    fn defined_by_any(&self, mut names: FxHashSet<Sym>, reached: impl Fn(FileId) -> bool) -> FxHashSet<Sym> {
        let schemas = self.tables.schemas.iter().filter(|it| !names.is_empty() && reached(it.file));
        let mut links: Vec<(Sym, Sym)> = Vec::new();
        for id in schemas.flat_map(|it| DeclId::range(it.decls.clone())) {
            let decl = self.decl(id);
            links.extend(
                chains::links(self.piece(self.piece_of(id)), decl).iter().map(|it| (it.sym, decl.name.sym)),
            );
        }
        loop {
            let found: Vec<_> = links.extract_if(.., |(link, _)| names.contains(link)).collect();
            if found.is_empty() {
                return names;
            }
            names.extend(found.into_iter().map(|(_, name)| name));
        }
    }
}

fn unchanged(old: &[Placed], new: &[Placed]) -> [usize; 2] {
    let same = |(a, b): &(&Placed, &Placed)| Arc::ptr_eq(&a.piece, &b.piece);
    let before = old.iter().zip(new).take_while(same).count();
    [before, old[before..].iter().rev().zip(new[before..].iter().rev()).take_while(same).count()]
}

/// The remarks that may tell other files which part this one is of.
fn part_remarks(file: &File) -> impl Iterator<Item = &str> {
    let start = file.parsed.pieces.first().map_or(0, |it| it.span.start);
    let opening = file.parsed.remarks.iter().take_while(move |it| it.span.start < start);
    opening.chain(&file.part_remarks).map(|it| it.span.of(&file.text))
}
