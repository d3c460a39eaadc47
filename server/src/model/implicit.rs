//! Which entities a group qualifier may name although the schema does not import them.
//!
//! The resolver is generous here, so that it can give a precise warning in place of "unknown name". This says nothing
//! about the data that a schema allows: that is the job of [`super::effective`], which builds on the resolver.

use rustc_hash::FxHashSet;

use super::dependencies::Dependency;
use super::{DeclId, Model, SchemaId};
use crate::syntax::ast::TypeKind;

impl Model {
    /// Returns whether the signatures of the declarations that `schema` sees lead to `decl`.
    pub(super) fn is_implicit(&self, schema: SchemaId, decl: DeclId) -> bool {
        Dependency::Closure(self.schema(schema).file).record();
        let reached =
            self.schema(schema).reached_by_signatures.get_or_init(|| self.reached_by_signatures(schema));
        reached.contains(&decl)
    }

    fn reached_by_signatures(&self, schema: SchemaId) -> FxHashSet<DeclId> {
        let mut pending: Vec<DeclId> = self.all_visible(schema).map(|(_, decl)| decl).collect();
        let mut found: FxHashSet<DeclId> = pending.iter().copied().collect();

        while let Some(next) = pending.pop() {
            for named in self.named_in_signature(next) {
                if found.insert(named) {
                    pending.push(named);
                }
            }
        }
        found
    }

    /// Returns the supertypes, the base, the members and the types in the signature of a declaration.
    fn named_in_signature(&self, id: DeclId) -> Vec<DeclId> {
        let decl = self.decl(id);
        let signature = decl.algorithm().map_or(decl.span, |algorithm| algorithm.header);

        let mut named: Vec<DeclId> = self.supertypes(id).collect();
        named.extend(self.base(id));
        named.extend(self.own_members(id).flatten());
        for ty in &self.piece(self.piece_of(id)).types {
            if let TypeKind::Named(name) = ty.kind
                && signature.overlaps(ty.span)
            {
                named.extend(self.lookup(id, name.sym));
            }
        }
        named
    }
}
