//! Whether a value of one type can be of another (12.11, 13.3.2). The answer is no only if no
//! reading of the two allows it.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependencies::Dependency;
use super::{DeclId, Identity, Model, SchemaId, Ty};
use crate::syntax::ast::SimpleType;

impl Model {
    /// Returns whether some reading of `ty` passes `test`, or nothing is known of it.
    pub fn may_be(&self, schema: SchemaId, ty: &Ty, test: impl Fn(&Ty) -> bool) -> bool {
        self.each_reading(schema, ty).any(|it| matches!(it, Ty::Unknown | Ty::Generic) || test(&it))
    }

    /// Returns whether the values of a reading are entity instances.
    pub fn is_instance(&self, reading: &Ty) -> bool {
        *reading == Ty::GenericEntity || self.as_entity(reading).is_some()
    }

    /// Returns whether one value can be of both types.
    pub fn are_compatible(&self, schema: SchemaId, a: &Ty, b: &Ty) -> bool {
        self.types_match(schema, a, b, &mut FxHashSet::default())
    }

    /// `entered` holds the pairs of element types that have been met before. They are assumed to match, since a select
    /// may hold aggregates of itself.
    fn types_match(&self, schema: SchemaId, a: &Ty, b: &Ty, entered: &mut FxHashSet<(Ty, Ty)>) -> bool {
        if a == b {
            return true;
        }

        // Related entities settle it, and that needs no pass over the closure.
        let Some([lefts, rights]) = self.readings_unless(schema, a, b, |a, b| self.are_related(a, b)) else {
            return true;
        };

        for left in &lefts {
            for right in &rights {
                if self.readings_match(schema, left, right, entered) {
                    return true;
                }
            }
        }
        false
    }

    fn readings_match(&self, schema: SchemaId, a: &Ty, b: &Ty, entered: &mut FxHashSet<(Ty, Ty)>) -> bool {
        match (a, b) {
            (Ty::Unknown | Ty::Generic, _) | (_, Ty::Unknown | Ty::Generic) => true,
            (Ty::GenericEntity, other) | (other, Ty::GenericEntity) => self.is_instance(other),
            (Ty::Simple(a), Ty::Simple(b)) => {
                a == b || (a.is_number() && b.is_number()) || (a.is_logical() && b.is_logical())
            }
            (&Ty::Named(a), &Ty::Named(b)) => match (self.is_entity(a), self.is_entity(b)) {
                (true, true) => self.in_one_subtype_graph(schema, a, b),
                (false, false) => self.enumerations_match(a, b),
                _ => false,
            },
            // Published schemas freely put a BAG in a SET, so the kinds are not compared.
            (Ty::Aggregate(_, a), Ty::Aggregate(_, b)) => {
                let is_new = entered.insert((Ty::clone(a), Ty::clone(b)));
                !is_new || self.types_match(schema, a, b, entered)
            }
            _ => false,
        }
    }

    /// Returns whether two enumerations are, or may be, based on the same one.
    fn enumerations_match(&self, a: DeclId, b: DeclId) -> bool {
        let a = self.root_base(a);
        let b = self.root_base(b);
        self.is_same_declaration(a, b) || self.is_incomplete(a) || self.is_incomplete(b)
    }

    /// Returns whether subtype declarations connect two entities, so that one instance may be of both (12.7.4).
    pub fn in_one_subtype_graph(&self, schema: SchemaId, a: DeclId, b: DeclId) -> bool {
        if self.are_related(a, b) || self.has_incomplete_ancestry(a) || self.has_incomplete_ancestry(b) {
            return true;
        }

        if let Some(graph) = self.subtype_graph_of(schema, a)
            && self.subtype_graph_of(schema, b) == Some(graph)
        {
            return true;
        }

        // What is missing, or only outlined, may hold the subtype that joins them.
        self.misses_a_schema(schema) || self.schema(self.home(a)).outline || self.schema(self.home(b)).outline
    }

    /// Returns the entity that stands for the subtype graph of `entity`, or `None` if no entity in that graph has
    /// several supertypes.
    fn subtype_graph_of(&self, schema: SchemaId, entity: DeclId) -> Option<Identity> {
        Dependency::MultipleInheritance.record();
        let graphs = self.schema(schema).subtype_graphs.get_or_init(|| self.find_subtype_graphs(schema));
        self.ancestors(entity).iter().find_map(|&ancestor| graphs.get(&self.identity(ancestor))).copied()
    }

    /// Maps each entity in the closure that has several supertypes, and each of its ancestors, to one entity that
    /// stands for all that are connected with it.
    fn find_subtype_graphs(&self, schema: SchemaId) -> FxHashMap<Identity, Identity> {
        let mut neighbours: FxHashMap<Identity, Vec<Identity>> = FxHashMap::default();
        for entity in self.entities_with_several_supertypes(schema) {
            let subtype = self.identity(entity);
            for &ancestor in &self.ancestors(entity)[1..] {
                let supertype = self.identity(ancestor);
                neighbours.entry(subtype).or_default().push(supertype);
                neighbours.entry(supertype).or_default().push(subtype);
            }
        }

        let mut graphs = FxHashMap::default();
        for &representative in neighbours.keys() {
            let mut pending = vec![representative];
            while let Some(next) = pending.pop() {
                if let Entry::Vacant(entry) = graphs.entry(next) {
                    entry.insert(representative);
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

    /// Returns whether it is a string or a binary.
    pub fn is_sequence(&self) -> bool {
        matches!(self, Ty::Simple(SimpleType::String | SimpleType::Binary))
    }
}
