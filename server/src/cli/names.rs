//! The schemas, entities and attributes that a command line names.

use super::Failure;
use crate::check::Analysis;
use crate::model::{AttrId, DeclId, Model, SchemaId, Target};
use crate::syntax::{Sym, spelling};
use crate::workspace::Origin;

/// A name of the form `[SCHEMA.]ENTITY[.ATTRIBUTE]`.
#[derive(Clone, Copy)]
pub struct DottedName<'a> {
    pub schema: Option<&'a str>,
    pub entity: &'a str,
    pub attribute: Option<&'a str>,
}

/// An entity that a name may mean, with its attribute if the name has one.
#[derive(Clone, Copy)]
pub struct Meaning {
    pub entity: DeclId,
    pub attribute: Option<AttrId>,
}

impl Meaning {
    pub fn target(self) -> Target {
        self.attribute.map_or(Target::Decl(self.entity), Target::Attribute)
    }
}

impl<'a> DottedName<'a> {
    /// Splits a name at its dots. `a.b` is a schema and an entity if there is such an entity, and else an
    /// entity and an attribute.
    pub fn parse(model: &Model, name: &'a str) -> Result<DottedName<'a>, Failure> {
        let parts: Vec<&str> = name.split('.').collect();
        match parts[..] {
            [entity] => Ok(DottedName { schema: None, entity, attribute: None }),
            [schema, entity] if !find_entities(model, Some(schema), entity).is_empty() => {
                Ok(DottedName { schema: Some(schema), entity, attribute: None })
            }
            [entity, attribute] => Ok(DottedName { schema: None, entity, attribute: Some(attribute) }),
            [schema, entity, attribute] => {
                Ok(DottedName { schema: Some(schema), entity, attribute: Some(attribute) })
            }
            _ => Err(Failure(format!("`{name}` is not of the form ENTITY or ENTITY.ATTRIBUTE"))),
        }
    }

    /// Returns all that the name may mean, the likeliest first. It fails rather than return nothing.
    pub fn meanings(self, model: &Model) -> Result<Vec<Meaning>, Failure> {
        let entities = find_entities(model, self.schema, self.entity);
        if entities.is_empty() {
            return Err(unknown_entity(model, self.entity));
        }
        let Some(attribute_name) = self.attribute else {
            return Ok(entities.into_iter().map(|entity| Meaning { entity, attribute: None }).collect());
        };

        let mut meanings = Vec::new();
        for &entity in &entities {
            if let Some(&attribute) = model.find_attribute(entity, Sym::new(attribute_name)).first() {
                meanings.push(Meaning { entity, attribute: Some(attribute) });
            }
        }
        if meanings.is_empty() {
            return Err(unknown_attribute(model, entities[0], attribute_name));
        }
        Ok(meanings)
    }
}

/// Returns the entities of a name. Those of an ARM come first, and then the user's own before others.
fn find_entities(model: &Model, schema: Option<&str>, name: &str) -> Vec<DeclId> {
    let schema_name_of = |decl: DeclId| model.schema_name(model.home(decl)).to_ascii_lowercase();

    let mut found = model.declared_anywhere(Sym::new(name)).to_vec();
    found.retain(|&decl| model.is_entity(decl));
    if let Some(schema) = schema {
        found.retain(|&decl| schema.eq_ignore_ascii_case(&schema_name_of(decl)));
    }

    found.sort_by_key(|&decl| {
        let home = model.schema(model.home(decl));
        let origin = model.snapshot[home.file].origin;
        let is_in_arm = schema_name_of(decl).ends_with("_arm");
        // `false` sorts first.
        (!is_in_arm, home.outline, !origin.is_own(), origin == Origin::Bundled)
    });
    found
}

/// Finds a schema as an import in the user's first file would, or else as one in any other file would.
pub fn find_schema(analysis: &Analysis, name: &str) -> Result<SchemaId, Failure> {
    let model = &analysis.model;
    let all_files = model.snapshot.iter().map(|(file, _)| file);
    for file in analysis.own_files().take(1).chain(all_files) {
        if let Some(schema) = model.find_schema(file, Sym::new(name)) {
            return Ok(schema);
        }
    }

    let known = model.schemas().map(|it| model.schema_name(it));
    Err(unknown_name(format!("unknown schema `{name}`"), name, known))
}

fn unknown_entity(model: &Model, name: &str) -> Failure {
    let decls = model.schemas().flat_map(|schema| model.schema(schema).decls());
    let known = decls.filter(|&it| model.is_entity(it)).map(|it| model.decl_name(it));
    unknown_name(format!("unknown entity `{name}`"), name, known)
}

fn unknown_attribute(model: &Model, entity: DeclId, name: &str) -> Failure {
    let known = model.attributes(entity).into_iter().map(|it| model.name_of(Target::Attribute(it)));
    unknown_name(format!("`{}` has no attribute `{name}`", model.decl_name(entity)), name, known)
}

/// Makes a failure of `message`, and adds the known name that is spelt most like `name`, if one is near.
pub fn unknown_name<'a>(message: String, name: &str, known: impl Iterator<Item = &'a str>) -> Failure {
    match spelling::nearest(name, known) {
        Some(near) => Failure(format!("{message}; did you mean `{near}`?")),
        None => Failure(message),
    }
}
