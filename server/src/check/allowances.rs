//! `-- express-lsp: allow(code, …)`, which accepts findings in one declaration.

use super::{Code, Diagnostic};
use crate::syntax::{Remark, Span};
use crate::workspace::File;

/// Drops what a remark allows, and adds a warning for each code in one that does not exist.
pub fn apply(file: &File, diagnostics: &mut Vec<Diagnostic>) {
    let mut unknown = Vec::new();
    for remark in &file.parsed.remarks {
        for span in allowed_codes(&file.text, remark) {
            let name = span.of(&file.text);
            if let Some(code) = Code::from_name(name) {
                let covered = covered_span(file, remark);
                diagnostics.retain(|it| it.code != code || !covered.touches(it.span.start));
            } else {
                let message = format!("there is no code `{name}` to allow");
                unknown.push(
                    Diagnostic::new(Code::UnknownCode, span, message).suggest(Code::nearest_name(name)),
                );
            }
        }
    }
    diagnostics.append(&mut unknown);
}

/// Returns the spans of the codes that a remark allows.
fn allowed_codes(text: &str, remark: &Remark) -> Vec<Span> {
    let Some(rest) = after_allow(remark.content.of(text)) else { return Vec::new() };
    let list = rest.split(')').next().unwrap_or_default();

    let mut spans = Vec::new();
    let mut start = remark.content.end as usize - rest.len();
    for name in list.split(',') {
        let span = Span::new(start, start + name.len()).trimmed(text);
        if !span.is_empty() {
            spans.push(span);
        }
        start += name.len() + 1;
    }
    spans
}

/// Returns the text after `express-lsp: allow(`, if the remark begins so.
fn after_allow(content: &str) -> Option<&str> {
    let rest = content.trim_start().strip_prefix("express-lsp:")?;
    let rest = rest.trim_start().strip_prefix("allow")?;
    rest.trim_start().strip_prefix('(')
}

/// Returns the text to which a remark applies. That is the declaration around it or before it on its line, or
/// else the next declaration. At `SCHEMA` it is the whole schema, up to the next one.
fn covered_span(file: &File, remark: &Remark) -> Span {
    let pieces = &file.parsed.pieces;
    let offset = remark.span.start;

    let mut index = pieces.partition_point(|placed| placed.span.start < offset);
    if index > 0 && file.lines().line(pieces[index - 1].span.end) >= file.lines().line(offset) {
        index -= 1;
    }

    let end_of_file = file.text.len() as u32;
    let Some(placed) = pieces.get(index) else { return Span { start: offset, end: end_of_file } };
    let start = placed.span.start.min(offset);
    if placed.piece.head.is_none() {
        return Span { start, end: placed.span.end };
    }

    let next_schema = pieces[index + 1..].iter().find(|it| it.piece.head.is_some());
    Span { start, end: next_schema.map_or(end_of_file, |it| it.span.start) }
}
