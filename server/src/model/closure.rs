//! A schema's import closure: itself and all that it reaches by any import. What it can hold a value
//! of, even without a name for it, is declared there.

use super::dependencies::{Dependency, record_name};
use super::index::Index;
use super::{DeclId, ImportId, Model, SchemaId, SilenceReason};
use crate::syntax::{Dictionary, Sym};

pub struct Closure {
    /// Nearest first.
    schemas: Vec<SchemaId>,
    members: Vec<u64>,
    /// The least and the greatest id.
    bounds: (SchemaId, SchemaId),
    missing: Option<ImportId>,
}

impl Closure {
    fn contains(&self, schema: SchemaId) -> bool {
        self.members[schema.index() / 64] & (1 << (schema.index() % 64)) != 0
    }

    fn add(&mut self, schema: SchemaId) {
        if !self.contains(schema) {
            self.members[schema.index() / 64] |= 1 << (schema.index() % 64);
            self.schemas.push(schema);
            self.bounds = (self.bounds.0.min(schema), self.bounds.1.max(schema));
        }
    }
}

impl Model {
    fn closure_of(&self, schema: SchemaId) -> &Closure {
        self.schema(schema).closure.get_or_init(|| {
            let members = vec![0; self.tables.schemas.len().div_ceil(64)];
            let mut closure =
                Closure { schemas: Vec::new(), members, bounds: (schema, schema), missing: None };
            closure.add(schema);
            let mut done = 0;
            while let Some(&next) = closure.schemas.get(done) {
                for import in self.schema(next).imports() {
                    match self.import(import).target {
                        Some(target) => closure.add(target),
                        None => closure.missing = closure.missing.or(Some(import)),
                    }
                }
                done += 1;
            }
            closure
        })
    }

    /// Nearest first.
    pub fn closure(&self, schema: SchemaId) -> &[SchemaId] {
        &self.closure_of(schema).schemas
    }

    pub fn imports_at_all(&self, schema: SchemaId, other: SchemaId) -> bool {
        self.closure_of(schema).contains(other)
    }

    pub fn misses_a_schema(&self, schema: SchemaId) -> bool {
        self.closure_of(schema).missing.is_some()
    }

    /// Whether each import of a missing schema lists its items, so that no unknown subtype is likely to come with it.
    pub fn misses_only_items(&self, schema: SchemaId) -> bool {
        let mut imports =
            self.closure(schema).iter().flat_map(|&it| self.schema(it).imports()).map(|it| self.import(it));
        imports.all(|it| it.target.is_some() || !it.whole)
    }

    /// Whether no import in it has failed, or was lost to a syntax error.
    pub fn closure_is_complete(&self, schema: SchemaId) -> bool {
        !self.misses_a_schema(schema) && self.closure(schema).iter().all(|&it| !self.schema(it).opaque)
    }

    pub fn reaches(&self, schema: SchemaId, decl: DeclId) -> bool {
        self.imports_at_all(schema, self.home(decl))
    }

    /// What an index has under `name`, as far as `schema` reaches it. Copies elsewhere cost next to nothing.
    pub(super) fn reached<'a, T: Copy>(
        &'a self,
        schema: SchemaId,
        index: &'a Index<Sym, T>,
        name: Sym,
        decl: impl Fn(T) -> DeclId + Copy + 'a,
    ) -> impl Iterator<Item = T> + 'a {
        record_name(|| name);
        self.within(schema, index.get(name), decl)
    }

    /// `all` is in the order of ids.
    fn within<'a, T: Copy>(
        &'a self,
        schema: SchemaId,
        all: &'a [T],
        decl: impl Fn(T) -> DeclId + Copy + 'a,
    ) -> impl Iterator<Item = T> + 'a {
        let closure = self.closure_of(schema);
        let [first, last] = [closure.bounds.0, closure.bounds.1].map(|it| &self.schema(it).decls);
        let [start, end] =
            [first.start, last.end].map(|bound| all.partition_point(|&it| decl(it).index() < bound));
        all[start..end].iter().copied().filter(move |&it| closure.contains(self.home(decl(it))))
    }

    /// What `name` means in `schema`, or else a declaration of that name in its closure.
    pub fn reachable(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        let hidden = || self.reached(schema, &self.names().decls, name, |it| it).next();
        self.visible(schema, name).or_else(hidden)
    }

    /// With the nested ones.
    pub fn decls_in_closure(&self, schema: SchemaId) -> impl Iterator<Item = DeclId> {
        Dependency::Closure(self.schema(schema).file).record();
        self.closure(schema).iter().flat_map(|&member| DeclId::range(self.schema(member).decls.clone()))
    }

    pub fn entities_in_closure(&self, schema: SchemaId) -> impl Iterator<Item = DeclId> {
        self.decls_in_closure(schema).filter(|&decl| self.is_entity(decl))
    }

    /// Its entities with several supertypes. They alone can connect subtype trees, and few edits touch one.
    pub fn mixtures_in_closure(&self, schema: SchemaId) -> impl Iterator<Item = DeclId> {
        Dependency::Mixtures.record();
        self.within(schema, &self.names().mixtures, |it| it)
    }

    /// The entities and types in it that `name` may be a misspelling of.
    pub fn types_like(&self, schema: SchemaId, name: &str) -> impl Iterator<Item = DeclId> {
        Dependency::NearSpelling(Sym::new(name)).record();
        let dictionaries = self.closure(schema).iter().map(|&it| self.type_dictionary(it));
        dictionaries.flat_map(|it| it.like(name)).map(|(_, decl)| decl)
    }

    fn type_dictionary(&self, schema: SchemaId) -> &Dictionary<DeclId> {
        self.schema(schema).type_dictionary.get_or_init(|| {
            let own = self.own_table(schema).iter().map(|(&name, &decl)| (name, decl));
            Dictionary::new(own.filter(|&(_, decl)| self.decl(decl).is_named_type()))
        })
    }

    /// Why the closure may have something called `name` that the model does not know.
    pub fn reason_for_silence_in_closure(&self, schema: SchemaId, name: Sym) -> Option<SilenceReason> {
        let closure = self.closure_of(schema);
        let members = || closure.schemas.iter().map(|&member| (member, self.schema(member)));
        if members().any(|(_, member)| member.opaque || member.lost.contains(&name)) {
            return Some(SilenceReason::Reported);
        }
        let outline =
            || members().find(|(_, member)| member.outline).map(|(id, _)| SilenceReason::Outline(id));
        closure.missing.map(|import| self.missing(schema, import)).or_else(outline)
    }
}
