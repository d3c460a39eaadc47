//! One clause: its names, then whether it maps what it stands under, and its verdict.

use super::{Base, Reviewer, Verdict, repeats};
use crate::mapping::images::Images;
use crate::mapping::{
    AttributeMapping, Clause, Domains, EntityMapping, Fault, FaultKind, Keyword, Reading, Route, Text, Walk,
};
use crate::model::{AttrId, DeclId, Target, Ty};

/// What a clause stands under. An `Option` is `None` where a name is wrong.
pub(super) struct Heading<'t> {
    pub mapping: &'t EntityMapping,
    pub entity: Option<DeclId>,
    pub attribute: Option<&'t AttributeMapping>,
    pub resolved: Option<AttrId>,
    /// What `assertion_to` names, or else the attribute's type.
    pub target: Option<Ty>,
}

impl<'t> Heading<'t> {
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

/// One way to map an entity or attribute, with all its names known.
pub(super) struct Way<'w> {
    pub arm: &'w Domains<'w>,
    pub mim: &'w Domains<'w>,
    pub images: &'w Images<'w>,
    pub heading: &'w Heading<'w>,
    pub entity: DeclId,
    pub keyword: Option<Keyword>,
    /// What `aimelt` names.
    pub element: &'w Walk,
    /// Empty without a path.
    pub routes: &'w [Route],
    /// Whether the path has a `*`.
    pub repeats: bool,
}

impl Reviewer<'_> {
    /// The faults of the heading are those after the first `before`.
    pub(super) fn clause(&mut self, heading: &Heading, before: usize) {
        let whole = heading.clause();
        self.out.faults.extend(repeats::alternatives(whole));
        let shared_element = self.element(heading, whole);
        let shared = self.out.faults[before..].to_vec();
        let ways: Vec<&Clause> = whole.ways().collect();
        for clause in whole.with_alternatives() {
            let before = self.out.faults.len();
            let is_whole = std::ptr::eq(clause, whole);
            let own_element =
                (!is_whole).then(|| self.element(heading, clause)).filter(|_| clause.element.is_some());
            let (path, base) = self.path(heading, clause);
            let is_way = ways.iter().any(|it| std::ptr::eq(*it, clause));
            if self.images.is_none() || !is_way || self.only_heads_attributes(heading, clause) {
                continue;
            }
            let keyword = if clause.element.is_some() { clause.keyword() } else { whole.keyword() };
            self.judge(heading, clause, keyword, own_element.as_ref().unwrap_or(&shared_element), &path);
            let faults =
                [&shared, &self.out.faults[before..], self.key_faults(heading, clause).as_slice()].concat();
            let doubts = std::mem::take(&mut self.doubts);
            self.out.verdicts.push(Verdict { span: clause.span, faults, doubts, base });
        }
    }

    /// An `ae` for another module's entity need say nothing itself.
    fn only_heads_attributes(&self, heading: &Heading, clause: &Clause) -> bool {
        let is_foreign = heading.entity.is_none_or(|it| Some(self.model.home(it)) != self.module.arm);
        heading.attribute.is_none()
            && is_foreign
            && !clause.says_how()
            && !heading.mapping.attributes.is_empty()
    }

    /// Those in the clause's own entry, and not in an entry inside it.
    fn key_faults(&self, heading: &Heading, clause: &Clause) -> Vec<Fault> {
        let attributes = heading.mapping.attributes.iter().filter(|_| heading.attribute.is_none());
        let inner = || {
            attributes.clone().map(|it| it.span).chain(clause.alternatives.iter().map(|it| it.clause.span))
        };
        let all = &self.module.table.key_faults;
        let inside = all[all.partition_point(|it| it.span.start < clause.span.start)..].iter();
        let inside = inside.take_while(|it| it.span.start < clause.span.end);
        inside.filter(|it| !inner().any(|span| span.overlaps(it.span))).cloned().collect()
    }

    /// The names in `aimelt`, `source` and `rules`.
    fn element(&mut self, heading: &Heading, clause: &Clause) -> Walk {
        let element = clause.named_element().map(|it| self.walk(it, Reading::Elements)).unwrap_or_default();
        if let (Some(source), false) = (&clause.source, element.way.is_empty()) {
            let elements =
                heading.attribute.map(|_| self.module.elements(self.model, &heading.mapping.clause));
            let entity = |it: Target| if let Target::Decl(decl) = it { Some(decl) } else { None };
            self.source(
                source,
                &element,
                &elements.into_iter().flatten().filter_map(entity).collect::<Vec<_>>(),
            );
        }
        clause.rules.iter().for_each(|rules| self.rules(rules));
        element
    }

    fn path(&mut self, heading: &Heading, clause: &Clause) -> (Walk, Option<Base>) {
        let select = clause.extended_select.as_ref().map(|it| self.extended_select(it));
        match (&clause.path, select) {
            (None, _) => (Walk::default(), None),
            (Some(path), None) => (self.walk(path, Reading::Path), None),
            (Some(path), Some(select)) => self.extension(heading, clause, path, select),
        }
    }

    fn judge(
        &mut self,
        heading: &Heading,
        clause: &Clause,
        keyword: Option<Keyword>,
        element: &Walk,
        path: &Walk,
    ) {
        let has_element =
            keyword.is_none() && (clause.element.is_some() || heading.clause().element.is_some());
        if clause.path.is_none() && !has_element && matches!(keyword, None | Some(Keyword::Path)) {
            return self.empty(heading, clause, keyword);
        }
        let (Some(arm), Some(mim), Some(images), Some(entity)) =
            (self.arm, self.mim, self.images, heading.entity)
        else {
            return self.doubt("its ARM entity or its MIM is not found".to_owned());
        };
        self.interfaces(images, element);
        self.interfaces(images, path);
        let is_sound =
            |walk: &Walk| walk.faults.is_empty() && walk.nodes.values().all(|node| node.is_known());
        if keyword == Some(Keyword::NoExtension) {
            self.doubt("it says that no mapping is provided".to_owned());
        } else if !is_sound(element)
            || !is_sound(path)
            || heading.attribute.is_some() != heading.target.is_some()
        {
            self.doubt("a name or a step in it could not be followed".to_owned());
        } else if path.routes.truncated {
            self.doubt("its path is too long, or has too many alternatives, to follow".to_owned());
        } else if element.nodes.is_empty() && path.nodes.is_empty() && keyword != Some(Keyword::Identical) {
            self.empty(heading, clause, None);
        } else {
            let way = Way {
                arm,
                mim,
                images,
                heading,
                entity,
                keyword,
                element,
                routes: &path.routes.main,
                repeats: path.routes.repeats,
            };
            let (name, before) = (heading.name().whole(), self.out.faults.len());
            self.templates(&way, path);
            match heading.attribute {
                _ if self.out.faults.len() > before => {}
                None => self.entity_way(&way, name),
                Some(_) => self.attribute_way(&way, clause.element.as_ref().map_or(name, |it| it.span)),
            }
        }
    }

    fn empty(&mut self, heading: &Heading, clause: &Clause, keyword: Option<Keyword>) {
        let name = heading.name();
        let alternative = heading.clause().alternatives.iter().find(|it| std::ptr::eq(&it.clause, clause));
        let span = alternative.and_then(|it| it.label()).unwrap_or(name).whole();
        let to =
            heading.attribute.and_then(|it| it.assertion_to.as_ref()).map(|it| format!(" to `{}`", it.value));
        let clause_of = format!("the clause of `{}`{}", name.value, to.unwrap_or_default());
        // A misspelt key is the cause, and has its own finding.
        if !self.key_faults(heading, clause).is_empty() {
            self.doubt("it has no path that can be read".to_owned());
        } else if keyword == Some(Keyword::Path) {
            self.fault(FaultKind::Empty, span, format!("{clause_of} says `PATH`, but has no path"));
        } else if clause.description.is_some() {
            self.doubt("it has only a description".to_owned());
        } else {
            self.fault(
                FaultKind::Empty,
                span,
                format!("{clause_of} is empty; give it an `aimelt` or a path"),
            );
        }
    }
}
