//! The protocol's methods. Each puts its event in the engine's queue before its first await, since
//! tower-lsp lets handlers overtake one another at any await.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock, mpsc};

use lsp_types::*;
use serde::de::DeserializeOwned;
use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::{Client, LanguageServer};

use super::abilities::Abilities;
use super::engine::{self, Event, Start};
use super::gate::Refusal;
use super::outbox::Outbox;
use super::view::View;
use super::{
    actions, baseline, capabilities, completion, diagram, hierarchy, modules, navigation, parent, publishing,
    reading, refactoring, tokens, uri, watching,
};
use crate::workspace::Settings;

pub struct Backend {
    client: Client,
    library: Vec<PathBuf>,
    session: OnceLock<(mpsc::Sender<Event>, Abilities)>,
    /// How often a document was opened or changed.
    keystrokes: AtomicUsize,
}

type Runner<P> = fn(&View, P) -> std::result::Result<Value, String>;
type Gated<T> = std::result::Result<T, Refusal>;

/// Tells a worker that its request was cancelled, which drops the handler but stops no thread.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Backend {
    pub fn new(client: Client, library: Vec<PathBuf>) -> Backend {
        Backend { client, library, session: OnceLock::new(), keystrokes: AtomicUsize::new(0) }
    }

    fn tell(&self, event: Event) {
        if let Some((engine, _)) = self.session.get() {
            // The engine ends only with the process.
            let _ = engine.send(event);
        }
    }

    /// Answers on a worker, from the analysis that has every edit sent before the request.
    async fn ask<P, T>(&self, params: P, feature: fn(&View, P) -> Option<T>) -> Result<Option<T>>
    where
        P: Send + 'static,
        T: Send + 'static,
    {
        let (asker, answer) = oneshot::channel();
        self.tell(Event::Asked(asker));
        let cancelled = Arc::new(AtomicBool::new(false));
        let _guard = CancelOnDrop(Arc::clone(&cancelled));
        let view = View { cancelled, ..answer.await.map_err(|_| Error::internal_error())? };
        let work = move || if view.is_cancelled() { None } else { feature(&view, params) };
        tokio::task::spawn_blocking(work)
            .await
            .map_err(|panic| Error { message: panic.to_string().into(), ..Error::internal_error() })
    }

    /// The same for a command, which answers or says why not.
    async fn run<P: DeserializeOwned + Send + 'static>(
        &self,
        argument: Value,
        command: Runner<P>,
    ) -> Result<Option<Value>> {
        let wish: P =
            serde_json::from_value(argument).map_err(|error| Error::invalid_params(error.to_string()))?;
        let answer = self.ask((wish, command), |view, (wish, command)| Some(command(view, wish))).await?;
        answer.transpose().map_err(refusal)
    }

    /// The same for a feature that makes edits. If the gate finds a file changed on the disk, that is read
    /// again and the feature is asked again, unless the user has typed since: then its positions are void.
    async fn ask_for_edits<P, T>(
        &self,
        params: P,
        feature: fn(&View, P) -> Option<Gated<T>>,
    ) -> Result<Option<T>>
    where
        P: Clone + Send + 'static,
        T: Send + 'static,
    {
        const TRIES: usize = 3;
        let typed = self.keystrokes.load(Ordering::Relaxed);
        let mut answer = self.ask(params.clone(), feature).await?;
        for _ in 1..TRIES {
            let Some(Err(Refusal::Stale(path))) = answer else { break };
            self.tell(Event::ChangedOnDisk(vec![path]));
            if self.keystrokes.load(Ordering::Relaxed) != typed {
                return Err(Error::content_modified());
            }
            answer = self.ask(params.clone(), feature).await?;
        }
        answer.transpose().map_err(|it| refusal(it.reason()))
    }

    /// Has the client apply what a command makes.
    async fn change<P: Clone + Send + 'static>(
        &self,
        params: P,
        command: fn(&View, P) -> Option<Gated<modules::Change>>,
    ) -> Result<Option<Value>> {
        let Some(modules::Change { label, edit, report }) = self.ask_for_edits(params, command).await? else {
            return Ok(None);
        };
        let client = self.client.clone();
        tokio::spawn(async move {
            let params = ApplyWorkspaceEditParams { label: Some(label.to_owned()), edit };
            match (client.send_request::<request::ApplyWorkspaceEdit>(params).await, report) {
                (Ok(ApplyWorkspaceEditResponse { applied: true, .. }), None) => {}
                (Ok(ApplyWorkspaceEditResponse { applied: true, .. }), Some(report)) => {
                    client.show_message(MessageType::INFO, report).await
                }
                _ => {
                    client
                        .show_message(
                            MessageType::WARNING,
                            format!("{label}: the editor did not apply the edit; try again"),
                        )
                        .await
                }
            }
        });
        Ok(None)
    }

    /// Asks a client that can be asked for its `express` section; `pushed` serves for one that cannot.
    fn fetch_settings(&self, pushed: Option<Value>) {
        let Some((engine, abilities)) = self.session.get().cloned() else { return };
        if !abilities.configuration || pushed.is_some() {
            return self.tell(Event::Configured(pushed));
        }
        let client = self.client.clone();
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some("express".to_owned()) };
            let section = client.configuration(vec![item]).await.ok().and_then(|mut sections| sections.pop());
            let _ = engine.send(Event::Configured(section));
        });
    }
}

/// LSP's RequestFailed, whose message editors show.
fn refusal(reason: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.into(), data: None }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        params.process_id.into_iter().for_each(parent::watch);
        let abilities = Abilities::new(&params.capabilities.experimental.unwrap_or_default());
        let folders = params.workspace_folders.unwrap_or_default().into_iter().map(|folder| folder.uri);
        let mut folders: Vec<PathBuf> = folders.map(|folder| uri::to_path(&folder)).collect();
        if folders.is_empty() {
            folders.extend(params.root_uri.as_ref().map(uri::to_path));
        }
        let options = params.initialization_options.unwrap_or_default();
        let start = Start { abilities, folders, options, library: self.library.clone() };
        let engine = engine::start(start, Outbox::new(self.client.clone(), abilities)).map_err(|error| {
            Error { message: format!("cannot start: {error}").into(), ..Error::internal_error() }
        })?;
        self.session.get_or_init(|| (engine, abilities));
        let info = ServerInfo {
            name: "express-lsp".to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        };
        Ok(InitializeResult { capabilities: capabilities::offered(abilities.unit), server_info: Some(info) })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.fetch_settings(None);
        if self.session.get().is_some_and(|(_, abilities)| abilities.watches_files) {
            let client = self.client.clone();
            tokio::spawn(async move { client.register_capability(vec![watching::workspace()]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        let is_section = |it: &&serde_json::Value| Settings::KEYS.iter().any(|key| it.get(key).is_some());
        self.fetch_settings(
            params.settings.get("express").or(Some(&params.settings).filter(is_section)).cloned(),
        );
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        self.tell(Event::Folders(params.event));
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        self.tell(Event::ChangedOnDisk(
            params.changes.iter().map(|change| uri::to_path(&change.uri)).collect(),
        ));
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.keystrokes.fetch_add(1, Ordering::Relaxed);
        self.tell(Event::Opened(params.text_document));
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.keystrokes.fetch_add(1, Ordering::Relaxed);
        self.tell(Event::Changed(params));
    }

    async fn did_save(&self, _: DidSaveTextDocumentParams) {
        // No watcher sees everything, and one on a network drive may see nothing.
        self.tell(Event::LookAtDisk);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.tell(Event::Closed(params.text_document.uri));
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(params, navigation::definition).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.ask_for_edits(params, actions::code_actions).await
    }

    async fn goto_implementation(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(params, navigation::implementation).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.ask(params, navigation::code_lenses).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.ask(params, completion::completion).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask(params, tokens::full).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.ask(params, tokens::range).await
    }

    async fn goto_type_definition(
        &self,
        params: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.ask(params, navigation::type_definition).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        self.ask(params, navigation::workspace_symbols).await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.ask(params, refactoring::references).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.ask(params, refactoring::highlights).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        self.ask(params, refactoring::prepare_rename).await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        // A file that has no edit may have gained a mention.
        self.tell(Event::LookAtDisk);
        self.ask_for_edits(params, refactoring::rename).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask_for_edits(params, refactoring::format_document).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask_for_edits(params, refactoring::format_range).await
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask(params, hierarchy::prepare_types).await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask(params, hierarchy::supertypes).await
    }

    async fn subtypes(&self, params: TypeHierarchySubtypesParams) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.ask(params, hierarchy::subtypes).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Result<Option<Vec<CallHierarchyItem>>> {
        self.ask(params, hierarchy::prepare_calls).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyIncomingCall>>> {
        self.ask(params, hierarchy::incoming).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Result<Option<Vec<CallHierarchyOutgoingCall>>> {
        self.ask(params, hierarchy::outgoing).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.ask(params, reading::signature_help).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.ask(params, reading::inlay_hints).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(params, reading::folding_ranges).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(params, reading::selection_ranges).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let argument = params.arguments.into_iter().next().unwrap_or_default();
        let invalid =
            |error: serde_json::Error| Error::invalid_params(format!("{}: {error}", params.command));
        match params.command.as_str() {
            navigation::SHOW => {
                let (client, Location { uri, range }) =
                    (self.client.clone(), serde_json::from_value(argument).map_err(invalid)?);
                let params = ShowDocumentParams {
                    uri,
                    external: None,
                    take_focus: Some(true),
                    selection: Some(range),
                };
                tokio::spawn(async move { client.show_document(params).await });
                Ok(None)
            }
            diagram::COMMAND => self.run(argument, diagram::draw).await,
            diagram::PAGES => self.run(argument, diagram::draw_pages).await,
            publishing::LONG_FORM => self.run(argument, publishing::make).await,
            publishing::WHY => self.run(argument, publishing::why).await,
            publishing::CHANGES => self.run(argument, publishing::changes).await,
            publishing::MOVE => {
                let wish = serde_json::from_value(argument).map_err(invalid)?;
                self.change(wish, |view, it| Some(publishing::relocate(view, it))).await
            }
            baseline::COMMAND => {
                let written = self.run(argument, baseline::write).await;
                self.tell(Event::LookAtDisk);
                written
            }
            modules::CREATE => {
                let created =
                    modules::create(serde_json::from_value(argument).map_err(invalid)?).map_err(refusal)?;
                self.tell(Event::LookAtDisk);
                Ok(Some(created))
            }
            modules::COMPLETE => {
                let document = serde_json::from_value(argument).map_err(invalid)?;
                self.change(document, |view, it| Some(modules::complete(view, it))).await
            }
            modules::EXTEND_MIM => {
                let extension = serde_json::from_value(argument).map_err(invalid)?;
                self.change(extension, |view, it| Some(modules::extend_mim(view, it))).await
            }
            actions::REFUSE => Err(refusal(serde_json::from_value(argument).map_err(invalid)?)),
            other => Err(Error::invalid_params(format!("unknown command `{other}`"))),
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        self.ask(params, navigation::hover).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        self.ask(params, navigation::document_symbols).await
    }
}
