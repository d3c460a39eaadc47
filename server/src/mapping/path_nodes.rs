//! What the instance or value at one node of a route can be.

use super::{Domains, PathNode, listed};
use crate::model::{DeclId, Ty};
use crate::syntax::ast::SimpleType;

impl Domains<'_> {
    /// Returns the entities of a node that have no subtype among them. Without entities, returns its innermost types.
    pub fn narrowest_types(&self, node: &PathNode) -> Vec<DeclId> {
        let model = self.model;
        let has_entity = node.types.iter().any(|&it| model.is_entity(it));
        let candidates = node.types.iter().copied().filter(|&it| model.is_entity(it) == has_entity);
        let is_wider = |outer, inner| self.includes(outer, inner) && !self.includes(inner, outer);
        candidates.clone().filter(|&it| !candidates.clone().any(|other| is_wider(it, other))).collect()
    }

    /// Returns whether a value of `inner` is also one of `outer`. Either both are entities, or neither is.
    fn includes(&self, outer: DeclId, inner: DeclId) -> bool {
        let model = self.model;
        if model.is_entity(outer) {
            return model.is_a(inner, outer);
        }

        let domain = self.of(&Ty::Named(outer));
        model.bases(inner).iter().any(|&it| domain.contains(model, it))
    }

    /// Returns whether a node is of `element`, of a subtype or a supertype of that, or of a select that holds one.
    pub fn can_be(&self, node: &PathNode, element: DeclId) -> bool {
        self.narrowest_types(node).into_iter().any(|ty| {
            if self.model.is_entity(element) {
                return self.admits(&Ty::Named(ty), element);
            }
            self.admits(&Ty::Named(element), ty)
                || (!self.model.is_entity(ty) && self.admits(&Ty::Named(ty), element))
        })
    }

    /// Returns the types of a node that is no entity. For an entity, the list is empty.
    fn value_types(&self, node: &PathNode) -> Vec<Ty> {
        let named = self.narrowest_types(node);
        if named.is_empty() {
            return node.declared.iter().cloned().collect();
        }
        named.into_iter().filter(|&it| !self.model.is_entity(it)).map(Ty::Named).collect()
    }

    /// Returns whether a node can be of a simple type that passes `test`.
    pub fn can_be_simple(&self, node: &PathNode, test: fn(SimpleType) -> bool) -> bool {
        self.value_types(node).iter().any(|ty| self.holds_simple(ty, test))
    }

    /// Returns whether a value of `ty` can be of a simple type that passes `test`.
    pub fn holds_simple(&self, ty: &Ty, test: fn(SimpleType) -> bool) -> bool {
        let domain = self.of(ty);
        domain.open || domain.simple.iter().copied().any(test)
    }

    /// Returns whether a node can only be a simple value or an enumeration item.
    pub fn is_plain_value(&self, node: &PathNode) -> bool {
        let types = self.value_types(node);
        !types.is_empty() && !types.iter().any(|ty| self.may_hold_instances(ty))
    }

    fn may_hold_instances(&self, ty: &Ty) -> bool {
        let domain = self.of(ty);
        domain.open || domain.entities(self.model).next().is_some() || domain.extensible(self.model).is_some()
    }

    /// Returns the names by which a message calls a node.
    pub fn describe(&self, node: &PathNode) -> String {
        let types = if node.templates.is_empty() {
            self.narrowest_types(node)
        } else {
            node.templates.iter().map(|it| it.entity).collect()
        };

        match &node.declared {
            Some(ty) if types.is_empty() => format!("`{}`", self.model.type_text(ty)),
            _ => listed(types.into_iter().map(|it| self.model.decl_name(it))),
        }
    }
}
