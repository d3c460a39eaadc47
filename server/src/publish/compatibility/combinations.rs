//! Whether the entities that one old instance could be of may still go together (ISO 10303-11, annex B).

use rustc_hash::{FxHashMap, FxHashSet};

use super::reason::Reason;
use super::root::{Both, Cause, Findings, Root};
use crate::model::DeclId;
use crate::model::effective::{SubtypeRules, SupertypeExpression, SupertypeOperator};

/// The search for a complex instance gives up after this many pairs of entities.
const MOST_PAIRS: usize = 20_000;

/// The old entities in each operand of a ONEOF or an AND.
type Operands = Vec<Vec<DeclId>>;

pub fn compare(root: &Root, entity: Both, findings: &mut Findings) {
    let old_constraints = root.old.subtype_constraints(entity.old);
    let mut new_constraints = root.new.subtype_constraints(entity.new);
    new_constraints.retain(|&new| !old_constraints.iter().any(|&old| root.is_unchanged_constraint(old, new)));
    if new_constraints.is_empty() && !root.may_have_changed(entity.old) {
        return;
    }

    let mut causes: Vec<Cause> = new_constraints.into_iter().map(Cause::New).collect();
    causes.extend(entity.causes());

    let rules = Rules {
        root,
        entity,
        old: root.old.subtype_rules(entity.old),
        new: root.new.subtype_rules(entity.new),
    };
    for reason in rules.new_one_ofs().into_iter().chain(rules.other_new_demands()) {
        findings.add(reason, causes.clone());
    }
}

/// Returns whether an instance of just this entity and its supertypes was allowed, and no longer is.
pub fn forbids_plain_instance(root: &Root, entity: Both) -> bool {
    root.old.allows_instance_of(&[entity.old]) && !root.new.allows_instance_of(&[entity.new])
}

/// Returns a reason if an old instance of `entity` could be a complex one. Such an instance is of two entities that
/// share a supertype, and of which neither is a subtype of the other.
pub fn complex_instance(root: &Root, entity: DeclId) -> Option<Reason> {
    let model = root.pair.old;
    let graph = root.old.graph_number(entity);
    let relatives: Vec<DeclId> =
        root.old.entities().filter(|&it| root.old.graph_number(it) == graph).collect();

    let mut tried = 0;
    for &first in relatives.iter().filter(|&&it| model.is_a(it, entity)) {
        for &second in &relatives {
            if model.is_a(first, second) || model.is_a(second, first) || !model.are_related(first, second) {
                continue;
            }
            if root.old.may_combine(first, second) {
                let [first, second] = [first.min(second), first.max(second)];
                return Some(Reason::ComplexInstanceChanged {
                    entity: root.old_name(first),
                    with: root.old_name(second),
                });
            }
            tried += 1;
            if tried == MOST_PAIRS {
                return Some(Reason::ComplexInstanceUndecided { entity: root.old_name(entity) });
            }
        }
    }
    None
}

/// What both editions say of the subtypes of one entity.
struct Rules<'a> {
    root: &'a Root<'a>,
    entity: Both,
    old: SubtypeRules,
    new: SubtypeRules,
}

impl Rules<'_> {
    /// Returns a reason for each new ONEOF that keeps two old entities apart which could go together.
    fn new_one_ofs(&self) -> Vec<Reason> {
        let old_one_ofs: Vec<_> =
            self.old_groups(SupertypeOperator::OneOf).iter().map(operand_numbers).collect();

        let mut reasons = Vec::new();
        for operands in self.new_groups(SupertypeOperator::OneOf) {
            if !old_one_ofs.iter().any(|old| is_implied_by(&operands, old)) {
                reasons.extend(self.newly_separated(&operands, &old_one_ofs));
            }
        }
        reasons
    }

    fn newly_separated(
        &self,
        operands: &Operands,
        old_one_ofs: &[FxHashMap<DeclId, usize>],
    ) -> Option<Reason> {
        let were_apart = |a: DeclId, b: DeclId| {
            old_one_ofs.iter().any(|old| old.get(&a).zip(old.get(&b)).is_some_and(|(a, b)| a != b))
                || !self.root.old.may_combine(a, b)
        };

        for (position, operand) in operands.iter().enumerate() {
            for &first in operand {
                let mut later = operands[position + 1..].iter().flatten();
                if let Some(&second) = later.find(|&&second| second != first && !were_apart(first, second)) {
                    let first = self.root.old_name(first);
                    return Some(Reason::CombinationForbidden { first, second: self.root.old_name(second) });
                }
            }
        }
        None
    }

    /// ABSTRACT, TOTAL_OVER and AND each demand that an instance is of a further entity.
    fn other_new_demands(&self) -> Option<Reason> {
        let root = self.root;
        let old_ands = self.old_groups(SupertypeOperator::And);
        let mut new_ands = self.new_groups(SupertypeOperator::And);
        new_ands.retain(|new| {
            new.iter().any(|it| !it.is_empty()) && !old_ands.iter().any(|old| is_same_and(old, new))
        });

        let mut newly_barred: Vec<DeclId> =
            self.new.barred.iter().filter_map(|&it| root.predecessor(it)).collect();
        newly_barred.retain(|it| !self.old.barred.contains(it));

        let is_newly_abstract =
            self.new.is_abstract && !self.old.is_abstract && self.old.total_overs.is_empty();
        let has_new_total = self.new.total_overs.iter().any(|total| !self.was_total_over(&total.subtypes));
        if new_ands.is_empty() && newly_barred.is_empty() && !is_newly_abstract && !has_new_total {
            return None;
        }

        // Look for an old instance that shows the loss.
        let family = root.old.entities().filter(|&it| root.pair.old.is_a(it, self.entity.old));
        let mut candidates = std::iter::once(self.entity.old).chain(family);
        let forbidden = candidates.find(|&old| {
            root.counterpart(old).is_some_and(|new| forbids_plain_instance(root, Both { old, new }))
        });
        Some(match forbidden {
            Some(entity) => Reason::InstanceForbidden { entity: root.old_name(entity) },
            None => Reason::SubtypeExpressionChanged { entity: root.old_name(self.entity.old) },
        })
    }

    /// Returns whether every old instance was already of one of these new subtypes.
    fn was_total_over(&self, subtypes: &[DeclId]) -> bool {
        let root = self.root;
        let listed: FxHashSet<DeclId> = subtypes.iter().filter_map(|&it| root.predecessor(it)).collect();
        if self.old.total_overs.iter().any(|old| old.subtypes.iter().all(|it| listed.contains(it))) {
            return true;
        }

        let is_direct_subtype = |&it: &DeclId| {
            root.pair.old.supertypes(it).any(|it| root.pair.old.is_same_declaration(it, self.entity.old))
        };
        self.old.is_abstract && root.old.entities().filter(is_direct_subtype).all(|it| listed.contains(&it))
    }

    fn old_groups(&self, operator: SupertypeOperator) -> Vec<Operands> {
        groups(&self.old.expressions, operator, &Some)
    }

    /// An entity that is new cannot be in an old instance, and is left out.
    fn new_groups(&self, operator: SupertypeOperator) -> Vec<Operands> {
        groups(&self.new.expressions, operator, &|entity| self.root.predecessor(entity))
    }
}

/// Returns the operands of each use of `operator`, at any depth.
fn groups(
    expressions: &[SupertypeExpression],
    operator: SupertypeOperator,
    as_old: &dyn Fn(DeclId) -> Option<DeclId>,
) -> Vec<Operands> {
    let mut found = Vec::new();
    for expression in expressions {
        let SupertypeExpression::Combined(own, operands) = expression else { continue };
        if *own == operator {
            found.push(
                operands.iter().map(|it| it.entities().into_iter().filter_map(as_old).collect()).collect(),
            );
        }
        found.extend(groups(operands, operator, as_old));
    }
    found
}

fn operand_numbers(operands: &Operands) -> FxHashMap<DeclId, usize> {
    let mut numbers = FxHashMap::default();
    for (number, operand) in operands.iter().enumerate() {
        numbers.extend(operand.iter().map(|&entity| (entity, number)));
    }
    numbers
}

/// Returns whether one old ONEOF has all these entities, and has none of two new operands in one operand.
fn is_implied_by(operands: &Operands, old: &FxHashMap<DeclId, usize>) -> bool {
    let mut new_number_by_old = FxHashMap::default();
    for (number, operand) in operands.iter().enumerate() {
        for entity in operand {
            let Some(&old_number) = old.get(entity) else { return false };
            if *new_number_by_old.entry(old_number).or_insert(number) != number {
                return false;
            }
        }
    }
    true
}

fn is_same_and(old: &Operands, new: &Operands) -> bool {
    let sorted = |operands: &Operands| {
        let mut operands = operands.clone();
        operands.iter_mut().for_each(|operand| operand.sort());
        operands.sort();
        operands
    };
    sorted(old) == sorted(new)
}
