//! Integers that are known without any data, such as most bounds.

use super::{DeclId, Model};
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, ExprId, ExprKind, Operator, SimpleType};

/// An integer that takes more expressions than this is not evaluated. The limit ends constants that define each other.
const MAX_EXPRESSIONS: u32 = 64;

/// A bound or a width, as far as it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Known(i64),
    /// It is written as `?`.
    Unbounded,
    /// It depends on data, or is too hard to evaluate.
    Computed,
}

impl Model {
    /// Returns the value of a bound or a width in the declaration `context`.
    pub fn extent(&self, context: DeclId, expr: ExprId) -> Extent {
        if matches!(self.piece(self.piece_of(context))[expr].kind, ExprKind::Indeterminate) {
            return Extent::Unbounded;
        }

        let mut budget = MAX_EXPRESSIONS;
        match self.evaluate_integer(context, expr, &mut budget) {
            Some(value) => Extent::Known(value),
            None => Extent::Computed,
        }
    }

    /// Evaluates a constant integer. Each expression takes one from the `budget`.
    fn evaluate_integer(&self, context: DeclId, expr: ExprId, budget: &mut u32) -> Option<i64> {
        *budget = budget.checked_sub(1)?;

        let piece = self.piece_of(context);
        let expr = &self.piece(piece)[expr];
        match expr.kind {
            ExprKind::Literal(SimpleType::Integer) => expr.span.of(self.text(piece)).parse().ok(),
            ExprKind::Parenthesized(inner) | ExprKind::Unary(Operator::Plus, inner) => {
                self.evaluate_integer(context, inner, budget)
            }
            ExprKind::Unary(Operator::Minus, inner) => {
                self.evaluate_integer(context, inner, budget)?.checked_neg()
            }
            ExprKind::Binary(operator, left, right) => {
                let left = self.evaluate_integer(context, left, budget)?;
                let right = self.evaluate_integer(context, right, budget)?;
                match operator {
                    Operator::Plus => left.checked_add(right),
                    Operator::Minus => left.checked_sub(right),
                    Operator::Times => left.checked_mul(right),
                    _ => None,
                }
            }
            ExprKind::Name(name) => {
                let (constant, value) = self.constant(context, name.sym)?;
                self.evaluate_integer(constant, value, budget)
            }
            _ => None,
        }
    }

    /// Returns the constant that `name` means in `context`, with its value, unless something there may hide it.
    pub fn constant(&self, context: DeclId, name: Sym) -> Option<(DeclId, ExprId)> {
        let constant = self.lookup(context, name)?;
        let DeclKind::Constant { value, .. } = self.decl(constant).kind else { return None };

        let variables = &self.piece(self.piece_of(context)).variables;
        if variables.iter().any(|variable| variable.name.sym == name) {
            return None;
        }
        if self.is_entity(context) && !self.find_attribute(context, name).is_empty() {
            return None;
        }
        Some((constant, value))
    }
}
