//! The one way out for an edit. It passes only if the editor will apply it to the exact text that it was made for.
//!
//! Suppose that a rename changes `mim.exp`, which is closed. The gate reads that file again. If it differs
//! from the analysed text, the edit is stale, and the request runs again. If the editor may decode the file
//! or count its lines differently, the edit is refused with a message.

use std::path::PathBuf;

use lsp_types::*;

use super::view::View;
use crate::ide::{self, Edit};
use crate::workspace::decode::{self, Decoded};
use crate::workspace::markup::Aliases;
use crate::workspace::{Entry, FileId};

pub type EditResult<T> = Result<T, Refusal>;

/// Why an edit is not sent.
pub enum Refusal {
    /// A closed file is no longer as it was read. Another try, after reading it again, may pass.
    Stale(PathBuf),
    Because(String),
}

impl Refusal {
    pub fn into_message(self) -> String {
        match self {
            Refusal::Stale(path) => {
                format!("{} keeps changing on the disk; try again when it is at rest", path.display())
            }
            Refusal::Because(reason) => reason,
        }
    }
}

/// Checks and converts edits, which must be in the order of their files and places.
pub fn workspace_edit(view: &View, edits: &[Edit], aliases: Aliases) -> EditResult<WorkspaceEdit> {
    let snapshot = &view.analysis.model.snapshot;
    let settings_problem = view.settings_problem(snapshot);

    let mut documents = Vec::new();
    for file_edits in edits.chunk_by(|a, b| a.file == b.file) {
        let file = file_edits[0].file;
        let entry = &snapshot[file];
        if entry.opened.is_none()
            && let Some(problem) = &settings_problem
        {
            let reason =
                format!("may be in a library, and is not changed until the settings are mended: {problem}");
            return Err(refusal(entry, &reason));
        }

        let uri = view.uri(file).ok_or_else(|| refusal(entry, "has a path that no URI can spell"))?;
        let document = OptionalVersionedTextDocumentIdentifier { uri, version: entry.version() };
        documents.push((document, text_edits(view, file_edits, aliases)?));
    }

    if !view.client.versioned_edits {
        let changes = documents.into_iter().map(|(document, edits)| (document.uri, edits)).collect();
        return Ok(WorkspaceEdit::new(changes));
    }

    let mut versioned = Vec::new();
    for (text_document, edits) in documents {
        versioned
            .push(TextDocumentEdit { text_document, edits: edits.into_iter().map(OneOf::Left).collect() });
    }
    Ok(WorkspaceEdit {
        document_changes: Some(DocumentChanges::Edits(versioned)),
        ..WorkspaceEdit::default()
    })
}

/// Checks and converts the edits of one file.
pub fn text_edits(view: &View, edits: &[Edit], aliases: Aliases) -> EditResult<Vec<TextEdit>> {
    let Some(first) = edits.first() else { return Ok(Vec::new()) };
    let model = &view.analysis.model;

    let file = EditableFile::check(view, first.file)?;
    if let Some(harm) = ide::refusal_reason_with(model, edits, aliases) {
        return Err(refusal(&model.snapshot[first.file], &harm));
    }
    Ok(edits.iter().map(|edit| file.text_edit(edit)).collect())
}

/// A file in which the editor finds the same text at a line and column as the server does.
pub struct EditableFile<'a> {
    view: &'a View,
    file: FileId,
}

impl<'a> EditableFile<'a> {
    /// Checks the file, but no edit. Completion needs only this, since what the user is typing need not
    /// be well-formed yet.
    pub fn check(view: &'a View, file: FileId) -> EditResult<EditableFile<'a>> {
        let entry = &view.analysis.model.snapshot[file];
        if entry.opened.is_none() {
            check_against_disk(entry)?;
        }
        check_line_ends(entry)?;
        Ok(EditableFile { view, file })
    }

    pub fn text_edit(&self, edit: &Edit) -> TextEdit {
        TextEdit { range: self.view.range(self.file, edit.span), new_text: edit.text.clone() }
    }
}

/// Checks that the editor, when it opens a closed file, gets the text that was analysed.
fn check_against_disk(entry: &Entry) -> EditResult<()> {
    let stale = || Refusal::Stale(entry.file.path.clone());
    let bytes = decode::read_bytes(&entry.file.path).map_err(|_| stale())?;
    let decoded = Decoded::new(bytes.clone());
    if *decoded.text != *entry.file.text {
        return Err(stale());
    }

    if let Some(ambiguity) = decoded.ambiguity(&bytes) {
        let advice = "save it as plain UTF-8, or first open it so that it reads rightly";
        return Err(refusal(entry, &format!("{ambiguity}, so the editor may misplace an edit; {advice}")));
    }
    Ok(())
}

fn check_line_ends(entry: &Entry) -> EditResult<()> {
    let lines = entry.file.lines();

    // Neovim ends no line at a CR, unless it was told that all lines end so.
    if lines.lone_cr_count > 0 {
        let reason = "has a CR that no LF follows, so the editor may count its lines otherwise; \
            save it with LF or CRLF line ends";
        return Err(refusal(entry, reason));
    }

    // VS Code saves a file with one kind of line end.
    if entry.opened.is_none() && lines.has_mixed_line_ends() {
        let reason = "has both LF and CRLF line ends, which the editor may change; \
            save it with one kind, or open it first";
        return Err(refusal(entry, reason));
    }
    Ok(())
}

/// Makes a refusal whose message is the file's path followed by `reason`.
fn refusal(entry: &Entry, reason: &str) -> Refusal {
    Refusal::Because(format!("{} {reason}", entry.file.path.display()))
}
