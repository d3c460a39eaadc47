//! SELF, RETURN, ESCAPE, SKIP and populations, each of which has its one place (9.6, 13, 14.5).

use super::{Code, Context, Fix};
use crate::model::{DeclId, Target};
use crate::syntax::Span;
use crate::syntax::ast::{DeclKind, ExprId, ExprKind, Statement, StatementKind};

pub fn check(cx: &mut Context) {
    let (model, piece) = (cx.model, cx.piece);
    for (expr, id) in piece.exprs.iter().zip((0..).map(ExprId)) {
        match (&expr.kind, cx.resolution.meaning(id)) {
            (ExprKind::SelfValue, _) => {
                let around = piece.decls.iter().rfind(|decl| decl.span.overlaps(expr.span));
                if let Some(decl) = around.filter(|decl| !decl.is_named_type()) {
                    let message = format!(
                        "`SELF` has no meaning in the {} `{}`; only an entity or a type has one",
                        decl.noun(),
                        cx.text(decl.name.span)
                    );
                    cx.report(Code::Misplaced, expr.span, message);
                }
            }
            (ExprKind::Name(name), Some(Target::Decl(entity))) if model.is_entity(entity) => {
                population(cx, name.span, entity)
            }
            _ => {}
        }
    }
    model.decls_in(cx.id).for_each(|decl| statements(cx, decl));
}

fn population(cx: &mut Context, span: Span, entity: DeclId) {
    let model = cx.model;
    let Some(id) = model.decls_in(cx.id).next() else { return };
    let DeclKind::Rule(rule) = &model.decl(id).kind else { return };
    // A name in the list that is unknown has its finding, and may be this one misspelt.
    if !cx.piece.lossy
        && rule.populations.iter().all(|it| model.lookup(id, it.sym).is_some_and(|it| it != entity))
    {
        let name = cx.text(span);
        let message = format!(
            "`{name}` is not in the FOR list of `{}`, so it stands for no population here",
            model.decl_name(id)
        );
        let end = rule.populations.last().map_or(span.end, |last| last.span.end);
        let fix = Fix::Replace {
            title: format!("Add `{name}` to the FOR list"),
            span: Span::empty(end),
            text: format!(", {name}"),
        };
        cx.report(Code::UndeclaredPopulation, span, message).fix(fix);
    }
}

fn statements(cx: &mut Context, id: DeclId) {
    let (decl, name) = (cx.model.decl(id), cx.model.decl_name(id));
    let Some(algorithm) = decl.algorithm() else { return };
    Statement::each(&algorithm.body, &mut |statement, in_loop| {
        let message = match (&statement.kind, &decl.kind) {
            (StatementKind::Escape, _) if !in_loop => "`ESCAPE` stands outside a REPEAT".to_owned(),
            (StatementKind::Skip, _) if !in_loop => "`SKIP` stands outside a REPEAT".to_owned(),
            (StatementKind::Return(None), DeclKind::Function(_)) => {
                format!("`RETURN` in the function `{name}` needs a value")
            }
            (StatementKind::Return(Some(_)), DeclKind::Procedure(_)) => {
                format!("`RETURN` in the procedure `{name}` takes no value")
            }
            (StatementKind::Return(_), DeclKind::Rule(_)) => {
                format!("`RETURN` cannot stand in the rule `{name}`")
            }
            _ => return,
        };
        cx.report(Code::Misplaced, statement.span, message);
    });
}
