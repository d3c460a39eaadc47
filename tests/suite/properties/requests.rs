//! Every request, anywhere in a damaged file, is answered, with ranges inside their files.

use std::fs;

use serde_json::{Value, json};

use super::{damage, modules, place, seeds};
use crate::client::{Client, path_of, position_at, uri};

const FEATURES: &[&str] = &[
    "hover",
    "definition",
    "typeDefinition",
    "implementation",
    "references",
    "documentHighlight",
    "completion",
    "signatureHelp",
    "prepareRename",
    "rename",
    "prepareTypeHierarchy",
    "prepareCallHierarchy",
    "selectionRange",
    "codeAction",
    "inlayHint",
    "rangeFormatting",
    "semanticTokens/range",
    "documentSymbol",
    "codeLens",
    "foldingRange",
    "formatting",
    "semanticTokens/full",
];

/// A refusal with its reason, as of a rename.
const REQUEST_FAILED: i64 = -32803;

#[test]
fn every_request_is_answered_in_a_damaged_file() {
    for mut random in seeds() {
        let (project, names) = modules();
        let mut client = Client::start(&[project.root()]);
        let chosen = random.choose_multiple(names.iter().map(String::as_str), 3);
        for name in chosen.into_iter().chain(["extra.exp", "effectivity/module.xml"]) {
            let (uri, mut text) = client.open_file(&project.path(name));
            for version in 2..10 {
                let (range, new) = damage(&mut random, &text);
                client.edit(&uri, version, [range.start, range.end].map(|at| position_at(&text, at)), &new);
                text.replace_range(range.clone(), &new);
                for offset in [range.start + new.len(), place(&mut random, &text)] {
                    ask_everything(&mut client, &Open { uri: &uri, text: &text }, position_at(&text, offset));
                }
            }
            client.close(&uri);
        }
        assert!(
            !client.heard.iter().any(|it| it["method"] == "window/showMessage" && it["params"]["type"] == 1)
        );
    }
}

struct Open<'a> {
    uri: &'a str,
    text: &'a str,
}

fn ask_everything(client: &mut Client, open: &Open, position: Value) {
    let params = json!({
        "textDocument": { "uri": open.uri }, "position": position, "positions": [position], "newName": "fresh_name",
        "range": { "start": { "line": 0, "character": 0 }, "end": position },
        "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
        "options": { "tabSize": 2, "insertSpaces": true },
    });
    let diagram =
        json!({ "command": "express.drawDiagram", "arguments": [{ "uri": open.uri, "position": position }] });
    let mut pending: Vec<(String, Value)> =
        FEATURES.iter().map(|it| (format!("textDocument/{it}"), params.clone())).collect();
    pending.push(("workspace/executeCommand".to_owned(), diagram));
    while let Some((method, params)) = pending.pop() {
        let id = client.ask(&method, params);
        let response = client.response(&id);
        let code = response["error"]["code"].as_i64();
        assert!(
            code.is_none_or(|it| it == REQUEST_FAILED),
            "{method} at {position}: {response}\n{}",
            open.text
        );
        open.assert_inside(&response["result"], open.uri, &method);
        let sequels: &[&str] = match method.as_str() {
            "textDocument/prepareTypeHierarchy" => &["typeHierarchy/supertypes", "typeHierarchy/subtypes"],
            "textDocument/prepareCallHierarchy" => {
                &["callHierarchy/incomingCalls", "callHierarchy/outgoingCalls"]
            }
            _ => &[],
        };
        if let Some(item) = response["result"].get(0) {
            pending.extend(sequels.iter().map(|it| (it.to_string(), json!({ "item": item }))));
        }
    }
}

impl Open<'_> {
    fn assert_inside(&self, value: &Value, within: &str, method: &str) {
        let within = value["uri"].as_str().or(value["from"]["uri"].as_str()).unwrap_or(within);
        if let (Some(line), Some(column)) = (value["line"].as_u64(), value["character"].as_u64()) {
            let path = path_of(&within.into());
            let text =
                if uri(&path) == self.uri { self.text.to_owned() } else { fs::read_to_string(path).unwrap() };
            let width = text.split('\n').nth(line as usize).map(|it| it.encode_utf16().count() as u64);
            assert!(Some(column) <= width, "{method}: {value} is outside {within}\n{text}");
        }
        let order = |end: &str| (value[end]["line"].as_u64(), value[end]["character"].as_u64());
        assert!(order("start") <= order("end"), "{method}: {value}");
        value.as_array().into_iter().flatten().for_each(|it| self.assert_inside(it, within, method));
        for (key, it) in value.as_object().into_iter().flatten() {
            self.assert_inside(it, if key.starts_with("file:") { key } else { within }, method);
        }
    }
}
