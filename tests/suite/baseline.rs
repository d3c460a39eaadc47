//! Living with findings: baselines, severities and `--deny-warnings`.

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
