use crate::fixture::Fixture;
use crate::ide::doc::Doc;

fn doc(text: &str) -> Doc {
    let fixture = Fixture::new(text);
    let (file, offset) = fixture.cursor();
    crate::ide::hover(&fixture.analysis, file, offset).unwrap().doc
}

#[track_caller]
fn check(text: &str, expected: &str) {
    let found = doc(text).plain().replace("\n\n", "\n");
    assert!(found == expected.trim(), "found:\n{found}");
}

const MODULE: &str = "
//- kit/arm.exp
SCHEMA Kit_arm; TYPE content = EXTENSIBLE SELECT (Part); END_TYPE; ENTITY Part; END_ENTITY;
ENTITY Kit; holds : content; END_ENTITY; END_SCHEMA;
(*\"Kit_arm.Kit.holds\" What the **Kit** has,
such as a <<express:Kit_arm.Part,Part>>. *)
//- kit/mim.exp
SCHEMA Kit_mim; ENTITY product; END_ENTITY; ENTITY group; items : SET OF product; END_ENTITY; END_SCHEMA;
//- kit/mapping.yaml
ae:
- {entity: Part, aimelt: product}
- entity: Kit
  aimelt: group
  source: ISO 10303-41
  aa:
  - {attribute: holds, assertion_to: Part, aimelt: PATH, refpath: \"group group.items[i] ->\\n product\"}
//- tool/mim.exp
SCHEMA Tool_mim; USE FROM Kit_mim; ENTITY tool SUBTYPE OF (product); END_ENTITY; END_SCHEMA;
//- tool/module.xml
<module name=\"tool\"><mapping_table><ae entity=\"Tool\"><aimelt>tool</aimelt></ae>
<ae entity=\"Kit\" original_module=\"kit\"><aa attribute=\"holds\" assertion_to=\"Tool\">
<alt_map id=\"1\"><description>If loose.</description><refpath>group.items[i] -&gt; product => tool</refpath></alt_map>
</aa></ae></mapping_table></module>
//- tool/arm.exp
SCHEMA Tool_arm; USE FROM Kit_arm; ENTITY Tool; END_ENTITY;
TYPE tool_content = SELECT BASED_ON content WITH (Tool); END_TYPE;
";

#[test]
fn subtypes_and_extensions_are_listed_and_a_long_select_once() {
    let text = "SCHEMA s; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY; ENTITY d; END_ENTITY;
ENTITY fifth; END_ENTITY; TYPE any = EXTENSIBLE SELECT (a, b, c, d, fifth); END_TYPE; END_SCHEMA;
SCHEMA t; USE FROM s; TYPE more = SELECT BASED_ON any WITH (e); END_TYPE; ENTITY e SUBTYPE OF (a); END_ENTITY; END_SCHEMA;";
    let shown = |at: &str| {
        let fixture = Fixture::new(&text.replacen(at, &format!("$0{at}"), 1));
        let (file, offset) = fixture.cursor();
        crate::ide::hover(&fixture.analysis, file, offset).unwrap().doc.plain()
    };
    let (entity, select) = (shown("a;"), shown("any ="));
    assert!(entity.split_once("Subtypes").unwrap().1.trim_end().ends_with(" e"), "{entity}");
    assert!(select.split_once("Extended elsewhere by").unwrap().1.contains("more in t"), "{select}");
    assert_eq!(select.matches("fifth").count(), 1, "{select}");
}

#[test]
fn an_attribute_shows_its_own_mapping_and_what_other_modules_add() {
    check(
        &format!("{MODULE}ENTITY Box; k : Kit; WHERE EXISTS(k.$0holds); END_ENTITY; END_SCHEMA;"),
        "
holds : content;
Attribute of Kit in Kit_arm
Visible through USE Kit_arm
What the Kit has, such as a Part.
Mapping in kit
To Part · MIM element: PATH · ✓ verified
    group
    group.items[i] -> product
Mapping added by tool
To Tool
Alternative 1: If loose.
✓ verified
    group.items[i] -> product
      => tool
",
    );
}

#[test]
fn mim_names_are_links() {
    let doc = doc(&format!("{MODULE}ENTITY Box; k : Kit; WHERE EXISTS(k.$0holds); END_ENTITY; END_SCHEMA;"));
    let markdown = doc.markdown(&|place| Some(place.span.start.to_string()));
    assert!(markdown.contains("> [group](51).[items](58)\\[i\\] -> [product](23)"), "{markdown}");
}

#[test]
fn a_redeclaration_falls_back_on_the_original() {
    let found = doc(&format!(
        "{MODULE}ENTITY Box SUBTYPE OF (Kit); SELF\\Kit.$0holds : Tool; END_ENTITY; END_SCHEMA;"
    ))
    .plain();
    for part in
        ["Redeclares Kit.holds", "What the Kit has", "Mapped as Kit.holds", "group.items[i] -> product"]
    {
        assert!(found.contains(part), "{found}");
    }
}

#[test]
fn a_select_lists_the_extensions_that_the_viewer_imports() {
    check(
        &format!("{MODULE}ENTITY Box; c : $0content; END_ENTITY; END_SCHEMA;"),
        "
TYPE content = EXTENSIBLE SELECT (Part); END_TYPE;
Select type in Kit_arm
Visible through USE Kit_arm
Members
- Part
- Tool from the extension tool_content in Tool_arm
",
    );
}

#[test]
fn an_entity_shows_its_import_chain_and_inherited_attributes() {
    check(
        "
SCHEMA a;
  ENTITY named; name : OPTIONAL STRING; END_ENTITY; -- Not about parts.
  -- A thing
  -- that is made.
  ENTITY part
    SUBTYPE OF (named);
  END_ENTITY;
END_SCHEMA;
SCHEMA b; USE FROM a (part AS piece); END_SCHEMA;
SCHEMA c; REFERENCE FROM b; ENTITY kit; p : $0piece; END_ENTITY; END_SCHEMA;
",
        "
ENTITY part
  SUBTYPE OF (named);
END_ENTITY;
Entity in a
Visible through REFERENCE b → USE a (part AS piece)
A thing that is made.
Inherited attributes
- name : OPTIONAL STRING from named
",
    );
}

#[test]
fn a_query_variable_has_its_inferred_type() {
    check(
        "SCHEMA s; ENTITY e; es : SET OF e; WHERE SIZEOF(QUERY(x <* es | $0x :=: SELF)) = 0; END_ENTITY; END_SCHEMA;",
        "x : e\nQuery variable of e in s",
    );
}

#[test]
fn a_tag_may_be_relative_and_notes_follow_the_description() {
    check(
        "
SCHEMA s; ENTITY e; $0n : REAL; (*\"s.e.n.__note\" Later. *) --\"n\" First.
END_ENTITY; END_SCHEMA;
",
        "n : REAL;\nAttribute of e in s\nFirst.\nNote Later.",
    );
}

#[test]
fn an_outline_says_that_it_is_one() {
    let found =
        doc("SCHEMA s; USE FROM Effectivity_arm; ENTITY e; d : $0date_or_event; END_ENTITY; END_SCHEMA;")
            .plain();
    assert!(
        found
            .contains("USE Effectivity_arm → USE Time_interval_arm → USE Event_arm\nEvent_arm is an outline"),
        "{found}"
    );
}
