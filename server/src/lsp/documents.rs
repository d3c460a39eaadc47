//! The texts that the editor has open, kept in step by its edits.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{DidChangeTextDocumentParams, Position, TextDocumentItem, Url};
use ropey::Rope;

use super::uri;
use crate::syntax::Unit;
use crate::workspace::{FileKind, Workspace, decode};

struct Document {
    kind: FileKind,
    text: Rope,
    version: i32,
    /// Whether the workspace has yet to see this version.
    changed: bool,
}

impl Document {
    fn is_too_large(&self) -> bool {
        self.text.len_bytes() as u64 > decode::MAX_FILE_BYTES
    }
}

#[derive(Default)]
pub struct Documents {
    open: BTreeMap<PathBuf, Document>,
    /// Each as the client spells it.
    pub uris: Arc<BTreeMap<PathBuf, Url>>,
}

impl Documents {
    /// A document that is none of ours is passed over, and so are its edits.
    pub fn open(&mut self, item: TextDocumentItem) {
        let path = uri::to_path(&item.uri);
        let by_language = (item.language_id == "express").then_some(FileKind::Express);
        if let Some(kind) = FileKind::of(&path).or(by_language) {
            Arc::make_mut(&mut self.uris).insert(path.clone(), item.uri);
            self.open.insert(
                path,
                Document { kind, text: Rope::from_str(&item.text), version: item.version, changed: true },
            );
        }
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams, unit: Unit) {
        let Some(document) = self.open.get_mut(&uri::to_path(&params.text_document.uri)) else { return };
        for change in params.content_changes {
            let Some(range) = change.range else {
                document.text = Rope::from_str(&change.text);
                continue;
            };
            let [a, b] = [range.start, range.end].map(|position| char_index(&document.text, position, unit));
            document.text.remove(a.min(b)..a.max(b));
            document.text.insert(a.min(b), &change.text);
        }
        (document.version, document.changed) = (params.text_document.version, true);
    }

    pub fn close(&mut self, path: &Path) -> bool {
        Arc::make_mut(&mut self.uris).remove(path);
        self.open.remove(path).is_some()
    }

    /// A message for each document that counts as empty.
    pub fn refusals(&self) -> impl Iterator<Item = String> {
        let refused = self.open.iter().filter(|(_, document)| document.is_too_large());
        refused.map(|(path, _)| format!("{}: {}", path.display(), decode::too_large()))
    }

    /// Hands the changed documents to the workspace, and gives their paths.
    pub fn flush(&mut self, workspace: &mut Workspace) -> Vec<PathBuf> {
        let changed = self.open.iter_mut().filter(|(_, document)| document.changed);
        let hand_over = |(path, document): (&PathBuf, &mut Document)| {
            document.changed = false;
            let text = if document.is_too_large() { String::new() } else { String::from(&document.text) };
            workspace.edit(path, document.kind, text, document.version);
            path.clone()
        };
        changed.map(hand_over).collect()
    }
}

/// A position past the end of its line, or of the text, means that end.
fn char_index(text: &Rope, position: Position, unit: Unit) -> usize {
    let Some(line) = text.get_line(position.line as usize) else { return text.len_chars() };
    let mut seen = 0;
    let before = line.chars().take_while(|&character| {
        seen += unit.width(character);
        seen <= position.character as usize && !matches!(character, '\n' | '\r')
    });
    text.line_to_char(position.line as usize) + before.count()
}
