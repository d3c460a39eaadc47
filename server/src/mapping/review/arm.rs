//! The ARM's names in a table: entities, attributes, target types, modules and constraints.

use super::clause::Heading;
use super::{Mention, Reviewer, repeats};
use crate::mapping::table::ConstraintMapping;
use crate::mapping::{AttributeMapping, EntityMapping, Fault, FaultKind, Module, Text};
use crate::model::{AttrId, DeclId, Level, Model, SilenceReason, Target, Ty};
use crate::syntax::ast::{DeclKind, SimpleType};
use crate::syntax::{Span, Sym};

impl Module {
    /// What an ARM name means, or else its fault if that is not reported elsewhere.
    pub(in crate::mapping) fn arm_name(
        &self,
        model: &Model,
        name: &str,
        span: Span,
    ) -> Result<DeclId, Option<Box<Fault>>> {
        let arm = self.arm.ok_or(None)?;
        self.arm_item(model, name).ok_or_else(|| {
            let message = format!("`{}` has no `{name}`", model.schema_name(arm));
            let known =
                model.visible_like(arm, Sym::new(name)).map(|(name, decl)| model.spelling(name, decl));
            Fault::new(FaultKind::UnknownName, span, message)
                .unknown(name, known, model.reason_for_silence_in_closure(arm, Sym::new(name)))
                .map(Box::new)
        })
    }
}

impl Reviewer<'_> {
    /// `fits` says whether a declaration is what `noun` names.
    fn arm_decl(&mut self, text: &Text, noun: &str, fits: fn(&DeclKind) -> bool) -> Option<DeclId> {
        let found = self.module.arm_name(self.model, &text.value, text.whole());
        self.checked(text, found, noun, fits)
    }

    fn checked(
        &mut self,
        text: &Text,
        found: Result<DeclId, Option<Box<Fault>>>,
        noun: &str,
        fits: fn(&DeclKind) -> bool,
    ) -> Option<DeclId> {
        let span = text.whole();
        let decl = found.map_err(|fault| self.out.faults.extend(fault.map(|it| *it))).ok()?;
        self.mention_all(text, &[Mention { span, target: Target::Decl(decl) }]);
        let is_fit = fits(&self.model.decl(decl).kind);
        if !is_fit {
            let message = format!(
                "`{}` is no {noun}, but the {} of that name",
                text.value,
                self.model.decl(decl).noun()
            );
            self.out.faults.push(Fault::new(FaultKind::UnknownName, span, message).see(Target::Decl(decl)));
        }
        is_fit.then_some(decl)
    }

    pub(super) fn entity(&mut self, mapping: &EntityMapping, repeated: Option<Fault>) {
        let (model, name, before) = (self.model, &mapping.entity, self.out.faults.len());
        let found = self
            .module
            .entity(model, mapping)
            .map_or_else(|| self.module.arm_name(model, &name.value, name.whole()), Ok);
        let entity = self.checked(name, found, "entity or type", |kind| {
            matches!(kind, DeclKind::Entity(_) | DeclKind::Type(_))
        });
        if let Some(original) = &mapping.original_module {
            self.original_module(original, entity);
        }
        self.out.faults.extend(repeated);
        let heading = Heading { mapping, entity, attribute: None, resolved: None, target: None };
        self.clause(&heading, before);
        let (mut repeated, wanted) = (repeats::attributes(model, mapping, entity), self.wanted);
        for attribute in mapping.attributes.iter().filter(|it| wanted(it.span)) {
            let before = self.out.faults.len();
            let resolved = entity.and_then(|entity| self.attribute(entity, attribute));
            let target = match attribute.assertion_to.as_ref().filter(|it| it.value != "*") {
                Some(target) => self.assertion(target, resolved),
                None => resolved.map(|it| model.attribute_type(it)),
            };
            self.out.faults.extend(repeated.remove(&attribute.span));
            self.clause(&Heading { attribute: Some(attribute), resolved, target, ..heading }, before);
        }
    }

    fn original_module(&mut self, original: &Text, entity: Option<DeclId>) {
        let model = self.model;
        let schema = model.find_schema(self.module.file, Sym::new(&format!("{}_arm", original.value)));
        self.out
            .mentions
            .extend(schema.map(|schema| Mention { span: original.span, target: Target::Schema(schema) }));
        let Some(entity) = entity.filter(|&entity| schema != Some(model.home(entity))) else { return };
        let home = model.schema(model.home(entity)).name.map_or("", Sym::as_str);
        let editions = model.declared_anywhere(model.decl(entity).name.sym).iter();
        let editions = editions.filter(|&&it| model.same(it, entity));
        let has_entity = |schema| editions.clone().any(|&it| model.reaches(schema, it));
        // Modules name the one whose mapping they extend, which may itself only import the entity.
        if model.level(model.home(entity)) == Some(Level::Arm)
            && schema.is_none_or(|it| !has_entity(it) && !model.schema(it).outline)
        {
            let (right, name) = (home.trim_end_matches("_arm"), model.decl_name(entity));
            let (kind, what) = match schema {
                None => (FaultKind::UnknownName, format!("there is no module `{}`", original.value)),
                Some(_) => {
                    (FaultKind::WrongSource, format!("the module `{}` has no `{name}`", original.value))
                }
            };
            let fault = Fault::new(kind, original.span, format!("{what}; `{name}` comes from `{right}`"));
            self.out.faults.push(fault.fixed_by(original.span, right).see(Target::Decl(entity)));
        }
    }

    fn attribute(&mut self, entity: DeclId, mapping: &AttributeMapping) -> Option<AttrId> {
        let (model, text, (group, (start, name))) = (self.model, &mapping.attribute, mapping.names());
        let groups = group.map(|(start, group)| (text.locate(start..start + group.len()), group));
        let inherited = mapping.inherited_from_entity.as_ref().map(|it| (it.whole(), it.value.as_str()));
        if let Some(module) = &mapping.inherited_from_module {
            let owner = mapping
                .inherited_from_entity
                .as_ref()
                .and_then(|it| model.group(entity, Sym::new(&it.value)));
            self.original_module(module, owner);
        }
        let mut mentions = Vec::new();
        for (span, group) in groups.into_iter().chain(inherited) {
            match model.group(entity, Sym::new(group)) {
                Some(decl) => mentions.push(Mention { span, target: Target::Decl(decl) }),
                None => {
                    let fault = Fault::new(
                        FaultKind::UnknownName,
                        span,
                        format!("`{group}` is no supertype of `{}`", model.decl_name(entity)),
                    );
                    let known = model.ancestors(entity).iter().map(|&it| model.decl_name(it));
                    self.out.faults.extend(fault.unknown(
                        group,
                        known,
                        model.is_open(entity).then_some(SilenceReason::Reported),
                    ));
                }
            }
        }
        let (span, resolved) = (text.locate(start..start + name.len()), mapping.resolve(model, entity));
        // After RENAMED, the name that is written may be the old one.
        let spelt = resolved.and_then(|it| {
            model.redeclared_chain(it).find(|&it| model.attribute(it).name.sym == Sym::new(name))
        });
        mentions.extend(spelt.map(|id| Mention { span, target: Target::Attribute(id) }));
        if resolved.is_none() {
            let fault = Fault::new(
                FaultKind::UnknownAttribute,
                span,
                format!("`{}` has no attribute `{name}`", model.decl_name(entity)),
            );
            let known = model.attributes(entity).into_iter().map(|it| model.name_of(Target::Attribute(it)));
            self.out.faults.extend(fault.unknown(
                name,
                known,
                model.is_open(entity).then_some(SilenceReason::Reported),
            ));
        }
        self.mention_all(text, &mentions);
        resolved
    }

    pub(super) fn extended_select(&mut self, text: &Text) -> Option<DeclId> {
        self.arm_decl(text, "select", |kind| matches!(kind, DeclKind::Type(_)))
    }

    /// The type that it names, unless the attribute cannot have that.
    fn assertion(&mut self, text: &Text, attribute: Option<AttrId>) -> Option<Ty> {
        let is_type = |kind: &DeclKind| matches!(kind, DeclKind::Entity(_) | DeclKind::Type(_));
        let target = match SimpleType::from_text(&text.value.to_ascii_uppercase()) {
            Some(simple) => Ty::Simple(simple),
            None => Ty::Named(self.arm_decl(text, "entity or type", is_type)?),
        };
        let (model, attribute, arm) = (self.model, attribute?, self.arm?);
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
        let (name, shown) = (model.qualified_name(attribute), model.type_text(&ty));
        let message = format!("`{name}` is `{shown}`, and cannot be `{}`", text.value);
        let fault =
            Fault::new(FaultKind::WrongTarget, text.whole(), message).see(Target::Attribute(attribute));
        self.out.faults.push(Fault { excuse: arm.of(&ty).outline.map(SilenceReason::Outline), ..fault });
        None
    }

    pub(super) fn constraint(&mut self, mapping: &ConstraintMapping) {
        let model = self.model;
        let constrains = |kind: &DeclKind| matches!(kind, DeclKind::SubtypeConstraint(_) | DeclKind::Rule(_));
        let constraint =
            mapping.constraint.as_ref().and_then(|it| self.arm_decl(it, "subtype constraint", constrains));
        let entity = mapping
            .entity
            .as_ref()
            .and_then(|it| self.arm_decl(it, "entity", |kind| matches!(kind, DeclKind::Entity(_))));
        if let (Some(constraint), Some(entity), Some(text)) = (constraint, entity, &mapping.entity)
            && let DeclKind::SubtypeConstraint(declared) = &model.decl(constraint).kind
            && let Some(actual) =
                model.lookup(constraint, declared.entity.sym).filter(|&it| !model.same(it, entity))
        {
            let (span, actual) = (text.whole(), model.decl_name(actual));
            let message =
                format!("`{}` is for `{actual}`, not `{}`", model.decl_name(constraint), text.value);
            self.out.faults.push(Fault::new(FaultKind::WrongTarget, span, message).fixed_by(span, actual));
        }
        if let Some(original) = &mapping.original_module {
            self.original_module(original, constraint);
        }
        mapping.rules.iter().for_each(|rules| self.rules(rules));
        mapping.statements.iter().for_each(|statement| self.statement(statement));
    }
}
