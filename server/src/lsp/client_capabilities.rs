//! What the client can do. It is read from the plain JSON, since lsp-types refuses some forms that are legal.

use serde_json::Value;

use crate::syntax::Unit;

#[derive(Clone, Copy, Debug)]
pub struct ClientCapabilities {
    /// The unit in which the client counts columns.
    pub unit: Unit,
    pub markdown: bool,
    pub definition_links: bool,
    pub symbol_tree: bool,
    pub snippets: bool,
    pub progress: bool,
    /// Whether it wants the `express/status` notification.
    pub status: bool,
    /// Whether the server can ask it for settings.
    pub configuration: bool,
    pub watches_workspace: bool,
    pub watches_outside_workspace: bool,
    /// Whether an edit can name the version of the document that it is for.
    pub versioned_edits: bool,
    pub disabled_actions: bool,
    pub refreshes: RefreshSupport,
}

/// The features that the client requests again when the server tells it to.
#[derive(Clone, Copy, Debug)]
pub struct RefreshSupport {
    pub tokens: bool,
    pub lenses: bool,
    pub inlays: bool,
}

impl ClientCapabilities {
    pub fn from_json(json: &Value) -> ClientCapabilities {
        let is_on = |path: &str| json.pointer(path) == Some(&Value::Bool(true));
        let list = |path: &str| json.pointer(path).and_then(Value::as_array);

        let hover_formats = list("/textDocument/hover/contentFormat");
        let watches_workspace = is_on("/workspace/didChangeWatchedFiles/dynamicRegistration");
        // Either of these says that the client takes `documentChanges`. Neovim declares only the second.
        let versioned_edits = is_on("/workspace/workspaceEdit/documentChanges")
            || list("/workspace/workspaceEdit/resourceOperations").is_some_and(|it| !it.is_empty());

        ClientCapabilities {
            unit: list("/general/positionEncodings").map_or(Unit::Utf16, |it| preferred_unit(it)),
            markdown: hover_formats.is_none_or(|formats| formats.iter().any(|it| it == "markdown")),
            definition_links: is_on("/textDocument/definition/linkSupport"),
            symbol_tree: is_on("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            snippets: is_on("/textDocument/completion/completionItem/snippetSupport"),
            progress: is_on("/window/workDoneProgress"),
            status: is_on("/experimental/expressStatus"),
            configuration: is_on("/workspace/configuration"),
            watches_workspace,
            watches_outside_workspace: watches_workspace
                && is_on("/workspace/didChangeWatchedFiles/relativePatternSupport"),
            versioned_edits,
            disabled_actions: is_on("/textDocument/codeAction/disabledSupport"),
            refreshes: RefreshSupport {
                tokens: is_on("/workspace/semanticTokens/refreshSupport"),
                lenses: is_on("/workspace/codeLens/refreshSupport"),
                inlays: is_on("/workspace/inlayHint/refreshSupport"),
            },
        }
    }
}

/// Returns the unit of the first known encoding, since the client lists them in the order that it prefers.
fn preferred_unit(encodings: &[Value]) -> Unit {
    for encoding in encodings {
        match encoding.as_str() {
            Some("utf-8") => return Unit::Utf8,
            Some("utf-16") => return Unit::Utf16,
            Some("utf-32") => return Unit::Char,
            _ => {}
        }
    }
    Unit::Utf16
}
