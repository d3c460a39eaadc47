use crate::fixture::check;

#[test]
fn use_chains_and_reference_does_not() {
    check("
SCHEMA a; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; FUNCTION one : REAL; RETURN (1); END_FUNCTION; END_SCHEMA;
SCHEMA b; USE FROM a (part AS piece); REFERENCE FROM a (tool, one); END_SCHEMA;
SCHEMA c; REFERENCE FROM b; ENTITY kit; p : piece;
  t : tool;
      ^^^^ unknown-type: `tool` is not imported; `a` declares it
  q : part;
      ^^^^ unknown-type: `part` is imported as `piece`
END_ENTITY; END_SCHEMA;
SCHEMA d; USE FROM b (tool);
                      ^^^^ unknown-item: `b` only references `tool`
ENTITY box; t : tool; END_ENTITY; END_SCHEMA;
");
}

#[test]
fn unknown_schemas_and_items_get_suggestions() {
    check(
        "
SCHEMA stock; ENTITY Part; END_ENTITY; RULE few FOR (Part); WHERE TRUE; END_RULE; END_SCHEMA;
SCHEMA s;
USE FROM stokc;
         ^^^^^ unknown-schema: unknown schema `stokc`; did you mean `stock`?
USE FROM stock (prat);
                ^^^^ unknown-item: `stock` has no item `prat`; did you mean `Part`?
REFERENCE FROM stock (few);
                      ^^^ invalid-import: `few` is a rule
END_SCHEMA;
",
    );
}

#[test]
fn a_missing_schema_is_an_error_once_and_a_warning_downstream() {
    check(
        "
SCHEMA a; USE FROM gone; USE FROM lost (nut);
                   ^^^^ unknown-schema
                                  ^^^^ unknown-schema
ENTITY bolt SUBTYPE OF (part); n : nut; WHERE wr1: id <> ''; END_ENTITY; END_SCHEMA;
SCHEMA b; USE FROM a;
ENTITY kit; b : bolt; p : part;
                          ^^^^ maybe-in-missing-schema … such as `part` and `nut`: `gone` and `lost` are not found
  n : nut;
WHERE wr1: b.id <> ''; END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn an_item_listed_in_vain_is_reported_where_it_is_first_listed() {
    check(
        "
SCHEMA a; END_SCHEMA;
SCHEMA b; USE FROM a (part); END_SCHEMA;
                      ^^^^ unknown-item
SCHEMA c; USE FROM b (part); ENTITY kit; p : part; END_ENTITY; END_SCHEMA;
SCHEMA x; USE FROM y (ghost); END_SCHEMA;
                      ^^^^^ unknown-item
SCHEMA y; USE FROM x (ghost); END_SCHEMA;
",
    );
}

#[test]
fn an_outline_silences_a_name_but_not_a_typo() {
    check(
        "
SCHEMA s; USE FROM Effectivity_arm;
ENTITY e; d : Duration;
              ^^^^^^^^ not-in-outline … `--library DIR`
  b : date_or_evnt;
      ^^^^^^^^^^^^ unknown-type … did you mean `date_or_event`?
  x : Dated_effectivity;
WHERE wr1: EXISTS(x.colour);
                    ^^^^^^ unknown-attribute
END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_clash_is_reported_where_the_two_meet() {
    check(
        "
SCHEMA a; ENTITY part; END_ENTITY; END_SCHEMA;
SCHEMA b; ENTITY part; END_ENTITY; END_SCHEMA;
SCHEMA again; USE FROM a; END_SCHEMA;
SCHEMA same; USE FROM a; USE FROM again; REFERENCE FROM a (part); USE FROM b (part AS piece); END_SCHEMA;
SCHEMA both; USE FROM a; USE FROM b; USE FROM below; END_SCHEMA;
                                  ^ name-clash: `part` is imported from both `a` and `b`
SCHEMA below; USE FROM both; ENTITY kit; p : part; END_ENTITY; END_SCHEMA;
SCHEMA own; USE FROM a; ENTITY part; END_ENTITY; END_SCHEMA;
                               ^^^^ name-clash: `part` is declared here and also imported from `a`
SCHEMA after; USE FROM own; END_SCHEMA;
",
    );
}

#[test]
fn a_mim_need_not_follow_an_import_of_functions_or_constants() {
    check(
        "
SCHEMA Sums_arm; CONSTANT most : INTEGER := 9; END_CONSTANT; ENTITY Sum; END_ENTITY;
FUNCTION twice (n : INTEGER) : INTEGER; RETURN (2 * n); END_FUNCTION; END_SCHEMA;
SCHEMA Sums_mim; END_SCHEMA;
SCHEMA A_arm; REFERENCE FROM Sums_arm (twice, most); ENTITY A; WHERE twice(2) < most; END_ENTITY; END_SCHEMA;
SCHEMA B_arm; REFERENCE FROM Sums_arm; ENTITY B; WHERE twice(2) < most; END_ENTITY; END_SCHEMA;
SCHEMA C_arm; REFERENCE FROM Sums_arm (twice, Sum); ENTITY C; total : Sum; END_ENTITY; END_SCHEMA;
                             ^^^^^^^^ mim-import-missing
SCHEMA D_arm; REFERENCE FROM Sums_arm; ENTITY D; total : Sum; END_ENTITY; END_SCHEMA;
                             ^^^^^^^^ mim-import-missing
SCHEMA A_mim; END_SCHEMA; SCHEMA B_mim; END_SCHEMA; SCHEMA C_mim; END_SCHEMA; SCHEMA D_mim; END_SCHEMA;
",
    );
}
