//! The operands of operators, qualifiers and queries (12.1 to 12.10).

use super::Need;
use crate::check::{Code, Context};
use crate::model::{Target, Ty};
use crate::syntax::ast::{ExprId, ExprKind, Name, Operator};

pub fn check(cx: &mut Context, id: ExprId) {
    match cx.piece[id].kind {
        ExprKind::Unary(Operator::Not, operand) => {
            require_logical(cx, Operator::Not, operand);
        }
        ExprKind::Unary(operator, operand) => {
            cx.require(operand, Need::Number, &quoted(operator));
        }
        ExprKind::Binary(operator, left, right) => check_binary(cx, id, operator, left, right),
        ExprKind::Interval([low, item, high], _) => {
            let is_valid = require_comparable(cx, id, Operator::Less, low, item);
            if is_valid {
                require_comparable(cx, id, Operator::Less, item, high);
            }
        }
        ExprKind::Query { source, condition, .. } => {
            cx.require(source, Need::Aggregate, "the source of a QUERY");
            cx.require(condition, Need::Logical, "the condition of a QUERY");
        }
        ExprKind::Index { base, index, end } => check_index(cx, base, index, end),
        ExprKind::Group(base, name) => check_group(cx, id, base, name),
        ExprKind::Aggregate(ref elements) => {
            for repetition in elements.iter().filter_map(|&(_, repetition)| repetition) {
                cx.require(repetition, Need::Number, "a repetition");
            }
        }
        _ => {}
    }
}

fn quoted(operator: Operator) -> String {
    format!("`{}`", operator.text())
}

/// Checks a binary operator. Of two wrong operands, only the first is reported.
fn check_binary(cx: &mut Context, id: ExprId, operator: Operator, left: ExprId, right: ExprId) {
    use Operator::*;
    match operator {
        Divide | Div | Mod | Power => require_both(cx, operator, [left, right], Need::Number),
        Like => require_both(cx, operator, [left, right], Need::String),
        Combine => require_both(cx, operator, [left, right], Need::Instance),
        And | Or | Xor | Not => {
            let is_valid = require_logical(cx, operator, left);
            if is_valid {
                require_logical(cx, operator, right);
            }
        }
        Plus | Minus | Times => check_overloaded(cx, id, operator, left, right),
        In => check_membership(cx, id, left, right),
        _ => {
            require_comparable(cx, id, operator, left, right);
        }
    }
}

fn require_both(cx: &mut Context, operator: Operator, operands: [ExprId; 2], need: Need) {
    if let Some(wrong) = operands.into_iter().find(|&it| !cx.may_be(it, need)) {
        cx.require(wrong, need, &quoted(operator));
    }
}

/// Reports an operand that cannot be a LOGICAL, and returns whether it can.
fn require_logical(cx: &mut Context, operator: Operator, operand: ExprId) -> bool {
    if cx.may_be(operand, Need::Logical) {
        return true;
    }

    // The usual cause is `a = b AND c = d`, which means `a = (b AND c) = d`.
    let advice = if stands_beside_comparison(cx, operand) {
        "; it binds tighter than a comparison, so put that in parentheses"
    } else {
        ""
    };
    let message = format!("{} needs a LOGICAL, but {}{advice}", quoted(operator), cx.describe(operand));
    cx.report_mismatch(operand, message);
    false
}

/// Whether a comparison operator stands directly before or after an expression.
fn stands_beside_comparison(cx: &Context, expr: ExprId) -> bool {
    let span = cx.piece[expr].span;
    cx.piece.exprs.iter().any(|outer| match outer.kind {
        ExprKind::Binary(operator, left, right) if operator.is_comparison() => {
            cx.piece[left].span.end == span.end || cx.piece[right].span.start == span.start
        }
        _ => false,
    })
}

fn check_membership(cx: &mut Context, id: ExprId, value: ExprId, aggregate: ExprId) {
    if !cx.require(aggregate, Need::Aggregate, "`IN`") {
        return;
    }
    if !cx.model.are_compatible(cx.schema, cx.type_of(value), &element_type(cx, aggregate)) {
        let message = format!("`IN` can never hold: {}, and {}", cx.describe(value), cx.describe(aggregate));
        cx.report_mismatch(id, message);
    }
}

fn element_type(cx: &Context, aggregate: ExprId) -> Ty {
    cx.model.element_type(cx.schema, cx.type_of(aggregate))
}

/// Reports operands that the operator cannot compare, and returns whether it can.
fn require_comparable(cx: &mut Context, id: ExprId, operator: Operator, left: ExprId, right: ExprId) -> bool {
    let model = cx.model;
    if !model.are_compatible(cx.schema, cx.type_of(left), cx.type_of(right)) {
        let message = format!("these cannot be compared: {}, and {}", cx.describe(left), cx.describe(right));
        cx.report_mismatch(id, message);
        return false;
    }

    // Between aggregates, `<=` and `>=` test for a subset.
    let takes_aggregates = match operator {
        Operator::LessOrEqual | Operator::GreaterOrEqual => true,
        Operator::Less | Operator::Greater => false,
        _ => return true,
    };
    let has_order = |ty: &Ty| !model.is_instance(ty) && (takes_aggregates || !ty.is_aggregate());
    for operand in [left, right] {
        if !model.may_be(cx.schema, cx.type_of(operand), has_order) {
            let message =
                format!("{} needs values that have an order, but {}", quoted(operator), cx.describe(operand));
            cx.report_mismatch(id, message);
            return false;
        }
    }
    true
}

/// Checks `+`, `-` and `*`, which apply to several families of types.
fn check_overloaded(cx: &mut Context, id: ExprId, operator: Operator, left: ExprId, right: ExprId) {
    if can_combine(cx, operator, left, right)
        || *cx.type_of(left) == Ty::Unknown
        || *cx.type_of(right) == Ty::Unknown
    {
        return;
    }
    let message = format!(
        "{} cannot combine these: {}, and {}",
        quoted(operator),
        cx.describe(left),
        cx.describe(right)
    );
    cx.report_mismatch(id, message);
}

fn can_combine(cx: &Context, operator: Operator, left: ExprId, right: ExprId) -> bool {
    let both_are = |need: Need| cx.may_be(left, need) && cx.may_be(right, need);
    if both_are(Need::Number) {
        return true;
    }

    // `+` also joins two strings or two binaries, and puts an element before an aggregate.
    if operator == Operator::Plus
        && (both_are(Need::String) || both_are(Need::Binary) || takes_element(cx, operator, right, left))
    {
        return true;
    }

    // `+` adds an element to an aggregate, and `-` removes one.
    if operator != Operator::Times && takes_element(cx, operator, left, right) {
        return true;
    }

    both_are(Need::Aggregate) && elements_mix(cx, operator, &element_type(cx, left), &element_type(cx, right))
}

fn takes_element(cx: &Context, operator: Operator, aggregate: ExprId, element: ExprId) -> bool {
    cx.may_be(aggregate, Need::Aggregate)
        && elements_mix(cx, operator, &element_type(cx, aggregate), cx.type_of(element))
}

fn elements_mix(cx: &Context, operator: Operator, a: &Ty, b: &Ty) -> bool {
    // A union may gather instances of any entities, to be a set of some select.
    (operator == Operator::Plus && cx.may_be_instance(a) && cx.may_be_instance(b))
        || cx.model.are_compatible(cx.schema, a, b)
}

/// Checks `base[index]` and `base[index:end]`.
fn check_index(cx: &mut Context, base: ExprId, index: ExprId, end: Option<ExprId>) {
    let can_be_indexed = |ty: &Ty| ty.is_sequence() || (end.is_none() && ty.is_aggregate());
    if !cx.model.may_be(cx.schema, cx.type_of(base), can_be_indexed) {
        let rule = match end {
            Some(_) => "a range needs a STRING or a BINARY",
            None => "an index needs an aggregate, a STRING or a BINARY",
        };
        cx.report_mismatch(base, format!("{rule}, but {}", cx.describe(base)));
    }

    cx.require(index, Need::Number, "an index");
    if let Some(end) = end {
        cx.require(end, Need::Number, "an index");
    }
}

/// Checks `base\name`.
fn check_group(cx: &mut Context, id: ExprId, base: ExprId, name: Name) {
    let Some(Target::Decl(group)) = cx.resolution.meaning(id) else { return };
    if !cx.require(base, Need::Instance, "a group qualifier") {
        return;
    }
    if !cx.model.are_compatible(cx.schema, cx.type_of(base), &Ty::Named(group)) {
        let message =
            format!("{}, which no subtype connects with `{}`", cx.describe(base), cx.text(name.span));
        cx.report(Code::UnrelatedGroup, name.span, message);
    }
}
