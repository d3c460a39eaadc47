use crate::fixture::Fixture;
use crate::ide::rename;

fn renamed(text: &str, new: &str) -> Result<String, String> {
    let fixture = Fixture::new(text);
    let (file, offset) = fixture.cursor();
    let edits = rename(&fixture.analysis, file, offset, new, &|| false)?;
    let text = |file| {
        let mut text = fixture.analysis.model.file(file).text.to_string();
        edits
            .iter()
            .rev()
            .filter(|it| it.file == file)
            .for_each(|it| text.replace_range(it.span.range(), &it.text));
        text
    };
    Ok(fixture.analysis.own_files().map(text).collect())
}

/// In `text`, `«old»` marks what must change. In upper case it becomes the new name in upper case.
#[track_caller]
fn check(text: &str, new: &str) {
    let changed = |(index, part): (usize, &str)| match index % 2 {
        0 => part.to_owned(),
        _ if part.contains(char::is_lowercase) => new.to_owned(),
        _ => new.to_uppercase(),
    };
    let expected: String = text.trim_start().split(['«', '»']).enumerate().map(changed).collect();
    let expected: String = expected.split_inclusive('\n').filter(|line| !line.starts_with("//- ")).collect();
    assert_eq!(renamed(&text.replace(['«', '»'], ""), new).unwrap(), expected);
}

#[test]
fn an_entity_in_code_strings_remarks_and_both_mapping_formats() {
    check(
        "
//- a/arm.exp
SCHEMA A_arm; ENTITY Part; END_ENTITY; END_SCHEMA;
//- a/mapping.yaml
ae: [{entity: Part, aimelt: '<<express:A_mim.«part»,«part»>>', refpath: «part».id}]
//- a/mim.exp
SCHEMA A_mim; ENTITY «$0part»; id : STRING; WHERE 'A_MIM.' + '«PART»' IN TYPEOF(SELF); END_ENTITY; -- «part»
END_SCHEMA; (*\"A_mim.«part».id\" Of a part, or <<express:A_mim.«part»,«part»>>. *)
//- b/mim.exp
SCHEMA B_mim; USE FROM A_mim («Part» AS piece); ENTITY bolt SUBTYPE OF (piece); END_ENTITY; END_SCHEMA;
//- b/module.xml
<module><mapping_table><ae entity=\"X\"><refpath>bolt &lt;= «part»</refpath></ae></mapping_table></module>
",
        "Thing",
    );
}

#[test]
fn an_alias_leaves_the_original_and_other_aliases() {
    check("
SCHEMA a; ENTITY part; END_ENTITY; END_SCHEMA;
SCHEMA b; USE FROM a (part AS «piece»); END_SCHEMA;
SCHEMA c; USE FROM b («piece»); ENTITY kit; p : «$0piece»; END_ENTITY; END_SCHEMA;
SCHEMA d; USE FROM a (part AS piece); USE FROM b («piece» AS bit); ENTITY box; p : piece; END_ENTITY; END_SCHEMA;
", "chunk");
}

#[test]
fn an_attribute_with_its_redeclarations_and_roles_but_not_past_renamed() {
    let text = |old: &str, new: &str| {
        format!(
            "SCHEMA s; ENTITY a; {old} : a; WHERE SIZEOF(USEDIN(SELF, 'S.B.{}')) > 0; END_ENTITY;
ENTITY b SUBTYPE OF (a); SELF\\a.{1} : b; END_ENTITY;
ENTITY c SUBTYPE OF (b); SELF\\b.{1} RENAMED {new} : c; WHERE EXISTS({2}); END_ENTITY; END_SCHEMA;",
            old.replace("$0", "").to_uppercase(),
            old.replace("$0", ""),
            new.replace("$0", ""),
        )
    };
    check(&text("«$0next»", "heir"), "later");
    check(&text("next", "«$0heir»"), "later");
}

#[test]
fn a_schema_a_variable_and_a_name_in_two_pieces() {
    check(
        "SCHEMA «$0a»; ENTITY e; WHERE '«A».E' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA; -- «a»\nSCHEMA b; USE FROM «a»; END_SCHEMA;",
        "z",
    );
    check(
        "SCHEMA s; FUNCTION f («x» : SET OF REAL) : REAL; RETURN (SIZEOF(QUERY(x <* «$0x» | x > 0))); END_FUNCTION; END_SCHEMA;",
        "xs",
    );
    let text =
        "SCHEMA s; ENTITY $0big_part; WHERE 'S.BIG_' + 'PART' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;";
    assert!(renamed(text, "huge_thing").unwrap().contains("'S.HUGE' + '_THING'"));
}

#[test]
fn refusals_give_their_reason() {
    let text = "SCHEMA a; USE FROM Effectivity_arm; CONSTANT most : REAL := 1; END_CONSTANT; TYPE t = SELECT (part, tool); END_TYPE;
ENTITY part; id : STRING; mass : REAL; e : Lot_effectivity; WHERE mass < most; END_ENTITY; ENTITY tool; id : STRING; END_ENTITY;
ENTITY bolt SUBTYPE OF (part); size : REAL; x : t; WHERE x.id <> ''; END_ENTITY; END_SCHEMA;
SCHEMA b; ENTITY nut; END_ENTITY; END_SCHEMA; SCHEMA c; USE FROM a; USE FROM b; END_SCHEMA;
SCHEMA d; ENTITY lamp; END_ENTITY; ENTITY desk; l : REAL ] lamp; END_ENTITY; END_SCHEMA;";
    for (old, new, reason) in [
        ("bolt", "select", "reserved word"),
        ("bolt", "2x", "is no name"),
        ("bolt", "TOOL", "would clash"),
        ("bolt", "nut", "would clash"),
        ("size", "mass", "would clash"),
        ("mass", "most", "would change what a name means at express-lsp-fixture/main.exp:2"),
        ("Lot_effectivity", "x", "declared in a library"),
        ("id", "code", "may also mean `tool.id`"),
        ("b;", "c", "is the name of the schema"),
        ("lamp", "light", "may hide a mention"),
    ] {
        let refusal = renamed(&text.replacen(&format!(" {old}"), &format!(" $0{old}"), 1), new).unwrap_err();
        assert!(refusal.replace('\\', "/").contains(reason), "{old}: {refusal}");
    }
}

#[test]
fn the_supertype_in_a_tag_chooses_the_attribute() {
    let text = "SCHEMA s; ENTITY part; name : STRING; END_ENTITY; ENTITY tool; name : STRING; END_ENTITY;
ENTITY jig SUBTYPE OF (part, tool); DERIVE SELF\\part.name : STRING := 'p'; SELF\\tool.name : STRING := 't';
END_ENTITY; END_SCHEMA; (*\"s.jig.SELF\\part.name\" As a part. *) (*\"s.jig.SELF\\tool.name\" As a tool. *)";
    let analysis = crate::fixture::Fixture::new(text).analysis;
    let file = analysis.own_files().next().unwrap();
    let after = |needle: &str| (text.find(needle).unwrap() + needle.len()) as u32;
    for (supertype, description) in [("part", "As a part."), ("tool", "As a tool.")] {
        let (derived, tag) = (after(&format!(" SELF\\{supertype}.")), after(&format!(".SELF\\{supertype}.")));
        let hover = crate::ide::hover(&analysis, file, derived).unwrap().doc.plain();
        assert!(hover.contains(description) && hover.matches("As a").count() == 1, "{hover}");
        let edits = crate::ide::rename(&analysis, file, derived, "title", &|| false).unwrap();
        let starts: Vec<u32> = edits.iter().map(|it| it.span.start).collect();
        assert_eq!(starts, [after(&format!("ENTITY {supertype}; ")), derived, tag]);
    }
}
