//! Types without EXTENSIBLE and BASED_ON.

use super::Plan;
use super::source::Source;
use crate::model::{DeclId, add};
use crate::syntax::Sym;

pub fn write(plan: &Plan, id: DeclId, source: &Source) -> String {
    let decl = plan.model.decl(id);
    let Some(constructed) = decl.constructed() else { return source.of(decl.span) };
    let is_select = decl.select().is_some();
    let (underlying, exclusions) = match plan.model.base(id) {
        Some(base) if is_select => (plan.name(base), foreign_members(plan, id)),
        Some(base) => (plan.name(base), foreign_items(plan, id)),
        None => {
            let mut list = if is_select {
                plan.selects.members(id).iter().map(|&it| plan.name(it)).collect()
            } else {
                items(plan, id)
            };
            if constructed.extensible {
                list.sort_by_cached_key(|it| it.to_ascii_lowercase());
            }
            (
                format!("{} ({})", if is_select { "SELECT" } else { "ENUMERATION OF" }, list.join(", ")),
                Vec::new(),
            )
        }
    };
    format!("TYPE {} = {underlying};\n{}END_TYPE;", plan.name(id), where_clause(plan, id, source, exclusions))
}

/// Its own rules, and then `added` under labels that are free.
pub fn where_clause(plan: &Plan, id: DeclId, source: &Source, added: Vec<String>) -> String {
    let decl = plan.model.decl(id);
    let is_taken = |label: &str| {
        let labels =
            decl.rules.iter().map(|it| it.label).chain(decl.unique_rules().iter().map(|it| it.label));
        labels.flatten().chain(decl.attributes().iter().map(|it| it.name)).any(|it| it.sym == Sym::new(label))
    };
    let labels = (1..).map(|it| format!("WR{it}")).filter(|it| !is_taken(it));
    let own = decl.rules.iter().map(|it| format!("{};\n", source.of(it.span).trim_end_matches(';')));
    let rules: String =
        own.chain(added.into_iter().zip(labels).map(|(rule, label)| format!("{label}: {rule};\n"))).collect();
    if rules.is_empty() { rules } else { format!("WHERE\n{rules}") }
}

fn items(plan: &Plan, enumeration: DeclId) -> Vec<String> {
    let mut items: Vec<String> = Vec::new();
    for &ty in plan.selects.family(enumeration) {
        for &item in plan.model.decl(ty).enumeration().into_iter().flat_map(|it| &it.items) {
            if !items.iter().any(|it| it.eq_ignore_ascii_case(item.sym.as_str())) {
                items.push(plan.model.name_text(ty, item).to_owned());
            }
        }
    }
    items
}

fn root(plan: &Plan, extension: DeclId) -> DeclId {
    plan.selection.get(plan.model.root(extension)).map_or(extension, |it| it.0)
}

fn foreign_items(plan: &Plan, id: DeclId) -> Vec<String> {
    let (own, root) = (items(plan, id), root(plan, id));
    let mut foreign = items(plan, root);
    foreign.retain(|item| !own.iter().any(|it| it.eq_ignore_ascii_case(item)));
    foreign.sort_by_cached_key(|it| it.to_ascii_lowercase());
    let qualifier = |item: &str| {
        if plan.names.is_ambiguous(Sym::new(item)) { format!("{}.", plan.name(root)) } else { String::new() }
    };
    foreign.iter().map(|item| format!("SELF <> {}{item}", qualifier(item))).collect()
}

/// A value of a foreign member stays allowed where it is of an own member too.
fn foreign_members(plan: &Plan, id: DeclId) -> Vec<String> {
    let (model, own) = (plan.model, plan.selects.leaves(id));
    let is_a = |ty: DeclId, other: DeclId| match model.is_entity(ty) {
        true => model.is_a(ty, other),
        false => model.with_underlying(ty).any(|it| model.same(it, other)),
    };
    let mut foreign = plan.selects.leaves(root(plan, id));
    foreign.retain(|&member| !own.iter().any(|&it| is_a(member, it)));
    foreign.sort_by_cached_key(|&it| plan.name(it).to_ascii_lowercase());
    let joins: Vec<DeclId> =
        plan.selection.decls().filter(|&it| model.supertypes(it).nth(1).is_some()).collect();
    let rule = |member: DeclId| {
        let (mut tree, mut done) = (model.ancestors(member).to_vec(), 0);
        while std::mem::replace(&mut done, tree.len()) < tree.len() {
            let reached: Vec<DeclId> = joins
                .iter()
                .copied()
                .filter(|&it| model.ancestors(it).iter().any(|&it| model.is_among(it, &tree)))
                .collect();
            add(&mut tree, reached.into_iter().flat_map(|it| model.ancestors(it)).copied());
        }
        let may_combine = |it: DeclId| {
            model.is_entity(it)
                && model.ancestors(it).iter().any(|&it| model.is_among(it, &tree))
                && model.exclusion(plan.selection.root, &[member, it]).is_none()
        };
        let both: Vec<DeclId> =
            own.iter().copied().filter(|&it| is_a(it, member) || may_combine(it)).collect();
        let unless =
            if both.is_empty() { String::new() } else { format!(" OR {}", plan.is_any("SELF", &both)) };
        format!("NOT {}{unless}", plan.is_any("SELF", &[member]))
    };
    foreign.into_iter().map(rule).collect()
}
