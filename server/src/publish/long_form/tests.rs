use super::{EmptySelects, differences, long_form, origin, why};
use crate::check::Severity;
use crate::fixture::Fixture;
use crate::model::{SchemaId, Target};
use crate::syntax::{Sym, normalized};

fn root(fixture: &Fixture) -> SchemaId {
    fixture.analysis.model.find_schema(fixture.file("main.exp"), Sym::new("s")).unwrap()
}

/// The long form of `s` has no error, holds each line of `wanted` in this order, and nothing of the lines after `NOT`.
#[track_caller]
fn check(short: &str, wanted: &str) -> Vec<String> {
    let fixture = Fixture::new(short);
    let made = long_form(&fixture.analysis, root(&fixture), EmptySelects::Refuse).unwrap();
    let (whole, (present, absent)) =
        (normalized(&made.text), wanted.split_once("\nNOT\n").unwrap_or((wanted, "")));
    let mut rest = &whole[..];
    for line in present.lines().map(normalized) {
        rest = rest.split_once(&line).unwrap_or_else(|| panic!("no `{line}` in\n{}", made.text)).1;
    }
    assert!(absent.lines().all(|it| !whole.contains(&normalized(it))), "{}", made.text);
    let long = Fixture::new(&made.text);
    let found = long.analysis.diagnostics(long.file("main.exp"), &|| false).unwrap();
    assert!(found.iter().all(|it| it.severity != Severity::Error), "{found:?}\n{}", made.text);
    made.warnings.into_iter().map(|it| it.text).collect()
}

#[track_caller]
fn refusal(short: &str) -> String {
    let fixture = Fixture::new(short);
    long_form(&fixture.analysis, root(&fixture), EmptySelects::Refuse)
        .err()
        .unwrap()
        .into_iter()
        .map(|it| it.text)
        .collect()
}

const STOCK: &str = "
SCHEMA stock; CONSTANT most : INTEGER := 9; least : INTEGER := 1; END_CONSTANT;
TYPE thing = SELECT (tool, part, note); END_TYPE; TYPE spare = SELECT (part); END_TYPE;
ENTITY item SUPERTYPE OF (ONEOF (part, tool)); END_ENTITY;
ENTITY part SUBTYPE OF (item); near : thing; WHERE wr1: few(1) OR ('stock.' + 'NOTE' IN TYPEOF(near)); END_ENTITY;
ENTITY tool SUBTYPE OF (item); END_ENTITY; ENTITY note; END_ENTITY;
FUNCTION few (n : INTEGER) : LOGICAL; RETURN (n < most); END_FUNCTION;
RULE one_item FOR (item); WHERE SIZEOF(item) = 1; END_RULE; RULE pairs FOR (part, tool); WHERE TRUE; END_RULE;
END_SCHEMA;
SCHEMA middle; USE FROM stock (part AS piece, spare); END_SCHEMA;
SCHEMA s; USE FROM middle; ENTITY kit; p : piece; END_ENTITY; END_SCHEMA;";

#[test]
fn it_has_what_is_used_and_what_that_needs() {
    let warnings = check(
        STOCK,
        "SCHEMA s_LF; CONSTANT most : INTEGER := 9; END_CONSTANT; TYPE thing = SELECT (part); END_TYPE;
ENTITY item SUPERTYPE OF (part); END_ENTITY; ENTITY kit; p : part; END_ENTITY;
'S_LF.' + 'NOTE' IN
FUNCTION dependently_instantiated
FUNCTION few
RULE one_item
RULE validate_dependently_instantiable_entity_data_types FOR (item);
NOT
pairs
tool
spare",
    );
    assert_eq!(warnings, ["a string names `note`, which is not in the long form"]);
}

#[test]
fn an_aggregate_is_not_of_its_element_type() {
    for element in ["part", "many"] {
        check(
            &format!(
                "SCHEMA s; TYPE many = LIST OF {element}; END_TYPE; TYPE base = EXTENSIBLE SELECT; END_TYPE;
TYPE one = SELECT BASED_ON base WITH (part); END_TYPE; TYPE two = SELECT BASED_ON base WITH (many); END_TYPE;
ENTITY part; a : one; b : two; END_ENTITY; END_SCHEMA;"
            ),
            "TYPE one = base; WHERE WR1: NOT ('S_LF.MANY' IN TYPEOF(SELF)); END_TYPE;
TYPE two = base; WHERE WR1: NOT ('S_LF.PART' IN TYPEOF(SELF)); END_TYPE;",
        );
    }
}

#[test]
fn it_says_why_and_leads_back() {
    let fixture = Fixture::new(STOCK);
    let chain = |name| {
        why(&fixture.analysis, root(&fixture), name)
            .map(|it| it.into_iter().map(|it| it.text).collect::<Vec<_>>())
    };
    assert_eq!(
        chain("most").unwrap(),
        [
            "the function `few` needs `most`",
            "the entity `part` needs `few`",
            "`middle` has `part` by USE FROM `stock`",
            "`s` has `part` by USE FROM `middle`"
        ]
    );
    assert_eq!(
        chain("pairs").unwrap(),
        ["`pairs` is not in the long form: not all of its entities are there"]
    );
    assert!(chain("prat").unwrap_err().ends_with("did you mean `part`?"));
    let text = long_form(&fixture.analysis, root(&fixture), EmptySelects::Refuse).unwrap().text;
    let both = Fixture::new(&format!("{STOCK}\n//- s_lf.exp\n{text}"));
    let model = &both.analysis.model;
    for decl in model.schemas_in(both.file("s_lf.exp")).flat_map(|it| model.schema(it).decls()) {
        let short = origin(model, Target::Decl(decl)).map(|it| (model.name_of(it), model.location(it).file));
        let name = model.decl_name(decl);
        assert_eq!(short, (!name.contains("dependently")).then_some((name, both.file("main.exp"))));
    }
}

#[test]
fn clashing_names_get_their_schema_and_equal_functions_are_one() {
    let schema = |name: &str| {
        format!(
            "SCHEMA {name}; TYPE way = ENUMERATION OF (up); END_TYPE; ENTITY part; w : way;
            WHERE one(SELF) AND (w = up) AND ('{0}.PART' IN TYPEOF(SELF)); END_ENTITY;
            FUNCTION one (x : GENERIC_ENTITY) : LOGICAL; RETURN ('{0}.' = ''); END_FUNCTION; END_SCHEMA;",
            name.to_uppercase()
        )
    };
    check(
        &format!(
            "{} {} SCHEMA s; USE FROM a (part AS x); USE FROM b (part); END_SCHEMA;",
            schema("a"),
            schema("b")
        ),
        "ENTITY a_dot_part; w : a_dot_way; WHERE one(SELF) AND (w = a_dot_way.up) AND ('S_LF.A_DOT_PART' IN
ENTITY b_dot_part;
FUNCTION one (x : GENERIC) : LOGICAL; RETURN ('S_LF.' = ''); END_FUNCTION; END_SCHEMA;",
    );
}

#[test]
fn extensions_are_folded_into_their_bases() {
    check(
        "SCHEMA s; TYPE any = EXTENSIBLE GENERIC_ENTITY SELECT (z); END_TYPE;
TYPE left = SELECT BASED_ON any WITH (b); END_TYPE; TYPE right = SELECT BASED_ON any WITH (a, c); END_TYPE;
TYPE hue = EXTENSIBLE ENUMERATION OF (red); END_TYPE; TYPE cold = ENUMERATION BASED_ON hue WITH (blue); END_TYPE;
TYPE warm = ENUMERATION BASED_ON hue WITH (amber); END_TYPE;
ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (c); END_ENTITY; ENTITY c; END_ENTITY;
ENTITY z; l : left; h : cold; WHERE h <> cold.blue; END_ENTITY; END_SCHEMA;",
        "TYPE any = SELECT (a, b, c, z); END_TYPE; TYPE cold = hue; WHERE WR1: SELF <> amber; END_TYPE;
TYPE hue = ENUMERATION OF (amber, blue, red);
TYPE left = any; WHERE WR1: NOT ('S_LF.A' IN TYPEOF(SELF));
WR2: NOT ('S_LF.C' IN TYPEOF(SELF)) OR ('S_LF.B' IN TYPEOF(SELF)); END_TYPE;
h <> hue.blue
NOT
right",
    );
}

#[test]
fn subtype_constraints_join_their_entity() {
    let warnings = check(
        "SCHEMA t; ENTITY top SUPERTYPE OF (ONEOF (a, b, gone)); END_ENTITY; ENTITY gone SUBTYPE OF (top); END_ENTITY;
ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY; ENTITY c SUBTYPE OF (top); END_ENTITY;
ENTITY d SUBTYPE OF (top); END_ENTITY; SUBTYPE_CONSTRAINT both FOR top; d AND gone; END_SUBTYPE_CONSTRAINT; END_SCHEMA;
SCHEMA s; USE FROM t (top, a, b, c, d);
SUBTYPE_CONSTRAINT all_of FOR top; ABSTRACT SUPERTYPE; TOTAL_OVER (a, c); ONEOF (a, c ANDOR b); END_SUBTYPE_CONSTRAINT; END_SCHEMA;",
        "ENTITY top ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR ONEOF (a, c ANDOR b)); WHERE WR1: NOT ('S_LF.D' IN TYPEOF(SELF));
RULE total_over_all_of FOR (top);
NOT (SIZEOF(['S_LF.A', 'S_LF.C'] * TYPEOF(candidate)) > 0))) = 0;",
    );
    assert!(warnings[0].starts_with("`d` can have no instance"));
}

#[test]
fn a_renamed_attribute_becomes_a_derived_one() {
    check(
        "SCHEMA s; ENTITY a; x : part; n : REAL; END_ENTITY; ENTITY o; n : REAL; END_ENTITY;
ENTITY b SUBTYPE OF (a, o); SELF\\a.x RENAMED y : bolt; SELF\\a.n RENAMED m : REAL; UNIQUE ur1: y; WHERE n > 0; END_ENTITY;
ENTITY c SUBTYPE OF (b); SELF\\b.y : nut; END_ENTITY; ENTITY part; END_ENTITY; ENTITY nut SUBTYPE OF (bolt); END_ENTITY;
ENTITY bolt SUBTYPE OF (part); INVERSE users : SET OF b FOR y; WHERE SIZEOF(USEDIN(SELF, 'S.B.Y')) < 2; END_ENTITY; END_SCHEMA;",
        "SELF\\a.x : bolt; DERIVE y : bolt := SELF\\a.x; m : REAL := SELF\\a.n; UNIQUE ur1: SELF\\a.x; WHERE SELF\\o.n > 0;
SET OF b FOR x; WHERE SIZEOF(QUERY(holder <* USEDIN(SELF, 'S_LF.A.X') | ('S_LF.B' IN TYPEOF(holder)))) < 2;
ENTITY c SUBTYPE OF (b); SELF\\a.x : nut;",
    );
}

#[test]
fn a_generalized_attribute_takes_the_types_of_the_subtypes() {
    check(
        "SCHEMA s; ENTITY pair ABSTRACT; one : GENERIC_ENTITY; many : AGGREGATE OF GENERIC; END_ENTITY;
ENTITY p SUBTYPE OF (pair); SELF\\pair.one : p; SELF\\pair.many : SET [1:2] OF REAL; END_ENTITY;
ENTITY q SUBTYPE OF (pair); SELF\\pair.one : q; SELF\\pair.many : SET OF REAL; END_ENTITY; END_SCHEMA;",
        "TYPE pair_one_select = SELECT (p, q);
ENTITY pair ABSTRACT SUPERTYPE; one : pair_one_select; many : SET OF REAL;",
    );
}

#[test]
fn narrowing_to_what_no_extension_adds_becomes_a_rule() {
    let warnings = check(
        "SCHEMA s; TYPE any = EXTENSIBLE SELECT (a); END_TYPE; ENTITY a; x : SET OF any; END_ENTITY; ENTITY o; END_ENTITY;
ENTITY b SUBTYPE OF (a); SELF\\a.x : SET [1:?] OF o; END_ENTITY; END_SCHEMA;",
        "SELF\\a.x : SET [1:?] OF any; WHERE WR1: NOT EXISTS(SELF\\a.x) OR (SIZEOF(QUERY(member <* SELF\\a.x | NOT ('S_LF.O' IN",
    );
    assert_eq!(warnings.len(), 1);
}

#[test]
fn only_what_makes_it_unsound_stops_it() {
    for (short, cause) in [
        ("USE FROM absent;", "unknown schema `absent`"),
        ("USE FROM effectivity_schema (effectivity);", "`effectivity_schema` is only an outline"),
        ("USE FROM t (nothing);", "`t` offers no `nothing`"),
        ("USE FROM t (broken);", "unknown type `unknown_to_all`"),
        ("ENTITY a; x : REAL END_ENTITY;", "error[syntax-error]"),
        ("USE FROM t (part); ENTITY part; p : part; END_ENTITY;", "`part` may be that of `s` or of `t`"),
        ("TYPE any = EXTENSIBLE SELECT; END_TYPE; ENTITY a; x : any; END_ENTITY;", "`any` has no member"),
    ] {
        let others =
            "SCHEMA t; ENTITY part; END_ENTITY; ENTITY broken; x : unknown_to_all; END_ENTITY; END_SCHEMA;";
        let found = refusal(&format!("SCHEMA s; {short} END_SCHEMA; {others}"));
        assert!(found.contains(cause), "{found}");
    }
    let fixture = Fixture::new(
        "SCHEMA s; USE FROM t (part); END_SCHEMA;
        SCHEMA t; ENTITY part; WHERE 'a' > 1; END_ENTITY; ENTITY broken; x : unknown_to_all; END_ENTITY; END_SCHEMA;",
    );
    assert!(long_form(&fixture.analysis, root(&fixture), EmptySelects::Refuse).is_ok());
}

#[test]
fn an_extension_in_a_resource_counts_without_an_import() {
    check(
        "SCHEMA tags; TYPE tagged = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
        ENTITY tag; item : tagged; END_ENTITY; END_SCHEMA;
        SCHEMA crates; REFERENCE FROM tags (tagged); ENTITY crate; END_ENTITY;
        TYPE crates_tagged = SELECT BASED_ON tagged WITH (crate); END_TYPE; END_SCHEMA;
        SCHEMA s; USE FROM tags; USE FROM crates (crate); ENTITY shelf; END_ENTITY;
        TYPE own_tagged = SELECT BASED_ON tagged WITH (shelf); END_TYPE; END_SCHEMA;",
        "TYPE tagged = SELECT (crate, shelf);",
    );
}

#[test]
fn a_referenced_member_or_subtype_stays_but_may_not_stand_alone() {
    check(
        "SCHEMA lib; TYPE load = SELECT (box, jar, tin); END_TYPE; ENTITY box; END_ENTITY; ENTITY jar; END_ENTITY;
        ENTITY tin; END_ENTITY; ENTITY chest SUBTYPE OF (box); END_ENTITY; ENTITY idle; END_ENTITY; END_SCHEMA;
        SCHEMA s; USE FROM lib (box); REFERENCE FROM lib (load, jar, chest, idle);
        ENTITY cart; holds : load; END_ENTITY; END_SCHEMA;",
        "TYPE load = SELECT (box, jar);
ENTITY chest SUBTYPE OF (box);
RULE validate_dependently_instantiable_entity_data_types FOR (chest, jar);
NOT
idle",
    );
}

#[test]
fn a_string_that_is_data_stays() {
    let warnings = check(
        "SCHEMA manual; ENTITY sheet; file_name : STRING;
        WHERE file_name <> 'manual.pdf'; file_name <> 'MANUAL'; 'MANUAL.SHEET' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;
        SCHEMA s; USE FROM manual; END_SCHEMA;",
        "file_name <> 'manual.pdf'; file_name <> 'MANUAL'; 'S_LF.SHEET' IN TYPEOF(SELF);",
    );
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn a_string_that_may_be_data_or_a_name_gets_a_warning() {
    let warnings = check(
        "SCHEMA manual; ENTITY sheet; WHERE fits('MANUAL.PDF'); END_ENTITY;
        FUNCTION fits (text : STRING) : BOOLEAN; RETURN (text <> ''); END_FUNCTION; END_SCHEMA;
        SCHEMA s; USE FROM manual; END_SCHEMA;",
        "fits('MANUAL.PDF')",
    );
    assert!(warnings[0].starts_with("'MANUAL.PDF' is taken for data"), "{warnings:?}");
}

#[test]
fn a_renamed_role_is_rewritten_in_rolesof_too() {
    check(
        "SCHEMA s; ENTITY box; WHERE 'S.VAN.CARGO' IN ROLESOF(SELF); END_ENTITY;
        ENTITY cart; load : box; END_ENTITY;
        ENTITY van SUBTYPE OF (cart); SELF\\cart.load RENAMED cargo : box; END_ENTITY; END_SCHEMA;",
        "USEDIN(SELF, 'S_LF.CART.LOAD') | ('S_LF.VAN' IN TYPEOF(holder))
NOT
'S_LF.VAN.CARGO'",
    );
}

#[test]
fn unlike_aggregates_of_a_generalized_attribute_get_names() {
    check(
        "SCHEMA s; ENTITY bolt; END_ENTITY; ENTITY nut; END_ENTITY;
        ENTITY holder ABSTRACT; content : AGGREGATE OF GENERIC_ENTITY; END_ENTITY;
        ENTITY bolt_bag SUBTYPE OF (holder); SELF\\holder.content : SET OF bolt; END_ENTITY;
        ENTITY nut_row SUBTYPE OF (holder); SELF\\holder.content : LIST OF nut; END_ENTITY; END_SCHEMA;",
        "TYPE holder_content_select = SELECT (list_of_nut, set_of_bolt);
TYPE list_of_nut = LIST OF nut;
TYPE set_of_bolt = SET OF bolt;
SELF\\holder.content : set_of_bolt;
content : holder_content_select;",
    );
}

#[test]
fn tagged_remarks_go_with_their_declarations() {
    let fixture = Fixture::new(
        "SCHEMA lib; ENTITY bolt;\n  size : INTEGER; --\"size\" In millimetres.\nEND_ENTITY;
        ENTITY nut; END_ENTITY; (* Untagged. *) END_SCHEMA;
        (*\"lib.bolt\" A threaded pin. *) (*\"lib.nut\" Left out. *)
        SCHEMA s; USE FROM lib (bolt); END_SCHEMA;",
    );
    let text = long_form(&fixture.analysis, root(&fixture), EmptySelects::Refuse).unwrap().text;

    assert!(text.contains("--\"s_LF.bolt.size\" In millimetres."), "{text}");
    assert!(text.contains("(*\"s_LF.bolt\" A threaded pin. *)"), "{text}");
    assert!(!text.contains("Untagged") && !text.contains("Left out"), "{text}");
}

#[test]
fn a_stored_long_form_differs_only_if_it_says_something_else() {
    let fixture = Fixture::new(
        "SCHEMA s; TYPE stored = SELECT (pallet, barrel); END_TYPE; ENTITY pallet; END_ENTITY; ENTITY barrel; END_ENTITY;
        ENTITY bay; holds : stored; WHERE WR1: 'S.' + 'PALLET' IN TYPEOF(holds); END_ENTITY; END_SCHEMA;",
    );
    let made = long_form(&fixture.analysis, root(&fixture), EmptySelects::Refuse).unwrap().text;
    let stored = "SCHEMA s_LF; TYPE stored = SELECT (barrel, pallet); END_TYPE; ENTITY barrel; END_ENTITY;
        ENTITY bay; holds : stored; WHERE WR1: 'S_LF.PALLET' IN TYPEOF(holds); END_ENTITY;
        ENTITY pallet; END_ENTITY; END_SCHEMA;";
    assert!(differences(stored, &made).is_empty());

    let found = differences(&stored.replace("barrel, pallet", "pallet"), &made);
    assert_eq!(found.len(), 1);
    assert_eq!(found[0].title, "differs: stored");
    assert!(found[0].details[0].contains("barrel"), "{:?}", found[0].details);
}

#[test]
fn a_function_that_lacks_its_import_is_found_if_the_long_form_has_it() {
    let short = "SCHEMA t; ENTITY part; WHERE fits(SELF); END_ENTITY; ENTITY other; END_ENTITY;
        FUNCTION fits (x : GENERIC) : BOOLEAN; RETURN (TRUE); END_FUNCTION; END_SCHEMA;
        SCHEMA s; USE FROM t (part); ENTITY kit; WHERE fits(SELF); END_ENTITY; END_SCHEMA;";

    let warnings = check(short, "ENTITY kit; WHERE fits(SELF);\nFUNCTION fits");
    assert_eq!(warnings, ["`fits` is not imported here. In the long form it is that of `t`"]);
    assert!(refusal(&short.replace("t (part)", "t (other)")).contains("error[unknown-function]"));
}
