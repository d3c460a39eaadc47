//! Works out where the clause of an ARM attribute leads in the MIM.
//!
//! A clause says that twice: in its MIM element (the key `aimelt`), and in its reference path. Either may tell only a
//! part of the way, so each route of the path is *joined* with the element to give the whole route.

use super::Reviewer;
use super::clause::ResolvedClause;
use super::fit::first_failing;
use crate::mapping::{PathNode, ResolvedTerm, Route, TemplateUse};
use crate::model::{AttrId, DeclId, Target, add};
use crate::syntax::Span;

impl Reviewer<'_> {
    /// Returns the routes of an attribute. The error is a route of the path that misses the `aimelt`.
    pub(super) fn attribute_routes<'c>(&self, clause: &ResolvedClause<'c>) -> Result<Vec<Route>, &'c Route> {
        if clause.routes.is_empty() {
            return Ok(routes_without_path(clause));
        }
        if !clause.names_element() {
            return Ok(clause.routes.to_vec());
        }

        if let Some(missing) = first_failing(clause.routes, |it| self.join_element(clause, it).is_some()) {
            return Err(missing);
        }
        Ok(clause.routes.iter().filter_map(|it| self.join_element(clause, it)).collect())
    }

    /// Joins a route with the first term of `aimelt` that it meets.
    fn join_element(&self, clause: &ResolvedClause, route: &Route) -> Option<Route> {
        clause.element.nodes.values().find_map(|term| match (term.head, term.attribute.known()) {
            (Some(owner), Some(attribute)) => self.join_attribute(clause, route, term, owner, attribute),
            _ => self.join_entity(clause, route, term),
        })
    }

    /// Returns whether a node is the entity, type or template that `term` names.
    pub(super) fn is_named_by(&self, clause: &ResolvedClause, node: &PathNode, term: &ResolvedTerm) -> bool {
        match term.template {
            Some(template) => self.best_fit(clause, &[node], &[template.entity]).is_some(),
            None => term.head.is_some_and(|it| clause.mim.can_be(node, it)),
        }
    }

    /// Joins a route with an entity in `aimelt`. The route must end at that entity, or at a plain attribute of it.
    fn join_entity(&self, clause: &ResolvedClause, route: &Route, term: &ResolvedTerm) -> Option<Route> {
        let model = self.model;

        // A select that could hold the entity is not enough.
        let ends_at_entity = route.end.types.iter().any(|&it| model.is_entity(it));
        let is_narrow_enough = ends_at_entity || !term.head.is_some_and(|it| model.is_entity(it));
        if is_narrow_enough && self.is_named_by(clause, &route.end, term) {
            let mut joined = route.clone();
            add(&mut joined.end.types, term.head);
            return Some(joined);
        }

        let (owner, step) = route.passed.last()?;
        let ends_at_plain_attribute = !step.backwards && clause.mim.is_plain_value(&route.end);
        (ends_at_plain_attribute && self.is_named_by(clause, owner, term)).then(|| route.clone())
    }

    /// Joins a route with the term `owner.attribute` in `aimelt`. Returns `None` if the two do not meet.
    ///
    /// With `box.lid` as the term, they can meet in four ways, which are tried in this order:
    ///
    /// | The path | The whole route |
    /// | --- | --- |
    /// | `box box.lid -> cap` | the same |
    /// | `crate <= box` | `crate <= box box.lid` |
    /// | `cart {cart.load -> box box.lid -> cap}` | `cart cart.load -> box box.lid` |
    /// | `cap => screw_cap` | `box box.lid -> screw_cap` |
    fn join_attribute(
        &self,
        clause: &ResolvedClause,
        route: &Route,
        term: &ResolvedTerm,
        owner: DeclId,
        attribute: AttrId,
    ) -> Option<Route> {
        let model = self.model;
        let mim = clause.mim;
        let is_same = |other: AttrId| model.attribute_identity(other) == model.attribute_identity(attribute);

        // The route follows the attribute itself. Only an assertion may go on from there, to its target.
        let follows_it = if clause.heading.is_assertion() {
            route.steps().rev().any(|step| is_same(step.attribute))
        } else {
            route.steps().next_back().is_some_and(|step| is_same(step.attribute))
        };
        if follows_it {
            return Some(route.clone());
        }

        // The route stops at the owner of the attribute.
        let end_types = mim.narrowest_types(&route.end);
        if end_types.iter().any(|&it| model.is_entity(it)) && mim.can_be(&route.end, owner) {
            let mut joined = route.clone();
            joined.end.types.push(owner);
            joined.follow(attribute, term.ty.clone());
            return Some(joined);
        }

        // A constraint in braces at the end of the route follows the attribute, or compares it with a value.
        for inner in &route.end_constraints {
            if inner.end.tested.iter().copied().any(is_same) || inner.steps().any(|it| is_same(it.attribute))
            {
                let mut joined = route.clone();
                joined.passed.extend(inner.passed.iter().cloned());
                joined.follow(attribute, term.ty.clone());
                return Some(joined);
            }
        }

        // The route follows no attribute, and only says of which type the value is.
        if route.steps().next().is_none() && end_types.iter().any(|&it| mim.admits(&term.ty, it)) {
            let mut joined = route_of_term(clause, term);
            joined.end.types.extend(end_types);
            return Some(joined);
        }
        None
    }

    /// Returns a term as the schemas spell it.
    pub(super) fn spell_term(&self, term: &ResolvedTerm) -> String {
        let head = term.head.or(term.template.map(|it| it.entity));
        let head = head.map_or("", |it| self.model.decl_name(it));
        match term.attribute.known() {
            Some(attribute) => format!("{head}.{}", self.model.name_of(Target::Attribute(attribute))),
            None => head.to_owned(),
        }
    }
}

fn routes_without_path(clause: &ResolvedClause) -> Vec<Route> {
    if clause.names_element() {
        return clause.element.nodes.values().map(|term| route_of_term(clause, term)).collect();
    }

    // `IDENTICAL MAPPING` stays at the entity's own instance.
    let own_instance = TemplateUse { entity: clause.entity, span: Span::default() };
    vec![Route::from(PathNode { templates: vec![own_instance], ..PathNode::default() })]
}

/// Returns the route that one term of `aimelt` gives by itself.
fn route_of_term(clause: &ResolvedClause, term: &ResolvedTerm) -> Route {
    let mut start = PathNode::default();
    start.types.extend(term.head);
    if let Some(template) = term.template {
        start.templates.push(TemplateUse { entity: template.entity, span: term.head_span });
    }

    let mut route = Route::from(start);
    route.is_required_part = clause.element.nodes.len() > 1;
    if let Some(attribute) = term.attribute.known() {
        route.follow(attribute, term.ty.clone());
    }
    route
}
