//! The findings on published schemas, each of which has been read and found to be a defect.

use std::collections::BTreeMap;
use std::fs;

use super::corpus;
use crate::project::{Project, repository, run};

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_errors_and_the_rules_that_cannot_work_are_the_known_ones() {
    let arguments = |folder| ["check", folder, "--format", "json"];
    let runs =
        ["library", "long-forms", "recent", "stepmod"].map(|folder| run(&corpus(""), &arguments(folder)));
    // `recent` lacks most of what it imports.
    let counts =
        |it: &String| it.contains(".exp:") && !(it.starts_with("recent") && it.ends_with("unknown-schema"));
    let found = runs.iter().flat_map(|run| run.findings(&["error"])).filter(counts);
    assert_pinned(found.collect(), "tests/corpus-defects.txt");
    let is_on_a_rule = |it: &String| RULE_CODES.iter().any(|code| it.ends_with(code));
    let found = runs.iter().flat_map(|run| run.findings(&["warning"])).filter(is_on_a_rule);
    assert_pinned(found.collect(), "tests/corpus-rules.txt");
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_module_library_has_the_known_number_of_findings_of_each_code() {
    let report = run(&corpus("smrl-v11"), &["check", "--format", "json"]).json();

    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for finding in report["diagnostics"].as_array().unwrap() {
        let severity = finding["severity"].as_str().unwrap();
        let code = finding["code"].as_str().unwrap();
        *counts.entry(format!("{severity} {code}")).or_default() += 1;
    }

    let lines = counts.iter().map(|(kind, count)| format!("{kind} {count}")).collect();
    assert_pinned(lines, "tests/corpus-counts.txt");
}

const RULE_CODES: [&str; 8] = [
    "string-case",
    "impossible-type",
    "constant-condition",
    "out-of-range",
    "doubtful-type",
    "missing-return",
    "unset-value",
    "unreachable-statement",
];

pub fn assert_pinned(found: Vec<String>, list: &str) {
    let known = std::fs::read_to_string(repository().join(list)).unwrap();
    let known: Vec<&str> = known.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    let new: Vec<_> = found.iter().filter(|it| !known.contains(&it.as_str())).collect();
    let gone: Vec<_> = known.iter().filter(|it| !found.iter().any(|found| found == *it)).collect();
    assert!(new.is_empty() && gone.is_empty(), "new: {new:#?}\ngone: {gone:#?}");
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_other_folders_have_no_syntax_errors_and_a_stable_order() {
    for folder in ["annotated", "editions", "legacy-bytes"] {
        let [first, second] = [(); 2].map(|()| run(&corpus(folder), &["check", "--format", "json"]));
        assert!(first.status < 2 && first.stderr.is_empty(), "{folder}: {}", first.stderr);
        assert!(first.faults().iter().all(|it| !it.contains(" syntax")), "{folder}");
        assert_eq!(first.stdout, second.stdout);
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_file_that_holds_its_schemas_twice_has_no_error() {
    let run = run(&corpus(""), &["check", "editions", "--library", "library", "--format", "json"]);
    assert_eq!(run.findings(&["error"]), [""; 0]);
}

/// The second tree takes the modules that it lacks from the first, and with them the first's resources.
#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn a_partial_copy_beside_a_tree_has_the_findings_of_the_tree() {
    let (project, stepmod) = (Project::new(&[]), corpus("stepmod"));
    for (kind, step) in [("resources", 1), ("modules", 2)] {
        let mut folders: Vec<_> =
            fs::read_dir(stepmod.join(kind)).unwrap().map(|it| it.unwrap().path()).collect();
        folders.sort();
        for (index, folder) in folders.iter().enumerate() {
            for file in fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()) {
                let name = file.strip_prefix(&stepmod).unwrap().display();
                for tree in ["whole"].into_iter().chain((index % step == 0).then_some("part")) {
                    project.write(&format!("{tree}/{name}"), fs::read(&file).unwrap());
                }
            }
        }
    }
    let mut expected = run(&stepmod, &["check", "--format", "json"]).faults();
    expected.retain(|it| project.path("part").join(it.split(':').next().unwrap()).exists());
    let found = project.run(&["check", "--format", "json"]).faults();
    let found: Vec<&str> = found.iter().filter_map(|it| it.strip_prefix("part/")).collect();
    assert!(!expected.is_empty());
    assert_eq!(found, expected);
}
