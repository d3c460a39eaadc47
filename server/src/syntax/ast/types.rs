//! Types as they are written.

use super::{AggregateKind, ExprId, Name, SimpleType, TypeId};
use crate::syntax::Span;

#[derive(Debug)]
pub struct Type {
    pub span: Span,
    pub kind: TypeKind,
    /// Whether it is a string or a binary whose width is FIXED.
    pub is_fixed: bool,
}

#[derive(Debug)]
pub enum TypeKind {
    Named(Name),
    /// A simple type, with its width or precision.
    Simple(SimpleType, Option<ExprId>),
    Aggregation(Aggregation),
    Generic {
        entity: bool,
        label: Option<Name>,
    },
}

impl TypeKind {
    pub fn label(&self) -> Option<Name> {
        match self {
            TypeKind::Generic { label, .. } => *label,
            TypeKind::Aggregation(aggregation) => aggregation.label,
            _ => None,
        }
    }
}

#[derive(Debug)]
pub struct Aggregation {
    pub kind: AggregateKind,
    pub bounds: Option<[ExprId; 2]>,
    pub optional: bool,
    pub unique: bool,
    pub label: Option<Name>,
    pub element: TypeId,
}
