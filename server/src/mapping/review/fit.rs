//! Whether a node of a route is what an ARM entity maps to.

use super::Reviewer;
use super::clause::ResolvedClause;
use crate::mapping::mim_elements::Source;
use crate::mapping::{PathNode, Route, one_of};
use crate::model::DeclId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    Surely,
    /// No table gives this entity's element, and nothing speaks against the node.
    Perhaps(DeclId),
}

/// Returns the first route that fails `test`. Of required parts, one that passes is enough.
pub(super) fn first_failing(routes: &[Route], test: impl Fn(&Route) -> bool) -> Option<&Route> {
    let a_part_passes = routes.iter().any(|route| route.is_required_part && test(route));
    routes.iter().filter(|route| !(route.is_required_part && a_part_passes)).find(|route| !test(route))
}

impl Reviewer<'_> {
    /// Returns the best fit of any of the nodes to any of the ARM entities.
    pub(super) fn best_fit(
        &self,
        clause: &ResolvedClause,
        nodes: &[&PathNode],
        entities: &[DeclId],
    ) -> Option<Fit> {
        let model = self.model;
        let index = clause.mim_elements;
        let templates: Vec<DeclId> = nodes.iter().flat_map(|it| &it.templates).map(|it| it.entity).collect();
        for &named in &templates {
            if entities.iter().any(|&it| model.is_a(named, it) || model.is_a(it, named)) {
                return Some(Fit::Surely);
            }
        }
        if let Some(&unmapped) = templates.iter().find(|&&it| !index.is_from_table(it)) {
            return Some(Fit::Perhaps(unmapped));
        }

        // A template says more of a node than the names beside it do, so its elements replace the node.
        let as_node =
            |&entity: &DeclId| PathNode { types: index.of(entity).decls.clone(), ..PathNode::default() };
        let replacements: Vec<PathNode> = templates.iter().map(as_node).collect();
        let nodes: Vec<&PathNode> =
            nodes.iter().copied().filter(|it| it.templates.is_empty()).chain(&replacements).collect();

        // The elements of subtypes come last, because finding them reads every imported table.
        let (mapped, unmapped): (Vec<DeclId>, Vec<DeclId>) =
            entities.iter().partition(|&&it| index.is_from_table(it));
        if mapped.iter().any(|&it| any_can_be(clause, &nodes, &index.of(it).decls))
            || mapped.iter().any(|&it| any_can_be(clause, &nodes, &index.with_subtypes(it)))
        {
            return Some(Fit::Surely);
        }

        if let Some(entity) = unmapped.into_iter().find(|&it| self.may_fit_unmapped(clause, &nodes, it)) {
            return Some(Fit::Perhaps(entity));
        }
        if nodes.iter().any(|it| it.unknown) {
            return entities.first().copied().map(Fit::Perhaps);
        }
        None
    }

    /// Returns whether any of the nodes fits a guess at the element of an entity that no table maps.
    fn may_fit_unmapped(&self, clause: &ResolvedClause, nodes: &[&PathNode], entity: DeclId) -> bool {
        let index = clause.mim_elements;
        let guess = index.of(entity);
        let same_name = self.model.reachable(clause.mim.schema, self.model.decl(entity).name.sym);

        any_can_be(clause, nodes, &guess.decls)
            || (guess.source == Source::Supertypes && any_can_be(clause, nodes, same_name.as_slice()))
            || (guess.decls.is_empty() && nodes.iter().any(|it| index.may_be_of_module(it, entity)))
            || any_can_be(clause, nodes, &index.with_subtypes(entity))
    }

    /// Returns a phrase such as `` `Duration` maps to `time_measure_with_unit` ``.
    pub(super) fn describe_mapping(&self, clause: &ResolvedClause, entity: DeclId) -> String {
        let model = self.model;
        let name = model.decl_name(entity);
        let elements = clause.mim_elements.of(entity);
        if let Some(mim) = model.mim_of(model.home(entity))
            && elements.decls.is_empty()
        {
            return format!(
                "`{name}` maps to something of `{}`, which has no such entity",
                model.schema_name(mim)
            );
        }

        let names = one_of(elements.decls.iter().map(|&it| model.decl_name(it)));
        match elements.source {
            Source::Table => format!("`{name}` maps to {names}"),
            Source::SameName => format!("`{name}`, going by its name, maps to {names}"),
            Source::Supertypes => format!("`{name}`, going by its supertype, maps to {names}"),
        }
    }

    pub(super) fn describe_unmapped(&self, entity: DeclId) -> String {
        format!("no table at hand gives the MIM element of `{}`", self.model.decl_name(entity))
    }
}

fn any_can_be(clause: &ResolvedClause, nodes: &[&PathNode], elements: &[DeclId]) -> bool {
    elements.iter().any(|&element| nodes.iter().any(|node| clause.mim.can_be(node, element)))
}
