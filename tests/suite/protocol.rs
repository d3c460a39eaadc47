//! Whatever comes in, the server goes on; and only what is safe goes out.

use serde_json::{Value, json};

use crate::client::{Client, position};
use crate::project::Project;

const TEXT: &str = "SCHEMA s; ENTITY part; END_ENTITY; END_SCHEMA;";
const URI: &str = "untitled:1";

fn opened() -> Client {
    let mut client = Client::start(&[]);
    client.open(URI, TEXT);
    client
}

#[track_caller]
fn assert_alive(client: &mut Client) {
    assert!(client.hover(URI, position(TEXT, "part")).contains("ENTITY part"));
}

#[test]
fn edits_and_requests_keep_their_order() {
    let (mut client, mut name) = (opened(), String::new());
    let place = position(TEXT, "part");
    for version in 2..2002 {
        let letter = char::from(b'a' + (version * 7 % 26) as u8).to_string();
        client.edit(URI, version, [place.clone(), place.clone()], &letter);
        name.insert_str(0, &letter);
        if version % 5 == 0 {
            client.ask("textDocument/hover", json!({ "textDocument": { "uri": URI }, "position": place }));
        }
    }
    let symbols = client.request("textDocument/documentSymbol", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(symbols[1]["name"], name + "part");
    assert_eq!(client.diagnostics(URI, 2001), [Value::Null; 0]);
}

#[test]
fn unreadable_messages_get_an_error_and_the_server_goes_on() {
    let mut client = opened();
    for (body, id, code) in [
        ("{not json", Value::Null, -32700),
        ("", Value::Null, -32700),
        ("[1]", Value::Null, -32600),
        (r#"{"id": 70, "method": "shutdown"}"#, json!(70), -32600),
        (r#"{"jsonrpc": "2.0", "id": 71, "method": "no/such"}"#, json!(71), -32601),
        (r#"{"jsonrpc": "2.0", "id": 73, "method": "$/unknown"}"#, json!(73), -32601),
        (r#"{"jsonrpc": "2.0", "id": 72, "method": "textDocument/hover", "params": 1}"#, json!(72), -32602),
    ] {
        client.send_body(body);
        assert_eq!(client.response(&id)["error"]["code"], code, "{body}");
    }
    for header in ["Content-Length: many\r\n\r\n", "Content-Length: 99999999999\r\n\r\n"] {
        client.send_bytes(header.as_bytes());
        assert_eq!(client.response(&Value::Null)["error"]["code"], -32700);
    }
    client.send_bytes(b"noise \xff\r\n\r\n");
    client.send_body(r#"{"jsonrpc": "2.0", "id": 99, "result": null}"#);
    assert_alive(&mut client);
}

#[test]
fn any_legal_capabilities_are_taken() {
    let document = json!({
        "semanticTokens": { "requests": { "range": {}, "full": {} }, "tokenTypes": [], "tokenModifiers": [], "formats": ["other"] },
        "foldingRange": { "foldingRangeKind": { "valueSet": ["comment", "block"] } },
        "hover": { "contentFormat": ["html", "markdown"] },
    });
    let mut client = Client::spawn().initialized(&[], json!({ "textDocument": document }), Value::Null);
    client.open(URI, TEXT);
    assert!(client.hover(URI, position(TEXT, "part")).starts_with("```express"));
}

#[test]
fn lower_case_headers_and_lone_surrogates_are_read() {
    let mut client = Client::start(&[]);
    let document =
        json!({ "uri": URI, "languageId": "express", "version": 1, "text": format!("{TEXT} (*HALF 😀*) x") });
    let body =
        json!({ "jsonrpc": "2.0", "method": "textDocument/didOpen", "params": { "textDocument": document } });
    let body = body.to_string().replace("HALF", "\\ud83d").replace('😀', "\\ud83d\\ude00");
    client
        .send_bytes(format!("content-type: any\r\ncontent-length: {}\r\n\r\n{body}", body.len()).as_bytes());
    assert_eq!(client.diagnostics(URI, 1)[0]["range"]["start"]["character"], TEXT.len() + 10);
}

#[test]
fn edits_out_of_range_or_to_unopened_files_do_no_harm() {
    let mut client = opened();
    let far = |line: u32| json!({ "line": line, "character": 999 });
    client.edit("untitled:other", 2, [far(0), far(1)], "x");
    client.close("untitled:other");
    client.edit(URI, 2, [far(9), far(0)], " -- end");
    assert_eq!(client.diagnostics(URI, 2), [Value::Null; 0]);
    assert_eq!(client.at("hover", URI, far(77)), Value::Null);
    assert_eq!(client.at("hover", "untitled:other", far(0)), Value::Null);
    assert_alive(&mut client);
}

#[test]
fn waiting_requests_can_be_cancelled_while_the_client_is_being_asked() {
    // Until the client reads, it answers nothing, and so indexing and every request wait.
    let capabilities =
        json!({ "workspace": { "configuration": true }, "window": { "workDoneProgress": true } });
    let mut client = Client::spawn().initialized(&[], capabilities, Value::Null);
    client.open(URI, TEXT);
    let params = json!({ "textDocument": { "uri": URI }, "position": position(TEXT, "part") });
    let mut last = Value::Null;
    for _ in 0..20 {
        client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
        last = client.ask("textDocument/hover", params.clone());
    }
    client.notify("$/cancelRequest", json!({ "id": last }));
    assert_eq!(client.response(&last)["error"]["code"], -32800);
    assert_alive(&mut client);
}

#[test]
fn shutdown_takes_any_params_and_exit_does_not_wait_for_the_input() {
    for params in [Value::Null, json!({})] {
        let mut client = opened();
        let id = client.ask("shutdown", params.clone());
        client.notify("exit", params);
        assert_eq!(client.response(&id), json!({ "jsonrpc": "2.0", "id": id, "result": null }));
        assert_eq!(client.status(), 0);
    }
}

#[test]
fn the_server_ends_when_its_client_does() {
    let mut client = opened();
    client.notify("exit", Value::Null);
    assert_eq!(client.status(), 1);
    let mut client = opened();
    client.hang_up();
    assert_eq!(client.status(), 0);
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_its_clients_process_though_the_input_stays_open() {
    let (mut editor, mut client) = (Client::spawn(), Client::spawn());
    client.request("initialize", json!({ "capabilities": {}, "processId": editor.process_id() }));
    editor.hang_up();
    assert_eq!((editor.status(), client.status()), (0, 1));
}

#[test]
fn text_from_remarks_and_tables_stays_text_in_a_hover() {
    let markup = "<img src=x> ![i](http://localhost/i.png) [run](command:quit)";
    let arm = format!("SCHEMA Kit_arm; ENTITY Kit; END_ENTITY; END_SCHEMA; (*\"Kit_arm.Kit\" {markup} *)");
    let table =
        format!("ae:\n- entity: Kit\n  aimelt: '{markup}'\n  source: '{markup}'\n  refpath: '{markup}'\n");
    let project = Project::new(&[("arm.exp", &arm), ("mapping.yaml", &table)]);
    let capabilities = json!({ "textDocument": { "hover": { "contentFormat": ["markdown"] } } });
    let mut client = Client::spawn().initialized(&[project.root()], capabilities, Value::Null);
    let (uri, _) = client.open_file(&project.path("arm.exp"));
    let hover = client.hover(&uri, position(&arm, "Kit;"));
    assert!(hover.matches("command").count() >= 3, "{hover}");
    let outside_code: String = hover.split('`').step_by(2).collect();
    let bare = outside_code.replace("\\<", "").replace("\\]", "");
    assert!(["<img", "](http", "](command"].iter().all(|it| !bare.contains(it)), "{hover}");
}
