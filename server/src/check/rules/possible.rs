//! What a value can be: tests, roles, qualifiers and complex instances that its type or a ONEOF rules out.

use super::{Transfer, typed_value};
use crate::check::context::listed;
use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Target, Ty, add};
use crate::syntax::Span;
use crate::syntax::ast::{AttributeKind, BuiltIn, ExprId, ExprKind, Operator, Statement, StatementKind};

pub(super) fn expression(cx: &mut Context, id: ExprId, is_link: bool) {
    match cx.piece[id].kind {
        ExprKind::Binary(Operator::In, left, right) => match typed_value(cx, right) {
            Some(value) => type_test(cx, id, &[left], value),
            None => members(cx, left, right),
        },
        ExprKind::Binary(Operator::Times, left, right) => {
            for (list, set) in [(left, right), (right, left)] {
                if let Some(value) = typed_value(cx, set) {
                    type_test(cx, id, &elements(cx, list), value);
                }
            }
        }
        ExprKind::Binary(Operator::Combine, ..) if !is_link => complex(cx, id),
        ExprKind::BuiltIn(BuiltIn::UsedIn, ref arguments) if arguments.len() == 2 => {
            role(cx, id, arguments[0], arguments[1])
        }
        ExprKind::Group(base, name) => qualifier(cx, base, name.span, cx.type_of(id)),
        ExprKind::Attribute(base, name) => attribute(cx, id, base, name.span),
        _ => {}
    }
}

/// Reports an attribute that only entities have which a ONEOF keeps apart from the value.
fn attribute(cx: &mut Context, id: ExprId, base: ExprId, name: Span) {
    let Some(Target::Attribute(first)) = cx.resolution.meaning(id) else { return };
    if cx.model.kept_apart(cx.schema, cx.resolution.type_of(base), &Ty::Named(first.entity)).is_none() {
        return;
    }

    // Several entities may have an attribute of this name, and any of them would do.
    let mut owners = Vec::new();
    for reference in cx.resolution.references.iter().filter(|it| it.span == name) {
        if let Target::Attribute(attribute) = reference.target {
            owners.push(Ty::Named(attribute.entity));
        }
    }
    qualifier(cx, base, name, &Ty::either(owners));
}

/// Reports a qualifier that needs `base` to be of a type that a ONEOF rules out.
fn qualifier(cx: &mut Context, base: ExprId, name: Span, needed: &Ty) {
    let Some(exclusion) = cx.model.kept_apart(cx.schema, cx.type_of(base), needed) else { return };
    let message =
        format!("this is always `?`: {}, and {}", cx.described(base), cx.model.exclusion_text(exclusion));
    cx.report(Code::ImpossibleType, name, message).see(Target::Decl(exclusion.owner), "has the ONEOF");
}

fn elements(cx: &Context, list: ExprId) -> Vec<ExprId> {
    match &cx.piece[cx.piece.bare(list)].kind {
        ExprKind::Aggregate(elements) => elements.iter().map(|it| it.0).collect(),
        _ => Vec::new(),
    }
}

/// Why no value of `ty` is of `other`: empty if their types say so, or else the ONEOF.
fn obstacle(cx: &Context, ty: &Ty, other: &Ty) -> Option<String> {
    let model = cx.model;
    if !model.are_compatible(cx.schema, ty, other) {
        return (!model.joined_elsewhere(cx.schema, ty, other)).then(String::new);
    }
    model.kept_apart(cx.schema, ty, other).map(|it| format!(", and {}", model.exclusion_text(it)))
}

/// Whether the test stands in `NOT (test)` or `SIZEOF(test) = 0`.
fn is_denied(cx: &Context, test: ExprId) -> bool {
    let Some(parent) = cx.parent(test) else { return false };
    match cx.piece[parent].kind {
        ExprKind::Unary(Operator::Not, _) => true,
        ExprKind::BuiltIn(BuiltIn::SizeOf, _) => cx.parent(parent).is_some_and(|it| {
            matches!(cx.piece[it].kind, ExprKind::Binary(Operator::Equal, _, right) if cx.number(right) == Some(0.0))
        }),
        _ => false,
    }
}

/// Whether the test stands in `IF test THEN RETURN (FALSE); END_IF;`, or returns `?` there.
fn only_rejects(cx: &Context, test: ExprId) -> bool {
    let Some([Statement { kind: StatementKind::Return(Some(result)), .. }]) = cx.guarded_statements(test)
    else {
        return false;
    };
    let result = cx.text(cx.piece[cx.piece.bare(*result)].span);
    result == "?" || result.eq_ignore_ascii_case("FALSE")
}

/// A string of a TYPEOF test that can never match.
struct ImpossibleString {
    span: Span,
    named: DeclId,
    /// The result of [`obstacle`].
    reason: String,
}

fn type_test(cx: &mut Context, test: ExprId, strings: &[ExprId], value: ExprId) {
    let model = cx.model;
    let ty = cx.type_of(value);
    let mut found: Vec<ImpossibleString> =
        strings.iter().filter_map(|&string| impossible_string(cx, string, ty)).collect();
    if found.is_empty() {
        return;
    }

    // Published rules forbid on purpose what the types forbid already.
    if is_denied(cx, test) && model.may_be(cx.schema, ty, |it| model.is_instance(it)) {
        found.retain(|it| !model.is_entity(it.named));
    }

    // Where none can match, the value is the cause.
    let mut others = "";
    if found.len() == strings.len() && found.len() > 1 {
        others = ", nor any other of the list";
        found.truncate(1);
    }

    let is_aggregate = model.each_reading(cx.schema, ty).all(|it| it.is_aggregate());
    let advice = if is_aggregate { "; test its elements" } else { "" };
    for ImpossibleString { span, named, reason } in found {
        // A function may reject every kind of a supertype, and so some that its parameter cannot be.
        let is_harmless = !reason.is_empty() && only_rejects(cx, test);
        let message = format!(
            "this is never `{}`{others}: {}{reason}{advice}",
            model.decl_name(named),
            cx.described(value)
        );
        cx.report(Code::ImpossibleType, span, message).hint_if(is_harmless);
    }
}

fn impossible_string(cx: &Context, string: ExprId, ty: &Ty) -> Option<ImpossibleString> {
    let string = cx.piece.bare(string);
    let Some(Target::Decl(named)) = cx.resolution.meaning(string) else { return None };

    // A later schema may have joined the two, and be the one that the string is meant for.
    if !cx.model.decl(named).is_named_type() || !cx.model.reaches(cx.schema, named) {
        return None;
    }
    let reason = obstacle(cx, ty, &Ty::Named(named))?;
    Some(ImpossibleString { span: cx.piece[string].span, named, reason })
}

fn members(cx: &mut Context, value: ExprId, list: ExprId) {
    for member in elements(cx, list) {
        if !cx.model.are_compatible(cx.schema, cx.type_of(value), cx.type_of(member)) {
            let message =
                format!("this member never matches: {}, and {}", cx.described(value), cx.described(member));
            cx.report(Code::ImpossibleType, cx.piece[member].span, message);
        }
    }
}

fn role(cx: &mut Context, used_in: ExprId, value: ExprId, string: ExprId) {
    let model = cx.model;
    let Some(Target::Attribute(id)) = cx.resolution.meaning(string) else { return };
    let name = model.qualified_name(id);
    let is_inverse = matches!(model.attribute(model.origin(id)).kind, AttributeKind::Inverse(_));

    let reason = if is_inverse {
        format!("`{name}` is an inverse attribute; name the one after its FOR")
    } else if model.reaches(cx.schema, id.entity) {
        let ty = model.attribute_type(id);
        let referents = Ty::either(model.each_referent(cx.schema, &ty));
        let Some(reason) = obstacle(cx, cx.type_of(value), &referents) else { return };
        format!("`{name}` is `{}`, but {}{reason}", model.type_text(&ty), cx.described(value))
    } else {
        return;
    };

    // A rule may forbid a use that only an extension of the select would allow.
    let is_harmless = !is_inverse && is_denied(cx, used_in) && refers_through_select(cx, id);
    cx.report(Code::ImpossibleType, cx.piece[string].span, format!("this USEDIN is always empty: {reason}"))
        .see(Target::Attribute(id), "declared here")
        .hint_if(is_harmless);
}

/// Whether the attribute's type is a select, or an aggregate of one.
fn refers_through_select(cx: &Context, attribute: AttrId) -> bool {
    let ty = cx.model.attribute_type(attribute);
    ty.named().is_some_and(|it| cx.model.decl(it).select().is_some())
}

pub(super) fn transfer(cx: &mut Context, Transfer { value, to }: Transfer) {
    let model = cx.model;
    if matches!(cx.piece[value].kind, ExprKind::Call(..)) {
        complex(cx, value);
    }
    if let (Ty::Named(_), wanted @ Ty::Named(_)) = (cx.type_of(value), to.ty(model))
        && let Some(exclusion) = model.kept_apart(cx.schema, cx.type_of(value), &wanted)
    {
        let message = format!(
            "`{}` is needed, but {}, and {}",
            model.type_text(&wanted),
            cx.described(value),
            model.exclusion_text(exclusion)
        );
        cx.report(Code::ImpossibleType, cx.piece[value].span, message);
    }
}

/// An instance that is written with constructors alone (12.10).
fn complex(cx: &mut Context, id: ExprId) {
    let model = cx.model;
    let constructed = |it: ExprId| match (&cx.piece[it].kind, cx.resolution.meaning(it)) {
        (ExprKind::Call(..), Some(Target::Decl(entity)))
            if model.is_entity(entity) && !model.is_open(entity) =>
        {
            Some(entity)
        }
        _ => None,
    };
    let Some(parts) = cx
        .piece
        .operands(id, Operator::Combine)
        .into_iter()
        .map(constructed)
        .collect::<Option<Vec<DeclId>>>()
    else {
        return;
    };
    if parts.iter().any(|&it| !model.can_have_instances(cx.schema, it)) {
        // That entity has its own finding.
        return;
    }

    let twice = parts.iter().enumerate().find(|&(at, part)| parts[..at].contains(part));
    let unrelated = parts.iter().find(|&&it| !model.in_one_graph(cx.schema, parts[0], it));
    let mut lacking: Vec<DeclId> = Vec::new();
    add(&mut lacking, parts.iter().flat_map(|&it| model.ancestors(it)).copied());
    lacking.retain(|&it| !model.is_among(it, &parts) && !model.parameters(it).is_empty());
    let reason = match (twice, unrelated, model.exclusion(cx.schema, &parts)) {
        (Some((_, &part)), ..) => format!("it has `{}` twice", model.decl_name(part)),
        (_, Some(&part), _) => {
            format!("no subtype joins `{}` and `{}`", model.decl_name(parts[0]), model.decl_name(part))
        }
        (_, _, Some(exclusion)) => model.exclusion_text(exclusion),
        _ if lacking.is_empty() => return,
        _ => format!(
            "it lacks the attributes of {}; add that part with `||`",
            listed(lacking.iter().map(|&it| model.decl_name(it)))
        ),
    };
    cx.report(Code::ImpossibleType, cx.piece[id].span, format!("this is no valid instance: {reason}"));
}
