//! The texts that the editor has open, kept in step by its edits.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{
    DidChangeTextDocumentParams, Position, Range, TextDocumentContentChangeEvent, TextDocumentItem, Url,
};
use ropey::Rope;

use super::uri;
use crate::syntax::Unit;
use crate::workspace::{FileKind, Workspace, decode};

#[derive(Default)]
pub struct Documents {
    open: BTreeMap<PathBuf, Document>,
    /// The URI of each open document, as the client spells it.
    pub uris: Arc<BTreeMap<PathBuf, Url>>,
}

struct Document {
    kind: FileKind,
    text: Rope,
    version: i32,
    /// Whether the workspace has yet to see this version.
    is_dirty: bool,
}

impl Documents {
    /// Starts to track a document. One of another language is ignored, and so are its edits.
    pub fn open(&mut self, item: TextDocumentItem) {
        let path = uri::to_path(&item.uri);
        let kind = match FileKind::of(&path) {
            Some(kind) => kind,
            None if item.language_id == "express" => FileKind::Express,
            None => return,
        };

        let document =
            Document { kind, text: Rope::from_str(&item.text), version: item.version, is_dirty: true };
        Arc::make_mut(&mut self.uris).insert(path.clone(), item.uri);
        self.open.insert(path, document);
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams, unit: Unit) {
        let Some(document) = self.open.get_mut(&uri::to_path(&params.text_document.uri)) else { return };
        apply_changes(&mut document.text, params.content_changes, unit);
        document.version = params.text_document.version;
        document.is_dirty = true;
    }

    /// Forgets a document, and returns whether it was open.
    pub fn close(&mut self, path: &Path) -> bool {
        Arc::make_mut(&mut self.uris).remove(path);
        self.open.remove(path).is_some()
    }

    /// Returns a warning for each document that is too large, and so counts as empty.
    pub fn size_warnings(&self) -> impl Iterator<Item = String> {
        let too_large = self.open.iter().filter(|(_, document)| document.is_too_large());
        too_large.map(|(path, _)| format!("{}: {}", path.display(), decode::too_large_message()))
    }

    /// Gives the changed documents to the workspace, and returns their paths.
    pub fn flush_to(&mut self, workspace: &mut Workspace) -> Vec<PathBuf> {
        let mut flushed = Vec::new();
        for (path, document) in &mut self.open {
            if !document.is_dirty {
                continue;
            }
            document.is_dirty = false;

            let text = if document.is_too_large() { String::new() } else { String::from(&document.text) };
            workspace.edit(path, document.kind, text, document.version);
            flushed.push(path.clone());
        }
        flushed
    }
}

impl Document {
    fn is_too_large(&self) -> bool {
        self.text.len_bytes() as u64 > decode::MAX_FILE_BYTES
    }
}

pub fn apply_changes(text: &mut Rope, changes: Vec<TextDocumentContentChangeEvent>, unit: Unit) {
    for change in changes {
        match change.range {
            Some(range) => replace(text, range, &change.text, unit),
            None => *text = Rope::from_str(&change.text),
        }
    }
}

/// Replaces a range, whose ends may come in either order.
fn replace(text: &mut Rope, range: Range, new_text: &str, unit: Unit) {
    let from = char_index(text, range.start, unit);
    let to = char_index(text, range.end, unit);
    let start = from.min(to);
    let end = from.max(to);

    text.remove(start..end);
    text.insert(start, new_text);
}

/// Returns the index of the character at a position. A position past the end of its line, or of the text,
/// means that end.
fn char_index(text: &Rope, position: Position, unit: Unit) -> usize {
    let Some(line) = text.get_line(position.line as usize) else { return text.len_chars() };

    let mut index = text.line_to_char(position.line as usize);
    let mut column = 0;
    for character in line.chars() {
        column += unit.width(character);
        if column > position.character as usize || matches!(character, '\n' | '\r') {
            break;
        }
        index += 1;
    }
    index
}
