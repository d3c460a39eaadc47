//! What a type comes to when its defined types and selects are opened up.

use super::Notation;
use crate::model::effective::EffectiveSchema;
use crate::model::{AttrId, DeclId, Extent, MAX_CHAIN, Model, add};
use crate::syntax::ast::{DeclKind, TypeId, TypeKind, Underlying};

/// A type as it is written in a declaration.
#[derive(Clone, Copy)]
pub struct Written {
    pub context: DeclId,
    pub ty: TypeId,
}

impl Written {
    pub fn of(model: &Model, attribute: AttrId) -> Written {
        Written { context: attribute.entity, ty: model.attribute(attribute).ty }
    }

    pub fn kind(self, model: &Model) -> &TypeKind {
        &model.piece(model.piece_of(self.context))[self.ty].kind
    }

    pub fn is_fixed(self, model: &Model) -> bool {
        model.piece(model.piece_of(self.context))[self.ty].is_fixed
    }

    pub fn text(self, model: &Model) -> String {
        model.written_text(self.context, self.ty)
    }
}

/// A type with its defined types opened up.
pub struct Opened {
    /// The named types on the way, the outermost first.
    pub named: Vec<DeclId>,
    pub end: End,
}

#[derive(Clone, Copy)]
pub enum End {
    /// An entity, a select or an enumeration.
    Declaration(DeclId),
    /// A simple type, an aggregate, or something that is not known.
    Written(Written),
}

impl Opened {
    pub fn of_written(model: &Model, written: Written) -> Opened {
        let mut opened = Opened { named: Vec::new(), end: End::Written(written) };
        while let End::Written(written) = opened.end
            && let TypeKind::Named(name) = written.kind(model)
            && let Some(decl) = model.lookup_type(written.context, name.sym)
            && opened.named.len() < MAX_CHAIN
        {
            opened.named.push(decl);
            opened.end = definition(model, decl);
        }
        opened
    }

    /// Opens what a type is defined as, without the type itself.
    pub fn inside(model: &Model, ty: DeclId) -> Opened {
        match definition(model, ty) {
            End::Written(written) => Opened::of_written(model, written),
            end => Opened { named: Vec::new(), end },
        }
    }

    pub fn select(&self, model: &Model) -> Option<DeclId> {
        match self.end {
            End::Declaration(decl) if model.decl(decl).select().is_some() => Some(decl),
            _ => None,
        }
    }

    /// Returns the select or entity that it is, whose values are instances or have the name of their type.
    pub fn choice(&self, model: &Model, notation: Notation) -> Option<DeclId> {
        match self.end {
            End::Declaration(decl) if model.decl(decl).enumeration().is_none() => Some(decl),
            _ if notation == Notation::AlwaysNamed => self.named.first().copied(),
            _ => None,
        }
    }

    pub fn text(&self, model: &Model) -> String {
        match self.end {
            End::Declaration(decl) => model.decl_name(decl).to_owned(),
            End::Written(written) => written.text(model),
        }
    }
}

fn definition(model: &Model, decl: DeclId) -> End {
    match model.decl(decl).kind {
        DeclKind::Type(Underlying::Concrete(ty)) => End::Written(Written { context: decl, ty }),
        _ => End::Declaration(decl),
    }
}

/// Returns the entities and defined types that the values of a named type are of. Unlike
/// [`EffectiveSchema::leaves`], it also opens a select that has another name.
pub fn leaves(schema: &EffectiveSchema, ty: DeclId) -> Vec<DeclId> {
    let mut all = schema.types_within(ty);
    all.retain(|&decl| !schema.model.is_select_or_alias(decl));
    all
}

/// Returns those [`leaves`] of a type that it has without going through one of the `avoided` selects.
pub fn leaves_outside(schema: &EffectiveSchema, ty: DeclId, avoided: &[DeclId]) -> Vec<DeclId> {
    let model = schema.model;
    let mut all = vec![ty];

    let mut done = 0;
    while let Some(&next) = all.get(done) {
        done += 1;
        if !model.is_select_or_alias(next) || model.is_among(next, avoided) {
            continue;
        }
        match model.underlying(next) {
            Some(underlying) => add(&mut all, [underlying]),
            None => add(&mut all, schema.members(next)),
        }
    }

    all.retain(|&decl| !model.is_select_or_alias(decl));
    all
}

/// Returns whether a type, or the type of its elements, has a domain rule, a bound or a width.
pub fn has_constraints(model: &Model, written: Written) -> bool {
    let mut next = Some(written);
    for _ in 0..MAX_CHAIN {
        let Some(written) = next.take() else { return false };
        let opened = Opened::of_written(model, written);
        if opened.named.iter().any(|&ty| !model.is_entity(ty) && !model.decl(ty).rules.is_empty()) {
            return true;
        }

        let End::Written(end) = opened.end else { return false };
        match end.kind(model) {
            TypeKind::Simple(_, width) => return width.is_some(),
            TypeKind::Aggregation(aggregate) => {
                let extents =
                    aggregate.bounds.map(|bounds| bounds.map(|bound| model.extent(end.context, bound)));
                if extents.is_some_and(|it| it != [Extent::Known(0), Extent::Unbounded]) {
                    return true;
                }
                next = Some(Written { context: end.context, ty: aggregate.element });
            }
            _ => return false,
        }
    }
    true
}
