//! What the instance or value at one station of a route can be.

use super::{Domains, Station, listed};
use crate::model::{DeclId, Ty};
use crate::syntax::ast::SimpleType;

impl Domains<'_> {
    /// The types that say the most of it: its entities that have no subtype among them, or else its innermost types.
    pub fn narrowest(&self, station: &Station) -> Vec<DeclId> {
        let model = self.model;
        let has_entity = station.types.iter().any(|&it| model.is_entity(it));
        let types = || station.types.iter().copied().filter(|&it| model.is_entity(it) == has_entity);
        let holds = |outer: DeclId, inner: DeclId| match has_entity {
            true => model.is_a(inner, outer),
            false => {
                let bases = model.bases(inner);
                let domain = self.of(&Ty::Named(outer));
                bases.iter().any(|&it| domain.contains(model, it))
            }
        };
        let is_wider = |outer: DeclId| types().any(|inner| holds(outer, inner) && !holds(inner, outer));
        types().filter(|&it| !is_wider(it)).collect()
    }

    /// Whether it is of `element`, of a subtype or a supertype of that, or of a select that holds one.
    pub fn can_be(&self, station: &Station, element: DeclId) -> bool {
        let model = self.model;
        let fits = |it: DeclId| match model.is_entity(element) {
            true => self.admits(&Ty::Named(it), element),
            false => {
                self.admits(&Ty::Named(element), it)
                    || (!model.is_entity(it) && self.admits(&Ty::Named(it), element))
            }
        };
        self.narrowest(station).into_iter().any(fits)
    }

    /// The types of a station that is no entity; empty for one that is.
    fn value_types(&self, station: &Station) -> Vec<Ty> {
        let named = self.narrowest(station);
        let declared = station.declared.clone().filter(|_| named.is_empty());
        named.into_iter().filter(|&it| !self.model.is_entity(it)).map(Ty::Named).chain(declared).collect()
    }

    pub fn can_be_simple(&self, station: &Station, test: fn(SimpleType) -> bool) -> bool {
        self.value_types(station).iter().any(|ty| self.holds_simple(ty, test))
    }

    pub fn holds_simple(&self, ty: &Ty, test: fn(SimpleType) -> bool) -> bool {
        let domain = self.of(ty);
        domain.open || domain.simple.iter().copied().any(test)
    }

    /// Whether it can only be a simple value or an enumeration item.
    pub fn is_plain(&self, station: &Station) -> bool {
        let (model, types) = (self.model, self.value_types(station));
        let takes_instances =
            |&it: &DeclId| model.is_entity(it) || model.decl(it).select().is_some_and(|it| it.extensible);
        let is_plain = |ty: &Ty| !self.of(ty).open && !self.of(ty).named.iter().any(takes_instances);
        !types.is_empty() && types.iter().all(is_plain)
    }

    /// For a message.
    pub fn describe(&self, station: &Station) -> String {
        let model = self.model;
        let types = match station.templates.is_empty() {
            true => self.narrowest(station),
            false => station.templates.iter().map(|it| it.0).collect(),
        };
        let named = listed(types.into_iter().map(|it| model.decl_name(it)));
        match &station.declared {
            Some(ty) if named.is_empty() => format!("`{}`", model.type_text(ty)),
            _ => named,
        }
    }
}
