//! Whether new bounds and widths allow all that the old ones did.

use super::Comparison;
use crate::model::effective::all_needs;
use crate::model::{DeclId, Extent, Model, add};
use crate::publish::changes::normal::Part;
use crate::publish::compatibility::reason::{Loss, Verdict};
use crate::publish::compatibility::root::Cause;
use crate::syntax::ast::{AggregateKind, Aggregation, DeclKind, ExprId};

impl Comparison<'_> {
    /// The bounds of an array are its indices, and fix the number of its elements.
    pub(super) fn arrays(
        &mut self,
        old: [Limit; 2],
        old_kind: AggregateKind,
        new: [Limit; 2],
        new_kind: AggregateKind,
    ) {
        if old_kind == new_kind && self.is_same_limit(old[0], new[0]) && self.is_same_limit(old[1], new[1]) {
            return;
        }

        let first_loss = self.lost.len();
        let [old_least, old_most] = Limit::sizes(old, old_kind);
        let [new_least, new_most] = Limit::sizes(new, new_kind);
        self.limits(old_least, new_least, Side::Lower);
        self.limits(old_most, new_most, Side::Upper);

        let is_breaking = self.lost[first_loss..].iter().any(|lost| lost.loss.verdict() == Verdict::Breaking);
        if !is_breaking && old_kind == new_kind {
            // It has as many elements, but a rule finds each under another index.
            self.lose(Loss::Undecided, []);
        }
    }

    pub(super) fn limits(&mut self, old: Limit, new: Limit, side: Side) {
        let is_wide_enough = match (old.extent, new.extent, side) {
            (_, Extent::Unbounded, Side::Upper) | (_, Extent::Known(0), Side::Lower) => true,
            (Extent::Known(old), Extent::Known(new), Side::Lower) => new <= old,
            (Extent::Known(old), Extent::Known(new), Side::Upper) => old <= new,
            (Extent::Unbounded, Extent::Known(_), Side::Upper) => false,
            _ if self.is_same_limit(old, new) => true,
            _ => return self.lose(Loss::ComputedBound, []),
        };

        if !is_wide_enough {
            let constants = new.part.into_iter().flat_map(|part| constants_in(self.root.pair.new, part));
            self.lose(
                Loss::Bound { old: old.text(), new: new.text() },
                constants.map(Cause::New).collect::<Vec<_>>(),
            );
        }
    }

    fn is_same_limit(&self, old: Limit, new: Limit) -> bool {
        match (old.extent, new.extent, old.part, new.part) {
            (Extent::Computed, Extent::Computed, Some(old), Some(new)) => self.root.same_code(old, new),
            (old, new, ..) => old == new && old != Extent::Computed,
        }
    }
}

/// Returns the constants that a bound names, and those that these name.
fn constants_in(model: &Model, part: Part) -> Vec<DeclId> {
    let is_constant = |decl: &DeclId| matches!(model.decl(*decl).kind, DeclKind::Constant { .. });
    let named = all_needs(model, part.decl).iter().filter(|need| part.span.overlaps(need.span));
    let mut constants: Vec<DeclId> = named.map(|need| need.decl).filter(is_constant).collect();

    let mut done = 0;
    while let Some(&next) = constants.get(done) {
        done += 1;
        add(&mut constants, all_needs(model, next).iter().map(|need| need.decl).filter(is_constant));
    }
    constants
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

/// A bound or a width.
#[derive(Clone, Copy)]
pub struct Limit {
    extent: Extent,
    /// Its expression, unless it is the default.
    part: Option<Part>,
}

impl Limit {
    pub fn new(model: &Model, context: DeclId, expr: Option<ExprId>, default: Extent) -> Limit {
        match expr {
            Some(expr) => Limit {
                extent: model.extent(context, expr),
                part: Some(Part::of_expression(model, context, expr)),
            },
            None => Limit { extent: default, part: None },
        }
    }

    pub fn bounds(model: &Model, context: DeclId, aggregate: &Aggregation) -> [Limit; 2] {
        [
            Limit::new(model, context, aggregate.bounds.map(|[low, _]| low), Extent::Known(0)),
            Limit::new(model, context, aggregate.bounds.map(|[_, high]| high), Extent::Unbounded),
        ]
    }

    /// Returns the least and the greatest number of elements.
    fn sizes([low, high]: [Limit; 2], kind: AggregateKind) -> [Limit; 2] {
        match (kind, low.extent, high.extent) {
            (AggregateKind::Array, Extent::Known(first), Extent::Known(last)) => {
                [Limit { extent: Extent::Known(last.saturating_sub(first).saturating_add(1)), ..high }; 2]
            }
            (AggregateKind::Array, ..) => [Limit { extent: Extent::Computed, part: None }; 2],
            _ => [low, high],
        }
    }

    pub fn extent(self) -> Extent {
        self.extent
    }

    fn text(self) -> String {
        match self.extent {
            Extent::Known(number) => number.to_string(),
            _ => "?".to_owned(),
        }
    }
}
