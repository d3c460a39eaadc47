//! What the tables need of one file, in flat lists.
//!
//! Ids count through the whole library, so an edit of a signature numbers everything again. With summaries, that
//! reads the trees of the edited file only. All numbers here count from the start of the file.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::chains;
use crate::syntax::ast::{Decl, DeclKind, InterfaceItem, InterfaceKind, Piece};
use crate::syntax::{ParsedFile, Sym};

#[derive(Default)]
pub struct Summary {
    pub schemas: Vec<SchemaSummary>,
    /// For each piece, the number of declarations before it.
    pub first_decls: Vec<u32>,
    pub imports: Vec<ImportSummary>,
    /// The imported items that have an AS.
    pub renamed_items: Vec<InterfaceItem>,
    pub decls: Vec<DeclSummary>,
    pub attributes: Vec<Member>,
    pub enumeration_items: Vec<Member>,
    /// The name after the FOR of each subtype constraint.
    pub constrained: Vec<Mention>,
    /// The name after each BASED_ON.
    pub bases: Vec<Mention>,
    /// The names by which a chain goes on from a declaration. Those of an entity are its supertypes.
    pub links: Vec<Mention>,
}

#[derive(Default)]
pub struct SchemaSummary {
    pub name: Option<Sym>,
    pub pieces: Range<usize>,
    pub imports: Range<usize>,
    pub decls: Range<usize>,
    /// Names that a syntax error may have kept it from declaring or importing.
    pub lost_names: FxHashSet<Sym>,
    /// Whether a syntax error may have cost it a whole import.
    pub may_have_lost_import: bool,
}

pub struct ImportSummary {
    pub piece: u32,
    pub schema: Sym,
    pub kind: InterfaceKind,
    pub whole: bool,
}

pub struct DeclSummary {
    pub name: Sym,
    pub piece: u32,
    pub is_top_level: bool,
    /// Whether its name means it in its schema. Of two with one name, that is the first.
    pub owns_name: bool,
    pub is_entity: bool,
    pub is_named_type: bool,
    pub has_several_supertypes: bool,
    pub can_be_imported: bool,
}

/// An attribute or an enumeration item, which has the place `index` in its declaration.
pub struct Member {
    pub name: Sym,
    pub decl: u32,
    pub index: u32,
}

/// A name that a declaration mentions.
pub struct Mention {
    pub name: Sym,
    pub decl: u32,
}

impl Summary {
    pub fn new(file: &ParsedFile) -> Summary {
        let mut summary = Summary::default();
        summary.first_decls.reserve(file.pieces.len());
        summary.decls.reserve(file.pieces.len());
        for pieces in &file.schemas {
            summary.add_schema(file, pieces.clone());
        }
        summary
    }

    /// Returns whether both have schemas of the same names, which import the same schemas in the same way.
    pub fn has_same_imports(&self, other: &Summary) -> bool {
        let schema = |it: &SchemaSummary| (it.name, it.imports.clone());
        let import = |it: &ImportSummary| (it.schema, it.kind);
        self.schemas.iter().map(schema).eq(other.schemas.iter().map(schema))
            && self.imports.iter().map(import).eq(other.imports.iter().map(import))
    }

    fn add_schema(&mut self, file: &ParsedFile, pieces: Range<usize>) {
        let first_import = self.imports.len();
        let first_decl = self.decls.len();
        let mut schema = SchemaSummary { pieces: pieces.clone(), ..SchemaSummary::default() };
        for placed in &file.pieces[pieces] {
            let piece = &*placed.piece;
            self.add_piece(piece);

            if let Some(head) = &piece.head
                && !head.name.is_missing()
            {
                schema.name.get_or_insert(head.name.sym);
            }
            if piece.is_incomplete {
                schema.lost_names.extend(&piece.lost_names);
                // Text that declares nothing and had the word FROM was probably a USE FROM or a REFERENCE FROM.
                schema.may_have_lost_import |=
                    piece.decls.is_empty() && piece.lost_names.contains(&Sym::new("from"));
            }
        }
        schema.imports = first_import..self.imports.len();
        schema.decls = first_decl..self.decls.len();

        // Of two declarations with one name, the first owns it.
        let mut taken = FxHashSet::default();
        taken.reserve(schema.decls.len());
        for decl in &mut self.decls[first_decl..] {
            decl.owns_name = decl.owns_name && taken.insert(decl.name);
        }
        self.schemas.push(schema);
    }

    fn add_piece(&mut self, piece: &Piece) {
        let number = self.first_decls.len() as u32;
        self.first_decls.push(self.decls.len() as u32);

        if let Some(interface) = &piece.interface {
            self.imports.push(ImportSummary {
                piece: number,
                schema: interface.schema.sym,
                kind: interface.kind,
                whole: interface.items.is_empty(),
            });
            self.renamed_items.extend(interface.items.iter().filter(|it| it.alias.is_some()));
        }

        for decl in &piece.decls {
            self.add_names_in(piece, decl);
            self.decls.push(DeclSummary {
                name: decl.name.sym,
                piece: number,
                is_top_level: decl.parent.is_none(),
                owns_name: decl.parent.is_none() && !decl.name.is_missing(),
                is_entity: decl.entity().is_some(),
                is_named_type: decl.is_named_type(),
                has_several_supertypes: decl.has_several_supertypes(),
                can_be_imported: decl.can_be_imported(),
            });
        }
    }

    /// Adds the members and mentions of the declaration that comes next in `decls`.
    fn add_names_in(&mut self, piece: &Piece, decl: &Decl) {
        let number = self.decls.len() as u32;
        for (attribute, index) in decl.attributes().iter().zip(0..) {
            self.attributes.push(Member { name: attribute.name.sym, decl: number, index });
        }
        for (item, index) in decl.enumeration().iter().flat_map(|it| &it.items).zip(0..) {
            self.enumeration_items.push(Member { name: item.sym, decl: number, index });
        }

        if let DeclKind::SubtypeConstraint(constraint) = &decl.kind {
            self.constrained.push(Mention { name: constraint.entity.sym, decl: number });
        }
        if let Some(base) = decl.constructed().and_then(|it| it.base) {
            self.bases.push(Mention { name: base.sym, decl: number });
        }
        for link in chains::links(piece, decl) {
            self.links.push(Mention { name: link.sym, decl: number });
        }
    }
}
