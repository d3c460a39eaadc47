//! SUPERTYPE OF, ONEOF and TOTAL_OVER against the real subtypes (9.2.5, 9.7).

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::check::{Code, Context};
use crate::model::{DeclId, Exclusion, Model, SchemaId, Target};
use crate::syntax::ast::{DeclKind, Name};

pub fn check(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    match &model.decl(id).kind {
        DeclKind::Entity(entity) => {
            entity.subtypes.iter().for_each(|&name| subtype(cx, id, id, name));
            cx.repeated(id, &entity.supertypes, Code::DuplicateName);
            repeated_operands(cx, id, &entity.subtypes, &entity.groupings.one_ofs);
            excluded(cx, id);
        }
        DeclKind::SubtypeConstraint(constraint) => {
            let Some(supertype) = entity_named(model, id, constraint.entity) else { return };
            constraint
                .total_over
                .iter()
                .chain(&constraint.subtypes)
                .for_each(|&name| subtype(cx, id, supertype, name));
            cx.repeated(id, &constraint.total_over, Code::RepeatedMember);
            repeated_operands(cx, id, &constraint.subtypes, &constraint.groupings.one_ofs);
            excludes_imported(cx, id, &constraint.subtypes);
        }
        _ => {}
    }
}

fn entity_named(model: &Model, context: DeclId, name: Name) -> Option<DeclId> {
    model.lookup(context, name.sym).filter(|&decl| model.is_entity(decl))
}

fn subtype(cx: &mut Context, context: DeclId, supertype: DeclId, name: Name) {
    let model = cx.model;
    let Some(entity) = entity_named(model, context, name) else { return };
    if (entity == supertype || !model.is_a(entity, supertype)) && !model.is_open(entity) {
        let (name_text, supertype) = (cx.text(name.span), model.decl_name(supertype));
        let message =
            format!("`{name_text}` is no subtype of `{supertype}`; its SUBTYPE OF does not lead there");
        cx.report(Code::NotASubtype, name.span, message).see(Target::Decl(entity), "declared here");
    }
}

/// The operands of a ONEOF that are a single entity.
fn single_operands<'a>(names: &'a [Name], operands: &'a [Range<usize>]) -> impl Iterator<Item = Name> + 'a {
    operands.iter().filter(|operand| operand.len() == 1).map(|operand| names[operand.start])
}

fn repeated_operands(cx: &mut Context, id: DeclId, names: &[Name], one_ofs: &[Vec<Range<usize>>]) {
    for operands in one_ofs {
        cx.repeated(id, &single_operands(names, operands).collect::<Vec<_>>(), Code::RepeatedMember);
    }
}

/// Its supertypes, or those that an AND demands with it, may be operands of one ONEOF.
fn excluded(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    let has_and = |it: DeclId| model.decl(it).supertype_expression().is_some_and(|it| !it.1.ands.is_empty());
    let is_bound = |it: DeclId| has_and(it) || model.constraints_on(cx.schema, it).any(has_and);
    if model.supertypes(id).nth(1).is_some() || model.supertypes(id).any(is_bound) {
        first_excluded(model, cx.schema, id)
            .into_iter()
            .for_each(|it| no_instance(cx, model.decl(id).name, id, it));
    }
}

/// Unless a supertype has the same fault.
fn first_excluded(model: &Model, schema: SchemaId, entity: DeclId) -> Option<Exclusion> {
    let exclusion = |it: DeclId| model.exclusion(schema, &[it]);
    exclusion(entity).filter(|_| model.supertypes(entity).all(|it| exclusion(it).is_none()))
}

/// A constraint may also leave an entity of an earlier schema without instances, which that one cannot know.
fn excludes_imported(cx: &mut Context, id: DeclId, names: &[Name]) {
    let model = cx.model;
    let imported =
        names.iter().filter_map(|&it| entity_named(model, id, it)).filter(|&it| model.home(it) != cx.schema);
    let imported: Vec<DeclId> = imported.collect();
    if imported.len() < 2 {
        return;
    }
    let below = model
        .mixtures_in_closure(cx.schema)
        .filter(|&it| imported.iter().any(|&upper| model.is_a(it, upper)));
    for entity in below
        .chain(imported.iter().copied())
        .filter(|&it| !model.reaches(model.home(it), id))
        .collect::<BTreeSet<_>>()
    {
        let is_here =
            |it: &Exclusion| it.owner == id && model.exclusion(model.home(entity), &[entity]).is_none();
        if let Some(exclusion) = first_excluded(model, cx.schema, entity).filter(is_here) {
            no_instance(cx, model.decl(id).name, entity, exclusion);
        }
    }
}

fn no_instance(cx: &mut Context, place: Name, entity: DeclId, exclusion: Exclusion) {
    let model = cx.model;
    let [own, a, b] = [entity, exclusion.entities[0], exclusion.entities[1]].map(|it| model.decl_name(it));
    let verb =
        if exclusion.entities.iter().all(|&it| model.is_a(entity, it)) { "is" } else { "must by an AND be" };
    let message =
        format!("`{own}` can have no instance: it {verb} both `{a}` and `{b}`, which a ONEOF keeps apart");
    let other = if model.piece_of(entity) == cx.id {
        (exclusion.owner, "has the ONEOF")
    } else {
        (entity, "declared here")
    };
    cx.report(Code::ExcludedByOneOf, place.span, message).see(Target::Decl(other.0), other.1);
}

impl Context<'_> {
    /// Reports each name that means what an earlier one in the same list does.
    pub(super) fn repeated(&mut self, context: DeclId, names: &[Name], code: Code) {
        let mut seen = FxHashMap::default();
        for (name, decl) in
            names.iter().filter_map(|name| Some((name, self.model.lookup(context, name.sym)?)))
        {
            if let Some(first) = seen.insert(decl, name.span) {
                let piece = self.id;
                self.report(code, name.span, format!("`{}` is in this list already", self.text(name.span)))
                    .see_span(piece, first, "listed here");
            }
        }
    }
}
