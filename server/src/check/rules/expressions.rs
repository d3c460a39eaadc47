//! Questions about an expression that several checks ask.

use crate::check::Context;
use crate::check::written::WrittenType;
use crate::model::{DeclId, Target};
use crate::syntax::ast::*;

/// Returns the `x` of `TYPEOF(x)`.
pub fn typeof_argument(cx: &Context, expr: ExprId) -> Option<ExprId> {
    match cx.bare_kind(expr) {
        ExprKind::BuiltIn(BuiltIn::TypeOf, arguments) => arguments.first().copied(),
        _ => None,
    }
}

/// Returns the innermost declaration around an expression.
pub fn enclosing_declaration(cx: &Context, expr: ExprId) -> Option<DeclId> {
    let span = cx.piece[expr].span;
    cx.model.decls_in(cx.id).filter(|&it| cx.model.decl(it).span.overlaps(span)).last()
}

/// Returns the expression that has this one as an operand or an argument, passing over parentheses.
pub fn parent_of(cx: &Context, expr: ExprId) -> Option<ExprId> {
    let piece = cx.piece;
    // An expression is stored after all that is inside it.
    let mut later = (expr.0 + 1..piece.exprs.len() as u32).map(ExprId);
    later.find(|&outer| {
        piece[outer].span.overlaps(piece[expr].span)
            && !matches!(piece[outer].kind, ExprKind::Parenthesized(_))
    })
}

/// Returns the statements that run if this expression holds, where it is the whole condition of an IF without ELSE.
pub fn guarded_statements<'a>(cx: &Context<'a>, condition: ExprId) -> Option<&'a [Statement]> {
    let algorithm = cx.model.decl(enclosing_declaration(cx, condition)?).algorithm()?;
    let mut found = None;
    Statement::visit_all(&algorithm.body, &mut |statement, _| {
        if let StatementKind::If { condition: own, consequence, alternative } = &statement.kind
            && cx.piece.without_parentheses(*own) == condition
            && alternative.is_empty()
        {
            found = Some(consequence.as_slice());
        }
    });
    found
}

/// Returns the declared type of a variable, an attribute or a constant, or of an element of one.
/// Returns `None` if the expression may have several types.
pub fn declared_type(cx: &Context, expr: ExprId) -> Option<WrittenType> {
    let model = cx.model;
    let expr = cx.piece.without_parentheses(expr);

    let written = match (&cx.piece[expr].kind, cx.resolution.meaning(expr)) {
        (ExprKind::Index { base, end: None, .. }, _) => {
            let (owner, aggregation) = declared_type(cx, *base)?.aggregation(model)?;
            WrittenType::new(owner, aggregation.element)
        }
        (ExprKind::Name(_), Some(Target::Variable(_, id))) => {
            WrittenType::new(enclosing_declaration(cx, expr)?, cx.piece[id].ty?)
        }
        (ExprKind::Name(name) | ExprKind::Attribute(_, name), Some(Target::Attribute(id))) => {
            if cx.meanings_at(name.span).nth(1).is_some() {
                return None;
            }
            WrittenType::new(id.entity, model.attribute(id).ty)
        }
        (ExprKind::Name(_), Some(Target::Decl(id))) => {
            let DeclKind::Constant { ty, .. } = model.decl(id).kind else { return None };
            WrittenType::new(id, ty)
        }
        _ => return None,
    };

    let agrees_with_resolver = written.ty(model) == *cx.resolution.type_of(expr);
    agrees_with_resolver.then_some(written)
}

/// Returns the value of a number literal, which may have signs and parentheses.
pub fn literal_number(cx: &Context, expr: ExprId) -> Option<f64> {
    match cx.piece[expr].kind {
        ExprKind::Literal(SimpleType::Integer | SimpleType::Real) => {
            cx.text(cx.piece[expr].span).parse().ok()
        }
        ExprKind::Parenthesized(inner) | ExprKind::Unary(Operator::Plus, inner) => literal_number(cx, inner),
        ExprKind::Unary(Operator::Minus, inner) => Some(-literal_number(cx, inner)?),
        _ => None,
    }
}

/// Returns the text of an expression for a message: in backticks, on one line, and cut short.
pub fn quote(cx: &Context, expr: ExprId) -> String {
    let words: Vec<&str> = cx.bare_text(expr).split_whitespace().take(20).collect();
    let line = words.join(" ");
    match line.char_indices().nth(50) {
        Some((cut, _)) => format!("`{}…`", &line[..cut]),
        None => format!("`{line}`"),
    }
}

/// Returns the text of an expression in lower case and without white space, but with its strings as they are.
/// It is the same for two expressions that are written alike.
pub fn normalized_text(cx: &Context, expr: ExprId) -> String {
    let mut normalized = String::new();
    for (index, part) in cx.bare_text(expr).split('\'').enumerate() {
        let is_in_string = index % 2 == 1;
        if is_in_string {
            normalized.extend(["'", part, "'"]);
        } else {
            normalized.extend(part.chars().filter(|c| !c.is_whitespace()).map(|c| c.to_ascii_lowercase()));
        }
    }
    normalized
}
