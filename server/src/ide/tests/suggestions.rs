use crate::check::{Analysis, Severity};
use crate::fixture::Fixture;
use crate::ide::{
    Adviser, CompletionKind, Edit, Suggestion, analyze_with_edits, complete_module, completions, mim_edits,
    quick_fixes,
};
use crate::mapping::Topic;
use crate::syntax::Span;

const LIBRARY: &str = "
//- resource.exp
(* ISO 10303-41 *) SCHEMA resource;
TYPE subject = SELECT (item, shelf); END_TYPE;
ENTITY item; name : STRING; weight : REAL; END_ENTITY; ENTITY shelf; END_ENTITY; ENTITY tool SUBTYPE OF (item); END_ENTITY;
ENTITY tie; name : STRING; relating : item; related : item; END_ENTITY; ENTITY note; about : subject; text : STRING; END_ENTITY;
END_SCHEMA;
//- tag/arm.exp
(* ISO/TS 10303-1901 *) SCHEMA Tag_arm; TYPE tagged = EXTENSIBLE SELECT; END_TYPE;
ENTITY Tag; items : SET OF tagged; END_ENTITY; ENTITY Tool; spare : Tool; END_ENTITY; END_SCHEMA;
//- tag/mim.exp
(* ISO/TS 10303-1901 *) SCHEMA Tag_mim; USE FROM resource (item, tie, tool);
TYPE tagged = EXTENSIBLE SELECT; END_TYPE; ENTITY tag; items : SET OF tagged; END_ENTITY; END_SCHEMA;
//- tag/mapping.yaml
ae:
- {entity: Tag, aimelt: tag, aa: [{attribute: items, assertion_to: tagged, refpath: 'tag.items[i] -> tagged'}]}
- entity: Tool
  aimelt: tool
  refpath: tool <= item {item.name = 'tool'}
  aa:
  - attribute: spare
    assertion_to: Tool
    refpath: tool <= item <- tie.relating {tie.name = 'spare'} tie.related -> item => tool
//- kit/arm.exp
SCHEMA Kit_arm;
USE FROM Tag_arm;
TYPE kit_tagged = SELECT BASED_ON tagged WITH (Kit); END_TYPE;
ENTITY Kit; name : STRING; main_tool : Tool; text : STRING; END_ENTITY;
END_SCHEMA;
//- kit/mim.exp
SCHEMA Kit_mim;
USE FROM Tag_mim;
ENTITY kit SUBTYPE OF (item); END_ENTITY;
END_SCHEMA;
";

const YAML: &str = "//- kit/mapping.yaml\nae:\n- entity: Kit\n  aimelt: kit\n  aa:\n  - attribute: main_tool\n    assertion_to: Tool\n";
const XML: &str = "//- kit/module.xml\n<module><mapping_table>\n  <ae entity=\"Kit\"><aimelt>kit</aimelt>\n    <aa attribute=\"main_tool\" assertion_to=\"Tool\">\n";
const XML_END: &str = "\n    </aa>\n  </ae>\n</mapping_table></module>\n";

const MAIN_TOOL: &str = "kit <= item
item <- tie.relating
{tie.name = 'main tool'}
tie.related -> item
item => tool
{item.name = 'tool'}";

fn suggested(entity: &str, attribute: Option<&str>, target: Option<&str>) -> Vec<Suggestion> {
    let fixture = Fixture::new(&format!("{LIBRARY}{YAML}"));
    let Analysis { model, mappings, .. } = &fixture.analysis;
    let module = mappings.module(model, fixture.file("kit/mapping.yaml")).unwrap();
    let topic =
        Topic { entity: entity.into(), attribute: attribute.map(Into::into), target: target.map(Into::into) };
    assert!(Adviser::new(&fixture.analysis, &module, &|| true).unwrap().suggest(&topic).unwrap().is_empty());
    Adviser::new(&fixture.analysis, &module, &|| false).unwrap().suggest(&topic).unwrap()
}

fn faults(analysis: &Analysis, file: crate::workspace::FileId) -> Vec<String> {
    let all = analysis.diagnostics(file, &|| false).unwrap().into_iter();
    all.filter(|it| it.severity <= Severity::Warning).map(|it| it.message).collect()
}

fn made(fixture: &Fixture, mut edits: Vec<Edit>) -> Analysis {
    edits.sort_by_key(|it| (it.file, it.span));
    analyze_with_edits(&fixture.analysis, &edits)
}

#[test]
fn a_precedent_lends_its_route_and_its_constraint_and_the_target_its_own() {
    let best = suggested("Kit", Some("main_tool"), Some("Tool")).remove(0);
    assert_eq!(
        (best.content.path.as_str(), best.notes().as_str(), best.is_certain),
        (MAIN_TOOL, "as in tag", false)
    );
}

#[test]
fn plain_attributes_and_entities_get_elements() {
    let name = suggested("Kit", Some("name"), None).remove(0);
    assert_eq!(
        (name.content.element.as_str(), name.content.source.as_deref()),
        ("item.name", Some("ISO 10303-41"))
    );
    assert_eq!(suggested("Kit", None, None)[0].content.element, "kit");
    assert!(suggested("Kit", Some("text"), None).iter().all(|it| it.content.element != "item.weight"));
}

#[test]
fn a_route_brings_the_imports_and_extensions_that_it_needs() {
    let text = suggested("Kit", Some("text"), None)
        .into_iter()
        .find(|it| it.content.element == "note.text")
        .unwrap();
    assert_eq!(text.content.path, "kit <= item\nsubject = item\nsubject <- note.about\nnote.text");
    assert_eq!(text.mim.imports, ["USE FROM resource (note, subject);"]);
    let member = suggested("Tag", Some("items"), Some("Kit")).remove(0);
    assert_eq!(member.content.path, "tag.items[i] -> tagged\ntagged *> kit_tagged\nkit_tagged = kit");
    assert_eq!(member.mim.extensions, ["TYPE kit_tagged = SELECT BASED_ON tagged WITH (kit); END_TYPE;"]);
}

/// The table after the first whole suggestion at the cursor, which must verify.
fn completed(table: &str) -> String {
    let fixture = Fixture::new(&format!("{LIBRARY}{table}"));
    let (file, offset) = fixture.cursor();
    let found = completions(&fixture.analysis, file, offset, &|| false).unwrap();
    let item = found.items.into_iter().find(|it| it.kind == CompletionKind::Clause).expect(table);
    let after = made(
        &fixture,
        [vec![Edit { file, span: found.span, text: item.text.unwrap() }], item.additional_edits].concat(),
    );
    assert_eq!(faults(&after, file), [""; 0], "{}", after.model.file(file).text);
    after.model.file(file).text.to_string()
}

#[test]
fn an_empty_or_half_written_path_is_completed_in_its_layout() {
    let block = format!(
        "    aimelt: PATH\n    refpath:\n      content: |-\n        {}\n",
        MAIN_TOOL.replace('\n', "\n        ")
    );
    for written in [
        "$0",
        " $0",
        " |-\n        $0",
        " |-\n        kit <=$0",
        " |-\n        kit <= item\n        item <- $0",
    ] {
        let table = completed(&format!("{YAML}    refpath:\n      content:{written}\n"));
        assert!(table.ends_with(&block), "{written}: {table}");
    }
    let escaped = MAIN_TOOL.replace('<', "&lt;").replace('>', "&gt;").replace('\n', "\n        ");
    for written in ["$0", "\n        kit &lt;= $0\n      ", "\n        kit <=$0\n      "] {
        let table = completed(&format!("{XML}      <refpath>{written}</refpath>{XML_END}"));
        assert!(
            table.contains(&format!(
                "<aimelt>PATH</aimelt>\n      <refpath>\n        {escaped}\n      </refpath>"
            )),
            "{table}"
        );
    }
    let own =
        completed(&format!("{YAML}    refpath: kit <= item {{item.name = 'k'}} item <- tie.related $0\n"));
    assert!(
        own.contains("{item.name = 'k'} item <- tie.related ") && own.contains("tie.relating -> item"),
        "{own}"
    );
}

#[test]
fn an_empty_element_is_completed_with_its_source_and_path() {
    let table = completed(&format!(
        "{}  - attribute: name\n    aimelt:$0\n",
        YAML.split("  - attribute").next().unwrap()
    ));
    assert!(table.ends_with("aimelt: item.name\n    source: ISO 10303-41\n    refpath:\n      content: |-\n        kit <= item\n        item.name\n"), "{table}");
}

/// The file that the fix with this title edits first, after it; the finding is gone then.
fn fixed(text: &str, title: &str) -> String {
    let fixture = Fixture::new(text);
    let (file, offset) = fixture.cursor();
    let fixes = quick_fixes(&fixture.analysis, file, Span::empty(offset), &|| false);
    let titles = Vec::from_iter(fixes.iter().map(|it| &it.title));
    let fix = fixes.iter().find(|it| it.title.starts_with(title)).unwrap_or_else(|| panic!("{titles:?}"));
    let after = made(&fixture, fix.edits.clone());
    assert!(!faults(&after, file).contains(&fix.diagnostic.message));
    after.model.file(fix.edits[0].file).text.to_string()
}

#[test]
fn a_broken_clause_is_replaced_and_keeps_all_else() {
    let broken = "    description: Its best. # kept\n    aimelt: 'item.name' # too\n    source: ISO 10303-41\n    refpath: $0tie.related -> item\n    later: key\n";
    let table = fixed(
        &format!("{LIBRARY}{YAML}{broken}"),
        "Map to `Tool` by `<- tie.relating, tie.related` (as in tag)",
    );
    assert!(
        table.contains(
            "Its best. # kept\n    aimelt: PATH # too\n    refpath:\n      content: |-\n        kit <= item\n"
        ),
        "{table}"
    );
    assert!(table.ends_with("'tool'}\n    later: key\n"), "{table}");
    let table = fixed(
        &format!("{LIBRARY}{XML}      <!-- kept -->\n      <refpath>$0tie.related</refpath>{XML_END}"),
        "Map",
    );
    assert!(
        table.contains("kept -->\n      <aimelt>PATH</aimelt>\n      <refpath>\n        kit &lt;= item\n"),
        "{table}"
    );
}

#[test]
fn a_missing_clause_is_added_with_a_suggestion() {
    let table =
        fixed(&format!("{}{YAML}", LIBRARY.replace("Kit; name", "Kit; $0name")), "Map by `item.name`");
    assert!(
        table.contains("  - attribute: name\n    aimelt: item.name\n    source: ISO 10303-41\n"),
        "{table}"
    );
}

#[test]
fn the_mim_gets_what_a_path_names() {
    let table = |path: &str| format!("{LIBRARY}{YAML}    refpath: {path}\n");
    let mim = fixed(&table("kit <= item <- $0note.about"), "Import `note` from `resource` into the MIM");
    assert!(mim.contains("USE FROM Tag_mim;\nUSE FROM resource (note); -- ISO 10303-41\n"), "{mim}");
    let alone =
        table("kit <= item <- $0tie.related").replace("USE FROM Tag_mim;", "USE FROM resource (item);");
    assert!(
        fixed(&alone, "Import `tie` from `Tag_mim`").contains("\nUSE FROM Tag_mim; -- ISO/TS 10303-1901\n")
    );
    let mim = fixed(&table("kit <- tag.items tag.items[i] -> tagged = $0tool"), "Add `tool` to `tagged`");
    assert!(
        mim.contains(
            "Tag_mim;\n\nTYPE kit_tagged = SELECT BASED_ON tagged WITH\n  (tool);\nEND_TYPE;\nENTITY"
        ),
        "{mim}"
    );
}

#[test]
fn a_member_joins_the_mims_own_select_in_any_form() {
    for (before, after) in [
        ("SELECT BASED_ON tagged WITH\n  (tool);", "SELECT BASED_ON tagged WITH\n  (kit,\n   tool);"),
        ("EXTENSIBLE SELECT BASED_ON tagged;", "EXTENSIBLE SELECT BASED_ON tagged WITH (kit);"),
    ] {
        let fixture = Fixture::new(
            &LIBRARY.replace("ENTITY kit ", &format!("TYPE more = {before} END_TYPE; ENTITY kit ")),
        );
        let (model, file) = (&fixture.analysis.model, fixture.file("kit/mim.exp"));
        let mim = model.schemas_in(file).next().unwrap();
        let [select, member] =
            ["tagged", "kit"].map(|it| model.visible(mim, crate::syntax::Sym::new(it)).unwrap());
        let edits = mim_edits::edits(model, mim, &[crate::mapping::Need::Member { select, member }]).edits;
        assert!(made(&fixture, edits).model.file(file).text.contains(after));
    }
}

#[test]
fn a_raw_bracket_in_xml_is_named_and_escaped() {
    for (raw, right) in
        [("kit $0<= item <- tie.related", "kit &lt;= item &lt;- tie.related"), ("$0<kit>", "&lt;kit>")]
    {
        let table = fixed(&format!("{LIBRARY}{XML}<refpath>{raw}</refpath>{XML_END}"), "Write `<` as `&lt;`");
        assert!(table.contains(&format!("<refpath>{right}</refpath>")), "{table}");
    }
}

#[test]
fn a_misspelt_name_is_imported() {
    let arm = fixed(
        "SCHEMA Shop_arm;\nENTITY Offer; valid : $0Dated_efectivity; END_ENTITY;\nEND_SCHEMA;",
        "Change to `Dated_effectivity`",
    );
    assert!(arm.contains("USE FROM Effectivity_arm;") && arm.contains(": Dated_effectivity;"), "{arm}");
}

#[test]
fn a_module_is_completed_where_that_is_certain_and_left_empty_elsewhere() {
    for (name, empty) in [
        ("kit/mapping.yaml", "ae: []\nsc: []\n"),
        ("kit/module.xml", "<module>\n  <mapping_table/>\n</module>\n"),
    ] {
        let fixture =
            Fixture::new(&format!("{}//- {name}\n{empty}", LIBRARY.replace("USE FROM Tag_mim;\n", "")));
        let [arm, mim, table] = ["kit/arm.exp", "kit/mim.exp", name].map(|it| fixture.file(it));
        let done = complete_module(&fixture.analysis, arm, &|| false).unwrap();
        let after = analyze_with_edits(&fixture.analysis, &done.edits);
        let text = &after.model.file(mim).text;
        assert!(text.contains("USE FROM Tag_mim; -- ISO/TS 10303-1901\n\nTYPE kit_tagged = SELECT BASED_ON tagged WITH\n  (kit);"), "{text}");
        assert_eq!([faults(&after, arm), faults(&after, mim)].concat(), [""; 0]);
        let left = faults(&after, table);
        assert_eq!((done.filled, done.empty, left.len()), (3, 2, 2), "{}", after.model.file(table).text);
        assert!(left[0].contains("`main_tool`") && left[1].contains("`text`"), "{left:?}");
        assert_eq!(complete_module(&after, table, &|| false).unwrap().edits, []);
    }
}
