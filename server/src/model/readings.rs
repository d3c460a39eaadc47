//! The readings of a type: every form that one of its values can take.
//!
//! ```text
//! TYPE label = STRING; END_TYPE;
//! TYPE parts = SET OF part; END_TYPE;
//! TYPE item = EXTENSIBLE SELECT (label, tool, parts); END_TYPE;
//! ```
//!
//! The readings of `item` are `STRING`, the entity `tool`, `SET OF part`, and `GENERIC` for what an extension may
//! add. Its referents are the same, but with `part` in place of the set.

use rustc_hash::FxHashSet;

use super::{DeclId, Model, SchemaId, Ty, add};
use crate::syntax::ast::{Constructed, DeclKind, Name, Underlying};

/// A list of members that is longer than this is searched by name before it is read in order.
const LONG_LIST: usize = 32;

/// Opens a type no further than it is asked to, since a select may have hundreds of members.
struct Readings<'m> {
    model: &'m Model,
    schema: SchemaId,
    /// The type that is read. Its next alternative is taken when nothing is pending.
    ty: Ty,
    next_alternative: usize,
    /// A stack of what is still to be opened or returned.
    pending: Vec<Pending<'m>>,
    opened: FxHashSet<DeclId>,
    has_started: bool,
    /// An entity that a caller looks for. If a long list has it or a supertype, that member is given first as well.
    sought: Option<DeclId>,
}

enum Pending<'m> {
    Type(Ty),
    /// What is left of a select's own list.
    Members(DeclId, &'m [Name]),
}

impl Model {
    /// Returns every form that a value of `ty` can take in `schema`, with defined types and selects opened up:
    /// simple types, entities, enumerations, aggregates, and the generic and unknown types. There is at least one.
    pub fn each_reading<'m>(&'m self, schema: SchemaId, ty: &'m Ty) -> impl Iterator<Item = Ty> {
        Readings::new(self, schema, ty.clone(), None)
    }

    /// Returns whether a reading of `ty` is `entity` or one of its supertypes.
    pub fn has_reading_above(&self, schema: SchemaId, ty: &Ty, entity: DeclId) -> bool {
        let mut readings = Readings::new(self, schema, ty.clone(), Some(entity));
        readings.any(|it| matches!(it, Ty::Named(other) if self.is_a(entity, other)))
    }

    /// Returns all that [`Model::each_reading`] gives.
    pub fn readings(&self, schema: SchemaId, ty: &Ty) -> Vec<Ty> {
        self.each_reading(schema, ty).collect()
    }

    /// Returns the readings of two types, or `None` as soon as an entity of each is found for which `decides` holds.
    /// That must hold for an entity and its supertype, in either order.
    pub(super) fn readings_unless(
        &self,
        schema: SchemaId,
        a: &Ty,
        b: &Ty,
        decides: impl Fn(DeclId, DeclId) -> bool,
    ) -> Option<[Vec<Ty>; 2]> {
        // An entity has one reading, so the other type need be opened only as far as the deciding member.
        if let Some(right) = self.as_entity(b) {
            let mut lefts = Vec::new();
            for reading in Readings::new(self, schema, a.clone(), Some(right)) {
                if self.as_entity(&reading).is_some_and(|left| decides(left, right)) {
                    return None;
                }
                lefts.push(reading);
            }
            return Some([lefts, vec![b.clone()]]);
        }

        let lefts = self.readings(schema, a);
        let mut rights = Vec::new();
        for reading in Readings::new(self, schema, b.clone(), self.as_entity(a)) {
            if let Some(right) = self.as_entity(&reading)
                && lefts.iter().filter_map(|it| self.as_entity(it)).any(|left| decides(left, right))
            {
                return None;
            }
            rights.push(reading);
        }
        Some([lefts, rights])
    }

    /// Returns the entity that a type is, if it is one.
    pub(super) fn as_entity(&self, ty: &Ty) -> Option<DeclId> {
        match *ty {
            Ty::Named(decl) if self.is_entity(decl) => Some(decl),
            _ => None,
        }
    }

    /// Returns the type of the elements of `ty`, in the readings in which it has any.
    pub fn element_type(&self, schema: SchemaId, ty: &Ty) -> Ty {
        if let Ty::Aggregate(_, element) = ty {
            return Ty::clone(element);
        }

        let elements = self.each_reading(schema, ty).filter_map(|reading| match reading {
            Ty::Aggregate(_, element) => Some(Ty::clone(&element)),
            Ty::Unknown | Ty::Generic => Some(reading),
            _ => None,
        });
        Ty::either(elements)
    }

    /// Returns what a value of `ty` can refer to in the end: its readings, with every aggregate opened up too.
    pub fn referents(&self, schema: SchemaId, ty: &Ty) -> Vec<Ty> {
        self.each_referent(schema, ty).collect()
    }

    /// Returns the referents one by one, and opens a select no further than it is asked to.
    pub fn each_referent(&self, schema: SchemaId, ty: &Ty) -> impl Iterator<Item = Ty> {
        // The type itself is read first, and then each element type that has been met.
        let mut types = vec![ty.clone()];
        let mut current = 0;
        let mut readings = Readings::new(self, schema, ty.clone(), None);

        std::iter::from_fn(move || {
            loop {
                match readings.next() {
                    Some(Ty::Aggregate(_, element)) => add(&mut types, [Ty::clone(&element)]),
                    Some(other) => return Some(other),
                    None => {
                        current += 1;
                        readings = Readings::new(self, schema, types.get(current)?.clone(), None);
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
        if self.has_started {
            return reading;
        }

        // Types that only define each other have no reading. They have their own finding.
        self.has_started = true;
        Some(reading.unwrap_or(Ty::Unknown))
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
            has_started: false,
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
            if !self.opened.insert(decl) {
                continue;
            }
            if model.chain(decl).is_too_long() {
                return Some(Ty::Unknown);
            }

            match &model.decl(decl).kind {
                DeclKind::Type(Underlying::Concrete(underlying)) => {
                    self.pending.push(Pending::Type(model.written_type(decl, *underlying)));
                }
                DeclKind::Type(Underlying::Select(select)) => self.open_select(decl, select),
                _ => return Some(Ty::Named(decl)),
            }
        }
    }

    /// Returns the next type, which may still have to be opened.
    fn next_type(&mut self) -> Option<Ty> {
        while let Some(pending) = self.pending.pop() {
            match pending {
                Pending::Type(ty) => return Some(ty),
                Pending::Members(_, []) => {}
                Pending::Members(select, [first, rest @ ..]) => {
                    self.pending.push(Pending::Members(select, rest));
                    return Some(self.model.select_member(select, first.sym).map_or(Ty::Unknown, Ty::Named));
                }
            }
        }

        let alternative = self.ty.alternatives().get(self.next_alternative)?;
        self.next_alternative += 1;
        Some(alternative.clone())
    }

    /// Puts the members of a select on the stack. They are pushed in reverse, since the last comes off first.
    fn open_select(&mut self, id: DeclId, select: &Constructed) {
        let model = self.model;
        let family = model.family(self.schema, id);

        if let Some(ty) = self.type_of_unlisted_members(id, select, &family) {
            self.pending.push(Pending::Type(ty));
        }
        for &relative in family.iter().rev() {
            if let Some(list) = model.decl(relative).select() {
                self.pending.push(Pending::Members(relative, &list.items));
            }
        }

        if let Some(sought) = self.sought {
            for &relative in &family {
                self.push_listed_ancestors(relative, sought);
            }
        }
    }

    /// Returns a type that stands for the members that the model does not know, if the select can have any.
    fn type_of_unlisted_members(&self, id: DeclId, select: &Constructed, family: &[DeclId]) -> Option<Ty> {
        let model = self.model;
        if family.iter().any(|&it| model.is_incomplete(it)) {
            return Some(Ty::Unknown);
        }

        let mut lists = family.iter().filter_map(|&it| model.decl(it).select());
        if select.extensible && lists.any(|list| list.generic_entity) {
            return Some(Ty::GenericEntity);
        }
        if select.extensible || model.schema(model.home(id)).outline {
            return Some(Ty::Generic);
        }
        None
    }

    /// If a select has a long list, puts the ancestors of `sought` that it lists on top of the stack.
    fn push_listed_ancestors(&mut self, select: DeclId, sought: DeclId) {
        let model = self.model;
        let Some(list) = model.decl(select).select() else { return };
        if list.items.len() <= LONG_LIST {
            return;
        }

        for &ancestor in model.ancestors(sought) {
            let name = model.decl(ancestor).name.sym;
            if list.lists(name)
                && model.select_member(select, name).is_some_and(|it| model.is_same_declaration(it, ancestor))
            {
                self.pending.push(Pending::Type(Ty::Named(ancestor)));
            }
        }
    }
}
