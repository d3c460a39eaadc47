//! Where something is declared, and by which imports it is visible.

use super::{link, qualified_link};
use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::model::effective::Membership;
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::syntax::Sym;
use crate::syntax::ast::AttributeKind;
use crate::workspace::Origin;

/// Adds the lines under the declaration. `seen` is the schema that names the target, and the name that it uses.
pub fn add(doc: &mut Doc, model: &Model, target: Target, seen: Option<(SchemaId, Sym)>) {
    let home = model.schema_of_piece(model.declared_at(target).0);
    let mut lines: Vec<Line> = vec![kind_and_owner(model, target, home).into()];
    if let Target::Attribute(id) = target
        && let Some(original) = model.redeclared(id)
    {
        lines.push(vec![text("Redeclares "), qualified_link(model, Target::Attribute(original))].into());
    }

    if let Some((viewer, name)) = seen
        && viewer != home
    {
        if let Target::Decl(decl) = target {
            lines.extend(visibility(model, viewer, name, decl));
        } else if let Some(owner) = model.owner(target) {
            lines.extend(visibility(model, viewer, model.decl(owner).name.sym, owner));
        }
    }

    if model.schema(home).outline {
        let note = " is an outline: it has only what the bundled modules need. A library replaces it.";
        lines.push(vec![text(model.schema_name(home)), text(note)].into());
    }

    doc.push(Block::Lines(lines));
}

/// Returns a line such as "Attribute of Kit in kit_arm".
fn kind_and_owner(model: &Model, target: Target, home: SchemaId) -> Vec<Inline> {
    let noun = match target {
        Target::Attribute(id) => match model.attribute(id).kind {
            AttributeKind::Explicit => "attribute",
            AttributeKind::Derived(_) => "derived attribute",
            AttributeKind::Inverse(_) => "inverse attribute",
        },
        _ => model.noun(target),
    };

    let mut parts = vec![text(noun[..1].to_ascii_uppercase() + &noun[1..])];
    if let Some(owner) = model.owner(target) {
        parts.extend([text(" of "), link(model, Target::Decl(owner))]);
    }

    if let Target::Schema(_) = target {
        let entry = &model.snapshot[model.schema(home).file];
        let name = entry.file.path.file_name().unwrap_or_default().to_string_lossy();
        let origin = match entry.origin {
            Origin::Bundled => ", bundled with express-lsp",
            Origin::Library => ", from a library",
            _ => "",
        };
        parts.extend([text(" in "), Inline::Link(name.into_owned(), model.location(target)), text(origin)]);
    } else if model.schema(home).name.is_some() {
        parts.extend([text(" in "), link(model, Target::Schema(home))]);
    }
    parts
}

/// Returns the line that says by which imports `viewer` has a declaration.
fn visibility(model: &Model, viewer: SchemaId, name: Sym, decl: DeclId) -> Option<Line> {
    let mut route = model.route(viewer, name, decl);
    if route.is_empty() {
        route = model.route(viewer, model.decl(decl).name.sym, decl);
    }
    if route.is_empty() {
        return implicit_interface_note(model, viewer, name, decl);
    }

    let mut parts = vec![text("Visible through ")];
    for (index, hop) in route.iter().enumerate() {
        let import = model.import(hop.import);
        let interface = model.interface(hop.import);
        let arrow = if index > 0 { " → " } else { "" };
        let place = model.locate(import.piece, interface.schema.span);
        parts.push(text(format!("{arrow}{} ", import.kind.keyword())));
        parts.push(Inline::Link(model.imported_name(hop.import).to_owned(), place));

        if let Some(item) = hop.item.map(|position| interface.items[position])
            && let Some(alias) = item.alias
        {
            let source = model.text(import.piece);
            parts.push(text(format!(" ({} AS {})", item.name.span.of(source), alias.span.of(source))));
        }
    }
    Some(Line::from(parts))
}

fn implicit_interface_note(model: &Model, viewer: SchemaId, name: Sym, decl: DeclId) -> Option<Line> {
    if model.visible(viewer, name) == Some(decl) || !Membership::new(viewer).has(model, decl) {
        return None;
    }
    let note =
        format!("{} is interfaced only implicitly: its name is not visible here", model.decl_name(decl));
    Some(Line::from(vec![text(note)]))
}
