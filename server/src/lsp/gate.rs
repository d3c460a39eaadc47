//! The one way out for an edit. It leaves only if the editor will apply it to the very text that it was made for.

use std::collections::HashMap;
use std::path::PathBuf;

use lsp_types::*;

use super::view::View;
use crate::ide::{self, Edit};
use crate::workspace::decode::{self, Decoded};
use crate::workspace::markup::Aliases;
use crate::workspace::{Entry, FileId};

pub enum Refusal {
    /// A closed file is no longer as it was read. Another try, after reading it again, may pass.
    Stale(PathBuf),
    Because(String),
}

impl Refusal {
    pub fn reason(self) -> String {
        match self {
            Refusal::Stale(path) => {
                format!("{} keeps changing on the disk; try again when it is at rest", path.display())
            }
            Refusal::Because(reason) => reason,
        }
    }
}

/// For edits in the order of their files and places.
pub fn workspace_edit(view: &View, edits: &[Edit]) -> Result<WorkspaceEdit, Refusal> {
    workspace_edit_with(view, edits, Aliases::MustStay)
}

/// Does the same as [`workspace_edit`], for edits that may also be meant for the aliases in a YAML file.
pub fn workspace_edit_with(view: &View, edits: &[Edit], aliases: Aliases) -> Result<WorkspaceEdit, Refusal> {
    let (snapshot, mut documents) = (&view.analysis.model.snapshot, Vec::new());
    let doubt =
        snapshot.doubt_about_settings().map(|note| format!("{}: {}", note.path.display(), note.message));
    let doubt = doubt.as_deref().or(view.settings_error.as_deref());
    for edits in edits.chunk_by(|a, b| a.file == b.file) {
        let entry = &snapshot[edits[0].file];
        if let Some(doubt) = doubt.filter(|_| entry.opened.is_none()) {
            return Err(refusal(
                entry,
                &format!("may be in a library, and is not changed until the settings are mended: {doubt}"),
            ));
        }
        let uri =
            view.uri(edits[0].file).ok_or_else(|| refusal(entry, "has a path that no URI can spell"))?;
        documents.push((
            OptionalVersionedTextDocumentIdentifier { uri, version: entry.version() },
            text_edits(view, edits, aliases)?,
        ));
    }
    if !view.abilities.versioned_edits {
        let changes: HashMap<Url, Vec<TextEdit>> =
            documents.into_iter().map(|(it, edits)| (it.uri, edits)).collect();
        return Ok(WorkspaceEdit::new(changes));
    }
    let versioned = |(text_document, edits): (_, Vec<TextEdit>)| TextDocumentEdit {
        text_document,
        edits: edits.into_iter().map(OneOf::Left).collect(),
    };
    let document_changes = Some(DocumentChanges::Edits(documents.into_iter().map(versioned).collect()));
    Ok(WorkspaceEdit { document_changes, ..WorkspaceEdit::default() })
}

/// For the edits of one file.
pub fn text_edits(view: &View, edits: &[Edit], aliases: Aliases) -> Result<Vec<TextEdit>, Refusal> {
    let (model, Some(first)) = (&view.analysis.model, edits.first()) else { return Ok(Vec::new()) };
    let ranges = places(view, first.file)?;
    if let Some(harm) = ide::harm_with(model, edits, aliases) {
        return Err(refusal(&model.snapshot[first.file], &harm));
    }
    Ok(edits.iter().map(|edit| ranges.edit(edit)).collect())
}

/// A file in which the editor finds the same text at a line and column as we do.
pub struct Places<'a>(&'a View, FileId);

impl Places<'_> {
    pub fn edit(&self, edit: &Edit) -> TextEdit {
        TextEdit { range: self.0.range(self.1, edit.span), new_text: edit.text.clone() }
    }
}

/// On its own, this is for what the user is typing, which need not be well-formed yet.
pub fn places(view: &View, file: FileId) -> Result<Places<'_>, Refusal> {
    let entry = &view.analysis.model.snapshot[file];
    let (text, is_open) = (&entry.file.text, entry.opened.is_some());
    if !is_open {
        let stale = || Refusal::Stale(entry.file.path.clone());
        let bytes = decode::read_bytes(&entry.file.path).map_err(|_| stale())?;
        let decoded = Decoded::new(bytes.clone());
        if *decoded.text != **text {
            return Err(stale());
        }
        if let Some(ambiguity) = decoded.ambiguity(&bytes) {
            let cure = "save it as plain UTF-8, or first open it so that it reads rightly";
            return Err(refusal(entry, &format!("{ambiguity}, so the editor may misplace an edit; {cure}")));
        }
    }
    // Neovim ends no line at a CR, unless it was told that all do. VS Code saves a file with one kind of end.
    if entry.file.lines().returns > 0 {
        Err(refusal(
            entry,
            "has a CR that no LF follows, so the editor may count its lines otherwise; save it with LF or CRLF line ends",
        ))
    } else if !is_open && entry.file.lines().is_mixed() {
        Err(refusal(
            entry,
            "has both LF and CRLF line ends, which the editor may change; save it with one kind, or open it first",
        ))
    } else {
        Ok(Places(view, file))
    }
}

fn refusal(entry: &Entry, what: &str) -> Refusal {
    Refusal::Because(format!("{} {what}", entry.file.path.display()))
}
