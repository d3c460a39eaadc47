//! The changes whose effect the effective schemas cannot show, because a schema is missing.

use crate::model::{DeclId, ImportId, Model};
use crate::syntax::ast::DeclKind;

/// Returns the name of a schema that an import leads to, and that is missing or only an outline.
pub fn unknown_schema_behind(model: &Model, import: ImportId) -> Option<String> {
    let Some(target) = model.import(import).target else {
        return Some(model.imported_name(import).to_owned());
    };

    for &schema in model.closure(target) {
        if model.schema(schema).outline {
            return Some(model.schema_name(schema).to_owned());
        }
        if let Some(missing) = model.schema(schema).imports().find(|&it| model.import(it).target.is_none()) {
            return Some(model.imported_name(missing).to_owned());
        }
    }
    None
}

/// Returns whether a supertype, a subtype, a member or a base of the declaration is not found.
pub fn names_unknown_type(model: &Model, id: DeclId) -> bool {
    let decl = model.decl(id);
    let mut names: Vec<_> = decl.name_lists().into_iter().flatten().copied().collect();
    names.extend(decl.constructed().and_then(|list| list.base));
    if let DeclKind::SubtypeConstraint(constraint) = &decl.kind {
        names.push(constraint.entity);
    }
    names.iter().any(|name| model.lookup(id, name.sym).is_none())
}
