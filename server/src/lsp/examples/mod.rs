//! The exchange files that the editor has open. They are the examples of a schema.
//!
//! They are no part of a snapshot, so an edit of one makes no new analysis. The engine only edits their ropes.
//! A text is parsed by whoever needs it first: the thread of `validation`, or the worker of one of the `requests`.

pub mod requests;
pub mod validation;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use lsp_types::{DidChangeTextDocumentParams, Position, Range, TextDocumentItem, Url};
use ropey::Rope;

use super::{documents, uri};
use crate::check::Analysis;
use crate::exchange::ExchangeFile;
use crate::model::SchemaId;
use crate::syntax::{LineIndex, Span, Unit};
use crate::validate;
use crate::workspace::{Origin, decode};

/// The language that the editor plugins give to an exchange file.
const LANGUAGE: &str = "express-data";

/// Of a file that is too large, this many characters are read to find the name of its schema.
const HEADER_LENGTH: usize = 1 << 16;

/// The open examples at one moment. A copy is cheap, and later edits do not change it.
#[derive(Clone, Default)]
pub struct Examples {
    open: BTreeMap<PathBuf, Arc<Example>>,
}

/// One version of an open exchange file.
pub struct Example {
    uri: Url,
    version: i32,
    text: Rope,
    parsed: OnceLock<Parsed>,
}

struct Parsed {
    file: ExchangeFile,
    lines: LineIndex,
}

pub fn is_example(item: &TextDocumentItem) -> bool {
    item.language_id == LANGUAGE || validate::is_exchange_file(&uri::to_path(&item.uri))
}

impl Examples {
    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    pub fn contains(&self, uri: &Url) -> bool {
        self.get(uri).is_some()
    }

    pub fn get(&self, uri: &Url) -> Option<&Example> {
        self.open.get(&uri::to_path(uri)).map(Arc::as_ref)
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        self.insert(item.uri, item.version, Rope::from_str(&item.text));
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams, unit: Unit) {
        let document = params.text_document;
        let Some(earlier) = self.get(&document.uri) else { return };

        let mut text = earlier.text.clone();
        documents::apply_changes(&mut text, params.content_changes, unit);
        self.insert(document.uri, document.version, text);
    }

    pub fn close(&mut self, uri: &Url) {
        self.open.remove(&uri::to_path(uri));
    }

    fn insert(&mut self, uri: Url, version: i32, text: Rope) {
        self.open
            .insert(uri::to_path(&uri), Arc::new(Example { uri, version, text, parsed: OnceLock::new() }));
    }

    fn has_path(&self, path: &Path) -> bool {
        self.open.contains_key(path)
    }
}

impl Example {
    fn is_too_large(&self) -> bool {
        self.text.len_bytes() as u64 > decode::MAX_FILE_BYTES
    }

    fn parsed(&self) -> &Parsed {
        self.parsed.get_or_init(|| {
            let length = if self.is_too_large() { HEADER_LENGTH } else { self.text.len_chars() };
            let text = String::from(self.text.slice(..length));
            Parsed { lines: LineIndex::new(&text), file: ExchangeFile::parse(text) }
        })
    }

    fn file(&self) -> &ExchangeFile {
        &self.parsed().file
    }

    /// Returns the schema that FILE_SCHEMA names, if the workspace or one of its libraries has it.
    fn schema(&self, analysis: &Analysis) -> Option<SchemaId> {
        let schema = validate::find_schema(analysis, &uri::to_path(&self.uri), self.file())?;
        let model = &analysis.model;
        let is_bundled = model.snapshot[model.schema(schema).file].origin == Origin::Bundled;
        if is_bundled { None } else { Some(schema) }
    }

    fn offset(&self, position: Position, unit: Unit) -> u32 {
        let Parsed { file, lines } = self.parsed();
        lines.offset(&file.text, position.line, position.character, unit)
    }

    fn position(&self, offset: u32, unit: Unit) -> Position {
        let Parsed { file, lines } = self.parsed();
        let (line, character) = lines.position(&file.text, offset, unit);
        Position { line, character }
    }

    fn range(&self, span: Span, unit: Unit) -> Range {
        Range { start: self.position(span.start, unit), end: self.position(span.end, unit) }
    }
}
