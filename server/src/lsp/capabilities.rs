//! What the client can do, and what the server offers it.

use lsp_types::*;

use super::{diagram, navigation, tokens};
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
}

impl Abilities {
    pub fn new(client: &ClientCapabilities) -> Abilities {
        let (document, workspace) = (client.text_document.as_ref(), client.workspace.as_ref());
        let encodings =
            client.general.as_ref().and_then(|it| it.position_encodings.as_deref()).unwrap_or_default();
        // The client lists them in the order that it prefers.
        let unit = encodings.iter().find_map(|encoding| match encoding.as_str() {
            "utf-8" => Some(Unit::Utf8),
            "utf-16" => Some(Unit::Utf16),
            "utf-32" => Some(Unit::Char),
            _ => None,
        });
        let formats = document.and_then(|it| it.hover.as_ref()?.content_format.as_ref());
        let is_on = |flag: Option<bool>| flag == Some(true);
        let watching =
            workspace.and_then(|it| it.did_change_watched_files).filter(|it| is_on(it.dynamic_registration));
        Abilities {
            unit: unit.unwrap_or(Unit::Utf16),
            markdown: formats.is_none_or(|formats| formats.contains(&MarkupKind::Markdown)),
            definition_links: is_on(document.and_then(|it| it.definition?.link_support)),
            symbol_tree: is_on(
                document.and_then(|it| it.document_symbol.as_ref()?.hierarchical_document_symbol_support),
            ),
            status: is_on(client.experimental.as_ref().and_then(|it| it["expressStatus"].as_bool())),
            snippets: is_on(
                document.and_then(|it| it.completion.as_ref()?.completion_item.as_ref()?.snippet_support),
            ),
            progress: is_on(client.window.as_ref().and_then(|it| it.work_done_progress)),
            configuration: is_on(workspace.and_then(|it| it.configuration)),
            watches_files: watching.is_some(),
            watches_anywhere: is_on(watching.and_then(|it| it.relative_pattern_support)),
        }
    }

    pub fn offered(self) -> ServerCapabilities {
        ServerCapabilities {
            position_encoding: Some(match self.unit {
                Unit::Utf8 => PositionEncodingKind::UTF8,
                Unit::Utf16 => PositionEncodingKind::UTF16,
                Unit::Char => PositionEncodingKind::UTF32,
            }),
            text_document_sync: Some(TextDocumentSyncCapability::Options(TextDocumentSyncOptions {
                open_close: Some(true),
                change: Some(TextDocumentSyncKind::INCREMENTAL),
                save: Some(TextDocumentSyncSaveOptions::Supported(true)),
                ..TextDocumentSyncOptions::default()
            })),
            definition_provider: Some(OneOf::Left(true)),
            code_action_provider: Some(CodeActionProviderCapability::Options(CodeActionOptions {
                code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
                ..CodeActionOptions::default()
            })),
            implementation_provider: Some(ImplementationProviderCapability::Simple(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
            completion_provider: Some(CompletionOptions {
                trigger_characters: Some(vec![".".to_owned(), "\\".to_owned()]),
                ..CompletionOptions::default()
            }),
            semantic_tokens_provider: Some(
                SemanticTokensOptions {
                    legend: tokens::legend(),
                    range: Some(true),
                    full: Some(SemanticTokensFullOptions::Bool(true)),
                    ..SemanticTokensOptions::default()
                }
                .into(),
            ),
            execute_command_provider: Some(ExecuteCommandOptions {
                commands: [navigation::SHOW, diagram::COMMAND].map(str::to_owned).into(),
                ..ExecuteCommandOptions::default()
            }),
            type_definition_provider: Some(TypeDefinitionProviderCapability::Simple(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            call_hierarchy_provider: Some(CallHierarchyServerCapability::Simple(true)),
            folding_range_provider: Some(FoldingRangeProviderCapability::Simple(true)),
            selection_range_provider: Some(SelectionRangeProviderCapability::Simple(true)),
            signature_help_provider: Some(SignatureHelpOptions {
                trigger_characters: Some(vec!["(".to_owned(), ",".to_owned()]),
                ..SignatureHelpOptions::default()
            }),
            inlay_hint_provider: Some(OneOf::Left(true)),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            hover_provider: Some(HoverProviderCapability::Simple(true)),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders: Some(WorkspaceFoldersServerCapabilities {
                    supported: Some(true),
                    change_notifications: Some(OneOf::Left(true)),
                }),
                file_operations: None,
            }),
            ..ServerCapabilities::default()
        }
    }
}
