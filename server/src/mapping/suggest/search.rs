//! The routes that are worth ranking: those that the tables know, and the cheapest few of a beam search.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Cast, Join, Side, Step};
use super::{Goal, Query, Suggester};
use crate::model::DeclId;

/// Of published spines, 99% have no more steps; longer ones come from precedents.
const MAX_STEPS: usize = 4;
const BEAM: usize = 100;
const MAX_FOUND: usize = 120;
/// A route does not go on through a select of more entities.
const MAX_FAN: usize = 16;

/// A route with its instances: one before each step, and one more if it ends at an entity.
pub struct Plan {
    pub steps: Vec<Step>,
    pub joins: Vec<Join>,
}

struct Partial {
    cost: f32,
    steps: Vec<Step>,
}

impl Suggester<'_> {
    /// `None` if it was cancelled.
    pub(super) fn plans(&self, query: &Query) -> Option<Vec<Plan>> {
        let (found, mut seen) = (self.search(query)?, FxHashSet::default());
        let routes = found.iter().map(|it| &it.steps).chain(&self.lore.routes);
        let wanted = routes.filter(|it| it.starts_with(&query.begun) && seen.insert(*it));
        Some(wanted.filter_map(|steps| self.plan(query, steps)).collect())
    }

    fn plan(&self, query: &Query, steps: &[Step]) -> Option<Plan> {
        let (graph, mut joins) = (&self.graph, Vec::new());
        let end = self.ending(query, steps)?;
        let mut side = Side { entities: &query.starts, extensible: None };
        for &step in steps {
            joins.push(graph.join(side, graph.departure(step))?);
            side = graph.arrival(step);
        }
        if steps.is_empty() {
            let Goal::Instance { elements, .. } = &query.goal else { return None };
            joins.push(graph.join(side, Side { entities: elements, extensible: None })?);
        }
        joins.extend(end);
        Some(Plan { steps: steps.to_vec(), joins })
    }

    /// `None` if these steps cannot end a route; else the instance that they end at, if they do at one.
    fn ending(&self, query: &Query, steps: &[Step]) -> Option<Option<Join>> {
        let (graph, Some(&last)) = (&self.graph, steps.last()) else { return Some(None) };
        let (model, link) = (graph.model, graph.link(last));
        let at = |entities: &[DeclId]| graph.join(graph.arrival(last), Side { entities, extensible: None });
        let is_select =
            || !last.is_backwards() && link.ty.named().is_some_and(|it| model.decl(it).select().is_some());
        match &query.goal {
            Goal::Instance { elements, .. } if elements.is_empty() => is_select().then_some(None),
            Goal::Instance { elements, is_select: true } if is_select() => {
                at(elements).map(|it| Some(it).filter(|it| matches!(it.cast, Cast::Extend(_))))
            }
            Goal::Instance { elements, .. } => {
                at(elements).filter(|it| !matches!(it.cast, Cast::Beside(_))).map(Some)
            }
            Goal::Value(kind) if !last.is_backwards() && kind.may_be_in(&self.judge.mim, &link.ty) => {
                Some(None)
            }
            // A value may be an entity of its own, where a precedent has one.
            Goal::Value(_) => {
                let cases = self.lore.cases(steps).iter().map(|it| it.precedent);
                let like =
                    cases.filter(|it| it.target.is_none() || it.attribute.name == query.attribute.name);
                let mut ends = like.filter_map(|it| model.reachable(graph.mim, it.spine.end?));
                ends.find_map(|it| {
                    at(&[it]).filter(|it| model.is_entity(it.to) && it.cast < Cast::Across(it.to))
                })
                .map(Some)
            }
        }
    }

    fn search(&self, query: &Query) -> Option<Vec<Partial>> {
        let (mut found, mut exits) = (Vec::new(), FxHashMap::default());
        let mut ends = FxHashMap::<Step, Option<f32>>::default();
        let mut beam = vec![Partial { cost: 0.0, steps: query.begun.clone() }];
        found.push(Partial { cost: 0.0, steps: query.begun.clone() });
        for _ in 0..MAX_STEPS {
            // By the index of the route in the beam.
            let (mut onward, mut arrived) = (Vec::new(), Vec::new());
            for (index, partial) in beam.iter().enumerate().take_while(|_| !(query.cancelled)()) {
                let last = partial.steps.last().copied();
                let entities = last.map_or(&query.starts[..], |it| self.graph.arrival(it).entities);
                for &entity in entities.iter().take(MAX_FAN) {
                    let exits = Rc::clone(exits.entry(entity).or_insert_with(|| self.exits(query, entity)));
                    for &(step, own) in exits.iter().filter(|it| Some(it.0.reversed()) != last) {
                        let cost =
                            partial.cost + own + 1.0 / (1 + self.lore.follows([last, Some(step)])) as f32;
                        let end = ends.entry(step).or_insert_with(|| {
                            Some(self.ending(query, &[step])?.map_or(0.0, |it| end_cost(it.cast)))
                        });
                        arrived.extend(end.map(|end| (cost + end, index, step)));
                        let fan = self.graph.arrival(step).entities.len();
                        onward.extend((1..=MAX_FAN).contains(&fan).then_some((cost, index, step)));
                    }
                }
            }
            found.extend(cheapest(arrived, &beam, MAX_FOUND));
            beam = cheapest(onward, &beam, BEAM);
        }
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        found.truncate(MAX_FOUND);
        (!(query.cancelled)()).then_some(found)
    }

    /// The steps from an entity, each with its cost whatever comes before it.
    fn exits(&self, query: &Query, entity: DeclId) -> Rc<[(Step, f32)]> {
        let cost = |(step, cast): (Step, Cast)| {
            let link = self.graph.link(step);
            let likeness = query.attribute.likeness(&link.name) + query.attribute.likeness(&link.owner) / 2.0;
            let detour = match cast {
                Cast::Up(levels) => 0.05 * levels as f32,
                Cast::Down(_) => 2.0,
                _ => 3.0,
            };
            let kind = if step.is_backwards() || !link.is_explicit { 2.0 } else { 1.5 };
            (step, kind + detour + 2.0 / (2.0 + self.lore.uses(step) as f32).log2() - 1.5 * likeness)
        };
        self.graph.steps_from(entity).into_iter().map(cost).collect()
    }
}

fn end_cost(cast: Cast) -> f32 {
    match cast {
        Cast::Up(0) => 0.0,
        Cast::Down(_) => 0.3,
        Cast::Up(_) => 1.0,
        _ => 2.5,
    }
}

fn cheapest(mut offers: Vec<(f32, usize, Step)>, beam: &[Partial], count: usize) -> Vec<Partial> {
    let order = |a: &(f32, usize, Step), b: &(f32, usize, Step)| {
        a.0.total_cmp(&b.0).then((a.1, a.2).cmp(&(b.1, b.2)))
    };
    if offers.len() > 2 * count {
        offers.select_nth_unstable_by(2 * count, order);
        offers.truncate(2 * count);
    }
    offers.sort_unstable_by(order);
    let mut seen = FxHashSet::default();
    let distinct = offers.into_iter().filter(|&(_, index, step)| seen.insert((index, step))).take(count);
    distinct
        .map(|(cost, index, step)| Partial { cost, steps: [&beam[index].steps[..], &[step]].concat() })
        .collect()
}
