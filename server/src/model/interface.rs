//! What a schema offers to those that import it (clause 11), followed back to its declaration.
//!
//! ```text
//! SCHEMA a; ENTITY part; END_ENTITY; END_SCHEMA;
//! SCHEMA b; USE FROM a (part AS item); END_SCHEMA;
//! SCHEMA c; USE FROM b (item); END_SCHEMA;
//! ```
//!
//! The search for the `item` of `c` starts in `b`, which does not declare it. It follows the USE there, under the name
//! `part`, and finds the entity in `a`. The two imports are the route by which `c` sees it.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependencies::{Dependency, Search, record_name};
use super::{DeclId, ImportId, Model, SchemaId};
use crate::syntax::Sym;
use crate::syntax::ast::InterfaceKind;

/// Why a name that the model cannot find may be right all the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SilenceReason {
    /// The cause has a finding of its own.
    Reported,
    /// Another schema imports a schema that was not found.
    MissingSchema(ImportId),
    /// This schema is only an outline, and may have left the name out.
    Outline(SchemaId),
}

/// What an imported name turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ImportedItem {
    Found(DeclId),
    Absent(Option<SilenceReason>),
}

/// One import on the way from a schema to a declaration that it sees.
#[derive(Clone, Copy, Debug)]
pub struct ImportStep {
    pub import: ImportId,
    /// The declaration's index in the import's list, if it is listed.
    pub item: Option<usize>,
}

impl Model {
    /// Returns the declarations at the level of a schema, by name. Of two with one name, it has the first.
    pub fn own(&self, schema: SchemaId) -> &FxHashMap<Sym, DeclId> {
        Dependency::Text(self.schema(schema).file).record();
        self.own_table(schema)
    }

    /// Returns the declaration of this name that the schema itself has.
    pub fn own_declaration(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        record_name(|| name);
        self.own_table(schema).get(&name).copied()
    }

    /// Returns the same as [`Model::own`], to a caller that records its own dependencies.
    pub(super) fn own_table(&self, schema: SchemaId) -> &FxHashMap<Sym, DeclId> {
        self.schema(schema).own.get_or_init(|| {
            let mut own = FxHashMap::default();
            own.reserve(self.schema(schema).decls.len());
            for (id, decl) in self.tables.decls_in(schema) {
                if decl.owns_name {
                    own.insert(decl.name, id);
                }
            }
            own
        })
    }

    /// Returns the imports of a schema that are a USE.
    pub(super) fn use_imports(&self, schema: SchemaId) -> impl Iterator<Item = ImportId> {
        self.schema(schema).imports().filter(|&import| self.import(import).kind == InterfaceKind::Use)
    }

    /// Returns what each item in an import's list is. That may be something that the import cannot bring, such as
    /// a function in a USE.
    pub fn listed_items(&self, import: ImportId) -> &[ImportedItem] {
        self.import(import).items.get_or_init(|| {
            let items = &self.interface(import).items;
            items.iter().map(|item| self.find_listed(import, item.name.sym)).collect()
        })
    }

    fn find_listed(&self, import: ImportId, name: Sym) -> ImportedItem {
        let Some(target) = self.import(import).target else {
            return ImportedItem::Absent(Some(SilenceReason::Reported));
        };
        if let Some(&decl) = self.own_table(target).get(&name) {
            return ImportedItem::Found(decl);
        }

        let search = NameSearch::run(self, import, name, None);
        if let Some(&(decl, _)) = search.found.first() {
            return ImportedItem::Found(decl);
        }

        // An outline is the weakest reason.
        let reasons = &search.silence_reasons;
        let stronger = reasons.iter().find(|it| !matches!(it, SilenceReason::Outline(_)));
        ImportedItem::Absent(stronger.or(reasons.first()).copied())
    }

    /// Returns every declaration that `import` brings under `name`, each with its route. No route leads back through
    /// the importing schema.
    pub fn brought_by_import(&self, import: ImportId, name: Sym) -> Vec<(DeclId, Vec<ImportStep>)> {
        let importer = self.import(import).importer;
        let is_use = self.import(import).kind == InterfaceKind::Use;

        let mut brought = Vec::new();
        for (hop, original_name) in self.hops_for_name(import, name) {
            let only_types = is_use && hop.item.is_none();
            for (decl, mut route) in NameSearch::run(self, import, original_name, Some(importer)).found {
                if !only_types || self.decl(decl).is_named_type() {
                    route.insert(0, hop);
                    brought.push((decl, route));
                }
            }
        }
        brought
    }

    /// Returns whether some schema imports a declaration from its home, by name or with all the rest.
    pub fn is_imported_anywhere(&self, decl: DeclId) -> bool {
        Dependency::Search(Search::Imports).record();
        let home = self.home(decl);
        let name = self.decl(decl).name.sym;

        for &id in self.tables.imports_of(home) {
            let import = self.import(id);
            if import.target == Some(home)
                && (import.whole || self.interface(id).items.iter().any(|item| item.name.sym == name))
            {
                return true;
            }
        }
        false
    }

    /// Returns whether one of the schema's imports is a REFERENCE.
    pub fn has_reference(&self, schema: SchemaId) -> bool {
        self.schema(schema).imports().any(|import| self.import(import).kind == InterfaceKind::Reference)
    }

    /// Returns whether a USE of `schema` can bring an entity or type under its own name.
    pub fn offers(&self, schema: SchemaId, decl: DeclId) -> bool {
        if !self.decl(decl).is_named_type() {
            return false;
        }

        let name = self.decl(decl).name.sym;
        if !self.visible(schema, name).is_some_and(|it| self.is_same_declaration(it, decl)) {
            return false;
        }
        self.home(decl) == schema
            || self.use_imports(schema).any(|it| !self.brought_by_import(it, name).is_empty())
    }

    /// Returns the shortest chain of imports by which `schema` sees `decl` as `name`. It is empty if there is none.
    pub fn route(&self, schema: SchemaId, name: Sym, decl: DeclId) -> Vec<ImportStep> {
        if self.own_declaration(schema, name) == Some(decl) {
            return Vec::new();
        }

        let brought = self.schema(schema).imports().flat_map(|import| self.brought_by_import(import, name));
        let routes = brought.filter(|(found, _)| *found == decl).map(|(_, route)| route);
        routes.min_by_key(Vec::len).unwrap_or_default()
    }

    /// Returns the reason for silence that the import of a missing schema gives in `schema`. The importer itself has
    /// the error already.
    pub(super) fn missing_schema_reason(&self, schema: SchemaId, import: ImportId) -> SilenceReason {
        if self.import(import).importer == schema {
            SilenceReason::Reported
        } else {
            SilenceReason::MissingSchema(import)
        }
    }

    /// Returns each way in which an import can bring something as `name`, with its name in the imported schema.
    fn hops_for_name(&self, import: ImportId, name: Sym) -> impl Iterator<Item = (ImportStep, Sym)> {
        let items = self.interface(import).items.iter().enumerate();
        let listed = items
            .filter(move |(_, item)| item.visible().sym == name)
            .map(move |(index, item)| (ImportStep { import, item: Some(index) }, item.name.sym));

        let with_whole_schema =
            self.import(import).whole.then_some((ImportStep { import, item: None }, name));
        listed.chain(with_whole_schema)
    }
}

/// A breadth-first search for a name along the chains of USE. An AS may change the name on the way.
struct NameSearch<'m> {
    model: &'m Model,
    /// The schema whose import the search starts from.
    importer: SchemaId,
    queue: VecDeque<Visit>,
    visited: FxHashSet<(SchemaId, Sym)>,
    /// Each declaration with its route, which leaves out the import that the search starts from.
    found: Vec<(DeclId, Vec<ImportStep>)>,
    silence_reasons: Vec<SilenceReason>,
}

/// A schema in which a name is to be sought.
struct Visit {
    schema: SchemaId,
    name: Sym,
    route: Vec<ImportStep>,
}

impl<'m> NameSearch<'m> {
    /// Searches for `name` from the target of `import`, and never enters the schema `avoided`.
    fn run(model: &'m Model, import: ImportId, name: Sym, avoided: Option<SchemaId>) -> NameSearch<'m> {
        let mut search = NameSearch {
            model,
            importer: model.import(import).importer,
            queue: VecDeque::new(),
            visited: FxHashSet::default(),
            found: Vec::new(),
            silence_reasons: Vec::new(),
        };
        if let Some(schema) = model.import(import).target {
            search.queue.push_back(Visit { schema, name, route: Vec::new() });
        }

        while let Some(visit) = search.queue.pop_front() {
            if Some(visit.schema) == avoided || !search.visited.insert((visit.schema, visit.name)) {
                continue;
            }

            // Only entities and types come along a chain of USE.
            if let Some(&decl) = model.own_table(visit.schema).get(&visit.name)
                && (visit.route.is_empty() || model.decl(decl).is_named_type())
            {
                search.found.push((decl, visit.route));
            } else {
                search.follow_uses(&visit);
            }
        }
        search
    }

    /// Goes on from a schema that does not declare the name.
    fn follow_uses(&mut self, visit: &Visit) {
        let model = self.model;
        let schema = model.schema(visit.schema);
        if schema.may_have_lost(visit.name) {
            self.silence_reasons.push(SilenceReason::Reported);
        }
        if schema.outline {
            self.silence_reasons.push(SilenceReason::Outline(visit.schema));
        }

        for import in model.use_imports(visit.schema) {
            for (hop, name) in model.hops_for_name(import, visit.name) {
                let Some(target) = model.import(import).target else {
                    self.silence_reasons.push(model.missing_schema_reason(self.importer, import));
                    continue;
                };

                if hop.item.is_some() && self.reports_unknown_item(visit.schema) {
                    self.silence_reasons.push(SilenceReason::Reported);
                }
                if !self.visited.contains(&(target, name)) {
                    let route = [visit.route.as_slice(), &[hop]].concat();
                    self.queue.push_back(Visit { schema: target, name, route });
                }
            }
        }
    }

    /// Returns whether a schema on the way gets the finding if it lists a name that is not found. In a cycle of
    /// lists, only the first schema gets it.
    fn reports_unknown_item(&self, schema: SchemaId) -> bool {
        let is_later_in_cycle = self.importer <= schema && self.model.closure_contains(schema, self.importer);
        !is_later_in_cycle && !self.model.schema(schema).outline
    }
}
