//! SUPERTYPE OF, ONEOF and TOTAL_OVER against the real subtypes (9.2.5, 9.7).

use std::collections::BTreeSet;
use std::ops::Range;

use super::report_repeated_names;
use crate::check::{Code, Context};
use crate::model::{DeclId, Exclusion, Model, SchemaId, Target};
use crate::syntax::ast::{DeclKind, Name};

pub fn check(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    match &model.decl(id).kind {
        DeclKind::Entity(entity) => {
            for &name in &entity.subtypes {
                check_is_subtype(cx, id, id, name);
            }
            report_repeated_names(cx, id, &entity.supertypes, Code::DuplicateName);
            check_repeated_operands(cx, id, &entity.subtypes, &entity.groupings.one_ofs);
            check_can_have_instances(cx, id);
        }
        DeclKind::SubtypeConstraint(constraint) => {
            let Some(supertype) = entity_named(model, id, constraint.entity) else { return };
            for &name in constraint.total_over.iter().chain(&constraint.subtypes) {
                check_is_subtype(cx, id, supertype, name);
            }
            report_repeated_names(cx, id, &constraint.total_over, Code::RepeatedMember);
            check_repeated_operands(cx, id, &constraint.subtypes, &constraint.groupings.one_ofs);
            check_imported_can_have_instances(cx, id, &constraint.subtypes);
        }
        _ => {}
    }
}

fn entity_named(model: &Model, scope: DeclId, name: Name) -> Option<DeclId> {
    model.lookup(scope, name.sym).filter(|&decl| model.is_entity(decl))
}

fn check_is_subtype(cx: &mut Context, scope: DeclId, supertype: DeclId, name: Name) {
    let model = cx.model;
    let Some(entity) = entity_named(model, scope, name) else { return };
    let is_subtype = entity != supertype && model.is_a(entity, supertype);
    if is_subtype || model.has_incomplete_ancestry(entity) {
        return;
    }

    let message = format!(
        "`{}` is no subtype of `{}`; its SUBTYPE OF does not lead there",
        cx.text(name.span),
        model.decl_name(supertype)
    );
    cx.report(Code::NotASubtype, name.span, message).see(Target::Decl(entity), "declared here");
}

/// Reports an entity that stands alone as an operand twice in one ONEOF. Each operand is a range of `names`.
fn check_repeated_operands(cx: &mut Context, id: DeclId, names: &[Name], one_ofs: &[Vec<Range<usize>>]) {
    for operands in one_ofs {
        let single: Vec<Name> =
            operands.iter().filter(|it| it.len() == 1).map(|it| names[it.start]).collect();
        report_repeated_names(cx, id, &single, Code::RepeatedMember);
    }
}

/// Reports an entity whose supertypes, or those that an AND demands with it, are operands of one ONEOF.
fn check_can_have_instances(cx: &mut Context, entity: DeclId) {
    let model = cx.model;
    let has_several_supertypes = model.supertypes(entity).nth(1).is_some();
    if !has_several_supertypes && !model.supertypes(entity).any(|it| is_constrained_by_and(cx, it)) {
        return;
    }
    if let Some(exclusion) = own_exclusion(model, cx.schema, entity) {
        report_no_instance(cx, model.decl(entity).name, entity, exclusion);
    }
}

/// Whether the entity's SUPERTYPE OF, or a subtype constraint on it, has an AND.
fn is_constrained_by_and(cx: &Context, entity: DeclId) -> bool {
    has_and(cx.model, entity) || cx.model.constraints_on(cx.schema, entity).any(|it| has_and(cx.model, it))
}

fn has_and(model: &Model, decl: DeclId) -> bool {
    model.decl(decl).supertype_expression().is_some_and(|(_, groupings)| !groupings.ands.is_empty())
}

/// Returns the ONEOF that leaves an entity without instances, unless one of its supertypes has none either.
fn own_exclusion(model: &Model, schema: SchemaId, entity: DeclId) -> Option<Exclusion> {
    let exclusion = model.exclusion(schema, &[entity])?;
    if model.supertypes(entity).any(|it| model.exclusion(schema, &[it]).is_some()) {
        return None;
    }
    Some(exclusion)
}

/// Reports a constraint that leaves an imported entity without instances. That entity's schema cannot know of it.
fn check_imported_can_have_instances(cx: &mut Context, constraint: DeclId, names: &[Name]) {
    let model = cx.model;
    let mut imported: Vec<DeclId> =
        names.iter().filter_map(|&it| entity_named(model, constraint, it)).collect();
    imported.retain(|&it| model.home(it) != cx.schema);
    if imported.len() < 2 {
        return;
    }

    // Apart from the named entities, only one with several supertypes can be in two operands.
    let mut candidates: BTreeSet<DeclId> = imported.iter().copied().collect();
    for entity in model.entities_with_several_supertypes(cx.schema) {
        if imported.iter().any(|&it| model.is_a(entity, it)) {
            candidates.insert(entity);
        }
    }

    for entity in candidates {
        // A schema that sees the constraint has the finding at its own entity.
        let home = model.home(entity);
        if model.reaches(home, constraint) {
            continue;
        }
        if let Some(exclusion) = own_exclusion(model, cx.schema, entity)
            && exclusion.owner == constraint
            && model.exclusion(home, &[entity]).is_none()
        {
            report_no_instance(cx, model.decl(constraint).name, entity, exclusion);
        }
    }
}

fn report_no_instance(cx: &mut Context, place: Name, entity: DeclId, exclusion: Exclusion) {
    let model = cx.model;
    let name = model.decl_name(entity);
    let [a, b] = exclusion.entities.map(|it| model.decl_name(it));
    let inherits_both = exclusion.entities.iter().all(|&it| model.is_a(entity, it));
    let verb = if inherits_both { "is" } else { "must by an AND be" };
    let message =
        format!("`{name}` can have no instance: it {verb} both `{a}` and `{b}`, which a ONEOF keeps apart");

    let is_declared_here = model.piece_of(entity) == cx.id;
    let finding = cx.report(Code::ExcludedByOneOf, place.span, message);
    if is_declared_here {
        finding.see(Target::Decl(exclusion.owner), "has the ONEOF");
    } else {
        finding.see(Target::Decl(entity), "declared here");
    }
}
