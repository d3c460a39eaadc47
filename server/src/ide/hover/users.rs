//! The ARM items that map to a MIM entity or attribute.

use super::mapping::clause_link;
use super::{Reach, add_section};
use crate::check::Analysis;
use crate::ide::doc::{Doc, Inline, Line, text};
use crate::mapping::Found;
use crate::model::{AttrId, Level, Model, SchemaId, Target};

const MAX_POPUP_LINES: usize = 12;

pub fn add(doc: &mut Doc, analysis: &Analysis, target: Target, viewer: Option<SchemaId>, reach: Reach) {
    let model = &analysis.model;
    let (Target::Decl(owner) | Target::Attribute(AttrId { entity: owner, .. })) = target else { return };
    if !model.is_entity(owner) || model.level(model.home(owner)) == Some(Level::Arm) {
        return;
    }

    // The viewer's own module comes first, then those that it imports. Entities come before attributes.
    let is_imported = |it: &Found| {
        viewer.zip(it.module.mim).is_some_and(|(viewer, mim)| model.closure_contains(viewer, mim))
    };
    let mut found = analysis.mappings.mapped_to(model, target);
    found.sort_by_key(|it| (it.module.mim != viewer, !is_imported(it), it.attribute.is_some()));
    found.dedup_by_key(|it| (it.module.file, it.entity, it.attribute.map(|it| it.attribute.value.as_str())));

    add_section(
        doc,
        "Mapped from",
        found.iter().map(|it| arm_item_line(model, it)),
        reach.limit(MAX_POPUP_LINES),
    );
}

fn arm_item_line(model: &Model, found: &Found) -> Line {
    let mut name = model.decl_name(found.entity).to_owned();
    let mut target = Target::Decl(found.entity);
    if let Some(id) = found.attribute.and_then(|attribute| attribute.resolve(model, found.entity)) {
        target = Target::Attribute(id);
        name += &format!(".{}", model.name_of(target));
    }
    Line::from(vec![Inline::Link(name, model.location(target)), text(" in "), clause_link(model, found)])
}
