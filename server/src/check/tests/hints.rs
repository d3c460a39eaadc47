use crate::check::Severity;
use crate::fixture::{check, check_down_to};

#[test]
fn a_use_re_exports_and_a_reference_is_used_in_many_ways() {
    check_down_to(
        Severity::Hint,
        "
SCHEMA a; TYPE way = ENUMERATION OF (up); END_TYPE; TYPE any = EXTENSIBLE SELECT; END_TYPE;
TYPE more = SELECT BASED_ON any WITH (w); END_TYPE;
ENTITY w; END_ENTITY; ENTITY x; END_ENTITY; ENTITY y; END_ENTITY; ENTITY z; END_ENTITY; END_SCHEMA;
SCHEMA s; USE FROM a (w);
REFERENCE FROM a (way, more, x, y AS named, z);
                                            ^ unused-import
ENTITY e; n : named; WHERE wr1: NOT ('A.X' IN TYPEOF(SELF)) OR EXISTS(up); END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn a_stale_prefix_is_one_warning_a_schema() {
    check(
        "
SCHEMA s;
ENTITY a; WHERE wr1: 'OLD.A' IN TYPEOF(SELF); wr2: 'OLD.B' IN TYPEOF(SELF); END_ENTITY;
                      ^^^ stale-prefix … (2 more in this schema)
ENTITY b SUBTYPE OF (a); x : a; WHERE wr1: SIZEOF(USEDIN(x, 'OLD.B.X')) > 0; END_ENTITY;
END_SCHEMA;
SCHEMA t; ENTITY c; WHERE wr1: 'OLD.C' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;
                                ^^^ stale-prefix
",
    );
}

#[test]
fn one_mistake_in_an_expression_is_one_finding() {
    check(
        "
SCHEMA s; ENTITY e; t : STRING;
WHERE wr1: NOT (SIZEOF(t) + 1 > t);
                       ^ type-mismatch: `SIZEOF` needs an aggregate, but `t` is `STRING`
  wr2: NOT 'S.E' IN TYPEOF(SELF);
           ^^^^^ type-mismatch … put that in parentheses
  wr3: nothing.x[1] + t;
       ^^^^^^^ unknown-name
END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn part_numbers_are_held_against_what_the_schema_says() {
    check_down_to(Severity::Hint, "
//- a.exp
SCHEMA a_arm '{ iso standard 10303 part(1010) version(1) schema(1) a-arm(1) }'; ENTITY e; END_ENTITY; END_SCHEMA;
//- b.exp
(* ISO/TS 10303-1020, which supersedes ISO/TS 10303-1019 *)
SCHEMA b_arm; END_SCHEMA;
//- c.exp
(* ISO/TS 10303-1030 *)
SCHEMA c_arm '{ iso standard 10303 part(1031) version(1) }';
                                        ^^^^ wrong-version-id
USE FROM b_arm; -- ISO/TS 10303-1
USE FROM a_arm -- ISO/TS 10303-1011
                               ^^^^ wrong-part-number … is in ISO 10303-1010
  (e);
END_SCHEMA;
");
}

#[test]
fn a_link_may_name_a_place_in_the_document_but_a_tag_may_not() {
    check(
        r#"
SCHEMA Hinge_arm; TYPE side = ENUMERATION OF (left); END_TYPE; ENTITY Hinge; END_ENTITY; END_SCHEMA;
(*"Hinge_arm.__expressg"
* <<express:Hinge_arm.required_am_arms>>; 1
* <<express:Hinge_arm.short_listing>>; 2
* <<express:Hinge_arm.3>>; 3
<<express:Hinge_arm.entities>> <<express:Hinge_arm_funds>>
<<express:Hinge_arm.side.items>> <<express:Hinge_arm.side.items.left>>
<<express:Hinge_arm.short_listng>>
                    ^^^^^^^^^^^^ unknown-link: … did you mean `short_listing`?
<<express:Hinge_arm.Hinge.short_listing>>
                          ^^^^^^^^^^^^^ unknown-link
<<express:Hinge_arm.side.items.up>>
                         ^^^^^ unknown-link
<<express:Hinge_min.short_listing>>
          ^^^^^^^^^ unknown-link: the link leads to the unknown schema
*)
(*"Hinge_arm.short_listing" Text. *)
             ^^^^^^^^^^^^^ unknown-tag
"#,
    );
}
