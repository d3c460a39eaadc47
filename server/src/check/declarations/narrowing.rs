//! Whether one type is a specialization of another (9.2.7).

use rustc_hash::FxHashSet;

use crate::model::{DeclId, Extent, Model, SchemaId, Ty};
use crate::syntax::ast::{AggregateKind, Aggregation, DeclKind, SimpleType, TypeId, TypeKind, Underlying};

/// Which extensions of a select count among its members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extensions {
    Imported,
    /// Also those of other schemas, such as one that imports this.
    Known,
    /// Whatever one could add.
    Possible,
}

/// Each type is written in the declaration that it is paired with. True also where that cannot be told.
pub fn narrows(
    model: &Model,
    schema: SchemaId,
    extensions: Extensions,
    [new, old]: [(DeclId, TypeId); 2],
) -> bool {
    Narrowing { model, schema, extensions }.holds(Form::Written(new.0, new.1), Form::Written(old.0, old.1), 0)
}

/// A type with its bounds, which [`Ty`] does not keep.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Written(DeclId, TypeId),
    Declared(DeclId),
}

struct Narrowing<'a> {
    model: &'a Model,
    schema: SchemaId,
    extensions: Extensions,
}

/// Deeper than this, types define each other, which has its own finding.
const MAX_DEPTH: usize = 12;

impl<'a> Narrowing<'a> {
    fn kind(&self, context: DeclId, ty: TypeId) -> &'a TypeKind {
        &self.model.piece(self.model.piece_of(context))[ty].kind
    }

    /// A name as its declaration; `None` if it is unknown.
    fn resolved(&self, form: Form) -> Option<Form> {
        match form {
            Form::Written(context, ty) if matches!(self.kind(context, ty), TypeKind::Named(_)) => {
                if let Ty::Named(decl) = self.model.written_type(context, ty) {
                    Some(Form::Declared(decl))
                } else {
                    None
                }
            }
            other => Some(other),
        }
    }

    fn underlying(&self, form: Form) -> Option<Form> {
        match form {
            Form::Declared(decl) => match self.model.decl(decl).kind {
                DeclKind::Type(Underlying::Concrete(ty)) => Some(Form::Written(decl, ty)),
                _ => None,
            },
            Form::Written(..) => None,
        }
    }

    /// What a select can hold in the end, with the selects in it opened up; `None` if that is not all known.
    fn members(&self, select: DeclId, extensions: Extensions) -> Option<Vec<DeclId>> {
        let model = self.model;
        let (mut selects, mut members, mut done) = (vec![select], Vec::new(), 0);
        let mut seen = FxHashSet::from_iter([select]);
        while let Some(&next) = selects.get(done) {
            let list = model.decl(next).select()?;
            if list.extensible && extensions == Extensions::Possible {
                return None;
            }
            let family = match extensions {
                Extensions::Imported => model.family(self.schema, next),
                _ => model.family_anywhere(next),
            };
            for part in family {
                if model.is_incomplete(part) || model.schema(model.home(part)).outline {
                    return None;
                }
                for member in model.own_members(part) {
                    let list =
                        if model.decl(member?).select().is_some() { &mut selects } else { &mut members };
                    list.extend(member.filter(|member| seen.insert(*member)));
                }
            }
            done += 1;
        }
        Some(members)
    }

    /// Whether every value of `new` is one of `old`, or that cannot be told.
    fn holds(&self, new: Form, old: Form, depth: usize) -> bool {
        let model = self.model;
        let (Some(new), Some(old)) = (self.resolved(new), self.resolved(old)) else { return true };
        let editions =
            matches!((new, old), (Form::Declared(new), Form::Declared(old)) if model.same(new, old));
        if new == old || editions || depth > MAX_DEPTH {
            return true;
        }
        let select = |form: Form| {
            if let Form::Declared(decl) = form { model.decl(decl).select().map(|_| decl) } else { None }
        };
        if let Some(new) = self.underlying(new) {
            return self.holds(new, old, depth + 1);
        }
        if let Some(old) = self.underlying(old) {
            // Strictly, only a type built on `old` narrows it. Published schemas also use one of the same values.
            return self.holds(new, old, depth + 1);
        }
        match (new, old, select(new), select(old)) {
            (_, _, Some(new), Some(old)) if model.is_among(old, &model.bases(new)) => true,
            (_, _, Some(new), _) => self.members(new, Extensions::Imported).is_none_or(|members| {
                members.iter().all(|&it| self.holds(Form::Declared(it), old, depth + 1))
            }),
            (_, _, None, Some(_)) => self.is_member(new, old, depth),
            (Form::Declared(new), Form::Declared(old), ..) if model.is_entity(new) => {
                model.is_a(new, old) || model.is_open(new)
            }
            (Form::Declared(new), Form::Declared(old), ..) => model.same(model.root(new), model.root(old)),
            (_, Form::Written(context, ty), ..) => self.within(new, context, self.kind(context, ty), depth),
            (Form::Written(..), Form::Declared(_), ..) => false,
        }
    }

    fn is_member(&self, new: Form, old: Form, depth: usize) -> bool {
        let Form::Declared(old) = old else { return false };

        // Most redeclarations name a member, which is found without listing all the others.
        if let Form::Declared(entity) = new
            && self.model.is_entity(entity)
            && self.model.has_reading_above(self.schema, &Ty::Named(old), entity)
        {
            return true;
        }

        let open = self.model.decl(old).select().is_some_and(|it| it.extensible)
            && self.model.misses_a_schema(self.schema);
        self.model.decl(old).select().is_some()
            && (open
                || self
                    .members(old, self.extensions)
                    .is_none_or(|all| all.iter().any(|&it| self.holds(new, Form::Declared(it), depth + 1))))
    }

    fn within(&self, new: Form, old_context: DeclId, old: &TypeKind, depth: usize) -> bool {
        let Form::Written(context, ty) = new else {
            let is_entity = matches!(new, Form::Declared(decl) if self.model.is_entity(decl));
            return matches!(old, TypeKind::Generic { entity, .. } if !entity || is_entity);
        };
        match (self.kind(context, ty), old) {
            (_, TypeKind::Generic { entity: false, .. })
            | (TypeKind::Generic { entity: true, .. }, TypeKind::Generic { .. }) => true,
            (TypeKind::Simple(new, new_width), TypeKind::Simple(old, old_width)) => {
                use SimpleType::*;
                let width = |context: DeclId, width: &Option<_>| {
                    width.map_or(Extent::Unbounded, |it| self.model.extent(context, it))
                };
                let fits = *new == Real || at_most(width(context, new_width), width(old_context, old_width));
                (new == old && fits)
                    || matches!((new, old), (Integer | Real, Number) | (Integer, Real) | (Boolean, Logical))
            }
            (TypeKind::Aggregation(new), TypeKind::Aggregation(old)) => {
                self.aggregates_fit((context, new), (old_context, old))
                    && self.holds(
                        Form::Written(context, new.element),
                        Form::Written(old_context, old.element),
                        depth + 1,
                    )
            }
            _ => false,
        }
    }

    fn aggregates_fit(&self, new: (DeclId, &Aggregation), old: (DeclId, &Aggregation)) -> bool {
        let bounds = |(context, it): (DeclId, &Aggregation)| match it.bounds {
            Some(bounds) => bounds.map(|bound| self.model.extent(context, bound)),
            None if it.kind == AggregateKind::Array => [Extent::Computed; 2],
            None => [Extent::Known(0), Extent::Unbounded],
        };
        let ([new_low, new_high], [old_low, old_high], (new, old)) =
            (bounds(new), bounds(old), (new.1, old.1));
        let kinds = new.kind == old.kind || (new.kind, old.kind) == (AggregateKind::Set, AggregateKind::Bag);
        let flags = (new.unique || !old.unique) && (old.optional || !new.optional);
        old.kind == AggregateKind::Any
            || (kinds && flags && at_most(old_low, new_low) && at_most(new_high, old_high))
    }
}

/// False only if `a` is surely greater.
fn at_most(a: Extent, b: Extent) -> bool {
    match (a, b) {
        (Extent::Known(a), Extent::Known(b)) => a <= b,
        (Extent::Unbounded, Extent::Known(_)) => false,
        _ => true,
    }
}
