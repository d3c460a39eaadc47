//! Whether one type is a specialization of another (9.2.7).
//!
//! Take `TYPE item = SELECT (tool, part);` and a subtype `hammer` of `tool`. Then `SET [1:3] OF hammer` narrows
//! `BAG OF item` in three steps: a SET is a BAG, `[1:3]` lies within `[0:?]`, and `hammer` narrows a member of
//! `item`. Where the answer cannot be told, as with an unknown name, it is yes.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use crate::check::written::WrittenType;
use crate::model::{DeclId, Extent, Model, SchemaId, Ty};
use crate::syntax::ast::{AggregateKind, Aggregation, DeclKind, ExprId, SimpleType, TypeKind, Underlying};

/// Deeper than this, types define each other, which has its own finding.
const MAX_DEPTH: usize = 12;

/// Which extensions of a select count among its members.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extensions {
    /// Those that the schema imports.
    Imported,
    /// Also those of other schemas, such as one that imports this.
    Known,
    /// Whatever an extension could add.
    Possible,
}

/// Whether every value of `new` is one of `old`, or that cannot be told.
pub fn narrows(
    model: &Model,
    schema: SchemaId,
    extensions: Extensions,
    new: WrittenType,
    old: WrittenType,
) -> bool {
    Narrowing { model, schema, extensions }.narrows(Form::Written(new), Form::Written(old), 0)
}

/// One side of the comparison.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    Written(WrittenType),
    /// An entity or a defined type.
    Declared(DeclId),
}

struct Narrowing<'a> {
    model: &'a Model,
    schema: SchemaId,
    extensions: Extensions,
}

impl Narrowing<'_> {
    fn narrows(&self, new: Form, old: Form, depth: usize) -> bool {
        let model = self.model;
        let (Some(new), Some(old)) = (self.resolve(new), self.resolve(old)) else { return true };
        if self.are_same(new, old) || depth > MAX_DEPTH {
            return true;
        }

        if let Some(new) = self.underlying(new) {
            return self.narrows(new, old, depth + 1);
        }
        if let Some(old) = self.underlying(old) {
            // Strictly, only a type built on `old` narrows it. Published schemas also use one of the same values.
            return self.narrows(new, old, depth + 1);
        }

        if let Some(select) = self.as_select(new) {
            return self.select_narrows(select, old, depth);
        }
        if let Some(select) = self.as_select(old) {
            return self.narrows_a_member(new, select, depth);
        }

        match (new, old) {
            (Form::Declared(new), Form::Declared(old)) if model.is_entity(new) => {
                model.is_a(new, old) || model.has_incomplete_ancestry(new)
            }
            // An enumeration narrows those of its own family.
            (Form::Declared(new), Form::Declared(old)) => {
                model.is_same_declaration(model.root_base(new), model.root_base(old))
            }
            (Form::Declared(new), Form::Written(old)) => match *old.kind(model) {
                TypeKind::Generic { entity: entities_only, .. } => !entities_only || model.is_entity(new),
                _ => false,
            },
            (Form::Written(new), Form::Written(old)) => self.written_narrows(new, old, depth),
            (Form::Written(_), Form::Declared(_)) => false,
        }
    }

    /// Replaces a name with its declaration. Returns `None` if the name is unknown.
    fn resolve(&self, form: Form) -> Option<Form> {
        let Form::Written(written) = form else { return Some(form) };
        let TypeKind::Named(_) = written.kind(self.model) else { return Some(form) };
        match written.ty(self.model) {
            Ty::Named(decl) => Some(Form::Declared(decl)),
            _ => None,
        }
    }

    /// Whether both are the same type, perhaps in two editions of its schema.
    fn are_same(&self, a: Form, b: Form) -> bool {
        a == b
            || matches!((a, b), (Form::Declared(a), Form::Declared(b)) if self.model.is_same_declaration(a, b))
    }

    fn underlying(&self, form: Form) -> Option<Form> {
        let Form::Declared(decl) = form else { return None };
        let DeclKind::Type(Underlying::Concrete(ty)) = self.model.decl(decl).kind else { return None };
        Some(Form::Written(WrittenType::new(decl, ty)))
    }

    fn as_select(&self, form: Form) -> Option<DeclId> {
        match form {
            Form::Declared(decl) if self.model.decl(decl).select().is_some() => Some(decl),
            _ => None,
        }
    }

    /// A select narrows its bases, and whatever all of its members narrow.
    fn select_narrows(&self, select: DeclId, old: Form, depth: usize) -> bool {
        if let Some(old) = self.as_select(old)
            && self.model.is_among(old, &self.model.bases(select))
        {
            return true;
        }

        let Some(members) = self.leaf_members(select, Extensions::Imported) else { return true };
        members.iter().all(|&member| self.narrows(Form::Declared(member), old, depth + 1))
    }

    fn narrows_a_member(&self, new: Form, select: DeclId, depth: usize) -> bool {
        let model = self.model;

        // Most redeclarations name a member, which is found without listing all the others.
        if let Form::Declared(entity) = new
            && model.is_entity(entity)
            && model.has_reading_above(self.schema, &Ty::Named(select), entity)
        {
            return true;
        }

        // A schema that is not found may extend the select.
        let is_extensible = model.decl(select).select().is_some_and(|it| it.extensible);
        if is_extensible && model.misses_a_schema(self.schema) {
            return true;
        }

        let Some(members) = self.leaf_members(select, self.extensions) else { return true };
        members.iter().any(|&member| self.narrows(new, Form::Declared(member), depth + 1))
    }

    /// Returns the members of a select, with each nested select replaced by its own members.
    /// Returns `None` if they are not all known.
    fn leaf_members(&self, select: DeclId, extensions: Extensions) -> Option<Vec<DeclId>> {
        let model = self.model;
        let mut members = Vec::new();
        let mut seen = FxHashSet::from_iter([select]);
        let mut queue = VecDeque::from([select]);

        while let Some(next) = queue.pop_front() {
            if model.decl(next).select()?.extensible && extensions == Extensions::Possible {
                return None;
            }
            let family = match extensions {
                Extensions::Imported => model.family(self.schema, next),
                Extensions::Known | Extensions::Possible => model.family_anywhere(next),
            };

            for part in family {
                if model.is_incomplete(part) || model.schema(model.home(part)).outline {
                    return None;
                }
                for member in model.own_members(part) {
                    let member = member?;
                    if !seen.insert(member) {
                        continue;
                    }
                    if model.decl(member).select().is_some() {
                        queue.push_back(member);
                    } else {
                        members.push(member);
                    }
                }
            }
        }
        Some(members)
    }

    /// Compares two types that are not names.
    fn written_narrows(&self, new: WrittenType, old: WrittenType, depth: usize) -> bool {
        use SimpleType::{Boolean, Integer, Logical, Number, Real};
        match (new.kind(self.model), old.kind(self.model)) {
            (_, TypeKind::Generic { entity: false, .. }) => true,
            (TypeKind::Generic { entity: true, .. }, TypeKind::Generic { .. }) => true,
            (&TypeKind::Simple(new_type, new_width), &TypeKind::Simple(old_type, old_width)) => {
                match (new_type, old_type) {
                    // The precision of a REAL does not limit its values.
                    (Integer | Real, Number | Real) | (Boolean, Logical) => true,
                    _ if new_type != old_type => false,
                    _ => may_be_at_most(self.width(new.owner, new_width), self.width(old.owner, old_width)),
                }
            }
            (TypeKind::Aggregation(new_aggregation), TypeKind::Aggregation(old_aggregation)) => {
                let new_element = Form::Written(WrittenType::new(new.owner, new_aggregation.element));
                let old_element = Form::Written(WrittenType::new(old.owner, old_aggregation.element));
                self.aggregation_narrows(new.owner, new_aggregation, old.owner, old_aggregation)
                    && self.narrows(new_element, old_element, depth + 1)
            }
            _ => false,
        }
    }

    fn width(&self, owner: DeclId, width: Option<ExprId>) -> Extent {
        width.map_or(Extent::Unbounded, |it| self.model.extent(owner, it))
    }

    /// Compares two aggregations in all but their element types.
    fn aggregation_narrows(
        &self,
        new_owner: DeclId,
        new: &Aggregation,
        old_owner: DeclId,
        old: &Aggregation,
    ) -> bool {
        if old.kind == AggregateKind::Any {
            return true;
        }

        let kind_fits =
            new.kind == old.kind || (new.kind == AggregateKind::Set && old.kind == AggregateKind::Bag);
        let drops_unique = old.unique && !new.unique;
        let adds_optional = new.optional && !old.optional;
        if !kind_fits || drops_unique || adds_optional {
            return false;
        }

        let [new_low, new_high] = self.bounds(new_owner, new);
        let [old_low, old_high] = self.bounds(old_owner, old);
        may_be_at_most(old_low, new_low) && may_be_at_most(new_high, old_high)
    }

    fn bounds(&self, owner: DeclId, aggregation: &Aggregation) -> [Extent; 2] {
        match aggregation.bounds {
            Some(bounds) => bounds.map(|bound| self.model.extent(owner, bound)),
            None if aggregation.kind == AggregateKind::Array => [Extent::Computed; 2],
            None => [Extent::Known(0), Extent::Unbounded],
        }
    }
}

/// Returns false only if `a` is surely greater than `b`.
fn may_be_at_most(a: Extent, b: Extent) -> bool {
    match (a, b) {
        (Extent::Known(a), Extent::Known(b)) => a <= b,
        (Extent::Unbounded, Extent::Known(_)) => false,
        _ => true,
    }
}
