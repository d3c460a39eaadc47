use super::harmless::check_severities;
use crate::fixture::check;

#[test]
fn each_member_of_a_list_that_cannot_match_is_reported() {
    check(
        "
SCHEMA s; TYPE dock = ENUMERATION OF (dry, wet); END_TYPE; TYPE rail = ENUMERATION OF (narrow); END_TYPE;
ENTITY e; k : dock; WHERE wr1: k IN [dock.dry, rail.narrow];
                                               ^^^^^^^^^^^ impossible-type: this member never matches
  wr2: k IN [dry, 3];
                  ^ impossible-type
END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_type_test_is_impossible_only_if_no_schema_joins_the_two() {
    check(
        "
SCHEMA base; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; ENTITY note; END_ENTITY; ENTITY page; END_ENTITY; END_SCHEMA;
SCHEMA s; USE FROM base;
ENTITY kit; p : part; WHERE wr1: 'BASE.TOOL' IN TYPEOF(p);
  wr2: 'BASE.NOTE' IN TYPEOF(p);
       ^^^^^^^^^^^ impossible-type: this is never `note`: `p` is `part`
  wr3: NOT ('BASE.NOTE' IN TYPEOF(p));
  wr4: SIZEOF(['BASE.NOTE', 'BASE.PAGE'] * TYPEOF(p)) = 0;
  wr5: SIZEOF(['BASE.NOTE', 'BASE.PAGE'] * TYPEOF(p)) = 1;
               ^^^^^^^^^^^ impossible-type: this is never `note`, nor any other of the list
END_ENTITY; END_SCHEMA;
SCHEMA later; USE FROM base; ENTITY bit SUBTYPE OF (part); END_ENTITY; ENTITY drill SUBTYPE OF (bit, tool); END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_missing_schema_silences_only_what_it_may_have_brought() {
    check(
        "
SCHEMA base; USE FROM absent (seal);
                      ^^^^^^ unknown-schema
FUNCTION heavy (s : seal) : LOGICAL; RETURN (s\\part.mass > 1.0); END_FUNCTION;
ENTITY point; x : REAL; END_ENTITY; END_SCHEMA;
SCHEMA shop; USE FROM base;
ENTITY pin; at : point; WHERE wr1: at.colour = 'red';
                                      ^^^^^^ unknown-attribute
  wr2: 'SHOP.NOTHING' IN TYPEOF(at);
             ^^^^^^^ unknown-type-string
END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn an_import_is_advised_from_where_others_import() {
    let homes = "
SCHEMA copy; ENTITY part; END_ENTITY; END_SCHEMA; SCHEMA stock; ENTITY part; END_ENTITY; END_SCHEMA;
SCHEMA s; ENTITY kit; p : part; END_ENTITY; END_SCHEMA;
                          ^^^^ unknown-type: `part` is not imported;";
    check(&format!("{homes} `copy` and `stock` each declare it"));
    check(&format!("{homes} `stock` declares it\nSCHEMA other; USE FROM stock; END_SCHEMA;"));
}

#[test]
fn a_reserved_word_for_an_attribute_is_one_error() {
    check(
        "
SCHEMA s; ENTITY track; start : REAL;
  end : REAL;
  ^^^ syntax-reserved-word
  middle : REAL; END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_tag_may_name_a_variable_an_item_or_a_label() {
    check(
        r#"
SCHEMA s; TYPE way = ENUMERATION OF (up); END_TYPE; --"up" not down
FUNCTION total (xs : LIST OF GENERIC : t) : INTEGER; --"t" any type
  REPEAT n := 1 TO 2; --"n" the position
    ALIAS all_x FOR xs; --"all_x" another name
      RETURN (SIZEOF(QUERY(x <* all_x | (*"x" a member *) EXISTS(x))));
    END_ALIAS;
  END_REPEAT; RETURN (0); --"y" nothing
                             ^ unknown-tag
END_FUNCTION; END_SCHEMA;
"#,
    );
}

#[test]
fn an_entity_without_instances_has_one_finding() {
    check(
        r"
SCHEMA c;
ENTITY shape SUPERTYPE OF (ONEOF (ring, box)); END_ENTITY;
ENTITY ring SUBTYPE OF (shape); END_ENTITY; ENTITY box SUBTYPE OF (shape); END_ENTITY;
ENTITY bought SUBTYPE OF (shape); price : REAL; END_ENTITY;
ENTITY sale; item : bought; END_ENTITY;
ENTITY tin SUBTYPE OF (ring, box);
       ^^^ excluded-by-oneof
WHERE wr1: 'C.BOUGHT' IN TYPEOF(SELF); wr2: SELF\bought.price > SELF.price - 1;
  wr3: SIZEOF(USEDIN(SELF, 'C.SALE.ITEM')) > 0;
END_ENTITY;
ENTITY can SUBTYPE OF (tin); WHERE wr1: 'C.BOUGHT' IN TYPEOF(SELF); END_ENTITY;
ENTITY shelf; t : tin; b : bought; r : ring;
DERIVE copy : bought := t; made : shape := shape() || ring() || box() || tin();
WHERE wr1: 'C.TIN' IN TYPEOF(b);
  wr2: 'C.BOX' IN TYPEOF(r);
       ^^^^^^^ impossible-type
END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn tests_for_every_type_of_a_value_need_no_last_return() {
    check(
        "
SCHEMA s; TYPE round = SELECT (ring, disc); END_TYPE;
ENTITY shape ABSTRACT SUPERTYPE; END_ENTITY; ENTITY ring SUBTYPE OF (shape); END_ENTITY;
ENTITY disc SUBTYPE OF (shape); END_ENTITY; ENTITY coin SUBTYPE OF (disc); END_ENTITY;
FUNCTION by_subtype (x : shape) : INTEGER;
  IF 'S.RING' IN TYPEOF(x) THEN RETURN (1); END_IF; IF 'S.DISC' IN TYPEOF(x) THEN RETURN (2); END_IF;
END_FUNCTION;
FUNCTION by_member (x : round) : INTEGER;
  IF 'S.RING' IN TYPEOF(x) THEN RETURN (1); ELSE IF 'S.DISC' IN TYPEOF(x) THEN RETURN (2); END_IF; END_IF;
END_FUNCTION;
FUNCTION lacks_one (x : shape) : INTEGER;
         ^^^^^^^^^ missing-return
  IF 'S.RING' IN TYPEOF(x) THEN RETURN (1); END_IF; IF 'S.COIN' IN TYPEOF(x) THEN RETURN (2); END_IF;
END_FUNCTION;
FUNCTION two_values (x, y : shape) : INTEGER;
         ^^^^^^^^^^ missing-return
  IF 'S.RING' IN TYPEOF(x) THEN RETURN (1); END_IF; IF 'S.DISC' IN TYPEOF(y) THEN RETURN (2); END_IF;
END_FUNCTION;
FUNCTION falls_through (x : shape; n : INTEGER) : INTEGER;
         ^^^^^^^^^^^^^ missing-return
  IF 'S.RING' IN TYPEOF(x) THEN RETURN (1); END_IF;
  IF 'S.DISC' IN TYPEOF(x) THEN IF n > 0 THEN RETURN (2); END_IF; END_IF;
END_FUNCTION; END_SCHEMA;
",
    );
}

#[test]
fn not_exists_of_what_always_has_a_value() {
    check_severities(
        r"
SCHEMA s; ENTITY a; name : STRING; note, label : OPTIONAL STRING; INVERSE kits : SET OF kit FOR first; END_ENTITY;
ENTITY b SUBTYPE OF (a); SELF\a.label : STRING; size : REAL; WHERE
  wr1: NOT EXISTS(SELF\a.name);
       ^^^^^^^^^^^^^^^^^^^^^^^ warning constant-condition: this never holds, since `a.name` is not OPTIONAL
  wr2: NOT (EXISTS(SELF\a.label));
       ^^^^^^^^^^^^^^^^^^^^^^^^^^ warning constant-condition: this never holds, since `b.label` is not OPTIONAL
  wr3: EXISTS(size) = FALSE;
       ^^^^^^^^^^^^^^^^^^^^ warning constant-condition
  wr4: NOT EXISTS(kits);
       ^^^^^^^^^^^^^^^^ warning constant-condition: … compare its SIZEOF with 0
  wr5: NOT EXISTS(size) OR (size > 0.0);
       ^^^^^^^^^^^^^^^^ hint constant-condition
  wr6: NOT EXISTS(note) AND EXISTS(name);
END_ENTITY;
ENTITY c SUBTYPE OF (a); DERIVE SELF\a.name : STRING := note; WHERE wr1: NOT EXISTS(SELF\a.name); END_ENTITY;
ENTITY kit; first : a; spare : OPTIONAL a; all : LIST OF a; WHERE
  wr1: NOT EXISTS(first.name);
       ^^^^^^^^^^^^^^^^^^^^^^ warning constant-condition
  wr2: SIZEOF(QUERY(x <* all | NOT EXISTS(x.name))) > 0;
                               ^^^^^^^^^^^^^^^^^^ warning constant-condition
  wr3: NOT EXISTS(spare.name) AND NOT EXISTS(all[2].name) AND NOT EXISTS(first.size) AND NOT EXISTS(first\b.name);
END_ENTITY;
FUNCTION lacks_name (x : a) : BOOLEAN; RETURN (NOT EXISTS(x.name)); END_FUNCTION;
END_SCHEMA;
",
    );
}

#[test]
fn a_redeclared_attribute_that_is_derived_from_itself() {
    check(
        r"
SCHEMA s; ENTITY a; name, id : STRING; next : a; END_ENTITY;
ENTITY b SUBTYPE OF (a); DERIVE SELF\a.name : STRING := SELF\a.name + '!'; END_ENTITY;
                                       ^^^^ unset-value: `name` is derived from itself
ENTITY c SUBTYPE OF (a); DERIVE SELF\a.name : STRING := SELF\a.id; SELF\a.id : STRING := SELF\a.name; END_ENTITY;
                                       ^^^^ unset-value
ENTITY d SUBTYPE OF (a); DERIVE SELF\a.name : STRING := SELF\a.id + next\a.name; END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn an_attribute_of_a_sibling_that_a_oneof_excludes() {
    check(
        "
SCHEMA s; ENTITY shape SUPERTYPE OF (ONEOF (ring, box) ANDOR bought); END_ENTITY;
ENTITY box SUBTYPE OF (shape); width, mass : REAL; END_ENTITY;
ENTITY bought SUBTYPE OF (shape); price, mass : REAL; END_ENTITY;
ENTITY ring SUBTYPE OF (shape); WHERE wr1: SELF.width > 0.0; END_ENTITY;
                                                ^^^^^ impossible-type: this is always `?`: `SELF` is `ring`, and a ONEOF
ENTITY shelf; r : ring; any : shape; WHERE wr1: r.price + r.mass + any.width > 0.0;
  wr2: r.width > 0.0;
         ^^^^^ impossible-type
END_ENTITY; END_SCHEMA;
",
    );
}
