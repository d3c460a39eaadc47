//! Edits that look harmless, each with data that it breaks.

use super::{in_pool, messages, schema_errors, validator, verdict};
use crate::check::Analysis;
use crate::publish::compatibility::Verdict;

/// Each `{old|new}` in the declarations is an edit. The data must be valid before the edits and not after them, and
/// `compare` must not call them compatible.
#[track_caller]
fn check(declarations: &str, data: &str) {
    in_pool(|| {
        let old = edition(declarations, 0);
        let new = edition(declarations, 1);

        assert_eq!(messages(&validator(&old), data), [""; 0], "the data was not valid");
        assert_ne!(messages(&validator(&new), data), [""; 0], "the data is still valid");
        assert_ne!(verdict(&old, &new), Verdict::Compatible, "{declarations}");
    });
}

fn edition(declarations: &str, alternative: usize) -> Analysis {
    let parts = declarations.split(['{', '}']);
    let text: String = parts.map(|part| part.split('|').nth(alternative).unwrap_or(part)).collect();

    let analysis = Analysis::of_text(format!("SCHEMA s; {text} END_SCHEMA;"));
    assert_eq!(schema_errors(&analysis), [""; 0]);
    analysis
}

#[test]
fn a_subtype_moves_to_another_operand_of_a_one_of() {
    check(
        "ENTITY top SUPERTYPE OF (ONEOF ({a ANDOR b, c|a, b ANDOR c})); END_ENTITY;
        ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;
        ENTITY c SUBTYPE OF (top); END_ENTITY;",
        "#1 = (A() B() TOP());",
    );
}

#[test]
fn a_tested_select_is_no_longer_needed() {
    check(
        "USE FROM base (e); REFERENCE FROM base (rare); ENTITY user; w : {rare|e}; END_ENTITY; END_SCHEMA;
        SCHEMA base; TYPE rare = SELECT (e); END_TYPE;
        ENTITY e; WHERE wr1: 'BASE.RARE' IN TYPEOF(SELF); END_ENTITY;",
        "#1 = E();",
    );
}

#[test]
fn a_specialization_of_a_member_is_no_longer_needed() {
    check(
        "USE FROM base (e); REFERENCE FROM base (load); ENTITY user; w : {load|REAL}; END_ENTITY; END_SCHEMA;
        SCHEMA base; TYPE mass = REAL; END_TYPE; TYPE load = mass; END_TYPE; TYPE any = SELECT (mass); END_TYPE;
        ENTITY e; v : any; END_ENTITY;",
        "#1 = E(LOAD(1.));",
    );
}

#[test]
fn a_subtype_loses_its_own_derivation() {
    check(
        r"ENTITY top; DERIVE n : INTEGER := 1; END_ENTITY;
        ENTITY sub SUBTYPE OF (top); {DERIVE SELF\top.n : INTEGER := 2;|} WHERE wr1: n = 2; END_ENTITY;",
        "#1 = SUB();",
    );
}

#[test]
fn a_subtype_loses_its_own_inverse() {
    check(
        r"ENTITY user; used : top; END_ENTITY; ENTITY owner SUBTYPE OF (user); END_ENTITY;
        ENTITY top; INVERSE users : SET OF user FOR used; END_ENTITY;
        ENTITY sub SUBTYPE OF (top); {INVERSE SELF\top.users : SET OF owner FOR used;|}
        WHERE wr1: SIZEOF(users) = 0; END_ENTITY;",
        "#1 = SUB(); #2 = USER(#1);",
    );
}

#[test]
fn a_type_is_no_longer_defined_as_a_member_of_a_select() {
    check(
        "TYPE mass = REAL; END_TYPE; TYPE load = {mass|REAL}; END_TYPE; TYPE any = SELECT (mass); END_TYPE;
        ENTITY e; v : any; END_ENTITY;",
        "#1 = E(LOAD(1.));",
    );
}

#[test]
fn a_rule_tests_for_the_type_that_an_attribute_had() {
    check(
        "TYPE label = STRING; END_TYPE;
        ENTITY e; v : {label|STRING}; WHERE wr1: 'S.LABEL' IN TYPEOF(v); END_ENTITY;",
        "#1 = E('a');",
    );
}

#[test]
fn a_rule_tests_for_the_type_that_a_type_gains() {
    check(
        "TYPE label = STRING; END_TYPE; TYPE code = {STRING|label}; END_TYPE;
        ENTITY e; v : code; WHERE wr1: NOT ('S.LABEL' IN TYPEOF(v)); END_ENTITY;",
        "#1 = E('a');",
    );
}

#[test]
fn a_rule_reads_a_bound_that_is_widened() {
    check(
        "ENTITY e; v : LIST [1:{2|3}] OF INTEGER; WHERE wr1: SIZEOF(v) = HIBOUND(v); END_ENTITY;",
        "#1 = E((1, 2));",
    );
}

#[test]
fn a_rule_unites_a_set_that_becomes_a_bag() {
    check("ENTITY e; v : {SET|BAG} OF INTEGER; WHERE wr1: SIZEOF(v + v) = 1; END_ENTITY;", "#1 = E((1));");
}

#[test]
fn a_new_supertype_is_a_member_of_a_tested_select() {
    check(
        "TYPE rare = SELECT (top); END_TYPE; ENTITY top; END_ENTITY;
        ENTITY e {|SUBTYPE OF (top)}; WHERE wr1: NOT ('S.RARE' IN TYPEOF(SELF)); END_ENTITY;",
        "#1 = E();",
    );
}

#[test]
fn a_tested_select_is_new() {
    check(
        "{|TYPE rare = SELECT (e); END_TYPE;} ENTITY e; WHERE wr1: NOT ('S.RARE' IN TYPEOF(SELF)); END_ENTITY;",
        "#1 = E();",
    );
}

#[test]
fn a_member_moves_into_a_select_with_a_rule() {
    check(
        "TYPE outer = SELECT (inner{, a|}); END_TYPE;
        TYPE inner = SELECT (b{|, a}); WHERE wr1: NOT ('S.A' IN TYPEOF(SELF)); END_TYPE;
        ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY e; v : outer; END_ENTITY;",
        "#1 = A(); #2 = E(#1);",
    );
}

#[test]
fn a_rule_reads_a_new_derived_attribute_through_a_select() {
    check(
        "TYPE any = SELECT (a, b); END_TYPE; ENTITY a; {|DERIVE n : INTEGER := 0;} END_ENTITY;
        ENTITY b; n : INTEGER; END_ENTITY; ENTITY e; v : any; WHERE wr1: v.n > 0; END_ENTITY;",
        "#1 = A(); #2 = E(#1);",
    );
}

#[test]
fn an_import_brings_the_last_entity_of_a_rule() {
    check(
        "USE FROM base (a{|, b}); END_SCHEMA;
        SCHEMA base; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY;
        RULE pairs FOR (a, b); WHERE wr1: SIZEOF(a) = SIZEOF(b); END_RULE;",
        "#1 = A();",
    );
}

#[test]
fn a_new_supertype_is_counted_by_an_inverse() {
    check(
        "ENTITY top; used : e; END_ENTITY; ENTITY owner SUBTYPE OF (top); END_ENTITY;
        ENTITY user SUBTYPE OF ({top|owner}); END_ENTITY;
        ENTITY e; INVERSE owners : SET [0:1] OF owner FOR used; END_ENTITY;",
        "#1 = E(); #2 = USER(#1); #3 = USER(#1);",
    );
}
