//! The schemas, entities and attributes that a command line names.

use super::Failure;
use crate::check::Analysis;
use crate::model::{AttrId, DeclId, Model, SchemaId, Target};
use crate::syntax::{Sym, spelling};
use crate::workspace::Origin;

/// `[SCHEMA.]ENTITY[.ATTRIBUTE]`.
#[derive(Clone, Copy)]
pub struct Dotted<'a> {
    pub schema: Option<&'a str>,
    pub entity: &'a str,
    pub attribute: Option<&'a str>,
}

impl<'a> Dotted<'a> {
    pub fn new(model: &Model, name: &'a str) -> Result<Dotted<'a>, Failure> {
        let (schema, entity, attribute) = match name.split('.').collect::<Vec<_>>()[..] {
            [entity] => (None, entity, None),
            [schema, entity] if !entities(model, Some(schema), entity).is_empty() => {
                (Some(schema), entity, None)
            }
            [entity, attribute] => (None, entity, Some(attribute)),
            [schema, entity, attribute] => (Some(schema), entity, Some(attribute)),
            _ => return Err(Failure(format!("`{name}` is not of the form ENTITY or ENTITY.ATTRIBUTE"))),
        };
        Ok(Dotted { schema, entity, attribute })
    }

    /// Each entity that it may mean, with its attribute; at least one.
    pub fn meanings(self, model: &Model) -> Result<Vec<(DeclId, Option<AttrId>)>, Failure> {
        let entities = entities(model, self.schema, self.entity);
        let Some(&first) = entities.first() else {
            let known = model
                .schemas()
                .flat_map(|schema| model.schema(schema).decls())
                .filter(|&it| model.is_entity(it));
            return Err(unknown(
                format!("unknown entity `{}`", self.entity),
                self.entity,
                known.map(|it| model.decl_name(it)),
            ));
        };
        let Some(name) = self.attribute else {
            return Ok(entities.into_iter().map(|it| (it, None)).collect());
        };
        let attribute =
            |entity: DeclId| Some((entity, Some(*model.find_attribute(entity, Sym::new(name)).first()?)));
        Some(entities.into_iter().filter_map(attribute).collect::<Vec<_>>())
            .filter(|it| !it.is_empty())
            .ok_or_else(|| {
                let known =
                    model.attributes(first).into_iter().map(|it| model.name_of(Target::Attribute(it)));
                unknown(format!("`{}` has no attribute `{name}`", model.decl_name(first)), name, known)
            })
    }
}

/// The user's own come first, and an ARM's before a MIM's.
fn entities(model: &Model, schema: Option<&str>, name: &str) -> Vec<DeclId> {
    let mut found = model.declared_anywhere(Sym::new(name)).to_vec();
    let home = |decl: DeclId| model.schema_name(model.home(decl)).to_ascii_lowercase();
    found.retain(|&decl| {
        model.is_entity(decl) && schema.is_none_or(|schema| schema.eq_ignore_ascii_case(&home(decl)))
    });
    found.sort_by_key(|&decl| {
        let schema = model.schema(model.home(decl));
        let origin = model.snapshot[schema.file].origin;
        (!home(decl).ends_with("_arm"), schema.outline, !origin.is_own(), origin == Origin::Bundled)
    });
    found
}

/// As an import in the user's files would find it, or else in a bundled one.
pub fn schema(analysis: &Analysis, name: &str) -> Result<SchemaId, Failure> {
    let model = &analysis.model;
    let mut files = analysis.own_files().take(1).chain(model.snapshot.iter().map(|(file, _)| file));
    let known = model.schemas().map(|it| model.schema_name(it));
    files
        .find_map(|file| model.find_schema(file, Sym::new(name)))
        .ok_or_else(|| unknown(format!("unknown schema `{name}`"), name, known))
}

pub fn unknown<'a>(message: String, name: &str, known: impl Iterator<Item = &'a str>) -> Failure {
    Failure(
        spelling::nearest(name, known)
            .map_or(message.clone(), |near| format!("{message}; did you mean `{near}`?")),
    )
}
