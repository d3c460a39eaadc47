//! `express-lsp validate`.

use serde_json::json;

use crate::project::Project;

const KIT: &str = "SCHEMA Kit_mim; USE FROM stock;
    ENTITY kit; load : box; WHERE WR1: load.size < 10; WR2: load.mass > 0; END_ENTITY;
    ENTITY spare; WHERE WR1: TRUE; END_ENTITY; END_SCHEMA;";
const STOCK: &str = "SCHEMA stock; ENTITY box; size : INTEGER; mass : OPTIONAL REAL; END_ENTITY; END_SCHEMA;";

fn exchange_file(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn project(size: u32) -> Project {
    let example = exchange_file("KIT_MIM_LF { 1 0 10303 1 }", &format!("#1=BOX({size},$);\n#2=KIT(#1);"));
    Project::new(&[("kit/mim.exp", KIT), ("stock.exp", STOCK), ("kit/example.stp", &example)])
}

#[test]
fn json_has_the_keys_of_check_and_names_the_instance_and_the_rule() {
    let run = project(10).run(&["validate", "kit", "--format", "json"]);
    assert_eq!(run.status, 1);

    let finding = json!({
        "path": std::path::Path::new("kit").join("example.stp"),
        "line": 9, "column": 1, "end_line": 9, "end_column": 3,
        "severity": "error", "code": "rule-violated", "instance": 2, "rule": "kit.WR1",
        "message": "#2 violates `kit.WR1`: `load.size < 10` is FALSE, where `load.size` is 10",
    });
    assert_eq!(run.json(), json!({ "files": 1, "diagnostics": [finding] }));
}

#[test]
fn the_human_format_shows_the_rule_and_the_coverage() {
    let run = project(10).run(&["validate", "kit/example.stp", "--coverage"]);
    for part in [
        "the rule is here",
        "mim.exp:2:",
        "kit.WR2 (always UNKNOWN)",
        "spare.WR1 (not reached)",
        "reached 2 of 3 rules",
    ] {
        assert!(run.stdout.contains(part), "{part}: {}", run.stdout);
    }
}

#[test]
fn a_schema_with_the_full_name_goes_before_the_short_forms() {
    let project = project(10);
    assert_eq!(project.run(&["long-form", "Kit_mim", "-o", "kit/mim_lf.exp"]).status, 0);
    project.write("kit/mim.exp", KIT.replace("< 10", "< 20"));

    assert_eq!(project.run(&["validate", "kit"]).status, 1);
    assert_eq!(project.run(&["validate", "kit", "--schema", "kit_mim"]).status, 0);
    assert_eq!(
        project.run(&["validate", "kit", "--schema", "kit/mim.exp"]).stdout,
        "Validated 1 file: 0 errors, 0 warnings\n"
    );
}

#[test]
fn what_cannot_be_found_is_named() {
    let project = project(1);
    project.write("other.stp", exchange_file("ABSENT", ""));
    project.write("empty/notes.txt", "");

    let run = project.run(&["validate", "other.stp"]);
    assert!(run.status == 1 && run.stdout.contains("the schema `ABSENT` is not found"), "{}", run.stdout);
    for (arguments, cause) in [
        (&["validate", "empty"][..], "holds no exchange file"),
        (&["validate", "none.stp"], "none.stp"),
        (&["validate", "kit", "--schema", "Kit_mimm"], "did you mean `Kit_mim`"),
    ] {
        let run = project.run(arguments);
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn a_file_is_read_however_it_was_saved() {
    let project = project(10);
    let text = project.read("kit/example.stp");
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        text.replace('\n', "\r\n").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        text.replace('\n', "").into_bytes(),
        format!("\u{feff}{text}").into_bytes(),
        utf16,
    ];

    for bytes in variants {
        project.write("kit/example.stp", bytes);
        let output = project.run(&["validate", "kit", "--format", "json"]).json();
        let findings = output["diagnostics"].as_array().unwrap();
        let errors: Vec<_> =
            findings.iter().filter(|it| it["severity"] == "error").map(|it| &it["rule"]).collect();
        assert_eq!(errors, ["kit.WR1"]);
    }
}

#[test]
fn no_damage_to_a_file_stops_the_run() {
    let project = project(1);
    let data = "#1=BOX(1,2.E0);/* violates: kit.WR1 */#2=(KIT(#1));#3=SPARE('ä\\X2\\00E4\\X0\\\\S\\'',(A(.T.),\"0F\",*,@1));";
    let original: Vec<char> = exchange_file("KIT_MIM", data).chars().collect();

    let mut random = fastrand::Rng::with_seed(21);
    for number in 0..500 {
        let mut text = original.clone();
        for _ in 0..random.usize(1..6) {
            let place = random.usize(..text.len());
            match random.u8(..8) {
                0 => text.truncate(place + 1),
                1..4 => text[place] = ' ',
                _ => text.insert(place, original[random.usize(..original.len())]),
            }
        }
        project.write(&format!("damaged/{number}.stp"), String::from_iter(text));
    }

    let run = project.run(&["validate", "damaged", "--schema", "Kit_mim"]);
    assert_eq!((run.status, run.stderr.as_str()), (1, ""));
    assert!(run.stdout.contains("Validated 500 files"));
}
