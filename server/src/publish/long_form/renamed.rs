//! Questions about attributes that arise because the 1994 language has no RENAMED.

use crate::model::{AttrId, DeclId, Model};
use crate::syntax::Sym;

/// Returns whether an attribute has another name than where it was first declared.
pub fn is_renamed(model: &Model, id: AttrId) -> bool {
    model.attribute(id).name.sym != model.attribute(model.origin(id)).name.sym
}

/// Returns whether an entity has two attributes of this name once every RENAMED is undone.
pub fn has_name_twice(model: &Model, entity: DeclId, name: Sym) -> bool {
    let all = model.ancestors(entity).iter().flat_map(|&owner| model.decl(owner).attributes());
    all.filter(|attribute| attribute.redeclares.is_none() && attribute.name.sym == name).count() > 1
}
