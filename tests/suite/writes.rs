//! No command loses what a user has written, and a user's text stays text in every output.

use crate::client::Client;
use crate::project::Project;

const ARM: &str =
    "SCHEMA Kit_arm;\nENTITY Part; END_ENTITY;\nENTITY Kit; spare : Part; END_ENTITY;\nEND_SCHEMA;\n";
const MIM: &str = "(* ISO 10303-41 *)\nSCHEMA Kit_mim;\nENTITY kit; END_ENTITY;\nEND_SCHEMA;\n";
const DRAWING: &str =
    "<?xml version=\"1.0\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\"><title>by hand</title></svg>";

fn module() -> Project {
    Project::new(&[("kit/arm.exp", ARM), ("kit/mim.exp", MIM)])
}

#[test]
fn an_output_replaces_only_its_own_kind() {
    let project = module();
    project.write("kit/arm.changes.yaml", "schema: Kit_arm\n");
    project.write("notes.txt", "See the <svg> of SCHEMA s.");

    let commands = [
        (["diagram", "Kit_arm", "-o"], "figure.svg"),
        (["long-form", "Kit_mim", "-o"], "long.exp"),
        (["check", "kit", "--write-baseline"], "known.json"),
    ];
    for ([command, subject, flag], own) in commands {
        project.write(own, "");
        for _ in 0..2 {
            assert_eq!(project.run(&[command, subject, flag, own]).status, 0);
        }
    }
    assert!(!project.path("figure.old.svg").exists());

    for ([command, subject, flag], own) in commands {
        let others = commands.map(|it| it.1).into_iter().filter(|it| *it != own);
        for file in others.chain(["kit/arm.exp", "kit/arm.changes.yaml", "notes.txt"]) {
            let before = project.read(file);
            let run = project.run(&[command, subject, flag, file]);
            assert_eq!((run.status, project.read(file)), (2, before), "{command} {file}");
            assert!(run.stderr.contains("name another file"), "{}", run.stderr);
        }
    }
}

#[test]
fn a_figure_without_the_mark_is_kept_under_another_name() {
    let project = module();
    project.write("f/armexpg2.svg", DRAWING);
    project.write("f/armexpg2.old.svg", "an earlier copy");

    let run = project.run(&["diagram", "Kit_arm", "--pages", "f"]);
    assert!(run.status == 0 && run.stderr.contains("armexpg2.old2.svg"), "{}", run.stderr);
    assert_eq!(project.read("f/armexpg2.old2.svg"), DRAWING);
    assert_eq!(project.read("f/armexpg2.old.svg"), "an earlier copy");

    project.write("kit/arm.exp", ARM.replace("spare", "extra"));
    assert_eq!(project.run(&["diagram", "Kit_arm", "--pages", "f"]).stderr, "");
    assert!(project.read("f/armexpg2.svg").contains("extra"));

    project.write("g/armexpg2.svg", "no picture");
    assert_eq!(project.run(&["diagram", "Kit_arm", "--pages", "g"]).status, 2);
    assert!(!project.path("g/armexpg1.svg").exists());
}

#[test]
fn a_source_is_fixed_after_its_anchor_but_not_through_an_alias_or_in_prose() {
    let project = module();
    for (source, is_fixed) in [
        ("&p41 ISO 10303-42", true),
        ("!!str &p # why\n    'ISO 10303-42'", true),
        ("&p |\n    ISO 10303-42", true),
        ("&p ISO 10303-42\nnote: *p", false),
        ("as ISO 10303-42 needs it", false),
    ] {
        let table = format!("ae:\n- entity: Kit\n  aimelt: kit\n  source: {source}\n");
        project.write("kit/mapping.yaml", &table);
        let run = project.run(&["check", "--fix"]);

        let expected = if is_fixed { table.replace("-42", "-41") } else { table };
        assert_eq!(project.read("kit/mapping.yaml"), expected);
        assert_eq!(run.stderr.contains("alias on line 5"), source.contains('*'), "{}", run.stderr);
    }
}

#[test]
fn only_a_remark_that_is_a_designation_is_fixed() {
    let project = module();
    for (remark, is_fixed) in [
        ("-- ISO/TS 10303-242", true),
        ("(* ISO 10303-242:2022. *)", true),
        ("-- needed by ISO 10303-242", false),
        ("-- ISO 10303-242 needs this", false),
    ] {
        let schema = format!("SCHEMA yard;\nUSE FROM Kit_mim; {remark}\nEND_SCHEMA;\n");
        project.write("yard.exp", &schema);
        project.run(&["check", "--fix"]);
        assert_eq!(project.read("yard.exp"), if is_fixed { schema.replace("-242", "-41") } else { schema });
    }
}

#[test]
fn a_message_stays_on_one_line() {
    let project = module();
    project.write(
        "kit/mapping.yaml",
        "ae:\n- entity: \"Z\\n::error file=a::boom\\r::error\\e[0m\\x7f\\x9b.\"\n",
    );

    for format in ["human", "github"] {
        let output = project.run(&["check", "--format", format]).stdout;
        assert!(output.contains("boom"), "{output}");
        assert!(
            !output.contains("\n::error file=a")
                && !output.contains(|it: char| it.is_control() && it != '\n'),
            "{output}"
        );
    }
    let json = project.run(&["check", "--format", "json"]).json().to_string();
    assert!(json.contains("Z\\n::error file=a::boom\\r::error\\u001b[0m\u{7f}\u{9b}."), "{json}");
}

#[test]
fn a_short_name_is_one_cell_of_text() {
    let project = module();
    project.write(
        "kit/module.xml",
        r#"<module><shortnames><shortname entity="kit" name="=A(1,2)"/></shortnames></module>"#,
    );
    assert_eq!(project.run(&["short-names", "Kit_mim"]).stdout, "KIT,\"'=A(1,2)\"\n");
}

#[test]
fn the_unreadable_rows_of_a_registry_are_named() {
    let project = module();
    project.write("names.csv", "Entity name;Short name\r\nKIT;KT2\r\nBOX;TOO LONG\r\n");
    let by_flag = project.run(&["short-names", "Kit_mim", "--registry", "names.csv"]);
    project.write("express.toml", "registry = \"names.csv\"");

    for run in [by_flag, project.run(&["short-names", "Kit_mim"])] {
        assert_eq!(run.stdout, "KIT,KT2\n");
        assert!(run.stderr.contains("names.csv: has rows that are left out: line 3"), "{}", run.stderr);
    }
}

#[test]
fn suggest_names_the_fault_of_a_malformed_table() {
    let project = module();
    project.write("kit/mapping.yaml", "ae:\n- entity: Kit\n  aimelt: a: b\n");
    for arguments in [["suggest", "Kit.spare"], ["suggest", "Kit_arm.Kit.spare"], ["mapping", "Kit.spare"]] {
        let stderr = project.run(&arguments).stderr;
        assert!(stderr.contains("mapping.yaml:3: the table is not well-formed"), "{stderr}");
    }
}

#[test]
fn a_missing_image_or_include_is_reported_until_it_is_there() {
    let remark = "(*\nimage::crate.svg[]\ninclude::notes/a b.adoc[]\nimage::https://example.org/a.svg[] `image::x.svg[]`\n*)\n";
    let project = Project::new(&[("yard/yard.exp", &format!("SCHEMA yard; END_SCHEMA;\n{remark}"))]);
    let faults = project.run(&["check", "--format", "json"]).faults();
    assert_eq!(faults, ["yard/yard.exp:3 missing-file", "yard/yard.exp:4 missing-file"]);

    let mut client = Client::start(&[project.root()]);
    let (uri, _) = client.open_file(&project.path("yard/yard.exp"));
    client.await_faults(&uri, &["missing-file", "missing-file"]);
    project.write("yard/crate.svg", DRAWING);
    client.changed_on_disk(&project.path("yard/crate.svg"));
    client.await_faults(&uri, &["missing-file"]);
}
