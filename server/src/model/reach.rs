//! What an edit can reach: the files that import it, and the names that may mean something else after it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::index::Index;
use super::{Basis, Model};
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
        let mut pending = changed.to_vec();

        // An import that was cut rests on a chain that no closure holds.
        for import in self.tables.imports.iter().filter(|it| it.cut) {
            pending.push(self.schema(import.importer).file);
        }

        let mut reached = vec![false; self.tables.files.len()];
        while let Some(file) = pending.pop() {
            if std::mem::replace(&mut reached[file.0 as usize], true) {
                continue;
            }
            for &import in self.schemas_in(file).flat_map(|it| self.tables.imports_of(it)) {
                pending.push(self.schema(self.import(import).importer).file);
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
        let present = self.names().mixtures.iter().map(|it| self.tables.decls[it.index()].name);
        let edited = changed().flat_map(|it| &it.decls).filter(|it| it.is_mixture()).map(|it| it.name.sym);
        if present.chain(edited).any(|it| names.contains(&it)) {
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
        let mut renamed = self.tables.files.iter().flat_map(|it| &it.summary.renamed_items);
        if renamed.any(|it| names.contains(&it.name.sym) || names.contains(&it.visible().sym)) {
            return None;
        }
        let others = declared.iter().flat_map(|&it| self.names().decls.get(it));
        let rivals = others.map(|&it| self.file_of(self.piece_of(it))).filter(|&it| it != file).collect();
        Some(Stir { unchanged: [before, after], names, rivals })
    }

    /// Adds the names whose kept ancestry or chain leads to one of `names`.
    fn defined_by_any(&self, mut names: FxHashSet<Sym>, reached: impl Fn(FileId) -> bool) -> FxHashSet<Sym> {
        let mut links = Vec::new();
        for schema in self.schemas().filter(|&it| reached(self.schema(it).file)) {
            links.extend(self.tables.links_in(schema).map(|(decl, link)| (link, decl.name)));
        }
        let dependents = Index::new(&links);

        let mut pending: Vec<Sym> = names.iter().copied().collect();
        while let Some(name) = pending.pop() {
            pending.extend(dependents.get(name).iter().filter(|&&it| names.insert(it)));
        }
        names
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
