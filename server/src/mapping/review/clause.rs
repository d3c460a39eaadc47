//! One clause: its names, then whether it maps what it stands under, and its verdict.

use super::{Base, Reviewer, Verdict, duplicates};
use crate::mapping::mim_elements::MimElementIndex;
use crate::mapping::{
    AttributeMapping, Clause, Domains, EntityMapping, Fault, FaultKind, Keyword, Reading, Route, Text, Walk,
};
use crate::model::{AttrId, DeclId, Target, Ty};

/// The names that a clause stands under, with what they mean. A meaning is `None` if the name is wrong.
pub(super) struct ResolvedHeading<'t> {
    pub mapping: &'t EntityMapping,
    pub entity: Option<DeclId>,
    pub attribute: Option<&'t AttributeMapping>,
    pub attribute_id: Option<AttrId>,
    /// What `assertion_to` names, or else the attribute's type.
    pub target: Option<Ty>,
}

impl<'t> ResolvedHeading<'t> {
    fn clause(&self) -> &'t Clause {
        self.attribute.map_or(&self.mapping.clause, |it| &it.clause)
    }

    pub fn is_assertion(&self) -> bool {
        self.attribute.is_some_and(|it| it.assertion_to.is_some())
    }

    fn name(&self) -> &'t Text {
        self.attribute.map_or(&self.mapping.entity, |it| &it.attribute)
    }
}

/// A clause, or one alternative of it, in which all names are known.
pub(super) struct ResolvedClause<'c> {
    pub arm: &'c Domains<'c>,
    pub mim: &'c Domains<'c>,
    pub mim_elements: &'c MimElementIndex<'c>,
    pub heading: &'c ResolvedHeading<'c>,
    pub entity: DeclId,
    pub keyword: Option<Keyword>,
    /// What `aimelt` names.
    pub element: &'c Walk,
    /// The routes of its path. There are none without a path.
    pub routes: &'c [Route],
    /// Whether the path has a `*`.
    pub repeats: bool,
}

impl ResolvedClause<'_> {
    /// Returns whether `aimelt` names an element, and is not absent or a keyword.
    pub fn names_element(&self) -> bool {
        !self.element.nodes.is_empty()
    }
}

impl Reviewer<'_> {
    /// Reviews a clause, and gives a verdict on each of its alternatives.
    /// The faults from the index `first_fault` on are those of its heading.
    pub(super) fn review_clause(&mut self, heading: &ResolvedHeading, first_fault: usize) {
        let whole = heading.clause();
        self.out.faults.extend(duplicates::among_alternatives(whole));
        let shared_element = self.resolve_element(heading, whole);
        let shared_faults = self.out.faults[first_fault..].to_vec();

        let complete: Vec<&Clause> = whole.complete_alternatives().collect();
        for clause in whole.with_alternatives() {
            let faults_before = self.out.faults.len();
            let is_alternative = !std::ptr::eq(clause, whole);
            let own_element =
                if is_alternative { self.resolve_element(heading, clause) } else { Walk::default() };
            let (path, base) = self.resolve_path(heading, clause);

            let is_complete = complete.iter().any(|it| std::ptr::eq(*it, clause));
            if self.mim_elements.is_none() || !is_complete || self.only_heads_attributes(heading, clause) {
                continue;
            }

            // An alternative without an `aimelt` has that of the whole clause.
            if is_alternative && clause.element.is_some() {
                self.judge_clause(heading, clause, clause.keyword(), &own_element, &path);
            } else {
                self.judge_clause(heading, clause, whole.keyword(), &shared_element, &path);
            }

            let mut faults = shared_faults.clone();
            faults.extend_from_slice(&self.out.faults[faults_before..]);
            faults.extend(self.key_faults(heading, clause));
            let doubts = std::mem::take(&mut self.doubts);
            self.out.verdicts.push(Verdict { span: clause.span, faults, doubts, base });
        }
    }

    /// Returns whether this is an `ae` that is there only for the attributes of another module's entity.
    fn only_heads_attributes(&self, heading: &ResolvedHeading, clause: &Clause) -> bool {
        let is_foreign = heading.entity.is_none_or(|it| Some(self.model.home(it)) != self.module.arm);
        heading.attribute.is_none()
            && is_foreign
            && !clause.has_element_or_path()
            && !heading.mapping.attributes.is_empty()
    }

    /// Returns the faults of the keys in the clause's own entry, without those of the entries inside it.
    fn key_faults(&self, heading: &ResolvedHeading, clause: &Clause) -> Vec<Fault> {
        let attributes = if heading.attribute.is_none() { &heading.mapping.attributes[..] } else { &[] };
        let alternatives = clause.alternatives.iter().map(|it| it.clause.span);
        let inner_entries = attributes.iter().map(|it| it.span).chain(alternatives);

        let all = &self.module.table.key_faults;
        let first = all.partition_point(|it| it.span.start < clause.span.start);
        all[first..]
            .iter()
            .take_while(|fault| fault.span.start < clause.span.end)
            .filter(|fault| !inner_entries.clone().any(|span| span.overlaps(fault.span)))
            .cloned()
            .collect()
    }

    /// Checks `aimelt`, `source` and `rules`. Returns the walk over `aimelt`.
    fn resolve_element(&mut self, heading: &ResolvedHeading, clause: &Clause) -> Walk {
        let element = match clause.named_element() {
            Some(text) => self.walk(text, Reading::Elements),
            None => Walk::default(),
        };

        if let Some(source) = &clause.source
            && !element.main_terms.is_empty()
        {
            let owners = self.owner_elements(heading);
            self.check_source(source, &element, &owners);
        }
        for rules in &clause.rules {
            self.resolve_rules(rules);
        }
        element
    }

    /// For the clause of an attribute, returns what the entity's entry maps to.
    fn owner_elements(&self, heading: &ResolvedHeading) -> Vec<DeclId> {
        if heading.attribute.is_none() {
            return Vec::new();
        }

        let elements = self.module.elements(self.model, &heading.mapping.clause);
        elements
            .into_iter()
            .filter_map(|it| if let Target::Decl(decl) = it { Some(decl) } else { None })
            .collect()
    }

    /// Returns the walk over the path, and the path that it continues if it is a `refpath_extend`.
    fn resolve_path(&mut self, heading: &ResolvedHeading, clause: &Clause) -> (Walk, Option<Base>) {
        let select = clause.extended_select.as_ref().and_then(|it| self.resolve_extended_select(it));
        let Some(path) = &clause.path else { return (Walk::default(), None) };

        if clause.extended_select.is_some() {
            self.walk_extension(heading, clause, path, select)
        } else {
            (self.walk(path, Reading::Path), None)
        }
    }

    /// Checks that a clause maps what it stands under, or else notes why that cannot be checked.
    fn judge_clause(
        &mut self,
        heading: &ResolvedHeading,
        clause: &Clause,
        keyword: Option<Keyword>,
        element: &Walk,
        path: &Walk,
    ) {
        let needs_path = match keyword {
            Some(keyword) => keyword == Keyword::Path,
            None => clause.element.is_none() && heading.clause().element.is_none(),
        };
        if needs_path && clause.path.is_none() {
            self.report_empty(heading, clause, keyword);
            return;
        }

        let (Some(arm), Some(mim), Some(mim_elements), Some(entity)) =
            (self.arm, self.mim, self.mim_elements, heading.entity)
        else {
            self.doubt("its ARM entity or its MIM is not found".to_owned());
            return;
        };
        self.check_interfaced(mim_elements, element);
        self.check_interfaced(mim_elements, path);

        if let Some(reason) = reason_not_to_judge(heading, keyword, element, path) {
            self.doubt(reason.to_owned());
            return;
        }
        if element.nodes.is_empty() && path.nodes.is_empty() && keyword != Some(Keyword::Identical) {
            self.report_empty(heading, clause, None);
            return;
        }

        let routes = &path.routes.main;
        let repeats = path.routes.repeats;
        let resolved =
            ResolvedClause { arm, mim, mim_elements, heading, entity, keyword, element, routes, repeats };
        let faults_before = self.out.faults.len();
        self.check_templates(&resolved, path);
        if self.out.faults.len() > faults_before {
            return;
        }

        let name = heading.name().whole();
        match heading.attribute {
            None => self.judge_entity(&resolved, name),
            Some(_) => self.judge_attribute(&resolved, clause.element.as_ref().map_or(name, |it| it.span)),
        }
    }

    fn report_empty(&mut self, heading: &ResolvedHeading, clause: &Clause, keyword: Option<Keyword>) {
        let name = heading.name();
        let span = heading.clause().label_of(clause).unwrap_or(name).whole();
        let subject = match heading.attribute.and_then(|it| it.assertion_to.as_ref()) {
            Some(target) => format!("the clause of `{}` to `{}`", name.value, target.value),
            None => format!("the clause of `{}`", name.value),
        };

        if !self.key_faults(heading, clause).is_empty() {
            // A misspelt key is the cause, and has its own finding.
            self.doubt("it has no path that can be read".to_owned());
        } else if keyword == Some(Keyword::Path) {
            self.report(FaultKind::Empty, span, format!("{subject} says `PATH`, but has no path"));
        } else if clause.description.is_some() {
            self.doubt("it has only a description".to_owned());
        } else {
            self.report(FaultKind::Empty, span, format!("{subject} is empty; give it an `aimelt` or a path"));
        }
    }
}

fn reason_not_to_judge(
    heading: &ResolvedHeading,
    keyword: Option<Keyword>,
    element: &Walk,
    path: &Walk,
) -> Option<&'static str> {
    let is_valid = |walk: &Walk| walk.faults.is_empty() && walk.nodes.values().all(|term| term.is_known());
    let lacks_target = heading.attribute.is_some() && heading.target.is_none();

    if keyword == Some(Keyword::NoExtension) {
        Some("it says that no mapping is provided")
    } else if !is_valid(element) || !is_valid(path) || lacks_target {
        Some("a name or a step in it could not be followed")
    } else if path.routes.truncated {
        Some("its path is too long, or has too many alternatives, to follow")
    } else {
        None
    }
}
