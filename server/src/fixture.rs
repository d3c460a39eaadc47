//! A test's whole workspace as one string.
//!
//! `//- path` starts a file and `$0` is the cursor. A line of carets marks a range of the line above
//! it, and what follows the carets says what is expected there:
//!
//! ```text
//! //- arm.exp
//! SCHEMA s; ENTITY e; a : missing; END_ENTITY; END_SCHEMA;
//!                         ^^^^^^^ unknown-type
//! ```

use std::path::PathBuf;

use crate::check::{Analysis, Severity};
use crate::model::Location;
use crate::syntax::{Span, Unit};
use crate::workspace::{FileId, FileKind, Settings, Workspace, bundled};

pub struct Fixture {
    pub analysis: Analysis,
    pub workspace: Workspace,
    pub marks: Vec<(Location, String)>,
    cursor: Option<(FileId, u32)>,
}

/// Returns the absolute path of a fixture's file. No such file is on the disk.
pub fn path(name: &str) -> PathBuf {
    std::path::absolute("/express-lsp-fixture").unwrap().join(name)
}

/// One file of a fixture, with the marks and the cursor taken out of its text.
struct MarkedFile {
    path: PathBuf,
    text: String,
    /// The offset at which the last line of `text` starts.
    last_line_start: usize,
    marks: Vec<(Span, String)>,
    cursor: Option<u32>,
}

impl MarkedFile {
    fn new(name: &str) -> MarkedFile {
        MarkedFile {
            path: path(name),
            text: String::new(),
            last_line_start: 0,
            marks: Vec::new(),
            cursor: None,
        }
    }

    fn add_text_line(&mut self, line: &str) {
        self.last_line_start = self.text.len();
        if let Some(column) = line.find("$0") {
            self.cursor.get_or_insert((self.last_line_start + column) as u32);
        }
        self.text.push_str(&line.replace("$0", ""));
    }

    fn add_caret_line(&mut self, line: &str) {
        let label = line.trim_start().trim_start_matches('^');
        let start = self.offset_in_last_line(line.find('^').unwrap());
        let end = self.offset_in_last_line(line.len() - label.len());
        self.marks.push((Span::new(start, end), label.trim().to_owned()));
    }

    /// Returns the offset of a column, which counts characters.
    fn offset_in_last_line(&self, column: usize) -> usize {
        match self.text[self.last_line_start..].char_indices().nth(column) {
            Some((offset, _)) => self.last_line_start + offset,
            None => self.text.len(),
        }
    }
}

/// Splits a fixture into its files. Text before the first `//- path` is the file `main.exp`.
fn split_files(text: &str) -> Vec<MarkedFile> {
    let mut files = Vec::new();
    for line in text.trim_start_matches('\n').split_inclusive('\n') {
        if let Some(name) = line.strip_prefix("//- ") {
            files.push(MarkedFile::new(name.trim()));
            continue;
        }
        if files.is_empty() {
            files.push(MarkedFile::new("main.exp"));
        }

        let file = files.last_mut().unwrap();
        if line.trim_start().starts_with('^') {
            file.add_caret_line(line);
        } else {
            file.add_text_line(line);
        }
    }
    files
}

impl Fixture {
    pub fn new(text: &str) -> Fixture {
        Fixture::with_settings(text, &serde_json::Value::Null)
    }

    pub fn with_settings(text: &str, settings: &serde_json::Value) -> Fixture {
        let files = split_files(text);
        let (settings, _) = Settings::from_json(settings, &[], &[]);
        let mut workspace = Workspace::new(Vec::new(), settings, bundled::VIRTUAL_ROOT.into());
        for file in &files {
            workspace.edit(&file.path, FileKind::of(&file.path).unwrap(), file.text.clone(), 1);
        }
        let analysis = Analysis::new(workspace.snapshot(&|_, _| ()), None);

        let mut marks = Vec::new();
        let mut cursor = None;
        for file in files {
            let id = || analysis.model.snapshot.find(&file.path).unwrap();
            for (span, label) in file.marks {
                marks.push((Location { file: id(), span }, label));
            }
            if let Some(offset) = file.cursor {
                cursor.get_or_insert((id(), offset));
            }
        }
        Fixture { analysis, workspace, marks, cursor }
    }

    pub fn cursor(&self) -> (FileId, u32) {
        self.cursor.expect("the fixture has a `$0`")
    }

    pub fn file(&self, name: &str) -> FileId {
        self.analysis.model.snapshot.find(&path(name)).unwrap()
    }

    /// Replaces the first `from` in a file, and returns the next analysis, which reuses what the server would.
    pub fn edited(&mut self, name: &str, from: &str, to: &str) -> Analysis {
        let file = self.analysis.model.file(self.file(name));
        assert!(file.text.contains(from), "no `{from}` in {name}");
        self.workspace.edit(&path(name), file.kind, file.text.replacen(from, to, 1), 2);
        Analysis::new(self.workspace.snapshot(&|_, _| ()), Some(&self.analysis))
    }

    /// Returns the line of a place, with carets and the label under it.
    pub fn show(&self, place: Location, label: &str) -> String {
        let file = self.analysis.model.file(place.file);
        let (line, column) = file.position(place.span.start, Unit::Char);
        let width = place.span.of(&file.text).lines().next().unwrap_or_default().chars().count();
        let source = file.text.lines().nth(line as usize).unwrap_or_default();
        format!("{source}\n{}{} {label}\n", " ".repeat(column as usize), "^".repeat(width))
    }

    /// Asserts that each mark has what was `found` there, and that nothing else was found.
    #[track_caller]
    pub fn assert_marks(&self, mut found: Vec<(Location, String)>) {
        let mut marks = self.marks.clone();
        found.sort();
        marks.sort();

        let mut all_match = found.len() == marks.len();
        for ((place, text), (marked_place, label)) in found.iter().zip(&marks) {
            all_match =
                all_match && self.is_same_on_first_line(*place, *marked_place) && matches_label(text, label);
        }
        assert!(all_match, "found:\n{}\nexpected:\n{}", self.show_all(&found), self.show_all(&marks));
    }

    /// Carets can mark only one line, so the rest of a longer place is not compared.
    fn is_same_on_first_line(&self, a: Location, b: Location) -> bool {
        a.file == b.file && a.span.start == b.span.start && self.show(a, "") == self.show(b, "")
    }

    fn show_all(&self, marks: &[(Location, String)]) -> String {
        marks.iter().map(|(place, label)| self.show(*place, label)).collect()
    }
}

/// A label is the start of the text. It may go on with ` … ` and any other part of the text.
fn matches_label(text: &str, label: &str) -> bool {
    match label.split_once(" … ") {
        Some((start, part)) => text.starts_with(start) && text.contains(part),
        None => text.starts_with(label),
    }
}

/// Asserts that the marks, labelled `code: message`, are the errors and warnings.
#[track_caller]
pub fn check(text: &str) {
    check_down_to(Severity::Warning, text);
}

/// Does the same as [`check`], for all diagnostics that are at least as severe as `least`.
#[track_caller]
pub fn check_down_to(least: Severity, text: &str) {
    let fixture = Fixture::new(text);

    let mut found = Vec::new();
    for file in fixture.analysis.own_files() {
        for diagnostic in fixture.analysis.diagnostics(file, &|| false).unwrap() {
            // The most severe sorts first.
            if diagnostic.severity <= least {
                let label = format!("{}: {}", diagnostic.code.name(), diagnostic.message);
                found.push((Location { file, span: diagnostic.span }, label));
            }
        }
    }
    fixture.assert_marks(found);
}

/// The ARM and the MIM of a small module. A test appends the name and the text of its table.
pub const KIT: &str = "
//- kit/arm.exp
SCHEMA Kit_arm; ENTITY Kit; END_ENTITY; END_SCHEMA;
//- kit/mim.exp
(* ISO/TS 10303-1999 *) SCHEMA Kit_mim;
TYPE content = EXTENSIBLE SELECT (part); END_TYPE; TYPE more = SELECT BASED_ON content WITH (tool); END_TYPE;
TYPE anything = SELECT (content, kit); END_TYPE; TYPE parts = LIST OF part; END_TYPE;
TYPE shade = ENUMERATION OF (red, sky_blue); END_TYPE;
ENTITY item; name : STRING; END_ENTITY; ENTITY part SUBTYPE OF (item); END_ENTITY;
ENTITY bolt SUBTYPE OF (part); size : REAL; END_ENTITY; ENTITY tool; END_ENTITY; ENTITY shelf; END_ENTITY;
ENTITY kit SUBTYPE OF (item); holds : SET OF anything; first : part; spare : parts; tint : shade; open : BOOLEAN; END_ENTITY;
RULE few FOR (kit); WHERE TRUE; END_RULE;
END_SCHEMA;
";
