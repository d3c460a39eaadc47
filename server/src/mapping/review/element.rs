//! An attribute's `aimelt` and its path, which together make its routes.

use super::Reviewer;
use super::clause::Way;
use super::fit::failing;
use crate::mapping::{Attribute, Node, Route, Station};
use crate::model::{AttrId, DeclId, Target};
use crate::syntax::Span;

impl Reviewer<'_> {
    /// The whole routes, or else one of the path's that misses the `aimelt`.
    pub(super) fn whole_routes<'w>(&self, way: &Way<'w>) -> Result<Vec<Route>, &'w Route> {
        let nodes = || way.element.nodes.values();
        match (way.routes.is_empty(), way.element.nodes.is_empty()) {
            // `IDENTICAL MAPPING` stays at the entity's own instance.
            (true, true) => Ok(vec![
                Station { templates: vec![(way.entity, Span::default())], ..Station::default() }.into(),
            ]),
            (true, false) => Ok(nodes().map(|node| alone(node, way)).collect()),
            (false, true) => Ok(way.routes.to_vec()),
            (false, false) => {
                let joined = |route: &Route| {
                    nodes().find_map(|node| match (node.head, node.attribute) {
                        (Some(owner), Attribute::Known(id)) => self.to_attribute(way, route, node, owner, id),
                        _ => self.to_entity(way, route, node),
                    })
                };
                match failing(way.routes, |route| joined(route).is_some()) {
                    Some(astray) => Err(astray),
                    None => Ok(way.routes.iter().filter_map(joined).collect()),
                }
            }
        }
    }

    /// Whether a station is the entity, type or template that `node` names.
    pub(super) fn is_named_by(&self, way: &Way, station: &Station, node: &Node) -> bool {
        match node.template {
            Some(template) => self.fit(way, &[station], &[template.entity]).is_some(),
            None => node.head.is_some_and(|it| way.mim.can_be(station, it)),
        }
    }

    /// A path ends at the entity in `aimelt`, or at a plain attribute of it.
    fn to_entity(&self, way: &Way, route: &Route, node: &Node) -> Option<Route> {
        let mut whole = route.clone();
        let is_entity = |&it: &DeclId| self.model.is_entity(it);
        let is_as_narrow =
            route.end.types.iter().any(is_entity) || !node.head.as_ref().is_some_and(is_entity);
        if is_as_narrow && self.is_named_by(way, &route.end, node) {
            whole.end.types.extend(node.head.filter(|it| !route.end.types.contains(it)));
            return Some(whole);
        }
        let (owner, hop) = route.passed.last()?;
        (!hop.backwards && way.mim.is_plain(&route.end) && self.is_named_by(way, owner, node))
            .then_some(whole)
    }

    /// A path leads through the attribute in `aimelt`, or stops at its owner, or only describes its value.
    fn to_attribute(
        &self,
        way: &Way,
        route: &Route,
        node: &Node,
        owner: DeclId,
        id: AttrId,
    ) -> Option<Route> {
        let (model, mim, mut whole) = (self.model, way.mim, route.clone());
        let is_it = |other: AttrId| model.lineage(other) == model.lineage(id);
        let goes_on_to_target = way.heading.is_assertion();
        if route
            .hops()
            .rev()
            .take(if goes_on_to_target { usize::MAX } else { 1 })
            .any(|hop| is_it(hop.attribute))
        {
            return Some(whole);
        }
        let names_it = |inner: &&Route| {
            inner.end.tested.iter().copied().any(is_it) || inner.hops().any(|it| is_it(it.attribute))
        };
        let ends = mim.narrowest(&route.end);
        if ends.iter().any(|&it| model.is_entity(it)) && mim.can_be(&route.end, owner) {
            whole.end.types.push(owner);
        } else if let Some(inner) = route.closing.iter().find(names_it) {
            whole.passed.extend(inner.passed.iter().cloned());
        } else if route.passed.is_empty() && ends.iter().any(|&it| mim.admits(&node.ty, it)) {
            let mut whole = alone(node, way);
            whole.end.types.extend(ends);
            return Some(whole);
        } else {
            return None;
        }
        whole.follow(id, node.ty.clone());
        Some(whole)
    }

    /// As the schemas spell it.
    pub(super) fn written(&self, node: &Node) -> String {
        let head = node.head.or(node.template.map(|it| it.entity)).map_or("", |it| self.model.decl_name(it));
        let attribute =
            node.attribute.known().map(|it| format!(".{}", self.model.name_of(Target::Attribute(it))));
        format!("{head}{}", attribute.unwrap_or_default())
    }
}

/// The route of an `aimelt` that has no path.
fn alone(node: &Node, way: &Way) -> Route {
    let templates = node.template.map(|it| (it.entity, node.head_span)).into_iter().collect();
    let mut route =
        Route::from(Station { types: node.head.into_iter().collect(), templates, ..Station::default() });
    route.is_part = way.element.nodes.len() > 1;
    if let Attribute::Known(attribute) = node.attribute {
        route.follow(attribute, node.ty.clone());
    }
    route
}
