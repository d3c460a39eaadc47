//! What the client can do. It is read from the plain JSON, since lsp-types refuses some forms that are legal.

use serde_json::Value;

use crate::syntax::Unit;

#[derive(Clone, Copy, Debug)]
pub struct Abilities {
    pub unit: Unit,
    pub markdown: bool,
    pub definition_links: bool,
    pub symbol_tree: bool,
    pub snippets: bool,
    pub progress: bool,
    pub status: bool,
    pub configuration: bool,
    pub watches_files: bool,
    /// Folders outside the workspace too.
    pub watches_anywhere: bool,
    /// Whether an edit can name the version of the document that it is for.
    pub versioned_edits: bool,
    pub disabled_actions: bool,
    pub refreshes: Refreshes,
}

/// What it asks for again when it is told to.
#[derive(Clone, Copy, Debug)]
pub struct Refreshes {
    pub tokens: bool,
    pub lenses: bool,
    pub inlays: bool,
}

impl Abilities {
    pub fn new(client: &Value) -> Abilities {
        let is_on = |path: &str| client.pointer(path) == Some(&Value::Bool(true));
        let list = |path: &str| client.pointer(path).and_then(Value::as_array);
        // The client lists them in the order that it prefers.
        let unit =
            list("/general/positionEncodings").into_iter().flatten().find_map(|it| match it.as_str()? {
                "utf-8" => Some(Unit::Utf8),
                "utf-16" => Some(Unit::Utf16),
                "utf-32" => Some(Unit::Char),
                _ => None,
            });
        let watches_files = is_on("/workspace/didChangeWatchedFiles/dynamicRegistration");
        let refreshes = |feature: &str| is_on(&format!("/workspace/{feature}/refreshSupport"));
        Abilities {
            unit: unit.unwrap_or(Unit::Utf16),
            markdown: list("/textDocument/hover/contentFormat")
                .is_none_or(|all| all.iter().any(|it| it == "markdown")),
            definition_links: is_on("/textDocument/definition/linkSupport"),
            symbol_tree: is_on("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            snippets: is_on("/textDocument/completion/completionItem/snippetSupport"),
            progress: is_on("/window/workDoneProgress"),
            status: is_on("/experimental/expressStatus"),
            configuration: is_on("/workspace/configuration"),
            watches_files,
            watches_anywhere: watches_files
                && is_on("/workspace/didChangeWatchedFiles/relativePatternSupport"),
            // Either says that it takes `documentChanges`; Neovim declares only the second.
            versioned_edits: is_on("/workspace/workspaceEdit/documentChanges")
                || list("/workspace/workspaceEdit/resourceOperations").is_some_and(|it| !it.is_empty()),
            disabled_actions: is_on("/textDocument/codeAction/disabledSupport"),
            refreshes: Refreshes {
                tokens: refreshes("semanticTokens"),
                lenses: refreshes("codeLens"),
                inlays: refreshes("inlayHint"),
            },
        }
    }
}
