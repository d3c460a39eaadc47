//! Living with findings: baselines, severities, fixes and counts.

use serde_json::json;

use crate::client::{Client, uri};
use crate::project::Project;

const OLD: &str =
    "SCHEMA s;\nENTITY kit; p : prat; WHERE wr1: 'S.GONE' IN TYPEOF(p); END_ENTITY;\nEND_SCHEMA;";

#[test]
fn a_baseline_holds_when_lines_and_folders_move_and_admits_nothing_new() {
    let project = Project::new(&[("old/lib/s.exp", OLD)]);
    assert_eq!(project.run(&["check", "old", "--write-baseline", "old/known.json"]).status, 0);
    std::fs::rename(project.path("old"), project.path("new")).unwrap();
    // A declaration that changes the message, too: "did you mean `part`?"
    let moved = OLD.replace("ENTITY kit;", "\n\nENTITY part; END_ENTITY;\nENTITY KIT;\n");
    let check = ["check", "new/lib", "--baseline", "new/known.json", "--deny-warnings"];
    project.write("new/lib/s.exp", &moved);
    let run = project.run(&check);
    assert_eq!(
        (run.status, run.stdout.as_str()),
        (0, "Checked 1 file: 0 errors, 0 warnings, 2 in the baseline\n")
    );
    for (added, line) in [("ENTITY part; q : prat;", 4), ("ENTITY KIT; q : prat;", 6)] {
        project.write("new/lib/s.exp", moved.replace(added.split_inclusive(';').next().unwrap(), added));
        let run = project.run(&[&check[..], &["--format", "json"]].concat());
        assert_eq!((run.status, run.faults()), (1, vec![format!("new/lib/s.exp:{line} unknown-type")]));
    }
}

#[test]
fn format_1_stays_readable() {
    let stored = r#"{"version": 1, "findings": [
{"path":"s.exp","scope":"s.kit","code":"unknown-type","text":"prat","count":1},
{"path":"s.exp","scope":"s.kit","code":"unknown-type-string","text":"gone","count":1}
]}
"#;
    let project = Project::new(&[("s.exp", OLD), ("known.json", stored)]);
    assert_eq!(project.run(&["check", "--baseline", "known.json", "--deny-warnings"]).status, 0);
    assert_eq!(project.run(&["check", "--baseline", "again.json", "--write-baseline", "."]).status, 0);
    assert_eq!(std::fs::read_to_string(project.path("again.json")).unwrap(), stored);
}

#[test]
fn a_bad_baseline_stops_the_run_and_no_other_file_is_overwritten() {
    let project = Project::new(&[("s.exp", OLD), ("later.json", r#"{"version": 2}"#)]);
    for (arguments, cause) in [
        (["--baseline", "gone.json"], "gone.json: cannot be read"),
        (["--baseline", "later.json"], "newer express-lsp"),
        (["--write-baseline", "s.exp"], "no baseline"),
    ] {
        let run = project.run(&[&["check"][..], &arguments].concat());
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
    assert_eq!(std::fs::read_to_string(project.path("s.exp")).unwrap(), OLD);
}

#[test]
fn severities_and_deny_warnings_decide_the_status() {
    let settings =
        "[severity]\nunknown-type = 'warning'\nunknown-type-string = 'off'\nunused-imports = 'off'";
    let project = Project::new(&[("s.exp", OLD), ("express.toml", settings)]);
    let run = project.run(&["check", "--format", "json"]);
    assert_eq!((run.status, run.faults()), (0, vec!["s.exp:2 unknown-type".to_owned()]));
    assert!(
        run.stderr.contains("unknown code `unused-imports`; did you mean `unused-import`?"),
        "{}",
        run.stderr
    );
    assert_eq!(project.run(&["check", "--deny-warnings"]).status, 1);
}

#[test]
fn explain_prints_a_page_or_the_list() {
    let project = Project::new(&[]);
    assert!(project.run(&["explain", "unknown-role"]).stdout.contains("Wrong:"));
    assert!(project.run(&["explain"]).stdout.lines().any(|line| line.starts_with("unused-import")));
    assert_eq!(project.run(&["explain", "unknown-rol"]).status, 2);
}

#[test]
fn the_settings_name_a_baseline_and_a_run_on_a_part_keeps_the_rest_of_it() {
    let other = OLD.replace("SCHEMA s", "SCHEMA t").replace("'S.", "'T.");
    let project =
        Project::new(&[("a/s.exp", OLD), ("b/t.exp", &other), ("express.toml", "baseline = 'known.json'")]);
    assert!(project.run(&["check"]).stderr.contains("has not been written yet"));
    assert_eq!(project.run(&["check", "--write-baseline"]).status, 0);
    project.write("a/s.exp", OLD.replace("prat", "kit"));
    assert_eq!(project.run(&["check", "--write-baseline", "a"]).status, 0);
    let run = project.run(&["check", "--deny-warnings"]);
    assert_eq!(run.stdout, "Checked 2 files: 0 errors, 0 warnings, 3 in the baseline\n");
    assert_eq!(project.read("known.json").matches("prat").count(), 1);
}

#[test]
fn the_editor_writes_a_baseline_and_follows_it() {
    let project =
        Project::new(&[("s.exp", OLD), ("express.toml", "[severity]\r\nunused-import = 'off'\r\n")]);
    let (mut client, file) = (Client::start(&[project.root()]), uri(&project.path("s.exp")));
    client.await_faults(&file, &["unknown-type", "unknown-type-string"]);
    let command =
        json!({ "command": "express.writeBaseline", "arguments": [{ "uri": uri(project.root()) }] });
    assert_eq!(client.request("workspace/executeCommand", command)["count"], 2);
    client.await_faults(&file, &[]);
    assert!(project.read("express.toml").starts_with("baseline = \"express-baseline.json\"\r\n[severity]"));
    assert_eq!(project.run(&["check", "--deny-warnings"]).status, 0);
    project.write("express-baseline.json", r#"{"version": 1, "findings": []}"#);
    client.await_faults(&file, &["unknown-type", "unknown-type-string"]);
}

#[test]
fn repeats_are_grouped_or_counted_and_a_missing_schema_is_named_once_a_file() {
    let project = Project::new(&[
        ("s.exp", "SCHEMA s; ENTITY a; p : nothing;\nq : Nothing;\nr : nothing; END_ENTITY; END_SCHEMA;"),
        ("t.exp", "SCHEMA t; USE FROM absent; END_SCHEMA;"),
        ("u.exp", "SCHEMA u; USE FROM t; ENTITY b; p : nut;\nq : bolt; END_ENTITY; END_SCHEMA;"),
    ]);
    let listed = project.run(&["check"]).stdout;
    assert_eq!(listed.matches("error[unknown-type]").count(), 1, "{listed}");
    assert!(listed.contains("2 more in this file, on line 2, 3"), "{listed}");
    assert!(listed.contains(
        "2 mentions in this file cannot be checked, such as `nut` and `bolt`: `absent` is not found"
    ));
    assert_eq!(
        project.run(&["check", "--statistics"]).stdout,
        "     3  error    unknown-type\n     1  error    unknown-schema\n     1  warning  maybe-in-missing-schema\n\
         Checked 3 files: 4 errors, 1 warning\n"
    );
}

#[test]
fn fix_applies_what_is_certain_and_keeps_all_else() {
    let text = |string: &str, part: u32| {
        let text = format!(
            "(* M\u{fc}ller *) SCHEMA s;\r\nUSE FROM t; -- ISO 10303-{part}\r\n\
             ENTITY kit; p : prat; WHERE wr1: '{string}' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;"
        );
        text.chars().map(|it| it as u8).collect::<Vec<u8>>()
    };
    let project =
        Project::new(&[("t.exp", "(* ISO 10303-41 *) SCHEMA t; ENTITY part; END_ENTITY; END_SCHEMA;")]);
    project.write("s.exp", text("S.Kit", 14));
    let run = project.run(&["check", "--fix", "--format", "json"]);
    assert_eq!((run.status, run.faults()), (1, vec!["s.exp:3 unknown-type".to_owned()]));
    assert!(run.stderr.contains("fixed 2 findings in 1 file"), "{}", run.stderr);
    assert_eq!(std::fs::read(project.path("s.exp")).unwrap(), text("S.KIT", 41));
}

#[test]
fn a_manifest_pins_its_schemas() {
    let manifest =
        "---\nschemas:\n  T:\n    title: [a, b]\n    path: ../old/t.exp\n  gone: {path: gone.exp}\n";
    let project = Project::new(&[
        ("old/t.exp", "SCHEMA t; ENTITY prat; END_ENTITY; END_SCHEMA;"),
        ("own/t.exp", "SCHEMA t; END_SCHEMA;"),
        ("own/s.exp", "SCHEMA s; USE FROM t (prat); END_SCHEMA;"),
        ("doc/schemas.yaml", manifest),
    ]);
    assert_eq!(project.run(&["check", "own"]).status, 1);
    project.write("own/express.toml", "manifest = '../doc/schemas.yaml'");
    let run = project.run(&["check", "own"]);
    assert!(
        run.status == 0 && run.stderr.contains("1 of the files that it lists do not exist"),
        "{}",
        run.stderr
    );
}

/// The first test is a hint and the second a warning, and both have the same key in a baseline.
const HINT_AND_WARNING: &str = "SCHEMA s;
FUNCTION f (l : LIST OF REAL) : REAL; LOCAL sum : REAL := 0.0; END_LOCAL;
  IF SIZEOF(l) >= 0 THEN REPEAT i := 1 TO SIZEOF(l); sum := sum + l[i]; END_REPEAT; END_IF;
  IF SIZEOF(l) >= 0 THEN sum := sum / SIZEOF(l); END_IF;
  RETURN (sum);
END_FUNCTION;
END_SCHEMA;";

#[test]
fn a_baseline_still_hides_a_warning_that_became_a_hint() {
    let stored = r#"{"version": 1, "findings": [
{"path":"s.exp","scope":"s.f","code":"constant-condition","text":"sizeof(l)>=0","count":2},
{"path":"s.exp","scope":"s.f","code":"missing-return","text":"f","count":1}
]}
"#;
    let project = Project::new(&[("s.exp", HINT_AND_WARNING), ("known.json", stored)]);
    let without = project.run(&["check", "--format", "json"]);
    assert_eq!(without.findings(&["hint"]), ["s.exp:3 constant-condition"]);
    assert_eq!(without.faults(), ["s.exp:4 constant-condition"]);

    let with = project.run(&["check", "--baseline", "known.json", "--deny-warnings", "--format", "json"]);
    assert_eq!(with.status, 0);
    assert_eq!(with.findings(&["error", "warning", "hint"]), [""; 0]);
}

#[test]
fn a_hint_does_not_use_up_the_entry_of_a_warning() {
    let project = Project::new(&[("s.exp", HINT_AND_WARNING)]);
    assert_eq!(project.run(&["check", "--write-baseline", "known.json"]).status, 0);

    let run = project.run(&["check", "--baseline", "known.json", "--deny-warnings", "--format", "json"]);
    assert_eq!(run.status, 0);
    assert_eq!(run.findings(&["hint"]), ["s.exp:3 constant-condition"]);
}

#[test]
fn settings_and_allow_remarks_cover_the_hints_of_a_code() {
    let project = Project::new(&[
        ("s.exp", HINT_AND_WARNING),
        ("express.toml", "[severity]\nconstant-condition = 'error'"),
    ]);
    let run = project.run(&["check", "--format", "json"]);
    assert_eq!(run.findings(&["error"]), ["s.exp:3 constant-condition", "s.exp:4 constant-condition"]);

    project.write("s.exp", format!("-- express-lsp: allow(constant-condition)\n{HINT_AND_WARNING}"));
    let run = project.run(&["check", "--format", "json"]);
    assert_eq!(run.findings(&["error", "warning", "hint"]), [""; 0]);
}

#[test]
fn a_manifest_with_a_root_pins_schemas_with_and_without_a_path() {
    let project = Project::new(&[
        ("v1/p.exp", "SCHEMA parts; ENTITY bolt; END_ENTITY; END_SCHEMA;"),
        ("v1/tools.exp", "SCHEMA tools; ENTITY saw; END_ENTITY; END_SCHEMA;"),
        ("v2/all.exp", "SCHEMA parts; END_SCHEMA; SCHEMA tools; END_SCHEMA;"),
        ("shop.exp", "SCHEMA shop; USE FROM parts (bolt); USE FROM tools (saw); END_SCHEMA;"),
        ("doc/schemas.yaml", "path: ../v1\nschemas:\n  parts:\n    path: p.exp\n  tools:\n"),
        ("express.toml", "manifest = ['doc/schemas.yaml']"),
    ]);
    let run = project.run(&["check", "--format", "json"]);
    assert_eq!(run.faults(), [""; 0]);
    assert!(!run.stderr.contains("schemas.yaml"), "{}", run.stderr);
}
