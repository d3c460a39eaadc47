//! Long forms and concatenated files beside their short forms.

use serde_json::json;

use crate::client::{Client, uri};
use crate::project::Project;

const LONG_FORM: &str = "SCHEMA Kit_arm_lf; ENTITY Kit; id : nothing; END_ENTITY; END_SCHEMA;";
const GATHERED: &str = "SCHEMA Kit_arm; END_SCHEMA; SCHEMA\n  Gathered; ENTITY rare; END_ENTITY; END_SCHEMA;";

fn module() -> Project {
    Project::new(&[
        ("kit/arm.exp", "SCHEMA Kit_arm; ENTITY Kit; END_ENTITY; END_SCHEMA;"),
        ("kit/arm_lf.exp", LONG_FORM),
        ("kit/arm_concatenated.exp", GATHERED),
        ("alone_lf.exp", "SCHEMA alone_lf; END_SCHEMA;"),
        ("user.exp", "SCHEMA user; USE FROM Kit_arm; END_SCHEMA;"),
    ])
}

/// The files of the project that the server has parsed.
fn parsed(client: &mut Client, project: &Project) -> Vec<String> {
    let root = uri(project.root());
    let mut files = Vec::new();
    for query in ["Kit_arm", "alone_lf"] {
        let symbols = client.request("workspace/symbol", json!({ "query": query }));
        let places = symbols.as_array().unwrap().iter().map(|it| it["location"]["uri"].as_str().unwrap());
        files.extend(
            places.filter(|it| it.starts_with(&root)).map(|it| it.rsplit('/').next().unwrap().to_owned()),
        );
    }
    files.sort();
    files.dedup();
    files
}

#[test]
fn the_server_reads_one_only_while_it_is_open_imported_or_linked_to() {
    let project = module();
    let mut client = Client::start(&[project.root()]);
    let (user, mut text) = client.open_file(&project.path("user.exp"));
    assert_eq!(parsed(&mut client, &project), ["alone_lf.exp", "arm.exp"]);

    let (long_form, _) = client.open_file(&project.path("kit/arm_lf.exp"));
    client.await_faults(&long_form, &["unknown-type"]);
    client.close(&long_form);
    client.await_faults(&long_form, &[]);

    client.replace(&user, 2, &mut text, "Kit_arm", "gathered");
    assert_eq!(parsed(&mut client, &project), ["alone_lf.exp", "arm.exp", "arm_concatenated.exp"]);
    client.replace(&user, 3, &mut text, "USE FROM gathered;", "(* <<express:Kit_arm_lf.Kit,Kit>> *)");
    assert_eq!(parsed(&mut client, &project), ["alone_lf.exp", "arm.exp", "arm_lf.exp"]);
}

#[test]
fn a_pinned_one_is_read() {
    let project = module();
    project.write("express.toml", "[schemas]\nKit_arm = 'kit/arm_concatenated.exp'");
    assert!(parsed(&mut Client::start(&[project.root()]), &project).contains(&"arm_concatenated.exp".into()));
}

#[test]
fn commands_find_what_only_they_declare_and_check_reports_on_each_copy() {
    let project = module();
    assert!(project.run(&["diagram", "Kit_arm_lf"]).stdout.contains("<svg"));
    assert_eq!(project.run(&["diagram", "Kit_arm", ".", "kit/arm_lf.exp"]).status, 0);
    assert!(project.run(&["mapping", "rare"]).stdout.contains("ENTITY rare"));
    project.write("copy/arm_lf.exp", LONG_FORM);
    let faults = project.run(&["check", "--format", "json"]).faults();
    assert_eq!(faults.iter().filter(|it| it.contains("arm_lf.exp")).count(), 2, "{faults:?}");
}
