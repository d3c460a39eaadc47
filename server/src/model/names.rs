//! Indexes of the names in all files, whoever can see them.

use rustc_hash::FxHashMap;

use super::dependencies::Dependency;
use super::index::Index;
use super::tables::FileEntry;
use super::{AttrId, DeclId, Model, PieceId};
use crate::syntax::{Dictionary, Sym};

/// Each list is in the order of ids.
pub struct Names {
    /// The declarations at the level of a schema.
    pub decls: Index<Sym, DeclId>,
    pub attributes: Index<Sym, AttrId>,
    pub items: Index<Sym, (DeclId, u32)>,
    /// Entities with several supertypes.
    pub mixtures: Vec<DeclId>,
    /// Subtype constraints, by the name after their FOR.
    pub constraints: Index<Sym, DeclId>,
    /// Selects and enumerations, by the name after their BASED_ON.
    pub based_on: Index<Sym, DeclId>,
    /// The keys of `based_on` that stand after an AS somewhere, and so may mean a type of another name.
    pub aliases: Vec<Sym>,
}

impl Names {
    fn new(files: &[FileEntry]) -> Names {
        let mut decls = Vec::with_capacity(files.iter().map(|it| it.summary.decls.len()).sum());
        let mut attributes = Vec::with_capacity(files.iter().map(|it| it.summary.attributes.len()).sum());
        let mut items = Vec::new();
        let mut mixtures = Vec::new();
        let mut constraints = Vec::new();
        let mut bases = Vec::new();
        let mut aliases = Vec::new();
        for file in files {
            let summary = &file.summary;
            for (decl, number) in summary.decls.iter().zip(0..) {
                if decl.is_top_level {
                    decls.push((decl.name, file.decl(number)));
                }
                if decl.is_mixture {
                    mixtures.push(file.decl(number));
                }
            }
            for attribute in &summary.attributes {
                let id = AttrId { entity: file.decl(attribute.decl), index: attribute.index };
                attributes.push((attribute.name, id));
            }
            items
                .extend(summary.enumeration_items.iter().map(|it| (it.name, (file.decl(it.decl), it.index))));
            constraints.extend(summary.constrained.iter().map(|it| (it.name, file.decl(it.decl))));
            bases.extend(summary.bases.iter().map(|it| (it.name, file.decl(it.decl))));
            aliases.extend(summary.renamed_items.iter().map(|it| it.visible().sym));
        }

        let based_on = Index::new(&bases);
        aliases.retain(|&alias| !based_on.get(alias).is_empty());
        aliases.sort_unstable_by_key(|it| it.index());
        aliases.dedup();
        Names {
            decls: Index::new(&decls),
            attributes: Index::new(&attributes),
            items: Index::new(&items),
            mixtures,
            constraints: Index::new(&constraints),
            based_on,
            aliases,
        }
    }
}

impl Model {
    /// Indexes all names now, which nearly every check will want.
    pub fn prepare(&self) {
        self.names();
    }

    pub(super) fn names(&self) -> &Names {
        self.tables.names.get_or_init(|| Names::new(&self.tables.files))
    }

    /// Roughly how often a name is used in all known schemas: counted again when files come or go.
    pub fn popularity(&self, name: Sym) -> u32 {
        let counts = self.tables.popularity.get_or_init(|| {
            let mut counts = FxHashMap::default();
            let mentions =
                PieceId::range(0..self.tables.pieces.len()).flat_map(|piece| self.piece(piece).mentions());
            mentions.for_each(|&(name, count)| *counts.entry(name).or_default() += count);
            counts
        });
        counts.get(&name).copied().unwrap_or(0)
    }

    /// The names declared in whatever schema that `name` may be a misspelling of.
    pub fn declared_like(&self, name: &str) -> impl Iterator<Item = Sym> {
        Dependency::NearSpelling(Sym::new(name)).record();
        let dictionary = self.tables.dictionary.get_or_init(|| {
            Dictionary::new(self.names().decls.lists().map(|it| (self.tables.decls[it[0].index()].name, ())))
        });
        dictionary.like(name).into_iter().map(|(name, ())| name)
    }
}
