//! The entities on which an attribute of a value is looked up (12.7.3).
//!
//! For most types they are listed anew for each qualifier. A select with very many members is opened once and
//! indexed, so that many rules on it do not each pass over all of its members.

use std::sync::{Arc, Mutex, RwLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{AttrId, DeclId, Identity, Model, SchemaId, Tracked, Ty};
use crate::syntax::Sym;

/// A type with more entities than this among its readings gets an index.
const INDEXED_SIZE: usize = 256;

/// The types that have an index, by the schema that sees them.
pub(super) type IndexedOwners = RwLock<FxHashMap<(SchemaId, DeclId), Tracked<Arc<AttributeOwners>>>>;

pub(super) struct AttributeOwners {
    pub entities: Vec<DeclId>,
    /// The number of the type's readings, including those that are no entities.
    pub reading_count: usize,
    /// Whether a reading is generic, so that the value may be of any entity.
    pub is_generic: bool,
    /// Whether a reading is unknown, or an entity may have attributes that the model does not know.
    pub is_incomplete: bool,
    index: Option<Box<OwnerIndex>>,
}

#[derive(Default)]
struct OwnerIndex {
    identities: FxHashSet<Identity>,
    /// The entities that have or inherit an attribute of each name.
    by_attribute: FxHashMap<Sym, Vec<DeclId>>,
    /// What the names that were asked for mean. All members may inherit the same attribute.
    found: Mutex<FxHashMap<Sym, Tracked<Vec<AttrId>>>>,
}

impl Model {
    pub(super) fn attribute_owners(&self, schema: SchemaId, ty: &Ty) -> Arc<AttributeOwners> {
        // Only a defined type can have many readings.
        let decl = match *ty {
            Ty::Named(decl) if !self.is_entity(decl) => decl,
            _ => return Arc::new(AttributeOwners::new(self, schema, ty)),
        };

        let indexed = &self.tables.indexed_owners;
        if let Some(kept) = indexed.read().expect("no writer panics").get(&(schema, decl)) {
            return Arc::clone(kept.get());
        }

        let owners = AttributeOwners::new(self, schema, ty);
        if owners.entities.len() <= INDEXED_SIZE {
            return Arc::new(owners);
        }

        // The type is opened again, so that later readers get the dependencies of that.
        let kept = Tracked::new(|| Arc::new(AttributeOwners::new(self, schema, ty).with_index(self)));
        let owners = Arc::clone(kept.get());
        indexed.write().expect("no writer panics").insert((schema, decl), kept);
        owners
    }
}

impl AttributeOwners {
    fn new(model: &Model, schema: SchemaId, ty: &Ty) -> AttributeOwners {
        let mut owners = AttributeOwners {
            entities: Vec::new(),
            reading_count: 0,
            is_generic: false,
            is_incomplete: false,
            index: None,
        };
        for reading in model.each_reading(schema, ty) {
            owners.reading_count += 1;
            match reading {
                Ty::Named(decl) if model.is_entity(decl) => {
                    owners.entities.push(decl);
                    owners.is_incomplete |= model.has_incomplete_ancestry(decl);
                }
                Ty::Generic | Ty::GenericEntity => owners.is_generic = true,
                Ty::Unknown => owners.is_incomplete = true,
                _ => {}
            }
        }
        owners
    }

    fn with_index(self, model: &Model) -> AttributeOwners {
        let mut index = OwnerIndex::default();
        for &entity in &self.entities {
            index.identities.insert(model.identity(entity));
            for attribute in model.ancestors(entity).iter().flat_map(|&it| model.decl(it).attributes()) {
                index.by_attribute.entry(attribute.name.sym).or_default().push(entity);
            }
        }
        AttributeOwners { index: Some(Box::new(index)), ..self }
    }

    /// Returns whether `entity` is one of them, or a subtype of one.
    pub fn have_subtype(&self, model: &Model, entity: DeclId) -> bool {
        model.ancestors(entity).iter().any(|&ancestor| self.contain(model, ancestor))
    }

    /// Returns whether an edition of `entity` is among them.
    fn contain(&self, model: &Model, entity: DeclId) -> bool {
        match &self.index {
            Some(index) => index.identities.contains(&model.identity(entity)),
            None => model.is_among(entity, &self.entities),
        }
    }

    /// Returns what `name` means on each of them, without repeats.
    pub fn find_attribute(&self, model: &Model, name: Sym) -> Vec<AttrId> {
        let Some(index) = &self.index else { return find_on_each(model, &self.entities, name) };
        let Some(entities) = index.by_attribute.get(&name) else { return Vec::new() };
        if let Some(kept) = index.found.lock().expect("no holder panics").get(&name) {
            return kept.get().clone();
        }

        let kept = Tracked::new(|| find_on_each(model, entities, name));
        let found = kept.get().clone();
        index.found.lock().expect("no holder panics").insert(name, kept);
        found
    }
}

fn find_on_each(model: &Model, entities: &[DeclId], name: Sym) -> Vec<AttrId> {
    if let [only] = *entities {
        return model.find_attribute(only, name);
    }

    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    for &entity in entities {
        for attribute in model.find_attribute(entity, name) {
            if seen.insert(attribute) {
                found.push(attribute);
            }
        }
    }
    found
}
