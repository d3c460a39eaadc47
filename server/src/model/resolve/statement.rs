//! The names in statements, and the scopes of ALIAS and REPEAT.

use super::{Resolver, Wanted};
use crate::model::{Target, Ty};
use crate::syntax::ast::{ExprKind, Statement, StatementKind};

impl Resolver<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements.iter().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        let outer = self.variables.len();
        match &statement.kind {
            StatementKind::Alias { variable, target, body } => {
                let ty = self.expression(*target);
                self.introduce(*variable, ty);
                self.statements(body);
            }
            StatementKind::Assignment { target, value } => {
                let ty = self.expression(*target);
                self.expecting(*value, &ty);
                if let Some(Target::Variable(_, variable)) = self.out.meaning(*target) {
                    self.note_assignment(variable, *value);
                }
            }
            StatementKind::Call(call) => match &self.piece[*call].kind {
                ExprKind::Call(name, arguments) => _ = self.call(*call, *name, arguments, Wanted::Procedure),
                _ => _ = self.expression(*call),
            },
            StatementKind::Case { selector, actions } => {
                let ty = self.expression(*selector);
                for (labels, action) in actions {
                    labels.iter().for_each(|&label| _ = self.expecting(label, &ty));
                    self.statement(action);
                }
            }
            StatementKind::Compound(body) => self.statements(body),
            StatementKind::If { condition, consequence, alternative } => {
                self.expression(*condition);
                self.statements(consequence);
                self.statements(alternative);
            }
            StatementKind::Repeat { variable, range, conditions, body, .. } => {
                let bounds: Vec<Ty> = range.iter().map(|&bound| self.expression(bound)).collect();
                if let Some(variable) = *variable {
                    let ty = if bounds.contains(&Ty::REAL) { Ty::NUMBER } else { Ty::INTEGER };
                    self.introduce(variable, ty);
                }
                conditions.iter().for_each(|&condition| _ = self.expression(condition));
                self.statements(body);
            }
            StatementKind::Return(Some(value)) => {
                let result = self.model.decl(self.context).algorithm().and_then(|it| it.result);
                self.expecting(
                    *value,
                    &result.map_or(Ty::Unknown, |it| self.model.written_type(self.context, it)),
                );
            }
            StatementKind::Return(None)
            | StatementKind::Escape
            | StatementKind::Skip
            | StatementKind::Null => {}
        }
        self.variables.truncate(outer);
    }
}
