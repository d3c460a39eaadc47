//! Which of the root's REFERENCEs change what data it allows, although the root may never write their names.

use rustc_hash::FxHashSet;

use super::contents::Contents;
use super::{EffectiveSchema, Reason};
use crate::model::{DeclId, Identity, ImportId, SchemaId};
use crate::syntax::ast::DeclKind;

impl EffectiveSchema<'_> {
    /// Returns the referenced items without which a select would lose a member, or an entity a subtype.
    pub fn references_that_allow_data(&self) -> FxHashSet<Identity> {
        let Some(interfaced) = &self.contents.interfaced else { return FxHashSet::default() };

        let mut pending = Vec::new();
        for entry in self.contents.entries() {
            if matches!(entry.reason, Reason::ReferencedMember { .. } | Reason::ReferencedSubtype { .. }) {
                pending.push(entry.decl);
            }
        }

        // Such a member or subtype may be interfaced only implicitly, so follow each back to an import.
        let mut seen = FxHashSet::default();
        let mut items = FxHashSet::default();
        while let Some(decl) = pending.pop() {
            let Some(entry) = interfaced.get(self.model, decl) else { continue };
            if !seen.insert(entry.decl) {
                continue;
            }
            if entry.reason == Reason::Referenced {
                items.insert(self.model.identity(entry.decl));
            }
            pending.extend(self.causes(interfaced, entry.decl));
        }
        items
    }

    /// Returns those of the root's `imports` without which it would no longer reach an extension, a global rule or
    /// a subtype constraint that counts. The imports are taken away all at once.
    pub fn imports_that_reach_constraints(&self, imports: &[ImportId]) -> Vec<ImportId> {
        let model = self.model;
        let still_reached = self.reached_without(imports);

        let mut lost: Vec<SchemaId> = Vec::new();
        for &schema in model.closure(self.root) {
            if !still_reached.contains(&schema) && model.schema(schema).decls().any(|it| self.has_effect(it))
            {
                lost.push(schema);
            }
        }

        let reaches_lost =
            |target: SchemaId| lost.iter().any(|&schema| model.closure_contains(target, schema));
        imports
            .iter()
            .copied()
            .filter(|&import| model.import(import).target.is_some_and(reaches_lost))
            .collect()
    }

    fn causes(&self, contents: &Contents, decl: DeclId) -> Vec<DeclId> {
        let Some(entry) = contents.get(self.model, decl) else { return Vec::new() };
        match entry.reason {
            Reason::Own | Reason::Used { .. } | Reason::Referenced => Vec::new(),
            Reason::Named { by: cause, .. }
            | Reason::Extension { base: cause }
            | Reason::NestedSelect { outer: cause }
            | Reason::ReferencedMember { select: cause }
            | Reason::ReferencedSubtype { supertype: cause } => vec![cause],
            Reason::Rule => {
                let names = self.model.decl(decl).algorithm().into_iter().flat_map(|rule| &rule.populations);
                names.filter_map(|name| self.model.lookup(decl, name.sym)).collect()
            }
        }
    }

    fn reached_without(&self, imports: &[ImportId]) -> FxHashSet<SchemaId> {
        let mut reached = FxHashSet::from_iter([self.root]);
        let mut pending = vec![self.root];

        while let Some(schema) = pending.pop() {
            for import in self.model.schema(schema).imports().filter(|it| !imports.contains(it)) {
                if let Some(target) = self.model.import(import).target
                    && reached.insert(target)
                {
                    pending.push(target);
                }
            }
        }
        reached
    }

    /// Returns whether a declaration changes the allowed data merely because the root reaches its schema.
    fn has_effect(&self, id: DeclId) -> bool {
        let decl = self.model.decl(id);
        match &decl.kind {
            DeclKind::Rule(_) => self.has(id),
            DeclKind::SubtypeConstraint(constraint) => {
                let narrows = constraint.is_abstract
                    || !constraint.total_over.is_empty()
                    || !self.among(id, &constraint.subtypes).is_empty();
                narrows && !self.among(id, &[constraint.entity]).is_empty()
            }
            _ if !self.has(id) || self.model.base(id).is_none() => false,
            _ => decl.select().is_none_or(|list| !self.among(id, &list.items).is_empty()),
        }
    }
}
