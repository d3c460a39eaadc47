//! The way back from a long form to its short forms. A remark before each declaration names its schema.

use super::names::DOT;
use crate::model::{DeclId, Model, Target};
use crate::syntax::Sym;

const DECLARED_IN: &str = "Declared in ";

/// Returns the remark that stands before a declaration in the long form.
pub fn remark(model: &Model, decl: DeclId) -> String {
    format!("(* {DECLARED_IN}{} *)", model.schema_name(model.home(decl)))
}

/// Returns what a declaration, an attribute or an item of a long form is in its short form.
pub fn origin(model: &Model, target: Target) -> Option<Target> {
    let has_same_name = |other: &Target| model.name_of(*other).eq_ignore_ascii_case(model.name_of(target));

    match target {
        Target::Decl(decl) => original_declaration(model, decl).map(Target::Decl),
        Target::Attribute(attribute) => {
            let members = model.taggable_members(original_declaration(model, attribute.entity)?);
            members.into_iter().filter(|member| matches!(member, Target::Attribute(_))).find(has_same_name)
        }
        Target::Item(enumeration, _) => {
            let family = model.family_anywhere(original_declaration(model, enumeration)?);
            family.into_iter().flat_map(|part| model.taggable_members(part)).find(has_same_name)
        }
        _ => None,
    }
}

fn original_declaration(model: &Model, decl: DeclId) -> Option<DeclId> {
    if !model.is_long_form(model.home(decl)) {
        return None;
    }
    let home = declaring_schema(model, decl)?;
    let name = model.decl_name(decl);
    let first_name =
        Sym::new(name.strip_prefix(home).and_then(|rest| rest.strip_prefix(DOT)).unwrap_or(name));

    if let Some(nearest) = model.find_schema(model.file_of(model.piece_of(decl)), Sym::new(home))
        && !model.is_replaced(nearest)
        && let Some(original) = model.own_declaration(nearest, first_name)
    {
        return Some(original);
    }

    // A long form that an editor has made lies outside the project, and so without its libraries.
    let mut namesakes = model.declared_anywhere(first_name).iter().copied();
    namesakes.find(|&other| model.schema_name(model.home(other)) == home)
}

/// Returns the schema's name in the remark directly before a declaration.
fn declaring_schema(model: &Model, decl: DeclId) -> Option<&str> {
    let place = model.locate(model.piece_of(decl), model.decl(decl).span);
    let file = model.file(place.file);

    let remarks = &file.parsed.remarks;
    let remark = remarks[..remarks.partition_point(|it| it.span.start < place.span.start)].last()?;
    let between = file.text.get(remark.span.end as usize..place.span.start as usize)?;
    if !between.trim().is_empty() {
        return None;
    }
    remark.content.of(&file.text).trim().strip_prefix(DECLARED_IN)
}
