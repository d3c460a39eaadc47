//! An entity's own clause, and templates: what they claim of subtypes and supertypes.

use super::Reviewer;
use super::clause::Way;
use super::fit::failing;
use crate::mapping::images::Source;
use crate::mapping::path::TemplateKind;
use crate::mapping::{Fault, FaultKind, Keyword, Route, Station, Template, Walk, listed, one_of};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::AttributeKind;

impl Reviewer<'_> {
    pub(super) fn entity_way(&mut self, way: &Way, heading: Span) {
        let (model, name) = (self.model, self.model.decl_name(way.entity));
        if way.keyword == Some(Keyword::Identical) && way.routes.is_empty() {
            return self.doubt("it does not say what the mapping is identical to".to_owned());
        }
        let is_explicit = |&it: &_| matches!(model.attribute(it).kind, AttributeKind::Explicit);
        // An entity or type that holds one value may stand for that value.
        if let Some(node) = way.element.way.iter().find(|node| node.attribute.is_written())
            && model.attributes(way.entity).into_iter().filter(is_explicit).count() > 1
        {
            let message =
                format!("`{name}` is an entity, but this is an attribute; name the entity that it maps to");
            return self.fault(FaultKind::WrongType, node.span, message);
        }
        let meets =
            |station: &Station| way.element.nodes.values().any(|it| self.is_named_by(way, station, it));
        // A value has no attribute to start from, so its path may lead to it.
        let ends_at_value =
            |route: &Route| meets(&route.end) && !route.end.types.iter().any(|&it| model.is_entity(it));
        let astray = failing(way.routes, |route| meets(route.start()) || ends_at_value(route));
        if let Some(route) = astray.filter(|_| !way.element.nodes.is_empty()) {
            self.out.faults.push(self.wrong_start(way, route, heading));
        } else if way.images.of(way.entity).source == Source::Table {
            self.lies_under(way, way.element.way.first().map_or(heading, |node| node.span));
        }
    }

    /// Of several supertypes, one may be mapped in another way, as to a related instance.
    fn lies_under(&mut self, way: &Way, span: Span) {
        let (model, own) = (self.model, way.images.of(way.entity));
        let images: Vec<_> = model.supertypes(way.entity).map(|it| (it, way.images.of(it))).collect();
        let is_over = |&upper: &DeclId| own.elements.iter().any(|&it| way.mim.admits(&Ty::Named(upper), it));
        if images
            .iter()
            .all(|(_, image)| image.source != Source::Supertypes && !image.elements.iter().any(is_over))
            && let Some(&(supertype, _)) = images.first()
        {
            let elements = listed(own.elements.iter().map(|&it| model.decl_name(it)));
            let message = format!(
                "`{}` maps to {elements}, but its supertype {}, which is not above that",
                model.decl_name(way.entity),
                self.maps_to(way, supertype)
            );
            self.out
                .faults
                .push(Fault::new(FaultKind::WrongHierarchy, span, message).see(Target::Decl(supertype)));
        }
    }

    /// It may be about any of `subjects`.
    fn template(
        &mut self,
        way: &Way,
        Template { kind, entity: named }: Template,
        subjects: &[DeclId],
        span: Span,
    ) {
        let (model, name) = (self.model, self.model.decl_name(named));
        let is_under = |lower: DeclId, upper: DeclId| model.is_a(lower, upper) || model.is_open(lower);
        let lacking = match kind {
            TemplateKind::Subtype if !subjects.iter().any(|&it| is_under(named, it)) => Some("subtype"),
            TemplateKind::Supertype if !subjects.iter().any(|&it| is_under(it, named)) => Some("supertype"),
            _ => None,
        };
        if way.heading.attribute.is_none() && subjects == [named] {
            self.fault(FaultKind::WrongHierarchy, span, format!("`{name}` cannot be mapped as itself"));
        } else if let (Some(relation), false) = (lacking, subjects.is_empty()) {
            let of = one_of(subjects.iter().map(|&it| model.decl_name(it)));
            let fault =
                Fault::new(FaultKind::WrongHierarchy, span, format!("`{name}` is no {relation} of {of}"));
            self.out.faults.push(fault.see(Target::Decl(named)));
        } else if way.images.of(named).source != Source::Table {
            self.doubt(self.unmapped(named));
        }
    }

    pub(super) fn templates(&mut self, way: &Way, path: &Walk) {
        for node in way.element.nodes.values().chain(path.nodes.values()) {
            let Some(template) = node.template else { continue };
            let is_in = |station: &Station| station.templates.iter().any(|it| it.1 == node.head_span);
            // What it speaks of in the middle of a path is not known.
            let is_element = way.element.nodes.values().any(|it| it.span == node.span);
            let mut subjects = Vec::new();
            if is_element || way.routes.iter().any(|route| is_in(route.start())) {
                subjects.push(way.entity);
            }
            if let Some(target) = &way.heading.target
                && (is_element || way.routes.iter().any(|route| is_in(&route.end)))
            {
                subjects.extend(&way.arm.of(target).named);
            }
            self.template(way, template, &subjects, node.head_span);
        }
        for station in way.routes.iter().chain(&path.routes.side).flat_map(|route| route.stations()) {
            let written = Station { templates: Vec::new(), ..station.clone() };
            for &(entity, span) in station.templates.iter().filter(|_| !written.types.is_empty()) {
                if self.fit(way, &[&written], &[entity]).is_none() {
                    let message = format!(
                        "the path is at {} here, but {}",
                        way.mim.describe(&written),
                        self.maps_to(way, entity)
                    );
                    self.fault(FaultKind::WrongTarget, span, message);
                }
            }
        }
    }
}
