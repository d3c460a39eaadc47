//! `refpath_extend`: the end of a path whose beginning stands in the clause for the extended select.

use super::Reviewer;
use super::clause::ResolvedHeading;
use crate::mapping::{AttributeMapping, Clause, Domains, FaultKind, Module, Reading, Text, Walk, walk};
use crate::model::{AttrId, DeclId, Model};

/// The path that another continues.
#[derive(Clone, Debug)]
pub struct Base {
    pub module: Module,
    pub path: Text,
}

impl Reviewer<'_> {
    /// Walks a `refpath_extend` from the end of its base. Returns the walk and that base.
    pub(super) fn walk_extension(
        &mut self,
        heading: &ResolvedHeading,
        clause: &Clause,
        path: &Text,
        select: Option<DeclId>,
    ) -> (Walk, Option<Base>) {
        let Some(mim) = self.mim else { return (Walk::default(), None) };
        let base = select.and_then(|select| self.find_base(heading, clause, select));
        let base_walk = base.as_ref().map(|base| walk(&base.module, mim, &base.path, Reading::Path));
        let valid_base = base_walk.as_ref().filter(|it| it.faults.is_empty() && !it.routes.main.is_empty());
        let continued = walk(self.module, mim, path, Reading::After(valid_base));

        // Some tables write the whole path here, from the entity's element on.
        if starts_disconnected(&continued)
            && let Some(whole) = self.walk_as_whole_path(mim, heading, path)
        {
            return (self.add_walk(path, whole), None);
        }

        if valid_base.is_none() && self.mim_elements.is_some() {
            let state = if base.is_some() { "is broken" } else { "is in no table at hand" };
            self.doubt(format!("the path that it extends {state}"));
        }
        (self.add_walk(path, continued), base)
    }

    /// Returns the walk over a path by itself, if that starts at the entity's element.
    fn walk_as_whole_path(&self, mim: &Domains, heading: &ResolvedHeading, path: &Text) -> Option<Walk> {
        let index = self.mim_elements?;
        let entity = heading.entity?;
        let whole = walk(self.module, mim, path, Reading::Path);

        let elements = &index.of(entity).decls;
        let starts_at_element =
            whole.routes.main.iter().any(|route| elements.iter().any(|&it| mim.can_be(route.start(), it)));
        starts_at_element.then_some(whole)
    }

    /// Finds the base as STEPmod's style sheet does: in the original module, and there in the alternative of
    /// the same id.
    fn find_base(&self, heading: &ResolvedHeading, clause: &Clause, select: DeclId) -> Option<Base> {
        let model = self.model;
        let index = self.mim_elements?;
        let entity = heading.entity?;
        let attribute = heading.attribute_id?;
        let original = heading.mapping.original_module.as_ref();
        let original_arm = original.and_then(|it| self.module.find_arm(model, &it.value));
        let label = heading.attribute?.clause.label_of(clause);

        // An inherited attribute has its path under a supertype.
        for &owner in model.ancestors(entity) {
            for arm in original_arm.into_iter().chain([model.home(owner)]) {
                if let Some(module) = index.module_of(arm)
                    && let Some(assertion) = find_assertion(model, &module, owner, attribute, select)
                    && let Some(path) = path_for_label(&assertion.clause, label)
                {
                    return Some(Base { module: Module::clone(&module), path: path.clone() });
                }
            }
        }
        None
    }
}

fn starts_disconnected(walk: &Walk) -> bool {
    let Some(first) = walk.nodes.values().next() else { return false };
    walk.faults.iter().any(|it| it.kind == FaultKind::Disconnected && it.span == first.head_span)
}

/// Returns the module's first entry that maps the attribute of `owner` to the select.
fn find_assertion<'m>(
    model: &Model,
    module: &'m Module,
    owner: DeclId,
    attribute: AttrId,
    select: DeclId,
) -> Option<&'m AttributeMapping> {
    for entry in &module.table.entities {
        if !module.entity(model, entry).is_some_and(|it| model.is_same_declaration(it, owner)) {
            continue;
        }

        for mapping in &entry.attributes {
            if mapping
                .resolve(model, owner)
                .is_some_and(|it| model.attribute_identity(it) == model.attribute_identity(attribute))
                && let Some(target) = &mapping.assertion_to
                && module
                    .arm_item(model, &target.value)
                    .is_some_and(|it| model.is_same_declaration(it, select))
            {
                return Some(mapping);
            }
        }
    }
    None
}

/// Returns the path of the alternative with this label, or else of the whole clause. An extension is never a base.
fn path_for_label<'c>(whole: &'c Clause, label: Option<&Text>) -> Option<&'c Text> {
    let label = label.map(|it| &it.value);
    let alternative = whole.alternatives.iter().find(|it| it.label().map(|own| &own.value) == label);
    let clause = alternative.map_or(whole, |it| &it.clause);
    if clause.extended_select.is_some() { None } else { clause.path.as_ref() }
}
