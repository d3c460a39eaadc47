//! Whether a new type takes every value of an old one, as an exchange file writes it (ISO 10303-21, 12.1).
//!
//! Both types are followed through their defined types. If they meet in a named type, that type is compared on its
//! own, and nothing is lost here. Otherwise what they come to is compared: `mass = REAL` against `NUMBER` is REAL
//! against NUMBER.

mod limits;
mod opened;
mod seen;

use limits::{Limit, Side};
use opened::{End, Opened, leaves_outside};
pub use opened::{Written, has_constraints, leaves};
use rustc_hash::FxHashSet;

use super::reason::Loss;
use super::root::{Cause, Root};
use crate::model::effective::EffectiveSchema;
use crate::model::{DeclId, Extent, Identity, MAX_CHAIN, Model};
use crate::publish::changes::normal::Part;
use crate::syntax::ast::{AggregateKind, Aggregation, SimpleType, TypeKind};

pub struct Lost {
    pub loss: Loss,
    pub causes: Vec<Cause>,
}

/// How an exchange file writes a value that is no instance.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// As the type says: with the name of its defined type in a select, and else without.
    ByType,
    /// With that name in both editions, because the attribute was first declared as a select.
    AlwaysNamed,
}

/// Returns the notation of an attribute that the two editions first declare with these types.
pub fn notation(root: &Root, old: Written, new: Written) -> Notation {
    let was_select = Opened::of_written(root.pair.old, old).select(root.pair.old).is_some();
    let is_select = Opened::of_written(root.pair.new, new).select(root.pair.new).is_some();
    if was_select && is_select { Notation::AlwaysNamed } else { Notation::ByType }
}

pub fn losses(root: &Root, old: Written, new: Written, notation: Notation) -> Vec<Lost> {
    let mut comparison = Comparison { root, lost: Vec::new(), depth: 0 };
    comparison.written(old, new, notation);
    comparison.lost
}

/// Compares what two editions of one named type are defined as.
pub fn losses_of_definition(root: &Root, old: DeclId, new: DeclId) -> Vec<Lost> {
    let mut comparison = Comparison { root, lost: Vec::new(), depth: 0 };
    comparison.opened(
        &Opened::inside(root.pair.old, old),
        &Opened::inside(root.pair.new, new),
        Notation::ByType,
    );
    comparison.lost
}

struct Comparison<'a> {
    root: &'a Root<'a>,
    lost: Vec<Lost>,
    /// How many aggregates are around the types. An aggregate may have itself as its element.
    depth: usize,
}

impl Comparison<'_> {
    fn lose(&mut self, loss: Loss, causes: impl IntoIterator<Item = Cause>) {
        self.lost.push(Lost { loss, causes: causes.into_iter().collect() });
    }

    fn written(&mut self, old: Written, new: Written, notation: Notation) {
        let pair = self.root.pair;
        self.opened(&Opened::of_written(pair.old, old), &Opened::of_written(pair.new, new), notation);
    }

    fn opened(&mut self, old: &Opened, new: &Opened, notation: Notation) {
        let root = self.root;
        let first_loss = self.lost.len();

        // In a select, only the outermost name is written, so it must stay unless it is that of a select.
        let must_keep_name = notation == Notation::AlwaysNamed && old.select(root.pair.old).is_none();
        let old_names = if must_keep_name { &old.named[..old.named.len().min(1)] } else { &old.named[..] };

        let mut has_met = false;
        for (position, &ty) in new.named.iter().enumerate() {
            if (position == 0 || !must_keep_name) && old_names.iter().any(|&it| root.are_counterparts(it, ty))
            {
                has_met = true;
                break;
            }
            if !root.pair.new.is_entity(ty) && !self.had_rules_of(&old.named, ty) {
                self.lose(Loss::RulesOfType { name: root.new_name(ty) }, []);
            }
        }
        if !has_met {
            self.ends(old, new, notation);
        }
        if self.lost.len() == first_loss && seen::may_notice_difference(root, old, new) {
            self.lose(Loss::SeenByRules, []);
        }

        for lost in &mut self.lost[first_loss..] {
            lost.causes.extend(new.named.iter().map(|&ty| Cause::New(ty)));
        }
    }

    /// Returns whether each domain rule of a new type is also a rule of one of these old types.
    fn had_rules_of(&self, old_types: &[DeclId], new_type: DeclId) -> bool {
        let pair = self.root.pair;
        let mut old_rules = Vec::new();
        for &ty in old_types {
            old_rules.extend(
                pair.old.decl(ty).rules.iter().map(|rule| Part::of_expression(pair.old, ty, rule.condition)),
            );
        }

        pair.new.decl(new_type).rules.iter().all(|rule| {
            let new_rule = Part::of_expression(pair.new, new_type, rule.condition);
            old_rules.iter().any(|&old_rule| self.root.same_code(old_rule, new_rule))
        })
    }

    fn ends(&mut self, old: &Opened, new: &Opened, notation: Notation) {
        let pair = self.root.pair;
        let other_type = Loss::OtherType { old: old.text(pair.old), new: new.text(pair.new) };

        if let (Some(old), Some(new)) = (old.choice(pair.old, notation), new.choice(pair.new, notation)) {
            return self.choices(old, new);
        }
        if is_unknown(pair.old, old.end) || is_unknown(pair.new, new.end) {
            let (End::Written(old), End::Written(new)) = (old.end, new.end) else {
                return self.lose(Loss::Undecided, []);
            };
            if !pair.same_words(
                Part::of_type(pair.old, old.context, old.ty),
                Part::of_type(pair.new, new.context, new.ty),
            ) {
                self.lose(Loss::Undecided, []);
            }
            return;
        }

        match (old.end, new.end) {
            (End::Written(old), End::Written(new)) => match (old.kind(pair.old), new.kind(pair.new)) {
                (TypeKind::Simple(..), TypeKind::Simple(..)) => self.simple(old, new, other_type),
                (TypeKind::Aggregation(a), TypeKind::Aggregation(b)) => {
                    self.aggregates((old.context, a), (new.context, b))
                }
                _ => self.lose(other_type, []),
            },
            (End::Declaration(old), End::Declaration(new))
                if pair.old.decl(old).enumeration().is_some()
                    && pair.new.decl(new).enumeration().is_some() =>
            {
                self.enumerations(old, new)
            }
            _ if old.choice(pair.old, notation).is_none() && has_named_values(&self.root.new, new) => {
                self.lose(Loss::NeedsTypeName, [])
            }
            _ if new.choice(pair.new, notation).is_none() && has_named_values(&self.root.old, old) => {
                self.lose(Loss::HasTypeName, [])
            }
            _ => self.lose(other_type, []),
        }
    }

    fn choices(&mut self, old: DeclId, new: DeclId) {
        let root = self.root;
        let new_types = root.new.types_within(new);
        let allowed: FxHashSet<Identity> = new_types.iter().map(|&ty| root.pair.new.identity(ty)).collect();
        let old_types = root.old.types_within(old);

        for &member in old_types.iter().filter(|&&ty| !root.pair.old.is_select_or_alias(ty)) {
            if self.is_allowed(member, &allowed) {
                continue;
            }
            let name = root.old_name(member);
            let loss = if self.are_all_subtypes_allowed(member, &allowed) {
                Loss::OtherSubtypesOfMember { member: name }
            } else {
                Loss::Member { member: name }
            };
            self.lose(loss, self.causes_of_lost_member(&old_types, member));
        }

        self.nested_selects_with_rules(old, new);
    }

    /// A value must meet the rules of the nested selects on one of its ways into a select, and that may be a new way.
    fn nested_selects_with_rules(&mut self, old: DeclId, new: DeclId) {
        let root = self.root;
        let model = root.pair.new;

        let mut with_rules = root.new.types_within(new).split_off(1);
        with_rules.retain(|&ty| model.is_select_or_alias(ty) && !model.decl(ty).rules.is_empty());
        if with_rules.is_empty() {
            return;
        }
        let free_leaves = leaves_outside(&root.new, new, &with_rules);
        let is_a = |a: DeclId, b: DeclId| model.is_same_declaration(a, b) || model.is_a(a, b);

        for inner in with_rules {
            // What the old type took only through this select has met its rules already.
            let old_leaves = leaves_outside(&root.old, old, root.predecessor(inner).as_slice());
            let mut values: Vec<DeclId> =
                old_leaves.into_iter().filter_map(|it| root.counterpart(it)).collect();
            values.retain(|&value| !free_leaves.iter().any(|&leaf| is_a(value, leaf)));

            let shares_values = |leaf: DeclId| values.iter().any(|&it| is_a(it, leaf) || is_a(leaf, it));
            if leaves(&root.new, inner).into_iter().any(shares_values) {
                self.lose(Loss::Undecided, [Cause::New(inner)]);
            }
        }
    }

    /// A value of a defined type has the name of that type in an exchange file, so the name must stay.
    fn is_allowed(&self, member: DeclId, allowed: &FxHashSet<Identity>) -> bool {
        let new = self.root.pair.new;
        let Some(counterpart) = self.root.counterpart(member) else { return false };
        if new.is_entity(counterpart) {
            return new.ancestors(counterpart).iter().any(|&it| allowed.contains(&new.identity(it)));
        }
        allowed.contains(&new.identity(counterpart))
            && new.decl(counterpart).name.sym == self.root.pair.old.decl(member).name.sym
    }

    fn are_all_subtypes_allowed(&self, member: DeclId, allowed: &FxHashSet<Identity>) -> bool {
        let schema = &self.root.old;
        if !schema.model.is_entity(member) || !schema.subtype_rules(member).is_abstract {
            return false;
        }

        let mut subtypes: Vec<DeclId> =
            schema.entities().filter(|&it| schema.model.is_a(it, member)).collect();
        subtypes.retain(|&subtype| !schema.subtype_rules(subtype).is_abstract);
        !subtypes.is_empty() && subtypes.iter().all(|&subtype| self.is_allowed(subtype, allowed))
    }

    /// Returns the old selects and extensions that listed a member, then the member, then all other selects on the way.
    fn causes_of_lost_member(&self, old_types: &[DeclId], member: DeclId) -> Vec<Cause> {
        let model = self.root.pair.old;
        let selects = old_types.iter().filter(|&&ty| model.decl(ty).select().is_some());
        let family = selects.flat_map(|&select| model.family(self.root.old.root, select));
        let changed: Vec<DeclId> = family.filter(|&part| self.root.may_have_changed(part)).collect();

        let listing = changed.iter().filter(|&&part| model.own_members(part).any(|it| it == Some(member)));
        listing.chain([&member]).chain(&changed).map(|&decl| Cause::Old(decl)).collect()
    }

    fn enumerations(&mut self, old: DeclId, new: DeclId) {
        let root = self.root;
        let old_items = root.old.items(old);
        let new_names: Vec<_> = root.new.items(new).iter().map(|item| item.name.sym).collect();
        let kept: FxHashSet<_> = new_names.iter().copied().collect();

        for item in old_items.iter().filter(|item| !kept.contains(&item.name.sym)) {
            let name = root.pair.old.name_text(item.listed_in, item.name).to_owned();
            self.lose(Loss::Item { item: name }, [Cause::Old(item.listed_in)]);
        }

        // Only the items of an enumeration that has no part in an extension have an order (8.4.1).
        let was_ordered =
            root.pair.old.decl(old).enumeration().is_some_and(|it| !it.extensible && it.base.is_none());
        let old_names: Vec<_> =
            old_items.iter().map(|item| item.name.sym).filter(|it| kept.contains(it)).collect();
        let known: FxHashSet<_> = old_names.iter().collect();
        if was_ordered && !new_names.iter().filter(|it| known.contains(it)).eq(&old_names) {
            self.lose(Loss::ItemOrder, []);
        }
    }

    fn simple(&mut self, old: Written, new: Written, other_type: Loss) {
        use SimpleType::*;
        let pair = self.root.pair;
        let (&TypeKind::Simple(old_kind, old_width), &TypeKind::Simple(new_kind, new_width)) =
            (old.kind(pair.old), new.kind(pair.new))
        else {
            return;
        };

        match (old_kind, new_kind) {
            // The precision of a REAL forbids no value (8.1.2).
            (Real, Real | Number) | (Boolean, Logical) => {}
            (Integer, Real) => self.lose(Loss::IntegerAsReal, []),
            (Integer, Number) | (Number, Real) => {
                self.lose(
                    Loss::NumberNotation { old: old_kind.text().to_owned(), new: new_kind.text().to_owned() },
                    [],
                );
            }
            _ if old_kind != new_kind => self.lose(other_type, []),
            _ => {
                let old_limit = Limit::new(pair.old, old.context, old_width, Extent::Unbounded);
                let new_limit = Limit::new(pair.new, new.context, new_width, Extent::Unbounded);

                self.limits(old_limit, new_limit, Side::Upper);
                match (old.is_fixed(pair.old), new.is_fixed(pair.new)) {
                    (false, true) => self.lose(other_type, []),
                    (true, true) => self.limits(old_limit, new_limit, Side::Lower),
                    _ => {}
                }
            }
        }
    }

    fn aggregates(
        &mut self,
        (old_context, old): (DeclId, &Aggregation),
        (new_context, new): (DeclId, &Aggregation),
    ) {
        let pair = self.root.pair;
        let [old_low, old_high] = Limit::bounds(pair.old, old_context, old);
        let [new_low, new_high] = Limit::bounds(pair.new, new_context, new);

        if old.kind == AggregateKind::Array || new.kind == AggregateKind::Array {
            self.arrays([old_low, old_high], old.kind, [new_low, new_high], new.kind);
        } else {
            self.limits(old_low, new_low, Side::Lower);
            self.limits(old_high, new_high, Side::Upper);
        }

        let is_unique = |aggregate: &Aggregation| aggregate.unique || aggregate.kind == AggregateKind::Set;
        if is_unique(new) && !is_unique(old) {
            self.lose(Loss::Duplicates, []);
        } else if old.kind != new.kind && (old.kind, new.kind) != (AggregateKind::Set, AggregateKind::Bag) {
            self.lose(
                Loss::AggregateKind { old: old.kind.text().to_owned(), new: new.kind.text().to_owned() },
                [],
            );
        }
        if old.optional && !new.optional {
            self.lose(Loss::Gaps, []);
        }

        if self.depth == MAX_CHAIN {
            return self.lose(Loss::Undecided, []);
        }
        self.depth += 1;
        let old_element = Written { context: old_context, ty: old.element };
        self.written(old_element, Written { context: new_context, ty: new.element }, Notation::ByType);
        self.depth -= 1;
    }
}

fn is_unknown(model: &Model, end: End) -> bool {
    match end {
        End::Written(written) => matches!(written.kind(model), TypeKind::Named(_) | TypeKind::Generic { .. }),
        End::Declaration(_) => false,
    }
}

/// Returns whether a type is a select with a member that is no entity.
fn has_named_values(schema: &EffectiveSchema, ty: &Opened) -> bool {
    let select = ty.select(schema.model);
    select.is_some_and(|select| leaves(schema, select).into_iter().any(|leaf| !schema.model.is_entity(leaf)))
}
