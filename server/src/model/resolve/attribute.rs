//! Attribute and group qualifiers (12.7.3, 12.7.4), looked up on the type of what they qualify.
//!
//! In `p.mass`, where `p` is a `product`, the attribute is sought in this order:
//!
//! 1. on `product` and its supertypes;
//! 2. on its subtypes, since the instance may be of one;
//! 3. on the other supertypes of those subtypes;
//! 4. on any entity that shares a supertype with `product`, since a complex instance may be of both;
//! 5. on any entity at all, if the value may be GENERIC.
//!
//! The search ends at the first step that finds it. In `p\product.mass`, only the first step applies.
//!
//! If `p` is a `SELECT (product, person)`, it has two *readings*, and the name may mean another attribute in each.
//! Steps 1 and 2 are then both taken, and the type of `p.mass` is any of the types that they find.

use rustc_hash::FxHashSet;

use super::{ProblemKind, Resolver, Wanted};
use crate::model::attribute_owners::AttributeOwners;
use crate::model::{AttrId, DeclId, SilenceReason, Target, Ty};
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeRef, ExprId, Name};

/// Whether the attributes of subtypes count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subtypes {
    Included,
    /// They do not count behind a group qualifier, or where a declaration names an attribute.
    Excluded,
}

/// Where an attribute was sought in vain.
struct Searched<'a> {
    ty: &'a Ty,
    /// The entities among the readings of `ty`.
    entities: &'a [DeclId],
    /// Whether `ty` has a generic reading, so that the value may be of any entity.
    is_generic: bool,
    subtypes: Subtypes,
}

impl<'a> Resolver<'a> {
    /// Resolves the attribute `name` of a value of the type `base`, and returns its type.
    pub(super) fn resolve_attribute(
        &mut self,
        expr: ExprId,
        base: &Ty,
        name: Name,
        subtypes: Subtypes,
    ) -> Ty {
        let model = self.model;
        let owners = model.attribute_owners(self.schema, base);

        let mut found = self.search_attribute(&owners, name, subtypes);
        if found.is_empty() && !owners.is_incomplete {
            let searched =
                Searched { ty: base, entities: &owners.entities, is_generic: owners.is_generic, subtypes };
            self.report_missing_attribute(name, &searched);
        }

        remove_repeats(&mut found);
        for &attribute in &found {
            self.refer(name.span, Target::Attribute(attribute));
        }
        if let Some(&first) = found.first() {
            self.set_meaning(expr, Target::Attribute(first));
        }

        // A member of the select that is not known may have the attribute with yet another type.
        if owners.is_incomplete && owners.reading_count > 1 {
            return Ty::Unknown;
        }
        Ty::either(found.into_iter().map(|attribute| model.attribute_type(attribute)))
    }

    /// Takes the steps that this module's first comment lists.
    fn search_attribute(&mut self, owners: &AttributeOwners, name: Name, subtypes: Subtypes) -> Vec<AttrId> {
        let is_select = owners.reading_count > 1;

        // Two members of a select may each have an attribute of this name. That is no ambiguity.
        let mut found = owners.find_attribute(self.model, name.sym);
        if !is_select {
            self.report_if_ambiguous(name, &found);
        }

        if subtypes == Subtypes::Included && !owners.entities.is_empty() {
            // In a select, one member may have the attribute itself, and another only on a subtype.
            if found.is_empty() || is_select {
                found.extend(self.attributes_of_subtypes(owners, name.sym));
            }
            if found.is_empty() {
                found = self.attributes_of_relatives(owners, name.sym);
            }
        }

        if found.is_empty() && owners.is_generic && !owners.is_incomplete {
            found = self.attributes_in_closure(name.sym).collect();
        }
        found
    }

    /// Reports a name that means different attributes in different supertypes.
    pub(super) fn report_if_ambiguous(&mut self, name: Name, found: &[AttrId]) {
        let model = self.model;
        let [first, _, ..] = found else { return };

        // An attribute that repeats an inherited name has its own finding.
        for other in &found[1..] {
            if model.is_a(first.entity, other.entity) || model.is_a(other.entity, first.entity) {
                return;
            }
        }

        // So has a redeclaration whose original was not found.
        if found.iter().any(|&it| model.attribute(model.origin(it)).redeclares.is_some()) {
            return;
        }

        self.report(name.span, ProblemKind::AmbiguousAttribute(found.to_vec()));
    }

    fn attributes_in_closure(&self, name: Sym) -> impl Iterator<Item = AttrId> {
        self.model.find_in_closure(self.schema, &self.model.names().attributes, name, |it| it.entity)
    }

    fn attributes_of_subtypes(&self, owners: &AttributeOwners, name: Sym) -> Vec<AttrId> {
        self.attributes_in_closure(name).filter(|it| owners.have_subtype(self.model, it.entity)).collect()
    }

    /// Returns the attributes that a subtype of the `owners` inherits from its other supertypes. If there are none,
    /// returns those that a complex instance may add.
    fn attributes_of_relatives(&self, owners: &AttributeOwners, name: Sym) -> Vec<AttrId> {
        let model = self.model;
        let mut candidates: Vec<AttrId> = self.attributes_in_closure(name).collect();
        if candidates.is_empty() {
            return candidates;
        }

        let subtypes: Vec<DeclId> = model
            .entities_with_several_supertypes(self.schema)
            .filter(|&it| owners.have_subtype(model, it))
            .collect();
        let is_inherited = |id: &AttrId| subtypes.iter().any(|&subtype| model.is_a(subtype, id.entity));

        if candidates.iter().any(is_inherited) {
            candidates.retain(is_inherited);
        } else {
            candidates.retain(|id| owners.entities.iter().any(|&owner| model.are_related(owner, id.entity)));
        }
        candidates
    }

    fn report_missing_attribute(&mut self, name: Name, searched: &Searched) {
        let silence_reason = self.silence_reason_for_attribute(name.sym, searched);
        let candidates = self.attribute_names(searched);
        self.report_not_found(
            name,
            ProblemKind::NoAttribute(searched.ty.clone()),
            silence_reason,
            candidates,
        );
    }

    /// Returns why a subtype that the model does not know may have the attribute.
    fn silence_reason_for_attribute(&self, name: Sym, searched: &Searched) -> Option<SilenceReason> {
        let model = self.model;

        // An outline has all of an entity's attributes, but not all of its subtypes.
        if searched.subtypes == Subtypes::Excluded || (searched.entities.is_empty() && !searched.is_generic) {
            return None;
        }

        let reason = model.silence_reason_in_closure(self.schema, name)?;
        let is_unlikely_to_hide_subtype = match reason {
            _ if searched.is_generic => false,
            SilenceReason::Reported => false,
            SilenceReason::Outline(_) => true,
            SilenceReason::MissingSchema(_) => model.misses_only_items(self.schema),
        };
        if !is_unlikely_to_hide_subtype {
            return Some(reason);
        }

        // Only an outline that declares one of the entities, or a supertype, is likely to have left a subtype out.
        let ancestors = searched.entities.iter().flat_map(|&it| model.ancestors(it));
        let mut homes = ancestors.map(|&it| model.home(it));
        homes.find(|&home| model.schema(home).outline).map(SilenceReason::Outline)
    }

    /// Returns the names of all attributes that the search could have found.
    fn attribute_names(&self, searched: &Searched) -> Vec<&'a str> {
        let model = self.model;
        let mut attributes: Vec<AttrId> =
            searched.entities.iter().flat_map(|&entity| model.attributes(entity)).collect();

        let is_subtype = |entity: DeclId| searched.entities.iter().any(|&it| model.is_a(entity, it));
        for entity in model.entities_in_closure(self.schema) {
            if searched.is_generic || (searched.subtypes == Subtypes::Included && is_subtype(entity)) {
                attributes.extend(model.own_attributes(entity));
            }
        }

        attributes.into_iter().map(|it| model.name_of(Target::Attribute(it))).collect()
    }

    /// Resolves the entity after a `\`, which may be a supertype that is only interfaced implicitly.
    pub(super) fn resolve_group(&mut self, base: &Ty, name: Name) -> Option<DeclId> {
        let model = self.model;
        if model.lookup(self.context, name.sym).is_some() {
            return self.resolve_decl_name(name, Wanted::Entity);
        }

        let readings = self.readings(base);
        let entities: Vec<DeclId> = readings.iter().filter_map(|it| model.as_entity(it)).collect();
        if let Some(group) = self.find_implicit_group(&entities, name.sym) {
            self.refer(name.span, Target::Decl(group));
            if model.silence_reason_in_scope(self.schema, name.sym).is_none() {
                self.report(name.span, ProblemKind::ImplicitGroup(group));
            }
            return Some(group);
        }

        // The group may be a supertype that the model does not know.
        let is_of_missing_schema = readings.contains(&Ty::Unknown) && model.misses_a_schema(self.schema);
        if !is_of_missing_schema && !entities.iter().any(|&entity| model.has_incomplete_ancestry(entity)) {
            self.report_unknown_name(name, Wanted::Entity);
        }
        None
    }

    /// Finds an entity that is not visible here: a supertype of `entities`, or else any that is interfaced implicitly.
    fn find_implicit_group(&self, entities: &[DeclId], name: Sym) -> Option<DeclId> {
        let model = self.model;
        if let Some(supertype) = entities.iter().find_map(|&entity| model.find_group(entity, name)) {
            return Some(supertype);
        }

        let decl = model.reachable(self.schema, name)?;
        (model.is_implicit(self.schema, decl) && model.is_entity(decl)).then_some(decl)
    }

    /// Resolves an attribute that a declaration names, which `entity` must have itself or inherit.
    pub(super) fn resolve_attribute_ref(&mut self, entity: DeclId, reference: AttributeRef) {
        let model = self.model;

        let mut owner = entity;
        if let Some(group_name) = reference.entity {
            let Some(group) = self.resolve_group(&Ty::Named(entity), group_name) else { return };
            if !model.is_a(entity, group) && !model.has_incomplete_ancestry(entity) {
                self.report(group_name.span, ProblemKind::NotASupertype { entity, group });
                return;
            }
            owner = group;
        }

        let name = reference.attribute;
        let found = model.find_attribute(owner, name.sym);
        self.report_if_ambiguous(name, &found);

        if let Some(&attribute) = found.first() {
            self.refer(name.span, Target::Attribute(attribute));
        } else if !model.has_incomplete_ancestry(owner) {
            let searched = Searched {
                ty: &Ty::Named(owner),
                entities: &[owner],
                is_generic: false,
                subtypes: Subtypes::Excluded,
            };
            self.report_missing_attribute(name, &searched);
        }
    }
}

fn remove_repeats(attributes: &mut Vec<AttrId>) {
    // Nearly always there is only one, and no set is needed.
    if attributes.len() > 1 {
        let mut seen = FxHashSet::default();
        attributes.retain(|&it| seen.insert(it));
    }
}
