//! A module's attribute clauses are taken out, and asked for again.

use std::collections::BTreeSet;
use std::sync::Arc;

use express_lsp::check::Analysis;
use express_lsp::ide::{Adviser, Suggestion, analyze_with_edits};
use express_lsp::mapping::{
    Attribute, Content, Domains, EntityMapping, Judge, Module, Reading, Text, Topic, walk,
};
use express_lsp::model::Model;
use express_lsp::syntax::Sym;
use rayon::prelude::*;

use super::{corpus, open};

/// The attributes of each route, with the one that only `aimelt` names.
fn spines(model: &Model, module: &Module, element: Option<&Text>, path: Option<&Text>) -> Vec<String> {
    let mim = Domains::new(model, module.mim.unwrap());
    let name = |id| model.qualified_name(model.origin(id));
    let named = element.and_then(|it| walk(module, &mim, it, Reading::Elements).main_terms.pop());
    let named =
        named.and_then(|it| if let Attribute::Known(id) = it.attribute { Some(name(id)) } else { None });
    let routes =
        path.map_or(vec![Default::default()], |it| walk(module, &mim, it, Reading::Path).routes.main);
    let spine = |route: &express_lsp::mapping::Route| {
        let mut hops = Vec::from_iter(
            route.steps().map(|it| format!("{}{}", if it.backwards { "<" } else { ">" }, name(it.attribute))),
        );
        hops.extend(
            named
                .iter()
                .filter(|named| !hops.iter().any(|it| it[1..] == **named))
                .map(|it| format!(">{it}"))
                .collect::<Vec<_>>(),
        );
        hops.join(" ")
    };
    routes.iter().map(spine).collect()
}

/// Each attribute once, by its first clause that is verified.
fn published(analysis: &Analysis, module: &Module) -> Vec<(Topic, Vec<String>)> {
    let (model, mut seen) = (&analysis.model, BTreeSet::new());
    let verdicts = module.review(model, &analysis.mappings, |_| true).verdicts;
    let is_sound = |span| {
        verdicts.iter().any(|it| it.span == span && it.doubts.is_empty() && !super::clauses::has_finding(it))
    };
    let mut found = Vec::new();
    for (entity, it) in
        module.table.entities.iter().flat_map(|entity| entity.attributes.iter().map(move |it| (entity, it)))
    {
        let ways = it.clause.complete_alternatives().filter(|way| is_sound(way.span));
        let spines = Vec::from_iter(
            ways.flat_map(|way| spines(model, module, way.named_element(), way.path.as_ref())),
        );
        if !spines.is_empty() && seen.insert((&entity.entity.value, &it.attribute.value)) {
            let target = it.assertion_to.as_ref().map(|it| it.value.clone());
            found.push((
                Topic {
                    entity: entity.entity.value.clone(),
                    attribute: Some(it.attribute.value.clone()),
                    target,
                },
                spines,
            ));
        }
    }
    found
}

fn without_attributes(analysis: &Analysis, module: &Module, is_alone: bool) -> Analysis {
    let mut text = module.source.text.to_string();
    for attribute in module.table.entities.iter().flat_map(|it| &it.attributes).rev() {
        text.replace_range(attribute.span.range(), "");
    }
    let others =
        analysis.mappings.modules(&analysis.model).iter().filter(|it| is_alone && it.file != module.file);
    let texts = others.map(|it| (it.file, String::new())).chain([(module.file, text)]);
    Analysis::new(Arc::new(analysis.model.snapshot.with_texts(texts)), Some(analysis))
}

/// Its spine, after it has been judged again with its edits made.
fn spine_of(analysis: &Analysis, module: &Module, topic: &Topic, it: &Suggestion, may_doubt: bool) -> String {
    let after = (!it.mim.edits.is_empty()).then(|| analyze_with_edits(analysis, &it.mim.edits));
    let Analysis { model, mappings, .. } = after.as_ref().unwrap_or(analysis);
    let module = mappings.module(model, module.file).unwrap();
    let verdict = Judge::new(model, mappings, &module).unwrap().verdict(topic, &it.content).unwrap();
    assert!(
        verdict.faults.is_empty() && (may_doubt || verdict.is_verified()),
        "{topic:?} {it:?} {verdict:?}"
    );
    let Content { element, path, .. } = &it.content;
    let element = Text::plain(element).filter(|it| it.value.contains('.'));
    spines(model, &module, element.as_ref(), Text::plain(path).as_ref()).remove(0)
}

/// For each attribute, the place of its published spine and whether the first suggestion is certain.
fn places(is_alone: bool) -> Vec<(Option<usize>, bool)> {
    let analysis = open(corpus("stepmod")).1;
    let ask = |module: &Module| {
        let bare = without_attributes(&analysis, module, is_alone);
        let own = bare.mappings.module(&bare.model, module.file).unwrap();
        let adviser = Adviser::new(&bare, &own, &|| false).unwrap();
        let place = |(topic, spines): (Topic, Vec<String>)| {
            let found = adviser.suggest(&topic).unwrap_or_default();
            let suggested =
                Vec::from_iter(found.iter().map(|it| spine_of(&bare, &own, &topic, it, is_alone)));
            let place = suggested.iter().position(|it| spines.contains(it));
            if place != Some(0) && found.first().is_some_and(|it| it.is_certain) {
                println!("certain, but published otherwise: {topic:?} {spines:?} {}", suggested[0]);
            }
            (place, found.first().is_some_and(|it| it.is_certain))
        };
        Vec::from_iter(published(&analysis, module).into_iter().map(place))
    };
    Vec::from_iter(super::clauses::own_modules(&analysis)).into_par_iter().flat_map_iter(ask).collect()
}

/// The percentages that come first, and among five.
fn shares(places: &[(Option<usize>, bool)]) -> [f32; 2] {
    let shares = [1, 5].map(|top| {
        100.0 * places.iter().filter(|it| it.0.is_some_and(|it| it < top)).count() as f32
            / places.len() as f32
    });
    println!("of {}, {:.1}% first and {:.1}% among five", places.len(), shares[0], shares[1]);
    shares
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_published_path_is_suggested() {
    let places = places(false);
    let [first, five] = shares(&places);
    let certain = Vec::from_iter(places.iter().copied().filter(|it| it.1));
    print!("where the first is certain: ");
    assert!(shares(&certain)[0] >= 98.0 && certain.len() > 200);
    assert!(places.len() >= 500 && first >= 70.0 && five >= 90.0);
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_published_element_is_suggested() {
    let analysis = open(corpus("stepmod")).1;
    let ask = |module: &Module| {
        let model = &analysis.model;
        let mut text = module.source.text.to_string();
        module.table.entities.iter().rev().for_each(|it| text.replace_range(it.span.range(), ""));
        let bare = Analysis::new(
            Arc::new(model.snapshot.with_texts([(module.file, text)].into_iter())),
            Some(&analysis),
        );
        let own = bare.mappings.module(&bare.model, module.file).unwrap();
        let adviser = Adviser::new(&bare, &own, &|| false).unwrap();
        let place = |mapping: &EntityMapping| {
            let element = mapping
                .clause
                .named_element()
                .filter(|it| model.reachable(own.mim.unwrap(), Sym::new(&it.value)).is_some())?;
            let topic = Topic { entity: mapping.entity.value.clone(), attribute: None, target: None };
            let found = adviser.suggest(&topic).unwrap_or_default();
            let place = found.iter().position(|it| it.content.element.eq_ignore_ascii_case(&element.value));
            Some((place, found.first().is_some_and(|it| it.is_certain)))
        };
        Vec::from_iter(
            module.table.entities.iter().filter(|it| it.original_module.is_none()).filter_map(place),
        )
    };
    let places: Vec<_> =
        Vec::from_iter(super::clauses::own_modules(&analysis)).into_par_iter().flat_map_iter(ask).collect();
    assert!(shares(&places)[1] >= 70.0);
    assert!(shares(&Vec::from_iter(places.into_iter().filter(|it| it.1)))[0] >= 98.0);
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn with_no_other_table_the_published_path_is_still_often_suggested() {
    let [first, five] = shares(&places(true));
    assert!(first >= 45.0 && five >= 60.0);
}
