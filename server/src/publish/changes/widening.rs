//! Whether a new type takes every value of an old one, as an exchange file writes it.

use super::Verdict::{self, Breaking, Compatible, Maybe};
use super::pairing::Pair;
use crate::model::{DeclId, Extent, MAX_CHAIN, Model, add};
use crate::syntax::ast::{AggregateKind, Aggregation, DeclKind, SimpleType, TypeId, TypeKind, Underlying};

/// A type in the declaration that writes it.
pub type Written = (DeclId, TypeId);

fn kind(model: &Model, (context, ty): Written) -> &TypeKind {
    &model.piece(model.piece_of(context))[ty].kind
}

/// The named types on the way, and what the last defined one is written as.
fn opened(model: &Model, mut written: Written) -> (Vec<DeclId>, Written) {
    let mut named = Vec::new();
    while let TypeKind::Named(name) = kind(model, written)
        && let Some(decl) = model.lookup_type(written.0, name.sym).filter(|_| named.len() < MAX_CHAIN)
    {
        named.push(decl);
        let DeclKind::Type(Underlying::Concrete(inner)) = model.decl(decl).kind else { break };
        written = (decl, inner);
    }
    (named, written)
}

/// What a value of it is of in the end, through selects and their extensions in whatever schema.
pub fn leaves(model: &Model, ty: DeclId) -> Vec<DeclId> {
    let (mut all, mut done) = (vec![ty], 0);
    while let Some(&next) = all.get(done) {
        if model.decl(next).select().is_some() {
            add(
                &mut all,
                model.family_anywhere(next).into_iter().flat_map(|it| model.own_members(it)).flatten(),
            );
        }
        done += 1;
    }
    all.retain(|&it| model.decl(it).select().is_none());
    all
}

/// Whether each value of an old named type is one of a new select or entity.
pub fn covers(pair: &Pair, before: DeclId, after: DeclId) -> bool {
    let wider = leaves(pair.new, after);
    leaves(pair.old, before)
        .into_iter()
        .all(|it| pair.successor(it).is_some_and(|it| wider.iter().any(|&wide| pair.new.is_a(it, wide))))
}

pub fn verdict(pair: &Pair, before: Written, after: Written) -> Verdict {
    Widening { pair, depth: 0 }.verdict(before, after)
}

#[derive(Clone, Copy)]
struct Widening<'a> {
    pair: &'a Pair<'a>,
    depth: usize,
}

fn holds(is_wider: bool) -> Verdict {
    if is_wider { Compatible } else { Breaking }
}

fn at_most(a: Extent, b: Extent) -> Verdict {
    match (a, b) {
        (Extent::Known(a), Extent::Known(b)) => holds(a <= b),
        (_, Extent::Unbounded) => Compatible,
        (Extent::Unbounded, Extent::Known(_)) => Breaking,
        _ => Maybe,
    }
}

impl Widening<'_> {
    fn verdict(self, before: Written, after: Written) -> Verdict {
        let Pair { old, new, .. } = *self.pair;
        let span =
            |model: &Model, (context, ty): Written| (context, model.piece(model.piece_of(context))[ty].span);
        if self.pair.same(span(old, before), span(new, after)) {
            return Compatible;
        }
        let ((then, before), (now, after)) = (opened(old, before), opened(new, after));
        let is_kept = |&it: &DeclId| self.pair.predecessor(it).is_some_and(|it| then.contains(&it));
        if now
            .iter()
            .take_while(|it| !is_kept(it))
            .any(|&it| !new.is_entity(it) && !new.decl(it).rules.is_empty())
        {
            return Breaking;
        }
        let is_open = |model: &Model, named: &[DeclId]| {
            named
                .last()
                .is_none_or(|&it| matches!(model.decl(it).kind, DeclKind::Type(Underlying::Concrete(_))))
        };
        match (kind(old, before), kind(new, after)) {
            _ if now.iter().any(is_kept) => Compatible,
            // What is not found, and what is defined by itself.
            (TypeKind::Named(_), _) if is_open(old, &then) => Maybe,
            (_, TypeKind::Named(_)) if is_open(new, &now) => Maybe,
            (TypeKind::Generic { .. }, _) | (_, TypeKind::Generic { .. }) => Maybe,
            (TypeKind::Named(_), TypeKind::Named(_)) => self.named(then[then.len() - 1], now[now.len() - 1]),
            (TypeKind::Simple(..), TypeKind::Simple(..)) => self.simple(before, after),
            (TypeKind::Aggregation(a), TypeKind::Aggregation(b)) => {
                self.aggregate((before.0, a), (after.0, b))
            }
            _ => Breaking,
        }
    }

    fn named(self, before: DeclId, after: DeclId) -> Verdict {
        let Pair { old, new, .. } = *self.pair;
        let items = |model: &Model, ty: DeclId| -> Vec<_> {
            model
                .family_anywhere(ty)
                .into_iter()
                .filter_map(|it| model.decl(it).enumeration())
                .flat_map(|it| &it.items)
                .map(|it| it.sym)
                .collect()
        };
        match (old.decl(before).enumeration(), new.decl(after).enumeration()) {
            (Some(_), Some(_)) => holds(items(old, before).iter().all(|it| items(new, after).contains(it))),
            // In a select, a value that is no instance is written with its type's name.
            (Some(_), None) | (None, Some(_)) => Breaking,
            (None, None) => holds(covers(self.pair, before, after)),
        }
    }

    fn simple(self, before: Written, after: Written) -> Verdict {
        use SimpleType::*;
        let read = |model: &Model, written: Written| match *kind(model, written) {
            TypeKind::Simple(simple, width) => Some((
                simple,
                width.map_or(Extent::Unbounded, |it| model.extent(written.0, it)),
                model.written_text(written.0, written.1).to_ascii_uppercase().ends_with("FIXED"),
            )),
            _ => None,
        };
        match read(self.pair.old, before).zip(read(self.pair.new, after)) {
            Some(
                ((Real, ..), (Real | Number, ..))
                | ((Integer, ..), (Number, ..))
                | ((Boolean, ..), (Logical, ..)),
            ) => Compatible,
            // An exchange file writes a real with a point.
            Some(((Integer, ..), (Real, ..))) | None => Maybe,
            Some(((a, then, was_fixed), (b, now, true))) => holds(a == b && was_fixed && then == now),
            Some(((a, then, _), (b, now, false))) => holds(a == b).max(at_most(then, now)),
        }
    }

    fn aggregate(self, before: (DeclId, &Aggregation), after: (DeclId, &Aggregation)) -> Verdict {
        use AggregateKind::*;
        let bounds = |model: &Model, (context, it): (DeclId, &Aggregation)| {
            it.bounds.map_or([Extent::Known(0), Extent::Unbounded], |it| {
                it.map(|bound| model.extent(context, bound))
            })
        };
        let ([a, b], [c, d], old, new) =
            (bounds(self.pair.old, before), bounds(self.pair.new, after), before.1, after.1);
        let is_unique = |it: &Aggregation| it.unique || it.kind == Set;
        let kinds = match (old.kind, new.kind) {
            (Array, Array) => at_most(a, c).max(at_most(d, b)),
            (Set, Bag) => Compatible,
            (then, now) if then == now => Compatible,
            // The file reads the same, but order counts in one and not in the other.
            _ => Maybe,
        };
        let flags = holds((is_unique(old) || !is_unique(new)) && (new.optional || !old.optional));
        let inner = Widening { depth: self.depth + 1, ..self };
        let elements = if self.depth > MAX_CHAIN {
            Maybe
        } else {
            inner.verdict((before.0, old.element), (after.0, new.element))
        };
        kinds.max(flags).max(elements).max(at_most(c, a)).max(at_most(b, d))
    }
}

pub fn reason(verdict: Verdict) -> &'static str {
    match verdict {
        Compatible => "it takes every old value",
        Maybe => "it may not take every old value",
        Breaking => "it does not take every old value",
    }
}
