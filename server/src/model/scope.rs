//! The names that are visible in a schema (clauses 10 and 11).

use std::collections::hash_map::Entry;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependencies::{Dependency, record_name};
use super::{DeclId, ImportId, Model, SchemaId, SilenceReason, Supply};
use crate::syntax::ast::InterfaceKind;
use crate::syntax::{Dictionary, Sym};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    Decl(DeclId),
    /// This import lists the name in vain.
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
    /// Those imports of a whole schema that was not found.
    gaps: Vec<ImportId>,
    /// Made when a name is first not found; `enumerations` also for completion.
    dictionary: OnceLock<Dictionary<DeclId>>,
    enumerations: OnceLock<Vec<DeclId>>,
    /// For completion: a bit for the first letter of each word of a name.
    initials: OnceLock<Vec<(u32, Sym, DeclId)>>,
}

impl Scope {
    fn decls(&self) -> impl Iterator<Item = (Sym, DeclId)> {
        self.names.iter().filter_map(|(&name, binding)| match binding {
            Binding::Decl(decl) => Some((name, *decl)),
            Binding::Failed(_) => None,
        })
    }

    fn bind(&mut self, name: Sym, binding: Binding, import: ImportId) {
        match (self.names.entry(name), binding) {
            (Entry::Vacant(entry), _) => _ = entry.insert(binding),
            (Entry::Occupied(mut entry), Binding::Decl(other)) => match *entry.get() {
                Binding::Decl(kept) if kept != other => {
                    self.clashes.push(Clash { name, kept, other, import })
                }
                _ => _ = entry.insert(binding),
            },
            (Entry::Occupied(_), Binding::Failed(_)) => {}
        }
    }
}

impl Model {
    fn scope(&self, schema: SchemaId) -> &Scope {
        self.schema(schema).scope.get_or_init(|| {
            let mut scope = Scope { sources: vec![schema], ..Scope::default() };
            // A module sees about all that the modules in its closure declare.
            let modules = self.level(schema).into_iter().flat_map(|_| self.closure(schema));
            let modules =
                modules.map(|&it| self.schema(it)).filter(|it| it.imports().any(|it| self.import(it).whole));
            scope.names.reserve(modules.map(|it| it.decls.len()).sum());
            scope
                .names
                .extend(self.own_table(schema).iter().map(|(&name, &decl)| (name, Binding::Decl(decl))));
            let mut seen = FxHashSet::from_iter([schema]);
            for import in self.schema(schema).imports() {
                self.bind_import(&mut scope, import, &mut seen);
            }
            scope.names.shrink_to_fit();
            scope
        })
    }

    fn bind_import(&self, scope: &mut Scope, direct: ImportId, seen: &mut FxHashSet<SchemaId>) {
        let mut imports = vec![direct];
        let mut done = 0;
        while let Some(&id) = imports.get(done) {
            done += 1;
            let import = self.import(id);
            for (item, supply) in self.interface(id).items.iter().zip(self.listed(id)) {
                match *supply {
                    Supply::Found(decl) if id != direct && !self.decl(decl).is_named_type() => {}
                    Supply::Found(decl) => scope.bind(item.visible().sym, Binding::Decl(decl), direct),
                    Supply::Absent(_) => scope.bind(item.visible().sym, Binding::Failed(id), direct),
                }
            }
            let Some(target) = import.target.filter(|_| import.whole) else {
                scope.gaps.extend(import.whole.then_some(id));
                continue;
            };
            let first_visit = seen.insert(target);
            if first_visit {
                scope.sources.push(target);
                let uses =
                    self.schema(target).imports().filter(|&it| self.import(it).kind == InterfaceKind::Use);
                imports.extend(uses);
            }
            if first_visit || import.kind == InterfaceKind::Reference {
                let is_reference = import.kind == InterfaceKind::Reference;
                for (id, decl) in self.tables.decls_in(target) {
                    if decl.owns_name && (decl.is_named_type || (is_reference && decl.can_be_imported)) {
                        scope.bind(decl.name, Binding::Decl(id), direct);
                    }
                }
            }
        }
    }

    /// The names that a schema has by USE, and so offers besides its own.
    pub fn names_used(&self, schema: SchemaId) -> FxHashSet<Sym> {
        self.scope_by_use(schema).names.into_keys().collect()
    }

    /// What those names mean, both meanings where they clash. In no particular order.
    pub fn decls_used(&self, schema: SchemaId) -> Vec<(Sym, DeclId)> {
        let scope = self.scope_by_use(schema);
        scope
            .decls()
            .chain(scope.clashes.iter().map(|it| (it.name, it.other)))
            .filter(|it| self.decl(it.1).is_named_type())
            .collect()
    }

    fn scope_by_use(&self, schema: SchemaId) -> Scope {
        let (mut scope, mut seen) = (Scope::default(), FxHashSet::from_iter([schema]));
        for import in self.schema(schema).imports().filter(|&it| self.import(it).kind == InterfaceKind::Use) {
            self.bind_import(&mut scope, import, &mut seen);
        }
        scope
    }

    pub fn can_be_imported(&self, decl: DeclId) -> bool {
        self.decl(decl).can_be_imported()
    }

    pub fn binding(&self, schema: SchemaId, name: Sym) -> Option<Binding> {
        record_name(|| name);
        // Its own name wins, and a supertype's schema is often asked for no other.
        if self.schema(schema).scope.get().is_none()
            && let Some(&own) = self.own_table(schema).get(&name)
        {
            return Some(Binding::Decl(own));
        }
        self.scope(schema).names.get(&name).copied()
    }

    pub fn visible(&self, schema: SchemaId, name: Sym) -> Option<DeclId> {
        match self.binding(schema, name)? {
            Binding::Decl(decl) => Some(decl),
            Binding::Failed(_) => None,
        }
    }

    /// In no particular order.
    pub fn all_visible(&self, schema: SchemaId) -> impl Iterator<Item = (Sym, DeclId)> {
        Dependency::Closure(self.schema(schema).file).record();
        self.scope(schema).decls()
    }

    /// The visible names that `name` may be a misspelling of.
    pub fn visible_like(&self, schema: SchemaId, name: Sym) -> impl Iterator<Item = (Sym, DeclId)> {
        Dependency::NearSpelling(name).record();
        let scope = self.scope(schema);
        scope.dictionary.get_or_init(|| Dictionary::new(scope.decls())).like(name.as_str()).into_iter()
    }

    /// At least those visible names in which a word starts as `typed` does.
    pub fn visible_starting(&self, schema: SchemaId, typed: &str) -> impl Iterator<Item = (Sym, DeclId)> {
        let bit = |word: &str| word.bytes().next().map_or(u32::MAX, |letter| 1 << (letter % 32));
        let initials = |name: Sym| name.as_str().split('_').fold(0, |bits, word| bits | bit(word));
        let index = || self.all_visible(schema).map(|(name, it)| (initials(name), name, it)).collect();
        let (wanted, all) = (bit(typed), self.scope(schema).initials.get_or_init(index));
        all.iter().filter(move |it| it.0 & wanted != 0).map(|&(_, name, decl)| (name, decl))
    }

    pub fn visible_enumerations(&self, schema: SchemaId) -> &[DeclId] {
        Dependency::Closure(self.schema(schema).file).record();
        let all = || self.all_visible(schema).map(|(_, decl)| decl);
        self.scope(schema)
            .enumerations
            .get_or_init(|| all().filter(|&it| self.decl(it).enumeration().is_some()).collect())
    }

    /// How `decl` is spelt under `name`, which may be an alias.
    pub fn spelling(&self, name: Sym, decl: DeclId) -> &str {
        if self.decl(decl).name.sym == name { self.decl_name(decl) } else { name.as_str() }
    }

    /// The declaration that `name` means inside `context`: one nested around it, or one that its schema sees.
    pub fn lookup(&self, context: DeclId, name: Sym) -> Option<DeclId> {
        self.nested_named(context, name).next().or_else(|| self.visible(self.home(context), name))
    }

    /// The same where a type is wanted, which only another type hides (10.2).
    pub fn lookup_type(&self, context: DeclId, name: Sym) -> Option<DeclId> {
        let nested = self.nested_named(context, name).find(|&it| self.decl(it).is_named_type());
        nested.or_else(|| self.visible(self.home(context), name))
    }

    /// Innermost first.
    fn nested_named(&self, context: DeclId, name: Sym) -> impl Iterator<Item = DeclId> {
        self.owners(context).filter_map(move |owner| {
            let entry = &self.tables.decls[owner.index()];
            let index = *self.piece(entry.piece).nested.get(&(entry.index, name))?;
            Some(self.in_same_piece(owner, index))
        })
    }

    /// `context` and the algorithms around it, unless nothing nests in its piece.
    fn owners(&self, context: DeclId) -> impl Iterator<Item = DeclId> {
        let nests = !self.piece(self.piece_of(context)).nested.is_empty();
        std::iter::successors(nests.then_some(context), |&inner| self.parent(inner))
    }

    /// The declarations in the algorithms around `context`, innermost first.
    pub fn nested_around(&self, context: DeclId) -> impl Iterator<Item = DeclId> {
        self.owners(context).flat_map(|it| self.children(it))
    }

    /// Every clash that the schema sees, also those that arose further upstream.
    pub fn clashes(&self, schema: SchemaId) -> &[Clash] {
        &self.scope(schema).clashes
    }

    /// Why `name` may be visible in `schema` although the model does not find it.
    pub fn reason_for_silence_in_scope(&self, schema: SchemaId, name: Sym) -> Option<SilenceReason> {
        let scope = self.scope(schema);
        if let Some(Binding::Failed(import)) = self.binding(schema, name) {
            let lacks_schema = self.import(import).target.is_none();
            return Some(if lacks_schema { self.missing(schema, import) } else { SilenceReason::Reported });
        }
        let sources = || scope.sources.iter().map(|&source| (source, self.schema(source)));
        if sources().any(|(_, source)| source.opaque || source.lost.contains(&name)) {
            return Some(SilenceReason::Reported);
        }
        let gap = scope
            .gaps
            .iter()
            .map(|&gap| self.missing(schema, gap))
            .min_by_key(|it| *it != SilenceReason::Reported);
        gap.or_else(|| {
            sources().skip(1).find(|(_, source)| source.outline).map(|(id, _)| SilenceReason::Outline(id))
        })
    }
}
