//! `validate` on real exchange files. The expected findings are those of other validators.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::corpus;
use crate::project::{self, Project};

const AP242: &str = "ap242_managed_model_based_3d_engineering_mim";

/// The number of an instance, and the name of a rule in lower case.
type Violation = (Option<u64>, String);

fn validate(folder: &Path, file: &Path, options: &[&str]) -> Vec<Value> {
    let mut arguments = vec!["validate", file.to_str().unwrap(), "--format", "json"];
    arguments.extend(options);
    project::run(folder, &arguments).json()["diagnostics"].as_array().unwrap().clone()
}

fn violations<'a>(findings: impl IntoIterator<Item = &'a Value>) -> BTreeSet<Violation> {
    let violation = |it: &Value| Some((it["instance"].as_u64(), it["rule"].as_str()?.to_lowercase()));
    findings.into_iter().filter_map(violation).collect()
}

fn in_file<'a>(findings: &'a [Value], name: &str) -> Vec<&'a Value> {
    findings.iter().filter(|it| Path::new(it["path"].as_str().unwrap()).ends_with(name)).collect()
}

fn assert_all_was_checked(findings: &[Value]) {
    let gap =
        findings.iter().find(|it| it["code"] == "rule-not-evaluated" || it["code"] == "data-not-checked");
    assert_eq!(gap, None);
}

/// Reads the `12` of `#12=…`.
fn number(instance: &str) -> Option<u64> {
    instance.trim().strip_prefix('#')?.split('=').next()?.parse().ok()
}

fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(corpus(folder)).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.to_string_lossy().ends_with(extension)).collect()
}

/// As published, two of the schemas have other names than their own type strings and FILE_SCHEMA use.
fn ifc_schemas() -> Project {
    let project = Project::new(&[]);
    for path in files_in("exchange/ifc/schemas", ".exp") {
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        let text = text.replace("IFC4_ADD2_TC1", "IFC4").replace("IFC4X3_DEV_923b0514", "IFC4X3_ADD2");
        project.write(path.file_name().unwrap().to_str().unwrap(), text);
    }
    project
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn ifc_files_have_the_findings_of_ifcopenshell() {
    let findings = validate(ifc_schemas().root(), &corpus("exchange/ifc"), &[]);
    assert_all_was_checked(&findings);
    assert_eq!(in_file(&findings, "large/clean.ifc").len(), 0);
    assert_eq!(in_file(&findings, "large/facades.ifc").len(), 356);

    let expected: Value =
        serde_json::from_slice(&fs::read(corpus("exchange/ifc/expected.json")).unwrap()).unwrap();
    assert_eq!(expected.as_object().unwrap().len(), 127);
    for (name, entries) in expected.as_object().unwrap() {
        let ours = in_file(&findings, name);
        let entries = entries.as_array().unwrap();
        let instance = |entry: &Value| entry["instance"].as_str().and_then(number);

        if name.starts_with("rules/") {
            let rule = |entry: &Value| entry["what"].as_str().unwrap().to_lowercase();
            let mut theirs: BTreeSet<Violation> = entries.iter().map(|it| (instance(it), rule(it))).collect();
            // IfcOpenShell puts 'CENTER' in lower case before it compares.
            if name.contains("CENTER-uppercase") {
                theirs.insert((Some(4), "ifcboxalignment.wr1".to_owned()));
            }
            assert_eq!(violations(ours), theirs, "{name}");
        } else if name.contains("fail-duplicated-guids") {
            // IfcOpenShell names the first of the two instances, and we the second.
            assert!(ours.iter().any(|it| it["rule"] == "IfcRoot.UR1"), "{name}");
        } else {
            // Here, the expected findings leave out the rules.
            let is_compared = |it: &&&Value| it["severity"] == "error" && it["rule"].is_null();
            let faulty: BTreeSet<_> =
                ours.iter().filter(is_compared).map(|it| it["instance"].as_u64()).collect();
            assert_eq!(faulty, entries.iter().map(instance).collect(), "{name}");
        }
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn syntax_is_judged_as_the_names_of_the_files_say() {
    let findings = validate(ifc_schemas().root(), &corpus("exchange/syntax"), &[]);
    let files = files_in("exchange/syntax", ".ifc");
    assert_eq!(files.len(), 18);

    for path in files {
        let name = path.file_name().unwrap().to_str().unwrap();
        let has = |code: &str| in_file(&findings, name).iter().any(|it| it["code"] == code);
        let fails = has("data-syntax") || has("data-header");
        if name == "fail_utf8_with_bom.ifc" {
            assert!(!fails && has("data-irregular"));
        } else {
            assert_eq!(fails, name.starts_with("fail"), "{name}");
        }
    }
}

fn violations_in_jsdai_log(log: &str) -> BTreeSet<Violation> {
    let mut found = BTreeSet::new();
    for section in log.split("For the global rule \"").skip(1) {
        let quoted: Vec<&str> = section.split('"').collect();
        let rule = format!("{}.{}", quoted[0], quoted[2]);

        let offenders: Vec<u64> = section.lines().filter_map(number).collect();
        if offenders.is_empty() {
            found.insert((None, rule.clone()));
        }
        found.extend(offenders.into_iter().map(|offender| (Some(offender), rule.clone())));
    }
    found
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn ap214_files_violate_the_rules_that_jsdai_names() {
    let folder = corpus("exchange/ap214");
    let findings =
        validate(&folder, &folder, &["--schema", corpus("long-forms/AP214E3_2010.exp").to_str().unwrap()]);
    assert_all_was_checked(&findings);

    let logs = files_in("exchange/ap214", ".jsdai.txt");
    assert_eq!(logs.len(), 13);
    for log in logs {
        let name = log.file_name().unwrap().to_str().unwrap().replace(".jsdai.txt", ".stp");
        let theirs = violations_in_jsdai_log(&fs::read_to_string(&log).unwrap());
        assert_eq!(violations(in_file(&findings, &name)), theirs, "{name}");
    }
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn every_rule_is_evaluated_on_the_ap203_files() {
    let schema = corpus("long-forms/ap203e2_mim_lf.exp");
    let files = files_in("exchange/nist", "ap203.stp");
    assert_eq!(files.len(), 3);
    for file in files {
        assert_all_was_checked(&validate(
            &corpus("exchange/nist"),
            &file,
            &["--schema", schema.to_str().unwrap()],
        ));
    }
}

/// The rules that the Swift validator's log has for more instances than we do. It used a patched edition 4 of AP242,
/// whose text is not in the corpus, so these are not decided.
const UNDECIDED: [&str; 6] = [
    "annotation_occurrence.wr2",
    "annotation_placeholder_occurrence.wr1",
    "annotation_placeholder_occurrence.wr2",
    "geometrically_bounded_wireframe_shape_representation.wr3",
    "geometrically_bounded_wireframe_shape_representation.wr4",
    "tessellated_item.wr1",
];

/// The log names an instance only for an entity's WHERE rule. For the others, the number is `None`.
fn violations_in_swift_log(log: &str) -> BTreeSet<Violation> {
    let mut found = BTreeSet::new();
    for line in log.lines() {
        let columns: Vec<&str> = line.split('\t').collect();
        let [instance, entity, what] = columns[..] else { panic!("{line}") };

        if let Some(label) = what.strip_prefix(".where_") {
            found.insert((number(instance), format!("{entity}.{label}")));
        } else if let Some(rule) = what.strip_prefix("uniquenessrule(") {
            found.insert((None, rule.trim_end_matches(')').replace("unique_", "")));
        } else if let Some((_, rule)) = what.split_once("\\t") {
            found.insert((None, rule.replace("where_", "")));
        } else if instance.is_empty() {
            found.insert((None, format!("{what}.wr1")));
        }
    }
    found
}

#[test]
#[ignore = "needs EXPRESS_CORPUS"]
fn nist_files_violate_the_same_rules_in_short_forms_in_their_long_form_and_in_the_swift_logs() {
    let library = corpus("smrl-v11");
    let project = Project::new(&[]);
    project.write("long.exp", project::run(&library, &["long-form", AP242]).stdout);

    for case in 1..=3 {
        let file = corpus(&format!("exchange/nist/nist_ctc_0{case}_asme1_ap242.stp"));
        let in_short_forms = validate(&library, &file, &["--schema", AP242]);
        let in_long_form = validate(project.root(), &file, &["--schema", "long.exp"]);
        assert_all_was_checked(&in_short_forms);
        assert_all_was_checked(&in_long_form);

        let ours = violations(&in_long_form);
        let stale = violations(
            in_short_forms.iter().filter(|it| it["message"].as_str().unwrap().contains("stale prefix")),
        );
        assert_eq!(violations(&in_short_forms), &ours | &stale, "case {case}");
        assert_eq!(stale.iter().any(|(_, rule)| rule == "tessellated_shape_representation.wr1"), case > 1);

        let theirs = violations_in_swift_log(&fs::read_to_string(file.with_extension("swift.tsv")).unwrap());
        for (instance, rule) in &ours {
            let is_logged = [*instance, None].iter().any(|&it| theirs.contains(&(it, rule.clone())));
            assert!(is_logged, "case {case}: only we find {rule} for {instance:?}");
        }
        for (instance, rule) in theirs.iter().filter(|(_, rule)| !UNDECIDED.contains(&rule.as_str())) {
            let is_found = ours.iter().any(|it| it.1 == *rule && (instance.is_none() || it.0 == *instance));
            assert!(is_found, "case {case}: only the log has {rule} for {instance:?}");
        }
    }
}
