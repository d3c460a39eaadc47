//! Every form that a value of a type can take.

use rustc_hash::FxHashSet;

use super::{DeclId, Model, SchemaId, Ty};
use crate::syntax::ast::{DeclKind, Name, Underlying};

/// Opens a type no further than it is asked to, since a select may have hundreds of members.
struct Readings<'m> {
    model: &'m Model,
    schema: SchemaId,
    /// Those of the type itself, which come after all that is pending.
    alternatives: std::slice::Iter<'m, Ty>,
    /// The last comes first.
    pending: Vec<Pending<'m>>,
    opened: FxHashSet<DeclId>,
    gave_any: bool,
}

enum Pending<'m> {
    Type(Ty),
    /// What is left of a select's own list.
    Members(DeclId, &'m [Name]),
}

impl Model {
    /// Every form that a value of `ty` can take in `schema`, with defined types and selects opened up:
    /// simple types, entities, enumerations, aggregates, and the generic and unknown types. There is at least one.
    pub fn each_reading<'m>(&'m self, schema: SchemaId, ty: &'m Ty) -> impl Iterator<Item = Ty> {
        let (alternatives, (pending, opened, gave_any)) = (ty.alternatives().iter(), Default::default());
        Readings { model: self, schema, alternatives, pending, opened, gave_any }
    }

    pub fn readings(&self, schema: SchemaId, ty: &Ty) -> Vec<Ty> {
        self.each_reading(schema, ty).collect()
    }

    /// The readings of two types; `None` as soon as an entity of each is found for which `decides` holds.
    pub(super) fn readings_unless(
        &self,
        schema: SchemaId,
        [a, b]: [&Ty; 2],
        decides: impl Fn(DeclId, DeclId) -> bool,
    ) -> Option<[Vec<Ty>; 2]> {
        let decides = |left: &Ty, right: &Ty| match (left, right) {
            (&Ty::Named(a), &Ty::Named(b)) => self.is_entity(a) && self.is_entity(b) && decides(a, b),
            _ => false,
        };

        // An entity has one reading, so the other type need be opened only as far as the deciding member.
        if matches!(*b, Ty::Named(decl) if self.is_entity(decl)) {
            let undecided = |left: Ty| (!decides(&left, b)).then_some(left);
            let lefts = self.each_reading(schema, a).map(undecided).collect::<Option<_>>()?;
            return Some([lefts, vec![b.clone()]]);
        }

        let lefts = self.readings(schema, a);
        let undecided = |right: Ty| (!lefts.iter().any(|left| decides(left, &right))).then_some(right);
        let rights = self.each_reading(schema, b).map(undecided).collect::<Option<_>>()?;
        Some([lefts, rights])
    }

    /// The type of the elements of `ty`, in the readings in which it has any.
    pub fn element_type(&self, schema: SchemaId, ty: &Ty) -> Ty {
        if let Ty::Aggregate(_, element) = ty {
            return Ty::clone(element);
        }
        Ty::either(self.each_reading(schema, ty).filter_map(|reading| match reading {
            Ty::Aggregate(_, element) => Some(Ty::clone(&element)),
            Ty::Unknown | Ty::Generic => Some(reading),
            _ => None,
        }))
    }

    /// What a value of `ty` can refer to in the end: its readings, with every aggregate opened up too.
    pub fn referents(&self, schema: SchemaId, ty: &Ty) -> Vec<Ty> {
        let (mut referents, mut entered, mut done) = (Vec::new(), vec![ty.clone()], 0);
        while let Some(next) = entered.get(done).cloned() {
            for reading in self.each_reading(schema, &next) {
                match reading {
                    Ty::Aggregate(_, element) if entered.contains(&element) => {}
                    Ty::Aggregate(_, element) => entered.push(Ty::clone(&element)),
                    other => referents.push(other),
                }
            }
            done += 1;
        }
        referents
    }
}

impl Iterator for Readings<'_> {
    type Item = Ty;

    fn next(&mut self) -> Option<Ty> {
        let reading = self.next_reading();
        // Types that only define each other have their own finding.
        let is_first = !std::mem::replace(&mut self.gave_any, true);
        reading.or(is_first.then_some(Ty::Unknown))
    }
}

impl Readings<'_> {
    fn next_reading(&mut self) -> Option<Ty> {
        let model = self.model;
        loop {
            let decl = match self.next_type()? {
                Ty::Named(decl) if !model.is_entity(decl) => decl,
                plain => return Some(plain),
            };
            match &model.decl(decl).kind {
                _ if !self.opened.insert(decl) => {}
                _ if model.chain(decl).is_too_long() => return Some(Ty::Unknown),
                DeclKind::Type(Underlying::Concrete(underlying)) => {
                    self.pending.push(Pending::Type(model.written_type(decl, *underlying)))
                }
                DeclKind::Type(Underlying::Select(_)) => self.open_select(decl),
                _ => return Some(Ty::Named(decl)),
            }
        }
    }

    fn next_type(&mut self) -> Option<Ty> {
        loop {
            match self.pending.pop() {
                None => return self.alternatives.next().cloned(),
                Some(Pending::Type(ty)) => return Some(ty),
                Some(Pending::Members(_, [])) => {}
                Some(Pending::Members(select, [first, rest @ ..])) => {
                    self.pending.push(Pending::Members(select, rest));
                    return Some(self.model.select_member(select, first.sym).map_or(Ty::Unknown, Ty::Named));
                }
            }
        }
    }

    /// Its members, and then a generic type for those that a later extension may add.
    fn open_select(&mut self, select: DeclId) {
        let (model, family) = (self.model, self.model.family(self.schema, select));
        let lists = || family.iter().filter_map(|&part| Some((part, model.decl(part).select()?)));
        let is_extensible = lists().next().is_some_and(|(_, list)| list.extensible);
        let later = if family.iter().any(|&part| model.is_incomplete(part)) {
            Some(Ty::Unknown)
        } else if is_extensible && lists().any(|(_, list)| list.generic_entity) {
            Some(Ty::GenericEntity)
        } else {
            (is_extensible || model.schema(model.home(select)).outline).then_some(Ty::Generic)
        };
        self.pending.extend(later.map(Pending::Type));
        self.pending.extend(lists().rev().map(|(part, list)| Pending::Members(part, &list.items)));
    }
}
