//! A clause against what it maps.

use crate::fixture::{Fixture, check};

const MODULES: &str = "
//- resources.exp
SCHEMA store_schema;
TYPE held = EXTENSIBLE SELECT (part, tool, crate); END_TYPE; TYPE tone = ENUMERATION OF (red); END_TYPE;
ENTITY item; name : STRING; DERIVE id : STRING := id_of(SELF); END_ENTITY;
ENTITY part SUBTYPE OF (item); END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY;
ENTITY nut SUBTYPE OF (part); END_ENTITY; ENTITY tool; size : REAL; END_ENTITY; ENTITY crate; END_ENTITY;
ENTITY kit SUBTYPE OF (item); first : part; spare : held; holds : SET OF held; tint : tone; END_ENTITY;
ENTITY tag; marks : item; text : STRING; END_ENTITY;
FUNCTION id_of (x : item) : STRING; LOCAL t : tag := ?; END_LOCAL; RETURN (t.text); END_FUNCTION;
END_SCHEMA;
//- part/arm.exp
SCHEMA Part_arm; ENTITY Part; END_ENTITY; ENTITY Bolt SUBTYPE OF (Part); END_ENTITY;
ENTITY Tool; END_ENTITY; END_SCHEMA;
//- part/mim.exp
SCHEMA Part_mim; USE FROM store_schema (bolt, nut, tool); END_SCHEMA;
//- part/mapping.yaml
ae: [{entity: Part, aimelt: part}, {entity: Bolt, aimelt: bolt}, {entity: Tool, aimelt: tool}]
//- kit/mim.exp
SCHEMA Kit_mim; USE FROM Part_mim; USE FROM store_schema (kit); END_SCHEMA;
//- kit/arm.exp
SCHEMA Kit_arm; USE FROM Part_arm; TYPE colour = ENUMERATION OF (red); END_TYPE;
";

/// The findings and doubts on the one clause of `Kit.x`, which is of the type `ty`.
fn verdict(ty: &str, clause: &str) -> String {
    let fixture = Fixture::new(&format!(
        "{MODULES}ENTITY Kit; x : {ty}; END_ENTITY; END_SCHEMA;
//- kit/mapping.yaml
ae: [{{entity: Kit, aimelt: kit, aa: [{{attribute: x, {clause}}}]}}]"
    ));
    let (analysis, file) = (&fixture.analysis, fixture.file("kit/mapping.yaml"));
    let module = analysis.mappings.module(&analysis.model, file).unwrap();
    let verdict = module.review(&analysis.model, &analysis.mappings, |_| true).verdicts.pop().unwrap();
    let found = analysis.diagnostics(file, &|| false).unwrap();
    assert_eq!(verdict.faults.len(), found.len(), "{clause}");
    let found = found.iter().map(|it| format!("{}: {}", it.code.name(), it.message));
    found.chain(verdict.doubts.iter().map(|it| format!("? {it}"))).collect::<Vec<_>>().join("; ")
}

#[test]
fn the_published_ways_to_write_a_clause_are_verified() {
    for (ty, clause) in [
        ("Bolt", "refpath: kit.first -> part => bolt"),
        ("Bolt", "refpath: kit.first -> part"),
        ("Part", "refpath: kit.first -> bolt"),
        ("Bolt", "refpath: 'kit.spare -> held {held = part part => bolt}'"),
        ("Bolt", "refpath: 'kit {kit.first -> bolt bolt.name = ''x''}'"),
        ("Bolt", "refpath: (kit.first ->) (kit.spare ->) bolt"),
        ("Tool", "refpath: '[kit.first -> part] [kit.spare -> tool]'"),
        ("Tool", "refpath: kit.spare -> /MAPPING_OF(Tool)/"),
        ("Bolt", "assertion_to: Bolt, aimelt: kit.first, refpath: bolt <= part"),
        ("Part", "aimelt: kit.first"),
        ("Kit", "aimelt: IDENTICAL MAPPING"),
        ("SET OF Tool", "refpath: 'kit.holds[i] -> tool'"),
        ("SET [0:1] OF Part", "refpath: kit.first -> part"),
        ("STRING", "aimelt: item.name"),
        ("STRING", "aimelt: tag.text, refpath: kit <= item <- tag.marks"),
        ("SET OF STRING", "aimelt: tag.text, refpath: kit <- tag.marks tag.text"),
        ("STRING", "aimelt: tag, refpath: kit <- tag.marks"),
        ("INTEGER", "refpath: kit.spare -> tool tool.size"),
        ("colour", "aimelt: kit.tint"),
        ("BOOLEAN", "refpath: kit (kit.name = 'a') (kit.name = 'b')"),
    ] {
        assert_eq!(verdict(ty, clause), "", "{clause}");
    }
}

#[test]
fn each_message_says_what_is_true_instead() {
    for (ty, clause, expected) in [
        (
            "Part",
            "refpath: tag.marks -> part",
            "wrong-start: the path starts at `tag`, but `Kit` maps to `kit`",
        ),
        ("STRING", "aimelt: tag.text", "wrong-start: this belongs to `tag`, but `Kit` maps to `kit`"),
        (
            "Bolt",
            "refpath: kit.first -> part => nut",
            "wrong-end: the path ends at `nut`, but `Bolt` maps to `bolt`",
        ),
        ("Bolt", "refpath: 'kit.spare -> held {held = tool}'", "wrong-end: the path ends at `tool`"),
        ("Bolt", "refpath: (kit.first -> bolt) (kit.spare -> tool)", "wrong-end: the path ends at `tool`"),
        ("Bolt", "refpath: kit.spare -> /MAPPING_OF(Tool)/", "wrong-end: the path ends at `Tool`"),
        ("Part", "refpath: kit <= item", "wrong-end: the path follows no attribute from `kit` to `Part`"),
        ("Tool", "aimelt: IDENTICAL MAPPING", "wrong-end: this leads to `Kit`, but `Tool` maps to `tool`"),
        (
            "STRING",
            "aimelt: tag.text, refpath: kit <= item",
            "wrong-end: the path ends at `kit`, but `aimelt` names `tag.text`",
        ),
        ("STRING", "refpath: kit <- tag.marks", "wrong-end: the path ends at `tag`, short of any text"),
        (
            "colour",
            "refpath: kit.first -> part",
            "wrong-end: the path ends at `part`, short of any value for `colour`",
        ),
        ("STRING", "aimelt: kit.first", "wrong-type: `part` is an entity, and no text"),
        ("REAL", "aimelt: kit.name", "wrong-type: `item.name` is no number, but the ARM has `REAL`"),
        (
            "Part",
            "assertion_to: Part, aimelt: kit.name",
            "wrong-type: `item.name` is a plain value, but `Part` is an entity",
        ),
        (
            "LIST OF Part",
            "refpath: kit.first -> part",
            "wrong-type: this leads to one value only, but `Kit.x` is `LIST OF Part`",
        ),
        (
            "Part",
            "assertion_to: STRING, aimelt: kit.first",
            "wrong-target: `Kit.x` is `Part`, and cannot be `STRING`",
        ),
        (
            "Tool",
            "refpath: kit.first -> /MAPPING_OF(Tool)/",
            "wrong-target: the path is at `part` here, but `Tool` maps to `tool`",
        ),
        ("Part", "refpath: kit.spare -> /SUBTYPE(Tool)/", "wrong-hierarchy: `Tool` is no subtype of `Part`"),
        (
            "SET OF Part",
            "refpath: 'kit.holds[n] -> part'",
            "not-an-aggregate: `holds` is `SET OF held`, which has no order",
        ),
        (
            "Part",
            "refpath: 'kit {kit.spare -> crate} kit.first'",
            "not-interfaced: `Kit_mim` does not interface `crate`",
        ),
    ] {
        let found = verdict(ty, clause);
        assert!(found.starts_with(&format!("mapping-{expected}")), "{clause}: {found}");
    }
}

#[test]
fn what_cannot_be_checked_gets_no_tick_and_no_finding() {
    for (ty, clause, expected) in [
        ("Tool", "assertion_to: Tool, refpath: kit.spare -> tool tool.size", "`tool.size` is a plain number"),
        ("Part", "aimelt: kit.name", "`item.name` is a plain value"),
        ("STRING", "aimelt: kit.tint", "`kit.tint` is an enumeration"),
        ("Tool", "refpath: held = tool", "it starts at `held`"),
        ("Part", "aimelt: NO MAPPING EXTENSION PROVIDED", "it says that no mapping is provided"),
        ("Part", "description: See the text.", "it has only a description"),
    ] {
        let found = verdict(ty, clause);
        assert!(found.starts_with(&format!("? {expected}")), "{clause}: {found}");
    }
    let endless = format!(
        "refpath: kit {}",
        "(kit.first -> part <- kit.first) (kit <- tag.marks tag.marks -> kit) kit ".repeat(40)
    );
    assert!(verdict("Kit", &endless).starts_with("? its path is too long, or has too many alternatives"));
}

#[test]
fn an_entity_lies_under_its_supertype_and_one_wrong_element_is_one_finding() {
    check(&format!(
        "{MODULES}ENTITY Kit ABSTRACT; END_ENTITY; ENTITY Box SUBTYPE OF (Kit); a, b : Part; END_ENTITY;
ENTITY Nut SUBTYPE OF (Part); END_ENTITY; ENTITY Saw SUBTYPE OF (Tool); END_ENTITY;
ENTITY Tin; END_ENTITY; ENTITY Pin SUBTYPE OF (Bolt); END_ENTITY; END_SCHEMA;
//- kit/mapping.yaml
ae:
- {{entity: Kit, aimelt: /SUBTYPE(Box)/}}
- {{entity: Pin, aimelt: /SUPERTYPE(Bolt)/}}
- {{entity: Nut, aimelt: nut}}
- {{entity: Saw, aimelt: nut}}
                        ^^^ mapping-wrong-hierarchy: `Saw` maps to `nut`, but its supertype `Tool` maps to `tool`
- {{entity: Tin, aimelt: /SUBTYPE(Box)/}}
                                 ^^^ mapping-wrong-hierarchy: `Box` is no subtype of `Tin`
- entity: Box
  aimelt: tool
  refpath: kit <= item
           ^^^ mapping-wrong-start: the path starts at `kit`, but `Box` maps to `tool` (2 more in this table)
  aa: [{{attribute: a, refpath: kit.first -> part}}, {{attribute: b, refpath: kit.spare -> part}}]
"
    ));
}

#[test]
fn without_its_table_an_entity_is_known_by_its_name_or_its_module() {
    let modules =
        MODULES.replace("//- part/mapping.yaml", "//- part/other/mapping.yaml\n#").replace("#\nae", "# ae");
    check(&format!(
        "{}ENTITY Kit; a, b : Part; c, d : Tool; END_ENTITY; END_SCHEMA;
//- kit/mapping.yaml
ae:
- entity: Kit
  aimelt: kit
  aa:
  - {{attribute: a, refpath: kit.first -> part}}
  - {{attribute: b, refpath: kit.spare -> crate}}
                                         ^^^^^ mapping-not-interfaced
                                         ^^^^^ mapping-wrong-end … `Part` maps to something of `Part_mim`, which has no such entity
  - {{attribute: c, refpath: kit.spare -> held = tool}}
  - {{attribute: d, refpath: kit.spare -> nut}}
                                         ^^^ mapping-wrong-end … `Tool`, going by its name, maps to `tool`
",
        modules.replace("(bolt, nut, tool);", "(bolt, nut, tool AS gear); ENTITY tool SUBTYPE OF (gear); END_ENTITY;")
    ));
}

const EXTENDED: &str = "
//- tag/arm.exp
SCHEMA Tag_arm; TYPE label_item = EXTENSIBLE SELECT; END_TYPE; ENTITY Tag; items : SET OF label_item; END_ENTITY;
END_SCHEMA;
//- tag/mim.exp
SCHEMA Tag_mim; TYPE tagged = EXTENSIBLE SELECT; END_TYPE; ENTITY tag; items : SET OF tagged; END_ENTITY; END_SCHEMA;
//- tag/mapping.yaml
ae: [{entity: Tag, aimelt: tag, aa: [{attribute: items, assertion_to: label_item, refpath: 'tag.items[i] -> tagged'}]}]
//- box/arm.exp
SCHEMA Box_arm; USE FROM Tag_arm; TYPE boxes = SELECT BASED_ON label_item WITH (Box); END_TYPE;
ENTITY Box; END_ENTITY; END_SCHEMA;
//- box/mim.exp
SCHEMA Box_mim; USE FROM Tag_mim; TYPE box_tagged = SELECT BASED_ON tagged WITH (box, lid); END_TYPE;
ENTITY box; END_ENTITY; ENTITY lid; END_ENTITY; END_SCHEMA;
//- box/module.xml
<module name=\"box\"><mapping_table><ae entity=\"Box\"><aimelt>box</aimelt></ae>
<ae entity=\"Tag\" original_module=\"tag\"><aa attribute=\"items\" assertion_to=\"Box\">
";

#[test]
fn an_extension_goes_on_from_the_path_of_its_select() {
    let extension = |text: &str| {
        format!(
            "<alt_map><refpath_extend extended_select=\"label_item\">\n{text}\n</refpath_extend></alt_map>\n"
        )
    };
    let paths = [
        "*> box_tagged box_tagged = box",
        "tagged *> box_tagged box_tagged = (/MAPPING_OF(Box)/)",
        "tag tag.items[i] -> box",
        "*> box_tagged box_tagged = lid\n                           ^^^ mapping-wrong-end",
    ];
    let text = format!("{EXTENDED}{}</aa></ae></mapping_table></module>", paths.map(extension).concat());
    check(&text);
    let fixture = Fixture::new(&text.replace("Tag; items", "Tag; $0items"));
    let (file, offset) = fixture.cursor();
    let hover = crate::ide::hover(&fixture.analysis, file, offset).unwrap().doc.plain();
    let whole = "Extends: label_item · ✓ verified\n\n    tag.items[i] -> tagged\n      *> box_tagged\n    box_tagged = box\n";
    assert!(hover.contains(whole) && hover.matches("✓ verified").count() == 4, "{hover}");
}

#[test]
fn an_extension_without_its_beginning_is_not_verified() {
    let extension =
        "<refpath_extend extended_select=\"boxes\">*> box_tagged box_tagged = box</refpath_extend>";
    let text = format!("{EXTENDED}{extension}</aa></ae></mapping_table></module>");
    check(&text);
    let fixture = Fixture::new(&text.replace("Tag; items", "Tag; $0items"));
    let (file, offset) = fixture.cursor();
    let hover = crate::ide::hover(&fixture.analysis, file, offset).unwrap().doc.plain();
    assert!(
        hover.contains("not checked in full\n? the path that it extends is in no table at hand"),
        "{hover}"
    );
}
