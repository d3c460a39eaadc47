//! One analysis as the client sees it: by URIs, lines and columns.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lsp_types::{Position, Range, TextDocumentPositionParams, TextEdit, Url, WorkspaceEdit};

use super::abilities::Abilities;
use super::uri;
use crate::check::Analysis;
use crate::ide::Edit;
use crate::ide::doc::Doc;
use crate::model::Location;
use crate::syntax::{Span, Unit};
use crate::workspace::{FileId, Origin, bundled};

#[derive(Clone)]
pub struct View {
    pub analysis: Arc<Analysis>,
    pub abilities: Abilities,
    /// The URIs of the open documents.
    pub uris: Arc<BTreeMap<PathBuf, Url>>,
    /// Set when the request that it serves is no longer wanted.
    pub cancelled: Arc<AtomicBool>,
}

impl View {
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub fn file(&self, uri: &Url) -> Option<FileId> {
        self.analysis.model.snapshot.identify(&uri::to_path(uri))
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

    pub fn text_edit(&self, edit: Edit) -> TextEdit {
        TextEdit { range: self.range(edit.file, edit.span), new_text: edit.text }
    }

    pub fn workspace_edit(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        let mut changes: HashMap<Url, Vec<TextEdit>> = HashMap::new();
        for edits in edits.chunk_by(|a, b| a.file == b.file) {
            let converted = edits.iter().map(|edit| self.text_edit(edit.clone()));
            self.uri(edits[0].file)
                .into_iter()
                .for_each(|uri| changes.entry(uri).or_default().extend(converted.clone()));
        }
        WorkspaceEdit::new(changes)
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
