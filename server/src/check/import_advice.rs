//! Which declaration in another schema an unknown name most likely means.

use super::Context;
use crate::model::{DeclId, Level, Wanted};
use crate::syntax::{Sym, spelling};

/// Returns the declarations of this name that an import could bring, the likeliest first.
pub fn candidates(cx: &Context, name: Sym, wanted: Wanted) -> Vec<DeclId> {
    let mut found = cx.model.declared_anywhere(name).to_vec();
    found.retain(|&decl| wanted.fits(cx.model, decl) && may_advise(cx, decl));
    found.sort_by_cached_key(|&decl| rank(cx, decl));
    found
}

fn may_advise(cx: &Context, decl: DeclId) -> bool {
    let model = cx.model;
    let home = model.home(decl);
    if !model.may_advise_import(cx.schema, home) {
        return false;
    }

    // A new import between an ARM and a MIM would get a warning.
    if let (Some(other), Some(own)) = (model.level(home), model.level(cx.schema))
        && other != own
        && !model.reaches(cx.schema, decl)
    {
        return false;
    }

    // An import of the schema's name must find this edition.
    let Some(name) = model.schema(home).name else { return false };
    model.find_schema(model.file_of(cx.id), name) == Some(home)
}

/// Returns a declaration that is not imported and of which `name` is a typo.
/// Among all the names of a library, a looser likeness would mostly be chance.
pub fn candidate_for_typo(cx: &Context, name: &str, wanted: Wanted) -> Option<DeclId> {
    let mut found: Vec<(Sym, DeclId)> = Vec::new();
    for other in cx.model.declared_like(name) {
        if spelling::is_typo(name, other.as_str())
            && let Some(&best) = candidates(cx, other, wanted).first()
        {
            found.push((other, best));
        }
    }

    let nearest = spelling::nearest(name, found.iter().map(|(other, _)| other.as_str()))?;
    let &(other, decl) = found.iter().find(|(other, _)| other.as_str() == nearest)?;
    if cx.model.visible(cx.schema, other).is_some() {
        return None;
    }
    Some(decl)
}

/// Whether just one of the declaration's schema and this one is an ARM.
pub fn is_of_other_level(cx: &Context, decl: DeclId) -> bool {
    let is_arm = |schema| cx.model.level(schema) == Some(Level::Arm);
    is_arm(cx.model.home(decl)) != is_arm(cx.schema)
}

/// What speaks against importing a declaration, the weightiest first. The least rank is the likeliest.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    is_outside_closure: bool,
    is_of_other_level: bool,
    is_in_long_form: bool,
    is_never_imported: bool,
}

pub fn rank(cx: &Context, decl: DeclId) -> Rank {
    let model = cx.model;
    Rank {
        is_outside_closure: !model.reaches(cx.schema, decl),
        is_of_other_level: is_of_other_level(cx, decl),
        is_in_long_form: model.looks_like_long_form(model.home(decl)),
        is_never_imported: !model.is_imported_anywhere(decl),
    }
}
