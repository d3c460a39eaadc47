//! Which declarations an effective schema has, and why.
//!
//! The list starts with the root's own declarations and with those that it has by USE. It grows by these steps,
//! until none of them adds anything:
//!
//! 1. A declaration brings what it needs, and a select or an enumeration brings its extensions.
//! 2. A global rule comes when all its entities are there (11.4.3).
//! 3. A select brings a member that is itself a select, if that would have a member (11.4.2, 11.4.3).
//! 4. What the root interfaces only by REFERENCE can have instances only where something can refer to it. So it comes
//!    if a select lists it, or if one of its supertypes is there.
//! 5. If a rule reads an attribute that no entity in the list has, an entity that has it comes.
//!
//! For step 4, the same steps first run from every name that the root sees, which gives all that it interfaces.

use rustc_hash::{FxHashMap, FxHashSet};

use super::needs::{Need, all_needs, signature_needs};
use crate::model::dependencies::{Dependency, untracked};
use crate::model::{DeclId, Identity, Model, SchemaId};
use crate::syntax::ast::DeclKind;
use crate::syntax::{Span, Sym};

/// Why an effective schema has a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The root declares it.
    Own,
    /// The root has it by USE, under this name.
    Used { name: Sym },
    /// The root has it by REFERENCE. This reason occurs only in the list of all that the root interfaces.
    Referenced,
    /// Another declaration names it, or an item or an attribute that only it can supply. The span is in that
    /// declaration's piece.
    Named { by: DeclId, span: Span },
    /// It extends a select or an enumeration.
    Extension { base: DeclId },
    /// It is a global rule, and all its entities are there.
    Rule,
    /// It is a select that another select lists, and it has a member.
    NestedSelect { outer: DeclId },
    /// A REFERENCE of the root interfaces it, and a select lists it.
    ReferencedMember { select: DeclId },
    /// A REFERENCE of the root interfaces it, and it is a subtype of an entity that is there.
    ReferencedSubtype { supertype: DeclId },
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub decl: DeclId,
    pub reason: Reason,
}

#[derive(Default)]
pub struct Contents {
    /// In the order in which they came, so that each reason leads to an earlier entry.
    entries: Vec<Entry>,
    positions: FxHashMap<Identity, usize>,
    /// All that the root interfaces, if it has a REFERENCE.
    pub interfaced: Option<Box<Contents>>,
}

impl Contents {
    /// Lists all that the effective schema has. The result depends on the whole import closure.
    pub fn complete(model: &Model, root: SchemaId) -> Contents {
        Dependency::Closure(model.schema(root).file).record();
        untracked(|| collect_all(model, root))
    }

    /// Lists the part of it that follows from supertypes, attribute types and extensions alone. That is far quicker,
    /// since no expression is resolved. The caller must record what its own answer depends on.
    pub fn from_signatures(model: &Model, root: SchemaId) -> Contents {
        untracked(|| collect_from_signatures(model, root))
    }

    pub fn has(&self, model: &Model, decl: DeclId) -> bool {
        self.positions.contains_key(&model.identity(decl))
    }

    pub fn get(&self, model: &Model, decl: DeclId) -> Option<Entry> {
        let position = *self.positions.get(&model.identity(decl))?;
        Some(self.entries[position])
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }
}

fn collect_all(model: &Model, root: SchemaId) -> Contents {
    let mut collector = Collector::new(model, root);

    if model.has_reference(root) {
        let mut wider = Collector::new(model, root);
        wider.add_referenced();
        collector.contents.interfaced = Some(Box::new(wider.finish()));
    }
    collector.finish()
}

fn collect_from_signatures(model: &Model, root: SchemaId) -> Contents {
    let mut collector = Collector::new(model, root);
    while let Some(decl) = collector.next_new() {
        collector.add_needs(decl, &signature_needs(model, decl));
        collector.add_extensions(decl);
    }
    collector.contents
}

/// A member of a select in the list, which is not in the list itself.
#[derive(Clone, Copy)]
struct AbsentMember {
    select: DeclId,
    member: DeclId,
}

/// An attribute that a declaration reads, while no entity in the list has it.
struct AbsentAttribute {
    owners: Vec<DeclId>,
    reason: Reason,
}

struct Collector<'a> {
    model: &'a Model,
    root: SchemaId,
    contents: Contents,
    /// How many entries have brought in what they need.
    done: usize,
    absent_members: Vec<AbsentMember>,
    absent_attributes: Vec<AbsentAttribute>,
}

impl<'a> Collector<'a> {
    /// Starts with the root's own declarations and those that it has by USE.
    fn new(model: &'a Model, root: SchemaId) -> Collector<'a> {
        let mut collector = Collector {
            model,
            root,
            contents: Contents::default(),
            done: 0,
            absent_members: Vec::new(),
            absent_attributes: Vec::new(),
        };

        for decl in model.schema(root).decls() {
            if !matches!(model.decl(decl).kind, DeclKind::SubtypeConstraint(_)) {
                collector.add(decl, Reason::Own);
            }
        }

        let mut used = model.decls_used(root);
        used.sort_by(|a, b| a.1.cmp(&b.1).then_with(|| a.0.as_str().cmp(b.0.as_str())));
        for (name, decl) in used {
            collector.add(decl, Reason::Used { name });
        }
        collector
    }

    fn add_referenced(&mut self) {
        let mut visible: Vec<DeclId> = self.model.all_visible(self.root).map(|(_, decl)| decl).collect();
        visible.sort();
        for decl in visible {
            if self.model.can_be_imported(decl) {
                self.add(decl, Reason::Referenced);
            }
        }
    }

    fn finish(mut self) -> Contents {
        let model = self.model;
        let is_rule = |decl: &DeclId| matches!(model.decl(*decl).kind, DeclKind::Rule(_));
        let rules: Vec<DeclId> = model.decls_in_closure(self.root).filter(is_rule).collect();

        // A later step runs only when the earlier ones are done, so each declaration gets its strongest reason.
        loop {
            while let Some(decl) = self.next_new() {
                self.add_needs(decl, all_needs(model, decl));
                self.add_extensions(decl);
                self.note_absent_members(decl);
            }

            let has_grown = self.add_rules(&rules)
                || self.add_members()
                || self.add_referenced_subtypes()
                || self.add_one_attribute_owner();
            if !has_grown {
                return self.contents;
            }
        }
    }

    fn has(&self, decl: DeclId) -> bool {
        self.contents.has(self.model, decl)
    }

    fn is_interfaced(&self, decl: DeclId) -> bool {
        self.contents.interfaced.as_ref().is_some_and(|all| all.has(self.model, decl))
    }

    /// A declaration inside an algorithm is a part of that algorithm, and gets no entry.
    fn add(&mut self, decl: DeclId, reason: Reason) {
        if !self.has(decl) && self.model.parent(decl).is_none() {
            self.contents.positions.insert(self.model.identity(decl), self.contents.entries.len());
            self.contents.entries.push(Entry { decl, reason });
        }
    }

    fn next_new(&mut self) -> Option<DeclId> {
        let entry = self.contents.entries.get(self.done)?;
        self.done += 1;
        Some(entry.decl)
    }

    fn has_new(&self) -> bool {
        self.done < self.contents.entries.len()
    }

    fn add_needs(&mut self, user: DeclId, needs: &[Need]) {
        for choices in needs.chunk_by(|a, b| a.span == b.span) {
            let reason = Reason::Named { by: user, span: choices[0].span };
            if !choices[0].is_for_attribute {
                self.add(choices[0].decl, reason);
                continue;
            }

            let is_there = |need: &Need| self.has(need.decl) || self.model.parent(need.decl).is_some();
            if !choices.iter().any(is_there) {
                let owners = choices.iter().map(|need| need.decl).collect();
                self.absent_attributes.push(AbsentAttribute { owners, reason });
            }
        }
    }

    /// Every extension in a schema that the root reaches counts, whether or not anything imports it by name.
    fn add_extensions(&mut self, base: DeclId) {
        if self.model.decl(base).constructed().is_some() {
            for extension in self.model.direct_extensions(self.root, base) {
                self.add(extension, Reason::Extension { base });
            }
        }
    }

    fn note_absent_members(&mut self, select: DeclId) {
        for member in self.model.own_members(select).flatten() {
            if !self.has(member) {
                self.absent_members.push(AbsentMember { select, member });
            }
        }
    }

    fn add_rules(&mut self, rules: &[DeclId]) -> bool {
        let ready: Vec<DeclId> = rules.iter().copied().filter(|&rule| self.has_entities_of(rule)).collect();
        for rule in ready {
            self.add(rule, Reason::Rule);
        }
        self.has_new()
    }

    fn has_entities_of(&self, rule: DeclId) -> bool {
        let Some(algorithm) = self.model.decl(rule).algorithm() else { return false };
        let mut entities = algorithm.populations.iter().map(|name| self.model.lookup(rule, name.sym));
        entities.all(|entity| entity.is_some_and(|it| self.has(it)))
    }

    fn add_members(&mut self) -> bool {
        for absent in std::mem::take(&mut self.absent_members) {
            let AbsentMember { select, member } = absent;
            if self.has(member) {
                continue;
            }

            let is_select = self.model.decl(member).select().is_some();
            if is_select && self.would_have_a_member(member) {
                self.add(member, Reason::NestedSelect { outer: select });
            } else if !is_select && self.is_interfaced(member) {
                self.add(member, Reason::ReferencedMember { select });
            } else {
                self.absent_members.push(absent);
            }
        }
        self.has_new()
    }

    /// Returns whether a select lists, at any depth, an entity or a type that the root interfaces.
    fn would_have_a_member(&self, select: DeclId) -> bool {
        let model = self.model;
        let mut pending = vec![select];
        let mut seen = FxHashSet::from_iter([select]);

        while let Some(next) = pending.pop() {
            let family = model.family(self.root, next);
            for member in family.into_iter().flat_map(|part| model.own_members(part)).flatten() {
                if model.decl(member).select().is_none() {
                    if self.has(member) || self.is_interfaced(member) {
                        return true;
                    }
                } else if seen.insert(member) {
                    pending.push(member);
                }
            }
        }
        false
    }

    fn add_referenced_subtypes(&mut self) -> bool {
        let Some(interfaced) = &self.contents.interfaced else { return false };

        let mut found = Vec::new();
        for &Entry { decl, .. } in &interfaced.entries {
            if !self.model.is_entity(decl) || self.has(decl) {
                continue;
            }
            if let Some(&supertype) = self.model.ancestors(decl).iter().find(|&&it| self.has(it)) {
                found.push(Entry { decl, reason: Reason::ReferencedSubtype { supertype } });
            }
        }

        for entry in found {
            self.add(entry.decl, entry.reason);
        }
        self.has_new()
    }

    /// Adds one entity at a time, since what that entity needs may supply the other attributes.
    fn add_one_attribute_owner(&mut self) -> bool {
        let mut absent = std::mem::take(&mut self.absent_attributes);
        absent.retain(|attribute| !attribute.owners.iter().any(|&owner| self.has(owner)));

        if let Some(attribute) = absent.first() {
            self.add(attribute.owners[0], attribute.reason);
        }
        self.absent_attributes = absent;
        self.has_new()
    }
}
