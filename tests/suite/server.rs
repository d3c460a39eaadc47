//! What an editor's user does, over the protocol.

use std::fs;

use serde_json::{Value, json};

use crate::client::{Client, faults, path_of, position, uri};
use crate::project::{Project, repository};

const STOCK: &str = "SCHEMA stock;\nENTITY part; END_ENTITY;\nEND_SCHEMA;";
const SHOP: &str = "SCHEMA shop; USE FROM stock;\nENTITY kit; p : part; END_ENTITY;\nEND_SCHEMA;";

#[test]
fn jump_hover_and_misspell_in_the_effectivity_module() {
    let schemas = repository().join("schemas");
    let mut client = Client::start(&[&schemas]);
    let (arm, mut text) = client.open_file(&schemas.join("modules/effectivity/arm.exp"));

    let target = &client.at("definition", &arm, position(&text, "date_or_event"))[0];
    assert_eq!(path_of(&target["uri"]), schemas.join("outlines/event_arm.exp"));
    assert_eq!(
        target["range"]["start"],
        position(&fs::read_to_string(path_of(&target["uri"])).unwrap(), "date_or_event")
    );

    let hover = client.hover(&arm, position(&text, "start_bound"));
    let link =
        format!("[effectivity_start_date]({}#L", uri(&schemas.join("outlines/effectivity_schema.exp")));
    assert_eq!(hover.matches(&link).count(), 3, "{hover}");

    client.replace(&arm, 2, &mut text, "date_or_event", "date_or_evnt");
    let found = client.diagnostics(&arm, 2);
    assert_eq!((faults(&found), &found[0]["severity"]), (vec!["unknown-type"], &json!(1)));
    assert_eq!(found[0]["range"]["start"], position(&text, "date_or_evnt"));
    client.replace(&arm, 3, &mut text, "date_or_evnt", "date_or_event");
    assert_eq!(faults(&client.diagnostics(&arm, 3)), [""; 0]);
}

#[test]
fn diagnostics_follow_edits_into_closed_files() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.exp", SHOP)]);
    let (mut client, shop) = (Client::start(&[project.root()]), uri(&project.path("shop.exp")));
    let (stock, mut text) = client.open_file(&project.path("stock.exp"));
    client.replace(&stock, 2, &mut text, "part", "piece");
    client.await_faults(&shop, &["unknown-type"]);
    // Closing without saving brings the disk's text back.
    client.close(&stock);
    client.await_faults(&shop, &[]);
}

#[test]
fn changes_on_the_disk_are_followed() {
    let project = Project::new(&[("shop.exp", SHOP)]);
    let capabilities = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut client = Client::spawn().initialized(&[project.root()], capabilities, Value::Null);
    client.hear(|it| it["params"]["registrations"][0]["method"] == "workspace/didChangeWatchedFiles");
    let shop = uri(&project.path("shop.exp"));
    client.await_faults(&shop, &["unknown-schema"]);
    project.write("new/stock.exp", STOCK);
    client.changed_on_disk(&project.path("new"));
    client.await_faults(&shop, &[]);
    project.write("new/stock.exp", STOCK.replace("part", "prat"));
    client.changed_on_disk(&project.path("new/stock.exp"));
    client.await_faults(&shop, &["unknown-type"]);
    project.write("express.toml", "exclude = ['new']");
    client.changed_on_disk(&project.path("express.toml"));
    client.await_faults(&shop, &["unknown-schema"]);
    fs::remove_file(project.path("shop.exp")).unwrap();
    client.changed_on_disk(&project.path("shop.exp"));
    client.await_faults(&shop, &[]);
}

#[test]
fn libraries_outside_the_workspace_are_watched_while_they_are_named() {
    let project = Project::new(&[
        ("work/shop.exp", SHOP),
        ("work/express.toml", "library = ['../first', '../first/inner', 'own', '../missing']"),
        ("work/own/a.exp", "SCHEMA a; END_SCHEMA;"),
        ("first/inner/stock.exp", STOCK),
        ("second/stock.exp", STOCK),
    ]);
    let watching = json!({ "dynamicRegistration": true, "relativePatternSupport": true });
    let capabilities = json!({ "workspace": { "didChangeWatchedFiles": watching } });
    let mut client = Client::spawn().initialized(&[&project.path("work")], capabilities, Value::Null);
    let watches_only = |message: &Value, folder: &str| {
        let watchers = message["params"]["registrations"][0]["registerOptions"]["watchers"].as_array();
        watchers.is_some_and(|all| {
            all.iter().all(|it| it["globPattern"]["baseUri"] == uri(&project.path(folder)))
        })
    };
    client.hear(|it| watches_only(it, "first"));
    project.write("first/inner/stock.exp", STOCK.replace("part", "prat"));
    client.changed_on_disk(&project.path("first/inner/stock.exp"));
    client.await_faults(&uri(&project.path("work/shop.exp")), &["unknown-type"]);

    project.write("work/express.toml", "library = ['../second']");
    client.changed_on_disk(&project.path("work/express.toml"));
    client.hear(|it| watches_only(it, "second"));
    let withdrawn = client.heard.iter().filter(|it| it["method"] == "client/unregisterCapability");
    assert_eq!(withdrawn.count(), 1);
}

#[test]
fn workspace_folders_come_and_go() {
    let project = Project::new(&[("a/shop.exp", SHOP), ("b/stock.exp", STOCK)]);
    let (mut client, shop) = (Client::start(&[&project.path("a")]), uri(&project.path("a/shop.exp")));
    let folder = json!([{ "uri": uri(&project.path("b")), "name": "b" }]);
    client.await_faults(&shop, &["unknown-schema"]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": folder, "removed": [] } }),
    );
    client.await_faults(&shop, &[]);
    client.notify(
        "workspace/didChangeWorkspaceFolders",
        json!({ "event": { "added": [], "removed": folder } }),
    );
    client.await_faults(&shop, &["unknown-schema"]);
}

#[test]
fn a_lone_file_finds_its_neighbours_and_the_bundled_schemas() {
    let project = Project::new(&[
        ("stock.exp", STOCK),
        ("lone.exp", "SCHEMA s; USE FROM Effectivity_arm; END_SCHEMA;"),
    ]);
    let mut client = Client::start(&[]);
    let (lone, mut text) = client.open_file(&project.path("lone.exp"));
    let bundled = path_of(&client.at("definition", &lone, position(&text, "Effectivity_arm"))[0]["uri"]);
    let (arm, arm_text) = client.open_file(&bundled);
    assert!(client.hover(&arm, position(&arm_text, "start_bound")).contains("effectivity_start_date"));
    assert_eq!(client.diagnostics(&arm, 1), [Value::Null; 0]);

    client.replace(&lone, 2, &mut text, "Effectivity_arm", "stock");
    assert_eq!(
        path_of(&client.at("definition", &lone, position(&text, "stock"))[0]["uri"]),
        project.path("stock.exp")
    );
}

#[test]
fn an_untitled_document_is_checked_and_cleared() {
    let mut client = Client::start(&[]);
    client.open("untitled:Untitled-1", SHOP);
    client.await_faults("untitled:Untitled-1", &["unknown-schema"]);
    client.close("untitled:Untitled-1");
    client.await_faults("untitled:Untitled-1", &[]);
}

#[test]
fn settings_come_from_the_options_and_the_client() {
    let project = Project::new(&[("own/shop.exp", SHOP), ("lib/stock.exp", STOCK)]);
    let mut client =
        Client::spawn().initialized(&[&project.path("own")], json!({}), json!({ "library": ["../lib"] }));
    let (shop, _) = client.open_file(&project.path("own/shop.exp"));
    assert_eq!(faults(&client.diagnostics(&shop, 1)), [""; 0]);

    let mut client = Client::spawn();
    client.settings = json!({ "library": [project.path("lib")] });
    let mut client = client.initialized(
        &[&project.path("own")],
        json!({ "workspace": { "configuration": true } }),
        Value::Null,
    );
    client.open_file(&project.path("own/shop.exp"));
    assert_eq!(faults(&client.diagnostics(&shop, 1)), [""; 0]);
    client.settings = json!({ "library": ["gone"] });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    client.await_faults(&shop, &["unknown-schema"]);
    client.hear(|it| {
        it["params"]["message"].as_str().is_some_and(|it| it.contains("gone: is named as a library"))
    });
    client.notify(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "express": { "severity": { "unknown-schema": "off" } } } }),
    );
    client.await_faults(&shop, &[]);
}

#[test]
fn positions_are_in_the_agreed_encoding() {
    // Neither the form feed nor U+2028 ends a line; the lone CR does.
    let text = "SCHEMA s; (* \u{c}\u{2028} *)\r(* 😀é *) ENTITY e; a : ; END_ENTITY; END_SCHEMA;";
    for (encoding, column) in [("utf-8", 27), ("utf-16", 24), ("utf-32", 23)] {
        let capabilities = json!({ "general": { "positionEncodings": [encoding] } });
        let mut client = Client::spawn().initialized(&[], capabilities, Value::Null);
        assert_eq!(client.capabilities["positionEncoding"], encoding);
        let place = json!({ "line": 1, "character": column });
        client.open("untitled:1", text);
        client.edit("untitled:1", 2, [place.clone(), place.clone()], "nothing");
        let range = json!({ "start": place, "end": { "line": 1, "character": column + 7 } });
        assert_eq!(client.diagnostics("untitled:1", 2)[0]["range"], range, "{encoding}");
    }
}

#[test]
fn answers_suit_the_clients_capabilities() {
    let document =
        json!({ "hover": { "contentFormat": ["plaintext"] }, "definition": { "linkSupport": true } });
    let mut client = Client::spawn().initialized(&[], json!({ "textDocument": document }), Value::Null);
    let text = format!("{STOCK}\n{SHOP}");
    client.open("untitled:1", &text);
    let place = position(&text, "part; END_ENTITY;\nEND_SCHEMA;");
    assert!(client.hover("untitled:1", place.clone()).starts_with("ENTITY part;"));
    assert_eq!(
        client.at("definition", "untitled:1", place)[0]["targetRange"]["start"],
        position(&text, "ENTITY part")
    );
    let symbols =
        client.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": "untitled:1" } }));
    assert_eq!((&symbols[1]["name"], &symbols[1]["containerName"]), (&json!("part"), &json!("stock")));
}

#[test]
fn indexing_reports_progress() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.exp", SHOP)]);
    let mut client = Client::spawn().initialized(
        &[project.root()],
        json!({ "window": { "workDoneProgress": true } }),
        Value::Null,
    );
    let end = client.hear(|it| it["params"]["value"]["kind"] == "end");
    let created = client.hear(|it| it["method"] == "window/workDoneProgress/create");
    assert_eq!(
        (&end["params"]["token"], &end["params"]["value"]["message"]),
        (&created["params"]["token"], &json!("2 schemas"))
    );
}

#[test]
fn a_hint_is_tagged_and_its_quick_fix_mends_it() {
    let mut client = Client::start(&[]);
    let text = format!("{STOCK}\nSCHEMA s;\nREFERENCE FROM stock (part);\nEND_SCHEMA;");
    client.open("untitled:1", &text);
    let hint = client.diagnostics("untitled:1", 1).remove(0);
    assert_eq!((&hint["severity"], &hint["tags"]), (&json!(4), &json!([1])));
    let params = json!({ "textDocument": { "uri": "untitled:1" }, "range": hint["range"], "context": { "diagnostics": [] } });
    let action = client.request("textDocument/codeAction", params)[0].take();
    assert_eq!((&action["kind"], &action["diagnostics"][0]), (&json!("quickfix"), &hint));
    let edit = &action["edit"]["changes"]["untitled:1"][0];
    client.edit(
        "untitled:1",
        2,
        ["start", "end"].map(|it| edit["range"][it].clone()),
        edit["newText"].as_str().unwrap(),
    );
    assert_eq!(client.diagnostics("untitled:1", 2), [Value::Null; 0]);
}

#[test]
fn a_mapping_file_is_a_document_like_any_other() {
    let module = repository().join("schemas/modules/effectivity");
    let mut client = Client::start(&[&repository().join("schemas")]);
    let ((table, mut text), (arm, arm_text)) =
        (client.open_file(&module.join("mapping.yaml")), client.open_file(&module.join("arm.exp")));
    let resource = repository().join("schemas/outlines/effectivity_schema.exp");
    assert_eq!(
        path_of(&client.at("definition", &table, position(&text, "effectivity_start_date"))[0]["uri"]),
        resource
    );
    assert_eq!(
        path_of(&client.at("implementation", &arm, position(&arm_text, "start_bound"))[0]["uri"]),
        resource
    );
    assert_eq!(
        client.at("completion", &table, position(&text, "effectivity_start_date"))["items"]
            .as_array()
            .unwrap()
            .len(),
        5
    );
    let tokens =
        client.request("textDocument/semanticTokens/full", json!({ "textDocument": { "uri": table } }));
    let first = position(&text, "Dated_effectivity");
    assert_eq!(
        tokens["data"].as_array().unwrap()[..3],
        [first["line"].clone(), first["character"].clone(), json!(17)]
    );

    let lens =
        client.request("textDocument/codeLens", json!({ "textDocument": { "uri": arm } }))[0]["command"]
            .take();
    client.request("workspace/executeCommand", lens);
    assert_eq!(client.hear(|it| it["method"] == "window/showDocument")["params"]["uri"], table);

    client.replace(&table, 2, &mut text, "attribute: lot_id", "attribute: lot_di");
    client.await_faults(&table, &["mapping-unknown-attribute"]);
    client.await_faults(&arm, &["mapping-missing"]);
}

#[test]
fn a_file_is_the_same_however_its_uri_is_escaped() {
    let project = Project::new(&[("склад (1)/stock.exp", STOCK), ("shop.exp", SHOP)]);
    let capabilities = json!({ "experimental": { "expressStatus": true } });
    let mut client = Client::spawn().initialized(&[project.root()], capabilities, Value::Null);
    let escaped = uri(&project.path("склад (1)/stock.exp")).replace('(', "%28").replace("stock", "%73tock");
    client.open(&escaped, &STOCK.replace("part", "piece"));
    client.await_faults(&uri(&project.path("shop.exp")), &["unknown-type"]);
    assert_eq!(client.diagnostics(&escaped, 1), [Value::Null; 0]);
    client.hear(|it| {
        it["method"] == "express/status" && it["params"] == json!({ "indexing": false, "schemas": 2 })
    });
}

#[test]
fn authoring_features_answer_over_the_protocol() {
    let project = Project::new(&[("stock.exp", STOCK), ("shop.exp", SHOP)]);
    let mut client = Client::start(&[project.root()]);
    let (shop, stock) = (client.open_file(&project.path("shop.exp")).0, uri(&project.path("stock.exp")));
    let (document, place) = (json!({ "uri": shop }), position(SHOP, "art;"));
    assert_eq!(client.at("completion", &shop, place.clone())["items"][0]["textEdit"]["newText"], "part");

    let rename = |name: &str| json!({ "textDocument": document, "position": place, "newName": name });
    let changes = client.request("textDocument/rename", rename("piece"))["changes"].take();
    assert_eq!(
        (&changes[&shop][0]["newText"], &changes[&stock][0]["range"]["start"]),
        (&json!("piece"), &position(STOCK, "part"))
    );
    let refused = client.ask("textDocument/rename", rename("list"));
    assert_eq!(client.response(&refused)["error"]["message"], "`list` is a reserved word");

    let params =
        json!({ "textDocument": document, "position": place, "context": { "includeDeclaration": false } });
    assert_eq!(client.request("textDocument/references", params).as_array().unwrap().len(), 1);
    assert_eq!(client.capabilities["typeHierarchyProvider"], true);
    let item = client.at("prepareTypeHierarchy", &shop, place)[0].take();
    assert_eq!(
        (&item["uri"], client.request("typeHierarchy/subtypes", json!({ "item": item }))),
        (&json!(stock), json!([]))
    );
    assert_eq!(client.request("workspace/symbol", json!({ "query": "kit" }))[0]["containerName"], "shop");
    let params = json!({ "textDocument": document, "options": { "tabSize": 8, "insertSpaces": false } });
    assert_eq!(
        client.request("textDocument/formatting", params)[2]["newText"],
        "ENTITY kit;\n  p : part;\nEND_ENTITY;"
    );
}
