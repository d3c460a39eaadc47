//! The operands of operators, qualifiers and queries (12.1 to 12.10).

use super::Need;
use crate::check::{Code, Context};
use crate::model::{Target, Ty};
use crate::syntax::ast::{ExprId, ExprKind, Name, Operator};

pub fn check(cx: &mut Context, id: ExprId) {
    match cx.piece[id].kind {
        ExprKind::Unary(Operator::Not, operand) => logical(cx, Operator::Not, operand),
        ExprKind::Unary(operator, operand) => _ = cx.require(operand, Need::Number, &quoted(operator)),
        ExprKind::Binary(operator, left, right) => binary(cx, id, operator, [left, right]),
        ExprKind::Interval([low, item, high], _) => {
            _ = comparison(cx, id, Operator::Less, [low, item])
                && comparison(cx, id, Operator::Less, [item, high]);
        }
        ExprKind::Query { source, condition, .. } => {
            cx.require(source, Need::Aggregate, "the source of a QUERY");
            cx.require(condition, Need::Logical, "the condition of a QUERY");
        }
        ExprKind::Index { base, index, end } => indexed(cx, base, index, end),
        ExprKind::Group(base, name) => group(cx, id, base, name),
        ExprKind::Aggregate(ref elements) => {
            elements
                .iter()
                .filter_map(|it| it.1)
                .for_each(|count| _ = cx.require(count, Need::Number, "a repetition"));
        }
        _ => {}
    }
}

fn quoted(operator: Operator) -> String {
    format!("`{}`", operator.text())
}

fn logical(cx: &mut Context, operator: Operator, operand: ExprId) {
    if cx.may_be(operand, Need::Logical) {
        return;
    }
    // The usual cause: these bind tighter than a comparison.
    let span = cx.piece[operand].span;
    let compares = cx.piece.exprs.iter().any(|outer| {
        matches!(outer.kind, ExprKind::Binary(operator, left, right) if operator.is_comparison()
            && (cx.piece[left].span.end == span.end || cx.piece[right].span.start == span.start))
    });
    let advice =
        if compares { "; it binds tighter than a comparison, so put that in parentheses" } else { "" };
    cx.mismatch(
        operand,
        format!("{} needs a LOGICAL, but {}{advice}", quoted(operator), cx.described(operand)),
    );
}

fn binary(cx: &mut Context, id: ExprId, operator: Operator, operands @ [left, right]: [ExprId; 2]) {
    use Operator::*;
    let mut both = |need: Need| {
        if let Some(&wrong) = operands.iter().find(|&&operand| !cx.may_be(operand, need)) {
            cx.require(wrong, need, &quoted(operator));
        }
    };
    match operator {
        Divide | Div | Mod | Power => both(Need::Number),
        Like => both(Need::String),
        Combine => both(Need::Instance),
        And | Or | Xor | Not => {
            let wrong = operands.into_iter().find(|&operand| !cx.may_be(operand, Need::Logical));
            wrong.into_iter().for_each(|operand| logical(cx, operator, operand));
        }
        Plus | Minus | Times => overloaded(cx, id, operator, operands),
        In if cx.require(right, Need::Aggregate, "`IN`") => {
            let element = cx.model.element_type(cx.schema, cx.type_of(right));
            if !cx.model.are_compatible(cx.schema, cx.type_of(left), &element) {
                cx.mismatch(
                    id,
                    format!("`IN` can never hold: {}, and {}", cx.described(left), cx.described(right)),
                );
            }
        }
        In => {}
        _ => _ = comparison(cx, id, operator, operands),
    }
}

/// False if it reported something.
fn comparison(cx: &mut Context, id: ExprId, operator: Operator, [left, right]: [ExprId; 2]) -> bool {
    let model = cx.model;
    if !model.are_compatible(cx.schema, cx.type_of(left), cx.type_of(right)) {
        cx.mismatch(
            id,
            format!("these cannot be compared: {}, and {}", cx.described(left), cx.described(right)),
        );
        return false;
    }
    // Between aggregates, `<=` and `>=` test for a subset.
    let subset = matches!(operator, Operator::LessOrEqual | Operator::GreaterOrEqual);
    let ordered = |reading: &Ty| !model.is_instance(reading) && (subset || !reading.is_aggregate());
    let orders = subset || matches!(operator, Operator::Less | Operator::Greater);
    let unordered =
        [left, right].into_iter().find(|&it| orders && !model.may_be(cx.schema, cx.type_of(it), ordered));
    if let Some(operand) = unordered {
        cx.mismatch(
            id,
            format!("{} needs values that have an order, but {}", quoted(operator), cx.described(operand)),
        );
    }
    unordered.is_none()
}

fn overloaded(cx: &mut Context, id: ExprId, operator: Operator, [left, right]: [ExprId; 2]) {
    let (model, schema) = (cx.model, cx.schema);
    let both = |need: Need| cx.may_be(left, need) && cx.may_be(right, need);
    // A union may gather instances of any entities, to be a set of some select.
    let mixes = |a: &Ty, b: &Ty| {
        let instance = |ty: &Ty| model.may_be(schema, ty, |reading| model.is_instance(reading));
        (operator == Operator::Plus && instance(a) && instance(b)) || model.are_compatible(schema, a, b)
    };
    let element = |aggregate: ExprId| model.element_type(schema, cx.type_of(aggregate));
    let takes = |aggregate: ExprId, one: ExprId| {
        cx.may_be(aggregate, Need::Aggregate) && mixes(&element(aggregate), cx.type_of(one))
    };
    let fits = both(Need::Number)
        || (operator == Operator::Plus && (both(Need::String) || both(Need::Binary) || takes(right, left)))
        || (operator != Operator::Times && takes(left, right))
        || (both(Need::Aggregate) && mixes(&element(left), &element(right)));
    if !fits && ![left, right].iter().any(|&operand| *cx.type_of(operand) == Ty::Unknown) {
        let message = format!(
            "{} cannot combine these: {}, and {}",
            quoted(operator),
            cx.described(left),
            cx.described(right)
        );
        cx.mismatch(id, message);
    }
}

fn indexed(cx: &mut Context, base: ExprId, index: ExprId, end: Option<ExprId>) {
    let fits = |reading: &Ty| reading.is_sequence() || (end.is_none() && reading.is_aggregate());
    if !cx.model.may_be(cx.schema, cx.type_of(base), fits) {
        let needs = if end.is_some() {
            "a range needs a STRING or a BINARY"
        } else {
            "an index needs an aggregate, a STRING or a BINARY"
        };
        cx.mismatch(base, format!("{needs}, but {}", cx.described(base)));
    }
    [index].into_iter().chain(end).for_each(|index| _ = cx.require(index, Need::Number, "an index"));
}

fn group(cx: &mut Context, id: ExprId, base: ExprId, name: Name) {
    let Some(Target::Decl(group)) = cx.resolution.meaning(id) else { return };
    if cx.require(base, Need::Instance, "a group qualifier")
        && !cx.model.are_compatible(cx.schema, cx.type_of(base), &Ty::Named(group))
    {
        let message =
            format!("{}, which no subtype connects with `{}`", cx.described(base), cx.text(name.span));
        cx.report(Code::UnrelatedGroup, name.span, message);
    }
}
