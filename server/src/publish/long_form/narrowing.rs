//! A module may narrow an attribute to a member that only a schema above it adds to the select. Where none does, the
//! attribute keeps the select as its type, and a rule says the rest.

use super::source::Source;
use super::{Plan, generalized};
use crate::model::{AttrId, DeclId, Ty};
use crate::syntax::ast::TypeKind;

/// The type of an attribute, or of its innermost elements.
fn leaf(plan: &Plan, id: AttrId) -> Option<DeclId> {
    let TypeKind::Named(name) = generalized::layers(plan.model, id).last()?.kind else { return None };
    Some(plan.selection.get(plan.model.lookup_type(id.entity, name.sym)?)?.0)
}

/// The select that a redeclaration cannot narrow in this long form.
pub fn lacking(plan: &Plan, id: AttrId) -> Option<DeclId> {
    let model = plan.model;
    let chain: Vec<AttrId> = model.redeclared_chain(id).collect();
    let (mut stated, mut kept) = (leaf(plan, *chain.last()?), None);
    for &redeclaration in chain.iter().rev().skip(1) {
        let own = leaf(plan, redeclaration)?;
        let is_member = |select: DeclId| {
            let members = plan.selects.leaves(select);
            plan.selects
                .leaves(own)
                .into_iter()
                .all(|ty| !model.is_entity(ty) || members.iter().any(|&it| model.is_a(ty, it)))
        };
        let is_as_deep = generalized::layers(model, redeclaration).len()
            == generalized::layers(model, chain[chain.len() - 1]).len();
        kept = stated.filter(|&it| model.decl(it).select().is_some() && is_as_deep && !is_member(it));
        stated = kept.or(Some(own));
    }
    kept
}

/// Its type with `select` for the leaf.
pub fn widened(plan: &Plan, id: AttrId, select: DeclId, source: &Source) -> String {
    let layers = generalized::layers(plan.model, id);
    source.with(layers[0].span, &[(layers[layers.len() - 1].span, plan.name(select))])
}

/// That `value` is of the type which the attribute was narrowed to.
pub fn rule(plan: &Plan, id: AttrId, value: &str) -> String {
    let types: Vec<DeclId> = leaf(plan, id).map(|it| plan.selects.leaves(it)).unwrap_or_default();
    format!("NOT EXISTS({value}) OR {}", test(plan, &plan.model.attribute_type(id), &types, value))
}

fn test(plan: &Plan, ty: &Ty, types: &[DeclId], value: &str) -> String {
    let Ty::Aggregate(_, element) = ty else { return plan.is_any(value, types) };
    format!("(SIZEOF(QUERY(member <* {value} | NOT {})) = 0)", test(plan, element, types, "member"))
}
