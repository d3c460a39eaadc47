//! The ARM items that map to a MIM entity or attribute.

use super::Reach;
use super::mapping::clause_link;
use crate::check::Analysis;
use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::mapping::Found;
use crate::model::{AttrId, Level, SchemaId, Target};

const GLANCE_ITEMS: usize = 12;

pub fn add(doc: &mut Doc, analysis: &Analysis, target: Target, viewer: Option<SchemaId>, reach: Reach) {
    let model = &analysis.model;
    let (Target::Decl(owner) | Target::Attribute(AttrId { entity: owner, .. })) = target else { return };
    if !model.is_entity(owner) || model.level(model.home(owner)) == Some(Level::Arm) {
        return;
    }
    let mut found = analysis.mappings.mapped_to(model, target);
    let imported =
        |it: &Found| viewer.zip(it.module.mim).is_some_and(|(viewer, mim)| model.imports_at_all(viewer, mim));
    found.sort_by_key(|it| (it.module.mim != viewer, !imported(it), it.attribute.is_some()));
    let item = |it: &Found| {
        let attribute =
            it.attribute.and_then(|attribute| attribute.resolve(model, it.entity)).map(Target::Attribute);
        let name = attribute.map_or(String::new(), |it| format!(".{}", model.name_of(it)));
        (format!("{}{name}", model.decl_name(it.entity)), attribute.unwrap_or(Target::Decl(it.entity)))
    };
    found.dedup_by_key(|it| (it.module.file, it.entity, it.attribute.map(|it| it.attribute.value.as_str())));
    let shown = if reach == Reach::Glance { GLANCE_ITEMS } else { usize::MAX };
    let line = |it: &Found| {
        let (name, target) = item(it);
        Line::from(vec![Inline::Link(name, model.location(target)), text(" in "), clause_link(model, it)])
    };
    let mut lines: Vec<Line> = found.iter().take(shown).map(line).collect();
    lines.extend(
        (found.len() > shown).then(|| vec![text(format!("and {} more", found.len() - shown))].into()),
    );
    if !lines.is_empty() {
        doc.0.push(Block::Rule);
        doc.paragraph(vec![Inline::Strong("Mapped from".to_owned())]);
        doc.0.push(Block::List(lines));
    }
}
