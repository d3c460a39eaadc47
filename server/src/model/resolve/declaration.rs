//! The names in declarations and in the types that they write.

use super::{ProblemKind, Resolver, Wanted};
use crate::model::{AttrId, DeclId, Target, Ty};
use crate::syntax::ast::{
    Aggregation, Algorithm, AttributeKind, AttributeRef, DeclKind, Entity, Name, TypeId, TypeKind,
    Underlying, VariableId,
};

/// What becomes of a type label that is not yet in scope. The first parameter or attribute that has a label declares
/// it (9.5.3.4).
#[derive(Clone, Copy, PartialEq, Eq)]
enum NewLabels {
    Declare,
    Report,
}

impl Resolver<'_> {
    /// Resolves a declaration in a scope of its own.
    pub(super) fn resolve_declaration(&mut self, id: DeclId) {
        let outer_context = self.context;
        let outer_variable_count = self.outer_variable_count;
        let label_count = self.type_labels.len();
        let variable_count = self.variables.len();
        self.context = id;
        self.outer_variable_count = variable_count;

        let decl = self.model.decl(id);
        self.declare(decl.name, Target::Decl(id));
        self.resolve_body(id, &decl.kind);
        for (rule, index) in decl.rules.iter().zip(0..) {
            if let Some(label) = rule.label {
                self.declare(label, Target::DomainRule(id, index));
            }
            self.resolve_expr(rule.condition);
        }

        self.context = outer_context;
        self.outer_variable_count = outer_variable_count;
        self.variables.truncate(variable_count);
        self.type_labels.truncate(label_count);
    }

    /// Resolves what stands between the name of a declaration and its WHERE.
    fn resolve_body(&mut self, id: DeclId, kind: &DeclKind) {
        match kind {
            DeclKind::Constant { ty, value } => {
                let ty = self.resolve_type(*ty, NewLabels::Report);
                self.resolve_expecting(*value, &ty);
            }
            DeclKind::Type(Underlying::Concrete(ty)) => {
                self.resolve_type(*ty, NewLabels::Report);
            }
            DeclKind::Type(Underlying::Enumeration(enumeration)) => {
                self.resolve_decl_names(enumeration.base.as_slice(), Wanted::Type);
                for (&item, index) in enumeration.items.iter().zip(0..) {
                    self.declare(item, Target::Item(id, index));
                }
            }
            DeclKind::Type(Underlying::Select(select)) => {
                self.resolve_decl_names(select.base.as_slice(), Wanted::Type);
                self.resolve_decl_names(&select.items, Wanted::Type);
            }
            DeclKind::Entity(entity) => self.resolve_entity(id, entity),
            DeclKind::SubtypeConstraint(constraint) => {
                self.resolve_decl_name(constraint.entity, Wanted::Entity);
                self.resolve_decl_names(&constraint.total_over, Wanted::Entity);
                self.resolve_decl_names(&constraint.subtypes, Wanted::Entity);
            }
            DeclKind::Function(algorithm) | DeclKind::Procedure(algorithm) | DeclKind::Rule(algorithm) => {
                self.resolve_algorithm(id, algorithm);
            }
        }
    }

    fn resolve_decl_names(&mut self, names: &[Name], wanted: Wanted) {
        for &name in names {
            self.resolve_decl_name(name, wanted);
        }
    }

    fn resolve_entity(&mut self, id: DeclId, entity: &Entity) {
        self.resolve_decl_names(&entity.subtypes, Wanted::Entity);
        self.resolve_decl_names(&entity.supertypes, Wanted::Entity);

        let mut previous_type = None;
        for (attribute, index) in entity.attributes.iter().zip(0..) {
            self.declare(attribute.name, Target::Attribute(AttrId { entity: id, index }));
            if let Some(original) = attribute.redeclares {
                self.resolve_redeclared(id, original);
            }

            // In `a, b : t` the attributes share one written type.
            if previous_type != Some(attribute.ty) {
                self.resolve_attribute_definition(attribute.kind, attribute.ty);
            }
            previous_type = Some(attribute.ty);
        }

        for (rule, index) in entity.unique.iter().zip(0..) {
            if let Some(label) = rule.label {
                self.declare(label, Target::UniqueRule(id, index));
            }
            for &attribute in &rule.attributes {
                self.resolve_attribute_ref(id, attribute);
            }
        }
    }

    /// Resolves the `SELF\group.attribute` of a redeclaration, where the group must not be the entity itself.
    fn resolve_redeclared(&mut self, entity: DeclId, original: AttributeRef) {
        if let Some(group) = original.entity
            && self.model.lookup(entity, group.sym) == Some(entity)
        {
            self.refer(group.span, Target::Decl(entity));
            self.report(group.span, ProblemKind::NotASupertype { entity, group: entity });
        } else {
            self.resolve_attribute_ref(entity, original);
        }
    }

    /// Resolves what follows the `:` of an attribute.
    fn resolve_attribute_definition(&mut self, kind: AttributeKind, ty: TypeId) {
        match kind {
            AttributeKind::Explicit => {
                self.resolve_type(ty, NewLabels::Declare);
            }
            AttributeKind::Derived(value) => {
                let ty = self.resolve_type(ty, NewLabels::Declare);
                self.resolve_expecting(value, &ty);
            }
            AttributeKind::Inverse(forward) => self.resolve_inverse(ty, forward),
        }
    }

    /// Resolves the type of an inverse attribute, and the attribute after its FOR.
    fn resolve_inverse(&mut self, ty: TypeId, forward: AttributeRef) {
        match &self.piece[ty].kind {
            TypeKind::Aggregation(aggregation) => {
                self.resolve_bounds(aggregation);
                self.resolve_inverse(aggregation.element, forward);
            }
            TypeKind::Named(name) => {
                if let Some(user) = self.resolve_decl_name(*name, Wanted::Entity) {
                    self.resolve_attribute_ref(user, forward);
                }
            }
            _ => {}
        }
    }

    fn resolve_algorithm(&mut self, id: DeclId, algorithm: &Algorithm) {
        self.resolve_decl_names(&algorithm.populations, Wanted::Entity);

        // Bounds and initial values may mention a variable that is declared further on.
        for &variable in algorithm.parameters.iter().chain(&algorithm.locals) {
            let ty = self.piece[variable].ty.map_or(Ty::Unknown, |ty| self.model.written_type(id, ty));
            self.declare_variable(variable, ty);
        }

        self.resolve_variable_definitions(&algorithm.parameters, NewLabels::Declare);
        if let Some(result) = algorithm.result {
            self.resolve_type(result, NewLabels::Report);
        }
        self.resolve_variable_definitions(&algorithm.locals, NewLabels::Report);

        for nested in self.model.children(id) {
            self.resolve_declaration(nested);
        }
        self.resolve_statements(&algorithm.body);
    }

    /// Resolves the types and the initial values of variables.
    fn resolve_variable_definitions(&mut self, variables: &[VariableId], new_labels: NewLabels) {
        let piece = self.piece;

        // In `a, b : t := 0` the variables share one written type and one value.
        for group in variables.chunk_by(|&a, &b| piece[a].ty == piece[b].ty) {
            let first = &piece[group[0]];
            let ty = match first.ty {
                Some(ty) => self.resolve_type(ty, new_labels),
                None => Ty::Unknown,
            };

            let Some(value) = first.value else { continue };
            self.resolve_expecting(value, &ty);
            for &variable in group {
                self.track_assignment(variable, value);
            }
        }
    }

    /// Resolves the names in a written type, and returns the type.
    fn resolve_type(&mut self, id: TypeId, new_labels: NewLabels) -> Ty {
        let mut inner = id;
        while let TypeKind::Aggregation(aggregation) = &self.piece[inner].kind {
            self.resolve_bounds(aggregation);
            if let Some(label) = aggregation.label {
                self.resolve_type_label(label, inner, new_labels);
            }
            inner = aggregation.element;
        }

        match self.piece[inner].kind {
            TypeKind::Named(name) => {
                self.resolve_decl_name(name, Wanted::Type);
            }
            TypeKind::Simple(_, Some(width)) => {
                self.resolve_expr(width);
            }
            TypeKind::Generic { label: Some(label), .. } => self.resolve_type_label(label, inner, new_labels),
            _ => {}
        }

        self.model.written_type(self.context, id)
    }

    fn resolve_bounds(&mut self, aggregation: &Aggregation) {
        if let Some([lower, upper]) = aggregation.bounds {
            self.resolve_expr(lower);
            self.resolve_expr(upper);
        }
    }

    fn resolve_type_label(&mut self, label: Name, ty: TypeId, new_labels: NewLabels) {
        if let Some(&(_, declaring_type)) = self.type_labels.iter().rfind(|(name, _)| *name == label.sym) {
            self.refer(label.span, Target::TypeLabel(self.piece_id, declaring_type));
            return;
        }

        match new_labels {
            NewLabels::Declare => {
                self.type_labels.push((label.sym, ty));
                self.declare(label, Target::TypeLabel(self.piece_id, ty));
            }
            NewLabels::Report => {
                let known: Vec<&str> = self.type_labels.iter().map(|(name, _)| name.as_str()).collect();
                self.report_not_found(label, ProblemKind::Unknown(Wanted::TypeLabel), None, known);
            }
        }
    }
}
