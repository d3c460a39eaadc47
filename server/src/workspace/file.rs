use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::syntax::{LineIndex, ParsedFile, Sym, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Express,
    MappingYaml,
    ModuleXml,
}

impl FileKind {
    pub fn of(path: &Path) -> Option<FileKind> {
        match path.file_name()?.to_string_lossy().to_ascii_lowercase().as_str() {
            "mapping.yaml" => Some(FileKind::MappingYaml),
            "module.xml" => Some(FileKind::ModuleXml),
            name => name.ends_with(".exp").then_some(FileKind::Express),
        }
    }
}

/// One version of a file's text.
#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub kind: FileKind,
    pub text: Box<str>,
    /// Empty for a mapping file.
    pub parsed: ParsedFile,
    /// Whether it says that it only outlines its schema, with a remark tagged `schema.__outline`.
    pub outline: bool,
    lines: OnceLock<LineIndex>,
}

impl File {
    pub fn new(path: PathBuf, kind: FileKind, text: String, earlier: Option<&File>) -> File {
        let parsed = match kind {
            FileKind::Express => ParsedFile::new(&text, earlier.map(|file| (&*file.text, &file.parsed))),
            _ => ParsedFile::default(),
        };
        let outline =
            parsed.remarks.iter().filter_map(|it| it.tag).any(|tag| tag.of(&text).ends_with(".__outline"));
        File { path, kind, text: text.into(), parsed, outline, lines: OnceLock::new() }
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    /// The line and column of an offset, from 0.
    pub fn position(&self, offset: u32, unit: Unit) -> (u32, u32) {
        self.lines().position(&self.text, offset, unit)
    }

    /// The line end that text added to it should have.
    pub fn line_end(&self) -> &'static str {
        match self.text.find(['\n', '\r']).map(|at| &self.text[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    pub fn schema_names(&self) -> impl Iterator<Item = Sym> {
        let first_pieces = self.parsed.schemas.iter().map(|schema| &self.parsed.pieces[schema.start].piece);
        first_pieces.filter_map(|piece| Some(piece.head.as_ref()?.name.sym))
    }

    pub(super) fn same_signatures(&self, other: &File) -> bool {
        self.path == other.path && self.outline == other.outline && self.parsed.same_signatures(&other.parsed)
    }
}
