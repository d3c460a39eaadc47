//! `express-lsp long-form` and its files.

use crate::project::Project;

const STOCK: &str = "(* Head. *)\r\nSCHEMA stock; ENTITY part; size : REAL; END_ENTITY; END_SCHEMA; -- stock\r\n\
    (*\"stock.part\" A part. *)\r\n(* Of the next. *) SCHEMA other; END_SCHEMA;";
const SHOP: &str = "SCHEMA shop; USE FROM stock; ENTITY kit; p : part; END_ENTITY; END_SCHEMA;";

#[test]
fn check_names_the_declarations_that_differ_and_forgives_layout() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.exp", SHOP)]);
    assert_eq!(project.run(&["long-form", "shop", "-o", "shop_lf.exp"]).status, 0);
    assert_eq!(project.read("shop_lf.exp"), project.run(&["long-form", "SHOP"]).stdout);
    project
        .write("shop_lf.exp", project.read("shop_lf.exp").replace('\n', "\r\n").replace("ENTITY", "entity"));
    let check = ["long-form", "shop", "-o", "shop_lf.exp", "--check"];
    assert_eq!(project.run(&check).status, 0);
    project.write("stock.exp", STOCK.replace("REAL", "INTEGER"));
    project.write("shop.exp", SHOP.replace("kit", "box"));
    let run = project.run(&check);
    assert_eq!(run.status, 1);
    let titles: Vec<&str> = run.stdout.lines().filter(|it| !it.starts_with(' ')).collect();
    assert_eq!(titles[..3], ["missing: box", "surplus: kit", "differs: part"]);
    assert!(run.stdout.contains("changed from 'REAL' to 'INTEGER'"), "{}", run.stdout);
    assert_eq!(project.run(&check[..4]).status, 0);
    assert!(project.read("shop_lf.exp").contains("ENTITY box;\r\n"));
}

#[test]
fn a_source_is_never_overwritten_and_a_refusal_writes_nothing() {
    let project = Project::new(&[
        ("stock.exp", STOCK),
        ("shop.exp", SHOP),
        ("more.exp", "SCHEMA more; USE FROM gone; END_SCHEMA;"),
    ]);
    for (file, more) in [("shop.exp", "--concatenated"), ("stock.exp", "."), ("more.exp", ".")] {
        let before = project.read(file);
        assert_eq!(
            (project.run(&["long-form", "shop", "-o", file, more]).status, project.read(file)),
            (2, before)
        );
    }
    let run = project.run(&["long-form", "more", "-o", "more_lf.exp"]);
    assert!(run.status == 1 && run.stderr.contains("more.exp:1:23: error[unknown-schema]"), "{}", run.stderr);
    assert!(!project.path("more_lf.exp").exists());
}

#[test]
fn the_concatenated_file_has_each_schema_with_its_own_remarks() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.exp", SHOP)]);
    let text = project.run(&["long-form", "shop", "--concatenated"]).stdout;
    let stock = STOCK.split("\r\n(* Of").next().unwrap().replace('\r', "");
    assert!(text.ends_with(&format!("*)\n\n{SHOP}\n\n{stock}\n")), "{text}");
}

#[test]
fn an_empty_select_is_an_error_that_a_flag_makes_a_warning() {
    let schema =
        "SCHEMA s; TYPE any = EXTENSIBLE SELECT; END_TYPE; ENTITY a; x : any; END_ENTITY; END_SCHEMA;";
    let project = Project::new(&[("s.exp", schema)]);

    let refused = project.run(&["long-form", "s"]);
    assert_eq!((refused.status, refused.stdout.as_str()), (1, ""));
    assert!(refused.stderr.contains("`--allow-empty-selects`"), "{}", refused.stderr);

    let allowed = project.run(&["long-form", "s", "--allow-empty-selects"]);
    assert_eq!(allowed.status, 0);
    assert!(allowed.stdout.contains("TYPE any = EXTENSIBLE SELECT;"), "{}", allowed.stdout);
    assert!(allowed.stderr.contains("warning: `any` has no member"), "{}", allowed.stderr);
}

#[test]
fn a_long_form_with_an_error_that_its_input_lacks_is_not_written() {
    // Nothing imports `amount`, so the select loses it, and 1.5 no longer fits.
    let schemas = "SCHEMA lib; TYPE load = SELECT (box, amount); END_TYPE; TYPE amount = REAL; END_TYPE;
        ENTITY box; END_ENTITY; ENTITY cart; DERIVE holds : load := 1.5; END_ENTITY; END_SCHEMA;
        SCHEMA top; USE FROM lib (box, cart); END_SCHEMA;";
    let project = Project::new(&[("s.exp", schemas)]);
    assert_eq!(project.run(&["check"]).status, 0);

    let run = project.run(&["long-form", "top", "-o", "top_lf.exp"]);
    assert_eq!(run.status, 1);
    assert!(run.stderr.contains("type-mismatch"), "{}", run.stderr);
    assert!(!project.path("top_lf.exp").exists());
}

#[test]
fn the_mapping_check_and_the_long_form_agree_on_a_type_in_a_select() {
    let stock = "SCHEMA stock; ENTITY part; END_ENTITY; TYPE part_set = SET [1:?] OF part; END_TYPE;
        TYPE content = SELECT (part, part_set); END_TYPE; ENTITY holder; holds : content; END_ENTITY; END_SCHEMA;";
    let table = "ae:\n- entity: Part\n  aimelt: part\n- entity: Kit\n  aimelt: holder\n  aa:\n  - attribute: parts\n    \
        assertion_to: Part\n    aimelt: PATH\n    refpath:\n      content: |-\n        holder.holds -> content\n        \
        content = part_set\n        part_set[i] -> part\n";
    let project = Project::new(&[
        ("stock.exp", stock),
        (
            "kit/arm.exp",
            "SCHEMA Kit_arm; ENTITY Part; END_ENTITY; ENTITY Kit; parts : SET OF Part; END_ENTITY; END_SCHEMA;",
        ),
        ("kit/mapping.yaml", table),
    ]);

    for (imports, has_type) in [("holder, part", false), ("holder, part, part_set", true)] {
        project.write("kit/mim.exp", format!("SCHEMA Kit_mim; USE FROM stock ({imports}); END_SCHEMA;"));
        let faults = project.run(&["check", "--format", "json"]).faults();
        assert_eq!(faults.iter().any(|it| it.ends_with("mapping-not-interfaced")), !has_type, "{faults:?}");
        assert_eq!(project.run(&["long-form", "Kit_mim"]).stdout.contains("part_set"), has_type);
    }
}
