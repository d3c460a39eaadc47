//! Finds the strings that must be names, because they meet the result of TYPEOF or ROLESOF.
//!
//! In `SIZEOF(['S.A', 'S.B'] * TYPEOF(x))`, both strings must name a type. The same holds for `'S.A' IN types`, if
//! the variable was last assigned by `types := TYPEOF(x)`.

use super::Resolver;
use super::strings::NameKind;
use crate::syntax::ast::{BuiltIn, ExprId, ExprKind, Operator, VariableId};

/// A set of names is sought below at most this many operators.
const MAX_OPERATOR_DEPTH: usize = 3;

impl Resolver<'_> {
    /// Remembers whether a variable now holds a set of names.
    pub(super) fn track_assignment(&mut self, variable: VariableId, value: ExprId) {
        let kind = self.name_set_kind(value, 0);

        self.name_set_variables.retain(|&(other, _)| other != variable);
        if let Some(kind) = kind {
            self.name_set_variables.push((variable, kind));
        }
    }

    /// Resolves the strings on one side of an operator whose other side is a set of names.
    pub(super) fn resolve_strings_beside_name_set(
        &mut self,
        operator: Operator,
        left: ExprId,
        right: ExprId,
    ) {
        if !operator.is_comparison() && !matches!(operator, Operator::Times | Operator::Minus) {
            return;
        }

        if let Some(kind) = self.name_set_kind(right, 0) {
            self.resolve_each_string(left, kind);
        }
        if let Some(kind) = self.name_set_kind(left, 0) {
            self.resolve_each_string(right, kind);
        }
    }

    /// Returns which kind of names an expression is a set of, if it is such a set.
    fn name_set_kind(&self, expr: ExprId, depth: usize) -> Option<NameKind> {
        match self.piece[expr].kind {
            ExprKind::BuiltIn(BuiltIn::TypeOf, _) => Some(NameKind::Type),
            ExprKind::BuiltIn(BuiltIn::RolesOf, _) => Some(NameKind::Role),
            ExprKind::Parenthesized(inner) => self.name_set_kind(inner, depth),
            ExprKind::Binary(Operator::Times | Operator::Minus | Operator::Plus, left, right)
                if depth < MAX_OPERATOR_DEPTH =>
            {
                self.name_set_kind(left, depth + 1).or_else(|| self.name_set_kind(right, depth + 1))
            }
            ExprKind::Name(name) => {
                let variable = self.find_variable(&self.variables, name.sym)?;
                let &(_, kind) = self.name_set_variables.iter().find(|&&(other, _)| other == variable)?;
                Some(kind)
            }
            _ => None,
        }
    }

    /// Resolves a string, or each string in an aggregate initializer.
    fn resolve_each_string(&mut self, expr: ExprId, kind: NameKind) {
        match &self.piece[expr].kind {
            ExprKind::Aggregate(elements) => {
                for &(element, _) in elements {
                    self.resolve_each_string(element, kind);
                }
            }
            ExprKind::Parenthesized(inner) => self.resolve_each_string(*inner, kind),
            _ => {
                self.resolve_required_name_string(expr, kind);
            }
        }
    }
}
