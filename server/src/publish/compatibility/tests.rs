use super::{Comparison, JudgedChange, Verdict, compare};
use crate::fixture::Fixture;
use crate::publish::changes::{wording, xml, yaml};

fn compared(old: &str, edits: &[(&str, &str)]) -> Comparison {
    let new = edits.iter().fold(old.to_owned(), |text, (from, to)| {
        assert!(text.contains(from), "no `{from}`");
        text.replace(from, to)
    });
    compare(&Fixture::new(old).analysis, &Fixture::new(&new).analysis)
}

fn lines(old: &str, edits: &[(&str, &str)]) -> Vec<String> {
    let comparison = compared(old, edits);
    for description in comparison.editions.iter().flat_map(|it| &it.changes).flat_map(|it| it.descriptions())
    {
        assert!(wording::is_ours(&description), "`--update` would not know \"{description}\" again");
    }

    let line = |it: &JudgedChange| {
        format!("{} {}: {}", it.verdict().name(), it.change.title(), it.explanations().join("; "))
    };
    comparison.changes.iter().map(line).collect()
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
            "breaking modified ENTITY item: attribute `more` added … `bolt`, `box`, `part`, `tool`",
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
            "breaking modified ENTITY item: supertype expression changed … both `part` and `box`",
        ),
        ("ONEOF (part, tool)", "part ANDOR tool", "compatible"),
        ("ONEOF (part, tool)", "part AND tool", "breaking"),
        ("item SUPERTYPE", "item ABSTRACT SUPERTYPE", "breaking modified ENTITY item: made ABSTRACT"),
        ("box SUBTYPE OF (item)", "box SUBTYPE OF (part)", "breaking … an old complex instance"),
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
        &["compatible added ENTITY y: moved from `b`", "compatible removed ENTITY y: moved to `a`"],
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

/// Checks the worst verdict of an edit, and that some change is explained with `reason`.
#[track_caller]
fn check_verdict(old: &str, from: &str, to: &str, verdict: Verdict, reason: &str) {
    let old = if old.contains("SCHEMA") { old.to_owned() } else { format!("SCHEMA s; {old} END_SCHEMA;") };
    let found = lines(&old, &[(from, to)]);
    let worst = compared(&old, &[(from, to)]).changes.iter().map(JudgedChange::verdict).max();
    assert!(
        worst == Some(verdict) && found.iter().any(|it| it.contains(reason)),
        "{from} -> {to}: {found:#?}"
    );
}

#[test]
fn a_change_that_comes_by_an_import_is_judged_like_one_in_place() {
    let schemas = "SCHEMA lib; ENTITY box; END_ENTITY; ENTITY tin SUBTYPE OF (box); END_ENTITY;
        ENTITY jar SUBTYPE OF (box); END_ENTITY; TYPE load = EXTENSIBLE SELECT (tin); END_TYPE;
        TYPE mass = REAL; END_TYPE; END_SCHEMA;
        SCHEMA apart; USE FROM lib; SUBTYPE_CONSTRAINT c FOR box; ONEOF (tin, jar); END_SUBTYPE_CONSTRAINT; END_SCHEMA;
        SCHEMA few; USE FROM lib; RULE r FOR (box); WHERE SIZEOF(box) < 3; END_RULE; END_SCHEMA;
        SCHEMA wide; REFERENCE FROM lib; CONSTANT k : INTEGER := 1; END_CONSTANT;
        TYPE more = SELECT BASED_ON load WITH (jar); END_TYPE; END_SCHEMA;
        SCHEMA worded; TYPE mass = STRING; END_TYPE; ENTITY note; END_ENTITY; END_SCHEMA;
        SCHEMA shop; USE FROM lib (box, tin, jar); REFERENCE FROM wide (k); REFERENCE FROM lib (load, mass);
        ENTITY cart; l : load; m : mass; END_ENTITY; END_SCHEMA;";
    for (from, to, verdict, reason) in [
        (
            "ENTITY cart",
            "USE FROM apart; ENTITY cart",
            Verdict::Breaking,
            "USE_FROM apart: an instance of both",
        ),
        (
            "ENTITY cart",
            "USE FROM few; ENTITY cart",
            Verdict::Breaking,
            "USE_FROM few: old data may break `r`",
        ),
        ("ENTITY cart", "USE FROM worded (note); ENTITY cart", Verdict::Compatible, "USE_FROM worded"),
        ("ENTITY cart", "USE FROM absent; ENTITY cart", Verdict::Maybe, "`absent` is missing"),
        ("REFERENCE FROM wide (k);", "", Verdict::Breaking, "wide (k): for `load`, a value of `jar`"),
        (
            "(load, mass);",
            "(load); REFERENCE FROM worded (mass);",
            Verdict::Breaking,
            "`STRING` does not take",
        ),
        (
            "USE FROM lib (box, tin, jar);",
            "USE FROM lib (box, tin); REFERENCE FROM lib (jar);",
            Verdict::Breaking,
            "stand alone",
        ),
        ("lib (box, tin, jar)", "lib (box, tin, jar AS pot)", Verdict::Breaking, "the name `jar`"),
        ("load WITH (jar)", "load", Verdict::Breaking, "a value of `jar`"),
    ] {
        check_verdict(schemas, from, to, verdict, reason);
    }
}

#[test]
fn a_new_supertype_brings_its_part_and_its_constraints() {
    let cart = |vehicle: &str, more: &str| {
        format!("ENTITY vehicle {vehicle} END_ENTITY; ENTITY cart; w : REAL; END_ENTITY; {more}")
    };
    let two_subtypes = "ENTITY van SUBTYPE OF (cart); END_ENTITY; ENTITY red SUBTYPE OF (cart); END_ENTITY;";
    let apart =
        format!("{two_subtypes} SUBTYPE_CONSTRAINT c FOR cart; ONEOF (van, red); END_SUBTYPE_CONSTRAINT;");
    for (old, verdict, reason) in [
        (cart(";", ""), Verdict::Compatible, "SUBTYPE OF changed"),
        (cart(";", &apart), Verdict::Compatible, "SUBTYPE OF changed"),
        (cart(";", two_subtypes), Verdict::Breaking, "an old complex instance of `van` and `red`"),
        (cart("; id : STRING;", ""), Verdict::Breaking, "no value for `vehicle.id`"),
        (cart("; WHERE wr1: FALSE;", ""), Verdict::Breaking, "may break `vehicle.wr1`"),
        (
            cart("; INVERSE p : permit FOR v;", "ENTITY permit; v : vehicle; END_ENTITY;"),
            Verdict::Breaking,
            "`vehicle.p` now limits",
        ),
        (
            cart(";", "RULE r FOR (vehicle); WHERE SIZEOF(vehicle) < 2; END_RULE;"),
            Verdict::Breaking,
            "may break `r`",
        ),
        (
            cart(
                ";",
                "ENTITY car SUBTYPE OF (vehicle); END_ENTITY; SUBTYPE_CONSTRAINT c FOR vehicle; TOTAL_OVER (car); END_SUBTYPE_CONSTRAINT;",
            ),
            Verdict::Breaking,
            "only of `cart`",
        ),
        (
            cart(";", "ENTITY e; c : cart; WHERE NOT ('S.VEHICLE' IN TYPEOF(c)); END_ENTITY;"),
            Verdict::Maybe,
            "now counts as",
        ),
    ] {
        check_verdict(&old, "ENTITY cart;", "ENTITY cart SUBTYPE OF (vehicle);", verdict, reason);
    }
}

#[test]
fn a_value_must_keep_the_form_that_an_exchange_file_gives_it() {
    let types = "TYPE mass = REAL; END_TYPE; TYPE weight = mass; END_TYPE; TYPE amount = SELECT (mass, tag); END_TYPE;
        TYPE outer = SELECT (amount); END_TYPE; TYPE tags = SELECT (tag); END_TYPE; ENTITY tag; END_ENTITY;";
    for (from, to, verdict, reason) in [
        ("INTEGER", "REAL", Verdict::Breaking, "`5` is no REAL"),
        ("INTEGER", "NUMBER", Verdict::Maybe, "may not write"),
        ("REAL", "weight", Verdict::Compatible, "changed from"),
        ("mass", "amount", Verdict::Breaking, "lacks the name of its type"),
        ("amount", "mass", Verdict::Breaking, "has the name of its type"),
        ("amount", "outer", Verdict::Compatible, "changed from"),
        ("amount", "tags", Verdict::Breaking, "a value of `mass`"),
        ("tag", "amount", Verdict::Compatible, "changed from"),
        ("LOGICAL", "BOOLEAN", Verdict::Breaking, "does not take"),
        ("STRING(4) FIXED", "STRING(5) FIXED", Verdict::Breaking, "from 4 to 5"),
        ("STRING(4) FIXED", "STRING(5)", Verdict::Compatible, "changed from"),
        ("LIST OF REAL", "LIST OF UNIQUE REAL", Verdict::Breaking, "twice"),
        ("LIST OF REAL", "SET OF REAL", Verdict::Breaking, "twice"),
        ("LIST OF LIST [1:3] OF REAL", "LIST OF LIST [1:2] OF REAL", Verdict::Breaking, "from 3 to 2"),
        ("ARRAY [1:3] OF REAL", "ARRAY [1:4] OF REAL", Verdict::Breaking, "from 3 to 4"),
        ("ARRAY [1:3] OF REAL", "ARRAY [0:2] OF REAL", Verdict::Maybe, "not known"),
        ("ARRAY [1:3] OF OPTIONAL REAL", "ARRAY [1:3] OF REAL", Verdict::Breaking, "lack elements"),
    ] {
        let old = format!("{types} ENTITY e; value_of : {from}; END_ENTITY;");
        check_verdict(&old, &format!("value_of : {from};"), &format!("value_of : {to};"), verdict, reason);
    }
}

#[test]
fn a_constant_counts_where_it_is_used() {
    let old = "CONSTANT base : INTEGER := 4; most : INTEGER := base + 1; END_CONSTANT;
        TYPE row = LIST [1:most] OF REAL; END_TYPE; ENTITY cart; l : row; END_ENTITY;";
    check_verdict(old, ":= 4", ":= 2", Verdict::Breaking, "for `row`, a limit goes from 5 to 3");
    check_verdict(old, ":= 4", ":= 9", Verdict::Maybe, "`base` may give another result");
}

#[test]
fn a_rule_on_new_entities_must_hold_without_them() {
    for (condition, verdict, reason) in [
        ("SIZEOF(header) = 1", Verdict::Breaking, "demands instances"),
        ("SIZEOF(header) <= 1", Verdict::Compatible, "added RULE"),
        ("SIZEOF(QUERY(h <* header | FALSE)) = 0", Verdict::Compatible, "added RULE"),
        ("EXISTS(header[1])", Verdict::Maybe, "may demand instances"),
    ] {
        let added = format!(
            "ENTITY header; END_ENTITY; RULE r FOR (header); WHERE {condition}; END_RULE; END_SCHEMA"
        );
        check_verdict("ENTITY box; END_ENTITY;", "END_SCHEMA", &added, verdict, reason);
    }
}

#[test]
fn an_attribute_that_is_pulled_up_keeps_its_place_but_in_a_complex_instance() {
    let old = "ENTITY box ABSTRACT SUPERTYPE; w : REAL; END_ENTITY; ENTITY tin SUBTYPE OF (box); h : REAL; END_ENTITY;";
    let from = "END_ENTITY; ENTITY tin SUBTYPE OF (box); h : REAL;";
    let to = "h : REAL; END_ENTITY; ENTITY tin SUBTYPE OF (box);";
    check_verdict(old, from, to, Verdict::Maybe, "`tin.h` is now declared by `box`");

    let with_subtypes =
        format!("{old} ENTITY a SUBTYPE OF (tin); END_ENTITY; ENTITY b SUBTYPE OF (tin); END_ENTITY;");
    check_verdict(&with_subtypes, from, to, Verdict::Breaking, "an old complex instance");
}

#[test]
fn supertypes_in_another_order_move_the_values() {
    let old = "ENTITY a; name : STRING; END_ENTITY; ENTITY b; name : STRING; END_ENTITY; ENTITY c SUBTYPE OF (a, b); END_ENTITY;";
    check_verdict(old, "(a, b)", "(b, a)", Verdict::Breaking, "in another order");
}

#[test]
fn a_rule_with_the_same_text_may_mean_something_else() {
    let select = "TYPE banned = SELECT (a); END_TYPE; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY;
        ENTITY e; x : b; WHERE NOT ('S.BANNED' IN TYPEOF(x)); END_ENTITY;";
    check_verdict(select, "SELECT (a)", "SELECT (a, b)", Verdict::Maybe, "TYPEOF now gives `banned`");

    let functions = "SCHEMA lib; FUNCTION yes : BOOLEAN; RETURN (TRUE); END_FUNCTION; FUNCTION no : BOOLEAN; RETURN (FALSE); END_FUNCTION;
        END_SCHEMA; SCHEMA s; REFERENCE FROM lib (yes AS test); ENTITY e; WHERE wr1: test; END_ENTITY; END_SCHEMA;";
    check_verdict(functions, "yes AS", "no AS", Verdict::Maybe, "`e.wr1` may forbid");
}

#[test]
fn a_needless_qualifier_and_a_line_end_are_no_change() {
    let old = "SCHEMA s; ENTITY p; n : STRING; END_ENTITY; ENTITY q SUBTYPE OF (p); WHERE n <> 'a\nb'; END_ENTITY; END_SCHEMA;";
    check(old, &[("WHERE n", "WHERE SELF\\p.n")], &[]);
    check(old, &[("\n", "\r\n")], &[]);
}

#[test]
fn another_name_for_the_schema_breaks() {
    check(
        "SCHEMA shop; ENTITY box; END_ENTITY; END_SCHEMA;",
        &[("shop", "store")],
        &["breaking affected SCHEMA store"],
    );
}

#[test]
fn an_allow_remark_hides_no_broken_importer() {
    let old = "SCHEMA base; ENTITY kit; DERIVE twice : INTEGER := 2; END_ENTITY; END_SCHEMA;
//- top.exp
-- express-lsp: allow(unknown-attribute)
        SCHEMA top; USE FROM base; ENTITY box; k : kit; WHERE k.twice > 0; END_ENTITY; END_SCHEMA;";
    check_verdict(old, "DERIVE twice : INTEGER := 2;", "", Verdict::Breaking, "`top` stops checking");
}

const LOAN: &str = "
//- loan/arm.exp
SCHEMA Loan_arm; ENTITY Loan; lender : STRING; END_ENTITY; END_SCHEMA;
//- loan/mim.exp
SCHEMA Loan_mim; ENTITY deal; END_ENTITY; ENTITY party; role, name : STRING; of_deal : deal; END_ENTITY; END_SCHEMA;
//- loan/mapping.yaml
ae:
- entity: Loan
  aimelt: deal
  aa:
  - attribute: lender
    aimelt: party.name
    refpath: deal <- party.of_deal party {party.role = 'lender'} party.name
";

#[test]
fn a_clause_that_reads_other_data_breaks() {
    check_verdict(
        LOAN,
        "'lender'",
        "'borrower'",
        Verdict::Breaking,
        "'lender' } party.name\nnew: party.name: deal <-",
    );
    check_verdict(LOAN, "{party.role = 'lender'}", "", Verdict::Maybe, "may now mean something else");
    check_verdict(LOAN, "  aa:", "  aa: [", Verdict::Maybe, "not well-formed");
    check(LOAN, &[("party.name\n    refpath: deal", "PARTY.name\n    refpath:   deal")], &[]);

    let verdicts = compared(LOAN, &[("'lender'", "'borrower'")]).verdicts;
    assert_eq!(
        [verdicts.arm, verdicts.mim, verdicts.mapping],
        [Verdict::Compatible, Verdict::Compatible, Verdict::Breaking].map(Some)
    );
}

#[test]
fn a_clause_follows_a_rename() {
    let edits = [("ENTITY Loan;", "ENTITY Lease;"), ("entity: Loan", "entity: Lease")];
    check(LOAN, &edits, &["compatible added ENTITY Lease", "breaking removed ENTITY Loan"]);
}

#[test]
fn both_published_formats() {
    let edits = [("Kit; size", "Kit; n, m : REAL; size"), ("(part, tool)", "(part)"), ("part.mass", "tool")];
    let editions = compared(KIT, &edits).editions;
    assert_eq!(
        yaml::write(&editions),
        "---
schema: Kit_arm
versions:
- version: 2
  modifications:
  - type: ENTITY
    name: Kit
    description:
    - attribute 'n' added
    - attribute 'm' added
---
schema: Kit_arm
versions:
- version: 2
  mappings:
  - name: Kit.size
    description: element changed
---
schema: Kit_mim
versions:
- version: 2
  deletions:
  - type: USE_FROM
    name: stock
    interfaced_items:
    - tool
"
    );
    assert_eq!(
        xml::write(&editions).split('\n').map(str::trim).collect::<String>(),
        "<changes><change version=\"2\"> <!-- kit --><arm.changes><arm.modifications><modified.object type=\"ENTITY\" name=\"Kit\">\
        <description><ul><li>attribute 'n' added</li><li>attribute 'm' added</li></ul></description></modified.object>\
        </arm.modifications></arm.changes><mapping.changes><mapping.change>Kit.size: element changed</mapping.change></mapping.changes>\
        <mim.changes><mim.deletions><modified.object type=\"USE_FROM\" name=\"stock\" interfaced.items=\"tool\"/></mim.deletions>\
        </mim.changes></change></changes>"
    );
}

#[test]
fn a_move_is_an_attribute_of_the_deletion_in_xml() {
    let old = "SCHEMA Shelf_arm; END_SCHEMA; SCHEMA Kit_arm; USE FROM Shelf_arm ; ENTITY Bin; END_ENTITY; END_SCHEMA;";
    let edits =
        [("ENTITY Bin; END_ENTITY;", ""), ("Shelf_arm; END_", "Shelf_arm; ENTITY Bin; END_ENTITY; END_")];
    let xml = xml::write(&compared(old, &edits).editions);
    assert!(xml.contains("name=\"Bin\" moved-to-module=\"shelf\">"), "{xml}");
}
