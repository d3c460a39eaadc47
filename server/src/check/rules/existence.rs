//! `NOT EXISTS` of an attribute that always has a value.

use super::expressions::{enclosing_declaration, parent_of};
use crate::check::{Code, Context};
use crate::model::{AttrId, DeclId, Target};
use crate::syntax::ast::{AttributeKind, BuiltIn, ExprId, ExprKind, Operator, VariableKind};

pub(super) fn check_expression(cx: &mut Context, id: ExprId) {
    let model = cx.model;
    let Some(value) = value_tested_for_absence(cx, id) else { return };
    let Some(attribute) = mandatory_attribute(cx, value) else { return };

    let name = model.qualified_name(attribute);
    let is_inverse = matches!(model.attribute(attribute).kind, AttributeKind::Inverse(_));
    let reason = if is_inverse && model.attribute_type(attribute).is_aggregate() {
        format!(
            "`{name}` is an inverse attribute, which exists even if it is empty; compare its SIZEOF with 0"
        )
    } else if is_inverse {
        format!("`{name}` is an inverse attribute that needs exactly one instance")
    } else {
        format!("`{name}` is not OPTIONAL")
    };

    // In `NOT EXISTS(x) OR (x > 0)`, the other operand decides as if the test were not there.
    let is_harmless =
        parent_of(cx, id).is_some_and(|it| matches!(cx.piece[it].kind, ExprKind::Binary(Operator::Or, ..)));
    cx.report(Code::ConstantCondition, cx.piece[id].span, format!("this never holds, since {reason}"))
        .see(Target::Attribute(attribute), "declared here")
        .hint_if(is_harmless);
}

/// Returns the `x` of `NOT EXISTS(x)` or `EXISTS(x) = FALSE`.
fn value_tested_for_absence(cx: &Context, id: ExprId) -> Option<ExprId> {
    let piece = cx.piece;
    let is_false = |it: ExprId| cx.bare_text(it).eq_ignore_ascii_case("FALSE");
    let denied = match piece[id].kind {
        ExprKind::Unary(Operator::Not, operand) => operand,
        ExprKind::Binary(Operator::Equal, left, right) if is_false(right) => left,
        _ => return None,
    };

    match cx.bare_kind(denied) {
        ExprKind::BuiltIn(BuiltIn::Exists, arguments) => {
            arguments.first().map(|&it| piece.without_parentheses(it))
        }
        _ => None,
    }
}

/// Returns the declaration that obliges this expression to have a value, if it reads such an attribute.
fn mandatory_attribute(cx: &Context, expr: ExprId) -> Option<AttrId> {
    let model = cx.model;
    let Some(Target::Attribute(named)) = cx.resolution.meaning(expr) else { return None };
    let owner = match cx.piece[expr].kind {
        ExprKind::Name(_) => enclosing_declaration(cx, expr)?,
        ExprKind::Attribute(base, _) => entity_of_existing(cx, base)?,
        _ => return None,
    };
    if !model.is_entity(owner) || model.has_incomplete_ancestry(owner) {
        return None;
    }

    // The entity may have redeclared it: as mandatory, or as derived, which may be `?`.
    let mut declarations = model.attributes(owner);
    declarations.retain(|&it| model.attribute_identity(it) == model.attribute_identity(named));
    if declarations.iter().any(|&it| matches!(model.attribute(it).kind, AttributeKind::Derived(_))) {
        return None;
    }
    declarations.into_iter().find(|&it| !model.attribute(it).optional)
}

/// Returns the declared type of an expression that cannot be `?`. A parameter or an indexed element can be.
fn entity_of_existing(cx: &Context, expr: ExprId) -> Option<DeclId> {
    let expr = cx.piece.without_parentheses(expr);
    match (&cx.piece[expr].kind, cx.resolution.meaning(expr)) {
        (ExprKind::SelfValue, _) => cx.type_of(expr).named(),
        (ExprKind::Name(_), Some(Target::Variable(_, id))) if cx.piece[id].kind == VariableKind::Query => {
            cx.type_of(expr).named()
        }
        (ExprKind::Group(base, _), Some(Target::Decl(group))) => {
            // With a subtype as its qualifier, EXISTS is a test of the type.
            let entity = entity_of_existing(cx, *base)?;
            (cx.model.is_entity(entity) && cx.model.is_a(entity, group)).then_some(entity)
        }
        _ => cx.model.attribute_type(mandatory_attribute(cx, expr)?).named(),
    }
}
