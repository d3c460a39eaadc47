//! Where a tree holds a schema several times, one import closure may reach two of them. They are one
//! schema to the standard, so what both declare under one name is one entity or type.

use super::{AttrId, DeclId, Identity, Model};
use crate::syntax::Sym;

impl Model {
    /// Returns a key that is equal for all editions of a declaration.
    pub fn identity(&self, decl: DeclId) -> Identity {
        self.tables.identities[decl.index()]
    }

    /// Returns whether they are one declaration, or two editions of one.
    pub fn is_same_declaration(&self, a: DeclId, b: DeclId) -> bool {
        self.identity(a) == self.identity(b)
    }

    /// Returns whether an edition of `decl` is among `others`.
    pub fn is_among(&self, decl: DeclId, others: &[DeclId]) -> bool {
        let wanted = self.identity(decl);
        others.iter().any(|&it| self.identity(it) == wanted)
    }

    /// Returns a key that is equal for an attribute and its redeclarations, in whatever edition.
    pub fn attribute_identity(&self, attribute: AttrId) -> (Identity, Sym) {
        let origin = self.origin(attribute);
        (self.identity(origin.entity), self.attribute(origin).name.sym)
    }
}
