//! Type faults that the standard forbids but tools accept: a REAL for an INTEGER, the wrong kind of aggregate,
//! and two types for one label.

use super::expressions::enclosing_declaration;
use super::transfers::Transfer;
use crate::check::written::WrittenType;
use crate::check::{Code, Context};
use crate::model::{Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::*;

pub(super) fn check_expression(cx: &mut Context, id: ExprId) {
    use AggregateKind::{Array, Bag, Set};
    match cx.piece[id].kind {
        ExprKind::Index { index, end, .. } => {
            require_integer(cx, index, "an index");
            if let Some(end) = end {
                require_integer(cx, end, "an index");
            }
        }
        ExprKind::Binary(operator @ (Operator::Plus | Operator::Minus | Operator::Times), left, right)
            if aggregate_kind(cx, left) == Some(Array) && aggregate_kind(cx, right) == Some(Array) =>
        {
            let message =
                format!("`{}` is not defined for arrays, but {}", operator.text(), cx.describe(left));
            cx.report_at(Code::DoubtfulType, id, message);
        }
        ExprKind::BuiltIn(built_in @ (BuiltIn::Insert | BuiltIn::Remove), ref arguments) => {
            if let Some(&list) = arguments.first()
                && matches!(aggregate_kind(cx, list), Some(Array | Bag | Set))
            {
                let message = format!("`{}` needs a LIST, but {}", built_in.text(), cx.describe(list));
                cx.report_at(Code::DoubtfulType, list, message);
            }
        }
        ExprKind::Attribute(base, _) => check_item_prefix(cx, id, base),
        ExprKind::Call(_, ref arguments) if arguments.len() > 1 => check_type_labels(cx, id, arguments),
        _ => {}
    }
}

/// Returns what a type comes down to, if there is just one possibility.
fn only_reading(cx: &Context, ty: &Ty) -> Option<Ty> {
    let mut readings = cx.model.each_reading(cx.schema, ty);
    let first = readings.next()?;
    let is_only = ty.alternatives().len() == 1 && readings.next().is_none();
    is_only.then_some(first)
}

fn aggregate_kind(cx: &Context, expr: ExprId) -> Option<AggregateKind> {
    match only_reading(cx, cx.resolution.type_of(expr))? {
        Ty::Aggregate(kind, _) => Some(kind),
        _ => None,
    }
}

/// Reports a REAL. `place` says what needs the INTEGER.
fn require_integer(cx: &mut Context, expr: ExprId, place: &str) {
    if only_reading(cx, cx.type_of(expr)) != Some(Ty::REAL) {
        return;
    }
    let is_division = matches!(cx.bare_kind(expr), ExprKind::Binary(Operator::Divide, ..));
    let advice = if is_division { "; use DIV" } else { "" };
    cx.report_at(
        Code::DoubtfulType,
        expr,
        format!("{place} needs an INTEGER, but {}{advice}", cx.describe(expr)),
    );
}

pub(super) fn check_transfer(cx: &mut Context, Transfer { value, to }: Transfer) {
    if only_reading(cx, cx.type_of(value)) == Some(Ty::REAL)
        && only_reading(cx, &to.ty(cx.model)) == Some(Ty::INTEGER)
    {
        require_integer(cx, value, "this place");
    }
}

pub(super) fn check_written_types(cx: &mut Context) {
    for ty in &cx.piece.types {
        match &ty.kind {
            TypeKind::Simple(_, Some(width)) => require_integer(cx, *width, "a width"),
            TypeKind::Aggregation(aggregation) => {
                for &bound in aggregation.bounds.iter().flatten() {
                    require_integer(cx, bound, "a bound");
                }
            }
            _ => {}
        }
    }
}

/// Reports `select.item`, where the prefix should be the item's enumeration.
fn check_item_prefix(cx: &mut Context, id: ExprId, prefix: ExprId) {
    let model = cx.model;
    let ExprKind::Name(name) = cx.piece[prefix].kind else { return };
    let Some(Target::Item(enumeration, _)) = cx.resolution.meaning(id) else { return };
    let Some(named) = enclosing_declaration(cx, id).and_then(|it| model.lookup(it, name.sym)) else { return };
    if model.decl(named).select().is_none() {
        return;
    }

    let right = model.decl_name(enumeration);
    let message =
        format!("`{}` is a select; an item takes the name of its enumeration, `{right}`", cx.text(name.span));
    cx.report(Code::DoubtfulType, name.span, message).replace(name.span, right);
}

/// The type that one argument gives to a type label.
struct Binding {
    label: Sym,
    ty: Ty,
    argument: ExprId,
}

/// Checks that the arguments for one type label are of one type (9.5.3.4).
fn check_type_labels(cx: &mut Context, call: ExprId, arguments: &[ExprId]) {
    let Some(Target::Decl(callee)) = cx.resolution.meaning(call) else { return };

    let mut bindings: Vec<Binding> = Vec::new();
    for (&argument, (_, ty)) in arguments.iter().zip(cx.model.parameters(callee)) {
        let Some(binding) = bind_label(cx, WrittenType::new(callee, ty), argument) else { continue };
        if let Some(earlier) = bindings.iter().find(|it| are_in_conflict(cx, it, &binding)) {
            let message = format!(
                "the label `{}` stands for one type, but {}, and {}",
                binding.label.as_str(),
                cx.describe(earlier.argument),
                cx.describe(argument)
            );
            cx.report_at(Code::DoubtfulType, argument, message);
            return;
        }
        bindings.push(binding);
    }
}

/// Returns what an argument makes of the label in its parameter's type, as in `LIST OF GENERIC : label`.
fn bind_label(cx: &Context, mut parameter: WrittenType, argument: ExprId) -> Option<Binding> {
    let mut ty = cx.type_of(argument).clone();
    while let TypeKind::Aggregation(aggregation) = parameter.kind(cx.model) {
        parameter.id = aggregation.element;
        ty = cx.model.element_type(cx.schema, &ty);
    }
    let label = parameter.kind(cx.model).label()?;
    Some(Binding { label: label.sym, ty, argument })
}

fn are_in_conflict(cx: &Context, first: &Binding, second: &Binding) -> bool {
    if first.label != second.label || cx.model.are_compatible(cx.schema, &first.ty, &second.ty) {
        return false;
    }
    // Instances of any two entities may be members of one select.
    !(cx.may_be_instance(&first.ty) && cx.may_be_instance(&second.ty))
}
