//! Editions in which two files declare one schema.

use crate::project::{Project, Run};

const PIPE: &str = "SCHEMA pipe_schema; ENTITY pipe; END_ENTITY; END_SCHEMA;";
const WIDER_PIPE: &str = "SCHEMA pipe_schema; ENTITY pipe; width : REAL; END_ENTITY; END_SCHEMA;";
const VALVE: &str = "SCHEMA Valve_mim; USE FROM pipe_schema; END_SCHEMA;";
const HOME: &str = "resources/pipe_schema/pipe_schema.exp";

/// Makes the folders `old` and `new`, each with a library of two schemas, and then writes `files`.
fn editions(files: &[(&str, &str)]) -> Project {
    let project = Project::new(&[]);
    for edition in ["old", "new"] {
        project.write(&format!("{edition}/{HOME}"), PIPE);
        project.write(&format!("{edition}/modules/valve/mim.exp"), VALVE);
    }
    for (name, text) in files {
        project.write(name, text);
    }
    project
}

fn compare(project: &Project, old: &str, new: &str) -> Run {
    project.run(&["compare", old, new, "--format", "json"])
}

fn changes(run: &Run) -> Vec<String> {
    let mut found = Vec::new();
    for change in run.json()["changes"].as_array().unwrap() {
        found.push(format!("{} {}", change["change"].as_str().unwrap(), change["name"].as_str().unwrap()));
    }
    found
}

#[test]
fn a_second_copy_is_not_ambiguous_and_is_no_change() {
    let project =
        editions(&[("new/resource_docs/pipes/n1.exp", PIPE), ("new/modules/valve/mim_2.exp", VALVE)]);
    assert_eq!(project.run(&["check", "new", "--format", "json"]).faults(), [""; 0]);

    for run in [compare(&project, "old", "new"), compare(&project, "new", "old")] {
        assert_eq!(changes(&run), [""; 0]);
        assert!(!run.stderr.contains("second copy"), "{}", run.stderr);
    }
}

#[test]
fn a_second_copy_does_not_hide_a_change_in_the_first() {
    let project = editions(&[("new/a/n1.exp", PIPE), (&format!("new/{HOME}"), WIDER_PIPE)]);
    assert_eq!(changes(&compare(&project, "old", "new")), ["modified pipe"]);
    assert_eq!(changes(&compare(&project, "new", "old")), ["modified pipe"]);
}

#[test]
fn a_second_copy_with_a_text_of_its_own_gets_a_warning() {
    let run = compare(&editions(&[("new/draft/pipe.exp", WIDER_PIPE)]), "old", "new");
    assert_eq!(changes(&run), [""; 0]);
    assert!(run.stderr.contains("pipe.exp has a second copy of `pipe_schema`"), "{}", run.stderr);
}

#[test]
fn a_copy_that_is_imported_is_compared() {
    let user = "SCHEMA user; USE FROM pipe_schema; END_SCHEMA;";
    let project = editions(&[
        ("old/draft/user.exp", user),
        ("old/draft/pipe.exp", PIPE),
        ("new/draft/user.exp", user),
        ("new/draft/pipe.exp", WIDER_PIPE),
    ]);
    assert_eq!(changes(&compare(&project, "old", "new")), ["modified pipe"]);
}

#[test]
fn copies_without_a_home_are_paired_by_their_paths() {
    let project = Project::new(&[("old/a.exp", WIDER_PIPE), ("old/b.exp", PIPE), ("new/b.exp", PIPE)]);
    assert_eq!(changes(&compare(&project, "old", "new")), [""; 0]);

    project.write("new/a.exp", PIPE);
    assert_eq!(changes(&compare(&project, "old", "new")), ["modified pipe"]);
}
