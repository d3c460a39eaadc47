//! Remark tags and `<<express:…>>` links that name nothing.

use super::{Code, Diagnostic, Fix, context};
use crate::model::{Excuse, Location, Model, SchemaId, Target};
use crate::syntax::{Span, Sym, spelling};
use crate::workspace::FileId;

pub fn check(model: &Model, file: FileId) -> Vec<Diagnostic> {
    let (text, mut diagnostics) = (&model.file(file).text, Vec::new());
    for remark in &model.file(file).parsed.remarks {
        let links = remark.links(text).map(|link| (Code::UnknownLink, link.target));
        for (code, span) in remark.tag.map(|tag| (Code::UnknownTag, tag)).into_iter().chain(links) {
            diagnostics.extend(unknown(model, None, code, Location { file, span }));
        }
    }
    diagnostics
}

/// The finding on a dotted name, if it names nothing. Outside a schema's file, it is seen from `viewer`.
pub fn unknown(model: &Model, viewer: Option<SchemaId>, code: Code, place: Location) -> Option<Diagnostic> {
    let (tag, whole, text) = (model.resolve_tag(place), place.span, &model.file(place.file).text);
    let part = tag.unknown?;
    let schema = viewer.or_else(|| model.schema_near(place.file, whole.start))?;
    let (name, what) = (part.of(text), if code == Code::UnknownTag { "tag" } else { "link" });
    let owner = tag.parts.last().map(|&(_, owner)| owner);
    let (excuse, known): (Option<Excuse>, Vec<Target>) = match owner {
        None if part != whole => return unknown_schema(model, schema, code, part, name),
        None => (
            model.scope_excuse(schema, Sym::new(name)),
            model.own(schema).values().map(|&it| Target::Decl(it)).collect(),
        ),
        Some(Target::Schema(owner)) => {
            let outline = model.schema(owner).outline.then_some(Excuse::Outline(owner));
            (
                outline.or(model.scope_excuse(owner, Sym::new(name))),
                model.all_visible(owner).map(|(_, it)| Target::Decl(it)).collect(),
            )
        }
        Some(Target::Decl(owner)) => {
            let broken = !model.piece(model.piece_of(owner)).errors.is_empty() || model.is_open(owner);
            let outline =
                Some(model.home(owner)).filter(|&home| model.schema(home).outline).map(Excuse::Outline);
            (broken.then_some(Excuse::Reported).or(outline), model.members(owner))
        }
        Some(_) => (None, Vec::new()),
    };
    let near = spelling::nearest(name, known.into_iter().map(|target| model.name_of(target)));
    let reason = owner
        .map_or(format!("`{name}` is unknown here"), |it| format!("`{}` has no `{name}`", model.name_of(it)));
    let message = format!("the {what} `{}` names nothing: {reason}", whole.of(text));
    match excuse.filter(|excuse| excuse.covers(name, near)) {
        Some(Excuse::Reported) => None,
        Some(excuse) => {
            let (code, message) = context::excused(model, &message, excuse);
            Some(Diagnostic::new(code, part, message))
        }
        None => Some(Diagnostic::new(code, part, message).suggest(near)),
    }
}

/// A schema that was renamed, or is not at hand, has many tags and links, and gets one warning.
fn unknown_schema(model: &Model, schema: SchemaId, code: Code, part: Span, name: &str) -> Option<Diagnostic> {
    if model.schema(schema).imports().any(|import| model.imported_name(import).eq_ignore_ascii_case(name)) {
        return None;
    }
    let own = model.schema_name(schema);
    let mut diagnostic = if code == Code::UnknownTag {
        let fix = Fix::Replace { title: format!("Change to `{own}`"), span: part, text: own.to_owned() };
        let message = format!("the prefix `{name}` is stale: this schema is `{own}`");
        Diagnostic { fixes: vec![fix], ..Diagnostic::new(Code::StalePrefix, part, message) }
    } else {
        let near = spelling::nearest(name, model.schemas().map(|it| model.schema_name(it)));
        let message = format!("the link leads to the unknown schema `{name}`");
        Diagnostic::new(code, part, message).suggest(near.filter(|near| spelling::is_slip(name, near)))
    };
    diagnostic.once = Some((schema, Sym::new(name)));
    Some(diagnostic)
}
