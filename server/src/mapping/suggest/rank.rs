//! How likely a route is the one that is meant: a weighted sum of what speaks for and against it.
//!
//! The weights say how much each kind of evidence counts; the evidence itself is the workspace's.

use super::graph::{Cast, Step};
use super::lore::{self, Case};
use super::search::Plan;
use super::{Goal, Precedent, Query, Suggester, Words};
use crate::model::Ty;
use crate::syntax::Sym;

fn flag(holds: bool) -> f32 {
    f32::from(holds)
}

fn is_complex(cast: Cast) -> bool {
    matches!(cast, Cast::Across(_) | Cast::Around { .. } | Cast::Beside(_))
}

fn count<T>(items: impl Iterator<Item = T>) -> f32 {
    items.count() as f32
}

impl<'a> Suggester<'a> {
    pub(super) fn score(&self, query: &Query, plan: &Plan) -> f32 {
        let evidence = [self.shape(query, plan), self.names(query, plan), self.habits(query, plan)];
        evidence.iter().flatten().map(|(weight, amount)| weight * amount).sum()
    }

    fn shape(&self, query: &Query, plan: &Plan) -> Vec<(f32, f32)> {
        let (graph, model) = (&self.graph, self.graph.model);
        let (steps, links) = (|| plan.steps.iter().copied(), || plan.steps.iter().map(|&it| graph.link(it)));
        let (inner, end) = plan.joins.split_at(plan.steps.len());
        let (casts, end) = (|| plan.joins.iter().map(|it| it.cast), end.first().map(|it| it.cast));
        let levels =
            |cast: Cast| if let Cast::Up(it) | Cast::Down(it) = cast { (1.0 + it as f32).ln() } else { 0.0 };
        let fans_out = |it: Step| it.is_backwards() || matches!(graph.link(it).ty, Ty::Aggregate(..));
        let entities = || links().map(|it| it.attribute.entity);
        let is_ill_fitting = |&last: &Step| match query.goal {
            Goal::Value(kind) => end.is_none() && !kind.is_in(&self.judge.mim, &graph.link(last).ty),
            Goal::Instance { .. } => false,
        };
        vec![
            (-1.0, count(steps())),
            (-3.5, flag(plan.steps.is_empty())),
            (-1.0, count(links().filter(|it| !it.is_explicit))),
            (-5.3, count(inner.iter().filter(|it| is_complex(it.cast)))),
            (-4.3, flag(end.is_some_and(is_complex))),
            (-2.4, flag(end.is_some() && matches!(query.goal, Goal::Value(_)))),
            (-0.6, flag(matches!(inner.first().map(|it| it.cast), Some(Cast::Down(_))))),
            (-5.6, count(casts().filter(|it| matches!(it, Cast::Extend(_))))),
            (-1.6, inner.iter().map(|it| levels(it.cast)).sum()),
            (-2.8, flag(matches!(end, Some(Cast::Up(1..))))),
            (-0.8, flag(query.is_aggregate != steps().any(fans_out))),
            (-1.1, flag(plan.steps.last().is_some_and(is_ill_fitting))),
            (
                -2.7,
                flag(plan.steps.first().is_some_and(|&it| query.fixed.contains(&graph.link(it).name.name))),
            ),
            (-3.5, flag(entities().any(|it| !self.judge.images.interfaces(graph.mim, &[it])))),
            (-1.5, flag(entities().any(|it| !model.reaches(graph.mim, it)))),
            (2.0, flag(entities().any(|it| model.home(it) == graph.mim))),
        ]
    }

    fn names(&self, query: &Query, plan: &Plan) -> Vec<(f32, f32)> {
        let forward = || plan.steps.iter().filter(|it| !it.is_backwards()).map(|&it| self.graph.link(it));
        let links = || plan.steps.iter().map(|&it| self.graph.link(it));
        let best = |amounts: &mut dyn Iterator<Item = f32>| amounts.fold(0.0, f32::max);
        let (own, first) = (&query.attribute, forward().next());
        // What is named like another attribute of the entity is that one's.
        let rival = first.map_or(0.0, |link| {
            best(&mut query.siblings.iter().map(|it| it.likeness(&link.name) - own.likeness(&link.name)))
        });
        let place = plan
            .steps
            .first()
            .filter(|it| !it.is_backwards())
            .and_then(|&it| super::place_among_twins(self.graph.model, self.graph.link(it).attribute));
        let agreement = place.zip(query.place).map_or(0.0, |(a, b)| if a == b { 1.0 } else { -1.0 });
        vec![
            (1.4, best(&mut forward().map(|it| own.likeness(&it.name)))),
            (1.2, flag(forward().any(|it| it.name.name == own.name))),
            (0.5, flag(forward().next_back().is_some_and(|it| own.ends_like(&it.name)))),
            (1.6, best(&mut links().map(|it| own.likeness(&it.owner)))),
            (-1.6, rival),
            (0.7, agreement),
        ]
    }

    fn habits(&self, query: &Query, plan: &Plan) -> Vec<(f32, f32)> {
        let cases = || self.cases(query, plan).map(|it| it.precedent);
        let amount = |count: f32| (1.0 + count).ln();
        let is_own_start =
            |name: Sym| query.starts.iter().any(|&it| self.graph.model.decl(it).name.sym == name);
        let firsts = || cases().filter(|it| it.is_first);
        let like = |it: &Precedent| query.attribute.likeness(&it.attribute);
        let is_to_target = |it: &&Precedent| {
            it.target.as_ref().zip(query.target.as_ref()).is_some_and(|(a, b)| a.name == b.name)
        };
        let rarest = lore::pairs(&plan.steps).map(|it| self.lore.follows(it)).min().unwrap_or(0);
        vec![
            (-0.5, amount(count(firsts()))),
            (0.4, amount(count(firsts().filter(|it| it.start.is_some_and(is_own_start))))),
            (1.3, amount(count(cases().filter(is_to_target)))),
            (0.7, amount(firsts().map(|it| like(it).powi(2)).sum())),
            (1.0, flag(cases().any(|it| it.attribute.name == query.attribute.name))),
            (3.9, self.cases(query, plan).map(|it| nearness(query, it)).fold(0.0, f32::max)),
            (1.4, amount(rarest as f32)),
            (0.6, amount(firsts().map(|it| query.entity.likeness(&it.entity).powi(2)).sum())),
            (-0.8, count(plan.steps.iter().filter(|&&it| self.lore.uses(it) == 0))),
        ]
    }

    /// The clauses that take the same route, but for the one that is asked about.
    pub(super) fn cases(&self, query: &Query, plan: &Plan) -> impl Iterator<Item = Case<'a>> {
        self.lore.cases(&plan.steps).iter().copied().filter(move |it| {
            let own = it.precedent;
            let target = |words: &Option<Words>| words.as_ref().map(|it| it.name);
            it.module.file != self.module.file
                || (own.entity.name, own.attribute.name) != (query.entity.name, query.attribute.name)
                || (own.target.is_some() && target(&own.target) != target(&query.target))
        })
    }
}

/// 1 for the same attribute of the same entity.
pub(super) fn nearness(query: &Query, case: Case) -> f32 {
    query.attribute.likeness(&case.precedent.attribute) * query.entity.likeness(&case.precedent.entity)
}
