//! The names in statements, and the scopes of ALIAS and REPEAT.

use super::{Resolver, Wanted};
use crate::model::{Target, Ty};
use crate::syntax::ast::{ExprId, ExprKind, Statement, StatementKind, VariableId};

impl Resolver<'_> {
    pub(super) fn resolve_statements(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.resolve_statement(statement);
        }
    }

    fn resolve_statement(&mut self, statement: &Statement) {
        let variable_count = self.variables.len();

        match &statement.kind {
            StatementKind::Alias { variable, target, body } => {
                let ty = self.resolve_expr(*target);
                self.declare_variable(*variable, ty);
                self.resolve_statements(body);
            }
            StatementKind::Assignment { target, value } => self.resolve_assignment(*target, *value),
            StatementKind::Call(call) => self.resolve_procedure_call(*call),
            StatementKind::Case { selector, actions } => {
                let ty = self.resolve_expr(*selector);
                for (labels, action) in actions {
                    for &label in labels {
                        self.resolve_expecting(label, &ty);
                    }
                    self.resolve_statement(action);
                }
            }
            StatementKind::Compound(body) => self.resolve_statements(body),
            StatementKind::If { condition, consequence, alternative } => {
                self.resolve_expr(*condition);
                self.resolve_statements(consequence);
                self.resolve_statements(alternative);
            }
            StatementKind::Repeat { variable, range, conditions, body, .. } => {
                self.resolve_increment_control(*variable, range);
                for &condition in conditions {
                    self.resolve_expr(condition);
                }
                self.resolve_statements(body);
            }
            StatementKind::Return(Some(value)) => self.resolve_returned(*value),
            StatementKind::Return(None)
            | StatementKind::Escape
            | StatementKind::Skip
            | StatementKind::Null => {}
        }

        // The variable of an ALIAS or a REPEAT goes out of scope.
        self.variables.truncate(variable_count);
    }

    fn resolve_assignment(&mut self, target: ExprId, value: ExprId) {
        let ty = self.resolve_expr(target);
        self.resolve_expecting(value, &ty);

        if let Some(Target::Variable(_, variable)) = self.resolution.meaning(target) {
            self.track_assignment(variable, value);
        }
    }

    fn resolve_procedure_call(&mut self, call: ExprId) {
        if let ExprKind::Call(name, arguments) = &self.piece[call].kind {
            self.resolve_call(call, *name, arguments, Wanted::Procedure);
        } else {
            self.resolve_expr(call);
        }
    }

    /// Resolves the `i := 1 TO n BY 2` of a REPEAT, and brings the variable into scope.
    fn resolve_increment_control(&mut self, variable: Option<VariableId>, range: &[ExprId]) {
        let mut ty = Ty::INTEGER;
        for &expr in range {
            if self.resolve_expr(expr) == Ty::REAL {
                ty = Ty::NUMBER;
            }
        }

        if let Some(variable) = variable {
            self.declare_variable(variable, ty);
        }
    }

    fn resolve_returned(&mut self, value: ExprId) {
        let result = self.model.decl(self.context).algorithm().and_then(|it| it.result);
        let expected = result.map_or(Ty::Unknown, |it| self.model.written_type(self.context, it));
        self.resolve_expecting(value, &expected);
    }
}
