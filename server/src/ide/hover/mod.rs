//! What a name is: its declaration, its home, its description, its mapping and its members.

mod clause;
mod declaration;
mod description;
mod digest;
mod home;
mod mapping;
mod members;
mod step;
mod users;

use super::doc::{Block, Doc, Inline, text};
use super::{built_ins, cursor};
use crate::check::Analysis;
use crate::model::{Model, SchemaId, Target};
use crate::syntax::ast::{ExprKind, SimpleType};
use crate::syntax::{Span, Sym};
use crate::workspace::FileId;

pub struct Hover {
    pub span: Span,
    pub doc: Doc,
}

/// How much of a long list to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// What fits a pop-up, and how many more there are.
    Glance,
    Everything,
}

pub fn hover(analysis: &Analysis, file: FileId, offset: u32) -> Option<Hover> {
    let model = &analysis.model;
    let cursor = cursor::at(analysis, file, offset);
    // Where an operator follows a name at once, the cursor is on the operator.
    if cursor.as_ref().is_none_or(|cursor| cursor.span.end == offset)
        && let Some(step) = step::hover(analysis, file, offset)
    {
        return Some(step);
    }
    let Some(cursor) = cursor else { return built_in(model, file, offset) };
    let first = cursor.references.iter().find(|it| it.declares).or(cursor.references.first())?;
    let seen = cursor.schema.map(|schema| (schema, Sym::new(cursor.span.of(&model.file(file).text))));
    let mut doc = describe(analysis, first.target, seen, Reach::Glance);
    let others = cursor.references.iter().filter(|it| !first.declares && it.target != first.target);
    let others: Vec<Inline> = others.map(|it| qualified_link(model, it.target)).collect();
    if !others.is_empty() {
        doc.paragraph([vec![text("Here it may also be ")], joined(others, Reach::Glance)].concat());
    }
    Some(Hover { span: cursor.span, doc })
}

fn built_in(model: &Model, file: FileId, offset: u32) -> Option<Hover> {
    let id = model.piece_at(file, offset)?;
    let named = model.piece(id).exprs.iter().filter_map(|expr| match expr.kind {
        ExprKind::BuiltIn(built_in, _) => Some(Span::new(0, built_in.text().len()).shifted(expr.span.start)),
        ExprKind::SelfValue | ExprKind::Indeterminate | ExprKind::Literal(SimpleType::Real) => {
            Some(expr.span)
        }
        _ => None,
    });
    let span = named.map(|span| model.locate(id, span).span).find(|span| span.touches(offset))?;
    let entry = built_ins::entry(&model.file(file).text.get(span.range())?.to_ascii_uppercase())?;
    let mut doc = Doc(vec![Block::Code(entry.signature())]);
    doc.paragraph(vec![text(entry.text)]);
    Some(Hover { span, doc })
}

/// The first paragraph of its description.
pub fn summary(model: &Model, target: Target) -> Option<String> {
    let mut doc = Doc::default();
    description::add(&mut doc, model, target);
    doc.0.truncate(1);
    Some(doc.plain()).filter(|text| !text.is_empty())
}

/// `seen` is the schema from which the target is named, and the name that it has there.
pub fn describe(analysis: &Analysis, target: Target, seen: Option<(SchemaId, Sym)>, reach: Reach) -> Doc {
    let (model, mut doc) = (&analysis.model, Doc::default());
    let viewer = seen.map(|(schema, _)| schema);
    declaration::add(&mut doc, model, target);
    home::add(&mut doc, model, target, seen);
    if let Target::Decl(entity) = target
        && let Some(short) = analysis.mappings.short_name(model, entity)
    {
        doc.paragraph(vec![text("Short name "), Inline::Code(short)]);
    }
    description::add(&mut doc, model, target);
    mapping::add(&mut doc, analysis, target, viewer, reach);
    users::add(&mut doc, analysis, target, viewer, reach);
    members::add(&mut doc, model, target, viewer, reach);
    doc
}

fn link(model: &Model, target: Target) -> Inline {
    Inline::Link(model.name_of(target).to_owned(), model.location(target))
}

fn qualified_link(model: &Model, target: Target) -> Inline {
    match target {
        Target::Attribute(id) => Inline::Link(model.qualified_name(id), model.location(target)),
        _ => link(model, target),
    }
}

/// Items separated by commas.
fn joined(items: Vec<Inline>, reach: Reach) -> Vec<Inline> {
    const GLANCE: usize = 40;
    let shown = if reach == Reach::Glance { GLANCE } else { usize::MAX };
    let more = items.len().saturating_sub(shown);
    let mut parts: Vec<Inline> =
        items.into_iter().take(shown).flat_map(|item| [text(", "), item]).skip(1).collect();
    parts.extend((more > 0).then(|| text(format!(" and {more} more"))));
    parts
}
