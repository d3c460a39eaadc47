//! Two effective schemas of one root, side by side, and the findings of their comparison.
//!
//! Exchange files know declarations only by name. So the counterpart of an old declaration is the one of its name in
//! the new effective schema, whichever schema declares that.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reason::Reason;
use super::unchanged::Unchanged;
use super::{combinations, constraints, entities, interface, type_tests, types};
use crate::model::effective::{EffectiveSchema, all_needs};
use crate::model::{DeclId, Identity, Model, SchemaId};
use crate::publish::changes::normal::Part;
use crate::publish::changes::{Kind, Pair};
use crate::syntax::Sym;
use crate::syntax::ast::DeclKind;

/// A declaration of one of the editions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cause {
    Old(DeclId),
    New(DeclId),
}

pub struct RootFinding {
    pub reason: Reason,
    /// The declarations whose change may have caused it, the likeliest first.
    pub causes: Vec<Cause>,
    /// The entity whose instances it is about, if that only inherits the change.
    pub heir: Option<String>,
}

/// An old declaration and its counterpart.
#[derive(Clone, Copy)]
pub struct Both {
    pub old: DeclId,
    pub new: DeclId,
}

pub struct Root<'a> {
    pub pair: &'a Pair<'a>,
    pub old: EffectiveSchema<'a>,
    pub new: EffectiveSchema<'a>,
    unchanged: &'a Unchanged<'a>,
    counterparts: FxHashMap<Identity, DeclId>,
    predecessors: FxHashMap<Identity, DeclId>,
    /// The old declarations whose counterpart has another text, or means something else by it.
    changed: FxHashSet<Identity>,
    used_as_value: OnceCell<FxHashSet<Identity>>,
    pub(super) type_tests: OnceCell<type_tests::TypeTests>,
}

/// Returns all that keeps the new edition of a root from being shown upward compatible.
pub fn compare(pair: &Pair, unchanged: &Unchanged, old: SchemaId, new: SchemaId) -> Vec<RootFinding> {
    let root = Root::new(pair, unchanged, old, new);

    let mut findings = Findings::default();
    interface::compare(&root, &mut findings);

    let has_same_types = root.has_same_named_types();
    if !has_same_types {
        type_tests::compare_tested_selects(&root, &mut findings);
        types::compare_specializations(&root, &mut findings);
    }

    for old in root.old.declarations() {
        let Some(new) = root.counterpart(old) else { continue };
        let both = Both { old, new };
        match pair.old.decl(old).kind {
            DeclKind::Entity(_) => {
                entities::compare(&root, both, &mut findings);
                combinations::compare(&root, both, &mut findings);
            }
            DeclKind::Type(_) if !has_same_types => types::compare(&root, both, &mut findings),
            DeclKind::Type(_) => {}
            _ => constraints::compare_algorithms(&root, both, &mut findings),
        }
    }

    for rule in root.new.global_rules().filter(|&rule| root.predecessor(rule).is_none()) {
        constraints::judge_new_rule(&root, rule, &mut findings);
    }
    findings.0
}

#[derive(Default)]
pub struct Findings(Vec<RootFinding>);

impl Findings {
    pub fn add(&mut self, reason: Reason, causes: impl IntoIterator<Item = Cause>) {
        self.0.push(RootFinding { reason, causes: causes.into_iter().collect(), heir: None });
    }

    /// Adds a finding about an entity that may only inherit the change.
    pub fn add_inherited(
        &mut self,
        reason: Reason,
        causes: impl IntoIterator<Item = Cause>,
        heir: Option<String>,
    ) {
        self.0.push(RootFinding { reason, causes: causes.into_iter().collect(), heir });
    }
}

impl Both {
    pub fn causes(self) -> [Cause; 2] {
        [Cause::New(self.new), Cause::Old(self.old)]
    }
}

impl<'a> Root<'a> {
    fn new(pair: &'a Pair<'a>, unchanged: &'a Unchanged<'a>, old: SchemaId, new: SchemaId) -> Root<'a> {
        let mut root = Root {
            pair,
            old: EffectiveSchema::new(pair.old, old),
            new: EffectiveSchema::new(pair.new, new),
            unchanged,
            counterparts: FxHashMap::default(),
            predecessors: FxHashMap::default(),
            changed: FxHashSet::default(),
            used_as_value: OnceCell::new(),
            type_tests: OnceCell::new(),
        };
        root.pair_declarations();
        root
    }

    fn pair_declarations(&mut self) {
        let mut left_over = Vec::new();
        for old in self.old.declarations().collect::<Vec<_>>() {
            let known = self.unchanged.declaration(old);
            match known.successor.and_then(|successor| self.new.edition_of(successor)) {
                Some(new) => self.add_pair(old, new, known.is_unchanged && Some(new) == known.successor),
                None => left_over.push(old),
            }
        }
        if left_over.is_empty() {
            return;
        }

        let new = self.pair.new;
        let by_name: FxHashMap<Sym, DeclId> =
            self.new.declarations().map(|it| (new.decl(it).name.sym, it)).collect();
        for old in left_over {
            if let Some(&namesake) = by_name.get(&self.pair.old.decl(old).name.sym)
                && Kind::of(new, namesake) == Kind::of(self.pair.old, old)
            {
                self.add_pair(old, namesake, false);
            }
        }
    }

    fn add_pair(&mut self, old: DeclId, new: DeclId, is_unchanged: bool) {
        self.counterparts.insert(self.pair.old.identity(old), new);
        self.predecessors.entry(self.pair.new.identity(new)).or_insert(old);
        if !is_unchanged {
            self.changed.insert(self.pair.old.identity(old));
        }
    }

    /// Returns what an old declaration is in the new effective schema.
    pub fn counterpart(&self, old: DeclId) -> Option<DeclId> {
        self.counterparts.get(&self.pair.old.identity(old)).copied()
    }

    /// Returns what a new declaration was in the old effective schema.
    pub fn predecessor(&self, new: DeclId) -> Option<DeclId> {
        self.predecessors.get(&self.pair.new.identity(new)).copied()
    }

    pub fn are_counterparts(&self, old: DeclId, new: DeclId) -> bool {
        self.counterpart(old).is_some_and(|counterpart| self.pair.new.is_same_declaration(counterpart, new))
    }

    /// Returns false only if the counterpart has the same text, in which every name means the same.
    pub fn may_have_changed(&self, old: DeclId) -> bool {
        self.changed.contains(&self.pair.old.identity(old)) || self.counterpart(old).is_none()
    }

    /// The same for a subtype constraint, which has no counterpart of its own.
    pub fn is_unchanged_constraint(&self, old: DeclId, new: DeclId) -> bool {
        let known = self.unchanged.declaration(old);
        known.is_unchanged && known.successor == Some(new)
    }

    /// Returns whether every type has the values that it had, since no entity or type has come, gone or changed.
    fn has_same_named_types(&self) -> bool {
        let old = self.pair.old;
        let new = self.pair.new;
        self.old.declarations().all(|decl| !old.decl(decl).is_named_type() || !self.may_have_changed(decl))
            && self
                .new
                .declarations()
                .all(|decl| !new.decl(decl).is_named_type() || self.predecessor(decl).is_some())
    }

    /// Returns whether two parts have the same words, and the same meaning for each name in them.
    pub fn same_code(&self, old: Part, new: Part) -> bool {
        self.pair.same_words(old, new) && self.same_meanings(old, new)
    }

    pub fn same_meanings(&self, old: Part, new: Part) -> bool {
        let old_names = Meanings::of(self.pair.old, old);
        let new_names = Meanings::of(self.pair.new, new);

        let mut named = old_names.declarations.iter().zip(&new_names.declarations);
        let same_declarations = old_names.declarations.len() == new_names.declarations.len()
            && named.all(|(&old, &new)| self.are_counterparts(old, new));

        // An old entity that gains an attribute may change what a rule reads through a select or a supertype.
        let was_read = |&owner: &DeclId| {
            self.predecessor(owner)
                .is_none_or(|earlier| self.pair.old.is_among(earlier, &old_names.attribute_owners))
        };
        same_declarations && new_names.attribute_owners.iter().all(was_read)
    }

    /// Returns the declarations that only one edition of `decl` names, and then those that both name and that have
    /// changed. They explain a change of meaning without a change of text.
    pub fn exchanged_names(&self, decl: Both) -> Vec<Cause> {
        let old: Vec<DeclId> = all_needs(self.pair.old, decl.old).iter().map(|need| need.decl).collect();
        let new: Vec<DeclId> = all_needs(self.pair.new, decl.new).iter().map(|need| need.decl).collect();
        let kept: FxHashSet<DeclId> = old.iter().filter_map(|&it| self.counterpart(it)).collect();
        let named: FxHashSet<DeclId> = new.iter().copied().collect();

        let gained = new.into_iter().filter(|it| !kept.contains(it));
        let is_still_named = |decl: DeclId| self.counterpart(decl).is_some_and(|it| named.contains(&it));
        let lost = old.iter().copied().filter(|&it| !is_still_named(it));
        let changed = old.iter().copied().filter(|&it| is_still_named(it) && self.may_have_changed(it));
        gained.map(Cause::New).chain(lost.chain(changed).map(Cause::Old)).collect()
    }

    /// Returns whether an old exchange file could have a value of this type or entity in some attribute.
    pub fn is_used_as_value(&self, decl: DeclId) -> bool {
        let used = self.used_as_value.get_or_init(|| self.old.types_of_values());
        self.pair
            .old
            .ancestors(decl)
            .iter()
            .chain([&decl])
            .any(|&it| used.contains(&self.pair.old.identity(it)))
    }

    pub fn old_name(&self, decl: DeclId) -> String {
        self.pair.old.decl_name(decl).to_owned()
    }

    pub fn new_name(&self, decl: DeclId) -> String {
        self.pair.new.decl_name(decl).to_owned()
    }
}

/// What the names in a part of a declaration mean, apart from its own entity and what that inherits.
struct Meanings {
    declarations: Vec<DeclId>,
    attribute_owners: Vec<DeclId>,
}

impl Meanings {
    fn of(model: &Model, part: Part) -> Meanings {
        let needs = all_needs(model, part.decl);
        let start = needs.partition_point(|need| need.span.start < part.span.start);
        let end = needs.partition_point(|need| need.span.start < part.span.end);

        let mut meanings = Meanings { declarations: Vec::new(), attribute_owners: Vec::new() };
        for need in &needs[start..end] {
            let is_own = model.is_entity(part.decl) && model.is_a(part.decl, need.decl);
            if is_own || model.parent(need.decl).is_some() {
                continue;
            }
            if need.is_for_attribute {
                meanings.attribute_owners.push(need.decl);
            } else {
                meanings.declarations.push(need.decl);
            }
        }
        meanings
    }
}
