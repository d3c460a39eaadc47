use super::format;
use crate::syntax::{ParsedFile, Span};

fn formatted(text: &str, range: Span) -> String {
    let mut new = text.to_owned();
    for (span, replacement) in format(text, &ParsedFile::new(text, None), "\n", range).into_iter().rev() {
        new.replace_range(span.range(), &replacement);
    }
    new
}

/// Formatting gives `expected`, and a second run changes nothing.
#[track_caller]
fn check(text: &str, expected: &str) {
    for text in [text, expected] {
        let found = formatted(text, Span::new(0, text.len()));
        assert!(found == expected.trim_start_matches('\n'), "found:\n{found}");
    }
}

/// The same, from `expected` all on one line.
#[track_caller]
fn check_style(expected: &str) {
    check(&expected.split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn declarations() {
    check_style(
        "
SCHEMA s '{ version(1) }';

USE FROM a;
REFERENCE FROM b (f AS g);
USE FROM c
  (x,
   y);

CONSTANT
  c : LIST [1:?] OF STRING(8) FIXED := ['a' : 2];
END_CONSTANT;

TYPE t = EXTENSIBLE SELECT BASED_ON u WITH
  (a,
   b);
WHERE
  {-1 <= SELF[1:2] < 9};
END_TYPE;

ENTITY e
  ABSTRACT SUPERTYPE OF (ONEOF (the_first_of_its_subtypes,
                                the_second_of_its_subtypes,
                                the_third_of_its_subtypes))
  SUBTYPE OF (a, b);
  x, y : OPTIONAL REAL;
  SELF\\a.z RENAMED w : t;
DERIVE
  d : REAL := -x ** 2 - -y;
INVERSE
  users : SET OF f FOR f.used;
UNIQUE
  UR1: x, y;
END_ENTITY;

SUBTYPE_CONSTRAINT k FOR e;
  ABSTRACT SUPERTYPE;
  TOTAL_OVER (a, b);
  ONEOF (a, b) ANDOR c;
END_SUBTYPE_CONSTRAINT;

END_SCHEMA;
",
    );
}

#[test]
fn algorithms_and_long_expressions() {
    check_style(
        "
RULE r FOR (a, b);
  FUNCTION f(p, q : GENERIC : t; r : INTEGER) : LOGICAL;
    RETURN (NOT (p = q));
  END_FUNCTION;
  LOCAL
    n : INTEGER := 0;
  END_LOCAL;
  REPEAT i := 1 TO n BY 2 WHILE n > 0;
    IF ODD(i) THEN
      SKIP;
    ELSE
      CASE i OF
        1, 2 : ;
        OTHERWISE :
          BEGIN
            p(a[i]\\b.c);
          END;
      END_CASE;
    END_IF;
  END_REPEAT;
WHERE
  WR1: SIZEOF(QUERY(assignment <* USEDIN(SELF, 'SOME_SCHEMA.' + 'SOME_ASSIGNMENT.ITEMS') |
    ('SOME_SCHEMA.A_RATHER_LONG_TYPE_NAME' IN TYPEOF(assignment)) AND
    (assignment.role.name = 'a rather long role name'))) = 0;
END_RULE;
",
    );
}

#[test]
fn remarks_keep_their_places_and_only_keywords_change_case() {
    check(
        "\n\n(* head\n   more *)\nschema Mixed;   -- why\nuse from a   -- ISO 10303-41\n(x);\n-- about e\n\n\n\
         entity e; (* a *) n : real;--b\n\n\n   -- c\n m : real; where Wr1 : (n > -- d\n 1.E0) and\n(* e *) true; end_entity; end_schema; -- Mixed",
        "
(* head
   more *)
SCHEMA Mixed; -- why

USE FROM a -- ISO 10303-41
  (x);

-- about e

ENTITY e; (* a *)
  n : REAL; --b

  -- c
  m : REAL;
WHERE
  Wr1: (n > -- d
    1.E0) AND
    (* e *)
    TRUE;
END_ENTITY;

END_SCHEMA; -- Mixed
",
    );
}

#[test]
fn a_broken_declaration_and_what_is_out_of_range_stay() {
    let text = "schema s;\n   entity  a; n : ; end_entity;\n entity  b; end_entity;  entity  c; end_entity;\nend_schema;\n\0";
    check(
        text,
        "SCHEMA s;\n   entity  a; n : ; end_entity;\n ENTITY b;\nEND_ENTITY;\n\nENTITY c;\nEND_ENTITY;\n\nEND_SCHEMA;\n\0",
    );
    let at = text.find("b;").unwrap();
    assert_eq!(
        formatted(text, Span::new(at, at + 1)),
        text.replace("entity  b; end_entity;", "ENTITY b;\nEND_ENTITY;")
    );
}

#[test]
fn items_line_up_after_a_remark_and_no_number_stands_alone() {
    let long = "'SHOP.' + 'SOME_RATHER_LONG_ENTITY_NAME_OF_A_SHOP.SOME_LONG_ROLES')) <= 1;";
    check(
        &format!(
            "REFERENCE FROM a ( -- tail\nb, c);\nENTITY e; WHERE WR1: SIZEOF(USEDIN(SELF, {long} END_ENTITY;\n"
        ),
        &format!(
            "REFERENCE FROM a\n  ( -- tail\n   b,\n   c);\n\nENTITY e;\nWHERE\n  WR1: SIZEOF(USEDIN(SELF,\n    {long}\nEND_ENTITY;\n"
        ),
    );
}
