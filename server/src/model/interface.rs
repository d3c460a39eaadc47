//! What a schema offers to those that import it (clause 11), followed back to its declaration.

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
    /// Another schema's import of a schema that was not found.
    MissingSchema(ImportId),
    Outline(SchemaId),
}

/// What an imported name turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Supply {
    Found(DeclId),
    Absent(Option<SilenceReason>),
}

/// One import on the way from a schema to a declaration that it sees.
#[derive(Clone, Copy, Debug)]
pub struct Hop {
    pub import: ImportId,
    /// Its index in the import's list, if it is listed.
    pub item: Option<usize>,
}

/// A breadth-first search for a name, which AS may change along the way.
struct NameSearch {
    queue: VecDeque<(SchemaId, Sym, Vec<Hop>)>,
    seen: FxHashSet<(SchemaId, Sym)>,
    excuses: Vec<SilenceReason>,
}

impl Model {
    /// Its schema-level declarations; of two with one name, the first.
    pub fn own(&self, schema: SchemaId) -> &FxHashMap<Sym, DeclId> {
        Dependency::Text(self.schema(schema).file).record();
        self.own_table(schema)
    }

    pub fn own_named(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        record_name(|| name);
        self.own_table(schema).get(&name).copied()
    }

    /// For a table whose users record what they take from it.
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

    /// What each item in an import's list is. The import may be unable to bring it, as USE a function.
    pub fn listed(&self, import: ImportId) -> &[Supply] {
        self.import(import).items.get_or_init(|| {
            let supply = |name: Sym| {
                let Some(target) = self.import(import).target else {
                    return Supply::Absent(Some(SilenceReason::Reported));
                };
                if let Some(&decl) = self.own_table(target).get(&name) {
                    return Supply::Found(decl);
                }
                let (found, excuses) = self.search(import, name, None);
                let rank = |excuse: &SilenceReason| matches!(excuse, SilenceReason::Outline(_));
                found
                    .first()
                    .map_or(Supply::Absent(excuses.into_iter().min_by_key(rank)), |it| Supply::Found(it.0))
            };
            self.interface(import).items.iter().map(|item| supply(item.name.sym)).collect()
        })
    }

    /// Every declaration that `import` brings under `name` without leading back through its own schema.
    pub fn brought(&self, import: ImportId, name: Sym) -> Vec<(DeclId, Vec<Hop>)> {
        let importer = self.import(import).importer;
        let mut found = Vec::new();
        for (item, original) in self.passes(import, name) {
            let mut routes = self.search(import, original, Some(importer)).0;
            let by_use = self.import(import).kind == InterfaceKind::Use;
            routes.retain(|(decl, _)| item.is_some() || !by_use || self.decl(*decl).is_named_type());
            routes.iter_mut().for_each(|(_, route)| route.insert(0, Hop { import, item }));
            found.extend(routes);
        }
        found
    }

    /// Whether some schema imports it from its home, by name or with all the rest.
    pub fn is_imported_anywhere(&self, decl: DeclId) -> bool {
        Dependency::Search(Search::Imports).record();
        let (home, name) = (self.home(decl), self.decl(decl).name.sym);
        let imports = self.tables.imports_of(home).iter().copied();
        let mut from_home = imports.filter(|&it| self.import(it).target == Some(home));
        from_home
            .any(|it| self.import(it).whole || self.interface(it).items.iter().any(|it| it.name.sym == name))
    }

    pub fn has_reference(&self, schema: SchemaId) -> bool {
        self.schema(schema).imports().any(|import| self.import(import).kind == InterfaceKind::Reference)
    }

    /// Whether a USE of `schema` can bring an entity or type under its own name.
    pub fn offers(&self, schema: SchemaId, decl: DeclId) -> bool {
        let name = self.decl(decl).name.sym;
        let mut uses = self.schema(schema).imports().filter(|&it| self.import(it).kind == InterfaceKind::Use);
        self.decl(decl).is_named_type()
            && self.visible(schema, name).is_some_and(|it| self.same(it, decl))
            && (self.home(decl) == schema || uses.any(|it| !self.brought(it, name).is_empty()))
    }

    /// The shortest chain of imports by which `schema` sees `decl` as `name`; empty if there is none.
    pub fn route(&self, schema: SchemaId, name: Sym, decl: DeclId) -> Vec<Hop> {
        if self.own_named(schema, name) == Some(decl) {
            return Vec::new();
        }
        let routes = self.schema(schema).imports().flat_map(|import| self.brought(import, name));
        routes
            .filter(|(found, _)| *found == decl)
            .map(|(_, route)| route)
            .min_by_key(Vec::len)
            .unwrap_or_default()
    }

    /// The excuse that a missing schema gives in `schema`: its importer has the error already.
    pub(super) fn missing(&self, schema: SchemaId, import: ImportId) -> SilenceReason {
        if self.import(import).importer == schema {
            SilenceReason::Reported
        } else {
            SilenceReason::MissingSchema(import)
        }
    }

    /// The names in the imported schema that would be called `name` in the importing one.
    fn passes(&self, import: ImportId, name: Sym) -> impl Iterator<Item = (Option<usize>, Sym)> {
        let items = self.interface(import).items.iter().enumerate();
        let listed = items.filter(move |(_, item)| item.visible().sym == name);
        listed
            .map(|(index, item)| (Some(index), item.name.sym))
            .chain(self.import(import).whole.then_some((None, name)))
    }

    fn search(
        &self,
        import: ImportId,
        name: Sym,
        avoid: Option<SchemaId>,
    ) -> (Vec<(DeclId, Vec<Hop>)>, Vec<SilenceReason>) {
        let mut search =
            NameSearch { queue: VecDeque::new(), seen: FxHashSet::default(), excuses: Vec::new() };
        search.queue.extend(self.import(import).target.map(|target| (target, name, Vec::new())));
        let mut found = Vec::new();
        while let Some((schema, name, route)) = search.queue.pop_front() {
            if Some(schema) == avoid || !search.seen.insert((schema, name)) {
                continue;
            }
            match self.own_table(schema).get(&name) {
                Some(&decl) if route.is_empty() || self.decl(decl).is_named_type() => {
                    found.push((decl, route))
                }
                _ => self.search_uses(&mut search, import, schema, name, &route),
            }
        }
        (found, search.excuses)
    }

    /// Only USE chains.
    fn search_uses(&self, search: &mut NameSearch, start: ImportId, id: SchemaId, name: Sym, route: &[Hop]) {
        let schema = self.schema(id);
        search
            .excuses
            .extend((schema.opaque || schema.lost.contains(&name)).then_some(SilenceReason::Reported));
        search.excuses.extend(schema.outline.then_some(SilenceReason::Outline(id)));
        for import in schema.imports().filter(|&import| self.import(import).kind == InterfaceKind::Use) {
            for (item, original) in self.passes(import, name) {
                let Some(target) = self.import(import).target else {
                    search.excuses.push(self.missing(self.import(start).importer, import));
                    continue;
                };
                // If that list names it in vain, the finding is there. In a cycle of lists, the first has it.
                let in_cycle =
                    self.import(start).importer <= id && self.imports_at_all(id, self.import(start).importer);
                if item.is_some() && !in_cycle && !schema.outline {
                    search.excuses.push(SilenceReason::Reported);
                }
                if !search.seen.contains(&(target, original)) {
                    search.queue.push_back((target, original, [route, &[Hop { import, item }]].concat()));
                }
            }
        }
    }
}
