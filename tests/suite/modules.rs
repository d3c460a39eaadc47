//! `new` and `suggest`, and the same in the server.

use serde_json::json;

use crate::client::{Client, position_at, uri};
use crate::project::Project;

#[test]
fn a_new_module_is_like_its_neighbours_and_clean_and_never_overwrites() {
    let project = Project::new(&[]);
    assert_eq!(
        project.run(&["new", "Spare part", "--part", "9001"]).stdout.replace('\\', "/"),
        "spare_part/arm.exp\nspare_part/mim.exp\nspare_part/mapping.yaml\n"
    );
    assert!(
        project.read("spare_part/mim.exp").contains("part(9001) version(1) schema(1) spare-part-mim(2) }';")
    );
    assert_eq!(project.run(&["check", "--format", "json"]).json()["diagnostics"], json!([]));
    assert_eq!(project.run(&["fmt", "--check"]).status, 0);

    let stepmod = Project::new(&[
        ("modules/old/arm.exp", "SCHEMA Old_arm;\r\nEND_SCHEMA;"),
        ("modules/old/module.xml", "<module/>"),
        ("modules/kit/mim.exp", "mine"),
    ]);
    assert_eq!(stepmod.run(&["new", "box"]).status, 0);
    assert!(stepmod.read("modules/box/module.xml").contains("<module name=\"box\" version=\"1\">\r\n"));
    for (name, cause) in [("kit", "exists already"), ("../up", "no name for a module"), ("NUL", "Windows")] {
        let run = stepmod.run(&["new", name]);
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
    assert!(stepmod.read("modules/kit/mim.exp") == "mine" && !stepmod.path("modules/kit/arm.exp").exists());
}

#[test]
fn suggest_answers_for_the_bundled_modules() {
    let project = Project::new(&[]);
    let run = project.run(&["suggest", "Dated_effectivity.start_bound", "--to", "Event", "--format", "json"]);
    let best = &run.json()["suggestions"][0];
    assert_eq!(
        best["path"],
        "dated_effectivity.effectivity_start_date -> date_time_or_event_occurrence\ndate_time_or_event_occurrence = event_occurrence"
    );
    assert_eq!(best["imports"], json!([]));
    assert!(
        project
            .run(&["suggest", "Effectivity_arm.Effectivity.id"])
            .stdout
            .starts_with("1. effectivity.id (ISO 10303-41)")
    );
    for (arguments, cause) in [
        (&["suggest", "Effectivity.nam"][..], "did you mean `name`"),
        (&["suggest", "Effectivty_arm.Effectivity.id"], "did you mean `Effectivity_arm`"),
        (&["suggest", "Lot_effectivity.lot_size", "--to", "Event"], "cannot be `Event`"),
    ] {
        let run = project.run(arguments);
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn the_list_opens_by_itself_only_after_an_operator_or_a_quote() {
    let arm = "SCHEMA Kit_arm; ENTITY Kit; WHERE SIZEOF(USEDIN(SELF, '')) >= 0; END_ENTITY; END_SCHEMA;";
    let mim =
        "SCHEMA Kit_mim; ENTITY item; END_ENTITY; ENTITY kit SUBTYPE OF (item); END_ENTITY; END_SCHEMA;";
    let table = "ae:\n- entity: Kit\n  aimelt: kit\n  refpath: kit <= \n";
    let project = Project::new(&[("arm.exp", arm), ("mim.exp", mim), ("mapping.yaml", table)]);
    let mut client = Client::start(&[project.root()]);
    for (file, text, typed, first) in [
        ("mapping.yaml", table, "<=", json!(" item")),
        ("mapping.yaml", table, "<= ", json!("item")),
        ("mapping.yaml", table, "aimelt: ", json!(null)),
        ("arm.exp", arm, ", '", json!("KIT_ARM")),
        ("arm.exp", arm, ">= ", json!(null)),
    ] {
        let position = position_at(text, text.find(typed).unwrap() + typed.len());
        let params = json!({ "textDocument": { "uri": uri(&project.path(file)) }, "position": position, "context": { "triggerKind": 2 } });
        assert_eq!(
            client.request("textDocument/completion", params)["items"][0]["textEdit"]["newText"],
            first,
            "{typed}"
        );
    }
}
