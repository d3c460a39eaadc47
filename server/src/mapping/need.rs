//! What a MIM lacks for a path to hold.

use crate::model::{DeclId, Model, SchemaId};
use crate::syntax::Sym;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Import(DeclId),
    /// An extensible select must take one more member.
    Member {
        select: DeclId,
        member: DeclId,
    },
}

/// The select of the MIM's own that adds members to `select`, or is that.
pub fn own_extension(model: &Model, mim: SchemaId, select: DeclId) -> Option<DeclId> {
    let adds = |it: &DeclId| model.home(*it) == mim && model.is_among(select, &model.bases(*it));
    model.family(mim, select).into_iter().find(adds)
}

/// Its name, or else a free one for it.
pub fn extension_name(model: &Model, mim: SchemaId, select: DeclId) -> String {
    if let Some(own) = own_extension(model, mim, select) {
        return model.decl_name(own).to_owned();
    }
    let module = model.schema(mim).name.map_or("", |it| it.as_str().trim_end_matches("_mim"));
    let plain = format!("{module}_{}", model.decl(select).name.sym.as_str());
    let numbered = (2..).map(|number| format!("{plain}_{number}"));
    // The ARM's extension of a select of the same name lends its name.
    let extends_namesake = |&it: &DeclId| {
        model.base(it).is_some_and(|it| model.decl(it).name.sym == model.decl(select).name.sym)
    };
    let mirrored = model.arm_of(mim).and_then(|arm| model.schema(arm).decls().find(extends_namesake));
    let mut names =
        mirrored.map(|it| model.decl_name(it).to_owned()).into_iter().chain([plain.clone()]).chain(numbered);
    names.find(|it| model.reachable(mim, Sym::new(it)).is_none()).unwrap_or_default()
}
