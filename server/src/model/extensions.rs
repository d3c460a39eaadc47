//! Selects and enumerations with their bases and extensions (8.4).

use rustc_hash::FxHashSet;

use super::dependencies::{Dependency, Search, record_name};
use super::{DeclId, Model, SchemaId};
use crate::syntax::Sym;

impl Model {
    /// The type after its BASED_ON, if that is of the same kind.
    pub fn base(&self, ty: DeclId) -> Option<DeclId> {
        let name = self.decl(ty).constructed()?.base.filter(|_| !self.chain(ty).is_too_long())?;
        let base = self.lookup(ty, name.sym)?;
        let (own, other) = (self.decl(ty), self.decl(base));
        (other.constructed().is_some() && own.select().is_some() == other.select().is_some()).then_some(base)
    }

    /// The type, its base, and so on, each once.
    pub fn bases(&self, ty: DeclId) -> Vec<DeclId> {
        let (mut chain, mut in_cycle) = (vec![ty], self.chain(ty).cyclic);
        while let Some(base) = self.base(chain[chain.len() - 1]).filter(|it| !in_cycle || !chain.contains(it))
        {
            in_cycle |= self.chain(base).cyclic;
            chain.push(base);
        }
        chain
    }

    /// The last of its bases.
    pub fn root(&self, ty: DeclId) -> DeclId {
        self.bases(ty).pop().unwrap_or(ty)
    }

    /// The types that are based directly on an edition of `ty`, in whatever schema `within` accepts.
    fn extensions(&self, ty: DeclId, within: impl Fn(SchemaId) -> bool) -> Vec<DeclId> {
        record_name(|| self.decl(ty).name.sym);
        let names = self.names();
        let spellings = names.aliases.iter().copied().chain([self.decl(ty).name.sym]);
        let mut found: Vec<DeclId> = spellings.flat_map(|it| names.based_on.get(it)).copied().collect();
        found.retain(|&other| {
            within(self.home(other)) && self.base(other).is_some_and(|it| self.same(it, ty))
        });
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Returns the types that are based directly on `ty`, in the schemas that `schema` reaches.
    pub(super) fn direct_extensions(&self, schema: SchemaId, ty: DeclId) -> Vec<DeclId> {
        self.extensions(ty, |home| self.imports_at_all(schema, home))
    }

    /// The types whose lists make up `ty` as `schema` sees it: itself, its bases, then its extensions.
    pub fn family(&self, schema: SchemaId, ty: DeclId) -> Vec<DeclId> {
        self.family_within(ty, |home| self.imports_at_all(schema, home))
    }

    /// The same with the extensions of all schemas.
    pub fn family_anywhere(&self, ty: DeclId) -> Vec<DeclId> {
        let family = self.family_within(ty, |_| true);
        for &alias in &self.names().aliases {
            Dependency::Search(Search::Name(alias)).record();
        }
        for &member in &family {
            Dependency::Search(Search::Name(self.decl(member).name.sym)).record();
            Dependency::Scope(self.schema(self.home(member)).file).record();
        }
        family
    }

    fn family_within(&self, ty: DeclId, within: impl Fn(SchemaId) -> bool + Copy) -> Vec<DeclId> {
        let (mut family, mut pending) = (self.bases(ty), vec![ty]);
        let (bases, mut seen) = (family.len(), FxHashSet::default());
        while let Some(next) = pending.pop() {
            let mut fresh = self.extensions(next, within);
            fresh.retain(|extension| !family[..bases].contains(extension) && seen.insert(*extension));
            family.extend(&fresh);
            pending.extend(fresh);
        }
        family
    }

    /// The members in a select's own list; `None` for one that is unknown.
    pub fn own_members(&self, select: DeclId) -> impl Iterator<Item = Option<DeclId>> {
        let names = self.decl(select).select().into_iter().flat_map(|it| &it.items);
        names.map(move |name| self.select_member(select, name.sym))
    }

    pub(super) fn select_member(&self, select: DeclId, name: Sym) -> Option<DeclId> {
        self.lookup(select, name).filter(|&it| self.decl(it).is_named_type())
    }

    /// The items of an enumeration as `schema` sees it, each by its declaring type and its index there.
    pub fn items(&self, schema: SchemaId, enumeration: DeclId) -> Vec<(DeclId, u32)> {
        let own = |ty: DeclId| {
            (0..self.decl(ty).enumeration().map_or(0, |it| it.items.len() as u32)).map(move |i| (ty, i))
        };
        self.family(schema, enumeration).into_iter().flat_map(own).collect()
    }

    /// Every enumeration item of this name in a schema's import closure.
    pub fn items_named(&self, schema: SchemaId, name: Sym) -> impl Iterator<Item = (DeclId, u32)> {
        self.reached(schema, &self.names().items, name, |it| it.0)
    }

    /// Whether the lists of `ty` lack something for a reported cause: an unknown base, or a syntax error.
    pub fn is_incomplete(&self, ty: DeclId) -> bool {
        let based = self.decl(ty).constructed().is_some_and(|it| it.base.is_some());
        (based && self.base(ty).is_none()) || self.piece(self.piece_of(ty)).lossy
    }
}
