//! The protocol's methods. Each passes its message on to the session, and does no work itself.

use std::path::PathBuf;

use lsp_types::*;
use serde_json::Value;
use tower_lsp::jsonrpc::Result;
use tower_lsp::{Client, LanguageServer};

use super::client_capabilities::ClientCapabilities;
use super::engine::{Event, Setup};
use super::features::{actions, completion, hierarchy, navigation, reading, refactoring, symbols, tokens};
use super::session::{Session, internal_error, request_failed};
use super::{client_watcher, commands, parent, server_capabilities, uri};
use crate::workspace::Settings;

pub struct Backend {
    session: Session,
    /// The folders that `--library` names.
    library: Vec<PathBuf>,
}

impl Backend {
    pub fn new(client: Client, library: Vec<PathBuf>) -> Backend {
        Backend { session: Session::new(client), library }
    }
}

/// Returns the `express` section of pushed settings. Some clients send the section alone, without its name.
fn express_section(settings: &Value) -> Option<&Value> {
    if let Some(section) = settings.get("express") {
        return Some(section);
    }
    let is_bare_section = Settings::KEYS.iter().any(|key| settings.get(key).is_some());
    if is_bare_section { Some(settings) } else { None }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        if let Some(process) = params.process_id {
            parent::exit_when_gone(process);
        }

        // The guard has moved all capabilities to `experimental`.
        let capabilities =
            ClientCapabilities::from_json(&params.capabilities.experimental.unwrap_or_default());
        let workspace_folders = params.workspace_folders.unwrap_or_default();
        let mut folders: Vec<PathBuf> = workspace_folders.iter().map(|it| uri::to_path(&it.uri)).collect();
        if folders.is_empty() {
            folders.extend(params.root_uri.as_ref().map(uri::to_path));
        }

        let options = params.initialization_options.unwrap_or_default();
        let setup = Setup { capabilities, folders, options, library: self.library.clone() };
        self.session.start_engine(setup).map_err(|error| internal_error(format!("cannot start: {error}")))?;

        Ok(InitializeResult {
            capabilities: server_capabilities::offered(capabilities.unit),
            server_info: Some(ServerInfo {
                name: "express-lsp".to_owned(),
                version: Some(env!("CARGO_PKG_VERSION").to_owned()),
            }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.session.update_settings(None);

        if self.session.capabilities().is_some_and(|it| it.watches_workspace) {
            tokio::spawn(client_watcher::watch_workspace(self.session.client.clone()));
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.session.update_settings(express_section(&params.settings).cloned());
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.session.send(Event::FoldersChanged(params.event));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let paths = params.changes.iter().map(|change| uri::to_path(&change.uri)).collect();
        self.session.send(Event::ChangedOnDisk(paths));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.session.send(Event::Opened(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.session.send(Event::Changed(params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        // No watcher sees everything, and one on a network drive may see nothing.
        self.session.send(Event::RescanDisk);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.session.send(Event::Closed(params.text_document.uri));
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.session.answer(params, navigation::definition).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.session.answer_with_edits(params, actions::code_actions).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.session.answer(params, navigation::implementation).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.session.answer(params, navigation::code_lenses).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.session.answer(params, completion::completion).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.session.answer(params, tokens::full).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.session.answer(params, tokens::range).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.session.answer(params, navigation::type_definition).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.session.answer(params, symbols::workspace_symbols).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.session.answer(params, refactoring::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.session.answer(params, refactoring::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let answer = self.session.answer(params, refactoring::prepare_rename).await?;
        answer.transpose().map_err(request_failed)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        // The gate checks only the files that get an edit, but another may have begun to use the name.
        self.session.send(Event::RescanDisk);
        self.session.answer_with_edits(params, refactoring::rename).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.session.answer_with_edits(params, refactoring::format_document).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.session.answer_with_edits(params, refactoring::format_range).await
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.session.answer(params, hierarchy::prepare_types).await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.session.answer(params, hierarchy::supertypes).await
    }

    async fn subtypes(&self, params: TypeHierarchySubtypesParams) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.session.answer(params, hierarchy::subtypes).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.session.answer(params, hierarchy::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.session.answer(params, hierarchy::incoming_calls).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.session.answer(params, hierarchy::outgoing_calls).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.session.answer(params, reading::signature_help).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.session.answer(params, reading::inlay_hints).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.session.answer(params, reading::folding_ranges).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.session.answer(params, reading::selection_ranges).await
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.session.answer(params, navigation::hover).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.session.answer(params, symbols::document_symbols).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.session, params).await
    }
}
