//! Indexes of the names in all files, whoever can see them.

use rustc_hash::FxHashMap;

use super::dependencies::Dependency;
use super::index::Index;
use super::tables::FileEntry;
use super::{AttrId, DeclId, Model, PieceId};
use crate::syntax::{Dictionary, Sym};

/// The indexes, in which each list is in the order of ids.
pub struct Names {
    /// The declarations at the level of a schema.
    pub decls: Index<Sym, DeclId>,
    pub attributes: Index<Sym, AttrId>,
    /// Enumeration items, each as its type and its index there.
    pub items: Index<Sym, (DeclId, u32)>,
    /// The entities with several supertypes.
    pub with_several_supertypes: Vec<DeclId>,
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
        let mut with_several_supertypes = Vec::new();
        let mut constraints = Vec::new();
        let mut bases = Vec::new();
        let mut aliases = Vec::new();

        for file in files {
            let summary = &file.summary;
            for (decl, number) in summary.decls.iter().zip(0..) {
                if decl.is_top_level {
                    decls.push((decl.name, file.decl(number)));
                }
                if decl.has_several_supertypes {
                    with_several_supertypes.push(file.decl(number));
                }
            }
            for attribute in &summary.attributes {
                let id = AttrId { entity: file.decl(attribute.decl), index: attribute.index };
                attributes.push((attribute.name, id));
            }
            for item in &summary.enumeration_items {
                items.push((item.name, (file.decl(item.decl), item.index)));
            }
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
            with_several_supertypes,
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

    /// Returns roughly how often a name is used in all known schemas. It is counted again when files come or go.
    pub fn popularity(&self, name: Sym) -> u32 {
        let counts = self.tables.popularity.get_or_init(|| self.count_mentions());
        counts.get(&name).copied().unwrap_or(0)
    }

    fn count_mentions(&self) -> FxHashMap<Sym, u32> {
        let mut counts = FxHashMap::default();
        for piece in PieceId::range(0..self.tables.pieces.len()) {
            for &(name, count) in self.piece(piece).mentions() {
                *counts.entry(name).or_default() += count;
            }
        }
        counts
    }

    /// Returns the names declared in whatever schema that `name` may be a misspelling of.
    pub fn declared_like(&self, name: &str) -> impl Iterator<Item = Sym> {
        Dependency::NearSpelling(Sym::new(name)).record();
        let dictionary = self.tables.dictionary.get_or_init(|| {
            let first_of_each_name = self.names().decls.lists().map(|namesakes| namesakes[0]);
            Dictionary::new(first_of_each_name.map(|decl| (self.tables.decls[decl.index()].name, ())))
        });
        dictionary.similar_to(name).into_iter().map(|(name, ())| name)
    }
}
