//! Code that is legal, but cannot do what its author meant. Nothing is said of an expression that has an error.

mod circular;
mod conditions;
mod coverage;
mod doubtful;
mod existence;
mod expressions;
mod flow;
mod instances;
mod possible;
mod ranges;
mod transfers;
mod unset;

pub use expressions::typeof_argument;

use super::Context;
use crate::syntax::ast::{ExprId, ExprKind, Operator};

pub fn check(cx: &mut Context) {
    if !cx.piece.errors.is_empty() {
        return;
    }
    check_expressions(cx);

    let mut transfers = transfers::collect(cx);
    transfers.retain(|it| !cx.is_faulty(it.value));
    for transfer in transfers {
        instances::check_transfer(cx, transfer);
        possible::check_transfer(cx, transfer);
        ranges::check_transfer(cx, transfer);
        doubtful::check_transfer(cx, transfer);
    }

    doubtful::check_written_types(cx);
    for id in cx.model.decls_in(cx.id) {
        conditions::check_declaration(cx, id);
        if let Some(algorithm) = cx.model.decl(id).algorithm() {
            flow::check(cx, id, algorithm);
            unset::check(cx, id, algorithm);
        } else {
            circular::check(cx, id);
        }
    }
}

/// Checks each expression before those that are inside it.
fn check_expressions(cx: &mut Context) {
    let piece = cx.piece;

    // A chain such as `a || b || c` is checked as a whole, and so its inner `a || b` is skipped.
    let mut is_inside_chain = vec![false; piece.exprs.len()];
    for id in cx.expressions().rev() {
        if let ExprKind::Binary(operator, left, right) = piece[id].kind {
            for operand in [piece.without_parentheses(left), piece.without_parentheses(right)] {
                is_inside_chain[operand.0 as usize] =
                    matches!(piece[operand].kind, ExprKind::Binary(inner, ..) if inner == operator);
            }
        }
        if matches!(piece[id].kind, ExprKind::Name(_) | ExprKind::Parenthesized(_)) || cx.is_faulty(id) {
            continue;
        }

        if !is_inside_chain[id.0 as usize] {
            check_chain(cx, id);
        }
        possible::check_expression(cx, id);
        conditions::check_expression(cx, id);
        existence::check_expression(cx, id);
        ranges::check_expression(cx, id);
        doubtful::check_expression(cx, id);
    }
}

fn check_chain(cx: &mut Context, id: ExprId) {
    match cx.piece[id].kind {
        ExprKind::Binary(Operator::Combine, ..) => instances::check_constructors(cx, id),
        ExprKind::Binary(operator @ (Operator::And | Operator::Or), ..) => {
            conditions::check_chain(cx, id, operator)
        }
        _ => {}
    }
}
