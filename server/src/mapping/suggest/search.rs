//! The routes that are worth ranking: those that the tables know, and the cheapest few of a beam search.

use std::cmp::Ordering;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Suggester;
use super::graph::{Cast, PlanNode, Side, Step};
use super::precedent_index::Transition;
use super::query::{Goal, Query};
use crate::model::DeclId;

/// Of published paths, 99% have no more steps. Longer routes come from precedents.
const MAX_STEPS: usize = 4;
/// So many unfinished routes are kept after each step.
const BEAM_WIDTH: usize = 100;
const MAX_FOUND: usize = 120;
/// A route does not go on through a select that has more entities.
const MAX_SELECT_SIZE: usize = 16;

// The costs of one step. They only guide the search; `rank` decides the order of the drafts.
const FORWARD_COST: f32 = 1.5;
const BACKWARD_OR_IMPLICIT_COST: f32 = 2.0;
const SUPERTYPE_LEVEL_COST: f32 = 0.05;
const SUBTYPE_COST: f32 = 2.0;
const COMPLEX_INSTANCE_COST: f32 = 3.0;
const UNUSED_STEP_COST: f32 = 2.0;
const SIMILAR_NAME_BONUS: f32 = 1.5;

// The costs of ending at another entity than the goal.
const END_ABOVE_GOAL_COST: f32 = 0.3;
const END_BELOW_GOAL_COST: f32 = 1.0;
const END_BESIDE_GOAL_COST: f32 = 2.5;

/// A route with its instances: one before each step, and one more if it ends at an entity.
pub struct Plan {
    pub steps: Vec<Step>,
    pub nodes: Vec<PlanNode>,
}

impl Plan {
    /// Returns the instance at which the route ends, if it ends at an entity.
    pub fn end(&self) -> Option<PlanNode> {
        self.nodes.get(self.steps.len()).copied()
    }
}

/// How a route reaches its goal.
enum Ending {
    /// The value of its last attribute is the goal.
    Attribute,
    Instance(PlanNode),
}

struct Candidate {
    cost: f32,
    steps: Vec<Step>,
}

/// A route of the beam with one more step.
#[derive(Clone, Copy)]
struct Extension {
    cost: f32,
    /// The index of the route in the beam.
    parent: usize,
    step: Step,
}

/// What the search has computed already.
#[derive(Default)]
struct Costs {
    /// The steps from an entity, each with the part of its cost that does not depend on the step before.
    exits: FxHashMap<DeclId, Vec<(Step, f32)>>,
    /// The cost of ending with a step, or `None` if it does not reach the goal.
    endings: FxHashMap<Step, Option<f32>>,
}

/// The extensions of the beam in one round. One extension may be in both lists.
#[derive(Default)]
struct Round {
    finished: Vec<Extension>,
    unfinished: Vec<Extension>,
}

impl Suggester<'_> {
    /// Returns `None` if the search was cancelled.
    pub(super) fn find_plans(&self, query: &Query) -> Option<Vec<Plan>> {
        let found = self.beam_search(query)?;

        let mut plans = Vec::new();
        let mut seen = FxHashSet::default();
        for steps in found.iter().map(|it| &it.steps).chain(&self.precedents.routes) {
            if steps.starts_with(&query.begun) && seen.insert(steps) {
                plans.extend(self.make_plan(query, steps));
            }
        }
        Some(plans)
    }

    /// Returns `None` if the steps do not lead from the start to the goal.
    fn make_plan(&self, query: &Query, steps: &[Step]) -> Option<Plan> {
        let graph = &self.graph;
        let mut side = Side::of(&query.starts);
        let ending = match (steps.last(), &query.goal) {
            (Some(&last), _) => self.ending(query, steps, last)?,
            (None, Goal::Instance { elements, .. }) => {
                Ending::Instance(graph.join(side, Side::of(elements))?)
            }
            (None, Goal::Value(_)) => return None,
        };

        let mut nodes = Vec::new();
        for &step in steps {
            nodes.push(graph.join(side, graph.departure(step))?);
            side = graph.arrival(step);
        }
        if let Ending::Instance(end) = ending {
            nodes.push(end);
        }
        Some(Plan { steps: steps.to_vec(), nodes })
    }

    /// Returns how a route whose last step is `last` reaches the goal, if it does.
    fn ending(&self, query: &Query, steps: &[Step], last: Step) -> Option<Ending> {
        let graph = &self.graph;
        let ty = &graph.link(last).ty;
        match &query.goal {
            Goal::Instance { elements, is_select } => {
                let ends_at_select = !last.is_backwards()
                    && ty.named().is_some_and(|it| graph.model.decl(it).select().is_some());
                if elements.is_empty() {
                    return ends_at_select.then_some(Ending::Attribute);
                }

                let end = graph.join(graph.arrival(last), Side::of(elements))?;
                match end.cast {
                    Cast::Extend(_) => Some(Ending::Instance(end)),
                    // A select of the ARM maps to the whole select, unless that needs another member.
                    _ if *is_select && ends_at_select => Some(Ending::Attribute),
                    Cast::Beside(_) => None,
                    _ => Some(Ending::Instance(end)),
                }
            }
            Goal::Value(kind) if !last.is_backwards() && kind.can_be_stored_in(&self.judge.mim, ty) => {
                Some(Ending::Attribute)
            }
            Goal::Value(_) => self.entity_for_value(query, steps, last).map(Ending::Instance),
        }
    }

    /// A value may map to an entity of its own. Returns that end if a precedent with this route has one.
    fn entity_for_value(&self, query: &Query, steps: &[Step], last: Step) -> Option<PlanNode> {
        let graph = &self.graph;
        for example in self.precedents.examples(steps) {
            let precedent = example.precedent;
            if precedent.target.is_some() && precedent.attribute.name != query.attribute.name {
                continue;
            }

            if let Some(name) = precedent.spine.end
                && let Some(entity) = graph.model.reachable(graph.mim, name)
                && let Some(end) = graph.join(graph.arrival(last), Side::of(&[entity]))
                && graph.model.is_entity(end.to)
                && end.cast < Cast::Across(end.to)
            {
                return Some(end);
            }
        }
        None
    }

    fn beam_search(&self, query: &Query) -> Option<Vec<Candidate>> {
        let start = || Candidate { cost: 0.0, steps: query.begun.clone() };
        let mut beam = vec![start()];
        let mut found = vec![start()];
        let mut costs = Costs::default();
        for _ in 0..MAX_STEPS {
            let mut round = Round::default();
            for (index, route) in beam.iter().enumerate() {
                if (query.cancelled)() {
                    return None;
                }
                self.extend_route(query, route, index, &mut costs, &mut round);
            }

            found.extend(cheapest(round.finished, &beam, MAX_FOUND));
            beam = cheapest(round.unfinished, &beam, BEAM_WIDTH);
        }

        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        found.truncate(MAX_FOUND);
        if (query.cancelled)() { None } else { Some(found) }
    }

    /// Adds to the round every step that a route can take next. `parent` is its index in the beam.
    fn extend_route(
        &self,
        query: &Query,
        route: &Candidate,
        parent: usize,
        costs: &mut Costs,
        round: &mut Round,
    ) {
        let last = route.steps.last().copied();
        let entities = last.map_or(&query.starts[..], |it| self.graph.arrival(it).entities);
        for &entity in entities.iter().take(MAX_SELECT_SIZE) {
            let exits = costs.exits.entry(entity).or_insert_with(|| self.exits(query, entity));
            for &(step, step_cost) in exits.iter() {
                if Some(step.reversed()) == last {
                    continue;
                }

                let uses = self.precedents.transition_count(Transition { from: last, to: Some(step) });
                let cost = route.cost + step_cost + 1.0 / (1 + uses) as f32;
                if let Some(end_cost) =
                    *costs.endings.entry(step).or_insert_with(|| self.ending_cost(query, step))
                {
                    round.finished.push(Extension { cost: cost + end_cost, parent, step });
                }
                if (1..=MAX_SELECT_SIZE).contains(&self.graph.arrival(step).entities.len()) {
                    round.unfinished.push(Extension { cost, parent, step });
                }
            }
        }
    }

    fn exits(&self, query: &Query, entity: DeclId) -> Vec<(Step, f32)> {
        let steps = self.graph.steps_from(entity).into_iter();
        steps.map(|(step, cast)| (step, self.step_cost(query, step, cast))).collect()
    }

    fn step_cost(&self, query: &Query, step: Step, cast: Cast) -> f32 {
        let link = self.graph.link(step);
        let direction =
            if step.is_backwards() || !link.is_explicit { BACKWARD_OR_IMPLICIT_COST } else { FORWARD_COST };
        let detour = match cast {
            Cast::Up(levels) => SUPERTYPE_LEVEL_COST * levels as f32,
            Cast::Down(_) => SUBTYPE_COST,
            _ => COMPLEX_INSTANCE_COST,
        };
        let rarity = UNUSED_STEP_COST / (2.0 + self.precedents.step_count(step) as f32).log2();
        let similarity =
            query.attribute.similarity(&link.name) + query.attribute.similarity(&link.owner) / 2.0;

        direction + detour + rarity - SIMILAR_NAME_BONUS * similarity
    }

    fn ending_cost(&self, query: &Query, step: Step) -> Option<f32> {
        let Ending::Instance(end) = self.ending(query, &[step], step)? else { return Some(0.0) };
        Some(match end.cast {
            Cast::Up(0) => 0.0,
            Cast::Down(_) => END_ABOVE_GOAL_COST,
            Cast::Up(_) => END_BELOW_GOAL_COST,
            _ => END_BESIDE_GOAL_COST,
        })
    }
}

/// Returns the routes of the `count` cheapest extensions.
fn cheapest(mut extensions: Vec<Extension>, beam: &[Candidate], count: usize) -> Vec<Candidate> {
    // One step may be there for several members of a select, so twice as many are kept until duplicates are gone.
    if extensions.len() > 2 * count {
        extensions.select_nth_unstable_by(2 * count, by_cost);
        extensions.truncate(2 * count);
    }
    extensions.sort_unstable_by(by_cost);

    let mut seen = FxHashSet::default();
    extensions
        .into_iter()
        .filter(|it| seen.insert((it.parent, it.step)))
        .take(count)
        .map(|it| Candidate { cost: it.cost, steps: [&beam[it.parent].steps[..], &[it.step]].concat() })
        .collect()
}

fn by_cost(a: &Extension, b: &Extension) -> Ordering {
    a.cost.total_cmp(&b.cost).then((a.parent, a.step).cmp(&(b.parent, b.step)))
}
