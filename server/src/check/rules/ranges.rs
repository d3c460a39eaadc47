//! Constants against bounds and widths, and the sizes that an aggregate can have.

use super::expressions::{declared_type, literal_number, quote};
use super::transfers::Transfer;
use crate::check::written::WrittenType;
use crate::check::{Code, Context, Fix};
use crate::model::{DeclId, Extent, Model};
use crate::syntax::ast::*;

/// The numbers from `min` to `max`, both included. Either end may be infinite.
#[derive(Clone, Copy)]
struct Range {
    min: f64,
    max: f64,
}

impl Range {
    const ANY_SIZE: Range = Range { min: 0.0, max: f64::INFINITY };

    fn exactly(number: f64) -> Range {
        Range { min: number, max: number }
    }
}

/// What is taken for granted about a size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SizeLimits {
    NotNegative,
    /// It also lies within the declared bounds.
    Declared,
}

/// Returns the lower and the upper bound, each if it is a known number.
fn known_bounds(model: &Model, owner: DeclId, aggregation: &Aggregation) -> [Option<f64>; 2] {
    let Some(bounds) = aggregation.bounds else { return [None, None] };
    bounds.map(|bound| match model.extent(owner, bound) {
        Extent::Known(value) => Some(value as f64),
        _ => None,
    })
}

/// Returns the sizes that an aggregate of this type can have.
fn sizes_of_type(model: &Model, written: WrittenType) -> Option<Range> {
    let (owner, aggregation) = written.aggregation(model)?;
    let [low, high] = known_bounds(model, owner, aggregation);
    if aggregation.kind == AggregateKind::Array {
        return Some(Range::exactly(high? - low? + 1.0));
    }
    Some(Range { min: low.unwrap_or(0.0), max: high.unwrap_or(f64::INFINITY) })
}

/// Returns the sizes that the declaration of an aggregate allows.
fn declared_sizes(cx: &Context, aggregate: ExprId) -> Option<Range> {
    if let ExprKind::Query { source, .. } = *cx.bare_kind(aggregate) {
        let source_sizes = sizes_of_type(cx.model, declared_type(cx, source)?)?;
        return Some(Range { min: 0.0, max: source_sizes.max });
    }
    sizes_of_type(cx.model, declared_type(cx, aggregate)?)
}

/// Returns the results that a call of SIZEOF, LENGTH or BLENGTH can have.
fn size_range(cx: &Context, expr: ExprId, limits: SizeLimits) -> Option<Range> {
    let ExprKind::BuiltIn(BuiltIn::SizeOf | BuiltIn::Length | BuiltIn::BLength, arguments) =
        cx.bare_kind(expr)
    else {
        return None;
    };
    let argument = *arguments.first()?;

    // A QUERY of a select's value that is no aggregate has no size.
    if let ExprKind::Query { source, .. } = *cx.bare_kind(argument)
        && cx.model.may_be(cx.schema, cx.type_of(source), |it| !it.is_aggregate())
    {
        return None;
    }

    match limits {
        SizeLimits::NotNegative => Some(Range::ANY_SIZE),
        SizeLimits::Declared => Some(declared_sizes(cx, argument).unwrap_or(Range::ANY_SIZE)),
    }
}

/// Returns the outcome of comparing a size with a number, if it is always the same.
pub(super) fn constant_outcome(
    cx: &Context,
    operator: Operator,
    left: ExprId,
    right: ExprId,
    limits: SizeLimits,
) -> Option<bool> {
    let (left, right) = match (literal_number(cx, left), literal_number(cx, right)) {
        (None, Some(number)) => (size_range(cx, left, limits)?, Range::exactly(number)),
        (Some(number), None) => (Range::exactly(number), size_range(cx, right, limits)?),
        _ => return None,
    };

    let is_less = left.max < right.min;
    let is_greater = left.min > right.max;
    let is_at_most = left.max <= right.min;
    let is_at_least = left.min >= right.max;
    let is_equal = left.min == right.max && left.max == right.min;

    let (always, never) = match operator {
        Operator::Less => (is_less, is_at_least),
        Operator::LessOrEqual => (is_at_most, is_greater),
        Operator::Greater => (is_greater, is_at_most),
        Operator::GreaterOrEqual => (is_at_least, is_less),
        Operator::Equal => (is_equal, is_less || is_greater),
        Operator::NotEqual => (is_less || is_greater, is_equal),
        _ => return None,
    };
    (always || never).then_some(always)
}

pub(super) fn check_expression(cx: &mut Context, id: ExprId) {
    match cx.piece[id].kind {
        ExprKind::Literal(SimpleType::String) => check_characters(cx, id),
        ExprKind::Binary(Operator::Divide | Operator::Div | Operator::Mod, _, divisor)
            if literal_number(cx, divisor) == Some(0.0) =>
        {
            cx.report_at(Code::OutOfRange, divisor, "this divides by zero".to_owned());
        }
        ExprKind::Index { base, index, end: None } => check_index(cx, base, index),
        ExprKind::Aggregate(ref elements) => {
            let mut repetitions = elements.iter().filter_map(|&(_, repetition)| repetition);
            if let Some(negative) = repetitions.find(|&it| literal_number(cx, it).is_some_and(|n| n < 0.0)) {
                cx.report_at(Code::OutOfRange, negative, "a repetition cannot be negative".to_owned());
            }
        }
        _ => {}
    }
}

fn check_index(cx: &mut Context, base: ExprId, index: ExprId) {
    let model = cx.model;
    let Some(number) = literal_number(cx, index) else { return };
    let Some(written) = declared_type(cx, base) else { return };
    let Some((owner, aggregation)) = written.aggregation(model) else { return };

    // The bounds of a list, a bag or a set limit its size, and its first index is 1.
    let [low, last] = known_bounds(model, owner, aggregation);
    let first = match aggregation.kind {
        AggregateKind::Array | AggregateKind::Any => low,
        _ => Some(1.0),
    };

    if first.is_some_and(|it| number < it) || last.is_some_and(|it| number > it) {
        let ty = written.underlying(model).text(model);
        cx.report_at(
            Code::OutOfRange,
            index,
            format!("this element is always `?`: {} is `{ty}`", quote(cx, base)),
        );
    }
}

/// Reports a simple string with a character that is not ASCII.
fn check_characters(cx: &mut Context, id: ExprId) {
    let span = cx.piece[id].span;
    let Some(content) = cx.text(span).strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) else { return };
    let Some(foreign) = content.chars().find(|it| !it.is_ascii()) else { return };

    let encoded: String = content.replace("''", "'").chars().map(|it| format!("{:08X}", it as u32)).collect();
    let fix = Fix::replace("Write it as an encoded string", span, format!("\"{encoded}\""));
    let message = format!("a simple string cannot hold `{foreign}`; write an encoded string");
    cx.report(Code::OutOfRange, span, message).fix(fix);
}

/// Reports a literal or an aggregate initializer that its declared type cannot hold.
pub(super) fn check_transfer(cx: &mut Context, Transfer { value, to }: Transfer) {
    let model = cx.model;
    let kind = &cx.piece[value].kind;
    if !matches!(kind, ExprKind::Literal(_) | ExprKind::Aggregate(_)) {
        return;
    }

    let ty = to.underlying(model);
    let misfit = match (kind, ty.kind(model)) {
        (ExprKind::Literal(SimpleType::Logical), TypeKind::Simple(SimpleType::Boolean, _)) => {
            Some("UNKNOWN".to_owned())
        }
        (ExprKind::Literal(SimpleType::String), &TypeKind::Simple(SimpleType::String, Some(width))) => {
            wrong_length(cx, value, ty, width).map(|length| format!("a string of length {length}"))
        }
        (ExprKind::Aggregate(elements), TypeKind::Aggregation(aggregation)) => {
            let element_type = WrittenType::new(ty.owner, aggregation.element);
            for &(element, _) in elements {
                check_transfer(cx, Transfer::new(cx, element, element_type));
            }
            wrong_size(cx, elements, ty, aggregation.kind).map(|size| format!("an aggregate of size {size}"))
        }
        _ => None,
    };

    if let Some(misfit) = misfit {
        cx.report_at(Code::OutOfRange, value, format!("{misfit} is no value of `{}`", ty.text(model)));
    }
}

/// Returns the length of a simple string literal, if the type does not allow it.
fn wrong_length(cx: &Context, literal: ExprId, ty: WrittenType, width: ExprId) -> Option<i64> {
    let text = cx.text(cx.piece[literal].span);
    if !text.starts_with('\'') {
        return None;
    }
    let doubled_quotes = text[1..text.len() - 1].matches("''").count();
    let length = (text.chars().count() - 2 - doubled_quotes) as i64;

    let Extent::Known(width) = cx.model.extent(ty.owner, width) else { return None };
    let is_too_short = length < width && ty.text(cx.model).to_ascii_uppercase().ends_with("FIXED");
    (length > width || is_too_short).then_some(length)
}

/// Returns the size of an aggregate initializer, if it is known and the type does not allow it.
fn wrong_size(
    cx: &Context,
    elements: &[(ExprId, Option<ExprId>)],
    ty: WrittenType,
    kind: AggregateKind,
) -> Option<f64> {
    let counts = elements.iter().map(|&(_, repetition)| match repetition {
        Some(repetition) => literal_number(cx, repetition).filter(|&count| count >= 0.0),
        None => Some(1.0),
    });
    let size = counts.sum::<Option<f64>>()?;
    let allowed = sizes_of_type(cx.model, ty)?;

    // Any aggregate but an array may start small, and grow.
    let is_too_small = kind == AggregateKind::Array && 0.0 < size && size < allowed.min;
    (size > allowed.max || is_too_small).then_some(size)
}
