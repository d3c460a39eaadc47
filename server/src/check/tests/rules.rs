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
fn a_missing_schema_excuses_only_what_it_may_have_brought() {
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
