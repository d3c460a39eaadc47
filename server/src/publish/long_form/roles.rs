//! Strings that name the role of a renamed attribute.
//!
//! `SELF\cart.load RENAMED cargo` in the entity `van` becomes a derived attribute, and a derived attribute plays no
//! role. So `USEDIN(x, 'S.VAN.CARGO')` becomes a query for the vans in `USEDIN(x, 'S_LF.CART.LOAD')`, and
//! `'S.VAN.CARGO' IN ROLESOF(x)` becomes a test that this query finds one.

use super::edits::Edit;
use super::plan::Plan;
use super::renamed::is_renamed;
use crate::model::{DeclId, Target};
use crate::publish::Entry;
use crate::syntax::Span;
use crate::syntax::ast::{AttributeKind, BuiltIn, ExprId, ExprKind, Operator, Piece};

/// A string that names a role which the long form does not have.
struct RenamedRole {
    /// The entity that the string names.
    entity: DeclId,
    /// The string literal for the role of the attribute's first declaration.
    original: String,
}

/// Returns the edits for all such strings in a declaration, and warns where the new text means a little more.
pub fn rewrite(plan: &Plan, decl: DeclId, warnings: &mut Vec<Entry>) -> Vec<Edit> {
    let model = plan.model;
    let piece = model.piece(model.piece_of(decl));

    let mut edits = Vec::new();
    for string in (0..piece.exprs.len() as u32).map(ExprId) {
        let Some(role) = renamed_role(plan, decl, string) else { continue };
        let exact = (string.0..piece.exprs.len() as u32)
            .find_map(|user| rewrite_use(plan, piece, ExprId(user), string, &role));

        match exact {
            Some(pair) => edits.extend(pair),
            None => {
                let text = format!(
                    "this role has a renamed attribute, so it becomes {}. That is also the role of instances that are no `{}`",
                    role.original,
                    plan.name(role.entity)
                );
                warnings.push(Entry { place: model.locate(model.piece_of(decl), piece[string].span), text });
                edits.push(Edit::new(piece[string].span, role.original));
            }
        }
    }
    edits
}

fn renamed_role(plan: &Plan, decl: DeclId, string: ExprId) -> Option<RenamedRole> {
    let model = plan.model;
    let resolved = plan.resolved.of(model, decl);
    let piece = model.piece(model.piece_of(decl));

    let is_string = matches!(
        piece[string].kind,
        ExprKind::Literal(_) | ExprKind::Binary(..) | ExprKind::Parenthesized(_)
    );
    let Some(Target::Attribute(attribute)) = resolved.resolution.meaning(string) else { return None };
    let origin = model.origin(attribute);
    let is_explicit = matches!(model.attribute(origin).kind, AttributeKind::Explicit);
    let is_in_decl = model.decl(decl).span.overlaps(piece[string].span);
    if !(is_in_decl && is_explicit && is_renamed(model, attribute)) {
        return None;
    }
    if !is_string && !is_constant(plan, decl, string) {
        return None;
    }

    // The string may name a subtype of the entity that renames the attribute.
    let mut entity = attribute.entity;
    for reference in resolved.references(piece[string].span) {
        if let Target::Decl(named) = reference.target
            && model.is_entity(named)
        {
            entity = named;
        }
    }
    if !plan.has(entity) {
        return None;
    }

    let long_form = &plan.names.schemas.long_form;
    let original =
        format!("'{long_form}.{}.{}'", plan.name(origin.entity), model.name_of(Target::Attribute(origin)));
    Some(RenamedRole { entity, original: original.to_ascii_uppercase() })
}

fn is_constant(plan: &Plan, decl: DeclId, expr: ExprId) -> bool {
    match plan.model.piece(plan.model.piece_of(decl))[expr].kind {
        ExprKind::Name(name) => plan.model.constant(decl, name.sym).is_some(),
        _ => false,
    }
}

/// Returns the edits before and after the instance in question, if `user` is a USEDIN or a ROLESOF test of `string`.
fn rewrite_use(
    plan: &Plan,
    piece: &Piece,
    user: ExprId,
    string: ExprId,
    role: &RenamedRole,
) -> Option<[Edit; 2]> {
    let is_the_string =
        |operand: ExprId| piece.without_parentheses(operand) == piece.without_parentheses(string);
    let test = plan.type_test("holder", &[role.entity]);

    let (instance, before, after) = match &piece[user].kind {
        ExprKind::BuiltIn(BuiltIn::UsedIn, arguments) if is_the_string(*arguments.get(1)?) => {
            (arguments[0], "QUERY(holder <* USEDIN(", format!(", {}) | {test})", role.original))
        }
        ExprKind::Binary(Operator::In, left, right) if is_the_string(*left) => {
            let ExprKind::BuiltIn(BuiltIn::RolesOf, arguments) =
                &piece[piece.without_parentheses(*right)].kind
            else {
                return None;
            };
            let after = format!(", {}) | {test})) > 0", role.original);
            (*arguments.first()?, "SIZEOF(QUERY(holder <* USEDIN(", after)
        }
        _ => return None,
    };

    let whole = piece[user].span;
    let instance = piece[instance].span;
    Some([
        Edit::new(Span { start: whole.start, end: instance.start }, before),
        Edit::new(Span { start: instance.end, end: whole.end }, after),
    ])
}
