//! How likely a route is the one that is meant: a weighted sum of what speaks for and against it.
//!
//! Each signal is a weight times an amount. The weights are fixed, and the amounts come from the workspace.

use super::constraints::quoted;
use super::graph::{Cast, Link, Step};
use super::precedent_index::{Example, transitions};
use super::query::{Goal, Query, position_among_references};
use super::search::Plan;
use super::{Precedent, Suggester};
use crate::model::Ty;
use crate::syntax::Sym;

// The weights for the shape of a route.
const PER_STEP: f32 = -1.0;
const NO_STEP: f32 = -3.5;
const PER_DERIVED_OR_INVERSE: f32 = -1.0;
const PER_COMPLEX_INSTANCE: f32 = -5.3;
const COMPLEX_END: f32 = -4.3;
const ENTITY_FOR_VALUE: f32 = -2.4;
const STARTS_AT_SUBTYPE: f32 = -0.6;
const PER_EXTENDED_SELECT: f32 = -5.6;
const INHERITANCE_DISTANCE: f32 = -1.6;
const ENDS_BELOW_GOAL: f32 = -2.8;
const OTHER_MULTIPLICITY: f32 = -0.8;
const OTHER_KIND_OF_VALUE: f32 = -1.1;
const STARTS_WITH_FIXED_ATTRIBUTE: f32 = -2.7;
const NOT_INTERFACED: f32 = -3.5;
const NOT_IMPORTED: f32 = -1.5;
const USES_OWN_ENTITY: f32 = 2.0;

// The weights for the names on a route.
const SIMILAR_ATTRIBUTE: f32 = 1.4;
const SAME_ATTRIBUTE: f32 = 1.2;
const SAME_LAST_WORD: f32 = 0.5;
const SIMILAR_OWNER: f32 = 1.6;
const FITS_SIBLING_BETTER: f32 = -1.6;
const SAME_POSITION: f32 = 0.7;

// The weights for the precedents that take the same route.
const ANY_USES: f32 = -0.5;
const USES_FROM_SAME_START: f32 = 0.4;
const USES_FOR_SAME_TARGET: f32 = 1.3;
const USES_FOR_SIMILAR_ATTRIBUTES: f32 = 0.7;
const USED_FOR_SAME_ATTRIBUTE: f32 = 1.0;
const NEAREST_USE: f32 = 3.9;
const USES_OF_RAREST_TRANSITION: f32 = 1.4;
const USES_FOR_SIMILAR_ENTITIES: f32 = 0.6;
const PER_UNUSED_STEP: f32 = -0.8;

// The weights for choosing the precedent that lends its constraints.
const EXAMPLE_SAME_ATTRIBUTE: f32 = 2.0;
const EXAMPLE_NAMES_ITS_ATTRIBUTE: f32 = 1.0;
const EXAMPLE_SAME_TARGET: f32 = 0.5;
const EXAMPLE_SIMILAR_ATTRIBUTE: f32 = 0.5;
const MIN_EXAMPLE_SCORE: f32 = 0.25;

impl<'a> Suggester<'a> {
    pub(super) fn score(&self, query: &Query, plan: &Plan) -> f32 {
        let shape = self.shape_signals(query, plan);
        let names = self.name_signals(query, plan);
        let precedents = self.precedent_signals(query, plan);
        shape.iter().chain(&names).chain(&precedents).sum()
    }

    fn links(&self, plan: &Plan) -> impl Iterator<Item = &Link> {
        plan.steps.iter().map(|&it| self.graph.link(it))
    }

    fn shape_signals(&self, query: &Query, plan: &Plan) -> Vec<f32> {
        let graph = &self.graph;
        let model = graph.model;
        let before_steps = &plan.nodes[..plan.steps.len()];
        let end = plan.end().map(|it| it.cast);
        let owners = || self.links(plan).map(|it| it.attribute.entity);

        let gives_several = |&it: &Step| it.is_backwards() || matches!(graph.link(it).ty, Ty::Aggregate(..));
        let is_other_kind = match (&query.goal, self.links(plan).last()) {
            (Goal::Value(kind), Some(last)) => end.is_none() && !kind.is_in(&self.judge.mim, &last.ty),
            _ => false,
        };
        let starts_fixed =
            self.links(plan).next().is_some_and(|it| query.fixed_attributes.contains(&it.name.name));

        vec![
            PER_STEP * count(plan.steps.iter()),
            NO_STEP * flag(plan.steps.is_empty()),
            PER_DERIVED_OR_INVERSE * count(self.links(plan).filter(|it| !it.is_explicit)),
            PER_COMPLEX_INSTANCE * count(before_steps.iter().filter(|it| is_complex(it.cast))),
            COMPLEX_END * flag(end.is_some_and(is_complex)),
            ENTITY_FOR_VALUE * flag(end.is_some() && query.goal.is_value()),
            STARTS_AT_SUBTYPE * flag(before_steps.first().is_some_and(|it| matches!(it.cast, Cast::Down(_)))),
            PER_EXTENDED_SELECT * count(plan.nodes.iter().filter(|it| matches!(it.cast, Cast::Extend(_)))),
            INHERITANCE_DISTANCE * before_steps.iter().map(|it| distance(it.cast)).sum::<f32>(),
            ENDS_BELOW_GOAL * flag(matches!(end, Some(Cast::Up(1..)))),
            OTHER_MULTIPLICITY * flag(query.is_aggregate != plan.steps.iter().any(gives_several)),
            OTHER_KIND_OF_VALUE * flag(is_other_kind),
            STARTS_WITH_FIXED_ATTRIBUTE * flag(starts_fixed),
            NOT_INTERFACED * flag(owners().any(|it| !self.judge.mim_elements.interfaces(graph.mim, &[it]))),
            NOT_IMPORTED * flag(owners().any(|it| !model.reaches(graph.mim, it))),
            USES_OWN_ENTITY * flag(owners().any(|it| model.home(it) == graph.mim)),
        ]
    }

    fn name_signals(&self, query: &Query, plan: &Plan) -> Vec<f32> {
        let own = &query.attribute;
        let forward = || plan.steps.iter().filter(|it| !it.is_backwards()).map(|&it| self.graph.link(it));

        // What is named like another attribute of the entity belongs to that one.
        let sibling_advantage = match forward().next() {
            Some(link) => highest(
                query.siblings.iter().map(|it| it.similarity(&link.name) - own.similarity(&link.name)),
            ),
            None => 0.0,
        };

        vec![
            SIMILAR_ATTRIBUTE * highest(forward().map(|it| own.similarity(&it.name))),
            SAME_ATTRIBUTE * flag(forward().any(|it| it.name.name == own.name)),
            SAME_LAST_WORD * flag(forward().next_back().is_some_and(|it| own.ends_like(&it.name))),
            SIMILAR_OWNER * highest(self.links(plan).map(|it| own.similarity(&it.owner))),
            FITS_SIBLING_BETTER * sibling_advantage,
            SAME_POSITION * self.position_agreement(query, plan),
        ]
    }

    /// Returns 1 if the route's first attribute has the same position as the ARM's, -1 if it has another,
    /// and 0 if either has none.
    fn position_agreement(&self, query: &Query, plan: &Plan) -> f32 {
        let Some(&first) = plan.steps.first().filter(|it| !it.is_backwards()) else { return 0.0 };
        let position = position_among_references(self.graph.model, self.graph.link(first).attribute);
        match (position, query.position) {
            (Some(in_mim), Some(in_arm)) if in_mim == in_arm => 1.0,
            (Some(_), Some(_)) => -1.0,
            _ => 0.0,
        }
    }

    fn precedent_signals(&self, query: &Query, plan: &Plan) -> Vec<f32> {
        let all = || self.examples(query, plan).map(|it| it.precedent);
        let distinct = || all().filter(|it| it.is_first);
        let is_start = |name: Sym| query.starts.iter().any(|&it| self.graph.model.decl(it).name.sym == name);

        let from_same_start = count(distinct().filter(|it| it.start.is_some_and(is_start)));
        let for_same_target = count(all().filter(|it| it.target.is_some() && it.has_target_of(query)));
        let for_similar_attributes =
            distinct().map(|it| query.attribute.similarity(&it.attribute).powi(2)).sum();
        let for_similar_entities = distinct().map(|it| query.entity.similarity(&it.entity).powi(2)).sum();
        let rarest =
            transitions(&plan.steps).map(|it| self.precedents.transition_count(it)).min().unwrap_or(0);

        vec![
            ANY_USES * damped(count(distinct())),
            USES_FROM_SAME_START * damped(from_same_start),
            USES_FOR_SAME_TARGET * damped(for_same_target),
            USES_FOR_SIMILAR_ATTRIBUTES * damped(for_similar_attributes),
            USED_FOR_SAME_ATTRIBUTE * flag(all().any(|it| it.attribute.name == query.attribute.name)),
            NEAREST_USE * highest(all().map(|it| nearness(query, it))),
            USES_OF_RAREST_TRANSITION * damped(rarest as f32),
            USES_FOR_SIMILAR_ENTITIES * damped(for_similar_entities),
            PER_UNUSED_STEP * count(plan.steps.iter().filter(|&&it| self.precedents.step_count(it) == 0)),
        ]
    }

    /// Returns the clauses that take the same route, without the one that is asked about.
    pub(super) fn examples(&self, query: &Query, plan: &Plan) -> impl Iterator<Item = Example<'a>> {
        self.precedents.examples(&plan.steps).iter().copied().filter(move |example| {
            let precedent = example.precedent;
            let is_asked_about = example.module.file == self.module.file
                && precedent.is_for_attribute_of(query)
                && (precedent.target.is_none() || precedent.has_target_of(query));
            !is_asked_about
        })
    }

    /// Returns the first of the most similar clauses with this route, if any is similar or has a constraint to lend.
    pub(super) fn nearest_example(&self, query: &Query, plan: &Plan) -> Option<Example<'a>> {
        let mut best = None;
        let mut best_score = 0.0;
        for example in self.examples(query, plan) {
            let score = score_example(query, example.precedent);
            if score >= MIN_EXAMPLE_SCORE && score > best_score {
                best = Some(example);
                best_score = score;
            }
        }
        best
    }
}

fn score_example(query: &Query, precedent: &Precedent) -> f32 {
    let own_name = quoted(precedent.attribute.name.as_str());
    let names_its_attribute = precedent.spine.constraints.iter().any(|it| it.text.contains(&own_name));

    EXAMPLE_SAME_ATTRIBUTE * flag(precedent.attribute.name == query.attribute.name)
        + EXAMPLE_NAMES_ITS_ATTRIBUTE * flag(names_its_attribute)
        + EXAMPLE_SAME_TARGET * flag(precedent.target.is_some() && precedent.has_target_of(query))
        + EXAMPLE_SIMILAR_ATTRIBUTE * query.attribute.similarity(&precedent.attribute)
        + nearness(query, precedent)
}

/// Returns a number from 0 to 1. It is 1 for the same attribute of the same entity.
fn nearness(query: &Query, precedent: &Precedent) -> f32 {
    query.attribute.similarity(&precedent.attribute) * query.entity.similarity(&precedent.entity)
}

fn is_complex(cast: Cast) -> bool {
    matches!(cast, Cast::Across(_) | Cast::Around { .. } | Cast::Beside(_))
}

fn distance(cast: Cast) -> f32 {
    match cast {
        Cast::Up(levels) | Cast::Down(levels) => damped(levels as f32),
        _ => 0.0,
    }
}

/// Returns 1 for true and 0 for false.
pub(super) fn flag(holds: bool) -> f32 {
    f32::from(holds)
}

fn count<T>(items: impl Iterator<Item = T>) -> f32 {
    items.count() as f32
}

/// Returns the highest amount, and at least 0.
fn highest(amounts: impl Iterator<Item = f32>) -> f32 {
    amounts.fold(0.0, f32::max)
}

/// Makes each further occurrence count less than the one before.
fn damped(count: f32) -> f32 {
    (1.0 + count).ln()
}
