//! Drawing the published schemas.

use express_lsp::ide::{Edit, analyze_with_edits};
use express_lsp::model::{AttrId, Model};
use express_lsp::publish::diagram::pages::{Figure, NEARLY_EMPTY, figures};
use express_lsp::syntax::Span;
use express_lsp::syntax::ast::AttributeKind;

use super::{corpus, open, seeded};
use crate::diagram::draw_all;

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn every_schema_of_up_to_25_entities_is_drawn_whole_and_nothing_overlaps() {
    let drawn = draw_all(corpus("stepmod"), 25);
    println!("{drawn} schemas");
    assert!(drawn > 600);
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn every_schema_is_drawn_in_pages_with_few_crossings_and_few_nearly_empty() {
    for library in ["stepmod", "smrl-v11"] {
        let drawn = crate::pages::draw_all(corpus(library));
        let pages = drawn.values().flatten().count();
        let crossings: usize = drawn.values().flatten().map(|it| it.crossings).sum();
        // The only page of a small schema has nothing to join.
        let of_several = drawn.values().filter(|it| it.len() > 1).flatten();
        let nearly_empty = of_several.filter(|it| it.height < NEARLY_EMPTY).count();

        println!(
            "{library}: {} schemas, {pages} pages, {nearly_empty} nearly empty, {crossings} crossings",
            drawn.len()
        );
        assert!(drawn.len() > 650 && crossings * 5 < pages && nearly_empty * 25 < pages);
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_new_attribute_leaves_most_other_pages_with_their_declarations() {
    let (before, mut rng) = (open(corpus("stepmod")).1, seeded());
    let model = &before.model;
    let schema = model
        .schemas()
        .find(|&it| model.schema_name(it) == "Layered_interconnect_module_design_arm")
        .unwrap();
    let pages = |model: &Model| -> Vec<Vec<String>> {
        let names = |it: &Figure| {
            it.drawing
                .boxes
                .iter()
                .filter_map(|it| Some(model.name_of(it.1.caption.target?).to_owned()))
                .collect()
        };
        figures(model, schema, false).all.iter().map(names).collect()
    };
    let is_explicit = |it: &AttrId| matches!(model.attribute(*it).kind, AttributeKind::Explicit);
    let attributes = model.schema(schema).decls().flat_map(|it| model.own_attributes(it)).filter(is_explicit);
    let (old, mut changed) = (pages(model), 0);
    for id in rng.choose_multiple(attributes, 30) {
        let place = model.locate(model.piece_of(id.entity), Span::empty(model.attribute(id).span.end));
        let after = analyze_with_edits(
            &before,
            &[Edit { file: place.file, span: place.span, text: " seeded : REAL;".to_owned() }],
        );
        changed += pages(&after.model).iter().filter(|it| !old.contains(it)).count();
    }
    println!("{changed} pages change in 30 edits, of {} each", old.len());
    assert!(changed <= 30);
}
