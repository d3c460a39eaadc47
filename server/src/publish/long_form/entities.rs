//! Entities without RENAMED, and with their subtype constraints.

use super::source::{Source, is_doubled, is_renamed};
use super::{Plan, Written, generalized, narrowing, rules, supertypes, types};
use crate::model::{AttrId, DeclId, Target, Ty};
use crate::syntax::ast::{AttributeKind, AttributeRef, Entity};
use crate::syntax::normalized;

pub fn write(plan: &Plan, id: DeclId, entity: &Entity, source: &Source, written: &mut Written) -> String {
    let supertypes::Supertype { clause, barred } = supertypes::of(plan, id);
    let supertypes: Vec<String> = entity.supertypes.iter().map(|it| source.of(it.span)).collect();
    let subtype = if supertypes.is_empty() {
        String::new()
    } else {
        format!(" SUBTYPE OF ({})", supertypes.join(", "))
    };
    let mut sections = Sections::default();
    for attribute in plan.model.own_attributes(id) {
        sections.add(plan, attribute, source, written);
    }
    let Sections { explicit, derived, inverse, mut added } = sections;
    let unique = unique_rules(plan, id, entity, source);
    let section = |(keyword, lines): (&str, String)| {
        if lines.is_empty() { lines } else { format!("{keyword}\n{lines}") }
    };
    let sections = [("DERIVE", derived), ("INVERSE", inverse), ("UNIQUE", unique)].map(section).concat();
    for &subtype in &barred {
        let text = format!(
            "`{}` can have no instance: an AND of `{}` joins it with an entity that is not in the long form",
            plan.name(subtype),
            plan.name(id)
        );
        written.warnings.push(plan.entry(Target::Decl(subtype), text));
    }
    added.extend(barred.iter().map(|&it| format!("NOT {}", plan.is_any("SELF", &[it]))));
    let rules = types::where_clause(plan, id, source, added);
    written.drafts.extend(rules::total_over(plan, id));
    format!("ENTITY {}{clause}{subtype};\n{explicit}{sections}{rules}END_ENTITY;", plan.name(id))
}

#[derive(Default)]
struct Sections {
    explicit: String,
    derived: String,
    inverse: String,
    /// Domain rules.
    added: Vec<String>,
}

impl Sections {
    fn add(&mut self, plan: &Plan, id: AttrId, source: &Source, written: &mut Written) {
        let (model, attribute) = (plan.model, plan.model.attribute(id));
        let name = model.name_text(id.entity, attribute.name);
        let declared = inherited(plan, id).unwrap_or_else(|| name.to_owned());
        let mut ty = generalized::type_of(plan, id, source, written);
        if let Some(select) = narrowing::lacking(plan, id) {
            let text = format!(
                "`{ty}` is no member of `{}` in the long form; a rule narrows `{name}` instead",
                plan.name(select)
            );
            written.warnings.push(plan.entry(Target::Attribute(id), text));
            self.added.push(narrowing::rule(plan, id, &declared));
            ty = narrowing::widened(plan, id, select, source);
        }
        let renames = attribute.redeclares.is_some_and(|it| it.attribute.sym != attribute.name.sym);
        match attribute.kind {
            AttributeKind::Explicit if renames && repeats_type(plan, id) => {}
            AttributeKind::Explicit => {
                self.explicit +=
                    &format!("{declared} : {}{ty};\n", if attribute.optional { "OPTIONAL " } else { "" })
            }
            AttributeKind::Derived(value) => {
                self.derived += &format!(
                    "{declared} : {ty} := {};\n",
                    source.of(model.piece(model.piece_of(id.entity))[value].span)
                );
            }
            AttributeKind::Inverse(forward) => {
                self.inverse += &format!("{declared} : {ty} FOR {};\n", inverted(plan, id, forward, written))
            }
        }
        // A name that it has had before is there already.
        let had_name =
            model.redeclared_chain(id).skip(1).any(|it| model.attribute(it).name.sym == attribute.name.sym);
        if renames && !had_name {
            self.derived += &format!("{name} : {ty} := {declared};\n");
        }
    }
}

/// `SELF\entity.attribute` for a redeclaration, by the name that the attribute had before any RENAMED.
fn inherited(plan: &Plan, id: AttrId) -> Option<String> {
    let model = plan.model;
    let names_original = |it: &AttrId| model.redeclared(*it).is_none_or(|it| !is_renamed(model, it));
    let redeclaration = model.redeclared_chain(id).find(names_original)?;
    let AttributeRef { entity, attribute } = model.attribute(redeclaration).redeclares?;
    let group = model.group(redeclaration.entity, entity?.sym)?;
    Some(format!("SELF\\{}.{}", plan.name(group), model.name_text(redeclaration.entity, attribute)))
}

fn repeats_type(plan: &Plan, id: AttrId) -> bool {
    let model = plan.model;
    let essence = |it: AttrId| {
        let (attribute, ty) = (model.attribute(it), model.attribute_type(it));
        let bounds = matches!(ty, Ty::Named(_))
            .then(String::new)
            .unwrap_or_else(|| normalized(&model.written_text(it.entity, attribute.ty)));
        (attribute.optional, ty, bounds)
    };
    model.redeclared(id).is_some_and(|it| essence(it) == essence(id))
}

/// What a name in a UNIQUE or after a FOR means in `entity`, as the declaration `context` has it.
fn meaning(
    plan: &Plan,
    entity: DeclId,
    context: DeclId,
    AttributeRef { entity: group, attribute }: AttributeRef,
) -> Option<AttrId> {
    let model = plan.model;
    let named = group.and_then(|it| model.lookup(context, it.sym).or_else(|| model.group(entity, it.sym)));
    model.find_attribute(named.unwrap_or(entity), attribute.sym).first().copied()
}

fn inverted(plan: &Plan, id: AttrId, forward: AttributeRef, written: &mut Written) -> String {
    let model = plan.model;
    let user = match model.attribute_type(id) {
        Ty::Aggregate(_, element) => element.named(),
        other => other.named(),
    };
    let Some((user, origin)) =
        user.and_then(|user| Some((user, model.origin(meaning(plan, user, id.entity, forward)?))))
    else {
        return model.name_text(id.entity, forward.attribute).to_owned();
    };
    let name = model.name_of(Target::Attribute(origin));
    if is_doubled(model, user, model.attribute(origin).name.sym) {
        let text = format!(
            "error: `{}` has two attributes `{name}`, and in the 1994 language an INVERSE cannot say which it means",
            plan.name(user)
        );
        written.obstacles.push(plan.entry(Target::Attribute(id), text));
    }
    name.to_owned()
}

fn unique_rules(plan: &Plan, id: DeclId, entity: &Entity, source: &Source) -> String {
    let model = plan.model;
    let needs_group = |it: AttrId| is_doubled(model, id, model.attribute(model.origin(it)).name.sym);
    let is_plain = |it: &AttributeRef| {
        it.entity.is_none() && meaning(plan, id, id, *it).is_none_or(|it| !is_renamed(model, it))
    };
    let last_plain = entity
        .unique
        .iter()
        .flat_map(|it| &it.attributes)
        .rfind(|it| is_plain(it))
        .map(|it| it.attribute.span);
    let attribute = |&named: &AttributeRef| {
        let name = source.of(named.attribute.span);
        let Some(meant) = meaning(plan, id, id, named) else { return name };
        let first_name = model.name_of(Target::Attribute(model.origin(meant)));
        let is_own = model.own_attributes(id).any(|it| model.lineage(it) == model.lineage(meant));
        match named.entity {
            _ if needs_group(meant) => {
                format!("SELF\\{}.{first_name}", plan.name(model.origin(meant).entity))
            }
            // STEPcode crashes on a plain name after a qualified one that the entity itself redeclares.
            _ if is_own && last_plain.is_some_and(|it| it > named.attribute.span) => first_name.to_owned(),
            _ if is_renamed(model, meant) => inherited(plan, meant).unwrap_or(name),
            Some(group) => format!("SELF\\{}.{name}", source.of(group.span)),
            None => name,
        }
    };
    let rules = entity.unique.iter().map(|rule| {
        let label = rule.label.map(|it| format!("{}: ", source.of(it.span))).unwrap_or_default();
        format!("{label}{};\n", rule.attributes.iter().map(attribute).collect::<Vec<_>>().join(", "))
    });
    rules.collect()
}
