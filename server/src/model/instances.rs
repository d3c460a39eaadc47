//! Which entities one instance can be of at once, by the supertype expressions that a schema sees (annex B).
//!
//! ```text
//! ENTITY person SUPERTYPE OF (ONEOF (child, adult) ANDOR (driver AND adult_driver)); END_ENTITY;
//! ```
//!
//! No instance is both a `child` and an `adult`. If `adult_driver` is a subtype of `adult`, none is both a `child` and
//! a `driver` either: the AND demands `adult_driver`, which brings `adult`.

use std::ops::Range;

use super::dependencies::{Dependency, Search};
use super::{DeclId, Model, SchemaId, Ty, add};
use crate::syntax::Sym;
use crate::syntax::ast::{Groupings, Name};

/// Two entities that a ONEOF keeps apart.
#[derive(Clone, Copy, Debug)]
pub struct Exclusion {
    /// The entity or subtype constraint that has the ONEOF.
    pub owner: DeclId,
    pub entities: [DeclId; 2],
}

/// A supertype expression, and the entities of one instance that it names.
struct SupertypeExpression<'m> {
    model: &'m Model,
    owner: DeclId,
    /// The names in the expression. Each operand of a ONEOF or an AND is a range of them.
    names: &'m [Name],
    groupings: &'m Groupings,
    present: Vec<Present>,
}

/// An entity of the instance, and the position of its name in the expression.
struct Present {
    position: usize,
    entity: DeclId,
}

impl<'m> SupertypeExpression<'m> {
    /// Returns `None` if `owner` has no expression that rules anything out.
    fn new(model: &'m Model, owner: DeclId, instance: &[DeclId]) -> Option<SupertypeExpression<'m>> {
        let (names, groupings) = model.decl(owner).supertype_expression()?;
        if groupings.one_ofs.is_empty() && groupings.ands.is_empty() {
            return None;
        }

        let mut expression = SupertypeExpression { model, owner, names, groupings, present: Vec::new() };
        for &entity in instance {
            if let Some(position) = expression.only_position_of(entity) {
                expression.present.push(Present { position, entity });
            }
        }
        Some(expression)
    }

    /// Returns where the expression names an entity, if it does so exactly once. An entity that it names twice may be
    /// allowed by its other mention, and so rules nothing out.
    fn only_position_of(&self, entity: DeclId) -> Option<usize> {
        let name = self.model.decl(entity).name.sym;
        let position = self.names.iter().position(|it| it.sym == name)?;
        if self.names[position + 1..].iter().any(|it| it.sym == name) {
            return None;
        }

        let named = self.entity_at(position)?;
        self.model.is_same_declaration(named, entity).then_some(position)
    }

    fn entity_at(&self, position: usize) -> Option<DeclId> {
        self.model.lookup(self.owner, self.names[position].sym).filter(|&it| self.model.is_entity(it))
    }

    /// Returns an entity of the instance that the operand names.
    fn present_in(&self, operand: &Range<usize>) -> Option<DeclId> {
        self.present.iter().find(|it| operand.contains(&it.position)).map(|it| it.entity)
    }

    /// Returns two entities of the instance that are in different operands of one ONEOF.
    fn find_exclusion(&self) -> Option<Exclusion> {
        if self.present.len() < 2 {
            return None;
        }

        for operands in &self.groupings.one_ofs {
            let mut entities = operands.iter().filter_map(|operand| self.present_in(operand));
            if let Some(first) = entities.next()
                && let Some(second) = entities.next()
            {
                return Some(Exclusion { owner: self.owner, entities: [first, second] });
            }
        }
        None
    }

    /// Adds the entities that an AND demands, because the instance is of one of its operands.
    fn add_demanded(&self, demanded: &mut Vec<DeclId>) {
        for operands in &self.groupings.ands {
            if !operands.iter().any(|operand| self.present_in(operand).is_some()) {
                continue;
            }

            // An operand of several names may leave a choice, so it demands none of them.
            for operand in operands {
                if operand.len() == 1 {
                    demanded.extend(self.entity_at(operand.start));
                }
            }
        }
    }
}

impl Model {
    /// Returns why no instance is of all these entities. Their supertypes count too, and so does what an AND demands
    /// with them.
    pub fn exclusion(&self, schema: SchemaId, entities: &[DeclId]) -> Option<Exclusion> {
        let (&first, others) = entities.split_first()?;
        let mut instance = self.ancestors(first).to_vec();
        add(&mut instance, others.iter().flat_map(|&it| self.ancestors(it)).copied());

        // Each round adds what the ANDs demand, until a ONEOF is broken or nothing new comes.
        loop {
            let mut demanded = Vec::new();
            for &entity in &instance {
                for owner in std::iter::once(entity).chain(self.constraints_on(schema, entity)) {
                    let Some(expression) = SupertypeExpression::new(self, owner, &instance) else { continue };
                    if let Some(exclusion) = expression.find_exclusion() {
                        return Some(exclusion);
                    }
                    expression.add_demanded(&mut demanded);
                }
            }

            let old_count = instance.len();
            add(&mut instance, demanded.into_iter().flat_map(|it| self.ancestors(it)).copied());
            if instance.len() == old_count {
                return None;
            }
        }
    }

    /// Returns whether the supertype expressions allow an instance of this entity.
    pub fn can_have_instances(&self, schema: SchemaId, entity: DeclId) -> bool {
        self.exclusion(schema, &[entity]).is_none()
    }

    /// Returns the ONEOF, if that is all that keeps every value of `a` from being of `b`.
    pub fn exclusion_between(&self, schema: SchemaId, a: &Ty, b: &Ty) -> Option<Exclusion> {
        if a == b {
            return None;
        }

        let [lefts, rights] =
            self.readings_unless(schema, a, b, |a, b| self.is_a(a, b) || self.is_a(b, a))?;
        let lefts = self.only_entities(&lefts)?;
        let rights = self.only_entities(&rights)?;

        // The types are disjoint only if every pair is. The message cites the first reason.
        let mut first_reason = None;
        for &left in &lefts {
            for &right in rights.iter().filter(|&&it| self.in_one_subtype_graph(schema, left, it)) {
                let reason = self.exclusion(schema, &[left, right])?;

                // An entity that can have no instance is excluded with any other, which says nothing of the pair.
                if first_reason.is_none()
                    && self.can_have_instances(schema, left)
                    && self.can_have_instances(schema, right)
                {
                    first_reason = Some(reason);
                }
            }
        }
        first_reason
    }

    /// Returns the entities that these types are, or `None` if one of them is no entity.
    fn only_entities(&self, types: &[Ty]) -> Option<Vec<DeclId>> {
        types.iter().map(|ty| self.as_entity(ty)).collect()
    }

    /// Returns whether a schema beyond the closure of `schema` lets a value of `a` be of `b`.
    pub fn have_common_subtype_elsewhere(&self, schema: SchemaId, a: &Ty, b: &Ty) -> bool {
        let lefts = self.ancestor_names(schema, a);
        let rights = self.ancestor_names(schema, b);

        // A schema without imports is taken to be complete, as a long form is.
        if lefts.is_empty() || rights.is_empty() || self.closure(schema).len() == 1 {
            return false;
        }

        Dependency::Search(Search::Joins).record();
        self.joins().connect(self.level(schema), &lefts, &rights)
    }

    /// Returns the names of the entities that a value of `ty` can be, and those of their supertypes.
    fn ancestor_names(&self, schema: SchemaId, ty: &Ty) -> Vec<Sym> {
        let entities = self.each_reading(schema, ty).filter_map(|it| self.as_entity(&it));
        entities.flat_map(|it| self.ancestors(it)).map(|&it| self.decl(it).name.sym).collect()
    }

    /// Describes an exclusion, as a part of a message.
    pub fn exclusion_text(&self, Exclusion { owner, entities }: Exclusion) -> String {
        let [a, b] = entities.map(|it| self.decl_name(it));
        format!("a ONEOF of `{}` keeps `{a}` and `{b}` apart", self.decl_name(owner))
    }
}
