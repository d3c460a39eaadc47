//! From a clause to the MIM elements that it maps to, and from a MIM element back to the ARM.

use super::domain::Domains;
use super::walk::{Reading, walk};
use super::{Attribute, Clause, Found, Mappings, Module, Node};
use crate::model::{Model, Target};

impl Module {
    /// What `aimelt` names. For `PATH`, the attributes along the way, or else where it ends.
    pub fn elements(&self, model: &Model, whole: &Clause) -> Vec<Target> {
        let Some(mim) = self.mim.map(|mim| Domains::new(model, mim)) else { return Vec::new() };
        let mut elements = Vec::new();
        for clause in whole.with_alternatives() {
            let target = |node: &Node| match node.attribute {
                Attribute::Absent => node.head.map(Target::Decl),
                written => written.known().map(Target::Attribute),
            };
            let found: Vec<Target> = match (clause.named_element(), &clause.path) {
                (Some(element), _) => {
                    walk(self, &mim, element, Reading::Elements).way.iter().filter_map(target).collect()
                }
                (None, Some(path)) => {
                    let way = walk(self, &mim, path, Reading::Elements).way;
                    let attributes: Vec<_> = way.iter().filter(|node| node.attribute.is_written()).collect();
                    attributes
                        .iter()
                        .copied()
                        .chain(way.last().filter(|_| attributes.is_empty()))
                        .filter_map(target)
                        .collect()
                }
                (None, None) => Vec::new(),
            };
            for element in found {
                elements.extend((!elements.contains(&element)).then_some(element));
            }
        }
        elements
    }
}

impl Mappings {
    /// The clauses that map to a MIM entity or attribute.
    pub fn mapped_to<'a>(&'a self, model: &Model, element: Target) -> Vec<Found<'a>> {
        let (name, home) =
            (model.name_of(element).as_bytes(), model.schema_of_piece(model.declared_at(element).0));
        let mentions = |clause: &Clause| {
            let text = clause.named_element().or(clause.path.as_ref()).map_or("", |it| &it.value);
            text.as_bytes()
                .split(|it| !it.is_ascii_alphanumeric() && *it != b'_')
                .any(|word| word.eq_ignore_ascii_case(name))
        };
        let mut found = Vec::new();
        for module in
            self.modules(model).iter().filter(|it| it.mim.is_some_and(|mim| model.imports_at_all(mim, home)))
        {
            for mapping in &module.table.entities {
                // An entity is what ARM entities map to; the paths of attributes only pass through it.
                let attributes = mapping.attributes.iter().filter(|it| {
                    matches!(element, Target::Attribute(_)) || it.clause.named_element().is_some()
                });
                for attribute in [None].into_iter().chain(attributes.map(Some)) {
                    let clause = attribute.map_or(&mapping.clause, |it| &it.clause);
                    if clause.with_alternatives().any(mentions)
                        && module.elements(model, clause).contains(&element)
                    {
                        found.extend(module.entity(model, mapping).map(|entity| Found {
                            module,
                            entity,
                            mapping,
                            attribute,
                        }));
                    }
                }
            }
        }
        found
    }
}
