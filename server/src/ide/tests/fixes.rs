use crate::fixture::Fixture;
use crate::ide::quick_fixes;
use crate::syntax::Span;

const STOCK: &str = "//- stock.exp
(* ISO 10303-41 *) SCHEMA stock; ENTITY bolt; END_ENTITY; ENTITY nut; END_ENTITY; ENTITY part; END_ENTITY;
FUNCTION most : INTEGER; RETURN (9); END_FUNCTION; END_SCHEMA;
SCHEMA other; ENTITY tool; END_ENTITY; END_SCHEMA;
//- 10303-1234-arm.exp
SCHEMA Shelf_arm; ENTITY Shelf; END_ENTITY; END_SCHEMA;
//- main.exp
";

/// The preferred fix at the cursor turns `before` into `after`, and ends that finding. Both line ends are tried.
#[track_caller]
fn check(before: &str, after: &str) {
    for end in ["\n", "\r\n"] {
        let text = |body: &str| format!("{STOCK}SCHEMA s;{end}{}{end}END_SCHEMA;", body.replace('\n', end));
        let fixture = Fixture::new(&text(before));
        let (file, offset) = fixture.cursor();
        let fix = quick_fixes(&fixture.analysis, file, Span::empty(offset), &|| false)
            .into_iter()
            .find(|it| it.preferred)
            .unwrap();
        let mut fixed = fixture.analysis.model.file(file).text.to_string();
        fixed.replace_range(fix.edits[0].span.range(), &fix.edits[0].text);
        assert_eq!(format!("{STOCK}{fixed}"), text(after));
        let left = Fixture::new(&text(after)).analysis.diagnostics(file, &|| false).unwrap();
        assert!(left.iter().all(|it| it.code != fix.diagnostic.code), "{left:?}");
    }
}

#[test]
fn the_nearest_name() {
    check("ENTITY Kit; k : $0kti; END_ENTITY;", "ENTITY Kit; k : Kit; END_ENTITY;");
    check(
        "TYPE way = REAL; WHERE 'S.$0WYA' IN TYPEOF(SELF); END_TYPE;",
        "TYPE way = REAL; WHERE 'S.WAY' IN TYPEOF(SELF); END_TYPE;",
    );
}

#[test]
fn an_import_joins_a_list_in_its_layout_and_order() {
    let user = "\nENTITY e; n : $0nut; END_ENTITY;";
    for (before, after) in [
        ("USE FROM stock (part, bolt);", "USE FROM stock (part, bolt, nut);"),
        ("USE FROM stock\n  (bolt,\n   part);", "USE FROM stock\n  (bolt,\n   nut,\n   part);"),
    ] {
        check(&format!("{before}{user}"), &format!("{after}{}", user.replace("$0", "")));
    }
}

#[test]
fn a_new_import_follows_the_others() {
    for (before, added, user) in [
        ("  reference from other (tool);", "\n  reference from stock (nut);", "t : $0nut;"),
        ("USE FROM stock;", "\nREFERENCE FROM stock (most);", "WHERE $0most > 0;"),
        ("USE FROM Effectivity_mim; -- ISO/TS 10303-1057", "\nUSE FROM stock (nut);", "t : $0nut;"),
        (
            "USE FROM Layer_assignment_arm; -- ISO/TS 10303-1008",
            "\nUSE FROM Shelf_arm; -- ISO/TS 10303-1234",
            "t : $0Shelf;",
        ),
        ("USE FROM other\n  (tool);", "\n\nUSE FROM stock\n  (nut);", "t : $0nut;"),
    ] {
        let user = format!("\nENTITY e; {user} END_ENTITY;");
        check(&format!("{before}{user}"), &format!("{before}{added}{}", user.replace("$0", "")));
    }
    check("ENTITY e; n : $0nut; END_ENTITY;", "\nUSE FROM stock (nut);\nENTITY e; n : nut; END_ENTITY;");
}

#[test]
fn use_to_reference() {
    check("use from stock ($0most);", "reference from stock (most);");
    check("USE FROM stock (part, $0most AS m);", "USE FROM stock (part);\nREFERENCE FROM stock (most AS m);");
}

#[test]
fn missing_ends() {
    check("ENTITY e;\n  n : $0REAL\nEND_ENTITY;", "ENTITY e;\n  n : REAL;\nEND_ENTITY;");
    check("  ENTITY e;\n    n : $0REAL; -- size", "  ENTITY e;\n    n : REAL; -- size\n  END_ENTITY;");
    check(
        "PROCEDURE p;\n  IF TRUE THEN\n    RETURN;\n$0END_PROCEDURE;",
        "PROCEDURE p;\n  IF TRUE THEN\n    RETURN;\n  END_IF;\nEND_PROCEDURE;",
    );
}

#[test]
fn ambiguous_names_are_qualified() {
    let given = "ENTITY a; n : REAL; END_ENTITY; ENTITY b; n : REAL; END_ENTITY; TYPE f = ENUMERATION OF (x); END_TYPE;
TYPE g = ENUMERATION OF (x); END_TYPE; ENTITY c SUBTYPE OF (a, b); v : g; WHERE";
    for (before, after) in
        [("$0n > 0", "SELF\\a.n > 0"), ("SELF.$0n > 0", "SELF\\a.n > 0"), ("EXISTS($0x)", "EXISTS(f.x)")]
    {
        check(&format!("{given} {before}; END_ENTITY;"), &format!("{given} {after}; END_ENTITY;"));
    }
}

#[test]
fn plain_characters() {
    check("CONSTANT c : STRING := $0‘x’; END_CONSTANT;", "CONSTANT c : STRING := 'x'; END_CONSTANT;");
    check("CONSTANT c : STRING := $0'x’; END_CONSTANT;", "CONSTANT c : STRING := 'x'; END_CONSTANT;");
    check("ENTITY$0\u{a0}e; END_ENTITY;", "ENTITY e; END_ENTITY;");
}

#[test]
fn unused_imports_go() {
    let user = "ENTITY e; p : part; END_ENTITY;";
    check(
        &format!("REFERENCE FROM stock ($0nut,\n  part);\n{user}"),
        &format!("REFERENCE FROM stock (part);\n{user}"),
    );
    check(
        &format!("REFERENCE FROM stock (part, $0nut AS n);\n{user}"),
        &format!("REFERENCE FROM stock (part);\n{user}"),
    );
    check("  REFERENCE FROM stock ($0nut); -- ISO 10303-41\nENTITY e; END_ENTITY;", "ENTITY e; END_ENTITY;");
}
