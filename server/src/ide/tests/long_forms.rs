//! Nothing proposes that a short form imports a long form.

use crate::check::Diagnostic;
use crate::fixture::Fixture;
use crate::ide::{Adviser, completions};
use crate::mapping::Topic;

const LONG_FORMS: &str = "
//- old/all.exp
SCHEMA Attic_arm_LF; ENTITY Rafter; END_ENTITY; ENTITY Purlin; END_ENTITY; END_SCHEMA;
SCHEMA Attic_mim_LF; ENTITY rafter; END_ENTITY; ENTITY roof; END_ENTITY; END_SCHEMA;
//- older/arm_lf.exp
SCHEMA Attic; ENTITY Rafter; END_ENTITY; END_SCHEMA;
//- wall/arm.exp
SCHEMA Wall_arm; ENTITY Purlin; END_ENTITY; END_SCHEMA;
";

fn findings(files: &str) -> Vec<Diagnostic> {
    let analysis = Fixture::new(&format!("{LONG_FORMS}{files}")).analysis;
    analysis.own_files().flat_map(|file| analysis.diagnostics(file, &|| false).unwrap()).collect()
}

/// Returns the one finding of an ARM that has this body.
fn finding_in_arm(body: &str) -> Diagnostic {
    let mut found = findings(&format!("//- roof/arm.exp\nSCHEMA Roof_arm; {body} END_SCHEMA;"));
    assert_eq!(found.len(), 1, "{found:?}");
    found.remove(0)
}

fn labels_in_arm(body: &str) -> Vec<String> {
    let fixture = Fixture::new(&format!("{LONG_FORMS}//- roof/arm.exp\nSCHEMA Roof_arm; {body} END_SCHEMA;"));
    let (file, offset) = fixture.cursor();
    let found = completions(&fixture.analysis, file, offset, &|| false).unwrap();
    found.items.into_iter().map(|it| it.label).collect()
}

#[test]
fn no_message_or_fix_names_a_long_form() {
    for body in [
        "ENTITY Roof; beam : Rafter; END_ENTITY;",
        "ENTITY Roof; beam : Raftre; END_ENTITY;",
        "USE FROM Wall_arm (Rafter);",
        "USE FROM Attic_arm_L;",
    ] {
        let finding = finding_in_arm(body);
        let message = finding.message.replace("Attic_arm_L`", "");
        assert!(!message.contains("Attic") && finding.fixes.is_empty(), "{finding:?}");
    }
}

#[test]
fn the_short_form_is_the_only_advice_where_both_declare_a_name() {
    let finding = finding_in_arm("ENTITY Roof; beam : Purlin; END_ENTITY;");
    assert_eq!(finding.message, "`Purlin` is not imported; `Wall_arm` declares it");
    assert_eq!(finding.fixes.len(), 1);
}

#[test]
fn a_schema_that_chose_a_long_form_is_still_helped_with_it() {
    let finding = finding_in_arm("USE FROM Attic_arm_LF (Purlin); ENTITY Roof; beam : Rafter; END_ENTITY;");
    assert_eq!(finding.message, "`Rafter` is not imported; `Attic_arm_LF` declares it");

    let finding = finding_in_arm("USE FROM Atic_arm_LF;");
    assert!(finding.message.ends_with("did you mean `Attic_arm_LF`?"), "{}", finding.message);
}

#[test]
fn a_large_schema_without_imports_is_advised_only_outside_modules_and_resources() {
    let entities: String = (0..501).map(|n| format!("ENTITY e{n}; END_ENTITY; ")).collect();
    for (importer, is_advised) in [("Roof_mim", false), ("roof_schema", false), ("my_extension", true)] {
        let user = format!("SCHEMA {importer}; ENTITY tile; part : e7; END_ENTITY; END_SCHEMA;");
        let found =
            findings(&format!("//- big.exp\nSCHEMA big; {entities} END_SCHEMA;\n//- user.exp\n{user}"));
        assert_eq!(found[0].message.contains("`big`"), is_advised, "{found:?}");
    }
}

#[test]
fn completion_offers_no_long_form() {
    assert!(labels_in_arm("USE FROM Wal$0").contains(&"Wall_arm".to_owned()));
    assert!(labels_in_arm("USE FROM Att$0").iter().all(|it| !it.starts_with("Attic")));

    assert!(labels_in_arm("ENTITY Roof; beam : Purl$0; END_ENTITY;").contains(&"Purlin".to_owned()));
    assert!(!labels_in_arm("ENTITY Roof; beam : Raft$0; END_ENTITY;").contains(&"Rafter".to_owned()));
}

const MODULE: &str = "//- roof/arm.exp
SCHEMA Roof_arm; ENTITY Roof; END_ENTITY; END_SCHEMA;
//- roof/mim.exp
SCHEMA Roof_mim; ENTITY flat_roof; END_ENTITY; END_SCHEMA;
//- roof/mapping.yaml
ae:
- entity: Roof
  aimelt: rafter
";

#[test]
fn a_mapping_is_not_pointed_at_a_long_form() {
    let found = findings(MODULE);
    let unknown = found.iter().find(|it| it.code.name() == "mapping-unknown-name").unwrap();
    assert!(unknown.message.starts_with("`Roof_mim` has no entity or type `rafter`"), "{}", unknown.message);
    assert!(unknown.fixes.is_empty());
}

#[test]
fn no_suggestion_takes_an_element_from_a_long_form() {
    let fixture = Fixture::new(&format!("{LONG_FORMS}{MODULE}"));
    let analysis = &fixture.analysis;
    let module = analysis.mappings.module(&analysis.model, fixture.file("roof/mapping.yaml")).unwrap();
    let topic = Topic { entity: "Roof".into(), attribute: None, target: None };

    let found = Adviser::new(analysis, &module, &|| false).unwrap().suggest(&topic).unwrap();
    let elements: Vec<&str> = found.iter().map(|it| it.content.element.as_str()).collect();
    assert_eq!(elements, ["flat_roof"]);
}
