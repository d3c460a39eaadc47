//! The types of values.

use std::sync::Arc;

use super::{AttrId, DeclId, MAX_CHAIN, Model, Target};
use crate::syntax::Sym;
use crate::syntax::ast::{AggregateKind, DeclKind, SimpleType, TypeId, TypeKind, Underlying};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Ty {
    /// The type of `?`, or of the result of something that has been reported. Nothing is ever said about it.
    #[default]
    Unknown,
    Generic,
    GenericEntity,
    Simple(SimpleType),
    /// An entity or a defined type.
    Named(DeclId),
    Aggregate(AggregateKind, Arc<Ty>),
    /// A value is of one of these types. A complex instance is of all of them.
    Either(Arc<Vec<Ty>>),
}

/// The type that one argument of a call gives to a type label.
pub(super) struct LabelBinding {
    pub label: Sym,
    pub ty: Ty,
}

/// A value with more alternatives than this is taken to be generic.
const MAX_ALTERNATIVES: usize = 32;
/// Aggregates nest no deeper than this. `[[[…]]]` and `x := [x]` could otherwise build types of any depth.
const MAX_NESTING: usize = 16;
/// The text of a type shows at most this many alternatives.
const SHOWN_ALTERNATIVES: usize = 3;

impl Ty {
    pub const INTEGER: Ty = Ty::Simple(SimpleType::Integer);
    pub const REAL: Ty = Ty::Simple(SimpleType::Real);
    pub const NUMBER: Ty = Ty::Simple(SimpleType::Number);
    pub const LOGICAL: Ty = Ty::Simple(SimpleType::Logical);
    pub const BOOLEAN: Ty = Ty::Simple(SimpleType::Boolean);
    pub const STRING: Ty = Ty::Simple(SimpleType::String);
    pub const BINARY: Ty = Ty::Simple(SimpleType::Binary);

    /// Returns the named type that this type is, or is an aggregate of.
    pub fn named(&self) -> Option<DeclId> {
        match self {
            Ty::Named(decl) => Some(*decl),
            Ty::Aggregate(_, element) => element.named(),
            _ => None,
        }
    }

    pub fn aggregate(kind: AggregateKind, element: Ty) -> Ty {
        let too_deep = element.nesting() >= MAX_NESTING;
        Ty::Aggregate(kind, Arc::new(if too_deep { Ty::Unknown } else { element }))
    }

    /// Returns the type of a value that is of one of `types`. It is unknown if one of them is, or if there are none.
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

    /// Returns the types of an [`Ty::Either`], or else this type alone.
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
    /// Returns whether a type is a select, or is defined as one, as in `TYPE b = a;`.
    pub fn is_select_or_alias(&self, ty: DeclId) -> bool {
        self.with_underlying(ty).any(|decl| self.decl(decl).select().is_some())
    }

    /// Returns the named type that a defined type is another name for.
    pub fn underlying(&self, ty: DeclId) -> Option<DeclId> {
        let DeclKind::Type(Underlying::Concrete(written)) = self.decl(ty).kind else { return None };
        let Ty::Named(named) = self.written_type(ty, written) else { return None };
        (!self.chain(ty).cyclic).then_some(named)
    }

    /// Returns the type, the one that it is another name for, and so on.
    pub fn with_underlying(&self, ty: DeclId) -> impl Iterator<Item = DeclId> {
        std::iter::successors(Some(ty), |&it| self.underlying(it)).take(MAX_CHAIN)
    }

    /// Returns the type that is written in the declaration `context`.
    pub fn written_type(&self, context: DeclId, id: TypeId) -> Ty {
        self.instantiate(context, id, &[])
    }

    /// Returns a written type, with each type label replaced by what the arguments of a call bind it to.
    pub(super) fn instantiate(&self, context: DeclId, id: TypeId, bindings: &[LabelBinding]) -> Ty {
        match &self.piece(self.piece_of(context))[id].kind {
            TypeKind::Simple(simple, _) => Ty::Simple(*simple),
            TypeKind::Named(name) => match self.lookup_type(context, name.sym) {
                Some(decl) if self.tables.decls[decl.index()].is_named_type => Ty::Named(decl),
                _ => Ty::Unknown,
            },
            TypeKind::Aggregation(aggregation) => {
                Ty::aggregate(aggregation.kind, self.instantiate(context, aggregation.element, bindings))
            }
            TypeKind::Generic { label: Some(label), .. }
                if bindings.iter().any(|it| it.label == label.sym) =>
            {
                let bound = bindings.iter().filter(|it| it.label == label.sym);
                Ty::either(bound.map(|it| it.ty.clone()))
            }
            TypeKind::Generic { entity: true, .. } => Ty::GenericEntity,
            TypeKind::Generic { entity: false, .. } => Ty::Generic,
        }
    }

    /// Returns the text of a written type, on one line.
    pub fn written_text(&self, context: DeclId, id: TypeId) -> String {
        let piece = self.piece_of(context);
        let text = self.piece(piece)[id].span.of(self.text(piece));
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// Returns the type of the value that a name stands for. For the name of a type, that is the type itself.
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

    /// Returns a type in EXPRESS's own notation.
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
                let shown: Vec<String> =
                    types.iter().take(SHOWN_ALTERNATIVES).map(|it| self.type_text(it)).collect();
                let more = if types.len() > SHOWN_ALTERNATIVES { " | …" } else { "" };
                format!("({}{more})", shown.join(" | "))
            }
        }
    }
}
