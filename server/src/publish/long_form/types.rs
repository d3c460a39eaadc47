//! Types without EXTENSIBLE and BASED_ON.
//!
//! A base gets the members of all its extensions. An extension becomes another name for its base, with a domain rule
//! against each *foreign* member: one that the base has and the extension does not.

use rustc_hash::FxHashSet;

use super::plan::Plan;
use super::source::Source;
use crate::model::{DeclId, Model};
use crate::syntax::Sym;
use crate::syntax::ast::Decl;

pub fn write(plan: &Plan, id: DeclId, source: &Source) -> String {
    let decl = plan.model.decl(id);
    if decl.constructed().is_none() {
        return source.of(decl.span);
    }

    let (underlying, added_rules) = match plan.model.base(id) {
        Some(base) if decl.select().is_some() => (plan.name(base), rules_against_foreign_members(plan, id)),
        Some(base) => (plan.name(base), rules_against_foreign_items(plan, id)),
        None => (folded_list(plan, id), Vec::new()),
    };
    format!("TYPE {} = {underlying};\n{}END_TYPE;", plan.name(id), where_clause(decl, source, added_rules))
}

/// Returns a declaration's own domain rules, and then the `added` ones under labels that are free.
pub fn where_clause(decl: &Decl, source: &Source, added: Vec<String>) -> String {
    if decl.rules.is_empty() && added.is_empty() {
        return String::new();
    }

    let mut clause = "WHERE\n".to_owned();
    for rule in &decl.rules {
        clause += &format!("{};\n", source.of(rule.span).trim_end_matches(';'));
    }

    let taken = names_in_scope(decl);
    let free_labels =
        (1..).map(|number| format!("WR{number}")).filter(|label| !taken.contains(&Sym::new(label)));
    for (rule, label) in added.into_iter().zip(free_labels) {
        clause += &format!("{label}: {rule};\n");
    }
    clause
}

fn names_in_scope(decl: &Decl) -> FxHashSet<Sym> {
    let mut names: FxHashSet<Sym> = decl.attributes().iter().map(|attribute| attribute.name.sym).collect();
    names.extend(decl.rules.iter().filter_map(|rule| Some(rule.label?.sym)));
    names.extend(decl.unique_rules().iter().filter_map(|rule| Some(rule.label?.sym)));
    names
}

fn folded_list(plan: &Plan, id: DeclId) -> String {
    let decl = plan.model.decl(id);
    let is_select = decl.select().is_some();

    let mut list: Vec<String> = if is_select {
        plan.schema.members(id).into_iter().map(|member| plan.name(member)).collect()
    } else {
        item_names(plan, id)
    };
    if decl.constructed().is_some_and(|it| it.extensible) {
        list.sort_by_cached_key(|name| name.to_ascii_lowercase());
    }

    match (is_select, list.is_empty()) {
        (true, false) => format!("SELECT ({})", list.join(", ")),
        (false, false) => format!("ENUMERATION OF ({})", list.join(", ")),
        // Only an extensible type may be empty.
        (true, true) => "EXTENSIBLE SELECT".to_owned(),
        (false, true) => "EXTENSIBLE ENUMERATION".to_owned(),
    }
}

fn item_names(plan: &Plan, enumeration: DeclId) -> Vec<String> {
    let items = plan.schema.items(enumeration).into_iter();
    items.map(|item| plan.model.name_text(item.listed_in, item.name).to_owned()).collect()
}

/// Returns the last of an extension's bases.
fn root_of(plan: &Plan, extension: DeclId) -> DeclId {
    plan.schema.edition_of(plan.model.root_base(extension)).unwrap_or(extension)
}

fn rules_against_foreign_items(plan: &Plan, extension: DeclId) -> Vec<String> {
    let root = root_of(plan, extension);
    let own: FxHashSet<Sym> = plan.schema.items(extension).iter().map(|item| item.name.sym).collect();

    let mut foreign = item_names(plan, root);
    foreign.retain(|item| !own.contains(&Sym::new(item)));
    foreign.sort_by_cached_key(|item| item.to_ascii_lowercase());

    let mut rules = Vec::new();
    for item in foreign {
        if plan.names.is_ambiguous(Sym::new(&item)) {
            rules.push(format!("SELF <> {}.{item}", plan.name(root)));
        } else {
            rules.push(format!("SELF <> {item}"));
        }
    }
    rules
}

fn rules_against_foreign_members(plan: &Plan, extension: DeclId) -> Vec<String> {
    let model = plan.model;
    let own = plan.schema.leaves(extension);

    let mut foreign = plan.schema.leaves(root_of(plan, extension));
    foreign.retain(|&member| !own.iter().any(|&own_member| is_kind_of(model, member, own_member)));
    foreign.sort_by_cached_key(|&member| plan.name(member).to_ascii_lowercase());

    let mut rules = Vec::new();
    for member in foreign {
        let mut rule = format!("NOT {}", plan.type_test("SELF", &[member]));

        // A value of the foreign member stays allowed if it is of an own member too.
        let overlapping: Vec<DeclId> =
            own.iter().copied().filter(|&it| may_overlap(plan, it, member)).collect();
        if !overlapping.is_empty() {
            rule += &format!(" OR {}", plan.type_test("SELF", &overlapping));
        }
        rules.push(rule);
    }
    rules
}

/// Returns whether `ty` is `other`, a subtype of it, or a type that is defined as it.
fn is_kind_of(model: &Model, ty: DeclId, other: DeclId) -> bool {
    if model.is_entity(ty) {
        model.is_a(ty, other)
    } else {
        model.with_underlying(ty).any(|underlying| model.is_same_declaration(underlying, other))
    }
}

fn may_overlap(plan: &Plan, own: DeclId, foreign: DeclId) -> bool {
    let model = plan.model;
    let are_entities = model.is_entity(own) && model.is_entity(foreign);
    is_kind_of(model, own, foreign) || (are_entities && plan.schema.may_combine(foreign, own))
}
