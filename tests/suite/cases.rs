//! `tests/cases.txt`: small schemas whose faults are marked by line.
//!
//! A case starts at `=== title`. `--! error` and `--! warning` ask for one on that line, `--! finding` for either,
//! `--! one` for an error on at least one line so marked, and `--! maybe` allows a finding. No other line may have any.

use std::collections::BTreeSet;

use crate::project::{Project, repository};

fn failure(case: &str) -> Option<String> {
    let (title, body) = case.split_once('\n').unwrap();
    let lines: Vec<(&str, &str)> =
        body.lines().map(|line| line.split_once(" --! ").unwrap_or((line, ""))).collect();
    let text: Vec<&str> = lines.iter().map(|(code, _)| *code).collect();
    let run = Project::new(&[("case.exp", &text.join("\n"))]).run(&["check", "--format", "json"]);
    let found = |severity: &str| -> BTreeSet<usize> {
        let line = |finding: &String| finding.split([':', ' ']).nth(1).unwrap().parse().unwrap();
        run.findings(&[severity]).iter().map(line).collect()
    };
    let marked = |mark: &str| -> BTreeSet<usize> {
        (1..).zip(&lines).filter(|(_, it)| it.1 == mark).map(|it| it.0).collect()
    };
    let (errors, warnings) = (found("error"), &found("warning") - &found("error"));
    let passes = marked("").is_disjoint(&(&errors | &warnings))
        && marked("error").is_subset(&errors)
        && marked("warning").is_subset(&warnings)
        && marked("finding").is_subset(&(&errors | &warnings))
        && (marked("one").is_empty() || !marked("one").is_disjoint(&errors))
        && run.status == i32::from(!errors.is_empty());
    (!passes).then(|| format!("{title}: {:?}", run.faults()))
}

#[test]
fn every_case_has_exactly_its_faults() {
    let cases = std::fs::read_to_string(repository().join("tests/cases.txt")).unwrap();
    let cases: Vec<&str> = cases.strip_prefix("=== ").unwrap().split("\n=== ").collect();
    let failures: Vec<String> = cases.iter().filter_map(|case| failure(case)).collect();
    assert!(failures.is_empty() && cases.len() > 100, "{failures:#?}");
}
