//! Types that the standard does not let meet, though tools do: a REAL for an INTEGER, the wrong kind of aggregate,
//! two types for one label.

use super::{Transfer, Written};
use crate::check::{Code, Context};
use crate::model::{Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::*;

pub(super) fn expression(cx: &mut Context, id: ExprId) {
    use AggregateKind::{Array, Bag, Set};
    match cx.piece[id].kind {
        ExprKind::Index { index, end, .. } => {
            [index].into_iter().chain(end).for_each(|it| integer(cx, it, "an index"))
        }
        ExprKind::Binary(operator @ (Operator::Plus | Operator::Minus | Operator::Times), left, right) => {
            if let Some(array) = [left, right]
                .into_iter()
                .find(|&it| kind(cx, it) == Some(Array))
                .filter(|_| kind(cx, left) == kind(cx, right))
            {
                doubt(
                    cx,
                    id,
                    format!("`{}` is not defined for arrays, but {}", operator.text(), cx.described(array)),
                );
            }
        }
        ExprKind::BuiltIn(built_in @ (BuiltIn::Insert | BuiltIn::Remove), ref arguments) => {
            if let Some(&list) =
                arguments.first().filter(|&&it| matches!(kind(cx, it), Some(Array | Bag | Set)))
            {
                doubt(cx, list, format!("`{}` needs a LIST, but {}", built_in.text(), cx.described(list)));
            }
        }
        ExprKind::Attribute(base, _) => item_of_select(cx, id, base),
        ExprKind::Call(_, ref arguments) if arguments.len() > 1 => labels(cx, id, arguments),
        _ => {}
    }
}

fn doubt(cx: &mut Context, expr: ExprId, message: String) {
    cx.report(Code::DoubtfulType, cx.piece[expr].span, message);
}

fn only_reading(cx: &Context, ty: &Ty) -> Option<Ty> {
    let mut readings = cx.model.each_reading(cx.schema, ty);
    readings.next().filter(|_| ty.alternatives().len() == 1 && readings.next().is_none())
}

fn kind(cx: &Context, expr: ExprId) -> Option<AggregateKind> {
    if let Ty::Aggregate(kind, _) = only_reading(cx, cx.resolution.type_of(expr))? {
        Some(kind)
    } else {
        None
    }
}

fn integer(cx: &mut Context, expr: ExprId, user: &str) {
    if only_reading(cx, cx.type_of(expr)) == Some(Ty::REAL) {
        let advice = if matches!(cx.piece[cx.piece.bare(expr)].kind, ExprKind::Binary(Operator::Divide, ..)) {
            "; use DIV"
        } else {
            ""
        };
        doubt(cx, expr, format!("{user} needs an INTEGER, but {}{advice}", cx.described(expr)));
    }
}

pub(super) fn transfer(cx: &mut Context, Transfer { value, to }: Transfer) {
    if only_reading(cx, cx.type_of(value)) == Some(Ty::REAL)
        && only_reading(cx, &to.ty(cx.model)) == Some(Ty::INTEGER)
    {
        integer(cx, value, "this place");
    }
}

pub(super) fn written_types(cx: &mut Context) {
    for ty in &cx.piece.types {
        match &ty.kind {
            TypeKind::Simple(_, Some(width)) => integer(cx, *width, "a width"),
            TypeKind::Aggregation(it) => {
                it.bounds.iter().flatten().for_each(|&it| integer(cx, it, "a bound"))
            }
            _ => {}
        }
    }
}

fn item_of_select(cx: &mut Context, id: ExprId, base: ExprId) {
    let (model, ExprKind::Name(name)) = (cx.model, &cx.piece[base].kind) else { return };
    let Some(Target::Item(enumeration, _)) = cx.resolution.meaning(id) else { return };
    if cx
        .around(id)
        .and_then(|it| model.lookup(it, name.sym))
        .is_some_and(|it| model.decl(it).select().is_some())
    {
        let own = model.decl_name(enumeration);
        let message = format!(
            "`{}` is a select; an item takes the name of its enumeration, `{own}`",
            cx.text(name.span)
        );
        cx.report(Code::DoubtfulType, name.span, message).replace(name.span, own);
    }
}

/// The arguments for one type label must be of one type (9.5.3.4).
fn labels(cx: &mut Context, id: ExprId, arguments: &[ExprId]) {
    let (model, Some(Target::Decl(callee))) = (cx.model, cx.resolution.meaning(id)) else { return };
    let mut bound: Vec<(Sym, Ty, ExprId)> = Vec::new();
    for (&argument, (_, ty)) in arguments.iter().zip(model.parameters(callee)) {
        let (mut written, mut actual) = (Written(callee, ty), cx.type_of(argument).clone());
        while let TypeKind::Aggregation(it) = written.kind(model) {
            (written, actual) = (Written(callee, it.element), model.element_type(cx.schema, &actual));
        }
        let Some(label) = written.kind(model).label() else { continue };
        // Instances of any two entities may be members of one select.
        let is_instance = |ty: &Ty| model.may_be(cx.schema, ty, |it| model.is_instance(it));
        let differs = |it: &&(Sym, Ty, ExprId)| {
            it.0 == label.sym
                && !model.are_compatible(cx.schema, &it.1, &actual)
                && !(is_instance(&it.1) && is_instance(&actual))
        };
        if let Some(&(_, _, first)) = bound.iter().find(differs) {
            let message = format!(
                "the label `{}` stands for one type, but {}, and {}",
                label.sym.as_str(),
                cx.described(first),
                cx.described(argument)
            );
            return doubt(cx, argument, message);
        }
        bound.push((label.sym, actual, argument));
    }
}
