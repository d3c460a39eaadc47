//! Exchange files that are open in an editor.

use serde_json::{Value, json};

use crate::client::{Client, faults, position, uri};
use crate::project::Project;

const SCHEMA: &str = "SCHEMA kit;
ENTITY box;
  size : INTEGER;
DERIVE
  twice : INTEGER := 2 * size;
INVERSE
  shelves : SET OF shelf FOR boxes;
WHERE
  WR1: size > 0;
END_ENTITY;
ENTITY shelf; boxes : LIST OF box; END_ENTITY;
END_SCHEMA;
";

fn exchange_file(schema: &str, instances: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{instances}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// A server with `kit.exp` in its folder, and one open example of it.
struct Opened {
    /// Dropping it removes the folder.
    project: Project,
    client: Client,
    example: String,
    text: String,
}

fn open_example(instances: &str) -> Opened {
    let project = Project::new(&[("kit.exp", SCHEMA)]);
    let mut client = Client::start(&[project.root()]);
    let example = uri(&project.path("example.stp"));
    let text = exchange_file("KIT", instances);
    client.open(&example, &text);
    Opened { project, client, example, text }
}

fn messages(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|it| it["message"].as_str().unwrap()).collect()
}

#[test]
fn a_violation_links_to_its_rule_and_follows_edits_of_the_example() {
    let Opened { project, mut client, example, mut text } = open_example("#1=BOX(0);");

    let found = client.diagnostics(&example, 1);
    assert_eq!(found.len(), 1, "{found:?}");
    assert!(messages(&found)[0].contains("violates `box.WR1`"), "{found:?}");
    assert_eq!(found[0]["range"]["start"], position(&text, "#1"));
    let rule = &found[0]["relatedInformation"][0]["location"];
    assert_eq!(rule["uri"], uri(&project.path("kit.exp")));
    assert_eq!(rule["range"]["start"]["line"], position(SCHEMA, "WR1")["line"]);

    client.replace(&example, 2, &mut text, "BOX(0)", "BOX(3)");
    assert!(client.diagnostics(&example, 2).is_empty());

    client.replace(&example, 3, &mut text, "BOX(3)", "BOX(3");
    assert_eq!(faults(&client.diagnostics(&example, 3)), ["data-syntax"]);

    client.close(&example);
    client.await_faults(&example, &[]);
}

#[test]
fn an_edit_of_the_schema_validates_the_example_again() {
    let Opened { project, mut client, example, .. } = open_example("#1=BOX(3);");
    assert!(client.diagnostics(&example, 1).is_empty());

    let (schema, mut text) = client.open_file(&project.path("kit.exp"));
    client.replace(&schema, 2, &mut text, "size > 0", "size > 5");
    client.hear(|it| it["params"]["uri"] == example && it.to_string().contains("`size > 5` is FALSE"));

    // Without its schema, the example loses its findings.
    client.replace(&schema, 3, &mut text, "SCHEMA kit", "SCHEMA other");
    client.await_faults(&example, &[]);
}

#[test]
fn a_file_of_another_schema_gets_no_findings() {
    let Opened { project, mut client, example, mut text } = open_example("#1=BOX(3);#2=BOX(4);#3=BOX(5);");
    let foreign = uri(&project.path("house.ifc"));
    client.open(&foreign, &exchange_file("IFC4", "#1=WALL(;"));

    // The smaller file is validated first.
    client.replace(&example, 2, &mut text, "BOX(3)", "BOX(6)");
    client.diagnostics(&example, 2);
    assert!(client.heard.iter().all(|it| it["params"]["uri"] != foreign), "{:?}", client.heard);
}

#[test]
fn definition_and_references_follow_numbers_and_entities() {
    let Opened { project, mut client, example, text } =
        open_example("#1=BOX(3);#12=BOX(4);\n#3=SHELF((#12,#1));");

    let instance = client.at("definition", &example, position(&text, "#12,"));
    assert_eq!(instance[0]["uri"], example);
    assert_eq!(instance[0]["range"]["start"], position(&text, "#12="));

    let entity = client.at("definition", &example, position(&text, "SHELF"));
    assert_eq!(entity[0]["uri"], uri(&project.path("kit.exp")));
    assert_eq!(entity[0]["range"]["start"], position(SCHEMA, "shelf; boxes"));

    for (with_declaration, expected) in [(true, vec!["#12=", "#12,"]), (false, vec!["#12,"])] {
        let params = json!({
            "textDocument": { "uri": example },
            "position": position(&text, "#12="),
            "context": { "includeDeclaration": with_declaration },
        });
        let found = client.request("textDocument/references", params);
        let starts: Vec<Value> =
            found.as_array().unwrap().iter().map(|it| it["range"]["start"].clone()).collect();
        assert_eq!(starts, expected.iter().map(|it| position(&text, it)).collect::<Vec<_>>());
    }
}

#[test]
fn a_hover_names_the_attributes_and_computes_the_derived_ones() {
    let Opened { project, mut client, example, text } =
        open_example("#1=BOX(21);\n#2=SHELF((#1,#9));\n#3=JAR(1);");

    let schema = uri(&project.path("kit.exp"));
    let attributes = "- size = `21`\n- twice = `42` (derived)\n- shelves = `(#2)` (inverse)";
    let expected = format!("`#1` [box]({schema}#L2)\n\n{attributes}");
    for place in ["#1=", "BOX", "#1,"] {
        assert_eq!(client.hover(&example, position(&text, place)), expected, "at {place}");
    }
    assert!(client.hover(&example, position(&text, "21)")).contains("- **size** = `21`"));
    for place in ["#9", "JAR", "HEADER"] {
        assert_eq!(client.hover(&example, position(&text, place)), "", "at {place}");
    }
}

#[test]
fn only_the_first_findings_of_a_file_are_sent() {
    let instances: Vec<String> = (1..=1005).map(|number| format!("#{number}=BOX(0);")).collect();
    let Opened { project: _project, mut client, example, .. } = open_example(&instances.join("\n"));

    let found = client.diagnostics(&example, 1);
    assert_eq!(found.len(), 1001);
    assert!(messages(&found)[1000].starts_with("only the first 1000 of 1005 findings"));
}
