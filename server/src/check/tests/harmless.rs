//! Kinds of findings that are true but change no result. They are hints, and their nearest neighbours stay warnings.

use crate::fixture::Fixture;
use crate::model::Location;

/// Asserts that the marks, labelled `severity code`, are all the findings but those of unused names.
#[track_caller]
pub fn check_severities(text: &str) {
    let fixture = Fixture::new(text);
    let mut found = Vec::new();
    for file in fixture.analysis.own_files() {
        for it in fixture.analysis.diagnostics(file, &|| false).unwrap() {
            if !it.code.marks_unnecessary() {
                let label = format!("{} {}: {}", it.severity.name(), it.code.name(), it.message);
                found.push((Location { file, span: it.span }, label));
            }
        }
    }
    fixture.assert_marks(found);
}

#[test]
fn a_test_for_an_entity_that_a_long_form_left_out() {
    check_severities(
        "
//- short.exp
SCHEMA kit; ENTITY part; END_ENTITY; END_SCHEMA;
SCHEMA more; USE FROM kit; ENTITY bolt SUBTYPE OF (part); on : part; END_ENTITY;
TYPE item = SELECT (part); END_TYPE; END_SCHEMA;
SCHEMA plain; ENTITY part; WHERE wr1: NOT ('PLAIN.BOLT' IN TYPEOF(SELF)); END_ENTITY; END_SCHEMA;
                                                  ^^^^ warning unknown-type-string
//- long.exp
SCHEMA kit_lf; ENTITY part; WHERE
  wr1: NOT ('KIT_LF.BOLT' IN TYPEOF(SELF));
                    ^^^^ hint unknown-type-string: … left it out
  wr2: SIZEOF(USEDIN(SELF, 'KIT_LF.BOLT.ON')) < 2;
                                   ^^^^ hint unknown-role
  wr3: 'KIT_LF.BOLT' IN TYPEOF(SELF);
               ^^^^ warning unknown-type-string
  wr4: NOT ('KIT_LF.ITEM' IN TYPEOF(SELF));
                    ^^^^ warning unknown-type-string
  wr5: NOT ('KIT_LF.NOWHERE' IN TYPEOF(SELF));
                    ^^^^^^^ warning unknown-type-string
END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_long_form_without_its_short_form_is_warned_of_misspellings() {
    check_severities(
        "
SCHEMA kit_lf; ENTITY washer; WHERE
  wr1: NOT ('KIT_LF.GROMMET' IN TYPEOF(SELF));
                    ^^^^^^^ hint unknown-type-string
  wr2: NOT ('KIT_LF.WAHSER' IN TYPEOF(SELF));
                    ^^^^^^ warning unknown-type-string: … did you mean `WASHER`?
END_ENTITY; END_SCHEMA;
",
    );
}

#[test]
fn a_size_test_that_guards_only_a_loop() {
    check_severities(
        "
SCHEMA s; FUNCTION f (l : LIST OF REAL) : REAL; LOCAL sum : REAL := 0.0; END_LOCAL;
  IF SIZEOF(l) >= 0 THEN REPEAT i := 1 TO SIZEOF(l); sum := sum + l[i]; END_REPEAT; END_IF;
     ^^^^^^^^^^^^^^ hint constant-condition
  IF SIZEOF(l) >= 0 THEN sum := sum / SIZEOF(l); END_IF;
     ^^^^^^^^^^^^^^ warning constant-condition
  IF SIZEOF(l) < 0 THEN REPEAT i := 1 TO 3; sum := sum + i; END_REPEAT; END_IF;
     ^^^^^^^^^^^^^ warning constant-condition
  RETURN (sum);
END_FUNCTION; END_SCHEMA;
",
    );
}

#[test]
fn forbidding_what_is_impossible_anyway() {
    check_severities(
        "
SCHEMA s; TYPE subject = SELECT (note); END_TYPE; ENTITY note; about : subject; next : note; END_ENTITY;
ENTITY shape SUPERTYPE OF (ONEOF (ring, box)); END_ENTITY; ENTITY box SUBTYPE OF (shape); END_ENTITY;
ENTITY ring SUBTYPE OF (shape); WHERE
  wr1: SIZEOF(USEDIN(SELF, 'S.NOTE.ABOUT')) = 0;
                           ^^^^^^^^^^^^^^ hint impossible-type
  wr2: SIZEOF(USEDIN(SELF, 'S.NOTE.ABOUT')) = 1;
                           ^^^^^^^^^^^^^^ warning impossible-type
  wr3: SIZEOF(USEDIN(SELF, 'S.NOTE.NEXT')) = 0;
                           ^^^^^^^^^^^^^ warning impossible-type
END_ENTITY;
FUNCTION is_round (r : ring; all : SET OF shape) : BOOLEAN;
  IF 'S.BOX' IN TYPEOF(r) THEN RETURN (FALSE); END_IF;
     ^^^^^^^ hint impossible-type
  IF 'S.BOX' IN TYPEOF(all) THEN RETURN (FALSE); END_IF;
     ^^^^^^^ warning impossible-type
  IF 'S.BOX' IN TYPEOF(r) THEN RETURN (TRUE); END_IF;
     ^^^^^^^ warning impossible-type
  RETURN (TRUE);
END_FUNCTION; END_SCHEMA;
",
    );
}
