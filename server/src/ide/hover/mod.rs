//! What a name is: its declaration, its home, its description, its mapping and its members.

mod asciidoc;
mod clause;
mod declaration;
mod description;
mod digest;
mod home;
mod mapping;
mod members;
mod step;
mod users;

use super::doc::{Block, Doc, Inline, Line, strong, text};
use super::{built_ins, cursor};
use crate::check::Analysis;
use crate::model::{Model, SchemaId, Target};
use crate::syntax::ast::{Expr, ExprKind, SimpleType};
use crate::syntax::{Span, Sym};
use crate::workspace::FileId;

const MAX_POPUP_LINKS: usize = 40;

pub struct Hover {
    pub span: Span,
    pub doc: Doc,
}

/// How much of a long list to show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Shows what fits a pop-up, and says how many more there are.
    Popup,
    Everything,
}

impl Reach {
    /// Returns how many items to show of a list of which a pop-up has room for `in_popup`.
    fn limit(self, in_popup: usize) -> usize {
        match self {
            Reach::Popup => in_popup,
            Reach::Everything => usize::MAX,
        }
    }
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
    let Some(cursor) = cursor else { return hover_on_built_in(model, file, offset) };

    let main = cursor.main_reference();
    let seen = cursor.schema.map(|schema| (schema, Sym::new(cursor.span.of(&model.file(file).text))));
    let mut doc = describe(analysis, main.target, seen, Reach::Popup);

    let others = cursor.references.iter().filter(|it| it.target != main.target);
    let others: Vec<Inline> = others.map(|it| qualified_link(model, it.target)).collect();
    if !main.declares && !others.is_empty() {
        doc.paragraph([vec![text("Here it may also be ")], comma_separated(others, Reach::Popup)].concat());
    }
    Some(Hover { span: cursor.span, doc })
}

fn hover_on_built_in(model: &Model, file: FileId, offset: u32) -> Option<Hover> {
    let piece = model.piece_at(file, offset)?;
    let names = model.piece(piece).exprs.iter().filter_map(built_in_name);
    let span = names.map(|span| model.locate(piece, span).span).find(|span| span.touches(offset))?;
    let entry = built_ins::entry(&model.file(file).text.get(span.range())?.to_ascii_uppercase())?;

    let mut doc = Doc(vec![Block::Code(entry.signature())]);
    doc.paragraph(vec![text(entry.text)]);
    Some(Hover { span, doc })
}

/// Returns the place in an expression that may name a built-in. `PI` and `CONST_E` are real literals in the tree.
fn built_in_name(expr: &Expr) -> Option<Span> {
    match expr.kind {
        ExprKind::BuiltIn(built_in, _) => Some(Span::new(0, built_in.text().len()).shifted(expr.span.start)),
        ExprKind::SelfValue | ExprKind::Indeterminate | ExprKind::Literal(SimpleType::Real) => {
            Some(expr.span)
        }
        _ => None,
    }
}

/// Returns the first paragraph of a target's description.
pub fn summary(model: &Model, target: Target) -> Option<String> {
    let mut doc = Doc::default();
    description::add(&mut doc, model, target);
    doc.0.truncate(1);

    let text = doc.plain();
    if text.is_empty() { None } else { Some(text) }
}

/// Returns all that is known about a target. `seen` is the schema that names it, and the name that it has there.
pub fn describe(analysis: &Analysis, target: Target, seen: Option<(SchemaId, Sym)>, reach: Reach) -> Doc {
    let model = &analysis.model;
    let viewer = seen.map(|(schema, _)| schema);

    let mut doc = Doc::default();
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
    Inline::Link(qualified_name(model, target), model.location(target))
}

/// Returns `entity.attribute` for an attribute, and the plain name for anything else.
fn qualified_name(model: &Model, target: Target) -> String {
    match target {
        Target::Attribute(id) => model.qualified_name(id),
        _ => model.name_of(target).to_owned(),
    }
}

fn comma_separated(items: Vec<Inline>, reach: Reach) -> Vec<Inline> {
    let limit = reach.limit(MAX_POPUP_LINKS);
    let hidden = items.len().saturating_sub(limit);

    let mut parts = Vec::new();
    for item in items.into_iter().take(limit) {
        if !parts.is_empty() {
            parts.push(text(", "));
        }
        parts.push(item);
    }
    if hidden > 0 {
        parts.push(text(format!(" and {hidden} more")));
    }
    parts
}

/// Adds a list under a title, unless the list is empty. Lines after the first `limit` are only counted.
fn add_section<I>(doc: &mut Doc, title: &str, lines: I, limit: usize)
where
    I: IntoIterator<Item = Line, IntoIter: ExactSizeIterator>,
{
    let lines = lines.into_iter();
    let count = lines.len();
    if count == 0 {
        return;
    }

    let mut shown: Vec<Line> = lines.take(limit).collect();
    if count > limit {
        shown.push(Line::from(vec![text(format!("and {} more", count - limit))]));
    }
    doc.push(Block::Rule);
    doc.paragraph(vec![strong(title)]);
    doc.push(Block::List(shown));
}
