//! What the tables at hand do for their attributes. It rests on no schema, so it lasts as long as its table.

use super::words::Words;
use crate::mapping::path::{Spine, Stride};
use crate::mapping::{AttributeMapping, Clause, EntityMapping, Keyword, Table};
use crate::syntax::Sym;

#[derive(Debug)]
pub struct Precedent {
    pub entity: Words,
    pub attribute: Words,
    pub target: Option<Words>,
    /// What the entity's `aimelt` names, if that is one name.
    pub start: Option<Sym>,
    /// With the attribute that only `aimelt` names.
    pub spine: Spine,
    /// False if the attribute has the same strides for another target above.
    pub is_first: bool,
}

impl Table {
    pub(super) fn precedents(&self) -> &[Precedent] {
        self.precedents.get_or_init(|| {
            let (mut all, mut seen) = (Vec::new(), rustc_hash::FxHashSet::default());
            for (entity, attribute) in
                self.entities.iter().flat_map(|it| it.attributes.iter().map(move |own| (it, own)))
            {
                for mut it in attribute.clause.ways().filter_map(|way| precedent(entity, attribute, way)) {
                    it.is_first = seen.insert((it.entity.name, it.attribute.name, it.spine.strides.clone()));
                    all.push(it);
                }
            }
            all
        })
    }
}

fn precedent(entity: &EntityMapping, attribute: &AttributeMapping, way: &Clause) -> Option<Precedent> {
    let named = way.named_element().or(attribute.clause.named_element()).map(|it| Spine::of(&it.value));
    let mut spine = way.path.as_ref().map(|it| Spine::of(&it.value)).unwrap_or_default();
    if let Some(Spine { strides, end, .. }) = named {
        let is_passed = |named: &&Stride| spine.strides.iter().any(|it| it.attribute == named.attribute);
        spine.strides.extend(strides.first().filter(|it| !is_passed(it)));
        spine.end = end.or(spine.end);
    }
    let says_how = !spine.strides.is_empty() || way.keyword() == Some(Keyword::Identical);
    (says_how && way.extended_select.is_none()).then(|| Precedent {
        entity: Words::of(&entity.entity.value),
        attribute: Words::of(attribute.names().1.1),
        target: attribute.assertion_to.as_ref().map(|it| Words::of(&it.value)),
        start: entity.clause.named_element().map(|it| Sym::new(&it.value)),
        spine,
        is_first: true,
    })
}
