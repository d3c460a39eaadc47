//! Remark tags, `<<express:…>>` links, images and includes that name nothing.

use super::{Code, Diagnostic, Fix, context};
use crate::model::{Location, Model, SchemaId, SilenceReason, Target};
use crate::syntax::{Span, Sym, spelling};
use crate::workspace::FileId;

/// The clauses of a published document that a link can name after a schema, as in `Hinge_arm.short_listing`.
/// ISO's figure maps use the first two for a box that stands for a whole schema. Metanorma's page of a schema has the rest.
const CLAUSE_ANCHORS: [&str; 9] = [
    "required_am_arms",
    "short_listing",
    "constants",
    "types",
    "entities",
    "subtype_constraints",
    "functions",
    "procedures",
    "rules",
];

pub fn check(model: &Model, file: FileId) -> Vec<Diagnostic> {
    let (text, mut diagnostics) = (&model.file(file).text, Vec::new());
    for remark in &model.file(file).parsed.remarks {
        let links = remark.links(text).map(|link| (Code::UnknownLink, link.target));
        for (code, span) in remark.tag.map(|tag| (Code::UnknownTag, tag)).into_iter().chain(links) {
            diagnostics.extend(unknown(model, None, code, Location { file, span }));
        }
    }

    let missing = &model.snapshot[file].missing_attachments;
    for &span in &model.file(file).attachments {
        let path = span.of(text);
        if missing.binary_search_by_key(&path, String::as_str).is_ok() {
            let message = format!("the file `{path}` is not found from this schema's folder");
            diagnostics.push(Diagnostic::new(Code::MissingFile, span, message));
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
    let rest = Span { start: part.start, end: whole.end }.of(text);
    if code == Code::UnknownLink && is_document_anchor(model, place.file, owner, rest) {
        return None;
    }

    let (excuse, known): (Option<SilenceReason>, Vec<Target>) = match owner {
        None if part != whole => return unknown_schema(model, schema, code, part, name),
        None => (
            model.reason_for_silence_in_scope(schema, Sym::new(name)),
            model.own(schema).values().map(|&it| Target::Decl(it)).collect(),
        ),
        Some(Target::Schema(owner)) => {
            let outline = model.schema(owner).outline.then_some(SilenceReason::Outline(owner));
            (
                outline.or(model.reason_for_silence_in_scope(owner, Sym::new(name))),
                model.all_visible(owner).map(|(_, it)| Target::Decl(it)).collect(),
            )
        }
        Some(Target::Decl(owner)) => {
            let broken = !model.piece(model.piece_of(owner)).errors.is_empty() || model.is_open(owner);
            let outline = Some(model.home(owner))
                .filter(|&home| model.schema(home).outline)
                .map(SilenceReason::Outline);
            (broken.then_some(SilenceReason::Reported).or(outline), model.members(owner))
        }
        Some(_) => (None, Vec::new()),
    };
    let mut known: Vec<&str> = known.into_iter().map(|target| model.name_of(target)).collect();
    if code == Code::UnknownLink && matches!(owner, Some(Target::Schema(_))) {
        known.extend(CLAUSE_ANCHORS.iter().filter(|&&it| spelling::is_typo(name, it)));
    }
    let near = spelling::nearest(name, known);
    let reason = owner
        .map_or(format!("`{name}` is unknown here"), |it| format!("`{}` has no `{name}`", model.name_of(it)));
    let message = format!("the {what} `{}` names nothing: {reason}", whole.of(text));
    match excuse.filter(|excuse| excuse.covers(name, near)) {
        Some(SilenceReason::Reported) => None,
        Some(excuse) => {
            let (code, message) = context::excused(model, &message, excuse);
            Some(Diagnostic::new(code, part, message))
        }
        None => Some(Diagnostic::new(code, part, message).suggest(near)),
    }
}

/// Whether `rest`, the end of a link after `owner`, names a place in the published document.
fn is_document_anchor(model: &Model, file: FileId, owner: Option<Target>, rest: &str) -> bool {
    match owner {
        // `SCHEMA_funds` is the clause on fundamental concepts.
        None => rest.strip_suffix("_funds").is_some_and(|it| model.find_schema(file, Sym::new(it)).is_some()),

        // A number stands for a page reference in a figure.
        Some(Target::Schema(_)) => CLAUSE_ANCHORS.contains(&rest) || rest.parse::<u32>().is_ok(),

        // `TYPE.items` is the list of an enumeration's items, and `TYPE.items.ITEM` is one of them.
        Some(Target::Decl(ty)) if model.decl(ty).constructed().is_some() => match rest.split_once('.') {
            None => rest == "items",
            Some((list, item)) => {
                let is_named = |target: Target| model.name_of(target).eq_ignore_ascii_case(item);
                list == "items" && model.members(ty).into_iter().any(is_named)
            }
        },
        Some(_) => false,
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
        Diagnostic::new(code, part, message).suggest(near.filter(|near| spelling::is_typo(name, near)))
    };
    diagnostic.once = Some((schema, Sym::new(name)));
    Some(diagnostic)
}
