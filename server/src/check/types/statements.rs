//! The values that statements test, assign and return (13).

use super::{Need, places};
use crate::check::Context;
use crate::model::DeclId;
use crate::syntax::ast::{Algorithm, Statement, StatementKind};

pub fn check(cx: &mut Context, id: DeclId) {
    let piece = cx.piece;
    let Some(algorithm) = cx.model.decl(id).algorithm() else { return };

    // In `a, b : t := v` the locals share one value, which is checked once.
    for group in algorithm.locals.chunk_by(|&a, &b| piece[a].ty == piece[b].ty) {
        let first = group[0];
        if let Some(value) = piece[first].value {
            let name = cx.text(piece[first].name.span);
            cx.require_type(value, cx.resolution.variable_type(first), &|| format!("`{name}`"));
        }
    }

    Statement::visit_all(&algorithm.body, &mut |statement, _| check_statement(cx, id, algorithm, statement));
}

fn check_statement(cx: &mut Context, id: DeclId, algorithm: &Algorithm, statement: &Statement) {
    let model = cx.model;
    match &statement.kind {
        StatementKind::Assignment { target, value } => {
            let is_assignable = places::require_assignable(cx, *target, "an assignment");
            if is_assignable {
                let name = cx.text(cx.piece[*target].span);
                cx.require_type(*value, cx.type_of(*target), &|| format!("`{name}`"));
            }
        }
        StatementKind::If { condition, .. } => {
            cx.require(*condition, Need::Logical, "`IF`");
        }
        StatementKind::Repeat { range, conditions, .. } => {
            for &bound in range {
                cx.require(bound, Need::Number, "`REPEAT`");
            }
            for &condition in conditions {
                cx.require(condition, Need::Logical, "a loop's condition");
            }
        }
        StatementKind::Case { selector, actions } => {
            for &label in actions.iter().flat_map(|(labels, _)| labels) {
                cx.require_type(label, cx.type_of(*selector), &|| "this `CASE`".to_owned());
            }
        }
        StatementKind::Return(Some(value)) => {
            if let Some(result) = algorithm.result {
                let ty = model.written_type(id, result);
                cx.require_type(*value, &ty, &|| format!("the result of `{}`", model.decl_name(id)));
            }
        }
        _ => {}
    }
}
