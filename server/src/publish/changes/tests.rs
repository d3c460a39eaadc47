use super::{Comparison, compare, xml, yaml};
use crate::fixture::Fixture;

fn compared(old: &str, edits: &[(&str, &str)]) -> Comparison {
    let new = edits.iter().fold(old.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "no `{from}`");
        text.replace(from, to)
    });
    compare(&Fixture::new(old).analysis, &Fixture::new(&new).analysis)
}

fn lines(old: &str, edits: &[(&str, &str)]) -> Vec<String> {
    let changes = compared(old, edits).editions.into_iter().flat_map(|it| it.changes);
    changes
        .map(|it| {
            format!(
                "{} {}: {}",
                it.verdict().name(),
                it.title(),
                it.details.iter().map(|it| it.text()).collect::<Vec<_>>().join("; ")
            )
        })
        .collect()
}

/// Each change starts as its line does, or has both sides of a `…`.
#[track_caller]
fn check(old: &str, edits: &[(&str, &str)], expected: &[&str]) {
    let found = lines(old, edits);
    let fits = |(found, wanted): (&String, &&str)| {
        let (start, part) = wanted.split_once(" … ").unwrap_or((wanted, ""));
        found.starts_with(start) && found.contains(part)
    };
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(fits), "{edits:?}: {found:#?}");
}

const STOCK: &str = "SCHEMA s;
TYPE label = STRING; END_TYPE; TYPE short = STRING; WHERE SELF <> ''; END_TYPE;
TYPE any = SELECT (bolt, tool); END_TYPE; TYPE hue = ENUMERATION OF (red, blue); END_TYPE;
ENTITY item SUPERTYPE OF (ONEOF (part, tool)); id, name : STRING(9); note : OPTIONAL label; END_ENTITY;
ENTITY part SUBTYPE OF (item); END_ENTITY; ENTITY bolt SUBTYPE OF (part); size : REAL; END_ENTITY;
ENTITY tool SUBTYPE OF (item); WHERE wr1: ('S.' + 'BOLT' IN TYPEOF(SELF)) OR (id <> name); END_ENTITY;
ENTITY box SUBTYPE OF (item); holds : SET OF part; END_ENTITY;
FUNCTION f (a, b : REAL) : REAL; REPEAT i := 1 TO 2; RETURN (1.); END_REPEAT; RETURN (a + b); END_FUNCTION;
END_SCHEMA;";

#[test]
fn a_select_that_becomes_an_aggregate_breaks() {
    check(STOCK, &[("SELECT (bolt, tool)", "SET OF bolt")], &["breaking … changed from select type"]);
}

#[test]
fn the_way_of_writing_is_no_change() {
    let edits = [
        ("id, name : STRING(9);", "ID : STRING(9); (* x *) name : STRING (9);"),
        ("SET OF", "SET [0:?] OF"),
        (
            "('S.' + 'BOLT' IN TYPEOF(SELF)) OR (id <> name)",
            "((('S.BOLT' IN TYPEOF((SELF)))) OR (id <> name))",
        ),
        ("ONEOF (part, tool)", "ONEOF (tool, part)"),
        ("(bolt, tool)", "(tool, bolt)"),
        ("a, b : REAL", "a : REAL; b : REAL"),
        ("TO 2; RETURN (1.)", "TO 2 BY 1; RETURN (1.0)"),
        ("TYPE label = STRING; END_TYPE;", ""),
        ("END_SCHEMA;", "TYPE Label = STRING; END_TYPE; END_SCHEMA;"),
    ];
    check(STOCK, &edits, &[]);
}

#[test]
fn each_change_has_its_verdict() {
    for (from, to, expected) in [
        (
            "OPTIONAL label;",
            "OPTIONAL label; more : REAL;",
            "breaking modified ENTITY item: attribute `more` added … `part`, `bolt`, `tool`, `box`",
        ),
        ("id, name", "name, id", "breaking modified ENTITY item: attributes reordered"),
        ("OPTIONAL label", "label", "breaking modified ENTITY item: attribute `note` is no longer OPTIONAL"),
        ("size : REAL", "size : OPTIONAL NUMBER", "compatible modified ENTITY bolt"),
        ("size : REAL", "width : REAL", "maybe modified ENTITY bolt: attribute `size` renamed to `width`"),
        ("size : REAL", "size : INTEGER", "breaking modified ENTITY bolt"),
        (
            "size : REAL;",
            "size : REAL; DERIVE d : REAL := 1;",
            "compatible modified ENTITY bolt: DERIVE `d` added",
        ),
        ("size : REAL;", "size : REAL; INVERSE b : SET OF box FOR holds;", "compatible"),
        ("size : REAL;", "size : REAL; INVERSE b : box FOR holds;", "breaking"),
        (
            "size : REAL;",
            "size : REAL; SELF\\item.note : label;",
            "breaking modified ENTITY bolt: attribute `note` redeclared",
        ),
        (
            "size : REAL;",
            "size : REAL; UNIQUE ur1: size;",
            "breaking modified ENTITY bolt: UNIQUE `ur1` added",
        ),
        ("STRING(9)", "label", "compatible"),
        ("STRING(9)", "STRING(8)", "breaking"),
        ("OPTIONAL label", "OPTIONAL short", "breaking"),
        ("SET OF part", "BAG OF item", "compatible"),
        ("SET OF part", "SET [1:?] OF part", "breaking"),
        ("SET OF part", "SET OF any", "breaking"),
        ("SET OF part", "LIST OF part", "maybe"),
        (
            "(bolt, tool)",
            "(part, tool)",
            "compatible modified TYPE any: member `part` added … member `bolt` removed",
        ),
        ("(bolt, tool)", "(bolt)", "breaking modified TYPE any: member `tool` removed"),
        ("(red, blue)", "(red)", "breaking"),
        ("(red, blue)", "(blue, red)", "maybe"),
        (
            "ONEOF (part, tool)",
            "ONEOF (part, tool, box)",
            "breaking modified ENTITY item: supertype expression changed … both `box` and",
        ),
        ("ONEOF (part, tool)", "part ANDOR tool", "compatible"),
        ("ONEOF (part, tool)", "part AND tool", "breaking"),
        ("item SUPERTYPE", "item ABSTRACT SUPERTYPE", "breaking modified ENTITY item: made ABSTRACT"),
        ("box SUBTYPE OF (item)", "box SUBTYPE OF (part)", "compatible"),
        ("box SUBTYPE OF (item)", "box SUBTYPE OF (bolt)", "breaking"),
        ("id <> name", "id < name", "maybe modified ENTITY tool: WHERE `wr1` changed"),
        ("wr1:", "wr2:", "compatible modified ENTITY tool: WHERE `wr1` is now WHERE `wr2`"),
        ("a + b", "a - b", "maybe modified FUNCTION f: body changed"),
        ("END_SCHEMA", "RULE r FOR (box); WHERE TRUE; END_RULE; END_SCHEMA", "breaking added RULE r"),
        (
            "END_SCHEMA",
            "SUBTYPE_CONSTRAINT c FOR item; ONEOF (bolt, tool); END_SUBTYPE_CONSTRAINT; END_SCHEMA",
            "compatible added",
        ),
        (
            "END_SCHEMA",
            "SUBTYPE_CONSTRAINT c FOR item; TOTAL_OVER (box); END_SUBTYPE_CONSTRAINT; END_SCHEMA",
            "breaking added",
        ),
    ] {
        check(STOCK, &[(from, to)], &[expected]);
    }
}

#[test]
fn what_is_asked_only_of_a_new_entity_breaks_nothing() {
    let added =
        "ENTITY nut SUBTYPE OF (item); END_ENTITY; RULE r FOR (nut); WHERE TRUE; END_RULE; END_SCHEMA";
    check(
        STOCK,
        &[("END_SCHEMA", added), ("(part, tool)", "(part, nut, tool)")],
        &["compatible modified", "compatible added", "compatible added"],
    );
}

#[test]
fn a_rename_and_a_move_are_recognized() {
    check(
        STOCK,
        &[("bolt", "screw"), ("BOLT", "SCREW")],
        &[
            "compatible modified TYPE any: follows the new name or schema of `bolt`",
            "breaking removed ENTITY bolt: renamed to `screw`",
            "compatible added ENTITY screw: renamed from `bolt`",
            "compatible modified ENTITY tool: follows",
        ],
    );
    check(
        "SCHEMA a; ENTITY x; END_ENTITY; END_SCHEMA; SCHEMA b; USE FROM a; ENTITY y; END_ENTITY; END_SCHEMA;",
        &[("ENTITY y; END_ENTITY;", ""), ("ENTITY x;", "ENTITY y; END_ENTITY; ENTITY x;")],
        &[
            "compatible added ENTITY y: moved from `b`",
            "compatible removed ENTITY y: moved to `a`: its old schema still brings it",
        ],
    );
}

const KIT: &str = "
//- kit/arm.exp
SCHEMA Kit_arm; ENTITY Kit; size : REAL; END_ENTITY; END_SCHEMA;
//- kit/mim.exp
SCHEMA Kit_mim; USE FROM stock (part, tool); END_SCHEMA;
//- kit/mapping.yaml
ae:
- {entity: Kit, aimelt: part, aa: [{attribute: size, aimelt: part.mass}]}
//- stock.exp
SCHEMA stock; ENTITY part; mass : REAL; END_ENTITY; ENTITY tool; END_ENTITY; FUNCTION f : REAL; RETURN (1); END_FUNCTION; END_SCHEMA;
//- shop.exp
SCHEMA shop; REFERENCE FROM stock (f); CONSTANT c : REAL := f; END_CONSTANT; END_SCHEMA;
";

#[test]
fn it_names_the_schemas_and_clauses_that_stop_checking() {
    check(
        KIT,
        &[("mass : ", "weight : ")],
        &["breaking modified ENTITY part … the mapping of `Kit.size` in the module `kit` stops checking"],
    );
    check(
        KIT,
        &[("FUNCTION f : REAL; RETURN (1); END_FUNCTION;", "")],
        &["breaking removed FUNCTION f … `shop` stops checking"],
    );
    check(KIT, &[("(part, tool)", "(part)")], &["breaking removed USE_FROM stock (tool)"]);
    check(
        KIT,
        &[("aimelt: part,", "aimelt: PART, source: ISO 10303-41,")],
        &["compatible modified MAPPING Kit: source changed"],
    );
}

#[test]
fn both_published_formats() {
    let edits = [("Kit; size", "Kit; n, m : REAL; size"), ("(part, tool)", "(part)"), ("part.mass", "tool")];
    let editions = compared(KIT, &edits).editions;
    assert_eq!(
        yaml::write(&editions),
        r#"---
schema: Kit_arm
versions:
- version: 2
  modifications:
  - type: ENTITY
    name: Kit
    description:
    - "attribute 'n' added"
    - "attribute 'm' added"
  mappings:
  - name: "Kit.size"
    description: "element changed"
---
schema: Kit_mim
versions:
- version: 2
  deletions:
  - type: USE_FROM
    name: stock
    interfaced_items: tool
"#
    );
    assert_eq!(
        xml::write(&editions).split('\n').map(str::trim).collect::<String>(),
        "<changes><change version=\"2\"> <!-- kit --><arm.changes><arm.modifications><modified.object type=\"ENTITY\" name=\"Kit\">\
        <description><ul><li>attribute 'n' added</li><li>attribute 'm' added</li></ul></description></modified.object>\
        </arm.modifications></arm.changes><mim.changes><mim.deletions>\
        <modified.object type=\"USE_FROM\" name=\"stock\" interfaced.items=\"tool\"/></mim.deletions></mim.changes>\
        <mapping.changes><mapping.change>Kit.size: element changed</mapping.change></mapping.changes></change></changes>"
    );
}

#[test]
fn a_version_joins_a_list_and_nothing_there_changes() {
    let edition =
        compared("SCHEMA s; END_SCHEMA;", &[("END_S", "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; END_S")])
            .editions
            .remove(0);
    let both = "\n  - type: ENTITY\n    name: a\n  - type: ENTITY\n    name: b";
    for (before, after) in [
        ("versions:\n- version: 1\n  description: |\n    Früh.\n# end", format!("versions:\n- version: 1\n  description: |\n    Früh.\n- version: 2\n  additions:{both}\n# end")),
        ("versions: [] # none", format!("versions: # none\n- version: 2\n  additions:{both}")),
        ("versions:\n- version: 2\n  description: Mine.\n- version: 1", format!("versions:\n- version: 2\n  description: Mine.\n  additions:{both}\n- version: 1")),
        (
            "versions:\n  - version: 2\n    additions:\n      - {type: ENTITY, name: B, description: Mine.} # so",
            "versions:\n  - version: 2\n    additions:\n      - {type: ENTITY, name: B, description: Mine.} # so\n      - type: ENTITY\n        name: a".to_owned(),
        ),
    ] {
        for line_end in ["\n", "\r\n"] {
            let [before, after] = [before, &after].map(|it| format!("schema: s\n{it}\n").replace('\n', line_end));
            assert_eq!(yaml::merged(&before, &edition).unwrap().0, after);
            assert_eq!(yaml::merged(&after, &edition).unwrap().0, after);
        }
    }
    for foreign in ["schema: t\n", "schema: s\nversions: [{version: 1}]\n", "schema: [s\n"] {
        assert!(yaml::merged(foreign, &edition).is_err(), "{foreign}");
    }
}
