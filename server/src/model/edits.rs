//! What an edit can affect: the files that depend on the edited one, and the names that may mean something else.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Model;
use super::index::Index;
use crate::syntax::ast::{Decl, DeclKind, Piece};
use crate::syntax::{Placed, Sym};
use crate::workspace::{File, FileId};

/// An edit to a file of one schema that changes nothing but declarations.
pub struct DeclarationEdit {
    /// How many pieces are the same at the start of the file, and how many at its end.
    pub unchanged: [usize; 2],
    /// The names that may mean something else.
    pub changed_names: FxHashSet<Sym>,
    /// Whether an entity with several supertypes has, or had, one of those names.
    pub(super) changes_mixtures: bool,
    /// The other files that declare a name which the changed pieces declare or declared.
    pub clashing_files: Vec<FileId>,
}

impl Model {
    /// Returns for each file whether its import closure has one of the `changed` files.
    pub fn dependents(&self, changed: &[FileId]) -> Vec<bool> {
        let mut pending = changed.to_vec();

        // An import that was cut rests on a chain that no closure holds.
        for import in self.tables.imports.iter().filter(|it| it.cut) {
            pending.push(self.schema(import.importer).file);
        }

        let mut dependents = vec![false; self.tables.files.len()];
        while let Some(file) = pending.pop() {
            if std::mem::replace(&mut dependents[file.0 as usize], true) {
                continue;
            }
            for &import in self.schemas_in(file).flat_map(|it| self.tables.imports_of(it)) {
                pending.push(self.schema(self.import(import).importer).file);
            }
        }
        dependents
    }

    /// Returns what has changed in a file since its `old` version, as its dependents see it, or `None` if more than
    /// declarations have changed.
    pub fn declaration_edit(&self, file: FileId, old: &File, dependents: &[bool]) -> Option<DeclarationEdit> {
        let new = self.file(file);
        let [before, after] = unchanged(&old.parsed.pieces, &new.parsed.pieces);
        let mut pieces: Vec<&Piece> = Vec::new();
        for all in [&old.parsed.pieces, &new.parsed.pieces] {
            pieces.extend(all[before..all.len() - after].iter().map(|it| &*it.piece));
        }
        if [old, new].iter().any(|it| it.parsed.schemas.len() != 1)
            || pieces.iter().any(|it| is_head_or_import(it))
            || self.changes_part_remarks(file, old)
        {
            return None;
        }

        let decls = || pieces.iter().flat_map(|it| &it.decls);
        let declared: FxHashSet<Sym> = decls().map(|it| it.name.sym).collect();
        let mut changed_names = self.defined_by_any(declared.clone(), dependents);
        let mut mixtures = self.names().mixtures.iter().map(|it| self.tables.decls[it.index()].name);
        let changes_mixtures =
            decls().any(Decl::is_mixture) || mixtures.any(|it| changed_names.contains(&it));

        changed_names.extend(pieces.iter().flat_map(|it| &it.lost));
        changed_names.extend(decls().flat_map(indexed_names));

        // After an AS, a declaration has a name that is not among these.
        let mut renamed = self.tables.files.iter().flat_map(|it| &it.summary.renamed_items);
        if renamed.any(|it| changed_names.contains(&it.name.sym) || changed_names.contains(&it.visible().sym))
        {
            return None;
        }

        let namesakes = declared.iter().flat_map(|&it| self.names().decls.get(it));
        let clashing_files =
            namesakes.map(|&it| self.file_of(self.piece_of(it))).filter(|&it| it != file).collect();
        Some(DeclarationEdit { unchanged: [before, after], changed_names, changes_mixtures, clashing_files })
    }

    /// Whether the remarks that say which standard a file is a part of differ from those in its `old` version.
    pub fn changes_part_remarks(&self, file: FileId, old: &File) -> bool {
        !part_remarks(old).eq(part_remarks(self.file(file)))
    }

    /// Adds the names whose kept ancestry or chain leads to one of `names`.
    fn defined_by_any(&self, mut names: FxHashSet<Sym>, dependents: &[bool]) -> FxHashSet<Sym> {
        let mut links = Vec::new();
        for schema in self.schemas().filter(|&it| dependents[self.schema(it).file.0 as usize]) {
            links.extend(self.tables.links_in(schema).map(|(decl, link)| (link, decl.name)));
        }
        let defined = Index::new(&links);

        let mut pending: Vec<Sym> = names.iter().copied().collect();
        while let Some(name) = pending.pop() {
            pending.extend(defined.get(name).iter().filter(|&&it| names.insert(it)));
        }
        names
    }
}

/// Whether it is the first line of a schema or an import, or may be one but for a syntax error.
fn is_head_or_import(piece: &Piece) -> bool {
    piece.head.is_some() || piece.interface.is_some() || piece.lost.contains(&Sym::new("from"))
}

/// Returns the names, other than its own, by which a lookup can find a declaration.
fn indexed_names(decl: &Decl) -> Vec<Sym> {
    let mut names: Vec<Sym> = decl.attributes().iter().map(|it| it.name.sym).collect();
    names.extend(decl.enumeration().iter().flat_map(|it| &it.items).map(|it| it.sym));
    names.extend(decl.constructed().and_then(|it| it.base).map(|it| it.sym));
    if let DeclKind::SubtypeConstraint(constraint) = &decl.kind {
        names.push(constraint.entity.sym);
    }
    names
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
