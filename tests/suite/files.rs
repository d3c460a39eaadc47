//! One file, one identity; and commands that write.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, faults, position, uri};
use crate::project::Project;

pub const STOCK: &str = "schema stock; entity   part; end_entity; end_schema;";
pub const SHOP: &str =
    "SCHEMA shop;\nUSE FROM stock (part);\nENTITY kit; p : part; END_ENTITY;\nEND_SCHEMA;\n";

#[test]
fn a_library_is_one_by_a_hard_link_too() {
    let project = Project::new(&[
        ("lib/stock.exp", STOCK),
        ("own/shop.exp", SHOP),
        ("own/express.toml", "library = ['../lib']"),
    ]);
    fs::hard_link(project.path("lib/stock.exp"), project.path("own/stock.exp")).unwrap();
    assert_eq!(project.run(&["fmt", "own"]).stdout, "Formatted 1 of 1 file\n");
    assert_eq!(project.read("lib/stock.exp"), STOCK);
}

#[cfg(unix)]
#[test]
fn a_linked_folder_holds_the_same_files_as_its_target() {
    let project = Project::new(&[("shared/stock.exp", STOCK), ("p/shop.exp", SHOP)]);
    std::os::unix::fs::symlink("../shared", project.path("p/shared")).unwrap();
    let [shop, stock] = ["p/shop.exp", "shared/stock.exp"].map(|it| uri(&project.path(it)));
    for folders in [&["p"][..], &["p", "shared"], &[""]] {
        let folders: Vec<_> = folders.iter().map(|it| project.path(it)).collect();
        let mut client = Client::start(&folders.iter().map(|it| it.as_path()).collect::<Vec<_>>());
        client.open(&stock, STOCK);
        let changes = client.rename(&stock, position(STOCK, "part"), "piece").unwrap()["changes"].take();
        let counts: Vec<_> = changes
            .as_object()
            .unwrap()
            .iter()
            .map(|(uri, it)| (uri, it.as_array().unwrap().len()))
            .collect();
        assert_eq!(counts, [(&shop, 2), (&stock, 1)]);
    }
    project.write("p/express.toml", "library = ['../shared']");
    assert_eq!(project.run(&["fmt", "p"]).stdout, "Formatted 1 of 1 file\n");
    let mut client = Client::start(&[&project.path("p")]);
    let linked = uri(&project.path("p/shared/stock.exp"));
    client.open(&linked, STOCK);
    assert!(client.rename(&linked, position(STOCK, "part"), "piece").unwrap_err().contains("in a library"));
    assert_eq!(project.read("shared/stock.exp"), STOCK);
}

#[test]
fn of_a_file_that_is_open_twice_one_counts() {
    let project = Project::new(&[("a.exp", STOCK), ("shop.exp", SHOP)]);
    fs::hard_link(project.path("a.exp"), project.path("b.exp")).unwrap();
    let mut client = Client::start(&[project.root()]);
    let [a, b] = ["a.exp", "b.exp"].map(|it| uri(&project.path(it)));
    client.open(&b, &format!("\n{STOCK}"));
    client.open(&a, STOCK);
    client
        .hear(|it| it["params"]["message"].as_str().is_some_and(|it| it.contains("b.exp: is also open as")));
    let changes = client.rename(&a, position(STOCK, "part"), "piece").unwrap()["changes"].take();
    assert_eq!((&changes[&a][0]["range"]["start"], &changes[&b]), (&position(STOCK, "part"), &Value::Null));
}

#[test]
fn findings_are_cleared_under_the_uri_that_they_came_under() {
    let project = Project::new(&[("shop.exp", SHOP)]);
    let (mut client, plain) = (Client::start(&[project.root()]), uri(&project.path("shop.exp")));
    let escaped = plain.replace("shop", "%73hop");
    client.await_faults(&plain, &["unknown-schema"]);
    client.open(&escaped, SHOP);
    assert_eq!(faults(&client.diagnostics(&escaped, 1)), ["unknown-schema"]);
    client.await_faults(&plain, &[]);
    client.close(&escaped);
    client.await_faults(&plain, &["unknown-schema"]);
    client.await_faults(&escaped, &[]);
}

#[test]
fn a_gitignore_counts_without_a_repository() {
    let project = Project::new(&[("stock.exp", STOCK), ("build/shop.exp", SHOP), (".gitignore", "build/\n")]);
    assert_eq!(project.run(&["check", "--format", "json"]).json()["files"], json!(1));
}
