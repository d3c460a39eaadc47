//! Integers that are known without any data, such as most bounds.

use super::{DeclId, Model};
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, ExprId, ExprKind, Operator, SimpleType};

/// A bound or a width, as far as it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Known(i64),
    /// `?`.
    Unbounded,
    Computed,
}

impl Model {
    /// The value of an expression in the declaration `context`.
    pub fn extent(&self, context: DeclId, expr: ExprId) -> Extent {
        match self.piece(self.piece_of(context))[expr].kind {
            ExprKind::Indeterminate => Extent::Unbounded,
            _ => self.integer(context, expr, &mut 64).map_or(Extent::Computed, Extent::Known),
        }
    }

    /// `budget` ends constants that define each other.
    fn integer(&self, context: DeclId, expr: ExprId, budget: &mut u32) -> Option<i64> {
        *budget = budget.checked_sub(1)?;
        let piece = self.piece_of(context);
        let expr = &self.piece(piece)[expr];
        match expr.kind {
            ExprKind::Literal(SimpleType::Integer) => expr.span.of(self.text(piece)).parse().ok(),
            ExprKind::Parenthesized(inner) | ExprKind::Unary(Operator::Plus, inner) => {
                self.integer(context, inner, budget)
            }
            ExprKind::Unary(Operator::Minus, inner) => self.integer(context, inner, budget)?.checked_neg(),
            ExprKind::Binary(operator, left, right) => {
                let (left, right) =
                    (self.integer(context, left, budget)?, self.integer(context, right, budget)?);
                match operator {
                    Operator::Plus => left.checked_add(right),
                    Operator::Minus => left.checked_sub(right),
                    Operator::Times => left.checked_mul(right),
                    _ => None,
                }
            }
            ExprKind::Name(name) => {
                let (constant, value) = self.constant(context, name.sym)?;
                self.integer(constant, value, budget)
            }
            _ => None,
        }
    }

    /// The constant that `name` means in `context`, with its value, unless something there may hide it.
    pub fn constant(&self, context: DeclId, name: Sym) -> Option<(DeclId, ExprId)> {
        let constant = self.lookup(context, name)?;
        let DeclKind::Constant { value, .. } = self.decl(constant).kind else { return None };
        let hidden =
            self.piece(self.piece_of(context)).variables.iter().any(|variable| variable.name.sym == name)
                || (self.is_entity(context) && !self.find_attribute(context, name).is_empty());
        (!hidden).then_some((constant, value))
    }
}
