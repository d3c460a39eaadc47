//! One analysis as the client sees it: by URIs, lines and columns.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::{MarkupContent, MarkupKind, Position, Range, TextDocumentPositionParams, Url};

use super::client_capabilities::ClientCapabilities;
use super::examples::Examples;
use super::uri;
use crate::check::Analysis;
use crate::ide::doc::Doc;
use crate::model::{Location, SchemaId};
use crate::syntax::{Span, Unit};
use crate::workspace::{FileId, FileKind, Origin, Settings, Snapshot, bundled};

/// A span that covers any file.
pub const WHOLE_FILE: Span = Span { start: 0, end: u32::MAX };

#[derive(Clone)]
pub struct View {
    pub analysis: Arc<Analysis>,
    pub client: ClientCapabilities,
    /// The URIs of the open documents.
    pub open_uris: Arc<BTreeMap<PathBuf, Url>>,
    /// The open exchange files. Only the views of requests and of their validation have them.
    pub examples: Examples,
    /// The settings of the editor and of the command line.
    pub given_settings: Arc<Settings>,
    /// The first thing in the editor's own settings that was not understood.
    pub settings_error: Option<Arc<str>>,
    /// It is set when the request that this view serves is no longer wanted.
    pub cancelled: Arc<AtomicBool>,
}

/// The position at which a command was given, with the schema at or near it.
pub struct SchemaCursor {
    pub file: FileId,
    pub offset: u32,
    pub schema: SchemaId,
}

impl View {
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Returns whether a change in another file may have changed what the names in an open document mean,
    /// or how they are mapped.
    pub fn affects_open_files_since(&self, earlier: &View) -> bool {
        let new = &self.analysis.model;
        let old = &earlier.analysis.model;
        let Some(mut changed) = new.snapshot.texts_changed_since(&old.snapshot) else {
            // More than texts has changed, so any open document may be affected.
            return !self.open_uris.is_empty();
        };

        // An edit to a schema that keeps the model's tables changes nothing that other files see.
        changed.retain(|&file| new.file(file).kind != FileKind::Express || !new.shares_tables(old));

        let mut open = new.snapshot.iter().filter(|(_, entry)| entry.opened.is_some());
        open.any(|(open_file, _)| changed.iter().any(|&it| it != open_file))
    }

    /// Describes the first problem with the settings files of `snapshot`, or else with the editor's settings.
    pub fn settings_problem(&self, snapshot: &Snapshot) -> Option<String> {
        match snapshot.reason_not_to_write() {
            Some(note) => Some(format!("{}: {}", note.path.display(), note.message)),
            None => self.settings_error.as_deref().map(str::to_owned),
        }
    }

    pub fn file(&self, uri: &Url) -> Option<FileId> {
        self.analysis.model.snapshot.identify(&uri::to_path(uri))
    }

    /// Returns the file and the offset of a request's position.
    pub fn cursor(&self, params: &TextDocumentPositionParams) -> Option<(FileId, u32)> {
        let file = self.file(&params.text_document.uri)?;
        Some((file, self.offset(file, params.position)))
    }

    /// Returns the schema that a command is meant for, or a message for the user.
    pub fn schema_at(&self, uri: &Url, position: Position) -> Result<SchemaCursor, String> {
        let no_schema = || format!("{uri} holds no schema");
        let file = self.file(uri).ok_or_else(no_schema)?;
        let offset = self.offset(file, position);
        let schema = self.analysis.model.schema_near(file, offset).ok_or_else(no_schema)?;
        Ok(SchemaCursor { file, offset, schema })
    }

    pub fn offset(&self, file: FileId, position: Position) -> u32 {
        let file = self.analysis.model.file(file);
        file.lines().offset(&file.text, position.line, position.character, self.client.unit)
    }

    /// Returns the span of a range, whose ends may come in either order.
    pub fn span(&self, file: FileId, range: Range) -> Span {
        let from = self.offset(file, range.start);
        let to = self.offset(file, range.end);
        Span { start: from.min(to), end: from.max(to) }
    }

    pub fn position(&self, file: FileId, offset: u32) -> Position {
        let (line, character) = self.analysis.model.file(file).position(offset, self.client.unit);
        Position { line, character }
    }

    pub fn range(&self, file: FileId, span: Span) -> Range {
        Range { start: self.position(file, span.start), end: self.position(file, span.end) }
    }

    /// Returns a URI that the client can open. A bundled file is first written to the disk for that.
    pub fn uri(&self, file: FileId) -> Option<Url> {
        let entry = &self.analysis.model.snapshot[file];
        if let Some(uri) = entry.opened.as_ref().and_then(|it| self.open_uris.get(&it.path)) {
            return Some(uri.clone());
        }

        if entry.origin == Origin::Bundled {
            bundled::write_out(&entry.file).ok()?;
        }
        uri::from_path(&entry.file.path)
    }

    pub fn location(&self, place: Location) -> Option<lsp_types::Location> {
        Some(lsp_types::Location { uri: self.uri(place.file)?, range: self.range(place.file, place.span) })
    }

    /// Renders a text as Markdown if the client can show that, and else as plain text.
    pub fn markup(&self, doc: &Doc) -> MarkupContent {
        if self.client.markdown {
            MarkupContent { kind: MarkupKind::Markdown, value: doc.markdown(&|place| self.link_to(place)) }
        } else {
            MarkupContent { kind: MarkupKind::PlainText, value: doc.plain() }
        }
    }

    fn link_to(&self, place: Location) -> Option<String> {
        let (line, _) = self.analysis.model.file(place.file).position(place.span.start, Unit::Utf8);
        Some(format!("{}#L{}", self.uri(place.file)?, line + 1))
    }
}
