//! The selects that a long form leaves out because no declaration in it uses them. Most extensions go this way: their
//! members are in the base, and no attribute has their type. An unused enumeration goes only if it is empty, or is
//! an extension.

use rustc_hash::{FxHashMap, FxHashSet};

use super::resolved::ResolvedPieces;
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, Identity, Model, Target};

pub struct TypeUsers {
    /// The types that are left out unless something uses them.
    optional: FxHashSet<Identity>,
    /// For each of those that is used, the first declaration that uses it.
    first_users: FxHashMap<Identity, DeclId>,
}

impl TypeUsers {
    pub fn new(schema: &EffectiveSchema, resolved: &ResolvedPieces) -> TypeUsers {
        let model = schema.model;

        let mut optional = FxHashSet::default();
        let mut printed = Vec::new();
        for decl in schema.declarations() {
            if is_optional(schema, decl) {
                optional.insert(model.identity(decl));
            } else {
                printed.push(decl);
            }
        }

        // A select that is printed uses its members in turn.
        let mut first_users = FxHashMap::default();
        let mut done = 0;
        while let Some(&user) = printed.get(done) {
            done += 1;
            for used in used_by(schema, resolved, user) {
                let identity = model.identity(used);
                if optional.contains(&identity) && !first_users.contains_key(&identity) {
                    first_users.insert(identity, user);
                    printed.push(used);
                }
            }
        }
        TypeUsers { optional, first_users }
    }

    pub fn is_unused(&self, model: &Model, decl: DeclId) -> bool {
        let identity = model.identity(decl);
        self.optional.contains(&identity) && !self.first_users.contains_key(&identity)
    }

    /// Returns the declaration for whose sake a select is printed.
    pub fn first_user(&self, model: &Model, ty: DeclId) -> Option<DeclId> {
        self.first_users.get(&model.identity(ty)).copied()
    }
}

fn is_optional(schema: &EffectiveSchema, decl: DeclId) -> bool {
    schema.model.decl(decl).select().is_some() || schema.model.base(decl).is_some() || schema.is_empty(decl)
}

/// Returns the declarations that the printed text of `user` names.
fn used_by(schema: &EffectiveSchema, resolved: &ResolvedPieces, user: DeclId) -> Vec<DeclId> {
    let model = schema.model;
    let decl = model.decl(user);
    let resolved = resolved.of(model, user);
    let own_list = decl.select().and_then(|list| Some(list.items.first()?.span.to(list.items.last()?.span)));

    let mut used = Vec::new();
    for reference in resolved.references(decl.span) {
        let Target::Decl(named) = reference.target else { continue };
        if reference.declares || own_list.is_some_and(|list| list.overlaps(reference.span)) {
            continue;
        }
        // No value is of an empty type, so a test for it fails whether or not the type is there.
        if resolved.is_in_string(reference.span) && schema.is_empty(named) {
            continue;
        }
        used.extend(schema.edition_of(named));
    }

    // An extension is printed as another name for its base, without a list.
    if model.base(user).is_none() {
        used.extend(schema.members(user));
    }
    used
}
