//! Constants against bounds and widths, and the sizes that an aggregate can have.

use super::{Transfer, Written};
use crate::check::{Code, Context, Fix};
use crate::model::{DeclId, Extent, Model};
use crate::syntax::ast::*;

/// Either end may be infinite.
type Range = [f64; 2];

const SIZES: Range = [0.0, f64::INFINITY];

fn bounds(model: &Model, context: DeclId, aggregation: &Aggregation) -> [Option<f64>; 2] {
    let known = |bound: ExprId| {
        if let Extent::Known(value) = model.extent(context, bound) { Some(value as f64) } else { None }
    };
    aggregation.bounds.map_or([None; 2], |it| it.map(known))
}

fn sizes(model: &Model, written: Written) -> Option<Range> {
    let (context, aggregation) = written.aggregation(model)?;
    Some(match (aggregation.kind, bounds(model, context, aggregation)) {
        (AggregateKind::Array, [low, high]) => [high? - low? + 1.0; 2],
        (_, [low, high]) => [low.unwrap_or(SIZES[0]), high.unwrap_or(SIZES[1])],
    })
}

/// For a size or a length; `by_bounds` takes declared bounds for granted.
fn size_range(cx: &Context, expr: ExprId, by_bounds: bool) -> Option<Range> {
    let ExprKind::BuiltIn(BuiltIn::SizeOf | BuiltIn::Length | BuiltIn::BLength, arguments) =
        &cx.piece[cx.piece.bare(expr)].kind
    else {
        return None;
    };
    // A QUERY of a select's value that is no aggregate has no size.
    if let ExprKind::Query { source, .. } = cx.piece[cx.piece.bare(*arguments.first()?)].kind
        && cx.model.may_be(cx.schema, cx.type_of(source), |it| !it.is_aggregate())
    {
        return None;
    }
    let declared = |it: ExprId| sizes(cx.model, cx.declared(it)?);
    let bounded = |&it: &ExprId| match cx.piece[cx.piece.bare(it)].kind {
        ExprKind::Query { source, .. } => Some([0.0, declared(source)?[1]]),
        _ => declared(it),
    };
    Some(arguments.first().filter(|_| by_bounds).and_then(bounded).unwrap_or(SIZES))
}

/// What the comparison of a size with a number always gives.
pub(super) fn decided(
    cx: &Context,
    operator: Operator,
    [left, right]: [ExprId; 2],
    by_bounds: bool,
) -> Option<bool> {
    let ([a, b], [c, d]) = match (cx.number(left), cx.number(right)) {
        (None, Some(number)) => (size_range(cx, left, by_bounds)?, [number; 2]),
        (Some(number), None) => ([number; 2], size_range(cx, right, by_bounds)?),
        _ => return None,
    };
    let (always, never) = match operator {
        Operator::Less => (b < c, a >= d),
        Operator::LessOrEqual => (b <= c, a > d),
        Operator::Greater => (a > d, b <= c),
        Operator::GreaterOrEqual => (a >= d, b < c),
        Operator::Equal => (a == d && b == c, b < c || a > d),
        Operator::NotEqual => (b < c || a > d, a == d && b == c),
        _ => return None,
    };
    (always || never).then_some(always)
}

pub(super) fn expression(cx: &mut Context, id: ExprId) {
    let piece = cx.piece;
    let (place, message) = match piece[id].kind {
        ExprKind::Literal(SimpleType::String) => return characters(cx, id),
        ExprKind::Binary(Operator::Divide | Operator::Div | Operator::Mod, _, divisor)
            if cx.number(divisor) == Some(0.0) =>
        {
            (divisor, "this divides by zero".to_owned())
        }
        ExprKind::Index { base, index, end: None } => {
            let Some(message) = beyond_bounds(cx, base, index) else { return };
            (index, message)
        }
        ExprKind::Aggregate(ref elements) => {
            let Some(count) =
                elements.iter().filter_map(|it| it.1).find(|&it| cx.number(it).is_some_and(|it| it < 0.0))
            else {
                return;
            };
            (count, "a repetition cannot be negative".to_owned())
        }
        _ => return,
    };
    cx.report(Code::OutOfRange, piece[place].span, message);
}

fn beyond_bounds(cx: &Context, base: ExprId, index: ExprId) -> Option<String> {
    let (model, number) = (cx.model, cx.number(index)?);
    let written = cx.declared(base)?;
    let (context, aggregation) = written.aggregation(model)?;
    let [low, high] = bounds(model, context, aggregation);
    let low = match aggregation.kind {
        AggregateKind::Array | AggregateKind::Any => low,
        _ => Some(1.0),
    };
    let Written(context, ty) = written.opened(model);
    (low.is_some_and(|it| number < it) || high.is_some_and(|it| number > it)).then(|| {
        format!("this element is always `?`: {} is `{}`", cx.shown(base), model.written_text(context, ty))
    })
}

fn characters(cx: &mut Context, id: ExprId) {
    let span = cx.piece[id].span;
    let Some(content) = cx.text(span).strip_prefix('\'').and_then(|it| it.strip_suffix('\'')) else { return };
    if let Some(foreign) = content.chars().find(|it| !it.is_ascii()) {
        let encoded: String =
            content.replace("''", "'").chars().map(|it| format!("{:08X}", it as u32)).collect();
        let fix = Fix::Replace {
            title: "Write it as an encoded string".to_owned(),
            span,
            text: format!("\"{encoded}\""),
        };
        cx.report(
            Code::OutOfRange,
            span,
            format!("a simple string cannot hold `{foreign}`; write an encoded string"),
        )
        .fix(fix);
    }
}

pub(super) fn transfer(cx: &mut Context, Transfer { value, to }: Transfer) {
    let (model, piece) = (cx.model, cx.piece);
    if !matches!(piece[value].kind, ExprKind::Literal(_) | ExprKind::Aggregate(_)) {
        return;
    }
    let (opened, text) = (to.opened(model), cx.text(piece[value].span));
    let shown = model.written_text(opened.0, opened.1);
    let what = match (&piece[value].kind, opened.kind(model)) {
        (ExprKind::Literal(SimpleType::Logical), TypeKind::Simple(SimpleType::Boolean, _)) => {
            "UNKNOWN".to_owned()
        }
        (ExprKind::Literal(SimpleType::String), &TypeKind::Simple(SimpleType::String, Some(width)))
            if text.starts_with('\'') =>
        {
            let length = (text.chars().count() - 2 - text[1..text.len() - 1].matches("''").count()) as i64;
            match model.extent(opened.0, width) {
                Extent::Known(width)
                    if length > width
                        || (length < width && shown.to_ascii_uppercase().ends_with("FIXED")) =>
                {
                    format!("a string of length {length}")
                }
                _ => return,
            }
        }
        (ExprKind::Aggregate(elements), TypeKind::Aggregation(aggregation)) => {
            for &(element, _) in elements {
                transfer(
                    cx,
                    Transfer { value: piece.bare(element), to: Written(opened.0, aggregation.element) },
                );
            }
            let counts =
                elements.iter().map(|it| it.1.map_or(Some(1.0), |it| cx.number(it).filter(|&it| it >= 0.0)));
            // Any other aggregate may start small, and grow.
            let is_wrong = |&(count, [least, most]): &(f64, Range)| {
                count > most || (aggregation.kind == AggregateKind::Array && 0.0 < count && count < least)
            };
            let Some((count, _)) = counts.sum::<Option<f64>>().zip(sizes(model, opened)).filter(is_wrong)
            else {
                return;
            };
            format!("an aggregate of size {count}")
        }
        _ => return,
    };
    cx.report(Code::OutOfRange, piece[value].span, format!("{what} is no value of `{shown}`"));
}
