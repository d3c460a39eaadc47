//! The values that go to a place with a declared type: a constant, an attribute, a variable, a parameter or a result.

use super::expressions::declared_type;
use crate::check::Context;
use crate::check::written::WrittenType;
use crate::model::{DeclId, Target};
use crate::syntax::ast::{AttributeKind, DeclKind, ExprId, ExprKind, Statement, StatementKind};

#[derive(Clone, Copy)]
pub(super) struct Transfer {
    /// The value, without its parentheses.
    pub value: ExprId,
    pub to: WrittenType,
}

impl Transfer {
    pub fn new(cx: &Context, value: ExprId, to: WrittenType) -> Transfer {
        Transfer { value: cx.piece.without_parentheses(value), to }
    }
}

/// Returns all transfers in the piece.
pub(super) fn collect(cx: &Context) -> Vec<Transfer> {
    let mut transfers = Vec::new();
    for id in cx.model.decls_in(cx.id) {
        collect_in_declaration(cx, id, &mut transfers);
    }
    for id in cx.expressions() {
        collect_arguments(cx, id, &mut transfers);
    }

    // In `a, b : t := v` the locals share one value.
    transfers.dedup_by_key(|it| it.value);
    transfers
}

fn collect_in_declaration(cx: &Context, id: DeclId, transfers: &mut Vec<Transfer>) {
    let decl = cx.model.decl(id);
    if let DeclKind::Constant { ty, value } = decl.kind {
        transfers.push(Transfer::new(cx, value, WrittenType::new(id, ty)));
    }
    for attribute in decl.attributes() {
        if let AttributeKind::Derived(value) = attribute.kind {
            transfers.push(Transfer::new(cx, value, WrittenType::new(id, attribute.ty)));
        }
    }

    let Some(algorithm) = decl.algorithm() else { return };
    for &local in &algorithm.locals {
        if let (Some(value), Some(ty)) = (cx.piece[local].value, cx.piece[local].ty) {
            transfers.push(Transfer::new(cx, value, WrittenType::new(id, ty)));
        }
    }

    Statement::visit_all(&algorithm.body, &mut |statement, _| {
        let (value, to) = match statement.kind {
            StatementKind::Assignment { target, value } => (value, declared_type(cx, target)),
            StatementKind::Return(Some(value)) => {
                (value, algorithm.result.map(|ty| WrittenType::new(id, ty)))
            }
            _ => return,
        };
        if let Some(to) = to {
            transfers.push(Transfer::new(cx, value, to));
        }
    });
}

fn collect_arguments(cx: &Context, call: ExprId, transfers: &mut Vec<Transfer>) {
    let ExprKind::Call(_, arguments) = &cx.piece[call].kind else { return };
    let Some(Target::Decl(callee)) = cx.resolution.meaning(call) else { return };
    let parameters = cx.model.parameters(callee);
    if parameters.len() != arguments.len() {
        return;
    }

    for (&argument, (_, ty)) in arguments.iter().zip(parameters) {
        transfers.push(Transfer::new(cx, argument, WrittenType::new(callee, ty)));
    }
}
