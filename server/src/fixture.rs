//! A test's whole workspace as one string.
//!
//! `//- path` starts a file and `$0` is the cursor. A line of carets marks a range of the line above
//! it, and what follows the carets says what is expected there.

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

pub fn path(name: &str) -> PathBuf {
    std::path::absolute("/express-lsp-fixture").unwrap().join(name)
}

impl Fixture {
    pub fn new(text: &str) -> Fixture {
        Fixture::with_settings(text, &serde_json::Value::Null)
    }

    pub fn with_settings(text: &str, settings: &serde_json::Value) -> Fixture {
        let mut files = Vec::<(PathBuf, String)>::new();
        let (mut marks, mut cursor, mut line_start) = (Vec::new(), None, 0);
        for line in text.trim_start_matches('\n').split_inclusive('\n') {
            if let Some(name) = line.strip_prefix("//- ") {
                files.push((path(name.trim()), String::new()));
                continue;
            }
            if files.is_empty() {
                files.push((path("main.exp"), String::new()));
            }
            let (path, content) = files.last_mut().unwrap();
            if line.trim_start().starts_with('^') {
                let (column, label) = (line.find('^').unwrap(), line.trim_start().trim_start_matches('^'));
                let above = &content[line_start..];
                let at =
                    |column| line_start + above.char_indices().nth(column).map_or(above.len(), |it| it.0);
                marks.push((
                    path.clone(),
                    Span::new(at(column), at(line.len() - label.len())),
                    label.trim().to_owned(),
                ));
                continue;
            }
            line_start = content.len();
            cursor = cursor.or(line.find("$0").map(|at| (path.clone(), (line_start + at) as u32)));
            content.push_str(&line.replace("$0", ""));
        }
        let mut workspace = Workspace::new(
            Vec::new(),
            Settings::from_json(settings, &[], &[]).0,
            bundled::VIRTUAL_ROOT.into(),
        );
        for (path, content) in files {
            workspace.edit(&path, FileKind::of(&path).unwrap(), content, 1);
        }
        let analysis = Analysis::new(workspace.snapshot(&|_, _| ()), None);
        let id = |path: &PathBuf| analysis.model.snapshot.find(path).unwrap();
        let marks = marks
            .into_iter()
            .map(|(path, span, label)| (Location { file: id(&path), span }, label))
            .collect();
        Fixture { cursor: cursor.map(|(path, offset)| (id(&path), offset)), marks, analysis, workspace }
    }

    pub fn cursor(&self) -> (FileId, u32) {
        self.cursor.expect("the fixture has a `$0`")
    }

    pub fn file(&self, name: &str) -> FileId {
        self.analysis.model.snapshot.find(&path(name)).unwrap()
    }

    /// The same workspace after an edit, with whatever the server would keep.
    pub fn edited(&mut self, name: &str, from: &str, to: &str) -> Analysis {
        let file = self.analysis.model.file(self.file(name));
        assert!(file.text.contains(from), "no `{from}` in {name}");
        self.workspace.edit(&path(name), file.kind, file.text.replacen(from, to, 1), 2);
        Analysis::new(self.workspace.snapshot(&|_, _| ()), Some(&self.analysis))
    }

    /// A place as its line with carets under it.
    pub fn show(&self, place: Location, label: &str) -> String {
        let file = self.analysis.model.file(place.file);
        let (line, column) = file.position(place.span.start, Unit::Char);
        let width = place.span.of(&file.text).lines().next().unwrap_or_default().chars().count();
        let source = file.text.lines().nth(line as usize).unwrap_or_default();
        format!("{source}\n{}{} {label}\n", " ".repeat(column as usize), "^".repeat(width))
    }

    /// Holds what was found against the marks. A label is the start of what was found, or that and
    /// `…` and a later part.
    #[track_caller]
    pub fn assert_marks(&self, mut found: Vec<(Location, String)>) {
        let mut marks = self.marks.clone();
        found.sort();
        marks.sort();
        let fits = |((place, text), (marked, label)): (&(Location, String), &(Location, String))| {
            let (start, part) = label.split_once(" … ").unwrap_or((label, ""));
            let first_line = |it: &Location| (it.file, it.span.start, self.show(*it, ""));
            first_line(place) == first_line(marked) && text.starts_with(start) && text.contains(part)
        };
        let show = |all: &[(Location, String)]| {
            all.iter().map(|(place, it)| self.show(*place, it)).collect::<String>()
        };
        let same = found.len() == marks.len() && found.iter().zip(&marks).all(fits);
        assert!(same, "found:\n{}\nexpected:\n{}", show(&found), show(&marks));
    }
}

/// Asserts that the marks, labelled `code: message`, are the errors and warnings.
#[track_caller]
pub fn check(text: &str) {
    check_down_to(Severity::Warning, text);
}

#[track_caller]
pub fn check_down_to(least: Severity, text: &str) {
    let fixture = Fixture::new(text);
    let mut found = Vec::new();
    for file in fixture.analysis.own_files() {
        for it in fixture
            .analysis
            .diagnostics(file, &|| false)
            .unwrap()
            .into_iter()
            .filter(|it| it.severity <= least)
        {
            found.push((Location { file, span: it.span }, format!("{}: {}", it.code.name(), it.message)));
        }
    }
    fixture.assert_marks(found);
}

/// A small module, up to the first line of its table. Add that file's name and text.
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
