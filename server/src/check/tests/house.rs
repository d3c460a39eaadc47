use serde_json::json;

use crate::check::Code;
use crate::fixture::Fixture;
use crate::ide::{edits, quick_fixes};
use crate::model::Location;
use crate::syntax::Span;

const SLOPPY: &str = "(* ISO/TS 10303-9999 *)
SCHEMA kit_arm;
USE FROM Stock_arm;
-- About kits.
ENTITY KIT SUBTYPE OF (part); size : REAL; -- no end
WHERE
  wr1: SELF.name <> '';
  Size > 0;
END_ENTITY;
TYPE more = SELECT BASED_ON item WITH (kit); END_TYPE;
END_SCHEMA;
";

const TIDY: &str = r#"(* ISO/TS 10303-9999 *)
SCHEMA Kit_arm '{ iso standard 10303 part(9999) version(1) schema(1) kit-arm(1) }';
USE FROM Stock_arm; -- ISO/TS 10303-9998
TYPE more = SELECT BASED_ON item WITH (Kit); END_TYPE;
-- About kits.
ENTITY Kit SUBTYPE OF (Part); size : REAL; -- no end
WHERE
  WR1: SELF\Part.name <> '';
  WR2: size > 0;
END_ENTITY;
END_SCHEMA; -- Kit_arm

(*"Kit_arm.more"
The **more** type is an extension of the <<express:Stock_arm.item,item>> type. It adds the data types <<express:Kit_arm.Kit,Kit>> to the list of alternate data types.
*)

(*"Kit_arm.Kit"

*)

(*"Kit_arm.Kit.size"

*)

(*"Kit_arm.Kit.wr:WR1"

*)

(*"Kit_arm.Kit.wr:WR2"

*)
"#;

fn fixture(text: &str, profile: &str) -> Fixture {
    let stock = "(* ISO/TS 10303-9998 *) SCHEMA Stock_arm; TYPE item = EXTENSIBLE SELECT; END_TYPE;
        ENTITY Part; name : STRING; END_ENTITY; END_SCHEMA;";
    Fixture::with_settings(
        &format!("//- stock.exp\n{stock}\n//- kit.exp\n{text}"),
        &json!({ "profile": profile }),
    )
}

/// After the first fix of one finding at a time, those of descriptions last.
fn with_all_fixes(text: &str) -> String {
    let fixture = fixture(text, "sc4");
    let fixes = quick_fixes(&fixture.analysis, fixture.file("kit.exp"), Span::new(0, text.len()), &|| false);
    match fixes.iter().min_by_key(|it| it.diagnostic.code == Code::HouseDescription) {
        Some(fix) => with_all_fixes(&edits::applied(text, &fix.edits)),
        None => text.to_owned(),
    }
}

#[test]
fn the_fixes_lead_to_a_schema_that_keeps_every_rule() {
    assert_eq!(with_all_fixes(SLOPPY), TIDY);
    assert_eq!(with_all_fixes(&SLOPPY.replace('\n', "\r\n")), TIDY.replace('\n', "\r\n"));
    assert_eq!(with_all_fixes(&TIDY.replace("<<express:Kit_arm.Kit,Kit>>", "Kit and Part")), TIDY);
    for (text, profile) in [(TIDY, "sc4"), (SLOPPY, "none")] {
        let fixture = fixture(text, profile);
        assert_eq!(fixture.analysis.diagnostics(fixture.file("kit.exp"), &|| false), Some(Vec::new()));
    }
}

/// Holds the findings of these codes in all files against the marks.
#[track_caller]
fn check(codes: &[Code], text: &str) {
    let fixture = Fixture::with_settings(text, &json!({ "profile": "sc4" }));
    let mut found = Vec::new();
    for file in fixture.analysis.own_files() {
        for finding in fixture.analysis.diagnostics(file, &|| false).unwrap() {
            if codes.contains(&finding.code) {
                found.push((Location { file, span: finding.span }, finding.message));
            }
        }
    }
    fixture.assert_marks(found);
}

#[test]
fn reserved_words_are_in_capitals_and_names_are_not() {
    check(
        &[Code::HouseCase],
        "
SCHEMA s; -- entity
CONSTANT Most : REAL := pi; END_CONSTANT;
         ^^^^ the name of this constant has no capital
                        ^^ a reserved word is in capitals: write `PI`
type hue = ENUMERATION OF (Red); END_TYPE;
^^^^ a reserved word is in capitals: write `TYPE`
                           ^^^ the name of this enumeration item has no capital
ENTITY kit; Parts : SET OF (* set *) hue;
            ^^^^^ the name of this attribute has no capital
WHERE WR1: (SizeOf(parts) > 1.e3) OR ('type' = '');
            ^^^^^^ a reserved word is in capitals: write `SIZEOF`
END_ENTITY;
FUNCTION Big(N : REAL) : BOOLEAN; RETURN (n > most); END_FUNCTION;
         ^^^ the name of this function has no capital
             ^ the name of this parameter has no capital
RULE Few FOR (kit); WHERE WR1: true; END_RULE;
     ^^^ the name of this rule has no capital
                               ^^^^ a reserved word is in capitals
end_schema;
^^^^^^^^^^ a reserved word is in capitals
",
    );
}

#[test]
fn names_are_chosen_by_the_directives() {
    check(
        &[Code::HouseName],
        r"
SCHEMA shop;
TYPE hue = ENUMERATION OF (red, crate, shop); END_TYPE;
                                ^^^^^ the item `crate` has the same name as the entity `crate`
                                       ^^^^ the item `shop` has the same name as the schema `shop`
ENTITY the_box; END_ENTITY;
       ^^^^^^^ a name does not begin with `the_`
ENTITY shop_window; theme : hue; owning_set : the_box; END_ENTITY;
       ^^^^^^^^^^^ `shop_window` begins with the name of its schema
ENTITY crate;
  hue_list : LIST OF hue;
  ^^^^^^^^ the name of an aggregate does not end in `_list`
  crate_name : STRING;
  ^^^^^^^^^^ `crate_name` begins with the name of its entity
  hue : hue;
  ^^^ the attribute `hue` has the name of its type
END_ENTITY;
ENTITY small SUBTYPE OF (crate);
  SELF\crate.hue_list : LIST [1:2] OF hue;
  SELF\crate.crate_name RENAMED a_name : STRING;
                                ^^^^^^ a name does not begin with `a_`
END_ENTITY;
FUNCTION is_big(a_crate : crate) : BOOLEAN; RETURN (EXISTS(a_crate)); END_FUNCTION;
         ^^^^^^ a name does not begin with `is_`
END_SCHEMA;
",
    );
}

#[test]
fn a_schema_s_name_tells_its_kind() {
    check(
        &[Code::HouseName],
        "
//- all.exp
SCHEMA shop '{ iso standard 10303 part(99) }'; END_SCHEMA;
       ^^^^ part 99 is an integrated resource
SCHEMA shop_schema '{ iso standard 10303 part(99) }'; END_SCHEMA;
SCHEMA brep '{ iso standard 10303 part(514) }'; END_SCHEMA;
       ^^^^ part 514 is an AIC
SCHEMA aic_brep '{ iso standard 10303 part(514) }'; END_SCHEMA;
SCHEMA kit '{ iso standard 10303 part(1999) }'; END_SCHEMA;
       ^^^ part 1999 is a module
SCHEMA automotive '{ iso standard 10303 part(214) }'; END_SCHEMA;
SCHEMA quality '{ iso standard 8000 part(65) }'; END_SCHEMA;
SCHEMA of_no_part; END_SCHEMA;
//- kit/arm.exp
SCHEMA Kit_arm; END_SCHEMA;
//- kit/mim_lf.exp
SCHEMA Kit_mim; END_SCHEMA;
       ^^^^^^^ the name of the schema in `mim_lf.exp` ends in `_mim_lf`
",
    );
}

#[test]
fn a_schema_of_another_standard_is_not_held_to_the_rules_of_10303() {
    check(
        &[Code::HouseVersionId, Code::HouseLabel, Code::HouseRemark],
        "
//- quality.exp
SCHEMA quality '{ iso standard 8000 part(065) version(1) object(1) quality(1) }';
ENTITY measure; size : REAL; WHERE positive: size > 0; END_ENTITY;
                                   ^^^^^^^^ `WR1` is the next label
RULE few FOR (measure); WHERE present: SIZEOF(measure) > 0; WR2: SIZEOF(measure) < 9; END_RULE;
END_SCHEMA; -- quality
//- parts.exp
(* ISO 13584-42 *)
SCHEMA parts;
       ^^^^^ the schema has no version id, such as '{ iso standard 13584 part(42) version(1)
USE FROM quality;
         ^^^^^^^ an interface names its source in a tail remark, such as `-- ISO 8000-65`
END_SCHEMA; -- parts
//- step.exp
SCHEMA step_schema '{ iso standard 10303 part(41) version(1) object(1) step-schema(1) }';
ENTITY item; END_ENTITY;
RULE few FOR (item); WHERE present: SIZEOF(item) > 0; END_RULE;
                           ^^^^^^^ `WR1` is the next label
END_SCHEMA; -- step_schema
",
    );
}
