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

/// Returns the MIM's own select that extends `select`, or that is `select`.
pub fn own_extension(model: &Model, mim: SchemaId, select: DeclId) -> Option<DeclId> {
    let adds = |it: &DeclId| model.home(*it) == mim && model.is_among(select, &model.bases(*it));
    model.family(mim, select).into_iter().find(adds)
}

/// Returns the name of the MIM's own extension of `select`, or else a free name for a new one.
pub fn extension_name(model: &Model, mim: SchemaId, select: DeclId) -> String {
    if let Some(own) = own_extension(model, mim, select) {
        return model.decl_name(own).to_owned();
    }

    let is_free = |name: &str| model.reachable(mim, Sym::new(name)).is_none();
    let select_name = model.decl(select).name.sym;
    if let Some(name) = arm_extension_name(model, mim, select_name)
        && is_free(name)
    {
        return name.to_owned();
    }

    let module = model.schema(mim).name.map_or("", |it| it.as_str().trim_end_matches("_mim"));
    let plain = format!("{module}_{}", select_name.as_str());
    if is_free(&plain) {
        return plain;
    }
    (2..).map(|number| format!("{plain}_{number}")).find(|it| is_free(it)).unwrap_or_default()
}

/// Returns the name of the type with which the module's ARM extends a select that is called `base_name`.
fn arm_extension_name(model: &Model, mim: SchemaId, base_name: Sym) -> Option<&str> {
    let mut decls = model.schema(model.arm_of(mim)?).decls();
    let extension =
        decls.find(|&it| model.base(it).is_some_and(|base| model.decl(base).name.sym == base_name))?;
    Some(model.decl_name(extension))
}
