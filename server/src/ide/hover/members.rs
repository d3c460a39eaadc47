//! What a declaration has beyond its own text: inherited attributes, subtypes, and extensions with their lists.

use super::{Reach, joined, link};
use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::ide::hierarchy;
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::syntax::ast::Name;

const GLANCE_LINES: usize = 40;

pub fn add(doc: &mut Doc, model: &Model, target: Target, viewer: Option<SchemaId>, reach: Reach) {
    let Target::Decl(decl) = target else { return };
    let others = |shown: &[DeclId]| {
        let others = hierarchy::subtypes(model, decl).into_iter().filter(|it| !shown.contains(it));
        others.collect::<Vec<DeclId>>()
    };
    let Some(list) = model.decl(decl).constructed() else {
        section(doc, "Inherited attributes", inherited(model, decl), reach);
        let subtypes = if model.is_entity(decl) { others(&[]) } else { Vec::new() };
        let line = joined(subtypes.into_iter().map(|it| link(model, Target::Decl(it))).collect(), reach);
        return section(
            doc,
            "Subtypes",
            (!line.is_empty()).then(|| line.into()).into_iter().collect(),
            reach,
        );
    };
    let viewer = viewer.filter(|&viewer| model.reaches(viewer, decl)).unwrap_or(model.home(decl));
    let title = if model.decl(decl).select().is_some() { "Members" } else { "Items" };
    section(doc, title, lists(model, viewer, decl, reach), reach);
    let extensions = if list.extensible { others(&model.family(viewer, decl)) } else { Vec::new() };
    let line = |it: DeclId| {
        vec![link(model, Target::Decl(it)), text(" in "), link(model, Target::Schema(model.home(it)))].into()
    };
    section(doc, "Extended elsewhere by", extensions.into_iter().map(line).collect(), reach);
}

fn section(doc: &mut Doc, title: &str, mut lines: Vec<Line>, reach: Reach) {
    if reach == Reach::Glance && lines.len() > GLANCE_LINES {
        let more = lines.split_off(GLANCE_LINES).len();
        lines.push(vec![text(format!("and {more} more"))].into());
    }
    if !lines.is_empty() {
        doc.0.push(Block::Rule);
        doc.paragraph(vec![Inline::Strong(title.to_owned())]);
        doc.0.push(Block::List(lines));
    }
}

fn inherited(model: &Model, entity: DeclId) -> Vec<Line> {
    let inherited = model.attributes(entity).into_iter().filter(|id| id.entity != entity);
    let line = |id| {
        let attribute = model.attribute(id);
        let ty = format!(
            "{}{}",
            if attribute.optional { "OPTIONAL " } else { "" },
            model.written_text(id.entity, attribute.ty)
        );
        let owner = link(model, Target::Decl(id.entity));
        vec![link(model, Target::Attribute(id)), text(" : "), Inline::Code(ty), text(" from "), owner].into()
    };
    inherited.map(line).collect()
}

/// One line for the type's own list, and one for each base and extension.
fn lists(model: &Model, viewer: SchemaId, ty: DeclId, reach: Reach) -> Vec<Line> {
    let family = model.family(viewer, ty);
    if model.decl(ty).enumeration().is_some() && family.len() == 1 {
        return Vec::new();
    }
    let bases = model.bases(ty);
    let line = |part: DeclId| {
        let list = model.decl(part).constructed().filter(|list| !list.items.is_empty())?;
        let mut members = model.own_members(part);
        let item = |(name, index): (&Name, u32)| match members.next() {
            None => link(model, Target::Item(part, index)),
            Some(Some(member)) => link(model, Target::Decl(member)),
            Some(None) => text(name.span.of(model.text(model.piece_of(part)))),
        };
        let mut parts = joined(list.items.iter().zip(0..).map(item).collect(), reach);
        if part != ty {
            let relation = if bases.contains(&part) { " from its base " } else { " from the extension " };
            let home = link(model, Target::Schema(model.home(part)));
            parts.extend([text(relation), link(model, Target::Decl(part)), text(" in "), home]);
        }
        Some(parts.into())
    };
    family.into_iter().filter_map(line).collect()
}
