//! Lists the routes through a path, one for each choice among its alternatives.
//!
//! A route has a [`PathNode`] for each instance or value that it meets, and an [`AttributeStep`] between two of them.
//! `a <= b  b.x -> s  (s = c) (s = d)` has two routes. Both start at one instance of `a` and `b`, and follow `x`.
//! The first ends at an instance of `s` and `c`, and the second at an instance of `s` and `d`.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::{Attribute, ResolvedTerm, groups, runs};
use crate::mapping::Domains;
use crate::mapping::path::{Group, Item, Operator};
use crate::model::{AttrId, DeclId, Model, Ty, add};
use crate::syntax::Span;

/// A path of an application protocol lists some hundred alternatives, and each further group multiplies them.
const MAX_ROUTES: usize = 1024;
/// Published paths have at most some dozen steps.
const MAX_STEPS: usize = 256;

/// One instance or value, with all that the path says of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct PathNode {
    /// The entities and types that it is said to be of.
    pub types: Vec<DeclId>,
    /// The type of the attribute whose value it is.
    pub declared: Option<Ty>,
    /// The ARM entities whose mappings it is said to be.
    pub templates: Vec<TemplateUse>,
    /// Its attributes that are named but not followed, as in `a.x = 'text'`.
    pub tested: Vec<AttrId>,
    /// Whether a name in it is unknown.
    pub unknown: bool,
}

/// The name of an ARM entity in a template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TemplateUse {
    pub entity: DeclId,
    pub span: Span,
}

/// A step along an attribute: from its owner to its value, or backwards.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AttributeStep {
    pub attribute: AttrId,
    pub backwards: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Route {
    /// Each node but the last, with the step that leaves it.
    pub passed: Vec<(PathNode, AttributeStep)>,
    pub end: PathNode,
    /// Where the constraints on its end lead, if they go on from there.
    pub end_constraints: Vec<Route>,
    /// Whether it is one of several required parts, of which only one need reach the target.
    pub is_required_part: bool,
    /// The spans of its first and its last term.
    pub spans: Option<[Span; 2]>,
    /// An `a.x` that may yet be followed, or only compared.
    undecided: Option<ResolvedTerm>,
    /// The operator that waits for the next term.
    operator: Option<Operator>,
}

#[derive(Clone, Debug, Default)]
pub struct Routes {
    pub main: Vec<Route>,
    /// The routes inside constraints that have a template.
    pub in_constraints: Vec<Route>,
    /// Whether there were too many, or one was too long, to follow.
    pub truncated: bool,
    /// Whether a `*` lets part of them repeat.
    pub repeats: bool,
}

impl From<PathNode> for Route {
    fn from(end: PathNode) -> Route {
        Route { end, ..Route::default() }
    }
}

impl Route {
    /// Returns a copy in which every span is `place`.
    pub(super) fn moved_to(&self, place: Span) -> Route {
        let mut route = Route { spans: Some([place; 2]), end_constraints: Vec::new(), ..self.clone() };
        for node in route.passed.iter_mut().map(|(node, _)| node).chain([&mut route.end]) {
            for template in &mut node.templates {
                template.span = place;
            }
        }
        route
    }

    pub fn start(&self) -> &PathNode {
        self.passed.first().map_or(&self.end, |(node, _)| node)
    }

    pub fn nodes(&self) -> impl Iterator<Item = &PathNode> {
        self.passed.iter().map(|(node, _)| node).chain([&self.end])
    }

    pub fn steps(&self) -> impl DoubleEndedIterator<Item = AttributeStep> + Clone {
        self.passed.iter().map(|&(_, step)| step)
    }

    /// Returns the select at which the route starts, if the route only says which member of it is meant.
    pub fn narrowed_select(&self, model: &Model) -> Option<DeclId> {
        if !self.passed.is_empty() || self.spans.is_none() {
            return None;
        }
        self.end.types.first().copied().filter(|&it| model.decl(it).select().is_some())
    }

    /// Goes on to the value of an attribute, which is of the type `ty`.
    pub fn follow(&mut self, attribute: AttrId, ty: Ty) {
        self.take_step(AttributeStep { attribute, backwards: false });
        self.end.types.extend(ty.named());
        self.end.declared = Some(ty);
    }

    fn take_step(&mut self, step: AttributeStep) {
        self.passed.push((std::mem::take(&mut self.end), step));
        self.end_constraints.clear();
    }

    fn follow_undecided(&mut self) {
        let Some(term) = self.undecided.take() else { return };
        match term.attribute {
            Attribute::Known(attribute) => self.follow(attribute, term.ty),
            _ => self.end.unknown = true,
        }
    }

    fn mark_undecided_as_tested(&mut self) {
        if let Some(term) = self.undecided.take() {
            add(&mut self.end.tested, term.attribute.known());
        }
    }

    fn is_too_long(&self) -> bool {
        self.passed.len() > MAX_STEPS || self.end.types.len() > MAX_STEPS
    }
}

struct Tracer<'a> {
    mim: &'a Domains<'a>,
    /// The resolved terms by their offsets. A term that is a bare value is not among them.
    terms: &'a BTreeMap<usize, ResolvedTerm>,
    out: Routes,
    /// How many more steps may be taken, along all routes.
    budget: usize,
}

/// Returns the routes through `items`, which continue each of the routes `before`.
pub(super) fn trace(
    mim: &Domains,
    terms: &BTreeMap<usize, ResolvedTerm>,
    items: &[Item],
    before: Vec<Route>,
) -> Routes {
    let mut tracer = Tracer { mim, terms, out: Routes::default(), budget: MAX_ROUTES * MAX_STEPS };
    tracer.out.main = tracer.trace_to_end(items, before);
    tracer.out
}

impl Tracer<'_> {
    /// Traces a whole path or constraint. If that ends with `a.x`, it leads to the value of x.
    fn trace_to_end(&mut self, items: &[Item], before: Vec<Route>) -> Vec<Route> {
        let mut routes = self.trace_items(items, before);
        for route in &mut routes {
            route.follow_undecided();
        }
        routes
    }

    fn trace_items(&mut self, items: &[Item], mut routes: Vec<Route>) -> Vec<Route> {
        for run in runs(items) {
            self.budget = self.budget.saturating_sub(routes.len());
            if self.budget == 0 || routes.len() > MAX_ROUTES || routes.iter().any(Route::is_too_long) {
                self.out.truncated = true;
            }
            if self.out.truncated {
                return Vec::new();
            }

            if matches!(&run[0], Item::Group(group) if !group.is_constraint()) {
                routes = self.trace_alternatives(run, &routes);
                continue;
            }
            for route in &mut routes {
                for item in run {
                    self.trace_item(item, route);
                }
            }
        }
        routes
    }

    fn trace_alternatives(&mut self, run: &[Item], before: &[Route]) -> Vec<Route> {
        let mut routes = Vec::new();
        let mut seen = FxHashSet::default();
        for group in groups(run) {
            for mut route in self.trace_items(&group.items, before.to_vec()) {
                route.is_required_part |= group.opener.text == "[" && run.len() > 1;

                let undecided = route.undecided.as_ref().and_then(|term| term.attribute.known());
                let is_new = seen.insert((route.passed.clone(), route.end.clone(), undecided));
                if is_new || !route.end_constraints.is_empty() {
                    routes.push(route);
                }
            }
        }
        routes
    }

    fn trace_item(&mut self, item: &Item, route: &mut Route) {
        match item {
            Item::Operator(operator, _) => route.operator = Some(*operator),
            Item::Group(constraint) => self.trace_constraint(constraint, route),
            _ => match item.offset().and_then(|offset| self.terms.get(&offset)) {
                Some(term) => self.trace_term(term, route),
                None => {
                    // The item is a value, with which the attribute before it is compared.
                    route.operator = None;
                    route.mark_undecided_as_tested();
                }
            },
        }
    }

    fn trace_term(&self, term: &ResolvedTerm, route: &mut Route) {
        let operator = route.operator.take();
        let first_span = route.spans.map_or(term.span, |[first, _]| first);
        route.spans = Some([first_span, term.span]);

        if let Some(undecided) = &route.undecided {
            // `a.x = b.y` leaves the route at a.
            if operator.is_some_and(Operator::compares) && term.attribute.is_written() {
                route.mark_undecided_as_tested();
                return;
            }

            if self.is_about_value(undecided, operator, term) {
                route.follow_undecided();
            } else {
                route.mark_undecided_as_tested();
            }
        }

        if operator == Some(Operator::ReferredBy)
            && let Some(attribute) = term.attribute.known()
        {
            route.take_step(AttributeStep { attribute, backwards: true });
        } else if term.attribute.is_written() {
            route.undecided = Some(term.clone());
        }

        add(&mut route.end.types, term.head);
        if let Some(template) = term.template {
            add(&mut route.end.templates, [TemplateUse { entity: template.entity, span: term.head_span }]);
        }
        route.end.unknown |= term.head.is_none() && term.template.is_none();
    }

    /// Returns whether `next` is about the value of the attribute in `previous`, and not about its owner again.
    fn is_about_value(
        &self,
        previous: &ResolvedTerm,
        operator: Option<Operator>,
        next: &ResolvedTerm,
    ) -> bool {
        let model = self.mim.model;
        let Some(owner) = previous.head else { return true };
        match (operator, next.head) {
            (Some(Operator::ReferredBy), _) => {
                previous.ty.named().is_some_and(|it| self.mim.admits(&next.ty, it))
            }
            (None, Some(head)) => {
                !model.is_a(owner, head) && !model.is_a(head, owner) && self.mim.admits(&previous.ty, head)
            }
            _ => true,
        }
    }

    /// Adds to the end of the route what a constraint says before its own first step.
    fn trace_constraint(&mut self, group: &Group, route: &mut Route) {
        // In `a.x -> {t.name = 'n'} t`, the constraint is about the value of x.
        if route.operator == Some(Operator::RefersTo)
            && let Some(undecided) = &route.undecided
            && let Some(subject) = group.first_offset().and_then(|offset| self.terms.get(&offset)?.head)
            && self.mim.admits(&undecided.ty, subject)
        {
            route.follow_undecided();
        }

        let inner_routes = self.trace_to_end(&group.items, vec![Route::from(route.end.clone())]);
        for inner in &inner_routes {
            let start = inner.start();
            if group.is_negated() {
                add(&mut route.end.tested, start.tested.iter().copied());
                continue;
            }

            // After `<-`, the constraint may be about the instance to come.
            if route.operator == Some(Operator::ReferredBy) {
                continue;
            }
            add(&mut route.end.types, start.types.iter().copied());
            add(&mut route.end.templates, start.templates.iter().copied());
            add(&mut route.end.tested, start.tested.iter().copied());
            if !inner.passed.is_empty() {
                route.end_constraints.push(inner.clone());
            }
        }
        self.budget = self.budget.saturating_sub(route.end_constraints.len());

        let has_template = |inner: &Route| inner.nodes().any(|node| !node.templates.is_empty());
        self.out.in_constraints.extend(inner_routes.into_iter().filter(has_template));
    }
}
