//! The server knows the disk, whether or not its client tells it.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, position, uri};
use crate::files::{SHOP, STOCK};
use crate::project::Project;

/// A client that says that it watches, and never reports anything.
fn blind(project: &Project) -> Client {
    let watching = json!({ "dynamicRegistration": true, "relativePatternSupport": true });
    let workspace =
        json!({ "didChangeWatchedFiles": watching, "workspaceEdit": { "documentChanges": true } });
    Client::spawn().initialized(&[project.root()], json!({ "workspace": workspace }), Value::Null)
}

#[test]
fn without_a_watching_client_files_folders_libraries_and_settings_are_followed() {
    let project = Project::new(&[("own/shop.exp", SHOP), ("lib/stock.exp", STOCK)]);
    let (mut client, shop) = (Client::start(&[&project.path("own")]), uri(&project.path("own/shop.exp")));
    client.await_faults(&shop, &["unknown-schema"]);
    for _ in 0..2 {
        project.write("own/new/deep/stock.exp", STOCK);
        client.await_faults(&shop, &[]);
        project.write("own/new/deep/stock.exp", STOCK.replace("part", "prat"));
        client.await_faults(&shop, &["unknown-item"]);
        fs::remove_dir_all(project.path("own/new")).unwrap();
        client.await_faults(&shop, &["unknown-schema"]);
    }
    project.write("own/express.toml", "library = ['../lib']");
    client.await_faults(&shop, &[]);
    project.write("lib/stock.exp", STOCK.replace("part", "prat"));
    client.await_faults(&shop, &["unknown-item"]);
}

#[test]
fn a_save_looks_at_the_disk() {
    let project = Project::new(&[("shop.exp", SHOP), ("stock.exp", STOCK)]);
    let mut client = blind(&project);
    let (shop, _) = client.open_file(&project.path("shop.exp"));
    client.diagnostics(&shop, 1);
    project.write("stock.exp", STOCK.replace("part", "prat"));
    client.notify("textDocument/didSave", json!({ "textDocument": { "uri": shop } }));
    client.await_faults(&shop, &["unknown-item"]);
}

#[test]
fn a_rename_is_made_for_the_files_as_they_are_and_names_the_open_ones_version() {
    let project = Project::new(&[("shop.exp", SHOP), ("stock.exp", STOCK)]);
    let mut client = blind(&project);
    let (stock, _) = client.open_file(&project.path("stock.exp"));
    client.diagnostics(&stock, 1);
    let moved = format!("-- volume_in_litres\n{SHOP}");
    project.write("shop.exp", &moved);
    project.write("store.exp", SHOP.replace("shop", "store"));
    let changes = client.rename(&stock, position(STOCK, "part"), "piece").unwrap()["documentChanges"].take();
    let found = changes
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["textDocument"]["version"], it["edits"][0]["range"]["start"]]));
    let expected = [
        json!([null, position(&moved, "part")]),
        json!([1, position(STOCK, "part")]),
        json!([null, position(SHOP, "part")]),
    ];
    assert_eq!(found.collect::<Vec<_>>(), expected);
}

#[test]
fn a_rename_names_a_closed_file_that_an_editor_may_read_otherwise() {
    let remark = format!("(* the maker’s *) {SHOP}");
    let cases: [(Vec<u8>, &str); 5] = [
        (encoding_rs::WINDOWS_1252.encode(&remark).0.into(), "save it as plain UTF-8"),
        (SHOP.encode_utf16().flat_map(u16::to_le_bytes).collect(), "save it as plain UTF-8"),
        (SHOP.replace('\n', "\r\r\n").into(), "save it with LF or CRLF"),
        (SHOP.replace('\n', "\r").into(), "save it with LF or CRLF"),
        (SHOP.replacen('\n', "\r\n", 1).into(), "save it with one kind"),
    ];
    for (bytes, cure) in cases {
        let project = Project::new(&[("stock.exp", STOCK)]);
        project.write("shop.exp", bytes);
        let mut client = blind(&project);
        let (stock, _) = client.open_file(&project.path("stock.exp"));
        let refusal = client.rename(&stock, position(STOCK, "part"), "piece").unwrap_err();
        assert!(refusal.contains("shop.exp ") && refusal.contains(cure), "{refusal}");
        client.open(&uri(&project.path("shop.exp")), &remark);
        assert!(client.rename(&stock, position(STOCK, "part"), "piece").is_ok());
    }
}

#[test]
fn a_file_with_a_lone_cr_gets_completions_that_name_no_place() {
    let (project, text) = (Project::new(&[("stock.exp", STOCK)]), SHOP.replace('\n', "\r"));
    let (mut client, shop) = (blind(&project), uri(&project.path("shop.exp")));
    client.open(&shop, &text);
    let items = client.at("completion", &shop, position(&text, "rt;"))["items"].take();
    assert_eq!(json!([items[0]["insertText"], items[0]["textEdit"]]), json!(["part", null]));
}

#[test]
fn no_closed_file_is_edited_while_the_settings_are_in_doubt() {
    let project = Project::new(&[
        ("vendor/shop.exp", SHOP),
        ("stock.exp", STOCK),
        ("express.toml", r#"library = [".\vendor"]"#),
    ]);
    let mut client = blind(&project);
    let (stock, _) = client.open_file(&project.path("stock.exp"));
    let refusal = client.rename(&stock, position(STOCK, "part"), "piece").unwrap_err();
    assert!(refusal.contains("until the settings are mended"), "{refusal}");
}

#[test]
fn a_fix_is_made_for_the_table_as_it_is_and_leaves_it_well_formed() {
    let arm = "SCHEMA Kit_arm; ENTITY Kit; id : STRING; END_ENTITY; END_SCHEMA;";
    let mim = "SCHEMA Kit_mim; ENTITY kit; END_ENTITY; END_SCHEMA;";
    let project = Project::new(&[
        ("arm.exp", arm),
        ("mim.exp", mim),
        ("mapping.yaml", "ae:\n- entity: Kit\n  aimelt: kit"),
    ]);
    let mut client = blind(&project);
    let (arm, _) = client.open_file(&project.path("arm.exp"));
    let range = client.diagnostics(&arm, 1)[0]["range"].take();
    let params = json!({ "textDocument": { "uri": arm }, "range": range, "context": { "diagnostics": [] } });
    project.write("mapping.yaml", "# moved\nae:\n- entity: Kit\n  aimelt: kit");
    let action = client.request("textDocument/codeAction", params.clone())[0].take();
    assert_eq!(
        action["edit"]["documentChanges"][0]["edits"][0]["range"]["start"],
        json!({ "line": 3, "character": 13 })
    );

    project.write("mapping.yaml", "ae:\n- {entity: Kit, aimelt: kit}");
    let action = client.request("textDocument/codeAction", params)[0].take();
    let id = client.ask("workspace/executeCommand", action["command"].clone());
    let refusal = client.response(&id)["error"]["message"].take();
    assert!(
        action["edit"].is_null()
            && refusal.as_str().unwrap().contains("mapping.yaml would no longer be well-formed")
    );
}

#[test]
fn tokens_lenses_and_hints_are_refreshed_when_another_file_changes_them() {
    let project = Project::new(&[("shop.exp", SHOP), ("stock.exp", STOCK)]);
    let support = json!({ "refreshSupport": true });
    let workspace = json!({ "semanticTokens": support, "codeLens": support, "inlayHint": support });
    let mut client =
        Client::spawn().initialized(&[project.root()], json!({ "workspace": workspace }), Value::Null);
    let ((shop, _), (stock, mut text)) =
        (client.open_file(&project.path("shop.exp")), client.open_file(&project.path("stock.exp")));
    client.diagnostics(&shop, 1);
    client.heard.clear();
    client.replace(&stock, 2, &mut text, "part", "piece");
    for feature in ["semanticTokens", "codeLens", "inlayHint"] {
        client.hear(|it| it["method"] == format!("workspace/{feature}/refresh"));
    }
}
