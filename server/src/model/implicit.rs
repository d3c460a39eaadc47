//! Implicit interfaces (11.4): what an imported item needs comes along, but without its name.

use rustc_hash::FxHashSet;

use super::{DeclId, Model, SchemaId};
use crate::syntax::ast::TypeKind;

impl Model {
    /// Whether `decl` is interfaced into `schema`, by name or not.
    pub fn is_implicit(&self, schema: SchemaId, decl: DeclId) -> bool {
        let interfaced = self.schema(schema).interfaced.get_or_init(|| {
            let mut pending: Vec<DeclId> = self.all_visible(schema).map(|(_, decl)| decl).collect();
            let mut found: FxHashSet<DeclId> = pending.iter().copied().collect();
            while let Some(next) = pending.pop() {
                pending.extend(self.needs(next).filter(|&needed| found.insert(needed)));
            }
            found
        });
        interfaced.contains(&decl)
    }

    /// The supertypes, bases, members and types in the signature of a declaration.
    fn needs(&self, id: DeclId) -> impl Iterator<Item = DeclId> {
        let (decl, piece) = (self.decl(id), self.piece(self.piece_of(id)));
        let signature = decl.algorithm().map_or(decl.span, |algorithm| algorithm.header);
        let types = piece.types.iter().filter(move |ty| signature.overlaps(ty.span));
        let named = types.filter_map(move |ty| match ty.kind {
            TypeKind::Named(name) => self.lookup(id, name.sym),
            _ => None,
        });
        named.chain(self.supertypes(id)).chain(self.base(id)).chain(self.own_members(id).flatten())
    }
}
