//! `express-lsp compare` and `express-lsp short-names`.

use std::process::Command;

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
    let details = ["attribute `size` added: exchange files with its instances no longer conform"];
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
#[cfg_attr(windows, ignore = "Wine has no git")]
fn a_revision_is_read_without_a_checkout() {
    let project = Project::new(&[
        ("lib/s.exp", OLD),
        ("lib/gone \u{e9}.exp", "SCHEMA gone; TYPE t = REAL; END_TYPE; END_SCHEMA;"),
    ]);
    for arguments in [
        "init -q",
        "add .",
        "-c user.name=test -c user.email=test@example.org -c commit.gpgsign=false commit -qm one",
        "tag v3",
    ] {
        assert!(
            Command::new("git")
                .args(arguments.split(' '))
                .current_dir(project.root())
                .status()
                .unwrap()
                .success()
        );
    }
    std::fs::remove_file(project.path("lib/gone \u{e9}.exp")).unwrap();
    project.write("lib/s.exp", OLD.replace("END_S", "ENTITY box; END_ENTITY; END_S"));
    let listed = |new: &str| project.run(&["compare", "git:v3", new]).stdout;
    assert_eq!(
        listed("lib/s.exp"),
        "s\n  compatible  added ENTITY box\n\n1 change: 0 breaking, 0 maybe, 1 compatible\n"
    );
    assert!(
        listed("lib").starts_with("gone\n  maybe       removed TYPE t\n") && listed(".") == listed("lib")
    );
    let run = project.run(&["compare", "git:v9", "lib"]);
    assert!(run.status == 2 && run.stderr.contains("git cannot read `v9`"), "{}", run.stderr);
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
