//! An attribute's clause: whether its routes start at its entity, and end at what it holds.

use super::Reviewer;
use super::clause::Way;
use super::fit::{Fit, failing};
use crate::mapping::{Fault, FaultKind, Keyword, Route, Station, listed};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::SimpleType;

/// What is known of one route's end.
pub(super) enum End {
    Right,
    Doubtful(String),
    Wrong(FaultKind, String),
}

impl Reviewer<'_> {
    /// `place` is that of its `aimelt`, for a fault that has no path to stand in.
    pub(super) fn attribute_way(&mut self, way: &Way, place: Span) {
        let (Some(attribute), Some(target)) = (way.heading.resolved, &way.heading.target) else { return };
        let whole = self.whole_routes(way);
        // A path that starts elsewhere is another's, and no more need be said of it.
        if let Some(fault) = self.start(way, whole.as_deref().unwrap_or(way.routes), place) {
            return self.out.faults.push(fault);
        }
        let (route, end) = match &whole {
            Ok(routes) => self.worst_end(way, routes, target),
            Err(route) => {
                let named = listed(way.element.nodes.values().map(|node| self.written(node)));
                let message =
                    format!("the path ends at {}, but `aimelt` names {named}", self.end_of(way, route));
                (Some(*route), End::Wrong(FaultKind::WrongEnd, message))
            }
        };
        let single = whole
            .as_ref()
            .ok()
            .and_then(|routes| Some((routes.last()?, self.lacks_several(way, routes, attribute)?)));
        let last_term = |route: Option<&Route>| route.and_then(|it| it.spans).map_or(place, |[_, last]| last);
        match (end, single) {
            (End::Wrong(kind, message), _) => self.fault(kind, last_term(route), message),
            (_, Some((route, message))) => self.fault(FaultKind::WrongType, last_term(Some(route)), message),
            (End::Doubtful(reason), None) => self.doubt(reason),
            (End::Right, None) => {}
        }
    }

    fn start(&mut self, way: &Way, routes: &[Route], place: Span) -> Option<Fault> {
        let fit = |route: &Route| self.fit(way, &[route.start()], &[way.entity]);
        let Some(route) = failing(routes, |route| fit(route).is_some()) else {
            let unsure = failing(routes, |route| fit(route) == Some(Fit::Surely));
            if unsure.is_some_and(|route| !route.start().unknown) {
                self.doubt(self.unmapped(way.entity));
            }
            return None;
        };
        if let Some(select) = route.only_narrows(self.model).map(|it| self.model.decl_name(it)) {
            self.doubt(format!("it starts at `{select}`, and does not say which attribute leads there"));
            return None;
        }
        Some(self.wrong_start(way, route, place))
    }

    pub(super) fn wrong_start(&self, way: &Way, route: &Route, place: Span) -> Fault {
        let (start, maps) = (way.mim.describe(route.start()), self.maps_to(way, way.entity));
        let (span, message) = match route.spans {
            Some([first, _]) => (first, format!("the path starts at {start}, but {maps}")),
            None => (place, format!("this belongs to {start}, but {maps}; add the path that leads there")),
        };
        let related = way.images.of(way.entity).elements.first().map(|&it| Target::Decl(it));
        Fault { cause: Some(way.entity), related, ..Fault::new(FaultKind::WrongStart, span, message) }
    }

    /// For a message.
    pub(super) fn end_of(&self, way: &Way, route: &Route) -> String {
        match route.hops().next_back().filter(|hop| !hop.backwards && way.mim.is_plain(&route.end)) {
            Some(hop) => format!("`{}`", self.model.qualified_name(hop.attribute)),
            None => way.mim.describe(&route.end),
        }
    }

    fn worst_end<'r>(&self, way: &Way, routes: &'r [Route], target: &Ty) -> (Option<&'r Route>, End) {
        let end = |route: &Route| self.end(way, route, target);
        let doubtful = failing(routes, |route| matches!(end(route), End::Right));
        let wrong = doubtful.and_then(|_| failing(routes, |route| !matches!(end(route), End::Wrong(..))));
        let worst = wrong.or(doubtful);
        (worst, worst.map_or(End::Right, end))
    }

    /// A select may hold both instances and plain values, and a route lead to either.
    fn end(&self, way: &Way, route: &Route, target: &Ty) -> End {
        let (model, domain) = (self.model, way.arm.of(target));
        let entities: Vec<DeclId> = domain.named.iter().copied().filter(|&it| model.is_entity(it)).collect();
        let has_values = !domain.simple.is_empty() || !domain.enumerations.is_empty();
        let value = has_values.then(|| self.value_end(way, route, target));
        let instance =
            (!has_values || !entities.is_empty()).then(|| self.instance_end(way, route, target, &entities));
        let rank = |end: &End| match end {
            End::Right => 0,
            End::Doubtful(_) => 1,
            End::Wrong(..) => 2,
        };
        instance.into_iter().chain(value).min_by_key(rank).unwrap_or(End::Right)
    }

    /// `entities` are those that the `target` can be: none for a select that only later modules fill.
    fn instance_end(&self, way: &Way, route: &Route, target: &Ty, entities: &[DeclId]) -> End {
        let (model, shown, at) = (self.model, self.model.type_text(target), || self.end_of(way, route));
        let beyond = route.closing.iter().flat_map(|it| it.stations().skip(1));
        let fit = self.fit(way, &[&route.end].into_iter().chain(beyond).collect::<Vec<&Station>>(), entities);
        if way.mim.is_plain(&route.end) && fit != Some(Fit::Surely) {
            return self.plain_end(way, route, &shown);
        }
        let stays = route.passed.is_empty() && route.closing.is_empty() && !route.end.unknown;
        let may_stay = way.keyword == Some(Keyword::Identical) || !way.element.nodes.is_empty();
        if stays && !may_stay && route.only_narrows(model).is_none() {
            let advice = "if they are one instance, write `IDENTICAL MAPPING`";
            let message = format!("the path follows no attribute from {} to `{shown}`; {advice}", at());
            return End::Wrong(FaultKind::WrongEnd, message);
        }
        let is_extensible = |&it: &DeclId| model.decl(it).select().is_some_and(|it| it.extensible);
        // One of several routes may be there for a member to come.
        let may_grow = way.routes.len() > 1 && way.arm.of(target).named.iter().any(is_extensible);
        let instead = match (fit, entities) {
            (Some(Fit::Surely), _) => return End::Right,
            (Some(Fit::Perhaps(entity)), _) => return End::Doubtful(self.unmapped(entity)),
            (None, []) if !route.end.types.iter().any(|&it| model.is_entity(it)) => return End::Right,
            (None, [entity]) if !may_grow => self.maps_to(way, *entity),
            (None, [first, ..]) if !may_grow => {
                format!("no member of `{shown}` maps to that; {}", self.maps_to(way, *first))
            }
            (None, _) => return End::Doubtful(format!("`{shown}` has no member yet that maps to {}", at())),
        };
        let subject = if route.spans.is_some() { "the path ends at" } else { "this leads to" };
        End::Wrong(FaultKind::WrongEnd, format!("{subject} {}, but {instead}", at()))
    }

    /// A length may be given as a bare number, whose unit is its context's. And a clause without
    /// `assertion_to` does not claim to reach an entity.
    fn plain_end(&self, way: &Way, route: &Route, target: &str) -> End {
        let is_number = way.mim.can_be_simple(&route.end, SimpleType::is_number);
        let (at, noun) = (self.end_of(way, route), if is_number { "number" } else { "value" });
        let message = format!("{at} is a plain {noun}, but `{target}` is an entity");
        if is_number || !way.heading.is_assertion() {
            End::Doubtful(message)
        } else {
            End::Wrong(FaultKind::WrongType, message)
        }
    }
}
