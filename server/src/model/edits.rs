//! What an edit can affect: the files that depend on the edited one, and the names that may mean something else.
//!
//! Suppose that an edit adds the attribute `mass` to `part`, which has the subtype `bolt`. The changed names are then
//! `part`, `bolt`, `mass`, and the other attributes of `part`. A check that has looked up none of them stays valid.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Model;
use super::index::Index;
use super::parts::remarks_before_code;
use crate::syntax::ast::{Decl, DeclKind, Piece};
use crate::syntax::{PlacedPiece, Sym};
use crate::workspace::{File, FileId};

/// An edit to a file of one schema that changes nothing but declarations.
pub struct DeclarationEdit {
    /// How many pieces are the same at the start of the file, and how many at its end.
    pub unchanged: [usize; 2],
    /// The names that may mean something else.
    pub changed_names: FxHashSet<Sym>,
    /// Whether an entity with several supertypes has, or had, one of those names.
    pub(super) changes_multiple_inheritance: bool,
    /// The other files that declare a name which the changed pieces declare or declared.
    pub clashing_files: Vec<FileId>,
}

impl Model {
    /// Returns for each file whether its import closure has one of the `changed` files.
    pub fn dependents(&self, changed: &[FileId]) -> Vec<bool> {
        let mut pending = changed.to_vec();

        // An import that was cut rests on a chain that no closure holds.
        for import in self.tables.imports.iter().filter(|it| it.is_chain_too_long) {
            pending.push(self.schema(import.importer).file);
        }

        let mut dependents = vec![false; self.tables.files.len()];
        while let Some(file) = pending.pop() {
            if dependents[file.0 as usize] {
                continue;
            }
            dependents[file.0 as usize] = true;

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
        let unchanged = count_unchanged(&old.parsed.pieces, &new.parsed.pieces);
        let pieces: Vec<&Piece> =
            changed_pieces(old, unchanged).chain(changed_pieces(new, unchanged)).collect();
        if old.parsed.schemas.len() != 1
            || new.parsed.schemas.len() != 1
            || pieces.iter().any(|piece| is_head_or_import(piece))
            || self.changes_part_remarks(file, old)
        {
            return None;
        }

        let decls: Vec<&Decl> = pieces.iter().flat_map(|piece| &piece.decls).collect();
        let declared: FxHashSet<Sym> = decls.iter().map(|decl| decl.name.sym).collect();
        let mut changed_names = self.with_dependent_names(declared.clone(), dependents);
        let changes_multiple_inheritance = decls.iter().any(|decl| decl.has_several_supertypes())
            || self.any_has_several_supertypes(&changed_names);

        changed_names.extend(pieces.iter().flat_map(|piece| &piece.lost_names));
        changed_names.extend(decls.iter().flat_map(|decl| indexed_names(decl)));

        // After an AS, a declaration has a name that is not among these.
        if self.any_is_renamed(&changed_names) {
            return None;
        }

        let namesakes = declared.iter().flat_map(|&name| self.names().decls.get(name));
        let declaring_files = namesakes.map(|&decl| self.file_of(self.piece_of(decl)));
        let clashing_files = declaring_files.filter(|&other| other != file).collect();
        Some(DeclarationEdit { unchanged, changed_names, changes_multiple_inheritance, clashing_files })
    }

    /// Returns whether an entity with several supertypes has one of these names.
    fn any_has_several_supertypes(&self, names: &FxHashSet<Sym>) -> bool {
        let entities = &self.names().with_several_supertypes;
        entities.iter().any(|entity| names.contains(&self.tables.decls[entity.index()].name))
    }

    /// Returns whether one of these names stands before or after an AS in some import.
    fn any_is_renamed(&self, names: &FxHashSet<Sym>) -> bool {
        let mut items = self.tables.files.iter().flat_map(|file| &file.summary.renamed_items);
        items.any(|item| names.contains(&item.name.sym) || names.contains(&item.visible().sym))
    }

    /// Returns whether the remarks that say which standard a file is a part of differ from those in its `old` version.
    pub fn changes_part_remarks(&self, file: FileId, old: &File) -> bool {
        !part_remarks(old).eq(part_remarks(self.file(file)))
    }

    /// Adds the names of the declarations whose chain leads to one of `names`, such as subtypes and extensions. What the
    /// tables keep about those depends on the edited declarations too.
    fn with_dependent_names(&self, mut names: FxHashSet<Sym>, dependents: &[bool]) -> FxHashSet<Sym> {
        let mut links = Vec::new();
        for schema in self.schemas() {
            if dependents[self.schema(schema).file.0 as usize] {
                links.extend(self.tables.links_in(schema).map(|(decl, link)| (link, decl.name)));
            }
        }
        let dependent_names = Index::new(&links);

        let mut pending: Vec<Sym> = names.iter().copied().collect();
        while let Some(name) = pending.pop() {
            for &dependent in dependent_names.get(name) {
                if names.insert(dependent) {
                    pending.push(dependent);
                }
            }
        }
        names
    }
}

/// Returns whether a piece is the first line of a schema or an import, or may be one but for a syntax error.
fn is_head_or_import(piece: &Piece) -> bool {
    piece.head.is_some() || piece.interface.is_some() || piece.lost_names.contains(&Sym::new("from"))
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

/// Returns how many pieces are the same at the start of both lists, and how many of the rest at their end.
fn count_unchanged(old: &[PlacedPiece], new: &[PlacedPiece]) -> [usize; 2] {
    let is_same = |(a, b): &(&PlacedPiece, &PlacedPiece)| Arc::ptr_eq(&a.piece, &b.piece);

    let at_start = old.iter().zip(new).take_while(is_same).count();
    let from_end = old[at_start..].iter().rev().zip(new[at_start..].iter().rev());
    let at_end = from_end.take_while(is_same).count();
    [at_start, at_end]
}

/// Returns the pieces of a file between the unchanged ones.
fn changed_pieces(file: &File, [at_start, at_end]: [usize; 2]) -> impl Iterator<Item = &Piece> {
    let pieces = &file.parsed.pieces;
    pieces[at_start..pieces.len() - at_end].iter().map(|placed| &*placed.piece)
}

/// Returns the remarks that may tell other files which part this one is of.
fn part_remarks(file: &File) -> impl Iterator<Item = &str> {
    remarks_before_code(file).chain(&file.part_remarks).map(|remark| remark.span.of(&file.text))
}
