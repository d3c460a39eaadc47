//! The MIM entities that an ARM entity may map to.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rank::flag;
use super::words::Words;
use super::{Draft, MAX_DRAFTS, Suggester, naming_entity};
use crate::mapping::{Module, Need};
use crate::model::{DeclId, Level};
use crate::syntax::Sym;

// The weights of the signals in `score_element`.
const SIMILAR_NAME: f32 = 4.0;
const SAME_LAST_WORD: f32 = 1.0;
const SAME_NAME: f32 = 2.0;
const SIMILAR_NAME_IN_OWN_MIM: f32 = 2.0;
const UNDER_INHERITED_ELEMENT: f32 = 2.0;
const IS_INHERITED_ELEMENT: f32 = 1.5;
const SHARED_ATTRIBUTES: f32 = 1.0;
const USED_BY_SIMILAR_ENTITIES: f32 = 1.0;
const NOT_VISIBLE: f32 = -1.5;
const ABSTRACT: f32 = -2.0;

/// A precedent counts so many times more if its entity's name ends in the same word.
const SAME_LAST_WORD_FACTOR: f32 = 4.0;

/// What is known of the ARM entity for which an element is sought.
struct ArmEntity<'a> {
    name: Words,
    attributes: Vec<Sym>,
    /// The elements of its direct supertypes.
    inherited_elements: Vec<DeclId>,
    /// The elements of entities with similar names.
    precedents: FxHashMap<DeclId, Support<'a>>,
}

/// How much the tables speak for one element.
struct Support<'a> {
    weight: f32,
    first_module: &'a Module,
}

impl<'a> Suggester<'a> {
    /// Returns drafts for an entity, the likeliest first.
    pub fn elements(&self, entity: DeclId) -> Vec<Draft<'a>> {
        let model = self.graph.model;
        let name = Words::of(model.decl_name(entity));
        let arm_entity = ArmEntity {
            precedents: self.elements_of_similar_entities(entity, &name),
            inherited_elements: model
                .supertypes(entity)
                .flat_map(|it| self.judge.mim_elements.of(it).decls.clone())
                .collect(),
            attributes: model.decl(entity).attributes().iter().map(|it| it.name.sym).collect(),
            name,
        };

        let candidates = self.candidate_elements(&arm_entity).into_iter();
        let mut ranked: Vec<(f32, DeclId)> =
            candidates.map(|it| (self.score_element(&arm_entity, it), it)).collect();
        ranked.sort_by(|(a, _), (b, _)| b.total_cmp(a));

        let best = ranked.into_iter().take_while(|&(score, _)| score > 0.0).take(MAX_DRAFTS);
        best.map(|(_, element)| self.draft_element(&arm_entity, element)).collect()
    }

    /// Returns the MIM's entities, then those of the same name elsewhere, then those of the precedents.
    /// Of several with one name, it keeps the first.
    fn candidate_elements(&self, entity: &ArmEntity) -> Vec<DeclId> {
        let model = self.graph.model;
        let same_name = model
            .declared_anywhere(entity.name.name)
            .iter()
            .copied()
            .filter(|&it| self.may_import_element(it));
        let mut from_precedents: Vec<DeclId> = entity.precedents.keys().copied().collect();
        from_precedents.sort_unstable();

        let mut seen = FxHashSet::default();
        let all = model.entities_in_closure(self.graph.mim).chain(same_name).chain(from_precedents);
        all.filter(|&it| seen.insert(model.decl(it).name.sym)).collect()
    }

    fn may_import_element(&self, decl: DeclId) -> bool {
        let model = self.graph.model;
        let home = model.home(decl);
        model.is_entity(decl)
            && model.level(home) != Some(Level::Arm)
            && !model.is_replaced(home)
            && self.graph.may_import(home)
    }

    fn score_element(&self, entity: &ArmEntity, element: DeclId) -> f32 {
        let model = self.graph.model;
        let mim = self.graph.mim;
        let name = Words::of(model.decl_name(element));
        let similarity = entity.name.similarity(&name);
        let shared =
            entity.attributes.iter().filter(|&&it| !model.find_attribute(element, it).is_empty()).count();
        let support = entity.precedents.get(&element).map_or(0.0, |it| (1.0 + it.weight).ln());

        let signals = [
            SIMILAR_NAME * similarity,
            SAME_LAST_WORD * flag(entity.name.ends_like(&name)),
            SAME_NAME * flag(entity.name.name == name.name),
            SIMILAR_NAME_IN_OWN_MIM * (flag(model.home(element) == mim) * similarity),
            UNDER_INHERITED_ELEMENT
                * flag(entity.inherited_elements.iter().any(|&it| model.is_a(element, it))),
            IS_INHERITED_ELEMENT * flag(model.is_among(element, &entity.inherited_elements)),
            SHARED_ATTRIBUTES * (shared as f32 / entity.attributes.len().max(1) as f32),
            USED_BY_SIMILAR_ENTITIES * support,
            NOT_VISIBLE * flag(model.visible(mim, name.name).is_none()),
            ABSTRACT * flag(model.decl(element).entity().is_some_and(|it| it.is_abstract)),
        ];
        signals.iter().sum()
    }

    fn draft_element(&self, entity: &ArmEntity<'a>, element: DeclId) -> Draft<'a> {
        let model = self.graph.model;
        let mim = self.graph.mim;
        let is_interfaced = self.judge.mim_elements.interfaces(mim, &[element]);
        Draft {
            versions: vec![naming_entity(model, element)],
            needs: if is_interfaced { Vec::new() } else { vec![Need::Import(element)] },
            precedent: entity.precedents.get(&element).map(|it| it.first_module),
            is_certain: model.home(element) == mim && model.decl(element).name.sym == entity.name.name,
            outline: model.decl_name(element).to_owned(),
        }
    }

    fn elements_of_similar_entities(
        &self,
        entity: DeclId,
        own_name: &Words,
    ) -> FxHashMap<DeclId, Support<'a>> {
        let model = self.graph.model;
        let mut found = FxHashMap::default();
        for module in self.modules {
            for mapping in &module.table.entities {
                let Some(named) = mapping.clause.named_element() else { continue };
                let name = Words::of(&mapping.entity.value);
                let is_own_clause =
                    module.file == self.module.file && name.name == model.decl(entity).name.sym;

                let mut weight = own_name.similarity(&name).powi(2);
                if own_name.ends_like(&name) {
                    weight *= SAME_LAST_WORD_FACTOR;
                }

                if weight > 0.0
                    && !is_own_clause
                    && let Some(element) = self.graph.find_entity(Sym::new(&named.value), module.mim)
                {
                    found.entry(element).or_insert(Support { weight: 0.0, first_module: module }).weight +=
                        weight;
                }
            }
        }
        found
    }
}
