use crate::fixture::Fixture;

#[track_caller]
fn check(text: &str) {
    let fixture = Fixture::new(text);
    let (file, offset) = fixture.cursor();
    let found = crate::ide::definition(&fixture.analysis, file, offset);
    fixture.assert_marks(found.into_iter().map(|it| (it.name, String::new())).collect());
}

#[test]
fn through_a_chain_of_imports_and_an_alias() {
    check(
        "
//- a.exp
SCHEMA a; ENTITY part; END_ENTITY; END_SCHEMA;
                 ^^^^
//- b.exp
SCHEMA b; USE FROM a (part AS piece); END_SCHEMA;
SCHEMA c; USE FROM b; ENTITY kit; p : PIECE$0; END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_schema_name() {
    check(
        "
SCHEMA a; END_SCHEMA;
       ^
SCHEMA b; USE FROM $0a; END_SCHEMA;
",
    );
}

#[test]
fn an_attribute_of_each_select_member_that_has_it() {
    check(
        "
SCHEMA s; TYPE t = SELECT (a, b); END_TYPE; ENTITY c; id : STRING; END_ENTITY;
ENTITY a; id : STRING; END_ENTITY; ENTITY b; id : STRING; END_ENTITY;
          ^^
                                             ^^
ENTITY e; x : t; WHERE wr1: x.i$0d <> ''; END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_redeclaration_leads_to_the_original() {
    check(
        "
SCHEMA s; ENTITY a; n : NUMBER; END_ENTITY;
                    ^
ENTITY b SUBTYPE OF (a); SELF\\a.$0n : REAL; END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn an_enumeration_item_by_the_type_of_the_other_operand() {
    check(
        "
SCHEMA s; TYPE a = ENUMERATION OF (line); END_TYPE;
TYPE b = ENUMERATION OF (line); END_TYPE;
                         ^^^^
ENTITY e; x : b; WHERE wr1: x IN [$0line]; END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn the_innermost_variable() {
    check(
        "
SCHEMA s; FUNCTION f (x : SET OF INTEGER) : INTEGER;
  RETURN (SIZEOF(QUERY(x <* x | $0x > 0)));
                       ^
END_FUNCTION; END_SCHEMA;
",
    );
}

#[test]
fn inside_strings_tags_and_links() {
    for mention in [
        "RULE r FOR (kit); WHERE SIZEOF(USEDIN(kit[1], 'S.' + 'KIT.$0PARTS')) = 0; END_RULE;",
        "(*\"s.kit.$0parts.__note\" *)",
        "-- See <<express:s.kit.$0parts,parts>>.",
    ] {
        check(&format!(
            "SCHEMA s;\nENTITY kit; parts : SET OF kit; END_ENTITY;\n            ^^^^^\n{mention}\nEND_SCHEMA;"
        ));
    }
}
