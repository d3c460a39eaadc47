//! The effective schema of a root: the one answer to the question of what data that schema allows.
//!
//! ```text
//! SCHEMA stock;
//!   TYPE load = SELECT (box, jar, tin); END_TYPE;
//!   ENTITY item; name : STRING; END_ENTITY;
//!   ENTITY box SUBTYPE OF (item); END_ENTITY;
//!   ENTITY jar; END_ENTITY;
//!   ENTITY tin; END_ENTITY;
//! END_SCHEMA;
//!
//! SCHEMA shop;
//!   USE FROM stock (box);
//!   REFERENCE FROM stock (load, jar);
//!   ENTITY cart; holds : load; END_ENTITY;
//! END_SCHEMA;
//! ```
//!
//! The effective schema of `shop` has `cart` and `box`, which may stand alone in an exchange file. It has `item`
//! because `box` needs it, `load` because `cart` needs it, and `jar` because `load` lists it and `shop` references
//! it. Nothing interfaces `tin`, so the members of `load` are `box` and `jar`.
//!
//! Everything here is derived from the model on demand. This module calls the resolver, so the resolver must not
//! call it.

mod combinations;
mod constraints;
mod contents;
mod fields;
mod membership;
mod needs;
mod references;
mod selects;
mod subtypes;

use std::sync::OnceLock;

pub use constraints::Constraint;
use contents::Contents;
pub use contents::Reason;
pub use fields::Field;
pub use membership::Membership;
pub(super) use needs::NeedsByPiece;
pub use needs::all_needs;
use rustc_hash::FxHashMap;
pub use selects::EnumerationItem;
pub use subtypes::{SubtypeRules, SupertypeExpression, SupertypeOperator, TotalOver};

use super::{DeclId, Identity, Model, SchemaId};
use crate::syntax::ast::Name;

/// What data a root schema allows. Only its list of declarations is made at once.
pub struct EffectiveSchema<'a> {
    pub model: &'a Model,
    pub root: SchemaId,
    contents: Contents,
    /// For each select, the members that its own list, its bases and its extensions give it.
    listed_members: OnceLock<FxHashMap<Identity, Vec<DeclId>>>,
    /// For each entity, a number that it shares with all entities of its subtype graph.
    graph_numbers: OnceLock<FxHashMap<Identity, usize>>,
}

impl<'a> EffectiveSchema<'a> {
    pub fn new(model: &'a Model, root: SchemaId) -> EffectiveSchema<'a> {
        EffectiveSchema {
            model,
            root,
            contents: Contents::complete(model, root),
            listed_members: OnceLock::new(),
            graph_numbers: OnceLock::new(),
        }
    }

    /// Returns whether the schema has this declaration, or another edition of it.
    pub fn has(&self, decl: DeclId) -> bool {
        self.contents.has(self.model, decl)
    }

    /// Returns the edition of a declaration that the schema has.
    pub fn edition_of(&self, decl: DeclId) -> Option<DeclId> {
        Some(self.contents.get(self.model, decl)?.decl)
    }

    /// Returns why the schema has a declaration.
    pub fn reason(&self, decl: DeclId) -> Option<Reason> {
        Some(self.contents.get(self.model, decl)?.reason)
    }

    /// Returns the constants, types, entities, algorithms and global rules. Each comes after the one that brings it
    /// in. Subtype constraints are not among them: see [`EffectiveSchema::subtype_constraints`].
    pub fn declarations(&self) -> impl Iterator<Item = DeclId> + Clone {
        self.contents.entries().iter().map(|entry| entry.decl)
    }

    pub fn entities(&self) -> impl Iterator<Item = DeclId> + Clone {
        self.declarations().filter(|&decl| self.model.is_entity(decl))
    }

    /// Returns whether an instance of the entity may exist although no other instance refers to it. That holds for
    /// the root's own entities and for those that it has by USE (11.1, 11.2).
    pub fn may_stand_alone(&self, entity: DeclId) -> bool {
        matches!(self.reason(entity), Some(Reason::Own | Reason::Used { .. }))
    }

    /// Returns the declarations that `names` mean in `context`, without those that the schema does not have.
    pub fn among(&self, context: DeclId, names: &[Name]) -> Vec<DeclId> {
        let named = names.iter().filter_map(|name| self.model.lookup(context, name.sym));
        named.filter_map(|decl| self.edition_of(decl)).collect()
    }
}

#[cfg(test)]
mod tests;
