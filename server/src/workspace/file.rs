//! The text of one file, and what is parsed from it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::output;
use crate::syntax::{self, LineIndex, ParsedFile, Pool, Remark, Span, Sym, Unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FileKind {
    Express,
    MappingYaml,
    ModuleXml,
}

impl FileKind {
    /// Returns the kind that a file has by its name, or `None` if it is of no interest.
    pub fn of(path: &Path) -> Option<FileKind> {
        match path.file_name()?.to_string_lossy().to_ascii_lowercase().as_str() {
            "mapping.yaml" => Some(FileKind::MappingYaml),
            "module.xml" => Some(FileKind::ModuleXml),
            name if name.ends_with(".exp") => Some(FileKind::Express),
            _ => None,
        }
    }
}

/// One version of a file's text.
#[derive(Debug)]
pub struct File {
    pub path: PathBuf,
    pub kind: FileKind,
    pub text: Arc<String>,
    /// The syntax tree, which is empty for a mapping file.
    pub parsed: Arc<ParsedFile>,
    /// Whether it says that it only outlines its schema, with a remark tagged `schema.__outline`.
    pub is_outline: bool,
    /// The remarks tagged `__outline` or `__published_in`, which may name a schema's part.
    pub part_remarks: Vec<Remark>,
    /// The paths of the images and includes in its remarks.
    pub attachments: Vec<Span>,
    lines: OnceLock<LineIndex>,
}

impl File {
    /// Parses a text. What it has in common with an `earlier` version is not parsed again.
    pub fn new(path: PathBuf, kind: FileKind, text: String, earlier: Option<&File>) -> File {
        File::pooled(path, kind, &text.into(), earlier, None)
    }

    /// Like `new`, but it also shares pieces with the other files that are parsed with this `pool`.
    pub(super) fn pooled<'t>(
        path: PathBuf,
        kind: FileKind,
        text: &'t Arc<String>,
        earlier: Option<&File>,
        pool: Option<&Pool<'t>>,
    ) -> File {
        let parsed = if kind == FileKind::Express {
            let earlier = earlier.map(|file| (file.text.as_str(), &*file.parsed));
            ParsedFile::pooled(text, earlier, pool)
        } else {
            ParsedFile::default()
        };

        let mut outline = false;
        let mut part_remarks = Vec::new();
        for remark in &parsed.remarks {
            if tag_ends_with(remark, text, ".__outline") {
                outline = true;
                part_remarks.push(*remark);
            } else if tag_ends_with(remark, text, ".__published_in") {
                part_remarks.push(*remark);
            }
        }

        File {
            path,
            kind,
            text: Arc::clone(text),
            is_outline: outline,
            part_remarks,
            attachments: syntax::attachments(text, &parsed.remarks),
            parsed: Arc::new(parsed),
            lines: OnceLock::new(),
        }
    }

    /// Returns a file with another path, which shares this one's text and tree.
    pub(super) fn with_path(&self, path: &Path) -> File {
        File {
            path: path.to_owned(),
            text: Arc::clone(&self.text),
            parsed: Arc::clone(&self.parsed),
            part_remarks: self.part_remarks.clone(),
            attachments: self.attachments.clone(),
            lines: OnceLock::new(),
            ..*self
        }
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    /// Returns the line and column of an offset, from 0.
    pub fn position(&self, offset: u32, unit: Unit) -> (u32, u32) {
        self.lines().position(&self.text, offset, unit)
    }

    /// Returns the line end that text added to it should have.
    pub fn line_end(&self) -> &'static str {
        line_end(&self.text)
    }

    /// Looks on the disk, and returns the paths of the attachments that are not there, sorted.
    pub(super) fn missing_attachments(&self) -> Vec<String> {
        // An untitled document has no folder, and a generated file has its remarks from other folders.
        let Some(folder) = self.path.parent().filter(|it| it.is_absolute()) else { return Vec::new() };
        if self.attachments.is_empty() || output::is_generated(self) {
            return Vec::new();
        }

        let mut paths: Vec<String> = self.attachments.iter().map(|it| it.of(&self.text).to_owned()).collect();
        paths.retain(|path| !folder.join(path.replace('\\', "/")).is_file());
        paths.sort();
        paths
    }

    pub fn schema_names(&self) -> impl Iterator<Item = Sym> {
        self.spelled_schema_names().map(|(name, _)| name)
    }

    /// Returns the name of each schema, with its spelling.
    fn spelled_schema_names(&self) -> impl Iterator<Item = (Sym, &str)> {
        self.parsed.schemas.iter().filter_map(|schema| {
            let placed = &self.parsed.pieces[schema.start];
            let name = placed.piece.head.as_ref()?.name;
            Some((name.sym, name.span.of(placed.span.of(&self.text))))
        })
    }

    /// Returns the schemas that it imports and does not declare.
    pub(super) fn imports(&self) -> impl Iterator<Item = Sym> {
        let own: FxHashSet<Sym> = self.schema_names().collect();
        let imports = self.parsed.pieces.iter().filter_map(|placed| placed.piece.interface.as_ref());
        imports.map(|it| it.schema.sym).filter(move |name| !own.contains(name))
    }

    /// Tells whether two versions of a file declare the same schemas.
    pub(super) fn same_schemas(&self, other: &File) -> bool {
        self.path == other.path
            && self.is_outline == other.is_outline
            && self.spelled_schema_names().eq(other.spelled_schema_names())
    }

    /// Tells whether every name means the same in two versions of a file.
    pub(super) fn same_signatures(&self, other: &File) -> bool {
        self.path == other.path
            && self.is_outline == other.is_outline
            && self.parsed.same_signatures(&other.parsed)
    }
}

fn tag_ends_with(remark: &Remark, text: &str, end: &str) -> bool {
    remark.tag.is_some_and(|tag| tag.of(text).ends_with(end))
}

/// Returns the first line end in `text`, or LF if it has none.
pub(super) fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
