//! Edits, and whether the files that they lead to are valid.

use std::sync::Arc;

use crate::check::Analysis;
use crate::mapping::{Document, FaultKind};
use crate::model::Model;
use crate::syntax::Span;
use crate::workspace::markup::{self, Aliases, Format, Replacement};
use crate::workspace::{File, FileId, FileKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub file: FileId,
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub(super) fn delete(file: FileId, span: Span) -> Edit {
        Edit { file, span, text: String::new() }
    }
}

/// Puts edits in the order of their files and places.
pub(super) fn sort(edits: &mut [Edit]) {
    edits.sort_by_key(|edit| (edit.file, edit.span));
}

/// Returns the text of a file after its edits, which must be in the order of their places.
pub fn applied(text: &str, edits: &[Edit]) -> String {
    let mut result = String::with_capacity(text.len());
    let mut copied_until = 0;
    for edit in edits {
        result.push_str(&text[copied_until..edit.span.start as usize]);
        result.push_str(&edit.text);
        copied_until = edit.span.end as usize;
    }
    result + &text[copied_until..]
}

/// Returns the edits of whole lines that turn `old` into `new`.
pub fn between(file: FileId, old: &str, new: &str) -> Vec<Edit> {
    let replacements = markup::changed_lines(old, new).into_iter();
    replacements.map(|Replacement { span, text }| Edit { file, span, text }).collect()
}

/// Returns the edit that writes a name at a place, in quotes if a YAML file needs them.
pub fn write_name(model: &Model, file: FileId, span: Span, name: &str) -> Edit {
    let source = model.file(file);
    let text = match Format::of(&source.path) {
        Some(format) => markup::spell_name(format, &source.text, span, name),
        None => name.to_owned(),
    };
    Edit { file, span, text }
}

/// Returns the analysis of a copy of the workspace that has the edits, which must be sorted by file and place.
pub fn analyze_with_edits(before: &Analysis, edits: &[Edit]) -> Analysis {
    let model = &before.model;
    let texts = edits
        .chunk_by(|a, b| a.file == b.file)
        .map(|it| (it[0].file, applied(&model.file(it[0].file).text, it)));
    Analysis::new(Arc::new(model.snapshot.with_texts(texts)), Some(before))
}

/// Returns why one file's edits must not be made, as a phrase that follows its name in a message.
pub fn refusal_reason(model: &Model, edits: &[Edit]) -> Option<String> {
    refusal_reason_with(model, edits, Aliases::MustStay)
}

/// Does the same as [`refusal_reason`], for edits that may also be meant for the aliases in a YAML file.
pub fn refusal_reason_with(model: &Model, edits: &[Edit], aliases: Aliases) -> Option<String> {
    let entry = &model.snapshot[edits.first()?.file];
    if !entry.origin.is_own() {
        return Some("is in a library, or excluded, and is not changed".to_owned());
    }
    if edits.windows(2).any(|pair| pair[0].span.end > pair[1].span.start) {
        return Some("would be edited twice in one place".to_owned());
    }

    let format = match entry.file.kind {
        FileKind::Express => return None,
        FileKind::MappingYaml => Format::Yaml,
        FileKind::ModuleXml => Format::Xml,
    };
    if let Some(cause) = new_table_fault(&entry.file, edits) {
        return Some(format!("would no longer be well-formed ({cause}); make this change by hand"));
    }

    let replacements: Vec<Replacement> =
        edits.iter().map(|edit| Replacement { span: edit.span, text: edit.text.clone() }).collect();
    markup::check_edits(format, &entry.file.text, &replacements, aliases).err()
}

/// Returns why a mapping table could not be read after the edits, if it can be read now.
fn new_table_fault(file: &Arc<File>, edits: &[Edit]) -> Option<String> {
    let before = Document::new(Arc::clone(file), None);
    if before.malformed().is_some() {
        return None;
    }

    let edited = File::new(file.path.clone(), file.kind, applied(&file.text, edits), None);
    let after = Document::new(Arc::new(edited), None);
    match after.malformed() {
        Some(malformed) => Some(malformed.message.clone()),
        None if repeated_keys(&after) > repeated_keys(&before) => Some("a key would stand twice".to_owned()),
        None => None,
    }
}

fn repeated_keys(document: &Document) -> usize {
    let Some((_, table)) = document.table() else { return 0 };
    table.key_faults.iter().filter(|it| it.kind == FaultKind::DuplicateKey).count()
}
