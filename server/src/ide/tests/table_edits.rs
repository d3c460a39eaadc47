//! Edits to tables that use more of YAML and XML than plain keys and values.

use crate::fixture::Fixture;
use crate::ide::edits::applied;
use crate::ide::table_edits::transfer;
use crate::ide::{analyze_with_edits, complete_module, completions, refusal_reason_with, relocate, rename};
use crate::syntax::Sym;
use crate::workspace::markup::{Aliases, Format, check_change};

const SCHEMAS: &str = "
//- kit/arm.exp
SCHEMA Kit_arm;
ENTITY Kit; $0name : STRING; no : STRING; spare : Kit; END_ENTITY;
END_SCHEMA;
//- kit/mim.exp
(* ISO 10303-1901 *) SCHEMA Kit_mim;
ENTITY kit; name : STRING; END_ENTITY;
END_SCHEMA;
";

/// Completes the module `kit`, whose table is the file `name` with `text`, and returns the new table.
fn completed(name: &str, text: &str) -> Result<String, String> {
    let fixture = Fixture::new(&format!("{SCHEMAS}//- kit/{name}\n{text}"));
    let done = complete_module(&fixture.analysis, fixture.file("kit/arm.exp"), &|| false)?;
    let table = fixture.file(&format!("kit/{name}"));
    assert_eq!(refusal_reason_with(&fixture.analysis.model, &done.edits, Aliases::MustStay), None);

    let after = analyze_with_edits(&fixture.analysis, &done.edits);
    let findings = after.diagnostics(table, &|| false).unwrap();
    assert!(findings.iter().all(|it| it.code.name() == "mapping-missing"), "{findings:?}");
    Ok(after.model.file(table).text.to_string())
}

#[test]
fn new_clauses_quote_keywords_and_keep_comments() {
    let table = completed("mapping.yaml", "ae: [] # none yet\n").unwrap();
    assert!(table.starts_with("ae: # none yet\n- entity: Kit\n"), "{table}");
    assert!(table.contains("- attribute: \"no\"\n"), "{table}");

    let table = completed("mapping.yaml", "sc: []\n").unwrap();
    assert!(table.starts_with("sc: []\nae:\n- entity: Kit\n"), "{table}");
}

#[test]
fn a_completed_keyword_gets_quotes_unless_it_has_them() {
    for (typed, expected) in [("n$0", Some("\"no\"")), ("'n$0'", None)] {
        let table = format!("//- kit/mapping.yaml\nae:\n- entity: Kit\n  aa:\n  - attribute: {typed}\n");
        let fixture = Fixture::new(&(SCHEMAS.replace("$0", "") + &table));
        let (file, offset) = fixture.cursor();

        let items = completions(&fixture.analysis, file, offset, &|| false).unwrap().items;
        assert_eq!(items.iter().find(|it| it.label == "no").unwrap().text.as_deref(), expected);
    }
}

#[test]
fn new_clauses_have_links_like_the_module_beside_them() {
    let neighbour = "ae: []
//- base/arm.exp
SCHEMA Base_arm; ENTITY Tag; END_ENTITY; END_SCHEMA;
//- base/mim.exp
SCHEMA Base_mim; ENTITY tag; END_ENTITY; END_SCHEMA;
//- base/mapping.yaml
ae:
- entity: <<express:Base_arm.Tag,Tag>>
  aimelt: <<express:Base_mim.tag,tag>>
";
    let table = completed("mapping.yaml", neighbour).unwrap();
    for line in [
        "- entity: <<express:Kit_arm.Kit,Kit>>\n",
        "  aimelt: <<express:Kit_mim.kit,kit>>\n",
        "    aimelt: <<express:Kit_mim.kit,kit>>.name\n",
        "    assertion_to: <<express:Kit_arm.Kit,Kit>>\n",
    ] {
        assert!(table.contains(line), "{table}");
    }
    assert!(!table.contains("source"), "{table}");
}

#[test]
fn a_new_ae_goes_before_the_first_sc() {
    let constraint = "<module><mapping_table>\n  <sc/>\n</mapping_table></module>\n";
    let table = completed("module.xml", constraint).unwrap();
    assert!(table.contains("  </ae>\n  <sc/>\n"), "{table}");
}

#[test]
fn a_table_that_cannot_be_added_to_says_why() {
    for (table, cause) in [
        ("ae: [{entity: Kit, aimelt: kit}]\n", "flow style"),
        ("ae: [{entity: Other}]\n", "flow style"),
        ("ae:\n- {entity: Kit, aimelt: kit}\n", "well-formed"),
        (
            "ae:\n- entity: Kit\n  aimelt: kit\n  aa: &all\n  - attribute: name\n    aimelt: kit.name\n    source: ISO 10303-1901\ncopy: *all\n",
            "alias on line 8",
        ),
        ("ae:\n- entity: Kit\n\taimelt: kit\n", "mapping.yaml:"),
    ] {
        let refusal = completed("mapping.yaml", table).expect_err(table);
        assert!(refusal.contains(cause), "{table}: {refusal}");
    }
}

#[test]
fn a_rename_finds_names_after_anchors_and_quotes_a_keyword() {
    let table = "ae:\n- entity: Kit\n  aa:\n  - attribute: &n !!str name\n  - attribute: name\n  - attribute: 'name'\ncopy: *n\n";
    let fixture = Fixture::new(&format!("{SCHEMAS}//- kit/mapping.yaml\n{table}"));
    let (file, offset) = fixture.cursor();
    let mut edits = rename(&fixture.analysis, file, offset, "null", &|| false).unwrap();

    let id = fixture.file("kit/mapping.yaml");
    edits.retain(|it| it.file == id);
    assert_eq!(refusal_reason_with(&fixture.analysis.model, &edits, Aliases::MayFollow), None);
    let expected = table.replace(": name", ": \"null\"").replace("name", "null");
    assert_eq!(*analyze_with_edits(&fixture.analysis, &edits).model.file(id).text, expected);
}

#[test]
fn a_clause_with_an_xml_entity_does_not_move() {
    let tables = r#"//- kit/module.xml
<!DOCTYPE module [<!ENTITY wg "WG 12">]>
<module name="kit"><mapping_table>
<ae entity="Kit"><description>&wg;</description><aimelt>kit</aimelt></ae>
</mapping_table></module>
//- big/arm.exp
SCHEMA Big_arm; USE FROM Kit_arm; END_SCHEMA;
//- big/mim.exp
SCHEMA Big_mim; USE FROM Kit_mim; END_SCHEMA;
//- big/module.xml
<module name="big">
<mapping_table/>
</module>
"#;
    let fixture = Fixture::new(&format!("{SCHEMAS}{tables}"));
    let model = &fixture.analysis.model;
    let arm = model.schemas_in(fixture.file("kit/arm.exp")).next().unwrap();
    let kit = model.own_declaration(arm, Sym::new("Kit")).unwrap();

    let refusal = relocate(&fixture.analysis, kit, "Big_arm").unwrap_err();
    assert!(refusal.contains("`&wg;`"), "{refusal}");
}

#[test]
fn the_check_lets_every_bundled_clause_move() {
    let analysis = Fixture::new("").analysis;
    let model = &analysis.model;
    let mut moved = 0;
    for pair in analysis.mappings.modules(model).windows(2) {
        for entry in &pair[0].table.entities {
            for edit in transfer(&pair[0], entry, &pair[1]).unwrap() {
                let file = model.file(edit.file);
                let format = Format::of(&file.path).unwrap();
                let new = applied(&file.text, &[edit]);
                assert_eq!(check_change(format, &file.text, &new), Ok(()), "{}", entry.entity.value);
            }
            moved += 1;
        }
    }
    assert!(moved > 10);
}
