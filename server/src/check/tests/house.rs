use serde_json::json;

use crate::check::Code;
use crate::fixture::Fixture;
use crate::ide::{edits, quick_fixes};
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
fn mended(text: &str) -> String {
    let fixture = fixture(text, "sc4");
    let fixes = quick_fixes(&fixture.analysis, fixture.file("kit.exp"), Span::new(0, text.len()), &|| false);
    match fixes.iter().min_by_key(|it| it.mends.code == Code::HouseDescription) {
        Some(fix) => mended(&edits::applied(text, &fix.edits)),
        None => text.to_owned(),
    }
}

#[test]
fn the_fixes_lead_to_a_schema_that_keeps_every_rule() {
    assert_eq!(mended(SLOPPY), TIDY);
    assert_eq!(mended(&SLOPPY.replace('\n', "\r\n")), TIDY.replace('\n', "\r\n"));
    assert_eq!(mended(&TIDY.replace("<<express:Kit_arm.Kit,Kit>>", "Kit and Part")), TIDY);
    for (text, profile) in [(TIDY, "sc4"), (SLOPPY, "none")] {
        let fixture = fixture(text, profile);
        assert_eq!(fixture.analysis.diagnostics(fixture.file("kit.exp"), &|| false), Some(Vec::new()));
    }
}
