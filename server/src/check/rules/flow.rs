//! The paths through an algorithm: an end without RETURN, and statements that are never reached.
//!
//! Each statement is asked whether control can pass on to the next one:
//!
//! ```express
//! IF a THEN RETURN (1); END_IF;                   -- Yes, where `a` is false.
//! IF b THEN RETURN (2); ELSE RETURN (3); END_IF;  -- No.
//! x := 4;                                         -- So this is never reached.
//! ```

use super::coverage::returns_for_every_type;
use super::expressions::{enclosing_declaration, normalized_text};
use crate::check::{Code, Context};
use crate::model::{DeclId, Ty};
use crate::syntax::Span;
use crate::syntax::ast::*;

pub(super) fn check(cx: &mut Context, id: DeclId, algorithm: &Algorithm) {
    let reaches_end = check_sequence(cx, &algorithm.body) == Continues::Yes;
    if reaches_end && algorithm.result.is_some() && !returns_for_every_type(cx, &algorithm.body) {
        let name = cx.model.decl(id).name.span;
        let message = format!("`{}` can reach its end without a RETURN", cx.text(name));
        cx.report(Code::MissingReturn, name, message);
    }
}

/// Whether what follows a statement can be reached. A sequence has the least answer of its statements, and a
/// choice has the greatest of its branches.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Continues {
    No,
    /// Neither a missing RETURN nor an unreachable statement is reported.
    Perhaps,
    Yes,
}

/// Reports the first statement that cannot be reached, and returns whether control passes the last one.
fn check_sequence(cx: &mut Context, statements: &[Statement]) -> Continues {
    let mut continues = Continues::Yes;
    for (index, statement) in statements.iter().enumerate() {
        continues = continues.min(check_statement(cx, statement));
        if continues == Continues::No {
            report_unreachable(cx, &statements[index + 1..]);
            break;
        }
    }
    continues
}

fn report_unreachable(cx: &mut Context, statements: &[Statement]) {
    for statement in statements {
        // A spare RETURN or ESCAPE is often there for compilers that cannot tell.
        if !matches!(statement.kind, StatementKind::Return(_) | StatementKind::Escape | StatementKind::Null) {
            let message = "this is never reached: every way before it has left".to_owned();
            cx.report(Code::UnreachableStatement, statement.span, message);
            return;
        }
    }
}

fn check_statement(cx: &mut Context, statement: &Statement) -> Continues {
    match &statement.kind {
        StatementKind::Return(_) | StatementKind::Escape | StatementKind::Skip => Continues::No,
        StatementKind::Alias { body, .. } | StatementKind::Compound(body) => check_sequence(cx, body),
        StatementKind::If { consequence, alternative, .. } => {
            check_sequence(cx, consequence).max(check_sequence(cx, alternative))
        }
        StatementKind::Case { selector, actions } => check_case(cx, *selector, actions),
        StatementKind::Repeat { range, conditions, body, .. } => {
            check_sequence(cx, body);
            let can_end =
                has_escape(body) || !range.is_empty() || conditions.iter().any(|&it| can_end_loop(cx, it));
            if can_end { Continues::Yes } else { Continues::No }
        }
        _ => Continues::Yes,
    }
}

fn check_case(cx: &mut Context, selector: ExprId, actions: &[(Vec<ExprId>, Statement)]) -> Continues {
    let mut continues = Continues::No;
    for (_, action) in actions {
        continues = continues.max(check_statement(cx, action));
    }

    let has_otherwise = actions.iter().any(|(labels, _)| labels.is_empty());
    if has_otherwise || continues == Continues::Yes {
        return continues;
    }

    let label_count: usize = actions.iter().map(|(labels, _)| labels.len()).sum();
    let labels_every_value = count_values(cx, selector).is_some_and(|values| values <= label_count);
    if labels_every_value || may_be_narrowed(cx, selector) {
        // Even then `?`, or an item of a later extension, matches no label.
        Continues::Perhaps
    } else {
        Continues::Yes
    }
}

/// Whether the body of a loop has an ESCAPE that leaves this loop.
fn has_escape(body: &[Statement]) -> bool {
    let mut found = false;
    Statement::visit_all(body, &mut |statement, in_inner_loop| {
        found |= !in_inner_loop && matches!(statement.kind, StatementKind::Escape);
    });
    found
}

/// Whether a condition can end its loop. Of the literals, only `UNTIL TRUE` and a WHILE that is not TRUE can.
fn can_end_loop(cx: &Context, condition: ExprId) -> bool {
    if !matches!(cx.bare_kind(condition), ExprKind::Literal(_)) {
        return true;
    }
    let follows_until = cx.text_before(cx.piece[condition].span).ends_with(['l', 'L']);
    let is_true = cx.bare_text(condition).eq_ignore_ascii_case("TRUE");
    follows_until == is_true
}

/// Returns how many values the type of a selector has, if they can be counted.
fn count_values(cx: &Context, selector: ExprId) -> Option<usize> {
    let model = cx.model;
    let mut count = 0;
    for reading in model.readings(cx.schema, cx.type_of(selector)).iter() {
        count += match *reading {
            Ty::BOOLEAN => 2,
            Ty::LOGICAL => 3,
            Ty::Named(decl) if model.decl(decl).enumeration().is_some() => {
                model.enumeration_items(cx.schema, decl).len()
            }
            Ty::Unknown => 0,
            _ => return None,
        };
    }
    Some(count)
}

/// Whether a selector may have fewer values than its type: by a domain rule, MOD, or an earlier test or assignment.
fn may_be_narrowed(cx: &Context, selector: ExprId) -> bool {
    let model = cx.model;
    let piece = cx.piece;
    let selector = piece.without_parentheses(selector);

    let mut defined_types = cx.type_of(selector).named().into_iter().flat_map(|it| model.with_underlying(it));
    if defined_types.any(|it| !model.decl(it).rules.is_empty()) {
        return true;
    }

    let Some(algorithm) = enclosing_declaration(cx, selector) else { return false };
    if matches!(piece[selector].kind, ExprKind::Binary(Operator::Mod, ..)) {
        return true;
    }

    let before = Span { start: model.decl(algorithm).span.start, end: piece[selector].span.start };
    let text = normalized_text(cx, selector);
    cx.expressions().any(|other| {
        piece[other].span.overlaps(before)
            && cx.resolution.meaning(other) == cx.resolution.meaning(selector)
            && normalized_text(cx, other) == text
    })
}
