//! What the tables at hand do for their attributes. It rests on no schema, so it lasts as long as its table.

use rustc_hash::FxHashSet;

use super::query::Query;
use super::words::Words;
use crate::mapping::path::Spine;
use crate::mapping::{AttributeMapping, Clause, EntityMapping, Keyword, Table};
use crate::syntax::Sym;

/// One way in which a table maps an attribute.
#[derive(Debug)]
pub struct Precedent {
    pub entity: Words,
    pub attribute: Words,
    pub target: Option<Words>,
    /// What the entity's `aimelt` names, if that is one name.
    pub start: Option<Sym>,
    /// The steps of its path, and then the attribute that only `aimelt` names.
    pub spine: Spine,
    /// False if the attribute has the same steps for another target above.
    pub is_first: bool,
}

impl Precedent {
    /// Returns whether its entity and its attribute have the names of those in the query.
    pub(super) fn is_for_attribute_of(&self, query: &Query) -> bool {
        self.entity.name == query.entity.name && self.attribute.name == query.attribute.name
    }

    /// Returns whether both have a target of the same name, or neither has a target.
    pub(super) fn has_target_of(&self, query: &Query) -> bool {
        self.target.as_ref().map(|it| it.name) == query.target.as_ref().map(|it| it.name)
    }
}

impl Table {
    pub(super) fn precedents(&self) -> &[Precedent] {
        self.precedents.get_or_init(|| collect_precedents(self))
    }
}

fn collect_precedents(table: &Table) -> Vec<Precedent> {
    let mut all = Vec::new();
    let mut seen = FxHashSet::default();
    for entity in &table.entities {
        for attribute in &entity.attributes {
            for clause in attribute.clause.complete_alternatives() {
                let Some(mut precedent) = make_precedent(entity, attribute, clause) else { continue };
                let key = (precedent.entity.name, precedent.attribute.name, precedent.spine.steps.clone());
                precedent.is_first = seen.insert(key);
                all.push(precedent);
            }
        }
    }
    all
}

fn make_precedent(
    entity: &EntityMapping,
    attribute: &AttributeMapping,
    clause: &Clause,
) -> Option<Precedent> {
    let mut spine = clause.path.as_ref().map(|it| Spine::of(&it.value)).unwrap_or_default();
    if let Some(element) = clause.named_element().or(attribute.clause.named_element()) {
        let element = Spine::of(&element.value);
        if let Some(&step) = element.steps.first()
            && !spine.steps.iter().any(|it| it.attribute == step.attribute)
        {
            spine.steps.push(step);
        }
        spine.end = element.end.or(spine.end);
    }

    let has_route = !spine.steps.is_empty() || clause.keyword() == Some(Keyword::Identical);
    if !has_route || clause.extended_select.is_some() {
        return None;
    }
    Some(Precedent {
        entity: Words::of(&entity.entity.value),
        attribute: Words::of(attribute.name()),
        target: attribute.assertion_to.as_ref().map(|it| Words::of(&it.value)),
        start: entity.clause.named_element().map(|it| Sym::new(&it.value)),
        spine,
        is_first: true,
    })
}
