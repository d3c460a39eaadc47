//! A language client for the tests. It waits for messages, never for time to pass.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use lsp_types::Url;
use serde_json::{Value, json};

use crate::project;

/// Only a server that hangs takes this long.
const GIVE_UP: Duration = Duration::from_secs(120);

pub struct Client {
    child: Child,
    incoming: mpsc::Receiver<Value>,
    last_id: i64,
    /// The latest publication for each URI.
    published: HashMap<String, Value>,
    /// Every request and notification from the server so far.
    pub heard: Vec<Value>,
    pub capabilities: Value,
    /// The answer to `workspace/configuration`.
    pub settings: Value,
}

pub fn uri(path: &Path) -> String {
    Url::from_file_path(path).unwrap().into()
}

pub fn path_of(uri: &Value) -> std::path::PathBuf {
    Url::parse(uri.as_str().unwrap()).unwrap().to_file_path().unwrap()
}

/// The position, in UTF-16, of a byte offset.
pub fn position_at(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let number = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    json!({ "line": number, "character": before.rsplit(['\n', '\r']).next().unwrap().encode_utf16().count() })
}

/// The position where `needle` first starts.
pub fn position(text: &str, needle: &str) -> Value {
    position_at(text, text.find(needle).unwrap_or_else(|| panic!("no `{needle}` in the text")))
}

fn read_message(output: &mut BufReader<ChildStdout>) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    let length = header.strip_prefix("Content-Length: ").expect("only protocol on standard output").trim();
    let mut body = vec![0; length.parse::<usize>().unwrap() + 2];
    output.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

impl Client {
    /// Not yet initialized.
    pub fn spawn() -> Client {
        let mut child = project::binary().stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) =
            (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it))
        });
        let (published, heard, capabilities, settings) = Default::default();
        Client { child, incoming, last_id: 0, published, heard, capabilities, settings }
    }

    pub fn start(folders: &[&Path]) -> Client {
        Client::spawn().initialized(folders, json!({}), Value::Null)
    }

    pub fn initialized(mut self, folders: &[&Path], capabilities: Value, options: Value) -> Client {
        let folders: Vec<Value> =
            folders.iter().map(|it| json!({ "uri": uri(it), "name": "folder" })).collect();
        let params = json!({ "capabilities": capabilities, "workspaceFolders": folders, "initializationOptions": options });
        self.capabilities = self.request("initialize", params)["capabilities"].take();
        self.notify("initialized", json!({}));
        self
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Sends a request, and gives its id.
    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        self.last_id += 1;
        self.send_body(
            &json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params }).to_string(),
        );
        self.last_id.into()
    }

    pub fn response(&mut self, id: &Value) -> Value {
        loop {
            let message = self.receive();
            if message.get("method").is_none() && message["id"] == *id {
                return message;
            }
        }
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let mut response = self.response(&id);
        assert!(response.get("error").is_none(), "{method}: {response}");
        response["result"].take()
    }

    /// `textDocument/{feature}` at a position.
    pub fn at(&mut self, feature: &str, uri: &str, position: Value) -> Value {
        self.request(
            &format!("textDocument/{feature}"),
            json!({ "textDocument": { "uri": uri }, "position": position }),
        )
    }

    /// The edit, or why it is refused.
    pub fn rename(&mut self, uri: &str, position: Value, name: &str) -> Result<Value, String> {
        let id = self.ask(
            "textDocument/rename",
            json!({ "textDocument": { "uri": uri }, "position": position, "newName": name }),
        );
        let mut response = self.response(&id);
        let refusal = response["error"]["message"].as_str().map(str::to_owned);
        refusal.map_or(Ok(response["result"].take()), Err)
    }

    pub fn hover(&mut self, uri: &str, position: Value) -> String {
        self.at("hover", uri, position)["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    fn receive(&mut self) -> Value {
        self.try_receive().unwrap_or_else(|| panic!("the server is silent or gone; {:#?}", self.published))
    }

    fn try_receive(&mut self) -> Option<Value> {
        let message = self.incoming.recv_timeout(GIVE_UP).ok()?;
        let Some(method) = message["method"].as_str() else { return Some(message) };
        if method == "textDocument/publishDiagnostics" {
            self.published
                .insert(message["params"]["uri"].as_str().unwrap().to_owned(), message["params"].clone());
        }
        if let Some(id) = message.get("id") {
            let result =
                if method == "workspace/configuration" { json!([self.settings]) } else { Value::Null };
            self.send_body(&json!({ "jsonrpc": "2.0", "id": id, "result": result }).to_string());
        }
        self.heard.push(message.clone());
        Some(message)
    }

    /// The first message that the server sent, or will send, of which `wanted` holds.
    pub fn hear(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(message) = self.heard.iter().find(|message| wanted(message)) {
                return message.clone();
            }
            self.receive();
        }
    }

    fn publication(&mut self, uri: &str, wanted: impl Fn(&Value) -> bool) -> Vec<Value> {
        while !self.published.get(uri).is_some_and(&wanted) {
            self.receive();
        }
        self.published[uri]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn diagnostics(&mut self, uri: &str, version: i32) -> Vec<Value> {
        self.publication(uri, |it| it["version"] == version)
    }

    /// Waits until the errors and warnings of a file have these codes.
    pub fn await_faults(&mut self, uri: &str, expected: &[&str]) -> Vec<Value> {
        self.publication(uri, |it| faults(it["diagnostics"].as_array().unwrap()) == expected)
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let language = if uri.ends_with(".yaml") { "yaml" } else { "express" };
        let document = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    /// Opens a file as it is on the disk, and gives its URI and text.
    pub fn open_file(&mut self, path: &Path) -> (String, String) {
        let text = String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned();
        self.open(&uri(path), &text);
        (uri(path), text)
    }

    pub fn edit(&mut self, uri: &str, version: i32, [start, end]: [Value; 2], text: &str) {
        let changes = json!([{ "range": { "start": start, "end": end }, "text": text }]);
        let document = json!({ "uri": uri, "version": version });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    /// Replaces the first `from` in `text`, there and in the server.
    pub fn replace(&mut self, uri: &str, version: i32, text: &mut String, from: &str, to: &str) {
        let start = text.find(from).unwrap();
        self.edit(uri, version, [position_at(text, start), position_at(text, start + from.len())], to);
        text.replace_range(start..start + from.len(), to);
    }

    pub fn close(&mut self, uri: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": uri } }));
    }

    pub fn changed_on_disk(&mut self, path: &Path) {
        let kind = if path.exists() { 2 } else { 3 };
        self.notify(
            "workspace/didChangeWatchedFiles",
            json!({ "changes": [{ "uri": uri(path), "type": kind }] }),
        );
    }

    #[cfg(unix)]
    pub fn process_id(&self) -> u32 {
        self.child.id()
    }

    /// Waits until `wanted` holds of the latest publication for each URI, and gives up with `cause`.
    pub fn await_all(&mut self, wanted: impl Fn(&HashMap<String, Value>) -> Result<(), String>) {
        while let Err(cause) = wanted(&self.published) {
            assert!(self.try_receive().is_some(), "{cause}");
        }
    }

    pub fn hang_up(&mut self) {
        self.child.stdin.take();
    }

    /// Waits for the server to end by itself.
    pub fn status(&mut self) -> i32 {
        let end = std::iter::repeat_with(|| self.incoming.recv_timeout(GIVE_UP)).find_map(Result::err);
        assert_eq!(end, Some(mpsc::RecvTimeoutError::Disconnected));
        self.child.wait().unwrap().code().unwrap()
    }
}

/// The codes of the errors and warnings.
pub fn faults(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics
        .iter()
        .filter(|it| it["severity"].as_u64() <= Some(2))
        .map(|it| it["code"].as_str().unwrap())
        .collect()
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}
