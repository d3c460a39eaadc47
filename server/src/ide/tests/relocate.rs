use crate::fixture::Fixture;
use crate::ide::{analyze_with_edits, declaration_at, relocate};

/// The files that change, as a fixture has them.
fn moved(text: &str, to: &str) -> Result<String, String> {
    let fixture = Fixture::new(text);
    let (analysis, (file, offset)) = (&fixture.analysis, fixture.cursor());
    let edits = relocate(analysis, declaration_at(analysis, file, offset).unwrap(), to)?;
    let after = analyze_with_edits(analysis, &edits);
    let shown = |file| {
        let (source, root) = (after.model.file(file), crate::fixture::path(""));
        format!("//- {}\n{}", source.path.strip_prefix(root).unwrap().display(), source.text)
            .replace('\\', "/")
    };
    Ok(edits.chunk_by(|a, b| a.file == b.file).map(|it| shown(it[0].file)).collect())
}

#[test]
fn an_entity_takes_its_remarks_and_its_clause_and_all_mentions_follow() {
    let before = r#"
//- base/arm.exp
SCHEMA Base_arm;
ENTITY Part; END_ENTITY;
END_SCHEMA;
//- base/mapping.yaml
ae:
  - {entity: Part, aimelt: part}
//- base/mim.exp
SCHEMA Base_mim;
USE FROM stock (part);
END_SCHEMA;
//- kit/arm.exp
SCHEMA Kit_arm;
USE FROM Base_arm;

-- By hand.
ENTITY $0Tool; -- any
END_ENTITY;

ENTITY Kit; END_ENTITY;
END_SCHEMA;

(*"Kit_arm.Tool" A tool. *)

(*"Kit_arm.Kit" It has no <<express:Kit_arm.Tool,Tool>>. *)
//- kit/mapping.yaml
ae:
- entity: Tool
  aimelt: tool
- entity: Kit
  aimelt: part
//- kit/mim.exp
SCHEMA Kit_mim; USE FROM Base_mim; USE FROM stock (tool); END_SCHEMA;
//- shop.exp
SCHEMA Shop_arm;
USE FROM Kit_arm (Kit, Tool AS Gear);
RULE r FOR (Gear); WHERE 'KIT_ARM.' + 'TOOL' IN TYPEOF(Gear[1]); END_RULE;
END_SCHEMA;
//- stock.exp
SCHEMA stock; ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; END_SCHEMA;
"#;
    let after = r#"//- base/arm.exp
SCHEMA Base_arm;
ENTITY Part; END_ENTITY;

-- By hand.
ENTITY Tool; -- any
END_ENTITY;
END_SCHEMA;

(*"Base_arm.Tool" A tool. *)
//- base/mapping.yaml
ae:
  - {entity: Part, aimelt: part}
  - entity: Tool
    aimelt: tool
//- base/mim.exp
SCHEMA Base_mim;
USE FROM stock (part, tool);
END_SCHEMA;
//- kit/arm.exp
SCHEMA Kit_arm;
USE FROM Base_arm;

ENTITY Kit; END_ENTITY;
END_SCHEMA;

(*"Kit_arm.Kit" It has no <<express:Base_arm.Tool,Tool>>. *)
//- kit/mapping.yaml
ae:
- entity: Kit
  aimelt: part
//- shop.exp
SCHEMA Shop_arm;
USE FROM Kit_arm (Kit);
USE FROM Base_arm (Tool AS Gear);
RULE r FOR (Gear); WHERE 'BASE_ARM.' + 'TOOL' IN TYPEOF(Gear[1]); END_RULE;
END_SCHEMA;
"#;
    assert_eq!(moved(before, "Base_arm").unwrap(), after);
    assert_eq!(moved(&before.replace('\n', "\r\n"), "Base_arm").unwrap().replace('\r', ""), after);
}

#[test]
fn a_function_and_a_constant_get_their_references() {
    let text = "SCHEMA a;
CONSTANT
  most : REAL := 9;
END_CONSTANT;
ENTITY e; WHERE f > 0; END_ENTITY;
FUNCTION f : REAL; RETURN (most); END_FUNCTION;
END_SCHEMA;
SCHEMA b;
END_SCHEMA;
";
    let at_function = text.replace("N f", "N $0f");
    assert!(moved(&at_function, "b").unwrap_err().contains("would then import each other"));

    let found = moved(&at_function.replace("RETURN (most)", "RETURN (9)"), "b").unwrap();
    assert!(found.contains("REFERENCE FROM b (f);"), "{found}");
    let found = moved(&at_function.replace("WHERE f > 0;", ""), "b").unwrap();
    assert!(found.contains("REFERENCE FROM a (most);\n\nFUNCTION f"), "{found}");

    let found = moved(&text.replace("  most", "  $0most"), "b").unwrap();
    assert!(
        found.matches("END_CONSTANT").count() == 1
            && found.ends_with("b;\n\nCONSTANT\n  most : REAL := 9;\nEND_CONSTANT;\nEND_SCHEMA;\n"),
        "{found}"
    );
}

#[test]
fn it_refuses_with_the_reason() {
    let text = "SCHEMA a; ENTITY $0kit; p : part; END_ENTITY; ENTITY part; END_ENTITY; END_SCHEMA;
        SCHEMA b; ENTITY part; END_ENTITY; END_SCHEMA; SCHEMA c; ENTITY kit; END_ENTITY; END_SCHEMA; SCHEMA d_arm; END_SCHEMA;";
    for (to, reason) in [
        ("a", "is in `a` already"),
        ("b", "would mean something else there"),
        ("c", "has another `kit`"),
        ("d_arm", "is an ARM"),
        ("effectivity_schema", "is in a library"),
        ("nowhere", "unknown schema"),
    ] {
        let found = moved(text, to).unwrap_err();
        assert!(found.contains(reason), "{found}");
    }
}

#[test]
fn a_move_makes_no_import_cycle() {
    let refusal = moved(
        "
//- high/arm.exp
SCHEMA High_arm; ENTITY $0Category; END_ENTITY; ENTITY Feature; kind : Category; END_ENTITY; END_SCHEMA;
//- high/mim.exp
SCHEMA High_mim; ENTITY category; END_ENTITY; END_SCHEMA;
//- high/mapping.yaml
ae:
- entity: Category
  aimelt: category
//- low/arm.exp
SCHEMA Low_arm; END_SCHEMA;
//- low/mim.exp
SCHEMA Low_mim; END_SCHEMA;
//- low/mapping.yaml
ae: []
",
        "Low_arm",
    )
    .unwrap_err();
    assert!(refusal.contains("would then import each other"), "{refusal}");
}

#[test]
fn a_move_keeps_what_each_importer_allows() {
    let schemas = |yard: &str, store: &str| {
        format!(
            "SCHEMA yard;\nENTITY $0crate; END_ENTITY;\n{yard}\nEND_SCHEMA;\nSCHEMA store;\n{store}\nEND_SCHEMA;
SCHEMA top;\nUSE FROM yard (crate);\nEND_SCHEMA;\nSCHEMA base; ENTITY pallet; END_ENTITY; END_SCHEMA;"
        )
    };
    let rule = "RULE few FOR (crate); WHERE SIZEOF(crate) < 9; END_RULE;";
    let refusal = moved(&schemas(rule, ""), "store").unwrap_err();
    assert!(refusal.contains("`top` would then lose the rule `few`"), "{refusal}");

    let constraint = "SUBTYPE_CONSTRAINT none FOR crate; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT;";
    let refusal = moved(&schemas(constraint, ""), "store").unwrap_err();
    assert!(refusal.contains("lose the subtype constraint `none`"), "{refusal}");

    let with_pallets =
        schemas("", "USE FROM base;\nRULE one FOR (pallet); WHERE SIZEOF(pallet) = 1; END_RULE;")
            .replace("USE FROM yard (crate);", "USE FROM yard (crate);\nUSE FROM base;");
    let refusal = moved(&with_pallets, "store").unwrap_err();
    assert!(refusal.contains("`top` would then gain the rule `one`"), "{refusal}");
}

#[test]
fn an_allow_remark_lets_no_broken_move_through() {
    let text = "-- express-lsp: allow(name-clash)
SCHEMA yard;\nENTITY $0crate; END_ENTITY;\nEND_SCHEMA;\nSCHEMA store;\nEND_SCHEMA;
SCHEMA top;\nUSE FROM store;\nENTITY crate; END_ENTITY;\nEND_SCHEMA;";
    assert!(moved(text, "store").unwrap_err().contains("would then have a finding"));
}

#[test]
fn an_alias_and_the_path_of_an_image_go_along() {
    let after = moved(
        "
//- base.exp
SCHEMA base; TYPE label = STRING; END_TYPE; END_SCHEMA;
//- yard/yard.exp
SCHEMA yard;
REFERENCE FROM base (label AS marking);
ENTITY $0crate; id : marking; (* include::note.adoc[] *) END_ENTITY;
END_SCHEMA;
(*\"yard.crate.__figure\" image::crate.svg[] *)
//- store/store.exp
SCHEMA store;
END_SCHEMA;
",
        "store",
    )
    .unwrap();
    let store = after.split("//- ").find(|file| file.starts_with("store")).unwrap();
    for part in [
        "REFERENCE FROM base (label AS marking);",
        "include::../yard/note.adoc[]",
        "image::../yard/crate.svg[]",
    ] {
        assert!(store.contains(part), "{after}");
    }
}
