//! Tests, roles and qualifiers that the type of a value, or a ONEOF, rules out.

use super::expressions::{guarded_statements, literal_number, parent_of, typeof_argument};
use super::transfers::Transfer;
use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Exclusion, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::{AttributeKind, BuiltIn, ExprId, ExprKind, Operator, Statement, StatementKind};

pub(super) fn check_expression(cx: &mut Context, id: ExprId) {
    match cx.piece[id].kind {
        ExprKind::Binary(Operator::In, left, right) => match typeof_argument(cx, right) {
            Some(value) => check_type_test(cx, id, &[left], value),
            None => check_members(cx, left, right),
        },
        // `['S.A', 'S.B'] * TYPEOF(x)` may be written either way round.
        ExprKind::Binary(Operator::Times, left, right) => {
            for (list, set) in [(left, right), (right, left)] {
                if let Some(value) = typeof_argument(cx, set) {
                    check_type_test(cx, id, &elements(cx, list), value);
                }
            }
        }
        ExprKind::BuiltIn(BuiltIn::UsedIn, ref arguments) if arguments.len() == 2 => {
            check_role(cx, id, arguments[0], arguments[1]);
        }
        ExprKind::Group(base, name) => check_qualifier(cx, base, name.span, cx.type_of(id)),
        ExprKind::Attribute(base, name) => check_attribute(cx, id, base, name.span),
        _ => {}
    }
}

/// Reports `base.name` if a ONEOF keeps `base` apart from every entity that has the attribute.
fn check_attribute(cx: &mut Context, id: ExprId, base: ExprId, name: Span) {
    let Some(Target::Attribute(first)) = cx.resolution.meaning(id) else { return };
    if cx.model.exclusion_between(cx.schema, cx.resolution.type_of(base), &Ty::Named(first.entity)).is_none()
    {
        return;
    }

    // Several entities may have an attribute of this name, and any of them would do.
    let mut owners = Vec::new();
    for meaning in cx.meanings_at(name) {
        if let Target::Attribute(attribute) = meaning {
            owners.push(Ty::Named(attribute.entity));
        }
    }
    check_qualifier(cx, base, name, &Ty::either(owners));
}

/// Reports a qualifier that needs `base` to be of a type that a ONEOF rules out.
fn check_qualifier(cx: &mut Context, base: ExprId, name: Span, needed: &Ty) {
    let Some(exclusion) = cx.model.exclusion_between(cx.schema, cx.type_of(base), needed) else { return };
    let message =
        format!("this is always `?`: {}, and {}", cx.describe(base), cx.model.exclusion_text(exclusion));
    cx.report(Code::ImpossibleType, name, message).see(Target::Decl(exclusion.owner), "has the ONEOF");
}

/// Returns the elements of an aggregate initializer. Any other expression has none.
fn elements(cx: &Context, list: ExprId) -> Vec<ExprId> {
    match cx.bare_kind(list) {
        ExprKind::Aggregate(elements) => elements.iter().map(|&(element, _)| element).collect(),
        _ => Vec::new(),
    }
}

/// Why no value of one type is of another.
#[derive(Clone, Copy)]
enum Obstacle {
    IncompatibleTypes,
    OneOf(Exclusion),
}

impl Obstacle {
    fn between(cx: &Context, ty: &Ty, other: &Ty) -> Option<Obstacle> {
        let model = cx.model;
        if model.are_compatible(cx.schema, ty, other) {
            model.exclusion_between(cx.schema, ty, other).map(Obstacle::OneOf)
        } else if model.have_common_subtype_elsewhere(cx.schema, ty, other) {
            None
        } else {
            Some(Obstacle::IncompatibleTypes)
        }
    }

    /// Returns what to add to a message that has named both types.
    fn explanation(self, cx: &Context) -> String {
        match self {
            Obstacle::IncompatibleTypes => String::new(),
            Obstacle::OneOf(exclusion) => format!(", and {}", cx.model.exclusion_text(exclusion)),
        }
    }
}

/// Whether the test stands in `NOT (test)` or `SIZEOF(test) = 0`.
fn is_negated(cx: &Context, test: ExprId) -> bool {
    let Some(parent) = parent_of(cx, test) else { return false };
    match cx.piece[parent].kind {
        ExprKind::Unary(Operator::Not, _) => true,
        ExprKind::BuiltIn(BuiltIn::SizeOf, _) => {
            parent_of(cx, parent).is_some_and(|it| is_test_for_zero(cx, it))
        }
        _ => false,
    }
}

fn is_test_for_zero(cx: &Context, expr: ExprId) -> bool {
    let ExprKind::Binary(Operator::Equal, _, right) = cx.piece[expr].kind else { return false };
    literal_number(cx, right) == Some(0.0)
}

/// Whether the test stands in `IF test THEN RETURN (FALSE); END_IF;`, or returns `?` there.
fn only_rejects(cx: &Context, test: ExprId) -> bool {
    let Some([Statement { kind: StatementKind::Return(Some(result)), .. }]) = guarded_statements(cx, test)
    else {
        return false;
    };
    let result = cx.bare_text(*result);
    result == "?" || result.eq_ignore_ascii_case("FALSE")
}

/// A string of a TYPEOF test that can never match.
struct ImpossibleString {
    span: Span,
    named: DeclId,
    obstacle: Obstacle,
}

/// Checks a test whether the `strings` are among the types of `value`.
fn check_type_test(cx: &mut Context, test: ExprId, strings: &[ExprId], value: ExprId) {
    let model = cx.model;
    let ty = cx.type_of(value);
    let mut found: Vec<ImpossibleString> =
        strings.iter().filter_map(|&string| impossible_string(cx, string, ty)).collect();
    if found.is_empty() {
        return;
    }

    // Published rules forbid on purpose what the types forbid already.
    if is_negated(cx, test) && cx.may_be_instance(ty) {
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
    for ImpossibleString { span, named, obstacle } in found {
        // A function may reject every kind of a supertype, and so some that its parameter cannot be.
        let is_harmless = matches!(obstacle, Obstacle::OneOf(_)) && only_rejects(cx, test);
        let reason = obstacle.explanation(cx);
        let message = format!(
            "this is never `{}`{others}: {}{reason}{advice}",
            model.decl_name(named),
            cx.describe(value)
        );
        cx.report(Code::ImpossibleType, span, message).hint_if(is_harmless);
    }
}

fn impossible_string(cx: &Context, string: ExprId, ty: &Ty) -> Option<ImpossibleString> {
    let string = cx.piece.without_parentheses(string);
    let Some(Target::Decl(named)) = cx.resolution.meaning(string) else { return None };

    // A later schema may have joined the two, and be the one that the string is meant for.
    if !cx.model.decl(named).is_named_type() || !cx.model.reaches(cx.schema, named) {
        return None;
    }
    let obstacle = Obstacle::between(cx, ty, &Ty::Named(named))?;
    Some(ImpossibleString { span: cx.piece[string].span, named, obstacle })
}

/// Checks `value IN [a, b]`.
fn check_members(cx: &mut Context, value: ExprId, list: ExprId) {
    for member in elements(cx, list) {
        if !cx.model.are_compatible(cx.schema, cx.type_of(value), cx.type_of(member)) {
            let message =
                format!("this member never matches: {}, and {}", cx.describe(value), cx.describe(member));
            cx.report(Code::ImpossibleType, cx.piece[member].span, message);
        }
    }
}

/// Checks `USEDIN(value, string)`.
fn check_role(cx: &mut Context, used_in: ExprId, value: ExprId, string: ExprId) {
    let model = cx.model;
    let Some(Target::Attribute(id)) = cx.resolution.meaning(string) else { return };
    let name = model.qualified_name(id);
    let is_inverse = matches!(model.attribute(model.origin(id)).kind, AttributeKind::Inverse(_));

    let reason = if is_inverse {
        format!("`{name}` is an inverse attribute; name the one after its FOR")
    } else if model.reaches(cx.schema, id.entity) {
        let ty = model.attribute_type(id);
        let referents = Ty::either(model.each_referent(cx.schema, &ty));
        let Some(obstacle) = Obstacle::between(cx, cx.type_of(value), &referents) else { return };
        let reason = obstacle.explanation(cx);
        format!("`{name}` is `{}`, but {}{reason}", model.type_text(&ty), cx.describe(value))
    } else {
        return;
    };

    // A rule may forbid a use that only an extension of the select would allow.
    let is_harmless = !is_inverse && is_negated(cx, used_in) && refers_through_select(cx, id);
    cx.report(Code::ImpossibleType, cx.piece[string].span, format!("this USEDIN is always empty: {reason}"))
        .see(Target::Attribute(id), "declared here")
        .hint_if(is_harmless);
}

/// Whether the attribute's type is a select, or an aggregate of one.
fn refers_through_select(cx: &Context, attribute: AttrId) -> bool {
    let ty = cx.model.attribute_type(attribute);
    ty.named().is_some_and(|it| cx.model.decl(it).select().is_some())
}

/// Reports a value that a ONEOF keeps apart from the type of its place.
pub(super) fn check_transfer(cx: &mut Context, Transfer { value, to }: Transfer) {
    let model = cx.model;
    let actual @ Ty::Named(_) = cx.type_of(value) else { return };
    let wanted @ Ty::Named(_) = to.ty(model) else { return };
    let Some(exclusion) = model.exclusion_between(cx.schema, actual, &wanted) else { return };

    let message = format!(
        "`{}` is needed, but {}, and {}",
        model.type_text(&wanted),
        cx.describe(value),
        model.exclusion_text(exclusion)
    );
    cx.report_at(Code::ImpossibleType, value, message);
}
