//! What a table says twice. Each fault is on the later of the two, and keyed by its entry's span.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mapping::path::{self, Kind};
use crate::mapping::{AttributeMapping, Clause, EntityMapping, Fault, FaultKind, Module, Text};
use crate::model::{DeclId, Model};
use crate::syntax::Span;

/// Finds the entities that have two clauses. A second `ae` that only heads more attributes is no second clause.
pub fn among_entities(module: &Module) -> FxHashMap<Span, Fault> {
    let mut faults = FxHashMap::default();
    let mut seen = FxHashSet::default();
    for mapping in &module.table.entities {
        let name = &mapping.entity;
        if !mapping.clause.is_empty() && !seen.insert(name.value.to_ascii_lowercase()) {
            let message = format!("`{}` has a clause above already", name.value);
            faults.insert(mapping.span, Fault::new(FaultKind::Duplicate, name.whole(), message));
        }
    }
    faults
}

/// Finds the alternatives that have the same id.
pub fn among_alternatives(clause: &Clause) -> Vec<Fault> {
    let mut faults = Vec::new();
    let mut seen = FxHashSet::default();
    for id in clause.alternatives.iter().filter_map(|it| it.id.as_ref()) {
        if !seen.insert(&id.value) {
            let message = format!("an alternative above has the id `{}` already", id.value);
            faults.push(Fault::new(FaultKind::Duplicate, id.span, message));
        }
    }
    faults
}

/// Finds the attributes that have two clauses for one target, or the same path as another attribute.
pub fn among_attributes(
    model: &Model,
    mapping: &EntityMapping,
    entity: Option<DeclId>,
) -> FxHashMap<Span, Fault> {
    let mut faults = FxHashMap::default();
    let Some(entity) = entity else { return faults };

    let mut seen = FxHashSet::default();
    let mut first_by_path = FxHashMap::default();
    for attribute in &mapping.attributes {
        let Some(id) = attribute.resolve(model, entity) else { continue };
        let lineage = model.attribute_identity(id);
        let name = &attribute.attribute;
        let target = attribute.assertion_to.as_ref().map(|it| it.value.as_str());

        // There may be several clauses for any target (`*`), each of which lists some of the targets.
        if target != Some("*") && !seen.insert((lineage, target.map(str::to_ascii_lowercase))) {
            let to = target.map_or(String::new(), |it| format!(" to `{it}`"));
            let message = format!("`{}` has a clause{to} above already", name.value);
            faults.insert(attribute.span, Fault::new(FaultKind::Duplicate, name.whole(), message));
            continue;
        }

        for clause in attribute.clause.with_alternatives().filter(|it| it.extended_select.is_none()) {
            let Some(path) = normalized_path(clause) else { continue };
            let (first_lineage, first_name) = *first_by_path.entry(path).or_insert((lineage, name));
            if first_lineage != lineage {
                let message = format!("`{}` has the same path as `{}`", name.value, first_name.value);
                let fault = Fault::new(FaultKind::SharedPath, name.whole(), message);
                faults.entry(attribute.span).or_insert(fault);
            }
        }
    }
    faults
}

/// Returns whether the table gives another attribute of the entity the path of a `new` clause.
pub fn is_path_taken(model: &Model, module: &Module, entity: DeclId, new: &AttributeMapping) -> bool {
    let Some(path) = normalized_path(&new.clause) else { return false };

    let lineage = |it: &AttributeMapping| it.resolve(model, entity).map(|id| model.attribute_identity(id));
    module
        .entries(model, entity)
        .flat_map(|it| &it.attributes)
        .filter(|it| lineage(it) != lineage(new))
        .flat_map(|it| it.clause.with_alternatives())
        .any(|clause| normalized_path(clause).as_ref() == Some(&path))
}

/// Returns the tokens of the path, followed by the attribute in `aimelt` if the path leaves that out.
fn normalized_path(clause: &Clause) -> Option<Vec<String>> {
    let mut path = normalized_tokens(clause.path.as_ref()?);
    let element = clause.named_element().map(normalized_tokens).unwrap_or_default();

    let names_attribute = element.iter().any(|it| it == ".");
    if names_attribute && element.last().is_some_and(|name| !path.contains(name)) {
        path.extend(element);
    }
    Some(path)
}

fn normalized_tokens(text: &Text) -> Vec<String> {
    path::tokens(&text.value)
        .into_iter()
        .filter(|it| !it.kind.is_trivia())
        .map(|it| if it.kind == Kind::String { it.text.to_owned() } else { it.text.to_ascii_lowercase() })
        .collect()
}
