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
    pub text: Arc<String>,
    /// Empty for a mapping file.
    pub parsed: Arc<ParsedFile>,
    /// Whether it says that it only outlines its schema, with a remark tagged `schema.__outline`.
    pub outline: bool,
    /// Those tagged `__outline` or `__published_in`, which may name a schema's part.
    pub part_remarks: Vec<Remark>,
    /// The paths of the images and includes in its remarks.
    pub attachments: Vec<Span>,
    lines: OnceLock<LineIndex>,
}

impl File {
    pub fn new(path: PathBuf, kind: FileKind, text: String, earlier: Option<&File>) -> File {
        File::pooled(path, kind, &text.into(), earlier, None)
    }

    pub(super) fn pooled<'t>(
        path: PathBuf,
        kind: FileKind,
        text: &'t Arc<String>,
        earlier: Option<&File>,
        pool: Option<&Pool<'t>>,
    ) -> File {
        let parsed = match kind {
            FileKind::Express => {
                ParsedFile::pooled(text, earlier.map(|file| (file.text.as_str(), &*file.parsed)), pool)
            }
            _ => ParsedFile::default(),
        };
        let is_tagged =
            |remark: &Remark, end: &str| remark.tag.is_some_and(|tag| tag.of(text).ends_with(end));
        let names_part = |it: &&Remark| is_tagged(it, ".__outline") || is_tagged(it, ".__published_in");
        let part_remarks: Vec<Remark> = parsed.remarks.iter().filter(names_part).copied().collect();
        let outline = part_remarks.iter().any(|it| is_tagged(it, ".__outline"));
        let attachments = syntax::attachments(text, &parsed.remarks);
        let (text, parsed) = (Arc::clone(text), Arc::new(parsed));
        File { path, kind, text, parsed, outline, part_remarks, attachments, lines: OnceLock::new() }
    }

    /// The same text elsewhere.
    pub(super) fn at(&self, path: &Path) -> File {
        let (text, parsed) = (Arc::clone(&self.text), Arc::clone(&self.parsed));
        File {
            path: path.to_owned(),
            text,
            parsed,
            part_remarks: self.part_remarks.clone(),
            attachments: self.attachments.clone(),
            lines: OnceLock::new(),
            ..*self
        }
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
        self.heads().map(|(name, _)| name)
    }

    /// For each schema its name, also as it is spelt.
    fn heads(&self) -> impl Iterator<Item = (Sym, &str)> {
        self.parsed.schemas.iter().filter_map(|schema| {
            let placed = &self.parsed.pieces[schema.start];
            let name = placed.piece.head.as_ref()?.name;
            Some((name.sym, name.span.of(placed.span.of(&self.text))))
        })
    }

    /// The schemas that it imports and does not declare.
    pub(super) fn imports(&self) -> impl Iterator<Item = Sym> {
        let own: FxHashSet<Sym> = self.schema_names().collect();
        let imports = self.parsed.pieces.iter().filter_map(|placed| placed.piece.interface.as_ref());
        imports.map(|it| it.schema.sym).filter(move |name| !own.contains(name))
    }

    pub(super) fn same_schemas(&self, other: &File) -> bool {
        self.path == other.path && self.outline == other.outline && self.heads().eq(other.heads())
    }

    pub(super) fn same_signatures(&self, other: &File) -> bool {
        self.path == other.path && self.outline == other.outline && self.parsed.same_signatures(&other.parsed)
    }
}

/// Returns the first line end in `text`, or LF if it has none.
pub(super) fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}
