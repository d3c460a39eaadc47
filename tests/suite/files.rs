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

#[test]
fn nothing_is_written_while_the_settings_are_in_doubt() {
    for (settings, advice) in [
        (r#"library = ["vendor\smrl"]"#, r"in single quotes as 'vendor\smrl'"),
        (r#"library = ["vendor\new"]"#, r"in single quotes as 'vendor\smrl'"),
        ("libary = ['vendor']", "unknown setting `libary`"),
        ("library = ['vendro/smrl']", "is named as a library, but does not exist"),
    ] {
        let project =
            Project::new(&[("vendor/smrl/stock.exp", STOCK), ("shop.exp", SHOP), ("express.toml", settings)]);
        for command in
            [&["fmt"][..], &["check", "--write-baseline", "new"], &["diagram", "shop", "--output", "new"]]
        {
            let run = project.run(command);
            assert!(
                run.status == 2 && run.stderr.contains(advice) && run.stderr.contains("nothing is written"),
                "{}",
                run.stderr
            );
        }
        assert_eq!([project.read("vendor/smrl/stock.exp"), project.read("shop.exp")], [STOCK, SHOP]);
        assert!(!project.path("new").exists() && project.run(&["fmt", "--check"]).status == 1);
    }
    // As in CI, where the library is not checked out.
    let project = Project::new(&[("shop.exp", SHOP), ("express.toml", "library = ['../smrl', 'vendor']")]);
    assert_eq!(project.run(&["fmt"]).status, 0);
}

#[test]
fn a_backslash_in_the_settings_parts_folders_on_every_system() {
    let settings = r"library = ['vendor\smrl']
exclude = ['old\drafts']";
    let files = [
        ("vendor/smrl/stock.exp", STOCK),
        ("old/drafts/o.exp", STOCK),
        ("shop.exp", SHOP),
        ("express.toml", settings),
    ];
    let run = Project::new(&files).run(&["check", "--format", "json"]);
    assert_eq!((run.json(), run.stderr), (json!({ "files": 1, "diagnostics": [] }), String::new()));
}

#[test]
fn a_written_file_keeps_its_other_names() {
    let project = Project::new(&[("stock.exp", &format!("{STOCK}{}", " ".repeat(99)))]);
    fs::hard_link(project.path("stock.exp"), project.path("other.txt")).unwrap();
    assert_eq!(project.run(&["fmt"]).status, 0);
    assert!(
        project.read("other.txt").ends_with("END_SCHEMA;\n")
            && project.root().read_dir().unwrap().count() == 2
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_written_file_keeps_its_owner_mode_and_attributes() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    let project = Project::new(&[("stock.exp", STOCK)]);
    let path = project.path("stock.exp");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    // The first takes root, and the second a file system that has attributes.
    let _ = (chown(&path, Some(1234), Some(5678)), xattr::set(&path, "user.origin", b"iso"));
    let properties = || {
        (
            path.metadata().map(|it| (it.uid(), it.gid(), it.mode())).unwrap(),
            xattr::get(&path, "user.origin").ok(),
        )
    };
    let before = properties();
    assert_eq!(project.run(&["fmt"]).stdout, "Formatted 1 of 1 file\n");
    assert_eq!(properties(), before);
}
