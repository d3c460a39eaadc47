//! The names that are visible in a schema (clauses 10 and 11).
//!
//! ```text
//! SCHEMA a; ENTITY part; END_ENTITY; FUNCTION f : INTEGER; … END_SCHEMA;
//! SCHEMA b; USE FROM a; FUNCTION g : INTEGER; … END_SCHEMA;
//! SCHEMA c; REFERENCE FROM b; END_SCHEMA;
//! ```
//!
//! `c` sees `g`, which `b` declares, and `part`, which `b` has by USE. It does not see `f`, because USE brings only
//! entities and types. If `b` had `part` by REFERENCE, `c` would not see it either.

use std::collections::hash_map::Entry;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependencies::{Dependency, record_name};
use super::{DeclId, ImportId, ImportedItem, Model, SchemaId, SilenceReason};
use crate::syntax::ast::InterfaceKind;
use crate::syntax::{Dictionary, Sym};

/// What a name means in a schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Decl(DeclId),
    /// This import lists the name, but it was not found.
    Failed(ImportId),
}

/// Two declarations under one name.
#[derive(Clone, Copy, Debug)]
pub struct Clash {
    pub name: Sym,
    /// The one that the name goes on meaning.
    pub kept: DeclId,
    pub other: DeclId,
    /// The schema's own import that brings `other`.
    pub import: ImportId,
}

#[derive(Default)]
pub struct Scope {
    names: FxHashMap<Sym, Binding>,
    clashes: Vec<Clash>,
    /// The schemas that are imported whole, directly or along a chain of USE.
    sources: Vec<SchemaId>,
    /// The imports of a whole schema that was not found.
    failed_imports: Vec<ImportId>,
    // These indexes are made when a name is first not found, or for completion.
    dictionary: OnceLock<Dictionary<DeclId>>,
    enumerations: OnceLock<Vec<DeclId>>,
    initials: OnceLock<Vec<NameWithInitials>>,
}

struct NameWithInitials {
    name: Sym,
    decl: DeclId,
    /// It has a bit for the first letter of each word of the name.
    initials: u32,
}

impl Scope {
    fn decls(&self) -> impl Iterator<Item = (Sym, DeclId)> {
        self.names.iter().filter_map(|(&name, binding)| match binding {
            Binding::Decl(decl) => Some((name, *decl)),
            Binding::Failed(_) => None,
        })
    }

    /// Adds a name that the schema's own `import` brings. The first declaration under a name keeps it.
    fn bind(&mut self, name: Sym, binding: Binding, import: ImportId) {
        match self.names.entry(name) {
            Entry::Vacant(entry) => {
                entry.insert(binding);
            }
            Entry::Occupied(mut entry) => match (*entry.get(), binding) {
                (Binding::Decl(kept), Binding::Decl(other)) if kept != other => {
                    self.clashes.push(Clash { name, kept, other, import });
                }
                (Binding::Failed(_), Binding::Decl(_)) => {
                    entry.insert(binding);
                }
                _ => {}
            },
        }
    }
}

/// Adds the imports of one schema to a scope.
struct ScopeBuilder<'m> {
    model: &'m Model,
    scope: Scope,
    /// The schemas whose entities and types are in the scope already.
    visited: FxHashSet<SchemaId>,
}

impl<'m> ScopeBuilder<'m> {
    fn new(model: &'m Model, schema: SchemaId) -> ScopeBuilder<'m> {
        ScopeBuilder { model, scope: Scope::default(), visited: FxHashSet::from_iter([schema]) }
    }

    /// Adds what one of the schema's own imports brings, following the chains of USE breadth first.
    fn add_import(&mut self, own_import: ImportId) {
        let model = self.model;
        let mut queue = vec![own_import];
        let mut done = 0;

        while let Some(&id) = queue.get(done) {
            done += 1;
            let import = model.import(id);
            if !import.whole {
                self.add_listed_items(id, own_import);
                continue;
            }
            let Some(target) = import.target else {
                self.scope.failed_imports.push(id);
                continue;
            };

            let is_first_visit = self.visited.insert(target);
            if is_first_visit {
                self.scope.sources.push(target);
                queue.extend(model.use_imports(target));
            }

            // A REFERENCE brings more than an earlier USE of the same schema has.
            if is_first_visit || import.kind == InterfaceKind::Reference {
                self.add_declarations(target, import.kind, own_import);
            }
        }
    }

    fn add_listed_items(&mut self, import: ImportId, own_import: ImportId) {
        let model = self.model;
        for (item, supply) in model.interface(import).items.iter().zip(model.listed_items(import)) {
            let binding = match *supply {
                // A USE that wrongly lists a function does not pass it on to other schemas.
                ImportedItem::Found(decl) if import != own_import && !model.decl(decl).is_named_type() => {
                    continue;
                }
                ImportedItem::Found(decl) => Binding::Decl(decl),
                ImportedItem::Absent(_) => Binding::Failed(import),
            };
            self.scope.bind(item.visible().sym, binding, own_import);
        }
    }

    /// Adds the declarations of `source` that an import of this kind brings.
    fn add_declarations(&mut self, source: SchemaId, kind: InterfaceKind, own_import: ImportId) {
        let is_reference = kind == InterfaceKind::Reference;
        for (id, decl) in self.model.tables.decls_in(source) {
            if decl.owns_name && (decl.is_named_type || (is_reference && decl.can_be_imported)) {
                self.scope.bind(decl.name, Binding::Decl(id), own_import);
            }
        }
    }
}

impl Model {
    fn scope(&self, schema: SchemaId) -> &Scope {
        self.schema(schema).scope.get_or_init(|| self.build_scope(schema))
    }

    fn build_scope(&self, schema: SchemaId) -> Scope {
        let mut builder = ScopeBuilder::new(self, schema);
        builder.scope.sources.push(schema);
        builder.scope.names.reserve(self.estimate_scope_size(schema));

        let own = self.own_table(schema).iter().map(|(&name, &decl)| (name, Binding::Decl(decl)));
        builder.scope.names.extend(own);
        for import in self.schema(schema).imports() {
            builder.add_import(import);
        }

        builder.scope.names.shrink_to_fit();
        builder.scope
    }

    /// Estimates how many names a module sees: about all that the modules in its closure declare. Returns 0 for any
    /// other schema.
    fn estimate_scope_size(&self, schema: SchemaId) -> usize {
        if self.level(schema).is_none() {
            return 0;
        }

        let mut size = 0;
        for &member in self.closure(schema) {
            // Modules import whole schemas, while resources list their items.
            let member = self.schema(member);
            if member.imports().any(|it| self.import(it).whole) {
                size += member.decls.len();
            }
        }
        size
    }

    /// Builds the scope that a schema's USE imports give alone.
    fn build_scope_of_uses(&self, schema: SchemaId) -> Scope {
        let mut builder = ScopeBuilder::new(self, schema);
        for import in self.use_imports(schema) {
            builder.add_import(import);
        }
        builder.scope
    }

    /// Returns the names that a schema has by USE, and so offers besides its own.
    pub fn names_used(&self, schema: SchemaId) -> FxHashSet<Sym> {
        self.build_scope_of_uses(schema).names.into_keys().collect()
    }

    /// Returns the entities and types that a schema has by USE, in no particular order. Where two clash, both are there.
    pub fn decls_used(&self, schema: SchemaId) -> Vec<(Sym, DeclId)> {
        let scope = self.build_scope_of_uses(schema);
        let clashing = scope.clashes.iter().map(|clash| (clash.name, clash.other));
        scope.decls().chain(clashing).filter(|&(_, decl)| self.decl(decl).is_named_type()).collect()
    }

    pub fn can_be_imported(&self, decl: DeclId) -> bool {
        self.decl(decl).can_be_imported()
    }

    /// Returns what `name` means in a schema, even if that is an import that has failed.
    pub fn binding(&self, schema: SchemaId, name: Sym) -> Option<Binding> {
        record_name(|| name);

        // A schema is often asked only for its own names. They always win, so no scope need be built for them.
        if self.schema(schema).scope.get().is_none()
            && let Some(&own) = self.own_table(schema).get(&name)
        {
            return Some(Binding::Decl(own));
        }
        self.scope(schema).names.get(&name).copied()
    }

    /// Returns the declaration that `name` means in a schema.
    pub fn visible(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        match self.binding(schema, name)? {
            Binding::Decl(decl) => Some(decl),
            Binding::Failed(_) => None,
        }
    }

    /// Returns all names that a schema sees, in no particular order.
    pub fn all_visible(&self, schema: SchemaId) -> impl Iterator<Item = (Sym, DeclId)> {
        Dependency::Closure(self.schema(schema).file).record();
        self.scope(schema).decls()
    }

    /// Returns the visible names that `name` may be a misspelling of.
    pub fn visible_like(&self, schema: SchemaId, name: Sym) -> impl Iterator<Item = (Sym, DeclId)> {
        Dependency::NearSpelling(name).record();
        let scope = self.scope(schema);
        let dictionary = scope.dictionary.get_or_init(|| Dictionary::new(scope.decls()));
        dictionary.similar_to(name.as_str()).into_iter()
    }

    /// Returns at least those visible names in which a word starts with the first letter of `typed`.
    pub fn visible_starting(&self, schema: SchemaId, typed: &str) -> impl Iterator<Item = (Sym, DeclId)> {
        let names = self.scope(schema).initials.get_or_init(|| self.index_initials(schema));
        let wanted = initial_bit(typed);
        names.iter().filter(move |it| it.initials & wanted != 0).map(|it| (it.name, it.decl))
    }

    fn index_initials(&self, schema: SchemaId) -> Vec<NameWithInitials> {
        let mut names = Vec::new();
        for (name, decl) in self.all_visible(schema) {
            let mut initials = 0;
            for word in name.as_str().split('_') {
                initials |= initial_bit(word);
            }
            names.push(NameWithInitials { name, decl, initials });
        }
        names
    }

    pub fn visible_enumerations(&self, schema: SchemaId) -> &[DeclId] {
        Dependency::Closure(self.schema(schema).file).record();
        self.scope(schema).enumerations.get_or_init(|| {
            let decls = self.all_visible(schema).map(|(_, decl)| decl);
            decls.filter(|&decl| self.decl(decl).enumeration().is_some()).collect()
        })
    }

    /// Returns how `decl` is spelt under `name`, which may be an alias.
    pub fn spelling(&self, name: Sym, decl: DeclId) -> &str {
        if self.decl(decl).name.sym == name { self.decl_name(decl) } else { name.as_str() }
    }

    /// Returns the declaration that `name` means inside `context`: one nested around it, or one that its schema sees.
    pub fn lookup(&self, context: DeclId, name: Sym) -> Option<DeclId> {
        self.nested_named(context, name).next().or_else(|| self.visible(self.home(context), name))
    }

    /// Returns what `name` means where a type is wanted. Only another type can hide a type there (10.2).
    pub fn lookup_type(&self, context: DeclId, name: Sym) -> Option<DeclId> {
        let nested = self.nested_named(context, name).find(|&it| self.decl(it).is_named_type());
        nested.or_else(|| self.visible(self.home(context), name))
    }

    /// Returns the declarations of this name in the algorithms around `context`, innermost first.
    fn nested_named(&self, context: DeclId, name: Sym) -> impl Iterator<Item = DeclId> {
        self.local_scopes(context).filter_map(move |algorithm| {
            let entry = &self.tables.decls[algorithm.index()];
            let index = *self.piece(entry.piece).nested.get(&(entry.index, name))?;
            Some(self.in_same_piece(algorithm, index))
        })
    }

    /// Returns `context` and the algorithms around it, or nothing if no declaration is nested in its piece.
    fn local_scopes(&self, context: DeclId) -> impl Iterator<Item = DeclId> {
        let has_nested = !self.piece(self.piece_of(context)).nested.is_empty();
        std::iter::successors(has_nested.then_some(context), |&inner| self.parent(inner))
    }

    /// Returns the declarations in the algorithms around `context`, innermost first.
    pub fn nested_around(&self, context: DeclId) -> impl Iterator<Item = DeclId> {
        self.local_scopes(context).flat_map(|it| self.children(it))
    }

    /// Returns every clash that the schema sees, including those that arose in the schemas that it imports.
    pub fn clashes(&self, schema: SchemaId) -> &[Clash] {
        &self.scope(schema).clashes
    }

    /// Returns why `name` may be visible in `schema` although the model does not find it.
    pub fn silence_reason_in_scope(&self, schema: SchemaId, name: Sym) -> Option<SilenceReason> {
        let scope = self.scope(schema);

        if let Some(Binding::Failed(import)) = self.binding(schema, name) {
            if self.import(import).target.is_none() {
                return Some(self.missing_schema_reason(schema, import));
            }
            return Some(SilenceReason::Reported);
        }

        if scope.sources.iter().any(|&source| self.schema(source).may_have_lost(name)) {
            return Some(SilenceReason::Reported);
        }

        // One of the schema's own imports comes first, since that has a finding in this file.
        let own_failure = scope.failed_imports.iter().find(|&&it| self.import(it).importer == schema);
        if let Some(&import) = own_failure.or(scope.failed_imports.first()) {
            return Some(self.missing_schema_reason(schema, import));
        }

        // The first source is the schema itself.
        let outline = scope.sources[1..].iter().find(|&&source| self.schema(source).outline)?;
        Some(SilenceReason::Outline(*outline))
    }
}

/// Returns a bit that stands for the first letter of a word in either case, or all bits for an empty word.
fn initial_bit(word: &str) -> u32 {
    match word.bytes().next() {
        Some(letter) => 1 << (letter % 32),
        None => u32::MAX,
    }
}
