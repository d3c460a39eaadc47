//! An attribute's clause: whether its routes start at its entity, and end at what it holds.

use super::Reviewer;
use super::clause::ResolvedClause;
use super::fit::{Fit, first_failing};
use crate::mapping::{Fault, FaultKind, Keyword, PathNode, Route, listed};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::SimpleType;

/// What is known of one route's end.
pub(super) enum End {
    Right,
    Doubtful(String),
    Wrong(FaultKind, String),
}

impl End {
    fn severity(&self) -> u8 {
        match self {
            End::Right => 0,
            End::Doubtful(_) => 1,
            End::Wrong(..) => 2,
        }
    }
}

impl Reviewer<'_> {
    /// Judges the clause of an attribute. A fault that has no term in a path to stand on goes to `fallback`.
    pub(super) fn judge_attribute(&mut self, clause: &ResolvedClause, fallback: Span) {
        let Some(attribute) = clause.heading.attribute_id else { return };
        let Some(target) = &clause.heading.target else { return };
        let routes = self.attribute_routes(clause);

        // A path that starts elsewhere belongs to another entity, and no more need be said of it.
        if let Some(fault) = self.check_start(clause, routes.as_deref().unwrap_or(clause.routes), fallback) {
            self.out.faults.push(fault);
            return;
        }

        let last_term = |route: &Route| route.spans.map_or(fallback, |[_, last]| last);
        let routes = match routes {
            Ok(routes) => routes,
            Err(route) => {
                let named = listed(clause.element.nodes.values().map(|term| self.spell_term(term)));
                let end = self.describe_end(clause, route);
                self.report(
                    FaultKind::WrongEnd,
                    last_term(route),
                    format!("the path ends at {end}, but `aimelt` names {named}"),
                );
                return;
            }
        };

        let mut doubt = None;
        if let Some(route) = self.route_with_worst_end(clause, &routes, target) {
            match self.judge_end(clause, route, target) {
                End::Wrong(kind, message) => {
                    self.report(kind, last_term(route), message);
                    return;
                }
                End::Doubtful(reason) => doubt = Some(reason),
                End::Right => {}
            }
        }

        if let [route] = &routes[..]
            && let Some(message) = self.check_multiplicity(clause, route, attribute)
        {
            self.report(FaultKind::WrongType, last_term(route), message);
        } else if let Some(reason) = doubt {
            self.doubt(reason);
        }
    }

    /// Returns a fault if a route does not start at the entity's element. Notes a doubt if that is not sure.
    fn check_start(&mut self, clause: &ResolvedClause, routes: &[Route], fallback: Span) -> Option<Fault> {
        let fit = |route: &Route| self.best_fit(clause, &[route.start()], &[clause.entity]);
        let Some(route) = first_failing(routes, |route| fit(route).is_some()) else {
            let unsure = first_failing(routes, |route| fit(route) == Some(Fit::Surely));
            if unsure.is_some_and(|route| !route.start().unknown) {
                self.doubt(self.describe_unmapped(clause.entity));
            }
            return None;
        };

        if let Some(select) = route.narrowed_select(self.model) {
            let select = self.model.decl_name(select);
            self.doubt(format!("it starts at `{select}`, and does not say which attribute leads there"));
            return None;
        }
        Some(self.wrong_start_fault(clause, route, fallback))
    }

    pub(super) fn wrong_start_fault(&self, clause: &ResolvedClause, route: &Route, fallback: Span) -> Fault {
        let start = clause.mim.describe(route.start());
        let mapping = self.describe_mapping(clause, clause.entity);
        let (span, message) = match route.spans {
            Some([first, _]) => (first, format!("the path starts at {start}, but {mapping}")),
            None => {
                (fallback, format!("this belongs to {start}, but {mapping}; add the path that leads there"))
            }
        };

        let mut fault = Fault::new(FaultKind::WrongStart, span, message);
        fault.cause = Some(clause.entity);
        fault.related = clause.mim_elements.of(clause.entity).decls.first().map(|&it| Target::Decl(it));
        fault
    }

    /// Returns the name by which a message calls the end of a route. A plain value is called by its attribute.
    pub(super) fn describe_end(&self, clause: &ResolvedClause, route: &Route) -> String {
        match route.steps().next_back() {
            Some(step) if !step.backwards && clause.mim.is_plain_value(&route.end) => {
                format!("`{}`", self.model.qualified_name(step.attribute))
            }
            _ => clause.mim.describe(&route.end),
        }
    }

    /// Returns the first route with a wrong end, or else the first with a doubtful end.
    fn route_with_worst_end<'r>(
        &self,
        clause: &ResolvedClause,
        routes: &'r [Route],
        target: &Ty,
    ) -> Option<&'r Route> {
        let end = |route: &Route| self.judge_end(clause, route, target);
        let not_right = first_failing(routes, |route| matches!(end(route), End::Right))?;
        let wrong = first_failing(routes, |route| !matches!(end(route), End::Wrong(..)));
        Some(wrong.unwrap_or(not_right))
    }

    fn judge_end(&self, clause: &ResolvedClause, route: &Route, target: &Ty) -> End {
        let domain = clause.arm.of(target);
        let entities: Vec<DeclId> = domain.entities(self.model).collect();
        if domain.simple.is_empty() && domain.enumerations.is_empty() {
            return self.judge_instance_end(clause, route, target, &entities);
        }

        let as_value = self.judge_value_end(clause, route, target);
        if entities.is_empty() {
            return as_value;
        }

        // The select holds both instances and plain values, and the route may lead to either.
        let as_instance = self.judge_instance_end(clause, route, target, &entities);
        if as_value.severity() < as_instance.severity() { as_value } else { as_instance }
    }

    /// Judges an end that must be the element of one of `entities`, which are those that `target` can be.
    /// There are none for a select that only later modules fill.
    fn judge_instance_end(
        &self,
        clause: &ResolvedClause,
        route: &Route,
        target: &Ty,
        entities: &[DeclId],
    ) -> End {
        // A constraint may go on from the end to the target.
        let mut ends: Vec<&PathNode> = vec![&route.end];
        ends.extend(route.end_constraints.iter().flat_map(|it| it.nodes().skip(1)));
        let fit = self.best_fit(clause, &ends, entities);
        if clause.mim.is_plain_value(&route.end) && fit != Some(Fit::Surely) {
            return self.judge_value_for_entity(clause, route, target);
        }

        let stays = route.passed.is_empty() && route.end_constraints.is_empty() && !route.end.unknown;
        let may_stay = clause.keyword == Some(Keyword::Identical) || clause.names_element();
        if stays && !may_stay && route.narrowed_select(self.model).is_none() {
            let at = self.describe_end(clause, route);
            let shown = self.model.type_text(target);
            let advice = "if they are one instance, write `IDENTICAL MAPPING`";
            let message = format!("the path follows no attribute from {at} to `{shown}`; {advice}");
            return End::Wrong(FaultKind::WrongEnd, message);
        }

        match fit {
            Some(Fit::Surely) => End::Right,
            Some(Fit::Perhaps(entity)) => End::Doubtful(self.describe_unmapped(entity)),
            None => self.judge_end_without_fit(clause, route, target, entities),
        }
    }

    fn judge_end_without_fit(
        &self,
        clause: &ResolvedClause,
        route: &Route,
        target: &Ty,
        entities: &[DeclId],
    ) -> End {
        let model = self.model;
        if entities.is_empty() && !route.end.types.iter().any(|&it| model.is_entity(it)) {
            return End::Right;
        }

        // One of several routes may be there for a member that a later module adds.
        let at = self.describe_end(clause, route);
        let shown = model.type_text(target);
        let may_grow = clause.routes.len() > 1 && clause.arm.of(target).extensible(model).is_some();
        if entities.is_empty() || may_grow {
            return End::Doubtful(format!("`{shown}` has no member yet that maps to {at}"));
        }

        let mut instead = self.describe_mapping(clause, entities[0]);
        if entities.len() > 1 {
            instead = format!("no member of `{shown}` maps to that; {instead}");
        }
        let subject = if route.spans.is_some() { "the path ends at" } else { "this leads to" };
        End::Wrong(FaultKind::WrongEnd, format!("{subject} {at}, but {instead}"))
    }

    /// Judges a route that ends at a plain value, where the ARM has an entity.
    fn judge_value_for_entity(&self, clause: &ResolvedClause, route: &Route, target: &Ty) -> End {
        let is_number = clause.mim.can_be_simple(&route.end, SimpleType::is_number);
        let at = self.describe_end(clause, route);
        let noun = if is_number { "number" } else { "value" };
        let message = format!("{at} is a plain {noun}, but `{}` is an entity", self.model.type_text(target));

        // A length may be given as a bare number, whose unit is that of its context. And a clause without
        // `assertion_to` does not claim to reach an entity.
        if is_number || !clause.heading.is_assertion() {
            End::Doubtful(message)
        } else {
            End::Wrong(FaultKind::WrongType, message)
        }
    }
}
