use crate::fixture::check;

#[test]
fn each_kind_of_name_gets_a_suggestion() {
    check(
        "
SCHEMA s;
TYPE way = ENUMERATION OF (upward, downward); END_TYPE;
ENTITY Link; relating : Link; w : way; END_ENTITY;
FUNCTION twice (number_in : INTEGER) : INTEGER;
  LOCAL l : Lnik; k : Link; END_LOCAL;
            ^^^^ unknown-type: unknown type `Lnik`; did you mean `Link`?
  k := k.relying;
         ^^^^^^^ unknown-attribute: `Link` has no attribute `relying`; did you mean `relating`?
  k.w := way.upwrd;
             ^^^^^ unknown-enumeration-item … `upward`?
  IF SIZOF([l.anything]) > 0 THEN RETURN (twise(1)); END_IF;
     ^^^^^ unknown-function … `SIZEOF`?
                                          ^^^^^ unknown-function … `twice`?
  RETURN (numbr_in);
          ^^^^^^^^ unknown-name … `number_in`?
END_FUNCTION;
END_SCHEMA;
",
    );
}

#[test]
fn attributes_are_looked_up_on_the_inferred_type() {
    check(
        "
SCHEMA s;
ENTITY part; id : STRING; END_ENTITY;
ENTITY kit; parts : SET OF part; size : REAL; END_ENTITY;
FUNCTION first (xs : AGGREGATE OF GENERIC : t) : GENERIC : t; RETURN (xs[1]); END_FUNCTION;
RULE r FOR (kit);
WHERE
  wr1: SIZEOF(QUERY(k <* kit | SIZEOF(QUERY(p <* k.parts | p.size > k.size)) > 0)) = 0;
                                                             ^^^^ unknown-attribute: `part` has no
  wr2: first(kit).id = first(first(kit).parts).id;
                  ^^ unknown-attribute: `kit` has no
  wr3: SIZEOF(QUERY(u <* USEDIN(kit[1].parts[1], 'S.KIT.' + 'PARTS') | u.id = '')) = 0;
                                                                         ^^ unknown-attribute: `kit`
  wr4: SIZEOF(QUERY(u <* USEDIN(kit[1], '') | (u.id = '') AND (u.colour = 1))) = 0;
                                                                 ^^^^^^ unknown-attribute: no entity
END_RULE;
END_SCHEMA;
",
    );
}

#[test]
fn an_instance_may_be_of_a_subtype_or_a_combination() {
    check(
        "
SCHEMA s;
ENTITY item; END_ENTITY; ENTITY measure; amount : REAL; END_ENTITY; ENTITY other; far : REAL; END_ENTITY;
ENTITY shape SUBTYPE OF (item); END_ENTITY; ENTITY styled SUBTYPE OF (item); style : STRING; END_ENTITY;
ENTITY measured SUBTYPE OF (item, measure); END_ENTITY;
ENTITY user; i : item; s : shape;
WHERE wr1: (i.amount > 0) AND (s.style <> '');
  wr2: i.far > 0;
         ^^^ unknown-attribute
  wr3: i\\item.style <> '';
              ^^^^^ unknown-attribute
END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn redeclaration_narrows_and_renames() {
    check(
        "
SCHEMA s;
ENTITY a; name : STRING; END_ENTITY; ENTITY b; name : STRING; END_ENTITY;
ENTITY left SUBTYPE OF (a); SELF\\a.name : STRING(8); END_ENTITY; ENTITY right SUBTYPE OF (a); END_ENTITY;
ENTITY diamond SUBTYPE OF (right, left); WHERE wr1: name <> ''; END_ENTITY;
ENTITY settled SUBTYPE OF (a, b); SELF\\a.name RENAMED title : STRING; WHERE wr1: name <> title; END_ENTITY;
ENTITY twice SUBTYPE OF (a, b); SELF\\a.name : STRING(1); SELF\\b.name : STRING(2); END_ENTITY;
ENTITY unsettled SUBTYPE OF (a, b); WHERE wr1: name <> SELF\\b.name; END_ENTITY;
                                               ^^^^ ambiguous-name: `name` is inherited from `a` and `b`
END_SCHEMA;
",
    );
}

#[test]
fn an_implicit_interface_works_without_its_name() {
    check(
        "
SCHEMA a;
TYPE shade = ENUMERATION OF (red); END_TYPE;
ENTITY named; tint : shade; END_ENTITY; ENTITY part SUBTYPE OF (named); END_ENTITY;
END_SCHEMA;
SCHEMA b; USE FROM a (part);
ENTITY bolt SUBTYPE OF (part);
  other : named;
          ^^^^^ unknown-type: `named` is not imported
WHERE wr1: SELF\\named.tint = red;
                ^^^^^ implicit-group
END_ENTITY;
END_SCHEMA;
",
    );
}

#[test]
fn no_import_between_an_arm_and_a_mim_is_advised() {
    check(
        "
SCHEMA stock_arm; ENTITY Crate; END_ENTITY; END_SCHEMA;
SCHEMA shop_arm; ENTITY Shelf; holds : Crate; END_ENTITY; END_SCHEMA;
                                       ^^^^^ unknown-type: `Crate` is not imported; `stock_arm` declares it
SCHEMA shop_mim; ENTITY shelf; holds : crate; END_ENTITY; END_SCHEMA;
                                       ^^^^^ unknown-type: unknown type `crate`
",
    );
}

#[test]
fn an_arm_means_a_near_name_rather_than_a_resource_item() {
    check(
        "
SCHEMA stock_schema; ENTITY crate; END_ENTITY; END_SCHEMA;
SCHEMA shop_arm; ENTITY Crates; END_ENTITY; ENTITY Shelf; holds : Crate; END_ENTITY; END_SCHEMA;
                                                                  ^^^^^ unknown-type: unknown type `Crate`; did you mean `Crates`?
",
    );
}

#[test]
fn variables_end_with_their_scope() {
    check(
        "
SCHEMA s;
FUNCTION f (xs : LIST OF INTEGER) : INTEGER;
  REPEAT i := 1 TO 2 WHILE i < 2; ALIAS x FOR xs[i]; RETURN (x); END_ALIAS; END_REPEAT;
  RETURN (SIZEOF(QUERY(q <* xs | q > 0)) + q + i);
                                           ^ unknown-name
                                               ^ unknown-name
END_FUNCTION;
END_SCHEMA;
",
    );
}

#[test]
fn duplicates_name_the_other_place() {
    let text = "
SCHEMA s;
TYPE part = ENUMERATION OF (a, b, A); END_TYPE;
                                  ^ duplicate-name
ENTITY Part; END_ENTITY;
       ^^^^ duplicate-name: `Part` is already declared in `s`, as an enumeration type
END_SCHEMA;
";
    check(text);
    let fixture = crate::fixture::Fixture::new(text);
    let diagnostics = fixture.analysis.diagnostics(fixture.file("main.exp"), &|| false).unwrap();
    let (place, note) = &diagnostics[1].related[0];
    assert!(fixture.show(*place, note).ends_with("END_TYPE;\n     ^^^^ first declared here\n"));
}
