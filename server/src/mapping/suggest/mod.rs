//! Drafts of the clause for an ARM entity or attribute, learnt from the tables at hand. A draft is yet to be judged.

mod constraints;
mod elements;
mod graph;
mod lore;
mod precedents;
mod rank;
mod search;
mod words;
mod write;

use graph::{Cast, Graph, Step};
use lore::{Case, Lore};
pub use precedents::Precedent;
use search::Plan;
use words::Words;

use super::images::Source;
use super::path::Spine;
use super::{Content, Domains, Judge, Mappings, Module, Need};
use crate::model::{AttrId, DeclId, Model, Target, Ty, add};
use crate::syntax::Sym;
use crate::syntax::ast::{AttributeKind, SimpleType};

const MAX_DRAFTS: usize = 30;
/// A route that scores this much less than the best is not worth a look.
const MAX_GAP: f32 = 12.0;

/// For one module.
pub struct Suggester<'a> {
    module: &'a Module,
    modules: &'a [Module],
    pub judge: Judge<'a>,
    graph: Graph<'a>,
    lore: Lore<'a>,
}

pub struct Draft<'a> {
    /// The same route with ever fewer constraints.
    pub versions: Vec<Content>,
    pub needs: Vec<Need>,
    pub precedent: Option<&'a Module>,
    /// Whether no other is likely: see `docs/suggestions.md`.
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

/// A question in the MIM's terms.
struct Query<'q> {
    starts: Vec<DeclId>,
    goal: Goal,
    begun: Vec<Step>,
    entity: Words,
    attribute: Words,
    target: Option<Words>,
    target_entity: Option<DeclId>,
    /// The entity's other attributes.
    siblings: Vec<Words>,
    place: Option<usize>,
    is_aggregate: bool,
    /// Those of the ARM's enumeration.
    items: Vec<String>,
    /// The MIM attributes that the entity's own clause gives a value.
    fixed: Vec<Sym>,
    cancelled: &'q dyn Fn() -> bool,
}

enum Goal {
    /// Without elements, it is a select that later modules fill.
    Instance {
        elements: Vec<DeclId>,
        is_select: bool,
    },
    Value(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Value {
    Text,
    Number,
    Truth,
    Item,
}

impl Value {
    const ALL: [Value; 4] = [Value::Text, Value::Number, Value::Truth, Value::Item];

    fn is_in(self, domains: &Domains, ty: &Ty) -> bool {
        let domain = domains.of(ty);
        match self {
            Value::Text => domain.simple.contains(&SimpleType::String),
            Value::Number => domain.simple.iter().any(|it| it.is_number()),
            Value::Truth => domain.simple.iter().any(|it| it.is_logical()),
            Value::Item => domain.named.iter().any(|&it| domains.model.decl(it).enumeration().is_some()),
        }
    }

    /// A choice may also be told by a text, or by another choice.
    fn may_be_in(self, domains: &Domains, ty: &Ty) -> bool {
        let others = [Value::Text, Value::Truth, Value::Item];
        self.is_in(domains, ty)
            || (others[1..].contains(&self) && others.iter().any(|it| it.is_in(domains, ty)))
    }
}

impl<'a> Suggester<'a> {
    /// `None` if the module lacks one of its schemas.
    pub fn new(model: &'a Model, mappings: &'a Mappings, module: &'a Module) -> Option<Suggester<'a>> {
        let (judge, modules) = (Judge::new(model, mappings, module)?, mappings.modules(model));
        let mut graph = Graph::new(model, &judge.mim);
        let lore = Lore::new(&mut graph, &judge.mim, modules);
        Some(Suggester { module, modules, judge, graph, lore })
    }

    /// The likeliest first. The error is the ARM entity of which no element is known.
    pub fn paths(&self, question: Question) -> Result<Vec<Draft<'a>>, DeclId> {
        let query = self.query(question)?;
        let plans = self.plans(&query).unwrap_or_default().into_iter();
        let mut ranked: Vec<(f32, Plan)> = plans.map(|plan| (self.score(&query, &plan), plan)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let least = ranked.first().map_or(0.0, |it| it.0 - MAX_GAP);
        Ok(ranked
            .iter()
            .take(MAX_DRAFTS)
            .take_while(|it| it.0 >= least)
            .map(|it| self.draft(&query, &it.1))
            .collect())
    }

    /// Whether a table gives the elements at both ends, without which no path can be verified.
    pub fn knows_ends(&self, question: Question) -> bool {
        let is_known = |&entity: &DeclId| self.judge.images.of(entity).source == Source::Table;
        let targets = self.entities_of(&self.target_type(question));
        is_known(&question.entity) && (targets.is_empty() || targets.iter().any(is_known))
    }

    fn target_type(&self, question: Question) -> Ty {
        question.target.map_or_else(|| self.graph.model.attribute_type(question.attribute), Ty::Named)
    }

    fn entities_of(&self, ty: &Ty) -> Vec<DeclId> {
        self.judge.arm.of(ty).named.iter().copied().filter(|&it| self.graph.model.is_entity(it)).collect()
    }

    /// Their elements, or else those of their subtypes, or else their namesakes in the MIM.
    fn elements_of(&self, entities: &[DeclId]) -> Result<Vec<DeclId>, DeclId> {
        let (model, images, mut found) = (self.graph.model, &self.judge.images, Vec::new());
        let is_entity = |it: &DeclId| model.is_entity(*it);
        for &entity in entities {
            let image = images.of(entity);
            let namesake = model
                .reachable(self.graph.mim, model.decl(entity).name.sym)
                .filter(|_| image.source == Source::Supertypes);
            add(&mut found, namesake.iter().chain(&image.elements).copied().filter(is_entity));
        }
        for &entity in entities.iter().take(if found.is_empty() { usize::MAX } else { 0 }) {
            add(&mut found, images.wider(entity).iter().copied().filter(is_entity));
        }
        entities.first().filter(|_| found.is_empty()).map_or(Ok(found), |&it| Err(it))
    }

    fn query<'q>(&self, question: Question<'q>) -> Result<Query<'q>, DeclId> {
        let (model, arm, Question { entity, attribute, .. }) = (self.graph.model, &self.judge.arm, question);
        let (ty, starts) = (self.target_type(question), self.elements_of(&[entity])?);
        let (named, entities) = (ty.named(), self.entities_of(&ty));
        let goal = match Value::ALL.into_iter().find(|it| it.is_in(arm, &ty)) {
            Some(value) if entities.is_empty() => Goal::Value(value),
            _ => Goal::Instance {
                elements: self.elements_of(&entities)?,
                is_select: named.is_some_and(|it| !model.is_entity(it)),
            },
        };
        let words = |it: AttrId| Words::of(model.attribute(it).name.sym.as_str());
        let items = named.into_iter().flat_map(|it| model.items(arm.schema, it));
        let constraints = starts.iter().filter_map(|&it| self.own_constraints(entity, it)).flatten();
        Ok(Query {
            begun: Spine::of(question.begun)
                .strides
                .into_iter()
                .filter_map(|it| self.graph.step(it))
                .collect(),
            entity: Words::of(model.decl_name(entity)),
            attribute: words(attribute),
            target: named.map(|it| Words::of(model.decl_name(it))),
            target_entity: named.filter(|&it| model.is_entity(it)),
            siblings: model.attributes(entity).into_iter().filter(|&it| it != attribute).map(words).collect(),
            place: place_among_twins(model, model.origin(attribute)),
            is_aggregate: model.attribute_type(attribute).is_aggregate(),
            items: items.map(|(ty, index)| model.name_of(Target::Item(ty, index)).to_lowercase()).collect(),
            fixed: constraints.flat_map(|it| constraints::attributes(&it).pop()).collect(),
            cancelled: question.cancelled,
            starts,
            goal,
        })
    }

    fn draft(&self, query: &Query, plan: &Plan) -> Draft<'a> {
        let (model, graph) = (self.graph.model, &self.graph);
        let case = self.nearest_case(query, plan);
        let (end, last) =
            (plan.joins.get(plan.steps.len()), plan.steps.last().map(|&it| graph.link(it).attribute));
        let (element, source) = match (&query.goal, end, last) {
            (_, _, None) => ("IDENTICAL MAPPING".to_owned(), None),
            (Goal::Instance { .. }, ..) => ("PATH".to_owned(), None),
            (Goal::Value(_), Some(end), _) => (model.decl_name(end.to).to_owned(), source(model, end.to)),
            (Goal::Value(_), None, Some(last)) => (model.qualified_name(last), source(model, last.entity)),
        };
        let written: Vec<_> =
            self.constraints(query, plan, case).iter().map(|it| self.write(plan, it)).collect();
        let outline = plan.steps.iter().map(|&it| {
            format!(
                "{}{}",
                if it.is_backwards() { "<- " } else { "" },
                model.qualified_name(graph.link(it).attribute)
            )
        });
        Draft {
            needs: written.first().map(|it| it.1.clone()).unwrap_or_default(),
            outline: if plan.steps.is_empty() {
                element.clone()
            } else {
                outline.collect::<Vec<_>>().join(", ")
            },
            versions: written
                .into_iter()
                .map(|(path, _)| Content { element: element.clone(), source: source.clone(), path })
                .collect(),
            precedent: case.map(|it| it.module),
            is_certain: self.is_certain(query, plan),
        }
    }

    /// Of those that take the route, the first of the most alike, if any is alike or has a constraint to lend.
    fn nearest_case(&self, query: &Query, plan: &Plan) -> Option<Case<'a>> {
        let weight = |case: &Case| {
            let (own, name) = (case.precedent, |words: &Option<Words>| words.as_ref().map(|it| it.name));
            let quoted = format!("'{}'", own.attribute.name.as_str().replace('_', " "));
            let is_named = own.spine.constraints.iter().any(|it| it.1.contains(&quoted));
            let is_same = own.attribute.name == query.attribute.name;
            let same_target = own.target.is_some() && name(&own.target) == name(&query.target);
            2.0 * f32::from(is_same)
                + f32::from(is_named)
                + f32::from(same_target) / 2.0
                + query.attribute.likeness(&own.attribute) / 2.0
                + rank::nearness(query, *case)
        };
        let weighed = self.cases(query, plan).map(|case| (weight(&case), case)).filter(|it| it.0 >= 0.25);
        weighed.reduce(|best, it| if it.0 > best.0 { it } else { best }).map(|it| it.1)
    }

    /// It is one attribute of the element itself, and either has the ARM's name or is how every table maps this attribute.
    fn is_certain(&self, query: &Query, plan: &Plan) -> bool {
        let (&[step], Cast::Up(levels)) = (&plan.steps[..], plan.joins[0].cast) else { return false };
        let link = self.graph.link(step);
        let is_ours = |case: &Case| {
            (case.precedent.entity.name, case.precedent.attribute.name)
                == (query.entity.name, query.attribute.name)
        };
        let is_rival = |route: &Vec<Step>| *route != plan.steps && self.lore.cases(route).iter().any(is_ours);
        let is_custom =
            self.cases(query, plan).any(|it| is_ours(&it)) && !self.lore.routes.iter().any(is_rival);
        let is_namesake = link.name.name == query.attribute.name
            && !query.fixed.contains(&link.name.name)
            && query.items.is_empty()
            && (levels == 0 || matches!(query.goal, Goal::Value(_)));
        !step.is_backwards() && link.is_explicit && query.starts.len() == 1 && (is_custom || is_namesake)
    }
}

/// Its place among the explicit attributes of its entity that refer to an entity, if there are several.
fn place_among_twins(model: &Model, attribute: AttrId) -> Option<usize> {
    let refers = |it: AttrId| model.attribute_type(it).named().is_some_and(|it| model.is_entity(it));
    let is_twin = |&it: &AttrId| matches!(model.attribute(it).kind, AttributeKind::Explicit) && refers(it);
    let twins: Vec<AttrId> = model.own_attributes(attribute.entity).filter(is_twin).collect();
    twins.iter().position(|&it| it == attribute).filter(|_| twins.len() > 1)
}

fn source(model: &Model, element: DeclId) -> Option<String> {
    model.part(model.home(element)).map(|part| format!("ISO 10303-{part}"))
}
