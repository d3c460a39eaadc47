//! Where something is declared, and by which imports it is visible.

use super::{link, qualified_link};
use crate::ide::doc::{Block, Doc, Inline, Line, text};
use crate::model::effective::Membership;
use crate::model::{DeclId, Model, SchemaId, Target};
use crate::syntax::Sym;
use crate::syntax::ast::AttributeKind;
use crate::workspace::Origin;

pub fn add(doc: &mut Doc, model: &Model, target: Target, seen: Option<(SchemaId, Sym)>) {
    let home = model.schema_of_piece(model.declared_at(target).0);
    let mut lines: Vec<Line> = vec![place(model, target, home).into()];
    if let Target::Attribute(id) = target
        && let Some(original) = model.redeclared(id)
    {
        lines.push(vec![text("Redeclares "), qualified_link(model, Target::Attribute(original))].into());
    }
    if let Some((viewer, name)) = seen.filter(|&(viewer, _)| viewer != home) {
        let chain = match (target, model.owner(target)) {
            (Target::Decl(decl), _) => visibility(model, viewer, name, decl),
            (_, Some(owner)) => visibility(model, viewer, model.decl(owner).name.sym, owner),
            _ => None,
        };
        lines.extend(chain.map(Line::from));
    }
    if model.schema(home).outline {
        let note = " is an outline: it has only what the bundled modules need. A library replaces it.";
        lines.push(vec![text(model.schema_name(home)), text(note)].into());
    }
    doc.0.push(Block::Lines(lines));
}

fn place(model: &Model, target: Target, home: SchemaId) -> Vec<Inline> {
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

fn visibility(model: &Model, viewer: SchemaId, name: Sym, decl: DeclId) -> Option<Vec<Inline>> {
    let route = [name, model.decl(decl).name.sym].into_iter().map(|name| model.route(viewer, name, decl));
    let Some(route) = route.into_iter().find(|route| !route.is_empty()) else {
        let note =
            format!("{} is interfaced only implicitly: its name is not visible here", model.decl_name(decl));
        let is_implicit =
            model.visible(viewer, name) != Some(decl) && Membership::new(viewer).has(model, decl);
        return is_implicit.then(|| vec![text(note)]);
    };
    let mut parts = vec![text("Visible through ")];
    for (index, hop) in route.iter().enumerate() {
        let (import, interface) = (model.import(hop.import), model.interface(hop.import));
        let place = model.locate(import.piece, interface.schema.span);
        parts.push(text(format!("{}{} ", if index > 0 { " → " } else { "" }, import.kind.keyword())));
        parts.push(Inline::Link(model.imported_name(hop.import).to_owned(), place));
        if let Some((item, alias)) =
            hop.item.map(|at| interface.items[at]).and_then(|it| Some((it.name, it.alias?)))
        {
            let source = model.text(import.piece);
            parts.push(text(format!(" ({} AS {})", item.span.of(source), alias.span.of(source))));
        }
    }
    Some(parts)
}
