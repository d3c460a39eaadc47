//! Whether a station of a route is the image of an ARM entity.

use super::Reviewer;
use super::clause::Way;
use crate::mapping::images::Source;
use crate::mapping::{Route, Station, one_of};
use crate::model::DeclId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Surely,
    /// No table gives this entity's element, and nothing speaks against the station.
    Perhaps(DeclId),
}

/// The first route that fails `test`. Of required parts, one that passes is enough.
pub(super) fn failing(routes: &[Route], test: impl Fn(&Route) -> bool) -> Option<&Route> {
    let a_part_passes = routes.iter().any(|route| route.is_part && test(route));
    routes.iter().filter(|route| !(route.is_part && a_part_passes)).find(|route| !test(route))
}

impl Reviewer<'_> {
    /// The best fit of any of the stations to any of the entities.
    pub(super) fn fit(&self, way: &Way, stations: &[&Station], entities: &[DeclId]) -> Option<Fit> {
        let (model, images) = (self.model, way.images);
        let templates = || stations.iter().flat_map(|it| &it.templates).map(|it| it.0);
        if templates().any(|named| entities.iter().any(|&it| model.is_a(named, it) || model.is_a(it, named)))
        {
            return Some(Fit::Surely);
        }
        if let Some(unmapped) = templates().find(|&it| images.of(it).source != Source::Table) {
            return Some(Fit::Perhaps(unmapped));
        }
        // A template says more of a station than the names beside it do.
        let meant: Vec<Station> = templates()
            .map(|it| Station { types: images.of(it).elements.clone(), ..Station::default() })
            .collect();
        let stations: Vec<&Station> =
            stations.iter().copied().filter(|it| it.templates.is_empty()).chain(&meant).collect();
        let is_one_of =
            |elements: &[DeclId]| elements.iter().any(|&it| stations.iter().any(|at| way.mim.can_be(at, it)));
        let (known, unknown): (Vec<DeclId>, Vec<DeclId>) =
            entities.iter().partition(|&&it| images.of(it).source == Source::Table);
        // The wider image reads every imported table, so it comes last.
        if known.iter().any(|&it| is_one_of(&images.of(it).elements))
            || known.iter().any(|&it| is_one_of(&images.wider(it)))
        {
            return Some(Fit::Surely);
        }
        let may_be = |&entity: &DeclId| {
            let image = images.of(entity);
            let namesake = model
                .reachable(way.mim.schema, model.decl(entity).name.sym)
                .filter(|_| image.source == Source::Supertypes);
            is_one_of(&image.elements)
                || is_one_of(namesake.as_slice())
                || (image.elements.is_empty()
                    && stations.iter().any(|it| images.may_be_of_module(it, entity)))
                || is_one_of(&images.wider(entity))
        };
        let is_vague = stations.iter().any(|it| it.unknown);
        unknown.into_iter().find(may_be).or(entities.first().copied().filter(|_| is_vague)).map(Fit::Perhaps)
    }

    /// `` `Duration` maps to `time_measure_with_unit` ``.
    pub(super) fn maps_to(&self, way: &Way, entity: DeclId) -> String {
        let (model, image) = (self.model, way.images.of(entity));
        let (name, elements) =
            (model.decl_name(entity), one_of(image.elements.iter().map(|&it| model.decl_name(it))));
        match (image.source, model.mim_of(model.home(entity))) {
            (_, Some(mim)) if elements.is_empty() => format!(
                "`{name}` maps to something of `{}`, which has no such entity",
                model.schema_name(mim)
            ),
            (Source::Table, _) => format!("`{name}` maps to {elements}"),
            (Source::Namesake, _) => format!("`{name}`, going by its name, maps to {elements}"),
            (Source::Supertypes, _) => format!("`{name}`, going by its supertype, maps to {elements}"),
        }
    }

    pub(super) fn unmapped(&self, entity: DeclId) -> String {
        format!("no table at hand gives the MIM element of `{}`", self.model.decl_name(entity))
    }
}
