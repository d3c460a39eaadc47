//! Supertypes, and the attributes that an entity has through them (9.2.3).
//!
//! ```text
//! ENTITY part; size : NUMBER; END_ENTITY;
//! ENTITY bolt SUBTYPE OF (part); SELF\part.size : INTEGER; END_ENTITY;
//! ```
//!
//! The ancestors of `bolt` are `bolt` and `part`. Its `size` means the redeclaration, whose origin is `part.size`.

use rustc_hash::FxHashSet;

use super::dependencies::record_name;
use super::{AttrId, DeclId, Identity, Model, SchemaId};
use crate::syntax::Sym;

pub struct Ancestry {
    /// The entity, then its supertypes, nearest first.
    entities: Box<[DeclId]>,
    /// Whether a supertype is unknown, or a syntax error may have cost an attribute.
    is_incomplete: bool,
}

impl Ancestry {
    fn new(model: &Model, entity: DeclId) -> Ancestry {
        let mut entities = vec![entity];
        let mut seen = FxHashSet::from_iter([entity]);
        let mut is_incomplete = false;

        let mut done = 0;
        while let Some(&next) = entities.get(done) {
            done += 1;

            let mut found_count = 0;
            for supertype in model.supertypes(next) {
                found_count += 1;
                if seen.insert(supertype) {
                    entities.push(supertype);
                }
            }

            let written_count = model.decl(next).entity().map_or(0, |it| it.supertypes.len());
            if found_count < written_count || model.piece(model.piece_of(next)).is_incomplete {
                is_incomplete = true;
            }
        }
        Ancestry { entities: entities.into(), is_incomplete }
    }
}

impl Model {
    /// Returns the direct supertypes that are known. There are none if the chain of supertypes is too long.
    pub fn supertypes(&self, entity: DeclId) -> impl Iterator<Item = DeclId> {
        let names = match self.decl(entity).entity() {
            Some(declared) if !self.chain(entity).is_too_long() => declared.supertypes.as_slice(),
            _ => &[],
        };
        names.iter().filter_map(move |name| self.lookup(entity, name.sym)).filter(|&it| self.is_entity(it))
    }

    fn ancestry(&self, entity: DeclId) -> &Ancestry {
        record_name(|| self.decl(entity).name.sym);
        self.tables.decls[entity.index()].ancestry.get_or_init(|| Ancestry::new(self, entity))
    }

    /// Returns the entity itself and then all its supertypes, nearest first.
    pub fn ancestors(&self, entity: DeclId) -> &[DeclId] {
        &self.ancestry(entity).entities
    }

    /// Returns whether an entity may have supertypes and attributes that the model does not know. The cause of that is
    /// reported elsewhere.
    pub fn has_incomplete_ancestry(&self, entity: DeclId) -> bool {
        self.ancestry(entity).is_incomplete
    }

    /// Returns whether `entity` is `other` or one of its subtypes.
    pub fn is_a(&self, entity: DeclId, other: DeclId) -> bool {
        self.is_among(other, self.ancestors(entity))
    }

    /// Returns whether two entities share an ancestor, so that a complex instance may be of both.
    pub fn are_related(&self, a: DeclId, b: DeclId) -> bool {
        self.ancestors(a).iter().any(|&ancestor| self.is_a(b, ancestor))
    }

    /// Returns the subtype constraints for an entity that are in the import closure of `schema`.
    pub fn constraints_on(&self, schema: SchemaId, entity: DeclId) -> impl Iterator<Item = DeclId> {
        let name = self.decl(entity).name.sym;
        let constraints = self.find_in_closure(schema, &self.names().constraints, name, |it| it);
        constraints.filter(move |&constraint| {
            self.lookup(constraint, name).is_some_and(|it| self.is_same_declaration(it, entity))
        })
    }

    /// Returns the attributes that the entity itself declares or redeclares.
    pub fn own_attributes(&self, entity: DeclId) -> impl Iterator<Item = AttrId> + use<> {
        let count = self.decl(entity).attributes().len() as u32;
        (0..count).map(move |index| AttrId { entity, index })
    }

    /// Returns the attributes that an entity and its supertypes declare or redeclare, nearest first.
    pub(super) fn attributes_of_ancestors(&self, entity: DeclId) -> impl Iterator<Item = AttrId> {
        self.ancestors(entity).iter().flat_map(|&ancestor| self.own_attributes(ancestor))
    }

    /// Returns every attribute of an entity, each in its narrowest redeclaration. Those of the most remote supertype
    /// come first.
    pub fn attributes(&self, entity: DeclId) -> Vec<AttrId> {
        let remotest_first = self.ancestors(entity).iter().rev();
        let mut attributes: Vec<AttrId> = remotest_first.flat_map(|&it| self.own_attributes(it)).collect();

        let replaced: FxHashSet<AttrId> = attributes.iter().filter_map(|&it| self.redeclared(it)).collect();
        attributes.retain(|attribute| !replaced.contains(attribute));
        attributes
    }

    /// Returns what `name` means on `entity`: one attribute, or one from each supertype that has its own.
    pub fn find_attribute(&self, entity: DeclId, name: Sym) -> Vec<AttrId> {
        let mut found = Vec::new();
        let mut renamed = Vec::new();
        for &ancestor in self.ancestors(entity) {
            for (attribute, index) in self.decl(ancestor).attributes().iter().zip(0..) {
                let id = AttrId { entity: ancestor, index };
                if attribute.name.sym == name {
                    found.push(id);
                } else if attribute.redeclares.is_some_and(|original| original.attribute.sym == name) {
                    renamed.push(id);
                }
            }
        }

        if found.len() > 1 {
            found = self.narrowest_redeclarations(&found);
        }

        // RENAMED frees the old name for another attribute that has it.
        let keeps_name = |id: &AttrId| {
            renamed.iter().all(|&it| self.attribute_identity(it) != self.attribute_identity(*id))
        };
        if found.len() > 1 && found.iter().any(keeps_name) {
            found.retain(keeps_name);
        }
        found
    }

    /// Of the `attributes` that have one origin, keeps only the first that is not redeclared by another of them.
    fn narrowest_redeclarations(&self, attributes: &[AttrId]) -> Vec<AttrId> {
        let lineages: Vec<(Identity, Sym)> =
            attributes.iter().map(|&it| self.attribute_identity(it)).collect();

        let mut narrowest = Vec::new();
        let mut seen = FxHashSet::default();
        for (&attribute, lineage) in attributes.iter().zip(&lineages) {
            let is_redeclared = attributes.iter().zip(&lineages).any(|(other, other_lineage)| {
                other_lineage == lineage && self.is_proper_subtype(other.entity, attribute.entity)
            });
            if !is_redeclared && seen.insert(lineage) {
                narrowest.push(attribute);
            }
        }
        narrowest
    }

    /// Returns whether `entity` is a subtype of `other`, and not also its supertype through a cycle.
    fn is_proper_subtype(&self, entity: DeclId, other: DeclId) -> bool {
        entity != other && self.is_a(entity, other) && !self.is_a(other, entity)
    }

    /// Returns the entity that `SELF\name` means in `entity`, even if that is only interfaced implicitly.
    pub fn find_group(&self, entity: DeclId, name: Sym) -> Option<DeclId> {
        let ancestors = self.ancestors(entity);
        if let Some(visible) = self.lookup(entity, name)
            && let Some(&ancestor) = ancestors.iter().find(|&&it| self.is_same_declaration(it, visible))
        {
            return Some(ancestor);
        }
        ancestors.iter().copied().find(|&it| self.decl(it).name.sym == name)
    }

    /// Returns the attribute that this one redeclares.
    pub fn redeclared(&self, id: AttrId) -> Option<AttrId> {
        let original = self.attribute(id).redeclares?;
        let group = self.find_group(id.entity, original.entity?.sym)?;
        if group == id.entity {
            return None;
        }

        let name = original.attribute.sym;
        self.attributes_of_ancestors(group).find(|&it| it != id && self.attribute(it).name.sym == name)
    }

    /// Returns the attribute, the one that it redeclares, and so on.
    pub fn redeclared_chain(&self, id: AttrId) -> impl Iterator<Item = AttrId> {
        // The length is limited because supertypes may form a cycle.
        let max_length = self.ancestors(id.entity).len();
        std::iter::successors(Some(id), |&it| self.redeclared(it)).take(max_length)
    }

    /// Returns the first declaration of an attribute.
    pub fn origin(&self, id: AttrId) -> AttrId {
        self.redeclared_chain(id).last().unwrap_or(id)
    }
}
