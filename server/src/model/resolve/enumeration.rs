//! Enumeration items in expressions (12.7.2), with or without the name of their type.
//!
//! If both `colour` and `signal` have an item `red`, the type that the place expects decides: in `c = red`, it is
//! the type of `c`.

use super::name::Value;
use super::{ProblemKind, Resolver};
use crate::model::{DeclId, SilenceReason, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, ExprId, Name};

/// Which items a name may mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ItemChoice {
    Any,
    /// Only an item of the expected type counts, because the name has another meaning as a value.
    OnlyExpected,
}

impl Resolver<'_> {
    /// Finds the item that a name alone means. The items of an enumeration that is only interfaced implicitly count
    /// too, after the visible ones.
    pub(super) fn find_item(&mut self, name: Name, expected: &Ty, choice: ItemChoice) -> Option<Value> {
        let named = self.model.items_named(self.schema, name.sym);
        let mut items: Vec<(DeclId, u32)> = named.filter(|&(ty, _)| self.has_items_in_scope(ty)).collect();
        if items.is_empty() {
            return None;
        }

        if items.len() > 1 || choice == ItemChoice::OnlyExpected {
            let mut visible: Vec<DeclId> =
                items.iter().map(|&(ty, _)| ty).filter(|&ty| self.is_visible(ty)).collect();
            let expected_types = self.with_families(&self.enumerations_among_readings(expected));

            if items.iter().any(|(ty, _)| expected_types.contains(ty)) {
                items.retain(|(ty, _)| expected_types.contains(ty));
                visible.retain(|ty| expected_types.contains(ty));
            } else if choice == ItemChoice::OnlyExpected {
                return None;
            } else if !visible.is_empty() {
                items.retain(|(ty, _)| visible.contains(ty));
            }

            if *expected != Ty::Unknown && self.have_different_roots(&visible) {
                self.report(name.span, ProblemKind::AmbiguousItem(visible));
            }
        }

        let &(first, index) = items.first()?;
        let ty = Ty::either(items.iter().map(|&(ty, _)| Ty::Named(ty)));
        Some(Value { target: Target::Item(first, index), ty })
    }

    /// Resolves `type.item` and returns its type. Returns `None` if the expression is an attribute qualifier.
    pub(super) fn resolve_qualified_item(&mut self, expr: ExprId, base: Name, item: Name) -> Option<Ty> {
        let model = self.model;
        let ty = model.lookup(self.context, base.sym)?;
        if !matches!(model.decl(ty).kind, DeclKind::Type(_)) {
            return None;
        }
        let enumerations = self.enumerations_among_readings(&Ty::Named(ty));
        if enumerations.is_empty() {
            return None;
        }

        let items = enumerations.iter().flat_map(|&it| model.enumeration_items(self.schema, it));
        let items: Vec<Target> = items.map(|(owner, index)| Target::Item(owner, index)).collect();
        let found = items.iter().find(|&&it| model.name_of(it).eq_ignore_ascii_case(item.sym.as_str()));

        // An attribute is often named after its type.
        if found.is_none() && self.is_local(base.sym) {
            return None;
        }

        self.refer(base.span, Target::Decl(ty));
        if let Some(&target) = found {
            self.refer(item.span, target);
            self.set_meaning(expr, target);
        } else {
            let silence_reason = self.silence_reason_for_item(&enumerations, item.sym);
            let candidates = items.iter().map(|&it| model.name_of(it));
            self.report_not_found(item, ProblemKind::NoItem(ty), silence_reason, candidates);
        }
        Some(Ty::Named(ty))
    }

    /// Returns whether an enumeration in an algorithm around this place has an item of this name.
    pub(super) fn is_local_item(&self, name: Sym) -> bool {
        let nested = self.model.nested_around(self.context);
        let enumerations = nested.filter_map(|decl| self.model.decl(decl).enumeration());
        enumerations.flat_map(|it| &it.items).any(|item| item.sym == name)
    }

    fn silence_reason_for_item(&self, enumerations: &[DeclId], item: Sym) -> Option<SilenceReason> {
        let model = self.model;
        let types = self.with_families(enumerations);
        if types.iter().any(|&ty| model.is_incomplete(ty)) {
            return Some(SilenceReason::Reported);
        }

        // A schema that the model does not know can add an item only by an extension.
        let mut lists = types.iter().filter_map(|&ty| model.decl(ty).constructed());
        if lists.any(|list| list.extensible) {
            model.silence_reason_in_closure(self.schema, item)
        } else {
            None
        }
    }

    fn enumerations_among_readings(&self, ty: &Ty) -> Vec<DeclId> {
        let mut enumerations = Vec::new();
        for reading in self.model.each_reading(self.schema, ty) {
            if let Ty::Named(decl) = reading
                && self.model.decl(decl).enumeration().is_some()
            {
                enumerations.push(decl);
            }
        }
        enumerations
    }

    /// Returns the enumerations with their bases and extensions.
    fn with_families(&self, enumerations: &[DeclId]) -> Vec<DeclId> {
        enumerations.iter().flat_map(|&it| self.model.family(self.schema, it)).collect()
    }

    /// Returns whether the enumeration is declared by a schema, or by an algorithm around this place.
    fn has_items_in_scope(&self, enumeration: DeclId) -> bool {
        self.model.parent(enumeration).is_none()
            || self.model.nested_around(self.context).any(|it| it == enumeration)
    }

    fn is_visible(&self, ty: DeclId) -> bool {
        self.model.lookup(self.context, self.model.decl(ty).name.sym) == Some(ty)
    }

    fn have_different_roots(&self, enumerations: &[DeclId]) -> bool {
        let Some((&first, others)) = enumerations.split_first() else { return false };
        let root = self.model.root_base(first);
        others.iter().any(|&other| self.model.root_base(other) != root)
    }
}
