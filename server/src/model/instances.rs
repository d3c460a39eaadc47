//! Which entities one instance can be of at once, by the supertype expressions that a schema sees (annex B).

use std::ops::Range;

use super::dependencies::{Dependency, Search};
use super::{DeclId, Level, Model, SchemaId, Ty, add};
use crate::syntax::Sym;

/// Two entities that a ONEOF keeps apart.
#[derive(Clone, Copy, Debug)]
pub struct Exclusion {
    /// The entity or subtype constraint that has it.
    pub owner: DeclId,
    pub entities: [DeclId; 2],
}

impl Model {
    /// Why no instance is of all these, counting their supertypes and what an AND demands with them. A name that
    /// an expression has twice may be allowed by its other mention, and rules nothing out.
    pub fn exclusion(&self, schema: SchemaId, entities: &[DeclId]) -> Option<Exclusion> {
        let (&first, others) = entities.split_first()?;
        let mut all = self.ancestors(first).to_vec();
        add(&mut all, others.iter().flat_map(|&it| self.ancestors(it)).copied());
        loop {
            let mut demanded = Vec::new();
            for owner in all.iter().flat_map(|&it| [it].into_iter().chain(self.constraints_on(schema, it))) {
                let Some((names, groupings)) = self.decl(owner).supertype_expression() else { continue };
                if groupings.one_ofs.is_empty() && groupings.ands.is_empty() {
                    continue;
                }
                let meant = |at: usize| self.lookup(owner, names[at].sym).filter(|&it| self.is_entity(it));
                let is_once = |at: usize| names.iter().filter(|it| it.sym == names[at].sym).count() == 1;
                let place = |&entity: &DeclId| {
                    let at = names.iter().position(|it| it.sym == self.decl(entity).name.sym)?;
                    (is_once(at) && self.same(meant(at)?, entity)).then_some((at, entity))
                };
                let present: Vec<(usize, DeclId)> = all.iter().filter_map(place).collect();
                let among =
                    |operand: &Range<usize>| present.iter().find(|it| operand.contains(&it.0)).map(|it| it.1);
                for operands in groupings.one_ofs.iter().filter(|_| present.len() > 1) {
                    if let [a, b, ..] = operands.iter().filter_map(among).collect::<Vec<_>>()[..] {
                        return Some(Exclusion { owner, entities: [a, b] });
                    }
                }
                for operands in groupings.ands.iter().filter(|it| it.iter().any(|it| among(it).is_some())) {
                    demanded
                        .extend(operands.iter().filter(|it| it.len() == 1).filter_map(|it| meant(it.start)));
                }
            }
            let known = all.len();
            add(&mut all, demanded.into_iter().flat_map(|it| self.ancestors(it)).copied());
            if all.len() == known {
                return None;
            }
        }
    }

    /// Whether the supertype expressions allow an instance of this entity.
    pub fn can_have_instances(&self, schema: SchemaId, entity: DeclId) -> bool {
        self.exclusion(schema, &[entity]).is_none()
    }

    /// Returns the ONEOF, if that is all that keeps every value of `a` from being of `b`.
    pub fn kept_apart(&self, schema: SchemaId, a: &Ty, b: &Ty) -> Option<Exclusion> {
        if a == b {
            return None;
        }
        let [lefts, rights] =
            self.readings_unless(schema, [a, b], |a, b| self.is_a(a, b) || self.is_a(b, a))?;
        let lefts = self.only_entities(&lefts)?;
        let rights = self.only_entities(&rights)?;

        // The types are disjoint only if every pair is. The message cites the first reason.
        let mut first_reason = None;
        for &left in &lefts {
            for &right in rights.iter().filter(|&&it| self.in_one_graph(schema, left, it)) {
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
        let mut entities = Vec::new();
        for ty in types {
            match *ty {
                Ty::Named(decl) if self.is_entity(decl) => entities.push(decl),
                _ => return None,
            }
        }
        Some(entities)
    }

    /// Whether a schema beyond the closure of `schema` lets a value of `a` be of `b`. One without imports is taken
    /// to be complete, as a long form is.
    pub fn joined_elsewhere(&self, schema: SchemaId, a: &Ty, b: &Ty) -> bool {
        let tops = |ty: &Ty| -> Vec<Sym> {
            let named = self.each_reading(schema, ty).filter_map(|it| match it {
                Ty::Named(decl) if self.is_entity(decl) => Some(decl),
                _ => None,
            });
            named.flat_map(|it| self.ancestors(it)).map(|&it| self.decl(it).name.sym).collect()
        };
        let (lefts, rights, is_arm) = (tops(a), tops(b), self.level(schema) == Some(Level::Arm));
        if lefts.is_empty() || rights.is_empty() || self.closure(schema).len() == 1 {
            return false;
        }
        Dependency::Search(Search::Joins).record();
        self.joins().connect(is_arm, &lefts, &rights)
    }

    /// For a message.
    pub fn exclusion_text(&self, Exclusion { owner, entities }: Exclusion) -> String {
        let [a, b] = entities.map(|it| self.decl_name(it));
        format!("a ONEOF of `{}` keeps `{a}` and `{b}` apart", self.decl_name(owner))
    }
}
