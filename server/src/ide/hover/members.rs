//! What a declaration has beyond its own text: inherited attributes, subtypes, and extensions with their lists.

use super::{Reach, add_section, comma_separated, link};
use crate::ide::doc::{Doc, Inline, Line, text};
use crate::ide::hierarchy;
use crate::model::{DeclId, Model, SchemaId, Target};

const MAX_POPUP_LINES: usize = 40;

pub fn add(doc: &mut Doc, model: &Model, target: Target, viewer: Option<SchemaId>, reach: Reach) {
    let Target::Decl(decl) = target else { return };
    let max_lines = reach.limit(MAX_POPUP_LINES);

    let Some(list) = model.decl(decl).constructed() else {
        add_section(doc, "Inherited attributes", inherited_attributes(model, decl), max_lines);
        if model.is_entity(decl) {
            add_section(doc, "Subtypes", subtypes(model, decl, reach), max_lines);
        }
        return;
    };

    // The extensions that count depend on the schema from which the type is seen.
    let viewer = viewer.filter(|&viewer| model.reaches(viewer, decl)).unwrap_or(model.home(decl));
    let family = model.family(viewer, decl);

    let title = if model.decl(decl).select().is_some() { "Members" } else { "Items" };
    add_section(doc, title, member_lists(model, decl, &family, reach), max_lines);
    if list.extensible {
        add_section(doc, "Extended elsewhere by", other_extensions(model, decl, &family), max_lines);
    }
}

fn inherited_attributes(model: &Model, entity: DeclId) -> Vec<Line> {
    let mut lines = Vec::new();
    for id in model.attributes(entity).into_iter().filter(|id| id.entity != entity) {
        let attribute = model.attribute(id);
        let optional = if attribute.optional { "OPTIONAL " } else { "" };
        lines.push(Line::from(vec![
            link(model, Target::Attribute(id)),
            text(" : "),
            Inline::Code(format!("{optional}{}", model.written_text(id.entity, attribute.ty))),
            text(" from "),
            link(model, Target::Decl(id.entity)),
        ]));
    }
    lines
}

fn subtypes(model: &Model, entity: DeclId, reach: Reach) -> Vec<Line> {
    let links: Vec<Inline> =
        hierarchy::subtypes(model, entity).into_iter().map(|it| link(model, Target::Decl(it))).collect();
    if links.is_empty() { Vec::new() } else { vec![Line::from(comma_separated(links, reach))] }
}

/// Returns one line for the type's own list, and one for each base and extension in its `family`.
fn member_lists(model: &Model, ty: DeclId, family: &[DeclId], reach: Reach) -> Vec<Line> {
    // The declaration above already shows all items of a lone enumeration.
    if model.decl(ty).enumeration().is_some() && family.len() == 1 {
        return Vec::new();
    }
    let bases = model.bases(ty);

    let mut lines = Vec::new();
    for &relative in family {
        let links = member_links(model, relative);
        if links.is_empty() {
            continue;
        }

        let mut parts = comma_separated(links, reach);
        if relative != ty {
            parts.push(text(if bases.contains(&relative) {
                " from its base "
            } else {
                " from the extension "
            }));
            parts.extend(link_with_schema(model, relative));
        }
        lines.push(Line::from(parts));
    }
    lines
}

/// Returns a link for each name in the list of a select or an enumeration.
fn member_links(model: &Model, ty: DeclId) -> Vec<Inline> {
    let Some(list) = model.decl(ty).constructed() else { return Vec::new() };
    let mut select_members = model.own_members(ty);

    let mut links = Vec::new();
    for (name, index) in list.items.iter().zip(0..) {
        links.push(match select_members.next() {
            Some(Some(member)) => link(model, Target::Decl(member)),
            // This member of a select does not resolve.
            Some(None) => text(name.span.of(model.text(model.piece_of(ty)))),
            // The type is an enumeration.
            None => link(model, Target::Item(ty, index)),
        });
    }
    links
}

fn other_extensions(model: &Model, ty: DeclId, family: &[DeclId]) -> Vec<Line> {
    let others = hierarchy::subtypes(model, ty).into_iter().filter(|it| !family.contains(it));
    others.map(|extension| Line::from(link_with_schema(model, extension))).collect()
}

fn link_with_schema(model: &Model, decl: DeclId) -> Vec<Inline> {
    vec![link(model, Target::Decl(decl)), text(" in "), link(model, Target::Schema(model.home(decl)))]
}
