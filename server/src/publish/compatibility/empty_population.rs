//! Whether a global rule holds in an exchange file that has no instance of any of its entities.

use crate::model::{DeclId, Extent, Model};
use crate::syntax::ast::{BuiltIn, ExprId, ExprKind, Operator, Piece, SimpleType};

/// Returns `None` if the rule's conditions are not of a form that shows it.
pub fn holds(model: &Model, rule: DeclId) -> Option<bool> {
    let empty = EmptyPopulation { model, rule, piece: model.piece(model.piece_of(rule)) };

    let results: Vec<Option<bool>> =
        model.decl(rule).rules.iter().map(|it| empty.truth(it.condition)).collect();
    if results.contains(&Some(false)) {
        return Some(false);
    }
    results.iter().all(Option::is_some).then_some(true)
}

struct EmptyPopulation<'a> {
    model: &'a Model,
    rule: DeclId,
    piece: &'a Piece,
}

impl EmptyPopulation<'_> {
    fn truth(&self, expr: ExprId) -> Option<bool> {
        let expr = &self.piece[self.piece.without_parentheses(expr)];
        match expr.kind {
            ExprKind::Literal(SimpleType::Boolean | SimpleType::Logical) => expr
                .span
                .of(self.model.text(self.model.piece_of(self.rule)))
                .to_ascii_lowercase()
                .parse()
                .ok(),
            ExprKind::Unary(Operator::Not, operand) => Some(!self.truth(operand)?),
            ExprKind::Binary(operator, left, right) if operator.is_comparison() => {
                let order = self.number(left)?.cmp(&self.number(right)?);
                match operator {
                    Operator::Equal => Some(order.is_eq()),
                    Operator::NotEqual => Some(order.is_ne()),
                    Operator::Less => Some(order.is_lt()),
                    Operator::LessOrEqual => Some(order.is_le()),
                    Operator::Greater => Some(order.is_gt()),
                    Operator::GreaterOrEqual => Some(order.is_ge()),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn number(&self, expr: ExprId) -> Option<i64> {
        if let ExprKind::BuiltIn(BuiltIn::SizeOf, arguments) =
            &self.piece[self.piece.without_parentheses(expr)].kind
        {
            return self.is_empty(*arguments.first()?).then_some(0);
        }
        match self.model.extent(self.rule, expr) {
            Extent::Known(number) => Some(number),
            _ => None,
        }
    }

    fn is_empty(&self, expr: ExprId) -> bool {
        match self.piece[self.piece.without_parentheses(expr)].kind {
            ExprKind::Query { source, .. } => self.is_empty(source),
            ExprKind::Name(name) => {
                let is_hidden = self.piece.variables.iter().any(|variable| variable.name.sym == name.sym);
                let mut entities =
                    self.model.decl(self.rule).algorithm().into_iter().flat_map(|it| &it.populations);
                !is_hidden && entities.any(|entity| entity.sym == name.sym)
            }
            _ => false,
        }
    }
}
