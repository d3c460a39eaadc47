use crate::fixture::check;

#[test]
fn a_tie_between_editions_is_one_warning() {
    check(
        "
//- e1.exp
SCHEMA a; END_SCHEMA;
//- e2.exp
SCHEMA a; ENTITY part; END_ENTITY; END_SCHEMA;
//- user.exp
SCHEMA s; USE FROM a (part); END_SCHEMA;
                   ^ ambiguous-schema: `a` is declared in `e2.exp`, which is used, and in `e1.exp`
",
    );
}

#[test]
fn each_set_of_schemas_in_a_file_imports_from_itself() {
    check(
        "
SCHEMA a; ENTITY old; END_ENTITY; END_SCHEMA;
SCHEMA b; USE FROM a (old); END_SCHEMA;
                   ^ ambiguous-schema
SCHEMA a; ENTITY new; END_ENTITY; END_SCHEMA;
       ^ duplicate-schema
SCHEMA b; USE FROM a (new); END_SCHEMA;
       ^ duplicate-schema
                   ^ ambiguous-schema
",
    );
}

#[test]
fn two_editions_in_one_closure_declare_the_same_things() {
    let base = "SCHEMA base;
TYPE side = ENUMERATION OF (left, right); END_TYPE;
TYPE item = EXTENSIBLE SELECT; END_TYPE;
ENTITY part; name : STRING; hand : side; END_ENTITY;
ENTITY kit; main : part; extra : item; END_ENTITY;
ENTITY tool; END_ENTITY;
END_SCHEMA;";
    check(&format!(
        r"
//- old/base.exp
{base}
//- old/bolts.exp
SCHEMA bolts; USE FROM base;
TYPE bolt_item = SELECT BASED_ON item WITH (bolt); END_TYPE;
ENTITY bolt SUBTYPE OF (part); size : REAL; END_ENTITY;
END_SCHEMA;
//- new/base.exp
{base}
//- new/shop.exp
SCHEMA shop; USE FROM base; USE FROM bolts (bolt);
ENTITY stud SUBTYPE OF (bolt, part); WHERE wr1: name <> ''; END_ENTITY;
ENTITY screw SUBTYPE OF (bolt); SELF\part.name : STRING (8); INVERSE kits : SET OF kit FOR main; END_ENTITY;
ENTITY bolt_kit SUBTYPE OF (kit); SELF\kit.main : bolt; SELF\kit.extra : bolt; END_ENTITY;
SUBTYPE_CONSTRAINT kinds FOR part; ONEOF (screw, stud); END_SUBTYPE_CONSTRAINT;
FUNCTION fits (p : part; b : bolt; t : tool) : LOGICAL;
  IF b = t THEN RETURN (FALSE); END_IF;
     ^^^^^ type-mismatch
  RETURN ((p = b) AND (p.size > 0) AND (p.hand = b.hand) AND EXISTS(b\part.name));
END_FUNCTION;
END_SCHEMA;
"
    ));
}

#[test]
fn a_role_means_the_entity_within_reach() {
    check(
        "
//- short.exp
SCHEMA parts; ENTITY part; END_ENTITY; ENTITY kit; main : part; END_ENTITY; END_SCHEMA;
//- long.exp
SCHEMA parts_lf; ENTITY kit; main : part; END_ENTITY;
ENTITY part; DERIVE kits : BAG OF kit := USEDIN(SELF, 'PARTS.KIT.MAIN'); END_ENTITY;
                                                       ^^^^^ stale-prefix
END_SCHEMA;
",
    );
}

#[test]
fn editions_that_extend_each_other_in_a_ring_come_to_an_end() {
    check(
        "
//- old/s.exp
SCHEMA s; TYPE a = EXTENSIBLE ENUMERATION; END_TYPE;
TYPE b = EXTENSIBLE ENUMERATION BASED_ON a WITH (one); END_TYPE; END_SCHEMA;
SCHEMA via; USE FROM s; ENTITY link; END_ENTITY; END_SCHEMA;
//- new/s.exp
SCHEMA s; TYPE b = EXTENSIBLE ENUMERATION; END_TYPE;
TYPE a = EXTENSIBLE ENUMERATION BASED_ON b WITH (two); END_TYPE; END_SCHEMA;
SCHEMA user; USE FROM s; USE FROM via (link); ENTITY e; x : b; WHERE wr1: x <> b.three; END_ENTITY; END_SCHEMA;
                                                                                 ^^^^^ unknown-enumeration-item
",
    );
}
