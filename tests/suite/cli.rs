use std::process::Stdio;

use serde_json::json;

use crate::project::{Project, binary};

const STOCK: &str = "SCHEMA stock; ENTITY part; END_ENTITY; END_SCHEMA;";
const SHOP: &str =
    "SCHEMA shop; USE FROM stock;\r\n(* 😀 *) ENTITY kit; p : prat; END_ENTITY;\r\nEND_SCHEMA;";

#[test]
fn json_counts_from_one_and_in_characters() {
    let run = Project::new(&[("stock.exp", STOCK), ("shop.EXP", SHOP)]).run(&["check", "--format", "json"]);
    let diagnostic = json!({
        "path": "shop.EXP", "line": 2, "column": 25, "end_line": 2, "end_column": 29,
        "severity": "error", "code": "unknown-type", "message": "unknown type `prat`; did you mean `part`?",
    });
    assert_eq!((run.status, run.json()), (1, json!({ "files": 2, "diagnostics": [diagnostic] })));
}

#[test]
fn human_output_has_an_excerpt_and_a_summary_and_colour_on_request() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.exp", SHOP)]);
    let plain = project.run(&["check"]).stdout;
    for part in ["error[unknown-type]: unknown type `prat`", "shop.exp:2:25", "p : prat;", "^^^^"] {
        assert!(plain.contains(part), "{plain}");
    }
    assert!(plain.ends_with("Checked 2 files: 1 error, 0 warnings\n") && !plain.contains('\x1b'), "{plain}");
    let coloured =
        binary().current_dir(project.root()).arg("check").env("CLICOLOR_FORCE", "1").output().unwrap();
    assert!(coloured.stdout.contains(&0x1b));
}

#[test]
fn github_output_escapes_its_properties() {
    let run = Project::new(&[("stock.exp", STOCK), ("a,b%.exp", SHOP)]).run(&["check", "--format", "github"]);
    let expected =
        "::error file=a%2Cb%25.exp,line=2,endLine=2,col=25,endColumn=29,title=unknown-type::unknown type";
    assert!(run.stdout.starts_with(expected), "{}", run.stdout);
}

#[test]
fn github_paths_start_at_the_repository_and_stand_in_the_log_too() {
    let project = Project::new(&[("data/stock.exp", STOCK), ("data/shop.exp", SHOP), (".git/HEAD", "")]);
    let output = crate::project::run(&project.path("data"), &["check", "--format", "github"]).stdout;
    assert!(
        output.starts_with("::error file=data/shop.exp,") && output.ends_with("? [data/shop.exp:2:25]\n"),
        "{output}"
    );
}

#[test]
fn a_message_cannot_start_a_github_command() {
    let table = "ae:\n- entity: \"x\\n::stop-commands::y\\r::error::z\"\n";
    let project = Project::new(&[("arm.exp", "SCHEMA Kit_arm; END_SCHEMA;"), ("mapping.yaml", table)]);
    let output = project.run(&["check", "--format", "github"]).stdout;
    assert!(output.contains("stop-commands"), "{output}");
    assert!(
        output.trim_end().split(['\n', '\r']).all(|line| line.contains(" file=mapping.yaml,")),
        "{output}"
    );
}

#[test]
fn a_library_resolves_imports_and_is_not_reported_on() {
    let broken = format!("{STOCK} SCHEMA other; ENTITY ; END_SCHEMA;");
    let project =
        Project::new(&[("lib/stock.exp", &broken), ("own/shop.exp", &SHOP.replace("prat", "part"))]);
    assert_eq!(project.run(&["check", "own"]).status, 1);
    assert_eq!(project.run(&["check", "own", "--library", "lib"]).status, 0);
    project.write("express.toml", "library = ['lib']");
    assert_eq!(project.run(&["check", "--format", "json"]).json()["files"], 1);
}

#[test]
fn what_cannot_run_exits_with_2_and_says_why() {
    let project =
        Project::new(&[("stock.exp", STOCK), ("empty/readme.txt", ""), ("login.exp", "spawn ssh host")]);
    let cases = [
        (&["check", "gone"][..], "gone: "),
        (&["check", "empty"], "empty: holds no EXPRESS schema"),
        (&["check", "login.exp"], "login.exp: holds no EXPRESS schema"),
        (&["check", "--library", "gone"], "gone: "),
        (&["check", "--format", "xml"], "xml"),
        (&["mapping", "Dated_efectivity"], "did you mean `Dated_effectivity`?"),
        (&["mapping", "Dated_effectivity.start_bond"], "did you mean `start_bound`?"),
    ];
    for (arguments, cause) in cases {
        let run = project.run(arguments);
        assert!(
            run.status == 2 && run.stderr.contains(cause) && run.stdout.is_empty(),
            "{arguments:?}: {}",
            run.stderr
        );
    }
}

#[test]
fn the_bundled_modules_serve_a_lone_file_and_an_empty_folder() {
    let lone = "SCHEMA s; USE FROM Effectivity_arm; ENTITY e; d : Dated_effectivity; END_ENTITY; END_SCHEMA;";
    let run = Project::new(&[("lone.exp", lone)]).run(&["check", "lone.exp", "--format", "json"]);
    assert_eq!((run.status, run.faults()), (0, vec![]));
    let run = Project::new(&[]).run(&["mapping", "dated_effectivity.START_BOUND"]);
    assert_eq!(
        run.stdout
            .matches("dated_effectivity.effectivity_start_date -> date_time_or_event_occurrence")
            .count(),
        3
    );
    assert_eq!((run.status, run.stderr.as_str()), (0, ""));
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let many: String = (0..3000).map(|n| format!("ENTITY e{n}; a : t; END_ENTITY;\n")).collect();
    let project = Project::new(&[("s.exp", &format!("SCHEMA s;\n{many}END_SCHEMA;"))]);
    let mut command = binary();
    let mut child = command
        .current_dir(project.root())
        .arg("check")
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(1), vec![]));
}
