//! The descriptions of a schema's items, in tagged remarks after its end (SD 6.7).

use rustc_hash::FxHashMap;

use super::extension_wording;
use crate::check::context::listed;
use crate::check::{Code, Diagnostic, Fix};
use crate::model::{DeclId, Location, Model, SchemaId, Target};
use crate::syntax::{Remark, Span};

type Descriptions = FxHashMap<Target, Remark>;

/// A declaration or a member that no remark describes.
struct Undescribed {
    target: Target,
    /// The tag that its remark needs, without the schema's name.
    tag: String,
}

pub(super) fn check(model: &Model, schema: SchemaId) -> Vec<Diagnostic> {
    let descriptions = find_descriptions(model, schema);
    let mut diagnostics = Vec::new();
    for id in top_level_declarations(model, schema) {
        if let Some(&remark) = descriptions.get(&Target::Decl(id)) {
            diagnostics.extend(extension_wording::check(model, id, remark));
        }

        let undescribed = find_undescribed(model, id, &descriptions);
        let Some(first) = undescribed.first() else { continue };
        let message = format!("no remark describes {}", listed(undescribed.iter().map(|it| &it.tag)));
        let diagnostic = Diagnostic::new(Code::HouseDescription, model.location(first.target).span, message);
        diagnostics
            .push(diagnostic.with_fixes([Fix::Describe(schema, Some(id)), Fix::Describe(schema, None)]));
    }
    diagnostics
}

/// Returns the place and the text of the remarks that one declaration lacks, or that the whole schema lacks.
/// They are empty, except for the prescribed sentences of an extension.
pub fn missing(model: &Model, schema: SchemaId, only: Option<DeclId>) -> (Span, String) {
    let descriptions = find_descriptions(model, schema);
    let mut text = String::new();
    for id in top_level_declarations(model, schema) {
        if only.is_some_and(|only| only != id) {
            continue;
        }
        for Undescribed { target, tag } in find_undescribed(model, id, &descriptions) {
            let content = match target {
                Target::Decl(decl) => extension_wording::prescribed_text(model, decl).unwrap_or_default(),
                _ => String::new(),
            };
            text.push_str(&format!("\n\n(*\"{}.{tag}\"\n{content}\n*)", model.schema_name(schema)));
        }
    }

    let line_end = model.file(model.schema(schema).file).line_end();
    (Span::empty(model.end_of(schema)), text.replace('\n', line_end))
}

/// Returns the first remark that describes each item in the schema's file.
fn find_descriptions(model: &Model, schema: SchemaId) -> Descriptions {
    let file = model.schema(schema).file;
    let mut descriptions = Descriptions::default();
    for remark in &model.file(file).parsed.remarks {
        let Some(span) = remark.tag else { continue };
        let tag = model.resolve_tag(Location { file, span });

        // A tag with a suffix marks a note or an example.
        if let Some(subject) = tag.subject()
            && tag.suffix.is_none()
        {
            descriptions.entry(subject).or_insert(*remark);
        }
    }
    descriptions
}

fn top_level_declarations(model: &Model, schema: SchemaId) -> impl Iterator<Item = DeclId> {
    model.schema(schema).decls().filter(|&it| model.parent(it).is_none())
}

/// Returns those of a declaration and its members that have no description.
fn find_undescribed(model: &Model, id: DeclId, descriptions: &Descriptions) -> Vec<Undescribed> {
    let owner = model.decl_name(id);
    let mut items = vec![Undescribed { target: Target::Decl(id), tag: owner.to_owned() }];
    for member in model.taggable_members(id) {
        let Some(prefix) = tag_prefix(model, id, member) else { continue };
        let name = model.name_of(member);
        if !name.is_empty() {
            items.push(Undescribed { target: member, tag: format!("{owner}.{prefix}{name}") });
        }
    }

    items.retain(|it| !descriptions.contains_key(&it.target));
    items
}

/// Returns what stands before a member's name in its tag, or `None` if `owner` need not describe that member.
fn tag_prefix(model: &Model, owner: DeclId, member: Target) -> Option<&'static str> {
    let parameters = model.decl(owner).algorithm().map_or(&[][..], |it| &it.parameters);
    match member {
        Target::Attribute(attribute) if attribute.entity == owner => Some(""),
        Target::Item(enumeration, _) if enumeration == owner => Some(""),
        Target::Variable(_, variable) if parameters.contains(&variable) => Some(""),
        Target::DomainRule(..) => Some("wr:"),
        Target::UniqueRule(..) => Some("ur:"),
        _ => None,
    }
}
