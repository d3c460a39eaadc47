//! Entities without RENAMED, and with their subtype constraints.

use super::draft::Written;
use super::plan::Plan;
use super::renamed::{has_name_twice, is_renamed};
use super::source::Source;
use super::{narrowing, rules, supertypes, types};
use crate::model::{AttrId, DeclId, Model, Target, Ty};
use crate::syntax::ast::{AttributeKind, AttributeRef, Entity};
use crate::syntax::{Span, normalized};

pub fn write(plan: &Plan, id: DeclId, entity: &Entity, source: &Source, written: &mut Written) -> String {
    let subtype_rules = plan.schema.subtype_rules(id);
    written.drafts.extend(plan.generalized.added_for(id));
    written.drafts.extend(subtype_rules.total_overs.iter().map(|it| rules::total_over(plan, id, it)));

    let mut writer = EntityWriter { plan, id, source, written, sections: Sections::default() };
    for attribute in plan.model.own_attributes(id) {
        writer.add_attribute(attribute);
    }
    writer.add_unique_rules(entity);
    for &subtype in &subtype_rules.barred {
        writer.forbid_subtype(subtype);
    }
    let sections = writer.sections;

    let mut text = format!("ENTITY {}{}", plan.name(id), supertypes::clause(plan, &subtype_rules));
    if !entity.supertypes.is_empty() {
        let names: Vec<String> = entity.supertypes.iter().map(|name| source.of(name.span)).collect();
        text += &format!(" SUBTYPE OF ({})", names.join(", "));
    }
    text += ";\n";
    text += &sections.explicit;
    for (keyword, lines) in
        [("DERIVE", sections.derived), ("INVERSE", sections.inverse), ("UNIQUE", sections.unique)]
    {
        if !lines.is_empty() {
            text += &format!("{keyword}\n{lines}");
        }
    }
    text += &types::where_clause(plan.model.decl(id), source, sections.added_rules);
    text + "END_ENTITY;"
}

#[derive(Default)]
struct Sections {
    explicit: String,
    derived: String,
    inverse: String,
    unique: String,
    /// The domain rules that the long form adds.
    added_rules: Vec<String>,
}

struct EntityWriter<'a> {
    plan: &'a Plan<'a>,
    id: DeclId,
    source: &'a Source<'a>,
    written: &'a mut Written,
    sections: Sections,
}

impl EntityWriter<'_> {
    fn add_attribute(&mut self, id: AttrId) {
        let model = self.plan.model;
        let attribute = model.attribute(id);
        let name = model.name_text(id.entity, attribute.name);
        let declared_as = inherited_name(self.plan, id).unwrap_or_else(|| name.to_owned());
        let ty = self.attribute_type(id, &declared_as);
        let renames =
            attribute.redeclares.is_some_and(|original| original.attribute.sym != attribute.name.sym);

        match attribute.kind {
            AttributeKind::Explicit if renames && repeats_inherited_type(model, id) => {}
            AttributeKind::Explicit => {
                let optional = if attribute.optional { "OPTIONAL " } else { "" };
                self.sections.explicit += &format!("{declared_as} : {optional}{ty};\n");
            }
            AttributeKind::Derived(value) => {
                let value = self.source.of(model.piece(model.piece_of(id.entity))[value].span);
                self.sections.derived += &format!("{declared_as} : {ty} := {value};\n");
            }
            AttributeKind::Inverse(forward) => {
                let forward = self.forward_name(id, forward);
                self.sections.inverse += &format!("{declared_as} : {ty} FOR {forward};\n");
            }
        }

        // The new name becomes a derived attribute, unless the attribute has had that name in a supertype.
        let mut earlier = model.redeclared_chain(id).skip(1);
        if renames && !earlier.any(|it| model.attribute(it).name.sym == attribute.name.sym) {
            self.sections.derived += &format!("{name} : {ty} := {declared_as};\n");
        }
    }

    fn attribute_type(&mut self, id: AttrId, declared_as: &str) -> String {
        let plan = self.plan;
        let ty = plan.generalized.type_of(plan.model, id, self.source);
        let Some(select) = narrowing::select_to_keep(plan, id) else { return ty };

        let text = format!(
            "`{ty}` is no member of `{}` in the long form; a rule narrows `{}` instead",
            plan.name(select),
            plan.model.name_of(Target::Attribute(id))
        );
        self.written.warnings.push(plan.entry(Target::Attribute(id), text));
        self.sections.added_rules.push(narrowing::rule(plan, id, declared_as));
        narrowing::widened_type(plan, id, select, self.source)
    }

    /// Returns the name after the FOR of an inverse attribute.
    fn forward_name(&mut self, inverse: AttrId, forward: AttributeRef) -> String {
        let model = self.plan.model;
        let written = model.name_text(self.id, forward.attribute).to_owned();
        let Some(user) = model.attribute_type(inverse).named() else { return written };
        let Some(meant) = self.meaning(user, forward) else { return written };

        let origin = model.origin(meant);
        let name = model.name_of(Target::Attribute(origin));
        if has_name_twice(model, user, model.attribute(origin).name.sym) {
            let text = format!(
                "error: `{}` has two attributes `{name}`, and in the 1994 language an INVERSE cannot say which it means",
                self.plan.name(user)
            );
            self.written.errors.push(self.plan.entry(Target::Attribute(inverse), text));
        }
        name.to_owned()
    }

    /// Returns the attribute of `entity` that a name in a UNIQUE rule or after a FOR means.
    fn meaning(&self, entity: DeclId, named: AttributeRef) -> Option<AttrId> {
        let model = self.plan.model;
        let group = named
            .entity
            .and_then(|it| model.lookup(self.id, it.sym).or_else(|| model.find_group(entity, it.sym)));
        model.find_attribute(group.unwrap_or(entity), named.attribute.sym).first().copied()
    }

    fn add_unique_rules(&mut self, entity: &Entity) {
        let mut all_names = entity.unique.iter().flat_map(|rule| &rule.attributes);
        let last_plain = all_names.rfind(|&&named| self.stays_plain(named)).map(|named| named.attribute.span);

        for rule in &entity.unique {
            let label =
                rule.label.map(|label| format!("{}: ", self.source.of(label.span))).unwrap_or_default();
            let names: Vec<String> =
                rule.attributes.iter().map(|&it| self.unique_name(it, last_plain)).collect();
            self.sections.unique += &format!("{label}{};\n", names.join(", "));
        }
    }

    /// Returns whether a name in a UNIQUE rule is written without `SELF\` in the long form.
    fn stays_plain(&self, named: AttributeRef) -> bool {
        named.entity.is_none()
            && self.meaning(self.id, named).is_none_or(|it| !is_renamed(self.plan.model, it))
    }

    fn unique_name(&self, named: AttributeRef, last_plain: Option<Span>) -> String {
        let model = self.plan.model;
        let written = self.source.of(named.attribute.span);
        let Some(meant) = self.meaning(self.id, named) else { return written };
        let origin = model.origin(meant);
        let first_name = model.name_of(Target::Attribute(origin));

        if has_name_twice(model, self.id, model.attribute(origin).name.sym) {
            return format!("SELF\\{}.{first_name}", self.plan.name(origin.entity));
        }

        // STEPcode crashes on a plain name after a qualified one that the entity itself redeclares.
        let is_own = model
            .own_attributes(self.id)
            .any(|own| model.attribute_identity(own) == model.attribute_identity(meant));
        if is_own && last_plain.is_some_and(|plain| plain > named.attribute.span) {
            return first_name.to_owned();
        }

        if is_renamed(model, meant) {
            return inherited_name(self.plan, meant).unwrap_or(written);
        }
        match named.entity {
            Some(group) => format!("SELF\\{}.{written}", self.source.of(group.span)),
            None => written,
        }
    }

    fn forbid_subtype(&mut self, subtype: DeclId) {
        let plan = self.plan;
        let text = format!(
            "`{}` can have no instance: an AND of `{}` joins it with an entity that is not in the long form",
            plan.name(subtype),
            plan.name(self.id)
        );
        self.written.warnings.push(plan.entry(Target::Decl(subtype), text));
        self.sections.added_rules.push(format!("NOT {}", plan.type_test("SELF", &[subtype])));
    }
}

/// Returns `SELF\entity.attribute` for a redeclaration, with the name that the attribute had before any RENAMED.
fn inherited_name(plan: &Plan, id: AttrId) -> Option<String> {
    let model = plan.model;
    let uses_first_name =
        |it: &AttrId| model.redeclared(*it).is_none_or(|original| !is_renamed(model, original));
    let redeclaration = model.redeclared_chain(id).find(uses_first_name)?;

    let original = model.attribute(redeclaration).redeclares?;
    let group = model.find_group(redeclaration.entity, original.entity?.sym)?;
    Some(format!("SELF\\{}.{}", plan.name(group), model.name_text(redeclaration.entity, original.attribute)))
}

fn repeats_inherited_type(model: &Model, id: AttrId) -> bool {
    let Some(original) = model.redeclared(id) else { return false };
    let ty = model.attribute_type(id);
    let written = |it: AttrId| normalized(&model.written_text(it.entity, model.attribute(it).ty));

    // A `Ty` has no bounds and no widths, so those are compared as text.
    model.attribute(id).optional == model.attribute(original).optional
        && ty == model.attribute_type(original)
        && (matches!(ty, Ty::Named(_)) || written(id) == written(original))
}
