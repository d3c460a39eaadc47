//! Redeclarations that narrow a select to something that is not a member of it.
//!
//! A module may narrow an attribute to an entity that only a schema above it adds to the select. In the long form of
//! the module itself, nothing has added it. The attribute then keeps the select as its type, and a rule says the rest.

use super::edits::Edit;
use super::generalized::layers;
use super::plan::Plan;
use super::source::Source;
use crate::model::{AttrId, DeclId, Ty};
use crate::syntax::ast::TypeKind;

/// Returns the select that a redeclaration has to keep, because its own type is not a member of that select.
pub fn select_to_keep(plan: &Plan, id: AttrId) -> Option<DeclId> {
    let model = plan.model;
    let mut chain: Vec<AttrId> = model.redeclared_chain(id).collect();
    let origin = chain.pop()?;

    // Go down from the first declaration, and track the type that each redeclaration has in the long form.
    let mut inherited = innermost_type(plan, origin);
    let mut kept = None;
    for &redeclaration in chain.iter().rev() {
        let own = innermost_type(plan, redeclaration)?;
        let is_as_deep = layers(model, redeclaration).len() == layers(model, origin).len();

        kept = inherited
            .filter(|&ty| is_as_deep && model.decl(ty).select().is_some() && !fits_in(plan, own, ty));
        inherited = kept.or(Some(own));
    }
    kept
}

/// Returns the attribute's type with `select` in place of its innermost type.
pub fn widened_type(plan: &Plan, id: AttrId, select: DeclId, source: &Source) -> String {
    let layers = layers(plan.model, id);
    source.with(layers[0].span, Edit::new(layers[layers.len() - 1].span, plan.name(select)))
}

/// Returns the domain rule that `value` is of the type to which the attribute was narrowed.
pub fn rule(plan: &Plan, id: AttrId, value: &str) -> String {
    let types = innermost_type(plan, id).map(|ty| plan.schema.leaves(ty)).unwrap_or_default();
    format!("NOT EXISTS({value}) OR {}", type_test(plan, &plan.model.attribute_type(id), &types, value))
}

/// Returns the named type of an attribute, or of its innermost elements.
fn innermost_type(plan: &Plan, id: AttrId) -> Option<DeclId> {
    let TypeKind::Named(name) = layers(plan.model, id).last()?.kind else { return None };
    plan.schema.edition_of(plan.model.lookup_type(id.entity, name.sym)?)
}

/// Returns whether each entity that `ty` allows is a member of `select`, or a subtype of one.
fn fits_in(plan: &Plan, ty: DeclId, select: DeclId) -> bool {
    let model = plan.model;
    let members = plan.schema.leaves(select);
    let mut entities = plan.schema.leaves(ty).into_iter().filter(|&leaf| model.is_entity(leaf));
    entities.all(|entity| members.iter().any(|&member| model.is_a(entity, member)))
}

fn type_test(plan: &Plan, ty: &Ty, types: &[DeclId], value: &str) -> String {
    let Ty::Aggregate(_, element) = ty else { return plan.type_test(value, types) };
    format!("(SIZEOF(QUERY(member <* {value} | NOT {})) = 0)", type_test(plan, element, types, "member"))
}
