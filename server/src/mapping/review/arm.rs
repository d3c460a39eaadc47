//! The ARM's names in a table: entities, attributes, target types, modules and constraints.

use super::clause::ResolvedHeading;
use super::{Mention, Reviewer, duplicates};
use crate::mapping::table::ConstraintMapping;
use crate::mapping::{AttributeMapping, EntityMapping, Fault, FaultKind, Module, Text};
use crate::model::{AttrId, DeclId, Level, Model, SchemaId, SilenceReason, Target, Ty};
use crate::syntax::ast::{DeclKind, SimpleType};
use crate::syntax::{Span, Sym};

/// The kind of declaration that a name in a table must have.
#[derive(Clone, Copy)]
pub(super) enum Expected {
    Entity,
    EntityOrType,
    Select,
    Constraint,
}

impl Expected {
    pub(super) fn accepts(self, kind: &DeclKind) -> bool {
        match self {
            Expected::Entity => matches!(kind, DeclKind::Entity(_)),
            Expected::EntityOrType => matches!(kind, DeclKind::Entity(_) | DeclKind::Type(_)),
            Expected::Select => matches!(kind, DeclKind::Type(_)),
            Expected::Constraint => matches!(kind, DeclKind::SubtypeConstraint(_) | DeclKind::Rule(_)),
        }
    }

    fn noun(self) -> &'static str {
        match self {
            Expected::Entity => "entity",
            Expected::EntityOrType => "entity or type",
            Expected::Select => "select",
            Expected::Constraint => "subtype constraint",
        }
    }
}

impl Module {
    /// Returns what an ARM name means. The error has a fault, unless the cause is reported elsewhere.
    pub(in crate::mapping) fn resolve_arm_name(
        &self,
        model: &Model,
        name: &str,
        span: Span,
    ) -> Result<DeclId, Option<Box<Fault>>> {
        let Some(arm) = self.arm else { return Err(None) };
        if let Some(decl) = self.arm_item(model, name) {
            return Ok(decl);
        }

        let message = format!("`{}` has no `{name}`", model.schema_name(arm));
        let known = model.visible_like(arm, Sym::new(name)).map(|(name, decl)| model.spelling(name, decl));
        let silence_reason = model.silence_reason_in_closure(arm, Sym::new(name));
        let fault = Fault::new(FaultKind::UnknownName, span, message);
        Err(fault.for_unknown_name(name, known, silence_reason).map(Box::new))
    }
}

impl Reviewer<'_> {
    fn resolve_arm_decl(&mut self, text: &Text, expected: Expected) -> Option<DeclId> {
        match self.module.resolve_arm_name(self.model, &text.value, text.whole()) {
            Ok(decl) => self.accept_decl(text, decl, expected),
            Err(fault) => {
                self.out.faults.extend(fault.map(|it| *it));
                None
            }
        }
    }

    /// Records that `text` names `decl`, and returns that if it is of the expected kind.
    fn accept_decl(&mut self, text: &Text, decl: DeclId, expected: Expected) -> Option<DeclId> {
        let span = text.whole();
        let target = Target::Decl(decl);
        self.add_mentions(text, &[Mention { span, target }]);

        let declared = self.model.decl(decl);
        if expected.accepts(&declared.kind) {
            return Some(decl);
        }

        let message =
            format!("`{}` is no {}, but the {} of that name", text.value, expected.noun(), declared.noun());
        self.out.faults.push(Fault::new(FaultKind::UnknownName, span, message).related_to(target));
        None
    }

    /// Reviews an `ae` entry with its attributes. `duplicate` is its fault if it repeats an earlier entry.
    pub(super) fn review_entity(&mut self, mapping: &EntityMapping, duplicate: Option<Fault>) {
        let first_fault = self.out.faults.len();
        let entity = match self.module.entity(self.model, mapping) {
            Some(decl) => self.accept_decl(&mapping.entity, decl, Expected::EntityOrType),
            None => self.resolve_arm_decl(&mapping.entity, Expected::EntityOrType),
        };
        if let Some(original) = &mapping.original_module {
            self.check_original_module(original, entity);
        }
        self.out.faults.extend(duplicate);

        let heading = ResolvedHeading { mapping, entity, attribute: None, attribute_id: None, target: None };
        self.review_clause(&heading, first_fault);

        let mut duplicates = duplicates::among_attributes(self.model, mapping, entity);
        for attribute in &mapping.attributes {
            if (self.wanted)(attribute.span) {
                self.review_attribute(&heading, attribute, duplicates.remove(&attribute.span));
            }
        }
    }

    fn review_attribute(
        &mut self,
        owner: &ResolvedHeading,
        attribute: &AttributeMapping,
        duplicate: Option<Fault>,
    ) {
        let first_fault = self.out.faults.len();
        let attribute_id = owner.entity.and_then(|entity| self.resolve_attribute(entity, attribute));
        let target = match &attribute.assertion_to {
            Some(text) if text.value != "*" => self.resolve_assertion(text, attribute_id),
            _ => attribute_id.map(|it| self.model.attribute_type(it)),
        };
        self.out.faults.extend(duplicate);

        let heading = ResolvedHeading { attribute: Some(attribute), attribute_id, target, ..*owner };
        self.review_clause(&heading, first_fault);
    }

    /// Checks that the module with the name `original` has the declaration.
    fn check_original_module(&mut self, original: &Text, decl: Option<DeclId>) {
        let model = self.model;
        let span = original.span;
        let arm = self.module.find_arm(model, &original.value);
        if let Some(arm) = arm {
            self.out.mentions.push(Mention { span, target: Target::Schema(arm) });
        }

        let Some(decl) = decl else { return };
        let home = model.home(decl);
        if arm == Some(home) || model.level(home) != Some(Level::Arm) {
            return;
        }

        // Modules name the one whose mapping they extend, which may itself only import the entity.
        if arm.is_some_and(|it| reaches_any_edition(model, it, decl) || model.schema(it).outline) {
            return;
        }

        let name = model.decl_name(decl);
        let home_module = model.schema(home).name.map_or("", Sym::as_str).trim_end_matches("_arm");
        let (kind, problem) = match arm {
            None => (FaultKind::UnknownName, format!("there is no module `{}`", original.value)),
            Some(_) => (FaultKind::WrongSource, format!("the module `{}` has no `{name}`", original.value)),
        };
        let fault = Fault::new(kind, span, format!("{problem}; `{name}` comes from `{home_module}`"));
        self.out.faults.push(fault.fixed_by(span, home_module).related_to(Target::Decl(decl)));
    }

    /// Resolves the names in the heading of an `aa` entry, and returns its attribute.
    fn resolve_attribute(&mut self, entity: DeclId, mapping: &AttributeMapping) -> Option<AttrId> {
        let model = self.model;
        let text = &mapping.attribute;
        let inherited_from = mapping.inherited_from_entity.as_ref();
        if let Some(module) = &mapping.inherited_from_module {
            let owner = inherited_from.and_then(|it| model.find_group(entity, Sym::new(&it.value)));
            self.check_original_module(module, owner);
        }

        let (supertype, (start, name)) = mapping.names();
        let mut mentions = Vec::new();
        if let Some((start, supertype)) = supertype {
            let span = text.locate(start..start + supertype.len());
            mentions.extend(self.resolve_supertype(entity, supertype, span));
        }
        if let Some(supertype) = inherited_from {
            mentions.extend(self.resolve_supertype(entity, &supertype.value, supertype.whole()));
        }

        let span = text.locate(start..start + name.len());
        let resolved = mapping.resolve(model, entity);
        if let Some(attribute) = resolved {
            // After RENAMED, the name that is written may be the old one.
            let named =
                model.redeclared_chain(attribute).find(|&it| model.attribute(it).name.sym == Sym::new(name));
            mentions.extend(named.map(|id| Mention { span, target: Target::Attribute(id) }));
        } else {
            let message = format!("`{}` has no attribute `{name}`", model.decl_name(entity));
            let known = model.attributes(entity).into_iter().map(|it| model.name_of(Target::Attribute(it)));
            let fault = Fault::new(FaultKind::UnknownAttribute, span, message);
            self.out.faults.extend(fault.for_unknown_name(name, known, silence_if_open(model, entity)));
        }

        self.add_mentions(text, &mentions);
        resolved
    }

    fn resolve_supertype(&mut self, entity: DeclId, name: &str, span: Span) -> Option<Mention> {
        let model = self.model;
        if let Some(supertype) = model.find_group(entity, Sym::new(name)) {
            return Some(Mention { span, target: Target::Decl(supertype) });
        }

        let message = format!("`{name}` is no supertype of `{}`", model.decl_name(entity));
        let known = model.ancestors(entity).iter().map(|&it| model.decl_name(it));
        let fault = Fault::new(FaultKind::UnknownName, span, message);
        self.out.faults.extend(fault.for_unknown_name(name, known, silence_if_open(model, entity)));
        None
    }

    pub(super) fn resolve_extended_select(&mut self, text: &Text) -> Option<DeclId> {
        self.resolve_arm_decl(text, Expected::Select)
    }

    /// Returns the type that `assertion_to` names, unless the attribute cannot have that type.
    fn resolve_assertion(&mut self, text: &Text, attribute: Option<AttrId>) -> Option<Ty> {
        let model = self.model;
        let target = match SimpleType::from_text(&text.value.to_ascii_uppercase()) {
            Some(simple) => Ty::Simple(simple),
            None => Ty::Named(self.resolve_arm_decl(text, Expected::EntityOrType)?),
        };

        let attribute = attribute?;
        let arm = self.arm?;
        let ty = model.attribute_type(attribute);
        let fits = match target {
            Ty::Named(decl) => arm.admits(&ty, decl),
            _ => model
                .referents(arm.schema, &ty)
                .iter()
                .any(|it| model.are_compatible(arm.schema, it, &target)),
        };
        if fits || model.misses_a_schema(arm.schema) {
            return Some(target);
        }

        let name = model.qualified_name(attribute);
        let message = format!("`{name}` is `{}`, and cannot be `{}`", model.type_text(&ty), text.value);
        let mut fault = Fault::new(FaultKind::WrongTarget, text.whole(), message);
        fault.silence_reason = arm.of(&ty).outline.map(SilenceReason::Outline);
        self.out.faults.push(fault.related_to(Target::Attribute(attribute)));
        None
    }

    /// Reviews an `sc` entry.
    pub(super) fn review_constraint(&mut self, mapping: &ConstraintMapping) {
        let constraint =
            mapping.constraint.as_ref().and_then(|it| self.resolve_arm_decl(it, Expected::Constraint));
        if let Some(text) = &mapping.entity {
            self.check_constrained_entity(text, constraint);
        }
        if let Some(original) = &mapping.original_module {
            self.check_original_module(original, constraint);
        }

        for rules in &mapping.rules {
            self.resolve_rules(rules);
        }
        for statement in &mapping.statements {
            self.resolve_statement(statement);
        }
    }

    /// Checks that `text` names the entity that the subtype constraint is for.
    fn check_constrained_entity(&mut self, text: &Text, constraint: Option<DeclId>) {
        let model = self.model;
        let Some(entity) = self.resolve_arm_decl(text, Expected::Entity) else { return };
        let Some(constraint) = constraint else { return };
        let DeclKind::SubtypeConstraint(declared) = &model.decl(constraint).kind else { return };
        let Some(actual) = model.lookup(constraint, declared.entity.sym) else { return };
        if model.is_same_declaration(actual, entity) {
            return;
        }

        let span = text.whole();
        let actual = model.decl_name(actual);
        let message = format!("`{}` is for `{actual}`, not `{}`", model.decl_name(constraint), text.value);
        self.out.faults.push(Fault::new(FaultKind::WrongTarget, span, message).fixed_by(span, actual));
    }
}

fn reaches_any_edition(model: &Model, schema: SchemaId, decl: DeclId) -> bool {
    let same_name = model.declared_anywhere(model.decl(decl).name.sym);
    same_name.iter().any(|&it| model.is_same_declaration(it, decl) && model.reaches(schema, it))
}

/// An entity with an unknown supertype may have any attribute, and that supertype is reported already.
fn silence_if_open(model: &Model, entity: DeclId) -> Option<SilenceReason> {
    model.has_incomplete_ancestry(entity).then_some(SilenceReason::Reported)
}
