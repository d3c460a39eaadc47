//! The errors on published schemas, each of which has been read and found to be a defect.

use super::corpus;
use crate::project::{repository, run};

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn the_errors_are_the_known_defects() {
    let arguments = |folder| ["check", folder, "--format", "json"];
    let runs = ["library", "long-forms", "stepmod"].map(|folder| run(&corpus(""), &arguments(folder)));
    let found: Vec<String> =
        runs.iter().flat_map(|run| run.findings(&["error"])).filter(|it| it.contains(".exp:")).collect();
    let known = std::fs::read_to_string(repository().join("tests/corpus-defects.txt")).unwrap();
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
