//! A schema's import closure: the schema itself, and all that it reaches by any chain of imports. Every type that a
//! value in the schema can have is declared there, even if the schema has no name for it.

use super::dependencies::{Dependency, record_name};
use super::index::Index;
use super::{DeclId, ImportId, Model, SchemaId, SilenceReason};
use crate::syntax::{Dictionary, Sym};

pub struct Closure {
    /// The members, nearest first.
    schemas: Vec<SchemaId>,
    /// The same members as a set, with a bit for each schema of the model.
    bits: Vec<u64>,
    least_id: SchemaId,
    greatest_id: SchemaId,
    /// The nearest import whose schema was not found.
    failed_import: Option<ImportId>,
}

impl Closure {
    fn new(model: &Model, schema: SchemaId) -> Closure {
        let mut closure = Closure {
            schemas: Vec::new(),
            bits: vec![0; model.tables.schemas.len().div_ceil(64)],
            least_id: schema,
            greatest_id: schema,
            failed_import: None,
        };
        closure.add(schema);

        let mut done = 0;
        while let Some(&next) = closure.schemas.get(done) {
            done += 1;
            for import in model.schema(next).imports() {
                if let Some(target) = model.import(import).target {
                    closure.add(target);
                } else {
                    closure.failed_import.get_or_insert(import);
                }
            }
        }
        closure
    }

    fn contains(&self, schema: SchemaId) -> bool {
        self.bits[schema.index() / 64] & (1 << (schema.index() % 64)) != 0
    }

    fn add(&mut self, schema: SchemaId) {
        if self.contains(schema) {
            return;
        }

        self.bits[schema.index() / 64] |= 1 << (schema.index() % 64);
        self.schemas.push(schema);
        self.least_id = self.least_id.min(schema);
        self.greatest_id = self.greatest_id.max(schema);
    }
}

impl Model {
    fn closure_of(&self, schema: SchemaId) -> &Closure {
        self.schema(schema).closure.get_or_init(|| Closure::new(self, schema))
    }

    /// Returns the schema and all that it imports directly or indirectly, nearest first.
    pub fn closure(&self, schema: SchemaId) -> &[SchemaId] {
        &self.closure_of(schema).schemas
    }

    /// Returns whether `other` is in the closure of `schema`.
    pub fn closure_contains(&self, schema: SchemaId, other: SchemaId) -> bool {
        self.closure_of(schema).contains(other)
    }

    /// Returns whether an import in the closure names a schema that was not found.
    pub fn misses_a_schema(&self, schema: SchemaId) -> bool {
        self.closure_of(schema).failed_import.is_some()
    }

    /// Returns whether each import of a missing schema lists its items. No unknown subtype is then likely to come
    /// with it.
    pub fn misses_only_items(&self, schema: SchemaId) -> bool {
        let ids = self.closure(schema).iter().flat_map(|&member| self.schema(member).imports());
        ids.map(|id| self.import(id)).all(|import| import.target.is_some() || !import.whole)
    }

    /// Returns whether no import in the closure has failed, or was lost to a syntax error.
    pub fn closure_is_complete(&self, schema: SchemaId) -> bool {
        !self.misses_a_schema(schema)
            && !self.closure(schema).iter().any(|&member| self.schema(member).may_have_lost_import)
    }

    /// Returns whether `decl` is declared in the closure of `schema`.
    pub fn reaches(&self, schema: SchemaId, decl: DeclId) -> bool {
        self.closure_contains(schema, self.home(decl))
    }

    /// Returns what an index of all files has under `name`, as far as it is in the closure. `decl_of` gives the
    /// declaration that an entry belongs to.
    pub(super) fn find_in_closure<'a, T: Copy>(
        &'a self,
        schema: SchemaId,
        index: &'a Index<Sym, T>,
        name: Sym,
        decl_of: impl Fn(T) -> DeclId + Copy + 'a,
    ) -> impl Iterator<Item = T> + 'a {
        record_name(|| name);
        self.restrict_to_closure(schema, index.get(name), decl_of)
    }

    /// Returns the `entries` that are in the closure. They must be in the order of their ids.
    fn restrict_to_closure<'a, T: Copy>(
        &'a self,
        schema: SchemaId,
        entries: &'a [T],
        decl_of: impl Fn(T) -> DeclId + Copy + 'a,
    ) -> impl Iterator<Item = T> + 'a {
        let closure = self.closure_of(schema);

        // Two binary searches pass over other copies of the library at almost no cost.
        let first_decl = self.schema(closure.least_id).decls.start;
        let end_decl = self.schema(closure.greatest_id).decls.end;
        let start = entries.partition_point(|&it| decl_of(it).index() < first_decl);
        let end = entries.partition_point(|&it| decl_of(it).index() < end_decl);

        entries[start..end].iter().copied().filter(move |&it| closure.contains(self.home(decl_of(it))))
    }

    /// Returns what `name` means in `schema`, or else a declaration of that name in its closure.
    pub fn reachable(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        if let Some(decl) = self.visible(schema, name) {
            return Some(decl);
        }
        self.find_in_closure(schema, &self.names().decls, name, |it| it).next()
    }

    /// Returns all declarations in the closure, including those nested in algorithms.
    pub fn decls_in_closure(&self, schema: SchemaId) -> impl Iterator<Item = DeclId> {
        Dependency::Closure(self.schema(schema).file).record();
        self.closure(schema).iter().flat_map(|&member| DeclId::range(self.schema(member).decls.clone()))
    }

    pub fn entities_in_closure(&self, schema: SchemaId) -> impl Iterator<Item = DeclId> {
        self.decls_in_closure(schema).filter(|&decl| self.is_entity(decl))
    }

    /// Returns the entities in the closure that have several supertypes. They alone can connect subtype trees, and
    /// few edits touch one.
    pub fn entities_with_several_supertypes(&self, schema: SchemaId) -> impl Iterator<Item = DeclId> {
        Dependency::MultipleInheritance.record();
        self.restrict_to_closure(schema, &self.names().with_several_supertypes, |it| it)
    }

    /// Returns the entities and types in the closure that `name` may be a misspelling of.
    pub fn types_like(&self, schema: SchemaId, name: &str) -> impl Iterator<Item = DeclId> {
        Dependency::NearSpelling(Sym::new(name)).record();
        let dictionaries = self.closure(schema).iter().map(|&it| self.type_dictionary(it));
        dictionaries.flat_map(|it| it.similar_to(name)).map(|(_, decl)| decl)
    }

    fn type_dictionary(&self, schema: SchemaId) -> &Dictionary<DeclId> {
        self.schema(schema).type_dictionary.get_or_init(|| {
            let own = self.own_table(schema).iter().map(|(&name, &decl)| (name, decl));
            Dictionary::new(own.filter(|&(_, decl)| self.decl(decl).is_named_type()))
        })
    }

    /// Returns why the closure may have something called `name` that the model does not know.
    pub fn silence_reason_in_closure(&self, schema: SchemaId, name: Sym) -> Option<SilenceReason> {
        let closure = self.closure_of(schema);
        if closure.schemas.iter().any(|&member| self.schema(member).may_have_lost(name)) {
            return Some(SilenceReason::Reported);
        }
        if let Some(import) = closure.failed_import {
            return Some(self.missing_schema_reason(schema, import));
        }

        let outline = closure.schemas.iter().find(|&&member| self.schema(member).outline)?;
        Some(SilenceReason::Outline(*outline))
    }
}
