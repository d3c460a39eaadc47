//! The schemas and declarations that fit each kind of place, each with a base score.

use super::site::Site;
use crate::model::{DeclId, Level, Model, SchemaId, Target, Wanted};
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, ExprKind, InterfaceKind};

/// A name that may be offered.
pub struct Candidate {
    pub name: String,
    pub target: Target,
    /// A higher score comes earlier in the list.
    pub score: f32,
    pub needs_import: bool,
}

// These are the base scores. The ranking adds up to about a hundred.
pub const VERY_LIKELY: f32 = 300.0;
pub const LIKELY: f32 = 150.0;
pub const PLAUSIBLE: f32 = 40.0;
pub const UNLIKELY: f32 = -150.0;

/// Returns `score` if the condition holds, and otherwise zero.
pub fn score_if(condition: bool, score: f32) -> f32 {
    if condition { score } else { 0.0 }
}

impl Candidate {
    pub fn new(model: &Model, target: Target, score: f32) -> Candidate {
        Candidate { name: model.name_of(target).to_owned(), target, score, needs_import: false }
    }

    /// Makes a candidate under the name by which it is visible, which AS may have changed.
    fn visible_as(model: &Model, name: Sym, decl: DeclId, score: f32) -> Candidate {
        let name = model.spelling(name, decl).to_owned();
        Candidate { name, target: Target::Decl(decl), score, needs_import: false }
    }
}

/// Returns the schemas that this schema could import.
pub fn schemas(site: &Site) -> Vec<Candidate> {
    let model = site.model;

    let mut found = Vec::new();
    for schema in model.schemas() {
        if schema == site.schema || !site.matches(model.schema_name(schema)) {
            continue;
        }
        let found_by_name = model.schema(schema).name.and_then(|name| model.find_schema(site.file, name));
        if found_by_name == Some(schema) && model.may_advise_import(site.schema, schema) {
            found.push(Candidate::new(model, Target::Schema(schema), 0.0));
        }
    }
    found
}

/// Returns the items that the import at the cursor could list.
pub fn import_items(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let Some(import) = site.piece.and_then(|piece| model.import_of(piece)) else { return Vec::new() };
    let import = model.import(import);
    let Some(imported) = import.target else { return Vec::new() };
    let used_names = model.names_used(imported);

    let mut found = Vec::new();
    for (name, decl) in model.all_visible(imported) {
        let is_importable = model.decl(decl).is_named_type()
            || (import.kind == InterfaceKind::Reference && model.can_be_imported(decl));
        if !is_importable || !site.matches(name.as_str()) {
            continue;
        }
        if model.home(decl) == imported {
            found.push(Candidate::visible_as(model, name, decl, LIKELY));
        } else if used_names.contains(&name) {
            found.push(Candidate::visible_as(model, name, decl, 0.0));
        }
    }
    found
}

/// Returns the declarations in scope, and then those that an import would bring.
pub fn declarations(site: &Site, wanted: Wanted) -> Vec<Candidate> {
    let model = site.model;
    let nested = site.context.into_iter().flat_map(|context| model.nested_around(context));
    let nested = nested.map(|decl| (model.decl(decl).name.sym, decl));

    let mut found = Vec::new();
    for (name, decl) in nested.chain(model.visible_starting(site.schema, site.typed)) {
        if site.matches(name.as_str()) && wanted.fits(model, decl) {
            let score = score_if(model.parent(decl).is_some(), LIKELY);
            found.push(Candidate::visible_as(model, name, decl, score));
        }
    }

    // VS Code does not ask again after an empty list, even if the list is marked as incomplete.
    let would_be_empty = found.is_empty() && !site.typed.is_empty();
    if site.typed.len() >= 2 || would_be_empty || site.prefix.token_back(0) == "BASED_ON" {
        add_importable(&mut found, site, wanted);
    }
    found
}

fn add_importable(found: &mut Vec<Candidate>, site: &Site, wanted: Wanted) {
    let model = site.model;
    let wants_arm = imports_from_arms(model, site.schema);

    for schema in model.schemas() {
        let may_import = schema != site.schema
            && is_arm(model, schema) == wants_arm
            && !model.is_replaced(schema)
            && model.may_advise_import(site.schema, schema);
        if !may_import {
            continue;
        }

        for (&name, &decl) in model.own(schema) {
            if site.matches(name.as_str())
                && wanted.fits(model, decl)
                && model.visible(site.schema, name).is_none()
            {
                let score = UNLIKELY + score_if(model.reaches(site.schema, decl), PLAUSIBLE);
                found.push(Candidate {
                    needs_import: true,
                    ..Candidate::new(model, Target::Decl(decl), score)
                });
            }
        }
    }
}

pub fn is_arm(model: &Model, schema: SchemaId) -> bool {
    model.level(schema) == Some(Level::Arm)
}

/// Returns whether a schema is an ARM, or belongs to no module and already imports an ARM.
fn imports_from_arms(model: &Model, schema: SchemaId) -> bool {
    if let Some(level) = model.level(schema) {
        return level == Level::Arm;
    }
    model.schema(schema).imports().filter_map(|it| model.import(it).target).any(|it| is_arm(model, it))
}

/// Adds a bonus to the score of each declaration. Those for which `bonus` returns `None` are left out.
pub fn with_bonus(mut candidates: Vec<Candidate>, bonus: impl Fn(DeclId) -> Option<f32>) -> Vec<Candidate> {
    candidates.retain_mut(|candidate| {
        let Target::Decl(decl) = candidate.target else { return false };
        let Some(bonus) = bonus(decl) else { return false };
        candidate.score += bonus;
        true
    });
    candidates
}

/// Returns the entities for SUBTYPE OF. Those whose SUPERTYPE OF names this entity come first.
pub fn supertypes(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let Some(entity) = site.context else { return Vec::new() };
    let name = model.decl(entity).name.sym;
    let missing = missing_supertypes(site, entity);

    with_bonus(declarations(site, Wanted::Entity), |decl| {
        if decl == entity {
            return None;
        }
        let names_entity = lists_subtype(model, decl, name)
            || model.constraints_on(site.schema, decl).any(|it| lists_subtype(model, it, name));
        let brings_missing =
            model.reaches(site.schema, decl) && missing.iter().any(|&it| model.is_a(decl, it));
        Some(score_if(names_entity, VERY_LIKELY) + score_if(brings_missing, PLAUSIBLE))
    })
}

/// Returns the entities that an entity names after `SELF\`, but is not yet a subtype of.
fn missing_supertypes(site: &Site, entity: DeclId) -> Vec<DeclId> {
    let model = site.model;
    let piece = model.piece(model.piece_of(entity));

    let mut names: Vec<_> =
        model.decl(entity).attributes().iter().filter_map(|it| it.redeclares?.entity).collect();
    for expr in piece.exprs.iter() {
        if let ExprKind::Group(base, name) = expr.kind
            && matches!(piece[base].kind, ExprKind::SelfValue)
        {
            names.push(name);
        }
    }

    let named = names.into_iter().filter_map(|name| model.reachable(site.schema, name.sym));
    named.filter(|&it| !model.is_a(entity, it)).collect()
}

fn lists_subtype(model: &Model, decl: DeclId, subtype: Sym) -> bool {
    match &model.decl(decl).kind {
        DeclKind::Entity(entity) => entity.subtypes.iter().any(|name| name.sym == subtype),
        DeclKind::SubtypeConstraint(constraint) => constraint.subtypes.iter().any(|name| name.sym == subtype),
        _ => false,
    }
}

/// Returns the entities for a supertype expression. The direct subtypes come first.
pub fn subtypes(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let supertype = site.context.and_then(|context| match &model.decl(context).kind {
        DeclKind::SubtypeConstraint(constraint) => model.lookup(context, constraint.entity.sym),
        _ => Some(context),
    });

    with_bonus(declarations(site, Wanted::Entity), |decl| {
        if Some(decl) == supertype {
            return None;
        }
        let is_direct =
            model.reaches(site.schema, decl) && model.supertypes(decl).any(|it| Some(it) == supertype);
        Some(score_if(is_direct, VERY_LIKELY))
    })
}

/// Returns the types that may follow BASED_ON.
pub fn extensible_types(site: &Site) -> Vec<Candidate> {
    let model = site.model;
    let is_select = site.prefix.token_back(1) == "SELECT";

    let mut found = declarations(site, Wanted::Type);
    found.retain(|candidate| {
        let Target::Decl(decl) = candidate.target else { return false };
        let list = if is_select { model.decl(decl).select() } else { model.decl(decl).enumeration() };
        list.is_some_and(|list| list.extensible) && Some(decl) != site.context
    });
    found
}
