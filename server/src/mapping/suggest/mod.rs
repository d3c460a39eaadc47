//! Drafts the clause for an ARM entity or attribute, from the tables at hand. The caller has each draft judged.
//!
//! Take `Part.owner : Person`, where `Part` maps to `product` and `Person` maps to `person`.
//!
//! 1. `query` says what is wanted: a route from `product` to `person`.
//! 2. `search` finds such routes in the `graph` of the MIM's attributes, and in the `precedent_index`.
//! 3. `rank` scores each route by its shape, by its names, and by how other tables use it.
//! 4. `constraints` borrows constraints from the nearest precedent, and `write` gives the text of the path.

mod constraints;
mod elements;
mod graph;
mod precedent_index;
mod precedents;
mod query;
mod rank;
mod search;
mod words;
mod write;

use graph::{Cast, Graph};
use precedent_index::{Example, PrecedentIndex};
pub use precedents::Precedent;
use query::Query;
use search::Plan;

use super::{Content, Judge, Mappings, Module, Need};
use crate::model::{AttrId, DeclId, Model};

const MAX_DRAFTS: usize = 30;
/// A route that scores this much less than the best is not worth a look.
const MAX_GAP: f32 = 12.0;

/// Drafts clauses for one module.
pub struct Suggester<'a> {
    module: &'a Module,
    modules: &'a [Module],
    pub judge: Judge<'a>,
    graph: Graph<'a>,
    precedents: PrecedentIndex<'a>,
}

pub struct Draft<'a> {
    /// The same route with ever fewer constraints.
    pub versions: Vec<Content>,
    pub needs: Vec<Need>,
    /// The module whose table has the most similar clause.
    pub precedent: Option<&'a Module>,
    /// Whether no other draft is likely: see `docs/suggestions.md`.
    pub is_certain: bool,
    /// Its attributes, on one line.
    pub outline: String,
}

/// An attribute of an ARM entity, which may inherit it.
#[derive(Clone, Copy)]
pub struct Question<'q> {
    pub entity: DeclId,
    pub attribute: AttrId,
    pub target: Option<DeclId>,
    /// The start of the path, if that is written already.
    pub begun: &'q str,
    pub cancelled: &'q dyn Fn() -> bool,
}

impl<'a> Suggester<'a> {
    /// Returns `None` if the module lacks one of its schemas.
    pub fn new(model: &'a Model, mappings: &'a Mappings, module: &'a Module) -> Option<Suggester<'a>> {
        let judge = Judge::new(model, mappings, module)?;
        let modules = mappings.modules(model);
        let mut graph = Graph::new(model, &judge.mim);
        let precedents = PrecedentIndex::new(&mut graph, &judge.mim, modules);
        Some(Suggester { module, modules, judge, graph, precedents })
    }

    /// Returns drafts for an attribute, the likeliest first. The error is an ARM entity of which no element is known.
    pub fn paths(&self, question: Question) -> Result<Vec<Draft<'a>>, DeclId> {
        let query = self.make_query(question)?;
        let plans = self.find_plans(&query).unwrap_or_default();

        let mut ranked: Vec<(f32, Plan)> =
            plans.into_iter().map(|plan| (self.score(&query, &plan), plan)).collect();
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));

        let lowest_score = ranked.first().map_or(0.0, |(best, _)| best - MAX_GAP);
        let best = ranked.iter().take(MAX_DRAFTS).take_while(|(score, _)| *score >= lowest_score);
        Ok(best.map(|(_, plan)| self.draft_path(&query, plan)).collect())
    }

    fn draft_path(&self, query: &Query, plan: &Plan) -> Draft<'a> {
        let example = self.nearest_example(query, plan);
        let without_path = self.element_and_source(query, plan);

        let mut versions = Vec::new();
        let mut needs = None;
        for constraints in self.constraint_choices(query, plan, example) {
            let written = self.write_path(plan, &constraints);
            versions.push(Content { path: written.text, ..without_path.clone() });
            needs.get_or_insert(written.needs);
        }

        Draft {
            versions,
            needs: needs.unwrap_or_default(),
            precedent: example.map(|it| it.module),
            is_certain: self.is_certain(query, plan),
            outline: if plan.steps.is_empty() { without_path.element } else { self.outline(plan) },
        }
    }

    /// Returns the `aimelt` and the `source` that go with a route.
    fn element_and_source(&self, query: &Query, plan: &Plan) -> Content {
        let model = self.graph.model;
        let keyword = |text: &str| Content { element: text.to_owned(), ..Content::default() };
        let Some(&last) = plan.steps.last() else { return keyword("IDENTICAL MAPPING") };
        if !query.goal.is_value() {
            return keyword("PATH");
        }
        if let Some(end) = plan.end() {
            return naming_entity(model, end.to);
        }

        let attribute = self.graph.link(last).attribute;
        Content { element: model.qualified_name(attribute), ..naming_entity(model, attribute.entity) }
    }

    fn outline(&self, plan: &Plan) -> String {
        let mut parts = Vec::new();
        for &step in &plan.steps {
            let name = self.graph.model.qualified_name(self.graph.link(step).attribute);
            parts.push(if step.is_backwards() { format!("<- {name}") } else { name });
        }
        parts.join(", ")
    }

    /// Returns whether the route is one attribute of the element itself, which either has the ARM's name or is
    /// how every table maps this attribute.
    fn is_certain(&self, query: &Query, plan: &Plan) -> bool {
        let [step] = plan.steps[..] else { return false };
        let Cast::Up(levels) = plan.nodes[0].cast else { return false };
        let link = self.graph.link(step);
        if step.is_backwards() || !link.is_explicit || query.starts.len() != 1 {
            return false;
        }

        let has_same_name = link.name.name == query.attribute.name
            && !query.fixed_attributes.contains(&link.name.name)
            && query.items.is_empty()
            && (levels == 0 || query.goal.is_value());
        has_same_name || self.all_tables_agree(query, plan)
    }

    /// Returns whether some table maps the attribute by this route, and none by another.
    fn all_tables_agree(&self, query: &Query, plan: &Plan) -> bool {
        let is_same = |example: &Example| example.precedent.is_for_attribute_of(query);
        let mut other_routes = self.precedents.routes.iter().filter(|route| **route != plan.steps);
        self.examples(query, plan).any(|it| is_same(&it))
            && !other_routes.any(|route| self.precedents.examples(route).iter().any(is_same))
    }
}

/// Returns a clause that has a MIM entity as its `aimelt`, and the part that declares it as its `source`.
fn naming_entity(model: &Model, element: DeclId) -> Content {
    Content {
        element: model.decl_name(element).to_owned(),
        source: model.part(model.home(element)).map(|part| format!("ISO 10303-{part}")),
        path: String::new(),
    }
}
