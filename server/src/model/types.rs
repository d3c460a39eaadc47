//! The types of values.

use std::sync::Arc;

use super::{AttrId, DeclId, MAX_CHAIN, Model, Target};
use crate::syntax::Sym;
use crate::syntax::ast::{AggregateKind, DeclKind, SimpleType, TypeId, TypeKind, Underlying};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ty {
    /// `?`, or the result of something that has been reported. Nothing is ever said about it.
    #[default]
    Unknown,
    Generic,
    GenericEntity,
    Simple(SimpleType),
    /// An entity or a defined type.
    Named(DeclId),
    Aggregate(AggregateKind, Arc<Ty>),
    /// One of several, or for a complex instance all of them.
    Either(Arc<Vec<Ty>>),
}

/// Beyond this, a value is as good as generic.
const MAX_ALTERNATIVES: usize = 32;
/// `[[[…]]]` and `x := [x]` could otherwise build types of any depth.
const MAX_NESTING: usize = 16;

impl Ty {
    /// The named type that it is, or is an aggregate of.
    pub fn named(&self) -> Option<DeclId> {
        match self {
            Ty::Named(decl) => Some(*decl),
            Ty::Aggregate(_, element) => element.named(),
            _ => None,
        }
    }

    pub const INTEGER: Ty = Ty::Simple(SimpleType::Integer);
    pub const REAL: Ty = Ty::Simple(SimpleType::Real);
    pub const NUMBER: Ty = Ty::Simple(SimpleType::Number);
    pub const LOGICAL: Ty = Ty::Simple(SimpleType::Logical);
    pub const BOOLEAN: Ty = Ty::Simple(SimpleType::Boolean);
    pub const STRING: Ty = Ty::Simple(SimpleType::String);
    pub const BINARY: Ty = Ty::Simple(SimpleType::Binary);

    pub fn aggregate(kind: AggregateKind, element: Ty) -> Ty {
        let too_deep = element.nesting() >= MAX_NESTING;
        Ty::Aggregate(kind, Arc::new(if too_deep { Ty::Unknown } else { element }))
    }

    /// Unknown if there is none.
    pub fn either(types: impl IntoIterator<Item = Ty>) -> Ty {
        let mut distinct: Vec<Ty> = Vec::new();
        for ty in types {
            for alternative in ty.alternatives() {
                if *alternative == Ty::Unknown {
                    return Ty::Unknown;
                }
                if !distinct.contains(alternative) {
                    distinct.push(alternative.clone());
                }
            }
            if distinct.len() > MAX_ALTERNATIVES {
                return Ty::Generic;
            }
        }
        if distinct.len() > 1 { Ty::Either(Arc::new(distinct)) } else { distinct.pop().unwrap_or_default() }
    }

    pub fn alternatives(&self) -> &[Ty] {
        match self {
            Ty::Either(alternatives) => alternatives,
            single => std::slice::from_ref(single),
        }
    }

    fn nesting(&self) -> usize {
        match self {
            Ty::Aggregate(_, element) => 1 + element.nesting(),
            Ty::Either(alternatives) => alternatives.iter().map(Ty::nesting).max().unwrap_or(0),
            _ => 0,
        }
    }
}

impl Model {
    /// The named type that a defined type is another name for.
    pub fn underlying(&self, ty: DeclId) -> Option<DeclId> {
        let DeclKind::Type(Underlying::Concrete(written)) = self.decl(ty).kind else { return None };
        let Ty::Named(named) = self.written_type(ty, written) else { return None };
        (!self.chain(ty).cyclic).then_some(named)
    }

    /// The type, the one that it is another name for, and so on.
    pub fn with_underlying(&self, ty: DeclId) -> impl Iterator<Item = DeclId> {
        std::iter::successors(Some(ty), |&it| self.underlying(it)).take(MAX_CHAIN)
    }

    /// A type as it is written in the declaration `context`.
    pub fn written_type(&self, context: DeclId, id: TypeId) -> Ty {
        self.instantiate(context, id, &[])
    }

    /// The same, with what a call's arguments bind its type labels to.
    pub(super) fn instantiate(&self, context: DeclId, id: TypeId, labels: &[(Sym, Ty)]) -> Ty {
        let bound = |label: Sym| labels.iter().filter(move |it| it.0 == label).map(|it| it.1.clone());
        match &self.piece(self.piece_of(context))[id].kind {
            TypeKind::Simple(simple, _) => Ty::Simple(*simple),
            TypeKind::Named(name) => {
                let decl = self
                    .lookup_type(context, name.sym)
                    .filter(|&it| self.tables.decls[it.index()].is_named_type);
                decl.map_or(Ty::Unknown, Ty::Named)
            }
            TypeKind::Aggregation(it) => {
                Ty::aggregate(it.kind, self.instantiate(context, it.element, labels))
            }
            TypeKind::Generic { label: Some(label), .. } if bound(label.sym).next().is_some() => {
                Ty::either(bound(label.sym))
            }
            TypeKind::Generic { entity: true, .. } => Ty::GenericEntity,
            TypeKind::Generic { entity: false, .. } => Ty::Generic,
        }
    }

    /// The same as it is spelt, on one line.
    pub fn written_text(&self, context: DeclId, id: TypeId) -> String {
        let piece = self.piece_of(context);
        self.piece(piece)[id].span.of(self.text(piece)).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// The type of the value that a name stands for; for a type's name, that type.
    pub fn type_of(&self, target: Target) -> Ty {
        match target {
            Target::Attribute(id) => self.attribute_type(id),
            Target::Item(ty, _) => Ty::Named(ty),
            Target::Variable(piece, id) => self.resolve(piece).variable_type(id).clone(),
            Target::Decl(decl) => match &self.decl(decl).kind {
                DeclKind::Constant { ty, .. } => self.written_type(decl, *ty),
                DeclKind::Function(function) => {
                    function.result.map_or(Ty::Unknown, |it| self.written_type(decl, it))
                }
                DeclKind::Entity(_) | DeclKind::Type(_) => Ty::Named(decl),
                _ => Ty::Unknown,
            },
            _ => Ty::Unknown,
        }
    }

    pub fn attribute_type(&self, id: AttrId) -> Ty {
        self.written_type(id.entity, self.attribute(id).ty)
    }

    /// A type in EXPRESS's own notation.
    pub fn type_text(&self, ty: &Ty) -> String {
        match ty {
            Ty::Unknown => "?".to_owned(),
            Ty::Generic => "GENERIC".to_owned(),
            Ty::GenericEntity => "GENERIC_ENTITY".to_owned(),
            Ty::Simple(simple) => simple.text().to_owned(),
            Ty::Named(decl) => self.decl_name(*decl).to_owned(),
            Ty::Aggregate(kind, element) if **element == Ty::Unknown => kind.text().to_owned(),
            Ty::Aggregate(kind, element) => format!("{} OF {}", kind.text(), self.type_text(element)),
            Ty::Either(types) => {
                let shown: Vec<String> = types.iter().take(3).map(|it| self.type_text(it)).collect();
                format!("({}{})", shown.join(" | "), if types.len() > 3 { " | …" } else { "" })
            }
        }
    }
}
