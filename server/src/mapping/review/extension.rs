//! `refpath_extend`: the end of a path whose beginning stands in the clause for the extended select.

use super::Reviewer;
use super::clause::Heading;
use crate::mapping::images::Images;
use crate::mapping::{Clause, FaultKind, Module, Reading, Text, Walk, walk};
use crate::model::DeclId;
use crate::syntax::Sym;

/// The path that another continues.
#[derive(Clone, Debug)]
pub struct Base {
    pub module: Module,
    pub path: Text,
}

impl Reviewer<'_> {
    pub(super) fn extension(
        &mut self,
        heading: &Heading,
        clause: &Clause,
        path: &Text,
        select: Option<DeclId>,
    ) -> (Walk, Option<Base>) {
        let (module, Some(mim)) = (self.module, self.mim) else { return Default::default() };
        let base =
            self.images.zip(select).and_then(|(images, select)| self.base(images, heading, clause, select));
        let before = base.as_ref().map(|base| walk(&base.module, mim, &base.path, Reading::Path));
        let sound = before.as_ref().filter(|it| it.faults.is_empty() && !it.routes.main.is_empty());
        let continued = walk(module, mim, path, Reading::After(sound));
        let first = continued.nodes.values().next().map(|node| node.head_span);
        let joins =
            !continued.faults.iter().any(|it| it.kind == FaultKind::Disconnected && Some(it.span) == first);
        if let (false, Some(images), Some(entity)) = (joins, self.images, heading.entity) {
            // Some tables write the whole path here, from the entity's element on.
            let alone = walk(module, mim, path, Reading::Path);
            let elements = &images.of(entity).elements;
            if alone.routes.main.iter().any(|route| elements.iter().any(|&it| mim.can_be(route.start(), it)))
            {
                return (self.take(path, alone), None);
            }
        }
        if sound.is_none() && self.images.is_some() {
            let state = if base.is_some() { "is broken" } else { "is in no table at hand" };
            self.doubt(format!("the path that it extends {state}"));
        }
        (self.take(path, continued), base)
    }

    /// As STEPmod's style sheet finds it: in the original module, and there in the alternative of the same id.
    fn base(&self, images: &Images, heading: &Heading, clause: &Clause, select: DeclId) -> Option<Base> {
        let (model, entity, attribute) = (self.model, heading.entity?, heading.resolved?);
        let original = heading.mapping.original_module.as_ref();
        let named = original
            .and_then(|it| model.find_schema(self.module.file, Sym::new(&format!("{}_arm", it.value))));
        let alternatives = &heading.attribute?.clause.alternatives;
        let label = alternatives.iter().find(|it| std::ptr::eq(&it.clause, clause)).and_then(|it| it.label());
        let in_table = |module: &Module, owner: DeclId| {
            let is = |name: Option<DeclId>, decl| name.is_some_and(|it| model.same(it, decl));
            let entries = module.table.entities.iter().filter(|it| is(module.entity(model, it), owner));
            let found = entries.flat_map(|it| &it.attributes).find(|it| {
                it.resolve(model, owner).is_some_and(|it| model.lineage(it) == model.lineage(attribute))
                    && is(it.assertion_to.as_ref().and_then(|to| module.arm_item(model, &to.value)), select)
            })?;
            let same_case = |other: Option<&Text>| other.map(|it| &it.value) == label.map(|it| &it.value);
            let alternative = found.clause.alternatives.iter().find(|it| same_case(it.label()));
            let clause = alternative.map_or(&found.clause, |it| &it.clause);
            let path = clause.path.clone().filter(|_| clause.extended_select.is_none())?;
            Some(Base { module: module.clone(), path })
        };
        // An inherited attribute has its path under a supertype.
        model.ancestors(entity).iter().find_map(|&owner| {
            let mut modules =
                named.into_iter().chain([model.home(owner)]).filter_map(|arm| images.module_of(arm));
            modules.find_map(|module| in_table(&module, owner))
        })
    }
}
