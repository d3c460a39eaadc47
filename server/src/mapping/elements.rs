//! From a clause to the MIM elements that it maps to, and from a MIM element back to the ARM.

use super::domain::Domains;
use super::walk::{Reading, walk};
use super::{Attribute, Clause, Found, Mappings, Module, ResolvedTerm};
use crate::model::{Model, Target, add};

impl Module {
    /// Returns what `aimelt` names. For `PATH`, returns the attributes along the path, or else where it ends.
    pub fn elements(&self, model: &Model, whole: &Clause) -> Vec<Target> {
        let Some(mim) = self.mim else { return Vec::new() };
        let mim = Domains::new(model, mim);

        let mut elements = Vec::new();
        for clause in whole.with_alternatives() {
            if let Some(element) = clause.named_element() {
                let terms = walk(self, &mim, element, Reading::Elements).main_terms;
                add(&mut elements, terms.iter().filter_map(target_of));
            } else if let Some(path) = &clause.path {
                let terms = walk(self, &mim, path, Reading::Elements).main_terms;
                let mut attributes = terms.iter().filter(|it| it.attribute.is_written()).peekable();
                if attributes.peek().is_some() {
                    add(&mut elements, attributes.filter_map(target_of));
                } else {
                    add(&mut elements, terms.last().and_then(target_of));
                }
            }
        }
        elements
    }

    fn maps_to(&self, model: &Model, clause: &Clause, element: Target, name: &str) -> bool {
        // Looking for the name first spares the walk of most clauses.
        clause.with_alternatives().any(|it| has_word(it, name))
            && self.elements(model, clause).contains(&element)
    }
}

fn target_of(term: &ResolvedTerm) -> Option<Target> {
    match term.attribute {
        Attribute::Absent => term.head.map(Target::Decl),
        Attribute::Known(attribute) => Some(Target::Attribute(attribute)),
        Attribute::Unknown => None,
    }
}

/// Returns whether the `aimelt` of a clause, or else its path, has the word.
fn has_word(clause: &Clause, word: &str) -> bool {
    let text = clause.named_element().or(clause.path.as_ref()).map_or("", |it| &it.value);
    let mut words = text.as_bytes().split(|it| !it.is_ascii_alphanumeric() && *it != b'_');
    words.any(|it| it.eq_ignore_ascii_case(word.as_bytes()))
}

impl Mappings {
    /// Returns the clauses that map to a MIM entity or attribute.
    pub fn mapped_to<'a>(&'a self, model: &Model, element: Target) -> Vec<Found<'a>> {
        let name = model.name_of(element);
        let (piece, ..) = model.declared_at(element);
        let home = model.schema_of_piece(piece);
        let is_attribute = matches!(element, Target::Attribute(_));

        let mut found = Vec::new();
        for module in self.modules(model) {
            if !module.mim.is_some_and(|mim| model.closure_contains(mim, home)) {
                continue;
            }

            for mapping in &module.table.entities {
                // The path of an ARM attribute only passes through an entity, and does not map to it.
                let attributes = mapping
                    .attributes
                    .iter()
                    .filter(|it| is_attribute || it.clause.named_element().is_some());
                for attribute in [None].into_iter().chain(attributes.map(Some)) {
                    let clause = attribute.map_or(&mapping.clause, |it| &it.clause);
                    if module.maps_to(model, clause, element, name)
                        && let Some(entity) = module.entity(model, mapping)
                    {
                        found.push(Found { module, entity, mapping, attribute });
                    }
                }
            }
        }
        found
    }
}
