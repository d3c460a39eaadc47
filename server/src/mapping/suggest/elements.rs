//! The MIM entities that an ARM entity may map to.

use rustc_hash::FxHashMap;

use super::words::Words;
use super::{Draft, Suggester, source};
use crate::mapping::{Content, Module, Need};
use crate::model::{DeclId, Level};
use crate::syntax::Sym;

impl<'a> Suggester<'a> {
    /// The likeliest first.
    pub fn elements(&self, entity: DeclId) -> Vec<Draft<'a>> {
        let (model, mim) = (self.graph.model, self.graph.mim);
        let own = Words::of(model.decl_name(entity));
        let precedents = self.like_entities(entity, &own);
        let above: Vec<DeclId> =
            model.supertypes(entity).flat_map(|it| self.judge.images.of(it).elements.clone()).collect();
        let attributes: Vec<Sym> = model.decl(entity).attributes().iter().map(|it| it.name.sym).collect();
        let namesakes = model.declared_anywhere(own.name).iter().copied().filter(|&it| {
            let home = model.home(it);
            model.is_entity(it)
                && model.level(home) != Some(Level::Arm)
                && !model.is_replaced(home)
                && !model.imports_at_all(home, mim)
                && model.may_advise_import(mim, home)
        });
        let mut candidates: Vec<DeclId> = precedents.keys().copied().collect();
        candidates.sort_unstable();
        let score = |element: DeclId| {
            let (name, decl) = (Words::of(model.decl_name(element)), model.decl(element));
            let has = |it: &&Sym| !model.find_attribute(element, **it).is_empty();
            let evidence = [
                (4.0, own.likeness(&name)),
                (1.0, f32::from(own.ends_like(&name))),
                (2.0, f32::from(own.name == name.name)),
                (2.0, f32::from(model.home(element) == mim) * own.likeness(&name)),
                (2.0, f32::from(above.iter().any(|&it| model.is_a(element, it)))),
                (1.5, f32::from(model.is_among(element, &above))),
                (1.0, attributes.iter().filter(has).count() as f32 / attributes.len().max(1) as f32),
                (1.0, precedents.get(&element).map_or(0.0, |it| (1.0 + it.0).ln())),
                (-1.5, f32::from(model.visible(mim, name.name).is_none())),
                (-2.0, f32::from(decl.entity().is_some_and(|it| it.is_abstract))),
            ];
            (evidence.iter().map(|(weight, amount)| weight * amount).sum::<f32>(), element)
        };
        let mut seen = rustc_hash::FxHashSet::default();
        let all = model.entities_in_closure(mim).chain(namesakes).chain(candidates);
        let mut ranked: Vec<(f32, DeclId)> =
            all.filter(|&it| seen.insert(model.decl(it).name.sym)).map(score).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let draft = |(_, element): (f32, DeclId)| {
            let content = Content {
                element: model.decl_name(element).to_owned(),
                source: source(model, element),
                path: String::new(),
            };
            let needs = (!self.judge.images.interfaces(mim, &[element])).then_some(Need::Import(element));
            Draft {
                versions: vec![content],
                needs: needs.into_iter().collect(),
                precedent: precedents.get(&element).map(|it| it.1),
                is_certain: model.home(element) == mim && model.decl(element).name.sym == own.name,
                outline: model.decl_name(element).to_owned(),
            }
        };
        ranked.into_iter().take_while(|it| it.0 > 0.0).take(super::MAX_DRAFTS).map(draft).collect()
    }

    /// What entities of like names map to: how much speaks for each element, and the first module that does.
    fn like_entities(&self, entity: DeclId, own: &Words) -> FxHashMap<DeclId, (f32, &'a Module)> {
        let (model, mut found) = (self.graph.model, FxHashMap::default());
        for module in self.modules {
            for mapping in &module.table.entities {
                let (name, Some(named)) = (Words::of(&mapping.entity.value), mapping.clause.named_element())
                else {
                    continue;
                };
                let is_asked = module.file == self.module.file && name.name == model.decl(entity).name.sym;
                let weight = own.likeness(&name).powi(2) * if own.ends_like(&name) { 4.0 } else { 1.0 };
                let element = (weight > 0.0 && !is_asked)
                    .then(|| self.graph.entity(Sym::new(&named.value), module.mim));
                if let Some(element) = element.flatten() {
                    found.entry(element).or_insert((0.0, module)).0 += weight;
                }
            }
        }
        found
    }
}
