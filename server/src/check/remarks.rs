//! Remark tags, `<<express:…>>` links, images and includes that name nothing.

use super::{Analysis, Code, Diagnostic, context};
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

pub fn check(analysis: &Analysis, file: FileId) -> Vec<Diagnostic> {
    let model = &analysis.model;
    let text = &model.file(file).text;

    let mut diagnostics = Vec::new();
    for remark in &model.file(file).parsed.remarks {
        if let Some(span) = remark.tag {
            diagnostics.extend(check_name(model, None, Code::UnknownTag, Location { file, span }));
        }
        for link in remark.links(text) {
            diagnostics.extend(check_name(
                model,
                None,
                Code::UnknownLink,
                Location { file, span: link.target },
            ));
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

/// Checks the dotted name of a tag or a link. `code` says which of the two it is.
/// Outside a schema's file, `viewer` is the schema from which the name is seen.
pub fn check_name(
    model: &Model,
    viewer: Option<SchemaId>,
    code: Code,
    place: Location,
) -> Option<Diagnostic> {
    let tag = model.resolve_tag(place);
    let text = &model.file(place.file).text;
    let unknown_part = tag.unknown?;
    let schema = viewer.or_else(|| model.schema_near(place.file, place.span.start))?;

    // The owner is the last part that was found, in which the unknown part should be.
    let owner = tag.parts.last().map(|&(_, owner)| owner);
    let name = unknown_part.of(text);
    let is_link = code == Code::UnknownLink;
    let rest = Span { start: unknown_part.start, end: place.span.end }.of(text);
    if is_link && is_document_anchor(model, place.file, owner, rest) {
        return None;
    }
    if owner.is_none() && unknown_part != place.span {
        return unknown_schema(model, schema, code, unknown_part, name);
    }

    let mut known = names_in(model, schema, owner);
    if is_link && matches!(owner, Some(Target::Schema(_))) {
        known.extend(CLAUSE_ANCHORS.iter().filter(|&&it| spelling::is_typo(name, it)));
    }
    let near = spelling::nearest(name, known);

    let what = if is_link { "link" } else { "tag" };
    let reason = match owner {
        Some(owner) => format!("`{}` has no `{name}`", model.name_of(owner)),
        None => format!("`{name}` is unknown here"),
    };
    let message = format!("the {what} `{}` names nothing: {reason}", place.span.of(text));

    match silence_reason(model, schema, owner, name).filter(|reason| reason.covers(name, near)) {
        Some(SilenceReason::Reported) => None,
        Some(reason) => {
            let (code, message) = context::unverified_warning(model, &message, reason);
            Some(Diagnostic::new(code, unknown_part, message))
        }
        None => Some(Diagnostic::new(code, unknown_part, message).suggest(near)),
    }
}

/// Returns the names that may follow `owner` in a dotted name. Without an owner, they are the schema's own.
fn names_in(model: &Model, schema: SchemaId, owner: Option<Target>) -> Vec<&str> {
    let targets: Vec<Target> = match owner {
        None => model.own(schema).values().map(|&it| Target::Decl(it)).collect(),
        Some(Target::Schema(owner)) => model.all_visible(owner).map(|(_, it)| Target::Decl(it)).collect(),
        Some(Target::Decl(owner)) => model.taggable_members(owner),
        Some(_) => Vec::new(),
    };
    targets.into_iter().map(|target| model.name_of(target)).collect()
}

/// Returns why `name` may be right, although it is not found in `owner`.
fn silence_reason(
    model: &Model,
    schema: SchemaId,
    owner: Option<Target>,
    name: &str,
) -> Option<SilenceReason> {
    match owner {
        None => model.silence_reason_in_scope(schema, Sym::new(name)),
        Some(Target::Schema(owner)) if model.schema(owner).outline => Some(SilenceReason::Outline(owner)),
        Some(Target::Schema(owner)) => model.silence_reason_in_scope(owner, Sym::new(name)),
        Some(Target::Decl(owner)) => {
            if !model.piece(model.piece_of(owner)).errors.is_empty() || model.has_incomplete_ancestry(owner) {
                return Some(SilenceReason::Reported);
            }
            let home = model.home(owner);
            model.schema(home).outline.then_some(SilenceReason::Outline(home))
        }
        Some(_) => None,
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
                list == "items" && model.taggable_members(ty).into_iter().any(is_named)
            }
        },
        Some(_) => false,
    }
}

/// Reports the unknown schema with which a name begins. It may have many tags and links, which get one warning.
fn unknown_schema(model: &Model, schema: SchemaId, code: Code, part: Span, name: &str) -> Option<Diagnostic> {
    // An import of that schema has the finding already.
    if model.schema(schema).imports().any(|import| model.imported_name(import).eq_ignore_ascii_case(name)) {
        return None;
    }

    let own = model.schema_name(schema);
    let mut diagnostic = if code == Code::UnknownTag {
        let message = format!("the prefix `{name}` is stale: this schema is `{own}`");
        Diagnostic::new(Code::StalePrefix, part, message).replace(own)
    } else {
        let near = spelling::nearest(name, model.schemas().map(|it| model.schema_name(it)));
        let message = format!("the link leads to the unknown schema `{name}`");
        Diagnostic::new(code, part, message).suggest(near.filter(|near| spelling::is_typo(name, near)))
    };
    diagnostic.once = Some((schema, Sym::new(name)));
    Some(diagnostic)
}
