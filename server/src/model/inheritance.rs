//! Supertypes, and the attributes that an entity has through them (9.2.3).

use rustc_hash::FxHashSet;

use super::dependencies::record_name;
use super::{AttrId, DeclId, Model, SchemaId};
use crate::syntax::Sym;

pub struct Ancestry {
    /// The entity, then its supertypes, nearest first.
    entities: Box<[DeclId]>,
    /// Whether a supertype is unknown, or a syntax error may have cost an attribute.
    open: bool,
}

impl Model {
    pub fn supertypes(&self, entity: DeclId) -> impl Iterator<Item = DeclId> {
        let followed = self.decl(entity).entity().filter(|_| !self.chain(entity).is_too_long());
        let names = followed.into_iter().flat_map(|it| &it.supertypes);
        names.filter_map(move |name| self.lookup(entity, name.sym)).filter(|&decl| self.is_entity(decl))
    }

    fn ancestry(&self, entity: DeclId) -> &Ancestry {
        record_name(|| self.decl(entity).name.sym);
        self.tables.decls[entity.index()].ancestry.get_or_init(|| {
            let (mut entities, mut seen) = (vec![entity], FxHashSet::from_iter([entity]));
            let (mut open, mut done) = (false, 0);
            while let Some(&next) = entities.get(done) {
                let mut found = 0;
                for supertype in self.supertypes(next) {
                    found += 1;
                    entities.extend(seen.insert(supertype).then_some(supertype));
                }
                open |= self.decl(next).entity().is_some_and(|it| it.supertypes.len() > found);
                open |= self.piece(self.piece_of(next)).lossy;
                done += 1;
            }
            Ancestry { entities: entities.into(), open }
        })
    }

    /// The entity itself, then its supertypes, nearest first.
    pub fn ancestors(&self, entity: DeclId) -> &[DeclId] {
        &self.ancestry(entity).entities
    }

    /// Whether it may have supertypes and attributes that the model does not know, for a reported cause.
    pub fn is_open(&self, entity: DeclId) -> bool {
        self.ancestry(entity).open
    }

    /// Whether `entity` is `other` or one of its subtypes.
    pub fn is_a(&self, entity: DeclId, other: DeclId) -> bool {
        self.is_among(other, self.ancestors(entity))
    }

    /// Whether one instance can be of both: they share a supertype, so a complex instance may combine them.
    pub fn are_related(&self, a: DeclId, b: DeclId) -> bool {
        self.ancestors(a).iter().any(|&ancestor| self.is_a(b, ancestor))
    }

    /// The subtype constraints for an entity that `schema` imports.
    pub fn constraints_on(&self, schema: SchemaId, entity: DeclId) -> impl Iterator<Item = DeclId> {
        let name = self.decl(entity).name.sym;
        let named = self.reached(schema, &self.names().constraints, name, |it| it);
        named.filter(move |&it| self.lookup(it, name).is_some_and(|it| self.same(it, entity)))
    }

    pub fn own_attributes(&self, entity: DeclId) -> impl Iterator<Item = AttrId> + use<> {
        (0..self.decl(entity).attributes().len() as u32).map(move |index| AttrId { entity, index })
    }

    /// Every attribute of an entity, each in its narrowest redeclaration, the most remote supertype's first.
    pub fn attributes(&self, entity: DeclId) -> Vec<AttrId> {
        let all: Vec<AttrId> =
            self.ancestors(entity).iter().rev().flat_map(|&it| self.own_attributes(it)).collect();
        let replaced: FxHashSet<AttrId> = all.iter().filter_map(|&it| self.redeclared(it)).collect();
        all.into_iter().filter(|attribute| !replaced.contains(attribute)).collect()
    }

    /// What `name` means on `entity`: one attribute, or one from each supertype that has its own.
    pub fn find_attribute(&self, entity: DeclId, name: Sym) -> Vec<AttrId> {
        let (mut found, mut renamed) = (Vec::new(), Vec::new());
        for &ancestor in self.ancestors(entity) {
            for (index, attribute) in self.decl(ancestor).attributes().iter().enumerate() {
                let id = AttrId { entity: ancestor, index: index as u32 };
                if attribute.name.sym == name {
                    found.push(id);
                } else if attribute.redeclares.is_some_and(|original| original.attribute.sym == name) {
                    renamed.push(id);
                }
            }
        }
        if found.len() > 1 {
            let origins: Vec<_> = found.iter().map(|&it| (it, self.lineage(it))).collect();
            let narrowed = |&(id, origin): &(AttrId, _)| {
                let narrows = |other: AttrId| other.entity != id.entity && self.is_a(other.entity, id.entity);
                origins.iter().any(|&(other, its)| {
                    its == origin && narrows(other) && !self.is_a(id.entity, other.entity)
                })
            };
            let mut seen = FxHashSet::default();
            found = origins.iter().filter(|it| !narrowed(it) && seen.insert(it.1)).map(|it| it.0).collect();
        }
        // RENAMED frees the old name for another attribute that has it.
        let keeps_name = |id: &AttrId| renamed.iter().all(|&it| self.lineage(it) != self.lineage(*id));
        if found.len() > 1 && found.iter().any(keeps_name) {
            found.retain(keeps_name);
        }
        found
    }

    /// The entity that `SELF\name` means in `entity`, also where that is only interfaced implicitly.
    pub fn group(&self, entity: DeclId, name: Sym) -> Option<DeclId> {
        let ancestors = || self.ancestors(entity).iter().copied();
        let visible = self.lookup(entity, name).and_then(|decl| ancestors().find(|&it| self.same(it, decl)));
        visible.or_else(|| ancestors().find(|&it| self.decl(it).name.sym == name))
    }

    /// The attribute that this one redeclares.
    pub fn redeclared(&self, id: AttrId) -> Option<AttrId> {
        let original = self.attribute(id).redeclares?;
        let group = self.group(id.entity, original.entity?.sym).filter(|&group| group != id.entity)?;
        let mut candidates = self.ancestors(group).iter().flat_map(|&ancestor| self.own_attributes(ancestor));
        candidates.find(|&it| it != id && self.attribute(it).name.sym == original.attribute.sym)
    }

    /// The attribute, the one that it redeclares, and so on.
    pub fn redeclared_chain(&self, id: AttrId) -> impl Iterator<Item = AttrId> {
        // Supertypes may form a cycle.
        std::iter::successors(Some(id), |&it| self.redeclared(it)).take(self.ancestors(id.entity).len())
    }

    /// Where an attribute was first declared.
    pub fn origin(&self, id: AttrId) -> AttrId {
        self.redeclared_chain(id).last().unwrap_or(id)
    }
}
