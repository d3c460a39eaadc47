//! The names in declarations and in the types that they write.

use super::{ProblemKind, Resolver, Wanted};
use crate::model::{AttrId, DeclId, Target, Ty};
use crate::syntax::ast::*;

impl Resolver<'_> {
    pub(super) fn declaration(&mut self, id: DeclId) {
        let decl = self.model.decl(id);
        let outer = (self.context, self.frame, self.variables.len(), self.labels.len());
        (self.context, self.frame) = (id, self.variables.len());
        self.declare(decl.name, Target::Decl(id));
        match &decl.kind {
            DeclKind::Constant { ty, value } => {
                let ty = self.ty(*ty, false);
                self.expecting(*value, &ty);
            }
            DeclKind::Type(Underlying::Concrete(ty)) => _ = self.ty(*ty, false),
            DeclKind::Type(Underlying::Enumeration(enumeration)) => {
                self.all_declared(&enumeration.base, Wanted::Type);
                for (index, &item) in enumeration.items.iter().enumerate() {
                    self.declare(item, Target::Item(id, index as u32));
                }
            }
            DeclKind::Type(Underlying::Select(select)) => {
                self.all_declared(select.base.iter().chain(&select.items), Wanted::Type);
            }
            DeclKind::Entity(entity) => self.entity_body(id, entity),
            DeclKind::SubtypeConstraint(it) => {
                self.all_declared(
                    [&it.entity].into_iter().chain(&it.total_over).chain(&it.subtypes),
                    Wanted::Entity,
                );
            }
            DeclKind::Function(it) | DeclKind::Procedure(it) | DeclKind::Rule(it) => self.algorithm(id, it),
        }
        for (index, rule) in decl.rules.iter().enumerate() {
            rule.label
                .into_iter()
                .for_each(|label| self.declare(label, Target::DomainRule(id, index as u32)));
            self.expression(rule.condition);
        }
        (self.context, self.frame) = (outer.0, outer.1);
        self.variables.truncate(outer.2);
        self.labels.truncate(outer.3);
    }

    fn all_declared<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>, wanted: Wanted) {
        names.into_iter().for_each(|&name| _ = self.declared(name, wanted));
    }

    fn entity_body(&mut self, id: DeclId, entity: &Entity) {
        self.all_declared(entity.subtypes.iter().chain(&entity.supertypes), Wanted::Entity);
        let mut last = None;
        for (index, attribute) in entity.attributes.iter().enumerate() {
            let own = AttrId { entity: id, index: index as u32 };
            self.declare(attribute.name, Target::Attribute(own));
            match attribute.redeclares {
                Some(AttributeRef { entity: Some(group), .. })
                    if self.model.lookup(id, group.sym) == Some(id) =>
                {
                    self.refer(group.span, Target::Decl(id));
                    self.report(group.span, ProblemKind::NotASupertype { entity: id, group: id });
                }
                Some(original) => _ = self.attribute_ref(id, original),
                None => {}
            }
            // In `a, b : t` the attributes share one written type.
            if last.replace(attribute.ty) == Some(attribute.ty) {
                continue;
            }
            match attribute.kind {
                AttributeKind::Explicit => _ = self.ty(attribute.ty, true),
                AttributeKind::Derived(value) => {
                    let ty = self.ty(attribute.ty, true);
                    self.expecting(value, &ty);
                }
                AttributeKind::Inverse(forward) => self.inverse(attribute.ty, forward),
            }
        }
        for (index, rule) in entity.unique.iter().enumerate() {
            rule.label
                .into_iter()
                .for_each(|label| self.declare(label, Target::UniqueRule(id, index as u32)));
            rule.attributes.iter().for_each(|&attribute| _ = self.attribute_ref(id, attribute));
        }
    }

    fn inverse(&mut self, ty: TypeId, forward: AttributeRef) {
        match &self.piece[ty].kind {
            TypeKind::Aggregation(aggregation) => {
                aggregation.bounds.iter().flatten().for_each(|&bound| _ = self.expression(bound));
                self.inverse(aggregation.element, forward);
            }
            TypeKind::Named(name) => {
                if let Some(user) = self.declared(*name, Wanted::Entity) {
                    self.attribute_ref(user, forward);
                }
            }
            _ => {}
        }
    }

    fn algorithm(&mut self, id: DeclId, algorithm: &Algorithm) {
        self.all_declared(&algorithm.populations, Wanted::Entity);
        // Bounds and initial values may mention a variable that is declared further on.
        for &variable in algorithm.parameters.iter().chain(&algorithm.locals) {
            let ty = self.piece[variable].ty.map_or(Ty::Unknown, |ty| self.model.written_type(id, ty));
            self.introduce(variable, ty);
        }
        self.variable_groups(&algorithm.parameters, true);
        algorithm.result.into_iter().for_each(|result| _ = self.ty(result, false));
        self.variable_groups(&algorithm.locals, false);
        self.model.children(id).for_each(|nested| self.declaration(nested));
        self.statements(&algorithm.body);
    }

    fn variable_groups(&mut self, variables: &[VariableId], declares_labels: bool) {
        let piece = self.piece;
        for group in variables.chunk_by(|&a, &b| piece[a].ty == piece[b].ty) {
            let ty = piece[group[0]].ty.map_or(Ty::Unknown, |ty| self.ty(ty, declares_labels));
            if let Some(value) = piece[group[0]].value {
                self.expecting(value, &ty);
                group.iter().for_each(|&variable| self.note_assignment(variable, value));
            }
        }
    }

    /// A type label is declared by the first parameter or attribute that has it (9.5.3.4).
    fn ty(&mut self, id: TypeId, declares_labels: bool) -> Ty {
        let mut next = Some(id);
        while let Some(id) = next.take() {
            let label = match &self.piece[id].kind {
                TypeKind::Named(name) => self.declared(*name, Wanted::Type).and(None),
                TypeKind::Simple(_, width) => width.map(|width| self.expression(width)).and(None),
                TypeKind::Aggregation(aggregation) => {
                    aggregation.bounds.iter().flatten().for_each(|&bound| _ = self.expression(bound));
                    next = Some(aggregation.element);
                    aggregation.label
                }
                TypeKind::Generic { label, .. } => *label,
            };
            label.into_iter().for_each(|label| self.type_label(label, id, declares_labels));
        }
        self.model.written_type(self.context, id)
    }

    fn type_label(&mut self, label: Name, ty: TypeId, declares: bool) {
        match self.labels.iter().rfind(|(name, _)| *name == label.sym) {
            Some(&(_, first)) => self.refer(label.span, Target::TypeLabel(self.id, first)),
            None if declares => {
                self.labels.push((label.sym, ty));
                self.declare(label, Target::TypeLabel(self.id, ty));
            }
            None => {
                let known: Vec<&str> = self.labels.iter().map(|(name, _)| name.as_str()).collect();
                self.report_unknown(label, ProblemKind::Unknown(Wanted::TypeLabel), None, known);
            }
        }
    }
}
