//! Every form that a value of a type can take.

use rustc_hash::FxHashSet;

use super::{DeclId, Model, SchemaId, Ty, add};
use crate::syntax::ast::{DeclKind, Name, Underlying};

/// A list of members that is longer than this is searched by name before it is read in order.
const LONG_LIST: usize = 32;

/// Opens a type no further than it is asked to, since a select may have hundreds of members.
struct Readings<'m> {
    model: &'m Model,
    schema: SchemaId,
    /// Its alternatives come after all that is pending.
    ty: Ty,
    next_alternative: usize,
    /// The last comes first.
    pending: Vec<Pending<'m>>,
    opened: FxHashSet<DeclId>,
    gave_any: bool,
    /// An entity that a caller looks for. If a long list has it or a supertype, that member is given first as well.
    sought: Option<DeclId>,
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
        Readings::new(self, schema, ty.clone(), None)
    }

    /// Whether a reading of `ty` is `entity` or one of its supertypes.
    pub fn has_reading_above(&self, schema: SchemaId, ty: &Ty, entity: DeclId) -> bool {
        let mut readings = Readings::new(self, schema, ty.clone(), Some(entity));
        readings.any(|it| matches!(it, Ty::Named(other) if self.is_a(entity, other)))
    }

    pub fn readings(&self, schema: SchemaId, ty: &Ty) -> Vec<Ty> {
        self.each_reading(schema, ty).collect()
    }

    /// Returns the readings of two types, or `None` as soon as an entity of each is found for which `decides` holds.
    /// That must hold for an entity and its supertype, in either order.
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
        if let Some(entity) = self.as_entity(b) {
            let undecided = |left: Ty| (!decides(&left, b)).then_some(left);
            let lefts =
                Readings::new(self, schema, a.clone(), Some(entity)).map(undecided).collect::<Option<_>>()?;
            return Some([lefts, vec![b.clone()]]);
        }

        let lefts = self.readings(schema, a);
        let undecided = |right: Ty| (!lefts.iter().any(|left| decides(left, &right))).then_some(right);
        let rights = Readings::new(self, schema, b.clone(), self.as_entity(a))
            .map(undecided)
            .collect::<Option<_>>()?;
        Some([lefts, rights])
    }

    fn as_entity(&self, ty: &Ty) -> Option<DeclId> {
        match *ty {
            Ty::Named(decl) if self.is_entity(decl) => Some(decl),
            _ => None,
        }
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
        self.each_referent(schema, ty).collect()
    }

    /// Gives the same one by one, and opens a select no further than it is asked to.
    pub fn each_referent(&self, schema: SchemaId, ty: &Ty) -> impl Iterator<Item = Ty> {
        let mut entered = vec![ty.clone()];
        let mut done = 0;
        let mut readings = Readings::new(self, schema, ty.clone(), None);
        std::iter::from_fn(move || {
            loop {
                match readings.next() {
                    Some(Ty::Aggregate(_, element)) => add(&mut entered, [Ty::clone(&element)]),
                    Some(other) => return Some(other),
                    None => {
                        done += 1;
                        readings = Readings::new(self, schema, entered.get(done)?.clone(), None);
                    }
                }
            }
        })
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

impl<'m> Readings<'m> {
    fn new(model: &'m Model, schema: SchemaId, ty: Ty, sought: Option<DeclId>) -> Readings<'m> {
        Readings {
            model,
            schema,
            ty,
            next_alternative: 0,
            pending: Vec::new(),
            opened: FxHashSet::default(),
            gave_any: false,
            sought,
        }
    }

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
                None => {
                    self.next_alternative += 1;
                    return self.ty.alternatives().get(self.next_alternative - 1).cloned();
                }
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

        let Some(sought) = self.sought else { return };
        for (part, list) in lists().filter(|(_, list)| list.items.len() > LONG_LIST) {
            for &ancestor in model.ancestors(sought) {
                let name = model.decl(ancestor).name.sym;
                if list.lists(name)
                    && model.select_member(part, name).is_some_and(|it| model.same(it, ancestor))
                {
                    self.pending.push(Pending::Type(Ty::Named(ancestor)));
                }
            }
        }
    }
}
