//! Names that stand alone: of declarations, variables and attributes.

use super::enumeration::ItemChoice;
use super::{ProblemKind, Resolver, Wanted};
use crate::model::{DeclId, Model, SilenceReason, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::{AggregateKind, BuiltIn, DeclKind, ExprId, Name, SimpleType, VariableId};

/// What a name in an expression stands for.
pub(super) struct Value {
    pub target: Target,
    pub ty: Ty,
}

impl Wanted {
    /// Returns whether the declaration is of the wanted kind.
    pub fn fits(self, model: &Model, decl: DeclId) -> bool {
        match model.decl(decl).kind {
            // The name of an entity is also that of its constructor.
            DeclKind::Entity(_) => matches!(self, Wanted::Entity | Wanted::Type | Wanted::Function),
            DeclKind::Type(_) => self == Wanted::Type,
            // A function without parameters is called by its name alone.
            DeclKind::Function(_) => matches!(self, Wanted::Function | Wanted::Value),
            DeclKind::Procedure(_) => self == Wanted::Procedure,
            DeclKind::Constant { .. } => self == Wanted::Value,
            DeclKind::Rule(_) | DeclKind::SubtypeConstraint(_) => false,
        }
    }
}

impl<'a> Resolver<'a> {
    /// Resolves the name of a declaration, and returns that if it is of the wanted kind.
    pub(super) fn resolve_decl_name(&mut self, name: Name, wanted: Wanted) -> Option<DeclId> {
        let Some(decl) = self.lookup_wanted(name.sym, wanted) else {
            self.report_unknown_name(name, wanted);
            return None;
        };
        self.refer(name.span, Target::Decl(decl));

        if !wanted.fits(self.model, decl) {
            self.report(name.span, ProblemKind::WrongKind(wanted, Target::Decl(decl)));
            return None;
        }
        Some(decl)
    }

    fn lookup_wanted(&self, name: Sym, wanted: Wanted) -> Option<DeclId> {
        if matches!(wanted, Wanted::Type | Wanted::Entity)
            && let Some(decl) = self.model.lookup_type(self.context, name)
        {
            return Some(decl);
        }
        self.model.lookup(self.context, name)
    }

    /// Resolves a name that is an expression, and returns its type. `expected` chooses among enumerations that share
    /// an item.
    pub(super) fn resolve_value_name(&mut self, expr: ExprId, name: Name, expected: &Ty) -> Ty {
        let value = self.find_local_value(name).or_else(|| self.find_declared_value(name, expected));
        let Some(Value { target, ty }) = value else { return Ty::Unknown };

        self.refer(name.span, target);
        self.set_meaning(expr, target);
        ty
    }

    /// Finds a variable or an attribute, from the innermost scope outwards.
    fn find_local_value(&mut self, name: Name) -> Option<Value> {
        let model = self.model;

        if let Some(variable) = self.find_variable(&self.variables[self.outer_variable_count..], name.sym) {
            return Some(self.variable_value(variable));
        }

        if let Some(entity) = self.current_entity() {
            let attributes = model.find_attribute(entity, name.sym);
            if let Some(&first) = attributes.first() {
                self.report_if_ambiguous(name, &attributes);
                let ty = Ty::either(attributes.iter().map(|&it| model.attribute_type(it)));
                return Some(Value { target: Target::Attribute(first), ty });
            }
        }

        let variable = self.find_variable(&self.variables[..self.outer_variable_count], name.sym)?;
        if self.is_hidden_by_inner_declaration(variable) {
            return None;
        }
        Some(self.variable_value(variable))
    }

    /// Returns the innermost of `variables` that has this name.
    pub(super) fn find_variable(&self, variables: &[VariableId], name: Sym) -> Option<VariableId> {
        variables.iter().copied().rfind(|&variable| self.piece[variable].name.sym == name)
    }

    fn variable_value(&self, variable: VariableId) -> Value {
        let ty = self.resolution.variable_type(variable).clone();
        Value { target: Target::Variable(self.piece_id, variable), ty }
    }

    /// Returns whether an algorithm further in than the variable's own declares something of its name.
    fn is_hidden_by_inner_declaration(&self, variable: VariableId) -> bool {
        let name = self.piece[variable].name;
        let Some(decl) = self.model.lookup(self.context, name.sym) else { return false };
        let Some(algorithm) = self.model.parent(decl) else { return false };
        !self.model.decl(algorithm).span.overlaps(name.span)
    }

    /// Finds a constant, a function, a population or an enumeration item. Reports the name if it is none of these.
    fn find_declared_value(&mut self, name: Name, expected: &Ty) -> Option<Value> {
        let model = self.model;
        let Some(decl) = model.lookup(self.context, name.sym) else {
            let item = self.find_item(name, expected, ItemChoice::Any);
            if item.is_none() {
                self.report_unknown_name(name, Wanted::Value);
            }
            return item;
        };
        let ty = self.type_as_value(decl);

        // An enumeration item may have the name of an entity or a type, and comes first where a value is wanted.
        // An item of a local enumeration also hides a constant or a function of the schema.
        let is_hidden = model.parent(decl).is_none() && self.is_local_item(name.sym);
        if is_hidden || !Wanted::Value.fits(model, decl) {
            let stands_for_population = ty.is_some() && !is_hidden;
            let choice = if stands_for_population { ItemChoice::OnlyExpected } else { ItemChoice::Any };
            if let Some(item) = self.find_item(name, expected, choice) {
                return Some(item);
            }
        }

        if ty.is_none() && !self.may_be_unknown_attribute() {
            self.report(name.span, ProblemKind::WrongKind(Wanted::Value, Target::Decl(decl)));
        }
        Some(Value { target: Target::Decl(decl), ty: ty.unwrap_or(Ty::Unknown) })
    }

    /// Returns the type that the name of a declaration has as an expression, if it can be one.
    fn type_as_value(&self, decl: DeclId) -> Option<Ty> {
        match &self.model.decl(decl).kind {
            DeclKind::Constant { ty, .. } => Some(self.model.written_type(decl, *ty)),
            DeclKind::Function(function) => Some(self.model.written_type(decl, function.result?)),
            _ if self.is_population(decl) => Some(Ty::aggregate(AggregateKind::Set, Ty::Named(decl))),
            _ => None,
        }
    }

    pub(super) fn report_unknown_name(&mut self, name: Name, wanted: Wanted) {
        let silence_reason = self.silence_reason_for_name(name.sym, wanted);
        if silence_reason == Some(SilenceReason::Reported) {
            return;
        }

        let candidates = self.spelling_candidates(name.sym, wanted);
        self.report_not_found(name, ProblemKind::Unknown(wanted), silence_reason, candidates);
    }

    fn silence_reason_for_name(&self, name: Sym, wanted: Wanted) -> Option<SilenceReason> {
        if wanted == Wanted::Value && self.may_be_unknown_attribute() {
            return Some(SilenceReason::Reported);
        }

        let in_scope = self.model.silence_reason_in_scope(self.schema, name);
        if in_scope.is_some() || wanted != Wanted::Value {
            return in_scope;
        }

        // It may be the item of an enumeration that is interfaced implicitly.
        match self.model.silence_reason_in_closure(self.schema, name) {
            Some(SilenceReason::Outline(_)) => None,
            in_closure => in_closure,
        }
    }

    /// Returns names that could stand here, among which are all that `name` may be a typo of.
    fn spelling_candidates(&self, name: Sym, wanted: Wanted) -> Vec<&'a str> {
        let model = self.model;
        let mut candidates = Vec::new();

        let nested = model.nested_around(self.context).map(|decl| (model.decl(decl).name.sym, decl));
        for (visible_name, decl) in nested.chain(model.visible_like(self.schema, name)) {
            if wanted.fits(model, decl) || (wanted == Wanted::Value && self.is_population(decl)) {
                candidates.push(model.spelling(visible_name, decl));
            }
        }

        match wanted {
            Wanted::Value => candidates.extend(self.other_value_names()),
            Wanted::Function => candidates.extend(BuiltIn::ALL.iter().map(|it| it.text())),
            Wanted::Type => candidates.extend(SimpleType::ALL.iter().map(|it| it.text())),
            _ => {}
        }
        candidates
    }

    /// Returns the names of the variables, attributes, enumeration items and built-in constants in scope.
    fn other_value_names(&self) -> Vec<&'a str> {
        let model = self.model;
        let mut names = Vec::new();

        for &variable in &self.variables {
            names.push(model.name_of(Target::Variable(self.piece_id, variable)));
        }
        if let Some(entity) = self.current_entity() {
            for attribute in model.attributes(entity) {
                names.push(model.name_of(Target::Attribute(attribute)));
            }
        }
        for &enumeration in model.visible_enumerations(self.schema) {
            for (ty, index) in model.enumeration_items(self.schema, enumeration) {
                names.push(model.name_of(Target::Item(ty, index)));
            }
        }

        names.extend(["SELF", "TRUE", "FALSE", "UNKNOWN"]);
        names
    }

    /// Returns the entity whose attributes are in scope.
    fn current_entity(&self) -> Option<DeclId> {
        self.model.is_entity(self.context).then_some(self.context)
    }

    /// Returns whether any name here may be an attribute that the model does not know.
    fn may_be_unknown_attribute(&self) -> bool {
        self.current_entity().is_some_and(|entity| self.model.has_incomplete_ancestry(entity))
    }

    /// Returns whether `name` is a variable or an attribute here, which hides any declaration of that name.
    pub(super) fn is_local(&self, name: Sym) -> bool {
        self.find_variable(&self.variables, name).is_some()
            || self.current_entity().is_some_and(|it| !self.model.find_attribute(it, name).is_empty())
    }

    /// Returns whether an entity's name stands for all its instances here: in a rule, and what is nested in one.
    fn is_population(&self, decl: DeclId) -> bool {
        let in_rule = self.piece.decls.first().is_some_and(|top| matches!(top.kind, DeclKind::Rule(_)));
        in_rule && self.model.is_entity(decl)
    }
}
