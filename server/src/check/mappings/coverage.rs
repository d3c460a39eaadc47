//! ARM entities and explicit attributes that their module's table does not map.

use rustc_hash::FxHashSet;

use crate::check::{Analysis, Code, Diagnostic, Fix};
use crate::mapping::{Module, Subject};
use crate::model::{AttrId, DeclId, Level, Model, SchemaId, Target};
use crate::syntax::ast::AttributeKind;

pub fn check(analysis: &Analysis, arm: SchemaId) -> Vec<Diagnostic> {
    let model = &analysis.model;
    if model.level(arm) == Some(Level::Mim) || !model.schema(arm).decls().any(|decl| model.is_entity(decl)) {
        return Vec::new();
    }
    // The last good state of a malformed table serves hovers only: findings do not depend on history.
    let counts = |module: &Module| model.snapshot[module.file].origin.is_own() && !module.is_stale(model);
    let Some(module) = analysis.mappings.module_of(model, arm).filter(counts) else { return Vec::new() };
    let (entities, attributes) = mapped(model, &module);
    // What a schema of another module declares is mapped there, or its table is not at hand.
    let elsewhere = |entity: DeclId| model.home(entity) != arm;
    let mut diagnostics = Vec::new();
    for entity in model
        .schema(arm)
        .decls()
        .filter(|&it| model.is_entity(it) && model.parent(it).is_none() && !model.is_open(it))
    {
        if !model.ancestors(entity).iter().any(|&it| entities.contains(&it) || elsewhere(it)) {
            diagnostics.push(unmapped(model, &module, Subject::Entity(entity)));
            continue;
        }
        let explicit = model
            .own_attributes(entity)
            .filter(|&it| matches!(model.attribute(it).kind, AttributeKind::Explicit));
        let inherits = |id: AttrId| {
            model.redeclared_chain(id).any(|it| attributes.contains(&it) || elsewhere(it.entity))
        };
        diagnostics.extend(
            explicit.filter(|&it| !inherits(it)).map(|it| unmapped(model, &module, Subject::Attribute(it))),
        );
    }
    diagnostics
}

/// An attribute also counts as mapped where a subtype maps it, or a redeclaration of it.
fn mapped(model: &Model, module: &Module) -> (FxHashSet<DeclId>, FxHashSet<AttrId>) {
    let (mut entities, mut attributes) = (FxHashSet::default(), FxHashSet::default());
    for mapping in &module.table.entities {
        let Some(entity) = module.entity(model, mapping) else { continue };
        entities.insert(entity);
        attributes.extend(
            mapping
                .attributes
                .iter()
                .filter_map(|it| it.resolve(model, entity))
                .flat_map(|it| model.redeclared_chain(it)),
        );
    }
    (entities, attributes)
}

fn unmapped(model: &Model, module: &Module, subject: Subject) -> Diagnostic {
    let (target, name) = match subject {
        Subject::Entity(entity) => (Target::Decl(entity), model.decl_name(entity).to_owned()),
        Subject::Attribute(id) => (Target::Attribute(id), model.qualified_name(id)),
    };
    let table = module.source.path.file_name().unwrap_or_default().to_string_lossy();
    let diagnostic = Diagnostic::new(
        Code::MappingMissing,
        model.location(target).span,
        format!("`{name}` has no mapping in `{table}`"),
    );
    Diagnostic { fixes: vec![Fix::Skeleton(module.file, subject)], ..diagnostic }
}
