//! Attribute and group qualifiers (12.7.3, 12.7.4), looked up on the type of what they qualify.

use rustc_hash::FxHashSet;

use super::{ProblemKind, Resolver, Wanted};
use crate::model::attribute_owners::AttributeOwners;
use crate::model::{AttrId, DeclId, SilenceReason, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeRef, ExprId, Name};

impl Resolver<'_> {
    /// `exact` is for a value behind a group qualifier, which has no subtype's attributes.
    pub(super) fn attribute(&mut self, expr: ExprId, base: &Ty, name: Name, exact: bool) -> Ty {
        let model = self.model;
        let owners = model.attribute_owners(self.schema, base);
        let has_several_readings = owners.reading_count > 1;

        let mut found = owners.find_attribute(model, name.sym);
        if !has_several_readings {
            self.require_one(name, &found);
        }
        if !exact && (found.is_empty() || has_several_readings) {
            found.extend(self.attributes_of_relatives(&owners, name.sym, found.is_empty()));
        }
        if found.is_empty() && owners.is_generic && !owners.is_vague {
            found = self.attributes_in_reach(name.sym).collect();
        }
        if found.is_empty() && !owners.is_vague {
            self.no_attribute(name, base, &owners.entities, owners.is_generic, exact);
        }
        if found.len() > 1 {
            let mut seen = FxHashSet::default();
            found.retain(|&it| seen.insert(it));
        }

        for &attribute in &found {
            self.refer(name.span, Target::Attribute(attribute));
        }
        if let Some(&first) = found.first() {
            self.set_meaning(expr, Target::Attribute(first));
        }
        if owners.is_vague && has_several_readings {
            return Ty::Unknown;
        }
        Ty::either(found.into_iter().map(|attribute| model.attribute_type(attribute)))
    }

    pub(super) fn entities_among(&self, readings: &[Ty]) -> Vec<DeclId> {
        let entity = |reading: &Ty| match *reading {
            Ty::Named(decl) if self.model.is_entity(decl) => Some(decl),
            _ => None,
        };
        readings.iter().filter_map(entity).collect()
    }

    pub(super) fn require_one(&mut self, name: Name, found: &[AttrId]) {
        // An attribute that repeats an inherited name, or whose redeclaration failed, has its own finding.
        let apart = |a: &AttrId, b: &AttrId| {
            !self.model.is_a(a.entity, b.entity) && !self.model.is_a(b.entity, a.entity)
        };
        let sound = |it: &AttrId| self.model.attribute(self.model.origin(*it)).redeclares.is_none();
        if let [first, rest @ ..] = found
            && !rest.is_empty()
            && rest.iter().all(|other| apart(first, other))
            && found.iter().all(sound)
        {
            self.report(name.span, ProblemKind::AmbiguousAttribute(found.to_vec()));
        }
    }

    fn attributes_in_reach(&self, name: Sym) -> impl Iterator<Item = AttrId> {
        self.model.reached(self.schema, &self.model.names().attributes, name, |it| it.entity)
    }

    /// An instance of one of the `owners` may be of a subtype as well. With `widen`, if no subtype declares
    /// the attribute, also those of a subtype's other supertypes, and of what a complex instance may add.
    fn attributes_of_relatives(&self, owners: &AttributeOwners, name: Sym, widen: bool) -> Vec<AttrId> {
        let model = self.model;
        let entities = &owners.entities;
        if entities.is_empty() {
            return Vec::new();
        }
        let is_subtype = |entity: DeclId| model.ancestors(entity).iter().any(|&it| owners.contain(model, it));
        let found: Vec<AttrId> = self.attributes_in_reach(name).filter(|it| is_subtype(it.entity)).collect();
        if !found.is_empty() || !widen {
            return found;
        }
        let mut candidates: Vec<AttrId> = self.attributes_in_reach(name).collect();
        if !candidates.is_empty() {
            let subtypes: Vec<DeclId> =
                model.mixtures_in_closure(self.schema).filter(|&it| is_subtype(it)).collect();
            let mixed_in = |it: &AttrId| subtypes.iter().any(|&subtype| model.is_a(subtype, it.entity));
            let combinable =
                |it: &AttrId| entities.iter().any(|&entity| model.are_related(entity, it.entity));
            let keep: &dyn Fn(&AttrId) -> bool =
                if candidates.iter().any(mixed_in) { &mixed_in } else { &combinable };
            candidates.retain(keep);
        }
        candidates
    }

    fn no_attribute(&mut self, name: Name, base: &Ty, entities: &[DeclId], generic: bool, exact: bool) {
        let model = self.model;
        let outlined = entities.iter().flat_map(|&it| model.ancestors(it)).map(|&it| model.home(it));
        let outline =
            outlined.into_iter().find(|&home| model.schema(home).outline).map(SilenceReason::Outline);
        let excuse = match model.reason_for_silence_in_closure(self.schema, name.sym) {
            // An outline has all of an entity's attributes, but not all of its subtypes.
            _ if exact || (entities.is_empty() && !generic) => None,
            Some(SilenceReason::Outline(_)) if !generic => outline,
            Some(SilenceReason::MissingSchema(_)) if !generic && model.misses_only_items(self.schema) => {
                outline
            }
            excuse => excuse,
        };
        let related =
            |entity: &DeclId| generic || (!exact && entities.iter().any(|&it| model.is_a(*entity, it)));
        let others =
            model.entities_in_closure(self.schema).filter(related).flat_map(|it| model.own_attributes(it));
        let candidates = entities.iter().flat_map(|&entity| model.attributes(entity)).chain(others);
        let candidates: Vec<&str> = candidates.map(|it| model.name_of(Target::Attribute(it))).collect();
        self.report_unknown(name, ProblemKind::NoAttribute(base.clone()), excuse, candidates);
    }

    /// The entity after a `\`, which may be a supertype that is only interfaced implicitly.
    pub(super) fn group(&mut self, base: &Ty, name: Name) -> Option<DeclId> {
        let model = self.model;
        if model.lookup(self.context, name.sym).is_none() {
            let readings = self.readings(base);
            let entities = self.entities_among(&readings);
            let inherited = entities.iter().find_map(|&entity| model.group(entity, name.sym));
            let implicit =
                || model.reachable(self.schema, name.sym).filter(|&it| model.is_implicit(self.schema, it));
            if let Some(group) = inherited.or_else(implicit).filter(|&it| model.is_entity(it)) {
                self.refer(name.span, Target::Decl(group));
                if model.reason_for_silence_in_scope(self.schema, name.sym).is_none() {
                    self.report(name.span, ProblemKind::ImplicitGroup(group));
                }
                return Some(group);
            }
            let may_inherit_it = readings.contains(&Ty::Unknown) && model.misses_a_schema(self.schema);
            if may_inherit_it || entities.iter().any(|&entity| model.is_open(entity)) {
                return None;
            }
        }
        self.declared(name, Wanted::Entity)
    }

    /// An attribute that a declaration names, which `entity` must have itself or inherit.
    pub(super) fn attribute_ref(&mut self, entity: DeclId, reference: AttributeRef) -> Option<AttrId> {
        let model = self.model;
        let mut owner = entity;
        if let Some(name) = reference.entity {
            owner = self.group(&Ty::Named(entity), name)?;
            if !model.is_a(entity, owner) && !model.is_open(entity) {
                self.report(name.span, ProblemKind::NotASupertype { entity, group: owner });
                return None;
            }
        }
        let found = model.find_attribute(owner, reference.attribute.sym);
        self.require_one(reference.attribute, &found);
        match found.first() {
            Some(&attribute) => self.refer(reference.attribute.span, Target::Attribute(attribute)),
            None if model.is_open(owner) => {}
            None => self.no_attribute(reference.attribute, &Ty::Named(owner), &[owner], false, true),
        }
        found.first().copied()
    }
}
