//! A type as a declaration writes it. Unlike [`Ty`], it has its bounds and its width.

use crate::model::{DeclId, MAX_CHAIN, Model, Ty};
use crate::syntax::ast::{Aggregation, DeclKind, TypeId, TypeKind, Underlying};

#[derive(Clone, Copy, PartialEq)]
pub struct WrittenType {
    /// The declaration in whose scope the names of the type are resolved.
    pub owner: DeclId,
    pub id: TypeId,
}

impl WrittenType {
    pub fn new(owner: DeclId, id: TypeId) -> WrittenType {
        WrittenType { owner, id }
    }

    pub fn ty(self, model: &Model) -> Ty {
        model.written_type(self.owner, self.id)
    }

    pub fn kind(self, model: &Model) -> &TypeKind {
        &model.piece(model.piece_of(self.owner))[self.id].kind
    }

    pub fn text(self, model: &Model) -> String {
        model.written_text(self.owner, self.id)
    }

    /// Follows the names of defined types to the type that underlies them all.
    pub fn underlying(self, model: &Model) -> WrittenType {
        let chain = std::iter::successors(Some(self), |it| it.directly_underlying(model));
        chain.take(MAX_CHAIN).last().unwrap_or(self)
    }

    fn directly_underlying(self, model: &Model) -> Option<WrittenType> {
        let TypeKind::Named(name) = self.kind(model) else { return None };
        let decl = model.lookup_type(self.owner, name.sym)?;
        let DeclKind::Type(Underlying::Concrete(inner)) = model.decl(decl).kind else { return None };
        Some(WrittenType::new(decl, inner))
    }

    /// Returns the aggregation that underlies this type, with the declaration that writes it.
    pub fn aggregation(self, model: &Model) -> Option<(DeclId, &Aggregation)> {
        let underlying = self.underlying(model);
        match underlying.kind(model) {
            TypeKind::Aggregation(aggregation) => Some((underlying.owner, aggregation)),
            _ => None,
        }
    }
}
