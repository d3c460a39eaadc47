//! The members of each select and the items of each enumeration, with bases and extensions folded in (8.4).

use rustc_hash::{FxHashMap, FxHashSet};

use super::EffectiveSchema;
use crate::model::{DeclId, Identity};
use crate::syntax::ast::{AttributeKind, DeclKind, Name, Underlying};

#[derive(Clone, Copy)]
pub struct EnumerationItem {
    /// The enumeration whose own list has it.
    pub listed_in: DeclId,
    pub name: Name,
}

impl EffectiveSchema<'_> {
    /// Returns the members of a select, without those that the schema lacks and those that have no value.
    /// A member may be a select itself.
    pub fn members(&self, select: DeclId) -> Vec<DeclId> {
        self.listed_members(select).iter().copied().filter(|&member| !self.is_empty(member)).collect()
    }

    /// Returns the entities and types that a value of `ty` can have, with every select opened. For a type that is
    /// not a select, that is the type itself.
    pub fn leaves(&self, ty: DeclId) -> Vec<DeclId> {
        let mut all = vec![ty];
        let mut seen = FxHashSet::from_iter([ty]);
        let mut done = 0;
        while let Some(&next) = all.get(done) {
            all.extend(self.listed_members(next).iter().filter(|&&member| seen.insert(member)));
            done += 1;
        }

        all.retain(|&decl| self.model.decl(decl).select().is_none() && !self.is_empty(decl));
        all
    }

    /// Returns a named type, and then all types and entities inside it. Unlike [`EffectiveSchema::leaves`], it also
    /// opens a select that has another name.
    pub fn types_within(&self, ty: DeclId) -> Vec<DeclId> {
        let mut all = vec![ty];
        let mut seen = FxHashSet::from_iter([ty]);

        let mut done = 0;
        while let Some(&next) = all.get(done) {
            done += 1;
            let inner = match self.model.underlying(next) {
                Some(underlying) if self.model.is_select_or_alias(next) => vec![underlying],
                _ => self.members(next),
            };
            all.extend(inner.into_iter().filter(|&decl| seen.insert(decl)));
        }
        all
    }

    /// Returns whether `inner` is a member of `outer`, or of a select in it at any depth.
    pub fn contains_select(&self, outer: DeclId, inner: DeclId) -> bool {
        let mut pending = vec![outer];
        let mut seen = FxHashSet::from_iter([outer]);
        while let Some(next) = pending.pop() {
            pending.extend(self.listed_members(next).iter().filter(|&&member| seen.insert(member)));
        }
        seen.iter().any(|&member| member != outer && self.model.is_same_declaration(member, inner))
    }

    /// Returns the entities and types that an explicit attribute has, with all that their values are made of.
    pub fn types_of_values(&self) -> FxHashSet<Identity> {
        let model = self.model;

        let mut pending = Vec::new();
        for attribute in self.entities().flat_map(|entity| model.own_attributes(entity)) {
            if matches!(model.attribute(attribute).kind, AttributeKind::Explicit) {
                pending.extend(model.attribute_type(attribute).named());
            }
        }

        let mut found = FxHashSet::default();
        while let Some(next) = pending.pop() {
            if found.insert(model.identity(next)) {
                pending.extend(self.listed_members(next));
                if let DeclKind::Type(Underlying::Concrete(ty)) = model.decl(next).kind {
                    pending.extend(model.written_type(next, ty).named());
                }
            }
        }
        found
    }

    /// Returns the items of an enumeration, each name once.
    pub fn items(&self, enumeration: DeclId) -> Vec<EnumerationItem> {
        let mut items = Vec::new();
        let mut seen = FxHashSet::default();
        for listed_in in self.family(enumeration) {
            let Some(list) = self.model.decl(listed_in).enumeration() else { continue };
            for &name in &list.items {
                if seen.insert(name.sym) {
                    items.push(EnumerationItem { listed_in, name });
                }
            }
        }
        items
    }

    /// Returns whether `ty` is a select or an enumeration that has no value in this schema.
    pub fn is_empty(&self, ty: DeclId) -> bool {
        let model = self.model;
        if model.decl(ty).constructed().is_none() {
            return false;
        }

        let mut pending = vec![ty];
        let mut seen = FxHashSet::from_iter([ty]);
        while let Some(next) = pending.pop() {
            let decl = model.decl(next);
            if decl.select().is_some() {
                pending.extend(self.listed_members(next).iter().filter(|&&member| seen.insert(member)));
            } else if decl.enumeration().is_none() || !self.items(next).is_empty() {
                return false;
            }
        }
        true
    }

    /// Returns the types whose lists make up `ty`: itself, its bases and its extensions.
    fn family(&self, ty: DeclId) -> impl Iterator<Item = DeclId> {
        self.model.family(self.root, ty).into_iter().filter_map(|part| self.edition_of(part))
    }

    fn listed_members(&self, select: DeclId) -> &[DeclId] {
        let by_select = self.listed_members.get_or_init(|| self.list_all_members());
        by_select.get(&self.model.identity(select)).map_or(&[], Vec::as_slice)
    }

    fn list_all_members(&self) -> FxHashMap<Identity, Vec<DeclId>> {
        let model = self.model;
        let mut by_select = FxHashMap::default();

        for select in self.declarations().filter(|&decl| model.decl(decl).select().is_some()) {
            let mut members = Vec::new();
            let mut seen = FxHashSet::default();
            for listed in self.family(select).flat_map(|part| model.own_members(part)).flatten() {
                members.extend(self.edition_of(listed).filter(|&member| seen.insert(member)));
            }
            by_select.insert(model.identity(select), members);
        }
        by_select
    }
}
