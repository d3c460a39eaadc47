//! Selects and enumerations with their bases and extensions (8.4).
//!
//! If `b` and `c` are BASED_ON `a`, and `d` is BASED_ON `b`, then the family of `b` is `b`, `a` and `d`. Those are the
//! types whose lists make up the values of `b`. The list of `c` does not count for it.

use rustc_hash::FxHashSet;

use super::dependencies::{Dependency, Search, record_name};
use super::{DeclId, Model, SchemaId};
use crate::syntax::Sym;

impl Model {
    /// Returns the type after the BASED_ON of `ty`, if that is of the same kind.
    pub fn base(&self, ty: DeclId) -> Option<DeclId> {
        let extension = self.decl(ty);
        let name = extension.constructed()?.base?;
        if self.chain(ty).is_too_long() {
            return None;
        }

        let id = self.lookup(ty, name.sym)?;
        let base = self.decl(id);
        let is_same_kind =
            base.constructed().is_some() && base.select().is_some() == extension.select().is_some();
        is_same_kind.then_some(id)
    }

    /// Returns the type, its base, and so on, each once.
    pub fn bases(&self, ty: DeclId) -> Vec<DeclId> {
        let mut bases = vec![ty];
        let mut has_met_cycle = self.chain(ty).cyclic;

        let mut current = ty;
        while let Some(base) = self.base(current) {
            // The list is searched only in a cycle, since a chain may be long.
            if has_met_cycle && bases.contains(&base) {
                break;
            }
            has_met_cycle |= self.chain(base).cyclic;
            bases.push(base);
            current = base;
        }
        bases
    }

    /// Returns the last of the [`Model::bases`] of a type.
    pub fn root_base(&self, ty: DeclId) -> DeclId {
        self.bases(ty).pop().unwrap_or(ty)
    }

    /// Returns the types that are based directly on an edition of `ty`, in the schemas that are accepted.
    fn extensions_within(&self, ty: DeclId, accepts: impl Fn(SchemaId) -> bool) -> Vec<DeclId> {
        let name = self.decl(ty).name.sym;
        record_name(|| name);

        // An extension names its base by that type's own name, or by an alias.
        let names = self.names();
        let mut extensions = Vec::new();
        for &base_name in names.aliases.iter().chain([&name]) {
            for &candidate in names.based_on.get(base_name) {
                if accepts(self.home(candidate))
                    && self.base(candidate).is_some_and(|it| self.is_same_declaration(it, ty))
                {
                    extensions.push(candidate);
                }
            }
        }

        extensions.sort_unstable();
        extensions.dedup();
        extensions
    }

    /// Returns the types that are based directly on `ty`, in the schemas that `schema` reaches.
    pub(super) fn direct_extensions(&self, schema: SchemaId, ty: DeclId) -> Vec<DeclId> {
        self.extensions_within(ty, |home| self.closure_contains(schema, home))
    }

    /// Returns the types whose lists make up `ty` as `schema` sees it: itself, its bases, then its extensions.
    pub fn family(&self, schema: SchemaId, ty: DeclId) -> Vec<DeclId> {
        self.family_within(ty, |home| self.closure_contains(schema, home))
    }

    /// Returns the family of a type with the extensions from all schemas.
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

    fn family_within(&self, ty: DeclId, accepts: impl Fn(SchemaId) -> bool + Copy) -> Vec<DeclId> {
        let mut family = self.bases(ty);
        let base_count = family.len();

        let mut seen = FxHashSet::default();
        let mut pending = vec![ty];
        while let Some(next) = pending.pop() {
            for extension in self.extensions_within(next, accepts) {
                // In a cycle, an extension is also a base.
                if !family[..base_count].contains(&extension) && seen.insert(extension) {
                    family.push(extension);
                    pending.push(extension);
                }
            }
        }
        family
    }

    /// Returns the members in a select's own list, with `None` for one that is unknown.
    pub fn own_members(&self, select: DeclId) -> impl Iterator<Item = Option<DeclId>> {
        let names = self.decl(select).select().into_iter().flat_map(|it| &it.items);
        names.map(move |name| self.select_member(select, name.sym))
    }

    /// Returns the entity or type that a name in the list of a select means.
    pub(super) fn select_member(&self, select: DeclId, name: Sym) -> Option<DeclId> {
        self.lookup(select, name).filter(|&it| self.decl(it).is_named_type())
    }

    /// Returns the items of an enumeration as `schema` sees it, each as its declaring type and its index there.
    pub fn enumeration_items(&self, schema: SchemaId, enumeration: DeclId) -> Vec<(DeclId, u32)> {
        let mut items = Vec::new();
        for ty in self.family(schema, enumeration) {
            let count = self.decl(ty).enumeration().map_or(0, |it| it.items.len() as u32);
            items.extend((0..count).map(|index| (ty, index)));
        }
        items
    }

    /// Returns every enumeration item of this name in a schema's import closure.
    pub fn items_named(&self, schema: SchemaId, name: Sym) -> impl Iterator<Item = (DeclId, u32)> {
        self.find_in_closure(schema, &self.names().items, name, |(ty, _)| ty)
    }

    /// Returns whether the lists of `ty` lack something because of an unknown base or a syntax error. Both are
    /// reported elsewhere.
    pub fn is_incomplete(&self, ty: DeclId) -> bool {
        let names_base = self.decl(ty).constructed().is_some_and(|it| it.base.is_some());
        (names_base && self.base(ty).is_none()) || self.piece(self.piece_of(ty)).is_incomplete
    }
}
