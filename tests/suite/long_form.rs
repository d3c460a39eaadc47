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
    assert!(
        run.status == 1 && run.stdout.starts_with("missing: box\nsurplus: kit\ndiffers: part\n"),
        "{}",
        run.stdout
    );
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
