//! The values that an exchange file lists for an instance (ISO 10303-21, 12.2.5).

use rustc_hash::{FxHashMap, FxHashSet};

use super::EffectiveSchema;
use crate::model::{AttrId, DeclId, Identity, Model};
use crate::syntax::ast::AttributeKind;

/// One place in the list of an instance's values.
pub struct Field {
    /// The explicit attribute that gives the place.
    pub origin: AttrId,
    /// The narrowest declarations of that attribute. There are several if two supertypes redeclare it each in their
    /// own way, and then a value must fit them all.
    pub declarations: Vec<AttrId>,
}

impl Field {
    /// Returns whether the attribute is redeclared as derived, so that an exchange file has `*` in its place.
    pub fn is_derived(&self, model: &Model) -> bool {
        self.declarations.iter().any(|&it| matches!(model.attribute(it).kind, AttributeKind::Derived(_)))
    }

    pub fn is_optional(&self, model: &Model) -> bool {
        self.declarations.iter().all(|&it| model.attribute(it).optional)
    }
}

impl EffectiveSchema<'_> {
    /// Returns an entity's explicit attributes in the order of an exchange file, with redeclarations applied.
    pub fn fields(&self, entity: DeclId) -> Vec<Field> {
        self.fields_of_parts(&self.supertypes_first(entity))
    }

    /// Returns the explicit attributes that these entities declare. A supertype must come before its subtypes.
    pub fn fields_of_parts(&self, parts: &[DeclId]) -> Vec<Field> {
        let model = self.model;
        let mut fields: Vec<Field> = Vec::new();
        let mut positions = FxHashMap::default();

        for &owner in parts {
            for id in model.own_attributes(owner) {
                let attribute = model.attribute(id);
                if attribute.redeclares.is_none() {
                    if matches!(attribute.kind, AttributeKind::Explicit) {
                        positions.insert(model.attribute_identity(id), fields.len());
                        fields.push(Field { origin: id, declarations: vec![id] });
                    }
                } else if let Some(&position) = positions.get(&model.attribute_identity(id)) {
                    let declarations = &mut fields[position].declarations;
                    declarations.retain(|earlier| !model.is_a(owner, earlier.entity));
                    declarations.push(id);
                }
            }
        }
        fields
    }

    /// Returns an entity's supertypes and then the entity: depth first in the order of SUBTYPE OF, each once.
    pub fn supertypes_first(&self, entity: DeclId) -> Vec<DeclId> {
        let mut order = Vec::new();
        self.visit_supertypes(entity, &mut FxHashSet::default(), &mut order);
        order
    }

    /// The recursion is bounded, since the model does not follow a chain of supertypes that is too long.
    fn visit_supertypes(&self, entity: DeclId, seen: &mut FxHashSet<Identity>, order: &mut Vec<DeclId>) {
        if !seen.insert(self.model.identity(entity)) {
            return;
        }
        for supertype in self.model.supertypes(entity) {
            self.visit_supertypes(supertype, seen, order);
        }
        order.push(self.edition_of(entity).unwrap_or(entity));
    }
}
