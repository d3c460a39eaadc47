//! One analysis as the client sees it: by URIs, lines and columns.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::{Position, Range, TextDocumentPositionParams, Url};

use super::abilities::Abilities;
use super::uri;
use crate::check::Analysis;
use crate::ide::doc::Doc;
use crate::model::{Location, SchemaId};
use crate::syntax::{Span, Unit};
use crate::workspace::{FileId, FileKind, Origin, Settings, bundled};

#[derive(Clone)]
pub struct View {
    pub analysis: Arc<Analysis>,
    pub abilities: Abilities,
    /// The URIs of the open documents.
    pub uris: Arc<BTreeMap<PathBuf, Url>>,
    /// The settings of the editor and of the command line.
    pub given: Arc<Settings>,
    /// The first thing in the editor's own settings that was not understood.
    pub settings_error: Option<Arc<str>>,
    /// Set when the request that it serves is no longer wanted.
    pub cancelled: Arc<AtomicBool>,
}

impl View {
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// Whether something outside an open document may have changed what its names mean, or how they are mapped.
    pub fn changes_open_files_since(&self, earlier: &View) -> bool {
        let (now, then) = (&self.analysis.model, &earlier.analysis.model);
        let Some(mut changed) = now.snapshot.texts_changed_since(&then.snapshot) else {
            return !self.uris.is_empty();
        };
        changed.retain(|&file| now.file(file).kind != FileKind::Express || !now.shares_tables(then));
        let mut open = now.snapshot.iter().filter(|(_, entry)| entry.opened.is_some());
        open.any(|(id, _)| changed.iter().any(|&it| it != id))
    }

    pub fn file(&self, uri: &Url) -> Option<FileId> {
        self.analysis.model.snapshot.identify(&uri::to_path(uri))
    }

    /// For a command: the file, the offset and the schema at a position.
    pub fn schema_at(&self, uri: &Url, position: Position) -> Result<(FileId, u32, SchemaId), String> {
        let absent = || format!("{uri} holds no schema");
        let file = self.file(uri).ok_or_else(absent)?;
        let offset = self.offset(file, position);
        Ok((file, offset, self.analysis.model.schema_near(file, offset).ok_or_else(absent)?))
    }

    pub fn offset(&self, file: FileId, position: Position) -> u32 {
        let file = self.analysis.model.file(file);
        file.lines().offset(&file.text, position.line, position.character, self.abilities.unit)
    }

    pub fn span(&self, file: FileId, range: Range) -> Span {
        let [a, b] = [range.start, range.end].map(|position| self.offset(file, position));
        Span { start: a.min(b), end: a.max(b) }
    }

    pub fn cursor(&self, params: &TextDocumentPositionParams) -> Option<(FileId, u32)> {
        let file = self.file(&params.text_document.uri)?;
        Some((file, self.offset(file, params.position)))
    }

    pub fn range(&self, file: FileId, span: Span) -> Range {
        let [start, end] = [span.start, span.end].map(|offset| {
            let (line, character) = self.analysis.model.file(file).position(offset, self.abilities.unit);
            Position { line, character }
        });
        Range { start, end }
    }

    /// One that the client can open: a bundled file is written out first.
    pub fn uri(&self, file: FileId) -> Option<Url> {
        let entry = &self.analysis.model.snapshot[file];
        if let Some(uri) = entry.opened.as_ref().and_then(|it| self.uris.get(&it.path)) {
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

    pub fn markup(&self, doc: &Doc) -> lsp_types::MarkupContent {
        let address = |place: Location| {
            let (line, _) = self.analysis.model.file(place.file).position(place.span.start, Unit::Utf8);
            Some(format!("{}#L{}", self.uri(place.file)?, line + 1))
        };
        match self.abilities.markdown {
            true => lsp_types::MarkupContent {
                kind: lsp_types::MarkupKind::Markdown,
                value: doc.markdown(&address),
            },
            false => lsp_types::MarkupContent { kind: lsp_types::MarkupKind::PlainText, value: doc.plain() },
        }
    }
}
