//! What a table says twice. Each fault is on the later of the two, and keyed by its entry's span.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::mapping::path::{self, Kind};
use crate::mapping::{AttributeMapping, Clause, EntityMapping, Fault, FaultKind, Module, Text};
use crate::model::{DeclId, Model};
use crate::syntax::Span;

/// A second `ae` that only heads more attributes is no second clause.
pub fn entities(module: &Module) -> FxHashMap<Span, Fault> {
    let mut seen = FxHashSet::default();
    let filled = module.table.entities.iter().filter(|it| !it.clause.is_empty());
    let again = filled.filter(|it| !seen.insert(it.entity.value.to_ascii_lowercase()));
    let fault = |it: &EntityMapping| {
        let message = format!("`{}` has a clause above already", it.entity.value);
        (it.span, Fault::new(FaultKind::Duplicate, it.entity.whole(), message))
    };
    again.map(fault).collect()
}

pub fn alternatives(clause: &Clause) -> impl Iterator<Item = Fault> {
    let mut seen = FxHashSet::default();
    let again =
        clause.alternatives.iter().filter_map(|it| it.id.as_ref()).filter(move |id| !seen.insert(&id.value));
    again.map(|id| {
        Fault::new(
            FaultKind::Duplicate,
            id.span,
            format!("an alternative above has the id `{}` already", id.value),
        )
    })
}

pub fn attributes(model: &Model, mapping: &EntityMapping, entity: Option<DeclId>) -> FxHashMap<Span, Fault> {
    let mut faults = FxHashMap::default();
    let (mut clauses, mut paths) = (FxHashSet::default(), FxHashMap::<_, (_, &AttributeMapping)>::default());
    for attribute in &mapping.attributes {
        let Some(lineage) = entity.and_then(|it| attribute.resolve(model, it)).map(|it| model.lineage(it))
        else {
            continue;
        };
        let (name, to) = (&attribute.attribute, attribute.assertion_to.as_ref().map(|it| it.value.as_str()));
        // Each clause for any target may list some of them.
        if to != Some("*") && !clauses.insert((lineage, to.map(str::to_ascii_lowercase))) {
            let to = to.map_or(String::new(), |to| format!(" to `{to}`"));
            let message = format!("`{}` has a clause{to} above already", name.value);
            faults.insert(attribute.span, Fault::new(FaultKind::Duplicate, name.whole(), message));
            continue;
        }
        for clause in attribute.clause.with_alternatives().filter(|it| it.extended_select.is_none()) {
            let Some(path) = &clause.path else { continue };
            let (other, first) = *paths.entry(whole_way(clause, path)).or_insert((lineage, attribute));
            if other != lineage {
                let message = format!("`{}` has the same path as `{}`", name.value, first.attribute.value);
                faults.entry(attribute.span).or_insert(Fault::new(
                    FaultKind::SharedPath,
                    name.whole(),
                    message,
                ));
            }
        }
    }
    faults
}

/// Whether the table gives another attribute of the entity the path of a `new` clause.
pub fn is_shared(model: &Model, module: &Module, entity: DeclId, new: &AttributeMapping) -> bool {
    let Some(way) = new.clause.path.as_ref().map(|it| whole_way(&new.clause, it)) else { return false };
    let lineage = |it: &AttributeMapping| it.resolve(model, entity).map(|it| model.lineage(it));
    let others =
        module.entries(model, entity).flat_map(|it| &it.attributes).filter(|it| lineage(it) != lineage(new));
    let mut clauses = others.flat_map(|it| it.clause.with_alternatives());
    clauses.any(|clause| clause.path.as_ref().is_some_and(|it| whole_way(clause, it) == way))
}

/// The path's tokens, and the attribute in `aimelt` if the path leaves that out.
fn whole_way(clause: &Clause, path: &Text) -> Vec<String> {
    let words = |text: &Text| {
        let tokens = path::tokens(&text.value).into_iter();
        let significant =
            tokens.filter(|it| !matches!(it.kind, Kind::Remark | Kind::Continuation | Kind::Label));
        significant
            .map(|it| if it.kind == Kind::String { it.text.to_owned() } else { it.text.to_ascii_lowercase() })
            .collect()
    };
    let (mut way, element): (Vec<String>, Vec<String>) =
        (words(path), clause.named_element().map(words).unwrap_or_default());
    if element.iter().any(|it| it == ".") && element.last().is_some_and(|name| !way.contains(name)) {
        way.extend(element);
    }
    way
}
