//! An entity's own clause, and templates: what they claim of subtypes and supertypes.

use super::Reviewer;
use super::clause::ResolvedClause;
use super::fit::first_failing;
use crate::mapping::mim_elements::Source;
use crate::mapping::path::TemplateKind;
use crate::mapping::{
    Fault, FaultKind, Keyword, PathNode, ResolvedTerm, Route, Template, Walk, listed, one_of,
};
use crate::model::{DeclId, Target, Ty};
use crate::syntax::Span;
use crate::syntax::ast::AttributeKind;

impl Reviewer<'_> {
    /// Judges the clause of an entity, whose name stands at `name_span`.
    pub(super) fn judge_entity(&mut self, clause: &ResolvedClause, name_span: Span) {
        if clause.keyword == Some(Keyword::Identical) && clause.routes.is_empty() {
            self.doubt("it does not say what the mapping is identical to".to_owned());
            return;
        }

        // Only an entity or type that holds one value may map to an attribute.
        if let Some(term) = clause.element.main_terms.iter().find(|term| term.attribute.is_written())
            && self.count_explicit_attributes(clause.entity) > 1
        {
            let name = self.model.decl_name(clause.entity);
            let message =
                format!("`{name}` is an entity, but this is an attribute; name the entity that it maps to");
            self.report(FaultKind::WrongType, term.span, message);
            return;
        }

        if clause.names_element()
            && let Some(route) = first_failing(clause.routes, |it| self.is_about_element(clause, it))
        {
            self.out.faults.push(self.wrong_start_fault(clause, route, name_span));
        } else if clause.mim_elements.is_from_table(clause.entity) {
            let span = clause.element.main_terms.first().map_or(name_span, |term| term.span);
            self.check_supertypes(clause, span);
        }
    }

    fn count_explicit_attributes(&self, entity: DeclId) -> usize {
        let attributes = self.model.attributes(entity).into_iter();
        attributes.filter(|&it| matches!(self.model.attribute(it).kind, AttributeKind::Explicit)).count()
    }

    /// Returns whether a route starts at what `aimelt` names. A value has no attribute to start from, so
    /// the route may instead end at it.
    fn is_about_element(&self, clause: &ResolvedClause, route: &Route) -> bool {
        let is_element = |node| clause.element.nodes.values().any(|it| self.is_named_by(clause, node, it));
        is_element(route.start())
            || (is_element(&route.end) && !route.end.types.iter().any(|&it| self.model.is_entity(it)))
    }

    /// Checks that the entity's element lies under that of a supertype. One supertype is enough, because
    /// the others may be mapped in another way, such as to a related instance.
    fn check_supertypes(&mut self, clause: &ResolvedClause, span: Span) {
        let model = self.model;
        let own = clause.mim_elements.of(clause.entity);
        let Some(first_supertype) = model.supertypes(clause.entity).next() else { return };

        let inherited: Vec<_> =
            model.supertypes(clause.entity).map(|it| clause.mim_elements.of(it)).collect();
        let is_above = |&upper: &DeclId| own.decls.iter().any(|&it| clause.mim.admits(&Ty::Named(upper), it));
        if inherited.iter().any(|it| it.source == Source::Supertypes || it.decls.iter().any(is_above)) {
            return;
        }

        let name = model.decl_name(clause.entity);
        let elements = listed(own.decls.iter().map(|&it| model.decl_name(it)));
        let supertype = self.describe_mapping(clause, first_supertype);
        let message =
            format!("`{name}` maps to {elements}, but its supertype {supertype}, which is not above that");
        let fault = Fault::new(FaultKind::WrongHierarchy, span, message);
        self.out.faults.push(fault.related_to(Target::Decl(first_supertype)));
    }

    pub(super) fn check_templates(&mut self, clause: &ResolvedClause, path: &Walk) {
        for term in clause.element.nodes.values().chain(path.nodes.values()) {
            if let Some(template) = term.template {
                let subjects = template_subjects(clause, term);
                self.check_template_kind(clause, template, &subjects, term.head_span);
            }
        }

        for route in clause.routes.iter().chain(&path.routes.in_constraints) {
            for node in route.nodes() {
                self.check_templates_at(clause, node);
            }
        }
    }

    /// Checks that a template names a subtype or a supertype of any of `subjects`, as its kind says.
    fn check_template_kind(
        &mut self,
        clause: &ResolvedClause,
        template: Template,
        subjects: &[DeclId],
        span: Span,
    ) {
        let model = self.model;
        let named = template.entity;
        let name = model.decl_name(named);
        if clause.heading.attribute.is_none() && subjects == [named] {
            self.report(FaultKind::WrongHierarchy, span, format!("`{name}` cannot be mapped as itself"));
            return;
        }

        let is_under =
            |lower: DeclId, upper: DeclId| model.is_a(lower, upper) || model.has_incomplete_ancestry(lower);
        let false_relation = match template.kind {
            TemplateKind::Subtype if !subjects.iter().any(|&it| is_under(named, it)) => Some("subtype"),
            TemplateKind::Supertype if !subjects.iter().any(|&it| is_under(it, named)) => Some("supertype"),
            _ => None,
        };
        if let Some(relation) = false_relation
            && !subjects.is_empty()
        {
            let subjects = one_of(subjects.iter().map(|&it| model.decl_name(it)));
            let fault = Fault::new(
                FaultKind::WrongHierarchy,
                span,
                format!("`{name}` is no {relation} of {subjects}"),
            );
            self.out.faults.push(fault.related_to(Target::Decl(named)));
        } else if !clause.mim_elements.is_from_table(named) {
            self.doubt(self.describe_unmapped(named));
        }
    }

    /// Checks that the templates at a node agree with the MIM names that the path gives for it.
    fn check_templates_at(&mut self, clause: &ResolvedClause, node: &PathNode) {
        if node.templates.is_empty() || node.types.is_empty() {
            return;
        }

        let by_names = PathNode { templates: Vec::new(), ..node.clone() };
        for template in &node.templates {
            if self.best_fit(clause, &[&by_names], &[template.entity]).is_none() {
                let here = clause.mim.describe(&by_names);
                let mapping = self.describe_mapping(clause, template.entity);
                self.report(
                    FaultKind::WrongTarget,
                    template.span,
                    format!("the path is at {here} here, but {mapping}"),
                );
            }
        }
    }
}

/// Returns the ARM entities that a template may be about. In the middle of a path, none is known.
fn template_subjects(clause: &ResolvedClause, term: &ResolvedTerm) -> Vec<DeclId> {
    let is_element = clause.element.nodes.values().any(|it| it.span == term.span);
    let is_at = |node: &PathNode| node.templates.iter().any(|it| it.span == term.head_span);

    let mut subjects = Vec::new();
    if is_element || clause.routes.iter().any(|route| is_at(route.start())) {
        subjects.push(clause.entity);
    }
    if let Some(target) = &clause.heading.target
        && (is_element || clause.routes.iter().any(|route| is_at(&route.end)))
    {
        subjects.extend(&clause.arm.of(target).named);
    }
    subjects
}
