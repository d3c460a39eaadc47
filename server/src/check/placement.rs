//! SELF, RETURN, ESCAPE, SKIP and populations, each of which may stand only in certain places (9.6, 13, 14.5).

use super::{Code, Context, Fix};
use crate::model::{DeclId, Target};
use crate::syntax::Span;
use crate::syntax::ast::{DeclKind, ExprKind, Statement, StatementKind};

pub fn check(cx: &mut Context) {
    for id in cx.expressions() {
        let expr = &cx.piece[id];
        match (&expr.kind, cx.resolution.meaning(id)) {
            (ExprKind::SelfValue, _) => check_self(cx, expr.span),
            (ExprKind::Name(name), Some(Target::Decl(entity))) if cx.model.is_entity(entity) => {
                check_population(cx, name.span, entity);
            }
            _ => {}
        }
    }

    for id in cx.model.decls_in(cx.id) {
        check_statements(cx, id);
    }
}

fn check_self(cx: &mut Context, span: Span) {
    let Some(innermost) = cx.piece.decls.iter().rfind(|decl| decl.span.overlaps(span)) else { return };
    if !innermost.is_named_type() {
        let message = format!(
            "`SELF` has no meaning in the {} `{}`; only an entity or a type has one",
            innermost.noun(),
            cx.text(innermost.name.span)
        );
        cx.report(Code::Misplaced, span, message);
    }
}

/// Reports an entity that a global rule uses as a population, but does not list after FOR.
fn check_population(cx: &mut Context, span: Span, entity: DeclId) {
    let model = cx.model;
    let Some(id) = model.decls_in(cx.id).next() else { return };
    let DeclKind::Rule(rule) = &model.decl(id).kind else { return };

    // An unknown name in the list has its finding, and may be this one misspelt.
    if cx.piece.is_incomplete
        || rule.populations.iter().any(|it| model.lookup(id, it.sym).is_none_or(|it| it == entity))
    {
        return;
    }

    let name = cx.text(span);
    let message = format!(
        "`{name}` is not in the FOR list of `{}`, so it stands for no population here",
        model.decl_name(id)
    );
    let end_of_list = rule.populations.last().map_or(span.end, |last| last.span.end);
    let fix =
        Fix::replace(format!("Add `{name}` to the FOR list"), Span::empty(end_of_list), format!(", {name}"));
    cx.report(Code::UndeclaredPopulation, span, message).fix(fix);
}

fn check_statements(cx: &mut Context, id: DeclId) {
    let decl = cx.model.decl(id);
    let name = cx.model.decl_name(id);
    let Some(algorithm) = decl.algorithm() else { return };

    Statement::visit_all(&algorithm.body, &mut |statement, in_loop| {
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
