//! Replacements in the text of a declaration.

use crate::syntax::Span;

#[derive(Clone)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }
}

/// Sorts edits by their place. Of two that overlap, the one that starts first is kept; of two for the very same place,
/// the one that was made first.
pub fn sort(edits: &mut Vec<Edit>) {
    edits.sort_by_key(|edit| edit.span);
    edits.dedup_by(|next, kept| next.span.start < kept.span.end);
}

/// Returns a part of `text` with the sorted edits that lie in it. Line ends become LF, so that a checkout on any
/// system gives the same bytes.
pub fn apply(text: &str, part: Span, edits: &[Edit]) -> String {
    let first = edits.partition_point(|edit| edit.span.start < part.start);

    let mut result = String::new();
    let mut position = part.start;
    for edit in &edits[first..] {
        if edit.span.start >= part.end || edit.span.end > part.end {
            break;
        }
        result.push_str(Span { start: position, end: edit.span.start }.of(text));
        result.push_str(&edit.text);
        position = edit.span.end;
    }
    result.push_str(Span { start: position, end: part.end }.of(text));

    if result.contains('\r') { result.replace("\r\n", "\n").replace('\r', "\n") } else { result }
}
