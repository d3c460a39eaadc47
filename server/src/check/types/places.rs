//! What can be assigned to: a parameter, a local or an alias, or a part of one (13.3).

use crate::check::context::with_article;
use crate::check::{Code, Context};
use crate::model::Target;
use crate::syntax::Span;
use crate::syntax::ast::{AttributeKind, ExprId, ExprKind, VariableKind};

/// Reports a place that cannot be changed, and returns whether it can. `writer` says what would change it.
pub fn require_assignable(cx: &mut Context, place: ExprId, writer: &str) -> bool {
    let piece = cx.piece;

    // The root of `a.b[1]` is `a`.
    let mut root = place;
    while let ExprKind::Attribute(base, _) | ExprKind::Group(base, _) | ExprKind::Index { base, .. } =
        piece[root].kind
    {
        root = base;
    }
    if cx.is_faulty(root) {
        return false;
    }

    let (span, what) = match (&piece[root].kind, cx.resolution.meaning(root)) {
        (_, Some(Target::Variable(_, id)))
            if !matches!(piece[id].kind, VariableKind::Repeat | VariableKind::Query) =>
        {
            let Some((span, what)) = computed_attribute(cx, place) else { return true };
            (span, what.to_owned())
        }
        (ExprKind::Name(name), Some(target)) => (name.span, with_article(cx.model.noun(target))),
        (ExprKind::Name(_), None) => return false,
        _ => (piece[root].span, "a value".to_owned()),
    };
    let message = format!("{writer} needs a variable, but `{}` is {what}", cx.text(span));
    cx.report(Code::NotAssignable, span, message);
    false
}

/// If a place is a derived or an inverse attribute, or an element of one, returns the attribute's name and its kind
/// in words. A name that may also mean an explicit attribute does not count.
fn computed_attribute(cx: &Context, mut place: ExprId) -> Option<(Span, &'static str)> {
    while let ExprKind::Index { base, .. } = cx.piece[place].kind {
        place = base;
    }
    let ExprKind::Attribute(_, name) = cx.piece[place].kind else { return None };

    let mut kind = None;
    for meaning in cx.meanings_at(name.span) {
        let Target::Attribute(id) = meaning else { return None };
        kind = match cx.model.attribute(id).kind {
            AttributeKind::Explicit => return None,
            AttributeKind::Derived(_) => Some("a derived attribute"),
            AttributeKind::Inverse(_) => Some("an inverse attribute"),
        };
    }
    Some((name.span, kind?))
}

/// Whether an expression is the whole left side of `:=`.
pub fn is_assigned(cx: &Context, expr: ExprId) -> bool {
    let after = cx.model.text(cx.id)[cx.piece[expr].span.end as usize..].trim_start();
    after.starts_with(":=") && !after.starts_with(":=:")
}
