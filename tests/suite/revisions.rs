//! `express-lsp compare git:REVISION`. The old edition is read whole, or the run stops with status 2.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::Command;

use crate::project::{Project, Run, binary, finished};

const BOTH: &str = "SCHEMA s; ENTITY kit; END_ENTITY; ENTITY box; size : REAL; END_ENTITY; END_SCHEMA;";
const WITHOUT_KIT: &str = "SCHEMA s; ENTITY box; size : REAL; END_ENTITY; END_SCHEMA;";
const OTHER: &str = "SCHEMA other; ENTITY thing; END_ENTITY; END_SCHEMA;";

fn git(folder: &Path, arguments: &str) {
    let settings = [
        "user.name=test",
        "user.email=test@example.org",
        "commit.gpgsign=false",
        "protocol.file.allow=always",
    ];
    let mut command = Command::new("git");
    command.args(settings.iter().flat_map(|setting| ["-c", setting])).args(arguments.split(' '));
    let run = finished(command.current_dir(folder));
    assert_eq!(run.status, 0, "git {arguments}: {}", run.stderr);
}

fn commit(folder: &Path) {
    for arguments in ["init -q", "add -f .", "commit -qm edition"] {
        git(folder, arguments);
    }
}

fn committed(files: &[(&str, &str)]) -> Project {
    let project = Project::new(files);
    commit(project.root());
    project
}

fn compare(project: &Project, new: &str) -> Run {
    project.run(&["compare", "git:HEAD", new, "--deny-breaking"])
}

#[track_caller]
fn assert_kit_is_lost(run: Run) {
    assert!(
        run.status == 1 && run.stdout.ends_with("1 change: 1 breaking, 0 maybe, 0 compatible\n"),
        "{}{}",
        run.stdout,
        run.stderr
    );
}

#[track_caller]
fn assert_stops(run: Run, cause: &str) {
    assert!(run.status == 2 && run.stderr.contains(cause), "{}{}", run.stdout, run.stderr);
}

#[test]
fn a_revision_is_read_without_a_checkout() {
    let project = committed(&[
        ("lib/s.exp", WITHOUT_KIT),
        ("lib/gone \u{e9}.exp", "SCHEMA gone; TYPE t = REAL; END_TYPE; END_SCHEMA;"),
    ]);
    git(project.root(), "tag v3");
    fs::remove_file(project.path("lib/gone \u{e9}.exp")).unwrap();
    project.write("lib/s.exp", BOTH);

    let listed = |new: &str| project.run(&["compare", "git:v3", new]).stdout;
    assert_eq!(
        listed("lib/s.exp"),
        "s\n  compatible  added ENTITY kit\n\n1 change: 0 breaking, 0 maybe, 1 compatible\n"
    );
    assert!(listed("lib").starts_with("gone\n  maybe       removed TYPE t\n"));
    assert_eq!(listed("."), listed("lib"));
    assert_stops(project.run(&["compare", "git:v9", "lib"]), "git cannot read `v9`");
}

#[test]
fn a_submodule_is_read_at_its_old_commit() {
    let project = Project::new(&[("other.exp", OTHER), ("inner/s.exp", BOTH)]);
    commit(&project.path("inner"));
    commit(project.root());

    project.write("inner/s.exp", WITHOUT_KIT);
    assert_kit_is_lost(compare(&project, "."));
    assert_kit_is_lost(compare(&project, "inner"));
    commit(&project.path("inner"));
    assert_kit_is_lost(compare(&project, "."));
}

#[test]
fn an_inner_repository_that_the_revision_lacks_stops_the_run() {
    let project = committed(&[("other.exp", OTHER)]);
    project.write("inner/s.exp", BOTH);
    commit(&project.path("inner"));
    assert_stops(compare(&project, "."), "inner is a repository of its own");
}

#[test]
fn a_link_is_followed_inside_the_repository() {
    let project = Project::new(&[("store/s.exp", BOTH), ("module/other.exp", OTHER)]);
    symlink("../store", project.path("module/linked")).unwrap();
    symlink("store", project.path("shortcut")).unwrap();
    commit(project.root());

    assert_eq!(compare(&project, ".").stdout, "No changes\n");
    project.write("store/s.exp", WITHOUT_KIT);
    for new in ["module", "shortcut", "module/linked/s.exp", "."] {
        assert_kit_is_lost(compare(&project, new));
    }
}

#[test]
fn a_link_out_of_the_repository_stops_the_run() {
    let outside = Project::new(&[("s.exp", BOTH)]);
    let project = Project::new(&[("other.exp", OTHER)]);
    symlink(outside.root(), project.path("linked")).unwrap();
    commit(project.root());
    assert_stops(compare(&project, "."), "linked");
}

#[test]
fn a_filter_is_applied_or_the_run_stops() {
    let project = Project::new(&[("s.exp", BOTH), (".gitattributes", "*.exp filter=mirror\n")]);
    for arguments in ["init -q", "config filter.mirror.clean rev", "config filter.mirror.smudge rev"] {
        git(project.root(), arguments);
    }
    commit(project.root());

    project.write("s.exp", WITHOUT_KIT);
    assert_kit_is_lost(compare(&project, "."));
    git(project.root(), "config --remove-section filter.mirror");
    assert_stops(compare(&project, "."), "s.exp holds no schema there");
}

#[test]
fn a_renamed_folder_is_read_from_above_or_stops_the_run() {
    let project = committed(&[("before/s.exp", BOTH)]);
    git(project.root(), "mv before after");
    project.write("after/s.exp", WITHOUT_KIT);
    assert_kit_is_lost(compare(&project, "."));
    assert_stops(compare(&project, "after"), "has no schema at");
}

#[test]
fn files_that_today_passes_over_are_no_removals() {
    let project = committed(&[("a/s.exp", BOTH), ("b/other.exp", OTHER), (".gitignore", "")]);
    project.write(".gitignore", "b\n");
    assert_eq!(compare(&project, ".").stdout, "No changes\n");

    project.write(".gitignore", "");
    git(project.root(), "sparse-checkout set a");
    assert!(!project.path("b").exists());
    assert_eq!(compare(&project, ".").stdout, "No changes\n");
}

#[test]
fn the_variables_of_a_hook_change_nothing() {
    let project = committed(&[("main/lib/s.exp", BOTH), ("main/other.exp", OTHER)]);
    git(project.root(), "worktree add -q linked");
    project.write("linked/main/lib/s.exp", WITHOUT_KIT);

    let mut command = binary();
    command.env("GIT_DIR", project.path(".git/worktrees/linked")).current_dir(project.path("linked"));
    assert_kit_is_lost(finished(command.args(["compare", "git:HEAD", "main/lib", "--deny-breaking"])));
}

#[test]
fn line_ends_in_a_string_are_no_change() {
    let schema = "SCHEMA s; ENTITY e; t : STRING; WHERE t <> 'two\nlines'; END_ENTITY; END_SCHEMA;\n";
    let project = committed(&[("s.exp", schema)]);
    project.write("s.exp", schema.replace('\n', "\r\n"));
    assert_eq!(compare(&project, ".").stdout, "No changes\n");
}
