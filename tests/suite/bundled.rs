//! The five modules of `schemas/`.

use serde_json::json;

use crate::client::Client;
use crate::project::{Project, repository, run};

#[test]
fn they_check_clean() {
    let run = run(repository(), &["check", "schemas", "--format", "json"]);
    assert_eq!((run.status, run.faults(), run.stderr), (0, vec![], String::new()));
}

#[test]
fn every_arm_entity_and_attribute_hovers_its_own_verified_mapping() {
    let capabilities =
        json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    let mut client = Client::spawn().initialized(&[&repository().join("schemas")], capabilities, json!(null));
    let mut hovered = 0;
    for module in repository().join("schemas/modules").read_dir().unwrap() {
        let (uri, _) = client.open_file(&module.unwrap().path().join("arm.exp"));
        let symbols =
            client.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": uri } }));
        for entity in symbols[0]["children"].as_array().unwrap().iter().filter(|it| it["kind"] == 5) {
            let attributes = entity["children"].as_array().into_iter().flatten().filter(|it| it["kind"] == 8);
            for symbol in attributes.chain([entity]) {
                let hover = client.hover(&uri, symbol["selectionRange"]["start"].clone());
                assert!(hover.contains("MIM element") && !hover.contains("Mapped as"), "{hover}");
                let verdicts = ["✓ verified", "✗", "not checked"].map(|it| hover.contains(it));
                assert_eq!(verdicts, [true, false, false], "{hover}");
                hovered += 1;
            }
        }
    }
    assert_eq!(hovered, 49);
}

#[test]
fn every_clause_is_verified() {
    let analysis = crate::corpus::open(repository().join("schemas")).1;
    let modules = analysis.mappings.modules(&analysis.model).iter();
    let verdicts = modules.flat_map(|it| it.review(&analysis.model, &analysis.mappings, |_| true).verdicts);
    let (verified, others): (Vec<_>, Vec<_>) = verdicts.partition(|it| it.is_verified());
    assert!(others.is_empty() && verified.len() == 70, "{} verified; {others:#?}", verified.len());
}

#[test]
fn the_errata_are_reported_when_put_back() {
    let related = "  - attribute: related_effectivity";
    for (file, now, printed, code) in [
        (
            "layer_assignment/mapping.yaml",
            "presentation_layer_assignment.name",
            "presentation_layer_assignment.id",
            "mapping-unknown-attribute",
        ),
        (
            "layer_assignment/mim.exp",
            "Foundation_representation_mim",
            "Foundation_representation_arm",
            "arm-mim-import",
        ),
        (
            "property_space/mapping.yaml",
            "possessed_physical_quantity_space.base_definition -> physical_quantity_space",
            "",
            "mapping-wrong-end",
        ),
        ("effectivity/mapping.yaml", related, "  - attribute: relating_effectivity", "mapping-missing"),
        (
            "property_space/mapping.yaml",
            "source: ISO 10303-1080",
            "source: ISO 10303-1199",
            "mapping-wrong-source",
        ),
    ] {
        let (project, module) = (Project::new(&[]), repository().join("schemas/modules").join(file));
        for entry in module.parent().unwrap().read_dir().unwrap().map(Result::unwrap) {
            let text = std::fs::read_to_string(entry.path()).unwrap();
            let text = if entry.path() == module { text.replacen(now, printed, 1) } else { text };
            project.write(entry.file_name().to_str().unwrap(), text);
        }
        let found = project.run(&["check", "--format", "json"]).faults();
        assert!(found.iter().any(|it| it.ends_with(code)), "{file}: {found:?}");
    }
}
