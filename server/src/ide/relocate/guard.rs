//! What a move must leave as it is: the data that each importer allows, and the direction of all imports.

use std::collections::BTreeSet;

use rayon::prelude::*;

use crate::check::Analysis;
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, Model, SchemaId};
use crate::publish::compatibility;
use crate::workspace::{FileId, Origin};

/// A move that has been tried. Schemas have the same ids in both analyses.
pub struct Move<'a> {
    pub before: &'a Analysis,
    pub after: &'a Analysis,
    /// The declaration, as it was before.
    pub decl: DeclId,
    pub target: SchemaId,
    pub changed_files: &'a [FileId],
}

impl Move<'_> {
    /// Returns the reason for a refusal, if there is one.
    pub fn check(&self) -> Result<(), String> {
        self.check_cycles()?;
        self.check_importers()?;
        self.check_other_schemas()
    }

    fn check_cycles(&self) -> Result<(), String> {
        let old = &self.before.model;
        let new = &self.after.model;

        for importer in self.changed_files.iter().flat_map(|&file| new.schemas_in(file)) {
            for imported in new.schema(importer).imports().filter_map(|import| new.import(import).target) {
                let was_cycle =
                    old.closure_contains(importer, imported) && old.closure_contains(imported, importer);
                if !was_cycle && new.closure_contains(imported, importer) {
                    return Err(format!(
                        "`{}` and `{}` would then import each other. Move what it needs first",
                        new.schema_name(importer),
                        new.schema_name(imported)
                    ));
                }
            }
        }
        Ok(())
    }

    /// A schema that has the declaration by an import must keep its effective schema.
    fn check_importers(&self) -> Result<(), String> {
        let model = &self.before.model;
        let source = model.home(self.decl);

        let mut importers: Vec<SchemaId> =
            model.schemas().filter(|&it| it != source && it != self.target).collect();
        importers.retain(|&schema| {
            let file = model.schema(schema).file;
            model.snapshot[file].origin != Origin::Bundled
                && !model.snapshot.is_generated(file)
                && model.closure_contains(schema, source)
        });

        match importers.par_iter().find_map_first(|&importer| self.difference_in(importer)) {
            Some(reason) => Err(reason),
            None => Ok(()),
        }
    }

    fn difference_in(&self, importer: SchemaId) -> Option<String> {
        let old = EffectiveSchema::new(&self.before.model, importer);
        let old_contents = contents(&old);
        let new_contents = contents(&EffectiveSchema::new(&self.after.model, importer));
        let name = self.before.model.schema_name(importer);

        if let Some(lost) = old_contents.difference(&new_contents).next() {
            return Some(format!("`{name}` would then lose {lost}"));
        }

        // A schema that lacked the declaration may gain it, together with the rest of the target.
        let gained = new_contents.difference(&old_contents).next().filter(|_| old.has(self.decl))?;
        Some(format!("`{name}` would then gain {gained}"))
    }

    /// No other schema may forbid data that it allowed, as it would by gaining a rule.
    fn check_other_schemas(&self) -> Result<(), String> {
        let model = &self.before.model;
        let moved_between = [Some(model.home(self.decl)), Some(self.target)];

        for (ids, reason) in compatibility::losses_of_roots(self.before, self.after) {
            if let Some(schema) = ids.old.filter(|_| !moved_between.contains(&ids.old)) {
                return Err(format!("in `{}`, {reason}", model.schema_name(schema)));
            }
        }
        Ok(())
    }
}

/// Returns a phrase for each thing in an effective schema that decides what data it allows.
fn contents(schema: &EffectiveSchema) -> BTreeSet<String> {
    let model = schema.model;

    let mut phrases = BTreeSet::new();
    for decl in schema.declarations() {
        phrases.insert(phrase(model, decl));
        if model.is_entity(decl) {
            phrases.extend(
                schema.subtype_constraints(decl).into_iter().map(|constraint| phrase(model, constraint)),
            );
            if schema.may_stand_alone(decl) {
                phrases.insert(format!("the USE of `{}`", model.decl_name(decl)));
            }
        }
    }
    phrases
}

fn phrase(model: &Model, decl: DeclId) -> String {
    format!("the {} `{}`", model.decl(decl).noun(), model.decl_name(decl))
}
