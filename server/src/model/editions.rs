//! Where a tree holds a schema several times, one import closure may reach two of them. They are one
//! schema to the standard, so what both declare under one name is one entity or type.

use rustc_hash::FxHashMap;

use super::tables::Tables;
use super::{AttrId, DeclId, Model};
use crate::syntax::Sym;
use crate::workspace::Snapshot;

/// A declaration, whatever edition of its schema it is taken from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity(DeclId);

/// For each declaration, by id.
pub(super) fn identities(tables: &Tables, snapshot: &Snapshot) -> Vec<Identity> {
    let mut identities: Vec<Identity> = DeclId::range(0..tables.decls.len()).map(Identity).collect();
    let mut firsts = FxHashMap::default();
    for schema in &tables.schemas {
        let Some(name) = schema.name.filter(|&it| tables.catalog.files(it).nth(1).is_some()) else {
            continue;
        };
        let pieces = &snapshot[schema.file].file.parsed.pieces;
        let decls =
            schema.pieces().flat_map(|it| &pieces[tables.pieces[it.index()].index as usize].piece.decls);
        for (id, decl) in schema.decls().zip(decls).filter(|(_, decl)| decl.parent.is_none()) {
            let key = (name, decl.name.sym, decl.entity().is_some());
            identities[id.index()] = *firsts.entry(key).or_insert(Identity(id));
        }
    }
    identities
}

impl Model {
    pub fn identity(&self, decl: DeclId) -> Identity {
        self.tables.identities[decl.index()]
    }

    /// Whether they are one declaration, or two editions of one.
    pub fn same(&self, a: DeclId, b: DeclId) -> bool {
        self.identity(a) == self.identity(b)
    }

    pub fn is_among(&self, decl: DeclId, others: &[DeclId]) -> bool {
        let wanted = self.identity(decl);
        others.iter().any(|&it| self.identity(it) == wanted)
    }

    /// Equal for an attribute and its redeclarations, in whatever edition.
    pub fn lineage(&self, attribute: AttrId) -> (Identity, Sym) {
        let origin = self.origin(attribute);
        (self.identity(origin.entity), self.attribute(origin).name.sym)
    }
}
