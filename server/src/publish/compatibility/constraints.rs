//! Whether old data still meets the rules: WHERE, UNIQUE, INVERSE and global rules, and what those compute with.
//!
//! A rule is known to hold only if the old data had to meet the same rule. Each function, constant and derived
//! attribute is compared on its own, so a rule need not be followed into what it calls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::computed::{judge_derived, judge_inverse, judge_now_inherited};
use super::empty_population;
use super::entities::changed_ancestors;
use super::reason::Reason;
use super::root::{Both, Cause, Findings, Root};
use crate::model::effective::Constraint;
use crate::model::{DeclId, Model};
use crate::publish::changes::differing_parts;
use crate::publish::changes::normal::{Part, Words};
use crate::syntax::Sym;
use crate::syntax::ast::{DeclKind, Name};

/// `gained` are the supertypes that the entity did not have. Its other supertypes are compared on their own.
pub fn compare_entity(root: &Root, entity: Both, gained: &[DeclId], findings: &mut Findings) {
    let mut owners = gained.to_vec();
    if root.may_have_changed(entity.old) {
        owners.push(entity.new);
    }
    if owners.is_empty() {
        return;
    }

    let old_rules = OldRules::new(root, root.pair.old.ancestors(entity.old));
    let causes = [changed_ancestors(root, entity), root.exchanged_names(entity)].concat();
    for owner in owners {
        let mut reasons = old_rules.judge_domain_rules(owner);
        for constraint in root.new.own_constraints(owner) {
            match constraint {
                Constraint::Unique { entity: owner, index } => {
                    reasons.extend(judge_unique(root, entity, owner, index))
                }
                Constraint::Inverse(inverse) => reasons.extend(judge_inverse(root, entity, inverse)),
                _ => {}
            }
        }
        reasons.extend(root.pair.new.own_attributes(owner).filter_map(|id| judge_derived(root, entity, id)));

        for reason in reasons {
            findings.add(reason, causes.clone());
        }
    }

    for reason in judge_now_inherited(root, entity) {
        findings.add(reason, causes.clone());
    }

    for rule in root.new.global_rules() {
        if root.new.entities_of_rule(rule).iter().any(|it| gained.contains(it)) {
            findings.add(Reason::RuleAdded { rule: root.new_name(rule) }, causes.clone());
        }
    }
}

pub fn compare_domain_rules(root: &Root, decl: Both, findings: &mut Findings) {
    // A value of a defined type had to meet the rules of the underlying types too.
    let owners: Vec<DeclId> = root.pair.old.with_underlying(decl.old).collect();
    for reason in OldRules::new(root, &owners).judge_domain_rules(decl.new) {
        findings.add(reason, decl.causes().into_iter().chain(root.exchanged_names(decl)));
    }
}

/// Compares a constant, a function, a procedure or a global rule.
pub fn compare_algorithms(root: &Root, decl: Both, findings: &mut Findings) {
    if !root.may_have_changed(decl.old) {
        return;
    }

    let is_rule = matches!(root.pair.new.decl(decl.new).kind, DeclKind::Rule(_));
    if !differing_parts(root.pair, decl.old, decl.new, |old, new| root.same_code(old, new)).is_empty() {
        let name = root.new_name(decl.new);
        let reason =
            if is_rule { Reason::RuleChanged { rule: name } } else { Reason::ResultChanged { name } };
        findings.add(reason, decl.causes().into_iter().chain(root.exchanged_names(decl)));
    }
    if is_rule {
        for reason in OldRules::new(root, &[decl.old]).judge_domain_rules(decl.new) {
            findings.add(reason, decl.causes().into_iter().chain(root.exchanged_names(decl)));
        }
    }
}

/// Judges a global rule that the old effective schema did not have.
pub fn judge_new_rule(root: &Root, rule: DeclId, findings: &mut Findings) {
    let model = root.pair.new;
    let name = root.new_name(rule);
    let entities = root.new.entities_of_rule(rule);

    let is_old = |&entity: &DeclId| root.predecessor(entity).is_some();
    let has_unknown_entity =
        model.decl(rule).algorithm().is_some_and(|it| it.populations.len() > entities.len());
    let reason = if has_unknown_entity || entities.iter().any(is_old) {
        Reason::RuleAdded { rule: name }
    } else {
        match empty_population::holds(model, rule) {
            Some(true) => return,
            Some(false) => Reason::RuleDemandsInstance { rule: name },
            None => Reason::RuleOnNewEntities { rule: name },
        }
    };

    // An old rule comes into the schema together with its last entity.
    findings.add(reason, [rule].into_iter().chain(entities).map(Cause::New));
}

/// The domain rules that some old values had to meet.
struct OldRules<'a> {
    root: &'a Root<'a>,
    owners: Vec<DeclId>,
    by_words: FxHashMap<Words, Vec<Part>>,
}

impl<'a> OldRules<'a> {
    fn new(root: &'a Root<'a>, owners: &[DeclId]) -> OldRules<'a> {
        let mut by_words: FxHashMap<Words, Vec<Part>> = FxHashMap::default();
        for &owner in owners {
            for rule in &root.pair.old.decl(owner).rules {
                let part = Part::of_expression(root.pair.old, owner, rule.condition);
                by_words.entry(root.pair.old_words(part)).or_default().push(part);
            }
        }
        OldRules { root, owners: owners.to_vec(), by_words }
    }

    /// Returns a reason for each domain rule of a new declaration that is not among these.
    fn judge_domain_rules(&self, owner: DeclId) -> Vec<Reason> {
        let root = self.root;
        let model = root.pair.new;
        let predecessor = root.predecessor(owner).filter(|old| self.owners.contains(old));
        let earlier = predecessor.map_or(&[][..], |old| &root.pair.old.decl(old).rules);
        let old_labels: FxHashSet<Option<Sym>> = earlier.iter().map(|it| it.label.map(|it| it.sym)).collect();

        let mut reasons = Vec::new();
        for (index, rule) in model.decl(owner).rules.iter().enumerate() {
            let part = Part::of_expression(model, owner, rule.condition);
            let alike = self.by_words.get(&root.pair.new_words(part)).map_or(&[][..], Vec::as_slice);
            if alike.iter().any(|&old| root.same_meanings(old, part)) {
                continue;
            }

            let name = rule_name(model, owner, rule.label, index);
            let was_there = !alike.is_empty() || old_labels.contains(&rule.label.map(|it| it.sym));
            reasons.push(if was_there {
                Reason::RuleChanged { rule: name }
            } else {
                Reason::RuleAdded { rule: name }
            });
        }
        reasons
    }
}

fn rule_name(model: &Model, owner: DeclId, label: Option<Name>, index: usize) -> String {
    match label {
        Some(label) => format!("{}.{}", model.decl_name(owner), model.name_text(owner, label)),
        None => format!("{}.{}", model.decl_name(owner), index + 1),
    }
}

/// A new UNIQUE rule holds if an old one on the same instances had some of its attributes and no other.
fn judge_unique(root: &Root, entity: Both, owner: DeclId, index: usize) -> Option<Reason> {
    let old = root.pair.old;
    let new = root.pair.new;
    let rule = &new.decl(owner).unique_rules()[index];
    let attributes = unique_attributes(new, owner, index);

    // A rule of a supertype that the entity has gained holds its instances against those of other entities too.
    let is_own = new.is_same_declaration(owner, entity.new);
    let comparable = if is_own { old.ancestors(entity.old) } else { &[] };
    for &ancestor in comparable {
        for old_index in 0..old.decl(ancestor).unique_rules().len() {
            if unique_attributes(old, ancestor, old_index).iter().all(|it| attributes.contains(it)) {
                return None;
            }
        }
    }

    let name = rule_name(new, owner, rule.label, index);
    let mut old_labels = old.decl(entity.old).unique_rules().iter().map(|it| it.label.map(|it| it.sym));
    let was_there = is_own && old_labels.any(|label| label == rule.label.map(|it| it.sym));
    Some(if was_there { Reason::RuleChanged { rule: name } } else { Reason::RuleAdded { rule: name } })
}

/// Returns the first names of the attributes in a UNIQUE rule. One that two supertypes have gets its entity too.
fn unique_attributes(model: &Model, entity: DeclId, index: usize) -> Vec<(Option<Sym>, Sym)> {
    let mut names = Vec::new();
    for written in &model.decl(entity).unique_rules()[index].attributes {
        names.push(match model.find_attribute(entity, written.attribute.sym)[..] {
            [only] => (None, model.attribute_identity(only).1),
            _ => (written.entity.map(|it| it.sym), written.attribute.sym),
        });
    }
    names
}
