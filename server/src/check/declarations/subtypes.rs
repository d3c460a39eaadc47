//! SUPERTYPE OF, ONEOF and TOTAL_OVER against the real subtypes (9.2.5, 9.7).

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::check::{Code, Context};
use crate::model::{DeclId, Model, Target};
use crate::syntax::ast::{DeclKind, Name};

pub fn check(cx: &mut Context, id: DeclId) {
    let model = cx.model;
    match &model.decl(id).kind {
        DeclKind::Entity(entity) => {
            entity.subtypes.iter().for_each(|&name| subtype(cx, id, id, name));
            cx.repeated(id, &entity.supertypes, Code::DuplicateName);
            repeated_operands(cx, id, &entity.subtypes, &entity.one_ofs);
            excluded(cx, id, &entity.supertypes);
        }
        DeclKind::SubtypeConstraint(constraint) => {
            let Some(supertype) = entity_named(model, id, constraint.entity) else { return };
            constraint
                .total_over
                .iter()
                .chain(&constraint.subtypes)
                .for_each(|&name| subtype(cx, id, supertype, name));
            cx.repeated(id, &constraint.total_over, Code::RepeatedMember);
            repeated_operands(cx, id, &constraint.subtypes, &constraint.one_ofs);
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

/// An entity that inherits from two operands of one ONEOF can have no instance.
fn excluded(cx: &mut Context, id: DeclId, supertypes: &[Name]) {
    let model = cx.model;
    if supertypes.len() < 2 {
        return;
    }
    let ancestors = model.ancestors(id);
    let constraints = ancestors.iter().flat_map(|&it| model.constraints_on(cx.schema, it).chain([it]));
    for owner in constraints.collect::<Vec<DeclId>>() {
        let (names, one_ofs) = match &model.decl(owner).kind {
            DeclKind::Entity(it) => (&it.subtypes, &it.one_ofs),
            DeclKind::SubtypeConstraint(it) => (&it.subtypes, &it.one_ofs),
            _ => continue,
        };
        for operands in one_ofs {
            // An entity that the expression names twice may be allowed by its other mention.
            let once = single_operands(names, operands)
                .filter(|name| names.iter().filter(|it| it.sym == name.sym).count() == 1);
            let inherited: Vec<DeclId> = once
                .filter_map(|it| entity_named(model, owner, it))
                .filter(|&it| model.is_a(id, it))
                .collect();
            let &[a, b, ..] = inherited.as_slice() else { continue };
            if !model.supertypes(id).any(|parent| model.is_a(parent, a) && model.is_a(parent, b)) {
                let [own, a, b] = [id, a, b].map(|decl| model.decl_name(decl));
                let message = format!(
                    "`{own}` can have no instance: it is both `{a}` and `{b}`, which a ONEOF keeps apart"
                );
                cx.report(Code::ExcludedByOneOf, model.decl(id).name.span, message)
                    .see(Target::Decl(owner), "has the ONEOF");
                return;
            }
        }
    }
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
