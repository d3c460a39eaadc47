//! Whether the old instances of an entity still fit it: its supertypes, and the list of its values.

use super::reason::{Loss, Reason};
use super::root::{Both, Cause, Findings, Root};
use super::values::{self, Written};
use super::{combinations, constraints, type_tests};
use crate::model::effective::Field;
use crate::model::{AttrId, DeclId, Model, Target};
use crate::syntax::ast::AttributeKind;

pub fn compare(root: &Root, entity: Both, findings: &mut Findings) {
    if !root.pair.old.ancestors(entity.old).iter().any(|&ancestor| root.may_have_changed(ancestor)) {
        return;
    }

    let gained = compare_supertypes(root, entity, findings);
    compare_fields(root, entity, findings);
    constraints::compare_entity(root, entity, &gained, findings);
    if root.may_have_changed(entity.old) {
        compare_attribute_names(root, entity, findings);
    }
}

/// Returns the supertypes that the entity has gained.
fn compare_supertypes(root: &Root, entity: Both, findings: &mut Findings) -> Vec<DeclId> {
    let old = root.pair.old;
    let new = root.pair.new;
    let causes = changed_ancestors(root, entity);

    for &ancestor in &old.ancestors(entity.old)[1..] {
        if !root.counterpart(ancestor).is_some_and(|it| new.is_a(entity.new, it)) {
            let reason = Reason::SupertypeLost {
                entity: root.old_name(entity.old),
                supertype: root.old_name(ancestor),
            };
            findings.add(reason, causes.clone());
        }
    }

    let mut gained = new.ancestors(entity.new)[1..].to_vec();
    gained.retain(|&ancestor| !root.predecessor(ancestor).is_some_and(|it| old.is_a(entity.old, it)));
    if gained.is_empty() {
        return gained;
    }

    // A complex instance has a part for each of its entities, so an old one lacks a part.
    if let Some(reason) = combinations::complex_instance(root, entity.old) {
        findings.add(reason, causes.clone());
    }
    if combinations::forbids_plain_instance(root, entity) {
        findings.add(Reason::InstanceForbidden { entity: root.old_name(entity.old) }, causes.clone());
    }
    for &supertype in gained.iter().filter(|&&it| type_tests::may_notice(root, it)) {
        let reason = Reason::SupertypeGained {
            entity: root.old_name(entity.old),
            supertype: root.new_name(supertype),
        };
        findings.add(reason, causes.clone());
    }
    gained
}

/// Returns the entity and those of its old supertypes that have changed, the nearest first.
pub fn changed_ancestors(root: &Root, entity: Both) -> Vec<Cause> {
    let ancestors = root.pair.old.ancestors(entity.old).iter().copied();
    ancestors.filter(|&ancestor| root.may_have_changed(ancestor)).map(Cause::Old).collect()
}

fn compare_fields(root: &Root, entity: Both, findings: &mut Findings) {
    let fields = Fields { root, entity, old: root.old.fields(entity.old), new: root.new.fields(entity.new) };
    if fields.keep_their_places() {
        for (old, new) in fields.old.iter().zip(&fields.new) {
            fields.compare_field(old, new, findings);
        }
    } else if is_only_inherited(root, entity) {
        findings.add(
            Reason::ValuesOfOtherSubtypes { entity: root.old_name(entity.old) },
            changed_ancestors(root, entity),
        );
    } else {
        fields.report_other_places(findings);
    }
}

/// Returns whether an entity was abstract, and all its subtypes still have their values in the same places.
fn is_only_inherited(root: &Root, entity: Both) -> bool {
    if !root.old.subtype_rules(entity.old).is_abstract {
        return false;
    }

    let mut has_instances = false;
    for old in root.old.entities().filter(|&it| root.pair.old.is_a(it, entity.old)) {
        let Some(new) = root.counterpart(old) else { return false };
        if root.old.subtype_rules(old).is_abstract {
            continue;
        }
        let subtype =
            Fields { root, entity: Both { old, new }, old: root.old.fields(old), new: root.new.fields(new) };
        if !subtype.keep_their_places() {
            return false;
        }
        has_instances = true;
    }
    has_instances
}

/// The values of one entity's instances, in both editions.
struct Fields<'a> {
    root: &'a Root<'a>,
    entity: Both,
    old: Vec<Field>,
    new: Vec<Field>,
}

impl Fields<'_> {
    /// A name that is gone from a place, where a new name now stands, counts as renamed.
    fn keep_their_places(&self) -> bool {
        if self.old.len() != self.new.len() {
            return false;
        }
        self.old
            .iter()
            .zip(&self.new)
            .all(|(old, new)| self.is_same_field(old, new) || (!self.is_kept(old) && !self.was_there(new)))
    }

    /// Two supertypes may each have an attribute of one name, so the entity that declares it counts too, unless the
    /// attribute has left that entity.
    fn is_same_field(&self, old: &Field, new: &Field) -> bool {
        let name = self.root.pair.old.attribute(old.origin).name.sym;
        if name != self.root.pair.new.attribute(new.origin).name.sym {
            return false;
        }
        let is_owner = |field: &Field| self.root.are_counterparts(old.origin.entity, field.origin.entity);
        let is_namesake = |field: &Field| self.root.pair.new.attribute(field.origin).name.sym == name;
        is_owner(new) || !self.new.iter().any(|field| is_namesake(field) && is_owner(field))
    }

    fn is_kept(&self, old: &Field) -> bool {
        self.new.iter().any(|new| self.is_same_field(old, new))
    }

    fn was_there(&self, new: &Field) -> bool {
        self.old.iter().any(|old| self.is_same_field(old, new))
    }

    fn report_other_places(&self, findings: &mut Findings) {
        let old_model = self.root.pair.old;
        let new_model = self.root.pair.new;
        let added: Vec<&Field> = self.new.iter().filter(|field| !self.was_there(field)).collect();
        let removed: Vec<&Field> = self.old.iter().filter(|field| !self.is_kept(field)).collect();

        for field in &added {
            let reason = Reason::ValueAdded { attribute: new_model.qualified_name(field.origin) };
            self.add(reason, self.root.predecessor(field.origin.entity), findings);
        }
        for field in &removed {
            let reason = Reason::ValueRemoved { attribute: old_model.qualified_name(field.origin) };
            self.add(reason, Some(field.origin.entity), findings);
        }
        if added.is_empty() && removed.is_empty() {
            let mut places = self.old.iter().zip(&self.new);
            let first_moved =
                places.find(|(old, new)| !self.is_same_field(old, new)).map(|(old, _)| old.origin.entity);
            let owner = first_moved.filter(|&it| self.root.may_have_changed(it)).unwrap_or(self.entity.old);
            self.add(Reason::ValuesReordered { entity: self.root.old_name(owner) }, Some(owner), findings);
        }
    }

    fn compare_field(&self, old: &Field, new: &Field, findings: &mut Findings) {
        let root = self.root;
        let narrowest = *new.declarations.last().unwrap_or(&new.origin);
        let owner = root.predecessor(narrowest.entity);
        let attribute = || root.pair.new.qualified_name(narrowest);

        if !root.are_counterparts(old.origin.entity, new.origin.entity) {
            self.report_moved(old.origin, new.origin, findings);
        }

        match (old.is_derived(root.pair.old), new.is_derived(root.pair.new)) {
            (false, true) => self.add(Reason::ValueNowDerived { attribute: attribute() }, owner, findings),
            (true, false) => {
                self.add(Reason::ValueNoLongerDerived { attribute: attribute() }, None, findings)
            }
            (true, true) => {}
            (false, false) => {
                if old.is_optional(root.pair.old) && !new.is_optional(root.pair.new) {
                    self.add(Reason::ValueNowRequired { attribute: attribute() }, owner, findings);
                }
                self.compare_values(old, new, findings);
            }
        }
    }

    /// A complex instance lists each value in the part of the entity that declares it.
    fn report_moved(&self, old: AttrId, new: AttrId, findings: &mut Findings) {
        let root = self.root;
        let reason =
            combinations::complex_instance(root, self.entity.old).unwrap_or_else(|| Reason::AttributeMoved {
                attribute: root.pair.old.qualified_name(old),
                to: root.new_name(new.entity),
            });
        self.add(reason, Some(old.entity), findings);
    }

    /// An old value fitted all old declarations of its attribute, and must fit all new ones.
    fn compare_values(&self, old: &Field, new: &Field, findings: &mut Findings) {
        let root = self.root;
        let origins = (Written::of(root.pair.old, old.origin), Written::of(root.pair.new, new.origin));
        let notation = values::notation(root, origins.0, origins.1);

        for &declaration in &new.declarations {
            let wanted = Written::of(root.pair.new, declaration);
            let attempts = old
                .declarations
                .iter()
                .map(|&it| values::losses(root, Written::of(root.pair.old, it), wanted, notation));
            let fewest = attempts.min_by_key(|losses| losses.iter().map(|it| it.loss.verdict()).max());

            for lost in fewest.unwrap_or_default() {
                if lost.loss == Loss::SeenByRules && !self.may_be_read(old) {
                    continue;
                }
                let reason = Reason::ValueChanged {
                    place: root.pair.new.qualified_name(declaration),
                    loss: lost.loss,
                };
                let mut causes = vec![Cause::New(declaration.entity)];
                causes.extend(lost.causes);
                causes.extend(changed_ancestors(root, self.entity));
                findings.add(reason, causes);
            }
        }
    }

    fn may_be_read(&self, old: &Field) -> bool {
        let tests = type_tests::type_tests(self.root);
        old.declarations.iter().any(|&it| tests.may_read_attribute(self.root.pair.old.attribute(it).name.sym))
    }

    /// `owner` is the old entity whose own text would explain the finding.
    fn add(&self, reason: Reason, owner: Option<DeclId>, findings: &mut Findings) {
        let owner = owner.filter(|&it| self.root.may_have_changed(it));
        let causes = owner.map(Cause::Old).into_iter().chain(changed_ancestors(self.root, self.entity));
        let heir = (owner != Some(self.entity.old) && !self.root.may_have_changed(self.entity.old))
            .then(|| self.root.old_name(self.entity.old));
        findings.add_inherited(reason, causes, heir);
    }
}

/// Exchange files go by position, but rules and mappings go by name.
fn compare_attribute_names(root: &Root, entity: Both, findings: &mut Findings) {
    let old = root.pair.old;
    let new = root.pair.new;
    let keeps_places = root.old.fields(entity.old).len() == root.new.fields(entity.new).len();

    for id in old.own_attributes(entity.old) {
        let attribute = old.attribute(id);
        let has_other_finding = is_field(old, id) && !keeps_places;
        if !has_other_finding && new.find_attribute(entity.new, attribute.name.sym).is_empty() {
            let name = format!("{}.{}", root.old_name(entity.old), old.name_of(Target::Attribute(id)));
            findings.add(Reason::AttributeNameLost { attribute: name }, entity.causes());
        }
    }
}

fn is_field(model: &Model, id: AttrId) -> bool {
    matches!(model.attribute(id).kind, AttributeKind::Explicit) && model.attribute(id).redeclares.is_none()
}
