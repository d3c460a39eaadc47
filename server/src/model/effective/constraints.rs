//! Every constraint that the instances of an entity must meet, apart from the types of their values.

use super::EffectiveSchema;
use crate::model::{AttrId, DeclId};
use crate::syntax::ast::{AttributeKind, DeclKind};

/// A constraint, by the place that declares it. That place is the reason why it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Constraint {
    /// A rule in the WHERE clause of the entity or of a supertype.
    Domain { entity: DeclId, index: usize },
    /// A rule in the UNIQUE clause of the entity or of a supertype.
    Unique { entity: DeclId, index: usize },
    /// An INVERSE attribute, which limits how many instances refer to this one.
    Inverse(AttrId),
    /// A subtype constraint for the entity or for a supertype.
    Subtypes(DeclId),
    /// A global rule for the entity or for a supertype.
    Global(DeclId),
}

impl EffectiveSchema<'_> {
    /// Returns the constraints on an entity: those of its supertypes first, and the global rules last.
    pub fn constraints(&self, entity: DeclId) -> Vec<Constraint> {
        let mut constraints = Vec::new();
        for owner in self.supertypes_first(entity) {
            constraints.extend(self.own_constraints(owner));
            constraints.extend(self.subtype_constraints(owner).into_iter().map(Constraint::Subtypes));
        }

        for rule in self.global_rules() {
            if self.entities_of_rule(rule).into_iter().any(|population| self.model.is_a(entity, population)) {
                constraints.push(Constraint::Global(rule));
            }
        }
        constraints
    }

    /// Returns the constraints that an entity's own declaration states.
    pub fn own_constraints(&self, entity: DeclId) -> Vec<Constraint> {
        let model = self.model;
        let decl = model.decl(entity);

        let mut constraints = Vec::new();
        for attribute in model.own_attributes(entity) {
            if matches!(model.attribute(attribute).kind, AttributeKind::Inverse(_)) {
                constraints.push(Constraint::Inverse(attribute));
            }
        }
        constraints.extend((0..decl.unique_rules().len()).map(|index| Constraint::Unique { entity, index }));
        constraints.extend((0..decl.rules.len()).map(|index| Constraint::Domain { entity, index }));
        constraints
    }

    pub fn global_rules(&self) -> impl Iterator<Item = DeclId> {
        self.declarations().filter(|&decl| matches!(self.model.decl(decl).kind, DeclKind::Rule(_)))
    }

    /// Returns the entities after a global rule's FOR.
    pub fn entities_of_rule(&self, rule: DeclId) -> Vec<DeclId> {
        match self.model.decl(rule).algorithm() {
            Some(algorithm) => self.among(rule, &algorithm.populations),
            None => Vec::new(),
        }
    }
}
