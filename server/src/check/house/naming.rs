//! The choice of names (SD 6.5.2 and 8.1.5), as far as it can be judged without knowing what the words mean.

use super::series::{self, STEP};
use crate::check::{Code, Context, Diagnostic};
use crate::model::{AttrId, DeclId, Model, SchemaId, Target};
use crate::syntax::ast::{DeclKind, TypeKind};
use crate::syntax::{Span, Sym};

const MAX_LENGTH: usize = 60;
const NEEDLESS_PREFIXES: [&str; 3] = ["is_", "a_", "the_"];
const AGGREGATE_SUFFIXES: [&str; 4] = ["_set", "_array", "_bag", "_list"];

/// Checks the name that `target` is given at `span`.
pub fn check_declared_name(cx: &mut Context, target: Target, span: Span) {
    if keeps_inherited_name(cx.model, target) {
        return;
    }

    let length = cx.text(span).len();
    if length > MAX_LENGTH {
        cx.report(
            Code::HouseName,
            span,
            format!("this name has {length} characters; {MAX_LENGTH} is the most"),
        );
    }

    // A variable or a parameter is not seen outside its algorithm, and needs a word beside its type's name.
    if matches!(target, Target::Decl(_) | Target::Attribute(_) | Target::Item(..)) {
        check_needless_prefix(cx, span);
    }

    match target {
        Target::Decl(decl) if cx.model.is_entity(decl) => {
            check_repeated_owner(cx, span, Target::Schema(cx.schema));
        }
        Target::Attribute(id) => check_attribute(cx, id, span),
        Target::Item(..) => check_enumeration_item(cx, span),
        _ => {}
    }
}

/// A redeclared attribute has the name that its supertype chose, unless it is RENAMED.
fn keeps_inherited_name(model: &Model, target: Target) -> bool {
    let Target::Attribute(id) = target else { return false };
    let attribute = model.attribute(id);
    attribute.redeclares.is_some_and(|it| it.attribute.sym == attribute.name.sym)
}

fn check_needless_prefix(cx: &mut Context, span: Span) {
    let name = cx.text(span).to_ascii_lowercase();
    if let Some(prefix) = NEEDLESS_PREFIXES.iter().find(|&it| name.starts_with(it)) {
        cx.report(Code::HouseName, span, format!("a name does not begin with `{prefix}`"));
    }
}

/// An entity does not begin with its schema's name (SD 6.5.2.2), nor an attribute with its entity's (SD 6.5.2.3).
fn check_repeated_owner(cx: &mut Context, span: Span, owner: Target) {
    let name = cx.text(span);
    let owner_name = cx.model.name_of(owner);
    if name.to_ascii_lowercase().starts_with(&format!("{}_", owner_name.to_ascii_lowercase())) {
        let message =
            format!("`{name}` begins with the name of its {}, `{owner_name}`", cx.model.noun(owner));
        cx.report(Code::HouseName, span, message);
    }
}

/// Checks the name of an attribute (SD 6.5.2.3 and 6.5.2.5).
fn check_attribute(cx: &mut Context, id: AttrId, span: Span) {
    let model = cx.model;
    let attribute = model.attribute(id);
    let name = cx.text(span);

    check_repeated_owner(cx, span, Target::Decl(id.entity));

    match cx.piece[attribute.ty].kind {
        TypeKind::Named(ty) if ty.sym == attribute.name.sym => {
            let message = format!("the attribute `{name}` has the name of its type; name it by its role");
            cx.report(Code::HouseName, span, message);
        }
        // Only an aggregate is held to this: `owning_set : geometric_set` names one thing that is a set.
        TypeKind::Aggregation(_) => {
            let lower = attribute.name.sym.as_str();
            if let Some(suffix) = AGGREGATE_SUFFIXES.iter().find(|&it| lower.ends_with(it)) {
                let message = format!("the name of an aggregate does not end in `{suffix}`; use a plural");
                cx.report(Code::HouseName, span, message);
            }
        }
        _ => {}
    }

    if let Some(function) = model.visible(cx.schema, attribute.name.sym)
        && matches!(model.decl(function).kind, DeclKind::Function(_))
    {
        cx.report(Code::HouseName, span, format!("the attribute `{name}` is named as a function"))
            .see(Target::Decl(function), "the function");
    }
}

/// Checks that an item is not named like a type or a schema (SD 6.5.2.1).
fn check_enumeration_item(cx: &mut Context, span: Span) {
    let model = cx.model;
    let name = cx.text(span);
    let sym = Sym::new(name);

    let is_named_type = |&decl: &DeclId| model.decl(decl).is_named_type();
    let named_type = model.visible(cx.schema, sym).filter(is_named_type).map(Target::Decl);
    let schema = model.find_schema(model.file_of(cx.id), sym).map(Target::Schema);
    if let Some(other) = named_type.or(schema) {
        let noun = model.noun(other);
        let message = format!("the item `{name}` has the same name as the {noun} `{}`", model.name_of(other));
        cx.report(Code::HouseName, span, message).see(other, format!("the {noun}"));
    }
}

/// Checks that a schema's name shows its kind (SD 8.1.5). The kind follows from the name of its file, or else from
/// the number of its part.
pub fn check_schema_name(model: &Model, schema: SchemaId) -> Option<Diagnostic> {
    let document = series::document(model, schema);
    if document.series != STEP {
        return None;
    }

    let name = model.schema(schema).name?.as_str();
    let stem = model.path(model.schema(schema).file).file_stem()?.to_str()?.to_ascii_lowercase();
    let is_module_file = matches!(stem.as_str(), "arm" | "mim" | "arm_lf" | "mim_lf");

    let message = if is_module_file {
        if name.ends_with(&format!("_{stem}")) {
            return None;
        }
        format!("the name of the schema in `{stem}.exp` ends in `_{stem}`")
    } else {
        match document.part? {
            part @ 41..=199 if !name.ends_with("_schema") => {
                format!("part {part} is an integrated resource, so the name of its schema ends in `_schema`")
            }
            part @ 501..=599 if !name.starts_with("aic_") => {
                format!("part {part} is an AIC, so the name of its schema begins with `aic_`")
            }
            part @ (401..=499 | 1001..=1999) if model.level(schema).is_none() => {
                format!("part {part} is a module, so the name of its schema ends in `_arm` or `_mim`")
            }
            _ => return None,
        }
    };
    Some(Diagnostic::new(Code::HouseName, model.location(Target::Schema(schema)).span, message))
}
