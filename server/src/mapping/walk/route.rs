//! The ways through a path, one for each choice among its alternatives: the instances that each meets,
//! and the attributes that lead from one to the next.

use std::collections::BTreeMap;

use super::{Attribute, Node, runs};
use crate::mapping::Domains;
use crate::mapping::path::{Group, Item, Operator};
use crate::model::{AttrId, DeclId, Model, Ty, add};
use crate::syntax::Span;

/// A path of an application protocol lists some hundred alternatives, and each further group multiplies them.
const MAX_ROUTES: usize = 1024;
/// Published paths have at most some dozen.
const MAX_HOPS: usize = 256;

/// One instance or value, with all that the path says of it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Station {
    /// The entities and types that it is said to be of.
    pub types: Vec<DeclId>,
    /// The type of the attribute whose value it is.
    pub declared: Option<Ty>,
    /// The ARM entities whose mappings it is said to be.
    pub templates: Vec<(DeclId, Span)>,
    /// Its attributes that are named but not followed, as in `a.x = 'text'`.
    pub tested: Vec<AttrId>,
    /// Whether a name in it is unknown.
    pub unknown: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Hop {
    pub attribute: AttrId,
    pub backwards: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Route {
    /// Each station but the last, with the hop that leaves it.
    pub passed: Vec<(Station, Hop)>,
    pub end: Station,
    /// Where the constraints on its end lead, if they go on from there.
    pub closing: Vec<Route>,
    /// Whether it is one of several required parts, of which only one need reach the target.
    pub is_part: bool,
    /// Its first and its last term.
    pub spans: Option<[Span; 2]>,
    /// An `a.x` that may yet be followed, or only compared.
    open: Option<Node>,
    operator: Option<Operator>,
}

#[derive(Clone, Debug, Default)]
pub struct Routes {
    pub main: Vec<Route>,
    /// Those inside constraints.
    pub side: Vec<Route>,
    /// Whether there were too many, or one was too long, to follow.
    pub truncated: bool,
    /// Whether a `*` lets part of them repeat.
    pub repeats: bool,
}

impl From<Station> for Route {
    fn from(end: Station) -> Route {
        Route { end, ..Route::default() }
    }
}

impl Route {
    /// As if all of it stood at `place`.
    pub(super) fn moved(&self, place: Span) -> Route {
        let mut route = Route { spans: Some([place; 2]), closing: Vec::new(), ..self.clone() };
        let stations = route.passed.iter_mut().map(|(station, _)| station).chain([&mut route.end]);
        stations.flat_map(|it| &mut it.templates).for_each(|template| template.1 = place);
        route
    }

    pub fn start(&self) -> &Station {
        self.passed.first().map_or(&self.end, |(station, _)| station)
    }

    pub fn stations(&self) -> impl Iterator<Item = &Station> {
        self.passed.iter().map(|(station, _)| station).chain([&self.end])
    }

    pub fn hops(&self) -> impl DoubleEndedIterator<Item = Hop> + Clone {
        self.passed.iter().map(|&(_, hop)| hop)
    }

    /// The select that it starts at, if it only says which member of that is meant.
    pub fn only_narrows(&self, model: &Model) -> Option<DeclId> {
        let first =
            self.end.types.first().copied().filter(|_| self.passed.is_empty() && self.spans.is_some());
        first.filter(|&it| model.decl(it).select().is_some())
    }

    /// Goes on to the value of an attribute, which is of the type `ty`.
    pub fn follow(&mut self, attribute: AttrId, ty: Ty) {
        self.hop(Hop { attribute, backwards: false });
        self.end.types.extend(ty.named());
        self.end.declared = Some(ty);
    }

    fn hop(&mut self, hop: Hop) {
        self.passed.push((std::mem::take(&mut self.end), hop));
        self.closing.clear();
    }

    fn follow_open(&mut self) {
        match self.open.take().map(|node| (node.attribute, node.ty)) {
            Some((Attribute::Known(attribute), ty)) => self.follow(attribute, ty),
            Some(_) => self.end.unknown = true,
            None => {}
        }
    }

    fn test_open(&mut self) {
        add(&mut self.end.tested, self.open.take().and_then(|node| node.attribute.known()));
    }
}

struct Tracer<'a> {
    mim: &'a Domains<'a>,
    /// By the offset of its term. A term that is a bare value has none.
    nodes: &'a BTreeMap<usize, Node>,
    out: Routes,
    /// How many more steps may be taken, along all routes.
    budget: usize,
}

/// The routes through `items`, going on from each of those `before`.
pub(super) fn trace(
    mim: &Domains,
    nodes: &BTreeMap<usize, Node>,
    items: &[Item],
    before: Vec<Route>,
) -> Routes {
    let mut tracer = Tracer { mim, nodes, out: Routes::default(), budget: MAX_ROUTES * MAX_HOPS };
    tracer.out.main = tracer.finished(items, before);
    tracer.out
}

impl Tracer<'_> {
    fn finished(&mut self, items: &[Item], before: Vec<Route>) -> Vec<Route> {
        let mut routes = self.sequence(items, before);
        routes.iter_mut().for_each(Route::follow_open);
        routes
    }

    fn sequence(&mut self, items: &[Item], mut routes: Vec<Route>) -> Vec<Route> {
        for run in runs(items) {
            let too_long = |route: &Route| route.passed.len().max(route.end.types.len()) > MAX_HOPS;
            self.budget = self.budget.saturating_sub(routes.len());
            self.out.truncated |=
                self.budget == 0 || routes.len() > MAX_ROUTES || routes.iter().any(too_long);
            if self.out.truncated {
                return Vec::new();
            }
            match &run[0] {
                Item::Group(group) if !group.is_constraint() => routes = self.alternatives(run, &routes),
                _ => routes.iter_mut().for_each(|route| run.iter().for_each(|item| self.step(item, route))),
            }
        }
        routes
    }

    fn alternatives(&mut self, run: &[Item], before: &[Route]) -> Vec<Route> {
        let (mut routes, mut seen) = (Vec::<Route>::new(), rustc_hash::FxHashSet::default());
        for group in super::groups(run) {
            for mut route in self.sequence(&group.items, before.to_vec()) {
                route.is_part |= group.opener.text == "[" && run.len() > 1;
                let open = route.open.as_ref().and_then(|node| node.attribute.known());
                if seen.insert((route.passed.clone(), route.end.clone(), open)) || !route.closing.is_empty() {
                    routes.push(route);
                }
            }
        }
        routes
    }

    fn step(&mut self, item: &Item, route: &mut Route) {
        match item {
            Item::Operator(operator, _) => route.operator = Some(*operator),
            Item::Group(constraint) => self.constraint(constraint, route),
            _ => match item.offset().and_then(|offset| self.nodes.get(&offset)) {
                Some(node) => self.term(node, route),
                None => {
                    route.operator = None;
                    route.test_open();
                }
            },
        }
    }

    fn term(&self, node: &Node, route: &mut Route) {
        let operator = route.operator.take();
        route.spans = Some([route.spans.map_or(node.span, |[first, _]| first), node.span]);
        if operator.is_some_and(Operator::compares) && node.attribute.is_written() && route.open.is_some() {
            return route.test_open();
        }
        match route.open.as_ref().is_some_and(|open| self.leads_to(open, operator, node)) {
            true => route.follow_open(),
            false => route.test_open(),
        }
        match (operator, node.attribute) {
            (Some(Operator::ReferredBy), Attribute::Known(attribute)) => {
                route.hop(Hop { attribute, backwards: true })
            }
            (_, Attribute::Absent) => {}
            _ => route.open = Some(node.clone()),
        }
        add(&mut route.end.types, node.head);
        add(&mut route.end.templates, node.template.map(|it| (it.entity, node.head_span)));
        route.end.unknown |= node.head.is_none() && node.template.is_none();
    }

    /// Whether `next` is about the value of the attribute in `open`, and not about its owner again.
    fn leads_to(&self, open: &Node, operator: Option<Operator>, next: &Node) -> bool {
        let (model, Some(owner)) = (self.mim.model, open.head) else { return true };
        match (operator, next.head) {
            (Some(Operator::ReferredBy), _) => {
                open.ty.named().is_some_and(|it| self.mim.admits(&next.ty, it))
            }
            (None, Some(head)) => {
                !model.is_a(owner, head) && !model.is_a(head, owner) && self.mim.admits(&open.ty, head)
            }
            _ => true,
        }
    }

    /// What a constraint says before its first hop holds of the station where it stands.
    fn constraint(&mut self, group: &Group, route: &mut Route) {
        let first = group.first_offset().and_then(|offset| self.nodes.get(&offset)?.head);
        let is_about_target = |open: &Node| first.is_some_and(|it| self.mim.admits(&open.ty, it));
        if route.operator == Some(Operator::RefersTo) && route.open.as_ref().is_some_and(is_about_target) {
            route.follow_open();
        }
        let inside = self.finished(&group.items, vec![route.end.clone().into()]);
        // After `<-` it may be about the instance to come.
        let holds_here = !group.is_negated() && route.operator != Some(Operator::ReferredBy);
        for inner in inside.iter().filter(|_| holds_here) {
            add(&mut route.end.types, inner.start().types.iter().copied());
            add(&mut route.end.templates, inner.start().templates.iter().copied());
            add(&mut route.end.tested, inner.start().tested.iter().copied());
            route.closing.extend((!inner.passed.is_empty()).then(|| inner.clone()));
        }
        if group.is_negated() {
            add(&mut route.end.tested, inside.iter().flat_map(|it| it.start().tested.iter().copied()));
        }
        self.budget = self.budget.saturating_sub(route.closing.len());
        self.out
            .side
            .extend(inside.into_iter().filter(|it| it.stations().any(|it| !it.templates.is_empty())));
    }
}
