//! `express-lsp compare` and `express-lsp short-names`.

use serde_json::json;

use crate::client::{Client, position};
use crate::project::Project;

const OLD: &str =
    "SCHEMA s '{ iso standard 10303 part(9999) version(3) }'; ENTITY kit; END_ENTITY; END_SCHEMA;";

#[test]
fn compare_judges_and_updates_the_list() {
    let new = OLD.replace("kit;", "kit; size : REAL;");
    let project = Project::new(&[
        ("old/s.exp", OLD),
        ("new/s.exp", &new),
        ("new/s.changes.yaml", "schema: s # ours\nversions:\n- version: 3\n"),
    ]);
    let run = project.run(&["compare", "old", "new", "--format", "json"]);
    let details = ["attribute `size` added", "old instances have no value for `kit.size`"];
    let change = json!({ "schema": "s", "change": "modified", "kind": "ENTITY", "name": "kit", "breaking": "yes", "details": details });
    assert_eq!((run.status, &run.json()["changes"]), (0, &json!([change])));
    assert_eq!(project.run(&["compare", "old/s.exp", "new/s.exp", "--deny-breaking", "--update"]).status, 1);
    assert!(
        project
            .read("new/s.changes.yaml")
            .starts_with("schema: s # ours\nversions:\n- version: 3\n- version: 4\n  modifications:")
    );
    assert_eq!(project.run(&["compare", "old", "old", "--deny-breaking"]).stdout, "No changes\n");
    assert_eq!(project.run(&["compare", "old", "new", "--update", "new/s.exp"]).status, 2);
    assert_eq!(project.read("new/s.exp"), new);
}

#[test]
fn a_table_alone_is_not_called_unchanged() {
    let table = |entity: &str| format!("ae:\n- entity: {entity}\n");
    let project = Project::new(&[("old/mapping.yaml", &table("Kit")), ("new/mapping.yaml", &table("Box"))]);
    let run = project.run(&["compare", "old/mapping.yaml", "new/mapping.yaml"]);
    assert!(run.status == 2 && run.stderr.contains("name the module's folder"), "{}", run.stderr);
}

#[test]
fn maybe_fails_only_when_it_is_denied() {
    let old = OLD.replace("kit;", "kit; size : REAL;");
    let project = Project::new(&[("old/s.exp", &old), ("new/s.exp", &old.replace("size", "width"))]);
    assert_eq!(project.run(&["compare", "old", "new", "--deny-breaking"]).status, 0);
    assert_eq!(project.run(&["compare", "old", "new", "--deny-maybe"]).status, 1);
    assert_eq!(project.run(&["compare", "old", "old", "--deny-maybe"]).status, 0);
}

#[test]
fn an_accepted_change_passes_and_hides_no_other() {
    let project =
        Project::new(&[("old/s.exp", OLD), ("new/s.exp", &OLD.replace("kit;", "kit; size : REAL;"))]);
    let accepting = ["compare", "old", "new", "--deny-breaking", "--accept", "accepted.json"];
    assert_eq!(project.run(&accepting).status, 2);

    assert_eq!(project.run(&["compare", "old", "new", "--write-accepted", "accepted.json"]).status, 0);
    let explained = project
        .read("accepted.json")
        .replace("old instances have no value for `kit.size`", "Ballot comment 7.");
    project.write("accepted.json", &explained);
    let run = project.run(&accepting);
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
    assert!(
        run.stdout.contains("  breaking    modified ENTITY kit") && run.stdout.ends_with("; 1 accepted\n"),
        "{}",
        run.stdout
    );

    project.write("new/s.exp", OLD.replace("kit;", "kit; size : REAL; mass : REAL;"));
    assert_eq!(project.run(&accepting).status, 1);
    project.run(&["compare", "old", "new", "--write-accepted", "accepted.json"]);
    assert!(project.read("accepted.json").contains("Ballot comment 7."));
    assert_eq!(project.run(&accepting).status, 0);

    project.write("new/s.exp", OLD.replace("kit;", "kit; mass : REAL;"));
    let run = project.run(&accepting);
    assert!(run.status == 0 && run.stderr.contains("matches no change now"), "{}", run.stderr);

    assert_eq!(project.run(&["compare", "old", "new", "--write-accepted", "new/s.exp"]).status, 2);
    project.write("accepted.json", explained.replace("Ballot comment 7.", " "));
    assert!(project.run(&accepting).stderr.contains("gives no reason"));
}

#[test]
fn a_stored_file_of_accepted_changes_still_matches() {
    let stored = r#"{"version": 1, "accepted": [{"schema": "s", "change": "modified ENTITY kit",
        "finding": {"attribute": "kit.size", "code": "value-added"}, "reason": "No file has a kit yet."}]}"#;
    let new = OLD.replace("kit;", "kit; size : REAL;");
    let project = Project::new(&[("old/s.exp", OLD), ("new/s.exp", &new), ("accepted.json", stored)]);
    assert_eq!(
        project.run(&["compare", "old", "new", "--deny-maybe", "--accept", "accepted.json"]).status,
        0
    );
}

/// A module whose new edition has an optional attribute, and maps it to another MIM attribute.
fn changed_module() -> Project {
    let arm = "SCHEMA Kit_arm; ENTITY Kit; name : STRING; END_ENTITY; END_SCHEMA;";
    let mim = "SCHEMA Kit_mim; ENTITY kit; name, title : STRING; END_ENTITY; END_SCHEMA;";
    let table = "ae:\n- entity: Kit\n  aimelt: kit\n  aa:\n  - attribute: name\n    aimelt: kit.name\n";
    Project::new(&[
        ("old/arm.exp", arm),
        ("old/mim.exp", mim),
        ("old/mapping.yaml", table),
        ("new/arm.exp", &arm.replace("STRING", "OPTIONAL STRING")),
        ("new/mim.exp", mim),
        ("new/mapping.yaml", &table.replace("kit.name", "kit.title")),
    ])
}

/// The release c5dc9c2 wrote this list for [`changed_module`].
const LIST_WITH_MAPPINGS: &str = r#"---
schema: Kit_arm
versions:
- version: 2
  modifications:
  - type: ENTITY
    name: Kit
    description: "attribute 'name' is now OPTIONAL"
  mappings:
  - name: "Kit.name"
    description: "element changed"
"#;

#[test]
fn a_list_with_a_mappings_key_is_migrated() {
    let project = changed_module();
    project.write("new/arm.changes.yaml", LIST_WITH_MAPPINGS);
    let (own, clauses) = LIST_WITH_MAPPINGS.split_once("  mappings:").unwrap();

    for _ in 0..2 {
        assert_eq!(project.run(&["compare", "old", "new", "--update"]).status, 0);
        let as_list = own.replace(" \"attribute", "\n    - attribute").replace("OPTIONAL\"", "OPTIONAL");
        assert_eq!(project.read("new/arm.changes.yaml"), as_list);
        let head = "---\nschema: Kit_arm\nversions:\n- version: 2\n  mappings:";
        assert_eq!(project.read("new/mapping.changes.yaml"), format!("{head}{clauses}"));
    }
}

#[test]
fn the_summary_has_a_verdict_for_each_part_of_a_module() {
    let project = changed_module();
    let summary = "ARM: compatible; MIM: compatible; mapping: breaking\n";
    assert!(project.run(&["compare", "old", "new"]).stdout.contains(summary));
    let verdicts = json!({ "arm": "compatible", "mim": "compatible", "mapping": "breaking" });
    assert_eq!(project.run(&["compare", "old", "new", "--format", "json"]).json()["verdicts"], verdicts);
}

#[test]
fn an_update_is_refused_for_an_older_version_and_for_a_syntax_error() {
    let project = changed_module();
    let list = "schema: kit\nversions:\n- version: 3\n";
    project.write("new/arm.changes.yaml", list);
    let run = project.run(&["compare", "old", "new", "--update"]);
    assert!(run.status == 2 && run.stderr.contains("`--version N`"), "{}", run.stderr);

    let arm = project.read("new/arm.exp");
    project.write("new/arm.exp", arm.replace("ENTITY Kit", "ENTTY Kit ("));
    let run = project.run(&["compare", "old", "new", "--update", "--version", "4"]);
    assert!(run.status == 2 && run.stderr.contains("syntax error"), "{}", run.stderr);
    assert_eq!(project.read("new/arm.changes.yaml"), list);
    assert!(!project.path("new/mapping.changes.yaml").exists());

    project.write("new/arm.exp", arm);
    assert_eq!(project.run(&["compare", "old", "new", "--update", "--version", "4"]).status, 0);
    assert!(project.read("new/arm.changes.yaml").starts_with(&format!("{list}- version: 4\n")));
}

#[test]
fn a_concatenated_file_is_no_part_of_an_edition() {
    let mim = "SCHEMA Valve_mim; USE FROM pipes; END_SCHEMA;";
    let pipes = "SCHEMA pipes; ENTITY pipe; END_ENTITY; END_SCHEMA;";
    let project = Project::new(&[
        ("lib/pipes.exp", pipes),
        ("old/mim.exp", mim),
        ("old/mim_concatenated.exp", &format!("{mim} {}", pipes.replace("ENTITY pipe;", "ENTITY elbow;"))),
        ("new/mim.exp", mim),
        ("new/mim_concatenated.exp", &format!("{mim} {pipes}")),
    ]);
    let run = project.run(&["compare", "old", "new", "--library", "lib", "--update"]);
    assert_eq!((run.stdout.as_str(), run.stderr.as_str()), ("No changes\n", ""));
}

#[test]
fn a_move_to_a_module_outside_the_comparison_is_compatible() {
    let project = Project::new(&[
        ("old/high.exp", "SCHEMA high; ENTITY category; END_ENTITY; END_SCHEMA;"),
        ("new/high.exp", "SCHEMA high; USE FROM low; END_SCHEMA;"),
        ("lib/low.exp", "SCHEMA low; ENTITY category; END_ENTITY; END_SCHEMA;"),
    ]);
    let run = project.run(&["compare", "old", "new", "--library", "lib", "--deny-maybe"]);
    assert!(run.status == 0 && run.stdout.contains("moved to `low`"), "{}", run.stdout);
}

#[test]
fn short_names_are_known_or_proposed() {
    let entities = [
        "gasket",
        "washers",
        "kit_assignment",
        "spare_part_kit",
        "kit_of_spare_parts",
        "kit_of_small_parts",
        "part",
    ];
    let mim = format!(
        "SCHEMA Kit_mim; {} END_SCHEMA;",
        entities.map(|it| format!("ENTITY {it}; END_ENTITY;")).concat()
    );
    let list =
        r#"<module><mim><shortnames><shortname name="PRT" entity="part"/></shortnames></mim></module>"#;
    let project = Project::new(&[
        ("kit/mim.exp", &mim),
        ("kit/module.xml", list),
        ("names.csv", "KIT_ASSOCIATION,KTASS\r\nGASKET,GSKT\r\n"),
    ]);
    let run = project.run(&["short-names", "Kit_mim", "--registry", "names.csv"]);
    assert_eq!(
        run.stdout,
        "GASKET,GSKT\nKIT_ASSIGNMENT,KTA0\nKIT_OF_SMALL_PARTS,KOSP\nKIT_OF_SPARE_PARTS,KOS0\nPART,PRT\nSPARE_PART_KIT,SPPRKT\nWASHERS,WSHRS\n"
    );
    assert_eq!(run.stderr.matches("is a proposal").count(), 5);
    let bundled = project.run(&["short-names", "Property_space_mim"]);
    assert!(
        bundled.stdout.contains("PHYSICAL_QUANTITY_SPACE,PHQNSP\n") && bundled.stderr.is_empty(),
        "{}",
        bundled.stderr
    );

    let mut client = Client::start(&[project.root()]);
    let (file, text) = client.open_file(&project.path("kit/mim.exp"));
    assert!(client.hover(&file, position(&text, "part;")).contains("PRT"));
    assert!(
        client.rename(&file, position(&text, "part;"), "piece").unwrap().to_string().contains("module.xml")
    );
}
