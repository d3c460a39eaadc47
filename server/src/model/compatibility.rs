//! Whether a value of one type can be of another (12.11, 13.3.2). The answer is no only if no
//! reading of the two allows it.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependencies::Dependency;
use super::{DeclId, Identity, Model, SchemaId, Ty};
use crate::syntax::ast::SimpleType;

impl Model {
    /// Whether some reading of `ty` passes `test`, or nothing is known of it.
    pub fn may_be(&self, schema: SchemaId, ty: &Ty, test: impl Fn(&Ty) -> bool) -> bool {
        self.each_reading(schema, ty).any(|it| matches!(it, Ty::Unknown | Ty::Generic) || test(&it))
    }

    pub fn is_instance(&self, reading: &Ty) -> bool {
        *reading == Ty::GenericEntity || matches!(reading, Ty::Named(decl) if self.is_entity(*decl))
    }

    pub fn are_compatible(&self, schema: SchemaId, a: &Ty, b: &Ty) -> bool {
        self.compatible(schema, a, b, &mut FxHashSet::default())
    }

    /// `assumed` holds the pairs of element types already entered: a select may hold aggregates of itself.
    fn compatible(&self, schema: SchemaId, a: &Ty, b: &Ty, assumed: &mut FxHashSet<(Ty, Ty)>) -> bool {
        if a == b {
            return true;
        }
        // Asked first, since it needs no pass over the closure.
        let are_related = |a, b| self.are_related(a, b);
        let Some([lefts, rights]) = self.readings_unless(schema, [a, b], are_related) else { return true };
        let mut pairs = lefts.iter().flat_map(|left| rights.iter().map(move |right| (left, right)));
        pairs.any(|pair| match pair {
            (Ty::Unknown | Ty::Generic, _) | (_, Ty::Unknown | Ty::Generic) => true,
            (Ty::GenericEntity, other) | (other, Ty::GenericEntity) => self.is_instance(other),
            (Ty::Simple(a), Ty::Simple(b)) => {
                a == b || (a.is_number() && b.is_number()) || (a.is_logical() && b.is_logical())
            }
            (Ty::Named(a), Ty::Named(b)) => match (self.is_entity(*a), self.is_entity(*b)) {
                (true, true) => self.in_one_graph(schema, *a, *b),
                (false, false) => {
                    let roots = [a, b].map(|&ty| self.root(ty));
                    self.same(roots[0], roots[1]) || roots.iter().any(|&root| self.is_incomplete(root))
                }
                _ => false,
            },
            // Published schemas freely put a BAG in a SET, so the kinds are not compared.
            (Ty::Aggregate(_, a), Ty::Aggregate(_, b)) => {
                !assumed.insert((Ty::clone(a), Ty::clone(b))) || self.compatible(schema, a, b, assumed)
            }
            _ => false,
        })
    }

    /// Whether subtype declarations connect two entities, so that one instance may be of both (12.7.4).
    pub fn in_one_graph(&self, schema: SchemaId, a: DeclId, b: DeclId) -> bool {
        if self.are_related(a, b) || self.is_open(a) || self.is_open(b) {
            return true;
        }
        Dependency::Mixtures.record();
        let graphs = self.schema(schema).graphs.get_or_init(|| self.graphs(schema));
        let graph =
            |entity: DeclId| self.ancestors(entity).iter().find_map(|&it| graphs.get(&self.identity(it)));
        // What is missing, or only outlined, may hold the subtype that joins them.
        let outlined = || [a, b].iter().any(|&entity| self.schema(self.home(entity)).outline);
        graph(a).is_some_and(|it| Some(it) == graph(b)) || self.misses_a_schema(schema) || outlined()
    }

    /// For each entity in the closure that has several supertypes, and for all above it, one that stands for its graph.
    fn graphs(&self, schema: SchemaId) -> FxHashMap<Identity, Identity> {
        let mut neighbours: FxHashMap<Identity, Vec<Identity>> = FxHashMap::default();
        for entity in self.mixtures_in_closure(schema) {
            for &supertype in &self.ancestors(entity)[1..] {
                let [entity, supertype] = [entity, supertype].map(|it| self.identity(it));
                neighbours.entry(entity).or_default().push(supertype);
                neighbours.entry(supertype).or_default().push(entity);
            }
        }
        let mut graphs = FxHashMap::default();
        for &first in neighbours.keys() {
            let mut pending = vec![first];
            while let Some(next) = pending.pop() {
                if let Entry::Vacant(entry) = graphs.entry(next) {
                    entry.insert(first);
                    pending.extend(&neighbours[&next]);
                }
            }
        }
        graphs
    }
}

impl Ty {
    pub fn is_number(&self) -> bool {
        matches!(self, Ty::Simple(simple) if simple.is_number())
    }

    pub fn is_logical(&self) -> bool {
        matches!(self, Ty::Simple(simple) if simple.is_logical())
    }

    pub fn is_aggregate(&self) -> bool {
        matches!(self, Ty::Aggregate(..))
    }

    /// A string or a binary.
    pub fn is_sequence(&self) -> bool {
        matches!(self, Ty::Simple(SimpleType::String | SimpleType::Binary))
    }
}
