//! The values that statements test, assign and return (13).

use super::Need;
use crate::check::context::with_article;
use crate::check::{Code, Context};
use crate::model::{DeclId, Target};
use crate::syntax::ast::{AttributeKind, ExprId, ExprKind, Statement, StatementKind, VariableKind};

pub fn check(cx: &mut Context, id: DeclId) {
    let (model, piece) = (cx.model, cx.piece);
    let Some(algorithm) = model.decl(id).algorithm() else { return };
    for group in algorithm.locals.chunk_by(|&a, &b| piece[a].ty == piece[b].ty) {
        if let Some(value) = piece[group[0]].value {
            let name = cx.text(piece[group[0]].name.span);
            cx.require_type(value, cx.resolution.variable_type(group[0]), &|| format!("`{name}`"));
        }
    }
    Statement::each(&algorithm.body, &mut |statement, _| match &statement.kind {
        StatementKind::Assignment { target, value } if assignable(cx, *target, "an assignment") => {
            let name = cx.text(piece[*target].span);
            cx.require_type(*value, cx.type_of(*target), &|| format!("`{name}`"));
        }
        StatementKind::If { condition, .. } => _ = cx.require(*condition, Need::Logical, "`IF`"),
        StatementKind::Repeat { range, conditions, .. } => {
            range.iter().for_each(|&bound| _ = cx.require(bound, Need::Number, "`REPEAT`"));
            conditions
                .iter()
                .for_each(|&condition| _ = cx.require(condition, Need::Logical, "a loop's condition"));
        }
        StatementKind::Case { selector, actions } => {
            for &label in actions.iter().flat_map(|(labels, _)| labels) {
                cx.require_type(label, cx.type_of(*selector), &|| "this `CASE`".to_owned());
            }
        }
        StatementKind::Return(Some(value)) => {
            if let Some(result) = algorithm.result {
                cx.require_type(*value, &model.written_type(id, result), &|| {
                    format!("the result of `{}`", model.decl_name(id))
                });
            }
        }
        _ => {}
    });
}

/// Reports what `user` cannot change: anything but a parameter, a local or an alias, or a part of one.
pub fn assignable(cx: &mut Context, place: ExprId, user: &str) -> bool {
    let (model, piece) = (cx.model, cx.piece);
    let mut root = place;
    while let ExprKind::Attribute(base, _) | ExprKind::Group(base, _) | ExprKind::Index { base, .. } =
        piece[root].kind
    {
        root = base;
    }
    let computed = |id| match model.attribute(id).kind {
        AttributeKind::Explicit => None,
        AttributeKind::Derived(_) => Some("a derived attribute".to_owned()),
        AttributeKind::Inverse(_) => Some("an inverse attribute".to_owned()),
    };
    let (culprit, what) = match (&piece[root].kind, cx.resolution.meaning(root)) {
        _ if cx.is_faulty(root) => return false,
        (_, Some(Target::Variable(_, id)))
            if !matches!(piece[id].kind, VariableKind::Repeat | VariableKind::Query) =>
        {
            let element_of = |&it: &ExprId| {
                if let ExprKind::Index { base, .. } = piece[it].kind { Some(base) } else { None }
            };
            let whole = std::iter::successors(Some(place), element_of).last().unwrap_or(place);
            let ExprKind::Attribute(_, name) = piece[whole].kind else { return true };
            let meanings = cx.resolution.references.iter().filter(|it| it.span == name.span);
            let whats =
                meanings.map(|it| if let Target::Attribute(id) = it.target { computed(id) } else { None });
            let Some(what) = whats.collect::<Option<Vec<String>>>().and_then(|mut all| all.pop()) else {
                return true;
            };
            (name.span, what)
        }
        (ExprKind::Name(name), Some(target)) => (name.span, with_article(model.noun(target))),
        (ExprKind::Name(_), None) => return false,
        _ => (piece[root].span, "a value".to_owned()),
    };
    let message = format!("{user} needs a variable, but `{}` is {what}", cx.text(culprit));
    cx.report(Code::NotAssignable, culprit, message);
    false
}

impl Context<'_> {
    /// Whether an expression is the whole left side of `:=`.
    pub(super) fn is_assigned(&self, expr: ExprId) -> bool {
        let after = &self.model.text(self.id)[self.piece[expr].span.end as usize..].trim_start();
        after.starts_with(":=") && !after.starts_with(":=:")
    }
}
