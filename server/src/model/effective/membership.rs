//! Whether an effective schema has a declaration, with as little work as the answer allows.
//!
//! The checks ask this at every keystroke. Most declarations in question are imported by name, and most others are
//! supertypes or attribute types. Only for the rest is the whole effective schema worked out.

use std::sync::OnceLock;

use super::contents::{Contents, Reason};
use crate::model::dependencies::{Dependency, record_name};
use crate::model::{DeclId, Model, SchemaId};

pub struct Membership {
    root: SchemaId,
    from_signatures: OnceLock<Contents>,
    complete: OnceLock<Contents>,
}

impl Membership {
    pub fn new(root: SchemaId) -> Membership {
        Membership { root, from_signatures: OnceLock::new(), complete: OnceLock::new() }
    }

    /// Gives the same answer as [`super::EffectiveSchema::has`].
    pub fn has(&self, model: &Model, decl: DeclId) -> bool {
        self.has_any(model, &[decl])
    }

    pub fn has_any(&self, model: &Model, decls: &[DeclId]) -> bool {
        let file = model.schema(self.root).file;

        Dependency::Scope(file).record();
        if decls.iter().any(|&decl| self.is_own_or_used(model, decl)) {
            return true;
        }

        let from_signatures =
            self.from_signatures.get_or_init(|| Contents::from_signatures(model, self.root));
        if let Some(&found) = decls.iter().find(|&&decl| from_signatures.has(model, decl)) {
            record_chain(model, from_signatures, found);
            return true;
        }

        Dependency::Closure(file).record();
        let complete = self.complete.get_or_init(|| Contents::complete(model, self.root));
        decls.iter().any(|&decl| complete.has(model, decl))
    }

    /// This looks only under the declaration's own name. One that AS has renamed is found by the next stage.
    fn is_own_or_used(&self, model: &Model, decl: DeclId) -> bool {
        if model.has_reference(self.root) {
            return model.offers(self.root, decl);
        }

        let visible = model.visible(self.root, model.decl(decl).name.sym);
        model.decl(decl).is_named_type() && visible.is_some_and(|it| model.is_same_declaration(it, decl))
    }
}

/// Records that a yes depends on the declarations that bring `decl` in, and on no others.
fn record_chain(model: &Model, contents: &Contents, decl: DeclId) {
    let mut next = contents.get(model, decl);
    while let Some(entry) = next {
        record_name(|| model.decl(entry.decl).name.sym);
        next = match entry.reason {
            Reason::Named { by: cause, .. } | Reason::Extension { base: cause } => contents.get(model, cause),
            _ => None,
        };
    }
}
